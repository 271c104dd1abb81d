//! Whole surfaces, on which faces lie. Cylinders, cones and tori are curves turned about an axis.

use super::Uv;
use super::curve::{Conic, Curve, unweighted};
use crate::geometry::Knots;
use crate::geometry::tolerance::SAME_POINT;
use crate::solid::space::{Frame, Xyz, frame, plane_through};
use glam::DVec4;

#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub(super) form: Form,
    /// How far it stands off its form, along the normal.
    pub(super) offset: f64,
    /// Whether its normal is against its form's, which is the first parameter's direction across the second's.
    pub(super) is_flipped: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// The frame's XY.
    Plane(Frame),
    /// It has no parameters of its own: each face turns them so that the poles are clear of its edges.
    Ball { centre: Xyz, radius: f64 },
    /// The first parameter is the turn about the frame's Z. The profile is given in the frame, in its XZ if it is flat.
    Turned { frame: Frame, profile: Curve, is_flat: bool },
    /// The second parameter is the distance `along`, to which the profile is square.
    Extruded { profile: Curve, along: Xyz },
    /// The weighted control points, a row for each step of the first parameter.
    Spline { knots: [Knots; 2], controls: Vec<DVec4> },
}

impl Surface {
    fn new(form: Form) -> Self {
        Self { form, offset: 0.0, is_flipped: false }
    }

    pub fn plane(frame: Frame) -> Self {
        Self::new(Form::Plane(frame))
    }

    pub fn ball(centre: Xyz, radius: f64) -> Self {
        Self::new(Form::Ball { centre, radius })
    }

    /// A cylinder is a cone whose `half_angle` is 0. `radius` is that at the frame's origin.
    pub fn cone(frame: Frame, radius: f64, half_angle: f64) -> Self {
        let (sin, cos) = half_angle.sin_cos();
        let profile = Curve::Line { origin: Xyz::X * radius, along: Xyz::new(sin, 0.0, cos) };
        Self::new(Form::Turned { frame, profile, is_flat: true })
    }

    /// The ring's radius may be less than the tube's, or below zero.
    pub fn torus(frame: Frame, ring: f64, tube: f64) -> Self {
        let profile = Curve::Conic { kind: Conic::Ellipse, centre: Xyz::X * ring, a: Xyz::X * tube, b: Xyz::Z * tube };
        Self::new(Form::Turned { frame, profile, is_flat: true })
    }

    /// `axis` is a unit vector.
    pub fn turned(profile: &Curve, origin: Xyz, axis: Xyz) -> Self {
        let outs = profile.controls().into_iter().map(|at| (at - origin).reject_from_normalized(axis));
        let frame = frame(origin, axis, outs.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(Xyz::X));
        let into_frame = frame.inverse();
        let profile = profile.mapped(|at| into_frame.transform_point3(at));
        let is_flat = profile.controls().iter().all(|at| at.y.abs() < SAME_POINT);
        Self::new(Form::Turned { frame, profile, is_flat })
    }

    /// `along` is a unit vector.
    pub fn extruded(profile: &Curve, along: Xyz) -> Self {
        match profile.mapped(|at| at.reject_from_normalized(along)) {
            Curve::Line { origin, along: across } => Self::plane(frame(origin, across.cross(along), across)),
            profile => Self::new(Form::Extruded { profile, along }),
        }
    }

    /// Some programs write every plane as a spline.
    pub fn spline(knots: [Knots; 2], controls: Vec<DVec4>) -> Self {
        let points: Vec<_> = controls.iter().copied().map(unweighted).collect();
        let spline = Form::Spline { knots, controls };
        let Some(plane) = plane_through(&points, SAME_POINT) else { return Self::new(spline) };
        let at = |u: f64, v: f64| spline.at(spline.share(Uv::new(u, v)));
        let normal = (at(0.6, 0.5) - at(0.4, 0.5)).cross(at(0.5, 0.6) - at(0.5, 0.4));
        Self::plane(plane).flipped_if(normal.dot(plane.z_axis) < 0.0)
    }

    pub fn flipped_if(self, flip: bool) -> Self {
        Self { is_flipped: self.is_flipped != flip, ..self }
    }

    pub fn offset_by(mut self, distance: f64) -> Self {
        let distance = if self.is_flipped { -distance } else { distance };
        match &mut self.form {
            Form::Plane(frame) => frame.translation += frame.z_axis * distance,
            Form::Ball { radius, .. } => *radius += distance,
            _ => self.offset += distance,
        }
        self
    }

    /// The one direction in which the surface is straight everywhere, if it is not a plane and has one.
    pub(super) fn straight_along(&self) -> Option<Xyz> {
        match &self.form {
            Form::Turned { frame, profile: Curve::Line { along, .. }, .. } if along.truncate().length() < 1e-9 => {
                Some(frame.z_axis)
            }
            Form::Extruded { along, .. } => Some(*along),
            Form::Spline { knots, controls } => {
                [1, knots[1].controls()].into_iter().zip([1, 0]).find_map(|(step, axis)| {
                    let count = knots[axis].controls();
                    let first = |index: usize| index - index / step % count * step;
                    let along = (unweighted(controls[step * (count - 1)]) - unweighted(controls[0])).try_normalize()?;
                    let is_in_line = |(index, &at): (usize, &DVec4)| {
                        let start = controls[first(index)];
                        (unweighted(at) - unweighted(start)).cross(along).length() < SAME_POINT
                            && (at.w - start.w).abs() < 1e-9
                    };
                    controls.iter().enumerate().all(is_in_line).then_some(along)
                })
            }
            _ => None,
        }
    }
}

impl Form {
    /// The parameters at these shares of a spline's ranges.
    fn share(&self, shares: Uv) -> Uv {
        let Self::Spline { knots, .. } = self else { return shares };
        let [[u0, u1], [v0, v1]] = knots.each_ref().map(Knots::range);
        Uv::new(u0, v0) + Uv::new(u1 - u0, v1 - v0) * shares
    }

    pub fn at(&self, uv: Uv) -> Xyz {
        match self {
            Self::Plane(frame) => frame.transform_point3(uv.extend(0.0)),
            Self::Ball { centre, radius } => centre + (Uv::from_angle(uv.x) * uv.y.cos()).extend(uv.y.sin()) * radius,
            Self::Turned { frame, profile, .. } => {
                let point = profile.at(uv.y);
                frame.transform_point3(Uv::from_angle(uv.x).rotate(point.truncate()).extend(point.z))
            }
            Self::Extruded { profile, along } => profile.at(uv.x) + along * uv.y,
            Self::Spline { knots, controls } => {
                let [rows, columns] = [0, 1].map(|axis| knots[axis].shares(knots[axis].span_at(uv[axis]), uv[axis]));
                let in_row = |row: usize| -> DVec4 {
                    let row = &controls[row * knots[1].controls()..];
                    columns.clone().map(|(column, share)| row[column] * share).sum()
                };
                unweighted(rows.map(|(row, share)| in_row(row) * share).sum())
            }
        }
    }
}
