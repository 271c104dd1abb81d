//! The stock in and around one pocket, as the passes cut it.
//!
//! It is held twice. Scan lines along X and along Y have never less of it than there is, since ramps and bull-noses
//! cut them in stairs; they say quickly where there may be stock. There the passes themselves are asked, point by
//! point, so that no fault comes of the stairs.

use super::TRACE;
use super::ground::Ground;
use super::mill::Body;
use super::pass::Pass;
use super::program::Program;
use super::scan::{Column, Scan, Span};
use super::track::Track;
use crate::geometry::{BoxIndex, Vector, Xy, bounds, padded};
use crate::toolpath::MoveKind;
use geo::{MultiPolygon, Rect};
use std::cell::{Cell, OnceCell};

/// The lines are no further apart than this in mm, than a share of the smallest tool, and than one of its stepover.
const WIDEST_PITCH: f64 = 0.5;
const LINES_IN_A_DIAMETER: f64 = 16.0;
const LINES_IN_A_STEPOVER: f64 = 4.0;
/// The most lines each way. It bounds the memory.
const MOST_LINES: f64 = 200_000.0;
/// The share of [`TRACE`] that is given to the earlier passes, so that a fin between two of them is a trace too.
const FIN_SHARE: f64 = 1.0 / 3.0;
/// A stretch that may have stock is tried at points this far apart, in mm, but at no more than so many.
const POINT_PITCH: f64 = 0.1;
const MOST_POINTS: f64 = 9.0;
/// So many of the latest passes are asked first.
const LATEST: usize = 40;

/// How far the passes have been cut: all before this one, and a share of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moment {
    pub pass: usize,
    pub share: f64,
}

/// What a cut took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chips {
    /// The area seen from above, as the lines along X measure it, and as those along Y do.
    pub area: [f64; 2],
    /// The sum of both areas times their middles.
    pub moment: Xy,
    /// The radius of the part of the tool that took it.
    pub radius: f64,
    pub volume: f64,
}

pub(super) struct Stock<'a> {
    program: &'a Program<'a>,
    ground: &'a Ground<'a>,
    /// The pocket's own passes, and those of other visits that cut near by.
    pub passes: Vec<&'a Pass>,
    pub pitch: f64,
    scans: [Scan; 2],
    now: Moment,
    boxes: OnceCell<BoxIndex>,
    last_asked: Cell<usize>,
}

impl<'a> Stock<'a> {
    /// The uncut stock within `wanted`, and wherever the pocket's tools come below its top.
    pub fn around(program: &'a Program, ground: &'a Ground, pocket: usize, wanted: Option<Rect>) -> Self {
        let (mut window, mut pitch) = (wanted, WIDEST_PITCH);
        for pass in program.visiting(pocket).filter_map(|pass| pass.below(ground.stock_top)) {
            let mill = &program.mills[pass.step];
            let reached = padded(pass.track.bounds(), mill.radius_below(ground.stock_top - pass.low()));
            window = bounds::around(window.into_iter().chain([reached]));
            pitch = pitch.min(mill.diameter() / LINES_IN_A_DIAMETER);
            // An adaptive pass's width is not measured by the lines.
            if matches!(pass.kind, MoveKind::Cut | MoveKind::Finish) {
                pitch = pitch.min(mill.stepover / LINES_IN_A_STEPOVER);
            }
        }
        let window = window.unwrap_or(bounds::of_point(Xy::zero()));
        let pitch = pitch.max(bounds::span(window) / MOST_LINES);
        let mut scans = [false, true].map(|transposed| Scan::new(window, pitch, transposed));
        for near in ground.near(window) {
            for scan in &mut scans {
                scan.inside(&near.area)
                    .into_iter()
                    .for_each(|span| scan.change(span, |it| it.with(near.top, near.floor)));
            }
        }
        let passes = program.visiting_or_within(pocket, window);
        Self {
            program,
            ground,
            passes,
            pitch,
            scans,
            now: Moment::default(),
            boxes: OnceCell::new(),
            last_asked: Cell::new(0),
        }
    }

    /// Cuts the next piece of a pass, which ends at `until`.
    pub fn cut(&mut self, piece: &Pass, until: Moment) -> Chips {
        self.now = until;
        let mut most = Chips::default();
        for tier in self.program.mills[piece.step].flutes.tiers() {
            let mut chips = Chips { radius: tier.radius, volume: most.volume, ..Chips::default() };
            self.lower(&piece.track, tier.radius, piece.z[0].max(piece.z[1]) + tier.lift, &mut chips);
            if !piece.is_level() {
                let foot = if piece.fall() > 0.0 { piece.track.end } else { piece.track.start };
                self.lower(&Track::line(foot, foot), tier.radius, piece.low() + tier.lift, &mut chips);
            }
            let is_more = chips.area[0] + chips.area[1] > 1.01 * (most.area[0] + most.area[1]);
            most = if is_more { chips } else { Chips { volume: chips.volume, ..most } };
        }
        most
    }

    fn lower(&mut self, track: &Track, radius: f64, height: f64, chips: &mut Chips) {
        if height >= self.ground.stock_top {
            return;
        }
        for (scan, area) in self.scans.iter_mut().zip(&mut chips.area) {
            for span in scan.under(track, radius) {
                let mut met = false;
                for (Span { line, from, to }, Column { top, floor }) in scan.above(span, height) {
                    let strip = (to - from) * self.pitch;
                    met = true;
                    chips.volume += strip * (top - height.max(floor)) / 2.0;
                    if top > height + TRACE {
                        *area += strip;
                        chips.moment = chips.moment + scan.point(line, (from + to) / 2.0) * strip;
                    }
                }
                if met {
                    scan.change(span, |it| it.cut_to(height));
                }
            }
        }
    }

    /// A place where `body`, on its way along `piece`, meets stock that stands more than `depth` above its underside.
    /// Traces do not count; nor, unless `with_fillets`, does what only a bull-nose's corner has left.
    pub fn met(&self, piece: &Pass, body: Body, depth: f64, with_fillets: bool) -> Option<(Xy, f64)> {
        let body = body.grown(-TRACE * (1.0 - FIN_SHARE));
        let earlier = |flutes: Body| Body { corner: if with_fillets { flutes.corner } else { 0.0 }, ..flutes };
        // At each level a bull-nose takes the fillet of the last. Asking about all of that would be slow.
        let coarse = if depth > 0.0 { body } else { Body::cylinder(body.radius, body.lift) };
        let tiers = coarse.tiers().map(|tier| (tier.radius, piece.low() + tier.lift + depth + TRACE));
        for (radius, height) in tiers.filter(|&(_, height)| height < self.ground.stock_top) {
            for scan in &self.scans {
                for (span, Column { top, .. }) in
                    scan.under(&piece.track, radius).flat_map(|span| scan.above(span, height))
                {
                    for point in points(scan, span) {
                        let lowest = piece.lowest_over(point, body);
                        let limit = lowest + depth + TRACE;
                        if top > limit && self.stands(point, limit, |it| earlier(it).grown(TRACE * FIN_SHARE)) {
                            return Some((point, lowest));
                        }
                    }
                }
            }
        }
        None
    }

    /// A place where the front of a tool, on a level piece, meets stock further than `width` from its right side.
    /// Traces and fillets do not count, nor does what `is_cut` already.
    pub fn met_beyond(&self, piece: &Pass, flutes: Body, width: f64, is_cut: impl Fn(Xy) -> bool) -> Option<(Xy, f64)> {
        let (track, radius, height) = (&piece.track, flutes.radius, piece.low() + flutes.corner + TRACE);
        let (ahead, bend) = (track.heading(track.start), track.bend.map_or(0.0, |it| it.sweep.signum() / it.radius));
        // By the law of cosines, between the arc's centre, the axis and the point.
        let is_beyond = |point: Xy| {
            let out = point - track.start;
            let before = out.dot(out) - radius * radius;
            before > 1e-6 && radius + ahead.cross(out) - bend * before / 2.0 > width
        };
        let earlier = |flutes: Body| Body::cylinder(flutes.radius + TRACE, 0.0);
        self.scans.iter().find_map(|scan| {
            let spans = scan.under(track, radius).flat_map(|span| scan.above(span, height));
            let may_be = |&(Span { line, from, to }, _): &_| {
                [from, to, f64::midpoint(from, to)].into_iter().any(|along| is_beyond(scan.point(line, along)))
            };
            let spans = spans.filter(may_be);
            let tried = spans.flat_map(|(Span { line, from, to }, _)| {
                let insets =
                    std::iter::successors(Some(TRACE), |inset| Some(2.0 * inset)).take_while(move |it| *it < to - from);
                let from_end = move |end: f64, way: f64| {
                    let points =
                        [0.0].into_iter().chain(insets.clone()).map(move |inset| scan.point(line, end + way * inset));
                    points.take_while(move |&point| is_beyond(point))
                };
                let middle = Some(scan.point(line, from.midpoint(to))).filter(|&point| is_beyond(point));
                from_end(from, 1.0).chain(from_end(to, -1.0)).chain(middle)
            });
            let is_deep = |point: Xy| self.ground.has_stock(point + (track.start - point).unit() * TRACE, height);
            tried
                .into_iter()
                .find(|&point| self.stands(point, height, earlier) && is_deep(point) && !is_cut(point))
                .map(|point| (point, piece.low()))
        })
    }

    /// Points of `area` where the stock may be above `height`. Those within `margin` of its outline may be left out.
    pub fn suspects(&self, area: &MultiPolygon, height: f64, margin: f64) -> impl Iterator<Item = Xy> {
        self.scans.iter().flat_map(move |scan| {
            let spans =
                scan.inside(area).into_iter().map(move |it| Span { from: it.from + margin, to: it.to - margin, ..it });
            let high = spans.filter(|span| span.from < span.to).flat_map(move |span| scan.above(span, height));
            high.flat_map(|(span, _)| points(scan, span))
        })
    }

    /// Whether there is now stock above `height` at a point, had every tool's flutes the `shape` that is made of them.
    pub fn stands(&self, point: Xy, height: f64, shape: impl Fn(Body) -> Body) -> bool {
        let Some(floor) = self.ground.floor_at(point) else { return false };
        let height = height.max(floor + TRACE);
        let flutes = |pass: &Pass| self.program.mills[pass.step].flutes;
        let reach = |pass: &&Pass| padded(pass.track.bounds(), flutes(pass).radius + TRACE);
        let boxes = || self.boxes.get_or_init(|| BoxIndex::new(self.passes.iter().map(reach)));
        let near = || boxes().overlapping(bounds::of_point(point));
        let has_cut = |index: usize| {
            let pass = self.passes[index];
            if index > self.now.pass || pass.low() > height || !pass.removes() {
                return false;
            }
            match self.now.share {
                _ if index < self.now.pass => pass.lowest_over(point, shape(flutes(pass))) <= height,
                share => share > 0.0 && pass.part(0.0, share).lowest_over(point, shape(flutes(pass))) <= height,
            }
        };
        // Where passes are close, thousands are near a point. The last few, or the one that last answered, mostly will do.
        let likely = [self.last_asked.get()].into_iter().chain((0..=self.now.pass).rev().take(LATEST));
        let mut all = likely.take(self.passes.len()).chain(std::iter::once_with(near).flatten());
        let cutter = all.find(|&index| has_cut(index)).inspect(|&index| self.last_asked.set(index));
        cutter.is_none() && self.ground.has_stock(point, height)
    }
}

/// Points spread over a stretch. One is its middle, where a cusp is highest.
fn points(scan: &Scan, Span { line, from, to }: Span) -> impl Iterator<Item = Xy> {
    let count = ((to - from) / POINT_PITCH).min(MOST_POINTS) as u32 | 1;
    (0..count).map(move |index| scan.point(line, from + (to - from) * (f64::from(index) + 0.5) / f64::from(count)))
}
