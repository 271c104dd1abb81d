//! The way that a tool's axis takes along the walls of a pocket.

use super::contour::Contour;
use super::edge::Edge;
use super::fence::Fence;
use super::part::Part;
use super::rings::{LEAD_IN, Rings};
use super::tolerance::{HAIRLINE, POLYGON_FIT, SHORTEST_MOVE};
use super::vector::{Xy, xy};
use crate::job::PocketId;
use std::sync::Arc;

/// Thinner stock, in mm, is left where a small finisher's pass runs out into a larger one's.
const BLEND: f64 = 0.004;

/// A loop, or a stroke, with the wall on its right. A place on it is given by its length from the start.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub edges: Vec<Edge>,
    pub is_loop: bool,
    /// The place at which each edge ends.
    ends: Vec<f64>,
}

impl Profile {
    pub fn new(edges: Vec<Edge>, is_loop: bool) -> Self {
        let ends = edges.iter().scan(0.0, |sum, edge| {
            *sum += edge.length();
            Some(*sum)
        });
        Self { ends: ends.collect(), edges, is_loop }
    }

    pub fn length(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }

    pub fn start(&self) -> Xy {
        self.edges[0].start
    }

    /// The edge at a place, and the share of the way along that. A loop goes on round.
    fn edge_at(&self, place: f64) -> (usize, f64) {
        let place = if self.is_loop { place.rem_euclid(self.length()) } else { place };
        let edge = self.ends.partition_point(|&end| end <= place).min(self.edges.len() - 1);
        (edge, (1.0 - (self.ends[edge] - place) / self.edges[edge].length()).clamp(0.0, 1.0))
    }

    /// The point at a place, and the direction there.
    pub fn at(&self, place: f64) -> (Xy, Xy) {
        if self.length() == 0.0 {
            return (self.start(), xy(1.0, 0.0));
        }
        let (edge, share) = self.edge_at(place);
        (self.edges[edge].point_at(share), self.edges[edge].direction_at(share))
    }

    /// This `length` from a place on. A stroke must have that much.
    pub fn on_from(&self, place: f64, mut length: f64) -> Vec<Edge> {
        let ((mut index, mut from), mut edges) = (self.edge_at(place), Vec::new());
        while length > 1e-9 && self.length() > 0.0 {
            let edge = self.edges[index];
            let to = (from + length / edge.length()).min(1.0);
            edges.push(edge.part(from, to));
            length -= (to - from) * edge.length();
            (index, from) = ((index + 1) % self.edges.len(), 0.0);
        }
        edges
    }

    /// The places at which the edges start, each with the edge's length.
    pub fn stretches(&self) -> impl Iterator<Item = (f64, f64)> {
        self.edges.iter().zip(&self.ends).map(|(edge, end)| (end - edge.length(), edge.length()))
    }

    /// The parts for which `parts` says yes.
    pub(super) fn only(&self, parts: impl Fn(&Edge) -> Vec<(Edge, bool)>) -> Vec<Self> {
        let mut parts: Vec<(Edge, bool)> = self.edges.iter().flat_map(parts).collect();
        let Some(gap) = parts.iter().position(|part| !part.1) else { return vec![self.clone()] };
        parts.rotate_left(if self.is_loop { gap } else { 0 });
        let kept = parts.chunk_by(|a, b| a.1 == b.1).filter(|parts| parts[0].1);
        let strokes =
            kept.map(|parts| Self::new(parts.iter().map(|it| it.0).filter(|it| it.start != it.end).collect(), false));
        strokes.filter(|stroke| stroke.length() > SHORTEST_MOVE).collect()
    }
}

/// The floor that a rougher has cleared, as a later tool of some radius finds it.
pub(crate) struct Roughed {
    /// The rougher's last ring.
    pub ring: Arc<Fence>,
    /// The later tool is in air this far from that.
    pub margin: f64,
}

impl Roughed {
    /// The parts of the profiles on which the tool meets stock that is thicker than this.
    pub fn heavy_parts(&self, profiles: &[Profile], thickness: f64) -> Vec<Profile> {
        let outside = |edge: &Edge| {
            self.ring.parts_inside(edge, self.margin + thickness).iter().map(|it| (it.0, !it.1)).collect()
        };
        profiles.iter().flat_map(|profile| profile.only(outside)).collect()
    }

    /// Whether a profile has no such parts.
    pub fn is_light(&self, profile: &Profile, thickness: f64) -> bool {
        profile.edges.iter().all(|edge| self.ring.holds(edge, self.margin + thickness))
    }
}

impl Part {
    /// The profiles of a tool along the allowance, from the pocket's own origin.
    pub fn profiles(&self, pocket: PocketId, radius: f64) -> Arc<[Profile]> {
        let shape = self.shape(pocket);
        // What lies beyond an open edge differs from copy to copy.
        let key = (self.pockets[pocket].shape, shape.is_open().then_some(pocket), radius.to_bits());
        self.profiles.get(key, || {
            let mut rings = if shape.has_walls() { Rings::new(shape).out_from_last(radius, 0.0) } else { Vec::new() };
            if let Some(frame) = largest(&rings).filter(|_| self.pockets[pocket].is_outline) {
                rings.remove(frame);
            }
            let loops = rings.into_iter().map(|ring| Profile::new(ring.edges, true));
            let neighbours = shape.is_open().then(|| self.stock_around(pocket, 2.0 * radius + LEAD_IN).1);
            let Some(zone) = neighbours.and_then(|it| shape.zone_fence(radius, it.as_ref())) else {
                return loops.collect();
            };
            let floor = Fence::around(shape.region.floor());
            let meets_stock = |it: &Profile| it.edges.iter().any(|edge| !floor.is_clear_of(edge, radius - HAIRLINE));
            let near = loops.flat_map(|it| it.only(|edge| floor.parts_inside(edge, radius + LEAD_IN)));
            near.flat_map(|it| it.only(|edge| zone.parts_inside(edge, SHORTEST_MOVE))).filter(meets_stock).collect()
        })
    }

    /// A tool's profiles, or only their corners if a `larger` one, of that radius, has finished the rest.
    pub fn unfinished(&self, pocket: PocketId, radius: f64, larger: Option<f64>) -> Arc<[Profile]> {
        let profiles = self.profiles(pocket, radius);
        let Some(larger) = larger else { return profiles };
        self.roughed(pocket, larger, 0.0, radius).heavy_parts(&profiles, BLEND - POLYGON_FIT).into()
    }

    /// What a tool of `radius` finds after a `rougher` of that radius, which kept `allowance` from the walls.
    pub fn roughed(&self, pocket: PocketId, rougher: f64, allowance: f64, radius: f64) -> Roughed {
        let clearance = rougher + allowance - POLYGON_FIT;
        let ring = || Arc::new(Fence::new(&Rings::new(self.shape(pocket)).at(clearance)));
        Roughed {
            ring: self.rings.get((self.pockets[pocket].shape, clearance.to_bits()), ring),
            margin: rougher - radius,
        }
    }
}

/// The index of the loop that goes round most.
pub(super) fn largest(loops: &[Contour]) -> Option<usize> {
    (0..loops.len()).max_by(|&a, &b| loops[a].area().total_cmp(&loops[b].area()))
}
