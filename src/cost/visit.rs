//! The time model: how long one tool takes in one pocket, after the tool before it.
//!
//! `level` counts what the rings of one level come to. Here the tool goes down through the levels: it enters at each
//! peak, slots in passes where a level is too deep for that, and gets from patch to patch. Times are in seconds and
//! speeds in mm/s, until a [`Time`] is made. The constants were fitted to our own toolpaths: see docs/calibration.md.

use super::cutter::Cutter;
use super::descent::Descent;
use super::feeds::Doubt;
use super::fitted::fitted;
use super::level::{Before, Clearing, Level};
use super::motion::Axes;
use super::rules::{LEAST_RAMP, OVER_TOP, RAMP_RUN, Travel, WIDEST_HELIX};
use super::rules::{over_floor, prefers_helix, ring_pitch, steps, widest_side_cut};
use crate::geometry::tolerance::{HAIRLINE, POLYGON_FIT};
use crate::geometry::{Ring, Shape, Sweep};
use crate::job::MachineData;
use std::cell::OnceCell;
use std::f64::consts::{PI, SQRT_2, TAU};
use std::ops::RangeInclusive;
use std::sync::Arc;

fitted! {
    /// The slot along ridges that a helix spares if it takes in a whole ring, in radii of the helix.
    HELIX_CLEARS = 0.19;
    /// The passes that take down a fillet, over their time along the walls alone.
    FILLET_PASSES = 1.05;
    /// The longest ring that is a slot, over what its area gives; and the share of that within which it is partly one.
    SMALL_RING = 1.02;
    SMALL_RING_BLUR = 0.10;
    /// The move to a pocket, over the mean branch of the shortest tree through them all.
    HOP = 0.99;
    /// A lesser peak costs this many such moves at each level.
    LESSER_PEAK = 0.85;
    /// The slot from the innermost ring to the next, in stepovers.
    FIRST_STEP_OUT = 7.10;
    /// The way from the last ring back to the peak, over its distance from the walls.
    BACK_TO_PEAK = 0.56;
    /// The share of an open pocket's strokes before which the tool goes down again.
    STROKE_DROPS = 1.52;
    /// A further pass in a slot is slowed this many times as much as the rings are on average, and so is its way back.
    SLOTS_WIND = 2.50;
}
/// The move to another patch, as a share of the way across the pocket.
pub(super) const TO_A_PATCH: f64 = 1.0 / 3.0;
/// A cut is a slot if its stock is on average this many tool diameters wide. Less is a corner; more has room beside it.
const SLOT_WIDTHS: std::ops::Range<f64> = 0.6..1.35;

/// Where a pocket is, in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub depth: f64,
    /// From the height at which tools move freely, down to the pocket's top.
    pub way_down: f64,
    /// How far the part's pockets are from their neighbours.
    pub spacing: f64,
    pub travel: Travel,
}

impl Extent {
    /// Up out of the pocket, across, and down again, at last at the speed of a `plunge`.
    pub(super) fn hop(&self, axes: Axes, distance: f64, plunge: f64) -> f64 {
        let up = axes.leg((self.way_down - OVER_TOP).max(0.0) + self.depth / 2.0, axes.rapid);
        2.0 * up + axes.leg(distance, axes.rapid) + axes.leg(self.travel.feed_from - OVER_TOP, plunge)
    }
}

/// One tool in one pocket. What does not depend on the tool before it is worked out once.
pub(crate) struct Visit<'a> {
    cutter: &'a Cutter,
    shape: &'a Shape,
    swept: &'a Sweep,
    pocket: Extent,
    axes: Axes,
    rings: Arc<[Ring]>,
    tight_rings: OnceCell<Arc<[f64]>>,
    radius: f64,
    flat: f64,
    stepover: f64,
}

/// A feed, in mm/min, and a depth, as what it makes of this pocket.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// Whether the whole visit has the slot's.
    pub is_slot: bool,
    pub levels: u32,
    pub feed: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Time {
    /// Minutes in stock, which wear the tool.
    pub cutting: f64,
    /// Minutes in all.
    pub total: f64,
    pub patches: u32,
    pub pace: Pace,
}

/// Seconds at each level, in stock and in air, and seconds that are spent only once.
#[derive(Default)]
struct Seconds {
    cutting: f64,
    in_air: f64,
    once: f64,
}

impl<'a> Visit<'a> {
    pub fn new(cutter: &'a Cutter, machine: &MachineData, shape: &'a Shape, swept: &'a Sweep, pocket: Extent) -> Self {
        let radius = cutter.diameter() / 2.0;
        let flat = radius - cutter.corner_radius();
        let stepover = ring_pitch(cutter.feeds.data.stepover.value, flat, shape.has_walls());
        let axes = Axes::new(machine, pocket.travel.link_feed(cutter.feeds.data.feed.value));
        let rings = shape.rings_of(radius, stepover);
        Self { cutter, shape, swept, pocket, axes, rings, tight_rings: OnceCell::new(), radius, flat, stepover }
    }

    /// `time` with passes along every wall, to take down a fillet of this width.
    pub fn with_fillet(&self, time: Time, width: f64) -> Time {
        let passes = steps(width, self.stepover) * steps(width, self.cutter.feeds.data.stepdown.value);
        let walls = (self.swept.edge_path(self.radius) - self.swept.open_length).max(0.0);
        let pass = self.axes.legs(walls, f64::from(self.swept.corners + 1), time.pace.feed / 60.0);
        let (minutes, loops) =
            (FILLET_PASSES.get() * f64::from(passes) * pass / 60.0, self.swept.pieces + self.swept.rings);
        Time { cutting: time.cutting + minutes, total: time.total + minutes, patches: loops, ..time }
    }

    pub fn time(&self, before: Option<Before>) -> Time {
        let (feeds, (patches, is_slot)) = (&self.cutter.feeds, self.patches(before));
        let feed = if is_slot { feeds.slot_feed.value } else { feeds.data.feed.value };
        let Self { axes, radius, flat, stepover, swept, shape, .. } = *self;
        let (is_open, rings, relief) = (shape.is_open(), &self.rings[..], shape.relief());
        let clearing = Clearing { axes, radius, flat, stepover, feed: feed / 60.0, is_open, rings, relief, swept };
        let level = clearing.level(before);
        let with = |levels: u32| {
            let Seconds { cutting, in_air, once } = self.seconds(&clearing, before, level, levels);
            let [cutting, in_air] = [cutting, in_air].map(|each| each * f64::from(levels) / 60.0);
            Time { cutting, total: cutting + in_air + once / 60.0, patches, pace: Pace { is_slot, levels, feed } }
        };
        // Where much of it is slots, it is quicker to have levels that need only one pass in them.
        let [deep, shallow] = [feeds.data.stepdown, feeds.slot_stepdown].map(|it| steps(self.pocket.depth, it.value));
        if is_slot || deep >= shallow {
            return with(if is_slot { shallow } else { deep });
        }
        std::cmp::min_by(with(deep), with(shallow), |a, b| a.total.total_cmp(&b.total))
    }

    /// The separate patches of stock, and whether they are slots throughout.
    fn patches(&self, before: Option<Before>) -> (u32, bool) {
        let (radius, own, theirs) = (self.radius, self.swept, before.map(|it| *it.swept).unwrap_or_default());
        let outlines = own.outlines() - theirs.outlines();
        // Each corner is a patch, but the two mouths of a neck that opens are one, and each new piece is another.
        let new_pieces = f64::from(own.pieces.saturating_sub(theirs.pieces));
        let patches = (f64::from(theirs.corners) + outlines).max(new_pieces).max(1.0);
        // The way round them all: along the walls, and back along the edge of the cleared floor.
        let front = before.map_or(0.0, |before| theirs.corner_angle * (before.radius - radius));
        let around = (own.perimeter - theirs.perimeter - TAU * radius * outlines + 2.0 * front).max(0.0);
        // The axis goes along a slot and back, and the tool's own round floor is at one end of it.
        let length = (around / 2.0 + if before.is_some() { 0.0 } else { patches * PI * radius / 2.0 }).max(1e-9);
        let is_slot = SLOT_WIDTHS.contains(&((own.area - theirs.area) / length / (2.0 * radius)));
        (patches as u32, is_slot || self.cutter.feeds.doubts.contains(&Doubt::DeepAndNarrow))
    }

    fn hop(&self, distance: f64) -> f64 {
        self.pocket.hop(self.axes, distance, self.plunge())
    }

    fn plunge(&self) -> f64 {
        self.cutter.feeds.data.plunge.value / 60.0
    }

    fn slot_feed(&self, clearing: &Clearing) -> f64 {
        clearing.feed.min(self.cutter.feeds.slot_feed.value / 60.0)
    }

    fn seconds(&self, clearing: &Clearing, before: Option<Before>, mut level: Level, levels: u32) -> Seconds {
        let (axes, feed, depth) = (self.axes, clearing.feed, self.pocket.depth / f64::from(levels));
        let drops = if clearing.is_open && before.is_none() { 1.0 + STROKE_DROPS.get() * level.returns } else { 0.0 };
        // In a corner, the tool sinks to the next level on its way back.
        let dropping = axes.leg(depth, feed);
        let to_a_corner = axes.leg(self.pocket.depth + self.pocket.travel.across, axes.rapid)
            + axes.leg(level.between_corners.min(self.shape.across()), axes.link)
            + axes.leg(self.pocket.travel.across.min(self.pocket.travel.feed_from), feed);
        let mut seconds = Seconds {
            cutting: 0.0,
            in_air: level.in_air
                + level.corners * (dropping + f64::from(levels - 1) * level.returning.max(dropping))
                    / f64::from(levels)
                + drops * axes.leg(depth + over_floor(depth), self.plunge()),
            once: self.hop(HOP.get() * self.pocket.spacing) + (level.corners - 1.0).max(0.0) * to_a_corner,
        };
        let starts = self.start_at_peaks(clearing, before, levels, &mut level, &mut seconds);
        seconds.cutting += level.seconds.max(0.0);

        let (slots, stretches, slot_feed) = (level.slots.min(level.length), starts + 1.0, self.slot_feed(clearing));
        if slots > 0.0 {
            let passes = f64::from(steps(depth, self.cutter.feeds.slot_stepdown.value));
            let winding = SLOTS_WIND.get() * (level.seconds / level.length - 1.0 / feed).max(0.0) * slots;
            let sinking = stretches * (2.0 * axes.leg(depth / passes, feed) + axes.slowing(slot_feed, 0.0));
            seconds.cutting += slots * (1.0 / slot_feed - 1.0 / feed);
            seconds.cutting += (passes - 1.0) * (axes.legs(slots, stretches, slot_feed) + winding);
            seconds.in_air += (passes - 1.0) * (axes.legs(slots, stretches, axes.link) + winding + sinking);
        }
        seconds
    }

    /// Cutting starts at each peak that has a ring to itself. Returns how many do.
    fn start_at_peaks(
        &self,
        clearing: &Clearing,
        before: Option<Before>,
        levels: u32,
        level: &mut Level,
        seconds: &mut Seconds,
    ) -> f64 {
        let (axes, heights, peaks) = (self.axes, clearing.heights(before), &clearing.relief.peaks);
        let (mut starts, to_a_patch) = (0.0, self.hop(TO_A_PATCH * self.shape.across()));
        let (count, depth) = (f64::from(levels), self.pocket.depth / f64::from(levels));
        let descent = self.descent(clearing);
        for (index, peak) in peaks.iter().enumerate().filter(|(_, peak)| heights.contains(&peak.height)) {
            let rings_out = ((peak.height - heights.start) / self.stepover).floor();
            let out = rings_out * self.stepover;
            if peak.saddle >= self.radius + out - POLYGON_FIT {
                continue;
            }
            let is_first = before.is_none() && starts == 0.0;
            starts += 1.0;
            if peak.saddle >= heights.start {
                seconds.in_air += LESSER_PEAK.get() * to_a_patch;
                level.slots += FIRST_STEP_OUT.get() * self.stepover;
                continue;
            }
            // The radius of the peak's ring, if it is round.
            let ring = (peak.height - self.radius - out).max(0.0);
            let length = self.ring_length(index, out).unwrap_or(2.0 * level.ridges / peaks.len() as f64 + TAU * ring);
            let helix = (WIDEST_HELIX * self.flat).min(peak.height - self.radius).max(0.0);
            let helix = prefers_helix(helix / self.radius, length / self.radius).then_some(helix);
            let bored = helix.map_or(0.0, |helix| self.bore(clearing, helix, (ring, length), rings_out, level));
            seconds.once += if is_first { 0.0 } else { to_a_patch };
            if let Some(helix) = helix.filter(|_| bored > rings_out) {
                seconds.cutting += descent.helix(helix, self.pocket.depth) / count;
                continue;
            }
            let over = (OVER_TOP + (count - 1.0) * over_floor(depth)) / count;
            seconds.cutting += match helix {
                Some(helix) => descent.helix(helix, depth),
                None if length >= LEAST_RAMP * self.radius => descent.ramp(length, depth + over),
                None => descent.plunge(depth + over, self.pocket.depth),
            };
            let back = axes.leg(BACK_TO_PEAK.get() * (out + ring / 2.0) + helix.unwrap_or(0.0), axes.link);
            seconds.in_air += axes.leg(over_floor(depth), axes.rapid) + back * (1.0 - 1.0 / count);
            level.slots += match helix.filter(|_| bored > 0.0) {
                Some(helix) => -HELIX_CLEARS.get() * helix,
                None => FIRST_STEP_OUT.get() * out.min(self.stepover),
            };
            level.slots += self.in_small_rings(length, bored as u32 + 1..=rings_out as u32);
        }
        starts
    }

    /// A small ring sweeps much more than its own length times the stepover, and so may be a slot all round. `rings` are
    /// counted from the innermost, which has this `length`.
    fn in_small_rings(&self, length: f64, rings: RangeInclusive<u32>) -> f64 {
        let (radius, stepover) = (self.radius, self.stepover);
        let around = if self.swept.corners == 0 { TAU } else { 8.0 };
        let longest = (TAU * radius - around * stepover / 2.0) / (widest_side_cut(radius, stepover) / stepover - 1.0);
        let lengths = rings.map(|ring| length + around * stepover * f64::from(ring));
        let share = |length: f64| (0.5 + (SMALL_RING.get() * longest / length - 1.0) / SMALL_RING_BLUR.get()).min(1.0);
        lengths.map(|length| length * share(length)).take_while(|&slot| slot > 0.0).sum()
    }

    fn descent(&self, clearing: &Clearing) -> Descent {
        let (plunge, slot_depth) = (self.plunge(), self.cutter.feeds.slot_stepdown.value);
        Descent { axes: self.axes, feed: self.slot_feed(clearing).min(RAMP_RUN * plunge), plunge, slot_depth }
    }

    /// Of the ring that is `out` from the last, round this peak, where that is known.
    fn ring_length(&self, peak: usize, out: f64) -> Option<f64> {
        let only = self.rings.iter().find(|it| it.loops == 1.0 && (it.clearance - self.radius - out).abs() < HAIRLINE);
        let tight = || Some(self.tight_rings.get_or_init(|| self.shape.tight_rings(self.radius))[peak]);
        only.map(|it| it.length).or_else(|| (out == 0.0).then(tight)?.filter(|length| length.is_finite()))
    }

    /// Takes out of `level` the rings that lie within a helix, and returns how many do. The innermost has this radius,
    /// if it is round, and this length.
    fn bore(
        &self,
        clearing: &Clearing,
        helix: f64,
        (ring, length): (f64, f64),
        rings_out: f64,
        level: &mut Level,
    ) -> f64 {
        let is_round = self.swept.corners == 0 && level.ridges < 0.1 * self.radius;
        let (to_corner, longer) = if is_round { (1.0, 0.0) } else { (SQRT_2, (length - 8.0 * ring).max(0.0) / 2.0) };
        let mut bored = 0.0;
        while bored <= rings_out && to_corner * (ring + bored * self.stepover) + longer <= helix + HAIRLINE {
            let (grown, feed) = (bored * self.stepover, clearing.feed);
            let speed = if is_round { self.axes.round(ring + grown, feed) } else { feed };
            level.length -= length + TAU * grown;
            level.seconds -= (length + TAU * grown) / speed + if bored < rings_out { clearing.step_out() } else { 0.0 };
            bored += 1.0;
        }
        bored
    }
}
