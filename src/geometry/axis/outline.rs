//! The outline of what a tool sweeps, traced along the walls. Offsetting a polygon in and out gives the same, but
//! slowly: the chords of each arc that collapses all cross each other.

use super::Axis;
use super::corner::Corner;
use super::wall::Wall;
use crate::geometry::contour::Contour;
use crate::geometry::edge::Edge;
use crate::geometry::tolerance::HAIRLINE;
use crate::geometry::vector::{Vector, Xy};
use geo::algorithm::bool_ops::FillRule;
use geo::{BooleanOps, LineString, MultiPolygon, Polygon};

/// A stretch of wall that the tool runs along.
struct Run {
    wall: Wall,
    /// The corner in which it ends, and the run after that. Without one, the next run along the wall follows.
    corner: Option<(Corner, usize)>,
}

impl Axis {
    /// The outline `distance` from the walls, of a tool that keeps its axis `clearance` from them. At the allowance
    /// that is what it sweeps, and at the clearance where its axis may go. None if the runs do not join up.
    pub fn outline(&self, clearance: f64, distance: f64) -> Option<MultiPolygon> {
        let flattened = |edges: Vec<Edge>| {
            let mut points = Vec::new();
            edges.iter().for_each(|edge| edge.flatten(&mut points));
            (points.len() > 2).then_some(LineString(points))
        };
        let loops = self.loops(clearance, distance)?;
        if loops.is_empty() {
            return Some(MultiPolygon::empty());
        }
        let mut rings: Vec<LineString> = loops.into_iter().filter_map(flattened).collect();
        // Where tools reach across a neck the rings overlap, and the fill rule unites them.
        let first = rings.pop()?;
        Some(Polygon::new(first, rings).union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero))
    }

    /// The loops that are `clearance` from the walls, with those on their right. None if the runs do not join up.
    pub fn rings(&self, clearance: f64) -> Option<Vec<Contour>> {
        let loops = self.loops(clearance, clearance)?.into_iter().filter(|edges| !edges.is_empty());
        Some(loops.map(|edges| Contour { edges }).collect())
    }

    /// The most clearance, up to `most`, at which a tool gets as far as it does with the `least`.
    pub fn as_good_as(&self, least: f64, most: f64) -> f64 {
        let least = self.clear_of_discs(least);
        let wide_enough = self.gains.partition_point(|gain| gain.clearance >= least);
        let most = self.gains[..wide_enough].last().map_or(most, |gain| gain.clearance.min(most));
        // Where walls close in very slowly, a hair decides how far it goes between them.
        let stops = |strip, clearance| Corner::new(strip, self.clear_of_discs(clearance)).centre;
        let is_the_same = |strip| (stops(strip, least) - stops(strip, most)).norm() < HAIRLINE;
        if self.narrowing(least).all(is_the_same) { most } else { least }
    }

    fn loops(&self, clearance: f64, distance: f64) -> Option<Vec<Vec<Edge>>> {
        let clearance = self.clear_of_discs(clearance);
        let distance = distance.min(clearance);
        if self.fitting(clearance).is_none() {
            return Some(Vec::new());
        }
        let runs = self.runs(clearance);
        let following = following(&runs);
        let mut traced = vec![false; runs.len()];
        let mut loops = Vec::new();
        for first in 0..runs.len() {
            let (mut edges, mut run) = (Vec::new(), first);
            while !std::mem::replace(&mut traced[run], true) {
                let Run { wall, corner } = &runs[run];
                let turn = wall.from.normal.angle_to(wall.to.normal);
                edges.extend(edge(wall.from.out(distance), wall.to.out(distance), turn));
                if let Some((corner, _)) = corner {
                    edges.extend(edge(corner.leaves.out(distance), corner.meets.out(distance), corner.angle));
                }
                run = corner.map_or(following[run], |corner| corner.1);
                if corner.is_none() && (runs[run].wall.from.out(distance) - wall.to.out(distance)).norm() > 1e-3 {
                    return None;
                }
            }
            if run != first {
                return None;
            }
            loops.push(edges);
        }
        Some(loops)
    }

    fn runs(&self, clearance: f64) -> Vec<Run> {
        let skeleton = &self.skeleton;
        let fits = |disc: usize| skeleton.discs[disc].clearance >= clearance;
        let strips =
            skeleton.strips.iter().filter(|strip| fits(strip.narrow)).flat_map(|strip| [strip.opening, strip.closing]);
        let fillets = skeleton.fillets.iter().filter(|fillet| fits(fillet.disc)).map(|fillet| fillet.wall);
        let mut runs: Vec<Run> = strips
            .chain(fillets)
            .filter(|wall| wall.extent(1.0) > 1e-9)
            .map(|wall| Run { wall, corner: None })
            .collect();
        for strip in self.narrowing(clearance) {
            let corner = Corner::new(strip, clearance);
            let [closing, opening] = strip.as_far_as(&corner);
            runs.extend([
                Run { wall: closing, corner: Some((corner, runs.len() + 1)) },
                Run { wall: opening, corner: None },
            ]);
        }
        runs
    }
}

/// For each run, the next along its loop.
fn following(runs: &[Run]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..runs.len()).collect();
    order.sort_by_key(|&run| runs[run].wall.origin);
    for same_wall in order.chunk_by_mut(|&a, &b| runs[a].wall.origin == runs[b].wall.origin) {
        let any = runs[same_wall[0]].wall;
        let along = |run: usize| {
            let middle = runs[run].wall.foot_at(0.5);
            if any.is_line() {
                middle.at.cross(middle.normal)
            } else {
                any.turn * any.from.normal.angle_to(middle.normal)
            }
        };
        same_wall.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
    }
    let mut following = vec![0; runs.len()];
    for same_loop in order.chunk_by(|&a, &b| runs[a].wall.origin.0 == runs[b].wall.origin.0) {
        same_loop.iter().zip(same_loop.iter().cycle().skip(1)).for_each(|(&run, &next)| following[run] = next);
    }
    following
}

fn edge(start: Xy, end: Xy, turn: f64) -> Option<Edge> {
    let chord = (end - start).norm();
    (chord > 1e-7).then(|| Edge::new(start, end, if chord * turn.abs() > 1e-5 { (turn / 4.0).tan() } else { 0.0 }))
}
