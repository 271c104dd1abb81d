//! Writes a choice of tools up as a plan.

use super::about_feeds::far_from_library;
use super::about_job::about_job;
use super::about_operations::{about_operations, parts_joined};
use super::about_pockets::about_pockets;
use super::about_tools::{about_tools, for_used_tools, slow_for_little};
use super::sequence::{Sequence, Worked, timed};
use crate::control::Workers;
use crate::diagnostic::{Code, Diagnostic, Severity, messages};
use crate::error::Result;
use crate::job::{ByPocket, FORMAT, Operation, PocketId, ToolId};
use crate::plan::choice::Choice;
use crate::plan::goal::Finish;
use crate::plan::result::{Clearing, Hole, Needs, Plan, PocketPlan, PocketStatus, Rest, Status};
use crate::plan::setup::Setup;
use std::collections::HashMap;

/// The plan, and how each pocket is roughed.
pub(in crate::plan) fn assemble(
    setup: &Setup,
    choice: Choice,
    workers: &Workers,
) -> Result<(Plan, ByPocket<Clearing>)> {
    let (checked, options, machine) = (setup.checked, setup.options(), setup.machine);
    let Sequence { steps, chains, pockets: worked, minutes, wear } = Sequence::new(setup, &choice, workers)?;
    let joined = parts_joined(setup, &chains);
    let plan_one = |pocket| {
        let goal = choice.goals.get(pocket).copied().flatten();
        pocket_plan(setup, pocket, &chains[pocket], goal, joined.is_some() && setup.is_outline(pocket), workers)
    };
    let mut pockets = ByPocket::from(workers.map(chains.len(), |pocket| plan_one(PocketId(pocket)))?);
    let (mut first_alike, mut clearings) = (HashMap::new(), ByPocket::new());
    for ((id, pocket), Worked { cuts, tabs, scrap, clearing }) in pockets.iter_mut_enumerated().zip(worked) {
        let steps: Vec<_> = cuts.iter().map(|cut| (cut.step, cut.strategy as u8)).collect();
        let heights = (pocket.top.to_bits(), pocket.floor.to_bits(), pocket.through);
        let kind = (setup.part.pockets[id].shape, heights, steps, setup.drilled[id]);
        (pocket.same_as, pocket.cuts, pocket.tabs) = (*first_alike.entry(kind).or_insert(id.0), cuts, tabs);
        if scrap > 0.0 {
            pocket.area -= scrap;
            pocket.coverage = 1.0 - pocket.rest.area / pocket.area;
        } else if setup.is_outline(id) {
            (pocket.area, pocket.rest.area) = (0.0, 0.0);
        }
        clearings.push(clearing);
    }
    let only_mills = |chain: &Vec<ToolId>| chain.iter().copied().filter(|&it| !setup.cutters[it].drills).collect();
    let milling: ByPocket<Vec<ToolId>> = chains.iter().map(only_mills).collect();
    let diagnostics = [
        about_job(setup).into_iter().flat_map(|found| for_used_tools(found, &steps)).collect(),
        choice.diagnostics.clone(),
        about_pockets(setup, &pockets, &milling, &choice.blocked, joined.is_some()),
        about_operations(setup, &pockets, &chains, joined),
        about_tools(setup, &choice, &steps, &chains),
        steps.iter().filter_map(|step| far_from_library(setup, step)).collect(),
        Vec::from_iter(slow_for_little(setup, &steps)),
    ]
    .concat();

    let given = !options.sequence.is_empty();
    let lacks_outline = |it: &Diagnostic| it.code == Code::OUTLINE_NOT_CUT && it.severity == Severity::Danger;
    let is_short = pockets.iter().any(|pocket| pocket.status == PocketStatus::Short)
        || checked.diagnostics.iter().any(lacks_outline);
    let lower_bound = choice.bound.min(choice.value);
    let plan = Plan {
        format: FORMAT,
        name: checked.job.name.clone(),
        job_units: checked.units,
        status: if is_short { Status::Incomplete } else { Status::Complete },
        objective: options.objective,
        solver: (!given).then_some(options.solver),
        value: choice.value,
        optimal: !given && choice.bound >= choice.value,
        lower_bound,
        gap: if choice.value > 0.0 { 1.0 - lower_bound / choice.value } else { 0.0 },
        minutes: timed(setup, minutes),
        cost: timed(setup, minutes * machine.hourly_rate / 60.0 + wear),
        wear: setup.wear(),
        material: options.material,
        machine,
        stock_top: checked.stock_top,
        operations: options.operations.clone(),
        allowance: options.allowance,
        goal: options.goal_in_force(),
        coverage: options.coverage,
        sequence: steps,
        by_tool_count: choice.by_tool_count,
        pockets: pockets.into(),
        habits: choice.habits,
        unused: choice.unused,
        suggestion: choice.suggestion,
        convergence: choice.convergence,
        warnings: messages(&diagnostics),
        diagnostics,
        geometry: None,
    };
    Ok((plan, clearings))
}

/// What becomes of a pocket that `chain` cuts, without its cuts. `goal` is one that the chain may have missed.
fn pocket_plan(
    setup: &Setup,
    pocket: PocketId,
    chain: &[ToolId],
    goal: Option<Finish>,
    leaves_parts_joined: bool,
    workers: &Workers,
) -> Result<PocketPlan> {
    let is_drilled = chain.last().is_some_and(|&last| setup.cutters[last].drills);
    let last = chain.last().copied().filter(|_| !is_drilled);
    let (placed, shape) = (&setup.part.pockets[pocket], setup.part.shape(pocket));
    let hole = setup.part.round_hole(pocket).filter(|_| setup.drilled[pocket]);
    let is_empty = is_drilled || shape.area < shape.sliver() && setup.operations[pocket] != Some(Operation::Holes);
    let status = match last {
        _ if hole.is_some() => PocketStatus::Drill,
        _ if setup.operations[pocket].is_none() => PocketStatus::Skipped,
        _ if is_empty => PocketStatus::Roughed,
        _ if leaves_parts_joined => PocketStatus::Short,
        Some(last) if setup.is_roughed(pocket, last, goal.as_ref()) => PocketStatus::Roughed,
        _ => PocketStatus::Short,
    };
    let (cleared, fillet) = if is_drilled { (shape.area, 0.0) } else { setup.cleared_by(pocket, chain) };
    // Below the stock, a fillet is in the spoilboard.
    let through = setup.checked.pocket(pocket).through;
    let fillet = if through && fillet <= setup.options().below_stock() { 0.0 } else { fillet };
    let in_corners = last.filter(|&last| setup.sweeps(pocket)[last].corners > 0);
    let thickest = last.map(|last| shape.thickest(setup.cutters[last].diameter()));
    let within_goal = |needs: Needs| {
        let steps = goal.map_or(f64::INFINITY, |goal| (goal.diameter / setup.diameter_step()).floor());
        Needs { diameter: needs.diameter.min((steps * setup.diameter_step() * 1e6).round() / 1e6), ..needs }
    };
    Ok(PocketPlan {
        name: setup.checked.pocket(pocket).name.clone(),
        status,
        top: placed.top,
        floor: placed.floor,
        through,
        area: shape.area,
        coverage: if is_empty { 1.0 } else { cleared / shape.area.max(f64::MIN_POSITIVE) },
        cuts: Vec::new(),
        tabs: Vec::new(),
        rest: Rest {
            area: shape.area - cleared,
            thickness: last.map(|last| setup.thickest(pocket, last).max(fillet)),
            corner_radius: in_corners.map(|last| setup.cutters[last].diameter() / 2.0),
            floor_radius: Some(fillet).filter(|&fillet| fillet > 0.0),
            at: thickest.and_then(|thickest| thickest.at).map(|at| (at + placed.origin).into()),
        },
        same_as: pocket.0,
        hole: hole.map(|(centre, diameter)| Hole { diameter, centre: centre.into() }),
        needs: if status == PocketStatus::Short { setup.needs(pocket, workers)?.map(within_goal) } else { None },
    })
}
