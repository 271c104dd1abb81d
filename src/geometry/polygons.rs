//! `geo`'s offsets, at the accuracy that the planner needs.

use super::contour::CHORD_ERROR;
use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Buffer, Euclidean, Length, MultiPolygon};

/// Stock thinner than this is a trace of flattened arcs, or the feather edge of a corner.
pub(super) const HAIRLINE: f64 = 0.02;

/// `shape` grown by `distance`, or shrunk if that is negative.
pub(super) fn offset(shape: &impl Buffer<Scalar = f64>, distance: f64) -> MultiPolygon {
    // geo's default of 0.2 rad would misplace a 10 mm radius by 0.05 mm.
    let angle = 2.0 * (1.0 - CHORD_ERROR / distance.abs()).max(0.7).acos();
    shape
        .buffer_with_style(BufferStyle::new(distance).line_join(LineJoin::Round(angle)).line_cap(LineCap::Round(angle)))
}

/// `area` without its hairlines.
pub(super) fn without_hairlines(area: &MultiPolygon) -> MultiPolygon {
    offset(&offset(area, -HAIRLINE / 2.0), HAIRLINE / 2.0)
}

/// Whether `area` is more than hairlines.
pub(super) fn is_solid(area: &MultiPolygon) -> bool {
    !offset(area, -HAIRLINE / 2.0).0.is_empty()
}

pub(super) fn rings(area: &MultiPolygon) -> impl Iterator<Item = &geo::LineString> {
    area.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()))
}

pub(super) fn perimeter(area: &MultiPolygon) -> f64 {
    rings(area).map(|ring| Euclidean.length(ring)).sum()
}

/// Lines, for finding the nearest to a point.
pub(super) struct LineIndex(rstar::RTree<geo::Line>);

impl LineIndex {
    pub fn new<'a>(strings: impl Iterator<Item = &'a geo::LineString>) -> Self {
        Self(rstar::RTree::bulk_load(strings.flat_map(geo::LineString::lines).collect()))
    }

    /// Infinite if there are no lines.
    pub fn distance(&self, point: geo::Coord) -> f64 {
        self.0
            .nearest_neighbor_iter_with_distance_2(point.into())
            .next()
            .map_or(f64::INFINITY, |(_, square)| square.sqrt())
    }
}
