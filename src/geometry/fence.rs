//! Closed loops of lines and arcs, indexed to tell which parts of a path are inside them, or near.

use super::bounds::{self, BoxIndex, padded};
use super::contour::Contour;
use super::curve::{Circle, Curve};
use super::edge::Edge;
use super::vector::{Vector, Xy, xy};
use crate::job::Vertex;
use geo::Rect;

/// A point this near a curve, in mm, is on it.
const ON_CURVE: f64 = 1e-5;
/// A ray is sent from this far beside its point, in mm, so that it meets no vertex of a designed part.
const ASIDE: f64 = 1.234_567e-7;

#[derive(Debug)]
pub(crate) struct Fence {
    edges: Vec<Edge>,
    boxes: BoxIndex,
}

impl Fence {
    /// No arc may be more than half a turn.
    pub fn new(loops: &[Contour]) -> Self {
        let edges: Vec<Edge> = loops.iter().flat_map(|one| one.edges.iter().copied()).collect();
        Self { boxes: BoxIndex::new(edges.iter().map(Edge::bounds)), edges }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges that may be within `distance` of `area`.
    pub fn near(&self, area: Rect, distance: f64) -> impl Iterator<Item = &Edge> {
        self.boxes.overlapping(padded(area, distance)).map(|edge| &self.edges[edge])
    }

    pub fn is_within(&self, point: Xy, distance: f64) -> bool {
        self.near(bounds::of_point(point), distance).any(|edge| edge.distance(point) <= distance)
    }

    /// Whether an odd number of the loops go round `point`.
    pub fn encloses(&self, point: Xy) -> bool {
        let from = point + xy(0.0, ASIDE);
        let crossings = |edge: &Edge| {
            if !edge.is_arc() {
                let share = (from.y - edge.start.y) / edge.chord().y;
                return usize::from((0.0..1.0).contains(&share) && edge.point_at(share).x > from.x);
            }
            let Circle { centre, radius } = edge.circle();
            let half = ((radius - (from.y - centre.y)) * (radius + (from.y - centre.y))).sqrt();
            let is_met = |&x: &f64| x > from.x && (0.0..1.0).contains(&edge.share_at(xy(x, from.y)));
            [centre.x - half, centre.x + half].into_iter().filter(is_met).count()
        };
        self.near(Rect::new(from, xy(f64::MAX, from.y)), 0.0).map(crossings).sum::<usize>() % 2 == 1
    }

    pub fn has_corner_in(&self, other: &Self) -> bool {
        self.edges.iter().any(|edge| other.encloses(edge.start))
    }

    /// `path` in parts, each with whether it is within `distance` of the loops.
    pub fn parts_near(&self, path: &Edge, distance: f64) -> Vec<(Edge, bool)> {
        self.parts(path, distance, |point| self.is_within(point, distance))
    }

    /// `path` in parts, each with whether it is inside the loops, or within `distance` of them.
    pub fn parts_inside(&self, path: &Edge, distance: f64) -> Vec<(Edge, bool)> {
        self.parts(path, distance, |point| self.is_within(point, distance) || self.encloses(point))
    }

    /// Whether all of `path` is inside the loops, or within `distance` of them.
    pub fn holds(&self, path: &Edge, distance: f64) -> bool {
        self.parts_inside(path, distance).iter().all(|part| part.1)
    }

    /// Whether none of `path` is inside the loops, or within `distance` of them.
    pub fn is_clear_of(&self, path: &Edge, distance: f64) -> bool {
        self.parts_inside(path, distance).iter().all(|part| !part.1)
    }

    /// `test` may change its answer only at `distance` from the loops.
    fn parts(&self, path: &Edge, distance: f64, test: impl Fn(Xy) -> bool) -> Vec<(Edge, bool)> {
        let mut shares = vec![0.0, 1.0];
        for edge in self.near(path.bounds(), distance) {
            let meetings = curves_around(edge, distance).into_iter().filter_map(|curve| path.curve().meet(curve));
            let on_rim = meetings.flatten().filter(|&point| (edge.distance(point) - distance).abs() < ON_CURVE);
            shares.extend(on_rim.map(|point| path.share_at(point)).filter(|share| (0.0..1.0).contains(share)));
        }
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        let mut spans: Vec<(f64, f64, bool)> = Vec::new();
        for pair in shares.windows(2) {
            // Off the middle, where a symmetric part could touch the rim without crossing it.
            let answer = test(path.point_at(pair[0] + 0.43 * (pair[1] - pair[0])));
            match spans.last_mut() {
                Some(last) if last.2 == answer => last.1 = pair[1],
                _ => spans.push((pair[0], pair[1], answer)),
            }
        }
        spans.into_iter().map(|(from, to, answer)| (path.part(from, to), answer)).collect()
    }
}

/// The curves on which every point lies that is `distance` from `edge`.
fn curves_around(edge: &Edge, distance: f64) -> [Curve; 4] {
    let circle = |centre, radius: f64| Curve::Circle(Circle { centre, radius: radius.abs() });
    let beside = |by: f64| match edge.curve() {
        Curve::Line { through, along } => Curve::Line { through: through + along.left() * by, along },
        Curve::Circle(Circle { centre, radius }) => circle(centre, radius + by),
    };
    [beside(distance), beside(-distance), circle(edge.start, distance), circle(edge.end, distance)]
}

/// About where two of the loops come nearest to each other, and how near, if that is under `room`.
pub(crate) fn narrowest_gap(loops: &[Vec<Vertex>], room: f64) -> Option<(Xy, f64)> {
    let loops: Vec<Contour> = loops.iter().map(|one| Contour::new(one, &[])).collect();
    let (boxes, mut narrowest) = (BoxIndex::new(loops.iter().map(Contour::bounds)), None::<(Xy, f64)>);
    for (index, one) in loops.iter().enumerate() {
        let fence = Fence::new(std::slice::from_ref(one));
        let others = boxes.overlapping(padded(one.bounds(), room)).filter(|&other| other > index);
        for edge in others.flat_map(|other| &loops[other].edges) {
            for (part, _) in fence.parts_near(edge, room).into_iter().filter(|part| part.1) {
                let at = part.point_at(0.5);
                let gap = one.edges.iter().map(|edge| edge.distance(at)).fold(room, f64::min);
                narrowest = narrowest.filter(|it| it.1 <= gap).or(Some((at, gap)));
            }
        }
    }
    narrowest
}
