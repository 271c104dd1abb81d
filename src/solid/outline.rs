//! Turns polygons back into loops of lines and arcs, on the circles that the model is known to have.

use super::MESH_TOLERANCE;
use super::area::{Border, CHORD_TOLERANCE, without_noise};
use crate::job::Vertex;
use geo::{Coord, Line, LineString, Simplify};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::f64::consts::PI;

/// How far a chord may lie from its circle.
const ON_CIRCLE: f64 = 1.2 * MESH_TOLERANCE;

/// Circles, as `[x, y, radius]`.
pub(super) struct Circles(RTree<GeomWithData<Rectangle<[f64; 2]>, [f64; 3]>>);

/// What a side of a polygon is a part of.
#[derive(Clone, Copy, PartialEq)]
struct Kind {
    /// The circle, and whether the side runs counter-clockwise on it.
    arc: Option<([f64; 3], bool)>,
    open: bool,
}

impl Circles {
    pub fn new(circles: impl Iterator<Item = [f64; 3]>) -> Self {
        let mut circles: Vec<_> = circles.collect();
        let key = |circle: &[f64; 3]| circle.map(|figure| (figure / CHORD_TOLERANCE).round() as i64);
        circles.sort_by_key(key);
        circles.dedup_by_key(|circle| key(circle));
        let boxed = circles.into_iter().map(|circle @ [x, y, radius]| {
            let reach = radius + ON_CIRCLE;
            GeomWithData::new(Rectangle::from_corners([x - reach, y - reach], [x + reach, y + reach]), circle)
        });
        Self(RTree::bulk_load(boxed.collect()))
    }

    /// The circle of which `side` is most nearly a chord. The one before it wins a close call.
    fn under(&self, side: Line, before: Option<([f64; 3], bool)>) -> Option<([f64; 3], bool)> {
        let fits = self.0.locate_all_at_point([side.start.x, side.start.y]).filter_map(|found| {
            let circle @ [x, y, radius] = found.data;
            let off = |at: Coord| ((at.x - x).hypot(at.y - y) - radius).abs();
            let ends = off(side.start).max(off(side.end));
            let arc = (circle, sweep(circle, side) > 0.0);
            let favour = if before == Some(arc) { CHORD_TOLERANCE } else { 0.0 };
            // A side that only crosses the circle, such as the end of a thin wall, is no chord of it.
            let along = sweep(circle, side).abs() * radius > 0.7 * side.dx().hypot(side.dy()) || before == Some(arc);
            (along && ends.max(off((side.start + side.end) / 2.0)) <= ON_CIRCLE).then_some((ends - favour, arc))
        });
        fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, arc)| arc)
    }

    /// The ring as a loop, and those of its edges that lie on the `open` border.
    pub fn fit(&self, ring: &LineString, open: Option<&Border>) -> (Vec<Vertex>, Vec<usize>) {
        let mut before = None;
        let mut sides: Vec<_> = (without_noise(ring).lines())
            .map(|side| {
                before = self.under(side, before);
                (
                    side,
                    Kind { arc: before, open: open.is_some_and(|border| border.carries(side, 3.0 * CHORD_TOLERANCE)) },
                )
            })
            .collect();
        let count = sides.len();
        match (0..count).find(|&at| sides[at].1 != sides[(at + count - 1) % count].1) {
            Some(change) => sides.rotate_left(change),
            None => {
                if let Some(&(_, Kind { arc: Some(([x, y, radius], left)), open })) = sides.first() {
                    let bulge = if left { 1.0 } else { -1.0 };
                    let halves = vec![vertex(x + radius, y, bulge), vertex(x - radius, y, bulge)];
                    return (halves, if open { vec![0, 1] } else { Vec::new() });
                }
            }
        }
        let (mut vertices, mut open_edges) = (Vec::new(), Vec::new());
        for run in sides.chunk_by(|a, b| a.1 == b.1) {
            let (first, kind) = (vertices.len(), run[0].1);
            match kind.arc {
                Some((circle, _)) => arcs(run, circle, &mut vertices),
                None => {
                    let corners = run.iter().map(|(side, _)| side.start).chain([run[run.len() - 1].0.end]);
                    let lines = LineString(corners.collect()).simplify(CHORD_TOLERANCE);
                    vertices.extend(lines.lines().map(|line| vertex(line.start.x, line.start.y, 0.0)));
                }
            }
            open_edges.extend((first..vertices.len()).filter(|_| kind.open));
        }
        (vertices, open_edges)
    }
}

fn sweep([x, y, _]: [f64; 3], side: Line) -> f64 {
    let (a, b) = (side.start - Coord { x, y }, side.end - Coord { x, y });
    (a.x * b.y - a.y * b.x).atan2(a.x * b.x + a.y * b.y)
}

/// Adds a run of chords as one arc, or as two if it is more than half a circle.
fn arcs(run: &[(Line, Kind)], circle: [f64; 3], vertices: &mut Vec<Vertex>) {
    let swept = |run: &[(Line, Kind)]| run.iter().map(|(side, _)| sweep(circle, *side)).sum::<f64>();
    let total = swept(run);
    let start = run[0].0.start;
    if total.abs() <= PI + 0.01 {
        vertices.push(vertex(start.x, start.y, (total / 4.0).tan()));
        return;
    }
    let [x, y, radius] = circle;
    let (sin, cos) = ((start.y - y).atan2(start.x - x) + total / 2.0).sin_cos();
    let bulge = (total / 8.0).tan();
    vertices.extend([vertex(start.x, start.y, bulge), vertex(x + radius * cos, y + radius * sin, bulge)]);
}

/// Rounded to what the polygon operations keep, so that a job reads as it was drawn.
fn vertex(x: f64, y: f64, bulge: f64) -> Vertex {
    let round = |figure: f64, scale: f64| (figure * scale).round() / scale + 0.0;
    Vertex::arc(round(x, 1e4), round(y, 1e4), round(bulge, 1e9))
}
