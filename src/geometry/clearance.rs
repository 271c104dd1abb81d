//! The walls and the stock that stand above a pocket's floor, and how near they come to it.

use super::bounds::padded;
use super::nearest::LineIndex;
use super::part::Part;
use super::polygons::{nudged, offset, rings, union};
use super::rings::LEAD_IN;
use super::stack::is_in_the_way;
use super::tolerance::{HAIRLINE, LEVEL};
use crate::job::PocketId;
use geo::{BooleanOps, BoundingRect, Intersects, LineString, MultiPolygon, Polygon, Translate};

/// Something that stands above a pocket's floor, other than its own walls.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wall {
    /// The walls of a pocket around it, up to this height.
    Around { pocket: PocketId, top: f64 },
    /// A keep-out.
    KeepOut { index: usize, top: f64 },
}

/// The room that a tool needs over a pocket, besides that over its target.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Way {
    /// For flutes of this diameter, which hang out over an open edge.
    Cutter(f64),
    /// So much all round, for a shank or a holder.
    Margin(f64),
}

impl Wall {
    pub fn top(self) -> f64 {
        match self {
            Self::Around { top, .. } | Self::KeepOut { top, .. } => top,
        }
    }
}

impl Part {
    /// The height of a pocket's own walls. Where no pocket describes what is above it, they rise to the stock's top.
    pub fn wall_top(&self, pocket: PocketId, stock_top: f64) -> f64 {
        if self.pockets[pocket].parent.is_some() { self.pockets[pocket].top } else { stock_top }
    }

    /// What else stands above a pocket's floor, of the keep-outs only those `within` that distance of it.
    pub fn walls_above(&self, pocket: PocketId, stock_top: f64, within: f64) -> Vec<Wall> {
        let walls =
            self.around(pocket).map(|around| Wall::Around { pocket: around, top: self.wall_top(around, stock_top) });
        let (window, floor) = (padded(self.bounds(pocket), within), self.pockets[pocket].floor);
        let near =
            self.obstacles.iter().enumerate().filter(|(_, it)| it.top > floor + LEVEL && it.bounds.intersects(&window));
        walls.chain(near.map(|(index, obstacle)| Wall::KeepOut { index, top: obstacle.top })).collect()
    }

    /// The least distance between a pocket's floor and something that stands above it. For the stock around the
    /// outlines, it is from those.
    pub fn gap(&self, pocket: PocketId, wall: Wall) -> f64 {
        let floor = self.shape(pocket).region.floor();
        match wall {
            Wall::Around { pocket: around, .. } => self.wall_gaps.get((pocket, around), || {
                let to =
                    |other: PocketId, lines: &[&LineString]| distance(&self.seen_from(other, pocket, floor), lines);
                let to_stock = |other| to(other, &rings(self.shape(other).region.floor()).collect::<Vec<_>>());
                let to_walls = to(around, &self.shape(around).region.walls());
                self.beyond_open_edges(pocket, around).map(to_stock).fold(to_walls, f64::min)
            }),
            Wall::KeepOut { index, .. } => self.obstacle_gaps.get((pocket, index), || {
                let origin = self.pockets[pocket].origin;
                if self.pockets[pocket].is_outline {
                    let outlines: Vec<&LineString> = floor.iter().flat_map(Polygon::interiors).collect();
                    return distance(&self.obstacles[index].area.translate(-origin.x, -origin.y), &outlines);
                }
                distance(&floor.translate(origin.x, origin.y), &rings(&self.obstacles[index].area).collect::<Vec<_>>())
            }),
        }
    }

    /// The pockets that stand higher than `pocket` beyond an open edge of one `around` it. They may still be solid.
    fn beyond_open_edges(&self, pocket: PocketId, around: PocketId) -> impl Iterator<Item = PocketId> {
        let (top, window) = (self.pockets[pocket].top, padded(self.bounds(around), HAIRLINE));
        let is_beside = move |&other: &PocketId| {
            self.pockets[other].top > top + LEVEL
                && self.bounds(other).intersects(&window)
                && self.around(pocket).all(|it| it != other)
        };
        self.shape(around).is_open().then(|| self.pockets.keys().filter(is_beside)).into_iter().flatten()
    }

    /// Whether a tool of `diameter`, in the pocket `above`, clears all the stock over the target of `pocket`, and over
    /// the `way` around it.
    pub fn uncovers(&self, pocket: PocketId, above: PocketId, diameter: f64, way: Way) -> bool {
        let (lower, is_inside) = (self.shape(pocket), self.around(pocket).any(|around| around == above));
        let (margin, crossing) = match way {
            Way::Cutter(cutter) if lower.is_open() => (cutter + LEAD_IN, true),
            Way::Cutter(_) => (0.0, false),
            Way::Margin(margin) => (margin, false),
        };
        if is_inside && self.gap(pocket, Wall::Around { pocket: above, top: 0.0 }) - margin >= diameter / 2.0 {
            return true;
        }
        self.uncovered.get((pocket, above, [diameter, margin].map(f64::to_bits), crossing), || {
            let meets = |area: &MultiPolygon, within: f64| self.meets_rest(pocket, area, within, above, diameter);
            match way {
                Way::Cutter(cutter) if crossing => {
                    !meets(lower.target(), 0.0) && !meets(&lower.overhanging(cutter), cutter / 2.0)
                }
                _ => !meets(lower.target(), margin),
            }
        })
    }

    /// Whether a bull-nose mill in the pocket `above` leaves its fillet clear of all that tools pass over in `pocket`.
    pub fn is_under_flat_floor(&self, pocket: PocketId, above: PocketId, diameter: f64, fillet: f64) -> bool {
        let (lower, upper) = (self.shape(pocket), self.shape(above));
        let filleted = upper.swept(diameter).difference(&offset(&upper.swept(diameter), -fillet));
        !lower.is_open() && !is_in_the_way(&self.seen_from(above, pocket, lower.target()).intersection(&filleted))
    }

    /// From its own origin: a pocket's floor, with those of any others within `distance` that have stock at its
    /// heights, and those others alone if one lies in front of an open edge.
    pub fn stock_around(&self, pocket: PocketId, distance: f64) -> (MultiPolygon, Option<MultiPolygon>) {
        let (own, shape, window) = (&self.pockets[pocket], self.shape(pocket), padded(self.bounds(pocket), distance));
        let is_beside = |&other: &PocketId| {
            let theirs = &self.pockets[other];
            other != pocket && theirs.floor < own.top - LEVEL && theirs.top > own.floor + LEVEL
        };
        let others = self.pockets.keys().filter(is_beside).filter(|&other| self.bounds(other).intersects(&window));
        let floors: Vec<_> = others.map(|it| self.seen_from(pocket, it, self.shape(it).region.floor())).collect();
        let others = union(floors.iter().flatten());
        let in_front = shape
            .region
            .sides
            .as_ref()
            .filter(|_| !floors.is_empty())
            .map(|sides| shape.zone(sides, HAIRLINE, distance).intersection(&others));
        (others.union(shape.region.floor()), in_front.filter(is_in_the_way).map(|_| others))
    }

    /// Whether a tool of `diameter` leaves stock in the pocket `above`, `within` that distance of an `area` that is seen
    /// from `pocket`.
    fn meets_rest(&self, pocket: PocketId, area: &MultiPolygon, within: f64, above: PocketId, diameter: f64) -> bool {
        let Some(window) = area.bounding_rect().map(|it| padded(it, within)) else { return false };
        let mut rest = self.seen_from(pocket, above, &self.shape(above).rest_within(diameter));
        rest.0.retain(|piece| piece.bounding_rect().is_some_and(|it| it.intersects(&window)));
        if rest.0.is_empty() {
            return false;
        }
        let overlaps = |area: &MultiPolygon| !rest.intersection(area).0.is_empty();
        // Growing the area would tell the same, far more slowly.
        match within - HAIRLINE {
            inward @ ..0.0 => rest.intersection(area).iter().filter_map(BoundingRect::bounding_rect).any(|shared| {
                overlaps(&nudged(&area.intersection(&padded(shared, 4.0 * HAIRLINE).to_polygon()), inward))
            }),
            reach => has_corner_near(&rest, area, reach) || has_corner_near(area, &rest, reach) || overlaps(area),
        }
    }

    /// Whether a tool of `diameter` would cut under stock that it cannot itself remove from the pockets above: the
    /// corners and the allowance that are left where two of them meet.
    pub fn shuts_out(&self, pocket: PocketId, diameter: f64) -> bool {
        let (placed, shape) = (&self.pockets[pocket], self.shape(pocket));
        let under_stock = || {
            let cleared = |&above: &PocketId| self.seen_from(pocket, above, &self.shape(above).swept(diameter));
            let swept = (*shape.swept(diameter)).clone();
            let meets_corner = |&above: &PocketId| {
                self.meets_rest(pocket, &shape.swept(diameter), 0.0, above, diameter)
                    || self.meets_rest(pocket, &shape.overhanging(diameter), diameter / 2.0, above, diameter)
            };
            is_in_the_way(&placed.above.iter().map(cleared).fold(swept, |left, cleared| left.difference(&cleared)))
                || shape.is_open() && placed.above.iter().any(meets_corner)
        };
        !placed.above.is_empty()
            && !placed.is_within_one
            && self.shut_out.get((pocket, diameter.to_bits()), under_stock)
    }

    /// The pocket's parent, its parent, and so on up.
    fn around(&self, pocket: PocketId) -> impl Iterator<Item = PocketId> {
        std::iter::successors(self.pockets[pocket].parent, |&around| self.pockets[around].parent)
    }
}

/// The distance from an area to some lines.
fn distance(area: &MultiPolygon, lines: &[&LineString]) -> f64 {
    if lines.iter().any(|line| area.intersects(*line)) {
        return 0.0;
    }
    let (to_lines, to_area) = (LineIndex::new(lines.iter().copied()), LineIndex::new(rings(area)));
    let from_area = rings(area).flat_map(LineString::coords).map(|&point| to_lines.distance(point));
    let from_lines = lines.iter().flat_map(|line| line.coords()).map(|&point| to_area.distance(point));
    from_area.chain(from_lines).fold(f64::INFINITY, f64::min)
}

/// Whether a corner of `one` is within `distance` of the edge of `other`.
fn has_corner_near(one: &MultiPolygon, other: &MultiPolygon, distance: f64) -> bool {
    let edge = LineIndex::around(other);
    rings(one).flat_map(LineString::coords).any(|&corner| edge.is_within(corner, distance))
}
