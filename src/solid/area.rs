//! Areas as polygons, and the few things that finding pockets does with them.

use super::MESH_TOLERANCE;
use crate::job::Vertex;
use geo::{Area as _, BooleanOps, Coord, LineString, MultiPolygon, Polygon, Simplify};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use i_overlay::mesh::math::MathMode;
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
/// Corners that matter less than this, and loops of less area than a speck, come from rounding.
const NOISE: f64 = CHORD_TOLERANCE / 5.0;
const SPECK: f64 = 0.002;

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

/// Rings as the overlay library takes them: boundaries counter-clockwise and holes clockwise.
///
/// They are told apart by their areas. `geo` goes by one corner, and loses the whole polygon where rounding has made a
/// spike of that corner.
fn paths(polygon: &Polygon) -> Vec<Vec<[f64; 2]>> {
    let path = |(index, ring): (usize, &LineString)| {
        let mut path: Vec<_> = ring.coords().skip(1).map(|at| [at.x, at.y]).collect();
        if (Polygon::new(ring.clone(), Vec::new()).signed_area() > 0.0) != (index == 0) {
            path.reverse();
        }
        path
    };
    polygon.rings().enumerate().map(path).collect()
}

fn from_paths(shapes: Vec<Vec<Vec<[f64; 2]>>>) -> Area {
    let polygon = |shape: Vec<Vec<[f64; 2]>>| {
        let mut rings = shape.into_iter().map(LineString::from);
        Some(Polygon::new(rings.next()?, rings.collect()))
    };
    shapes.into_iter().filter_map(polygon).collect()
}

pub(super) fn union<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Area {
    let rings: Vec<_> = polygons.into_iter().flat_map(paths).collect();
    from_paths(rings.simplify_shape(FillRule::Positive))
}

/// The ring without the corners that rounding made. It begins at a true corner, since the first is always kept.
pub(super) fn without_noise(ring: &LineString) -> LineString {
    let mut points = ring.0[1.min(ring.0.len())..].to_vec();
    let along = |at: Coord| at.x + at.y / TAU;
    let farthest = (0..points.len()).max_by(|&a, &b| along(points[a]).total_cmp(&along(points[b])));
    points.rotate_left(farthest.unwrap_or(0));
    let mut ring = LineString(points);
    ring.close();
    ring.simplify(NOISE)
}

/// Each operation adds noise, and an offset turns noise into spikes, so it would multiply from level to level.
fn tidy(area: &Area) -> Area {
    let kept = |ring| {
        let ring = Polygon::new(without_noise(ring), Vec::new());
        (ring.unsigned_area() > SPECK).then(|| ring.into_inner().0)
    };
    let pieces = area.iter().filter_map(|piece| {
        Some(Polygon::new(kept(piece.exterior())?, piece.interiors().iter().filter_map(kept).collect()))
    });
    pieces.collect()
}

/// The area grown, or shrunk if `by` is negative, with its corners kept sharp.
pub(super) fn offset(area: &Area, by: f64) -> Area {
    let shapes: Vec<_> = tidy(area).iter().map(paths).collect();
    let style = OutlineStyle::new(by).line_join(LineJoin::Miter(SHARPEST)).math(MathMode::Float);
    tidy(&from_paths(shapes.outline(&style)))
}

/// All that lies within `reach` to the right of a line, and nothing beyond its ends.
pub(super) fn beside(line: &LineString, reach: f64) -> Vec<Polygon> {
    let out = |side: geo::Line| Coord { x: side.dy(), y: -side.dx() } / side.dx().hypot(side.dy());
    let polygon = |corners: &[Coord]| Polygon::new(corners.to_vec().into(), Vec::new());
    // Each piece starts a little to the left, so that no crack is left along the line.
    let (near, far) = (-2.0 * CRACK, reach);
    let mut pieces: Vec<_> = (line.lines().map(|side| (side.start, side.end, out(side))))
        .map(|(a, b, out)| polygon(&[a + out * near, a + out * far, b + out * far, b + out * near]))
        .collect();
    for (before, after) in line.lines().zip(line.lines().skip(1)) {
        let (at, a, b) = (after.start, out(before), out(after));
        let (cos, convex) = (a.x * b.x + a.y * b.y, a.x * b.y > a.y * b.x);
        // Beyond the centre of a hollow curve its strips fan out too.
        if convex || cos > 0.8 {
            let mitre = (a + b) / (1.0 + cos).max(0.5);
            pieces.push(polygon(&[at + (a + b) * (near / 2.0), at + a * far, at + mitre * far, at + b * far]));
        }
    }
    pieces
}

pub(super) fn without_slivers(area: &Area) -> Area {
    tidy(&offset(&offset(area, -CRACK), CRACK).intersection(area))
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
