//! Runs the geometry, the cost model and the search, and explains the result.

mod blank;
mod choice;
mod explain;
mod fillets;
mod goal;
mod index;
mod inspection;
mod openers;
mod prepare;
mod result;
mod scope;
mod second_choice;
mod setup;
mod shop;
mod tasks;

pub use inspection::{Inspection, PocketReach, ToolReach};
pub use result::{
    Alternative, Cut, CutRegions, Habit, HabitScore, Hole, Needs, Plan, PocketPlan, PocketRegions, PocketStatus,
    Regions, Rest, Status, Step, Suggestion, Tab, UnusedReason, UnusedTool, Wear,
};

use crate::control::{Control, Stage, Workers};
use crate::diagnostic::{Code, Setting, message};
use crate::error::{Error, Result};
use crate::geometry::Part;
use crate::job::operations::only_roughing;
use crate::job::{Checked, Job, Objective, Operation};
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
    /// With the allowance, and without it for a job that finishes.
    parts: Vec<Arc<Part>>,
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
            let mut checked = Checked::new(&prepare::with_drills(job))?;
            let written = prepare::cut_through(&mut checked)?;
            let allowance = checked.job.options.allowance;
            let to_size = checked.job.options.does(Operation::Finish).then_some(0.0);
            let parts = self.parts(&checked, [allowance].into_iter().chain(to_size), workers)?;
            if checked.job.tools.is_empty() {
                let fault = "the job has no tools; give a tool library, or a list of diameters such as 12,8,6";
                return Err(Error::invalid(fault).with_code(Code::NO_TOOLS));
            }
            let setup = Setup::new(&checked, &Vec::from_iter(parts.iter().map(Arc::as_ref)), workers)?;
            explain::refuse_buried(&setup)?;
            if setup.operations.iter().all(Option::is_none) {
                let cure = "; give it others, or for a drawing of one plain loop, give ";
                let key = Setting::new("operations");
                return Err(Error::no_plan(message![
                    key,
                    " has nothing to cut in this part",
                    cure,
                    Setting::set_to("outermost", "part")
                ]));
            }
            workers.begin(Stage::Search, 1);
            let choice = match checked.job.options.objective {
                Objective::Index if !setup.milled.is_empty() => index::choose(&setup, workers)?,
                Objective::Index => Choice::default(),
                Objective::Cost | Objective::Time => shop::choose(&setup, workers)?,
            };
            let (mut plan, clearings) = explain::assemble(&setup, choice, workers)?;
            plan.geometry = Some(Arc::new(PlanGeometry::new(checked.job, written, parts, clearings)));
            Ok(plan)
        })
    }

    /// Finds what each tool of `job` reaches. The job may have no tools.
    ///
    /// # Errors
    /// The job is faulty or too large, or the call was cancelled.
    pub fn inspect(&mut self, job: &Job, control: &mut Control) -> Result<Inspection> {
        control.run(Stage::Geometry, |workers| {
            let mut job = job.clone();
            (job.options.operations, job.options.floor_allowance) = (only_roughing(), None);
            let mut checked = Checked::new(&job)?;
            // The tool sets belong to the published model, which drills nothing unless it is told to.
            checked.job.options.objective = Objective::Index;
            let parts = self.parts(&checked, [checked.job.options.allowance].into_iter(), workers)?;
            Inspection::new(&Setup::new(&checked, &[&parts[0]], workers)?, workers)
        })
    }

    /// One for each of the allowances.
    fn parts(
        &mut self,
        checked: &Checked,
        allowances: impl Iterator<Item = f64>,
        workers: &Workers,
    ) -> Result<Vec<Arc<Part>>> {
        let part = |allowance| match self.parts.iter().find(|part| part.serves(checked, allowance)) {
            Some(part) => {
                workers.begin(Stage::Geometry, part.shapes.len());
                Ok(Arc::clone(part))
            }
            None => Part::new(checked, allowance, workers).map(Arc::new),
        };
        self.parts = allowances.map(part).collect::<Result<_>>()?;
        Ok(self.parts.clone())
    }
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
