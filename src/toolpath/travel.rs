//! Records one tool's moves, and takes it over the stock and the clamps from one place to the next.

use super::moves::{Move, MoveKind, StepPath, Turn, VisitPath};
use super::work::Work;
use crate::cost::UNKNOWN_HOLDER;
use crate::cost::rules::Travel;
use crate::diagnostic::{Code, Setting, message};
use crate::error::{Error, Result};
use crate::geometry::tolerance::SHORTEST_MOVE;
use crate::geometry::{BoxIndex, Contour, Edge, Fence, Vector, Xy, bounds, padded, xy};
use crate::job::Job;
use crate::plan::{Plan, PocketPlan};
use geo::Rect;

/// An arc that rises less from its chord, in mm, is run as a line.
const FLAT_ARC: f64 = 2e-4;
/// Later tools stay this much further from a tab, in mm, than the one that left it.
const BESIDE_TABS: f64 = 0.1;

/// The heights at which a tool moves freely.
pub(super) struct Heights {
    /// Over the stock.
    safe: f64,
    /// Over every clamp too.
    pub clearance: f64,
    /// The safe height over each keep-out that stands above the stock, and their boxes.
    over_clamps: Vec<f64>,
    clamps: BoxIndex,
    /// No tool or holder is further than this from its axis.
    widest: f64,
}

impl Heights {
    pub fn new(plan: &Plan, job: &Job) -> Result<Self> {
        if let Some(clamp) = job.keep_out.iter().find(|it| it.height_unknown && it.top.is_none()) {
            let fault = format!("keep-out \"{}\" has no height, so a rapid could hit it; give ", clamp.name);
            let cure = message![fault, Setting::new("clamp_height"), ", which is 0 if it is flush with the stock"];
            return Err(Error::invalid(cure).with_code(Code::KEEP_OUTS_READ));
        }
        let gap = Travel::new(&job.options, &plan.machine).between;
        let standing = job.keep_out.iter().filter_map(|it| Some((it.top? + gap, bounds::of_loop(&it.boundary)?)));
        let (over_clamps, boxes): (Vec<f64>, Vec<Rect>) = standing.filter(|it| it.0 > plan.stock_top + gap).unzip();
        let sizes = job.tools.iter().flat_map(|tool| [Some(tool.diameter), tool.shank_diameter, tool.holder_diameter]);
        Ok(Self {
            safe: plan.stock_top + gap,
            clearance: over_clamps.iter().copied().fold(plan.stock_top + gap, f64::max),
            over_clamps,
            clamps: BoxIndex::new(boxes.into_iter()),
            widest: sizes.flatten().fold(UNKNOWN_HOLDER, |widest, size| widest.max(size / 2.0)) + gap,
        })
    }

    /// A rapid may go anywhere in the box between its ends, since some controls move each axis by itself.
    fn between(&self, from: Xy, to: Xy) -> f64 {
        let near = self.clamps.overlapping(padded(Rect::new(from, to), self.widest));
        near.map(|clamp| self.over_clamps[clamp]).fold(self.safe, f64::max)
    }
}

/// The tabs of a pocket, in the job's coordinates.
pub(super) struct Tabs {
    lines: Fence,
    /// Within this of those, the tool stays at their top or above.
    distance: f64,
    top: f64,
    /// Only above this is there surely no stock: a bull-nose leaves its fillet on a tab as on a floor.
    air: f64,
    plunge: f64,
}

impl Tabs {
    /// For one of the pocket's cuts. Every tool lifts where the first did, so none meets the stock in its rounded corners.
    pub fn to_clear(plan: &Plan, pocket: usize, cut: usize) -> Option<Self> {
        let PocketPlan { tabs, cuts, .. } = &plan.pockets[pocket];
        let (first, lines) = (tabs.first()?, tabs.iter().map(|tab| Edge::line(tab.ends[0].into(), tab.ends[1].into())));
        let [opener, own] = [0, cut].map(|cut| plan.sequence[cuts[cut].step].diameter / 2.0);
        // On a curve, a smaller tool near the wall gets to the tab sooner than its distance from it says.
        let more = if cut > 0 { BESIDE_TABS + (opener - own) / 2.0 } else { 0.0 };
        let fillet = cuts[..cut].iter().map(|it| plan.sequence[it.step].corner_radius).fold(0.0, f64::max);
        Some(Self {
            lines: Fence::new(&[Contour { edges: lines.collect() }]),
            distance: opener + first.width / 2.0 + more,
            top: first.top,
            air: first.top + fillet,
            plunge: plan.sequence[cuts[cut].step].cutting.plunge.value,
        })
    }
}

/// Points are given to it from the origin of the pocket in hand. It lifts over that pocket's tabs by itself.
pub(super) struct Mover<'a> {
    heights: &'a Heights,
    origin: Xy,
    /// Where the first hop ends, and where the tool is since.
    start: Option<Xy>,
    at: [f64; 3],
    /// The height that was last asked for. Over a tab, the tool may be higher.
    z: f64,
    tabs: Option<Tabs>,
    visits: Vec<VisitPath>,
}

impl<'a> Mover<'a> {
    pub fn new(heights: &'a Heights) -> Self {
        let z = heights.clearance;
        Self { heights, origin: Xy::zero(), start: None, at: [0.0, 0.0, z], z, tabs: None, visits: Vec::new() }
    }

    pub fn begin(&mut self, pocket: usize, origin: Xy, tabs: Option<Tabs>) {
        (self.origin, self.tabs) = (origin, tabs);
        self.visits.push(VisitPath { pocket, moves: Vec::new() });
    }

    /// Up out of the pocket.
    pub fn leave(&mut self) {
        self.rapid_to(self.heights.safe.max(self.z()));
    }

    pub fn finish(mut self) -> StepPath {
        self.rapid_to(self.heights.clearance);
        let start = self.start.unwrap_or_default();
        StepPath { start: [start.x, start.y, self.heights.clearance], visits: self.visits }
    }

    pub fn z(&self) -> f64 {
        self.z
    }

    fn here(&self) -> Xy {
        xy(self.at[0], self.at[1])
    }

    fn push(&mut self, next: Move) {
        self.at = next.to;
        self.visits.last_mut().into_iter().for_each(|visit| visit.moves.push(next));
    }

    /// Straight up or down.
    pub fn down(&mut self, kind: MoveKind, z: f64, feed: f64) {
        let near = self.tabs.as_ref().filter(|it| z < it.air && it.lines.is_within(self.here(), it.distance - 1e-6));
        match near.map(|tabs| (tabs.top, tabs.air, tabs.plunge)) {
            Some((top, air, plunge)) if matches!(kind, MoveKind::Rapid | MoveKind::Link) && z < self.at[2] => {
                self.upright(kind, air.min(self.at[2]), feed);
                self.upright(MoveKind::Plunge, z.max(top), plunge);
            }
            Some((top, ..)) => self.upright(kind, z.max(top), feed),
            None => self.upright(kind, z, feed),
        }
        self.z = z;
    }

    fn upright(&mut self, kind: MoveKind, z: f64, feed: f64) {
        if (z - self.at[2]).abs() > 1e-6 {
            self.push(Move::line(kind, [self.at[0], self.at[1], z], feed));
        }
    }

    pub fn rapid_to(&mut self, z: f64) {
        self.down(MoveKind::Rapid, z, 0.0);
    }

    /// Up, and over to `point` at rapid.
    pub fn hop(&mut self, point: Xy) {
        let to = point + self.origin;
        if self.start.is_none() {
            (self.start, self.at) = (Some(to), [to.x, to.y, self.z()]);
        }
        self.rapid_to(self.heights.between(self.here(), to).max(self.z()));
        self.across(MoveKind::Rapid, point, 0.0);
    }

    /// Up, over, and at rapid down to where the feed into a pocket begins.
    pub fn approach(&mut self, point: Xy, work: &Work) {
        self.hop(point);
        self.rapid_to(self.z().min(work.top + work.travel.feed_from));
    }

    /// Along a path, and evenly down to `z`.
    pub fn sink(&mut self, kind: MoveKind, path: &[Edge], z: f64, feed: f64) {
        let mut left: f64 = path.iter().map(Edge::length).sum();
        let slope = (self.z() - z) / left;
        for edge in path {
            left -= edge.length();
            self.along(kind, edge, z + slope * left.max(0.0), feed);
        }
    }

    /// Level, and straight.
    pub fn across(&mut self, kind: MoveKind, point: Xy, feed: f64) {
        self.along(kind, &Edge::line(self.here() - self.origin, point), self.z(), feed);
    }

    /// Straight through air to `point` and down to `z`, at up to `feed`, and `sinking` no faster than that.
    pub fn slant(&mut self, point: Xy, z: f64, feed: f64, sinking: f64) {
        if self.tabs.as_ref().is_some_and(|tabs| z < tabs.air && tabs.top < tabs.air) {
            self.across(MoveKind::Link, point, feed);
            return self.down(MoveKind::Link, z, sinking);
        }
        let (line, fall) = (Edge::line(self.here() - self.origin, point), self.z() - z);
        let feed = if fall > 0.0 { feed.min((sinking * line.length().hypot(fall) / fall).floor()) } else { feed };
        self.along(MoveKind::Link, &line, z, feed);
    }

    /// Along an edge that begins where the tool is, or within the shortest move of there, to the height `z`.
    pub fn along(&mut self, kind: MoveKind, edge: &Edge, z: f64, feed: f64) {
        let edge = Edge::new(self.here(), edge.end + self.origin, edge.bulge.clamp(-1.0, 1.0));
        let from = self.z;
        let Some(tabs) = self.tabs.as_ref().filter(|tabs| from.min(z) < tabs.air && edge.length() >= SHORTEST_MOVE)
        else {
            let is_lifted = self.at[2] > from + 1e-6;
            if self.go(kind, &edge, if is_lifted { z.max(self.at[2]) } else { z }, feed) {
                self.z = z;
            }
            return;
        };
        let (top, air, plunge, mut done) = (tabs.top, tabs.air, tabs.plunge, 0.0);
        for (part, is_over) in tabs.lines.parts_near(&edge, tabs.distance) {
            let height =
                |done: f64| (from + (z - from) * done / edge.length()).max(if is_over { top } else { f64::MIN });
            match height(done) > self.at[2] {
                true => self.upright(MoveKind::Link, height(done), feed),
                false => self.upright(MoveKind::Plunge, height(done), plunge),
            }
            done += part.length();
            let may_cut = is_over && kind == MoveKind::Link && height(done) < air;
            let (kind, feed) = if may_cut { (MoveKind::Cut, feed.min(plunge)) } else { (kind, feed) };
            self.go(kind, &Edge { start: self.here(), ..part }, height(done), feed);
        }
        self.z = z;
    }

    /// Returns false for an edge that is too short to move along.
    fn go(&mut self, kind: MoveKind, edge: &Edge, z: f64, feed: f64) -> bool {
        let moves = edge.chord().norm() >= SHORTEST_MOVE / 2.0;
        if moves {
            let turn = || Turn { centre: edge.circle().centre.into(), clockwise: edge.bulge < 0.0 };
            self.push(Move {
                kind,
                to: [edge.end.x, edge.end.y, z],
                arc: (edge.sagitta() > FLAT_ARC).then(turn),
                feed,
            });
        }
        moves
    }
}
