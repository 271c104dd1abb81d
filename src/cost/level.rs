//! What one level of a visit comes to, counted from the pocket's rings and its relief. No path is made.
//!
//! Lengths are in mm, speeds in mm/s, and times in seconds. The constants here were fitted to our own toolpaths: see
//! docs/calibration.md.

use super::fitted::fitted;
use super::motion::Axes;
use super::rules::{FULL_WIDTH, LONGEST_GAP, RETRACED, widest_side_cut};
use crate::geometry::tolerance::{HAIRLINE, POLYGON_FIT};
use crate::geometry::{Relief, Ring, Sweep};
use std::f64::consts::{FRAC_PI_2, TAU};

fitted! {
    /// The way from one ring to the next, in stepovers, and the stops that it costs.
    STEP_OUT = 1.91;
    STEP_STOPS = 1.54;
    /// What corners and bends cost, over what they would with room to regain the speed.
    IN_CORNERS = 1.17;
    IN_BENDS = 1.48;
    /// A ridge is slotted if its run is over this. A square corner at a stepover of one radius is just short of it.
    SLOTTED_RUN = 1.10;
    /// The lead-in and lead-out of a stroke across an open pocket: so many mm, and so many radii.
    LEADS = 8.85;
    LEADS_IN_RADII = 0.32;
    /// The way back to the next stroke, over the straight line.
    WAY_BACK = 0.91;
    /// The run-up of a pass in a corner, and the share of a stop that its ends cost.
    RUN_UP = 0.84;
    PASS_ENDS = 1.01;
    /// Where only some passes go on from corner to corner, it is over gaps this share shorter than the mean one.
    SHORTER_GAPS = 0.26;
    /// The way back across a corner, to the next level and to the next pass, for each mm of half its mouth.
    BACK_TO_LEVEL = 1.37;
    BACK_TO_PASS = 0.54;
    /// So many radii of a ridge, at each mouth that opens to a later tool, are too short to be slotted.
    MOUTH = 3.33;
    OPEN_MOUTH = 0.74;
    /// The rest passes of an open pocket, over what its outlines give.
    OPEN_REST = 1.18;
}
/// From this share below that run to as much above it, more and more of it is.
const SLOTTED_BLUR: f64 = 0.1;
/// Every corner has a pass of some length.
const LEAST_PASS: f64 = 0.1;

/// One tool's rings in one pocket, at one feed.
pub(super) struct Clearing<'a> {
    pub axes: Axes,
    pub radius: f64,
    /// The radius of the flat at its tip.
    pub flat: f64,
    pub stepover: f64,
    pub feed: f64,
    pub is_open: bool,
    pub rings: &'a [Ring],
    pub relief: &'a Relief,
    pub swept: &'a Sweep,
}

/// The tool that went before.
#[derive(Clone, Copy)]
pub(crate) struct Before<'a> {
    pub radius: f64,
    pub swept: &'a Sweep,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    /// The rings, and their time if none of that were a slot.
    pub length: f64,
    pub seconds: f64,
    /// How much of them is along ridges, and how much is a slot.
    pub ridges: f64,
    pub slots: f64,
    /// The time of the links between passes.
    pub in_air: f64,
    /// The strokes after which the tool goes a long way to the next.
    pub returns: f64,
    /// The corners that are each cut to their full depth by themselves, and the way from one to the next.
    pub corners: f64,
    pub between_corners: f64,
    /// The time back across one, to begin the next level.
    pub returning: f64,
}

/// What is run of one ring.
struct Passes {
    length: f64,
    stops: f64,
}

impl Clearing<'_> {
    /// The clearances at which this tool has stock to cut.
    pub fn heights(&self, before: Option<Before>) -> std::ops::Range<f64> {
        self.radius - POLYGON_FIT..before.map_or(f64::INFINITY, |before| before.radius - POLYGON_FIT)
    }

    pub fn level(&self, before: Option<Before>) -> Level {
        let (mut level, highest) = (Level::default(), self.heights(before).end);
        for ring in self.rings.iter().take_while(|ring| ring.clearance + HAIRLINE < highest) {
            let each_corner = self.axes.corner(ring.corner_angle / ring.corners.max(1.0), self.feed);
            let whole = Passes { length: ring.length, stops: IN_CORNERS.get() * ring.corners * each_corner };
            let passes = match before {
                None => self.in_full(ring, whole, &mut level),
                Some(before) => self.in_corners(ring, whole, before, &mut level),
            };
            if passes.length == 0.0 && before.is_some() {
                continue;
            }
            let length = passes.length + self.cusps(ring);
            level.length += ring.count * length;
            level.seconds += ring.count * self.axes.legs(length, passes.stops, self.feed);
            level.seconds += ring.count * self.bends(ring, length, highest);
        }
        self.along_ridges(before, &mut level);
        level
    }

    /// The time from one ring to the next.
    pub fn step_out(&self) -> f64 {
        STEP_OUT.get() * self.stepover / self.feed + STEP_STOPS.get() * self.axes.slowing(self.feed, 0.0)
    }

    fn is_last(&self, ring: &Ring) -> bool {
        ring.clearance == self.radius
    }

    fn in_full(&self, ring: &Ring, whole: Passes, level: &mut Level) -> Passes {
        let steps = if self.is_last(ring) { 0.0 } else { ring.loops };
        level.returns += ring.count * ring.returns;
        level.in_air += ring.count * WAY_BACK.get() * self.axes.legs(ring.way_back, ring.strokes, self.axes.link);
        let length = whole.length
            + STEP_OUT.get() * self.stepover * steps
            + (LEADS.get() + LEADS_IN_RADII.get() * self.radius) * ring.strokes;
        Passes { length, stops: whole.stops + STEP_STOPS.get() * steps + ring.strokes }
    }

    /// A ring meets stock where it does not run beside the last ring of the tool before. Steiner's formula gives the
    /// length of that one's offset.
    fn in_corners(&self, ring: &Ring, whole: Passes, before: Before, level: &mut Level) -> Passes {
        let (theirs, is_last) = (before.swept, self.is_last(ring));
        let (between, smaller) = (before.radius - ring.clearance, before.radius - self.radius);
        let apart = if self.is_open {
            let outlines = self.swept.outlines() - theirs.outlines();
            let longer = self.swept.perimeter - theirs.perimeter - TAU * self.radius * outlines;
            OPEN_REST.get() * (longer + theirs.corner_angle * smaller).max(0.0) * between / smaller.max(HAIRLINE)
        } else {
            whole.length - theirs.edge_path(before.radius) - (TAU * theirs.outlines() - theirs.corner_angle) * between
        };
        // At both ends of each such part, the tool is still over cleared floor.
        let corners = f64::from(theirs.corners);
        let over_floor = 2.0 * corners * ((smaller + HAIRLINE).powi(2) - between.powi(2)).sqrt();
        let length = (apart - over_floor).max(if is_last { LEAST_PASS * corners } else { 0.0 });
        if length == 0.0 {
            return Passes { length, stops: 0.0 };
        }

        let each = |all: f64| all / corners.max(1.0);
        let gap = each((whole.length - length).max(0.0));
        // The gaps differ, so near the limit some passes end and some go on.
        let nearing = 2.0 * gap / (LONGEST_GAP * self.radius) - 1.0;
        let (ending, gone_over) =
            ((nearing - 0.5).clamp(0.0, 1.0), gap * (1.0 - SHORTER_GAPS.get() * nearing.clamp(0.0, 1.0)));
        let (passes, going_on) = (corners * ending, corners * (1.0 - ending));
        let mouth = smaller * (each(theirs.corner_angle) / 2.0).min(1.3).sin();
        if is_last {
            (level.corners, level.between_corners) = (passes.max(corners.min(1.0)), gap);
            level.returning = ending * self.axes.leg(BACK_TO_LEVEL.get() * mouth + RUN_UP.get(), self.axes.link);
        } else {
            level.in_air +=
                ring.count * passes * self.axes.leg(BACK_TO_PASS.get() * (mouth + self.stepover), self.axes.link);
        }
        let length = length + passes * RUN_UP.get() + going_on * gone_over;
        Passes { length, stops: whole.stops + passes * PASS_ENDS.get() }
    }

    /// Rings that are further apart than the flat's radius leave cusps in their corners, which get passes of their own.
    fn cusps(&self, ring: &Ring) -> f64 {
        let square_corners = if ring.corner_angle > ring.corners { ring.corner_angle / FRAC_PI_2 } else { 0.0 };
        square_corners * self.stepover * (self.stepover / self.flat - 1.0).max(0.0)
    }

    /// The time that is lost on arcs too tight for the feed.
    fn bends(&self, ring: &Ring, length: f64, highest: f64) -> f64 {
        let followed =
            self.relief.bends.iter().filter(|it| (ring.clearance - POLYGON_FIT..highest).contains(&it.height));
        let lost = followed.map(|bend| {
            let radius = (bend.radius - ring.clearance).abs();
            let (speed, arc) = (self.axes.round(radius, self.feed), radius * bend.angle);
            // Round a bore the speed never changes.
            let changes = if length > 1.1 * arc { IN_BENDS.get() * bend.angle / FRAC_PI_2 } else { 0.0 };
            arc * (1.0 / speed - 1.0 / self.feed) + changes * self.axes.slowing(self.feed, speed)
        });
        lost.sum()
    }

    /// The ring that is highest on a ridge goes along it as a slot. What it meets on its way back depends on how far
    /// below the crest it is: nothing, a side cut, or another slot.
    fn along_ridges(&self, before: Option<Before>, level: &mut Level) {
        let (&Self { radius, stepover, .. }, heights) = (self, self.heights(before));
        // How much of the way up to `height` is more than `by` above the ring below it.
        let above_rings = |height: f64, by: f64| {
            let rings = (height - heights.start) / stepover;
            rings.floor() * (stepover - by).max(0.0) + (rings.fract() * stepover - by).max(0.0)
        };
        let least_run = SLOTTED_RUN.get() * radius / (2.0 * radius - stepover).max(radius);
        let (mut both_ways, mut retraced, mut cusps) = (0.0, 0.0, 0.0);
        for ridge in &self.relief.ridges {
            let top = ridge.high.max(ridge.low + 1e-6);
            let (low, high) = (ridge.low.max(heights.start), top.min(heights.end));
            if low < high {
                let slotted = (0.5 + (ridge.run / least_run - 1.0) / (2.0 * SLOTTED_BLUR)).clamp(0.0, 1.0);
                let run = slotted * ridge.length / (top - ridge.low);
                let higher = |by: f64| run * (above_rings(high, by) - above_rings(low, by));
                level.ridges += run * (high - low);
                both_ways += higher(widest_side_cut(radius, stepover) / 2.0);
                retraced += run * (high.min(radius + RETRACED / 2.0) - low).max(0.0);
                cusps += 2.0 * higher(self.flat + HAIRLINE);
            }
        }
        (level.length, level.seconds) = (level.length + cusps, level.seconds + cusps / self.feed);
        if retraced > LONGEST_GAP * radius {
            level.seconds -= retraced / self.feed;
            level.in_air += self.axes.leg(retraced, self.axes.link);
        }
        let mouths = before.map_or(0, |before| before.swept.corners.saturating_sub(self.swept.corners).max(1));
        let mouth = if self.is_open { OPEN_MOUTH } else { MOUTH }.get();
        let along_ridges = (level.ridges + both_ways - mouth * radius * f64::from(mouths)).max(0.0);
        let is_all_slots = before.is_none() && stepover > FULL_WIDTH * radius;
        level.slots = if is_all_slots { level.length - retraced - cusps } else { along_ridges };
    }
}
