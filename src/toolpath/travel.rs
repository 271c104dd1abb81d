//! Records one tool's moves, and takes it over the stock and the clamps from one place to the next.

use super::moves::{Move, MoveKind, StepPath, Turn, VisitPath};
use crate::cost::UNKNOWN_HOLDER;
use crate::cost::rules::Travel;
use crate::diagnostic::{Code, Setting, message};
use crate::error::{Error, Result};
use crate::geometry::tolerance::SHORTEST_MOVE;
use crate::geometry::{BoxIndex, Edge, Vector, Xy, bounds, padded, xy};
use crate::job::Job;
use crate::plan::Plan;
use geo::Rect;

/// An arc that rises less from its chord, in mm, is run as a line.
const FLAT_ARC: f64 = 2e-4;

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

/// Points are given to it from the origin of the pocket in hand.
pub(super) struct Mover<'a> {
    heights: &'a Heights,
    origin: Xy,
    /// Where the first hop ends, and where the tool is since.
    start: Option<Xy>,
    at: [f64; 3],
    visits: Vec<VisitPath>,
}

impl<'a> Mover<'a> {
    pub fn new(heights: &'a Heights) -> Self {
        Self { heights, origin: Xy::zero(), start: None, at: [0.0, 0.0, heights.clearance], visits: Vec::new() }
    }

    pub fn begin(&mut self, pocket: usize, origin: Xy) {
        self.origin = origin;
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
        self.at[2]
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
        if (z - self.z()).abs() > 1e-6 {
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

    /// Level, and straight.
    pub fn across(&mut self, kind: MoveKind, point: Xy, feed: f64) {
        self.along(kind, &Edge::line(self.here() - self.origin, point), self.z(), feed);
    }

    /// Straight through air to `point` and down to `z`, at up to `feed`, and `sinking` no faster than that.
    pub fn slant(&mut self, point: Xy, z: f64, feed: f64, sinking: f64) {
        let (line, fall) = (Edge::line(self.here() - self.origin, point), self.z() - z);
        let feed = if fall > 0.0 { feed.min((sinking * line.length().hypot(fall) / fall).floor()) } else { feed };
        self.along(MoveKind::Link, &line, z, feed);
    }

    /// Along an edge that begins where the tool is, or within the shortest move of there, to the height `z`.
    pub fn along(&mut self, kind: MoveKind, edge: &Edge, z: f64, feed: f64) {
        let edge = Edge::new(self.here(), edge.end + self.origin, edge.bulge.clamp(-1.0, 1.0));
        if edge.chord().norm() >= SHORTEST_MOVE / 2.0 {
            let turn = || Turn { centre: edge.circle().centre.into(), clockwise: edge.bulge < 0.0 };
            self.push(Move {
                kind,
                to: [edge.end.x, edge.end.y, z],
                arc: (edge.sagitta() > FLAT_ARC).then(turn),
                feed,
            });
        }
    }
}
