//! Ellipses and splines as arcs.

use super::budget::Budget;
use super::pairs::AGAIN;
use crate::error::{Error, Result};
use crate::geometry::arcs::fit_curve;
use crate::geometry::{Edge, Knots, Vector, Xy};

/// Appends arcs that follow a smooth curve from one parameter to another.
pub(super) fn fit(
    curve: &impl Fn(f64) -> Xy,
    range: [f64; 2],
    edges: &mut Vec<Edge>,
    budget: &mut Budget,
) -> Result<()> {
    fit_curve(curve, range).try_for_each(|edge| budget.add_edge(edges, edge))
}

#[derive(Debug)]
pub(super) struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    /// Empty if they are all the same.
    pub weights: Vec<f64>,
    pub controls: Vec<Xy>,
    /// Its fit points, which count only if it has no control points.
    pub through: Vec<Xy>,
    /// At its ends; zero where not given.
    pub tangents: [Xy; 2],
    pub is_closed: bool,
}

impl Spline {
    pub fn trace(&self, place: &impl Fn(Xy) -> Xy, edges: &mut Vec<Edge>, budget: &mut Budget) -> Result<()> {
        budget.spend(self.knots.len() + self.weights.len() + self.through.len())?;
        if self.controls.is_empty() {
            return self.trace_fit_points(place, edges, budget);
        }
        let (degree, count) = (self.degree, self.controls.len());
        let has_weights =
            self.weights.is_empty() || self.weights.len() == count && self.weights.iter().all(|&weight| weight > 0.0);
        let Some(knots) = Knots::new(degree, self.knots.clone(), count).filter(|_| has_weights) else {
            return Err(Error::invalid(format!(
                "a spline's degree ({degree}), control points ({count}), knots ({}) and weights do not agree; {AGAIN}, \
                 with splines as polylines",
                self.knots.len()
            )));
        };
        for (span, range) in knots.spans() {
            let before = edges.len();
            fit(&|at| place(self.point(knots.shares(span, at))), range, edges, budget)?;
            budget.spend((edges.len() - before) * degree * degree)?;
        }
        Ok(())
    }

    fn point(&self, shares: impl Iterator<Item = (usize, f64)>) -> Xy {
        let weighted = shares.map(|(index, share)| (index, share * self.weights.get(index).copied().unwrap_or(1.0)));
        let (sum, weight) =
            weighted.fold((Xy::zero(), 0.0), |(sum, all), (index, it)| (sum + self.controls[index] * it, all + it));
        sum / weight
    }

    /// The cubic spline through the fit points, by chord length, with free ends unless they have tangents.
    fn trace_fit_points(&self, place: &impl Fn(Xy) -> Xy, edges: &mut Vec<Edge>, budget: &mut Budget) -> Result<()> {
        let mut points = self.through.clone();
        points.dedup();
        if self.is_closed && points.first() == points.last() {
            points.pop();
        }
        if points.len() < 2 {
            return Ok(());
        }
        // A point's pull on the curve at least halves with each point between, so a closed curve is the middle of an
        // open one that goes round further.
        let (count, extra) = (points.len(), if self.is_closed { 30 } else { 0 });
        let spans = count - usize::from(!self.is_closed);
        let points: Vec<Xy> =
            (0..=spans + 2 * extra).map(|index| points[(index + extra * (count - 1)) % count]).collect();
        let lengths: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
        let slopes = slopes(&points, &lengths, self.tangents);
        for span in extra..extra + spans {
            let (start, end) = (points[span], points[span + 1]);
            let (leaving, arriving) = (slopes[span] * lengths[span], slopes[span + 1] * lengths[span]);
            let hermite = |t: f64| {
                let ends = start + (end - start) * (t * t * (3.0 - 2.0 * t));
                place(ends + (leaving * (1.0 - t) - arriving * t) * (t * (1.0 - t)))
            };
            fit(&hermite, [0.0, 1.0], edges, budget)?;
        }
        Ok(())
    }
}

/// The derivatives at `points` that make the curvature continuous: a tridiagonal system.
fn slopes(points: &[Xy], lengths: &[f64], tangents: [Xy; 2]) -> Vec<Xy> {
    let last = points.len() - 1;
    let chord = |span: usize| (points[span + 1] - points[span]) / lengths[span];
    let row = |index: usize| match index {
        0 if tangents[0] != Xy::zero() => (0.0, 1.0, 0.0, tangents[0].unit()),
        0 => (0.0, 2.0, 1.0, chord(0) * 3.0),
        _ if index == last && tangents[1] != Xy::zero() => (0.0, 1.0, 0.0, tangents[1].unit()),
        _ if index == last => (1.0, 2.0, 0.0, chord(last - 1) * 3.0),
        _ => {
            let (before, after) = (lengths[index - 1], lengths[index]);
            (after, 2.0 * (before + after), before, (chord(index - 1) * after + chord(index) * before) * 3.0)
        }
    };
    let mut reduced: Vec<(f64, Xy)> = Vec::with_capacity(last + 1);
    for (below, diagonal, above, right) in (0..=last).map(row) {
        let (factor, known) = reduced.last().copied().unwrap_or((0.0, Xy::zero()));
        let pivot = diagonal - below * factor;
        reduced.push((above / pivot, (right - known * below) / pivot));
    }
    for index in (0..last).rev() {
        reduced[index].1 = reduced[index].1 - reduced[index + 1].1 * reduced[index].0;
    }
    reduced.into_iter().map(|(_, slope)| slope).collect()
}
