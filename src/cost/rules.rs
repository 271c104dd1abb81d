//! The rules by which paths are made and run. `toolpath` follows them, and the estimate of a visit counts on that.

use super::motion::Axes;
use crate::geometry::Edge;
use crate::job::{MachineData, Options, Pocket};

/// How far above the stock a tool moves between pockets, in mm, unless the job says.
const SAFE_HEIGHT: f64 = 5.0;
/// The tool stops at most this far over a floor that it has cut itself, in mm, and this far over a pocket's top, which may be
/// rough stock. It feeds from there.
const OVER_FLOOR: f64 = 0.2;
pub(crate) const OVER_TOP: f64 = 0.5;
/// A rapid down ends this much higher still.
pub(crate) const RAPID_STOPS: f64 = 0.5;

/// The length of a ramp or a helix for each mm that it descends: a slope of 5 degrees.
pub(crate) const RAMP_RUN: f64 = 11.44;
/// The widest helix, as a share of the flat's radius. A wider one would leave a post in its middle.
pub(crate) const WIDEST_HELIX: f64 = 0.9;
/// The radius of a helix that clears its chips well, and of the least that is one at all, as shares of the tool's.
const GOOD_HELIX: f64 = 0.37;
const LEAST_HELIX: f64 = 0.1;
/// The same for the length of a ramp. On a shorter one the machine would only shake.
const GOOD_RAMP: f64 = 4.0;
pub(crate) const LEAST_RAMP: f64 = 0.55;

/// A cut is too wide for the usual feed and depth if it stays at over this many stepovers.
const TOO_WIDE: f64 = 1.35;
/// At a stepover of more than this many radii, every cut is a slot.
pub(crate) const FULL_WIDTH: f64 = 1.9;
/// A path this near to an earlier one, in mm, only goes over it again.
pub(crate) const RETRACED: f64 = 0.015;
/// A pass goes on through air for this many tool radii, rather than end and begin again, or change its feed.
pub(crate) const LONGEST_GAP: f64 = 3.0;

/// The thickest stock that a finishing pass takes, as a share of the tool's diameter.
pub(crate) const FINISHING_CUT: f64 = 0.15;
/// A slug or an island that is under so many tab widths across is cleared. Its tabs would spoil much of its wall.
pub(crate) const SMALLEST_SLUG: f64 = 3.0;

/// How far the control may cut a corner, in mm.
pub(crate) const CORNER_TOLERANCE: f64 = 0.01;
/// The share of the acceleration that a bend may take. That leaves half of it for a change of speed.
pub(crate) const SIDEWAYS: f64 = 0.866_025_403_784_438_6;

/// How a job's tools get about. Heights are in mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Travel {
    /// Over the stock and the clamps, between pockets.
    pub between: f64,
    /// Over a pocket's top, within its walls.
    pub across: f64,
    /// Over a pocket's top, where a rapid down ends.
    pub feed_from: f64,
    /// None where it is the cutting feed.
    link_feed: Option<f64>,
}

impl Travel {
    pub fn new(options: &Options, machine: &MachineData) -> Self {
        let feed_from = options.feed_height.unwrap_or(OVER_TOP + RAPID_STOPS);
        Self {
            between: options.safe_height.unwrap_or(SAFE_HEIGHT).max(feed_from),
            across: options.feed_height.or(options.safe_height).unwrap_or(OVER_TOP),
            feed_from,
            link_feed: (!options.slow_links).then_some(machine.max_feed),
        }
    }

    /// The feed through air, for a tool that cuts at `feed`.
    pub fn link_feed(&self, feed: f64) -> f64 {
        self.link_feed.unwrap_or(feed)
    }
}

/// The fewest equal steps of at most `step` that go down by `depth`.
pub(crate) fn steps(depth: f64, step: f64) -> u32 {
    (depth / step - 1e-6).ceil().max(1.0) as u32
}

/// How far over its own floor a tool stops. A tool that takes very shallow levels would spend its time in that gap.
pub(crate) fn over_floor(level: f64) -> f64 {
    OVER_FLOOR.min(level / 2.0)
}

/// Whether a tool goes down on a helix of this radius, where it could also ramp along this length. Both are in radii of
/// the tool. The helix that is found may be a little less than there is room for.
pub(crate) fn prefers_helix(helix: f64, ramp: f64) -> bool {
    helix >= GOOD_HELIX || helix >= 0.9 * LEAST_HELIX && ramp < GOOD_RAMP
}

/// The turns in which a helix goes down through a level of this `depth`. No turn may cut deeper than a slot.
pub(crate) fn helix_turns(radius: f64, depth: f64, slot_depth: f64) -> f64 {
    let for_slope = RAMP_RUN / (std::f64::consts::TAU * radius);
    (depth + OVER_TOP) * if steps(depth, slot_depth) > 1 { for_slope.max(1.0 / slot_depth) } else { for_slope }
}

/// The shortest ring that a plan counts as room to get down: a turn of the least helix. So a bore must be a tenth wider
/// than its tool. In hard metal so tight a turn is all but a plunge, and it must be twice that.
pub(crate) fn least_way_down(diameter: f64, in_hard_metal: bool) -> f64 {
    std::f64::consts::PI * LEAST_HELIX * diameter * if in_hard_metal { 2.0 } else { 1.0 }
}

/// A wider cut is a slot. Where the stepover is itself nearly the tool's width, that is told by less.
pub(crate) fn widest_side_cut(radius: f64, stepover: f64) -> f64 {
    (TOO_WIDE * stepover).min(stepover.midpoint(2.0 * radius))
}

/// The distance between rings. Passes that only touch would leave a fin between them.
/// A face with no walls is cut from the outside in, and there wider passes would leave posts in their square corners.
pub(crate) fn ring_pitch(stepover: f64, flat: f64, has_walls: bool) -> f64 {
    stepover.min(if has_walls { 1.96 } else { 1.68 } * flat)
}

/// The laps in which a slot goes down round a loop of this `length`. Each begins with a ramp.
pub(crate) fn laps(length: f64, depth: f64, slot_depth: f64) -> u32 {
    steps(depth, slot_depth.min(length / RAMP_RUN))
}

/// The pecks of a hole. One that is deeper than the drill goes `in_one` is drilled a diameter at a time.
pub(crate) fn pecks(depth: f64, diameter: f64, in_one: f64) -> u32 {
    if depth <= in_one { 1 } else { steps(depth, in_one.min(diameter)) }
}

/// What the roughing leaves on the floor of a pocket.
pub(crate) fn floor_stock(options: &Options, pocket: &Pocket) -> f64 {
    options.floor_allowance.filter(|_| !pocket.through).map_or(0.0, |stock| stock.min(pocket.depth / 2.0))
}

/// A finishing pass slows to no less than this share of its feed.
pub(crate) const SLOWEST_FINISH: f64 = 0.25;

/// The share of its feed at which a finisher of `radius` follows an edge, with the wall on its right. Round an inside
/// arc its teeth go further than its axis does, and they are to keep their chip.
pub(crate) fn finishing_share(edge: &Edge, radius: f64) -> f64 {
    if !edge.is_arc() || edge.bulge < 0.0 {
        return 1.0;
    }
    // In twentieths, so that a curve does not change the feed at every move.
    let share = edge.circle().radius / (edge.circle().radius + radius);
    ((20.0 * share + 0.5).floor() / 20.0).max(SLOWEST_FINISH)
}

/// No adaptive pass is wider than so many stepovers. It is steered at the second figure, since it begins and ends thin.
pub(crate) const WIDEST_ADAPTIVE: f64 = 1.25;
const STEERED_AT: f64 = 1.23;

/// The width at which an adaptive pass is steered, for a tool that is taken to be as small as its flat.
pub(crate) fn adaptive_width(stepover: f64, radius: f64, flat: f64) -> f64 {
    (STEERED_AT * stepover / radius).min(1.0) * flat
}

/// The radius on which an adaptive pass at `feed`, in mm/s, comes to a wall where it has room.
pub(crate) fn easy_radius(axes: Axes, feed: f64, flat: f64) -> f64 {
    (0.7 * axes.easy_radius(feed)).clamp(0.1 * flat, 0.5 * flat)
}

/// The radius of the oval on which a tool goes down where its axis has so much `room`, and the length of its sides.
pub(crate) fn oval_entry(room: f64, radius: f64, flat: f64) -> (f64, f64) {
    let helix = (WIDEST_HELIX * flat).min(0.9 * room);
    (helix, if helix < GOOD_HELIX * flat { 2.0 * radius } else { 0.0 })
}
