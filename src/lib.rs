//! Which end mills, in which order, should rough the pockets of this part?
//!
//! Describe the part as a [`Job`], or [`import`] one, and [`plan()`] it. The [`Plan`] has the tools in cutting order, what
//! each cuts, and why they were chosen; [`sheet`] writes it up for the operator. To plan the same part again with other
//! settings, or to show progress and cancel, use a [`Planner`].
//!
//! ```
//! use toolseq::{Job, Pocket, Tool, Vertex};
//!
//! let rectangle = |x, width, height| {
//!     [(x, 0.0), (x + width, 0.0), (x + width, height), (x, height)].map(|(x, y)| Vertex::line(x, y)).to_vec()
//! };
//! let mut job = Job::default();
//! job.pockets.push(Pocket::new("bay", rectangle(0.0, 120.0, 80.0), 10.0));
//! job.pockets.push(Pocket::new("slot", rectangle(130.0, 5.0, 40.0), 3.0));
//! job.tools = vec![Tool::new("large", 16.0), Tool::new("small", 4.0), Tool::new("tiny", 2.0)];
//!
//! let plan = toolseq::plan(&job)?;
//! let tools: Vec<&str> = plan.sequence.iter().map(|step| step.tool.as_str()).collect();
//! assert_eq!(tools, ["large", "small"]);
//! assert!(plan.optimal);
//! # Ok::<(), toolseq::Error>(())
//! ```

// A module imports only from those above it.
// For files that the unit tests share with those under tests/.
#[cfg(test)]
extern crate self as toolseq;

mod diagnostic;

mod error;

pub mod limits;

mod control;

mod output;

mod job;

mod geometry;

mod solid;

mod cost;

mod search;

mod plan;

mod toolpath;

mod verify;

mod post;

pub mod import;

pub mod sheet;

#[allow(unsafe_code)]
mod ffi;

pub use control::{Control, Progress, Stage};
pub use cost::{CuttingData, Figure, Limit, Source};
pub use diagnostic::{Code, Diagnostic, Mention, Setting, Severity};
pub use error::{Error, ErrorKind, Result};
pub use geometry::Face;
pub use job::{
    CuttingOptions, FORMAT, GeneticOptions, Goal, IndexOptions, Job, KeepOut, LibraryData, Machine, MachineData,
    Material, Objective, Operation, Options, Pocket, Preset, Roughing, Side, Solver, Stock, Strategy, Tool, ToolKind,
    ToolMaterial, Units, Vertex, words,
};
pub use plan::{
    Alternative, Cut, CutRegions, Habit, HabitScore, Hole, Inspection, Needs, Plan, Planner, PocketPlan, PocketReach,
    PocketRegions, PocketStatus, Regions, Rest, Status, Step, Suggestion, Tab, ToolReach, UnusedReason, UnusedTool,
    Wear, inspect, plan,
};
pub use post::{Coolant, Datum, Post, PostOptions, Program, ProgramFile, ProgramSummary, Retract, WorkOffset, ZDatum};
pub use solid::{Faces, Solid};
pub use toolpath::{Move, MoveKind, StepPath, Toolpath, Turn, VisitPath};
pub use verify::{Checked, Travel};
