//! What the plan asks of one tool in one pocket, in the figures that its path needs.

use crate::cost::can_plunge;
use crate::cost::rules::{RAMP_RUN, Travel, ring_pitch, steps};
use crate::error::Result;
use crate::geometry::LEVEL;
use crate::job::{Job, PocketId};
use crate::plan::{Cut, Plan};

/// The tool that went before, as what it has cleared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Before {
    pub radius: f64,
    /// The width of its fillet, where that is to be cut.
    pub fillet: f64,
}

/// One tool's work between two heights. Feeds are in mm/min.
#[derive(Clone, Copy, Debug)]
pub(super) struct Work {
    pub radius: f64,
    /// The radius of the flat at its tip.
    pub flat: f64,
    pub stepover: f64,
    pub top: f64,
    pub bottom: f64,
    pub levels: u32,
    pub slot_depth: f64,
    pub feed: f64,
    pub slot_feed: f64,
    pub plunge: f64,
    /// Through air.
    pub link_feed: f64,
    pub rapid: f64,
    pub travel: Travel,
    pub can_plunge: bool,
    pub before: Option<Before>,
    /// Up to this height a fillet that is too small to be sent after may stand beside a wall.
    pub fillet_top: Option<f64>,
}

impl Work {
    /// For each of a pocket's cuts. One that takes down a fillet has two parts: above the fillet, and beside it.
    pub fn of_pocket(plan: &Plan, pocket: PocketId) -> Result<Vec<Vec<Self>>> {
        let (planned, chain) = (&plan.pockets[pocket.0], plan.geometry()?.chain(pocket));
        let (top, job) = (planned.top + fillet_above(plan, pocket)?, plan.geometry()?.job());
        let (has_walls, mut left) = (plan.geometry()?.part().shape(pocket).has_walls(), 0.0_f64);
        let work = |(place, cut): (usize, &Cut)| {
            let before = place.checked_sub(1).map(|before| chain[before]);
            let (whole, own) =
                (Self::new(plan, job, cut, top, planned.floor, has_walls), plan.sequence[cut.step].corner_radius);
            let whole = Self { before: before.map(|(size, _)| Before { radius: size / 2.0, fillet: 0.0 }), ..whole };
            let stepdown = if cut.slot { whole.slot_depth } else { plan.sequence[cut.step].cutting.stepdown.value };
            let between = |top: f64, bottom: f64| Self { top, bottom, levels: steps(top - bottom, stepdown), ..whole };
            let Some((diameter, fillet)) = before.filter(|before| before.1 > 0.0) else {
                let fillet_top = (left > own).then_some(planned.floor + left);
                left = left.max(own);
                let levels = cut.levels.max(steps(top - planned.floor, stepdown));
                return vec![Self { levels, fillet_top, ..whole }];
            };
            let fillet = fillet.max(std::mem::replace(&mut left, own));
            let middle = top.min(planned.floor + fillet);
            let before = Some(Before { radius: diameter / 2.0, fillet });
            let above = (top > middle + LEVEL).then(|| between(top, middle));
            above.into_iter().chain([Self { before, ..between(middle, planned.floor) }]).collect()
        };
        Ok(planned.cuts.iter().enumerate().map(work).collect())
    }

    fn new(plan: &Plan, job: &Job, cut: &Cut, top: f64, bottom: f64, has_walls: bool) -> Self {
        let (step, data) = (&plan.sequence[cut.step], &plan.sequence[cut.step].cutting);
        let feed = cut.feed.unwrap_or(data.feed.value);
        let (flat, travel) = (step.diameter / 2.0 - step.corner_radius, Travel::new(&job.options, &plan.machine));
        Self {
            radius: step.diameter / 2.0,
            flat,
            stepover: ring_pitch(data.stepover.value, flat, has_walls),
            top,
            bottom,
            levels: cut.levels,
            slot_depth: data.slot_stepdown.unwrap_or(data.stepdown).value,
            feed,
            slot_feed: data.slot_feed.map_or(feed, |slot| slot.value.min(feed)),
            plunge: data.plunge.value,
            link_feed: travel.link_feed(data.feed.value),
            rapid: plan.machine.rapid,
            travel,
            can_plunge: job.tools.iter().any(|tool| tool.name == step.tool && can_plunge(tool)),
            before: None,
            fillet_top: None,
        }
    }

    /// The depth of each level.
    pub fn depth(&self) -> f64 {
        (self.top - self.bottom) / f64::from(self.levels)
    }

    /// The passes in which a level is cut where the cut is as wide as the tool.
    pub fn slot_passes(&self) -> u32 {
        steps(self.depth(), self.slot_depth)
    }

    /// The feed on a helix or a ramp, at which the tool sinks no faster than it may plunge.
    pub fn ramp_feed(&self) -> f64 {
        self.slot_feed.min(self.plunge * RAMP_RUN)
    }
}

/// How high a bull-nose's fillet in a pocket above may stand over this one.
fn fillet_above(plan: &Plan, pocket: PocketId) -> Result<f64> {
    let part = plan.geometry()?.part();
    let standing = |&above: &PocketId| {
        let steps = plan.pockets[above.0].cuts.iter().map(|cut| &plan.sequence[cut.step]);
        let over = steps.filter(|step| step.corner_radius > 0.0);
        let over = over.filter(|step| !part.is_under_flat_floor(pocket, above, step.diameter, step.corner_radius));
        over.map(|step| step.corner_radius).reduce(f64::max)
    };
    Ok(part.pockets[pocket].above.iter().filter_map(standing).fold(0.0, f64::max))
}
