//! The standard size, not in the library, that would save most.

use super::model::ShopModel;
use crate::control::Workers;
use crate::cost::Cutter;
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::error::{ErrorKind, Result};
use crate::job::{ByTool, Tool, ToolId, Units};
use crate::plan::choice::{Choice, saving};
use crate::plan::result::Suggestion;
use crate::plan::setup::Setup;
use crate::search::{ExactSearch, Routing, Rules, is_below, union, with};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

const METRIC: [f64; 15] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 20.0, 25.0];
/// In 32nds of an inch.
const INCH: [f64; 12] = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 24.0, 32.0];
/// The flutes of a standard end mill, in diameters.
const FLUTE_LENGTH: f64 = 3.0;
/// Smaller tools come on a shank of this size, in mm.
const LEAST_SHANK: f64 = 3.0;
/// A smaller saving is within the model's error.
const WORTHWHILE: f64 = 0.01;
/// Up to this many tools, a new size is tried with all of them; beyond, with those of the best plans.
const SMALL_LIBRARY: usize = 12;
/// The search has this share of the job's time limit to itself, since the plan's own may have used all of that.
const TIME_SHARE: f64 = 0.1;

/// Gives `choice` its suggestion, or says why it has none. `rivals` are the tools of the best plans, `best` among them.
pub(super) fn suggest(
    model: &ShopModel,
    best: &Routing,
    rivals: &[ToolId],
    sizes: &RangeInclusive<usize>,
    workers: &Workers,
    choice: &mut Choice,
) -> Result<()> {
    let why_not = match search(model, best, rivals, sizes, workers) {
        Ok((None, false)) => message!["time ran out; raise ", Setting::new("time_limit")],
        Ok((suggestion, _)) => {
            choice.suggestion = suggestion;
            return Ok(());
        }
        // A job at the size limit still gets its plan.
        Err(fault) if fault.kind() == ErrorKind::TooLarge => "the job is too large for more tools".into(),
        Err(fault) => return Err(fault),
    };
    let message = message!["the search for a size worth buying was given up, as ", why_not];
    choice.diagnostics.push(Diagnostic::note(Code::NO_SUGGESTION, message));
    Ok(())
}

/// The best size that was found, and whether every size was tried to the end.
fn search(
    model: &ShopModel,
    best: &Routing,
    rivals: &[ToolId],
    sizes: &RangeInclusive<usize>,
    workers: &Workers,
) -> Result<(Option<Suggestion>, bool)> {
    let (setup, usable) = (model.setup, model.network.usable());
    let kept = if usable.len() <= SMALL_LIBRARY { &usable } else { rivals };
    let new: Vec<Tool> =
        missing_sizes(setup).into_iter().map(|diameter| like_nearest(setup, &usable, diameter)).collect();
    let mut tools: ByTool<&Tool> = kept.iter().map(|&tool| &setup.cutters[tool].tool).chain(&new).collect();
    tools.sort_by(|a, b| b.diameter.total_cmp(&a.diameter));

    let wider = setup.with_tools(&tools, workers)?;
    let allowed = union(&wider.candidates(), &wider.drills());
    let ShopModel { network, .. } = ShopModel::new(&wider, &allowed, Some(&model.goals), workers)?;
    let (owned, chosen) = (wider.named(&setup.names(kept)), wider.named(&setup.names(&best.tools())));
    let required = wider.named(&setup.options().require);
    let deadline = Instant::now() + Duration::from_secs_f64(TIME_SHARE * setup.options().time_limit);
    let (mut value, mut suggestion, mut is_whole) = (best.value * (1.0 - WORTHWHILE), None, true);
    for tool in network.usable().into_iter().filter(|tool| !owned.contains(tool)) {
        let rules = Rules { required: with(&required, tool), allowed: with(&owned, tool), sizes: sizes.clone() };
        let found = ExactSearch::new(&network, &rules, deadline, workers).below(value).run(&[&with(&chosen, tool)])?;
        if let Some(routing) = &found.best {
            let diameter = wider.cutters[tool].diameter();
            let flute_length = FLUTE_LENGTH * diameter;
            value = routing.value;
            suggestion = Some(Suggestion { diameter, flute_length, value, saving: saving(best.value, value) });
        }
        is_whole &= !is_below(found.bound, value);
    }
    Ok((suggestion, is_whole))
}

/// In the series that most of the library is from.
fn missing_sizes(setup: &Setup) -> Vec<f64> {
    let suits = |cutter: &Cutter| cutter.has_flat() && cutter.unsuited.is_empty();
    let candidates: Vec<ToolId> = setup.cutters.keys().filter(|&tool| suits(&setup.cutters[tool])).collect();
    let owned = |size: &f64| candidates.iter().any(|&tool| (setup.cutters[tool].diameter() - size).abs() < 0.02);
    let inch = INCH.map(|size| size * 25.4 / 32.0).to_vec();
    let count = |series: &[f64]| series.iter().filter(|size| owned(size)).count();
    let is_inch = (count(&inch), setup.units() == Units::Inches) > (count(&METRIC), false);
    (if is_inch { inch } else { METRIC.to_vec() }).into_iter().filter(|size| !owned(size)).collect()
}

/// A tool that is run as the nearest in the library is, so that the saving comes from its size and not from the table.
fn like_nearest(setup: &Setup, usable: &[ToolId], diameter: f64) -> Tool {
    let remoteness = |cutter: &&Cutter| (cutter.diameter() / diameter).ln().abs();
    let mut tool = Tool::new("", diameter);
    (tool.flute_length, tool.shank_diameter) = (Some(FLUTE_LENGTH * diameter), Some(diameter.max(LEAST_SHANK)));
    let mills = usable.iter().map(|&tool| &setup.cutters[tool]).filter(|cutter| !cutter.drills);
    if let Some(Cutter { tool: like, made_of, .. }) = mills.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b))) {
        let ratio = diameter / like.diameter;
        let scaled = |figure: Option<f64>| figure.map(|figure| figure * ratio);
        (tool.made_of, tool.library_data) = (*made_of, like.library_data.clone());
        (tool.slot_feed, tool.slot_stepdown) = (like.slot_feed, scaled(like.slot_stepdown));
        (tool.adaptive_stepdown, tool.adaptive_stepover) =
            (scaled(like.adaptive_stepdown), scaled(like.adaptive_stepover));
        tool.adaptive_feed = like.adaptive_feed;
        tool.library_data.iter_mut().for_each(|data| data.adaptive_rpm = data.adaptive_rpm.map(|rpm| rpm / ratio));
        tool.max_stepdown = like.max_stepdown;
        tool.rpm = like.rpm.map(|rpm| rpm / ratio);
        (tool.flutes, tool.life, tool.feed, tool.plunge) = (like.flutes, like.life, like.feed, like.plunge);
        (tool.chip_load, tool.stepdown, tool.stepover) =
            (scaled(like.chip_load), scaled(like.stepdown), scaled(like.stepover));
    }
    tool
}
