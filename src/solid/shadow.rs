//! The shadow of all that stands above a height, as that height comes down.

use super::space::{Xyz, span};
use super::{Faces, Mesh, area};
use crate::geometry::tolerance::{MESH_ROUNDING, SAME_FLOOR, SPECK};
use crate::geometry::{padded, polygons};
use geo::{Area, BooleanOps, MultiPolygon, Polygon, Rect};

type Triangle = [Xyz; 3];

/// A face, from above.
pub(super) struct Piece {
    pub top: f64,
    pub flat: bool,
    pub outline: MultiPolygon,
    /// Empty for a flat face.
    triangles: Vec<Triangle>,
}

/// The faces, highest first.
pub(super) fn pieces(faces: &Faces) -> Vec<Piece> {
    let flats = (faces.flats.iter()).map(|flat| Piece {
        top: flat.z,
        flat: true,
        outline: area::face(&flat.loops),
        triangles: Vec::new(),
    });
    let mut pieces: Vec<_> = flats.chain(faces.slopes.iter().map(sloped)).collect();
    pieces.retain(|piece| !piece.outline.0.is_empty());
    pieces.sort_by(|a, b| b.top.total_cmp(&a.top));
    pieces
}

fn sloped(slope: &Mesh) -> Piece {
    let [bottom, top] = span(slope.points.iter().map(|point| point.z));
    // A mesh's floors are triangles too.
    let flat = top - bottom < SAME_FLOOR;
    let triangles = if flat { Vec::new() } else { slope.corners().collect() };
    Piece { top, flat, outline: area::covered(slope.corners().map(Vec::from)), triangles }
}

/// The corners of that part of a triangle which is above `z`.
fn above(triangle: &Triangle, z: f64) -> Option<Vec<Xyz>> {
    let height = |at: Xyz| if (at.z - z).abs() <= MESH_ROUNDING { 0.0 } else { at.z - z };
    if triangle.iter().all(|&corner| height(corner) <= 0.0) {
        return None;
    }
    let mut corners = Vec::with_capacity(4);
    for side in 0..3 {
        let (from, to) = (triangle[side], triangle[(side + 1) % 3]);
        if height(from) >= 0.0 {
            corners.push(from);
        }
        if height(from) * height(to) < 0.0 {
            // From the top down, so that the triangle beyond this side finds the very same point.
            let (high, low) = if from.z > to.z { (from, to) } else { (to, from) };
            corners.push(high.lerp(low, height(high) / (height(high) - height(low))));
        }
    }
    Some(corners)
}

/// It is kept as the gaps in it. Each hole is then a polygon of its own, and work on one leaves the others alone.
pub(super) struct Shadow<'a> {
    /// All that is not in shadow, within the frame.
    gaps: MultiPolygon,
    frame: Polygon,
    /// The faces that are not yet wholly in it.
    waiting: Vec<&'a Piece>,
    z: f64,
}

impl<'a> Shadow<'a> {
    /// `frame` holds the model and its stock.
    pub fn new(pieces: &'a [Piece], frame: Rect) -> Self {
        let frame = padded(frame, 1.0).to_polygon();
        Self { gaps: frame.clone().into(), frame, waiting: pieces.iter().collect(), z: f64::INFINITY }
    }

    pub fn area(&self) -> MultiPolygon {
        self.frame.difference(&self.gaps)
    }

    /// The part of `area` that is not in shadow.
    pub fn lit(&self, area: &MultiPolygon) -> MultiPolygon {
        area::shared(area, &self.gaps)
    }

    pub fn lower_to(&mut self, z: f64) {
        let mut more = Vec::new();
        let before = std::mem::replace(&mut self.z, z);
        self.waiting.retain(|piece| {
            if piece.top <= z + MESH_ROUNDING {
                return true;
            }
            let lowest = |triangle: &Triangle| span(triangle.map(|corner| corner.z))[0];
            let cut = piece.triangles.iter().any(|triangle| lowest(triangle) < z - MESH_ROUNDING);
            if cut {
                let new = piece.triangles.iter().filter(|triangle| lowest(triangle) < before);
                more.extend(area::covered(new.filter_map(|triangle| above(triangle, z))));
            } else {
                more.extend(piece.outline.iter().cloned());
            }
            cut
        });
        let (touched, mut gaps) = area::split(std::mem::take(&mut self.gaps.0), &more);
        if !touched.is_empty() {
            // What is left of a gap that has all but closed would only make later work slow.
            gaps.extend(polygons::without(&touched, &more).into_iter().filter(|gap| gap.unsigned_area() > SPECK));
        }
        self.gaps.0 = gaps;
    }
}
