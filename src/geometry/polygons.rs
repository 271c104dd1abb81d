//! Areas as polygons: unions, offsets, and what is too thin to count. `geo` has intersections and differences.

use super::nearest::LineIndex;
use super::tolerance::{CHORD_ERROR, HAIRLINE, LEAST_PIECE, MODEL_CORNER_NOISE, SPECK, STRAY_RING};
use super::vector::{Vector, Xy};
use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Area, BooleanOps, Buffer, Euclidean, Length, LineString, MultiLineString, MultiPolygon, Polygon, Simplify};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::OutlineStyle;
use i_overlay::mesh::math::MathMode;
use std::cell::LazyCell;
use std::f64::consts::TAU;

/// Corners sharper than this, in radians, are cut off even by a sharp offset.
const SHARPEST: f64 = 0.2;

/// A ring as the overlay library has it: without the first point again at its end.
type OverlayRing = Vec<[f64; 2]>;

pub fn rings(area: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    area.iter().flat_map(Polygon::rings)
}

/// Positive for a counter-clockwise ring.
pub fn ring_area(ring: &LineString) -> f64 {
    ring.lines().map(|line| (line.start - ring[0]).cross(line.end - ring[0]) / 2.0).sum()
}

pub fn perimeter<'a>(pieces: impl IntoIterator<Item = &'a Polygon>) -> f64 {
    pieces.into_iter().flat_map(Polygon::rings).map(|ring| Euclidean.length(ring)).sum()
}

/// The union of polygons that may run either way round.
pub fn union<'a>(pieces: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    from_overlay(to_overlay(pieces).simplify_shape(FillRule::Positive))
}

/// What is left of some polygons, which do not overlap each other, once `others` are taken away.
pub fn without(pieces: &[Polygon], others: &[Polygon]) -> MultiPolygon {
    let against = to_overlay(others).into_iter().map(|ring| ring.into_iter().rev().collect());
    from_overlay(Vec::from_iter(to_overlay(pieces).into_iter().chain(against)).simplify_shape(FillRule::Positive))
}

/// What the rings wind round counter-clockwise. A ring does not end with its first point again.
pub fn enclosed(rings: impl Iterator<Item = Vec<Xy>>) -> MultiPolygon {
    filled_by(FillRule::Positive, rings)
}

/// What an odd number of such rings enclose.
pub fn enclosed_oddly(rings: impl Iterator<Item = Vec<Xy>>) -> MultiPolygon {
    filled_by(FillRule::EvenOdd, rings)
}

fn filled_by(rule: FillRule, rings: impl Iterator<Item = Vec<Xy>>) -> MultiPolygon {
    let rings: Vec<OverlayRing> = rings.map(|ring| ring.into_iter().map(Into::into).collect()).collect();
    from_overlay(rings.simplify_shape(rule))
}

/// `area` grown by `distance`, or shrunk if that is negative, as a round tool would do it.
pub fn offset(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    let offset = offset_with(area, distance, LineJoin::Round(chord_angle(distance)));
    without_strays(offset, distance, || LineIndex::around(area))
}

/// The same with the corners kept sharp, so that going in and out again gives back the shape.
pub fn offset_sharp(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    tidy(&offset_with(&tidy(area), distance, LineJoin::Miter(SHARPEST)))
}

/// The same by too little for the corners to matter.
pub fn nudged(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    offset_with(area, distance, LineJoin::Bevel)
}

/// Everything within `distance` of the lines.
pub fn band(lines: &MultiLineString, distance: f64) -> MultiPolygon {
    let angle = chord_angle(distance);
    let style = BufferStyle::new(distance).line_join(LineJoin::Round(angle)).line_cap(LineCap::Round(angle));
    without_strays(lines.buffer_with_style(style), distance, || LineIndex::new(lines.iter()))
}

/// Whether `area` is anywhere wider than `width`.
pub fn is_wider_than(area: &MultiPolygon, width: f64) -> bool {
    !offset(area, -width / 2.0).0.is_empty()
}

/// Whether `area` is more than hairlines.
pub fn is_solid(area: &MultiPolygon) -> bool {
    is_wider_than(area, HAIRLINE)
}

/// Whether a piece is tiny, or a hairline on average. It takes no offset, and so is far quicker than [`is_solid`].
pub fn is_sliver(piece: &Polygon) -> bool {
    piece.unsigned_area() <= LEAST_PIECE.max(HAIRLINE / 2.0 * perimeter([piece]))
}

/// `area` without its hairlines. Sharp corners lose their tips too.
pub fn without_hairlines(area: &MultiPolygon) -> MultiPolygon {
    offset(&offset(area, -HAIRLINE / 2.0), HAIRLINE / 2.0)
}

/// `area` without the corners and specks that rounding made. Each operation adds some, and a sharp offset turns them
/// into spikes, so they would multiply.
pub fn tidy(area: &MultiPolygon) -> MultiPolygon {
    let kept = |ring: &LineString| Some(without_noise(ring)).filter(|ring| ring_area(ring).abs() > SPECK);
    let piece = |piece: &Polygon| {
        Some(Polygon::new(kept(piece.exterior())?, piece.interiors().iter().filter_map(kept).collect()))
    };
    area.iter().filter_map(piece).collect()
}

/// The ring without the corners that rounding made. It begins at a true corner, since the first is always kept.
pub(super) fn without_noise(ring: &LineString) -> LineString {
    let mut points = ring.0[1.min(ring.0.len())..].to_vec();
    // A direction that no designed wall is square to.
    let along = |at: Xy| at.x + at.y / TAU;
    let farthest = (0..points.len()).max_by(|&a, &b| along(points[a]).total_cmp(&along(points[b])));
    points.rotate_left(farthest.unwrap_or(0));
    let mut ring = LineString(points);
    ring.close();
    ring.simplify(MODEL_CORNER_NOISE)
}

fn offset_with(area: &MultiPolygon, distance: f64, corners: LineJoin<f64>) -> MultiPolygon {
    from_overlay(to_overlay(area).outline(&OutlineStyle::new(distance).line_join(corners).math(MathMode::Float)))
}

/// The angle of the chords that round a corner. geo's default of 0.2 rad would misplace a 10 mm radius by 0.05 mm.
fn chord_angle(radius: f64) -> f64 {
    2.0 * (1.0 - CHORD_ERROR / radius.abs()).max(0.7).acos()
}

/// Drops the specks that rounding leaves where an offset's pieces should have cancelled. One of those, taken for a
/// place where the tool fits, would be grown into a gouge as large as the tool.
fn without_strays(offset: MultiPolygon, distance: f64, source: impl Fn() -> LineIndex) -> MultiPolygon {
    let source = LazyCell::new(source);
    let least = distance.abs() * 0.999 - 2.0 * CHORD_ERROR;
    let is_true = |ring: &LineString| {
        ring_area(ring).abs() > STRAY_RING || ring.coords().all(|&point| source.distance(point) > least)
    };
    let kept = offset.into_iter().filter(|polygon| is_true(polygon.exterior())).map(Polygon::into_inner);
    kept.map(|(exterior, holes)| Polygon::new(exterior, holes.into_iter().filter(is_true).collect())).collect()
}

/// Boundaries counter-clockwise and holes clockwise.
///
/// A ring's direction is told by its area. `geo`'s unions and offsets go by one corner, and lose the whole polygon where
/// rounding has made a spike of that corner.
fn to_overlay<'a>(pieces: impl IntoIterator<Item = &'a Polygon>) -> Vec<OverlayRing> {
    let convert = |(index, ring): (usize, &LineString)| {
        let mut points: OverlayRing = ring.lines().map(|line| line.start.into()).collect();
        if (ring_area(ring) > 0.0) != (index == 0) {
            points.reverse();
        }
        points
    };
    pieces.into_iter().flat_map(|piece| piece.rings().enumerate().map(convert)).collect()
}

fn from_overlay(pieces: Vec<Vec<OverlayRing>>) -> MultiPolygon {
    let polygon = |piece: Vec<OverlayRing>| {
        let mut rings = piece.into_iter().map(LineString::from);
        Some(Polygon::new(rings.next()?, rings.collect()))
    };
    pieces.into_iter().filter_map(polygon).collect()
}
