//! What a level is like before the tool has cut, and where the tool gets down into it.

use super::pass::Driver;
use super::stock::{Blank, Made, Stock, TRACE};
use super::stroke::{Pose, Stroke};
use super::walls::{Place, ROUNDING, Walls, rounded};
use crate::cost::Axes;
use crate::cost::rules::{adaptive_width, easy_radius, oval_entry};
use crate::geometry::{Contour, Edge, Fence, LEAD_IN, Vector, Xy, bounds, padded, xy};
use crate::toolpath::entry::Oval;
use crate::toolpath::ground::{FEATHER, Ground, Meets};
use crate::toolpath::work::Work;
use std::f64::consts::TAU;

/// The driver of a level, and the places on the walls where it can begin from air.
pub(super) fn driver<'a>(ground: &'a Ground, work: &Work, axes: Axes) -> (Driver<'a>, Vec<Place>) {
    let (window, corner) = (padded(ground.rings.bounds(), 2.0 * work.radius + LEAD_IN), work.radius - work.flat);
    let loops = ground.walls.as_ref().map(|_| ground.rings(0.0)).unwrap_or_default();
    let mut walls = Walls::new(&loops, window, work.flat);
    let earlier = ground.cleared.as_ref().map(|cleared| ground.rings.at(cleared.clearance)).unwrap_or_default();
    // The tool before may have made adaptive passes too, and left as much in its corners as this one will.
    let sure: Vec<Vec<Stroke>> = earlier.iter().map(|ring| rounded(ring, ROUNDING + TRACE)).collect();
    let as_loop = |(ring, sure): (&Contour, &Vec<Stroke>)| match sure.is_empty() {
        true => ring.clone(),
        false => Contour { edges: sure.iter().map(Stroke::edge).collect() },
    };
    let out = work.before.map_or(0.0, |before| before.radius - corner);
    let cleared = work.before.map(|_| (Fence::new(&Vec::from_iter(earlier.iter().zip(&sure).map(as_loop))), out));
    let outline = ground.open.as_ref().map(|open| (&open.stock, corner));
    let mut stock = Stock::new(window, work.flat, Blank { cleared, outline });
    let bends = sure.iter().flatten().copied().filter(|it| it.bend * out > 0.5);
    bends.chain(earlier.iter().flat_map(|ring| corners(&ring.edges))).for_each(|it| stock.add_rim(&it, out, Made::Cut));
    if let Some(open) = &ground.open {
        // The floor is on the left of an open edge, and the stock must be on the right of a rim.
        for edge in open.edges.edges().iter().map(Stroke::along) {
            let outside = Pose { at: edge.to.beside(-corner), ahead: -edge.to.ahead };
            stock.add_rim(&outside.go(0.0, edge.length), 0.0, Made::Rough);
        }
        for turn in corners(open.edges.edges()).filter(|_| corner > 0.0) {
            let outside = Pose { at: turn.from.beside(-corner), ..turn.from };
            stock.add_rim(&outside.go(1.0 / corner, turn.turn() * corner).reversed(), 0.0, Made::Rough);
        }
    }

    // Air begins where the stock is a feather thick, and the tool is to start before that.
    let run_up = match (&ground.open, work.before) {
        (_, Some(before)) => 2.0 * (2.0 * FEATHER * (before.radius - work.radius).max(FEATHER)).sqrt(),
        _ => (work.radius / 2.0).min(LEAD_IN / 2.0),
    };
    let judged = |(part, meets): (Edge, Meets)| {
        let touches =
            || !stock.is_clear(&Pose { at: part.point_at(0.5), ahead: xy(1.0, 0.0) }.go(0.0, 0.0), TRACE / 2.0);
        (part.length(), if meets == Meets::Air && touches() { Meets::Stock } else { meets })
    };
    let starts = (0..walls.loops.len()).flat_map(|ring| {
        let parts: Vec<_> = walls.loops[ring].edges.iter().flat_map(|edge| ground.meets(edge)).map(judged).collect();
        walls.set_uncut(ring, &parts, run_up)
    });
    let starts = starts.collect();
    let width = adaptive_width(work.stepover, work.radius, work.flat);
    let zone = ground.open.as_ref().map(|open| &open.zone);
    (Driver { stock, walls, zone, width, easy_radius: easy_radius(axes, work.feed / 60.0, work.flat) }, starts)
}

/// Where an open edge ends at a wall.
pub(super) fn wall_ends(ground: &Ground) -> Vec<Xy> {
    let edges = ground.open.as_ref().map_or(&[][..], |open| open.edges.edges());
    let joints = edges.iter().zip(edges.iter().cycle().skip(1));
    joints.filter(|(edge, next)| edge.end != next.start).flat_map(|(edge, next)| [edge.end, next.start]).collect()
}

/// Where edges that follow each other turn left on the spot. A ring that is a mere point turns all round.
fn corners(edges: &[Edge]) -> impl Iterator<Item = Stroke> {
    edges.iter().zip(edges.iter().cycle().skip(1)).filter(|(edge, next)| edge.end == next.start).filter_map(
        |(edge, next)| {
            let (ahead, turn) = match edge.length() > 0.0 {
                true => (edge.tangents().1, edge.tangents().1.angle_to(next.tangents().0)),
                false => (xy(1.0, 0.0), TAU),
            };
            // Round the end of a slot that it fits exactly, it turns right back.
            let turn = if turn < -3.0 { turn + TAU } else { turn };
            (turn > 1e-3).then(|| Pose { at: edge.end, ahead }.on_the_spot(turn))
        },
    )
}

/// The way down at the highest peak of a chamber that the tool has not been in, and has not `tried`.
pub(super) fn way_down(ground: &Ground, work: &Work, walls: &Walls, tried: &mut Vec<Xy>) -> Option<Oval> {
    walls.untouched().filter(|ring| ring.area() > 0.0).find_map(|ring| {
        let mut peaks = ground.rings.peaks_within(ring.bounds()).into_iter();
        let peak = peaks.find(|it| it.height > work.radius && ring.encloses(it.at) && !tried.contains(&it.at))?;
        tried.push(peak.at);
        let room = peak.height - work.radius;
        let (radius, length) = oval_entry(room, work.radius, work.flat);
        let near = walls.fence.near(bounds::of_point(peak.at), 1.1 * room + FEATHER);
        let wall = near.min_by(|a, b| a.distance(peak.at).total_cmp(&b.distance(peak.at)));
        let along = wall.map_or(xy(1.0, 0.0), |wall| wall.direction_at(wall.nearest_share(peak.at)));
        let shares =
            [1.0, 0.5, 0.25].into_iter().flat_map(|share| [[0.0, share], [-share, 0.0], [-share / 2.0, share / 2.0]]);
        let mut ovals = shares.map(|ends| Oval { centres: ends.map(|end| peak.at + along * (end * length)), radius });
        let fits = |oval: &Oval| oval.edges().iter().all(|edge| walls.fence.holds(edge, 0.0));
        Some(ovals.find(fits).unwrap_or(Oval { centres: [peak.at; 2], radius }))
    })
}
