//! The time of getting down into stock. Lengths are in mm, speeds in mm/s, and times in seconds.

use super::fitted::fitted;
use super::motion::Axes;
use super::rules::{OVER_TOP, RAMP_RUN, helix_turns, steps};
use std::f64::consts::TAU;

fitted! {
    /// The stops at the ends of a helix, and where it levels out, cost this many plain ones.
    HELIX_STOPS = 4.22;
    /// The longest straight ramp, as a share of the way round its ring.
    SLIDE = 0.46;
    /// A ramp's turn costs this many plain stops.
    RAMP_TURNS = 1.45;
}

pub(super) struct Descent {
    pub axes: Axes,
    /// Along a helix or a ramp.
    pub feed: f64,
    pub plunge: f64,
    pub slot_depth: f64,
}

impl Descent {
    /// With its level turn at the foot.
    pub fn helix(&self, radius: f64, depth: f64) -> f64 {
        let (turns, turn) = (helix_turns(radius, depth, self.slot_depth), TAU * radius);
        // An arc that begins or ends in a corner has half the acceleration, and so the speed of one of half its radius.
        let in_corners = 1.0 + turns * (2.0 / f64::from(steps(2.0 * turns, 1.0))).min(1.0);
        let [fast, slow] = [radius, radius / 2.0].map(|radius| self.axes.round(radius, self.feed));
        turn * ((turns + 1.0 - in_corners) / fast + in_corners / slow)
            + HELIX_STOPS.get() * self.axes.slowing(slow, 0.0)
    }

    /// To and fro, within a ring of this `length`.
    pub fn ramp(&self, length: f64, depth: f64) -> f64 {
        let trips = steps(depth, self.slot_depth.min(2.0 * SLIDE.get() * length / RAMP_RUN));
        let steady = RAMP_RUN * depth / self.feed;
        steady + RAMP_TURNS.get() * (self.axes.legs(RAMP_RUN * depth, f64::from(2 * trips), self.feed) - steady)
    }

    /// With the way out of a hole that ends at `full_depth`, and back.
    pub fn plunge(&self, depth: f64, full_depth: f64) -> f64 {
        self.axes.leg(depth, self.plunge) + 2.0 * self.axes.leg(full_depth / 2.0 + OVER_TOP, self.axes.rapid)
    }
}
