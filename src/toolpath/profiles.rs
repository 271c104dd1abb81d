//! Moves along walls: the slot that cuts round a pocket, and the finishing pass.

use super::MoveKind::{Finish, Link, Plunge, Ramp, Slot};
use super::travel::Mover;
use super::work::Work;
use crate::control::Workers;
use crate::cost::rules::{LEAST_RAMP, RAMP_RUN, finishing_share, laps, steps};
use crate::error::Result;
use crate::geometry::tolerance::{HAIRLINE, SHORTEST_MOVE};
use crate::geometry::{Edge, Fence, Profile, Roughed, Vector};

/// A finishing pass goes this far past its start, in mm, so that it leaves no ridge there.
const OVERLAP: f64 = 0.5;
/// The arcs in and out are tried on so many of a loop's longest edges.
const MOST_TRIES: usize = 8;

/// Down through the pocket along a profile, as a slot.
pub(super) fn slot(mover: &mut Mover, profile: &Profile, work: &Work, workers: &Workers) -> Result<()> {
    let (length, depth) = (profile.length(), work.top - work.bottom);
    let height = |level: u32, levels: u32| work.bottom + depth * f64::from(levels - level) / f64::from(levels);
    mover.approach(profile.start(), work);
    mover.down(Link, work.top, work.plunge);
    if !profile.is_loop && !work.can_plunge && length > HAIRLINE {
        // To and fro on a ramp, and once more on the level.
        let (mut edges, ramps) = (profile.edges.clone(), steps(depth, (length / RAMP_RUN).min(work.slot_depth / 2.0)));
        for ramp in 1..=ramps {
            workers.check()?;
            mover.sink(Ramp, &edges, height(ramp, ramps), work.ramp_feed());
            edges = edges.iter().rev().map(Edge::reversed).collect();
        }
        edges.iter().for_each(|edge| mover.along(Slot, edge, work.bottom, work.slot_feed));
        return Ok(());
    }
    if !profile.is_loop || length < LEAST_RAMP * work.radius {
        // To and fro. Each end is beside stock that is already gone, or there is no room for a ramp.
        let (mut edges, levels) = (profile.edges.clone(), steps(depth, work.slot_depth));
        for level in 1..=levels {
            workers.check()?;
            if profile.is_loop && level > 1 {
                // Coming out clears the chips.
                mover.rapid_to(work.top + work.travel.across);
                mover.down(Link, height(level - 1, levels), work.feed);
            }
            mover.down(Plunge, height(level, levels), work.plunge);
            edges.iter().for_each(|edge| mover.along(Slot, edge, mover.z(), work.slot_feed));
            edges = edges.iter().rev().map(Edge::reversed).collect();
        }
        return Ok(());
    }
    // Each lap ramps down at the same place, a level under the last, and so the tool never stops.
    let laps = laps(length, depth, work.slot_depth);
    let run = length.min(RAMP_RUN * depth / f64::from(laps));
    let (ramp, level) = (profile.on_from(0.0, run), profile.on_from(run, length - run));
    for lap in 1..=laps {
        workers.check()?;
        mover.sink(Ramp, &ramp, height(lap, laps), work.ramp_feed());
        level.iter().for_each(|edge| mover.along(Slot, edge, height(lap, laps), work.slot_feed));
    }
    ramp.iter().for_each(|edge| mover.along(Slot, edge, work.bottom, work.slot_feed));
    Ok(())
}

/// A finishing pass at one level.
pub(super) struct Lap {
    edges: Vec<Edge>,
    starts_in_air: bool,
}

/// Where a finisher can turn in to the wall.
pub(super) struct Room<'a> {
    /// Its own last ring.
    pub walls: &'a Fence,
    pub roughed: &'a Roughed,
    /// Where it would meet a slug.
    pub slugs: Option<Fence>,
    /// How far from its profile it is in air: from past the allowance, up to the far side of any slot.
    pub aside: std::ops::RangeInclusive<f64>,
    /// Whether strokes end on a wall, and not beyond an open edge.
    pub is_closed: bool,
}

impl Lap {
    pub fn new(profile: &Profile, radius: f64, room: &Room) -> Self {
        let mut longest: Vec<(f64, f64)> = profile.stretches().filter(|it| it.1 > 0.0).collect();
        longest.truncate(if profile.is_loop { usize::MAX } else { room.is_closed.into() });
        longest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (least, most) = (*room.aside.start(), radius.min(*room.aside.end()));
        let mut tries = [most, most / 2.0, least].into_iter().flat_map(|aside| {
            longest.iter().take(MOST_TRIES).map(move |&(start, length)| (start + length / 2.0, aside.max(least)))
        });
        let with_leads = tries.find_map(|(place, aside)| Self::with_leads(profile, place, radius, aside, room));
        with_leads.unwrap_or_else(|| Self { edges: profile.edges.clone(), starts_in_air: false })
    }

    /// A loop round from `place`, or a stroke from end to end, between two arcs that end so far `aside`.
    fn with_leads(profile: &Profile, place: f64, radius: f64, aside: f64, room: &Room) -> Option<Self> {
        let (run, overlap) = match profile.is_loop {
            true => (radius.min(profile.length() / 4.0), OVERLAP.min(profile.length() / 8.0)),
            false => (radius, 0.0),
        };
        let (first, last) = if profile.is_loop { (place, place + overlap) } else { (0.0, profile.length()) };
        let lead = |place: f64, run: f64| {
            let (on, ahead) = profile.at(place);
            let (beside, heading) = if profile.is_loop { profile.at(place + run) } else { (on + ahead * run, ahead) };
            let off = beside + heading.left() * aside;
            let arc = Edge::new(on, off, ((ahead * run.signum()).angle_to(off - on) / 2.0).tan());
            let is_in_air = || room.roughed.ring.holds(&Edge::line(off, off), room.roughed.margin + HAIRLINE / 2.0);
            let is_sound = arc.bulge.abs() <= 1.0 && arc.chord().norm() > HAIRLINE;
            let is_sound = is_sound && room.slugs.as_ref().is_none_or(|slugs| slugs.is_clear_of(&arc, 0.0));
            (is_sound && room.walls.holds(&arc, SHORTEST_MOVE) && is_in_air()).then_some(arc)
        };
        let (into, out) = (lead(first, -run)?.reversed(), lead(last, run)?);
        let edges = [into].into_iter().chain(profile.on_from(first, profile.length() + overlap)).chain([out]);
        Some(Self { edges: edges.collect(), starts_in_air: true })
    }

    /// At each level. The tool lifts between them, so that it rubs no finished wall.
    pub fn cut(&self, mover: &mut Mover, work: &Work, workers: &Workers) -> Result<()> {
        for level in (0..work.levels).rev() {
            workers.check()?;
            let z = work.bottom + work.depth() * f64::from(level);
            mover.approach(self.edges[0].start, work);
            if self.starts_in_air {
                // A bull-nose's fillet may stand at the foot of the wall.
                mover.down(Link, work.fillet_top.map_or(z, |top| top.max(z)), work.feed);
            }
            mover.down(Plunge, z, work.plunge);
            self.edges
                .iter()
                .for_each(|edge| mover.along(Finish, edge, z, work.feed * finishing_share(edge, work.radius)));
        }
        Ok(())
    }
}
