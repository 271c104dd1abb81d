//! An edge of a face: the stretch of a curve between two corners.

use super::LARGEST_GAP;
use super::curve::{Curve, stops_within};
use crate::error::{Error, Result};
use crate::geometry::arcs::fit_curve;
use crate::geometry::tolerance::{CURVE_FIT_ERROR, LEVEL, TOUCH};
use crate::geometry::{self, Vector};
use crate::solid::space::{Frame, Xyz, from_above, is_upright, off_chord, span};
use std::f64::consts::{FRAC_PI_8, PI};
use std::sync::Arc;

/// A stretch is halved no more often, which bounds the work that a faulty curve can make.
const MOST_HALVINGS: u32 = 12;

#[derive(Debug)]
pub(crate) struct Edge {
    pub(in crate::solid) ends: [Xyz; 2],
    /// With the parameters of the ends. None for a straight edge.
    curve: Option<(Arc<Curve>, [f64; 2])>,
}

impl Edge {
    pub fn straight(ends: [Xyz; 2]) -> Self {
        Self { ends, curve: None }
    }

    /// `with_curve` tells which way round a closed curve it goes.
    pub fn new(ends: [Xyz; 2], curve: Arc<Curve>, with_curve: bool) -> Result<Self> {
        let [from, mut to] = ends.map(|end| curve.nearest(end));
        let gap = curve.at(from).distance(ends[0]).max(curve.at(to).distance(ends[1]));
        if gap > LARGEST_GAP || gap.is_nan() {
            return Err(Error::invalid(format!("has an end {gap:.2} mm off its curve")));
        }
        if matches!(*curve, Curve::Line { .. }) {
            return Ok(Self::straight(ends));
        }
        if curve.is_closed() {
            let ([low, high], way) = (curve.range(), if with_curve { 1.0 } else { -1.0 });
            let is_whole = ends[0].distance(ends[1]) < TOUCH / 10.0;
            to = from + way * if is_whole { high - low } else { (way * (to - from)).rem_euclid(high - low) };
        }
        Ok(Self { ends, curve: Some((curve, [from, to])) })
    }

    pub(super) fn is_straight(&self) -> bool {
        self.curve.is_none()
    }

    /// From its start to its end, near enough together that the chords are within `error` of it.
    pub(in crate::solid) fn points(&self, error: f64) -> Vec<Xyz> {
        let Some((curve, [from, to])) = &self.curve else { return self.ends.into() };
        let mut points = vec![self.ends[0]];
        if let Some((_, radius)) = curve.as_circle() {
            let step = (8.0 * error / radius).sqrt().min(FRAC_PI_8);
            let count = ((to - from).abs() / step).ceil().max(1.0);
            points.extend((1..=count as u32).map(|done| curve.at(from + (to - from) * f64::from(done) / count)));
        } else {
            stops(curve, [*from, *to]).windows(2).for_each(|it| follow(curve, [it[0], it[1]], error, 0, &mut points));
        }
        points.pop();
        points.push(self.ends[1]);
        points
    }

    /// Whether it keeps to one height, once it is placed.
    pub(super) fn is_level(&self, place: &Frame) -> bool {
        let [low, high] = span(self.points(1.0).into_iter().map(|at| place.transform_point3(at).z));
        high - low < LEVEL
    }

    /// A level edge as lines and arcs, once it is placed.
    pub(super) fn in_plan(&self, place: &Frame) -> Vec<geometry::Edge> {
        let seen = |point: Xyz| from_above(place.transform_point3(point));
        let [start, end] = self.ends.map(seen);
        let Some((curve, [from, to])) = &self.curve else { return vec![geometry::Edge::line(start, end)] };
        let at = |share: f64| seen(curve.at(from + (to - from) * share));
        if let Some(axis) = curve.as_circle().map(|it| place.transform_vector3(it.0)).filter(|&it| is_upright(it)) {
            let sweep = (to - from) * axis.z.signum();
            let corners = if sweep.abs() > 1.01 * PI { vec![start, at(0.5), end] } else { vec![start, end] };
            let bulge = (sweep / (corners.len() - 1) as f64 / 4.0).tan();
            return corners.windows(2).map(|it| geometry::Edge::new(it[0], it[1], bulge)).collect();
        }
        // Some programs write every line and arc as a spline.
        let points: Vec<_> = self.points(CURVE_FIT_ERROR).into_iter().map(seen).collect();
        let halves =
            [(start, at(0.25), at(0.5)), (at(0.5), at(0.75), end)].map(|(a, b, c)| geometry::Edge::through(a, b, c));
        let is_on = |edges: &&[geometry::Edge]| {
            edges.iter().all(|edge| edge.bulge.abs() < 1.5 && edge.chord().norm() > TOUCH)
                && points.iter().all(|&at| edges.iter().any(|edge| edge.distance(at) <= CURVE_FIT_ERROR))
        };
        let (line, arc) = ([geometry::Edge::line(start, end)], [geometry::Edge::through(start, at(0.5), end)]);
        if let Some(simple) = [&line[..], &arc, &halves].into_iter().find(is_on) {
            return simple.to_vec();
        }
        let stretches = stops(curve, [*from, *to]);
        let fitted = stretches
            .windows(2)
            .flat_map(|it| fit_curve(|at| seen(curve.at(at)), [it[0], it[1]]).take(1 << MOST_HALVINGS));
        let mut fitted: Vec<_> = fitted.collect();
        let last = fitted.len() - 1;
        (fitted[0].start, fitted[last].end) = (start, end);
        fitted
    }
}

/// The curve's stops from one parameter to another, either of which may be the greater.
fn stops(curve: &Curve, [from, to]: [f64; 2]) -> Vec<f64> {
    let [low, high] = curve.range();
    let mut stops = stops_within(&curve.stops(), curve.is_closed().then_some(high - low), span([from, to]));
    if from > to {
        stops.reverse();
    }
    stops
}

/// Adds the points of a stretch, but for its first.
fn follow(curve: &Curve, [from, to]: [f64; 2], error: f64, halvings: u32, points: &mut Vec<Xyz>) {
    let chord = [from, to].map(|at| curve.at(at));
    let strays = |share: f64| off_chord(chord, curve.at(from + (to - from) * share)) > error;
    if halvings < MOST_HALVINGS && [0.5, 0.2, 0.8].into_iter().any(strays) {
        follow(curve, [from, from.midpoint(to)], error, halvings + 1, points);
        follow(curve, [from.midpoint(to), to], error, halvings + 1, points);
    } else {
        points.push(chord[1]);
    }
}
