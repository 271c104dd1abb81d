//! The tool's last rings, with their corners rounded: which stretches it has still to follow, and how it can come to them.

use super::squares::Squares;
use super::stroke::{Pose, Stroke, left_turn};
use crate::geometry::tolerance::SHORTEST_MOVE;
use crate::geometry::{Contour, Edge, Fence, Vector, Xy};
use crate::toolpath::ground::Meets;
use geo::Rect;
use std::f64::consts::PI;
use std::ops::Range;

/// What the rounding of a corner leaves in it, in mm.
pub(super) const ROUNDING: f64 = 0.009;
/// A joint that turns less, in radians, is smooth.
const SMOOTH: f64 = 0.02;
/// Places on a ring that are nearer than this, in mm, are the same.
pub(super) const SAME_PLACE: f64 = 1e-6;

/// A ring, and a distance along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub ring: usize,
    pub along: f64,
}

/// The arc on which the tool comes to a wall, in its direction.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    pub stroke: Stroke,
    pub place: Place,
}

struct Ring {
    /// Each with how far along it starts.
    strokes: Vec<(f64, Stroke)>,
    length: f64,
    /// In order. The last may run on past the ring's own start. None while the tool has been nowhere on it.
    uncut: Option<Vec<Range<f64>>>,
}

pub(super) struct Walls {
    rings: Vec<Ring>,
    pub loops: Vec<Contour>,
    pub fence: Fence,
    /// In short parts, each with its place and the direction in which the one before it ends.
    parts: Squares<(Stroke, Place, Xy)>,
}

impl Walls {
    pub fn new(loops: &[Contour], window: Rect, radius: f64) -> Self {
        let rounded: Vec<Vec<Stroke>> =
            loops.iter().map(|ring| rounded(ring, ROUNDING)).filter(|it| !it.is_empty()).collect();
        let loops: Vec<Contour> =
            rounded.iter().map(|it| Contour { edges: it.iter().map(Stroke::edge).collect() }).collect();
        let (mut parts, mut rings) = (Squares::new(window, 3.0 * radius), Vec::new());
        for (ring, whole) in rounded.iter().enumerate() {
            let (mut strokes, mut along, mut before) = (Vec::new(), 0.0, whole[whole.len() - 1].to.ahead);
            for stroke in whole.iter().flat_map(|it| it.divided(3.0 * radius, PI / 2.0)) {
                parts.add(stroke.disc(), (stroke, Place { ring, along }, before));
                strokes.push((along, stroke));
                (along, before) = (along + stroke.length, stroke.to.ahead);
            }
            rings.push(Ring { strokes, length: along, uncut: None });
        }
        Self { rings, fence: Fence::new(&loops), loops, parts }
    }

    /// From a place to the end of its line or arc.
    pub fn stroke_from(&self, Place { ring, along }: Place) -> Stroke {
        let (strokes, along) = (&self.rings[ring].strokes, (along + SAME_PLACE).rem_euclid(self.rings[ring].length));
        let (start, stroke) = strokes[strokes.partition_point(|it| it.0 <= along) - 1];
        stroke.part((along - SAME_PLACE - start).max(0.0), stroke.length)
    }

    /// The strokes from a place on, for this `length`.
    pub fn strokes_from(&self, place: Place, length: f64) -> impl Iterator<Item = Stroke> {
        let mut done = 0.0;
        std::iter::from_fn(move || {
            let stroke = (done < length - SAME_PLACE).then(|| self.stroke_from(place.further(done)))?;
            let stroke = stroke.part(0.0, stroke.length.min(length - done));
            done += stroke.length;
            Some(stroke)
        })
    }

    /// Sets what is to be cut of a ring, from the length of each of its parts and what the tool meets there. Each stretch
    /// begins with a `run_up` through air, if there is room. Returns where they begin.
    pub fn set_uncut(&mut self, ring: usize, parts: &[(f64, Meets)], run_up: f64) -> Vec<Place> {
        let Some(first) = parts.iter().position(|part| part.1 != Meets::Stock) else { return Vec::new() };
        let length = |parts: &[(f64, Meets)]| parts.iter().map(|part| part.0).sum::<f64>();
        let (around, turned) = (self.rings[ring].length, [&parts[first..], &parts[..first]].concat());
        let (mut along, mut air, mut uncut) = (length(&parts[..first]), 0.0, Vec::new());
        for same in turned.chunk_by(|a, b| a.1 == b.1) {
            let start = (along - run_up.min(air / 2.0)).rem_euclid(around);
            uncut.extend((same[0].1 == Meets::Stock).then(|| start..start + run_up.min(air / 2.0) + length(same)));
            (along, air) = (along + length(same), if same[0].1 == Meets::Air { length(same) } else { 0.0 });
        }
        uncut.sort_by(|a, b| a.start.total_cmp(&b.start));
        self.rings[ring].uncut.insert(uncut).iter().map(|it| Place { ring, along: it.start }).collect()
    }

    /// The rings on which the tool has not been.
    pub fn untouched(&self) -> impl Iterator<Item = &Contour> {
        self.loops.iter().zip(&self.rings).filter(|it| it.1.uncut.is_none()).map(|it| it.0)
    }

    /// How far the ring is still to be followed from a place.
    pub fn uncut_from(&self, place: Place) -> f64 {
        let ring = &self.rings[place.ring];
        match &ring.uncut {
            None => ring.length,
            Some(uncut) => ring.find(place.along).map_or(0.0, |(index, along)| uncut[index].end - along),
        }
    }

    /// Notes that the tool has followed the ring from a place, for no more than [`Self::uncut_from`] there.
    pub fn follow(&mut self, place: Place, length: f64) {
        let ring = &mut self.rings[place.ring];
        let (around, start) = (ring.length, place.along.rem_euclid(ring.length));
        ring.uncut.get_or_insert_with(|| std::iter::once(start..start + around).collect());
        let (Some((index, along)), Some(uncut)) = (ring.find(place.along), &mut ring.uncut) else { return };
        let whole = uncut.remove(index);
        for left in [whole.start..along, along + length..whole.end] {
            let left = if left.start < around { left } else { left.start - around..left.end - around };
            if left.end - left.start > SHORTEST_MOVE {
                uncut.insert(uncut.partition_point(|it| it.start < left.start), left);
            }
        }
    }

    /// Whether a stretch that is still to be followed begins at a place.
    pub fn begins_at(&self, place: Place) -> bool {
        self.uncut_from(place) > 0.0 && self.uncut_from(place.further(-4.0 * SAME_PLACE)) < SHORTEST_MOVE
    }

    /// The tightest of the arcs from a pose that come to a wall within `reach`. A path that bends less would cross that wall.
    pub fn landing(&self, pose: Pose, reach: f64) -> Option<Landing> {
        let mut best = None::<Landing>;
        for (wall, place, before) in self.parts.near(pose.at, reach).map(|it| &it.item) {
            let least = best.map_or(f64::NEG_INFINITY, |it| it.stroke.bend);
            let found = [onto(pose, wall, least), round_end(pose, wall, *before, least)].into_iter().flatten();
            let found =
                found.filter(|it| (it.to.at - pose.at).norm() <= reach).max_by(|a, b| a.bend.total_cmp(&b.bend));
            let landing = |stroke: Stroke| Landing { stroke, place: place.further(wall.run_to(stroke.to.at)) };
            best = found.map(landing).or(best);
        }
        best
    }

    /// Whether a stroke that begins within the rings stays there, or no more than `stray` beyond them.
    pub fn hold(&self, stroke: &Stroke, stray: f64) -> bool {
        let (centre, half) = stroke.disc();
        let mut near = self.parts.near(centre, half + stray);
        near.all(|it| stays_clear(stroke, &it.item.0, stray)) || self.fence.holds(&stroke.edge(), stray)
    }
}

impl Place {
    pub fn further(self, length: f64) -> Self {
        Self { along: self.along + length, ..self }
    }
}

impl Ring {
    /// The index of the uncut stretch at a place, and the place as that has it.
    fn find(&self, along: f64) -> Option<(usize, f64)> {
        let (uncut, along) = (self.uncut.as_ref()?, (along + SAME_PLACE).rem_euclid(self.length));
        let (index, along) = match uncut.partition_point(|it| it.start <= along) {
            0 => (uncut.len().checked_sub(1)?, along + self.length),
            after => (after - 1, along),
        };
        (along < uncut[index].end).then_some((index, along - SAME_PLACE))
    }
}

/// About how far a point is to the left of a wall's whole line or circle, and the direction in which that grows.
fn height(wall: &Stroke, point: Xy) -> (f64, Xy) {
    let (out, normal) = (point - wall.from.at, wall.from.ahead.left());
    (out.dot(normal) - wall.bend * out.dot(out) / 2.0, normal - out * wall.bend)
}

/// The arc from a pose that ends along a wall, if it bends more than `least`.
fn onto(pose: Pose, wall: &Stroke, least: f64) -> Option<Stroke> {
    let ((height, rising), left) = (height(wall, pose.at), pose.ahead.left());
    let bend = (1.0 - rising.dot(left)) / height;
    if height < 1e-7 || bend <= least || bend <= wall.bend {
        return None;
    }
    let normal = (rising * bend - left * wall.bend) / (bend - wall.bend);
    turning_to(pose, bend, -normal.left()).filter(|it| wall.is_abreast(it.to.at))
}

/// The same for the wall's start, where the ring turns a hair to the right.
fn round_end(pose: Pose, wall: &Stroke, before: Xy, least: f64) -> Option<Stroke> {
    let out = wall.from.at - pose.at;
    let (square, aside) = (out.dot(out), pose.ahead.cross(out));
    if before.cross(wall.from.ahead) > -1e-9 || square < 1e-10 || 2.0 * aside <= least * square {
        return None;
    }
    let arriving = out * (2.0 * pose.ahead.dot(out) / square) - pose.ahead;
    let is_between =
        before.cross(arriving) <= 0.0 && arriving.cross(wall.from.ahead) <= 0.0 && arriving.dot(before) > 0.0;
    turning_to(pose, 2.0 * aside / square, arriving).filter(|_| is_between)
}

/// The stroke with this bend that ends in a direction, unless that takes well over half a turn.
fn turning_to(pose: Pose, bend: f64, direction: Xy) -> Option<Stroke> {
    let turn = if bend > 0.0 { left_turn(pose.ahead, direction) } else { pose.ahead.angle_to(direction) };
    let length = turn / bend;
    (length > 0.0 && length.is_finite() && turn < 1.3 * PI).then(|| pose.go(bend, length))
}

/// Whether a stroke is all on one side of a wall's whole line or circle, or well away from the wall itself.
fn stays_clear(stroke: &Stroke, wall: &Stroke, stray: f64) -> bool {
    let (centre, half) = wall.disc();
    if stroke.distance(centre) > half + stray {
        return true;
    }
    let [(first, rising), (last, at_end)] = [stroke.from, stroke.to].map(|end| height(wall, end.at));
    let slope = rising.dot(stroke.from.ahead);
    // Along an arc the height goes as a sine. It has an extreme within half a turn only if its slope changes sign.
    let curving = stroke.bend * rising.dot(stroke.from.ahead.left()) - wall.bend;
    let swing = curving.abs() + curving.hypot(stroke.bend * slope);
    let extreme = match slope * at_end.dot(stroke.to.ahead) < 0.0 {
        true if curving * slope > 0.0 => first + (swing / (stroke.bend * stroke.bend)).copysign(slope),
        true => first + (slope * slope / swing).copysign(slope),
        false => first,
    };
    let heights = [first, last, extreme];
    heights.iter().all(|&it| it > -stray) || heights.iter().all(|&it| it < -stray)
}

/// A loop with an arc of this `depth` across each corner that turns left, so that a tool never turns on the spot.
pub(super) fn rounded(ring: &Contour, depth: f64) -> Vec<Stroke> {
    let strokes: Vec<Stroke> = ring.edges.iter().filter(|it| it.length() > 0.0).map(Stroke::along).collect();
    let next = |at: usize| &strokes[(at + 1) % strokes.len()];
    let room = |it: &Stroke| (0.4 * it.length).min(SMOOTH / it.bend.abs());
    let set_back = |at: usize| match strokes[at].to.ahead.angle_to(next(at).from.ahead) {
        turn if turn > SMOOTH => (depth / (turn / 4.0).tan()).min(room(&strokes[at])).min(room(next(at))),
        _ => 0.0,
    };
    let backs: Vec<f64> = (0..strokes.len()).map(set_back).collect();
    let shortened = |at: usize| {
        let at = at % strokes.len();
        strokes[at].part(backs[(at + strokes.len() - 1) % strokes.len()], strokes[at].length - backs[at])
    };
    let with_corner = |at: usize| {
        let (from, to) = (shortened(at).to, shortened(at + 1).from);
        let corner = Edge::new(from.at, to.at, (from.ahead.angle_to(to.ahead).abs() / 4.0).tan());
        [Some(shortened(at)), (backs[at] > 0.0 && corner.length() > 1e-9).then(|| Stroke::along(&corner))]
    };
    (0..strokes.len()).flat_map(with_corner).flatten().collect()
}
