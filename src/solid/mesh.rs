//! Triangles.

use super::space::{Frame, Xyz};
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mesh {
    pub points: Vec<Xyz>,
    /// Indices into the points.
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The triangles, with only those of the points that they use.
    pub(super) fn of(all: &[Xyz], triangles: impl Iterator<Item = [usize; 3]>) -> Self {
        let (mut points, mut places) = (Vec::new(), HashMap::new());
        let mut kept = |old: usize| {
            *places.entry(old).or_insert_with(|| {
                points.push(all[old]);
                points.len() - 1
            })
        };
        let triangles = triangles.map(|corners| corners.map(&mut kept)).collect();
        Self { points, triangles }
    }

    /// Adds another's triangles. Points at the same place stay apart.
    pub fn append(&mut self, other: Self) {
        let before = self.points.len();
        self.points.extend(other.points);
        self.triangles.extend(other.triangles.into_iter().map(|corners| corners.map(|corner| before + corner)));
    }

    pub(super) fn placed(mut self, place: &Frame) -> Self {
        self.points.iter_mut().for_each(|point| *point = place.transform_point3(*point));
        self
    }

    pub(super) fn corners(&self) -> impl Iterator<Item = [Xyz; 3]> {
        self.triangles.iter().map(|corners| corners.map(|corner| self.points[corner]))
    }
}
