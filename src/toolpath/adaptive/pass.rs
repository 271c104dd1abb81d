//! One pass: along a wall until the cut is wide enough, across the stock at that width, and smoothly onto a wall again.

use super::steer::{Ahead, Limits, MOST_TURN};
use super::stock::{Made, Stock, TRACE};
use super::stroke::{Pose, Stroke};
use super::walls::{Landing, Place, Walls};
use crate::control::Workers;
use crate::error::Result;
use crate::geometry::Fence;
use crate::geometry::tolerance::SHORTEST_MOVE;

/// In radii of the tool.
const LONGEST_STROKE: f64 = 0.55;
/// The least stock that counts, in mm.
const RUBBED: f64 = 0.003;
/// In the tightest places the cut is so thin that the tool only rubs. Each pass then takes this much, in mm.
const LEAST_BITE: f64 = 0.012;
/// The arc onto a wall may be so many times as tight as the widest that there is room for.
const TIGHTER: f64 = 4.0;

/// A stroke that is not along a wall may be this far beyond its ring, in mm, for rounding.
const ON_RING: f64 = 1e-6;

/// Where a pass begins or goes on.
#[derive(Clone, Copy)]
pub(super) enum At {
    Wall(Place),
    Free(Pose),
}

/// Drives the tool through the stock of one level.
pub(super) struct Driver<'a> {
    pub stock: Stock<'a>,
    pub walls: Walls,
    /// In an open pocket, where the axis may go.
    pub zone: Option<&'a Fence>,
    /// Of the cut.
    pub width: f64,
    /// The radius of an arc that does not slow the tool.
    pub easy_radius: f64,
}

#[derive(Default)]
pub(super) struct Pass {
    pub strokes: Vec<Stroke>,
    /// Where it left a wall, and a later pass may begin.
    pub departures: Vec<Place>,
}

/// What holds from leaving a wall to meeting the next.
#[derive(Clone, Copy)]
struct Crossing {
    limits: Limits,
    /// The bend at which the tool makes for a wall.
    tightest: f64,
    /// For the first stroke, which must not go back into the wall.
    least_bend: f64,
}

impl Driver<'_> {
    pub fn pass(&mut self, mut at: At, workers: &Workers) -> Result<Pass> {
        let mut pass = Pass::default();
        loop {
            let (pose, crossing) = match at {
                At::Free(pose) => (pose, self.crossing(pose, f64::NEG_INFINITY)),
                At::Wall(place) => match self.along_wall(place, &mut pass, workers)? {
                    Some(leaving) => leaving,
                    None => break,
                },
            };
            match self.across(pose, crossing, &mut pass, workers)? {
                Some(place) => at = At::Wall(place),
                None => break,
            }
        }
        pass.strokes.last().into_iter().for_each(|last| self.stock.end_at(last.to));
        Ok(pass)
    }

    fn cut(&mut self, stroke: Stroke, made: Made, pass: &mut Pass) {
        pass.strokes.push(stroke);
        self.stock.cut(&stroke, made);
    }

    /// How far ahead walls are looked for.
    fn sight(&self) -> f64 {
        2.0 * (TIGHTER * self.easy_radius).max(LONGEST_STROKE * self.stock.radius)
    }

    fn crossing(&self, pose: Pose, wall_bend: f64) -> Crossing {
        let radius = self.stock.radius;
        let room = self.walls.landing(pose, self.sight()).map_or(0.0, |it| it.stroke.bend.max(0.0)).max(wall_bend);
        let bite = self.width / (1.0 + room * radius);
        let limits =
            Limits { width: self.width, rubbed: (LEAST_BITE - bite).max(RUBBED), longest: LONGEST_STROKE * radius };
        Crossing {
            limits,
            tightest: (TIGHTER * room).max(1.0 / self.easy_radius),
            least_bend: wall_bend + 0.02 / radius,
        }
    }

    /// Whether only a trace stands along the wall, from a place to where the tool has been. It is then taken as cut.
    pub fn passes_over(&mut self, place: Place) -> bool {
        let length = self.walls.uncut_from(place);
        let is_clear = self.walls.strokes_from(place, length).all(|stroke| self.stock.is_clear(&stroke, TRACE));
        if is_clear {
            self.walls.follow(place, length);
        }
        is_clear
    }

    /// Returns where the tool must leave the wall, unless the pass ends on it.
    fn along_wall(&mut self, mut place: Place, pass: &mut Pass, workers: &Workers) -> Result<Option<(Pose, Crossing)>> {
        while !self.passes_over(place) {
            workers.check()?;
            let wall = self.walls.stroke_from(place);
            let limits = self.crossing(wall.from, wall.bend).limits;
            let longest = limits.longest.min(MOST_TURN / wall.bend.abs()).min(self.walls.uncut_from(place));
            let whole = wall.part(0.0, wall.length.min(longest));
            let mut length = Ahead::new(&self.stock, whole.from, limits).allowed_of(&whole);
            let must_leave = length < whole.length;
            // Where it meets the stock head on, it leaves sooner, to have room for its turn.
            if must_leave && length > 0.1 * self.stock.radius {
                let pose = whole.part(0.0, length).to;
                let Crossing { limits, tightest, least_bend } = self.crossing(pose, wall.bend);
                if Ahead::new(&self.stock, pose, limits).widest(least_bend).bend > TIGHTER * tightest {
                    length = (length - self.easy_radius).max(0.2 * length);
                }
            }
            let stroke = whole.part(0.0, length);
            self.walls.follow(place, length);
            place = place.further(length);
            if length > 0.0 {
                self.cut(stroke, Made::Final, pass);
            }
            if must_leave {
                pass.departures.push(place);
                return Ok(Some((stroke.to, self.crossing(stroke.to, wall.bend))));
            }
        }
        Ok(None)
    }

    /// Returns where the tool comes to a wall, unless the stock ends first.
    fn across(
        &mut self,
        mut pose: Pose,
        mut crossing: Crossing,
        pass: &mut Pass,
        workers: &Workers,
    ) -> Result<Option<Place>> {
        // At first it may have some way to go before it meets the stock.
        let (mut run_up, mut landing) = (self.stock.radius, self.walls.landing(pose, self.sight()));
        loop {
            workers.check()?;
            let ahead = Ahead::new(&self.stock, pose, crossing.limits);
            let Some((stroke, place)) = self.next_stroke(&ahead, &crossing, landing) else { return Ok(None) };
            let is_in_air = self.stock.is_clear(&stroke, RUBBED);
            run_up = if is_in_air { run_up - stroke.length.max(self.stock.radius / 8.0) } else { 0.0 };
            let strays = |zone: &Fence| !zone.holds(&stroke.edge(), SHORTEST_MOVE);
            if is_in_air && (run_up < 0.0 && place.is_none() || self.zone.is_some_and(strays)) {
                return Ok(None);
            }
            self.cut(stroke, Made::Cut, pass);
            if place.is_some() {
                return Ok(place);
            }
            (pose, crossing.least_bend) = (stroke.to, f64::NEG_INFINITY);
            landing = self.walls.landing(pose, self.sight());
        }
    }

    /// The widest cut that leaves room to come to a wall, with the place where it does that. None in a dead end.
    fn next_stroke(
        &self,
        ahead: &Ahead,
        crossing: &Crossing,
        landing: Option<Landing>,
    ) -> Option<(Stroke, Option<Place>)> {
        let widest = ahead.full_part_of(ahead.widest(crossing.least_bend));
        let is_inside =
            |it: &Stroke| self.walls.hold(it, ON_RING) && self.zone.is_none_or(|zone| zone.encloses(it.to.at));
        let leaves_room = |stroke: &Stroke| {
            let next = || self.walls.landing(stroke.to, self.sight());
            is_inside(stroke) && next().is_none_or(|it| it.stroke.bend <= crossing.tightest)
        };
        if landing.is_some_and(|it| widest.bend >= it.stroke.bend) && is_inside(&widest) || leaves_room(&widest) {
            return Some((widest, None));
        }
        let part = |share: f64| Some(widest.part(0.0, share * widest.length)).filter(leaves_room);
        let tighter_than = |least: f64| {
            let bends = (0..16).map(|times| least.max(0.0) + f64::from((1 << times) - 1) / self.sight());
            bends.map(|bend| ahead.stroke(bend)).find(|it| is_inside(it) && ahead.allows(it))
        };
        let Some(Landing { stroke, place }) = landing.filter(|it| it.stroke.bend > widest.bend) else {
            // It heads away from the wall, and would have swung back into it.
            return Some(([0.5, 0.25].into_iter().find_map(part).or_else(|| tighter_than(widest.bend))?, None));
        };
        if let Some(half) = part(0.5) {
            return Some((half, None));
        }
        let longest = ahead.stroke(stroke.bend);
        let lands = |it: &Stroke| self.walls.hold(it, SHORTEST_MOVE) && ahead.allows(it);
        if stroke.length <= 1.2 * longest.length && lands(&stroke) {
            return Some((stroke, Some(place)));
        }
        let first = Some(longest).filter(|it| it.length < stroke.length && lands(it));
        Some((first.or_else(|| tighter_than(stroke.bend + 0.1 / stroke.length))?, None))
    }
}
