//! Points and frames in three dimensions, in mm.

use crate::geometry::{Xy, xy};
use crate::job::Side;

pub(crate) type Xyz = glam::DVec3;
/// Where something is placed: a turn and a shift, which keep its size.
pub(crate) type Frame = glam::DAffine3;

/// A direction within this of an axis lies along it: a micron over a metre.
pub(super) const ALIGNED: f64 = 1e-6;

/// The frame whose Z is the unit vector `z`, and whose X is as near to `x` as it can be.
pub(crate) fn frame(origin: Xyz, z: Xyz, x: Xyz) -> Frame {
    let across = x.reject_from_normalized(z);
    let x = if across.length() > ALIGNED * x.length() { across.normalize() } else { z.any_orthonormal_vector() };
    Frame::from_cols(x, z.cross(x), z, origin)
}

impl Side {
    /// The turn that brings it up. It is written out, since sines and cosines would leave level faces a hair off level.
    pub(super) fn turn(self) -> Frame {
        let [x, y, z] = match self {
            Self::PlusZ => [Xyz::X, Xyz::Y, Xyz::Z],
            Self::MinusZ => [Xyz::X, Xyz::NEG_Y, Xyz::NEG_Z],
            Self::PlusY => [Xyz::X, Xyz::Z, Xyz::NEG_Y],
            Self::MinusY => [Xyz::X, Xyz::NEG_Z, Xyz::Y],
            Self::PlusX => [Xyz::Z, Xyz::Y, Xyz::NEG_X],
            Self::MinusX => [Xyz::NEG_Z, Xyz::Y, Xyz::X],
        };
        Frame::from_cols(x, y, z, Xyz::ZERO)
    }
}

pub(super) fn from_above(point: Xyz) -> Xy {
    xy(point.x, point.y)
}

pub(super) fn is_upright(direction: Xyz) -> bool {
    direction.truncate().length() < ALIGNED * direction.length()
}

/// The share of the way along a chord that is abreast of `point`: below 0 or over 1 if that is beyond an end.
pub(super) fn share_along([start, end]: [Xyz; 2], point: Xyz) -> f64 {
    (point - start).dot(end - start) / start.distance_squared(end).max(f64::MIN_POSITIVE)
}

pub(super) fn nearest_on(chord: [Xyz; 2], point: Xyz) -> Xyz {
    chord[0].lerp(chord[1], share_along(chord, point).clamp(0.0, 1.0))
}

pub(super) fn off_chord(chord: [Xyz; 2], point: Xyz) -> f64 {
    nearest_on(chord, point).distance(point)
}

/// The lowest and the highest corner of the box round the points.
pub(crate) fn extent(points: impl IntoIterator<Item = Xyz>) -> [Xyz; 2] {
    points.into_iter().fold([Xyz::INFINITY, Xyz::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

/// The least and the greatest of some figures.
pub(super) fn span(figures: impl IntoIterator<Item = f64>) -> [f64; 2] {
    figures.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

/// A plane that none of the points is further from than `within`, if they span one.
pub(crate) fn plane_through(points: &[Xyz], within: f64) -> Option<Frame> {
    let origin = *points.first()?;
    let farthest =
        |by: &dyn Fn(Xyz) -> f64| points.iter().map(|&at| at - origin).max_by(|&a, &b| by(a).total_cmp(&by(b)));
    let x = farthest(&Xyz::length_squared)?;
    let z = x.cross(farthest(&|at| at.cross(x).length_squared())?).try_normalize()?;
    points.iter().all(|&at| (at - origin).dot(z).abs() <= within).then(|| frame(origin, z, x))
}
