//! Lines and arcs by where they start, which way they head and how they bend. Those that follow each other so are smooth.

use crate::geometry::{Edge, Vector, Xy};
use std::f64::consts::TAU;

/// Where the tool is, and the unit direction in which it is going.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pose {
    pub at: Xy,
    pub ahead: Xy,
}

/// It turns by half a circle at most.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    pub from: Pose,
    pub to: Pose,
    /// One over its radius: positive to the left.
    pub bend: f64,
    pub length: f64,
}

impl Pose {
    pub fn go(self, bend: f64, length: f64) -> Stroke {
        let half = bend * length / 2.0;
        let (sin, cos) = half.sin_cos();
        let turned = |way: Xy| way * cos + way.left() * sin;
        let (along, chord) = (turned(self.ahead), if half.abs() < 1e-9 { length } else { length * sin / half });
        Stroke { from: self, to: Self { at: self.at + along * chord, ahead: turned(along) }, bend, length }
    }

    /// A turn to the left that goes all but nowhere.
    pub fn on_the_spot(self, turn: f64) -> Stroke {
        self.go(1e7, turn * 1e-7)
    }

    /// The stroke that ends here.
    pub fn come(self, bend: f64, length: f64) -> Stroke {
        self.reversed().go(-bend, length).reversed()
    }

    pub fn reversed(self) -> Self {
        Self { ahead: -self.ahead, ..self }
    }

    /// The point so far to its left.
    pub fn beside(self, left: f64) -> Xy {
        self.at + self.ahead.left() * left
    }
}

impl Stroke {
    /// The edge must have some length.
    pub fn along(edge: &Edge) -> Self {
        let ((first, last), length) = (edge.tangents(), edge.length());
        let (from, to) = (Pose { at: edge.start, ahead: first }, Pose { at: edge.end, ahead: last });
        Self { from, to, bend: edge.sweep() / length, length }
    }

    pub fn edge(&self) -> Edge {
        let bulge = (self.turn() / 4.0).tan();
        // A far centre is found less exactly than such an arc's chord lies.
        Edge::new(self.from.at, self.to.at, if (bulge * self.length).abs() < 1e-5 { 0.0 } else { bulge })
    }

    pub fn turn(&self) -> f64 {
        self.bend * self.length
    }

    /// What lies between two distances from its start.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let start = if from > 0.0 { self.from.go(self.bend, from).to } else { self.from };
        start.go(self.bend, to - from)
    }

    pub fn reversed(&self) -> Self {
        Self { from: self.to.reversed(), to: self.from.reversed(), bend: -self.bend, ..*self }
    }

    /// In equal parts that are no longer, and turn no further.
    pub fn divided(self, longest: f64, most_turn: f64) -> impl Iterator<Item = Self> {
        let count = (self.length / longest).max(self.turn().abs() / most_turn).ceil().max(1.0);
        let each = self.length / count;
        (0..count as u32).map(move |part| self.part(f64::from(part) * each, f64::from(part + 1) * each))
    }

    /// A point and a distance from it within which all of it lies.
    pub fn disc(&self) -> (Xy, f64) {
        ((self.from.at + self.to.at) / 2.0, self.length / 2.0)
    }

    /// Whether `point` is square beside it, and not beyond an end.
    pub fn is_abreast(&self, point: Xy) -> bool {
        (point - self.from.at).dot(self.from.ahead) >= 0.0 && (point - self.to.at).dot(self.to.ahead) <= 0.0
    }

    pub fn distance(&self, point: Xy) -> f64 {
        let (out, on) = (point - self.from.at, point - self.to.at);
        if !self.is_abreast(point) {
            return out.dot(out).min(on.dot(on)).sqrt();
        }
        // This form holds for a line too.
        let twice = 2.0 * self.from.ahead.cross(out) - self.bend * out.dot(out);
        (twice / (1.0 + (1.0 - self.bend * twice).max(0.0).sqrt())).abs()
    }

    /// How far along it a point of it is.
    pub fn run_to(&self, point: Xy) -> f64 {
        let out = point - self.from.at;
        let half = self.from.ahead.angle_to(out);
        let run = if half.abs() < 1e-6 || out.norm() < 1e-6 { out.norm() } else { out.norm() * half / half.sin() };
        run.min(self.length)
    }
}

/// The turn to the left from one direction to another. A hair to the right counts as none.
pub(super) fn left_turn(from: Xy, to: Xy) -> f64 {
    let turn = from.angle_to(to);
    if turn < -1e-3 { turn + TAU } else { turn.max(0.0) }
}
