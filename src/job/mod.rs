//! A job: pockets, tools, the machine and options.

mod check;
mod ids;
pub(crate) mod json;
mod keywords;
mod labels;
mod left_out;
mod machine;
mod material;
pub(crate) mod names;
mod notes;
pub(crate) mod operations;
mod options;
mod pocket;
mod ranges;
mod side;
mod stock;
mod tool;
mod units;
pub mod words;

pub(crate) use check::Checked;
pub(crate) use ids::{ByPocket, ByTool, PocketId, ToolId, index_type};
pub(crate) use keywords::{Words, half_width, unaccented};
pub(crate) use left_out::{LeftOut, Uncut};
pub use machine::{Machine, MachineData, Preset};
pub(crate) use material::Family;
pub use material::Material;
pub(crate) use names::parse as parse_name;
pub use operations::{Operation, Roughing, Strategy};
pub use options::{CuttingOptions, GeneticOptions, Goal, IndexOptions, Objective, Options, Solver};
pub use pocket::{KeepOut, Pocket, Vertex};
pub use side::Side;
pub use stock::Stock;
pub use tool::{LibraryData, Tool, ToolKind, ToolMaterial};
pub use units::Units;

use crate::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};

/// The version of the JSON formats that this release writes.
pub const FORMAT: u32 = 1;

/// A part to plan, as its author wrote it. Every length is in [`Job::units`].
///
/// Nothing is checked until the job is planned or inspected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Job {
    /// The version of the format: [`FORMAT`].
    pub format: u32,
    /// The part's name.
    pub name: String,
    /// The unit of every length and feed.
    pub units: Units,
    /// The Z height of the stock's top. Default: the highest pocket top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_top: Option<f64>,
    /// From the stock's top to its bottom. A pocket that gets that far down goes through.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thickness: Option<f64>,
    /// The stock's edge and its bottom, where they are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock: Option<Stock>,
    /// The part's outer loops. They frame the pictures, and [`Operation::Outline`] cuts round them. They bound no tool.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<Vec<Vertex>>,
    /// What to remove.
    pub pockets: Vec<Pocket>,
    /// Clamps and neighbouring walls.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub keep_out: Vec<KeepOut>,
    /// The tools to choose from.
    pub tools: Vec<Tool>,
    /// More of them, which count only for [`Operation::Holes`], and are taken for drills whatever their kind.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drills: Vec<Tool>,
    /// The machine.
    pub machine: Machine,
    /// What to plan for, and how.
    pub options: Options,
    /// What the job's author wants the operator to know. These lead the plan's warnings.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The code, severity and place of those notes that toolseq wrote when it read a file. One whose message is not
    /// among the notes is ignored.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    pub(crate) left_out: Vec<LeftOut>,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            format: FORMAT,
            name: String::new(),
            units: Units::default(),
            stock_top: None,
            thickness: None,
            stock: None,
            outline: Vec::new(),
            pockets: Vec::new(),
            keep_out: Vec::new(),
            tools: Vec::new(),
            drills: Vec::new(),
            machine: Machine::default(),
            options: Options::default(),
            notes: Vec::new(),
            diagnostics: Vec::new(),
            left_out: Vec::new(),
        }
    }
}

impl Job {
    /// Adds tools whose lengths are in `units`, converting them to the job's.
    pub fn add_tools(&mut self, tools: impl IntoIterator<Item = Tool>, units: Units) {
        let factor = units.in_mm() / self.units.in_mm();
        self.tools.extend(tools.into_iter().map(|mut tool| {
            tool.scale(factor);
            tool
        }));
    }

    /// Rewrites every length in `units`. The part stays the same size.
    pub fn convert_to(&mut self, units: Units) {
        if units == self.units {
            return;
        }
        let factor = self.units.in_mm() / units.in_mm();
        let scale = |length: &mut Option<f64>| *length = length.map(|length| length * factor);
        scale(&mut self.stock_top);
        scale(&mut self.thickness);
        scale(&mut self.options.floor_allowance);
        scale(&mut self.options.break_through);
        scale(&mut self.options.tab_width);
        scale(&mut self.options.tab_height);
        scale(&mut self.options.max_rest);
        scale(&mut self.options.corner_radius);
        scale(&mut self.options.drill_below);
        scale(&mut self.options.safe_height);
        scale(&mut self.options.feed_height);
        scale(&mut self.options.clamp_gap);
        self.options.allowance *= factor;
        // Surface speed is in m/min beside mm, and in ft/min beside inches.
        let metres = |units| if units == Units::Inches { 0.3048 } else { 1.0 };
        let speed = &mut self.options.cutting.surface_speed;
        *speed = speed.map(|speed| speed * metres(self.units) / metres(units));
        pocket::scale_loops(&mut [], &mut self.outline, factor);
        self.left_out.iter_mut().for_each(|face| pocket::scale_loops(&mut [], &mut face.loops, factor));
        self.stock.iter_mut().for_each(|stock| stock.scale(factor));
        self.pockets.iter_mut().for_each(|pocket| pocket.scale(factor));
        self.keep_out.iter_mut().for_each(|region| region.scale(factor));
        self.tools.iter_mut().chain(&mut self.drills).for_each(|tool| tool.scale(factor));
        self.machine.scale(factor);
        self.units = units;
    }
}
