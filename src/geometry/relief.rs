//! A pocket's rings and its medial axis as plain numbers, from which the time of a path is estimated.
//!
//! Think of the distance from the walls as a height. Rings are then contour lines, a channel is a ridge, and each
//! chamber has a peak. All clearances here are beyond the allowance, so a tool's last ring has that of its radius.

use super::bounds::{self, BoxIndex, padded};
use super::contour::Contour;
use super::edge::Edge;
use super::fence::Fence;
use super::rings::Rings;
use super::shape::{Memo, Shape};
use super::sweep::leaves_stock;
use super::tolerance::{FIT, HAIRLINE};
use super::tour::mean_hop;
use super::vector::{Vector, Xy};
use geo::{Euclidean, Length, Polygon};
use std::sync::Arc;

/// Beyond twice this many rings, only some are measured.
const RINGS_MEASURED: u32 = 16;
/// The rings of a pocket with no more are quicker to measure again than to keep.
const FEW_STRIPS: usize = 100;
/// With more, all tools share rings whose clearances are this many times the last, and take theirs from between those.
const MANY_STRIPS: usize = 3000;
const RUNG: f64 = 1.1;
/// The same for an open pocket, whose rings must be drawn to be measured.
const SOME_STRIPS: usize = 500;
const OPEN_RUNG: f64 = 1.25;
/// A tool only just fits where it has less than this share of its radius to spare.
const TIGHT: f64 = 0.4;
/// The next stroke is near if it starts within this many radii. It is sought among so many.
const NEAR_START: f64 = 5.0;
const MOST_STARTS: usize = 100;
/// Edges that meet with a smaller cosine make a corner.
const SMOOTH: f64 = 0.95;

#[derive(Debug, Default)]
pub(crate) struct Relief {
    pub ridges: Vec<Ridge>,
    /// Highest first.
    pub peaks: Vec<Peak>,
    pub bends: Vec<Bend>,
}

/// Stretches of the axis that rise alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ridge {
    pub low: f64,
    pub high: f64,
    /// Along one wall, of them all.
    pub length: f64,
    /// That of one of them over its rise: 1 in a square corner, and very large in a channel.
    pub run: f64,
}

/// A place that is further from the walls than those around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub at: Xy,
    pub height: f64,
    /// The least clearance on the best way to a higher one; negative if there is none.
    pub saddle: f64,
}

/// The curved walls of one radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bend {
    /// Positive for a fillet, whose rings get tighter further out. Not so round an island or a protruding corner.
    pub radius: f64,
    pub angle: f64,
    /// Rings follow it up to this clearance.
    pub height: f64,
}

/// All the loops at one clearance; in an open pocket, those parts of them that meet stock.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ring {
    pub clearance: f64,
    /// How many rings it stands for.
    pub count: f64,
    pub length: f64,
    pub corners: f64,
    /// The angle that they turn through, in all.
    pub corner_angle: f64,
    pub loops: f64,
    /// The parts that are not loops, and the straight way from the end of each to the nearest start.
    pub strokes: f64,
    pub way_back: f64,
    /// The strokes from which that is far. In a slot that is open at both ends, one begins where the other ends.
    pub returns: f64,
}

impl Shape {
    /// Empty where there are no walls. Where the medial axis could not be built, it has only the highest peak.
    pub fn relief(&self) -> &Relief {
        self.relief.get_or_init(|| match (&self.axis, &self.wide) {
            (Some(axis), _) => axis.relief(|_| true),
            (None, Some(wide)) if self.has_walls() => wide.axis.relief(self.is_over_floor()),
            _ if self.is_open() => Relief::default(),
            _ => {
                let mut heights = 0.0..self.widest;
                for _ in 0..10 {
                    let middle = heights.start.midpoint(heights.end);
                    *(if self.sweep(2.0 * middle).pieces > 0 { &mut heights.start } else { &mut heights.end }) = middle;
                }
                let top = Rings::new(self).at(heights.start + self.allowance);
                let at = top.first().map_or_else(|| self.region.bounds.center(), |ring| ring.edges[0].start);
                Relief { peaks: vec![Peak { at, height: heights.start, saddle: -1.0 }], ..Relief::default() }
            }
        })
    }

    /// The rings of a tool, from the walls outwards.
    pub fn rings_of(&self, radius: f64, stepover: f64) -> Arc<[Ring]> {
        let each = |measure: &dyn Fn(f64) -> Option<Ring>| {
            let counts = std::iter::successors(Some((0, 1)), |&(first, count): &(u32, u32)| {
                first.checked_add(count).map(|next| (next, (next / RINGS_MEASURED).max(1)))
            });
            let ring = |(first, count): (u32, u32)| {
                let clearance = radius + stepover * (f64::from(first) + f64::from(count - 1) / 2.0);
                measure(clearance).map(|ring| Ring { clearance, count: f64::from(count), ..ring })
            };
            // Those of an open pocket may begin at a wall that is some way off.
            let within = counts.take_while(|it| stepover * f64::from(it.0) <= self.widest).map(ring);
            within.skip_while(|ring| ring.is_none() && self.is_open()).map_while(|ring| ring).collect()
        };
        let strips = self.axis.as_ref().map(|axis| axis.strip_count());
        let measure = || match self.is_open().then(|| (Rings::new(self), self.floor_fence())) {
            Some((rings, floor)) => {
                let of_loops = |loops: &[Contour], is_last| Self::open_ring(loops, &rings, floor, radius, is_last);
                let own =
                    |clearance: f64| of_loops(&rings.out_from_last(radius, clearance - radius), clearance <= radius);
                let measured = Memo::default();
                let rung = |rung: i32| {
                    let loops = || self.open_rungs.get(rung, || rings.at(OPEN_RUNG.powi(rung) + self.allowance).into());
                    measured.get(rung, || of_loops(&loops(), false))
                };
                let is_slow =
                    self.has_walls() && self.wide.as_ref().is_some_and(|it| it.axis.strip_count() > SOME_STRIPS);
                each(&|clearance| match is_slow && clearance > OPEN_RUNG * radius {
                    true => between_rungs(clearance, OPEN_RUNG, rung).or_else(|| own(clearance)),
                    false => own(clearance),
                })
            }
            None => each(&|clearance| match strips > Some(MANY_STRIPS) && clearance > radius {
                true => {
                    between_rungs(clearance, RUNG, |rung| self.rungs.get(rung, || self.closed_ring(RUNG.powi(rung))))
                        .or_else(|| self.closed_ring(clearance))
                }
                false => self.closed_ring(clearance),
            }),
        };
        if strips.is_some_and(|strips| strips <= FEW_STRIPS) {
            measure()
        } else {
            self.slow_rings.get([radius, stepover].map(f64::to_bits), measure)
        }
    }

    /// The mean way from one to the next of the corners that a tool leaves.
    pub fn between_corners(&self, radius: f64) -> f64 {
        self.corner_hops.get(radius.to_bits(), || {
            let (axis, is_over_floor) =
                (self.axis.as_ref().or(self.around.as_ref().map(|it| &it.axis)), self.is_over_floor());
            let corners = axis.into_iter().flat_map(|axis| axis.corners(radius + self.allowance - FIT));
            let deep = corners.filter(|(angle, _)| leaves_stock(radius, *angle)).map(|(_, edge)| edge[1]);
            mean_hop(&Vec::from_iter(deep.filter(|&at| !self.is_open() || is_over_floor(at))))
        })
    }

    /// The way round all its islands.
    pub fn around_islands(&self) -> f64 {
        self.region.floor().iter().flat_map(Polygon::interiors).map(|ring| Euclidean.length(ring)).sum()
    }

    /// For each peak that a tool only just fits, the length of its last ring round that. Infinite for the others.
    pub fn tight_rings(&self, radius: f64) -> Arc<[f64]> {
        let peaks = &self.relief().peaks;
        let is_tight = |peak: &Peak| (radius - FIT..(1.0 + TIGHT) * radius).contains(&peak.height);
        if !peaks.iter().any(is_tight) {
            return peaks.iter().map(|_| f64::INFINITY).collect();
        }
        self.tight_rings.get(radius.to_bits(), || {
            let rings = Rings::new(self).out_from_last(radius, 0.0);
            let with_length = |ring: &Contour| {
                let length: f64 = ring.edges.iter().map(Edge::length).sum();
                ring.edges.iter().map(|&edge| (edge, length)).collect::<Vec<_>>()
            };
            let edges: Vec<(Edge, f64)> = rings.iter().flat_map(with_length).collect();
            let boxes = BoxIndex::new(edges.iter().map(|it| it.0.bounds()));
            let around = |peak: &Peak| {
                let near = boxes.overlapping(padded(bounds::of_point(peak.at), TIGHT * radius)).map(|it| edges[it]);
                near.min_by(|a, b| a.0.distance(peak.at).total_cmp(&b.0.distance(peak.at))).map(|it| it.1)
            };
            peaks
                .iter()
                .map(|peak| Some(peak).filter(|it| is_tight(it)).and_then(around).unwrap_or(f64::INFINITY))
                .collect()
        })
    }

    fn closed_ring(&self, clearance: f64) -> Option<Ring> {
        let sweep = self.axis.as_ref().map_or_else(|| self.sweep(2.0 * clearance), |it| it.outline_of_sweep(clearance));
        (sweep.pieces > 0).then(|| Ring {
            length: sweep.edge_path(clearance),
            corners: f64::from(sweep.corners),
            corner_angle: sweep.corner_angle,
            loops: f64::from(sweep.pieces + sweep.rings),
            ..Ring::default()
        })
    }

    fn open_ring(loops: &[Contour], rings: &Rings, floor: &Fence, radius: f64, is_last: bool) -> Option<Ring> {
        let (mut ring, mut ends) = (Ring::default(), Vec::new());
        for one in loops {
            let mut parts: Vec<_> = one.edges.iter().flat_map(|it| floor.parts_inside(it, radius - HAIRLINE)).collect();
            let in_air = parts.iter().position(|part| !part.1);
            parts.rotate_left(in_air.unwrap_or(0));
            for stroke in parts.chunk_by(|a, b| a.1 == b.1).filter(|stroke| stroke[0].1) {
                if !is_last && rings.only_nibble(stroke.iter().map(|part| part.0), floor, radius) {
                    continue;
                }
                *(if in_air.is_some() { &mut ring.strokes } else { &mut ring.loops }) += 1.0;
                ring.length += stroke.iter().map(|part| part.0.length()).sum::<f64>();
                ends.extend(in_air.map(|_| (stroke[0].0.start, stroke[stroke.len() - 1].0.end)));
                let joints = stroke.windows(2).map(|pair| (pair[0].0.tangents().1, pair[1].0.tangents().0));
                for (out, on) in joints.filter(|(out, on)| out.dot(*on) < SMOOTH) {
                    (ring.corners, ring.corner_angle) =
                        (ring.corners + 1.0, ring.corner_angle + out.angle_to(on).abs());
                }
            }
        }
        for &(own, end) in &ends {
            let way = ends.iter().take(MOST_STARTS).fold((own - end).norm(), |way, it| way.min((it.0 - end).norm()));
            ring.way_back += way;
            ring.returns += f64::from(way > NEAR_START * radius);
        }
        (ring.length > 0.0).then_some(ring)
    }
}

/// The ring at `clearance`, from those at the powers of `ratio` on either side of it. None if there are not both.
fn between_rungs(clearance: f64, ratio: f64, rung: impl Fn(i32) -> Option<Ring>) -> Option<Ring> {
    let below = clearance.log(ratio).floor() as i32;
    let (low, high) = rung(below).zip(rung(below + 1))?;
    let share = (clearance / ratio.powi(below) - 1.0) / (ratio - 1.0);
    let between = |figure: fn(&Ring) -> f64| figure(&low) + share * (figure(&high) - figure(&low));
    Some(Ring {
        length: between(|it| it.length),
        corners: between(|it| it.corners),
        corner_angle: between(|it| it.corner_angle),
        loops: between(|it| it.loops),
        strokes: between(|it| it.strokes),
        way_back: between(|it| it.way_back),
        returns: between(|it| it.returns),
        ..low
    })
}
