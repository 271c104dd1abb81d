//! Which end mills, in which order, should rough the pockets of this part?

// A module imports only from those above it.
mod error;

pub mod limits;

mod control;

mod job;

mod geometry;

mod cost;

mod search;

mod plan;

mod solid;

pub mod import;

pub mod sheet;

#[allow(unsafe_code)]
mod ffi;

pub use control::{Control, Progress, Stage};
pub use cost::{CuttingData, Figure, Limit, Source};
pub use error::{Error, ErrorKind, Result};
pub use geometry::Face;
pub use job::{
    CuttingOptions, FORMAT, GeneticOptions, IndexOptions, Job, KeepOut, Machine, MachineData, Material, Objective,
    Options, Pocket, Preset, Solver, Tool, Units, Vertex,
};
pub use plan::{
    Alternative, Cut, CutRegions, Habit, HabitScore, Hole, Inspection, Needs, Plan, Planner, PocketPlan, PocketReach,
    PocketRegions, PocketStatus, Regions, Rest, Status, Step, Suggestion, ToolReach, UnusedReason, UnusedTool, Wear,
    inspect, plan,
};
pub use solid::Solid;
