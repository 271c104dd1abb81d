//! Lines, arcs and polygons, and on those a pocket's medial axis and what a diameter reaches. Everything is in mm.

// The kit, which solids, drawings and sheets use too.
pub(crate) mod arcs;
pub(crate) mod bounds;
mod contact;
mod contour;
mod crossing;
mod curve;
mod edge;
mod fence;
mod flatten;
mod groups;
mod knots;
mod nearest;
pub(crate) mod polygons;
mod repair;
pub(crate) mod tolerance;
mod tour;
mod vector;

// Pockets, and what tools reach in them.
mod axis;
mod clearance;
mod kerf;
mod machining;
mod offsets;
mod open;
mod outlines;
mod part;
mod placing;
mod profile;
mod region;
mod relief;
mod rings;
mod shape;
mod slugs;
mod stack;
mod sweep;
mod tabs;

pub(crate) use axis::TightSpots;
pub(crate) use bounds::{BoxIndex, joined, padded};
pub(crate) use clearance::{Wall, Way};
pub(crate) use contour::Contour;
pub(crate) use crossing::Fill;
pub(crate) use curve::{Circle, Curve};
pub(crate) use edge::Edge;
pub(crate) use fence::{Fence, narrowest_gap};
pub(crate) use groups::Groups;
pub(crate) use kerf::Kerf;
pub(crate) use knots::Knots;
pub(crate) use nearest::LineIndex;
pub use outlines::Face;
pub(crate) use outlines::Outlines;
pub(crate) use part::{Part, overhang};
pub(crate) use profile::{Profile, Roughed};
pub(crate) use relief::{Peak, Relief, Ridge, Ring};
pub(crate) use rings::{LEAD_IN, Rings};
pub(crate) use shape::Shape;
pub(crate) use stack::Buried;
pub(crate) use sweep::Sweep;
pub(crate) use tolerance::LEVEL;
pub(crate) use tour::{mean_hop, short_tour};
pub(crate) use vector::{Vector, Xy, xy};

#[cfg(test)]
mod tests;
