//! What a tool reaches, by offsetting polygons in and then out. This stands in for a medial axis that could not be built,
//! and is what the tests hold the axis against.

use super::bounds::padded;
use super::nearest::LineIndex;
use super::polygons::{self, band, nudged, offset, rings};
use super::region::{Region, Sides};
use super::sweep::{Sweep, Thickest};
use super::tolerance::{HAIRLINE, POLYGON_FIT};
use super::vector::{Vector, Xy};
use geo::orient::Direction;
use geo::{Area, BooleanOps, Euclidean, Intersects, Length, MultiPolygon, Orient};

/// Where one tool goes, as polygons.
#[derive(Debug)]
pub(super) struct Reach {
    /// Where its axis may go.
    pub centres: MultiPolygon,
    /// What it sweeps of the target.
    pub swept: MultiPolygon,
}

/// The pocket less the allowance along its walls.
pub(super) fn target(region: &Region, allowance: f64) -> MultiPolygon {
    match &region.sides {
        _ if allowance < 1e-6 => region.floor().clone(),
        None => offset(region.floor(), -allowance),
        Some(sides) => clear_of_walls(region.floor(), region, sides, allowance, 0.0),
    }
}

/// The part of `area`, which lies within `overhang` of the pocket, that is `distance` or more from every wall.
pub(super) fn clear_of_walls(
    area: &MultiPolygon,
    region: &Region,
    sides: &Sides,
    distance: f64,
    overhang: f64,
) -> MultiPolygon {
    let near = sides.blocks.intersection(&padded(region.bounds, overhang + distance + 1.0).to_polygon());
    area.difference(&band(&sides.walls, distance)).difference(&offset(&near, distance))
}

/// Where a tool's axis could be of use to an open pocket, were there no walls: in the target, or near an open edge.
pub(super) fn within_reach(target: &MultiPolygon, sides: &Sides, radius: f64) -> MultiPolygon {
    target.union(&near_mouths(target, sides, radius))
}

/// Where a tool's axis is when the tool lies across an open edge of the target.
pub(super) fn near_mouths(target: &MultiPolygon, sides: &Sides, radius: f64) -> MultiPolygon {
    // Stopping short of the radius keeps out the centres that only touch the target from behind a wall.
    let mouths = nudged(target, HAIRLINE / 4.0).clip(&sides.open, false);
    band(&mouths, radius - HAIRLINE / 2.0)
}

impl Reach {
    pub fn new(region: &Region, target: &MultiPolygon, allowance: f64, radius: f64) -> Self {
        let clearance = radius + allowance - POLYGON_FIT;
        let centres = match &region.sides {
            None => offset(region.floor(), -clearance),
            Some(sides) => clear_of_walls(&within_reach(target, sides, radius), region, sides, clearance, radius),
        };
        Self { swept: offset(&centres, radius).intersection(target), centres }
    }

    pub fn measure(&self, region: &Region, target: &MultiPolygon, radius: f64) -> Sweep {
        let mut sweep = Sweep {
            area: self.swept.unsigned_area(),
            pieces: self.centres.0.len() as u32,
            rings: self.centres.iter().map(|piece| piece.interiors().len() as u32).sum(),
            perimeter: polygons::perimeter(&self.swept),
            ..Sweep::default()
        };
        let outline = region.sides.as_ref().map(|sides| {
            sweep.open_length = Euclidean.length(&offset(&self.swept, HAIRLINE).clip(&sides.open, false));
            LineIndex::around(target)
        });
        // Out beyond an open edge, the centres end without meeting a wall.
        let by_walls = |corner: Xy| {
            outline
                .as_ref()
                .is_none_or(|outline| outline.distance(corner) < radius - HAIRLINE || target.intersects(&corner))
        };
        for ring in rings(&self.centres.orient(Direction::Default)) {
            let edges: Vec<_> = ring.lines().collect();
            for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
                let turn = edge.delta().angle_to(next.delta());
                if turn > 0.05 && by_walls(edge.end) {
                    sweep.count_corner(radius, turn);
                }
            }
        }
        sweep
    }
}

/// The thickest stock that is left of `target` around `swept`.
pub(super) fn thickest(target: &MultiPolygon, swept: &MultiPolygon) -> Thickest {
    let cleared = LineIndex::around(swept);
    let mut thickest = Thickest { thickness: HAIRLINE / 2.0, at: None };
    for line in rings(&target.difference(swept)).flat_map(geo::LineString::lines) {
        thickest.search(line.delta().norm(), |share| line.start + line.delta() * share, |at| cleared.distance(at));
    }
    if thickest.at.is_some() { thickest } else { Thickest::default() }
}
