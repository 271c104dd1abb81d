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
    /// The library's, for no stated material. It is used because it is gentler than the table's.
    Unrated,
}

/// Why a figure is not what its source gave.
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
    /// The spindle cannot run slower, so the figure was raised.
    MinRpm,
    /// The machine's stiffness.
    Stiffness,
    /// What the tool may take at full width.
    Slot,
    /// The library's figure names no material or another one, or is outside the range for the stock, and this one
    /// stands in for it.
    Untrusted,
    /// The tool's `max_stepdown`.
    MaxStepdown,
    /// The tool runs at the speed of its other preset, and the feed follows to keep the chip.
    OneSpeed,
    /// An adaptive pass only climbs, and so is at most half as wide as the tool.
    Climb,
}

/// A figure, and where it came from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figure {
    /// The figure that the plan uses.
    pub value: f64,
    /// Where it came from.
    pub source: Source,
    /// What changed it, if anything did.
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
    /// Cutting feed in a slot. None in a plan that the first release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot_feed: Option<Figure>,
    /// The deepest that a level of a slot may be. None in a plan that the first release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot_stepdown: Option<Figure>,
    /// Cutting feed on a finishing pass. None unless the tool makes one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish_feed: Option<Figure>,
    /// The deepest that a level of that may be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish_stepdown: Option<Figure>,
    /// Cutting feed on an adaptive pass. None unless the tool makes one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_feed: Option<Figure>,
    /// The deepest that a level of those may be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_stepdown: Option<Figure>,
    /// Their width of cut. It is nowhere over a quarter more than this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_stepover: Option<Figure>,
    /// In m/min. None in a plan that the first release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surface_speed: Option<f64>,
    /// Feed for each tooth. None in a plan that the first release stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chip_load: Option<f64>,
}

impl Source {
    /// Whether nobody has stated the figure for this tool in this stock.
    pub fn is_estimate(self) -> bool {
        !matches!(self, Self::Tool | Self::Job)
    }
}

impl CuttingData {
    /// With the slot's feed and depth as its own, for a tool that cuts nothing else.
    pub(crate) fn for_slots(self) -> Self {
        self.with(self.slot_feed, self.slot_stepdown, None)
    }

    /// The same with the figures of its adaptive passes.
    pub(crate) fn for_adaptive(self) -> Self {
        self.with(self.adaptive_feed, self.adaptive_stepdown, self.adaptive_stepover)
    }

    fn with(self, feed: Option<Figure>, stepdown: Option<Figure>, stepover: Option<Figure>) -> Self {
        let (feed, stepdown) = (feed.unwrap_or(self.feed), stepdown.unwrap_or(self.stepdown));
        let chip_load = self.chip_load.map(|chip_load| chip_load * (feed.value / self.feed.value));
        Self { feed, stepdown, stepover: stepover.unwrap_or(self.stepover), chip_load, ..self }
    }
}

impl Limit {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::LongReach => "the long reach",
            Self::MaxRpm => "the machine's top speed",
            Self::MaxFeed => "the machine's top feed",
            Self::Power => "the spindle's power",
            Self::FluteLength => "the flute length",
            Self::Flat => "the flat of the tool",
            Self::MaxStepover => "the job's widest stepover",
            Self::MaxStepdown => "the most that was allowed",
            Self::MinRpm => "the spindle's least speed",
            Self::Stiffness => "the machine's stiffness",
            Self::OneSpeed => "the speed of the tool's other cuts",
            Self::Climb => "the tool's radius",
            Self::Slot => "what the tool takes in a slot",
            Self::Untrusted => "distrust of the library's figure",
        }
    }
}
