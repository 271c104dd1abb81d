//! What to check about the tools of a plan.

use super::about_feeds::about_feeds;
use crate::cost::Source;
use crate::diagnostic::{Code, Diagnostic, Setting, Severity, message};
use crate::geometry::LEVEL;
use crate::job::{ByPocket, Objective, PocketId, ToolId, Words, words};
use crate::plan::choice::Choice;
use crate::plan::result::{Step, Wear};
use crate::plan::setup::Setup;
use crate::search::union;

/// A tool is slow for what it does if it takes twice as long as the rest, and this many minutes, for this share.
const SLOW_MINUTES: f64 = 10.0;
const LITTLE_AREA: f64 = 0.05;
/// Even a stub end mill has flutes this many diameters long.
const STUB_FLUTES: f64 = 1.0;

pub(super) fn about_tools(
    setup: &Setup,
    choice: &Choice,
    steps: &[Step],
    chains: &ByPocket<Vec<ToolId>>,
) -> Vec<Diagnostic> {
    let loaded: Vec<ToolId> = choice.loads.iter().map(|load| load.0).collect();
    let (used, cutters, objective) = (union(&loaded, &[]), &setup.cutters, setup.options().objective);
    let mut found = about_feeds(setup, &used, steps, chains);
    let mut add = |concerns: &dyn Fn(ToolId) -> bool, describe: &dyn Fn(String) -> Diagnostic| {
        let tools: Vec<ToolId> = used.iter().copied().filter(|&tool| concerns(tool)).collect();
        found.extend((!tools.is_empty()).then(|| describe(setup.tools_named(&tools)).with_tools(setup.names(&tools))));
    };
    let pockets_of = |tool: ToolId| chains.keys().filter(move |&pocket| chains[pocket].contains(&tool));
    let may_be_short = |&tool: &ToolId| {
        let is_deep = |pocket| setup.headroom(pocket).full_length() > STUB_FLUTES * cutters[tool].diameter();
        cutters[tool].reach.is_infinite() && pockets_of(tool).any(is_deep)
    };
    let severity = if used.iter().any(may_be_short) { Severity::Danger } else { Severity::Note };
    add(&|tool| cutters[tool].reach.is_infinite(), &|tools| {
        let message = format!(
            "no length is given for {tools}, taken to reach every floor; check the least stick-out, and the flutes"
        );
        Diagnostic { severity, ..Diagnostic::note(Code::NO_LENGTH, message) }
    });
    let hides_its_shank = |tool: ToolId| {
        let cutter = &cutters[tool];
        cutter.shank_diameter() > cutter.diameter() + LEVEL
            && cutter.tool.flute_length.is_none()
            && cutter.reach.is_finite()
    };
    add(&hides_its_shank, &|tools| {
        let message = format!(
            "no flute length is given for {tools}, with a shank wider than the cutter; check that it clears the walls"
        );
        Diagnostic::danger(Code::NO_FLUTE_LENGTH, message)
    });
    let pockets_where = |concerns: &dyn Fn(PocketId, ToolId) -> bool| -> Vec<PocketId> {
        chains.keys().filter(|&pocket| chains[pocket].iter().any(|&tool| concerns(pocket, tool))).collect()
    };
    let rubs = |pocket, tool| setup.headroom(pocket).rubs(&cutters[tool]);
    add(&|tool| pockets_of(tool).any(|pocket| rubs(pocket, tool)), &|tools| {
        let message =
            format!("the walls are higher than the flutes of {tools}, so the shank will rub unless it is relieved");
        Diagnostic::danger(Code::SHANK_RUBS, message).with_pockets(pockets_where(&rubs))
    });
    let lands = |pocket, tool| setup.headroom(pocket).only_just_reaches(&cutters[tool]);
    add(&|tool| pockets_of(tool).any(|pocket| lands(pocket, tool)), &|tools| {
        let pockets = pockets_where(&lands);
        let message = format!(
            "the holder or wide shank of {tools} all but touches the top of the walls in {}; measure the tool and the \
             stock, or use a longer tool",
            setup.pockets_named(&pockets)
        );
        Diagnostic::danger(Code::LITTLE_CLEARANCE, message).with_pockets(pockets)
    });
    let is_reloaded = |tool: ToolId| loaded.iter().filter(|&&other| other == tool).count() > 1;
    let cuts_outline = |tool: ToolId| pockets_of(tool).any(|pocket| setup.is_outline(pocket));
    for (for_outline, why) in
        [(false, "after the pocket above has been cleared"), (true, "since the outline is cut last")]
    {
        add(&|tool| is_reloaded(tool) && cuts_outline(tool) == for_outline, &|tools| {
            Diagnostic::warning(Code::RELOADED, format!("{tools} must be loaded again, {why}"))
        });
    }
    if objective != Objective::Time {
        add(&|tool| cutters[tool].price.is_some_and(|price| price.source != Source::Tool), &|tools| {
            let message = format!("no price is given for {tools}; it is estimated from the other tools' prices");
            Diagnostic::note(Code::PRICE_ESTIMATED, message)
        });
    }
    if objective == Objective::Cost && setup.wear() == Wear::LeftOut && !used.is_empty() {
        let message = "no tool has a price, so wear is left out and the cost is machine time alone";
        found.push(Diagnostic::note(Code::NO_PRICES, message));
    }
    found.extend(changes_to_sequence(setup, choice, &loaded, loaded.len() > used.len()));
    found
}

fn changes_to_sequence(setup: &Setup, choice: &Choice, loaded: &[ToolId], has_reloads: bool) -> Vec<Diagnostic> {
    let (given, cutting_order) = (&setup.options().sequence, setup.names(loaded));
    let mut found = Vec::new();
    for unused in choice.unused.iter().filter(|unused| given.contains(&unused.tool)) {
        let message = format!("tool \"{}\" of the sequence is left out: {}", unused.tool, unused.message);
        found.push(Diagnostic::warning(Code::SEQUENCE_CHANGED, message).with_tools([&unused.tool]));
    }
    let kept = given.iter().filter(|name| cutting_order.contains(name));
    if !given.is_empty() && !has_reloads && !kept.eq(&cutting_order) {
        let message =
            "the tools of the sequence were put in cutting order, since each must leave something for the next";
        found.push(Diagnostic::warning(Code::SEQUENCE_CHANGED, message).with_tools(cutting_order));
    }
    found
}

/// A doubt about a library's entries is only a note, except for the tools that the plan uses.
pub(super) fn for_used_tools(found: Diagnostic, steps: &[Step]) -> Vec<Diagnostic> {
    const ABOUT_ENTRIES: [Code; 6] = [
        Code::DIAMETER_DOUBTFUL,
        Code::TYPE_DOUBTFUL,
        Code::TYPE_ASSUMED,
        Code::CORNER_RADIUS_ASSUMED,
        Code::FIGURE_LEFT_OUT,
        Code::SKIPPED_TOOL_HAS_NUMBER,
    ];
    let says_its_type =
        |name: &str| found.code == Code::TYPE_ASSUMED && Words::of(name).have("end mill|endmill|schaftfras");
    let matters = |name: &&String| steps.iter().any(|step| step.tool == **name) && !says_its_type(name);
    let used: Vec<&String> = found.tools.iter().filter(matters).collect();
    if !ABOUT_ENTRIES.contains(&found.code) || used.len() == found.tools.len() {
        return vec![found];
    }
    let folded = Diagnostic { severity: Severity::Note, ..found.clone() };
    match &used[..] {
        [] => vec![folded],
        // This one lists most of a tool table, which has no types.
        _ if found.code == Code::TYPE_ASSUMED => {
            let message = format!(
                "the library gives no type for {}; check that each is an end mill",
                words::named("tool", &used)
            );
            vec![Diagnostic::warning(found.code.clone(), message).with_tools(used), folded]
        }
        _ => vec![found],
    }
}

/// The last tool, if the programmer may well choose to leave what it takes.
pub(super) fn slow_for_little(setup: &Setup, steps: &[Step]) -> Option<Diagnostic> {
    let (last, others) = steps.split_last()?;
    let (minutes, share) = (last.minutes?, last.area / steps.iter().map(|step| step.area).sum::<f64>());
    let is_slow = minutes > (2.0 * others.iter().filter_map(|step| step.minutes).sum::<f64>()).max(SLOW_MINUTES);
    (is_slow && share < LITTLE_AREA && !setup.options().sequence.contains(&last.tool)).then(|| {
        let finding = format!(
            "tool \"{}\" takes {minutes:.0} min, most of the time, for {} of the area; to leave that, name it in ",
            last.tool,
            words::percent(share)
        );
        Diagnostic::warning(Code::SLOW_FOR_LITTLE, message![finding, Setting::new("exclude")]).with_tools([&last.tool])
    })
}
