//! How far the tool may turn into the stock without its cut growing too wide.
//!
//! On an arc, each point of the stock meets the tool's front at one place, which the arc's bend alone decides. So each
//! point asks for a least bend, and the tool takes the straightest arc that gives every point in its way its due.

use super::stock::Stock;
use super::stroke::{Pose, Stroke};
use crate::geometry::{Vector, Xy};

/// The most that one stroke turns, in radians.
pub(super) const MOST_TURN: f64 = 0.45;
/// The tightest turn to the right and to the left: in radii of the tool, and in mm.
const TIGHTEST_RIGHT: f64 = 0.8;
const TIGHTEST_LEFT: f64 = 0.004;

/// A stroke ends once its cut is narrower by this share, unless it is shorter than so many mm.
const FALLING_OFF: f64 = 0.03;
const SHORTEST: f64 = 0.15;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// Of the cut.
    pub width: f64,
    /// Stock that is no thicker, in mm, is only rubbed.
    pub rubbed: f64,
    /// Of a stroke.
    pub longest: f64,
}

/// The stock before the tool.
pub(super) struct Ahead {
    pose: Pose,
    limits: Limits,
    reach: f64,
    /// Points of its edge, each with the least bend of a stroke that takes it.
    points: Vec<(Xy, f64)>,
    least_bend: f64,
}

impl Ahead {
    pub fn new(stock: &Stock, pose: Pose, limits: Limits) -> Self {
        let (radius, reach, least_bend) =
            (stock.radius, stock.radius - limits.rubbed, -1.0 / (TIGHTEST_RIGHT * stock.radius));
        let asked = |&point: &Xy| {
            let out = point - pose.at;
            let beyond = out.dot(out) - reach * reach;
            if beyond > 0.0 {
                2.0 * (pose.ahead.cross(out) + radius - limits.width) / beyond
            } else {
                f64::NEG_INFINITY
            }
        };
        let (mut points, mut bends) = (Vec::with_capacity(128), Vec::with_capacity(64));
        for rim in stock.rims_near(pose.at + pose.ahead * (limits.longest / 2.0), radius + 0.6 * limits.longest) {
            bends.clear();
            bends.extend(rim.iter().map(asked));
            // The tool's edge ends between two points, so each speaks for its neighbours too.
            let with_neighbours =
                |at: usize| bends[at.saturating_sub(1)].max(bends[at]).max(bends[(at + 1).min(rim.len() - 1)]);
            points.extend((0..rim.len()).map(|at| (rim[at], with_neighbours(at))).filter(|it| it.1 > least_bend));
        }
        Self { pose, limits, reach, points, least_bend }
    }

    /// The longest stroke with this bend.
    pub fn stroke(&self, bend: f64) -> Stroke {
        self.pose.go(bend, self.limits.longest.min(MOST_TURN / bend.abs()))
    }

    pub fn allows(&self, stroke: &Stroke) -> bool {
        self.points.iter().all(|&(point, bend)| bend <= stroke.bend || stroke.distance(point) >= self.reach)
    }

    /// The stroke that turns least to the left, or most to the right, with a bend of at least `least`.
    pub fn widest(&self, least: f64) -> Stroke {
        let too_wide = self.stroke(least.max(self.least_bend));
        if self.allows(&too_wide) {
            return too_wide;
        }
        // The search is by the logarithm of large bends, and by small ones themselves.
        let (scale, mut best) = (4.0 * self.reach, self.stroke(1.0 / TIGHTEST_LEFT));
        let mut between = [too_wide.bend, best.bend].map(|bend| (bend * scale).asinh());
        for _ in 0..10 {
            let middle = between[0].midpoint(between[1]);
            let stroke = self.stroke(middle.sinh() / scale);
            match self.allows(&stroke) {
                true => (between[1], best) = (middle, stroke),
                false => between[0] = middle,
            }
        }
        best
    }

    /// As much of the [`Self::widest`] stroke as keeps the cut nearly at its width. A turn that the first points ask for
    /// would otherwise carry the tool out of the stock.
    pub fn full_part_of(&self, stroke: Stroke) -> Stroke {
        let falls_off = |part: &Stroke| {
            let first = part.part(0.0, 0.6 * part.length);
            let last =
                self.points.iter().filter(|it| part.distance(it.0) < self.reach && first.distance(it.0) >= self.reach);
            let short = |&(point, bend): &(Xy, f64)| {
                let out = point - self.pose.at;
                (part.bend - bend) * (out.dot(out) - self.reach * self.reach) / 2.0
            };
            last.map(short).reduce(f64::min).is_some_and(|it| it > FALLING_OFF * self.limits.width)
        };
        let mut parts = [1.0, 0.6, 0.35].into_iter().map(|share| stroke.part(0.0, share * stroke.length));
        let is_short = |part: &Stroke| part.length < SHORTEST || stroke.bend <= 0.0;
        parts.find(|part| is_short(part) || !falls_off(part)).unwrap_or_else(|| stroke.part(0.0, 0.2 * stroke.length))
    }

    /// How much of a stroke is allowed.
    pub fn allowed_of(&self, stroke: &Stroke) -> f64 {
        if self.allows(stroke) {
            return stroke.length;
        }
        let halved = |[allowed, refused]: [f64; 2], _| match self.allows(&stroke.part(0.0, allowed.midpoint(refused))) {
            true => [allowed.midpoint(refused), refused],
            false => [allowed, allowed.midpoint(refused)],
        };
        (0..12).fold([0.0, stroke.length], halved)[0]
    }
}
