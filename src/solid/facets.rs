//! A body that is all triangles. Neighbours that are level together make a floor, and those that slope make a slope.

use super::faces::{Faces, check_extent};
use super::space::{Frame, Xyz, extent, from_above, span};
use super::{Mesh, area, seams};
use crate::error::Result;
use crate::geometry::arcs::circles_in;
use crate::geometry::tolerance::{LEVEL, MESH_ROUNDING, SAME_POINT};
use crate::geometry::{Groups, Vector};
use crate::limits;
use std::collections::HashMap;

pub(crate) struct Facets {
    /// With one point for each place.
    mesh: Mesh,
    /// Pairs of triangles that share a side.
    neighbours: Vec<[usize; 2]>,
}

/// How a triangle that casts a shadow lies.
#[derive(Clone, Copy, PartialEq)]
struct Lie {
    is_level: bool,
    faces_up: bool,
}

impl Lie {
    fn of(corners: [Xyz; 3]) -> Option<Self> {
        let ([a, b, c], [low, high]) = (corners.map(from_above), span(corners.map(|at| at.z)));
        let (twice_area, longest) = ((b - a).cross(c - a), (b - a).norm().max((c - b).norm()).max((a - c).norm()));
        let is_level = high - low < LEVEL;
        (is_level || twice_area.abs() > MESH_ROUNDING * longest)
            .then_some(Self { is_level, faces_up: twice_area >= 0.0 })
    }
}

impl Facets {
    /// # Errors
    /// The triangles do not close, or lie beyond the limits.
    pub fn new(given: Mesh) -> Result<Self> {
        limits::within(given.triangles.len(), limits::TRIANGLES, "triangles", "export it more coarsely")?;
        check_extent(extent(given.points.iter().copied()))?;
        let (mut points, mut places) = (Vec::new(), HashMap::new());
        let mut welded = |point: &Xyz| {
            let steps = (point / SAME_POINT).round();
            *places.entry(steps.to_array().map(|it| it as i64)).or_insert_with(|| {
                points.push(steps / SAME_POINT.recip().round());
                points.len() - 1
            })
        };
        let welded: Vec<_> = given.points.iter().map(&mut welded).collect();
        let mut triangles: Vec<_> = given.triangles.iter().map(|corners| corners.map(|at| welded[at])).collect();
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);

        let sides_of = |(index, &[a, b, c]): (usize, &[usize; 3])| {
            [[a, b], [b, c], [c, a]].map(|[a, b]| ([a.min(b), a.max(b)], index))
        };
        let mut sides: Vec<_> = triangles.iter().enumerate().flat_map(sides_of).collect();
        sides.sort_unstable();
        let (mut neighbours, mut loose) = (Vec::new(), Vec::new());
        for shared in sides.chunk_by(|a, b| a.0 == b.0) {
            neighbours.extend(shared.windows(2).map(|pair| [pair[0].1, pair[1].1]));
            loose.extend((shared.len() % 2 == 1).then(|| shared[0].0.map(|end| points[end])));
        }
        seams::check_closed(&loose)?;
        Ok(Self { mesh: Mesh { points, triangles }, neighbours })
    }

    pub(super) fn count(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// The floors and the slopes, once the body is placed.
    pub(super) fn patches(&self, place: &Frame) -> Vec<Mesh> {
        let mesh = self.mesh.clone().placed(place);
        let lies: Vec<_> = mesh.corners().map(Lie::of).collect();
        let mut groups = Groups::new(lies.len());
        self.neighbours.iter().filter(|&&[a, b]| lies[a] == lies[b]).for_each(|&[a, b]| groups.join(a, b));
        let mut members: Vec<_> =
            (0..lies.len()).filter(|&at| lies[at].is_some()).map(|at| (groups.of(at), at)).collect();
        members.sort_unstable();
        let patch = |group: &[(usize, usize)]| Mesh::of(&mesh.points, group.iter().map(|&(_, at)| mesh.triangles[at]));
        members.chunk_by(|a, b| a.0 == b.0).map(patch).collect()
    }

    /// Adds the patches, and the circles that their level edges were made from.
    pub(super) fn add_to(&self, faces: &mut Faces, place: &Frame) {
        for patch in self.patches(place) {
            for mut rim in area::rims(patch.corners().map(Vec::from)) {
                let is_level = |a: &Xyz, b: &Xyz| (a.z - b.z).abs() < LEVEL;
                let count = rim.len();
                let step = (0..count).find(|&at| !is_level(&rim[(at + count - 1) % count], &rim[at]));
                rim.rotate_left(step.unwrap_or(0));
                for run in rim.chunk_by(is_level) {
                    faces.faceted.extend(circles_in(run.iter().copied().map(from_above).collect(), step.is_none()));
                }
            }
            faces.slopes.push(patch);
        }
    }
}
