//! What a model hands over, to be written up as a plan.

use super::reasons::{Alternative, Habit, HabitScore, Suggestion, UnusedReason, UnusedTool};
use super::setup::Setup;
use crate::cost::Shortfall;
use crate::error::{Error, Result};
use crate::search::Load;

#[derive(Default)]
pub(super) struct Choice {
    /// Its sites are the job's pockets.
    pub loads: Vec<Load>,
    pub value: f64,
    pub bound: f64,
    pub by_tool_count: Vec<Alternative>,
    pub habits: Vec<HabitScore>,
    pub unused: Vec<UnusedTool>,
    pub suggestion: Option<Suggestion>,
    pub convergence: Vec<f64>,
    pub warnings: Vec<String>,
}

/// The share of `from` that going down to `to` saves.
pub(super) fn saving(from: f64, to: f64) -> f64 {
    if from > 0.0 && (from - to).abs() > 1e-9 * from { 1.0 - to / from } else { 0.0 }
}

impl Choice {
    pub fn add_habit(&mut self, habit: Habit, tools: Vec<String>, value: f64, minutes: Option<f64>) {
        self.habits.push(HabitScore { habit, tools, value, minutes, saving: saving(value, self.value) });
    }

    /// Gives each tool that no load has its reason. `weigh` is asked about those that nothing rules out.
    pub fn explain_unused(
        &mut self,
        setup: &Setup,
        mut weigh: impl FnMut(usize) -> Result<(UnusedReason, String)>,
    ) -> Result<()> {
        for (tool, cutter) in setup.cutters.iter().enumerate() {
            if self.loads.iter().all(|load| load.tool != tool) {
                let (reason, message) = ruled_out(setup, tool).map_or_else(|| weigh(tool), Ok)?;
                self.unused.push(UnusedTool {
                    tool: cutter.name().to_owned(),
                    diameter: cutter.diameter(),
                    reason,
                    message,
                });
            }
        }
        Ok(())
    }
}

/// Why a tool could not be used at all, if it could not.
pub(super) fn ruled_out(setup: &Setup, tool: usize) -> Option<(UnusedReason, String)> {
    let (cutter, options, units) = (&setup.cutters[tool], setup.options(), setup.units());
    if options.exclude.contains(&cutter.tool.name) {
        return Some((UnusedReason::Excluded, "excluded".to_owned()));
    }
    if !options.sequence.is_empty() && !options.sequence.contains(&cutter.tool.name) {
        return Some((UnusedReason::Excluded, "not in the given sequence".to_owned()));
    }
    if !cutter.has_flat() {
        return Some((UnusedReason::NoFlat, "its corner radius leaves no flat to clear a floor with".to_owned()));
    }
    let mut nearest: Option<Shortfall> = None;
    let length = |shortfall: &Shortfall| match shortfall {
        Shortfall::Reach(length) | Shortfall::Shank(length) => *length,
    };
    for &pocket in setup.milled.iter().filter(|&&pocket| setup.fits(pocket, tool)) {
        let shortfall = setup.headroom(pocket).shortfall(cutter)?;
        nearest = nearest.filter(|nearest| length(nearest) <= length(&shortfall)).or(Some(shortfall));
    }
    Some(match nearest {
        None => (UnusedReason::TooLarge, "too large: it fits no pocket".to_owned()),
        Some(Shortfall::Reach(needed)) => (
            UnusedReason::TooShort,
            format!(
                "too short: it reaches {}, and the nearest floor needs {}",
                units.length(cutter.reach),
                units.length(needed)
            ),
        ),
        Some(Shortfall::Shank(needed)) => (
            UnusedReason::TooShort,
            format!(
                "too short: its {} shank would hit the walls, with {} of flute where {} is needed",
                units.length(cutter.shank_diameter()),
                units.length(cutter.flute_length),
                units.length(needed)
            ),
        ),
    })
}

/// Refuses a tool that the job asks for and that cannot be used.
pub(super) fn check_asked_for(setup: &Setup, tools: &[usize]) -> Result<()> {
    match tools.iter().find_map(|&tool| Some((tool, ruled_out(setup, tool)?.1))) {
        Some((tool, why)) => {
            Err(Error::no_plan(format!("{} cannot be used ({why}); do not ask for it", setup.tools_named(&[tool]))))
        }
        None => Ok(()),
    }
}
