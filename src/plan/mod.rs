//! Runs the geometry, the cost model and the search, and explains the result.

mod inspection;
mod reasons;
mod regions;
mod result;

pub use inspection::{Inspection, PocketReach, ToolReach};
pub use reasons::{Alternative, Habit, HabitScore, Suggestion, UnusedReason, UnusedTool};
pub use regions::{CutRegions, Face, PocketRegions, Regions};
pub use result::{Cut, Hole, Needs, Plan, PocketPlan, PocketStatus, Rest, Status, Step, Wear};

use crate::{Control, Error, Job, Result};

/// Plans jobs, and keeps the geometry of the last one, so that planning again with other settings is quick.
#[derive(Default)]
pub struct Planner {}

impl Planner {
    /// A planner that has seen no job.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the tools for `job`.
    pub fn plan(&mut self, job: &Job, _control: &mut Control) -> Result<Plan> {
        crate::job::Checked::new(job)?;
        Err(Error::no_plan("the planner is not built yet"))
    }

    /// Finds what each tool of `job` reaches.
    pub fn inspect(&mut self, job: &Job, _control: &mut Control) -> Result<Inspection> {
        crate::job::Checked::new(job)?;
        Err(Error::no_plan("the planner is not built yet"))
    }
}

/// Chooses the tools for `job`, on every core.
pub fn plan(job: &Job) -> Result<Plan> {
    Planner::new().plan(job, &mut Control::new())
}

/// Finds what each tool of `job` reaches, on every core.
pub fn inspect(job: &Job) -> Result<Inspection> {
    Planner::new().inspect(job, &mut Control::new())
}
