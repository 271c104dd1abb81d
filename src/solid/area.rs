//! A model's faces as areas, and the closing of the cracks and slivers that meshing leaves between them.

use super::space::{Xyz, from_above};
use crate::geometry::polygons::{self, offset_sharp, perimeter, tidy, union};
use crate::geometry::tolerance::{CORNER_NOISE, MESH_CRACK, MESH_ERROR, MODEL_CHORD_ERROR};
use crate::geometry::{BoxIndex, Circle, Edge, Vector, Xy};
use crate::job::Vertex;
use geo::{Area, BooleanOps, BoundingRect, Line, LineString, MultiPolygon, Polygon};
use std::cmp::Ordering;

pub(super) fn circles(vertices: &[Vertex]) -> impl Iterator<Item = Circle> {
    circles_of(Edge::of_loop(vertices))
}

/// The circles that the arcs lie on. An arc that is flattened to one chord has none.
pub(super) fn circles_of(edges: impl IntoIterator<Item = Edge>) -> impl Iterator<Item = Circle> {
    edges.into_iter().filter(|edge| edge.sagitta() > MODEL_CHORD_ERROR).map(|edge| edge.circle())
}

/// The face within these loops: what an odd number of them enclose.
pub(super) fn face(loops: &[Vec<Vertex>]) -> MultiPolygon {
    let ring = |vertices: &Vec<Vertex>| {
        let mut ring = Vec::new();
        Edge::of_loop(vertices).for_each(|edge| edge.flatten_to_shared_corners(&mut ring));
        ring
    };
    polygons::enclosed_oddly(loops.iter().map(ring))
}

/// What polygons cover from above, whichever way each runs.
pub(super) fn covered(polygons: impl Iterator<Item = Vec<Xyz>>) -> MultiPolygon {
    let counter_clockwise = polygons.filter_map(|mut corners| {
        let out = |at: usize| from_above(corners[at] - corners[0]);
        let twice_area: f64 = (2..corners.len()).map(|at| out(at - 1).cross(out(at))).sum();
        if twice_area < 0.0 {
            corners.reverse();
        }
        (twice_area != 0.0).then_some(corners)
    });
    polygons::enclosed(rims(counter_clockwise).into_iter().map(|rim| rim.into_iter().map(from_above).collect()))
}

/// The rings that are left of the polygons' sides, once those that run against each other have cancelled. They wind
/// round every place as often as the polygons do, and are far quicker to unite.
pub(super) fn rims(polygons: impl Iterator<Item = Vec<Xyz>>) -> Vec<Vec<Xyz>> {
    let mut sides = Vec::new();
    for corners in polygons {
        let keys: Vec<_> = corners.iter().map(|at| (at + 0.0).to_array().map(f64::to_bits)).collect();
        let ends = keys.iter().zip(keys.iter().cycle().skip(1)).filter(|(from, to)| from != to);
        sides.extend(ends.map(|(&from, &to)| if from < to { ([from, to], 1) } else { ([to, from], -1) }));
    }
    sides.sort_unstable();
    let mut left = Vec::new();
    for same in sides.chunk_by(|a, b| a.0 == b.0) {
        let ([a, b], times) = (same[0].0, same.iter().map(|side| side.1).sum::<isize>());
        left.extend(std::iter::repeat_n(if times > 0 { [a, b] } else { [b, a] }, times.unsigned_abs()));
    }
    left.sort_unstable();
    // As many sides leave each corner as arrive at it, so a walk can only end where it began.
    let (mut is_walked, mut rims) = (vec![false; left.len()], Vec::new());
    for first in 0..left.len() {
        let (mut rim, mut next) = (Vec::new(), Some(first).filter(|&side| !is_walked[side]));
        while let Some(side) = next {
            let [from, to] = left[side];
            is_walked[side] = true;
            rim.push(Xyz::from(from.map(f64::from_bits)));
            let leaving = (left.partition_point(|it| it[0] < to)..left.len()).take_while(|&it| left[it][0] == to);
            next = leaving.into_iter().find(|&it| !is_walked[it]);
        }
        rims.extend(Some(rim).filter(|rim| rim.len() > 2));
    }
    rims
}

/// Tells whether a ring's box meets that of any of the pieces.
fn nearness<'a>(pieces: impl IntoIterator<Item = &'a Polygon>) -> impl Fn(&LineString) -> bool {
    let boxes = BoxIndex::new(pieces.into_iter().filter_map(BoundingRect::bounding_rect));
    move |ring| ring.bounding_rect().is_some_and(|rect| boxes.overlapping(rect).next().is_some())
}

/// Those of `all` that may meet the pieces, and the others.
pub(super) fn split<'a>(
    all: Vec<Polygon>,
    pieces: impl IntoIterator<Item = &'a Polygon>,
) -> (Vec<Polygon>, Vec<Polygon>) {
    let is_near = nearness(pieces);
    all.into_iter().partition(|one| is_near(one.exterior()))
}

/// What two areas have in common. Only the rings of each that come near the other are worked on.
pub(super) fn shared(a: &MultiPolygon, b: &MultiPolygon) -> MultiPolygon {
    let near = |one: &MultiPolygon, other: &MultiPolygon| -> MultiPolygon {
        let is_near = nearness(other);
        let holes = |piece: &Polygon| piece.interiors().iter().filter(|hole| is_near(hole)).cloned().collect();
        one.iter()
            .filter(|it| is_near(it.exterior()))
            .map(|it| Polygon::new(it.exterior().clone(), holes(it)))
            .collect()
    };
    let b = near(b, a);
    if b.0.is_empty() { b } else { near(a, &b).intersection(&b) }
}

/// All that lies within `reach` to the right of a line, and nothing beyond its ends.
pub(super) fn beside(line: &LineString, reach: f64) -> Vec<Polygon> {
    let out = |side: Line| -side.delta().left().unit();
    let polygon = |corners: &[Xy]| Polygon::new(corners.to_vec().into(), Vec::new());
    // Each piece starts a little to the left, so that no crack is left along the line.
    let (near, far) = (-MESH_CRACK, reach);
    let mut pieces: Vec<_> = (line.lines().map(|side| (side.start, side.end, out(side))))
        .map(|(a, b, out)| polygon(&[a + out * near, a + out * far, b + out * far, b + out * near]))
        .collect();
    for (before, after) in line.lines().zip(line.lines().skip(1)) {
        let (at, a, b) = (after.start, out(before), out(after));
        let (cos, convex) = (a.dot(b), a.cross(b) > 0.0);
        // Beyond the centre of a hollow curve its strips fan out too.
        if convex || cos > 0.8 {
            let mitre = (a + b) / (1.0 + cos).max(0.5);
            pieces.push(polygon(&[at + (a + b) * (near / 2.0), at + a * far, at + mitre * far, at + b * far]));
        }
    }
    pieces
}

/// `area` without what is no wider than a crack. Its corners stay sharp.
pub(super) fn without_slivers(area: MultiPolygon) -> MultiPolygon {
    // Most pieces are round holes, which have no narrow place.
    let is_plain = |piece: &Polygon| {
        piece.interiors().is_empty()
            && piece.unsigned_area() > MESH_CRACK * perimeter([piece])
            && is_convex(piece.exterior())
    };
    let (plain, others): (Vec<_>, Vec<_>) = without_hairs(area).into_iter().partition(is_plain);
    let (mut kept, others) = (tidy(&MultiPolygon(plain)), MultiPolygon(others));
    if !others.0.is_empty() {
        let opened = offset_sharp(&offset_sharp(&others, -MESH_CRACK / 2.0), MESH_CRACK / 2.0);
        kept.0.extend(tidy(&opened.intersection(&others)));
    }
    // As the polygon operations have them, so that the pockets' numbers do not depend on which were plain.
    let leftmost =
        |piece: &Polygon| piece.exterior().coords().map(|at| (at.x, at.y)).reduce(|a, b| if b < a { b } else { a });
    let mut keyed: Vec<_> = kept.into_iter().map(|piece| (leftmost(&piece), piece)).collect();
    keyed.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
    keyed.into_iter().map(|(_, piece)| piece).collect()
}

/// Whether it never turns back by more than rounding does.
fn is_convex(ring: &LineString) -> bool {
    let sides = || ring.lines().map(|side| side.delta());
    sides()
        .zip(sides().skip(1).chain(sides().take(1)))
        .all(|(a, b)| a.cross(b) >= -CORNER_NOISE * a.norm().min(b.norm()) / 100.0)
}

/// `area` without those of its pieces that are on average no wider than a mesh's error. It is far quicker than the above.
pub(super) fn without_hairs(area: MultiPolygon) -> MultiPolygon {
    area.into_iter().filter(|piece| piece.unsigned_area() > MESH_ERROR / 2.0 * perimeter([piece])).collect()
}

/// All that lies within the area's outer loops.
pub(super) fn filled(area: &MultiPolygon) -> MultiPolygon {
    let sealed = offset_sharp(&offset_sharp(area, MESH_CRACK / 2.0), -MESH_CRACK / 2.0);
    let outer: Vec<_> = sealed.into_iter().map(|piece| Polygon::new(piece.into_inner().0, Vec::new())).collect();
    union(&outer)
}
