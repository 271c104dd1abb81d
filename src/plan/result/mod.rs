//! A plan, as JSON and as Rust. Lengths are in mm, areas in mm2 and times in minutes, whatever the job's units.

mod reasons;
mod regions;
mod sources;

pub use reasons::{Alternative, Habit, HabitScore, Suggestion, UnusedReason, UnusedTool};
pub(super) use regions::{Clearing, PlanGeometry};
pub use regions::{CutRegions, PocketRegions, Regions};

use crate::cost::{CuttingData, Figure};
use crate::diagnostic::{Diagnostic, Setting, reword_all};
use crate::error::Result;
use crate::job::operations::{is_only_roughing, only_roughing};
use crate::job::{
    Goal, Job, MachineData, Material, Objective, Operation, Solver, Strategy, ToolKind, ToolMaterial, Units, json,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Whether a plan roughs every pocket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Every pocket is roughed or listed for drilling.
    Complete,
    /// Some pocket is left short of its coverage or its `max_rest`.
    Incomplete,
}

/// How tool wear entered a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Wear {
    /// Every tool has a price.
    Priced,
    /// Some prices were estimated from the others.
    Estimated,
    /// No tool has a price, so the cost is machine time alone.
    LeftOut,
}

/// The tools to use, in order, what each cuts, and why they were chosen.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the format: [`FORMAT`](crate::FORMAT).
    pub format: u32,
    /// The part's name.
    pub name: String,
    /// The units that the job was written in, and that the messages use. The figures here are in mm all the same.
    pub job_units: Units,
    /// Whether every pocket is roughed.
    pub status: Status,
    /// What was minimised.
    pub objective: Objective,
    /// How the tools were chosen; none when the job gave the sequence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<Solver>,
    /// The objective's value: money, minutes or the index.
    pub value: f64,
    /// Whether it is proved that no allowed choice of tools has a lower value under the model.
    pub optimal: bool,
    /// No allowed choice of tools has a value below this.
    pub lower_bound: f64,
    /// The share of the value that a better choice could still save at most; 0 when optimal.
    pub gap: f64,
    /// Time on the machine, with a change for each step. None for `index`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minutes: Option<f64>,
    /// Machine time at the hourly rate, plus wear. None for `index`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Where the tools' prices came from.
    pub wear: Wear,
    /// The stock's material.
    pub material: Material,
    /// The machine.
    pub machine: MachineData,
    /// The Z height of the stock's top.
    pub stock_top: f64,
    /// What the plan does to the part.
    #[serde(default = "only_roughing", skip_serializing_if = "is_only_roughing")]
    pub operations: Vec<Operation>,
    /// Stock that the roughing leaves on the walls.
    pub allowance: f64,
    /// When a pocket was taken to be done: `reach` or `coverage`.
    #[serde(default = "first_goal")]
    pub goal: Goal,
    /// The share of each pocket that had to be cleared.
    pub coverage: f64,
    /// The tools in cutting order. A tool stands twice only where a pocket must wait for the one above it.
    pub sequence: Vec<Step>,
    /// The best plan with exactly (`index`) or at most (`time`, `cost`) each number of tools.
    pub by_tool_count: Vec<Alternative>,
    /// Every pocket, in the job's order, and then the outline if that is cut.
    pub pockets: Vec<PocketPlan>,
    /// What the usual ways of choosing would score.
    pub habits: Vec<HabitScore>,
    /// Why each other tool was left out.
    pub unused: Vec<UnusedTool>,
    /// The standard size, not in the library, that would save most.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<Suggestion>,
    /// The best value in each generation, when the genetic algorithm ran.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub convergence: Vec<f64>,
    /// The messages of [`Plan::diagnostics`].
    pub warnings: Vec<String>,
    /// What the programmer or the operator should know. Empty in a plan that the first release stored.
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    pub(super) geometry: Option<Arc<PlanGeometry>>,
}

/// The only one that the first release had.
fn first_goal() -> Goal {
    Goal::Coverage
}

/// One loading of a tool.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The tool's name.
    pub tool: String,
    /// What sort of cutter it is.
    #[serde(default)]
    pub kind: ToolKind,
    /// What it is made of, if anything says. Otherwise it is run as carbide.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub made_of: Option<ToolMaterial>,
    /// The library's preset that it was read with, if that has a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preset: Option<String>,
    /// The preset of its adaptive passes, if it makes any and that has a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_preset: Option<String>,
    /// The tool's number.
    pub number: u32,
    /// Whether the number was made up, because the tool had none of its own or repeated another's.
    pub number_assigned: bool,
    /// The cutting diameter.
    pub diameter: f64,
    /// 0 for a flat end mill.
    pub corner_radius: f64,
    /// The length of the flutes, if known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flute_length: Option<f64>,
    /// The length below the holder that the cutting data allows for, if the tool gives one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
    /// The number of flutes, if known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flutes: Option<u32>,
    /// The least length below the holder with which it cuts its pockets. It is never less than the flutes.
    pub least_stick_out: f64,
    /// The floor area that it clears, over all its pockets.
    pub area: f64,
    /// Its time in the pockets, without the change. None for `index`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minutes: Option<f64>,
    /// Feeds and speeds. If every cut of the step is a slot, its feed and its stepdown are the slot's; and likewise if
    /// every cut is adaptive.
    pub cutting: CuttingData,
    /// Its price, unless no tool has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<Figure>,
    /// The pockets that it cuts, in cutting order, as indices into [`Plan::pockets`].
    pub pockets: Vec<usize>,
}

/// What becomes of a pocket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PocketStatus {
    /// It is cleared as far as the job asks.
    Roughed,
    /// No tool can finish it; it is cut as far as is sensible.
    Short,
    /// It is a small round hole, left for a drill.
    Drill,
    /// None of the job's operations takes it.
    Skipped,
}

/// The plan for one pocket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PocketPlan {
    /// The pocket's name.
    pub name: String,
    /// What becomes of it.
    pub status: PocketStatus,
    /// The Z height of its top.
    pub top: f64,
    /// The Z height of its floor.
    pub floor: f64,
    /// Whether it goes through the stock. Its floor is then below that, by the job's `break_through`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub through: bool,
    /// The area of its target: the pocket less any allowance that stays, and less any slug.
    pub area: f64,
    /// The share of the target that the cuts clear. A bull-nose's fillet counts against it, by its volume.
    pub coverage: f64,
    /// Its visits, in order.
    pub cuts: Vec<Cut>,
    /// What holds the slugs or the parts that are cut round.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tabs: Vec<Tab>,
    /// What is left of the target.
    pub rest: Rest,
    /// The index of the first pocket with the same outline, heights and cuts: its own, if there is none before it.
    pub same_as: usize,
    /// The hole, if it is left for a drill.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hole: Option<Hole>,
    /// The tool that would finish it, if it is left short and some end mill would.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needs: Option<Needs>,
}

/// One tool's visit to one pocket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cut {
    /// The tool's name.
    pub tool: String,
    /// What the cut is for.
    #[serde(default)]
    pub operation: Operation,
    /// How it is made.
    #[serde(default)]
    pub strategy: Strategy,
    /// The index of its step in [`Plan::sequence`].
    pub step: usize,
    /// The floor area that it clears.
    pub area: f64,
    /// The number of equal levels in which it goes down; for a drill, of pecks.
    pub levels: u32,
    /// Whether it is run with the feed and the depth of a slot.
    #[serde(default)]
    pub slot: bool,
    /// The feed that it is run at. None in a plan that the first release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feed: Option<f64>,
    /// The number of separate patches that it cuts.
    pub patches: u32,
    /// Its time. None for `index`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minutes: Option<f64>,
}

/// The stock left in a pocket beyond the allowance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rest {
    /// Its floor area.
    pub area: f64,
    /// How far its remotest point is from the cleared floor. None where nothing is cleared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub thickness: Option<f64>,
    /// That point, as `[x, y]`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<[f64; 2]>,
    /// The radius that is left in the corners. None where the last tool fits them all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corner_radius: Option<f64>,
    /// The radius of the fillet that a bull-nose mill leaves at the foot of the walls.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub floor_radius: Option<f64>,
}

/// A bridge of stock across a slot. It is wider at its ends, where the tool leaves it rounded.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tab {
    /// The ends of its centre line, as `[x, y]`. The first is on a wall.
    pub ends: [[f64; 2]; 2],
    /// Its least width.
    pub width: f64,
    /// The Z height of its top.
    pub top: f64,
}

/// A round hole to drill.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hole {
    /// Its diameter.
    pub diameter: f64,
    /// Its centre, as `[x, y]`.
    pub centre: [f64; 2],
}

/// The tool that would finish a pocket.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Needs {
    /// The largest diameter that would do.
    pub diameter: f64,
    /// The length that it must reach.
    pub length: f64,
}

impl Plan {
    /// The plan as JSON.
    pub fn to_json(&self) -> String {
        json::to_json(self)
    }

    /// Reads a stored plan. It has no [`job`](Plan::job) and no [`regions`](Plan::regions).
    ///
    /// # Errors
    /// The text is not a plan, or its format is newer than this release.
    pub fn from_json(text: &str) -> Result<Self> {
        let plan: Self = json::from_json(text)?;
        json::check_format(plan.format)?;
        Ok(plan)
    }

    /// Words the cures in a front end's own terms, as [`Diagnostic::reword`] does.
    pub fn reword(&mut self, wording: &dyn Fn(&Setting) -> Option<String>) {
        reword_all(&mut self.warnings, &mut self.diagnostics, wording);
    }

    /// The score of what a sensible programmer would choose, which is the fair one to compare the plan with.
    pub fn halving(&self) -> Option<&HabitScore> {
        self.habits.iter().find(|score| score.habit == Habit::Halving)
    }

    /// The job as it was planned: in mm, with the names and numbers that the plan uses.
    pub fn job(&self) -> Option<&Job> {
        self.geometry.as_deref().map(PlanGeometry::written)
    }
}
