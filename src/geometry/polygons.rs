//! `geo`'s offsets, at the accuracy that the planner needs.

use super::contour::CHORD_ERROR;
use super::vector::Vector;
use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Buffer, Euclidean, Length, LineString, MultiLineString, MultiPolygon, Polygon};
use std::cell::LazyCell;

/// Stock thinner than this is a trace of flattened arcs, or the feather edge of a corner.
pub(super) const HAIRLINE: f64 = 0.02;
/// No ring that an offset leaves by mistake is larger, in mm2.
const STRAY: f64 = 1e-3;

/// `area` grown by `distance`, or shrunk if that is negative.
pub(super) fn offset(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    without_strays(area.buffer_with_style(style(distance)), distance, || LineIndex::new(rings(area)))
}

/// Everything within `distance` of the lines.
pub(super) fn band(lines: &MultiLineString, distance: f64) -> MultiPolygon {
    without_strays(lines.buffer_with_style(style(distance)), distance, || LineIndex::new(lines.iter()))
}

fn style(distance: f64) -> BufferStyle<f64> {
    // geo's default of 0.2 rad would misplace a 10 mm radius by 0.05 mm.
    let angle = 2.0 * (1.0 - CHORD_ERROR / distance.abs()).max(0.7).acos();
    BufferStyle::new(distance).line_join(LineJoin::Round(angle)).line_cap(LineCap::Round(angle))
}

/// Drops the specks that rounding leaves where an offset's pieces should have cancelled. One of those, taken for a
/// place where the tool fits, would be grown into a gouge as large as the tool.
fn without_strays(offset: MultiPolygon, distance: f64, source: impl Fn() -> LineIndex) -> MultiPolygon {
    let source = LazyCell::new(source);
    let is_true = |ring: &LineString| {
        let area: f64 = ring.lines().map(|line| (line.start - ring[0]).cross(line.end - ring[0]) / 2.0).sum();
        let least = distance.abs() * 0.999 - 2.0 * CHORD_ERROR;
        area.abs() > STRAY || ring.coords().all(|&point| source.distance(point) > least)
    };
    let kept = offset.into_iter().filter(|polygon| is_true(polygon.exterior())).map(Polygon::into_inner);
    kept.map(|(exterior, holes)| Polygon::new(exterior, holes.into_iter().filter(is_true).collect())).collect()
}

/// `area` without its hairlines.
pub(super) fn without_hairlines(area: &MultiPolygon) -> MultiPolygon {
    offset(&offset(area, -HAIRLINE / 2.0), HAIRLINE / 2.0)
}

/// Whether `area` is more than hairlines.
pub(super) fn is_solid(area: &MultiPolygon) -> bool {
    !offset(area, -HAIRLINE / 2.0).0.is_empty()
}

pub(super) fn rings(area: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    area.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()))
}

pub(super) fn perimeter(area: &MultiPolygon) -> f64 {
    rings(area).map(|ring| Euclidean.length(ring)).sum()
}

/// Lines, for finding the nearest to a point.
pub(super) struct LineIndex(rstar::RTree<geo::Line>);

impl LineIndex {
    pub fn new<'a>(strings: impl Iterator<Item = &'a LineString>) -> Self {
        Self(rstar::RTree::bulk_load(strings.flat_map(LineString::lines).collect()))
    }

    /// Infinite if there are no lines.
    pub fn distance(&self, point: geo::Coord) -> f64 {
        self.0
            .nearest_neighbor_iter_with_distance_2(point.into())
            .next()
            .map_or(f64::INFINITY, |(_, square)| square.sqrt())
    }
}
