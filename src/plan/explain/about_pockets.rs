//! What a plan leaves in its pockets. Like cases share a line, so that a large part stays readable.

use super::about_operations::why_not_cut_round;
use super::unused::for_keep_out;
use crate::cost::what_would_suit;
use crate::diagnostic::{Code, Diagnostic, Message, Setting, message};
use crate::geometry::tolerance::FIT;
use crate::job::{ByPocket, Goal, Operation, PocketId, ToolId, Units, words};
use crate::plan::result::{Needs, PocketPlan, PocketStatus};
use crate::plan::setup::Setup;
use std::collections::BTreeMap;

/// The most lines about pockets that are left short.
const MOST_LINES: usize = 12;
/// Corners that are left this many times as large as was wanted are worth a warning. Every plan gives their radius.
const NOTABLY_LARGER: f64 = 1.3;
/// A narrower gap, in mm, is a flaw of the drawing rather than work for an end mill.
const SMALLEST_WORTH_NAMING: f64 = 0.5;
/// End mills are made up to this much under their size, in mm.
const HAIR_TOO_WIDE: f64 = 0.05;

pub(super) fn about_pockets(
    setup: &Setup,
    pockets: &ByPocket<PocketPlan>,
    chains: &ByPocket<Vec<ToolId>>,
    blocked: &BTreeMap<PocketId, Vec<PocketId>>,
    are_parts_joined: bool,
) -> Vec<Diagnostic> {
    let mut found = left_short(setup, pockets, blocked, are_parts_joined);
    found.extend(more_than_corners(setup, pockets, chains));
    found.extend(corners_left(setup, pockets));
    let holes: Vec<PocketId> = pockets.keys().filter(|&pocket| pockets[pocket].hole.is_some()).collect();
    if !holes.is_empty() {
        let finding = format!("left for drilling, as small round holes: {}; ", setup.pockets_named(&holes));
        let message = message![finding, Setting::set_to("drill_below", 0), " has them milled"];
        found.push(Diagnostic::warning(Code::LEFT_FOR_DRILLING, message).with_pockets(holes));
    }
    found
}

fn left_short(
    setup: &Setup,
    pockets: &ByPocket<PocketPlan>,
    blocked: &BTreeMap<PocketId, Vec<PocketId>>,
    are_parts_joined: bool,
) -> Vec<Diagnostic> {
    let (mut lines, mut others) = (Vec::<(Message, Vec<PocketId>)>::new(), Vec::new());
    for (id, pocket) in pockets.iter_enumerated().filter(|(_, pocket)| pocket.status == PocketStatus::Short) {
        // Parts that stay joined have a line of their own.
        if are_parts_joined && setup.is_outline(id) {
            continue;
        }
        let text = how_short(setup, id, pocket, blocked.get(&id));
        match lines.iter().position(|line| line.0 == text) {
            Some(line) => lines[line].1.push(id),
            None if lines.len() < MOST_LINES => lines.push((text, vec![id])),
            None => others.push(id),
        }
    }
    if !others.is_empty() {
        lines.push(("left short too; the plan's \"needs\" gives the tool for each".into(), others));
    }
    let diagnostic = |(text, short): (Message, Vec<PocketId>)| {
        let named = Diagnostic::danger(Code::LEFT_SHORT, text).prefixed(setup.pockets_named(&short));
        // Pockets share a line only if the same pockets block them.
        let above = blocked.get(&short[0]).into_iter().flatten();
        Diagnostic { at: pockets[short[0]].rest.at, ..named.with_pockets(short.iter().chain(above).copied()) }
    };
    lines.into_iter().map(diagnostic).collect()
}

fn how_short(setup: &Setup, id: PocketId, pocket: &PocketPlan, blocked_by: Option<&Vec<PocketId>>) -> Message {
    let (units, asked) = (setup.units(), setup.options().coverage);
    let state = match pocket.rest.thickness {
        None => "not cut at all".to_owned(),
        Some(thickness) if pocket.coverage >= asked => format!("left with stock {} thick", units.length(thickness)),
        Some(_) => {
            let cleared = (1000.0 * pocket.coverage).floor() / 1000.0;
            format!("cleared to {}, short of {}", words::percent(cleared), words::percent(asked))
        }
    };
    let above = &setup.part.pockets[id].above;
    let cure = match (blocked_by, pocket.needs) {
        (Some(above), _) if above.iter().any(|&it| setup.operations[it].is_none()) => {
            let finding = format!("it lies under {}, which is not cut; add rough to ", setup.pockets_named(above));
            return message![state, "; ", finding, Setting::new("operations")];
        }
        (Some(above), needs) => {
            let cure = match needs.filter(|_| above.len() == 1) {
                Some(needs) => tool_that_would_finish(setup, id, needs),
                None if above.len() > 1 => "draw them as one pocket where they meet".to_owned(),
                None => "add one that does".to_owned(),
            };
            format!("it is blocked, as no tool clears the way down through {}; {cure}", setup.pockets_named(above))
                .into()
        }
        _ if setup.candidates().is_empty() => "no tool can be used".into(),
        _ if let Some(why) = why_not_cut_round(setup, id).filter(|_| pocket.cuts.is_empty()) => why,
        (None, Some(needs)) => tool_that_would_finish(setup, id, needs).into(),
        (None, None) if above.len() > 1 => {
            format!("stock is left over it where {} meet; draw them as one pocket", setup.pockets_named(above)).into()
        }
        (None, None) => message![
            "no end mill can leave less in a sharp corner, so ask for less ",
            Setting::new("coverage"),
            " or a larger ",
            Setting::new("max_rest")
        ],
    };
    let hole = setup.part.round_hole(id).filter(|_| setup.operations[id] == Some(Operation::Holes));
    let drill = hole.map(|(_, diameter)| {
        let size = units.length(if units == Units::Inches { diameter } else { (100.0 * diameter).round() / 100.0 });
        format!(", as would a drill of {size} that suits the machine, and is as long with its point to spare")
    });
    message![state, "; ", cure, drill.filter(|_| pocket.needs.is_some()).unwrap_or_default()]
}

fn tool_that_would_finish(setup: &Setup, pocket: PocketId, needs: Needs) -> String {
    let (units, (largest, _)) = (setup.units(), what_would_suit(setup.options().material, &setup.machine));
    let diameter = needs.diameter.min((largest / setup.diameter_step()).floor() * setup.diameter_step());
    let (length, clamp) =
        (units.length(needs.length), for_keep_out(setup, setup.longest_on_way_down(pocket).0, needs.length));
    // Without this word, the advice would describe a tool that the library has.
    let cannot_sink = |&tool: &ToolId| !setup.cutters[tool].can_plunge && setup.fits(pocket, tool);
    let is_closed = !setup.part.shape(pocket).is_open();
    let kind = if is_closed && setup.allowed().iter().any(cannot_sink) { "centre-cutting tool" } else { "tool" };
    let diameter = units.length(diameter);
    let advice = format!("a {kind} of {diameter} or less, with {length} of flute{clamp}, would finish the job");
    // Facets and rounding make a slot a hair narrower than the tool that it was drawn for.
    let is_meant = |&tool: &ToolId| {
        let over = setup.cutters[tool].diameter() - needs.diameter;
        over > 0.0 && over < HAIR_TOO_WIDE && setup.is_long_enough(pocket, tool)
    };
    match setup.candidates().into_iter().find(is_meant) {
        Some(tool) => format!(
            "{advice}. As drawn, it is a hair too narrow for {}: widen it, or give that tool's measured diameter",
            setup.tools_named(&[tool])
        ),
        None => advice,
    }
}

/// Arms and necks that are left in pockets which count as roughed, and the sharp tips, which no end mill clears.
fn more_than_corners(setup: &Setup, pockets: &ByPocket<PocketPlan>, chains: &ByPocket<Vec<ToolId>>) -> Vec<Diagnostic> {
    let (units, is_reach) = (setup.units(), setup.options().goal_in_force() == Goal::Reach);
    let last =
        |pocket: PocketId| chains[pocket].last().copied().filter(|_| pockets[pocket].status == PocketStatus::Roughed);
    let last_diameter = |pocket| last(pocket).map_or(0.0, |tool| setup.cutters[tool].diameter());
    let widest_unreached = |pocket: PocketId| {
        let gaps = setup.part.shape(pocket).tight_spots()?.gaps.iter().map(|gap| 2.0 * (gap.1 + FIT));
        gaps.filter(|&gap| gap < last_diameter(pocket) && gap >= SMALLEST_WORTH_NAMING).reduce(f64::max)
    };
    let is_tip = |&pocket: &PocketId| {
        is_reach && setup.part.shape(pocket).tight_spots().is_some() && widest_unreached(pocket).is_none()
    };
    // A keyway that no tool gets into may be shallower than a corner's stock. Given tools may just have missed it.
    let has_notch = |pocket| {
        is_reach
            && setup.options().sequence.is_empty()
            && widest_unreached(pocket).is_some()
            && !setup.leaves_only_traces(pocket, last_diameter(pocket))
    };
    let is_thick = |&pocket: &PocketId| {
        last(pocket).is_some_and(|tool| setup.leaves_more_than_corners(pocket, tool) || has_notch(pocket))
    };
    let thick = chains.keys().filter(is_thick);
    let (tips, arms): (Vec<_>, Vec<_>) = thick.partition(is_tip);

    let report = |left: Vec<PocketId>, describe: &dyn Fn(String, String, PocketId) -> Diagnostic| {
        let thickness = |pocket| setup.part.shape(pocket).thickest(last_diameter(pocket)).thickness;
        let &worst = left.iter().max_by(|&&a, &&b| thickness(a).total_cmp(&thickness(b)))?;
        let ([x, y], far) = (pockets[worst].rest.at?, units.length((thickness(worst) * 100.0).round() / 100.0));
        let place = if left.len() > 1 { format!(" in \"{}\"", pockets[worst].name) } else { String::new() };
        let amount = format!("stock runs up to {far} from the cleared floor, at {}{place}", units.point(x, y));
        Some(describe(setup.pockets_named(&left), amount, worst).with_pockets(left).with_point([x, y]))
    };
    let arms = report(arms, &|named, amount, worst| {
        let gets_in = |gap: f64| {
            let gets_in = |&tool: &ToolId| setup.cutters[tool].diameter() <= gap && setup.is_long_enough(worst, tool);
            setup.candidates().into_iter().find(gets_in)
        };
        let cure = match widest_unreached(worst).filter(|_| is_reach).map(|gap| (gap, gets_in(gap))) {
            Some((_, Some(tool))) => {
                let doubt = if setup.is_too_deep_to_guess(worst, tool) { "of unknown length" } else { "too frail" };
                let slow = format!(
                    "{} gets further in, but is {doubt}, and was not called up; a ",
                    setup.tools_named(&[tool])
                );
                message![slow, Setting::new("max_rest"), " has it cut there all the same"]
            }
            Some((gap, None)) => {
                let (diameter, length) =
                    (words::at_most(units, gap), units.length(setup.headroom(worst).full_length()));
                format!("no suitable tool gets into all of it, and one of {diameter} {units} or less, with {length} of flute, would take more").into()
            }
            None => message!["set ", Setting::new("max_rest"), " to have it cleared"],
        };
        let finding = format!("more than corners is left in {named}, such as a narrow arm: {amount}; ");
        Diagnostic::danger(Code::MORE_THAN_CORNERS, message![finding, cure])
    });
    let tips = report(tips, &|named, amount, _| {
        let finding = format!("the sharp tips of {named} are left rounded: {amount}; a smaller ");
        Diagnostic::note(Code::MORE_THAN_CORNERS, message![finding, Setting::new("corner_radius"), " leaves less"])
    });
    arms.into_iter().chain(tips).collect()
}

/// Where the library has no tool for the corner radius that is wanted, or none that takes down a bull-nose's fillet.
fn corners_left(setup: &Setup, pockets: &ByPocket<PocketPlan>) -> Vec<Diagnostic> {
    let is_reach = setup.options().goal_in_force() == Goal::Reach;
    let in_corners = |id: PocketId| {
        let spots = setup.part.shape(id).tight_spots().filter(|_| is_reach)?;
        let (corners, fillets) = setup.wanted_radii(id, spots);
        let (wanted, is_drawn) = (corners.min(fillets), setup.finishes_walls() && fillets <= corners);
        let wanted = if setup.options().corner_radius.is_some() || is_drawn { wanted } else { NOTABLY_LARGER * wanted };
        pockets[id].rest.corner_radius.filter(|&radius| radius > wanted + FIT)
    };
    let at_floor = |id: PocketId| pockets[id].rest.floor_radius.filter(|&radius| radius > setup.minor_fillet(id));
    let report = |radius_of: &dyn Fn(PocketId) -> Option<f64>, place: &str, cure: Message| {
        let left: Vec<PocketId> = pockets.keys().filter(|&id| radius_of(id).is_some()).collect();
        let radius = setup.units().length(left.iter().filter_map(|&id| radius_of(id)).reduce(f64::max)?);
        let finding = format!("a radius of up to {radius} is left {place} of {}; ", setup.pockets_named(&left));
        Some(Diagnostic::warning(Code::CORNERS_LEFT, message![finding, cure]).with_pockets(left))
    };
    let has_smaller = |id: PocketId| {
        let is_smaller = |radius: f64| {
            let reaches = |&&tool: &&ToolId| setup.is_long_enough(id, tool);
            setup.candidates().iter().filter(reaches).any(|&tool| setup.cutters[tool].diameter() / 2.0 < radius - FIT)
        };
        in_corners(id).is_some_and(is_smaller)
    };
    let cure = match setup.finishes_walls() {
        false => "a smaller tool that reaches would leave less for finishing".into(),
        true if setup.options().corner_radius.is_none() && pockets.keys().any(has_smaller) => {
            message!["smaller tools are frail or slow there, and are called up only by ", Setting::new("corner_radius")]
        }
        true => "a smaller tool that reaches would come nearer to the drawing".into(),
    };
    let corners = report(&in_corners, "in the corners", cure);
    corners
        .into_iter()
        .chain(report(&at_floor, "at the foot of the walls", "a flat end mill would take it".into()))
        .collect()
}
