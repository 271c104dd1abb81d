//! The little geometry that drawing needs: boxes, and points along arcs.

use crate::{Face, Vertex};
use std::f64::consts::{FRAC_PI_2, TAU};

pub type Point = [f64; 2];

/// An upright box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 2], max: [f64::NEG_INFINITY; 2] };

    pub fn around([x, y]: Point, [width, height]: Point) -> Self {
        Self { min: [x - width / 2.0, y - height / 2.0], max: [x + width / 2.0, y + height / 2.0] }
    }

    pub fn of_points(points: impl IntoIterator<Item = Point>) -> Self {
        Self::of_all(points.into_iter().map(|point| Self { min: point, max: point }))
    }

    pub fn of_all(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, |a, b| Self {
            min: [0, 1].map(|axis| a.min[axis].min(b.min[axis])),
            max: [0, 1].map(|axis| a.max[axis].max(b.max[axis])),
        })
    }

    pub fn of_loop(ring: &[Vertex]) -> Self {
        let arcs = edges(ring).filter_map(|(from, to)| Arc::new(from, to));
        Self::of_points(ring.iter().map(|vertex| [vertex.x, vertex.y]).chain(arcs.flat_map(Arc::extremes)))
    }

    pub fn size(&self) -> Point {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    /// The longer side.
    pub fn span(&self) -> f64 {
        self.size()[0].max(self.size()[1])
    }

    pub fn centre(&self) -> Point {
        [0, 1].map(|axis| self.min[axis].midpoint(self.max[axis]))
    }

    pub fn grown(&self, by: f64) -> Self {
        Self { min: self.min.map(|side| side - by), max: self.max.map(|side| side + by) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    pub fn holds(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    /// As much of `other` as lies in this box.
    pub fn part_of(&self, other: &Self) -> Self {
        Self { min: self.nearest(other.min), max: self.nearest(other.max) }
    }

    /// The point of the box that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].max(self.min[axis]).min(self.max[axis]))
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Each vertex of a loop, with the next.
pub fn edges<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Every loop of some faces, outer and inner.
pub fn of_faces(faces: &[Face]) -> Vec<&[Vertex]> {
    faces.iter().flat_map(|face| with_inner(&face.boundary, &face.holes)).collect()
}

pub fn with_inner<'a>(outer: &'a [Vertex], inner: &'a [Vec<Vertex>]) -> Vec<&'a [Vertex]> {
    std::iter::once(outer).chain(inner.iter().map(Vec::as_slice)).collect()
}

#[derive(Clone, Copy)]
pub struct Arc {
    centre: Point,
    pub radius: f64,
    start: f64,
    /// Positive counter-clockwise.
    pub sweep: f64,
}

impl Arc {
    /// The arc of an edge, unless the edge is straight.
    pub fn new(from: Vertex, to: Vertex) -> Option<Self> {
        let (dx, dy, bulge) = (to.x - from.x, to.y - from.y, from.bulge);
        if bulge.abs() < 1e-7 || (dx == 0.0 && dy == 0.0) {
            return None;
        }
        let aside = (1.0 - bulge * bulge) / (4.0 * bulge);
        let centre = [from.x + dx / 2.0 - dy * aside, from.y + dy / 2.0 + dx * aside];
        let start = (from.y - centre[1]).atan2(from.x - centre[0]);
        Some(Self { centre, radius: distance(centre, [from.x, from.y]), start, sweep: 4.0 * bulge.atan() })
    }

    fn at(self, angle: f64) -> Point {
        [self.centre[0] + self.radius * angle.cos(), self.centre[1] + self.radius * angle.sin()]
    }

    /// The points that divide it into equal pieces of at most `turn` radians, without its ends.
    pub fn divide(self, turn: f64) -> impl Iterator<Item = Point> {
        let pieces = (self.sweep.abs() / turn).ceil() as u32;
        (1..pieces).map(move |piece| self.at(self.start + self.sweep * f64::from(piece) / f64::from(pieces)))
    }

    /// Where it is farthest east, north, west and south, if that is not at an end.
    fn extremes(self) -> impl Iterator<Item = Point> {
        (0..4)
            .map(|quarter| f64::from(quarter) * FRAC_PI_2)
            .filter(move |angle| ((angle - self.start) * self.sweep.signum()).rem_euclid(TAU) < self.sweep.abs())
            .map(move |angle| self.at(angle))
    }
}

/// A loop as a polygon, close enough to place a label in.
pub fn flatten(ring: &[Vertex]) -> impl Iterator<Item = Point> {
    edges(ring).flat_map(|(from, to)| {
        std::iter::once([from.x, from.y]).chain(Arc::new(from, to).into_iter().flat_map(|arc| arc.divide(0.3)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_take_in_the_bulge_on_its_own_side() {
        for (bulge, min, max) in [(1.0, [0.0, -5.0], [10.0, 0.0]), (-1.0, [0.0, 0.0], [10.0, 5.0])] {
            let half_disc = Bounds::of_loop(&[Vertex::arc(0.0, 0.0, bulge), Vertex::line(10.0, 0.0)]);
            assert!(distance(half_disc.min, min) + distance(half_disc.max, max) < 1e-9, "{half_disc:?}");
        }
    }
}
