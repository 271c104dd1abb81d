//! What the plan asks of one tool in one pocket, in the figures that its path needs.

use crate::cost::rules::{RAMP_RUN, Travel, floor_stock, ring_pitch, steps};
use crate::cost::{CuttingData, can_plunge};
use crate::error::Result;
use crate::geometry::LEVEL;
use crate::job::{Job, Operation, PocketId, Strategy};
use crate::plan::{Cut, Plan};

/// The tool that went before, as what it has cleared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Before {
    pub radius: f64,
    /// The width of its fillet, where that is to be cut.
    pub fillet: f64,
    /// Whether it may have left a trace on its walls and in its corners, as adaptive passes do.
    pub leaves_traces: bool,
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
    pub acceleration: f64,
    pub travel: Travel,
    pub can_plunge: bool,
    pub before: Option<Before>,
    /// Up to this height a fillet that is too small to be sent after may stand beside a wall.
    pub fillet_top: Option<f64>,
    /// The radius of the tool that has cut round the pocket. Beyond its slot there are slugs.
    pub kerf: Option<f64>,
    /// Whether the pocket goes through, so that stock which is cut round falls out.
    pub through: bool,
}

impl Work {
    /// For each of a pocket's cuts. One that takes down a fillet has two parts: above the fillet, and beside it.
    pub fn of_pocket(plan: &Plan, pocket: PocketId) -> Result<Vec<Vec<Self>>> {
        let (planned, chain) = (&plan.pockets[pocket.0], plan.geometry()?.chain(pocket));
        let job = plan.geometry()?.job();
        let (top, floor) = (
            planned.top + stock_above(plan, pocket)?,
            planned.floor + floor_stock(&job.options, &job.pockets[pocket.0]),
        );
        let (has_walls, mut left) = (plan.geometry()?.part().shape(pocket).has_walls(), 0.0_f64);
        let kerf = plan.geometry()?.kerf(pocket).map(|_| chain[0].0 / 2.0);
        let mut befores = std::iter::once(None).chain(chain.iter().copied().map(Some));
        let work = |cut: &Cut| {
            let (step, data) = (&plan.sequence[cut.step], data_of(plan, cut));
            let whole = Self { kerf, through: planned.through, ..Self::new(plan, job, cut, top, floor, has_walls) };
            let down_from = |top: f64, stepdown: f64| Self {
                top,
                bottom: planned.floor,
                levels: cut.levels.max(steps(top - planned.floor, stepdown)),
                ..whole
            };
            match (cut.strategy, cut.operation) {
                (Strategy::Drill, _) => return vec![down_from(top, data.stepdown.value)],
                (Strategy::Walls, _) => {
                    let walls = down_from(top, data.finish_stepdown.unwrap_or(data.stepdown).value);
                    let slot_feed = data.slot_feed.unwrap_or(data.feed).value;
                    return vec![Self { slot_feed, fillet_top: (left > 0.0).then_some(floor + left), ..walls }];
                }
                (_, Operation::Finish) => return vec![down_from(floor + left, whole.slot_depth)],
                _ => {}
            }
            let leaves_traces = planned.cuts.iter().any(|it| it.step < cut.step && it.strategy == Strategy::Adaptive);
            let (before, own) = (befores.next().flatten(), step.corner_radius);
            let whole = Self {
                before: before.map(|(size, _)| Before { radius: size / 2.0, fillet: 0.0, leaves_traces }),
                ..whole
            };
            let stepdown = if cut.slot { whole.slot_depth } else { data.stepdown.value };
            let between = |top: f64, bottom: f64| Self { top, bottom, levels: steps(top - bottom, stepdown), ..whole };
            let Some((diameter, fillet)) = before.filter(|before| before.1 > 0.0) else {
                let fillet_top = (left > own).then_some(floor + left);
                left = left.max(own);
                let levels = cut.levels.max(steps(top - floor, stepdown));
                return vec![Self { levels, fillet_top, ..whole }];
            };
            let fillet = fillet.max(std::mem::replace(&mut left, own));
            let middle = top.min(floor + fillet);
            let before = Some(Before { radius: diameter / 2.0, fillet, leaves_traces });
            let above = (top > middle + LEVEL).then(|| between(top, middle));
            above.into_iter().chain([Self { before, ..between(middle, floor) }]).collect()
        };
        Ok(planned.cuts.iter().map(work).collect())
    }

    fn new(plan: &Plan, job: &Job, cut: &Cut, top: f64, bottom: f64, has_walls: bool) -> Self {
        let (step, data) = (&plan.sequence[cut.step], data_of(plan, cut));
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
            acceleration: plan.machine.acceleration,
            travel,
            can_plunge: job.tools.iter().any(|tool| tool.name == step.tool && can_plunge(tool)),
            before: None,
            fillet_top: None,
            kerf: None,
            through: false,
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

fn data_of(plan: &Plan, cut: &Cut) -> CuttingData {
    let data = plan.sequence[cut.step].cutting;
    if cut.strategy == Strategy::Adaptive { data.for_adaptive() } else { data }
}

/// How high the stock on the floor of a pocket above, and a bull-nose's fillet there, may stand over this one.
fn stock_above(plan: &Plan, pocket: PocketId) -> Result<f64> {
    let (part, job) = (plan.geometry()?.part(), plan.geometry()?.job());
    let standing = |&above: &PocketId| {
        let steps = plan.pockets[above.0].cuts.iter().map(|cut| &plan.sequence[cut.step]);
        let over = steps.filter(|step| step.corner_radius > 0.0);
        let over = over.filter(|step| !part.is_under_flat_floor(pocket, above, step.diameter, step.corner_radius));
        over.map(|step| step.corner_radius).fold(0.0, f64::max) + floor_stock(&job.options, &job.pockets[above.0])
    };
    Ok(part.pockets[pocket].above.iter().map(standing).fold(0.0, f64::max))
}
