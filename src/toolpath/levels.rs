//! Runs each patch at each level.

use super::MoveKind::{Adaptive, Cut, Link, Plunge, Ramp, Slot};
use super::entry::{Entry, round};
use super::load::Load;
use super::patch::{Patch, Run, Way};
use super::travel::Mover;
use super::work::Work;
use crate::control::Workers;
use crate::cost::rules::{OVER_TOP, RAMP_RUN, RAPID_STOPS, over_floor, steps};
use crate::error::Result;
use crate::geometry::Edge;
use std::f64::consts::TAU;

/// One tool's patches between two heights.
pub(super) struct Layer {
    pub work: Work,
    pub patches: Vec<Patch>,
}

impl Layer {
    pub fn cut(&self, mover: &mut Mover, workers: &Workers) -> Result<()> {
        let work = &self.work;
        for patch in &self.patches {
            let levels = if patch.is_bore { 1 } else { work.levels };
            let height =
                |level: u32| work.bottom + (work.top - work.bottom) * f64::from(levels - level) / f64::from(levels);
            for level in 1..=levels {
                workers.check()?;
                for (index, run) in patch.runs.iter().enumerate() {
                    let way = match run.way {
                        _ if (level, index) == (1, 0) => patch.way,
                        // Coming out clears the chips, as a drill's pecks do.
                        Way::Level | Way::Low if run.entry == Entry::Plunge => Way::High,
                        way => way,
                    };
                    let (above, z) = (height(level - 1), height(level));
                    let hover = if level == 1 { above + OVER_TOP } else { above + over_floor(work.depth()) };
                    let is_clear = run.crossing.iter().all(|part| part.1 == Load::Air) && self.is_sure_of_air(z);
                    if way == Way::Level && run.entry == Entry::Drop && is_clear {
                        mover.slant(run.start, z, work.link_feed, work.feed);
                    } else {
                        self.go_to(mover, run, way, hover);
                    }
                    self.go_down(mover, run, hover, z);
                    self.follow(mover, run, z);
                }
            }
        }
        Ok(())
    }

    /// To the start of a run, at about the height `hover`, which is over all the stock of this level.
    fn go_to(&self, mover: &mut Mover, run: &Run, way: Way, hover: f64) {
        let work = &self.work;
        let hover = hover.max(work.fillet_top.unwrap_or(hover));
        let across = match way {
            Way::Level => Some(mover.z()),
            Way::Low if hover < work.top => Some(hover),
            Way::Low | Way::High => Some(hover.max(work.top + work.travel.across)),
            Way::Out => None,
        };
        match across {
            // Some controls do not move in a straight line at rapid, so between walls it is a feed.
            Some(z) => {
                mover.rapid_to(z.max(mover.z()));
                let is_down = mover.z() < work.top;
                for (part, load) in run.crossing.iter().filter(|_| is_down) {
                    mover.across(Link, part.end, if *load == Load::Skim { work.feed } else { work.link_feed });
                }
                mover.across(Link, run.start, work.link_feed);
            }
            None => mover.hop(run.start),
        }
        let feed_from = if hover > work.top { work.top + work.travel.feed_from } else { f64::NEG_INFINITY };
        let feed_from = feed_from.max(hover + RAPID_STOPS);
        if mover.z() > feed_from + RAPID_STOPS {
            mover.rapid_to(feed_from);
        }
    }

    /// Beside an open side, or over a fillet, the stock may be nearer than it was said to be.
    fn is_sure_of_air(&self, z: f64) -> bool {
        self.work.before.is_some() && self.work.fillet_top.is_none_or(|top| z >= top)
    }

    fn go_down(&self, mover: &mut Mover, run: &Run, hover: f64, z: f64) {
        let work = &self.work;
        if matches!(run.entry, Entry::Drop | Entry::Return) {
            let is_sure = self.is_sure_of_air(z) || run.entry == Entry::Return && work.fillet_top.is_none();
            return mover.down(Link, z, if is_sure { work.feed } else { work.plunge });
        }
        mover.down(Link, hover.min(mover.z()), work.plunge);
        match run.entry {
            Entry::Helix(circle, angle) => {
                let down = round(circle, run.start, angle);
                self.sink(mover, &down, 1, z);
                let level = round(circle, down[down.len() - 1].end, TAU);
                level.iter().for_each(|edge| mover.along(Slot, edge, z, work.ramp_feed()));
            }
            Entry::Oval(oval) => {
                self.sink(mover, &oval.way_down(work), 1, z);
                oval.edges().iter().for_each(|edge| mover.along(Slot, edge, z, work.ramp_feed()));
            }
            Entry::Ramp(room) => self.to_and_fro(mover, &run.path, room, z),
            Entry::Slide(edge) => self.to_and_fro(mover, &[(edge, Load::Slot)], edge.length(), z),
            Entry::Plunge | Entry::Drop | Entry::Return => mover.down(Plunge, z, work.plunge),
        }
    }

    /// Ramps down to `z` on the start of `path`, of which it has this much `room`.
    fn to_and_fro(&self, mover: &mut Mover, path: &[(Edge, Load)], room: f64, z: f64) {
        let depth = mover.z() - z;
        let trips = steps(depth, self.work.slot_depth.min(2.0 * room / RAMP_RUN));
        let out = first_of(path, RAMP_RUN * depth / f64::from(2 * trips));
        let trip: Vec<Edge> = out.iter().copied().chain(out.iter().rev().map(Edge::reversed)).collect();
        self.sink(mover, &trip, trips, z);
    }

    /// Goes so many `times` round a closed path, and evenly down to `z`.
    fn sink(&self, mover: &mut Mover, path: &[Edge], times: u32, z: f64) {
        mover.sink(Ramp, &path.repeat(times as usize), z, self.work.ramp_feed());
        mover.down(Ramp, z, self.work.plunge);
    }

    fn follow(&self, mover: &mut Mover, run: &Run, z: f64) {
        let (work, passes) = (&self.work, self.work.slot_passes());
        for stretch in run.path.chunk_by(|a, b| a.1 == b.1) {
            let (kind, feed) = match stretch[0].1 {
                Load::Air => (Link, work.link_feed),
                Load::Skim => (Link, work.feed),
                Load::Side => (Cut, work.feed),
                Load::Adaptive => (Adaptive, work.feed),
                Load::Slot => (Slot, work.slot_feed),
            };
            // A level that is too deep for a slot is slotted in passes, and the tool comes back along each.
            for pass in (1..passes).rev().filter(|_| kind == Slot) {
                let z = z + work.depth() * f64::from(pass) / f64::from(passes);
                mover.down(Link, z, work.feed);
                stretch.iter().for_each(|(edge, _)| mover.along(Slot, edge, z, feed));
                stretch.iter().rev().for_each(|(edge, _)| mover.along(Link, &edge.reversed(), z, work.link_feed));
            }
            mover.down(Link, z, work.feed);
            stretch.iter().for_each(|(edge, _)| mover.along(kind, edge, z, feed));
        }
    }
}

/// The first `length` of a path.
fn first_of(path: &[(Edge, Load)], mut length: f64) -> Vec<Edge> {
    let part = |(edge, _): &(Edge, Load)| {
        let share = (length / edge.length()).min(1.0);
        length -= edge.length();
        (share > 0.0).then(|| edge.part(0.0, share))
    };
    path.iter().map_while(part).collect()
}
