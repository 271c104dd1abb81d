//! A quick look at how much can be cut from a side, by rays through a coarse mesh.

use super::Mesh;
use super::space::{Xyz, extent, span};
use glam::DVec2;

/// Rays along each side of the model's box.
const RAYS: usize = 160;

/// A part stands on edge if it is over this many times as high as it is wide.
const UPRIGHT: f64 = 2.0;

/// What can be cut from one side.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    /// The stock in its pockets, in mm3.
    pub pockets: f64,
    /// 1 if the part lies flat, and less the more it stands on edge.
    pub steadiness: f64,
}

impl Reach {
    /// Seen on edge, the notches in a plate's outline are pockets, and often larger than its real ones. A plate with
    /// none at all lies flat too.
    pub fn worth(self) -> f64 {
        (self.pockets + 1e-3) * self.steadiness.powi(2)
    }
}

/// What a ray meets first, coming down or coming up.
#[derive(Clone, Copy)]
struct Hit {
    /// How far it has come.
    depth: f64,
    /// The same for the nearest point of that face. A pocket ends where a slope begins.
    floor: f64,
}

/// Where a ray passes, in cells. Each is somewhere else in its cell, so that no wall is missed by a whole row.
fn ray(column: usize, row: usize) -> DVec2 {
    let scattered = (DVec2::new(0.754_877_666, 0.569_840_291) * (row * (RAYS + 1) + column) as f64).fract_gl();
    DVec2::new(column as f64, row as f64) + scattered
}

/// What can be cut from above, and from below. Each mesh is one face.
pub(super) fn reach(faces: &[Mesh]) -> [Reach; 2] {
    let [low, high] = extent(faces.iter().flat_map(|face| &face.points).copied());
    let size = high - low;
    if !(size.is_finite() && size.min_element() > 0.0) {
        return Default::default();
    }
    let mut hits = vec![[None::<Hit>; 2]; RAYS * RAYS];
    let scale = (RAYS as f64 / size.truncate()).extend(1.0);
    for face in faces {
        let [bottom, top] = span(face.points.iter().map(|at| at.z));
        let floors = [high.z - top, bottom - low.z];
        for corners in face.corners() {
            cast(corners.map(|at| (at - low) * scale), |cell, z| {
                for (way, depth) in [size.z - z, z].into_iter().enumerate() {
                    if hits[cell][way].is_none_or(|hit| depth < hit.depth) {
                        hits[cell][way] = Some(Hit { depth, floor: floors[way] });
                    }
                }
            });
        }
    }
    let (outside, cell_area) = (outside(|cell| hits[cell][0].is_none()), size.x * size.y / (RAYS * RAYS) as f64);
    [0, 1].map(|way| {
        let within = hits.iter().zip(&outside).filter(|(_, is_outside)| !**is_outside);
        let depths: f64 = within.map(|(hit, _)| hit[way].map_or(size.z, |hit| hit.floor)).sum();
        Reach { pockets: depths * cell_area, steadiness: (UPRIGHT * size.x.min(size.y) / size.z).min(1.0) }
    })
}

/// Calls `meet` with the cell and the height of each ray that passes through the triangle.
fn cast(corners: [Xyz; 3], mut meet: impl FnMut(usize, f64)) {
    let [a, b, c] = corners;
    let (u, v) = ((b - a).truncate(), (c - a).truncate());
    let twice_area = u.perp_dot(v);
    if twice_area.abs() < 1e-9 {
        return;
    }
    let [low, high] = extent(corners);
    let cells = |axis: usize| low[axis] as usize..=(high[axis] as usize).min(RAYS - 1);
    for (column, row) in cells(1).flat_map(|row| cells(0).map(move |column| (column, row))) {
        let out = ray(column, row) - a.truncate();
        let (s, t) = (out.perp_dot(v) / twice_area, u.perp_dot(out) / twice_area);
        if s >= 0.0 && t >= 0.0 && s + t <= 1.0 {
            meet(row * RAYS + column, a.z + s * (b.z - a.z) + t * (c.z - a.z));
        }
    }
}

/// For each cell, whether air joins it to the box's border.
fn outside(is_air: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut is_outside = vec![false; RAYS * RAYS];
    let mut next: Vec<_> = (0..RAYS).flat_map(|at| [[at, 0], [at, RAYS - 1], [0, at], [RAYS - 1, at]]).collect();
    while let Some([column, row]) = next.pop() {
        if column < RAYS && row < RAYS && is_air(row * RAYS + column) && !is_outside[row * RAYS + column] {
            is_outside[row * RAYS + column] = true;
            next.extend([
                [column + 1, row],
                [column.wrapping_sub(1), row],
                [column, row + 1],
                [column, row.wrapping_sub(1)],
            ]);
        }
    }
    is_outside
}
