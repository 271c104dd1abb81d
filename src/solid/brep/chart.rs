//! A surface laid out flat by its two parameters, and the way back from a point on it to those.

use super::Uv;
use super::curve::{self, Curve, stops_within, wrapped};
use super::surface::{Form, Surface};
use crate::geometry::tolerance::MESH_ERROR;
use crate::limits;
use crate::solid::space::{Frame, Xyz, frame};
use std::borrow::Cow;
use std::cell::OnceCell;
use std::f64::consts::{FRAC_PI_4, PI};

/// Places of a surface that are nearer than this are one: it closes there, or comes to a pole.
const SAME_PLACE: f64 = MESH_ERROR / 2.0;
/// Shares of a range that no design favours.
const SHARES: [f64; 4] = [0.0, 0.31, 0.58, 0.87];

/// One of the two parameters.
pub(super) struct Axis {
    pub range: [f64; 2],
    /// Whether the surface closes on itself, so that the range repeats.
    pub is_closed: bool,
    /// The point to which the surface shrinks at either end, as a cone does at its tip.
    pub poles: [Option<Xyz>; 2],
    stops: Vec<f64>,
}

impl Axis {
    fn new(stops: Vec<f64>, is_closed: bool) -> Self {
        Self { range: [stops[0], stops[stops.len() - 1]], is_closed, poles: [None; 2], stops }
    }

    fn endless() -> Self {
        Self::new(vec![-4.0 * limits::COORDINATE, 4.0 * limits::COORDINATE], false)
    }

    fn along(curve: &Curve) -> Self {
        Self::new(curve.stops(), curve.is_closed())
    }

    pub fn length(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    fn at(&self, share: f64) -> f64 {
        self.range[0] + self.length() * share
    }

    /// The ends of a stretch, and the places between where the surface may change its bend.
    pub fn stops(&self, stretch: [f64; 2]) -> Vec<f64> {
        stops_within(&self.stops, self.is_closed.then(|| self.length()), stretch)
    }

    fn kept_in(&self, at: f64) -> f64 {
        if self.is_closed { wrapped(at, self.range) } else { at.max(self.range[0]).min(self.range[1]) }
    }

    /// `at`, or what stands for the same place and is nearest to `other`.
    pub fn near(&self, at: f64, other: f64) -> f64 {
        if self.is_closed { nearest_turn(at, other, self.range) } else { at }
    }
}

fn nearest_turn(at: f64, other: f64, [from, to]: [f64; 2]) -> f64 {
    at - ((at - other) / (to - from)).round() * (to - from)
}

/// The parameters with `at` on `axis`, and `other` on the other.
pub(super) fn uv_on(axis: usize, at: f64, other: f64) -> Uv {
    if axis == 0 { Uv::new(at, other) } else { Uv::new(other, at) }
}

pub(super) struct Chart<'a> {
    form: Cow<'a, Form>,
    offset: f64,
    /// 1 or -1: the side of a turned surface's axis on which the face's stretch of the profile lies.
    side: f64,
    pub axes: [Axis; 2],
    /// Points all over a surface that has no formula for the way back.
    seeds: OnceCell<Vec<(Uv, Xyz)>>,
}

impl<'a> Chart<'a> {
    /// `rim` has points along the face's edges.
    pub fn new(surface: &'a Surface, rim: &[Xyz]) -> Self {
        let form = match surface.form {
            Form::Ball { centre, radius } => Cow::Owned(Surface::torus(clear_of(centre, rim), 0.0, radius).form),
            _ => Cow::Borrowed(&surface.form),
        };
        let round = || Axis::new((0..=8).map(|step| f64::from(step) * FRAC_PI_4).collect(), true);
        let (side, axes) = match &*form {
            Form::Plane(_) | Form::Ball { .. } => (1.0, [Axis::endless(), Axis::endless()]),
            Form::Turned { frame, profile, is_flat: true } => {
                let (side, stretch) = stretch(profile, frame, rim);
                (side, [round(), stretch])
            }
            Form::Turned { profile, .. } => (1.0, [round(), Axis::along(profile)]),
            Form::Extruded { profile, .. } => (1.0, [Axis::along(profile), Axis::endless()]),
            Form::Spline { knots, .. } => (1.0, knots.each_ref().map(|knots| Axis::new(curve::stops(knots), false))),
        };
        let mut chart = Self { form, offset: surface.offset, side, axes, seeds: OnceCell::new() };
        if matches!(*chart.form, Form::Turned { .. } | Form::Spline { .. }) {
            (0..2).for_each(|axis| chart.find_ends(axis));
        }
        chart
    }

    fn find_ends(&mut self, axis: usize) {
        if self.axes[axis].is_closed {
            return;
        }
        let across = |at: f64| SHARES.map(|share| uv_on(axis, at, self.axes[1 - axis].at(share)));
        let [first, last] = self.axes[axis].range.map(|end| across(end).map(|uv| self.form.at(uv)));
        let poles = [first, last].map(|end| end.iter().all(|at| at.distance(end[0]) < SAME_PLACE).then_some(end[0]));
        let is_closed = poles[0].is_none() && first.iter().zip(last).all(|(a, b)| a.distance(b) < SAME_PLACE);
        (self.axes[axis].poles, self.axes[axis].is_closed) = (poles, is_closed);
    }

    pub fn is_plane(&self) -> bool {
        matches!(*self.form, Form::Plane(_))
    }

    fn kept_in(&self, uv: Uv) -> Uv {
        Uv::new(self.axes[0].kept_in(uv.x), self.axes[1].kept_in(uv.y))
    }

    pub fn at(&self, uv: Uv) -> Xyz {
        let uv = self.kept_in(uv);
        if self.offset == 0.0 {
            return self.form.at(uv);
        }
        // A pole has no normal of its own.
        let inside = |axis: usize| uv[axis].max(self.axes[axis].at(1e-9)).min(self.axes[axis].at(1.0 - 1e-9));
        let [along, across] = self.slopes(Uv::new(inside(0), inside(1)));
        self.form.at(uv) + along.cross(across).normalize_or_zero() * self.offset
    }

    /// How the form's point moves with each parameter.
    fn slopes(&self, uv: Uv) -> [Xyz; 2] {
        let here = self.form.at(uv);
        [0, 1].map(|axis| {
            let its = &self.axes[axis];
            let step = (1e-7 * its.length()).min(1e-3).copysign(its.at(0.5) - uv[axis]);
            (self.form.at(uv + uv_on(axis, step, 0.0)) - here) / step
        })
    }

    /// The axis whose parameter makes no difference at `point`, which is then a pole.
    pub fn free_at(&self, point: Xyz) -> Option<usize> {
        if let Form::Turned { frame, .. } = &*self.form {
            return ((point - frame.translation).cross(frame.z_axis).length() < SAME_PLACE).then_some(0);
        }
        let is_pole = |axis: &Axis| axis.poles.iter().flatten().any(|pole| pole.distance(point) < SAME_PLACE);
        self.axes.iter().position(is_pole).map(|axis| 1 - axis)
    }

    /// The parameters of a point that is on the surface, or nearly. `hint` is a place close by.
    pub fn locate(&self, point: Xyz, hint: Option<Uv>) -> Uv {
        self.kept_in(match &*self.form {
            Form::Plane(frame) => in_frame(frame, point).truncate(),
            Form::Turned { frame, profile, is_flat: true } => {
                let (point, stretch) = (in_frame(frame, point), &self.axes[1]);
                let along = profile.nearest(in_profile(point, self.side));
                let along =
                    if profile.is_closed() { nearest_turn(along, stretch.at(0.5), profile.range()) } else { along };
                Uv::new((point.truncate() * self.side).to_angle(), along)
            }
            Form::Extruded { profile, along } => {
                Uv::new(profile.nearest(point.reject_from_normalized(*along)), point.dot(*along))
            }
            _ => self.search(point, hint),
        })
    }

    fn search(&self, point: Xyz, hint: Option<Uv>) -> Uv {
        let from_hint = hint.map(|hint| self.descend(point, hint));
        if let Some((uv, _)) = from_hint.filter(|&(_, gap)| gap < self.offset.abs() + SAME_PLACE) {
            return uv;
        }
        let mut seeds: Vec<_> = self.seeds().iter().map(|(uv, at)| (at.distance_squared(point), *uv)).collect();
        let tried = seeds.len().min(6);
        seeds.select_nth_unstable_by(tried - 1, |a, b| a.0.total_cmp(&b.0));
        let found = from_hint.into_iter().chain(seeds[..tried].iter().map(|&(_, seed)| self.descend(point, seed)));
        found.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Uv::ZERO, |(uv, _)| uv)
    }

    fn seeds(&self) -> &[(Uv, Xyz)] {
        self.seeds.get_or_init(|| {
            let [us, vs] = self.axes.each_ref().map(|axis| {
                let stops = axis.stops.iter().step_by(1 + axis.stops.len() / 64).copied();
                stops.chain((0..8).map(|step| axis.at((f64::from(step) + 0.5) / 8.0))).collect::<Vec<_>>()
            });
            us.iter().flat_map(|&u| vs.iter().map(move |&v| Uv::new(u, v))).map(|uv| (uv, self.form.at(uv))).collect()
        })
    }

    /// Gauss and Newton's way to the form's nearest point, with the gap that is left.
    fn descend(&self, point: Xyz, start: Uv) -> (Uv, f64) {
        let measured = |uv: Uv| (self.kept_in(uv), point - self.form.at(self.kept_in(uv)));
        let (mut uv, mut miss) = measured(start);
        for _ in 0..40 {
            let [a, b] = self.slopes(uv);
            let (aa, ab, bb, pull) = (a.dot(a), a.dot(b), b.dot(b), Uv::new(a.dot(miss), b.dot(miss)));
            let both = Uv::new(bb * pull.x - ab * pull.y, aa * pull.y - ab * pull.x) / (aa * bb - ab * ab);
            // At the surface's edge, or at a pole, only one parameter can move.
            let steps = [both, Uv::new(pull.x / aa, 0.0), Uv::new(0.0, pull.y / bb), both / 4.0, both / 16.0];
            let mut tries = steps.into_iter().filter(|step| step.is_finite()).map(|step| measured(uv + step));
            let Some(nearer) = tries.find(|(_, it)| it.length() < miss.length() - 1e-8) else { break };
            (uv, miss) = nearer;
            if miss.length() < 1e-7 {
                break;
            }
        }
        (uv, miss.length())
    }
}

fn in_frame(frame: &Frame, point: Xyz) -> Xyz {
    frame.matrix3.transpose() * (point - frame.translation)
}

/// A point turned about Z into the plane of a flat profile.
fn in_profile(point: Xyz, side: f64) -> Xyz {
    Xyz::new(side * point.truncate().length(), 0.0, point.z)
}

/// A frame at a ball's centre, whose Z is as far from the rim as some direction can be.
fn clear_of(centre: Xyz, rim: &[Xyz]) -> Frame {
    let outs: Vec<_> = rim.iter().map(|at| (at - centre).normalize_or_zero()).collect();
    let nearness = |axis: Xyz| outs.iter().map(|out| out.dot(axis).abs()).fold(0.0, f64::max);
    // A spiral by the golden angle covers half the ball evenly.
    let spiral = (0..32).map(|step| {
        let z = 1.0 - f64::from(step) / 32.0;
        (Uv::from_angle(f64::from(step) * PI * (3.0 - 5f64.sqrt())) * (1.0 - z * z).sqrt()).extend(z)
    });
    let best = spiral.map(|axis| (nearness(axis), axis)).min_by(|a, b| a.0.total_cmp(&b.0));
    frame(centre, best.map_or(Xyz::Z, |(_, axis)| axis), Xyz::X)
}

/// A profile that crosses its axis sweeps two sheets, as a line sweeps two cones. This finds the face's.
fn stretch(profile: &Curve, frame: &Frame, rim: &[Xyz]) -> (f64, Axis) {
    let rim: Vec<_> = rim.iter().step_by(1 + rim.len() / 8).map(|&at| in_frame(frame, at)).collect();
    let gaps = |side: f64| -> f64 {
        rim.iter().map(|&at| in_profile(at, side)).map(|at| profile.at(profile.nearest(at)).distance(at)).sum()
    };
    let side = if gaps(-1.0) < gaps(1.0) - SAME_PLACE { -1.0 } else { 1.0 };
    let (whole, out) = (Axis::along(profile), |at: f64| side * profile.at(at).x);
    let on_rim = rim.iter().map(|&at| profile.nearest(in_profile(at, side))).max_by(|&a, &b| out(a).total_cmp(&out(b)));
    let widest = || whole.stops.iter().copied().max_by(|&a, &b| out(a).total_cmp(&out(b))).unwrap_or(0.0);
    let start = on_rim.filter(|&at| out(at) > SAME_PLACE).unwrap_or_else(widest);
    let limits = if whole.is_closed { [start - whole.length(), start + whole.length()] } else { whole.range };
    let stops = whole.stops(limits);
    let is_beyond = |at: &&f64| out(**at) < -1e-9;
    let crossings = [
        stops.iter().rev().filter(|&&at| at < start).find(is_beyond),
        stops.iter().filter(|&&at| at > start).find(is_beyond),
    ];
    if crossings == [None, None] {
        return (side, whole);
    }
    let on_axis = |beyond: &f64| {
        let halved = |(near, far): (f64, f64), _| {
            if out(near.midpoint(far)) < 0.0 { (near, near.midpoint(far)) } else { (near.midpoint(far), far) }
        };
        (0..70).fold((start, *beyond), halved).0
    };
    (side, Axis::new(whole.stops([0, 1].map(|end| crossings[end].map_or(limits[end], on_axis))), false))
}
