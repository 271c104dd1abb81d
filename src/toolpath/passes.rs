//! The parts of a pocket's rings that meet stock, and which of them must wait for which.

use super::ground::{FEATHER, Ground, Meets};
use super::work::Work;
use crate::control::Workers;
use crate::cost::rules::LONGEST_GAP;
use crate::error::Result;
use crate::geometry::tolerance::SHORTEST_MOVE;
use crate::geometry::{BoxIndex, Circle, Contour, Edge, Fence, Groups, LEAD_IN, Vector, Xy, bounds, padded};

/// How much of the ring, in mm, a pass takes in over cleared floor before it meets stock.
const RUN_UP: f64 = 0.5;

type Parts<'a> = &'a [(Edge, Meets)];

/// A ring, or a part of one.
pub(super) struct Pass {
    /// Each with whether it is in air.
    pub edges: Vec<(Edge, bool)>,
    pub is_loop: bool,
    /// Passes of a higher rank are further from the walls, and are cut first.
    rank: i32,
    /// The passes that wait for this one, and the number that it waits for.
    pub followers: Vec<usize>,
    pub awaited: usize,
    /// Passes of one patch have the same.
    pub patch: usize,
}

/// An edge of a pass, and a share of that.
pub(super) type Place = (usize, f64);

impl Pass {
    pub fn is_along_walls(&self) -> bool {
        self.rank == 0
    }

    pub fn point(&self, (edge, share): Place) -> Xy {
        self.edges[edge].0.point_at(share)
    }

    /// The nearest place at which it may begin.
    pub fn nearest(&self, to: Xy) -> Place {
        let distances = self.edges.iter().map(|it| it.0.distance(to)).enumerate().filter(|_| self.is_loop);
        let edge = distances.min_by(|a, b| a.1.total_cmp(&b.1));
        edge.map_or((0, 0.0), |(edge, _)| (edge, self.edges[edge].0.nearest_share(to)))
    }

    /// The place that is `length` further round a loop, or the end of the edge if that comes first.
    pub fn further(&self, (edge, share): Place, length: f64) -> Place {
        (edge, (share + length / self.edges[edge].0.length()).min(1.0))
    }

    /// Its edges, from `place` on.
    pub fn edges_from(&self, (first, share): Place) -> Vec<(Edge, bool)> {
        let (edge, is_air) = self.edges[first];
        if edge.length() == 0.0 && self.edges.len() == 1 {
            return self.edges.clone();
        }
        let others = self.edges[first + 1..].iter().chain(&self.edges[..first]).copied();
        let all = [(edge.part(share, 1.0), is_air)].into_iter().chain(others).chain([(edge.part(0.0, share), is_air)]);
        all.filter(|it| it.0.start != it.0.end).collect()
    }

    /// A stroke the other way, if it then begins in air.
    pub fn back_from_air(&self) -> Option<Self> {
        let ends_in_air = !self.is_loop && self.edges.last().is_some_and(|it| it.1 && it.0.length() > 0.0);
        let edges = ends_in_air.then(|| self.edges.iter().rev().map(|it| (it.0.reversed(), it.1)).collect())?;
        Some(Self { edges, followers: Vec::new(), ..*self })
    }

    /// Whether it only takes a bite out of a slot's mouth, which the next ring will go through anyway.
    fn only_nibbles(&self, ground: &Ground, radius: f64) -> bool {
        let Some(open) = &ground.open else { return false };
        let mut biting = self.edges.iter().filter(|it| !it.1).map(|it| it.0);
        // Stock on its left is further from the walls, and no later ring gets to that.
        let has_stock_on_left =
            |edge: Edge| open.stock.encloses(edge.point_at(0.5) + edge.direction_at(0.5).left() * radius);
        ground.rings.only_nibble(biting.clone(), &open.stock, radius) && !biting.any(has_stock_on_left)
    }

    /// Whether a helix on this circle has cut all that the pass would.
    pub fn is_within(&self, Circle { centre, radius }: Circle) -> bool {
        let is_within = |point: Xy| (point - centre).norm() < radius + SHORTEST_MOVE;
        let furthest = |edge: &Edge| edge.is_arc().then(|| edge.nearest_share(edge.circle().centre * 2.0 - centre));
        let shares = |edge: &Edge| [0.0, 0.5, 1.0, furthest(edge).unwrap_or(0.0)];
        self.edges.iter().all(|(edge, _)| shares(edge).into_iter().all(|share| is_within(edge.point_at(share))))
    }
}

pub(super) fn passes(ground: &Ground, work: &Work, workers: &Workers) -> Result<Vec<Pass>> {
    let (mut passes, stepover) = (Vec::new(), work.stepover);
    let mut rings = ground.rings(0.0);
    for rank in 0.. {
        workers.check()?;
        let out = f64::from(rank) * stepover;
        if rings.is_empty() || out >= ground.furthest_out() || ground.is_behind(&rings) {
            break;
        }
        let next = ground.rings(out + stepover);
        for ring in std::mem::replace(&mut rings, next) {
            passes.extend(of_ring(ground, work, &ring, rank, |edge| vec![(*edge, false)]));
        }
        // Past half the flat, rings leave cusps where the one further out has turned away. Those are cut last.
        if stepover > work.flat + FEATHER {
            let (next, beside) = (Fence::new(&rings), (0.9 * work.flat).max(stepover - work.flat + FEATHER));
            for ring in ground.rings(out + work.flat) {
                passes.extend(of_ring(ground, work, &ring, -1, |edge| next.parts_near(edge, beside)));
            }
        }
    }
    // Further apart than the flat, each ring counts on the one beyond it.
    passes.retain(|pass| pass.rank < 1 || stepover > work.flat + FEATHER || !pass.only_nibbles(ground, work.radius));
    relate(&mut passes, stepover, workers)?;
    if ground.open.is_some() && ground.cleared.is_none() {
        // They are all joined by the air outside.
        passes.iter_mut().for_each(|pass| pass.patch = 0);
    }
    Ok(passes)
}

/// The passes along one ring. `needless` gives an edge in parts, each with whether it can be left out.
fn of_ring(
    ground: &Ground,
    work: &Work,
    ring: &Contour,
    rank: i32,
    needless: impl Fn(&Edge) -> Vec<(Edge, bool)>,
) -> Vec<Pass> {
    let mut parts: Vec<(Edge, Meets)> = Vec::new();
    for (edge, is_needless) in ring.edges.iter().flat_map(needless) {
        parts.extend(if is_needless { vec![(edge, Meets::Nothing)] } else { ground.meets(&edge) });
    }
    let pass = |parts: &[(Edge, Meets)], is_loop| {
        let edges = parts.iter().map(|&(edge, meets)| (edge, meets == Meets::Air)).collect();
        Pass { edges, is_loop, rank, followers: Vec::new(), awaited: 0, patch: 0 }
    };
    let is_stock = |part: &(Edge, Meets)| part.1 == Meets::Stock;
    // Begun at the end of some stock, the ring is gaps and stock by turns.
    let Some(last) = (0..parts.len()).find(|&at| is_stock(&parts[at]) && !is_stock(&parts[(at + 1) % parts.len()]))
    else {
        return Vec::from_iter(parts.iter().all(is_stock).then(|| pass(&parts, true)));
    };
    parts.rotate_left(last + 1);
    let is_break = |gap: &[(Edge, Meets)]| {
        gap.iter().any(|part| part.1 == Meets::Nothing)
            || gap.iter().map(|part| part.0.length()).sum::<f64>() > LONGEST_GAP * work.radius
    };
    let chunks: Vec<&[(Edge, Meets)]> = parts.chunk_by(|a, b| is_stock(a) == is_stock(b)).collect();
    let mut pairs: Vec<_> = chunks.chunks(2).map(|pair| (pair[0], pair[1])).collect();
    let Some(first) = pairs.iter().position(|pair| is_break(pair.0)) else { return vec![pass(&parts, true)] };
    pairs.rotate_left(first);
    let run_up = if ground.open.is_some() { LEAD_IN } else { RUN_UP };
    let strokes: Vec<_> = pairs.chunk_by(|_, next| !is_break(next.0)).collect();
    let joined = |pairs: &[(Parts, Parts)], next: &[(Parts, Parts)]| {
        let rest = pairs[1..].iter().flat_map(|pair| [pair.0, pair.1]).flatten();
        let mut parts = last_of_air(pairs[0].0, run_up);
        // One that does not begin in air may have to be run from its other end.
        let run_out =
            if parts.is_empty() && ground.has_neighbour() { first_of_air(next[0].0, run_up) } else { Vec::new() };
        parts.extend(pairs[0].1.iter().chain(rest).copied().chain(run_out));
        pass(&parts, false)
    };
    strokes.iter().zip(strokes.iter().cycle().skip(1)).map(|(pairs, next)| joined(pairs, next)).collect()
}

/// The air at the start of `gap`, up to this `length` of it.
fn first_of_air(gap: Parts, length: f64) -> Vec<(Edge, Meets)> {
    let reversed = |parts: Parts| parts.iter().rev().map(|&(edge, meets)| (edge.reversed(), meets)).collect::<Vec<_>>();
    reversed(&last_of_air(&reversed(gap), length))
}

/// The air at the end of `gap`, up to this `length` of it.
fn last_of_air(gap: &[(Edge, Meets)], mut length: f64) -> Vec<(Edge, Meets)> {
    let mut kept = Vec::new();
    for &(edge, meets) in gap.iter().rev().take_while(|part| part.1 == Meets::Air) {
        if length <= 0.0 {
            break;
        }
        kept.insert(0, (edge.part((1.0 - length / edge.length()).max(0.0), 1.0), meets));
        length -= edge.length();
    }
    kept
}

/// A pass waits for those beside it that are further out. Passes that face each other across stock are one patch.
fn relate(passes: &mut [Pass], stepover: f64, workers: &Workers) -> Result<()> {
    let of_pass = |(index, pass): (usize, &Pass)| pass.edges.iter().map(|it| (index, it.0)).collect::<Vec<_>>();
    let edges: Vec<(usize, Edge)> = passes.iter().enumerate().flat_map(of_pass).collect();
    let boxes = BoxIndex::new(edges.iter().map(|it| it.1.bounds()));
    let (beside, across) = (1.05 * stepover + FEATHER, 2.1 * stepover + FEATHER);
    let (mut patches, mut waits) = (Groups::new(passes.len()), std::collections::BTreeSet::new());
    for &(pass, edge) in &edges {
        workers.check()?;
        for point in [edge.point_at(0.5), edge.end] {
            for &(other, near) in boxes.overlapping(padded(bounds::of_point(point), across)).map(|it| &edges[it]) {
                let distance = if other == pass { f64::INFINITY } else { near.distance(point) };
                if distance < across {
                    patches.join(pass, other);
                }
                if distance < beside && passes[pass].rank != passes[other].rank {
                    waits.insert(if passes[pass].rank > passes[other].rank { (pass, other) } else { (other, pass) });
                }
            }
        }
    }
    for (first, then) in waits {
        passes[first].followers.push(then);
        passes[then].awaited += 1;
    }
    passes.iter_mut().enumerate().for_each(|(index, pass)| pass.patch = patches.of(index));
    Ok(())
}
