//! Finds the lines and arcs in a polyline.

use crate::geometry::tolerance::POLYLINE_FIT_ERROR;
use crate::geometry::{Contour, Edge, Vector, Xy};
use crate::job::Vertex;
use geo::LineString;

/// Loops with more edges are exported curves, and are given back their arcs.
const DENSE: usize = 256;

impl Contour {
    /// The loop with long runs of short lines replaced by arcs, if it is dense.
    pub fn thinned(&self) -> Self {
        if self.edges.len() <= DENSE {
            return self.clone();
        }
        let mut vertices = Vec::new();
        for run in self.edges.chunk_by(|a, b| !a.is_arc() && !b.is_arc()) {
            if let [edge] = run {
                vertices.push(edge.vertex());
            } else {
                let points: Vec<Xy> = run.iter().map(|edge| edge.start).chain([run[run.len() - 1].end]).collect();
                vertices.extend(fit(&points, POLYLINE_FIT_ERROR));
            }
        }
        Self::new(&vertices, &[])
    }
}

/// Lines and arcs within `tolerance` of the polyline. The last point, where the last edge ends, is left off.
fn fit(points: &[Xy], tolerance: f64) -> Vec<Vertex> {
    let mut vertices = Vec::new();
    let mut rest = points;
    while rest.len() > 1 {
        // Straight walls are held tighter, so that they do not tilt into the fillets at their ends.
        let line = longest(rest, 1, |run| line_through(run, tolerance / 4.0));
        let arc = longest(rest, 3, |run| arc_through(run, tolerance));
        let (edges, bulge) = if arc.0 > line.0 { arc } else { line };
        vertices.push(Vertex::arc(rest[0].x, rest[0].y, bulge));
        rest = &rest[edges..];
    }
    vertices
}

/// A closed ring as lines and arcs.
pub(crate) fn fit_ring(ring: &LineString, tolerance: f64) -> Vec<Vertex> {
    let points = &ring.0[..ring.0.len().saturating_sub(1)];
    // The longest edge is a line if any is, so no arc is broken by starting there.
    let length = |i: usize| (ring.0[i + 1] - ring.0[i]).norm();
    let Some(start) = (0..points.len()).max_by(|&a, &b| length(a).total_cmp(&length(b))) else {
        return Vec::new();
    };
    fit(&[&points[start..], &points[..=start]].concat(), tolerance)
}

/// The most edges from the start, at least `least`, for which `fit` finds something, and what it finds.
pub(super) fn longest<T: Default>(points: &[Xy], least: usize, fit: impl Fn(&[Xy]) -> Option<T>) -> (usize, T) {
    let mut best = (1, T::default());
    let (mut edges, mut refused) = (least, points.len());
    while best.0 < edges && edges < refused || edges == 1 && refused > 2 {
        match fit(&points[..=edges]) {
            Some(found) => best = (edges, found),
            None if edges == least => break,
            None => refused = edges,
        }
        edges = (2 * best.0).min((best.0 + refused) / 2);
        if edges == best.0 {
            break;
        }
    }
    best
}

fn line_through(run: &[Xy], tolerance: f64) -> Option<f64> {
    let line = Edge::line(run[0], run[run.len() - 1]);
    run[1..run.len() - 1].iter().all(|&point| line.distance(point) <= tolerance).then_some(0.0)
}

fn arc_through(run: &[Xy], tolerance: f64) -> Option<f64> {
    let arc = Edge::through(run[0], run[run.len() / 2], run[run.len() - 1]);
    // Beyond a half circle the ends are too near each other to fix the arc.
    if !(1e-5..=1.0).contains(&arc.bulge.abs()) || arc.start == arc.end {
        return None;
    }
    let half = arc.length() / 2.0;
    let follows = |pair: &[Xy]| {
        (pair[1] - pair[0]).norm() < half
            && arc.distance(pair[1]) <= tolerance
            && arc.distance((pair[0] + pair[1]) / 2.0) <= tolerance
    };
    run.windows(2).all(follows).then_some(arc.bulge)
}
