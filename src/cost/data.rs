//! The cutting data that a plan gives for a tool.

use serde::{Deserialize, Serialize};

/// Where a figure of cutting data came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// The tool's own.
    Tool,
    /// The job's `cutting` options.
    Job,
    /// The built-in table: an estimate.
    Table,
    /// The prices of the other tools: an estimate.
    OtherTools,
}

/// What made a figure smaller than its source gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// The tool is long for its diameter.
    LongReach,
    /// The machine's top spindle speed.
    MaxRpm,
    /// The machine's top feed.
    MaxFeed,
    /// The spindle's power.
    Power,
    /// The length of the flutes.
    FluteLength,
    /// The flat of a bull-nose mill.
    Flat,
    /// The job's `max_stepover_ratio`.
    MaxStepover,
}

/// A figure, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figure {
    /// The figure that the plan uses.
    pub value: f64,
    /// Where it came from.
    pub source: Source,
    /// What reduced it, if anything did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limited_by: Option<Limit>,
}

/// Feeds and speeds for one tool, in mm and minutes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CuttingData {
    /// Spindle speed.
    pub rpm: Figure,
    /// Cutting feed.
    pub feed: Figure,
    /// Feed when going down into stock.
    pub plunge: Figure,
    /// The deepest that a level may be.
    pub stepdown: Figure,
    /// Distance between passes.
    pub stepover: Figure,
    /// Minutes of cutting before the tool is worn out.
    pub life: Figure,
}
