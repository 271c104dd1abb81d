//! Open pockets. The tool may be anywhere that is clear of the walls, so the medial axis is that of all the space
//! around them, and what the tool sweeps there is cut down to the pocket.

use super::axis::Axis;
use super::bounds::padded;
use super::fence::Fence;
use super::polygons::{self, band, ring_area, rings};
use super::region::{Region, Sides, separate_parts};
use super::sweep::Sweep;
use super::tolerance::{HALF_WALL, LEAST_PIECE, POLYGON_FIT};
use crate::control::Workers;
use crate::error::Result;
use geo::{Area, BooleanOps, Euclidean, Length, MultiPolygon};

#[derive(Debug)]
pub(super) struct Surroundings {
    pub axis: Axis,
    allowance: f64,
}

impl Surroundings {
    /// The space within `overhang` of the pocket. None if its axis cannot be built.
    pub fn new(
        region: &Region,
        sides: &Sides,
        allowance: f64,
        overhang: f64,
        workers: &Workers,
    ) -> Result<Option<Self>> {
        let frame = padded(region.bounds, overhang + allowance).to_polygon();
        let space = frame.difference(&sides.blocks.union(&band(&sides.walls, HALF_WALL)));
        let Some(parts) = separate_parts(&space, workers)? else {
            return Ok(None);
        };
        Ok(Axis::new(&parts, allowance, workers)?.map(|axis| Self { axis, allowance }))
    }

    /// Everything that is `allowance` or more from the walls.
    pub fn beyond_allowance(&self) -> Option<MultiPolygon> {
        self.axis.outline(self.allowance, self.allowance)
    }

    /// Where the tool's axis may go, behind the walls too.
    pub fn centres(&self, radius: f64) -> Option<MultiPolygon> {
        self.axis.outline(self.clearance(radius), f64::INFINITY)
    }

    /// What the tool sweeps, outside the pocket too.
    pub fn swept(&self, radius: f64) -> Option<MultiPolygon> {
        self.axis.outline(self.clearance(radius), self.allowance)
    }

    fn clearance(&self, radius: f64) -> f64 {
        radius + self.allowance - POLYGON_FIT
    }

    /// The measures of what the tool sweeps of `target`, which `fence` is round. Its pieces and rings are those of the swept floor.
    pub fn measure(&self, sides: &Sides, target: &MultiPolygon, fence: &Fence, radius: f64) -> Option<Sweep> {
        let everywhere = self.swept(radius)?;
        let swept: MultiPolygon =
            everywhere.intersection(target).into_iter().filter(|piece| piece.unsigned_area() > LEAST_PIECE).collect();
        let loops = rings(&swept).filter(|ring| ring_area(ring).abs() > LEAST_PIECE).count();
        let mut sweep = Sweep {
            area: swept.unsigned_area(),
            pieces: swept.0.len() as u32,
            rings: (loops - swept.0.len()) as u32,
            perimeter: polygons::perimeter(&swept),
            open_length: Euclidean.length(&everywhere.clip(&sides.open, false)),
            ..Sweep::default()
        };
        for (angle, edge) in self.axis.corners(self.clearance(radius)) {
            if angle > 0.05 && edge.iter().any(|&point| fence.encloses(point)) {
                sweep.count_corner(radius, angle);
            }
        }
        Some(sweep)
    }
}
