//! The nearest of many lines to a point.

use super::polygons::rings;
use super::vector::Xy;
use geo::{Line, LineString, MultiPolygon};

pub(crate) struct LineIndex(rstar::RTree<Line>);

impl LineIndex {
    pub fn new<'a>(strings: impl Iterator<Item = &'a LineString>) -> Self {
        Self(rstar::RTree::bulk_load(strings.flat_map(LineString::lines).collect()))
    }

    /// The edges of an area.
    pub fn around(area: &MultiPolygon) -> Self {
        Self::new(rings(area))
    }

    /// Infinite if there are no lines.
    pub fn distance(&self, point: Xy) -> f64 {
        self.0
            .nearest_neighbor_iter_with_distance_2(point.into())
            .next()
            .map_or(f64::INFINITY, |(_, square)| square.sqrt())
    }

    /// Far quicker than [`Self::distance`], where that is large.
    pub fn is_within(&self, point: Xy, distance: f64) -> bool {
        self.0.locate_within_distance(point.into(), distance * distance).next().is_some()
    }

    /// Whether `line` runs along these lines. The points tried are uneven, so that evenly spaced teeth do not pass.
    pub fn covers(&self, line: Line, within: f64) -> bool {
        [0.0, 0.3, 0.5, 0.8, 1.0].iter().all(|&share| self.is_within(line.start + line.delta() * share, within))
    }
}
