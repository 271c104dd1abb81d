//! Areas as polygons, and the few things that finding pockets does with them.

use super::MESH_TOLERANCE;
use crate::job::Vertex;
use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{Area as _, BooleanOps, Buffer, Coord, LineString, MultiLineString, MultiPolygon, Orient, Polygon};
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};
use std::f64::consts::TAU;

pub(super) type Area = MultiPolygon<f64>;

/// How far the chords that stand for an arc lie from it.
pub(super) const CHORD_TOLERANCE: f64 = 0.001;
/// Half the width of the widest crack that two faces, meshed apart, leave between them.
const CRACK: f64 = 1.5 * MESH_TOLERANCE;
/// Corners sharper than this, in radians, are cut off by an offset.
const SHARPEST: f64 = 0.2;

fn circle(from: Vertex, to: Vertex) -> Option<[f64; 3]> {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let aside = (1.0 / from.bulge - from.bulge) / 4.0;
    let (x, y) = (from.x + dx / 2.0 - dy * aside, from.y + dy / 2.0 + dx * aside);
    (dx.hypot(dy) * from.bulge.abs() / 2.0 > CHORD_TOLERANCE).then(|| [x, y, (from.x - x).hypot(from.y - y)])
}

fn edges(vertices: &[Vertex]) -> impl Iterator<Item = (Vertex, Vertex)> {
    vertices.iter().copied().zip(vertices.iter().copied().cycle().skip(1))
}

/// The circles that a loop's arcs lie on, as `[x, y, radius]`.
pub(super) fn circles(vertices: &[Vertex]) -> impl Iterator<Item = [f64; 3]> {
    edges(vertices).filter_map(|(from, to)| circle(from, to))
}

/// A loop as a polygon. Arcs of one circle get the same corners wherever they begin, so that faces meet without cracks.
fn ring(vertices: &[Vertex]) -> LineString {
    let mut points = Vec::new();
    for (from, to) in edges(vertices) {
        points.push(Coord { x: from.x, y: from.y });
        let Some([x, y, radius]) = circle(from, to) else { continue };
        let step = TAU / (4.0 * (TAU / 4.0 * (radius / (8.0 * CHORD_TOLERANCE)).sqrt()).ceil().max(4.0));
        let start = (from.y - y).atan2(from.x - x) / step;
        let end = start + 4.0 * from.bulge.atan() / step;
        let between = (start.min(end) + 0.01).ceil() as i64..=(start.max(end) - 0.01).floor() as i64;
        let first = points.len();
        points.extend(between.map(|corner| {
            let (sin, cos) = (corner as f64 * step).sin_cos();
            Coord { x: x + radius * cos, y: y + radius * sin }
        }));
        if from.bulge < 0.0 {
            points[first..].reverse();
        }
    }
    LineString(points)
}

/// The face inside these loops: the largest is its boundary.
pub(super) fn face(loops: &[Vec<Vertex>]) -> Option<Polygon> {
    let mut rings: Vec<_> = loops.iter().map(|one| Polygon::new(ring(one), Vec::new())).collect();
    rings.retain(|ring| ring.unsigned_area() > 0.0);
    rings.sort_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    let boundary = rings.pop()?.into_inner().0;
    Some(Polygon::new(boundary, rings.into_iter().map(|hole| hole.into_inner().0).collect()))
}

pub(super) fn union<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Area {
    let oriented: Vec<_> = polygons.into_iter().map(|polygon| polygon.orient(Direction::Default)).collect();
    geo::unary_union(&oriented)
}

/// The area grown, or shrunk if `by` is negative, with its corners kept sharp.
pub(super) fn offset(area: &Area, by: f64) -> Area {
    area.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(SHARPEST)))
}

/// All that lies within `reach` to either side of the lines, and nothing beyond their ends.
pub(super) fn beside(lines: Vec<LineString>, reach: f64) -> Area {
    let style = BufferStyle::new(reach).line_cap(LineCap::Butt).line_join(LineJoin::Miter(TAU / 6.0));
    MultiLineString(lines).buffer_with_style(style)
}

pub(super) fn without_slivers(area: &Area) -> Area {
    offset(&offset(area, -CRACK), CRACK).intersection(area)
}

/// All that lies within the area's outer loops.
pub(super) fn filled(area: &Area) -> Area {
    let sealed = offset(&offset(area, CRACK), -CRACK);
    let outer: Vec<_> = sealed.into_iter().map(|piece| Polygon::new(piece.into_inner().0, Vec::new())).collect();
    union(&outer)
}

/// The edges of an area, for asking what lies along them.
pub(super) struct Border(RTree<Line<[f64; 2]>>);

impl Border {
    pub fn of(area: &Area) -> Self {
        let lines = area.iter().flat_map(|piece| piece.rings()).flat_map(LineString::lines);
        Self(RTree::bulk_load(lines.map(|line| Line::new(line.start.into(), line.end.into())).collect()))
    }

    pub fn is_within(&self, at: Coord, distance: f64) -> bool {
        let at = [at.x, at.y];
        self.0.nearest_neighbor(at).is_some_and(|line| line.distance_2(&at) <= distance * distance)
    }

    pub fn carries(&self, line: geo::Line, tolerance: f64) -> bool {
        [0.0, 0.3, 0.5, 0.8, 1.0].iter().all(|&share| self.is_within(line.start + line.delta() * share, tolerance))
    }
}
