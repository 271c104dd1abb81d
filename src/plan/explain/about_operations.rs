//! What the operator should know of through cuts, tabs, drilled holes and finishing.

use crate::cost::point_length;
use crate::diagnostic::{Code, Diagnostic, Message, Setting, message};
use crate::geometry::tolerance::FIT;
use crate::geometry::{Contour, LineIndex, Xy, narrowest_gap};
use crate::job::{ByPocket, Operation, PocketId, Strategy, ToolId, words};
use crate::plan::blank;
use crate::plan::result::PocketPlan;
use crate::plan::setup::Setup;
use crate::plan::tasks::Tasks;
use geo::Contains;

/// A clamp that a tool passes more closely, in mm, is worth a warning.
const NEAR_CLAMP: f64 = 2.0;

pub(super) fn about_operations(
    setup: &Setup,
    pockets: &ByPocket<PocketPlan>,
    chains: &ByPocket<Vec<ToolId>>,
    joined: Option<(Xy, f64)>,
) -> Vec<Diagnostic> {
    let (units, options, mut found) = (setup.units(), setup.options(), Vec::new());
    let mut add = |concerns: &dyn Fn(PocketId) -> bool, describe: &dyn Fn(&[PocketId], String) -> Diagnostic| {
        let those: Vec<PocketId> = pockets.keys().filter(|&it| !pockets[it].cuts.is_empty() && concerns(it)).collect();
        found.extend(
            (!those.is_empty()).then(|| describe(&those, setup.pockets_named(&those)).with_pockets(those.clone())),
        );
    };
    let first = |pocket: PocketId| pockets[pocket].cuts[0].strategy;
    let point = |pocket: PocketId| match first(pocket) {
        Strategy::Drill => point_length(&setup.cutters[chains[pocket][0]].tool),
        _ => 0.0,
    };
    let longest_point = |those: &[PocketId]| those.iter().map(|&it| point(it)).fold(0.0, f64::max);
    let at_least = |mm: f64| format!("{} {units}", words::at_least(units, mm));

    add(&|pocket| pockets[pocket].through, &|those, _| {
        let mut text = format!("tools go {} below the stock", at_least(options.below_stock()));
        if longest_point(those) > 0.0 {
            text += &format!(", and the drills' points {}", at_least(options.below_stock() + longest_point(those)));
        }
        Diagnostic::warning(
            Code::CUTS_THROUGH,
            text + "; it must lie on a spoilboard, or clear of the table and the vice",
        )
    });
    add(&|pocket| !pockets[pocket].tabs.is_empty(), &|those, named| {
        let tabs = words::count(those.iter().map(|&it| pockets[it].tabs.len()).sum(), "tab");
        let mut text = format!("{tabs} must be cut by hand afterwards, in {named}");
        if let Some(&outline) = those.iter().find(|&&it| setup.is_outline(it)) {
            let slot = setup.cutters[chains[outline][0]].diameter() + options.allowance;
            text += &format!(". The slot round the outline is {} wide", at_least(slot));
            text += &match furthest_out(setup, pockets).filter(|&(_, reach)| reach > slot) {
                None => ": the stock must be held beyond that".to_owned(),
                Some((pocket, reach)) => {
                    let how_far = match reach.is_finite() {
                        true => format!("{} beyond the part", at_least(reach)),
                        false => "right across the stock's edge".to_owned(),
                    };
                    let named = setup.pockets_named(&[pocket]);
                    format!(", and tools go {how_far} in {named}: clamps must keep clear of both")
                }
            };
        }
        Diagnostic::warning(Code::HELD_BY_TABS, text)
    });
    add(&|it| setup.checked.pocket(it).frees_islands() && first(it) != Strategy::CutRound, &|_, named| {
        let cure = match options.does(Operation::Cutouts) {
            true => "only a closed pocket gets tabs, so close it, or give it a floor".into(),
            false => message!["they get tabs if cutouts is in ", Setting::new("operations")],
        };
        let finding = format!("the islands of {named} would come loose, so no program is made; ");
        Diagnostic::danger(Code::COMES_LOOSE, message![finding, cure])
    });
    add(&|pocket| !pockets[pocket].through && first(pocket) == Strategy::Drill, &|those, named| {
        let cone = at_least(longest_point(those));
        let text =
            format!("the drill's point ends at the floor of {named}, so the full diameter ends up to {cone} higher");
        Diagnostic::warning(Code::DRILL_POINT, text)
    });
    let is_finished = |pocket: PocketId| pockets[pocket].cuts.iter().any(|cut| cut.strategy == Strategy::Walls);
    let by_rougher = |pocket: PocketId| chains[pocket].last().is_some_and(|&it| setup.cutters[it].tool.is_rougher());
    add(&|pocket| is_finished(pocket) && by_rougher(pocket), &|_, named| {
        let text =
            format!("a rougher finishes the walls of {named}, and may leave ridges; add a plain end mill of its size");
        Diagnostic::warning(Code::NOT_FINISHED, text)
    });
    let keeps_allowance = |pocket: PocketId| {
        let was_to_be_to_size = setup.finishes_walls() || setup.operations[pocket] != Some(Operation::Rough);
        let is_milled = first(pocket) != Strategy::Drill && setup.part.shape(pocket).has_walls();
        options.allowance > 0.0 && was_to_be_to_size && is_milled && !is_finished(pocket)
    };
    add(&keeps_allowance, &|_, named| {
        let finding = format!("the walls of {named} keep their allowance of {}", units.length(options.allowance));
        let cure = match setup.finishes_walls() {
            true => "; none of the given tools finishes them".into(),
            false => message!["; to take them to size, add finish to ", Setting::new("operations")],
        };
        Diagnostic::warning(Code::NOT_FINISHED, message![finding, cure])
    });
    let outline = pockets.keys().find(|&it| setup.is_outline(it));
    found.extend(outline.into_iter().flat_map(|it| about_outline(setup, it, &chains[it], joined)));
    found
}

/// The pocket whose cut gets furthest beyond the parts, as facing does, and how far: without end if it is open there.
fn furthest_out(setup: &Setup, pockets: &ByPocket<PocketPlan>) -> Option<(PocketId, f64)> {
    let parts = blank::area(&setup.checked.job.outline);
    let border = LineIndex::around(&parts);
    let reach = |id: PocketId| {
        let pocket = setup.checked.pocket(id);
        let ring = Contour::new(&pocket.boundary, &[]).ring();
        let outside = ring.lines().flat_map(|side| [side.start, (side.start + side.end) / 2.0]);
        let furthest = outside.filter(|at| !parts.contains(at)).map(|at| border.distance(at)).reduce(f64::max)?;
        Some((id, if pocket.open_edges.is_empty() { furthest } else { f64::INFINITY }))
    };
    let cut = pockets.keys().filter(|&it| !setup.is_outline(it) && !pockets[it].cuts.is_empty());
    cut.filter_map(reach).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Why no tool cuts round the outline, or round a window with islands, unless they are all too short or too wide.
pub(super) fn why_not_cut_round(setup: &Setup, pocket: PocketId) -> Option<Message> {
    let (written, tasks) = (setup.checked.pocket(pocket), Tasks::new(setup, pocket, None));
    let reaches = |&tool: &ToolId| setup.is_long_enough(pocket, tool) && setup.can_enter(pocket, tool);
    let smallest = setup.candidates().into_iter().rfind(reaches).filter(|_| written.frees_islands())?;
    if let Some((finding, cure)) = tasks.clamp_in_the_way(smallest) {
        return Some(message![finding, "; ", cure]);
    }
    let at = tasks.kerf_or_loose(smallest).err()? + setup.part.pockets[pocket].origin;
    let finding = format!(
        "the piece at {} has no room for two tabs, on edges that are at least half the stock thick; remove it, give it \
         more room, or lessen ",
        setup.units().point(at.x, at.y)
    );
    Some(message![finding, Setting::new("tab_width")])
}

/// Where two parts are too near for the outline's last tool to pass between them, and how near.
pub(super) fn parts_joined(setup: &Setup, chains: &ByPocket<Vec<ToolId>>) -> Option<(Xy, f64)> {
    let outline = chains.keys().find(|&it| setup.is_outline(it))?;
    let kept = if setup.finishes_walls() { 0.0 } else { 2.0 * setup.options().allowance };
    let room = setup.cutters[*chains[outline].last()?].diameter() + kept - 2.0 * FIT;
    narrowest_gap(&setup.checked.pocket(outline).islands, room)
}

/// What is wrong with the outline's cut, or near it.
fn about_outline(setup: &Setup, outline: PocketId, chain: &[ToolId], joined: Option<(Xy, f64)>) -> Vec<Diagnostic> {
    let (units, options) = (setup.units(), setup.options());
    let (Some(&first), Some(&last)) = (chain.first(), chain.last()) else { return Vec::new() };
    let joined = joined.map(|(at, gap)| {
        let (place, gap, tool) = (units.point(at.x, at.y), units.length(gap), setup.tools_named(&[last]));
        let text =
            format!("two parts stay joined at {place}: they are {gap} apart, too near for {tool}; move them apart");
        Diagnostic::danger(Code::PARTS_JOINED, text).with_point(at)
    });
    let near = setup.headroom(outline).nearest_keep_out().and_then(|(clamp, gap)| {
        let (clamp, spare) =
            (&setup.checked.job.keep_out[clamp], gap - setup.cutters[first].diameter() - options.allowance);
        let finding = format!("the outline's tool passes {} from keep-out \"{}\"; ", units.length(spare), clamp.name);
        let text = message![finding, "if that is set by eye, give ", Setting::new("clamp_gap")];
        let is_near = spare < NEAR_CLAMP && clamp.top > Some(setup.checked.stock_top) && options.clamp_gap.is_none();
        is_near.then(|| Diagnostic::warning(Code::NEAR_CLAMP, text))
    });
    joined.into_iter().chain(near).map(|it| it.with_pockets([outline])).collect()
}
