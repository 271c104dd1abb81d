//! How wide a cut the tool meets along its path, given all that it has cut at this level.

use super::ground::Ground;
use super::work::Work;
use crate::cost::rules::{FULL_WIDTH, LONGEST_GAP, RETRACED, widest_side_cut};
use crate::geometry::{Edge, Vector, Xy, bounds};
use std::collections::HashMap;

/// The path is sampled at this share of the tool's radius.
const PITCH: f64 = 0.5;
/// A cut's width is averaged over this many tool radii. Every ring is wider for a moment in its corners.
const WINDOW: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Load {
    Air,
    /// Air, unless the stock is larger than was said.
    Skim,
    /// About the stepover, or less.
    Side,
    Slot,
    Adaptive,
}

/// A short part of an edge, and the width of stock that it meets: none if it is sure to be in air.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// The parts of one edge follow each other, from share 0 to share 1.
    edge: Edge,
    shares: [f64; 2],
    length: f64,
    width: Option<f64>,
}

/// What has been cut at one level.
pub(super) struct Swath<'a> {
    ground: &'a Ground<'a>,
    work: &'a Work,
    edges: Vec<Edge>,
    /// The edges that have a sample in each square.
    squares: HashMap<[i32; 2], Vec<usize>>,
}

impl<'a> Swath<'a> {
    pub fn new(ground: &'a Ground<'a>, work: &'a Work) -> Self {
        Self { ground, work, edges: Vec::new(), squares: HashMap::new() }
    }

    /// Any path whose cut the tool could touch at `point` has a sample in this square or one next to it.
    fn square(&self, point: Xy) -> [i32; 2] {
        [point.x, point.y].map(|at| (at / ((2.0 + PITCH) * self.work.radius)).floor() as i32)
    }

    /// The path so far, in `squares` each way from `point`, latest first.
    pub fn near(&self, point: Xy, squares: i32) -> Vec<Edge> {
        let [x, y] = self.square(point);
        let around = (x - squares..=x + squares).flat_map(|x| (y - squares..=y + squares).map(move |y| [x, y]));
        let mut found: Vec<usize> = around.filter_map(|square| self.squares.get(&square)).flatten().copied().collect();
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup();
        found.into_iter().map(|edge| self.edges[edge]).collect()
    }

    fn count(&self, edge: &Edge) -> usize {
        (edge.length() / (PITCH * self.work.radius)).max(edge.sweep().abs() / 0.8).ceil().max(1.0) as usize
    }

    pub fn add(&mut self, edge: Edge) {
        let (count, index) = (self.count(&edge), self.edges.len());
        self.edges.push(edge);
        for sample in 0..=count {
            let here = self.squares.entry(self.square(edge.point_at(sample as f64 / count as f64))).or_default();
            if here.last() != Some(&index) {
                here.push(index);
            }
        }
    }

    /// What the tool would meet along `edge`.
    pub fn measure(&self, edge: Edge, is_air: bool) -> Vec<Sample> {
        let count = if is_air { 1 } else { self.count(&edge) };
        let length = edge.length() / count as f64;
        let sample = |index: usize| {
            let shares = [index, index + 1].map(|end| end as f64 / count as f64);
            let width = if is_air || length == 0.0 { None } else { self.width(&edge, shares) };
            Sample { edge, shares, length, width: width.or((length == 0.0 && !is_air).then_some(0.0)) }
        };
        (0..count).map(sample).collect()
    }

    fn width(&self, edge: &Edge, shares: [f64; 2]) -> Option<f64> {
        let (Work { radius, stepover, .. }, middle) = (*self.work, shares[0].midpoint(shares[1]));
        let (at, ahead) = (edge.point_at(middle), edge.direction_at(middle));
        let own = self.near(at, 1);
        let is_retraced = |point: Xy| own.iter().any(|edge| edge.distance(point) < RETRACED);
        if is_retraced(at) && shares.iter().all(|&share| is_retraced(edge.point_at(share))) {
            return None;
        }
        let cleared = self.ground.cleared.as_ref();
        let theirs = cleared.map(|it| (it, Vec::from_iter(it.fence.near(bounds::of_point(at), it.radius + radius))));
        // A point of the tool's leading edge, so far to the left of its axis.
        let is_stock = |left: f64| {
            let point = at + ahead.left() * left + ahead * (radius * radius - left * left).sqrt();
            !own.iter().any(|edge| edge.distance(point) < radius - 1e-6)
                && theirs.as_ref().is_none_or(|(it, near)| near.iter().all(|edge| edge.distance(point) >= it.radius))
                && self.ground.open.as_ref().is_none_or(|open| open.stock.encloses(point))
        };
        // Most of a ring has its stock in a band on the right, which three points show.
        let band = (1.02 * stepover - radius).min((FULL_WIDTH - 1.0) * radius);
        if !is_stock(band) && !is_stock(band.midpoint(radius)) && !is_stock(0.95 * radius) {
            return Some(stepover);
        }
        let strips = (12.0 * radius / stepover).ceil().min(60.0);
        let middles = (0..strips as usize).map(|strip| radius * ((2 * strip + 1) as f64 / strips - 1.0));
        Some(middles.filter(|&left| is_stock(left)).count() as f64 * 2.0 * radius / strips)
    }
}

/// A path that is run without lifting, as edges that each have one load.
pub(super) fn loads(samples: &[Sample], work: &Work) -> Vec<(Edge, Load)> {
    let wide = widest_side_cut(work.radius, work.stepover);
    let width = |sample: &Sample| sample.width.unwrap_or(0.0);
    let mut loads: Vec<Load> =
        samples.iter().map(|it| if it.width.is_some() { Load::Side } else { Load::Air }).collect();
    let window = (WINDOW * work.radius).min(samples.iter().filter(|it| it.width.is_some()).map(|it| it.length).sum());
    let (mut first, mut length, mut area) = (0, 0.0, 0.0);
    for (last, sample) in samples.iter().enumerate() {
        (length, area) = (length + sample.length, area + sample.length * width(sample));
        while first < last && length - samples[first].length >= window {
            (length, area) = (length - samples[first].length, area - samples[first].length * width(&samples[first]));
            first += 1;
        }
        if area > wide * window.max(length.min(window + PITCH * work.radius)) {
            (first..=last).filter(|&at| width(&samples[at]) > wide).for_each(|at| loads[at] = Load::Slot);
        }
    }
    // A fillet that was left beside a wall may be in what passes for air.
    let shortest_air = if work.fillet_top.is_some() { f64::INFINITY } else { LONGEST_GAP * work.radius };
    absorb(samples, &mut loads, shortest_air, |_, load, _| (load == Load::Air).then_some(Load::Side));
    absorb(samples, &mut loads, LONGEST_GAP * work.radius, |before, _, after| {
        (before == Some(Load::Slot) && after == before).then_some(Load::Slot)
    });

    let all: Vec<(&Sample, Load)> = samples.iter().zip(loads).collect();
    let joined = |same: &[(&Sample, Load)]| {
        let (first, last) = (same[0].0, same[same.len() - 1].0);
        (first.edge.part(first.shares[0], last.shares[1]), same[0].1)
    };
    all.chunk_by(|a, b| a.1 == b.1 && b.0.shares[0] > 0.0).map(joined).collect()
}

/// Gives each stretch of one load that is under `shortest` the load that `instead` makes of it and its neighbours.
fn absorb(
    samples: &[Sample],
    loads: &mut [Load],
    shortest: f64,
    instead: impl Fn(Option<Load>, Load, Option<Load>) -> Option<Load>,
) {
    let mut first = 0;
    while first < loads.len() {
        let end = (first..loads.len()).find(|&at| loads[at] != loads[first]).unwrap_or(loads.len());
        let is_short = samples[first..end].iter().map(|sample| sample.length).sum::<f64>() < shortest;
        let (before, after) = (first.checked_sub(1).map(|at| loads[at]), loads.get(end).copied());
        if let Some(load) = instead(before, loads[first], after).filter(|_| is_short) {
            loads[first..end].fill(load);
        }
        first = end;
    }
}

/// The time that a level of such a path takes, by its length alone.
pub(super) fn minutes(path: &[(Edge, Load)], work: &Work) -> f64 {
    let passes = f64::from(work.slot_passes());
    let pace = |load| match load {
        Load::Air => 1.0 / work.link_feed,
        Load::Skim | Load::Side | Load::Adaptive => 1.0 / work.feed,
        Load::Slot => passes / work.slot_feed + (passes - 1.0) / work.link_feed,
    };
    path.iter().map(|(edge, load)| edge.length() * pace(*load)).sum()
}
