//! One body of a model file, and its faces from above.

use super::brep::Face;
use super::faces::{Faces, check_extent};
use super::facets::Facets;
use super::space::{Frame, Xyz, extent, from_above};
use super::{Mesh, seams};
use crate::control::Workers;
use crate::diagnostic::Code;
use crate::error::{Error, Result};
use crate::geometry::tolerance::{MESH_CRACK, MESH_ERROR};
use crate::job::Vertex;
use crate::limits;
use geo::{ConvexHull, MultiPoint};
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A closed body, where the file defines it.
pub(crate) enum Shape {
    Exact(Vec<Face>),
    Faceted(Facets),
}

/// A shape where the file puts it. An assembly may put one in several places.
pub(crate) struct Body {
    pub shape: Arc<Shape>,
    pub place: Frame,
}

/// A face that could not be read, and all that it might take up.
pub(super) struct Cover {
    pub id: u64,
    pub fault: String,
    pub extent: [Xyz; 2],
    pub outline: Vec<Vertex>,
}

impl Shape {
    /// `is_faceted` is whether the file says that the faces only stand for curved ones.
    ///
    /// # Errors
    /// The faces do not close, or lie beyond the limits.
    pub fn new(faces: Vec<Face>, is_faceted: bool) -> Result<Self> {
        check_extent(corners_extent(&faces))?;
        if faces.iter().all(if is_faceted { Face::is_polygon } else { Face::is_triangle }) {
            let mut all = Mesh::default();
            for face in &faces {
                all.append(face.mesh(MESH_ERROR).map_err(|fault| unreadable(face.id, &fault.to_string()))?);
            }
            return Facets::new(all).map(Self::Faceted);
        }
        let mut times_used = HashMap::new();
        let edges = || faces.iter().flat_map(Face::uses).map(|it| &it.edge);
        edges().for_each(|edge| *times_used.entry(Arc::as_ptr(edge)).or_insert(0) += 1);
        let mut loose = Vec::new();
        for edge in edges().filter(|&edge| times_used.remove(&Arc::as_ptr(edge)).is_some_and(|times| times % 2 == 1)) {
            loose.extend(edge.points(MESH_ERROR / 2.0).windows(2).map(|ends| [ends[0], ends[1]]));
            limits::within(loose.len(), limits::TRIANGLES, "pieces of loose edges", "export it as a solid")?;
        }
        seams::check_closed(&loose)?;
        Ok(Self::Exact(faces))
    }

    /// How many faces it has, and how many facets.
    pub fn counts(&self) -> (usize, usize) {
        match self {
            Self::Exact(faces) => (faces.len(), 0),
            Self::Faceted(facets) => (0, facets.count()),
        }
    }
}

fn corners_extent(faces: &[Face]) -> [Xyz; 2] {
    extent(faces.iter().flat_map(Face::uses).flat_map(|it| it.edge.ends))
}

pub(super) fn unreadable(id: u64, fault: &str) -> Error {
    let cure = "check that face in the CAD program, or export the part as STL";
    Error::invalid(format!("face #{id} cannot be read: {fault}; {cure}")).with_code(Code::FACE_NOT_READ)
}

/// Counts triangles as they are made, so that a few lines of a file cannot ask for more than there is room for.
#[derive(Default)]
pub(super) struct Tally(AtomicUsize);

impl Tally {
    fn add(&self, count: usize) -> Result<()> {
        let cure = "export only the part, without threads and lettering";
        limits::within(self.0.fetch_add(count, Relaxed) + count, limits::TRIANGLES, "triangles in its faces", cure)
    }
}

impl Body {
    /// Adds its faces, as they are once the model is turned. Returns those that could not be read.
    pub(super) fn add_to(&self, all: &mut Faces, turn: &Frame, tally: &Tally, workers: &Workers) -> Result<Vec<Cover>> {
        let (place, mut covers) = (turn * self.place, Vec::new());
        let faces = match &*self.shape {
            Shape::Exact(faces) => faces,
            Shape::Faceted(facets) => {
                facets.add_to(all, &place);
                return Ok(covers);
            }
        };
        let read = workers.map(faces.len(), |index| {
            let mut one = Faces::new();
            let cover = faces[index].add_to(&mut one, &place).err().map(|it| cover(&faces[index], &place, &it));
            let vertices = one.flats.iter().flat_map(|flat| &flat.loops).map(Vec::len);
            tally.add(one.slopes.iter().map(|slope| slope.triangles.len()).chain(vertices).sum())?;
            Ok((one, cover))
        })?;
        for (one, cover) in read {
            all.append(one);
            covers.extend(cover);
        }
        Ok(covers)
    }

    /// Its exact faces, roughly meshed and placed. One that cannot be read is left out: this is only for a survey.
    pub(super) fn rough_faces(&self, tally: &Tally, workers: &Workers) -> Result<Vec<Mesh>> {
        let Shape::Exact(faces) = &*self.shape else { return Ok(Vec::new()) };
        let [low, high] = corners_extent(faces);
        let error = (low.distance(high) / 300.0).clamp(10.0 * MESH_ERROR, 100.0);
        workers.map(faces.len(), |index| {
            let mesh = faces[index].mesh(error).unwrap_or_default();
            tally.add(mesh.triangles.len())?;
            Ok(mesh.placed(&self.place))
        })
    }

    /// Its facets as faces, once the model is turned.
    pub(super) fn patches(&self, turn: &Frame) -> Vec<Mesh> {
        if let Shape::Faceted(facets) = &*self.shape { facets.patches(&(turn * self.place)) } else { Vec::new() }
    }
}

fn cover(face: &Face, place: &Frame, fault: &Error) -> Cover {
    let points: Vec<_> = face.hull().into_iter().map(|at| place.transform_point3(at)).collect();
    // Wider by a crack, so that an upright face has a shadow too.
    let around = [Xyz::X, Xyz::Y, Xyz::NEG_X, Xyz::NEG_Y].map(|way| way * MESH_CRACK);
    let seen = points.iter().filter(|at| at.is_finite()).flat_map(|at| around.map(|out| from_above(at + out)));
    let hull = MultiPoint::from_iter(seen).convex_hull();
    let outline = hull.exterior().lines().map(|side| Vertex::line(side.start.x, side.start.y)).collect();
    Cover { id: face.id, fault: fault.to_string(), extent: extent(points), outline }
}
