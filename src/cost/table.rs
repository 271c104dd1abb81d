//! Conservative cutting data for solid carbide end mills, and the figures that a plan uses for each tool.

use super::data::{CuttingData, Figure, Limit, Source};
use crate::job::{MachineData, Material, Options, Tool};
use std::f64::consts::PI;

/// Chip load grows with the diameter up to here, in mm, and with its square root beyond.
const CHIP_LOAD_KNEE: f64 = 12.0;
/// A tool that sticks out more diameters than this is derated.
const STIFF_REACH: f64 = 4.0;
/// The share of the spindle's power that a cut may take.
const USABLE_POWER: f64 = 0.8;

struct Row {
    /// m/min.
    surface_speed: f64,
    /// These three are shares of the diameter.
    chip_load: f64,
    stepdown: f64,
    stepover: f64,
    /// A share of the feed.
    plunge: f64,
    /// Minutes.
    life: f64,
    /// Joules to remove a mm3.
    energy: f64,
    /// Of a tool that does not say.
    flutes: u32,
}

fn row(material: Material) -> Row {
    let (surface_speed, chip_load, stepdown, stepover, plunge, life, energy, flutes) = match material {
        Material::Aluminium => (250.0, 0.006, 0.5, 0.5, 0.33, 120.0, 0.9, 2),
        Material::Brass => (150.0, 0.005, 0.5, 0.5, 0.33, 120.0, 1.4, 2),
        Material::MildSteel => (100.0, 0.004, 0.4, 0.45, 0.25, 60.0, 2.8, 3),
        Material::Stainless => (60.0, 0.003, 0.3, 0.4, 0.2, 45.0, 3.4, 3),
        Material::Titanium => (40.0, 0.003, 0.25, 0.35, 0.2, 30.0, 3.2, 3),
        Material::Plastics => (250.0, 0.01, 0.75, 0.5, 0.4, 240.0, 0.25, 2),
        Material::Wood => (500.0, 0.012, 1.0, 0.5, 0.4, 240.0, 0.08, 2),
    };
    Row { surface_speed, chip_load, stepdown, stepover, plunge, life, energy, flutes }
}

impl Figure {
    /// The tool's own figure, or else `scale` times the job's or the table's.
    fn first_of(own: Option<f64>, job: Option<f64>, table: f64, scale: f64) -> Self {
        let (value, source) = match (own, job) {
            (Some(own), _) => (own, Source::Tool),
            (None, Some(job)) => (job * scale, Source::Job),
            (None, None) => (table * scale, Source::Table),
        };
        Self { value, source, limited_by: None }
    }

    /// Returns the factor by which it was reduced.
    fn limit(&mut self, most: f64, why: Limit) -> f64 {
        if self.value <= most * (1.0 + 1e-9) {
            return 1.0;
        }
        self.limited_by = Some(why);
        most / std::mem::replace(&mut self.value, most)
    }

    fn reduce(&mut self, factor: f64, why: Limit) {
        self.limit(self.value * factor, why);
    }
}

/// The feeds and speeds of a tool, in mm, that sticks out by `reach`.
pub(super) fn cutting_data(tool: &Tool, reach: f64, options: &Options, machine: &MachineData) -> CuttingData {
    let (table, job, diameter) = (row(options.material), &options.cutting, tool.diameter);
    let stiffness = (STIFF_REACH * diameter / reach).min(1.0);

    let mut rpm = Figure::first_of(tool.rpm, job.surface_speed, table.surface_speed, 1000.0 / (PI * diameter));
    let slowed = rpm.limit(machine.max_rpm, Limit::MaxRpm);
    let teeth = f64::from(tool.flutes.unwrap_or(table.flutes)) * rpm.value;
    let chip_size = diameter.min((diameter * CHIP_LOAD_KNEE).sqrt());
    let own_feed = tool.feed.or(tool.chip_load.map(|chip_load| chip_load * teeth));
    let mut feed = Figure::first_of(own_feed, job.chip_load_ratio, table.chip_load, chip_size * teeth);
    if feed.source != Source::Tool {
        feed.reduce(stiffness.sqrt().max(0.5), Limit::LongReach);
    } else if tool.feed.is_some() && tool.rpm.is_some() {
        // The same feed at a lower speed would overload each tooth.
        feed.reduce(slowed, Limit::MaxRpm);
    }
    let held_back = feed.limit(machine.max_feed, Limit::MaxFeed);
    if rpm.source != Source::Tool {
        // And the same speed at a lower feed would rub.
        rpm.reduce(held_back, Limit::MaxFeed);
    }

    let mut plunge = Figure::first_of(tool.plunge, job.plunge_ratio, table.plunge, feed.value);
    if tool.plunge.is_some() && tool.rpm.is_some() {
        plunge.reduce(slowed, Limit::MaxRpm);
    }
    plunge.limit(machine.max_feed, Limit::MaxFeed);

    let mut stepdown = Figure::first_of(tool.stepdown, job.stepdown_ratio, table.stepdown, diameter);
    if stepdown.source != Source::Tool {
        stepdown.reduce(stiffness.powf(1.5).max(0.1), Limit::LongReach);
    }
    stepdown.limit(tool.flute_length.or(tool.reach).unwrap_or(f64::INFINITY), Limit::FluteLength);
    // The first pass of every level is a slot, as wide as the tool.
    let joules_a_minute = USABLE_POWER * machine.power * 60_000.0;
    stepdown.limit(joules_a_minute / (table.energy * feed.value * diameter), Limit::Power);

    let mut stepover = Figure::first_of(tool.stepover, job.stepover_ratio, table.stepover, diameter);
    stepover.limit(options.max_stepover_ratio * diameter, Limit::MaxStepover);
    stepover.limit(diameter - 2.0 * tool.corner_radius.unwrap_or(0.0), Limit::Flat);

    CuttingData { rpm, feed, plunge, stepdown, stepover, life: Figure::first_of(tool.life, job.life, table.life, 1.0) }
}
