//! Turns polygons back into loops of lines and arcs, on the circles that a model is known to have.

use crate::geometry::polygons::without_noise;
use crate::geometry::tolerance::{MESH_FIT_ERROR, MODEL_CHORD_ERROR};
use crate::geometry::{BoxIndex, Circle, Vector, Xy, bounds, xy};
use crate::job::Vertex;
use geo::{Line, LineString, Simplify};
use std::f64::consts::PI;

pub(crate) struct KnownCircles {
    /// Each with how much further its chords may lie from it than those of a fine mesh.
    circles: Vec<(Circle, f64)>,
    boxes: BoxIndex,
}

/// A circle, and the way that a side runs on it.
#[derive(Clone, Copy, PartialEq)]
struct OnCircle {
    circle: Circle,
    counter_clockwise: bool,
}

/// Neighbouring sides of one kind make one arc, or one run of lines.
#[derive(Clone, Copy, PartialEq)]
struct SideKind {
    arc: Option<OnCircle>,
    open: bool,
}

impl KnownCircles {
    pub fn new(circles: impl Iterator<Item = (Circle, f64)>) -> Self {
        let mut circles: Vec<_> = circles.collect();
        let key = |&(Circle { centre, radius }, _): &(Circle, f64)| {
            [centre.x, centre.y, radius].map(|figure| (figure / MODEL_CHORD_ERROR).round() as i64)
        };
        circles.sort_by(|a, b| key(a).cmp(&key(b)).then(b.1.total_cmp(&a.1)));
        circles.dedup_by_key(|circle| key(circle));
        let boxed = |(circle, _): &(Circle, f64)| {
            bounds::padded(bounds::of_point(circle.centre), circle.radius + MESH_FIT_ERROR)
        };
        Self { boxes: BoxIndex::new(circles.iter().map(boxed)), circles }
    }

    /// The circle of which `side` is most nearly a chord. The one before it wins a close call.
    fn under(&self, side: Line, before: Option<OnCircle>) -> Option<OnCircle> {
        let fits = self.boxes.overlapping(bounds::of_point(side.start)).filter_map(|index| {
            let (circle, slack) = self.circles[index];
            let ends = circle.distance(side.start).max(circle.distance(side.end));
            let arc = OnCircle { circle, counter_clockwise: sweep(circle, side) > 0.0 };
            let favour = if before == Some(arc) { MODEL_CHORD_ERROR } else { 0.0 };
            // A side that only crosses the circle, such as the end of a thin wall, is no chord of it.
            let along = sweep(circle, side).abs() * circle.radius > 0.7 * side.delta().norm() || before == Some(arc);
            let off = ends.max(circle.distance((side.start + side.end) / 2.0) - slack);
            (along && off <= MESH_FIT_ERROR).then_some((ends - favour, arc))
        });
        fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, arc)| arc)
    }

    /// The ring as a loop, and the indices of its open edges. No edge is partly open.
    pub fn fit(&self, ring: &LineString, is_open: impl Fn(Line) -> bool) -> (Vec<Vertex>, Vec<usize>) {
        let mut before = None;
        let mut sides: Vec<_> = (without_noise(ring).lines())
            .map(|side| {
                before = self.under(side, before);
                (side, SideKind { arc: before, open: is_open(side) })
            })
            .collect();
        let count = sides.len();
        if let Some(change) = (0..count).find(|&at| sides[at].1 != sides[(at + count - 1) % count].1) {
            sides.rotate_left(change);
        } else if let Some(&(_, SideKind { arc: Some(OnCircle { circle, counter_clockwise }), open })) = sides.first() {
            let bulge = if counter_clockwise { 1.0 } else { -1.0 };
            let halves = [circle.radius, -circle.radius].map(|out| vertex(circle.centre + xy(out, 0.0), bulge));
            return (halves.into(), if open { vec![0, 1] } else { Vec::new() });
        }
        let (mut vertices, mut open_edges) = (Vec::new(), Vec::new());
        for run in sides.chunk_by(|a, b| a.1 == b.1) {
            let (first, kind) = (vertices.len(), run[0].1);
            match kind.arc {
                Some(arc) => add_arcs(run, arc.circle, &mut vertices),
                None => {
                    let corners = run.iter().map(|(side, _)| side.start).chain([run[run.len() - 1].0.end]);
                    let lines = LineString(corners.collect()).simplify(MODEL_CHORD_ERROR);
                    vertices.extend(lines.lines().map(|line| vertex(line.start, 0.0)));
                }
            }
            open_edges.extend((first..vertices.len()).filter(|_| kind.open));
        }
        (vertices, open_edges)
    }
}

/// The angle that `side` spans, seen from the circle's centre.
fn sweep(circle: Circle, side: Line) -> f64 {
    (side.start - circle.centre).angle_to(side.end - circle.centre)
}

/// Adds a run of chords as one arc, or as two if it is more than half a circle.
fn add_arcs(run: &[(Line, SideKind)], circle: Circle, vertices: &mut Vec<Vertex>) {
    let (start, total) = (run[0].0.start, run.iter().map(|(side, _)| sweep(circle, *side)).sum::<f64>());
    if total.abs() <= PI + 0.01 {
        vertices.push(vertex(start, (total / 4.0).tan()));
    } else {
        let middle = circle.point_at((start - circle.centre).bearing() + total / 2.0);
        vertices.extend([start, middle].map(|at| vertex(at, (total / 8.0).tan())));
    }
}

/// Rounded to what the polygon operations keep, so that a job reads as it was drawn.
fn vertex(at: Xy, bulge: f64) -> Vertex {
    let round = |figure: f64, scale: f64| (figure * scale).round() / scale + 0.0;
    Vertex::arc(round(at.x, 1e4), round(at.y, 1e4), round(bulge, 1e9))
}
