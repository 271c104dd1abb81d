//! Exact faces, as a CAD file has them: each is the part of a surface that lies within its edges.
//!
//! A level face goes straight to lines and arcs. Any other is meshed: its edges are laid out in the surface's two
//! parameters (`chart`), which tells what lies within them (`trim`), and that is filled with triangles (`mesher`).

mod chart;
mod curve;
mod edge;
mod face;
mod mesher;
mod surface;
mod trim;

pub(crate) use curve::{Conic, Curve};
pub(crate) use edge::Edge;
pub(crate) use face::{Face, Use};
pub(crate) use surface::Surface;

/// How far a file may put a corner from its edge, or an edge from its face, in mm. Real files have up to a few
/// hundredths.
const LARGEST_GAP: f64 = 0.1;

/// A place on a surface, by its two parameters.
type Uv = glam::DVec2;
