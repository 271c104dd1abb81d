//! Curves and surfaces.

use super::entity::{Entity, Field};
use super::measures::{Measures, direction};
use crate::error::Result;
use crate::geometry::Knots;
use crate::geometry::tolerance::TOUCH;
use crate::solid::brep::{Conic, Curve, Surface};
use crate::solid::space::Xyz;
use glam::DVec4;
use std::f64::consts::FRAC_PI_2;

/// Curves and surfaces that are defined by others. A file could make a ring of them.
const DEEPEST: usize = 8;

/// The curve, and whether it is used in its own direction. Where it is trimmed does not matter: edges have corners.
pub(super) fn curve(entity: &Entity, measures: Measures, depth: usize) -> Result<(Curve, bool)> {
    const KINDS: [&str; 15] = [
        "LINE",
        "CIRCLE",
        "SURFACE_CURVE",
        "SEAM_CURVE",
        "INTERSECTION_CURVE",
        "TRIMMED_CURVE",
        "ELLIPSE",
        "HYPERBOLA",
        "PARABOLA",
        "POLYLINE",
        "B_SPLINE_CURVE_WITH_KNOTS",
        "BEZIER_CURVE",
        "QUASI_UNIFORM_CURVE",
        "UNIFORM_CURVE",
        "BOUNDED_SURFACE_CURVE",
    ];
    let conic = |kind: Conic, second: usize| -> Result<Curve> {
        let frame = measures.frame(entity.field(1))?;
        let (a, b) = (size(entity, 2, measures)?, size(entity, second, measures)?);
        Ok(Curve::Conic { kind, centre: frame.translation, a: frame.x_axis * a, b: frame.y_axis * b })
    };
    let curve = match entity.one_of(&KINDS)? {
        "LINE" => Curve::Line { origin: measures.point(entity.field(1))?, along: direction(entity.field(2))? },
        "CIRCLE" => conic(Conic::Ellipse, 2)?,
        "ELLIPSE" => conic(Conic::Ellipse, 3)?,
        "HYPERBOLA" => conic(Conic::Hyperbola, 3)?,
        "PARABOLA" => conic(Conic::Parabola, 2)?,
        "POLYLINE" => {
            let controls = entity.field(1).each(|point| Ok(measures.point(point)?.extend(1.0)))?;
            let knots = Knots::new(1, implied_knots("QUASI", 1, controls.len()), controls.len());
            Curve::spline(knots.ok_or_else(|| entity.fault("has too few points"))?, controls)
        }
        kind if kind.contains("SURFACE") || ["SEAM_CURVE", "INTERSECTION_CURVE", "TRIMMED_CURVE"].contains(&kind) => {
            let (curve, is_forward) = self::curve(&within(entity, depth)?, measures, depth + 1)?;
            return Ok((curve, is_forward == (kind != "TRIMMED_CURVE" || entity.field(4).is_true()?)));
        }
        kind => {
            let controls = weighted(entity.field(2), entity.last_of("RATIONAL_B_SPLINE_CURVE"), measures)?;
            Curve::spline(knots(entity, kind, [1, 6, 7], controls.len())?, controls)
        }
    };
    Ok((curve, true))
}

pub(super) fn surface(entity: &Entity, measures: Measures, depth: usize) -> Result<Surface> {
    const KINDS: [&str; 15] = [
        "PLANE",
        "CYLINDRICAL_SURFACE",
        "CONICAL_SURFACE",
        "SPHERICAL_SURFACE",
        "DEGENERATE_TOROIDAL_SURFACE",
        "TOROIDAL_SURFACE",
        "SURFACE_OF_LINEAR_EXTRUSION",
        "SURFACE_OF_REVOLUTION",
        "OFFSET_SURFACE",
        "RECTANGULAR_TRIMMED_SURFACE",
        "CURVE_BOUNDED_SURFACE",
        "B_SPLINE_SURFACE_WITH_KNOTS",
        "BEZIER_SURFACE",
        "QUASI_UNIFORM_SURFACE",
        "UNIFORM_SURFACE",
    ];
    let (frame, length) = (|| measures.frame(entity.field(1)), |place: usize| measures.length(entity.field(place)));
    let base = || surface(&within(entity, depth)?, measures, depth + 1);
    let profile = || curve(&within(entity, depth)?, measures, depth + 1);
    Ok(match entity.one_of(&KINDS)? {
        "PLANE" => Surface::plane(frame()?),
        "CYLINDRICAL_SURFACE" => Surface::cone(frame()?, size(entity, 2, measures)?, 0.0),
        "CONICAL_SURFACE" => {
            // Some files say radians and mean degrees. If this guess is wrong, the face's edges will not fit.
            let angle = measures.angle(entity.field(3))?;
            Surface::cone(frame()?, length(2)?, if angle.abs() < FRAC_PI_2 { angle } else { angle.to_radians() })
        }
        "SPHERICAL_SURFACE" => Surface::ball(frame()?.translation, size(entity, 2, measures)?),
        // The inner sheet of a torus that crosses its axis is the outer one of a ring whose radius is below zero.
        "DEGENERATE_TOROIDAL_SURFACE" if !entity.field(4).is_true()? => {
            Surface::torus(frame()?, -length(2)?, size(entity, 3, measures)?)
        }
        "DEGENERATE_TOROIDAL_SURFACE" | "TOROIDAL_SURFACE" => {
            Surface::torus(frame()?, length(2)?, size(entity, 3, measures)?)
        }
        "SURFACE_OF_LINEAR_EXTRUSION" => {
            let (profile, is_forward) = profile()?;
            Surface::extruded(&profile, direction(entity.field(2))?).flipped_if(!is_forward)
        }
        "SURFACE_OF_REVOLUTION" => {
            let ((profile, is_forward), axis) = (profile()?, measures.frame(entity.field(2))?);
            Surface::turned(&profile, axis.translation, axis.z_axis).flipped_if(!is_forward)
        }
        "OFFSET_SURFACE" => base()?.offset_by(length(2)?),
        "RECTANGULAR_TRIMMED_SURFACE" => base()?.flipped_if(entity.field(6).is_true()? != entity.field(7).is_true()?),
        "CURVE_BOUNDED_SURFACE" => base()?,
        kind => spline_surface(entity, kind, measures)?,
    })
}

/// What the entity is made from.
fn within<'a>(entity: &Entity<'a>, depth: usize) -> Result<Entity<'a>> {
    if depth < DEEPEST { entity.field(1).entity() } else { Err(entity.fault("is defined by itself")) }
}

/// A radius, or a length like one.
fn size(entity: &Entity, place: usize, measures: Measures) -> Result<f64> {
    Some(measures.length(entity.field(place))?)
        .filter(|&size| size > TOUCH / 100.0)
        .ok_or_else(|| entity.fault("has no size"))
}

fn spline_surface(entity: &Entity, kind: &str, measures: Measures) -> Result<Surface> {
    let mut weights = entity.last_of("RATIONAL_B_SPLINE_SURFACE").map(Field::list).transpose()?;
    let rows = entity.field(3).each(|row| {
        let weights = weights.as_mut().map(|rows| rows.next().ok_or_else(|| row.lacks("a row of weights")));
        weighted(row, weights.transpose()?, measures)
    })?;
    let columns = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != columns) {
        return Err(entity.fault("has rows of different lengths"));
    }
    let knots = [knots(entity, kind, [1, 8, 10], rows.len())?, knots(entity, kind, [2, 9, 11], columns)?];
    Ok(Surface::spline(knots, rows.concat()))
}

fn weighted(points: Field, weights: Option<Field>, measures: Measures) -> Result<Vec<DVec4>> {
    let points: Vec<Xyz> = points.each(|point| measures.point(point))?;
    let Some(field) = weights else { return Ok(points.iter().map(|point| point.extend(1.0)).collect()) };
    let weights = field.each(Field::number)?;
    if weights.len() != points.len() || weights.iter().any(|weight| !(1e-9..1e9).contains(weight)) {
        return Err(field.lacks("a weight over 0 for each point"));
    }
    Ok(points.iter().zip(weights).map(|(point, weight)| point.extend(1.0) * weight).collect())
}

/// `fields` are the places of the degree, of how often each knot is repeated, and of the knots.
fn knots(entity: &Entity, kind: &str, fields: [usize; 3], controls: usize) -> Result<Knots> {
    let degree = entity.field(fields[0]).count()?.min(controls);
    let values = if kind.ends_with("WITH_KNOTS") {
        let (times, knots) =
            (entity.field(fields[1]).each(Field::count)?, entity.field(fields[2]).each(Field::number)?);
        let all = knots.into_iter().zip(times).flat_map(|(knot, times)| std::iter::repeat_n(knot, times));
        all.take(controls + degree + 2).collect()
    } else {
        implied_knots(kind, degree, controls)
    };
    Knots::new(degree, values, controls).ok_or_else(|| entity.fault("has knots that do not suit its degree and points"))
}

fn implied_knots(kind: &str, degree: usize, controls: usize) -> Vec<f64> {
    let knot = |index: usize| match kind {
        _ if kind.starts_with("BEZIER") => index.min(controls).saturating_sub(1) / degree.max(1),
        _ if kind.starts_with("QUASI") => index.max(degree).min(controls),
        _ => index,
    };
    (0..=controls + degree).map(|index| knot(index) as f64).collect()
}
