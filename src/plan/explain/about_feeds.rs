//! What to check about the tools' fitness and their cutting data.

use super::unused::unsuited;
use crate::cost::{CuttingData, Doubt, what_would_suit};
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::job::{ByPocket, Family, Material, PocketId, Roughing, ToolId, words};
use crate::plan::result::Step;
use crate::plan::setup::Setup;

/// The owner will want to know that the table would save this share of a step's time, if that is so many minutes.
const WORTH_SAVING: (f64, f64) = (0.3, 15.0);

/// `used` are the tools of the plan.
pub(super) fn about_feeds(
    setup: &Setup,
    used: &[ToolId],
    steps: &[Step],
    chains: &ByPocket<Vec<ToolId>>,
) -> Vec<Diagnostic> {
    let (cutters, stock) = (&setup.cutters, setup.options().material);
    let mut found = Vec::from_iter(nothing_suits(setup));
    for &tool in used {
        let (named, cutter) = (setup.tools_named(&[tool]), &cutters[tool]);
        let mut add = |diagnostic: Diagnostic| found.push(diagnostic.with_tools([cutter.name()]));
        if !cutter.unsuited.is_empty() {
            let faults: Vec<String> = cutter.unsuited.iter().map(|fault| unsuited(setup, tool, fault).1).collect();
            let message = format!("{named} is used because the job asks for it, but {}", faults.join("; and "));
            add(Diagnostic::danger(Code::TOOL_FORCED, message));
        }
        let is_narrow = |it: &&Doubt| **it == Doubt::DeepAndNarrow;
        let only_adaptive = steps.iter().filter(|it| it.tool == cutter.name()).all(Step::is_all_adaptive);
        let doubts: Vec<_> = cutter.feeds.doubts.iter().filter(|it| !(only_adaptive && is_narrow(it))).collect();
        if !doubts.is_empty() {
            let worded: Vec<String> = doubts.iter().map(|&&it| doubt(setup, tool, it)).collect();
            let finding = format!("check the figures of {named}: {}", worded.join("; "));
            let message = match doubts.iter().any(is_narrow) && setup.options().strategy == Roughing::Rings {
                true => message![finding, "; adaptive passes could use them, with ", Setting::new("strategy"), " auto"],
                false => finding.into(),
            };
            add(Diagnostic::danger(Code::FIGURES_DOUBTFUL, message));
        }
        let plunges = |&pocket: &PocketId| {
            !cutter.drills
                && (chains[pocket].first() == Some(&tool) && !setup.can_enter(pocket, tool)
                    || chains[pocket].contains(&tool) && setup.fills_a_chamber(pocket, tool))
        };
        let plunged: Vec<_> = chains.keys().filter(plunges).collect();
        if !plunged.is_empty() {
            let how = if cutter.can_plunge { "has no room to ramp or turn a helix in" } else { "cannot sink into" };
            let message =
                format!("{named} {how} {}; drill there first, or add a smaller tool", setup.pockets_named(&plunged));
            add(Diagnostic::danger(Code::NO_ROOM_TO_ENTER, message).with_pockets(plunged));
        }
    }

    let those = |concerns: &dyn Fn(ToolId) -> bool| {
        Some(used.iter().copied().filter(|&it| concerns(it)).collect::<Vec<_>>()).filter(|it| !it.is_empty())
    };
    if stock.family() == Family::HardMetal {
        if let Some(tools) = those(&|tool| cutters[tool].made_of.is_none()) {
            let finding =
                format!("nothing says what {} is made of, so the speeds are for carbide", setup.tools_named(&tools));
            let message = format!("{finding}; they would burn HSS, so put \"HSS\" in the name of any that is");
            found.push(Diagnostic::danger(Code::CARBIDE_ASSUMED, message).with_tools(setup.names(&tools)));
        }
        if setup.machine.is_light() && !used.is_empty() {
            let message =
                format!("this machine is light for {stock}; expect chatter and short tool life, and try scrap first");
            found.push(Diagnostic::danger(Code::LIGHT_MACHINE, message));
        }
    }
    let tears = |tool: ToolId| {
        cutters[tool].is_compression() && cutters[tool].feeds.data.stepdown.value <= cutters[tool].diameter()
    };
    if let Some(tools) = those(&tears).filter(|_| stock == Material::Wood) {
        let message = format!(
            "in passes this shallow only the up-cut tip of {} cuts, and the top edge may fuzz; a down-cut bit would not",
            setup.tools_named(&tools)
        );
        found.push(Diagnostic::warning(Code::EDGE_MAY_TEAR, message).with_tools(setup.names(&tools)));
    }
    let down_cut = setup.allowed().into_iter().rev().find(|&tool| cutters[tool].is_down_cut());
    if let (Material::Wood, Some(tools), Some(down_cut)) = (stock, those(&|it| cutters[it].is_up_cut()), down_cut) {
        let finding = format!(
            "the up-cut flutes of {} may tear the top face, most of all in plywood; where that shows, leave an ",
            setup.tools_named(&tools)
        );
        let cure = format!(" for a down-cut bit such as \"{}\" to finish", cutters[down_cut].name());
        let found_here = Diagnostic::warning(Code::EDGE_MAY_TEAR, message![finding, Setting::new("allowance"), cure]);
        found.extend((setup.options().allowance == 0.0).then(|| found_here.with_tools(setup.names(&tools))));
    }
    if setup.checked.job.machine.is_unlike_its_preset() && !used.is_empty() {
        let message = "the machine has a router's or a small mill's spindle, but is taken to be as stiff as a machining \
                       centre; give it the nearest \"preset\", or its \"stiffness\"";
        found.push(Diagnostic::danger(Code::STIFFNESS_ASSUMED, message));
    }
    if let Some(tools) = those(&|tool| cutters[tool].feeds.is_replaced) {
        let message = format!(
            "some of the library's figures for {} are not stated for {stock}, or are outside its range, and the table's are used",
            setup.tools_named(&tools)
        );
        found.push(Diagnostic::note(Code::FIGURES_REPLACED, message).with_tools(setup.names(&tools)));
    }
    found
}

/// Where the library and the table are far apart: a step runs much faster than its owner is used to, or could.
pub(super) fn far_from_library(setup: &Setup, step: &Step) -> Option<Diagnostic> {
    let cutter = setup.cutters.iter().find(|cutter| cutter.name() == step.tool && !step.is_all_adaptive())?;
    let (units, stock, run, table) =
        (setup.units(), setup.options().material, cutter.feeds.data, cutter.feeds.by_table?);
    let feed = |feed: f64| format!("{} {units}/min", words::feed(units, feed));
    let rate = |data: CuttingData| data.feed.value * data.stepdown.value * data.stepover.value;
    let saving = 1.0 - rate(run) / rate(table);
    let message = match cutter.tool.feed {
        Some(own) if cutter.feeds.is_hurried => format!(
            "runs at {} rpm and {}, since the library's {} is too slow for {stock}; try it in scrap first",
            words::rpm(run.rpm.value),
            feed(run.feed.value),
            feed(own)
        ),
        _ if saving > WORTH_SAVING.0 && saving * step.minutes? > WORTH_SAVING.1 => format!(
            "keeps the library's gentle figures; at the table's {} rpm and {}, {} deep, it would take about {} less time",
            words::rpm(table.rpm.value),
            feed(table.feed.value),
            words::about(units, table.stepdown.value) + " " + units.symbol(),
            words::percent((10.0 * saving).round() / 10.0)
        ),
        _ => return None,
    };
    Some(
        Diagnostic::warning(Code::FIGURES_DIFFER, format!("tool \"{}\" {message}", step.tool)).with_tools([&step.tool]),
    )
}

fn doubt(setup: &Setup, tool: ToolId, doubt: Doubt) -> String {
    let (units, stock, feeds) = (setup.units(), setup.options().material, &setup.cutters[tool].feeds);
    let speed = |speed| format!("{} {}", words::surface_speed(units, speed), words::speed_unit(units));
    match doubt {
        Doubt::Speed(value, most) => format!("it runs at {}, and {stock} allows {}", speed(value), speed(most)),
        Doubt::ChipLoad(value, limit) => {
            let [value_text, limit_text] = [value, limit].map(|it| words::chip_load(units, it));
            let bound = if value > limit { "allows" } else { "rubs below" };
            format!("it takes {value_text} {units} a tooth, and {stock} {bound} {limit_text}")
        }
        Doubt::AdaptiveChip(value, most) => {
            let [value, most] = [value, most].map(|it| words::chip_load(units, it));
            format!(
                "its adaptive feed makes chips {value} {units} thick, even in so narrow a cut, and {stock} allows {most}"
            )
        }
        Doubt::Plunge(value, most) => {
            format!(
                "it plunges at {} {units}/min, and {stock} allows {}",
                words::feed(units, value),
                words::feed(units, most)
            )
        }
        Doubt::Depth(value, most) => format!(
            "each level begins with a slot {} deep, and {stock} allows {}",
            units.length(value),
            units.length(most)
        ),
        Doubt::Force(value, most) => {
            format!("it cuts {} deep, and the machine is stiff enough for {}", units.length(value), units.length(most))
        }
        Doubt::DeepAndNarrow => format!(
            "they hold only at their narrow stepover, and each level begins at full width, so it is planned {} deep at {} {units}/min",
            units.length(feeds.slot_stepdown.value),
            words::feed(units, feeds.slot_feed.value)
        ),
    }
}

/// If every end mill is turned down, says what would do.
fn nothing_suits(setup: &Setup) -> Option<Diagnostic> {
    let (stock, units) = (setup.options().material, setup.units());
    let turned_down: Vec<ToolId> =
        setup.cutters.keys().filter(|&tool| !setup.cutters[tool].unsuited.is_empty()).collect();
    let &last = turned_down.last().filter(|_| setup.candidates().is_empty() && !setup.milled.is_empty())?;
    let (largest, [fewest, most]) = what_would_suit(stock, &setup.machine);
    let example = unsuited(setup, last, setup.cutters[last].unsuited.first()?).1;
    let finding = format!(
        "no tool suits {stock} on this machine ({}: {example}); a carbide end mill for {stock} with {fewest} to {most} \
         flutes, of {} {units} or less, would. To use one all the same, name it in ",
        setup.tools_named(&[last]),
        words::at_most(units, largest)
    );
    Some(
        Diagnostic::warning(Code::NO_SUITABLE_TOOL, message![finding, Setting::new("require")])
            .with_tools(setup.names(&turned_down)),
    )
}
