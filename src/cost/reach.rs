//! Whether a tool's flutes, shank and holder let it down to a floor.

use super::cutter::Cutter;
use crate::geometry::{LEVEL, Part, Standing};

/// A shank or a holder must clear a wall by this much, in mm.
const AIR_GAP: f64 = 0.5;
/// A holder of unknown size is kept above the stock, and this far, as a radius, from anything taller.
const UNKNOWN_HOLDER: f64 = 40.0;
/// No shank or holder is taken to be further than this from the tool's axis, beyond the tool's own diameter.
const WIDEST: f64 = 500.0;

/// What stands over one pocket's floor.
pub(crate) struct Headroom<'a> {
    part: &'a Part,
    pocket: usize,
    allowance: f64,
    /// The height of its own walls.
    pub walls: f64,
    standing: Vec<Standing>,
}

impl<'a> Headroom<'a> {
    pub fn new(part: &'a Part, pocket: usize, stock_top: f64, allowance: f64) -> Self {
        let walls = part.wall_top(pocket, stock_top) - part.pockets[pocket].floor;
        Self { part, pocket, allowance, walls, standing: part.standing(pocket, stock_top, WIDEST) }
    }

    fn height(&self, standing: Standing) -> f64 {
        standing.top() - self.part.pockets[self.pocket].floor
    }

    /// The least distance between the tool's axis and `standing`, or the allowance left on it.
    fn room(&self, cutter: &Cutter, standing: Standing) -> f64 {
        let (gap, radius) = (self.part.gap(self.pocket, standing), cutter.diameter() / 2.0);
        match standing {
            _ if !self.part.shape(self.pocket).is_open() => gap + radius,
            Standing::Walls { .. } => gap - radius - self.allowance,
            Standing::Obstacle { .. } => (gap - radius - self.allowance).max(radius),
        }
    }

    /// The least height above the tip at which the tool may widen to `radius`. No more than `enough` is looked for.
    fn least_height(&self, cutter: &Cutter, enough: f64, radius: impl Fn(Standing) -> f64) -> f64 {
        self.standing.iter().fold(self.walls, |least, &standing| {
            let (height, radius) = (self.height(standing), radius(standing));
            let in_the_way = || radius.is_infinite() || self.room(cutter, standing) < radius + AIR_GAP;
            if height > least.max(enough) && in_the_way() { height } else { least }
        })
    }

    fn holder_height(&self, cutter: &Cutter, enough: f64) -> f64 {
        self.least_height(cutter, enough, |standing| match (cutter.tool.holder_diameter, standing) {
            (Some(diameter), _) => diameter / 2.0,
            (None, Standing::Walls { .. }) => f64::INFINITY,
            (None, Standing::Obstacle { .. }) => UNKNOWN_HOLDER,
        })
    }

    /// The least length below the holder.
    pub fn least_stick_out(&self, cutter: &Cutter) -> f64 {
        self.holder_height(cutter, 0.0)
    }

    /// The length of a tool that is sure to reach: as long as the walls and any clamp near by are high.
    pub fn full_length(&self) -> f64 {
        let near = |standing: &&Standing| {
            matches!(standing, Standing::Walls { .. }) || self.part.gap(self.pocket, **standing) < UNKNOWN_HOLDER
        };
        self.standing.iter().filter(near).map(|&standing| self.height(standing)).fold(self.walls, f64::max)
    }

    /// Why the tool cannot cut this floor, if it cannot.
    pub fn shortfall(&self, cutter: &Cutter) -> Option<Shortfall> {
        let stick_out = self.holder_height(cutter, cutter.reach);
        if stick_out > cutter.reach + LEVEL {
            return Some(Shortfall::Reach(stick_out));
        }
        if !has_wide_shank(cutter) {
            return None;
        }
        let flutes = self.least_height(cutter, cutter.flute_length, |_| cutter.shank_diameter() / 2.0);
        (flutes > cutter.flute_length + LEVEL).then_some(Shortfall::Shank(flutes))
    }

    /// The pockets around this one that a wide shank or the holder goes down into, each with how far beyond this
    /// pocket's target it must be clear of stock.
    pub fn passes_through(&self, cutter: &Cutter) -> Vec<(usize, f64)> {
        let shank = has_wide_shank(cutter).then(|| (cutter.flute_length, cutter.shank_diameter()));
        let sections = [shank, cutter.tool.holder_diameter.map(|diameter| (cutter.reach, diameter))];
        // The axis stays a radius inside a closed pocket, and may go as far outside an open one.
        let axis = cutter.diameter() / if self.part.shape(self.pocket).is_open() { 2.0 } else { -2.0 };
        let margin = |&standing: &Standing| {
            let Standing::Walls { pocket, .. } = standing else { return None };
            let entering = sections.iter().flatten().filter(|(from, _)| self.height(standing) > from + LEVEL);
            entering.map(|(_, diameter)| (pocket, axis + diameter / 2.0 + AIR_GAP)).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        self.standing.iter().filter_map(margin).collect()
    }

    /// Whether a shank as wide as the flutes would rub this pocket's walls.
    pub fn rubs(&self, cutter: &Cutter) -> bool {
        self.walls > cutter.flute_length + LEVEL && cutter.shank_diameter() > cutter.diameter() - 0.02
    }
}

/// The length that a tool lacks for a floor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shortfall {
    /// It would have to stick out this far.
    Reach(f64),
    /// Its shank is wider than its flutes, which would have to be this long.
    Shank(f64),
}

fn has_wide_shank(cutter: &Cutter) -> bool {
    cutter.shank_diameter() > cutter.diameter() + LEVEL
}
