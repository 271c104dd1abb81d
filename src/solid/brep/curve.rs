//! Curves in space, on which edges lie and from which surfaces are swept.

use crate::geometry::Knots;
use crate::geometry::tolerance::{SAME_MESH_EDGE, SAME_POINT};
use crate::limits;
use crate::solid::space::{Xyz, extent, off_chord};
use glam::DVec4;
use std::f64::consts::{FRAC_PI_4, TAU};

#[derive(Clone, Debug)]
pub(crate) enum Curve {
    /// `along` is a unit vector.
    Line {
        origin: Xyz,
        along: Xyz,
    },
    /// Its points are `centre + a * f(t) + b * g(t)`.
    Conic {
        kind: Conic,
        centre: Xyz,
        a: Xyz,
        b: Xyz,
    },
    Spline(Spline),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conic {
    /// cos and sin.
    Ellipse,
    /// cosh and sinh.
    Hyperbola,
    /// The square, and twice the parameter.
    Parabola,
}

#[derive(Clone, Debug)]
pub(crate) struct Spline {
    knots: Knots,
    /// Each multiplied by its weight, which is the fourth figure.
    controls: Vec<DVec4>,
    is_closed: bool,
    /// Parameters and points along it, from which to look for the nearest.
    samples: Vec<(f64, Xyz)>,
}

/// The point that a weighted one stands for.
pub(super) fn unweighted(point: DVec4) -> Xyz {
    point.truncate() / point.w
}

/// `at` brought into a range that repeats.
pub(super) fn wrapped(at: f64, [from, to]: [f64; 2]) -> f64 {
    if (from..=to).contains(&at) { at } else { from + (at - from).rem_euclid(to - from) }
}

/// Parameters between which a spline is too short to bend both ways unseen.
pub(super) fn stops(knots: &Knots) -> Vec<f64> {
    let parts = knots.degree().div_ceil(2);
    let within =
        |(_, [from, to]): (usize, [f64; 2])| (0..parts).map(move |at| from + (to - from) * at as f64 / parts as f64);
    knots.spans().flat_map(within).chain([knots.range()[1]]).collect()
}

impl Spline {
    fn at(&self, at: f64) -> Xyz {
        let at = if self.is_closed { wrapped(at, self.knots.range()) } else { at };
        let shares = self.knots.shares(self.knots.span_at(at), at);
        unweighted(shares.map(|(index, share)| self.controls[index] * share).sum())
    }

    /// The nearest chord tells the stretch, and that is narrowed by thirds.
    fn nearest(&self, point: Xyz) -> f64 {
        let (samples, last) = (&self.samples, self.samples.len() - 1);
        if let Some((at, _)) = [samples[0], samples[last]].into_iter().find(|(_, end)| end.distance(point) < 1e-7) {
            return at;
        }
        let off = |chord: usize| off_chord([samples[chord].1, samples[chord + 1].1], point);
        let chord = (0..last).map(|chord| (off(chord), chord)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |it| it.1);
        let (mut low, mut high) = (samples[chord.saturating_sub(1)].0, samples[last.min(chord + 2)].0);
        for _ in 0..45 {
            let [a, b] = [low + (high - low) / 3.0, high - (high - low) / 3.0];
            if self.at(a).distance_squared(point) < self.at(b).distance_squared(point) {
                high = b;
            } else {
                low = a;
            }
        }
        low.midpoint(high)
    }
}

impl Curve {
    /// `controls` are weighted, and as many as the knots are for.
    pub fn spline(knots: Knots, controls: Vec<DVec4>) -> Self {
        let mut spline = Spline { knots, controls, is_closed: false, samples: Vec::new() };
        let stops = stops(&spline.knots);
        let quarters =
            stops.windows(2).flat_map(|ends| [0.0, 0.25, 0.5, 0.75].map(|it| ends[0] + (ends[1] - ends[0]) * it));
        spline.samples = quarters.chain([spline.knots.range()[1]]).map(|at| (at, spline.at(at))).collect();
        let start = spline.samples[0].1;
        let gap = start.distance(spline.at(spline.knots.range()[1]));
        spline.is_closed = gap < SAME_MESH_EDGE && spline.samples.iter().any(|(_, at)| at.distance(start) > 10.0 * gap);
        Self::Spline(spline)
    }

    pub fn at(&self, at: f64) -> Xyz {
        match self {
            Self::Line { origin, along } => origin + along * at,
            Self::Conic { kind, centre, a, b } => {
                let (g, f) = match kind {
                    Conic::Ellipse => at.sin_cos(),
                    Conic::Hyperbola => (at.sinh(), at.cosh()),
                    Conic::Parabola => (2.0 * at, at * at),
                };
                centre + a * f + b * g
            }
            Self::Spline(spline) => spline.at(at),
        }
    }

    /// The parameter of a point that is on the curve, or nearly.
    pub(super) fn nearest(&self, point: Xyz) -> f64 {
        match self {
            Self::Line { origin, along } => (point - origin).dot(*along),
            Self::Conic { kind, centre, a, b } => {
                let (normal, out) = (a.cross(*b), point - centre);
                let [f, g] = [out.cross(*b), a.cross(out)].map(|it| it.dot(normal) / normal.length_squared());
                match kind {
                    Conic::Ellipse => g.atan2(f).rem_euclid(TAU),
                    Conic::Hyperbola => g.asinh(),
                    Conic::Parabola => g / 2.0,
                }
            }
            Self::Spline(spline) => spline.nearest(point),
        }
    }

    /// A curve without ends is cut off where no model reaches.
    pub(super) fn range(&self) -> [f64; 2] {
        match self {
            Self::Conic { kind: Conic::Ellipse, .. } => [0.0, TAU],
            Self::Conic { kind: Conic::Hyperbola, .. } => [-20.0, 20.0],
            Self::Line { .. } | Self::Conic { .. } => [-limits::COORDINATE, limits::COORDINATE],
            Self::Spline(spline) => spline.knots.range(),
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        matches!(self, Self::Conic { kind: Conic::Ellipse, .. } | Self::Spline(Spline { is_closed: true, .. }))
    }

    /// Parameters from end to end, between which the curve bends one way and not far.
    pub(super) fn stops(&self) -> Vec<f64> {
        match self {
            Self::Conic { kind: Conic::Ellipse, .. } => (0..=8).map(|step| f64::from(step) * FRAC_PI_4).collect(),
            Self::Line { .. } | Self::Conic { .. } => self.range().into(),
            Self::Spline(spline) => stops(&spline.knots),
        }
    }

    /// The axis and the radius of a circle.
    pub(super) fn as_circle(&self) -> Option<(Xyz, f64)> {
        let Self::Conic { kind: Conic::Ellipse, a, b, .. } = self else { return None };
        let radius = a.length();
        let is_round = (b.length() - radius).abs().max(a.dot(*b).abs() / radius) < SAME_POINT;
        is_round.then(|| (a.cross(*b).normalize(), radius))
    }

    /// Points that lie in a plane only if the curve does.
    pub(super) fn controls(&self) -> Vec<Xyz> {
        match self {
            Self::Line { origin, along } => vec![*origin, origin + along * 100.0],
            Self::Conic { centre, a, b, .. } => vec![centre + a, centre + b, centre - a, centre - b],
            Self::Spline(spline) => spline.controls.iter().copied().map(unweighted).collect(),
        }
    }

    /// The corners of a box that holds the whole curve.
    pub(super) fn extent(&self) -> [Xyz; 2] {
        match self {
            Self::Conic { kind: Conic::Ellipse, centre, a, b } => {
                [-1.0, 1.0].map(|way| centre + (a.abs() + b.abs()) * way)
            }
            Self::Line { .. } | Self::Conic { .. } => {
                extent([self.range()[0], 0.0, self.range()[1]].map(|at| self.at(at)))
            }
            Self::Spline(_) => extent(self.controls()),
        }
    }

    /// The curve moved or flattened by a map that keeps lines straight.
    pub(super) fn mapped(&self, map: impl Fn(Xyz) -> Xyz) -> Self {
        let vector = |it: &Xyz| map(*it) - map(Xyz::ZERO);
        match self {
            Self::Line { origin, along } => Self::Line { origin: map(*origin), along: vector(along).normalize() },
            Self::Conic { kind, centre, a, b } => {
                Self::Conic { kind: *kind, centre: map(*centre), a: vector(a), b: vector(b) }
            }
            Self::Spline(Spline { knots, controls, .. }) => {
                Self::spline(knots.clone(), controls.iter().map(|&it| map(unweighted(it)).extend(1.0) * it.w).collect())
            }
        }
    }
}

/// The ends of a stretch, and those `stops` that lie well between them. `stops` repeat if there is a `period`.
pub(super) fn stops_within(stops: &[f64], period: Option<f64>, [from, to]: [f64; 2]) -> Vec<f64> {
    let shifts = period.map_or(vec![0.0], |period| vec![-period, 0.0, period]);
    let each = &stops[..stops.len() - usize::from(period.is_some())];
    let near = 1e-4 * (to - from);
    let inner = shifts.iter().flat_map(|shift| each.iter().map(move |stop| stop + shift));
    [from].into_iter().chain(inner.filter(|&stop| from + near < stop && stop < to - near)).chain([to]).collect()
}
