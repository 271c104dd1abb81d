//! The steps of a choice of tools, and each pocket's cuts.

use crate::control::Workers;
use crate::cost::{CuttingData, Time};
use crate::error::Result;
use crate::geometry::{LEVEL, short_tour};
use crate::job::{ByPocket, Objective, Operation, PocketId, Strategy, ToolId};
use crate::plan::choice::Choice;
use crate::plan::result::{Clearing, Cut, Step, Tab};
use crate::plan::setup::Setup;
use crate::plan::tasks::{Tasks, Work};
use geo::{Area, BooleanOps};
use std::sync::Arc;

/// The loads of a choice, worked out.
pub(super) struct Sequence {
    pub steps: Vec<Step>,
    /// The tools of each pocket.
    pub chains: ByPocket<Vec<ToolId>>,
    pub pockets: ByPocket<Worked>,
    pub minutes: f64,
    pub wear: f64,
}

/// What the tools do in one pocket.
#[derive(Default)]
pub(super) struct Worked {
    pub cuts: Vec<Cut>,
    pub tabs: Vec<Tab>,
    /// The area that is cut round, and stays.
    pub scrap: f64,
    pub clearing: Clearing,
}

/// The `index` objective knows nothing of time.
pub(super) fn timed(setup: &Setup, figure: f64) -> Option<f64> {
    (setup.options().objective != Objective::Index).then_some(figure)
}

/// The pockets of a load, still from the top down and with the outline last, and at each height in an order that makes
/// for short moves.
fn in_short_order(setup: &Setup, pockets: &[PocketId]) -> Vec<PocketId> {
    let (part, mut ordered) = (setup.part, Vec::new());
    let are_level = |&a: &PocketId, &b: &PocketId| (part.pockets[a].top - part.pockets[b].top).abs() <= LEVEL;
    for level in pockets.chunk_by(|a, b| are_level(a, b) && !setup.is_outline(*b)) {
        // The tour goes on from where the one above ended.
        let stops: Vec<PocketId> = ordered.pop().into_iter().chain(level.iter().copied()).collect();
        let places: Vec<_> = stops.iter().map(|&pocket| part.bounds(pocket).center()).collect();
        ordered.extend(short_tour(&places).into_iter().map(|stop| stops[stop]));
    }
    ordered
}

impl Sequence {
    pub fn new(setup: &Setup, choice: &Choice, workers: &Workers) -> Result<Self> {
        let mut visits: ByPocket<Vec<(usize, ToolId)>> = vec![Vec::new(); setup.part.pockets.len()].into();
        for (step, (tool, pockets)) in choice.loads.iter().enumerate() {
            pockets.iter().for_each(|&pocket| visits[pocket].push((step, *tool)));
        }
        let worked = workers.map(visits.len(), |pocket| {
            let (pocket, goal) = (PocketId(pocket), choice.finishes.get(PocketId(pocket)).copied().flatten());
            Ok(Worked::new(setup, pocket, &Tasks::new(setup, pocket, goal), &visits[pocket]))
        })?;
        let (pockets, work): (Vec<_>, Vec<_>) = worked.into_iter().unzip();
        let chains = visits.iter().map(|visits| visits.iter().map(|it| it.1).collect()).collect();
        let mut sequence = Self { steps: Vec::new(), chains, pockets: pockets.into(), minutes: 0.0, wear: 0.0 };
        for (tool, pockets) in &choice.loads {
            // A tool that is loaded twice is set in its holder once.
            let all_its_pockets = choice.loads.iter().filter(|load| load.0 == *tool).flat_map(|load| &load.1);
            let stick_out =
                |&pocket| workers.check().map(|()| setup.headroom(pocket).least_stick_out(&setup.cutters[*tool]));
            let stick_outs = all_its_pockets.map(stick_out).collect::<Result<Vec<f64>>>()?;
            let pockets = in_short_order(setup, pockets);
            let of_pocket =
                |&pocket: &PocketId| work[pocket.0][sequence.chains[pocket].partition_point(|it| it < tool)];
            let work: Vec<Work> = pockets.iter().map(of_pocket).collect();
            sequence.add_step(setup, *tool, &pockets, &work, stick_outs.into_iter().fold(0.0, f64::max));
        }
        Ok(sequence)
    }

    fn add_step(&mut self, setup: &Setup, tool: ToolId, pockets: &[PocketId], work: &[Work], least_stick_out: f64) {
        let (cutter, step) = (&setup.cutters[tool], self.steps.len());
        let cuts = || pockets.iter().flat_map(|&pocket| &self.pockets[pocket].cuts).filter(|cut| cut.step == step);
        let mut cutting = if cuts().all(|cut| cut.slot) { cutter.feeds.data.for_slots() } else { cutter.feeds.data };
        let is_adaptive = |cut: &Cut| cut.strategy == Strategy::Adaptive;
        if !cuts().any(is_adaptive) {
            cutting = CuttingData { adaptive_feed: None, adaptive_stepdown: None, adaptive_stepover: None, ..cutting };
        } else if cuts().all(is_adaptive) {
            cutting = cutting.for_adaptive();
        }
        if cuts().all(|cut| cut.operation != Operation::Finish) {
            cutting = CuttingData { finish_feed: None, finish_stepdown: None, ..cutting };
        }
        let (area, minutes) = (cuts().map(|cut| cut.area).sum(), work.iter().map(Work::minutes).sum::<f64>());
        self.wear += work.iter().map(Work::cutting).sum::<f64>() * cutter.wear_a_minute();
        self.minutes += minutes + setup.machine.tool_change / 60.0;
        self.steps.push(Step {
            tool: cutter.name().to_owned(),
            kind: cutter.tool.kind,
            made_of: cutter.made_of,
            preset: cutter.feeds.preset.clone(),
            adaptive_preset: cutting.adaptive_feed.and(cutter.feeds.adaptive_preset.clone()),
            number: cutter.tool.number.unwrap_or_default(),
            number_assigned: setup.checked.number_assigned[tool],
            diameter: cutter.diameter(),
            corner_radius: cutter.corner_radius(),
            flute_length: cutter.tool.flute_length,
            reach: cutter.tool.reach,
            flutes: cutter.tool.flutes,
            least_stick_out,
            area,
            minutes: timed(setup, minutes),
            cutting,
            price: cutter.price,
            pockets: pockets.iter().map(|pocket| pocket.0).collect(),
        });
    }
}

impl Worked {
    /// From the step and the tool of each visit. It returns the work of each too.
    fn new(setup: &Setup, pocket: PocketId, tasks: &Tasks, visits: &[(usize, ToolId)]) -> (Self, Vec<Work>) {
        let (rough, mut worked, mut all) = (setup.roughing(), Self::default(), Vec::<Work>::new());
        for (place, &(_, tool)) in visits.iter().enumerate() {
            let work = tasks.of(visits[..place].last().map(|it| it.1), tool).unwrap_or_default();
            all.last_mut().into_iter().for_each(|before| before.walls = before.walls.or(work.walls_before));
            all.push(work);
        }
        let (mut chain, mut roughers, mut cleared, mut in_allowance) = (Vec::new(), Vec::new(), 0.0, 0.0);
        for (&(step, tool), work) in visits.iter().zip(&all) {
            chain.push(tool);
            let cut = |operation, strategy, time: Time, area: f64| Cut {
                tool: setup.cutters[tool].name().to_owned(),
                operation,
                strategy,
                step,
                area,
                levels: time.pace.levels,
                slot: time.pace.is_slot,
                feed: Some(time.pace.feed),
                patches: time.patches,
                minutes: timed(setup, time.total),
            };
            let mut up_to = |area: f64| {
                let more = (area - cleared).max(0.0);
                cleared += more;
                more
            };
            match work.clearing {
                Some((Strategy::Drill, time)) => {
                    worked.cuts.push(cut(Operation::Holes, Strategy::Drill, time, setup.part.shape(pocket).area));
                }
                Some((strategy, time)) => {
                    roughers.push(tool);
                    if strategy == Strategy::CutRound {
                        in_allowance = worked.cut_round(setup, pocket, tasks, tool);
                    }
                    let operation = setup.operations[pocket].unwrap_or_default();
                    let is_window = worked.clearing.kerf.is_some() && operation == Operation::Holes;
                    let area = up_to(rough.cleared_by(pocket, &roughers).0 - (worked.scrap - in_allowance));
                    worked.cuts.push(cut(if is_window { Operation::Cutouts } else { operation }, strategy, time, area));
                }
                None => {}
            }
            worked.cuts.extend(work.floor.map(|time| cut(Operation::Finish, Strategy::Rings, time, 0.0)));
            if let Some(time) = work.walls {
                worked.cuts.push(cut(
                    Operation::Finish,
                    Strategy::Walls,
                    time,
                    up_to(setup.cleared_by(pocket, &chain).0 - worked.scrap),
                ));
            }
        }
        let sharing = all.iter().position(|work| work.walls_before.is_some());
        worked.clearing.first_finisher = sharing.map(|place| setup.cutters[chain[place - 1]].diameter());
        worked.clearing.chain = outline_steps(rough, pocket, &roughers);
        (worked, all)
    }

    /// Notes the slot, the tabs and the scrap, and returns the area of that which is in the roughing's allowance.
    fn cut_round(&mut self, setup: &Setup, pocket: PocketId, tasks: &Tasks, tool: ToolId) -> f64 {
        let Some(kerf) = tasks.kerf(tool) else { return 0.0 };
        let (placed, (width, height)) = (&setup.part.pockets[pocket], tasks.tab());
        let top = placed.floor + setup.options().below_stock() + height;
        let tab = |ends: &[_; 2]| Tab { ends: ends.map(|end: geo::Coord| (end + placed.origin).into()), width, top };
        self.tabs = kerf.tabs.iter().map(tab).collect();
        let within = |setup: &Setup| kerf.scrap.intersection(setup.part.shape(pocket).target()).unsigned_area();
        let roughed = within(setup.roughing());
        (self.scrap, self.clearing.kerf) = (within(setup), Some(Arc::clone(&kerf)));
        self.scrap - roughed
    }
}

/// The diameter of each tool of a chain, and the width of its fillet where an outline must show that.
fn outline_steps(setup: &Setup, pocket: PocketId, chain: &[ToolId]) -> Vec<(f64, f64)> {
    let step = |(place, &tool): (usize, &ToolId)| {
        let cutter = &setup.cutters[tool];
        let fillet = match chain.get(place + 1) {
            Some(&next) => setup.fillet_taken(pocket, Some(tool), next),
            None => Some(cutter.corner_radius()).filter(|&it| it > setup.minor_fillet(pocket)).unwrap_or(0.0),
        };
        (cutter.diameter(), fillet)
    };
    chain.iter().enumerate().map(step).collect()
}
