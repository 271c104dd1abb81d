//! Puts the passes of a visit in order, and joins them: on the floor where that is quicker, or else by lifting.

use super::entry::{Entry, round};
use super::ground::{FEATHER, Ground};
use super::load::{self, Load, Sample, Swath};
use super::passes::{Pass, Place};
use super::work::Work;
use crate::control::Workers;
use crate::cost::rules::helix_turns;
use crate::error::Result;
use crate::geometry::tolerance::SHORTEST_MOVE;
use crate::geometry::{Edge, LEAD_IN, Vector, Xy, bounds};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// A tool drops this far from a wall, in mm, if there is room.
const OFF_THE_WALL: f64 = 0.25;
/// What a lift is taken to cost besides its drop, as mm at rapid.
const LIFT: f64 = 40.0;
/// Cleared floor is sought this many tool radii from a pass, to cut across to it from.
const FURTHEST_FLOOR: f64 = 10.0;
/// The places on a loop from which a way to air or cleared floor is sought.
const MOST_PLACES: usize = 16;

/// The lowest way to the start of a run, from the end of the one before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Way {
    /// Straight across, over floor that another tool has cleared.
    Level,
    /// Straight across, just over the level above.
    Low,
    /// Straight across, just over the pocket's top.
    High,
    /// Over the stock.
    Out,
}

/// What is cut without lifting.
pub(super) struct Run {
    pub way: Way,
    /// The line of that way, for where it is below the pocket's top.
    pub crossing: Vec<(Edge, Load)>,
    pub entry: Entry,
    pub start: Xy,
    pub path: Vec<(Edge, Load)>,
    pub end: Xy,
}

/// Stock that is taken to its full depth before the tool moves on.
pub(super) struct Patch {
    /// From the patch before. The first run's own way is from the last run, at the level above.
    pub way: Way,
    pub runs: Vec<Run>,
    /// Whether it is one helix from the top to the bottom, and has no levels.
    pub is_bore: bool,
}

impl Run {
    /// Where a helix is all that there is to cut, it need not stop at each level. Returns whether that is so.
    fn bore(&mut self, work: &Work) -> bool {
        let (Entry::Helix(circle, _), []) = (self.entry, &self.path[..]) else { return false };
        self.entry = Entry::Helix(circle, TAU * helix_turns(circle.radius, work.top - work.bottom, work.slot_depth));
        self.start = self.entry.start(self.end);
        true
    }
}

/// A run whose loads are not yet settled.
struct Draft {
    entry: Entry,
    start: Xy,
    end: Xy,
    samples: Vec<Sample>,
}

struct Joiner<'a> {
    ground: &'a Ground<'a>,
    work: &'a Work,
    swath: Swath<'a>,
    drafts: Vec<Draft>,
}

/// Each patch is followed by the nearest.
pub(super) fn patches(ground: &Ground, work: &Work, mut passes: Vec<Pass>, workers: &Workers) -> Result<Vec<Patch>> {
    let mut first_passes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, pass) in passes.iter().enumerate().filter(|(_, pass)| pass.awaited == 0) {
        first_passes.entry(pass.patch).or_default().push(index);
    }
    let place = |(&patch, first): (&usize, &Vec<usize>)| {
        GeomWithData::new(<[f64; 2]>::from(passes[first[0]].edges[0].0.start), patch)
    };
    let mut waiting = RTree::bulk_load(first_passes.iter().map(place).collect());
    let mut joiner = Joiner { ground, work, swath: Swath::new(ground, work), drafts: Vec::new() };
    let (mut patches, mut at) = (Vec::new(), None::<Xy>);
    while let Some(next) = waiting.pop_nearest_neighbor(at.unwrap_or_default().into()) {
        let (mut ready, mut is_unheld) = (first_passes.remove(&next.data).unwrap_or_default(), Vec::new());
        let mut last = Vec::new();
        while !ready.is_empty() {
            workers.check()?;
            let from = joiner.drafts.last().map(|draft| draft.end).or(at).unwrap_or_default();
            // A pass that the last one was holding up is beside it, and that spares looking at them all. But a stroke
            // ends far from where the one beside it begins, and perhaps near one that comes back.
            let may_come_back = ground.open.is_some() && ready.len() <= MOST_PLACES;
            let among = if is_unheld.is_empty() || may_come_back { &ready } else { &is_unheld };
            let distance = |&pass: &usize| (passes[pass].point(passes[pass].nearest(from)) - from).norm();
            let pass =
                among.iter().map(|it| (distance(it), *it)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |it| it.1);
            if joiner.is_better_last(&passes, pass) {
                last.push(pass);
            } else {
                joiner.add(&passes[pass]);
            }
            ready.retain(|&other| other != pass);
            is_unheld = std::mem::take(&mut passes[pass].followers);
            is_unheld.retain(|&follower| {
                passes[follower].awaited -= 1;
                passes[follower].awaited == 0
            });
            ready.extend(&is_unheld);
        }
        last.iter().for_each(|&pass| joiner.add(&passes[pass]));
        let mut runs = joiner.runs();
        let is_bore = runs.len() == 1 && runs[0].bore(work);
        let is_straight = at.is_some_and(|at| ground.allows(&Edge::line(at, runs[0].start)));
        at = runs.last().map(|run| run.end);
        patches.push(Patch { way: if is_straight { Way::High } else { Way::Out }, runs, is_bore });
    }
    Ok(patches)
}

impl Joiner<'_> {
    /// A rest tool does not ramp into a chamber that its pass along the walls gets to from cleared floor. What that
    /// leaves in the middle is cut afterwards, unless it would fall out.
    fn is_better_last(&self, passes: &[Pass], pass: usize) -> bool {
        let from_air = |&next: &usize| passes[next].is_along_walls() && passes[next].edges.iter().any(|it| it.1);
        self.ground.cleared.is_some()
            && !self.work.through
            && passes[pass].followers.iter().any(from_air)
            && self.way_down(&passes[pass]).0 != Entry::Drop
    }

    fn add(&mut self, pass: &Pass) {
        let (ground, work, at) = (self.ground, self.work, self.drafts.last().map(|draft| draft.end));
        if matches!(self.drafts.last(), Some(Draft { entry: Entry::Helix(circle, _), .. }) if pass.is_within(*circle)) {
            return;
        }
        let link = at.and_then(|at| self.link(at, pass));
        // Stepping out to the next ring is always best.
        let (link, lift) = match link {
            Some(link) if (pass.point(link.1) - link.0).norm() <= 2.0 * work.stepover => (Some(link), None),
            link => (link, Some(self.way_down(pass))),
        };
        // Where a stroke begins in a neighbour's stock, a cut the wrong way is better than a ramp.
        if link.is_none()
            && lift.is_some_and(|lift| lift.0 != Entry::Drop)
            && let Some(back) = pass.back_from_air()
        {
            return self.add(&back);
        }
        let lifting = |start: Xy| ((start - at.unwrap_or(start)).norm() + LIFT) / work.rapid;
        let (start, place) = match (link, lift) {
            (Some(link), Some(lift)) if link.2 <= lift.3 + lifting(lift.1) => (link.0, link.1),
            (_, Some((entry, start, place, _))) => {
                self.drafts.push(Draft { entry, start: entry.start(start), end: start, samples: Vec::new() });
                if let Entry::Helix(circle, _) = entry {
                    round(circle, start, TAU).into_iter().for_each(|edge| self.swath.add(edge));
                    if pass.is_within(circle) {
                        return;
                    }
                }
                (start, place)
            }
            (link, None) => link.map_or((Xy::zero(), (0, 0.0)), |link| (link.0, link.1)),
        };
        let across = Some(Edge::line(start, pass.point(place))).filter(|across| across.start != across.end);
        for (edge, is_air) in across.iter().flat_map(|it| ground.parts_in_air(it)).chain(pass.edges_from(place)) {
            let samples = self.swath.measure(edge, is_air);
            self.swath.add(edge);
            if let Some(draft) = self.drafts.last_mut() {
                draft.samples.extend(samples);
                draft.end = edge.end;
            }
        }
    }

    /// Straight from `from` to the pass, if the walls allow it: that point, the place that it gets to, and the minutes.
    fn link(&self, from: Xy, pass: &Pass) -> Option<(Xy, Place, f64)> {
        let square = pass.nearest(from);
        // At a slant, the cut widens gently.
        let slanting = pass.is_loop.then(|| pass.further(square, self.work.stepover));
        let line = |place: Place| Edge::line(from, pass.point(place));
        let place = slanting.into_iter().chain([square]).find(|&place| self.ground.allows(&line(place)))?;
        let parts = self.ground.parts_in_air(&line(place));
        let samples: Vec<Sample> = parts.into_iter().flat_map(|it| self.swath.measure(it.0, it.1)).collect();
        let path = load::loads(&samples, self.work);
        // A pass that begins in air is not worth cutting across to.
        let is_needless = pass.edges[place.0].1 && path.iter().any(|it| it.1 == Load::Slot);
        (!is_needless).then(|| (from, place, load::minutes(&path, self.work)))
    }

    /// The quickest way down to a pass: the entry, its point, the place where the pass begins, and the minutes.
    fn way_down(&self, pass: &Pass) -> (Entry, Xy, Place, f64) {
        let (ground, work, dropping) = (self.ground, self.work, Entry::Drop.minutes(self.work));
        let in_air = pass.edges.iter().position(|it| it.1 && it.0.length() > 0.0).filter(|&it| pass.is_loop || it == 0);
        if let Some(edge) = in_air {
            let (start, ahead) = (pass.edges[edge].0.start, pass.edges[edge].0.direction_at(0.0));
            let lead = Edge::line(start + (ahead.left() - ahead) * OFF_THE_WALL, start);
            let has_room = ground.open.is_none() && ground.allows(&lead) && ground.is_in_air(&lead);
            return (Entry::Drop, if has_room { lead.start } else { start }, (edge, 0.0), dropping);
        }
        let (entry, start) = Entry::into_stock(pass, ground, work);
        let sinking = (entry, start, pass.nearest(start), entry.minutes(work));
        let from_floor =
            self.air_beside(pass).or_else(|| self.cleared_near(pass)).and_then(|from| self.link(from, pass));
        let from_floor = from_floor.map(|(from, place, minutes)| (Entry::Drop, from, place, minutes + dropping));
        from_floor.filter(|it| it.3 < sinking.3 || entry == Entry::Plunge).unwrap_or(sinking)
    }

    /// The nearest point in the air beyond an open edge, square to the left of the pass.
    fn air_beside(&self, pass: &Pass) -> Option<Xy> {
        let (ground, mut found) = (self.ground, None::<(f64, Xy)>);
        let zone = &ground.open.as_ref()?.zone;
        let places =
            pass.edges.iter().take(if pass.is_loop { MOST_PLACES } else { 1 }).filter(|it| it.0.length() > 0.0);
        for (edge, _) in places {
            let share = if pass.is_loop { 0.5 } else { 0.0 };
            let (at, left) = (edge.point_at(share), edge.direction_at(share).left());
            let out = Edge::line(at, at + left * (2.0 * self.work.radius + LEAD_IN));
            let inside = zone.parts_inside(&out, SHORTEST_MOVE).first().filter(|it| it.1).map(|it| it.0);
            let air = inside.filter(|it| ground.allows(it) && ground.parts_in_air(it).last().is_some_and(|it| it.1));
            found = air.map(|it| (it.length(), it.end)).into_iter().chain(found).min_by(|a, b| a.0.total_cmp(&b.0));
        }
        found.map(|it| it.1)
    }

    /// The nearest point to the pass at which this tool has been at this level, or the one before it has.
    fn cleared_near(&self, pass: &Pass) -> Option<Xy> {
        let stride = if pass.is_loop { pass.edges.len().div_ceil(MOST_PLACES) } else { pass.edges.len() };
        let nearest_to = |point: Xy| {
            let mut edges = self.swath.near(point, 2);
            let reach = FURTHEST_FLOOR * self.work.radius;
            edges.extend(self.ground.cleared.iter().flat_map(|it| it.fence.near(bounds::of_point(point), reach)));
            let points = edges.into_iter().map(|edge| edge.point_at(edge.nearest_share(point)));
            points.map(|near| ((near - point).norm(), near)).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let found = pass.edges.iter().step_by(stride).filter_map(|it| nearest_to(it.0.start));
        found.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// The runs of the patch that has just been joined up.
    fn runs(&mut self) -> Vec<Run> {
        let drafts = std::mem::take(&mut self.drafts);
        let before = drafts.iter().cycle().skip(drafts.len() - 1);
        let run = |(draft, before): (&Draft, &Draft)| Run {
            way: self.way(Edge::line(before.end, draft.start)),
            entry: draft.entry,
            start: draft.start,
            crossing: self.ground.with_skims(vec![(Edge::line(before.end, draft.start), Load::Air)]),
            path: self.ground.with_skims(load::loads(&draft.samples, self.work)),
            end: draft.end,
        };
        drafts.iter().zip(before).map(run).collect()
    }

    fn way(&self, line: Edge) -> Way {
        if line.length() < FEATHER / 10.0 {
            return Way::Level;
        }
        if !self.ground.allows(&line) {
            return Way::Out;
        }
        // Stock at either end is this patch's own, and is gone at the level above. Any other may be another's.
        let parts = self.ground.parts_in_air(&line);
        let is_stock = |part: &(Edge, bool)| !part.1;
        match &parts[..] {
            all if !all.iter().any(is_stock) && self.work.fillet_top.is_none() => Way::Level,
            _ if self.ground.has_neighbour() => Way::Out,
            [_, between @ .., _] if self.ground.cleared.is_some() && between.iter().any(is_stock) => Way::High,
            _ => Way::Low,
        }
    }
}
