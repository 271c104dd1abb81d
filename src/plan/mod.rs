//! Runs the geometry, the cost model and the search, and explains the result.

mod choice;
mod explain;
mod fillets;
mod goal;
mod index;
mod inspection;
mod openers;
mod result;
mod second_choice;
mod setup;
mod shop;

pub use inspection::{Inspection, PocketReach, ToolReach};
pub use result::{
    Alternative, Cut, CutRegions, Habit, HabitScore, Hole, Needs, Plan, PocketPlan, PocketRegions, PocketStatus,
    Regions, Rest, Status, Step, Suggestion, UnusedReason, UnusedTool, Wear,
};

use crate::control::{Control, Stage, Workers};
use crate::diagnostic::Code;
use crate::error::{Error, Result};
use crate::geometry::Part;
use crate::job::{Checked, Job, Objective, PocketId, ToolId};
use choice::Choice;
use result::PlanGeometry;
use setup::Setup;
use std::sync::Arc;

/// Plans jobs, and keeps the geometry of the last one.
///
/// Planning again with other tools, cutting data, objective or machine reuses it. Other pockets, keep-outs or another
/// allowance replace it.
#[derive(Default)]
pub struct Planner {
    part: Option<Arc<Part>>,
}

impl std::fmt::Debug for Planner {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Planner").finish_non_exhaustive()
    }
}

impl Planner {
    /// A planner that has seen no job.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the tools for `job`.
    ///
    /// # Errors
    /// The job is faulty or too large, a pocket lies under solid stock, no sequence meets what it asks, or the call was cancelled. A pocket that no tool
    /// can finish is an error only for the `index` objective; otherwise the plan is [`Status::Incomplete`].
    pub fn plan(&mut self, job: &Job, control: &mut Control) -> Result<Plan> {
        control.run(Stage::Geometry, |workers| {
            let checked = Checked::new(job)?;
            let part = self.part(&checked, workers)?;
            if checked.job.tools.is_empty() {
                let fault = "the job has no tools; give a tool library, or a list of diameters such as 12,8,6";
                return Err(Error::invalid(fault).with_code(Code::NO_TOOLS));
            }
            let setup = Setup::new(&checked, &part, workers)?;
            explain::refuse_buried(&setup)?;
            workers.begin(Stage::Search, 1);
            let choice = match checked.job.options.objective {
                Objective::Index if !setup.milled.is_empty() => index::choose(&setup, workers)?,
                Objective::Index => Choice::default(),
                Objective::Cost | Objective::Time => shop::choose(&setup, workers)?,
            };
            let (mut plan, chains) = explain::assemble(&setup, choice, workers)?;
            let chains = chains.iter_enumerated().map(|(pocket, chain)| outline_steps(&setup, pocket, chain)).collect();
            plan.geometry = Some(Arc::new(PlanGeometry::new(checked.job, part, chains)));
            Ok(plan)
        })
    }

    /// Finds what each tool of `job` reaches. The job may have no tools.
    ///
    /// # Errors
    /// The job is faulty or too large, or the call was cancelled.
    pub fn inspect(&mut self, job: &Job, control: &mut Control) -> Result<Inspection> {
        control.run(Stage::Geometry, |workers| {
            let mut checked = Checked::new(job)?;
            // The tool sets belong to the published model, which drills nothing unless it is told to.
            checked.job.options.objective = Objective::Index;
            let part = self.part(&checked, workers)?;
            Inspection::new(&Setup::new(&checked, &part, workers)?, workers)
        })
    }

    fn part(&mut self, checked: &Checked, workers: &Workers) -> Result<Arc<Part>> {
        if let Some(part) = self.part.as_ref().filter(|part| part.serves(checked)) {
            workers.begin(Stage::Geometry, part.shapes.len());
            return Ok(Arc::clone(part));
        }
        Ok(Arc::clone(self.part.insert(Arc::new(Part::new(checked, workers)?))))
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

/// Chooses the tools for `job`, on every core.
///
/// # Errors
/// As for [`Planner::plan`].
pub fn plan(job: &Job) -> Result<Plan> {
    Planner::new().plan(job, &mut Control::new())
}

/// Finds what each tool of `job` reaches, on every core.
///
/// # Errors
/// As for [`Planner::inspect`].
pub fn inspect(job: &Job) -> Result<Inspection> {
    Planner::new().inspect(job, &mut Control::new())
}

#[cfg(test)]
mod tests {
    mod refit;
}
