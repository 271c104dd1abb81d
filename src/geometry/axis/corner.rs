//! The corners that a tool leaves, where a strip narrows to its width.

use super::build::Strip;
use super::wall::{Foot, Wall};
use crate::geometry::vector::{Vector, Xy};

/// Sectors narrower than this overlap by no more than a hundred-thousandth of the radius squared.
const THIN: f64 = 0.05;

/// The tool, pushed as far down a strip as it goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub centre: Xy,
    /// Where it leaves the closing wall.
    pub leaves: Foot,
    /// Where it meets the opening wall.
    pub meets: Foot,
    /// The turn between the two.
    pub angle: f64,
}

impl Strip {
    /// The closing and the opening wall, from the wide end as far as `corner`.
    pub fn as_far_as(&self, corner: &Corner) -> [Wall; 2] {
        [self.closing.between(self.closing.from, corner.leaves), self.opening.between(corner.meets, self.opening.to)]
    }
}

impl Corner {
    /// The place in `strip` that is `clearance` from both walls.
    pub fn new(strip: &Strip, clearance: f64) -> Self {
        let (opening, closing) = (&strip.opening, &strip.closing);
        let candidates = opening.offset(clearance).meet(closing.offset(clearance));
        let candidates = candidates.unwrap_or([opening.from.out(clearance); 2]);
        // The second point where two offsets meet is off the walls, or in a strip that narrows the other way.
        let [first, second] = candidates.map(|point| {
            let (leaves, meets) = (closing.nearest(point), opening.nearest(point));
            let miss = (leaves.out(clearance) - point).norm() + (meets.out(clearance) - point).norm();
            (miss - 1e-7 * leaves.normal.cross(meets.normal).signum(), leaves, meets)
        });
        let (_, leaves, meets) = if second.0 < first.0 { second } else { first };
        Self { centre: meets.out(clearance), leaves, meets, angle: leaves.normal.angle_to(meets.normal).abs() }
    }

    /// The directions that bound the tool's sector, counter-clockwise.
    fn sides(&self) -> (Xy, Xy) {
        (-self.leaves.normal, -self.meets.normal)
    }

    /// The area of the tool's sector that is nearer to one of `rivals`, given from its centre, than to its own.
    fn area_lost_to(&self, rivals: &[Xy], radius: f64) -> f64 {
        let (first, last) = self.sides();
        let around = (1..3).map(|third| first.rotated(self.angle * f64::from(third) / 3.0));
        let fan = [first].into_iter().chain(around).chain([last]).map(|side| side * (2.0 * radius));
        let mut kept: Vec<Xy> = [Xy::zero()].into_iter().chain(fan).collect();
        for &rival in rivals {
            kept = clipped(&kept, rival, rival.dot(rival) / 2.0);
        }
        let edges = kept.iter().zip(kept.iter().cycle().skip(1));
        radius * radius * self.angle / 2.0 - edges.map(|(&a, &b)| triangle_in_circle(a, b, radius)).sum::<f64>()
    }
}

/// The area that the corners' sectors cover twice, where tools reach toward each other across a neck.
///
/// Each swept point belongs to its nearest tool centre. A strip along a wall always keeps its points, so only sectors
/// can lose any, and only to each other.
pub(super) fn overlap(corners: &mut Vec<Corner>, radius: f64) -> f64 {
    corners.retain(|corner| corner.angle > THIN);
    corners.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
    let mut rivals = Vec::new();
    let mut lost = 0.0;
    for corner in corners.iter() {
        let (first, last) = corner.sides();
        let start = corners.partition_point(|other| other.centre.x < corner.centre.x - 2.0 * radius);
        let near = corners[start..].iter().take_while(|other| other.centre.x < corner.centre.x + 2.0 * radius);
        rivals.clear();
        rivals.extend(near.map(|other| other.centre - corner.centre).filter(|&toward| {
            toward.dot(toward) < 4.0 * radius * radius && first.cross(toward) > 0.0 && toward.cross(last) > 0.0
        }));
        if !rivals.is_empty() {
            lost += corner.area_lost_to(&rivals, radius);
        }
    }
    lost
}

/// The part of a convex polygon whose dot product with `direction` is at most `limit`.
fn clipped(polygon: &[Xy], direction: Xy, limit: f64) -> Vec<Xy> {
    let mut kept = Vec::with_capacity(polygon.len() + 1);
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (beyond_a, beyond_b) = (a.dot(direction) - limit, b.dot(direction) - limit);
        if beyond_a <= 0.0 {
            kept.push(a);
        }
        if (beyond_a <= 0.0) != (beyond_b <= 0.0) {
            kept.push(a + (b - a) * (beyond_a / (beyond_a - beyond_b)));
        }
    }
    kept
}

/// The signed area that the triangle of the origin, `a` and `b` shares with a circle about the origin.
fn triangle_in_circle(a: Xy, b: Xy, radius: f64) -> f64 {
    let sector = |from: Xy, to: Xy| radius * radius * from.angle_to(to) / 2.0;
    if a.cross(b) == 0.0 {
        return 0.0;
    }
    let edge = b - a;
    let middle = -a.dot(edge) / edge.dot(edge);
    let half = (middle * middle - (a.dot(a) - radius * radius) / edge.dot(edge)).max(0.0).sqrt();
    let [enters, exits] = [middle - half, middle + half].map(|share| a + edge * share.clamp(0.0, 1.0));
    sector(a, enters) + enters.cross(exits) / 2.0 + sector(exits, b)
}
