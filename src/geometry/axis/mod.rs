//! The medial axis of a closed pocket, on its true lines and arcs. It is built once and answers for every diameter.

mod build;
mod cell;
mod corner;
mod junction;
mod outline;
mod relief;
mod tight;
mod wall;

pub(crate) use tight::TightSpots;

use super::contour::Contour;
use super::curve::segment_area;
use super::groups::Groups;
use super::sweep::{Sweep, Thickest};
use super::tolerance::FIT;
use super::vector::{Vector, Xy};
use crate::control::Workers;
use crate::error::Result;
use build::{Skeleton, Strip};
use corner::Corner;
use wall::Wall;

/// A clearance is kept this far from that of any disc, since the corners near a junction are known no better.
const NEAR_DISC: f64 = 2e-5;

/// What becomes part of the sweep once the tool fits at `clearance`.
#[derive(Clone, Copy, Debug, Default)]
struct Gain {
    clearance: f64,
    area: f64,
    length: f64,
    pieces: i32,
    rings: u32,
}

#[derive(Debug)]
pub(super) struct Axis {
    skeleton: Skeleton,
    allowance: f64,
    /// From the largest clearance down, each summed with those before it.
    gains: Vec<Gain>,
    /// The clearances at the narrow and the wide end of each strip.
    spans: Vec<(f64, f64)>,
}

impl Axis {
    /// None if the axis does not pass its own checks.
    pub fn new(parts: &[Vec<Contour>], allowance: f64, workers: &Workers) -> Result<Option<Self>> {
        let mut skeleton = Skeleton::default();
        for part in parts {
            if !skeleton.add(part, workers)? {
                return Ok(None);
            }
        }
        if !skeleton.is_sound() {
            return Ok(None);
        }
        let clearance = |disc: usize| skeleton.discs[disc].clearance;
        let spans = skeleton.strips.iter().map(|strip| (clearance(strip.narrow), clearance(strip.wide))).collect();
        Ok(Some(Self { gains: gains(&skeleton, allowance), skeleton, allowance, spans }))
    }

    /// The area of the pocket less the allowance.
    pub fn target_area(&self) -> f64 {
        self.at_clearance(self.allowance).area
    }

    pub fn sweep(&self, radius: f64) -> Sweep {
        self.at_clearance(self.clearance_for(radius))
    }

    /// The same without the true area, which is slow to find for a very large circle among many corners.
    pub fn outline_of_sweep(&self, radius: f64) -> Sweep {
        self.round_the_walls(self.clearance_for(radius)).0
    }

    pub fn strip_count(&self) -> usize {
        self.spans.len()
    }

    fn clearance_for(&self, radius: f64) -> f64 {
        self.clear_of_discs(radius + self.allowance - FIT)
    }

    fn clear_of_discs(&self, mut clearance: f64) -> f64 {
        for _ in 0..10 {
            let above = self.gains.partition_point(|gain| gain.clearance >= clearance + NEAR_DISC);
            match self.gains.get(above) {
                Some(near) if near.clearance > clearance - NEAR_DISC => clearance = near.clearance - 1.01 * NEAR_DISC,
                _ => break,
            }
        }
        clearance
    }

    /// The strips in which a tool with this clearance comes to a stop.
    fn narrowing(&self, clearance: f64) -> impl Iterator<Item = &Strip> {
        let crosses = move |(_, span): &(&Strip, &(f64, f64))| span.0 < clearance && clearance <= span.1;
        self.skeleton.strips.iter().zip(&self.spans).filter(crosses).map(|(strip, _)| strip)
    }

    /// The corners of a tool with this clearance: the angle of each, and three points of the tool's edge there.
    pub fn corners(&self, clearance: f64) -> impl Iterator<Item = (f64, [Xy; 3])> {
        let clearance = self.clear_of_discs(clearance);
        self.narrowing(clearance).map(move |strip| {
            let Corner { centre, leaves, angle, .. } = Corner::new(strip, clearance);
            let edge = |share: f64| centre - leaves.normal.rotated(angle * share) * (clearance - self.allowance);
            (angle, [0.25, 0.5, 0.75].map(edge))
        })
    }

    fn at_clearance(&self, clearance: f64) -> Sweep {
        let (sweep, mut corners) = self.round_the_walls(clearance);
        Sweep { area: (sweep.area - corner::overlap(&mut corners, clearance - self.allowance)).max(0.0), ..sweep }
    }

    /// The sum of the gains of a tool with this clearance. None if it fits nowhere.
    fn fitting(&self, clearance: f64) -> Option<&Gain> {
        let count = self.gains.partition_point(|gain| gain.clearance >= clearance);
        self.gains[..count].last().filter(|whole| whole.pieces > 0)
    }

    /// Green's sum around the swept area: along the walls, and round the tool in each corner. Where corners overlap, it
    /// counts twice.
    fn round_the_walls(&self, clearance: f64) -> (Sweep, Vec<Corner>) {
        let Some(whole) = self.fitting(clearance) else { return Default::default() };
        let (pieces, rings) = (whole.pieces.unsigned_abs(), whole.rings);
        let mut sweep = Sweep { area: whole.area, perimeter: whole.length, pieces, rings, ..Sweep::default() };
        let radius = clearance - self.allowance;
        let mut corners = Vec::new();
        for strip in self.narrowing(clearance) {
            let corner = Corner::new(strip, clearance);
            for wall in strip.as_far_as(&corner) {
                let (area, length) = wall.area_and_length(self.allowance);
                sweep.area += area;
                sweep.perimeter += length;
            }
            let chord = corner.leaves.out(self.allowance).cross(corner.meets.out(self.allowance));
            sweep.area += chord / 2.0 + segment_area(radius, corner.angle);
            sweep.perimeter += radius * corner.angle;
            sweep.count_corner(radius, corner.angle);
            corners.push(corner);
        }
        (sweep, corners)
    }

    /// The thickest stock that a tool which fits leaves on the walls.
    pub fn thickest(&self, radius: f64) -> Thickest {
        let clearance = self.clearance_for(radius);
        let Skeleton { discs, strips, fillets, .. } = &self.skeleton;
        // Stock is measured from the corners of its own patch, not through a wall.
        let mut patches = Groups::new(discs.len());
        for (strip, _) in strips.iter().zip(&self.spans).filter(|(_, span)| span.1 < clearance) {
            patches.join(strip.narrow, strip.wide);
        }
        let mut stops: Vec<(usize, Xy)> = self
            .narrowing(clearance)
            .map(|strip| (patches.of(strip.narrow), Corner::new(strip, clearance).centre))
            .collect();
        stops.sort_by_key(|stop| stop.0);

        let mut thickest = Thickest::default();
        let mut search = |disc: usize, wall: Wall| {
            let patch = patches.of(disc);
            let own =
                &stops[stops.partition_point(|stop| stop.0 < patch)..stops.partition_point(|stop| stop.0 <= patch)];
            // A part of the pocket that the tool never enters is measured from the widest place of all.
            let widest =
                || discs.iter().max_by(|a, b| a.clearance.total_cmp(&b.clearance)).map(|disc| (0, disc.centre));
            let elsewhere = own.is_empty().then(widest).flatten();
            let thickness = |at: Xy| {
                let distances = own.iter().chain(&elsewhere).map(|stop| (at - stop.1).norm());
                distances.fold(f64::INFINITY, f64::min) - radius
            };
            thickest.search(
                1.25 * wall.extent(self.allowance),
                |share| wall.foot_at(share).out(self.allowance),
                thickness,
            );
        };
        for (strip, span) in
            strips.iter().zip(&self.spans).filter(|(_, span)| span.0 < clearance && span.1 > self.allowance)
        {
            let (mut opening, mut closing) = (strip.opening, strip.closing);
            if span.1 >= clearance {
                let corner = Corner::new(strip, clearance);
                (opening.to, closing.from) = (corner.meets, corner.leaves);
            }
            if span.0 < self.allowance {
                let tip = Corner::new(strip, self.allowance);
                (opening.from, closing.to) = (tip.meets, tip.leaves);
            }
            search(strip.narrow, opening);
            search(strip.narrow, closing);
        }
        for fillet in
            fillets.iter().filter(|fillet| (self.allowance..clearance).contains(&discs[fillet.disc].clearance))
        {
            search(fillet.disc, fillet.wall);
        }
        thickest
    }
}

fn gains(skeleton: &Skeleton, allowance: f64) -> Vec<Gain> {
    let Skeleton { discs, strips, fillets, .. } = skeleton;
    // Between walls that are all but one line a disc's size is ill defined, so such a disc cannot start a piece.
    let mut held = vec![false; discs.len()];
    for Strip { narrow, wide, opening, closing } in strips {
        held[*narrow] |= (opening.from.normal - closing.to.normal).norm() > 0.05;
        held[*wide] |= (opening.to.normal - closing.from.normal).norm() > 0.05;
    }
    let mut gains: Vec<Gain> = (discs.iter().zip(&held))
        .map(|(disc, &held)| Gain { clearance: disc.clearance, pieces: i32::from(held), ..Gain::default() })
        .collect();
    let mut add_wall = |disc: usize, wall: &Wall| {
        let (area, length) = wall.area_and_length(allowance);
        gains[disc].area += area;
        gains[disc].length += length;
    };
    fillets.iter().for_each(|fillet| add_wall(fillet.disc, &fillet.wall));
    for strip in strips {
        add_wall(strip.narrow, &strip.opening);
        add_wall(strip.narrow, &strip.closing);
    }

    let clearance = |disc: usize| discs[disc].clearance;
    let mut widest_first: Vec<&Strip> = strips.iter().collect();
    widest_first.sort_by(|a, b| clearance(b.narrow).total_cmp(&clearance(a.narrow)));
    let mut pieces = Groups::new(discs.len());
    let mut peaks: Vec<Option<usize>> = (0..discs.len()).map(|disc| held[disc].then_some(disc)).collect();
    for strip in widest_first {
        let (a, b) = (pieces.of(strip.narrow), pieces.of(strip.wide));
        if a == b {
            gains[strip.narrow].rings += 1;
            continue;
        }
        peaks[b] = match (peaks[a], peaks[b]) {
            (Some(one), Some(other)) => {
                let (lower, higher) = if clearance(one) < clearance(other) { (one, other) } else { (other, one) };
                // Pieces part only at a neck, between walls that face each other. Any other dip comes from a tie.
                let is_neck = strip.opening.from.normal.dot(strip.closing.to.normal) < -0.5;
                gains[if is_neck { strip.narrow } else { lower }].pieces -= 1;
                Some(higher)
            }
            (one, other) => one.or(other),
        };
        pieces.join(a, b);
    }

    gains.sort_by(|a, b| b.clearance.total_cmp(&a.clearance));
    for i in 1..gains.len() {
        let before = gains[i - 1];
        let gain = &mut gains[i];
        gain.area += before.area;
        gain.length += before.length;
        gain.pieces += before.pieces;
        gain.rings += before.rings;
    }
    gains
}
