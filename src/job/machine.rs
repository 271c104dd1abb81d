//! The machine that cuts the part.

use serde::{Deserialize, Serialize};

/// A kind of machine, whose figures stand in for those that a job does not give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Preset {
    /// A vertical machining centre with a tool changer.
    #[default]
    #[serde(alias = "machining_center")]
    MachiningCentre,
    /// A light router whose tools are changed by hand.
    HobbyRouter,
}

/// The machine: a preset, and any figures that differ from it. Feeds are in the job's units, a minute.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Machine {
    /// Where the figures that are not given come from.
    #[serde(default)]
    pub preset: Preset,
    /// Top spindle speed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_rpm: Option<f64>,
    /// Top cutting feed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_feed: Option<f64>,
    /// Spindle power, in kW.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
    /// Rapid rate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rapid: Option<f64>,
    /// Seconds that a tool change takes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tool_change: Option<f64>,
    /// What an hour of the machine costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hourly_rate: Option<f64>,
}

/// The figures of the machine that a plan was made for. Feeds are in mm/min.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MachineData {
    /// The preset that the job named.
    pub preset: Preset,
    /// Top spindle speed.
    pub max_rpm: f64,
    /// Top cutting feed.
    pub max_feed: f64,
    /// Spindle power, in kW.
    pub power: f64,
    /// Rapid rate.
    pub rapid: f64,
    /// Seconds that a tool change takes.
    pub tool_change: f64,
    /// What an hour of the machine costs.
    pub hourly_rate: f64,
}

impl Machine {
    /// Every figure, for a machine that is already in mm.
    pub(crate) fn data(&self) -> MachineData {
        let (max_rpm, max_feed, power, rapid, tool_change, hourly_rate) = match self.preset {
            Preset::MachiningCentre => (10_000.0, 5_000.0, 7.5, 5_000.0, 15.0, 60.0),
            Preset::HobbyRouter => (24_000.0, 2_000.0, 0.5, 3_000.0, 180.0, 15.0),
        };
        MachineData {
            preset: self.preset,
            max_rpm: self.max_rpm.unwrap_or(max_rpm),
            max_feed: self.max_feed.unwrap_or(max_feed),
            power: self.power.unwrap_or(power),
            rapid: self.rapid.unwrap_or(rapid),
            tool_change: self.tool_change.unwrap_or(tool_change),
            hourly_rate: self.hourly_rate.unwrap_or(hourly_rate),
        }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.max_feed = self.max_feed.map(|feed| feed * factor);
        self.rapid = self.rapid.map(|feed| feed * factor);
    }
}
