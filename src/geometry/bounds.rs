//! Upright boxes. `geo`'s `Rect` is the type, and has `contains` and `intersects`.

use super::edge::Edge;
use super::vector::{Xy, xy};
use crate::job::Vertex;
use geo::Rect;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

pub fn centred(centre: Xy, size: Xy) -> Rect {
    Rect::new(centre - size / 2.0, centre + size / 2.0)
}

/// The box of no size at `point`.
pub fn of_point(point: Xy) -> Rect {
    Rect::new(point, point)
}

/// The box around a loop as it is written, arcs and all.
pub fn of_loop(vertices: &[Vertex]) -> Option<Rect> {
    around(Edge::of_loop(vertices).map(|edge| edge.bounds()))
}

/// The box around several.
pub fn of_loops<'a>(loops: impl IntoIterator<Item = &'a Vec<Vertex>>) -> Option<Rect> {
    around(loops.into_iter().filter_map(|one| of_loop(one)))
}

/// The smallest box around two.
pub fn joined(a: Rect, b: Rect) -> Rect {
    Rect::new(
        xy(a.min().x.min(b.min().x), a.min().y.min(b.min().y)),
        xy(a.max().x.max(b.max().x), a.max().y.max(b.max().y)),
    )
}

/// The smallest box around any number.
pub fn around(boxes: impl IntoIterator<Item = Rect>) -> Option<Rect> {
    boxes.into_iter().reduce(joined)
}

/// `rect`, wider by `margin` on every side.
pub fn padded(rect: Rect, margin: f64) -> Rect {
    Rect::new(rect.min() - xy(margin, margin), rect.max() + xy(margin, margin))
}

pub fn size(rect: Rect) -> Xy {
    rect.max() - rect.min()
}

/// The longer side.
pub fn span(rect: Rect) -> f64 {
    rect.width().max(rect.height())
}

/// The point in `rect` that is nearest to `point`.
pub fn nearest(rect: Rect, point: Xy) -> Xy {
    xy(point.x.max(rect.min().x).min(rect.max().x), point.y.max(rect.min().y).min(rect.max().y))
}

/// As much of `rect` as lies in `window`.
pub fn clipped(rect: Rect, window: Rect) -> Rect {
    Rect::new(nearest(window, rect.min()), nearest(window, rect.max()))
}

/// Boxes with their indices, for finding those that overlap.
#[derive(Debug)]
pub(crate) struct BoxIndex(RTree<Entry>);

type Entry = GeomWithData<Rectangle<[f64; 2]>, usize>;

fn entry((index, rect): (usize, Rect)) -> Entry {
    Entry::new(Rectangle::from_corners(rect.min().into(), rect.max().into()), index)
}

impl BoxIndex {
    pub fn new(boxes: impl Iterator<Item = Rect>) -> Self {
        Self(RTree::bulk_load(boxes.enumerate().map(entry).collect()))
    }

    /// It takes the next index.
    pub fn add(&mut self, rect: Rect) {
        self.0.insert(entry((self.0.size(), rect)));
    }

    /// The indices of the boxes that overlap or touch `rect`.
    pub fn overlapping(&self, rect: Rect) -> impl Iterator<Item = usize> {
        self.entries(rect).map(|entry| entry.data)
    }

    /// Those boxes themselves.
    pub fn boxes_overlapping(&self, rect: Rect) -> impl Iterator<Item = Rect> {
        self.entries(rect).map(|entry| Rect::new(entry.geom().lower(), entry.geom().upper()))
    }

    fn entries(&self, rect: Rect) -> impl Iterator<Item = &Entry> {
        self.0.locate_in_envelope_intersecting(rstar::AABB::from_corners(rect.min().into(), rect.max().into()))
    }
}
