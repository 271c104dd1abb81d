//! Finds the lines and arcs in a polyline. CAM programs are far quicker with a few arcs than with their chords.

use super::contour::Edge;
use super::vector::{Vector, Xy};
use crate::job::Vertex;
use geo::LineString;

/// Lines and arcs within `tolerance` of the polyline. The last point, where the last edge ends, is left off.
pub(super) fn fit(points: &[Xy], tolerance: f64) -> Vec<Vertex> {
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

/// The most edges from the start, at least `least`, that `bulge_of` accepts, and their bulge.
fn longest(points: &[Xy], least: usize, bulge_of: impl Fn(&[Xy]) -> Option<f64>) -> (usize, f64) {
    let mut best = (1, 0.0);
    let (mut edges, mut refused) = (least, points.len());
    while best.0 < edges && edges < refused || edges == 1 && refused > 2 {
        match bulge_of(&points[..=edges]) {
            Some(bulge) => best = (edges, bulge),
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

fn across(run: &[Xy], bulge: f64) -> Edge {
    Edge { start: run[0], end: run[run.len() - 1], bulge, open: false, index: 0 }
}

fn line_through(run: &[Xy], tolerance: f64) -> Option<f64> {
    let line = across(run, 0.0);
    run[1..run.len() - 1].iter().all(|&point| line.distance(point) <= tolerance).then_some(0.0)
}

fn arc_through(run: &[Xy], tolerance: f64) -> Option<f64> {
    let (start, middle, end) = (run[0], run[run.len() / 2], run[run.len() - 1]);
    let bulge = ((middle - start).angle_to(end - middle) / 2.0).tan();
    // Beyond a half circle the ends are too near each other to fix the arc.
    if !(1e-5..=1.0).contains(&bulge.abs()) || start == end {
        return None;
    }
    let arc = across(run, bulge);
    let half = arc.length() / 2.0;
    let follows = |pair: &[Xy]| {
        (pair[1] - pair[0]).norm() < half
            && arc.distance(pair[1]) <= tolerance
            && arc.distance((pair[0] + pair[1]) / 2.0) <= tolerance
    };
    run.windows(2).all(follows).then_some(bulge)
}
