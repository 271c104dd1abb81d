//! What a tool does in a pocket after the tool before it, and how long that takes.

use super::blank;
use super::goal::Finish;
use super::setup::Setup;
use crate::cost::rules::{FINISHING_CUT, SMALLEST_SLUG, floor_stock};
use crate::cost::{Extent, Lifts, Profiling, Time, Visit, drilling};
use crate::diagnostic::{Message, message};
use crate::geometry::{Kerf, LEAD_IN, LEVEL, Xy};
use crate::job::{ByTool, Operation, PocketId, Roughing, Strategy, ToolId, words};
use geo::Area;
use std::cell::OnceCell;
use std::sync::Arc;

/// Cutting through a tab and dressing its stub takes about this many minutes by hand. A window is cut round only where that
/// saves the machine more.
const TAB_BY_HAND: f64 = 10.0 / 60.0;
/// One pass along the walls clears a pocket that is nowhere wider than this many times the tool's flat.
const CLEARED_BY_ONE_PASS: f64 = 1.9;
/// Two tools leave a faint mark where their passes meet, so they share the walls only if that takes under this share of
/// the time.
const WORTH_SHARING: f64 = 0.75;

/// The cuts of one visit, in their order. It may have nothing to rough.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub clearing: Option<(Strategy, Time)>,
    pub floor: Option<Time>,
    pub walls: Option<Time>,
    /// The finishing pass that the tool before then makes, so that this one has only the corners. It is in no total here.
    pub walls_before: Option<Time>,
}

impl Work {
    fn times(&self) -> impl Iterator<Item = Time> {
        [self.clearing.map(|it| it.1), self.floor, self.walls].into_iter().flatten()
    }

    pub fn minutes(&self) -> f64 {
        self.times().map(|time| time.total).sum()
    }

    /// The minutes that wear the tool.
    pub fn cutting(&self) -> f64 {
        self.times().map(|time| time.cutting).sum()
    }
}

/// One pocket. What does not depend on the tool before is worked out once.
pub(super) struct Tasks<'a> {
    setup: &'a Setup<'a>,
    pocket: PocketId,
    /// What its last tool must achieve.
    goal: Option<Finish>,
    visits: ByTool<OnceCell<Box<Visit<'a>>>>,
    /// Whether each tool can get in for adaptive passes, and meets no other pocket's stock.
    may_loop: ByTool<OnceCell<bool>>,
    /// Each tool's finishing pass after its own roughing.
    own_walls: ByTool<OnceCell<Option<Time>>>,
}

impl<'a> Tasks<'a> {
    pub fn new(setup: &'a Setup<'a>, pocket: PocketId, goal: Option<Finish>) -> Self {
        let (visits, own_walls): (Vec<_>, Vec<_>) = setup.cutters.iter().map(|_| Default::default()).unzip();
        let may_loop = vec![OnceCell::new(); setup.cutters.len()].into();
        Self { setup, pocket, goal, visits: visits.into(), may_loop, own_walls: own_walls.into() }
    }

    /// Whether the pocket is done once the tool has been there.
    pub fn ends_with(&self, tool: ToolId) -> bool {
        self.goal.is_some_and(|goal| self.setup.meets(&goal, self.pocket, tool))
    }

    /// Whether the tool could be the first. It is quicker to ask than [`Self::of`].
    pub fn can_begin(&self, tool: ToolId) -> bool {
        let setup = self.setup;
        if setup.checked.pocket(self.pocket).frees_islands() {
            return self.of(None, tool).is_some();
        }
        setup.cutters[tool].drills || setup.roughing().fits(self.pocket, tool) || self.ends_with(tool)
    }

    /// None if the tool cannot be the first. Any may follow a larger one.
    pub fn of(&self, before: Option<ToolId>, tool: ToolId) -> Option<Work> {
        let (setup, pocket) = (self.setup, self.pocket);
        if setup.cutters[tool].drills {
            let hole = Extent { depth: setup.drilled_depth(pocket, tool), ..setup.extent(pocket) };
            let clearing = Some((Strategy::Drill, drilling(&setup.cutters[tool], &setup.machine, hole)));
            return before.is_none().then_some(Work { clearing, ..Work::default() });
        }
        let finishes = setup.finishes_walls() && self.ends_with(tool);
        let clearing = match before {
            None if finishes && self.is_all_tight(tool) => None,
            None => Some(self.first_cut(tool)?),
            Some(before) if finishes && self.can_finish_at_once(before, tool) => None,
            Some(_) => Some(self.clearing(before, tool)),
        };
        if !finishes {
            return Some(Work { clearing, ..Work::default() });
        }
        let rougher = if clearing.is_some() { Some(tool) } else { before };
        let walls = if clearing.is_some() { self.own_walls(tool) } else { self.walls(rougher, tool, None) };
        let work = Work { clearing, floor: rougher.and_then(|_| self.floor(tool)), walls, walls_before: None };
        let shared = before.filter(|&before| self.could_share(before, tool)).and_then(|before| {
            let (most, corners) = (self.own_walls(before)?, self.walls(rougher, tool, Some(before))?);
            let pays = most.total + corners.total < WORTH_SHARING * walls?.total;
            pays.then_some(Work { walls: Some(corners), walls_before: Some(most), ..work })
        });
        shared.or(Some(work))
    }

    /// Whether the tool `before` could finish the walls that it reaches, as well as the last would.
    fn could_share(&self, before: ToolId, tool: ToolId) -> bool {
        let (setup, pocket) = (self.setup, self.pocket);
        let (larger, smaller, written) = (&setup.cutters[before], &setup.cutters[tool], setup.checked.pocket(pocket));
        larger.diameter() > smaller.diameter() + LEVEL
            && !larger.tool.is_rougher()
            && larger.corner_radius() <= smaller.corner_radius()
            && !self.ends_with(before)
            && !setup.part.shape(pocket).is_open()
            && floor_stock(setup.options(), written) == 0.0
    }

    fn own_walls(&self, tool: ToolId) -> Option<Time> {
        *self.own_walls[tool].get_or_init(|| self.walls(Some(tool), tool, None))
    }

    /// In rings or in adaptive passes, as the job asks or as is better.
    fn clearing(&self, before: Option<ToolId>, tool: ToolId) -> (Strategy, Time) {
        let (setup, rings) = (self.setup, || (Strategy::Rings, self.rings(before, tool)));
        let Some(adaptive) = self.adaptive(before, tool) else { return rings() };
        let value = |time: Time| setup.value_of(tool, time.total, time.cutting);
        let quicker = (setup.options().strategy == Roughing::Auto).then(rings);
        quicker.filter(|it| value(it.1) <= value(adaptive)).unwrap_or((Strategy::Adaptive, adaptive))
    }

    /// None where the job or the pocket does not allow adaptive passes.
    fn adaptive(&self, before: Option<ToolId>, tool: ToolId) -> Option<Time> {
        let (rough, pocket) = (self.setup.roughing(), self.pocket);
        let (shape, diameter) = (rough.part.shape(pocket), rough.cutters[tool].diameter());
        let has_neighbour = || shape.is_open() && rough.part.stock_around(pocket, diameter + LEAD_IN).1.is_some();
        let is_allowed = rough.options().strategy != Roughing::Rings
            && !(before.is_some() && self.may_cut_round())
            // The passes know nothing of a larger fillet at the edge of the cleared floor.
            && before.is_none_or(|it| rough.cutters[it].corner_radius() <= rough.cutters[tool].corner_radius())
            && *self.may_loop[tool].get_or_init(|| rough.can_enter(pocket, tool) && !has_neighbour());
        is_allowed.then(|| rough.adaptive_time(pocket, before, tool))?
    }

    fn may_cut_round(&self) -> bool {
        let (setup, written) = (self.setup, self.setup.checked.pocket(self.pocket));
        written.is_outline
            || written.through && setup.options().does(Operation::Cutouts) && !setup.part.shape(self.pocket).is_open()
    }

    fn rings(&self, before: Option<ToolId>, tool: ToolId) -> Time {
        let rough = self.setup.roughing();
        rough.time(
            self.visits[tool].get_or_init(|| Box::new(rough.visit(self.pocket, tool))),
            self.pocket,
            before,
            tool,
        )
    }

    fn profiling(&self, tool: ToolId) -> Profiling<'_> {
        Profiling::new(&self.setup.cutters[tool], &self.setup.machine, self.setup.extent(self.pocket))
    }

    /// Clearing it, or cutting round it.
    fn first_cut(&self, tool: ToolId) -> Option<(Strategy, Time)> {
        let (setup, written) = (self.setup, self.setup.checked.pocket(self.pocket));
        if setup.finishes_walls() && !setup.roughing().fits(self.pocket, tool) {
            return None;
        }
        let cleared = || self.clearing(None, tool);
        if !self.may_cut_round() {
            return Some(cleared());
        }
        // A later tool could not get along the slot to take a fillet off its walls.
        let leaves_no_work =
            self.ends_with(tool) || setup.cutters[tool].corner_radius() <= setup.minor_fillet(self.pocket);
        let kerf = leaves_no_work.then(|| self.kerf(tool)).flatten();
        let round = |kerf: &Kerf| {
            let lifts = Lifts { count: kerf.tabs.len(), height: self.tab().1 + setup.options().below_stock() };
            (Strategy::CutRound, self.profiling(tool).slots(&kerf.loops, lifts))
        };
        if written.frees_islands() {
            return kerf.as_deref().map(round);
        }
        let cleared = cleared();
        let is_worth_tabs =
            |kerf: &&Kerf| !kerf.tabs.is_empty() && kerf.scrap.unsigned_area() > (SMALLEST_SLUG * self.tab().0).powi(2);
        let quicker = kerf.as_deref().filter(is_worth_tabs).and_then(|kerf| {
            Some(round(kerf)).filter(|it| it.1.total + kerf.tabs.len() as f64 * TAB_BY_HAND < cleared.1.total)
        });
        Some(quicker.unwrap_or(cleared))
    }

    /// The width and the height of its tabs.
    pub fn tab(&self) -> (f64, f64) {
        let options = self.setup.options();
        options.tab(self.setup.checked.pocket(self.pocket).depth - options.below_stock())
    }

    /// None where the tool could not leave everything held, or its slot would run into a clamp.
    pub fn kerf(&self, tool: ToolId) -> Option<Arc<Kerf>> {
        self.too_near(tool).is_none().then(|| self.kerf_or_loose(tool).ok())?
    }

    /// Whatever the clamps. Fails with a point, from the pocket's origin, of what would be loose.
    pub fn kerf_or_loose(&self, tool: ToolId) -> Result<Arc<Kerf>, Xy> {
        let cutter = &self.setup.cutters[tool];
        let radius = cutter.diameter() / 2.0;
        self.setup.roughing().part.kerf(self.pocket, radius, radius - cutter.corner_radius(), self.tab().0)
    }

    /// The keep-out that is too near the outline for the tool to pass: its index, its distance, and the room needed.
    fn too_near(&self, tool: ToolId) -> Option<(usize, f64, f64)> {
        let setup = self.setup;
        let room = setup.cutters[tool].diameter() + 2.0 * setup.options().allowance;
        let (clamp, gap) = setup.is_outline(self.pocket).then(|| setup.headroom(self.pocket).nearest_keep_out())??;
        (gap < room).then_some((clamp, gap, room))
    }

    /// The same in words, and the cure.
    pub fn clamp_in_the_way(&self, tool: ToolId) -> Option<(String, Message)> {
        let ((clamp, gap, room), units) = (self.too_near(tool)?, self.setup.units());
        let (name, tool) = (&self.setup.checked.job.keep_out[clamp].name, self.setup.tools_named(&[tool]));
        if name == blank::RIM_NAME {
            let least = format!(" at least {} {units}", words::at_least(units, room + blank::RIM));
            let finding = format!("the stock has no room for the slot of {tool}, and a rim to hold the tabs");
            return Some((finding, message!["make ", blank::margin(), least]));
        }
        let (gap, room) = (words::at_most(units, gap), words::at_least(units, room));
        Some((
            format!("keep-out \"{name}\" is {gap} {units} from the outline, and {tool} needs {room}"),
            "move that".into(),
        ))
    }

    /// Whether the tool has no room for roughing with an allowance, and clears the pocket by going along its walls.
    pub fn is_all_tight(&self, tool: ToolId) -> bool {
        let (setup, rough, cutter) = (self.setup, self.setup.roughing(), &self.setup.cutters[tool]);
        // That would leave no tabs.
        if setup.checked.pocket(self.pocket).frees_islands() || !setup.finishes_walls() {
            return false;
        }
        let (shape, flat) = (setup.part.shape(self.pocket), cutter.diameter() / 2.0 - cutter.corner_radius());
        let is_narrow = || shape.relief().peaks.first().is_some_and(|peak| peak.height < CLEARED_BY_ONE_PASS * flat);
        !rough.fits(self.pocket, tool) || !shape.is_open() && !rough.can_enter(self.pocket, tool) && is_narrow()
    }

    /// Whether a finisher has nothing to rough first. Pockets below count on its roughing, and so does a floor pass.
    fn can_finish_at_once(&self, before: ToolId, tool: ToolId) -> bool {
        let (setup, pocket, rough) = (self.setup, self.pocket, self.setup.roughing());
        let fillet = rough.fillet_taken(pocket, Some(before), tool);
        let is_counted_on = setup.has_lower[pocket] || floor_stock(setup.options(), setup.checked.pocket(pocket)) > 0.0;
        let [rougher, radius] = [before, tool].map(|tool| setup.cutters[tool].diameter() / 2.0);
        let most = FINISHING_CUT * 2.0 * radius - fillet;
        let is_light = || {
            let roughed = setup.part.roughed(pocket, rougher, setup.options().allowance, radius);
            setup.part.profiles(pocket, radius).iter().all(|it| roughed.is_light(it, most))
        };
        rougher < radius + LEVEL && fillet == 0.0 || !is_counted_on && most > 0.0 && is_light()
    }

    fn floor(&self, tool: ToolId) -> Option<Time> {
        let (rough, data) = (self.setup.roughing(), &self.setup.cutters[tool].feeds.data);
        let depth =
            Some(floor_stock(rough.options(), rough.checked.pocket(self.pocket))).filter(|&depth| depth > 0.0)?;
        let mut time = rough.visit_within(self.pocket, tool, Extent { depth, ..rough.extent(self.pocket) }).time(None);
        let feed = data.finish_feed.map_or(time.pace.feed, |feed| feed.value.min(time.pace.feed));
        let longer = time.cutting * (time.pace.feed / feed - 1.0);
        (time.cutting, time.total, time.pace.feed) = (time.cutting + longer, time.total + longer, feed);
        Some(time)
    }

    /// The finishing pass, and before it the slots where the `rougher` left more than that may take. After another
    /// `finisher`, it is only in the corners.
    fn walls(&self, rougher: Option<ToolId>, tool: ToolId, finisher: Option<ToolId>) -> Option<Time> {
        let (setup, pocket, profiling) = (self.setup, self.pocket, self.profiling(tool));
        let radius = |tool: ToolId| setup.cutters[tool].diameter() / 2.0;
        let profiles = setup.part.unfinished(pocket, radius(tool), finisher.map(radius));
        profiles.first()?;
        let roughed = rougher.map(|it| setup.part.roughed(pocket, radius(it), setup.options().allowance, radius(tool)));
        let most = FINISHING_CUT * 2.0 * radius(tool);
        let heavy = roughed.map_or_else(|| profiles.to_vec(), |roughed| roughed.heavy_parts(&profiles, most));
        let (slots, pass) =
            (profiling.slots(&heavy, Lifts::default()), profiling.finishing(&profiles, finisher.is_some()));
        Some(Time { cutting: slots.cutting + pass.cutting, total: slots.total + pass.total, ..pass })
    }
}
