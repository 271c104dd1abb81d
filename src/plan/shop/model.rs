//! The shop model as numbers: which tools can cut each pocket, which finish it, and what each visit costs.

use crate::control::Workers;
use crate::error::Result;
use crate::job::{ByPocket, ByTool, PocketId, Roughing, ToolId};
use crate::plan::explain::{Why, blocked_by};
use crate::plan::goal::Finish;
use crate::plan::result::UnusedReason;
use crate::plan::setup::{Setup, within_limit};
use crate::plan::tasks::Tasks;
use crate::search::{BySite, Link, Network, Routing, Site, SiteId, StateGraph, union};
use std::collections::BTreeMap;

pub(super) struct ShopModel<'a> {
    pub setup: &'a Setup<'a>,
    pub network: Network,
    /// A pocket that no tool can cut has no site.
    pub pockets: BySite<PocketId>,
    /// How far each of the job's pockets is to be cleared; none where no tool can cut it.
    pub goals: ByPocket<Option<Finish>>,
    blocked: Vec<Blocked>,
}

/// A tool that fits a pocket and is long enough for it, but whose way no tool clears in the pockets `above`.
struct Blocked {
    tool: ToolId,
    pocket: PocketId,
    above: Vec<PocketId>,
}

/// The pockets that some tool can get down to.
#[derive(Default)]
struct Sites {
    sites: BySite<Site>,
    pockets: BySite<PocketId>,
    /// The tools that can cut each, and what the last must achieve.
    tools: BySite<Vec<ToolId>>,
    finishes: BySite<Finish>,
    blocked: Vec<Blocked>,
}

impl<'a> ShopModel<'a> {
    /// A model in which only the `allowed` tools cut. Without `goals`, each pocket is cleared as far as those can.
    pub fn new(
        setup: &'a Setup<'a>,
        allowed: &[ToolId],
        goals: Option<&ByPocket<Option<Finish>>>,
        workers: &Workers,
    ) -> Result<Self> {
        let Sites { mut sites, pockets, tools, finishes, blocked } = Sites::new(setup, allowed, goals, workers)?;
        let mut awaited: BySite<Vec<ToolId>> = vec![Vec::new(); sites.len()].into();
        for (site, tools) in sites.iter().zip(&tools) {
            for link in &site.links {
                let openers: Vec<ToolId> = tools.iter().map(|&tool| link.opener[tool]).collect();
                awaited[link.above] = union(&awaited[link.above], &openers);
            }
        }

        // Copies of a pocket share one graph.
        let mut copies: BTreeMap<_, Vec<SiteId>> = BTreeMap::new();
        for (site, &pocket) in pockets.iter_enumerated() {
            let placed = &setup.part.pockets[pocket];
            let goal = &finishes[site];
            let goal = ([goal.area, goal.thickness, goal.diameter, goal.fillet].map(f64::to_bits), goal.by_rougher);
            let heights = (placed.top.to_bits(), placed.floor.to_bits(), setup.checked.pocket(pocket).through);
            // What lies beyond an open edge bears on the passes along its walls, and on adaptive ones.
            let looks_beyond = setup.finishes_walls() || setup.options().strategy != Roughing::Rings;
            let own = (looks_beyond && setup.part.shape(pocket).is_open()).then_some(pocket);
            let kind = (placed.shape, heights, &tools[site], goal, &awaited[site], setup.has_lower[pocket], own);
            copies.entry(kind).or_default().push(site);
        }
        let copies: Vec<Vec<SiteId>> = copies.into_values().collect();
        within_limit(copies.iter().map(|copies| tools[copies[0]].len().pow(2) / 2).sum())?;
        let built = workers.map(copies.len(), |kind| {
            let site = copies[kind][0];
            Ok((graph(setup, pockets[site], &tools[site], finishes[site], &awaited[site]), finishes[site]))
        })?;

        let (mut graphs, mut goals) = (Vec::new(), ByPocket::from(vec![None; setup.part.pockets.len()]));
        for (copies, (graph, goal)) in copies.iter().zip(built) {
            for &site in copies {
                (sites[site].graph, goals[pockets[site]]) = (graphs.len(), Some(goal));
            }
            graphs.push(graph);
        }
        let change = setup.machine.tool_change / 60.0 * setup.value_of_a_minute();
        let mut network = Network::new(setup.cutters.len(), change, graphs, sites);
        network.last = pockets.keys().next_back().filter(|&site| setup.is_outline(pockets[site]));
        Ok(Self { setup, network, pockets, goals, blocked })
    }

    /// Time on the machine, with the changes.
    pub fn minutes(&self, routing: &Routing) -> f64 {
        let setup = self.setup;
        let mut minutes = routing.loads.len() as f64 * setup.machine.tool_change / 60.0;
        for (&pocket, chain) in self.pockets.iter().zip(&routing.chains) {
            let (tasks, mut before) = (Tasks::new(setup, pocket, self.goals[pocket]), None);
            for &tool in chain {
                let work = tasks.of(before.replace(tool), tool).unwrap_or_default();
                minutes += work.minutes() + work.walls_before.map_or(0.0, |time| time.total);
            }
        }
        minutes
    }

    /// Why a tool that suits, fits and is long enough can still cut no pocket, if it cannot.
    pub fn why_blocked(&self, tool: ToolId) -> Option<Why> {
        let setup = self.setup;
        if self.network.graphs.iter().any(|(graph, _)| graph.has(tool)) {
            return None;
        }
        if let Some(Blocked { pocket, above, .. }) = self.blocked.iter().find(|blocked| blocked.tool == tool) {
            return Some(blocked_by(setup, *pocket, above));
        }
        if setup.cutters[tool].drills {
            return None;
        }
        let outline = setup.milled.last().filter(|&&it| setup.is_outline(it) && setup.is_long_enough(it, tool));
        if let Some(clamp) = outline.and_then(|&it| Tasks::new(setup, it, None).clamp_in_the_way(tool)) {
            return Some((UnusedReason::NoRoom, clamp.0));
        }
        let is_tight = |&&pocket: &&PocketId| setup.fits(pocket, tool) && !setup.can_enter(pocket, tool);
        let pocket = setup.pockets_named(&[*setup.milled.iter().find(is_tight)?]);
        Some(match setup.cutters[tool].can_plunge {
            true => (UnusedReason::NoRoom, format!("no room to enter: it could not ramp or turn a helix in {pocket}")),
            false => (UnusedReason::NoRoom, format!("it is not centre cutting, and {pocket} has no open side")),
        })
    }

    /// What keeps the tool from a pocket that no tool can cut, if anything does.
    pub fn why_left_uncut(&self, tool: ToolId) -> Option<Why> {
        let it = self.blocked.iter().find(|it| it.tool == tool && self.goals[it.pocket].is_none())?;
        Some(blocked_by(self.setup, it.pocket, &it.above))
    }

    /// The pockets that a blocked tool would finish, each with the pockets that block it.
    pub fn blocked_pockets(&self) -> BTreeMap<PocketId, Vec<PocketId>> {
        let would_finish = |it: &&Blocked| self.setup.meets(&self.setup.asked(it.pocket), it.pocket, it.tool);
        self.blocked.iter().filter(would_finish).map(|it| (it.pocket, it.above.clone())).collect()
    }
}

impl Sites {
    fn new(
        setup: &Setup,
        allowed: &[ToolId],
        goals: Option<&ByPocket<Option<Finish>>>,
        workers: &Workers,
    ) -> Result<Self> {
        let able = workers.map(setup.milled.len(), |place| {
            let pocket = setup.milled[place];
            let is_shut_out = |&tool: &ToolId| workers.check().is_ok() && setup.is_shut_out(pocket, tool);
            let (shut_out, tools): (Vec<_>, Vec<_>) =
                reaching(setup, pocket, allowed).into_iter().partition(is_shut_out);
            let tools = entering(setup, pocket, tools);
            Ok((setup.openers(pocket, &tools, workers)?, tools, shut_out))
        })?;

        // From the top down, since a tool is of no use under stock that none can clear.
        let (mut found, mut known) = (Self::default(), BTreeMap::new());
        let mut site_of: ByPocket<Option<SiteId>> = vec![None; setup.part.pockets.len()].into();
        for (&pocket, (openers, mut tools, shut_out)) in setup.milled.iter().zip(able) {
            let above = &setup.part.pockets[pocket].above;
            found.blocked.extend(shut_out.into_iter().map(|tool| Blocked { tool, pocket, above: above.clone() }));
            let mut links = Vec::new();
            for (upper, opener) in openers {
                let link = site_of[upper].map(|above| found.link(setup, pocket, above, opener));
                let is_open = |tool| link.as_ref().is_some_and(|link| link.is_open(tool, &found.tools[link.above]));
                let closed = tools.extract_if(.., |tool| !is_open(*tool));
                found.blocked.extend(closed.map(|tool| Blocked { tool, pocket, above: vec![upper] }));
                links.extend(link);
            }
            if tools.is_empty() || goals.is_some_and(|goals| goals[pocket].is_none()) {
                continue;
            }
            let goal = goals.and_then(|goals| goals[pocket]).unwrap_or_else(|| {
                let placed = &setup.part.pockets[pocket];
                let kind =
                    (placed.shape, [placed.top, placed.floor].map(f64::to_bits), setup.checked.pocket(pocket).through);
                let mills: Vec<ToolId> = tools.iter().copied().filter(|&tool| !setup.cutters[tool].drills).collect();
                *known.entry((kind, mills.clone())).or_insert_with(|| setup.finish(pocket, &mills))
            });
            keep_useful(setup, pocket, goal, &mut tools);
            if !tools.is_empty() {
                site_of[pocket] = Some(found.sites.push_and_get_key(Site { graph: 0, links }));
                found.pockets.push(pocket);
                found.tools.push(tools);
                found.finishes.push(goal);
            }
        }
        Ok(found)
    }

    /// Where the walls above are near, they are finished first.
    fn link(&self, setup: &Setup, pocket: PocketId, above: SiteId, mut opener: ByTool<ToolId>) -> Link {
        let upper = self.pockets[above];
        if setup.finishes_walls() && setup.is_under_allowance(pocket, upper) {
            let finisher = self.tools[above].iter().find(|&&tool| setup.meets(&self.finishes[above], upper, tool));
            opener.iter_mut().for_each(|opener| *opener = finisher.map_or(*opener, |&it| it.max(*opener)));
        }
        Link { above, opener }
    }
}

/// Those of the `allowed` tools that fit the pocket, and are long enough.
fn reaching(setup: &Setup, pocket: PocketId, allowed: &[ToolId]) -> Vec<ToolId> {
    let headroom = setup.headroom(pocket);
    let reaches = |&tool: &ToolId| {
        let cutter = &setup.cutters[tool];
        // A finisher's slot must take the whole allowance.
        let is_wide_enough = !setup.finishes_walls() || cutter.diameter() / 2.0 >= setup.options().allowance;
        let fits =
            if cutter.drills { setup.may_drill(pocket, tool) } else { setup.fits(pocket, tool) && is_wide_enough };
        fits && headroom.shortfall(cutter).is_none()
    };
    allowed.iter().copied().filter(reaches).collect()
}

/// Those of `tools` that can get down into the pocket. One that would have to plunge is the last resort, where there is
/// no smaller one and no drill.
fn entering(setup: &Setup, pocket: PocketId, mut tools: Vec<ToolId>) -> Vec<ToolId> {
    let has_drill = tools.iter().any(|&tool| setup.cutters[tool].drills);
    let smallest = tools.last().filter(|_| !has_drill).map(|&tool| setup.cutters[tool].diameter());
    let tasks = Tasks::new(setup, pocket, None);
    tools.retain(|&tool| {
        let cutter = &setup.cutters[tool];
        let has_room =
            || setup.can_enter(pocket, tool) && (setup.roughing().can_enter(pocket, tool) || tasks.is_all_tight(tool));
        // A finishing pass that begins in the pocket next door may have to sink through that one's allowance.
        let needs_plunge = || {
            let is_open = setup.finishes_walls() && setup.part.shape(pocket).is_open();
            is_open && setup.part.stock_around(pocket, cutter.diameter()).1.is_some()
        };
        let has_room = || has_room() && (cutter.can_plunge || !needs_plunge());
        cutter.drills || has_room() || setup.is_forced(tool) || cutter.can_plunge && Some(cutter.diameter()) == smallest
    });
    tools
}

/// Drops the tools that could be in no chain that meets the `goal`.
fn keep_useful(setup: &Setup, pocket: PocketId, goal: Finish, tools: &mut Vec<ToolId>) {
    let tasks = Tasks::new(setup, pocket, Some(goal));
    if setup.checked.pocket(pocket).through || setup.finishes_walls() {
        tools.retain(|&tool| tasks.can_begin(tool));
    }
    // A bull-nose may be the smallest tool and still not finish. It then ends no chain, and opens no way.
    let last = tools.iter().rposition(|&tool| tasks.ends_with(tool));
    tools.truncate(last.map_or(0, |last| last + 1));
    if setup.finishes_walls() {
        // Pockets below take any tool from the first finisher on for one.
        let first = tools.iter().copied().find(|&tool| tasks.ends_with(tool) && !setup.cutters[tool].drills);
        tools.retain(|&tool| tasks.ends_with(tool) || first.is_none_or(|first| tool < first));
    }
}

/// The graph of a pocket that `tools` can cut. `awaited` are the openers of the tools that may cut under it.
fn graph(setup: &Setup, pocket: PocketId, tools: &[ToolId], goal: Finish, awaited: &[ToolId]) -> StateGraph {
    let (sliver, tasks) = (setup.part.shape(pocket).sliver(), Tasks::new(setup, pocket, Some(goal)));
    let finishes: Vec<bool> = tools.iter().map(|&tool| tasks.ends_with(tool)).collect();
    let edge = |from: Option<usize>, next: usize| {
        let (before, tool) = (from.map(|from| tools[from]), tools[next]);
        if let Some((from, before)) = from.zip(before) {
            // A sliver is worth a visit only if the pocket is not done without it, or it is in the way of a tool below.
            let area = setup.cut_area(pocket, Some(before), tool);
            let is_awaited = || awaited.iter().any(|&opener| before < opener && opener <= tool);
            let is_needed =
                || (area > 0.0 || setup.finishes_walls()) && finishes[next] && !finishes[from] || is_awaited();
            let is_idle = area < sliver && !is_needed() && setup.fillet_taken(pocket, Some(before), tool) == 0.0;
            let is_finished = || finishes[from] && setup.finishes_walls() && !is_awaited();
            if is_idle || is_finished() || setup.cutters[before].drills {
                return f64::INFINITY;
            }
        }
        tasks.of(before, tool).map_or(f64::INFINITY, |work| {
            let of_before =
                work.walls_before.zip(before).map(|(time, by)| setup.value_of(by, time.total, time.cutting));
            setup.value_of(tool, work.minutes(), work.cutting()) + of_before.unwrap_or(0.0)
        })
    };
    StateGraph::new(setup.cutters.len(), tools, |tool| tools.binary_search(&tool).is_ok_and(|it| finishes[it]), edge)
}
