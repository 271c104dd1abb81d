//! A face, and what it is when seen from above: upright, level, or sloped.

use super::chart::Chart;
use super::curve::{Curve, unweighted};
use super::edge::Edge;
use super::surface::{Form, Surface};
use super::trim::{self, Rim, Trim};
use super::{LARGEST_GAP, mesher};
use crate::error::{Error, Result};
use crate::geometry::tolerance::MESH_ERROR;
use crate::geometry::{self, Circle};
use crate::job::Vertex;
use crate::solid::space::{ALIGNED, Frame, Xyz, is_upright};
use crate::solid::{Faces, Mesh, area};
use std::collections::HashMap;
use std::sync::Arc;

/// An edge as one face runs along it.
#[derive(Debug)]
pub(crate) struct Use {
    pub edge: Arc<Edge>,
    pub is_forward: bool,
}

impl Use {
    fn ends(&self) -> [Xyz; 2] {
        let [start, end] = self.edge.ends;
        if self.is_forward { [start, end] } else { [end, start] }
    }
}

#[derive(Debug)]
pub(crate) struct Face {
    /// Its number in the file.
    pub id: u64,
    pub surface: Arc<Surface>,
    /// Whether the air is on the side of the surface's normal. Seen from the air, the face is on the left of its edges.
    pub is_with_surface: bool,
    pub loops: Vec<Vec<Use>>,
}

impl Face {
    pub(in crate::solid) fn uses(&self) -> impl Iterator<Item = &Use> {
        self.loops.iter().flatten()
    }

    pub(in crate::solid) fn is_triangle(&self) -> bool {
        self.is_polygon() && self.uses().count() == 3
    }

    pub(in crate::solid) fn is_polygon(&self) -> bool {
        matches!(self.surface.form, Form::Plane(_)) && self.uses().all(|it| it.edge.is_straight())
    }

    /// A few points along each edge.
    fn few_points(&self) -> Vec<Xyz> {
        let along = |it: &Use| {
            let points = it.edge.points(f64::INFINITY);
            let step = 1 + points.len() / 5;
            points.into_iter().step_by(step).chain([it.edge.ends[1]])
        };
        self.uses().flat_map(along).collect()
    }

    /// Adds the face to those that are seen from above, once it is placed.
    pub(in crate::solid) fn add_to(&self, faces: &mut Faces, place: &Frame) -> Result<()> {
        let normal = if let Form::Plane(plane) = &self.surface.form {
            Some(place.transform_vector3(plane.z_axis))
        } else {
            None
        };
        let is_wall = normal.is_some_and(|normal| normal.z.abs() < ALIGNED)
            || self.surface.straight_along().is_some_and(|along| is_upright(place.transform_vector3(along)));
        let is_flat = normal.is_some_and(is_upright) && self.is_in_order();
        if !is_wall && !is_flat {
            faces.slopes.push(self.mesh(MESH_ERROR)?.placed(place));
            let level = self.uses().filter(|it| !it.edge.is_straight() && it.edge.is_level(place));
            let circles = level.flat_map(|it| area::circles_of(it.edge.in_plan(place)));
            faces.circles.extend(circles.map(|Circle { centre, radius }| [centre.x, centre.y, radius]));
            return Ok(());
        }
        // Otherwise one wrong figure in the file could make a floor pass for a wall, which casts no shadow.
        let points = self.few_points();
        trim::check_on(&Chart::new(&self.surface, &points), points.iter().copied())?;
        if let (Form::Plane(plane), Some(&corner), true) = (&self.surface.form, points.first(), is_flat) {
            let on_plane = corner - plane.z_axis * (corner - plane.translation).dot(plane.z_axis);
            faces.add_flat(
                place.transform_point3(on_plane).z,
                self.loops.iter().map(|one| flat_loop(one, place)).collect(),
            );
        }
        Ok(())
    }

    /// Whether each edge begins where the one before it ends.
    fn is_in_order(&self) -> bool {
        let joins = |(before, after): (&Use, &Use)| before.ends()[1].distance(after.ends()[0]) <= LARGEST_GAP;
        self.loops.iter().all(|one| one.iter().zip(one.iter().cycle().skip(1)).all(joins))
    }

    /// Triangles within `error` of the face, counter-clockwise when seen from the air.
    pub(in crate::solid) fn mesh(&self, error: f64) -> Result<Mesh> {
        let (mut times_used, mut times_met) = (HashMap::new(), HashMap::new());
        for Use { edge, .. } in self.uses() {
            *times_used.entry(Arc::as_ptr(edge)).or_insert(0) += 1;
            edge.ends.iter().for_each(|end| *times_met.entry(end.to_array().map(f64::to_bits)).or_insert(0) += 1);
        }
        if !self.is_in_order() && times_met.values().any(|times| times % 2 == 1) {
            return Err(Error::invalid("its edges do not join up"));
        }
        // A seam has the face on both sides.
        let edges =
            self.uses().filter(|it| times_used[&Arc::as_ptr(&it.edge)] % 2 == 1).map(|Use { edge, is_forward }| {
                let mut points = edge.points(error / 4.0);
                if !is_forward {
                    points.reverse();
                }
                points
            });
        let rim = Rim {
            edges: edges.collect(),
            corners: self.uses().flat_map(Use::ends).collect(),
            is_on_left: self.is_with_surface != self.surface.is_flipped,
            is_ball: matches!(self.surface.form, Form::Ball { .. }),
        };
        let points = if rim.edges.is_empty() { self.few_points() } else { rim.edges.concat() };
        let chart = Chart::new(&self.surface, &points);
        let mut mesh = mesher::mesh(&chart, &Trim::new(&chart, &rim, error / 4.0)?, 0.4 * error)?;
        if !mesh.points.iter().all(|point| point.is_finite()) {
            return Err(Error::invalid("its surface has figures that are out of range"));
        }
        if !rim.is_on_left {
            mesh.triangles.iter_mut().for_each(|corners| corners.swap(0, 1));
        }
        Ok(mesh)
    }

    /// Points whose convex hull holds the face, however its edges run on its surface.
    pub(in crate::solid) fn hull(&self) -> Vec<Xyz> {
        let mut points: Vec<_> = self.uses().flat_map(|it| it.edge.points(MESH_ERROR)).collect();
        let boxed = |frame: &Frame, half: f64, [low, high]: [f64; 2]| {
            let corners = [[-half, -half], [half, -half], [half, half], [-half, half]];
            Vec::from_iter(
                corners.iter().flat_map(|&[x, y]| [low, high].map(|z| frame.transform_point3(Xyz::new(x, y, z)))),
            )
        };
        let more = match &self.surface.form {
            // A straight line across such a face ends on its edges, or at a cone's tip.
            Form::Plane(_) | Form::Extruded { .. } => return points,
            Form::Turned { profile: Curve::Line { .. }, is_flat: true, .. } => {
                let tips = Chart::new(&self.surface, &points).axes[1].poles;
                points.extend(tips.into_iter().flatten().filter(|_| self.loops.len() == 1));
                return points;
            }
            Form::Ball { centre, radius } => boxed(&Frame::from_translation(*centre), *radius, [-radius, *radius]),
            Form::Turned { frame, profile, .. } => {
                let [low, high] = profile.extent();
                boxed(frame, low.abs().max(high.abs()).truncate().length(), [low.z, high.z])
            }
            Form::Spline { controls, .. } => controls.iter().copied().map(unweighted).collect(),
        };
        let offset = self.surface.offset.abs();
        points.extend(more.into_iter().flat_map(|at| boxed(&Frame::from_translation(at), offset, [-offset, offset])));
        points
    }
}

fn flat_loop(uses: &[Use], place: &Frame) -> Vec<Vertex> {
    let run = |Use { edge, is_forward }: &Use| {
        let edges = edge.in_plan(place);
        if *is_forward { edges } else { edges.iter().rev().map(geometry::Edge::reversed).collect() }
    };
    uses.iter().flat_map(run).map(|edge| edge.vertex()).collect()
}
