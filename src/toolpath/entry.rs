//! How a tool gets down into stock where there is no air to come from.

use super::ground::{FEATHER, Ground};
use super::passes::Pass;
use super::work::Work;
use crate::cost::rules::{LEAST_RAMP, OVER_TOP, RAMP_RUN, WIDEST_HELIX, helix_turns, prefers_helix, steps};
use crate::geometry::{Circle, Edge, Vector, Xy, bounds, padded, xy};
use std::f64::consts::{PI, TAU};

/// A straight ramp is sought from this many places on a loop, and to this many from each.
const MOST_TRIES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    /// Straight down through air.
    Drop,
    /// The same over floor that this tool has cleared.
    Return,
    /// Round and round, and then once more on the level.
    Oval(Oval),
    /// Counter-clockwise through this angle, and then once round on the level.
    Helix(Circle, f64),
    /// To and fro on one line or arc. A control all but stops between the short arcs of a ramp along a spline.
    Slide(Edge),
    /// To and fro along this much of the start of the path, where no one edge is long enough.
    Ramp(f64),
    Plunge,
}

/// Two half circles and the lines between them. With one centre it is a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Oval {
    pub centres: [Xy; 2],
    pub radius: f64,
}

impl Oval {
    /// Counter-clockwise.
    pub fn edges(&self) -> Vec<Edge> {
        let [a, b] = self.centres;
        let out = if a == b { xy(0.0, 1.0) } else { (b - a).unit().left() } * self.radius;
        let (sides, ends) = ([(a - out, b - out), (b + out, a + out)], [(b - out, b + out), (a + out, a - out)]);
        let edges =
            (0..2).flat_map(|at| [Edge::line(sides[at].0, sides[at].1), Edge::new(ends[at].0, ends[at].1, 1.0)]);
        edges.filter(|edge| edge.start != edge.end).collect()
    }

    /// The path through one level, which ends where [`Self::edges`] begin.
    pub fn way_down(&self, work: &Work) -> Vec<Edge> {
        let edges = self.edges();
        let around: f64 = edges.iter().map(Edge::length).sum();
        let mut left = around * helix_turns(around / TAU, work.depth(), work.slot_depth);
        let part = |edge: &Edge| {
            let share = (left / edge.length()).clamp(0.2, 1.0);
            (left > 0.0).then(|| edge.part(1.0 - share, 1.0)).inspect(|_| left -= edge.length())
        };
        let backwards: Vec<Edge> = edges.iter().rev().cycle().map_while(part).collect();
        backwards.into_iter().rev().collect()
    }
}

impl Entry {
    /// The best way into `pass`, and the point where it ends.
    pub fn into_stock(pass: &Pass, ground: &Ground, work: &Work) -> (Self, Xy) {
        let length: f64 = pass.edges.iter().map(|it| it.0.length()).sum();
        let ramp = length / work.radius;
        let helix = pass.is_loop.then(|| helix_in(pass, ground, work)).flatten();
        if let Some(circle) = helix.filter(|it| prefers_helix(it.radius / work.radius, ramp)) {
            let out = pass.point(pass.nearest(circle.centre)) - circle.centre;
            let out = if out.norm() > 1e-6 { out.unit() } else { xy(1.0, 0.0) };
            let turns = helix_turns(circle.radius, work.depth(), work.slot_depth);
            return (Self::Helix(circle, TAU * turns), circle.centre + out * circle.radius);
        }
        if ramp < LEAST_RAMP && (work.can_plunge || length == 0.0) {
            return (Self::Plunge, pass.edges[0].0.start);
        }
        // A loop in a slot comes back along itself, so only half of it is new ground.
        let room = if pass.is_loop { length / 2.0 } else { length };
        let wanted = room.min(RAMP_RUN * (work.depth() + OVER_TOP) / 2.0);
        match longest_slide(pass, wanted, ground) {
            slide if slide.length() >= wanted.min(work.radius) / 2.0 => (Self::Slide(slide), slide.start),
            slide => (Self::Ramp(room), slide.start),
        }
    }

    /// Where it must begin, to end there.
    pub fn start(self, end: Xy) -> Xy {
        if let Self::Helix(Circle { centre, .. }, angle) = self { centre + (end - centre).rotated(-angle) } else { end }
    }

    /// For one level.
    pub fn minutes(self, work: &Work) -> f64 {
        match self {
            Self::Drop | Self::Return => work.depth() / work.feed,
            Self::Helix(circle, angle) => (angle + TAU) * circle.radius / work.ramp_feed(),
            Self::Ramp(_) | Self::Slide(_) | Self::Oval(_) => RAMP_RUN * work.depth() / work.ramp_feed(),
            Self::Plunge => work.depth() / work.plunge,
        }
    }
}

/// The widest helix about the peak that a loop goes round.
fn helix_in(pass: &Pass, ground: &Ground, work: &Work) -> Option<Circle> {
    let reach = work.stepover + FEATHER;
    let window = padded(bounds::around(pass.edges.iter().map(|it| it.0.bounds()))?, reach);
    ground.rings.peaks_within(window).into_iter().find_map(|peak| {
        let out = Edge::line(peak.at, pass.point(pass.nearest(peak.at)));
        let widest = (peak.height - work.radius).min(WIDEST_HELIX * work.flat);
        if widest <= 0.0 || out.chord().norm() > reach || !ground.allows(&out) {
            return None;
        }
        let radius =
            [1.0, 0.7, 0.5].map(|share| share * widest).into_iter().find(|&it| ground.has_room(peak.at, it))?;
        Some(Circle { centre: peak.at, radius })
    })
}

/// Of the edges of a pass, and the lines between their ends that the walls allow, the longest; or one that is `wanted`.
fn longest_slide(pass: &Pass, wanted: f64, ground: &Ground) -> Edge {
    let edge = |index: usize| pass.edges[index % pass.edges.len()].0;
    let starts = if pass.is_loop { pass.edges.len() } else { 1 };
    let mut best = (0..starts).map(edge).max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(edge(0));
    // A line off the pass could go through the neighbour's stock, which no ring then takes down for the next level.
    if ground.has_neighbour() {
        return best;
    }
    for first in (0..starts).step_by(starts.div_ceil(MOST_TRIES)) {
        let lines = (first..first + pass.edges.len()).map(|last| Edge::line(edge(first).start, edge(last).end));
        let near: Vec<Edge> = lines.take_while(|line| line.length() < 2.0 * wanted).collect();
        for line in near.iter().step_by(near.len().div_ceil(MOST_TRIES).max(1)) {
            if best.length() < wanted && line.length() > best.length() && ground.allows(line) {
                best = *line;
            }
        }
    }
    best
}

/// Counter-clockwise from `start` through `angle`, in arcs of half a turn at most.
pub(super) fn round(Circle { centre, .. }: Circle, start: Xy, angle: f64) -> Vec<Edge> {
    let count = steps(angle, PI);
    let each = angle / f64::from(count);
    let at = |arcs: u32| centre + (start - centre).rotated(each * f64::from(arcs));
    (0..count).map(|arc| Edge::new(at(arc), at(arc + 1), (each / 4.0).tan())).collect()
}
