//! What to plan for, and how to search.

use super::material::Stock;
use super::operations::{is_only_roughing, listed, only_roughing};
use super::{Material, Operation, Roughing};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The coverage of a job that gives none: the test of Yang et al. (2021).
const COVERAGE: f64 = 0.9;

/// What a plan makes as small as it can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// Machine time at the hourly rate, plus tool wear.
    #[default]
    Cost,
    /// Minutes on the machine, tool changes included.
    Time,
    /// The index of Yang et al. (2021), which has no unit.
    Index,
}

/// How the tools are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Solver {
    /// A search that proves its answer best.
    #[default]
    Exact,
    /// The two-segment genetic algorithm.
    Genetic,
}

/// When a pocket is done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// `Coverage` if the job gives `coverage` or `max_rest`, or its objective is `index`; otherwise `Reach`.
    #[default]
    Auto,
    /// When it has its coverage, and is also cleared wherever a suitable tool can sensibly reach.
    Reach,
    /// As soon as it has its `coverage` and its `max_rest`.
    Coverage,
}

/// The parameters of the `index` objective.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct IndexOptions {
    /// A tool's ability to cut is its diameter to this power.
    pub epsilon: f64,
    /// Path length, in mm, added to each visit.
    pub lambda: f64,
    /// The weight of the tools' term.
    pub omega: f64,
    /// A fixed charge for each pocket.
    pub gamma1: f64,
    /// A second fixed charge for each pocket.
    pub gamma2: f64,
}

impl Default for IndexOptions {
    fn default() -> Self {
        Self { epsilon: 2.0, lambda: 100.0, omega: 1.0, gamma1: 70.0, gamma2: 30.0 }
    }
}

/// The settings of the genetic algorithm.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GeneticOptions {
    /// Tool sets in each generation.
    pub population: usize,
    /// The most generations that are bred.
    pub generations: usize,
    /// It has converged after this many generations without a better set.
    pub patience: usize,
    /// The chance that a child has two parents.
    pub crossover: f64,
    /// The chance that a segment of a child mutates.
    pub mutation: f64,
}

impl Default for GeneticOptions {
    fn default() -> Self {
        Self { population: 80, generations: 100, patience: 30, crossover: 0.8, mutation: 0.3 }
    }
}

/// Figures that replace those of the built-in cutting data table. A tool's own figures still come first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CuttingOptions {
    /// Cutting speed: m/min, or ft/min in an inch job.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface_speed: Option<f64>,
    /// Feed for each tooth, as a share of the diameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chip_load_ratio: Option<f64>,
    /// Stepdown, as a share of the diameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stepdown_ratio: Option<f64>,
    /// Stepover, as a share of the diameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stepover_ratio: Option<f64>,
    /// Plunge feed, as a share of the cutting feed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plunge_ratio: Option<f64>,
    /// Minutes of cutting before a tool is worn out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub life: Option<f64>,
}

/// Everything about a job that is not a pocket, a tool or the machine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written")]
#[non_exhaustive]
pub struct Options {
    /// What to minimise.
    pub objective: Objective,
    /// How to search.
    pub solver: Solver,
    /// The seed of the genetic algorithm.
    pub seed: u64,
    /// The stock's material.
    pub material: Material,
    /// What the shop calls it, such as `6061`, for the sheet. It is not shown if it is not a name of `material`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub material_name: String,
    /// What to do to the part. Default: only [`Operation::Rough`].
    #[serde(skip_serializing_if = "is_only_roughing")]
    pub operations: Vec<Operation>,
    /// How floors are cleared. Default: in rings.
    #[serde(skip_serializing_if = "super::json::is_default")]
    pub strategy: Roughing,
    /// Stock to leave on the walls for finishing. Default 0, which with [`Operation::Finish`] stands for 0.2 mm.
    pub allowance: f64,
    /// Stock to leave on the floors, which [`Operation::Finish`] then takes off. None leaves them as they are roughed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor_allowance: Option<f64>,
    /// How far a through cut goes below the stock. None for 0.2 mm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub break_through: Option<f64>,
    /// Along the slot that it bridges. None for 4 mm in metal, and 8 mm in wood and plastics.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab_width: Option<f64>,
    /// From the bottom of the stock. None for 1 mm in metal and 3 mm in wood and plastics, or half the thickness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab_height: Option<f64>,
    /// When a pocket is done.
    pub goal: Goal,
    /// The radius to which corners that are drawn sharp are cut, for [`Goal::Reach`]. Default: 3.2 mm or a sixth of the
    /// depth, whichever is more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corner_radius: Option<f64>,
    /// The share of each pocket's target that must be cleared. Default 0.9; see [`Options::set_coverage`].
    pub coverage: f64,
    /// The thickest stock that may be left beyond the allowance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rest: Option<f64>,
    /// Round holes narrower than this are listed for drilling. Default: 8 mm, and none for `index`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drill_below: Option<f64>,
    /// How far above the stock and the clamps a program's tools move between pockets. None for 5 mm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub safe_height: Option<f64>,
    /// How far above a pocket's top a rapid down ends, and tools cross its stock. None for 1 mm and 0.5 mm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feed_height: Option<f64>,
    /// Whether a tool goes through air at its cutting feed, and not at the machine's top feed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub slow_links: bool,
    /// How far tools stay from a keep-out that stands above the stock, besides the allowance. None for 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clamp_gap: Option<f64>,
    /// The most tools to use, unless the part needs more. Default 6.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_tools: Option<usize>,
    /// Use exactly this many tools.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tool_count: Option<usize>,
    /// Score these tools instead of searching.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sequence: Vec<String>,
    /// Whether the tools of `sequence` are each loaded once, and each pocket is begun by the largest that can.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub largest_first: bool,
    /// By the pockets' names, which tools of `sequence` cut each. With it, a plan stays the same under other figures.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub chains: BTreeMap<String, Vec<String>>,
    /// With `chains`, the order in which the tools are loaded, as far as each can then cut. A tool may stand twice.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub load_order: Vec<String>,
    /// Tools that must be used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub require: Vec<String>,
    /// Tools that must not be used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<String>,
    /// Seconds after which the search returns the best that it has found. Default 10.
    pub time_limit: f64,
    /// The widest stepover of any tool, as a share of its diameter. Default 1.
    pub max_stepover_ratio: f64,
    /// Whether to look for the standard size, not in the library, that would save most. Default true.
    pub suggest: bool,
    /// Replacements for the cutting data table.
    pub cutting: CuttingOptions,
    /// The parameters of the `index` objective.
    pub index: IndexOptions,
    /// The settings of the genetic algorithm.
    pub genetic: GeneticOptions,
}

/// [`Options`] as JSON has them. There, a coverage that is given differs from the same figure by default.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the options, as an object")]
struct Written {
    goal: Option<Goal>,
    objective: Objective,
    solver: Solver,
    seed: u64,
    material: Stock,
    material_name: String,
    #[serde(deserialize_with = "listed")]
    operations: Vec<Operation>,
    strategy: Roughing,
    allowance: f64,
    floor_allowance: Option<f64>,
    break_through: Option<f64>,
    tab_width: Option<f64>,
    tab_height: Option<f64>,
    corner_radius: Option<f64>,
    coverage: Option<f64>,
    max_rest: Option<f64>,
    drill_below: Option<f64>,
    safe_height: Option<f64>,
    feed_height: Option<f64>,
    slow_links: bool,
    clamp_gap: Option<f64>,
    max_tools: Option<usize>,
    tool_count: Option<usize>,
    sequence: Vec<String>,
    largest_first: bool,
    chains: BTreeMap<String, Vec<String>>,
    load_order: Vec<String>,
    require: Vec<String>,
    exclude: Vec<String>,
    time_limit: f64,
    max_stepover_ratio: f64,
    suggest: bool,
    cutting: CuttingOptions,
    index: IndexOptions,
    genetic: GeneticOptions,
}

impl Default for Written {
    fn default() -> Self {
        Self {
            objective: Objective::default(),
            solver: Solver::default(),
            seed: 0,
            material: Stock::default(),
            material_name: String::new(),
            operations: only_roughing(),
            strategy: Roughing::default(),
            allowance: 0.0,
            floor_allowance: None,
            break_through: None,
            tab_width: None,
            tab_height: None,
            goal: None,
            corner_radius: None,
            coverage: None,
            max_rest: None,
            drill_below: None,
            safe_height: None,
            feed_height: None,
            slow_links: false,
            clamp_gap: None,
            max_tools: None,
            tool_count: None,
            sequence: Vec::new(),
            largest_first: false,
            chains: BTreeMap::new(),
            load_order: Vec::new(),
            require: Vec::new(),
            exclude: Vec::new(),
            time_limit: 10.0,
            max_stepover_ratio: 1.0,
            suggest: true,
            cutting: CuttingOptions::default(),
            index: IndexOptions::default(),
            genetic: GeneticOptions::default(),
        }
    }
}

impl From<Written> for Options {
    fn from(written: Written) -> Self {
        let mut options = Self {
            goal: written.goal.unwrap_or_default(),
            objective: written.objective,
            solver: written.solver,
            seed: written.seed,
            material: written.material.material,
            material_name: if written.material.name.is_empty() { written.material_name } else { written.material.name },
            operations: written.operations,
            strategy: written.strategy,
            allowance: written.allowance,
            floor_allowance: written.floor_allowance,
            break_through: written.break_through,
            tab_width: written.tab_width,
            tab_height: written.tab_height,
            corner_radius: written.corner_radius,
            coverage: written.coverage.unwrap_or(COVERAGE),
            max_rest: written.max_rest,
            drill_below: written.drill_below,
            safe_height: written.safe_height,
            feed_height: written.feed_height,
            slow_links: written.slow_links,
            clamp_gap: written.clamp_gap,
            max_tools: written.max_tools,
            tool_count: written.tool_count,
            sequence: written.sequence,
            largest_first: written.largest_first,
            chains: written.chains,
            load_order: written.load_order,
            require: written.require,
            exclude: written.exclude,
            time_limit: written.time_limit,
            max_stepover_ratio: written.max_stepover_ratio,
            suggest: written.suggest,
            cutting: written.cutting,
            index: written.index,
            genetic: written.genetic,
        };
        if written.goal.is_none() && written.coverage.is_some() {
            options.set_coverage(options.coverage);
        }
        options
    }
}

impl Default for Options {
    fn default() -> Self {
        Written::default().into()
    }
}

impl Options {
    /// Gives the coverage. Unlike setting the field, this counts for [`Goal::Auto`] even if it is the default figure.
    pub fn set_coverage(&mut self, coverage: f64) {
        self.coverage = coverage;
        if self.goal == Goal::Auto && !self.has_own_coverage() {
            self.goal = Goal::Coverage;
        }
    }

    pub(crate) fn has_own_coverage(&self) -> bool {
        self.coverage != COVERAGE
    }

    /// The goal that a plan is made for: never [`Goal::Auto`].
    pub(crate) fn goal_in_force(&self) -> Goal {
        match self.goal {
            _ if self.objective == Objective::Index => Goal::Coverage,
            Goal::Auto if self.has_own_coverage() || self.max_rest.is_some() => Goal::Coverage,
            Goal::Auto => Goal::Reach,
            goal => goal,
        }
    }

    /// `6061 (aluminium)`, or just `aluminium`.
    pub(crate) fn stock_in_words(&self) -> String {
        match self.material_name.parse::<Material>() {
            Ok(named) if named == self.material => format!("{} ({named})", self.material_name),
            _ => self.material.to_string(),
        }
    }

    /// Whether a round hole of this diameter is left for a drill, in a job that is already in mm.
    pub(crate) fn drills(&self, diameter: f64) -> bool {
        let default = if self.objective == Objective::Index { 0.0 } else { 8.0 };
        diameter < self.drill_below.unwrap_or(default) - 0.01
    }
}
