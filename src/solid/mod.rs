//! Finds the pockets of a solid model: the stock that a tool coming down Z can remove.
//!
//! The faces are cast as shadows, level by level, so nothing depends on how they are joined or which way they face, and
//! an invalid solid does as well as a sound one. A CAD host hands them over as [`Faces`]. A model file has exact faces
//! (`brep`) or triangles (`facets`), which become the same once a side is chosen (`model`).

mod area;
mod body;
pub(crate) mod brep;
mod faces;
mod facets;
mod mesh;
mod model;
mod notes;
mod seams;
mod shadow;
mod slabs;
pub(crate) mod space;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use body::{Body, Shape};
pub use faces::Faces;
pub(crate) use facets::Facets;
pub(crate) use mesh::Mesh;
pub(crate) use model::Setup;

use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::job::{Job, Units, json};
use serde::Deserialize;

/// A model and its stock, in mm, as seen from above.
///
/// ```
/// use toolseq::{Control, Faces, Solid, Vertex};
///
/// let square = |low, high| [(low, low), (high, low), (high, high), (low, high)].map(|(x, y)| Vertex::line(x, y)).to_vec();
/// let mut model = Faces::new();
/// model.add_flat(0.0, vec![square(0.0, 60.0), square(10.0, 50.0)]);
/// model.add_flat(-4.0, vec![square(10.0, 50.0)]);
/// model.add_flat(-12.0, vec![square(0.0, 60.0)]);
///
/// let solid = Solid::new(model, Faces::block([0.0, 0.0, -12.0], [60.0, 60.0, 0.0]))?;
/// assert_eq!(solid.find_pockets(&mut Control::new())?.pockets[0].depth, 4.0);
/// # Ok::<(), toolseq::Error>(())
/// ```
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Solid {
    #[serde(default)]
    name: String,
    /// The units to write the job in.
    #[serde(default)]
    units: Units,
    model: Faces,
    stock: Faces,
    #[serde(default)]
    picks: Vec<[f64; 3]>,
}

impl Solid {
    /// The stock is taken to fill its outline, from its lowest point to its highest.
    ///
    /// # Errors
    /// Either has no thickness, has a mesh that is open, or lies beyond the [`limits`](crate::limits).
    pub fn new(model: Faces, stock: Faces) -> Result<Self> {
        Self::unchecked(model, stock).prepared()
    }

    /// Reads a solid: `{"name", "units", "model": FACES, "stock": FACES, "picks": [[x, y, z]]}`, where FACES is
    /// `{"flats": [{"z", "loops"}], "slopes": [MESH], "circles": [[x, y, radius]], "meshes": [MESH],
    /// "mesh_names"}` and MESH is `{"points", "triangles"}`.
    ///
    /// # Errors
    /// The text is not a solid, or [`Solid::new`] refuses it.
    pub fn from_json(text: &str) -> Result<Self> {
        json::from_json::<Self>(text)?.prepared()
    }

    fn unchecked(model: Faces, stock: Faces) -> Self {
        Self { name: String::new(), units: Units::default(), model, stock, picks: Vec::new() }
    }

    fn prepared(mut self) -> Result<Self> {
        self.model.prepare().map_err(|fault| fault.at("the model"))?;
        self.stock.prepare().map_err(|fault| fault.at("the stock"))?;
        Ok(self)
    }

    /// Finds only the pockets at these points, which lie just off the faces that the user selected, and those above.
    #[must_use]
    pub fn with_picks(self, picks: Vec<[f64; 3]>) -> Self {
        Self { picks, ..self }
    }

    /// A job with the solid's pockets and no tools. Its notes say what was left out.
    ///
    /// # Errors
    /// There is no pocket, or none at the picked points, or the call was cancelled.
    pub fn find_pockets(&self, control: &mut Control) -> Result<Job> {
        let (mut job, _) = control.run(Stage::Geometry, |workers| slabs::job(self, workers))?;
        if job.pockets.is_empty() {
            return Err(Error::no_plan(
                "the model has no pocket that opens upward; turn it so that its pockets face +Z",
            ));
        }
        job.convert_to(self.units);
        Ok(job)
    }
}
