//! The stock of one level, as the tool cuts it: its edge in short lines, and the strokes that have been cut.

use super::squares::Squares;
use super::stroke::{Pose, Stroke};
use crate::geometry::{Fence, Vector, Xy};
use geo::Rect;
use std::f64::consts::PI;

/// How far the lines of the edge may lie from the arcs that tools left, in mm.
const EDGE_ERROR: f64 = 0.0015;
/// A point this near to the rim of a cut, in mm, is still stock.
const ON_RIM: f64 = 1e-6;
/// The same for the tool before, whose rings are only so exact.
const ON_EARLIER_RIM: f64 = 0.004;
/// Stock that stays is no thinner than this, in mm, or it is not gone back for.
pub(super) const TRACE: f64 = 0.012;

/// What made a stretch of the stock's edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Made {
    /// Nothing: it is an open edge, where the stock may be larger than was said.
    Rough,
    Cut,
    /// A cut beyond which nothing is to be had, as at a wall.
    Final,
}

/// A short stretch of the stock's edge, with the stock on its right.
struct Rim {
    points: Vec<Xy>,
    made: Made,
    /// Whether the tool has been sent there, or need not be.
    is_tried: bool,
}

impl Rim {
    fn new(points: Vec<Xy>, made: Made) -> Self {
        Self { points, made, is_tried: made == Made::Final }
    }
}

/// What the stock is before this tool cuts.
pub(super) struct Blank<'a> {
    /// The last ring of the tool before, and how far beyond that the floor is clear.
    pub cleared: Option<(Fence, f64)>,
    /// In an open pocket: its outline, and how far beyond that the stock is taken to go.
    pub outline: Option<(&'a Fence, f64)>,
}

impl Blank<'_> {
    fn has(&self, point: Xy) -> bool {
        let is_over =
            |fence: &Fence, beyond: f64| beyond > 0.0 && fence.is_within(point, beyond) || fence.encloses(point);
        self.cleared.as_ref().is_none_or(|(ring, beyond)| !is_over(ring, beyond - ON_EARLIER_RIM))
            && self.outline.is_none_or(|(outline, beyond)| is_over(outline, beyond + ON_EARLIER_RIM))
    }
}

pub(super) struct Stock<'a> {
    /// The tool's.
    pub radius: f64,
    blank: Blank<'a>,
    rims: Squares<Rim>,
    cut: Squares<Stroke>,
    /// Between the points of a rim.
    spacing: f64,
}

impl<'a> Stock<'a> {
    /// It has no edge until [`Self::add_rim`] gives it the blank's.
    pub fn new(window: Rect, radius: f64, blank: Blank<'a>) -> Self {
        let (rims, cut) = (Squares::new(window, 1.5 * radius), Squares::new(window, radius));
        Self { radius, blank, rims, cut, spacing: (8.0 * EDGE_ERROR * radius).sqrt() }
    }

    /// The stretches of the edge that may be within `distance` of a point.
    pub fn rims_near(&self, point: Xy, distance: f64) -> impl Iterator<Item = &[Xy]> {
        self.rims.near(point, distance).map(|rim| &rim.item.points[..])
    }

    /// Whether the tool comes within `gap` of an open edge that is still uncut.
    pub fn is_near_rough(&self, stroke: &Stroke, gap: f64) -> bool {
        let ((centre, half), reach) = (stroke.disc(), self.radius + gap);
        let rough = self.rims.near(centre, half + reach).filter(|rim| rim.item.made == Made::Rough);
        rough.flat_map(|rim| &rim.item.points).any(|&point| stroke.distance(point) < reach)
    }

    /// Whether the tool goes into the stock by no more than `depth` on a stroke that begins in air.
    pub fn is_clear(&self, stroke: &Stroke, depth: f64) -> bool {
        let reach = self.radius - depth;
        stroke.divided(3.0 * self.radius, 4.0).all(|part| {
            let (centre, half) = part.disc();
            let near = self.rims.near(centre, half + reach).filter(|rim| part.distance(rim.centre) < reach + rim.reach);
            near.flat_map(|rim| &rim.item.points).all(|&point| part.distance(point) >= reach)
        })
    }

    pub fn cut(&mut self, stroke: &Stroke, made: Made) {
        let ((centre, half), radius) = (stroke.disc(), self.radius);
        let (mut split_off, mut beyond) = (Vec::new(), Vec::new());
        self.rims.retain_near(centre, half + radius, |rim| {
            if stroke.distance(rim.centre) >= radius + rim.reach {
                return true;
            }
            let points = &rim.item.points;
            beyond.clear();
            beyond.extend(points.iter().map(|&point| stroke.distance(point) - radius + ON_RIM));
            if beyond.iter().all(|&it| it >= 0.0) {
                return true;
            }
            let crossing = |out: usize, within: usize| {
                points[out] + (points[within] - points[out]) * (beyond[out] / (beyond[out] - beyond[within]))
            };
            let left = kept(points, |at| beyond[at] >= 0.0, crossing);
            split_off.extend(left.into_iter().map(|points| Rim::new(points, rim.item.made)));
            false
        });
        split_off.into_iter().for_each(|rim| self.keep(rim));
        self.add_rim(stroke, radius, made);
        self.cut.add(stroke.disc(), *stroke);
    }

    /// A pass may end in a trace of stock. That takes some of the edge, and the tool's front is then the edge there.
    pub fn end_at(&mut self, pose: Pose) {
        let is_on_front = |point: Xy| {
            let out = point - pose.at;
            out.norm() < self.radius + 2.0 * EDGE_ERROR && out.dot(pose.ahead) > self.spacing / 2.0
        };
        if self.rims_near(pose.at, self.radius).any(|rim| is_on_front(rim[0]) || is_on_front(rim[rim.len() - 1])) {
            self.add_rim(&pose.on_the_spot(PI), self.radius, Made::Final);
        }
    }

    fn keep(&mut self, rim: Rim) {
        let centre = (rim.points[0] + rim.points[rim.points.len() - 1]) / 2.0;
        let reach = rim.points.iter().fold(0.0_f64, |most, &it| most.max((it - centre).dot(it - centre))).sqrt();
        self.rims.add((centre, reach), rim);
    }

    /// Adds the edge that is `out` to the right of a stroke, where there is stock.
    pub fn add_rim(&mut self, stroke: &Stroke, out: f64, made: Made) {
        let longer = 1.0 + stroke.bend * out;
        if longer <= 0.0 {
            return;
        }
        let Pose { at, ahead } = stroke.from;
        let whole = Pose { at: at - ahead.left() * out, ahead }.go(stroke.bend / longer, stroke.length * longer);
        for rim in whole.divided(self.radius, 1.0) {
            let count = (rim.length / self.spacing).ceil().max(1.0);
            let step = rim.from.go(rim.bend, rim.length / count);
            let (chord, turn) = (step.to.at - step.from.at, step.from.ahead.angle_to(step.to.ahead).sin_cos());
            let next = |&(at, chord): &(Xy, Xy)| Some((at + chord, chord * turn.1 + chord.left() * turn.0));
            let points = std::iter::successors(Some((rim.from.at, chord)), next).take(count as usize + 1);
            let points: Vec<Xy> = points.map(|it| it.0).collect();

            let (centre, half) = rim.disc();
            let is_near = |it: &&Stroke| it.distance(centre) < self.radius + half;
            let cut: Vec<&Stroke> =
                self.cut.near(centre, half + self.radius).map(|it| &it.item).filter(is_near).collect();
            let is_stock =
                |point: Xy| cut.iter().all(|it| it.distance(point) > self.radius - ON_RIM) && self.blank.has(point);
            let crossing = |out: usize, within: usize| {
                // The lines lie within the arc, and so could be in the stroke's own cut.
                let on_rim = |share: f64| rim.from.go(rim.bend, rim.length * share / count).to.at;
                let halved = |[out, within]: [f64; 2], _| match is_stock(on_rim(out.midpoint(within))) {
                    true => [out.midpoint(within), within],
                    false => [out, out.midpoint(within)],
                };
                on_rim((0..6).fold([out as f64, within as f64], halved)[0])
            };
            for points in kept(&points, |at| is_stock(points[at]), crossing) {
                self.keep(Rim::new(points, made));
            }
        }
    }

    fn has(&self, point: Xy) -> bool {
        self.cut.near(point, self.radius).all(|it| it.item.distance(point) > self.radius) && self.blank.has(point)
    }

    /// The nearest place where the tool touches stock that it could cut into. `may_be_at` is asked about the tool's axis.
    pub fn nearest_post(&mut self, from: Xy, may_be_at: impl Fn(Xy) -> bool) -> Option<Pose> {
        loop {
            let live = self.rims.all_mut().filter(|rim| !rim.item.is_tried);
            let distance = |centre: Xy| (centre - from).dot(centre - from);
            let rim = &mut live.min_by(|a, b| distance(a.centre).total_cmp(&distance(b.centre)))?.item;
            // Each is tried once. A pass that goes all the way round makes new ones.
            rim.is_tried = true;
            let [a, b] = [0, 1].map(|end| rim.points[(rim.points.len() - 2) / 2 + end]);
            let on_rim = Pose { at: (a + b) / 2.0, ahead: (b - a).unit() };
            if a != b && self.has(on_rim.beside(-TRACE)) && may_be_at(on_rim.beside(self.radius - 2.0 * TRACE)) {
                return Some(Pose { at: on_rim.beside(self.radius), ..on_rim });
            }
        }
    }
}

/// The runs of `points` that stay, by their indices. Each ends at the `crossing` between one that does and one that does not.
fn kept(points: &[Xy], stays: impl Fn(usize) -> bool, crossing: impl Fn(usize, usize) -> Xy) -> Vec<Vec<Xy>> {
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    for (at, &point) in points.iter().enumerate() {
        match (stays(at), run.is_empty()) {
            (true, true) => {
                run.reserve(points.len() + 1 - at);
                run.extend((at > 0).then(|| crossing(at, at - 1)).into_iter().chain([point]));
            }
            (true, false) => run.push(point),
            (false, false) => {
                run.push(crossing(at - 1, at));
                runs.push(std::mem::take(&mut run));
            }
            (false, true) => {}
        }
    }
    runs.extend(Some(run).filter(|run| !run.is_empty()));
    runs
}
