//! What both models start from: the tools in cutting order, and what each reaches in each shape.

use super::result::Wear;
use super::scope::operations;
use super::second_choice::Drawback;
use crate::control::Workers;
use crate::cost::rules::{Travel, floor_stock, least_way_down};
use crate::cost::{Adaptive, Before, Cutter, Extent, Headroom, Source, Time, Unsuited, Visit, made_of_the_rest};
use crate::diagnostic::{Code, Diagnostic};
use crate::error::{Error, Result};
use crate::geometry::{Part, Sweep, mean_hop};
use crate::job::{
    ByPocket, ByTool, Checked, Family, MachineData, Objective, Operation, Options, PocketId, Tool, ToolId, Units, words,
};
use crate::limits;
use once_cell::sync::OnceCell;

/// A sweep takes about as much memory as this many visits.
const VISITS_A_SWEEP: usize = 10;

pub(super) struct Setup<'a> {
    pub checked: &'a Checked,
    /// As the plan leaves it: to size if walls are finished, and otherwise with the allowance.
    pub part: &'a Part,
    /// The same with the allowance, if walls are finished.
    roughing: Option<Box<Setup<'a>>>,
    /// The operation that takes each pocket, if any does.
    pub operations: ByPocket<Option<Operation>>,
    /// Whether another pocket lies under each.
    pub has_lower: ByPocket<bool>,
    pub machine: MachineData,
    pub cutters: ByTool<Cutter>,
    /// For a tool that is a second choice: why, and the tool that is taken instead.
    pub passed_over: ByTool<Option<(Drawback, ToolId)>>,
    /// The pockets that there is something to mill in, in cutting order.
    pub milled: Vec<PocketId>,
    /// Whether each pocket is left for a drill.
    pub drilled: ByPocket<bool>,
    /// Whether each tool is the largest that gives some pocket its coverage, once that has been asked.
    pub is_needed: ByTool<OnceCell<bool>>,
    /// How far the milled pockets are from their neighbours.
    spacing: f64,
    /// For each shape, what each cutter reaches.
    sweeps: Vec<ByTool<Sweep>>,
}

impl<'a> Setup<'a> {
    /// With the job's own tools. `parts` has the part with its allowance, and then to size if walls are finished.
    pub fn new(checked: &'a Checked, parts: &[&'a Part], workers: &Workers) -> Result<Self> {
        let tools = checked.tool_order.iter().map(|&tool| &checked.job.tools[tool]).collect();
        Self::of_parts(checked, parts, &tools, workers)
    }

    /// The same job with other tools, largest first.
    pub fn with_tools(&self, tools: &ByTool<&Tool>, workers: &Workers) -> Result<Self> {
        let parts: Vec<&Part> = self.roughing.iter().map(|it| it.part).chain([self.part]).collect();
        Self::of_parts(self.checked, &parts, tools, workers)
    }

    fn of_parts(checked: &'a Checked, parts: &[&'a Part], tools: &ByTool<&Tool>, workers: &Workers) -> Result<Self> {
        let first = Self::of_part(checked, parts[0], tools, workers)?;
        let Some(to_size) = parts.get(1) else { return Ok(first) };
        Ok(Self { roughing: Some(Box::new(first)), ..Self::of_part(checked, to_size, tools, workers)? })
    }

    fn of_part(checked: &'a Checked, part: &'a Part, tools: &ByTool<&Tool>, workers: &Workers) -> Result<Self> {
        within_limit(VISITS_A_SWEEP * part.pockets.len() * tools.len())?;
        let sweeps = workers.map(part.shapes.len(), |shape| {
            let sweeps =
                tools.iter().map(|tool| workers.check().map(|()| part.shapes[shape].sweep(tool.diameter))).collect();
            workers.step();
            sweeps
        })?;
        let job = &checked.job;
        let operations = operations(part, &job.pockets, &job.tools, &job.options);
        let drilled = drilled(part, &operations, &job.options);
        let mut has_lower = ByPocket::from(vec![false; part.pockets.len()]);
        part.pockets.iter().flat_map(|pocket| &pocket.above).for_each(|&above| has_lower[above] = true);
        let is_needed = tools.iter().map(|_| OnceCell::new()).collect();
        let (cutters, passed_over, milled, spacing) = Default::default();
        let mut setup = Self {
            checked,
            part,
            roughing: None,
            operations,
            has_lower,
            machine: job.machine.data(),
            cutters,
            passed_over,
            milled,
            drilled,
            is_needed,
            spacing,
            sweeps,
        };
        setup.milled = part.cutting_order.iter().copied().filter(|&pocket| setup.is_milled(pocket)).collect();
        setup.spacing = mean_hop(&Vec::from_iter(setup.milled.iter().map(|&pocket| part.bounds(pocket).center())));
        let deepest = |id: ToolId| {
            let fitted = setup.milled.iter().filter(|&&pocket| setup.fits(pocket, id));
            fitted.map(|&pocket| setup.below_stock(pocket)).fold(0.0, f64::max)
        };
        let deepest: ByTool<f64> = tools.keys().map(deepest).collect();
        let usual = made_of_the_rest(&job.tools, job.options.material);
        let cutter = |(id, tool): (ToolId, &&Tool)| {
            let mut cutter =
                Cutter::new(tool, deepest[id].max(tool.diameter), usual, &job.tools, &job.options, &setup.machine);
            let doubts = |it: &Diagnostic| it.code == Code::DIAMETER_DOUBTFUL && it.tools.contains(&tool.name);
            cutter.unsuited.extend(checked.diagnostics.iter().any(doubts).then_some(Unsuited::Size));
            cutter
        };
        setup.cutters = tools.iter_enumerated().map(cutter).collect();
        setup.passed_over = setup.second_choices(&deepest);
        Ok(setup)
    }

    /// The part as the roughing sees it.
    pub fn roughing(&self) -> &Self {
        self.roughing.as_deref().unwrap_or(self)
    }

    pub fn options(&self) -> &'a Options {
        &self.checked.job.options
    }

    pub fn units(&self) -> Units {
        self.checked.units
    }

    pub fn names(&self, set: &[ToolId]) -> Vec<String> {
        set.iter().map(|&tool| self.cutters[tool].name().to_owned()).collect()
    }

    /// `tool "a"`, or `tools "a" and "b"`.
    pub fn tools_named(&self, tools: &[ToolId]) -> String {
        words::named("tool", self.names(tools))
    }

    /// `pocket "a"`, or `pockets "a" and "b"`, in the job's order.
    pub fn pockets_named(&self, pockets: &[PocketId]) -> String {
        let mut pockets = pockets.to_vec();
        pockets.sort_unstable();
        self.checked.pockets_named(&pockets)
    }

    /// The tools that have these names.
    pub fn named(&self, names: &[String]) -> Vec<ToolId> {
        self.cutters.keys().filter(|&tool| names.contains(&self.cutters[tool].tool.name)).collect()
    }

    /// Whether the job asks for the tool by name, and so overrules what is known against it.
    pub fn is_forced(&self, tool: ToolId) -> bool {
        let (options, name) = (self.options(), &self.cutters[tool].tool.name);
        options.require.contains(name) || options.sequence.contains(name)
    }

    /// Whether the tool suits the job or is forced on it, and is not excluded.
    pub fn suits_the_job(&self, tool: ToolId) -> bool {
        let cutter = &self.cutters[tool];
        (cutter.unsuited.is_empty() || self.is_forced(tool)) && !self.options().exclude.contains(&cutter.tool.name)
    }

    /// Those that do, and could rough a floor.
    pub fn allowed(&self) -> Vec<ToolId> {
        self.cutters.keys().filter(|&tool| self.cutters[tool].has_flat() && self.suits_the_job(tool)).collect()
    }

    /// The end mills that a plan chooses among.
    pub fn candidates(&self) -> Vec<ToolId> {
        self.allowed().into_iter().filter(|&tool| self.passed_over[tool].is_none()).collect()
    }

    /// Whether the tool can get into the uncut pocket: from the side, or down a helix or a ramp.
    pub fn can_enter(&self, pocket: PocketId, tool: ToolId) -> bool {
        let (cutter, sweep) = (&self.cutters[tool], &self.sweeps(pocket)[tool]);
        let least = self.least_way_down(tool) * f64::from(sweep.pieces);
        let has_room = cutter.can_plunge && sweep.edge_path(cutter.diameter() / 2.0) >= least;
        (has_room || self.part.shape(pocket).is_open()) && !self.fills_a_chamber(pocket, tool)
    }

    /// Whether the tool all but fills a chamber of the pocket that it cannot get to from the rest, and so plunges there.
    pub fn fills_a_chamber(&self, pocket: PocketId, tool: ToolId) -> bool {
        let (shape, radius) = (self.part.shape(pocket), self.cutters[tool].diameter() / 2.0);
        let is_short = |&length: &f64| length < self.least_way_down(tool);
        (shape.is_open() || self.sweeps(pocket)[tool].pieces > 1) && shape.tight_rings(radius).iter().any(is_short)
    }

    fn least_way_down(&self, tool: ToolId) -> f64 {
        least_way_down(self.cutters[tool].diameter(), self.options().material.family() == Family::HardMetal)
    }

    pub fn sweeps(&self, pocket: PocketId) -> &ByTool<Sweep> {
        &self.sweeps[self.part.pockets[pocket].shape]
    }

    /// The floor area that `tool` clears after `before`.
    pub fn cut_area(&self, pocket: PocketId, before: Option<ToolId>, tool: ToolId) -> f64 {
        let sweeps = self.sweeps(pocket);
        sweeps[tool].area - before.map_or(0.0, |before| sweeps[before].area)
    }

    /// Whether the tool has something to cut in the pocket, by its diameter alone.
    pub fn fits(&self, pocket: PocketId, tool: ToolId) -> bool {
        self.sweeps(pocket)[tool].area >= self.part.shape(pocket).sliver()
    }

    /// Whether there is something to mill in the pocket.
    pub fn is_milled(&self, pocket: PocketId) -> bool {
        !self.drilled[pocket]
            && self.operations[pocket].is_some_and(|it| it == Operation::Holes || has_stock(self.part, pocket))
    }

    /// From the stock's top to the pocket's floor.
    pub fn below_stock(&self, pocket: PocketId) -> f64 {
        self.checked.stock_top - self.part.pockets[pocket].floor
    }

    pub fn headroom(&self, pocket: PocketId) -> Headroom<'a> {
        Headroom::new(self.part, pocket, self.checked.stock_top, self.options().allowance)
    }

    /// Whether the tool gets to the pocket's floor with its shank and holder clear.
    pub fn is_long_enough(&self, pocket: PocketId, tool: ToolId) -> bool {
        self.headroom(pocket).shortfall(&self.cutters[tool]).is_none()
    }

    pub fn extent(&self, pocket: PocketId) -> Extent {
        let (written, travel) = (self.checked.pocket(pocket), Travel::new(self.options(), &self.machine));
        let way_down = travel.between + (self.checked.stock_top - written.top).max(0.0);
        Extent { depth: written.depth, way_down, spacing: self.spacing, travel }
    }

    pub fn visit(&self, pocket: PocketId, tool: ToolId) -> Visit<'_> {
        self.visit_within(pocket, tool, self.roughed_extent(pocket))
    }

    /// Down to the stock that is left on the floor.
    fn roughed_extent(&self, pocket: PocketId) -> Extent {
        let extent = self.extent(pocket);
        Extent { depth: extent.depth - floor_stock(self.options(), self.checked.pocket(pocket)), ..extent }
    }

    pub fn visit_within(&self, pocket: PocketId, tool: ToolId, extent: Extent) -> Visit<'_> {
        Visit::new(&self.cutters[tool], &self.machine, self.part.shape(pocket), &self.sweeps(pocket)[tool], extent)
    }

    /// The time of `visit`, which is that of `tool`, after `before`.
    pub fn time(&self, visit: &Visit, pocket: PocketId, before: Option<ToolId>, tool: ToolId) -> Time {
        let time = visit.time(before.map(|before| self.done_by(pocket, before)));
        match self.fillet_taken(pocket, before, tool) {
            0.0 => time,
            width => visit.with_fillet(time, width),
        }
    }

    fn done_by(&self, pocket: PocketId, tool: ToolId) -> Before<'_> {
        let cutter = &self.cutters[tool];
        Before { radius: cutter.diameter() / 2.0, swept: &self.sweeps(pocket)[tool] }
    }

    /// The same in adaptive passes. None where the tool has no room for them.
    pub fn adaptive_time(&self, pocket: PocketId, before: Option<ToolId>, tool: ToolId) -> Option<Time> {
        let (cutter, swept) = (&self.cutters[tool], &self.sweeps(pocket)[tool]);
        let before = before.map(|it| self.done_by(pocket, it));
        Adaptive::new(cutter, &self.machine, self.part.shape(pocket), swept, self.roughed_extent(pocket), before)?
            .time()
    }

    /// The objective's value of so many `minutes` on the machine, of which a tool is `cutting` for some.
    pub fn value_of(&self, tool: ToolId, minutes: f64, cutting: f64) -> f64 {
        let is_priced = self.options().objective == Objective::Cost;
        minutes * self.value_of_a_minute() + if is_priced { cutting * self.cutters[tool].wear_a_minute() } else { 0.0 }
    }

    pub fn value_of_a_minute(&self) -> f64 {
        if self.options().objective == Objective::Time { 1.0 } else { self.machine.hourly_rate / 60.0 }
    }

    pub fn wear(&self) -> Wear {
        let sources = || self.cutters.iter().map(|cutter| cutter.price.map(|price| price.source));
        if sources().all(|source| source.is_none()) {
            Wear::LeftOut
        } else if sources().all(|source| source == Some(Source::Tool)) {
            Wear::Priced
        } else {
            Wear::Estimated
        }
    }
}

fn has_stock(part: &Part, pocket: PocketId) -> bool {
    part.shape(pocket).area >= part.shape(pocket).sliver()
}

/// Unless the plan makes holes, small round ones are left for a drill. But not one with a milled pocket under it, since
/// nothing would open it first.
fn drilled(part: &Part, operations: &ByPocket<Option<Operation>>, options: &Options) -> ByPocket<bool> {
    let is_small_hole = |pocket| {
        !options.does(Operation::Holes) && part.round_hole(pocket).is_some_and(|(_, diameter)| options.drills(diameter))
    };
    let mut drilled: ByPocket<bool> = part.pockets.keys().map(is_small_hole).collect();
    for &pocket in part.cutting_order.iter().rev() {
        if !drilled[pocket] && operations[pocket].is_some() && has_stock(part, pocket) {
            part.pockets[pocket].above.iter().for_each(|&above| drilled[above] = false);
        }
    }
    drilled
}

/// Refuses a job whose table of visits would not fit in memory.
pub(super) fn within_limit(visits: usize) -> Result<()> {
    if visits <= limits::VISITS {
        return Ok(());
    }
    Err(Error::too_large("there are too many pockets for this many tools; leave out some tools, or split the job"))
}
