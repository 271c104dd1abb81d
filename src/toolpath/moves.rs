//! A plan's moves, as JSON and as Rust. They are in mm and mm/min, in the job's coordinates, for the tool's tip.

use crate::geometry::{Edge, Vector, Xy, xy};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// Every move of a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Toolpath {
    /// The version of the format: [`FORMAT`](crate::FORMAT).
    pub format: u32,
    /// A height that is clear of the stock and of every clamp. Each step begins and ends there.
    pub clearance: f64,
    /// One for each of [`Plan::sequence`](crate::Plan::sequence).
    pub steps: Vec<StepPath>,
}

/// The moves of one loading of a tool.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StepPath {
    /// Where they begin, at the clearance height. Get there by going up to that height first, and then across.
    pub start: [f64; 3],
    /// In cutting order, one for each cut. Each begins where the one before it ends.
    pub visits: Vec<VisitPath>,
}

/// The moves to one pocket, and in it. The last of them is above the stock.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VisitPath {
    /// The index of the pocket in [`Plan::pockets`](crate::Plan::pockets).
    pub pocket: usize,
    /// In order.
    pub moves: Vec<Move>,
}

/// A line, an arc or a part of a helix, from where the tool is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// What it is for.
    pub kind: MoveKind,
    /// Where it ends, as `[x, y, z]`.
    pub to: [f64; 3],
    /// None for a line. Along an arc the height changes evenly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arc: Option<Turn>,
    /// 0 for a rapid.
    pub feed: f64,
}

/// How an arc goes, seen from above. It is never more than half a turn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Turn {
    /// Its centre, as `[x, y]`.
    pub centre: [f64; 2],
    /// G2, and not G3.
    pub clockwise: bool,
}

/// What a move is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MoveKind {
    /// G0: straight up, straight down, or level and above all that is near.
    Rapid,
    /// A feed through air: over cleared floor, or down to it.
    Link,
    /// Down into stock, on a helix or a ramp.
    Ramp,
    /// Straight down into stock, as a drill goes.
    Plunge,
    /// Level, and about as wide as the stepover or less.
    Cut,
    /// Level, and up to as wide as the tool, with the depth and the feed of a slot.
    Slot,
    /// Level, along a wall or on the arc to or from it, with the depth and the feed of a finishing pass.
    Finish,
    /// Level and climbing, with the depth and the feed of an adaptive pass, and at most a quarter wider than its stepover.
    Adaptive,
}

impl StepPath {
    /// Every move, with the point that it starts from.
    pub fn moves(&self) -> impl Iterator<Item = ([f64; 3], &Move)> {
        let moves = self.visits.iter().flat_map(|visit| &visit.moves);
        moves.scan(self.start, |at, next| Some((std::mem::replace(at, next.to), next)))
    }
}

impl Move {
    /// A straight move. The feed of a rapid is 0.
    pub fn line(kind: MoveKind, to: [f64; 3], feed: f64) -> Self {
        Self { kind, to, arc: None, feed }
    }

    /// Its length, if it starts `from` there.
    pub fn length(&self, from: [f64; 3]) -> f64 {
        self.edge(from).length().hypot(self.to[2] - from[2])
    }

    /// The move as it is seen from above.
    pub(crate) fn edge(&self, from: [f64; 3]) -> Edge {
        let (start, end) = (xy(from[0], from[1]), xy(self.to[0], self.to[1]));
        let Some(Turn { centre, clockwise }) = self.arc else { return Edge::line(start, end) };
        let (centre, way) = (Xy::from(centre), if clockwise { -1.0 } else { 1.0 });
        let sweep = (way * (start - centre).angle_to(end - centre)).rem_euclid(TAU);
        Edge::new(start, end, way * (sweep / 4.0).tan())
    }
}
