//! Lines and arcs from chords and curves. CAM programs are far quicker with a few arcs than with their chords.
//!
//! | Given | Use |
//! |---|---|
//! | Points | [`fit_ring`], `Contour::thinned` |
//! | A curve that can be evaluated anywhere | [`fit_curve`] |
//! | Points, and the circles that they came from | [`KnownCircles`] |
//! | Points of a mesh, which lie on circles that are not known | [`circles_in`] |
//! | A loop that may be one circle | `Contour::as_circle` |

mod circle;
mod faceted;
mod known;
mod polyline;
mod smooth;

pub(crate) use faceted::circles_in;
pub(crate) use known::KnownCircles;
pub(crate) use polyline::fit_ring;
pub(crate) use smooth::fit_curve;
