//! Where a tool's axis may go in one pocket, and where the tool is then in air.

use super::load::Load;
use super::work::Work;
use crate::geometry::tolerance::{HAIRLINE, SHORTEST_MOVE};
use crate::geometry::{Contour, Edge, Fence, LEAD_IN, Part, Rings, Xy};
use crate::job::PocketId;

/// A tool that overlaps stock by less, in mm, is in air: that is the feather edge of a corner.
pub(super) const FEATHER: f64 = HAIRLINE;
/// The same where the tool before may have left a feather edge of its own.
const BESIDE_TRACES: f64 = 0.4 * FEATHER;
/// A link may stray this far over the last ring, in mm, since it may run along it.
const STRAY: f64 = SHORTEST_MOVE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meets {
    Stock,
    Air,
    /// It is not to be run at all.
    Nothing,
}

/// The floor that the tool before has cleared: all that is within `radius` of the inside of `fence`.
pub(super) struct Cleared {
    pub fence: Fence,
    pub radius: f64,
    /// The fence's own, from the walls.
    pub clearance: f64,
    /// How far outside the fence this tool's axis may be, with the tool still over that floor.
    margin: f64,
}

pub(super) struct Open {
    /// The axis goes no further than this.
    pub zone: Fence,
    /// The pocket, and any beside it that may still be solid. The rest of the zone is air.
    pub stock: Fence,
    has_neighbour: bool,
    pub edges: Fence,
}

pub(super) struct Ground<'a> {
    pub rings: &'a Rings<'a>,
    radius: f64,
    /// That of the last ring.
    pub clearance: f64,
    /// The last ring. None where there are no walls.
    pub walls: Option<Fence>,
    pub open: Option<Open>,
    pub cleared: Option<Cleared>,
    /// Within this the tool would cut into a slug.
    slugs: Option<Fence>,
}

impl<'a> Ground<'a> {
    pub fn new(part: &Part, pocket: PocketId, rings: &'a Rings<'a>, work: &Work) -> Self {
        let (radius, clearance) = (work.radius, rings.last_clearance(work.radius));
        let cleared = work.before.map(|before| {
            // Beside a wide fillet, the floor may be flat only where this tool is further out than that one was.
            let flat = (before.radius - before.fillet).max(radius);
            let theirs = rings.last_clearance(flat + before.fillet);
            let margin = (theirs - clearance - before.fillet).max(0.0)
                + if before.leaves_traces { BESIDE_TRACES } else { FEATHER };
            let untaken = work.fillet_top.map_or(0.0, |top| top - work.bottom);
            Cleared { fence: Fence::new(&rings.at(theirs)), radius: flat - untaken, clearance: theirs, margin }
        });
        let open = part.shape(pocket).is_open().then(|| part.stock_around(pocket, radius + LEAD_IN + radius));
        let open = open.and_then(|(stock, neighbours)| {
            Some(Open {
                zone: part.shape(pocket).zone_fence(radius, neighbours.as_ref())?,
                stock: Fence::around(&stock),
                has_neighbour: neighbours.is_some(),
                edges: part.shape(pocket).open_fence(),
            })
        });
        let walls = part.shape(pocket).has_walls().then(|| Fence::new(&rings.at(clearance)));
        let slugs = work.kerf.map(|kerf| Fence::new(&rings.at(clearance + 2.0 * (kerf - radius) + FEATHER / 2.0)));
        Self { rings, radius, clearance, walls, open, cleared, slugs }
    }

    /// The loops that are `out` from the last ring.
    pub fn rings(&self, out: f64) -> Vec<Contour> {
        self.rings.out_from_last(self.radius, out)
    }

    /// No ring further out than this has anything to cut.
    pub fn furthest_out(&self) -> f64 {
        self.cleared.as_ref().map_or(self.rings.widest, |cleared| cleared.clearance - FEATHER) - self.clearance
    }

    /// Whether all of an open pocket's zone is nearer to the walls than these rings, and so than any further out.
    pub fn is_behind(&self, rings: &[Contour]) -> bool {
        let (Some(open), Some(_)) = (&self.open, &self.walls) else { return false };
        let misses = |edge: &Edge| open.zone.is_clear_of(edge, FEATHER);
        rings.iter().flat_map(|ring| &ring.edges).all(misses) && !open.zone.has_corner_in(&Fence::new(rings))
    }

    /// Whether the axis may go along `path`.
    pub fn allows(&self, path: &Edge) -> bool {
        self.walls.as_ref().is_none_or(|walls| walls.holds(path, STRAY))
            && self.open.as_ref().is_none_or(|open| open.zone.holds(path, FEATHER))
            && self.slugs.as_ref().is_none_or(|slugs| slugs.is_clear_of(path, 0.0))
    }

    /// Whether a pocket that may still be solid is in front of an open edge.
    pub fn has_neighbour(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.has_neighbour)
    }

    /// Whether the axis may go round this circle.
    pub fn has_room(&self, centre: Xy, radius: f64) -> bool {
        let mut fences = self.walls.iter().chain(self.open.as_ref().map(|open| &open.zone));
        fences.all(|fence| fence.encloses(centre) && !fence.is_within(centre, radius - STRAY / 2.0))
    }

    /// `path` in parts, each with whether the tool is in air there before it has cut anything itself.
    pub fn parts_in_air(&self, path: &Edge) -> Vec<(Edge, bool)> {
        let over_floor = match &self.cleared {
            Some(cleared) => cleared.fence.parts_inside(path, cleared.margin),
            None => vec![(*path, false)],
        };
        let Some(open) = &self.open else { return over_floor };
        let beside_stock = |(part, is_air): (Edge, bool)| match is_air {
            true => vec![(part, true)],
            false => {
                open.stock.parts_inside(&part, self.radius - FEATHER / 4.0).iter().map(|it| (it.0, !it.1)).collect()
            }
        };
        over_floor.into_iter().flat_map(beside_stock).collect()
    }

    /// An edge of a ring in parts, each with what the tool meets there before it has cut anything itself.
    pub fn meets(&self, edge: &Edge) -> Vec<(Edge, Meets)> {
        let in_zone = self.open.as_ref().map_or(vec![(*edge, true)], |it| it.zone.parts_inside(edge, SHORTEST_MOVE));
        let meets = |(part, is_air)| (part, if is_air { Meets::Air } else { Meets::Stock });
        let in_parts = |(part, is_in_zone): (Edge, bool)| match is_in_zone {
            true => self.parts_in_air(&part).into_iter().map(meets).collect(),
            false => vec![(part, Meets::Nothing)],
        };
        in_zone.into_iter().flat_map(in_parts).collect()
    }

    /// `path`, with those of its parts in air marked where the tool would meet stock that is larger than was said.
    pub fn with_skims(&self, path: Vec<(Edge, Load)>) -> Vec<(Edge, Load)> {
        let Some(open) = &self.open else { return path };
        let parts = |(edge, load): (Edge, Load)| {
            match load == Load::Air && edge.length() > 0.0 {
                true => open.edges.parts_near(&edge, self.radius + LEAD_IN - FEATHER),
                false => vec![(edge, false)],
            }
            .into_iter()
            .map(move |(part, skims)| (part, if skims { Load::Skim } else { load }))
        };
        path.into_iter().flat_map(parts).collect()
    }

    pub fn is_in_air(&self, path: &Edge) -> bool {
        self.parts_in_air(path).iter().all(|part| part.1)
    }
}
