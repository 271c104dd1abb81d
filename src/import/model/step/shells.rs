//! A body's shells, their faces, and the edges that those share.

use super::entity::{Entity, Field};
use super::geometry;
use super::measures::Measures;
use crate::control::Workers;
use crate::diagnostic::Code;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::solid::Shape;
use crate::solid::brep::{Curve, Edge, Face, Surface, Use};
use crate::solid::space::{Xyz, plane_through};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

const LESS: &str = "export only the part, without threads and lettering";

pub(super) struct Reader<'w> {
    measures: Measures,
    workers: &'w Workers,
    /// Each is read once, however many faces or edges have it.
    edges: HashMap<u64, Arc<Edge>>,
    curves: HashMap<u64, (Arc<Curve>, bool)>,
    surfaces: HashMap<u64, Arc<Surface>>,
    edges_used: usize,
    /// Whether any face is a bare polygon, as those of a mesh are.
    is_faceted: bool,
}

/// The shells of a solid or of a surface model. A void is closed in and casts no shadow of its own, but some programs
/// write a second lump as one, so it is read too.
pub(super) fn shells_of<'a>(body: &Entity<'a>) -> Result<Vec<Entity<'a>>> {
    const KINDS: [&str; 4] = ["BREP_WITH_VOIDS", "MANIFOLD_SOLID_BREP", "FACETED_BREP", "SHELL_BASED_SURFACE_MODEL"];
    match body.one_of(&KINDS)? {
        "SHELL_BASED_SURFACE_MODEL" => body.field(1).each(Field::entity),
        "BREP_WITH_VOIDS" => [body.field(1)].into_iter().chain(body.field(2).list()?).map(Field::entity).collect(),
        _ => Ok(vec![body.field(1).entity()?]),
    }
}

impl<'w> Reader<'w> {
    pub fn new(measures: Measures, workers: &'w Workers) -> Self {
        let (edges, curves, surfaces) = Default::default();
        Self { measures, workers, edges, curves, surfaces, edges_used: 0, is_faceted: false }
    }

    pub fn shape(mut self, shells: Vec<Entity>) -> Result<Shape> {
        let (mut faces, mut seen) = (Vec::new(), HashSet::new());
        for mut shell in shells {
            if shell
                .one_of(&["CLOSED_SHELL", "OPEN_SHELL", "ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL"])?
                .starts_with("ORIENTED")
            {
                shell = shell.field(2).entity()?;
            }
            limits::within(faces.len() + shell.field(1).list()?.len(), limits::FACES, "faces", LESS)?;
            for field in shell.field(1).list()? {
                self.workers.check()?;
                let id = field.id()?;
                if seen.insert(id) {
                    faces.push(field.entity().and_then(|face| self.face(face)).map_err(|fault| in_face(id, fault))?);
                }
            }
        }
        if faces.is_empty() {
            return Err(Error::invalid("its body has no faces; export it again").with_code(Code::NO_BODY));
        }
        Shape::new(faces, self.is_faceted)
    }

    fn face(&mut self, mut face: Entity) -> Result<Face> {
        let id = face.id;
        if face.one_of(&["ADVANCED_FACE", "FACE_SURFACE", "ORIENTED_FACE", "FACE"])? == "ORIENTED_FACE" {
            face = face.field(2).entity()?;
        }
        let mut corners = Vec::new();
        let mut loops = face.field(1).each(|bound| self.bound(&bound.entity()?, &mut corners))?;
        loops.retain(|uses| !uses.is_empty());
        let Some(field) = face.field(2).given() else {
            let plane = plane_through(&corners, f64::INFINITY).ok_or_else(|| face.fault("has no surface"))?;
            return Ok(Face { id, surface: Arc::new(Surface::plane(plane)), is_with_surface: true, loops });
        };
        let surface = match self.surfaces.get(&field.id()?) {
            Some(known) => known.clone(),
            None => Arc::new(geometry::surface(&field.entity()?, self.measures, 0)?),
        };
        self.surfaces.insert(field.id()?, surface.clone());
        Ok(Face { id, surface, is_with_surface: face.field(3).is_true()?, loops })
    }

    /// The edges of one loop. A polygon's points are added to `corners`.
    fn bound(&mut self, bound: &Entity, corners: &mut Vec<Xyz>) -> Result<Vec<Use>> {
        let one = bound.field(1).entity()?;
        let kind = one.one_of(&["EDGE_LOOP", "POLY_LOOP", "VERTEX_LOOP"])?;
        if kind == "VERTEX_LOOP" {
            return Ok(Vec::new());
        }
        self.edges_used += one.field(1).list()?.len();
        limits::within(self.edges_used, limits::FACE_EDGES, "edges", LESS)?;
        let mut uses = if kind == "POLY_LOOP" {
            let points = one.field(1).each(|point| self.measures.point(point))?;
            self.is_faceted = true;
            corners.extend(&points);
            let sides = points.iter().zip(points.iter().cycle().skip(1));
            sides.map(|(&from, &to)| Use { edge: Arc::new(Edge::straight([from, to])), is_forward: true }).collect()
        } else {
            one.field(1).each(|field| {
                let oriented = field.entity()?;
                oriented.one_of(&["ORIENTED_EDGE", "SEAM_EDGE"])?;
                Ok(Use { edge: self.edge(oriented.field(3))?, is_forward: oriented.field(4).is_true()? })
            })?
        };
        if !bound.field(2).is_true()? {
            uses.reverse();
            uses.iter_mut().for_each(|it| it.is_forward = !it.is_forward);
        }
        Ok(uses)
    }

    fn edge(&mut self, field: Field) -> Result<Arc<Edge>> {
        if let Some(known) = self.edges.get(&field.id()?) {
            return Ok(known.clone());
        }
        let entity = field.entity()?;
        entity.one_of(&["EDGE_CURVE"])?;
        let end = |place: usize| self.measures.point(entity.field(place).entity()?.field(1));
        let (ends, on) = ([end(1)?, end(2)?], entity.field(3));
        let (curve, is_forward) = match self.curves.get(&on.id()?) {
            Some(known) => known.clone(),
            None => geometry::curve(&on.entity()?, self.measures, 0).map(|(curve, way)| (Arc::new(curve), way))?,
        };
        self.curves.insert(on.id()?, (curve.clone(), is_forward));
        let edge = Edge::new(ends, curve, is_forward == entity.field(4).is_true()?);
        let edge = Arc::new(edge.map_err(|fault| entity.fault(&fault.to_string()))?);
        self.edges.insert(entity.id, edge.clone());
        Ok(edge)
    }
}

/// Nothing bounds a face whose surface or edges are not known, so it cannot be covered.
fn in_face(id: u64, fault: Error) -> Error {
    match fault.kind() {
        ErrorKind::InvalidInput => fault.at(format_args!("face #{id} cannot be read")).with_code(Code::FACE_NOT_READ),
        _ => fault,
    }
}
