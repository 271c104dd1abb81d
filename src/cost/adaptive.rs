//! The time model for adaptive passes. No path is made.
//!
//! At one width of cut, the way through stock is its area over that width. What differs between pockets is how many
//! passes that takes, and the way back after each: those are counted along the ridges of the medial axis. Times are in
//! seconds and speeds in mm/s, until a [`Time`] is made. The constants were fitted: see docs/calibration.md.

use super::cutter::Cutter;
use super::fitted::fitted;
use super::level::Before;
use super::motion::Axes;
use super::rules::{RAMP_RUN, WIDEST_HELIX, adaptive_width, helix_turns, oval_entry, steps};
use super::visit::{Extent, Pace, TO_A_PATCH, Time};
use crate::geometry::tolerance::POLYGON_FIT;
use crate::geometry::{Peak, Ridge, Shape, Sweep};
use crate::job::MachineData;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

fitted! {
    /// The way through stock, over its area by the width; and the share of the way along the walls that comes on top.
    THROUGH_STOCK = 1.01;
    ALONG_WALLS = 0.51;
    ALONG_NEW_WALLS = 0.69;
    /// What the way down clears, over its area; and the plain stops that it costs.
    ENTRY_CLEARS = 0.95;
    ENTRY_STOPS = 1.91;
    /// What the spiral loses on its bends, over what its middle turn would.
    SPIRAL_BENDS = 1.66;
    /// On an arc the flutes go further than the axis, so a pass takes a smaller bite. This share of the radius counts.
    SWING = 0.79;
    /// Passes in a blunt corner are fewer by its bluntness to this power.
    BLUNT = 0.93;
    /// The passes for each bite by which a chamber's radius grows beyond its neck.
    WIDENING = 2.91;
    /// Where tools reach across a neck, the passes are fewer by the share of the stock that is there, to this power.
    ACROSS_NECKS = 0.59;
    /// The way back, over the room between the walls, and the stops that it costs.
    RETURN = 0.82;
    RETURN_STOPS = 1.05;
    /// The ends of a pass cost so many bites of its way, and so many stops.
    PASS_LEADS = 1.95;
    PASS_STOPS = 1.73;
    /// The radius of a pass's bends, over the room; and what those cost.
    PASS_RADIUS = 1.14;
    PASS_BENDS = 1.30;
    /// The stops in the tip of a corner, and the way to the next corner over that along the shortest tree.
    TIP_STOPS = 1.90;
    TO_NEXT_CORNER = 1.69;
    /// In an open pocket: the way in and out of the stock, for each mm of open edge and each pass of a radius's depth.
    OPEN_LEADS = 0.34;
    /// The ways back there, over the way through stock: between walls, and among islands.
    OPEN_RETURNS = 1.23;
    AMONG_ISLANDS = 0.14;
    /// Walls make passes end once they are one part in so many of the open edges' length.
    ENOUGH_WALL = 6.87;
    /// So many times an open edge's length is returned along at the cutting feed.
    SKIMMED = 1.38;
}
/// A pass between walls, over one for each bite along them: it is flatter than the widest circle there.
const PASSES: f64 = 0.8;
/// The tool needs this share of its radius to loop in, and no less than so many mm.
const LEAST_ROOM: [f64; 2] = [0.03, 0.06];
/// A ridge with so long a run is a neck if it ends where there is less room, and a slot if it goes on through that.
const TIGHT_RUNS: [f64; 2] = [2.0, 10.0];
/// Open edges that are over so many radii long add no more leads.
const LONGEST_LEAD: f64 = 24.0;

/// One tool in one pocket, after the tool before it.
pub(crate) struct Adaptive<'a> {
    cutter: &'a Cutter,
    shape: &'a Shape,
    swept: &'a Sweep,
    before: Option<Before<'a>>,
    pocket: Extent,
    pace: Pace,
    axes: Axes,
    feed: f64,
    radius: f64,
    flat: f64,
    width: f64,
}

impl<'a> Adaptive<'a> {
    /// None for a tool that has no figures for such passes.
    pub fn new(
        cutter: &'a Cutter,
        machine: &MachineData,
        shape: &'a Shape,
        swept: &'a Sweep,
        pocket: Extent,
        before: Option<Before<'a>>,
    ) -> Option<Self> {
        let (data, radius) = (&cutter.feeds.data, cutter.diameter() / 2.0);
        let (feed, flat) = (data.adaptive_feed?.value, radius - cutter.corner_radius());
        let pace = Pace { is_slot: false, levels: steps(pocket.depth, data.adaptive_stepdown?.value), feed };
        let axes = Axes::new(machine, pocket.travel.link_feed(feed));
        let width = adaptive_width(data.adaptive_stepover?.value, radius, flat);
        Some(Self { cutter, shape, swept, before, pocket, pace, axes, feed: feed / 60.0, radius, flat, width })
    }

    /// None where the tool has no room to loop, or a helix alone clears the pocket.
    pub fn time(&self) -> Option<Time> {
        let (axes, levels, plunge) =
            (self.axes, f64::from(self.pace.levels), self.cutter.feeds.data.plunge.value / 60.0);
        if !self.has_room() || self.is_bore() {
            return None;
        }
        let (depth, chambers) = (self.pocket.depth / levels, self.chambers().count() as f64);
        let cutting =
            self.way_through_stock() / self.feed + self.chambers().map(|it| self.entry(it, depth)).sum::<f64>();
        let dropping = match (self.shape.is_open(), self.before) {
            (true, _) => axes.leg(depth, plunge),
            (false, Some(_)) => axes.leg(depth, self.feed),
            (false, None) => 0.0,
        };
        let to_a_chamber = self.pocket.hop(axes, TO_A_PATCH * self.shape.across(), plunge);
        let besides = self.passes() + self.corners() + self.open_returns() + dropping;
        let level = cutting + besides + (chambers - 1.0).max(0.0) * to_a_chamber;
        let total = (levels * level + self.pocket.hop(axes, self.pocket.spacing, plunge)) / 60.0;
        let patches = self.before.map_or(self.swept.pieces, |it| it.swept.corners).max(1);
        Some(Time { cutting: levels * cutting / 60.0, total, patches, pace: self.pace })
    }

    fn has_room(&self) -> bool {
        let (relief, radius) = (self.shape.relief(), self.radius);
        let tight = radius - POLYGON_FIT..radius + (LEAST_ROOM[0] * radius).max(LEAST_ROOM[1]);
        let is_tight = |it: &Ridge| {
            it.run > TIGHT_RUNS[0] && tight.contains(&it.low)
                || it.run > TIGHT_RUNS[1] && it.low < tight.end && it.high >= tight.start
        };
        self.shape.has_axis()
            && self.heights().end > tight.end
            && !relief.ridges.iter().any(is_tight)
            && !relief.peaks.iter().any(|it| tight.contains(&it.height))
    }

    fn is_bore(&self) -> bool {
        let is_all = |peak: &Peak| {
            peak.height - self.radius <= WIDEST_HELIX * self.flat && self.swept.area < 1.001 * PI * peak.height.powi(2)
        };
        self.chambers().any(is_all)
    }

    /// The clearances at which this tool has stock to cut.
    fn heights(&self) -> Range<f64> {
        self.radius..self.before.map_or(f64::INFINITY, |before| before.radius - POLYGON_FIT)
    }

    fn peaks(&self) -> impl Iterator<Item = &Peak> {
        self.shape.relief().peaks.iter().filter(|peak| self.heights().contains(&peak.height))
    }

    /// The peaks at which the tool must go down.
    fn chambers(&self) -> impl Iterator<Item = &Peak> {
        self.peaks().filter(|peak| peak.saddle < self.radius)
    }

    fn theirs(&self) -> Sweep {
        self.before.map(|it| *it.swept).unwrap_or_default()
    }

    /// Down at a peak, the slow first turns from there, and back for the next level.
    fn entry(&self, peak: &Peak, depth: f64) -> f64 {
        let (axes, feeds, room) = (self.axes, &self.cutter.feeds, peak.height - self.radius);
        let (helix, sides) = oval_entry(room, self.radius, self.flat);
        let feed = self.feed.min(feeds.slot_feed.value.min(RAMP_RUN * feeds.data.plunge.value) / 60.0);
        let (turns, speed) =
            (helix_turns(helix + sides / TAU, depth, feeds.slot_stepdown.value), axes.round(helix, feed));
        let spiral = PI * ((room + self.flat).powi(2) - (helix + self.flat).powi(2)) / self.width;
        (turns + 1.0) * (TAU * helix / speed + sides / feed)
            + ENTRY_STOPS.get() * axes.slowing(speed, 0.0)
            + SPIRAL_BENDS.get() * spiral * (1.0 / axes.round(helix.midpoint(room), self.feed) - 1.0 / self.feed)
            + axes.leg(room, axes.link)
    }

    fn way_through_stock(&self) -> f64 {
        let (own, theirs, &Self { radius, flat, width, .. }) = (self.swept, self.theirs(), self);
        let entry = |peak: &Peak| {
            let (helix, sides) = oval_entry(peak.height - radius, radius, flat);
            ENTRY_CLEARS.get() * (PI * (helix + flat) + sides) * (helix + flat)
        };
        // The flat of a bull-nose stays in from the walls, and goes further out at an open edge.
        let inwards = |it: &Sweep| (radius - flat) * (it.perimeter - 2.0 * it.open_length);
        let area = own.area - inwards(own) - (theirs.area - inwards(&theirs)) - self.chambers().map(entry).sum::<f64>();
        let (in_corners, besides) = match self.before {
            Some(before) => {
                let longer = own.perimeter - theirs.perimeter - TAU * radius * (own.outlines() - theirs.outlines());
                (0.0, ALONG_NEW_WALLS.get() * (longer + theirs.corner_angle * (before.radius - radius)).max(0.0))
            }
            None => {
                let walls = if self.shape.is_open() { own.perimeter - own.open_length } else { own.edge_path(radius) };
                let leads = OPEN_LEADS.get() * own.open_length.min(LONGEST_LEAD * radius) * radius / width;
                (PI * (radius - flat).powi(2), ALONG_WALLS.get() * walls.max(0.0) + leads)
            }
        };
        THROUGH_STOCK.get() * (area + in_corners).max(0.0) / width + besides
    }

    /// What all the passes cost besides their way through stock.
    fn passes(&self) -> f64 {
        let (radius, heights, mut seconds, mut area) = (self.radius, self.heights(), 0.0, 0.0);
        for &Ridge { low, high, length, run } in &self.shape.relief().ridges {
            // Each wall is at this angle to the ridge's own direction.
            let (top, sin, cos) = (high.max(low + 1e-6), 1.0 / run.hypot(1.0), run / run.hypot(1.0));
            let (passes, filled) = (PASSES * ((1.0 - sin) / cos).powf(BLUNT.get()), 2.0 * (1.0 - run.atan() / run));
            for (room, rise) in samples(low.max(radius) - radius..top.min(heights.end) - radius) {
                let along = length * rise / (top - low);
                seconds += passes * along * self.for_each_mm(room, cos);
                area += filled * along * (room + radius);
            }
        }
        for peak in self.peaks().filter(|peak| peak.saddle >= radius) {
            for (room, rise) in samples(peak.saddle - radius..peak.height - radius) {
                seconds += WIDENING.get() * rise * self.for_each_mm(room, 0.9);
                area += TAU * rise * (room + radius);
            }
        }
        let stock =
            self.swept.area - self.theirs().area - self.chambers().map(|it| PI * it.height.powi(2)).sum::<f64>();
        seconds * (stock / area.max(1e-9)).clamp(0.1, 1.0).powf(ACROSS_NECKS.get())
    }

    /// That cost for each mm that the stock's edge moves on, where the axis has so much `room` to either side.
    fn for_each_mm(&self, room: f64, cos: f64) -> f64 {
        let Self { axes, feed, .. } = *self;
        let bite = self.width / (1.0 + SWING.get() * self.flat / (room + 0.005));
        let (speed, back) = (axes.round(PASS_RADIUS.get() * room, feed), RETURN.get() * 2.0 * room * cos);
        let stopping = (axes.leg(back, axes.link) - back / axes.link) * (2.0 * feed / axes.link).min(1.0);
        let bends = 2.0 * room * cos.asin() * (1.0 / speed - 1.0 / feed);
        let each = back / axes.link
            + RETURN_STOPS.get() * stopping
            + PASS_BENDS.get() * bends
            + PASS_STOPS.get() * axes.slowing(speed, 0.0);
        each / bite + PASS_LEADS.get() / feed
    }

    /// The last little passes in each corner, and the ways between the corners that the tool before has left.
    fn corners(&self) -> f64 {
        let (axes, count) = (self.axes, f64::from(self.before.map_or(self.swept, |it| it.swept).corners));
        let hop =
            |before: Before| axes.leg(TO_NEXT_CORNER.get() * self.shape.between_corners(before.radius), axes.link);
        let between = self.before.filter(|_| count > 1.0).map_or(0.0, |before| (count - 1.0) * hop(before));
        between + TIP_STOPS.get() * count * axes.slowing(axes.round(self.flat / 4.0, self.feed), 0.0)
    }

    /// An open pocket's passes are far longer than the room at its ridges. Those round a face need no way back.
    fn open_returns(&self) -> f64 {
        let (own, axes) = (self.swept, self.axes);
        if own.open_length <= 0.0 || self.before.is_some() {
            return 0.0;
        }
        let (open, islands) = (own.open_length, self.shape.around_islands());
        let walls = (own.perimeter - open - islands).max(0.0);
        let ending = (ENOUGH_WALL.get() * walls / open).min(1.0) * (open / (open + walls)).sqrt();
        let share = OPEN_RETURNS.get() * ending + AMONG_ISLANDS.get() * islands / own.perimeter;
        share * own.area / self.width / axes.link
            + SKIMMED.get() * open.min(walls) * (1.0 / self.feed - 1.0 / axes.link)
    }
}

/// Places within a range of room, each with the length that it stands for. They are closer where there is little.
fn samples(range: Range<f64>) -> impl Iterator<Item = (f64, f64)> {
    const SHIFT: f64 = 0.05;
    let (first, ratio) = (range.start + SHIFT, (range.end + SHIFT) / (range.start + SHIFT));
    let count = if range.is_empty() { 0 } else { 1 + (2.0 * ratio.ln()) as i32 };
    let each = ratio.powf(1.0 / f64::from(count.max(1)));
    (0..count).map(move |at| first * each.powi(at)).map(move |low| (low * each.sqrt() - SHIFT, low * (each - 1.0)))
}
