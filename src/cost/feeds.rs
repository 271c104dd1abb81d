//! The feeds and speeds that a plan uses for a tool: the tool's own, the job's or the table's, within the machine's
//! limits.

use super::adaptive_feeds::{AdaptiveFeeds, at_adaptive_speed};
use super::data::{CuttingData, Figure, Limit, Source};
use super::stiffness::Derating;
use super::table::{Row, SLOT_FEED, rpm_at};
use super::trust::{believed, is_deep_and_narrow, with_preset_for_rings};
use crate::job::{MachineData, Material, Operation, Options, Roughing, Tool};
use std::f64::consts::PI;

/// The share of the spindle's power that a cut may take.
pub(super) const USABLE_POWER: f64 = 0.8;
/// How far a cut may push the tool aside on the machine, in mm.
const MOST_FLEX: f64 = 0.05;
/// Plastics damp the chatter, so in them it may be this share of the diameter, if that is more.
const FLEX_IN_PLASTICS: f64 = 1.0 / 80.0;
/// On a light machine the feed is eased to this share before the depth is cut: a thinner chip still would rub.
const EASED_FEED: f64 = 0.7;
/// A tool is hurried if it runs at this many times its library's feed.
const HURRIED: f64 = 2.0;
/// A figure that the user wrote looks wrong once it is this many times beyond what is published, or the machine takes.
pub(super) const DOUBTFUL: f64 = 1.25;
/// A finishing pass has this share of the roughing feed. It is so narrow that it can be this many times as deep as a slot,
/// up to so many diameters.
const FINISH_FEED: f64 = 0.75;
const FINISH_DEPTH: [f64; 2] = [4.0, 3.0];

/// What looks wrong in figures that the user wrote, or that the machine forces. They are used all the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// The surface speed, and the most that is published, in m/min.
    Speed(f64, f64),
    /// The chip load, and the end of the published range that it is beyond.
    ChipLoad(f64, f64),
    /// The thickest chip of an adaptive pass, and the most that is published.
    AdaptiveChip(f64, f64),
    /// The plunge feed, and the feed of the heaviest published chip.
    Plunge(f64, f64),
    /// The stepdown, and the deepest slot that is published.
    Depth(f64, f64),
    /// The stepdown, and the most that the machine is stiff enough for.
    Force(f64, f64),
    /// They hold only at their narrow stepover, and every level begins at full width. So the slot's figures are used.
    DeepAndNarrow,
}

#[derive(Clone, Debug)]
pub(crate) struct Feeds {
    pub data: CuttingData,
    pub slot_feed: Figure,
    pub slot_stepdown: Figure,
    pub doubts: Vec<Doubt>,
    /// The library's preset that the tool's own figures are from, if it has a name.
    pub preset: Option<String>,
    /// The same for its adaptive passes.
    pub adaptive_preset: Option<String>,
    /// Whether the table stands in for a speed, feed, depth or width that a library gave.
    pub is_replaced: bool,
    /// Whether the library's feed is so slow for this stock that it runs at several times that.
    pub is_hurried: bool,
    /// What the table alone would give a library's tool.
    pub by_table: Option<CuttingData>,
}

impl Figure {
    /// Returns the factor by which it was reduced.
    pub(super) fn limit(&mut self, most: f64, why: Limit) -> f64 {
        if self.value <= most * (1.0 + 1e-9) {
            return 1.0;
        }
        self.limited_by = Some(why);
        most / std::mem::replace(&mut self.value, most)
    }

    pub(super) fn reduce(&mut self, factor: f64, why: Limit) {
        self.limit(self.value * factor, why);
    }
}

/// One tool on its way to its figures.
pub(super) struct Working<'a> {
    /// As the job has it, and with only the figures that are believed.
    given: &'a Tool,
    pub tool: Tool,
    own: Source,
    pub row: &'a Row,
    pub derating: Derating,
    pub options: &'a Options,
    pub machine: &'a MachineData,
    pub teeth: f64,
}

pub(super) fn feeds(original: &Tool, row: &Row, derating: Derating, options: &Options, machine: &MachineData) -> Feeds {
    let for_rings = with_preset_for_rings(original, row);
    let of = |given: &Tool| feeds_of(original, given, row, derating, options, machine);
    // The speed of an adaptive preset is no more to be believed than its feed.
    let is_believed = |feeds: &Feeds| feeds.data.adaptive_feed.is_some_and(|feed| feed.source != Source::Table);
    let adaptive = at_adaptive_speed(original, &for_rings).filter(|_| options.strategy == Roughing::Adaptive);
    adaptive.map(|tool| of(&tool)).filter(is_believed).unwrap_or_else(|| of(&for_rings))
}

/// `given` is the `original` tool with the speed and the preset that its rings are to have.
fn feeds_of(
    original: &Tool,
    given: &Tool,
    row: &Row,
    derating: Derating,
    options: &Options,
    machine: &MachineData,
) -> Feeds {
    let is_unrated = given.library_data.as_ref().is_some_and(|data| data.materials.is_empty());
    let mut working = Working {
        given,
        tool: believed(given, options.material, row, derating, machine),
        own: if is_unrated { Source::Unrated } else { Source::Tool },
        row,
        derating,
        options,
        machine,
        teeth: f64::from(given.flutes.unwrap_or(row.flutes[1])),
    };
    let mut feeds = working.feeds();
    if options.strategy != Roughing::Rings {
        let AdaptiveFeeds { feed, stepdown, stepover, preset, mut doubts } = working.adaptive(original, &feeds.data);
        let data = &mut feeds.data;
        (data.adaptive_feed, data.adaptive_stepdown, data.adaptive_stepover) =
            (Some(feed), Some(stepdown), Some(stepover));
        // Figures that rings could not use have not been replaced, if these passes use them.
        feeds.is_replaced &= preset.is_none() || preset != feeds.preset;
        doubts.retain(|doubt| !feeds.doubts.contains(doubt));
        feeds.doubts.append(&mut doubts);
        feeds.adaptive_preset = preset;
    }
    let tool = &mut working.tool;
    (tool.rpm, tool.feed, tool.chip_load, tool.stepdown, tool.stepover) = Default::default();
    Feeds { by_table: given.library_data.is_some().then(|| working.feeds().data), ..feeds }
}

impl Working<'_> {
    /// The tool's own figure, or else the job's or the table's. It is marked if the library's was `given` and refused.
    fn figure(&self, own: Option<f64>, given: Option<f64>, job: Option<f64>, table: f64) -> Figure {
        let (value, source) = match (own, job) {
            (Some(own), _) => (own, self.own),
            (None, Some(job)) => (job, Source::Job),
            (None, None) => (table, Source::Table),
        };
        Figure { value, source, limited_by: (own.is_none() && given.is_some()).then_some(Limit::Untrusted) }
    }

    fn is_own(&self, figure: &Figure) -> bool {
        figure.source == self.own
    }

    /// Whether the user wrote it, in the job or on a host's controller.
    pub(super) fn is_written(&self, figure: &Figure) -> bool {
        figure.source == Source::Job || self.is_own(figure) && self.given.library_data.is_none()
    }

    /// The deepest slot that the machine is stiff enough for. The force is the mean over a turn; one flute has its
    /// whole chip at once, as two do.
    pub(super) fn stiff_depth(&self, rpm: f64, feed: f64) -> f64 {
        let a_turn = feed / rpm * (2.0 / self.teeth).max(1.0);
        let share = if self.options.material == Material::Plastics { FLEX_IN_PLASTICS } else { 0.0 };
        let flex = MOST_FLEX.max(share * self.tool.diameter);
        self.machine.stiffness * flex * PI / (1000.0 * self.row.energy * a_turn)
    }

    /// Holds the depth of a cut of this `width` to the flutes and the machine. A level of rings begins with a slot.
    pub(super) fn limit_depth(&self, depth: &mut Figure, rpm: f64, feed: f64, width: f64) {
        let tool = &self.tool;
        depth.limit(tool.flute_length.or(tool.reach).unwrap_or(f64::INFINITY), Limit::FluteLength);
        depth.limit(tool.max_stepdown.unwrap_or(f64::INFINITY), Limit::MaxStepdown);
        if !self.is_written(depth) {
            depth.limit(self.stiff_depth(rpm, feed) * (tool.diameter / width), Limit::Stiffness);
        }
        let joules_a_minute = USABLE_POWER * self.machine.power * 60_000.0;
        depth.limit(joules_a_minute / (self.row.energy * feed * width), Limit::Power);
    }

    /// Reduces a feed that is not the tool's own, but not to where it would rub.
    fn ease(&self, feed: &mut Figure, rpm: f64, factor: f64, why: Limit) {
        if !self.is_own(feed) {
            feed.limit((feed.value * factor).max(self.row.chip_load.least * self.teeth * rpm), why);
        }
    }

    /// The speed and the feed, the factor by which the machine changed the speed, and the share of that feed for a slot.
    fn speed_and_feed(&self, stepdown: f64) -> (Figure, Figure, f64, f64) {
        let Self { given, tool, row, machine, .. } = self;
        let (job, rpm_for) = (&self.options.cutting, |speed| rpm_at(speed, tool.diameter));
        let mut rpm = self.figure(tool.rpm, given.rpm, job.surface_speed.map(rpm_for), rpm_for(row.speed.usual));
        let wanted = rpm.value;
        rpm.limit(machine.max_rpm, Limit::MaxRpm);
        if rpm.value < machine.min_rpm {
            (rpm.value, rpm.limited_by) = (machine.min_rpm, Some(Limit::MinRpm));
        }
        let changed = if tool.rpm.is_some() { rpm.value / wanted } else { 1.0 };

        let per_minute = |chip_load: f64| chip_load * self.teeth * rpm.value;
        let mut feed = self.figure(
            tool.feed.or(tool.chip_load.map(per_minute)),
            given.feed.or(given.chip_load),
            job.chip_load_ratio.map(|ratio| per_minute(ratio * row.chip_size)),
            per_minute(row.chip_load.usual),
        );
        // The same feed at another speed would overload each tooth, or rub. A feed that was written is never raised.
        if tool.feed.is_some() && changed > 1.0 && !self.is_written(&feed) {
            (feed.value, feed.limited_by) = (feed.value * changed, Some(Limit::MinRpm));
        } else if tool.feed.is_some() {
            feed.reduce(changed, Limit::MaxRpm);
        }
        self.ease(&mut feed, rpm.value, self.derating.chip_load, Limit::LongReach);
        // A thin chip melts plastics, and one flute at a low feed rubs.
        if feed.source == Source::Table && self.options.material != Material::Plastics && self.teeth > 1.0 {
            let eased = (self.stiff_depth(rpm.value, feed.value) / stepdown).max(EASED_FEED);
            self.ease(&mut feed, rpm.value, eased, Limit::Stiffness);
        }
        let held_back = feed.limit(machine.max_feed, Limit::MaxFeed);
        // Cutting round is all slots. So the spindle slows only until they, with their lighter chip, have the top feed.
        let cuts_round = [Operation::Cutouts, Operation::Outline].iter().any(|&it| self.options.does(it));
        let is_table = [feed, rpm].iter().all(|it| it.source == Source::Table);
        let slowed = if cuts_round && is_table { (held_back / SLOT_FEED).min(1.0) } else { held_back };
        if !(self.is_own(&rpm) && self.is_written(&rpm)) {
            rpm.limit((rpm.value * slowed).max(machine.min_rpm), Limit::MaxFeed);
        }
        (rpm, feed, changed, SLOT_FEED * (slowed / held_back))
    }

    /// The feed and the depth in a slot. Those that the tool has of its own do for a slot too, unless they are narrow.
    fn slot(&self, data: &CuttingData, changed: f64, share: f64, is_narrow: bool) -> (Figure, Figure) {
        let (tool, row, rpm) = (&self.tool, self.row, data.rpm.value);
        let (mut feed, mut depth) = (data.feed, data.stepdown);
        let table_feed = row.chip_load.usual * self.derating.chip_load * self.teeth * rpm;
        if let Some(own) = tool.slot_feed {
            feed = self.figure(Some(own), None, None, 0.0);
            feed.reduce(changed, Limit::MaxRpm);
            feed.limit(self.machine.max_feed, Limit::MaxFeed);
        } else if feed.source == Source::Table || is_narrow && feed.value > SLOT_FEED * table_feed {
            feed = Figure { value: feed.value.min(table_feed), source: Source::Table, ..feed };
            feed.value = (share * feed.value).max(row.chip_load.least * self.teeth * rpm).min(data.feed.value);
        }
        let table_depth = row.slot_stepdown * self.derating.depth;
        if let Some(own) = tool.slot_stepdown {
            depth = self.figure(Some(own), None, None, 0.0);
        } else if (depth.source == Source::Table || is_narrow) && depth.value > table_depth {
            depth = Figure { value: table_depth, source: Source::Table, limited_by: None };
            depth.limited_by = (self.derating.depth < 1.0).then_some(Limit::LongReach);
        }
        self.limit_depth(&mut depth, rpm, feed.value, tool.diameter);
        (feed, depth)
    }

    /// The feed and the depth of a finishing pass.
    fn finishing(&self, data: &CuttingData, slot_depth: Figure, changed: f64) -> (Figure, Figure) {
        let (tool, least) = (&self.tool, self.row.chip_load.least * self.teeth * data.rpm.value);
        let usual_feed = (FINISH_FEED * data.feed.value).max(least).min(data.feed.value);
        let usual_depth = (FINISH_DEPTH[0] * slot_depth.value).min(FINISH_DEPTH[1] * tool.diameter);
        let figure = |own: Option<f64>, usual| match own {
            Some(value) => Figure { value, source: Source::Tool, limited_by: None },
            None => Figure { value: usual, source: Source::Table, limited_by: None },
        };
        let (mut feed, mut depth) = (figure(tool.finish_feed, usual_feed), figure(tool.finish_stepdown, usual_depth));
        feed.reduce(if tool.finish_feed.is_some() { changed } else { 1.0 }, Limit::MaxRpm);
        feed.limit(self.machine.max_feed, Limit::MaxFeed);
        depth.limit(tool.flute_length.or(tool.reach).unwrap_or(f64::INFINITY), Limit::FluteLength);
        depth.limit(tool.max_stepdown.unwrap_or(f64::INFINITY), Limit::MaxStepdown);
        (feed, depth)
    }

    fn feeds(&self) -> Feeds {
        let Self { given, tool, row, options, .. } = self;
        let (job, diameter) = (&options.cutting, tool.diameter);
        let of_diameter = |ratio: Option<f64>| ratio.map(|ratio| ratio * diameter);

        let mut stepdown = self.figure(tool.stepdown, given.stepdown, of_diameter(job.stepdown_ratio), row.stepdown);
        if !self.is_own(&stepdown) {
            stepdown.reduce(self.derating.depth, Limit::LongReach);
        }
        if !self.is_written(&stepdown) {
            stepdown.limit(tool.slot_stepdown.unwrap_or(f64::INFINITY), Limit::Slot);
        }
        let (rpm, feed, changed, slot_share) = self.speed_and_feed(stepdown.value);
        if stepdown.source == Source::Table && self.is_own(&feed) && !self.is_written(&feed) {
            // The library's chip is not thinned for the reach, so the depth gives way for it too.
            let thinned = self.derating.chip_load * row.chip_load.usual * self.teeth * rpm.value / feed.value;
            stepdown.reduce(thinned.max(self.derating.chip_load), Limit::LongReach);
        }
        self.limit_depth(&mut stepdown, rpm.value, feed.value, diameter);

        let of_feed = job.plunge_ratio.map(|ratio| ratio * feed.value);
        let mut plunge = self.figure(tool.plunge, given.plunge, of_feed, row.plunge * feed.value);
        if tool.plunge.is_some() {
            plunge.reduce(changed, Limit::MaxRpm);
        }
        plunge.limit(self.machine.max_feed, Limit::MaxFeed);

        let mut stepover = self.figure(tool.stepover, given.stepover, of_diameter(job.stepover_ratio), row.stepover);
        let chip_load = feed.value / rpm.value / self.teeth;
        let as_set = Tool { stepdown: Some(stepdown.value), stepover: Some(stepover.value), ..tool.clone() };
        let is_narrow = self.is_written(&stepover) && is_deep_and_narrow(&as_set, row, Some(chip_load));
        stepover.limit(options.max_stepover_ratio * diameter, Limit::MaxStepover);
        stepover.limit(diameter - 2.0 * tool.corner_radius.unwrap_or(0.0), Limit::Flat);

        let life = self.figure(tool.life, None, job.life, row.life);
        let life = Figure { source: if tool.life.is_some() { Source::Tool } else { life.source }, ..life };
        let mut data = CuttingData {
            rpm,
            feed,
            plunge,
            stepdown,
            stepover,
            life,
            slot_feed: None,
            slot_stepdown: None,
            finish_feed: None,
            finish_stepdown: None,
            adaptive_feed: None,
            adaptive_stepdown: None,
            adaptive_stepover: None,
            surface_speed: Some(rpm.value / rpm_at(1.0, diameter)),
            chip_load: Some(chip_load),
        };
        let (slot_feed, slot_stepdown) = self.slot(&data, changed, slot_share, is_narrow);
        (data.slot_feed, data.slot_stepdown) = (Some(slot_feed), Some(slot_stepdown));
        if options.does(Operation::Finish) {
            (data.finish_feed, data.finish_stepdown) = Some(self.finishing(&data, slot_stepdown, changed)).unzip();
        }
        let figures = |it: &Tool| [it.rpm, it.feed.or(it.chip_load), it.stepdown, it.stepover].map(|it| it.is_some());
        Feeds {
            preset: given.library_data.as_ref().map(|data| data.preset.clone()).filter(|name| !name.is_empty()),
            adaptive_preset: None,
            is_replaced: figures(tool) != figures(given),
            is_hurried: !self.is_own(&feed) && given.feed.is_some_and(|own| feed.value > HURRIED * own),
            by_table: None,
            doubts: self.doubts(&data, is_narrow),
            data,
            slot_feed,
            slot_stepdown,
        }
    }

    fn doubts(&self, data: &CuttingData, is_narrow: bool) -> Vec<Doubt> {
        let (row, CuttingData { rpm, plunge, .. }) = (self.row, data);
        let (speed, teeth_a_minute) = (rpm.value / rpm_at(1.0, self.tool.diameter), self.teeth * rpm.value);
        let (least, most) = (row.chip_load.least, row.chip_load.most);
        let of_cut = |(feed, stepdown): (Figure, Figure)| {
            let (chip_load, depth) = (feed.value / teeth_a_minute, stepdown.value);
            let (stiff_depth, has_depth) = (self.stiff_depth(rpm.value, feed.value), self.is_written(&stepdown));
            [
                (self.is_written(&feed) && chip_load > DOUBTFUL * most, Doubt::ChipLoad(chip_load, most)),
                (chip_load < least / 2.0, Doubt::ChipLoad(chip_load, least)),
                (has_depth && depth > DOUBTFUL * row.deepest_slot, Doubt::Depth(depth, row.deepest_slot)),
                (has_depth && depth > 2.0 * stiff_depth, Doubt::Force(depth, stiff_depth)),
            ]
        };
        let cuts = [(!is_narrow).then_some((data.feed, data.stepdown)), data.slot_feed.zip(data.slot_stepdown)];
        let fastest_plunge = most * teeth_a_minute;
        let others = [
            (self.is_written(rpm) && speed > DOUBTFUL * row.speed.most, Doubt::Speed(speed, row.speed.most)),
            (
                self.is_written(plunge) && plunge.value > DOUBTFUL * fastest_plunge,
                Doubt::Plunge(plunge.value, fastest_plunge),
            ),
            (is_narrow, Doubt::DeepAndNarrow),
        ];
        let mut found = Vec::new();
        for (holds, doubt) in others.into_iter().chain(cuts.into_iter().flatten().flat_map(of_cut)) {
            found.extend((holds && !found.contains(&doubt)).then_some(doubt));
        }
        found
    }
}
