//! A model or its stock as a host hands it over: level faces as loops, and the others as triangles.

use super::facets::Facets;
use super::space::{Frame, Xyz, extent};
use super::{Mesh, area};
use crate::error::{Error, Result};
use crate::geometry::tolerance::{MESH_ERROR, SAME_FLOOR};
use crate::geometry::{Circle, bounds, xy};
use crate::job::Vertex;
use crate::limits;
use serde::Deserialize;

/// The faces of a model or of its stock, in mm. Upright faces cast no shadow, and need not be given.
///
/// Nothing is checked until they are made into a [`Solid`](super::Solid).
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Faces {
    pub(super) flats: Vec<Flat>,
    pub(super) slopes: Vec<Mesh>,
    /// The level circles among the slopes' edges, as `[x, y, radius]`: their chords become arcs again.
    pub(super) circles: Vec<[f64; 3]>,
    /// Whole bodies of triangles, which are yet to be sorted into slopes.
    meshes: Vec<Mesh>,
    /// What the user calls those, for messages. Any may be empty or missing.
    mesh_names: Vec<String>,
    /// The circles that were found in those, each with how far its chords lie from it.
    #[serde(skip)]
    pub(super) faceted: Vec<(Circle, f64)>,
}

/// A level face.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Flat {
    pub z: f64,
    pub loops: Vec<Vec<Vertex>>,
}

fn mesh(points: &[[f64; 3]], triangles: &[[usize; 3]]) -> Mesh {
    Mesh { points: points.iter().copied().map(Xyz::from).collect(), triangles: triangles.into() }
}

impl Faces {
    /// No faces.
    pub fn new() -> Self {
        Self::default()
    }

    /// A box with these opposite corners, as most stock is.
    pub fn block([x0, y0, z0]: [f64; 3], [x1, y1, z1]: [f64; 3]) -> Self {
        let outline = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| Vertex::line(x, y)).to_vec();
        Self { flats: [z0, z1].map(|z| Flat { z, loops: vec![outline.clone()] }).into(), ..Self::default() }
    }

    /// Adds a level face: its outer loop and its holes, in any order and direction.
    pub fn add_flat(&mut self, z: f64, loops: Vec<Vec<Vertex>>) {
        self.flats.push(Flat { z, loops });
    }

    /// Adds any other face, as triangles within 0.01 mm of it. Their corners are indices into `points`.
    pub fn add_slope(&mut self, points: &[[f64; 3]], triangles: &[[usize; 3]]) {
        self.slopes.push(mesh(points, triangles));
    }

    /// Adds a level circle that is among the slopes' edges, so that its chords become arcs again.
    pub fn add_circle(&mut self, x: f64, y: f64, radius: f64) {
        self.circles.push([x, y, radius]);
    }

    /// Adds a whole closed body of triangles, upright ones too, as an STL file has. Its floors and arcs are found.
    pub fn add_mesh(&mut self, points: &[[f64; 3]], triangles: &[[usize; 3]]) {
        self.meshes.push(mesh(points, triangles));
    }

    pub(super) fn append(&mut self, other: Self) {
        self.flats.extend(other.flats);
        self.slopes.extend(other.slopes);
        self.circles.extend(other.circles);
        self.faceted.extend(other.faceted);
    }

    /// The corners of the box round the level faces.
    pub(super) fn flat_extent(&self) -> [Xyz; 2] {
        let boxes = self
            .flats
            .iter()
            .flat_map(|flat| flat.loops.iter().filter_map(|one| Some((bounds::of_loop(one)?, flat.z))));
        extent(boxes.flat_map(|(rect, z)| [rect.min(), rect.max()].map(|at| Xyz::new(at.x, at.y, z))))
    }

    /// The corners of the box round all the faces.
    pub(super) fn extent(&self) -> [Xyz; 2] {
        let flat = Some(self.flat_extent()).filter(|[low, _]| low.is_finite());
        extent(self.slopes.iter().flat_map(|slope| &slope.points).copied().chain(flat.into_iter().flatten()))
    }

    pub(super) fn has_level_face(&self) -> bool {
        let is_level = |slope: &Mesh| {
            let [low, high] = extent(slope.points.iter().copied());
            high.z - low.z < SAME_FLOOR && (high - low).truncate().min_element() > 1.0
        };
        !self.flats.is_empty() || self.slopes.iter().any(is_level)
    }

    /// Every circle that chords may belong to, with how much further off they may lie than a host's do.
    pub(super) fn known_circles(&self) -> impl Iterator<Item = (Circle, f64)> {
        let flat = self.flats.iter().flat_map(|flat| &flat.loops).flat_map(|one| area::circles(one));
        let given = self.circles.iter().map(|&[x, y, radius]| Circle { centre: xy(x, y), radius });
        flat.chain(given).map(|circle| (circle, 0.0)).chain(self.faceted.iter().copied())
    }

    /// Checks what a host gave, and sorts its meshes into slopes.
    pub(super) fn prepare(&mut self) -> Result<()> {
        let meshes = || self.slopes.iter().chain(&self.meshes);
        if meshes().any(|mesh| mesh.triangles.iter().flatten().any(|&at| at >= mesh.points.len())) {
            return Err(Error::invalid("a triangle names a point that its face does not have"));
        }
        let vertices =
            || self.flats.iter().flat_map(|flat| flat.loops.iter().flatten().map(|at| [at.x, at.y, at.bulge, flat.z]));
        let mut points = meshes().flat_map(|mesh| &mesh.points);
        if !points.all(|at| at.is_finite()) || !vertices().flatten().chain(self.circles.concat()).all(f64::is_finite) {
            return Err(Error::invalid("one of its figures is not a number"));
        }
        for (index, mesh) in std::mem::take(&mut self.meshes).into_iter().enumerate() {
            let facets = Facets::new(mesh).map_err(|fault| match self.mesh_names.get(index) {
                Some(name) if !name.is_empty() => fault.at(format_args!("the mesh \"{name}\"")),
                _ => fault,
            });
            facets?.add_to(self, &Frame::IDENTITY);
        }
        self.check_size()
    }

    pub(super) fn check_size(&self) -> Result<()> {
        let [low, high] = self.extent();
        if high.z - low.z < MESH_ERROR {
            return Err(Error::invalid("it has no thickness; it must be a solid"));
        }
        let mut loops = self.flats.iter().flat_map(|flat| &flat.loops);
        let is_wild = |one: &Vec<Vertex>| {
            area::circles(one).any(|it| it.radius > limits::COORDINATE)
                || one.iter().any(|at| at.bulge.abs() > limits::BULGE)
        };
        check_extent(if loops.any(is_wild) { [Xyz::NEG_INFINITY, Xyz::INFINITY] } else { [low, high] })
    }
}

pub(super) fn check_extent([low, high]: [Xyz; 2]) -> Result<()> {
    if (high - low).max_element() > limits::POCKET_SIZE || high.max(-low).max_element() > limits::COORDINATE {
        return Err(Error::too_large("it is over 50 m long or 1 km from the origin; check its units"));
    }
    Ok(())
}
