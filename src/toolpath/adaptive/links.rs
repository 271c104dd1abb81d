//! The quickest way over cleared floor from the end of one pass to the start of the next.

use super::pass::Driver;
use super::stock::TRACE;
use super::stroke::{Pose, Stroke, left_turn};
use crate::cost::Axes;
use crate::geometry::tolerance::{HAIRLINE, SHORTEST_MOVE};
use crate::geometry::{LEAD_IN, Vector};
use std::f64::consts::{FRAC_PI_2, PI};

/// A link may brush stock that is this thick, in mm: a little more than passes leave.
const BRUSHED: f64 = TRACE + 0.002;
/// Two directions with a larger cosine need no stop between them.
const STRAIGHT_ON: f64 = 0.9999;
/// A stop shakes the machine, and is taken to cost so many seconds more than it does.
const JOLT: f64 = 0.02;

pub(super) struct Link {
    pub strokes: Vec<Stroke>,
    pub seconds: f64,
}

pub(super) struct Linker<'a> {
    pub driver: &'a Driver<'a>,
    pub axes: Axes,
    /// That at which passes end and begin, in mm/s.
    pub speed: f64,
}

impl Linker<'_> {
    /// `behind` is the pass that has just ended, along which the tool could go back. None if no way is that quick.
    pub fn between(&self, from: Pose, to: Pose, behind: &[Stroke], most_seconds: f64) -> Option<Link> {
        if (to.at - from.at).norm() > most_seconds * self.axes.link {
            return None;
        }
        self.first_clear(self.direct(from, to), 0, most_seconds).or_else(|| {
            let (first, back) = (behind.first()?, behind.iter().rev().map(Stroke::reversed));
            let on = self.direct(first.from.reversed(), to).into_iter();
            let ways = on.map(|on| self.timed(from, back.clone().chain(on.strokes).collect(), to));
            self.first_clear(ways.collect(), behind.len(), most_seconds)
        })
    }

    /// The quickest of the `ways` that are clear. Each begins with so many strokes that are `known` to be.
    fn first_clear(&self, mut ways: Vec<Link>, known: usize, most_seconds: f64) -> Option<Link> {
        ways.retain(|it| it.seconds < most_seconds);
        ways.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        ways.into_iter().find(|way| way.strokes[known..].iter().all(|stroke| self.is_clear(stroke)))
    }

    /// A straight line, and the same with arcs to the left at its ends.
    fn direct(&self, from: Pose, to: Pose) -> Vec<Link> {
        let gap = (to.at - from.at).norm();
        if gap < SHORTEST_MOVE {
            return vec![self.timed(from, Vec::new(), to)];
        }
        let widest = (0.499 * gap).min(self.axes.easy_radius(self.axes.link).max(HAIRLINE));
        let rounded = [1.0, 0.6, 0.3].into_iter().filter_map(|share| with_arcs(from, to, share * widest));
        let straight = vec![Pose { at: from.at, ahead: (to.at - from.at) / gap }.go(0.0, gap)];
        rounded.chain([straight]).map(|strokes| self.timed(from, strokes, to)).collect()
    }

    fn timed(&self, from: Pose, strokes: Vec<Stroke>, to: Pose) -> Link {
        let (axes, mut seconds, mut ahead) = (self.axes, 0.0, from.ahead);
        let stop = |out: Pose, ahead| match out.ahead.dot(ahead) < STRAIGHT_ON {
            true => axes.slowing(self.speed, 0.0) + JOLT,
            false => 0.0,
        };
        for stroke in &strokes {
            let top = axes.round(1.0 / stroke.bend.abs(), axes.link);
            seconds += axes.flying_leg(stroke.length, top, self.speed) + axes.slowing(self.speed, top.min(self.speed));
            seconds += stop(stroke.from, std::mem::replace(&mut ahead, stroke.to.ahead));
        }
        Link { seconds: seconds + stop(to, ahead), strokes }
    }

    fn is_clear(&self, stroke: &Stroke) -> bool {
        let Driver { stock, walls, zone, .. } = self.driver;
        stock.is_clear(stroke, BRUSHED)
            && walls.hold(stroke, SHORTEST_MOVE)
            && zone.is_none_or(|zone| zone.holds(&stroke.edge(), SHORTEST_MOVE))
    }

    /// The way to a pose from where the tool can drop, clear of the wall and of the stock. It may be empty.
    pub fn lead_in(&self, to: Pose) -> Vec<Stroke> {
        let radii = [1.0, 0.5, 0.25, 0.1].map(|share| share * LEAD_IN.min(self.driver.stock.radius));
        let arcs = radii.into_iter().map(|radius| to.come(1.0 / radius, FRAC_PI_2 * radius));
        Vec::from_iter(arcs.into_iter().find(|arc| self.is_clear(&arc.reversed())))
    }
}

/// An arc of this radius, a line, and another arc. None where one would be well over half a turn.
fn with_arcs(from: Pose, to: Pose, radius: f64) -> Option<Vec<Stroke>> {
    let between = to.beside(radius) - from.beside(radius);
    let ahead = if between.norm() > 1e-9 { between.unit() } else { to.ahead };
    let turns = [left_turn(from.ahead, ahead), left_turn(ahead, to.ahead)];
    if turns.iter().any(|&turn| turn > 1.3 * PI) {
        return None;
    }
    let (out, on) = (from.go(1.0 / radius, turns[0] * radius), to.come(1.0 / radius, turns[1] * radius));
    let line = Pose { at: out.to.at, ahead }.go(0.0, between.norm());
    let strokes = [out, Stroke { to: Pose { at: on.from.at, ahead }, ..line }, on];
    Some(strokes.into_iter().filter(|it| it.length > 1e-6).flat_map(|it| it.divided(f64::INFINITY, PI)).collect())
}
