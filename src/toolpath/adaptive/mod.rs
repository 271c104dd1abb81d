//! Adaptive clearing: passes that keep to one narrow width of cut, and so can be deep. See docs/adaptive.md.
//!
//! The tool enters at a peak of the medial axis, or from air, and the edge of the stock then moves down the axis's
//! branches. Each `pass` is steered (`steer`) by a model of the `stock`, from one of the `walls` to another, and `links`
//! brings the tool back. A bull-nose is taken to be as small as its flat, so that it leaves no ridges on the floor.

mod links;
mod pass;
mod squares;
mod start;
mod steer;
mod stock;
mod stroke;
mod walls;

use super::entry::Entry;
use super::ground::{FEATHER, Ground};
use super::load::Load;
use super::patch::{Patch, Run, Way};
use super::work::Work;
use crate::control::Workers;
use crate::cost::Axes;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Edge, LEAD_IN, Xy};
use links::{Link, Linker};
use pass::{At, Driver};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::f64::consts::PI;
use stock::Made;
use stroke::{Pose, Stroke};
use walls::Place;

/// The next pass is the quickest to get to, of so many that are nearest.
const STARTS_TRIED: usize = 3;
/// A lift is taken to cost so many seconds more than it does, so that the tool stays down where it is a near thing.
const LIFT: f64 = 0.2;
/// A level that has had so many passes in a row that cut nothing new will never be done.
const MOST_IDLE: usize = 200;

struct Level<'a> {
    ground: &'a Ground<'a>,
    work: &'a Work,
    axes: Axes,
    driver: Driver<'a>,
    /// Where passes may begin on the walls. Some have been cut since.
    starts: RTree<GeomWithData<[f64; 2], Place>>,
    wall_ends: Vec<Xy>,
    runs: Vec<Run>,
    last_pass: Vec<Stroke>,
    /// Where the tool is, once it is down.
    pose: Option<Pose>,
}

/// All of the visit is one patch, since its levels are few.
pub(super) fn patches(ground: &Ground, work: &Work, workers: &Workers) -> Result<Vec<Patch>> {
    let link_feed = if work.fillet_top.is_some() { work.feed } else { work.link_feed };
    let axes = Axes::with(work.acceleration, work.rapid, link_feed);
    let (driver, starts) = start::driver(ground, work, axes);
    let (runs, last_pass) = Default::default();
    let mut level = Level {
        ground,
        work,
        axes,
        driver,
        starts: RTree::new(),
        wall_ends: start::wall_ends(ground),
        runs,
        last_pass,
        pose: None,
    };
    starts.into_iter().for_each(|place| level.add_start(place));
    let (mut tried, mut idle) = (Vec::new(), 0);
    while let Some(at) = level.go_to_wall().or_else(|| level.go_to_post()).or_else(|| level.go_down(&mut tried)) {
        let pass = level.driver.pass(at, workers)?;
        let has_moved_on =
            !pass.strokes.is_empty() && !matches!(at, At::Wall(from) if pass.departures.first() == Some(&from));
        idle = if has_moved_on { 0 } else { idle + 1 };
        if idle > MOST_IDLE {
            return Err(Error::new(ErrorKind::Internal, "an adaptive path makes no headway; plan this job with rings"));
        }
        pass.departures.into_iter().for_each(|place| level.add_start(place));
        level.last_pass = joined(pass.strokes);
        level.run(&level.last_pass.clone(), Load::Adaptive);
    }
    let mut runs = level.runs;
    for index in 0..runs.len() {
        let line = Edge::line(runs[(index + runs.len() - 1) % runs.len()].end, runs[index].start);
        runs[index].way = if ground.allows(&line) { Way::Low } else { Way::Out };
        runs[index].crossing = ground.with_skims(vec![(line, Load::Air)]);
    }
    Ok(Vec::from_iter((!runs.is_empty()).then_some(Patch { way: Way::Out, runs, is_bore: false })))
}

impl Level<'_> {
    fn linker(&self) -> Linker<'_> {
        let bend = self.last_pass.iter().rev().take(3).fold(0.0_f64, |most, stroke| most.max(stroke.bend));
        Linker { driver: &self.driver, axes: self.axes, speed: self.axes.round(1.0 / bend, self.work.feed / 60.0) }
    }

    fn here(&self) -> Xy {
        self.pose.map(|pose| pose.at).unwrap_or_default()
    }

    fn add_start(&mut self, place: Place) {
        self.starts.insert(GeomWithData::new(self.driver.walls.stroke_from(place).from.at.into(), place));
    }

    /// Whether the tool would meet stock on a stroke through air, were that larger than was said.
    fn may_meet_stock(&self, stroke: &Stroke) -> bool {
        let gap = LEAD_IN - FEATHER;
        self.ground.open.is_some()
            && (self.driver.stock.is_near_rough(stroke, gap)
                || self.wall_ends.iter().any(|&end| stroke.distance(end) < self.work.radius + gap))
    }

    /// Adds strokes to the run in hand.
    fn run(&mut self, strokes: &[Stroke], load: Load) {
        // A fillet that an earlier tool left beside a wall may be in what passes for air.
        let load = if self.work.fillet_top.is_some() { Load::Adaptive } else { load };
        let loaded = |stroke: &Stroke| match load == Load::Air && self.may_meet_stock(stroke) {
            true => {
                let parts =
                    Vec::from_iter(stroke.divided(self.work.radius, PI).map(|it| (it, self.may_meet_stock(&it))));
                let whole = |same: &[(Stroke, bool)]| {
                    let (to, length) = (same[same.len() - 1].0.to, same.iter().map(|it| it.0.length).sum());
                    (Stroke { to, length, ..same[0].0 }.edge(), if same[0].1 { Load::Skim } else { load })
                };
                parts.chunk_by(|a, b| a.1 == b.1).map(whole).collect()
            }
            false => vec![(stroke.edge(), load)],
        };
        let path: Vec<_> = strokes.iter().flat_map(loaded).collect();
        let (Some(run), Some(last)) = (self.runs.last_mut(), strokes.last()) else { return };
        run.path.extend(path);
        (run.end, self.pose) = (last.to.at, Some(last.to));
    }

    fn begin_run(&mut self, entry: Entry, start: Xy, pose: Pose) {
        self.runs.push(Run { way: Way::Out, crossing: Vec::new(), entry, start, path: Vec::new(), end: pose.at });
        (self.pose, self.last_pass) = (Some(pose), Vec::new());
    }

    /// The time to a pose, and the way there on the floor if that is quicker than lifting and than `most_seconds`.
    fn link(&self, to: Pose, most_seconds: f64) -> (f64, Option<Link>) {
        let (axes, depth, Some(from)) = (self.axes, self.work.depth(), self.pose) else { return (0.0, None) };
        let lifting = axes.leg(depth, axes.rapid)
            + axes.leg(Edge::line(from.at, to.at).length(), self.work.link_feed / 60.0)
            + axes.leg(depth, self.dropping_feed(to) / 60.0)
            + LIFT;
        let link = self.linker().between(from, to, &self.last_pass, lifting.min(most_seconds));
        (link.as_ref().map_or(lifting, |link| link.seconds), link)
    }

    fn dropping_feed(&self, pose: Pose) -> f64 {
        if self.may_meet_stock(&pose.go(0.0, 0.0)) { self.work.plunge } else { self.work.feed }
    }

    fn go_to(&mut self, to: Pose, link: Option<Link>) {
        let strokes = link.map(|link| link.strokes).unwrap_or_else(|| {
            let lead_in = self.linker().lead_in(to);
            let start = lead_in.first().map_or(to, |first| first.from);
            let entry = if self.runs.is_empty() || self.may_meet_stock(&start.go(0.0, 0.0)) {
                Entry::Drop
            } else {
                Entry::Return
            };
            self.begin_run(entry, start.at, start);
            lead_in
        });
        self.run(&strokes, Load::Air);
    }

    fn go_to_wall(&mut self) -> Option<At> {
        let mut near = Vec::new();
        while near.len() < STARTS_TRIED
            && let Some(start) = self.starts.pop_nearest_neighbor(self.here().into())
        {
            if self.driver.walls.begins_at(start.data) && !near.contains(&start) && !self.driver.passes_over(start.data)
            {
                near.push(start);
            }
        }
        let pose = |index: usize| self.driver.walls.stroke_from(near[index].data).from;
        let (mut best, mut seconds, mut link) = (0, f64::INFINITY, None);
        for index in 0..near.len() {
            let found = self.link(pose(index), seconds);
            if found.0 < seconds {
                (best, (seconds, link)) = (index, found);
            }
        }
        let to = near.first().map(|_| pose(best))?;
        self.go_to(to, link);
        let place = near.swap_remove(best).data;
        near.into_iter().for_each(|start| self.starts.insert(start));
        Some(At::Wall(place))
    }

    /// To stock that stands free of the walls, as on a face or where two passes have met.
    fn go_to_post(&mut self) -> Option<At> {
        let (ground, here) = (self.ground, self.here());
        let pose = self.driver.stock.nearest_post(here, |at| ground.has_room(at, 0.01))?;
        self.go_to(pose, self.link(pose, f64::INFINITY).1);
        Some(At::Free(pose))
    }

    /// Into a chamber that the tool has not been in. `tried` are the peaks at which it has gone down.
    fn go_down(&mut self, tried: &mut Vec<Xy>) -> Option<At> {
        let oval = start::way_down(self.ground, self.work, &self.driver.walls, tried)?;
        let strokes: Vec<Stroke> = oval.edges().iter().map(Stroke::along).collect();
        for stroke in strokes.iter().flat_map(|it| it.divided(self.work.flat, PI / 2.0)) {
            self.driver.stock.cut(&stroke, Made::Cut);
        }
        self.begin_run(Entry::Oval(oval), oval.way_down(self.work)[0].start, strokes[0].from);
        Some(At::Free(strokes[0].from))
    }
}

/// The same path, with strokes that go on along one line or circle made one.
fn joined(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let mut all: Vec<Stroke> = Vec::with_capacity(strokes.len());
    for stroke in strokes {
        let goes_on = |last: &&mut Stroke| {
            let both = last.from.go(last.bend, last.length + stroke.length);
            (stroke.bend - last.bend).abs() <= 1e-6 * last.bend.abs()
                && both.turn().abs() <= PI
                && Edge::line(both.to.at, stroke.to.at).length() < 1e-6
        };
        match all.last_mut().filter(goes_on) {
            Some(last) => (last.to, last.length) = (stroke.to, last.length + stroke.length),
            None => all.push(stroke),
        }
    }
    all
}
