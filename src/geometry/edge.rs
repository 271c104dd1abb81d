//! A line or an arc between two points.

use super::bounds;
use super::curve::{Circle, Curve};
use super::tolerance::STRAIGHT;
use super::vector::{Vector, Xy, xy};
use crate::job::Vertex;
use geo::Rect;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub start: Xy,
    pub end: Xy,
    /// The tangent of a quarter of the angle that it turns through; 0 for a line.
    pub bulge: f64,
    /// Whether a tool may cross it.
    pub open: bool,
    /// Its index in the loop as it was written, for messages.
    pub index: usize,
}

impl Edge {
    pub fn new(start: Xy, end: Xy, bulge: f64) -> Self {
        Self { start, end, bulge, open: false, index: 0 }
    }

    pub fn line(start: Xy, end: Xy) -> Self {
        Self::new(start, end, 0.0)
    }

    /// The arc through three points.
    pub fn through(start: Xy, middle: Xy, end: Xy) -> Self {
        Self::new(start, end, ((middle - start).angle_to(end - middle) / 2.0).tan())
    }

    /// A loop's edges as they are written, one for each vertex. A `Contour` repairs them too.
    pub fn of_loop(vertices: &[Vertex]) -> impl Iterator<Item = Self> {
        vertices.iter().zip(vertices.iter().cycle().skip(1)).enumerate().map(|(index, (from, to))| {
            let edge = Self { index, ..Self::new(xy(from.x, from.y), xy(to.x, to.y), from.bulge) };
            if edge.sagitta() < STRAIGHT { Self { bulge: 0.0, ..edge } } else { edge }
        })
    }

    /// Its start and its bulge, as a job has them.
    pub fn vertex(&self) -> Vertex {
        Vertex::arc(self.start.x, self.start.y, self.bulge)
    }

    pub fn is_arc(&self) -> bool {
        self.bulge != 0.0
    }

    /// The angle that it turns through, positive counter-clockwise.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    pub fn chord(&self) -> Xy {
        self.end - self.start
    }

    /// How far its middle is from its chord.
    pub fn sagitta(&self) -> f64 {
        self.chord().norm() * self.bulge.abs() / 2.0
    }

    /// The circle of an arc.
    pub fn circle(&self) -> Circle {
        let (chord, bulge) = (self.chord(), self.bulge);
        let centre = self.start + chord / 2.0 + chord.left() * ((1.0 - bulge * bulge) / (4.0 * bulge));
        Circle { centre, radius: chord.norm() * (1.0 + bulge * bulge) / (4.0 * bulge.abs()) }
    }

    pub fn curve(&self) -> Curve {
        if self.is_arc() {
            Curve::Circle(self.circle())
        } else {
            Curve::Line { through: self.start, along: self.chord().unit() }
        }
    }

    pub fn length(&self) -> f64 {
        if self.is_arc() { self.circle().radius * self.sweep().abs() } else { self.chord().norm() }
    }

    /// Its directions at the start and at the end.
    pub fn tangents(&self) -> (Xy, Xy) {
        let (along, square) = (self.chord().unit(), self.bulge * self.bulge);
        let (ahead, aside) =
            (along * ((1.0 - square) / (1.0 + square)), along.left() * (2.0 * self.bulge / (1.0 + square)));
        (ahead - aside, ahead + aside)
    }

    /// The point a share of the way along. It is found from the start, so that a far centre costs no precision.
    pub fn point_at(&self, share: f64) -> Xy {
        if !self.is_arc() {
            return self.start + self.chord() * share;
        }
        let half = self.sweep() / 2.0;
        self.start + self.chord().rotated(half * (share - 1.0)) * ((half * share).sin() / half.sin())
    }

    /// Its direction a share of the way along.
    pub fn direction_at(&self, share: f64) -> Xy {
        self.chord().unit().rotated(self.sweep() * (share - 0.5))
    }

    /// The share of the way along that is abreast of `point`: below 0 or over 1 if that is beyond an end.
    pub fn share_at(&self, point: Xy) -> f64 {
        let chord = self.chord();
        if !self.is_arc() {
            return (point - self.start).dot(chord) / chord.dot(chord).max(f64::MIN_POSITIVE);
        }
        let to_middle = -chord.left() * self.bulge.signum();
        0.5 + to_middle.angle_to(point - self.circle().centre) / self.sweep()
    }

    pub fn nearest_share(&self, point: Xy) -> f64 {
        self.share_at(point).clamp(0.0, 1.0)
    }

    /// What lies between two shares of the way along.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let at = |share: f64| if share == 1.0 { self.end } else { self.point_at(share) };
        Self { start: at(from), end: at(to), bulge: (self.sweep() * (to - from) / 4.0).tan(), ..*self }
    }

    /// Whether the ray from an arc's centre through `point` meets the arc.
    fn faces(&self, point: Xy) -> bool {
        let Circle { centre, radius } = self.circle();
        let on_circle = centre + (point - centre).unit() * radius;
        self.chord().cross(on_circle - self.start) * self.bulge < 0.0
    }

    pub fn distance(&self, point: Xy) -> f64 {
        if !self.is_arc() {
            return (self.point_at(self.nearest_share(point)) - point).norm();
        }
        if self.faces(point) {
            return self.circle().distance(point);
        }
        (point - self.start).norm().min((point - self.end).norm())
    }

    pub fn bounds(&self) -> Rect {
        let ends = Rect::new(self.start, self.end);
        if !self.is_arc() {
            return ends;
        }
        let Circle { centre, radius } = self.circle();
        let extremes = [xy(radius, 0.0), xy(-radius, 0.0), xy(0.0, radius), xy(0.0, -radius)].map(|out| centre + out);
        extremes
            .into_iter()
            .filter(|&point| self.faces(point))
            .fold(ends, |all, point| bounds::joined(all, bounds::of_point(point)))
    }

    /// An arc as two, which turn half as far.
    pub fn halves(&self) -> [Self; 2] {
        let middle = (self.start + self.end) / 2.0 - self.chord().left() * (self.bulge / 2.0);
        let bulge = self.bulge / (1.0 + (1.0 + self.bulge * self.bulge).sqrt());
        [Self { end: middle, bulge, ..*self }, Self { start: middle, bulge, ..*self }]
    }

    pub fn reversed(&self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge, ..*self }
    }
}
