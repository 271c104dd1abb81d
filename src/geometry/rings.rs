//! The loops that keep a given clearance from a pocket's walls, as true lines and arcs. A tool's axis runs along them.

use super::axis::Axis;
use super::bounds::{self, BoxIndex, padded};
use super::contour::Contour;
use super::edge::Edge;
use super::fence::Fence;
use super::offsets::{clear_of_walls, within_reach};
use super::polygons::{self, offset, union};
use super::region::Sides;
use super::relief::Peak;
use super::shape::Shape;
use super::tolerance::{HAIRLINE, OUTLINE_FIT_ERROR, POLYGON_FIT, SHORTEST_MOVE, TOUCH};
use super::vector::{Vector, Xy, xy};
use geo::{Area, BooleanOps, ConvexHull, LineString, MinimumRotatedRect, MultiPolygon, Polygon, Rect};
use once_cell::sync::OnceCell;
use std::f64::consts::PI;

/// How far a tool stays from an open edge, in mm, while it goes down beside it. Stock is seldom exactly its size.
pub(crate) const LEAD_IN: f64 = 2.0;
/// A pass that stays outside an open pocket is left out if it meets stock for fewer of the tool's radii.
const LONGEST_NIBBLE: f64 = 4.0;
/// A face lies askew if a box that is turned to fit it has under this share of the area of an upright one.
const ASKEW: f64 = 0.97;
/// Edges that leave one line or circle by less, in mm, are parts of it.
const SAME_CURVE: f64 = 1e-5;

/// The rings of one shape, from its own origin. The wall is on the right of each, as climb milling has it.
pub(crate) struct Rings<'a> {
    shape: &'a Shape,
    /// No point of the pocket is further than this from its walls.
    pub widest: f64,
    peaks: OnceCell<BoxIndex>,
    frame: OnceCell<Frame>,
}

/// The box round a face that has no walls.
struct Frame {
    middle: Xy,
    /// The direction of its first side.
    along: Xy,
    size: Xy,
    /// The radius that would round its corners as much as the face's are.
    corner: f64,
}

impl Frame {
    fn around(shape: &Shape) -> Self {
        let (hull, upright) = (shape.region.floor().convex_hull(), shape.region.bounds.to_polygon());
        let is_askew = |frame: &Polygon| frame.unsigned_area() < ASKEW * upright.unsigned_area();
        let frame = hull.minimum_rotated_rect().filter(is_askew).unwrap_or(upright);
        let [a, b, c] = [0, 1, 2].map(|corner| frame.exterior()[corner]);
        let size = xy((b - a).norm(), (c - b).norm());
        let in_corners = size.x * size.y - hull.unsigned_area();
        let corner = (in_corners.max(0.0) / (4.0 - PI)).sqrt().min(size.x.min(size.y) / 2.0);
        Self { middle: (a + c) / 2.0, along: (b - a).unit(), size, corner }
    }
}

impl<'a> Rings<'a> {
    pub fn new(shape: &'a Shape) -> Self {
        Self { shape, widest: shape.widest, peaks: OnceCell::new(), frame: OnceCell::new() }
    }

    fn axis(&self) -> Option<&Axis> {
        self.shape.axis.as_ref().or(self.shape.wide.as_ref().map(|wide| &wide.axis))
    }

    /// The clearance of a tool's last ring. It is a hair less than it should be only where the tool is an exact fit.
    pub fn last_clearance(&self, radius: f64) -> f64 {
        let wanted = radius + self.shape.allowance;
        self.axis().map_or(wanted - POLYGON_FIT, |axis| axis.as_good_as(wanted - POLYGON_FIT, wanted))
    }

    /// The box round the pocket.
    pub fn bounds(&self) -> Rect {
        self.shape.region.bounds
    }

    /// Highest first.
    pub fn peaks_within(&self, window: Rect) -> Vec<Peak> {
        let peaks = &self.shape.relief().peaks;
        let index = self.peaks.get_or_init(|| BoxIndex::new(peaks.iter().map(|peak| bounds::of_point(peak.at))));
        let mut found: Vec<usize> = index.overlapping(window).collect();
        found.sort_unstable();
        found.into_iter().map(|peak| peaks[peak]).collect()
    }

    pub fn at(&self, clearance: f64) -> Vec<Contour> {
        let region = &self.shape.region;
        let by_offsets = || {
            let around = padded(region.bounds, self.widest).to_polygon().into();
            as_loops(&match &region.sides {
                None => offset(region.floor(), -clearance),
                Some(sides) => clear_of_walls(&around, region, sides, clearance, self.widest),
            })
        };
        let loops = self.axis().and_then(|axis| axis.rings(clearance)).unwrap_or_else(by_offsets);
        loops.iter().map(|one| tidied(&one.edges)).collect()
    }

    /// The loops that are `out` from the last ring of a tool.
    pub fn out_from_last(&self, radius: f64, out: f64) -> Vec<Contour> {
        if self.shape.has_walls() { self.at(self.last_clearance(radius) + out) } else { vec![self.around_middle(out)] }
    }

    /// Whether a tool of `radius` on these edges only takes a bite out of the mouth of an open pocket, whose stock is in
    /// `stock`. The next ring goes through there anyway, unless the pocket is a face with no walls.
    pub fn only_nibble(&self, mut edges: impl Iterator<Item = Edge> + Clone, stock: &Fence, radius: f64) -> bool {
        self.shape.has_walls()
            && edges.clone().map(|edge| edge.length()).sum::<f64>() < LONGEST_NIBBLE * radius
            && edges.all(|edge| stock.is_clear_of(&edge, TOUCH))
    }

    /// In place of rings where there are no walls: the loop `distance` from the pocket's centre line, clockwise. At the
    /// pocket's edge, its corners are about as round as the pocket's.
    fn around_middle(&self, distance: f64) -> Contour {
        let Frame { middle, along, size, corner: at_edge } = *self.frame.get_or_init(|| Frame::around(self.shape));
        let placed = |point: Xy| middle + along * point.x + along.left() * point.y;
        let (distance, half_width) = (distance.max(SHORTEST_MOVE), size.x.min(size.y) / 2.0);
        // The corners of all loops have the same centres. Otherwise they would be further apart there, and leave posts.
        let radius = at_edge + distance - half_width;
        let radius = if radius.min(at_edge) < HAIRLINE { 0.0 } else { radius };
        let half = size / 2.0 + xy(1.0, 1.0) * (distance - half_width - radius);
        let corner = |(side, next): (Xy, Xy)| {
            let centre = xy((side.x + next.x) * half.x, (side.y + next.y) * half.y);
            Edge::new(placed(centre + side * radius), placed(centre + next * radius), -(PI / 8.0).tan())
        };
        let sides = [xy(-1.0, 0.0), xy(0.0, 1.0), xy(1.0, 0.0), xy(0.0, -1.0)];
        let corners = [0, 1, 2, 3].map(|side| corner((sides[side], sides[(side + 1) % 4])));
        let edges = (0..4).flat_map(|it| [corners[it], Edge::line(corners[it].end, corners[(it + 1) % 4].start)]);
        tidied(&edges.filter(|edge| edge.chord().norm() > SAME_CURVE).collect::<Vec<_>>())
    }
}

impl Shape {
    /// Where the axis of a tool may go in an open pocket, walls aside: over the floor, and `beyond` the open edges.
    pub(super) fn zone(&self, sides: &Sides, radius: f64, beyond: f64) -> MultiPolygon {
        Self::in_front(sides, beyond).union(&within_reach(self.target(), sides, radius))
    }

    /// The air before the open edges, so far out.
    pub(super) fn in_front(sides: &Sides, beyond: f64) -> MultiPolygon {
        // The floor is to the left of its edges. Only what is square in front of one is known to be air.
        let out = |line: &geo::Line| -line.delta().unit().left() * beyond;
        let lines: Vec<geo::Line> = sides.open.iter().flat_map(LineString::lines).collect();
        let polygon = |points: Vec<Xy>| Polygon::new(points.into(), Vec::new());
        let strips = lines.iter().map(|it| {
            let inside = out(it) * (-HAIRLINE / beyond);
            polygon(vec![it.start + inside, it.start + out(it), it.end + out(it), it.end + inside])
        });
        let joints = lines.iter().zip(lines.iter().cycle().skip(1));
        let wedges = joints.filter(|(a, b)| a.end == b.start && a.delta().cross(b.delta()) > 0.0).map(|(a, b)| {
            let rim = Edge::new(a.end + out(a), a.end + out(b), (out(a).angle_to(out(b)) / 4.0).tan());
            polygon([a.end, rim.start].into_iter().chain(rim.divided(0.3)).collect())
        });
        polygons::nudged(&union(&strips.chain(wedges).collect::<Vec<_>>()), SHORTEST_MOVE)
    }

    /// The open edges, which need not close.
    pub fn open_fence(&self) -> Fence {
        let lines = self.region.sides.iter().flat_map(|sides| &sides.open).flat_map(LineString::lines);
        Fence::new(&[Contour { edges: lines.map(|it| Edge::line(it.start, it.end)).collect() }])
    }

    /// [`Self::zone`], if the pocket is open. The tool goes into `neighbours` only as far as it must.
    pub fn zone_fence(&self, radius: f64, neighbours: Option<&MultiPolygon>) -> Option<Fence> {
        let sides = self.region.sides.as_ref()?;
        let zone = self.zone(sides, radius, radius + LEAD_IN);
        let kept_off = |stock| zone.difference(&offset(stock, radius)).union(&self.zone(sides, radius, radius / 2.0));
        Some(Fence::around(neighbours.map(kept_off).as_ref().unwrap_or(&zone)))
    }
}

impl Fence {
    pub fn around(area: &MultiPolygon) -> Self {
        Self::new(&as_loops(area))
    }
}

fn as_loops(area: &MultiPolygon) -> Vec<Contour> {
    let wound = |(index, ring)| Contour::from_ring(ring).wound(index == 0);
    area.iter().flat_map(|piece| piece.rings().enumerate().map(wound)).filter(|it| !it.edges.is_empty()).collect()
}

/// A loop in as few moves as will do. One that is too small to move along becomes a single edge of no length.
fn tidied(edges: &[Edge]) -> Contour {
    let mut whole: Vec<Edge> = Vec::with_capacity(edges.len());
    for edge in edges {
        match whole.last_mut().and_then(|last| Some((as_one(last, edge)?, last))) {
            Some((both, last)) => *last = both,
            None => whole.push(*edge),
        }
    }
    if let [first, .., last] = whole[..]
        && let Some(both) = as_one(&last, &first)
    {
        whole[0] = both;
        whole.pop();
    }
    let mut edges = without_short_edges(&with_arcs_restored(&whole));
    if edges.len() < 2 {
        edges = vec![Edge::line(whole[0].start, whole[0].start)];
    }
    Contour { edges }
}

/// Two edges as one, if they go on along the same line, or the same circle for half a turn at most.
fn as_one(first: &Edge, second: &Edge) -> Option<Edge> {
    // Told by their bulges, most pairs are quickly seen to bend differently.
    let bend = |edge: &Edge| edge.bulge / (1.0 + edge.bulge * edge.bulge) / edge.chord().norm();
    let shorter = first.chord().norm().min(second.chord().norm());
    if (bend(first) - bend(second)).abs() * shorter * shorter > 10.0 * SAME_CURVE {
        return None;
    }
    let sweep = first.sweep() + second.sweep();
    let both = Edge::new(first.start, second.end, (sweep / 4.0).tan());
    let goes_on = first.tangents().1.dot(second.tangents().0) > 0.999 && sweep.abs() <= PI + 1e-9;
    let on_both = |point| both.distance(point) < SAME_CURVE;
    (goes_on && [first.point_at(0.5), first.end, second.point_at(0.5)].into_iter().all(on_both)).then_some(both)
}

/// Walls that were flattened, or drawn in short lines, give runs of edges that all but follow one arc. They become that.
fn with_arcs_restored(mut edges: &[Edge]) -> Vec<Edge> {
    let arc_along = |run: &[Edge]| {
        let (start, end) = (run[0].start, run[run.len() - 1].end);
        let arc = Edge::through(start, run[run.len() / 2].start, end);
        let arc = if arc.sagitta() < OUTLINE_FIT_ERROR / 4.0 { Edge::line(start, end) } else { arc };
        let circle = arc.is_arc().then(|| arc.circle());
        let is_near = |point| circle.map_or_else(|| arc.distance(point), |it| it.distance(point)) <= OUTLINE_FIT_ERROR;
        let follows = |edge: &Edge| {
            let ahead = circle.map_or(arc.chord(), |it| (edge.start - it.centre).left() * arc.bulge);
            let mut quarters = edge.halves().into_iter().flat_map(|half| half.halves());
            ahead.dot(edge.chord()) >= 0.0 && quarters.all(|quarter| is_near(quarter.end))
        };
        // A long wall must stay straight, however well an arc would do for it.
        let is_even =
            |longest: f64| run.iter().all(|edge| edge.chord().norm() < longest / 2.0 || edge.length() < longest);
        (arc.bulge.abs() <= 1.0 && run.iter().all(follows) && is_even(0.6 * arc.length())).then_some(arc)
    };
    let mut restored = Vec::new();
    while let Some(&first) = edges.first() {
        let (mut best, mut count, mut refused) = ((1, first), 4, edges.len() + 1);
        while best.0 < count && count < refused {
            match arc_along(&edges[..count]) {
                Some(arc) => best = (count, arc),
                None if best.0 == 1 => break,
                None => refused = count,
            }
            count = (2 * best.0).min(best.0.midpoint(refused));
        }
        restored.push(best.1);
        edges = &edges[best.0..];
    }
    restored
}

fn without_short_edges(edges: &[Edge]) -> Vec<Edge> {
    let (mut kept, mut at) = (Vec::<Edge>::with_capacity(edges.len()), edges[0].start);
    for edge in edges {
        if (edge.end - at).norm() >= SHORTEST_MOVE {
            kept.push(Edge { start: std::mem::replace(&mut at, edge.end), ..*edge });
        }
    }
    if let [first, .., last] = &mut kept[..] {
        last.end = first.start;
    }
    kept
}
