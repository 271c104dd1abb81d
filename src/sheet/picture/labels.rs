//! Places each pocket's label in it or beside it, and never on another label.

use super::layout::View;
use crate::sheet::loops::{self, Bounds, Point, distance};
use crate::sheet::part::Shape;
use crate::sheet::svg::{self, LETTERING, LINE};
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};

/// Lettering for a picture with many pockets: 6 points, the least that prints clearly.
const SMALL: f64 = 2.1;
const MANY: usize = 60;
/// The lines across a pocket along which its roomiest spot is sought.
const ROWS: u32 = 15;

#[derive(Default)]
struct Boxes(RTree<Rectangle<Point>>);

impl Boxes {
    fn of(boxes: impl Iterator<Item = Bounds>) -> Self {
        Self(RTree::bulk_load(boxes.map(|bounds| Rectangle::from_corners(bounds.min, bounds.max)).collect()))
    }

    fn add(&mut self, bounds: Bounds) {
        self.0.insert(Rectangle::from_corners(bounds.min, bounds.max));
    }

    fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = Bounds> {
        let found = self.0.locate_in_envelope_intersecting(AABB::from_corners(bounds.min, bounds.max));
        found.map(|found| Bounds { min: found.lower(), max: found.upper() })
    }

    fn are_clear_of(&self, bounds: &Bounds) -> bool {
        self.meeting(bounds).next().is_none()
    }
}

/// Labels `named` in a view that also shows `all`. Returns the SVG, and how many labels found no room.
pub fn draw(view: &View, named: &[&Shape], all: &[&Shape], datum: Option<Point>) -> (String, usize) {
    let size = if named.len() > MANY { SMALL } else { LETTERING };
    let pockets = Boxes::of(all.iter().map(|shape| view.place_box(&shape.bounds)));
    let mut taken = Boxes::of(datum.map(|datum| Bounds::around(datum, [3.4; 2])).into_iter());
    let mut wanted: Vec<_> = named
        .iter()
        .map(|shape| {
            let extent = [svg::width(&shape.label) * size + 0.4, LINE * size + 0.1];
            let (spot, room) = roomiest(view, shape, &pockets, extent);
            (shape, extent, spot, room >= 1.0 && shape.hole.is_none())
        })
        .collect();
    // Those that fit inside have one right place, so they choose first; holes choose last.
    wanted.sort_by_key(|&(shape, .., fits)| (!fits, shape.hole.is_some()));

    let ([mut leaders, mut dots, mut grounds, mut letters], mut left_out) = ([const { String::new() }; 4], 0);
    for (shape, extent, spot, fits) in wanted {
        let own = view.place_box(&shape.bounds);
        let leader = |label: &Bounds| Bounds::of_points([spot, label.nearest(spot)]);
        let is_free = |label: &Bounds| {
            view.paper.holds(label) && taken.are_clear_of(label) && (fits || taken.are_clear_of(&leader(label)))
        };
        let is_off_pockets = |label: &Bounds| pockets.meeting(label).all(|other| other != own && other.holds(&own));
        let inside = Bounds::around(spot, extent);
        let beside = |gap| around(&own.grown(gap), spot, extent);
        let place = (fits.then_some(inside).filter(is_free))
            .or_else(|| beside(0.7).filter(is_free).find(is_off_pockets))
            .or_else(|| Some(inside).filter(|label| shape.hole.is_none() && is_free(label)))
            .or_else(|| [0.7, 3.5, 6.5].into_iter().flat_map(beside).find(is_free));
        let Some(label) = place else {
            left_out += 1;
            continue;
        };
        if label != inside {
            let start = label.nearest(spot);
            let end = svg::xy(just_inside(&walls(view, shape), start, spot));
            leaders += &format!("M{}L{end}", svg::xy(start));
            dots += &format!("M{end}h0");
        }
        taken.add(label);
        let ([width, _], [_, middle]) = (extent.map(svg::n), label.centre());
        grounds += &format!("M{}h{width}v{size}h-{width}z", svg::xy([label.min[0], middle - size / 2.0]));
        letters += &svg::text(&shape.label, label.centre(), size, "");
    }
    if !leaders.is_empty() {
        let dots = svg::line(&dots, "#000", 0.55).replace("/>", r#" stroke-linecap="round"/>"#);
        leaders = svg::line(&leaders, "#000", 0.12) + &dots;
    }
    let grounds = format!("<path d=\"{grounds}\" fill=\"#fff\" opacity=\".85\"/>\n");
    (format!("{leaders}{grounds}<g class=\"labels\">\n{letters}</g>\n"), left_out)
}

/// The places for a label that touch `bounds` from outside, in line with `spot` and then at the corners.
fn around(bounds: &Bounds, [x, y]: Point, extent: Point) -> impl Iterator<Item = Bounds> + use<> {
    let (left, right) = (bounds.min[0] - extent[0] / 2.0, bounds.max[0] + extent[0] / 2.0);
    let (above, below) = (bounds.min[1] - extent[1] / 2.0, bounds.max[1] + extent[1] / 2.0);
    [[x, above], [x, below], [right, y], [left, y], [right, above], [left, above], [right, below], [left, below]]
        .into_iter()
        .map(move |centre| Bounds::around(centre, extent))
}

/// The edges of a pocket's floor, on the paper.
fn walls(view: &View, shape: &Shape) -> Vec<(Point, Point)> {
    let mut walls = Vec::new();
    for ring in &shape.floor {
        walls.extend(loops::edges(&loops::flatten(ring).map(|point| view.place(point)).collect::<Vec<_>>()));
    }
    walls
}

/// Where a leader from `start` towards `spot` stops: just past the last wall. A longer one would look like a wall itself.
fn just_inside(walls: &[(Point, Point)], start: Point, spot: Point) -> Point {
    let cross =
        |from: Point, a: Point, b: Point| (a[0] - from[0]) * (b[1] - from[1]) - (a[1] - from[1]) * (b[0] - from[0]);
    let crossed = walls.iter().filter(|&&(a, b)| (cross(start, spot, a) > 0.0) != (cross(start, spot, b) > 0.0));
    let shares = crossed.map(|&(a, b)| cross(a, b, start) / (cross(a, b, start) - cross(a, b, spot)));
    let share = (shares.filter(|share| *share <= 1.0).fold(0.0, f64::max) + 1.0 / distance(start, spot)).min(1.0);
    [0, 1].map(|axis| start[axis] + (spot[axis] - start[axis]) * share)
}

/// The spot on a pocket's floor with most room for a label, and that room as a multiple of the label's size.
fn roomiest(view: &View, shape: &Shape, pockets: &Boxes, extent: Point) -> (Point, f64) {
    let own = view.place_box(&shape.bounds);
    if shape.hole.is_some() {
        return (own.centre(), 0.0);
    }
    let walls = walls(view, shape);
    // A label on a pocket within this one would seem to name that one.
    let within: Vec<_> = pockets.meeting(&own).filter(|other| *other != own && own.holds(other)).collect();
    // Measured in half labels, so that a long label looks for a long space.
    let room = |spot: Point| {
        let from_spot = |point: Point| [0, 1].map(|axis| 2.0 * (point[axis] - spot[axis]) / extent[axis]);
        let to_walls = walls.iter().map(|&(a, b)| from_origin(from_spot(a), from_spot(b)));
        let to_pockets = within.iter().map(|other| distance(from_spot(other.nearest(spot)), [0.0; 2]));
        to_walls.chain(to_pockets).fold(f64::INFINITY, f64::min)
    };
    let mut best = (own.centre(), -1.0);
    // From the middle outwards, so that of equal spots the central one wins.
    for row in (0..ROWS).map(|row| f64::from(row.div_ceil(2)) * if row % 2 == 0 { 1.0 } else { -1.0 }) {
        let y = own.centre()[1] + own.size()[1] * row / f64::from(ROWS);
        let crossed = walls.iter().filter(|(a, b)| (a[1] > y) != (b[1] > y));
        let mut xs: Vec<f64> = crossed.map(|(a, b)| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])).collect();
        xs.sort_by(f64::total_cmp);
        let mut stretches: Vec<_> = xs.chunks_exact(2).map(|pair| (pair[0], pair[1] - pair[0])).collect();
        stretches.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (start, length) in stretches.into_iter().take(3) {
            for spot in [0.5, 0.3, 0.7, 0.12, 0.88].map(|along| [start + length * along, y]) {
                let room = room(spot);
                if room > best.1 + 0.02 {
                    best = (spot, room);
                }
            }
        }
    }
    best
}

/// The distance from the origin to the segment from `a` to `b`.
fn from_origin(a: Point, b: Point) -> f64 {
    let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
    let along = (-(a[0] * dx + a[1] * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (a[0] + along * dx).hypot(a[1] + along * dy)
}
