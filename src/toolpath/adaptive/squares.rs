//! Small things by the square that each lies in. Unlike a tree's, its entries cost next to nothing to add and remove.

use crate::geometry::{Xy, bounds};
use geo::Rect;
use std::ops::RangeInclusive;

/// A larger pocket has larger squares.
const MOST_SQUARES: f64 = 250_000.0;

pub(super) struct Squares<T> {
    corner: Xy,
    side: f64,
    counts: [usize; 2],
    squares: Vec<Vec<Placed<T>>>,
    /// That of the largest entry.
    reach: f64,
}

/// A thing, which lies within `reach` of `centre`.
pub(super) struct Placed<T> {
    pub centre: Xy,
    pub reach: f64,
    pub item: T,
}

impl<T> Placed<T> {
    pub fn may_be_within(&self, point: Xy, distance: f64) -> bool {
        let gap = point - self.centre;
        gap.x * gap.x + gap.y * gap.y < (distance + self.reach) * (distance + self.reach)
    }
}

impl<T> Squares<T> {
    /// What lies outside `window` goes into the squares at its edge.
    pub fn new(window: Rect, side: f64) -> Self {
        let side = side.max((window.width() * window.height() / MOST_SQUARES).sqrt());
        let counts = <[f64; 2]>::from(bounds::size(window)).map(|size| (size / side) as usize + 1);
        let squares = std::iter::repeat_with(Vec::new).take(counts[0] * counts[1]).collect();
        Self { corner: window.min(), side, counts, squares, reach: 0.0 }
    }

    fn spans(&self, point: Xy, distance: f64) -> [RangeInclusive<usize>; 2] {
        let place = |at: f64, axis: usize| ((at / self.side) as usize).min(self.counts[axis] - 1);
        let span = |at: f64, axis| place(at - distance, axis)..=place(at + distance, axis);
        [span(point.x - self.corner.x, 0), span(point.y - self.corner.y, 1)]
    }

    pub fn add(&mut self, (centre, reach): (Xy, f64), item: T) {
        let [column, row] = self.spans(centre, 0.0).map(|span| *span.start());
        self.reach = self.reach.max(reach);
        self.squares[row * self.counts[0] + column].push(Placed { centre, reach, item });
    }

    /// Those that may be within `distance` of a point.
    pub fn near(&self, point: Xy, distance: f64) -> impl Iterator<Item = &Placed<T>> {
        let [columns, rows] = self.spans(point, distance + self.reach);
        let squares = rows.flat_map(move |row| &self.squares[row * self.counts[0]..][columns.clone()]);
        squares.flatten().filter(move |it| it.may_be_within(point, distance))
    }

    /// Lets `keep` change each of those, and removes it if that says no.
    pub fn retain_near(&mut self, point: Xy, distance: f64, mut keep: impl FnMut(&mut Placed<T>) -> bool) {
        let [columns, rows] = self.spans(point, distance + self.reach);
        for row in rows {
            for square in &mut self.squares[row * self.counts[0]..][columns.clone()] {
                square.retain_mut(|it| !it.may_be_within(point, distance) || keep(it));
            }
        }
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Placed<T>> {
        self.squares.iter_mut().flatten()
    }
}
