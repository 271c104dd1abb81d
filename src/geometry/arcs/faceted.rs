//! Finds the circles that a mesh's corners were put on. However coarse its chords are, their ends are exact.

use super::polyline::longest;
use crate::geometry::polygons::without_noise;
use crate::geometry::tolerance::{CORNER_NOISE, DRAWING_ROUNDING};
use crate::geometry::{Circle, Edge, Vector, Xy};
use geo::{LineString, Simplify};
use std::f64::consts::PI;

/// Chords that turn by more are sides, as those of a hexagon or an octagon are. CAD programs turn by up to 30 degrees.
const SHARPEST_TURN: f64 = 31.0 * PI / 180.0;
/// So are chords that lie further from their circle, in mm.
const DEEPEST_CHORD: f64 = 0.25;

/// The circles along a polyline, each with how far its chords lie from it.
pub(crate) fn circles_in(points: Vec<Xy>, is_closed: bool) -> Vec<(Circle, f64)> {
    let mut line = LineString(points);
    if is_closed {
        line.close();
    }
    let mut points = if is_closed { without_noise(&line) } else { line.simplify(CORNER_NOISE) }.0;
    if is_closed && points.len() > 4 {
        // No arc is broken by starting at the sharpest corner, or at the greatest change in the sides' length.
        points.pop();
        let count = points.len();
        let change = |at: usize| {
            let (before, after) =
                (points[at] - points[(at + count - 1) % count], points[(at + 1) % count] - points[at]);
            before.angle_to(after).abs() + (before.norm() / after.norm()).ln().abs()
        };
        let start = (0..count).max_by(|&a, &b| change(a).total_cmp(&change(b)));
        points.rotate_left(start.unwrap_or(0));
        points.push(points[0]);
    }
    let (mut circles, mut rest) = (Vec::new(), &points[..]);
    while rest.len() > 3 {
        let (chords, found) = longest(rest, 3, |run| circle_under(run).map(Some));
        circles.extend(found);
        rest = &rest[chords..];
    }
    circles
}

fn circle_under(run: &[Xy]) -> Option<(Circle, f64)> {
    let last = run.len() - 1;
    let chords = || run.windows(2).map(|ends| ends[1] - ends[0]);
    let pairs = || chords().zip(chords().skip(1));
    let way = pairs().next().map(|(a, b)| a.angle_to(b).signum())?;
    // Any three sides that are symmetrical lie on a circle, so three must be equal to count.
    let ratio = if last == 3 { 1.02 } else { 2.5 };
    let is_even = |(a, b): (Xy, Xy)| {
        (1e-4..=SHARPEST_TURN).contains(&(way * a.angle_to(b)))
            && (1.0 / ratio..=ratio).contains(&(a.norm() / b.norm()))
    };
    if !pairs().all(is_even) {
        return None;
    }
    // Beyond a half circle the ends are too near each other to fix it.
    let end = if way * pairs().map(|(a, b)| a.angle_to(b)).sum::<f64>() > PI { 2 * last / 3 } else { last };
    let circle = Edge::through(run[0], run[end / 2], run[end]).circle();
    let depth = run.windows(2).map(|ends| circle.distance((ends[0] + ends[1]) / 2.0)).fold(0.0, f64::max);
    (depth <= DEEPEST_CHORD && run.iter().all(|&at| circle.distance(at) <= DRAWING_ROUNDING)).then_some((circle, depth))
}
