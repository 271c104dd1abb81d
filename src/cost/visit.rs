//! The time model: how long one tool takes in one pocket, after the tool before it.
//!
//! The tool goes down in equal levels. At each it clears every patch of rest material in rings, parallel to the
//! patch's edge, and it enters, retracts and moves on once for each patch.

use super::cutter::Cutter;
use crate::geometry::Sweep;
use crate::job::MachineData;
use std::f64::consts::PI;

/// How far above the stock the tool stops going down at rapid, in mm.
const SAFE_HEIGHT: f64 = 3.0;
/// How far above the stock it moves between patches, in mm.
const CLEARANCE_HEIGHT: f64 = 5.0;
/// The length of an entry ramp for each mm that it descends.
const RAMP_RUN: f64 = 5.0;
/// The mean move between patches, as a share of the side of the area that each has to itself.
const HOP: f64 = 1.0;

/// The size of a pocket, in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub depth: f64,
    /// From the stock's top down to the pocket's.
    pub below_stock: f64,
    /// The area of the rectangle around it.
    pub spread: f64,
}

/// One tool in one pocket. What does not depend on the tool before it is worked out once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub levels: u32,
    radius: f64,
    stepover: f64,
    /// Minutes for each mm of path in plan, over all levels.
    feeding: f64,
    /// Minutes in stock, for entering one patch at every level.
    entering: f64,
    /// Minutes in air, for going down to one patch and up again at every level.
    retracting: f64,
    /// Minutes for crossing the pocket at every level.
    crossing: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Time {
    /// Minutes in stock, which wear the tool.
    pub cutting: f64,
    /// Minutes in all.
    pub total: f64,
    pub patches: u32,
}

impl Visit {
    pub fn new(cutter: &Cutter, machine: &MachineData, pocket: Extent) -> Self {
        let (feed, plunge) = (cutter.data.feed.value, cutter.data.plunge.value);
        let levels = (pocket.depth / cutter.data.stepdown.value - 1e-6).ceil().max(1.0);
        let mean_depth = pocket.below_stock + pocket.depth * (levels + 1.0) / (2.0 * levels);
        Self {
            levels: levels as u32,
            radius: cutter.diameter() / 2.0,
            stepover: cutter.data.stepover.value,
            feeding: levels / feed,
            entering: pocket.depth * (RAMP_RUN / feed).max(1.0 / plunge),
            retracting: SAFE_HEIGHT / plunge + levels * 2.0 * (mean_depth + CLEARANCE_HEIGHT) / machine.rapid,
            crossing: levels * HOP * pocket.spread.sqrt() / machine.rapid,
        }
    }

    /// The time to sweep `after`, where a tool of `radius_before` has swept `before`. The first tool follows the
    /// default sweep.
    ///
    /// Lengths come from Steiner's formula, which relates an area and its outline to those of its offsets.
    #[inline]
    pub fn time(&self, before: &Sweep, radius_before: f64, after: &Sweep) -> Time {
        let radius = self.radius;
        // Pieces less rings: each closed outline is a full turn longer at the tool's edge than at its axis.
        let outlines =
            (f64::from(after.pieces) - f64::from(after.rings)) - (f64::from(before.pieces) - f64::from(before.rings));
        let longer = after.perimeter - before.perimeter - 2.0 * PI * radius * outlines;
        // The axis goes round each patch: along the walls, and back along the edge of the cleared floor.
        let front = before.corner_angle * (radius_before - radius);
        let around = (longer + 2.0 * front).max(0.0);
        let inside = after.area
            - before.area
            - radius * (longer + PI * radius * outlines - (after.open_length - before.open_length));
        let path = around.max(inside / self.stepover + around / 2.0);

        // Each corner is a patch, but the two mouths of a neck that opens are one, and each new piece is another.
        let patches =
            (f64::from(before.corners) + outlines).max(f64::from(after.pieces.saturating_sub(before.pieces))).max(1.0);
        let cutting = path * self.feeding + patches * self.entering;
        Time {
            cutting,
            total: cutting + patches * self.retracting + patches.sqrt() * self.crossing,
            patches: patches as u32,
        }
    }
}
