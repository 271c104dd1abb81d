//! Contours, the medial axis, what a diameter reaches, and the outlines of regions. Everything is in mm.

mod arcs;
mod axis;
mod contact;
mod contour;
mod machining;
mod offsets;
mod open;
mod outlines;
mod part;
mod polygons;
mod region;
mod shape;
mod stack;
mod sweep;
mod vector;

pub(crate) use arcs::fit_ring;
pub(crate) use contact::BoxIndex;
pub(crate) use contour::{Contour, Edge, joined, padded};
pub use outlines::Face;
pub(crate) use part::{LEVEL, Part};
pub(crate) use shape::Shape;
pub(crate) use stack::Standing;
pub(crate) use sweep::Sweep;
pub(crate) use vector::{Vector, Xy, xy};

#[cfg(test)]
mod tests;
