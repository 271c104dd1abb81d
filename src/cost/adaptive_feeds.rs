//! The feed, the depth and the width of a tool's adaptive passes. The tool has one speed for all its work.

use super::data::{CuttingData, Figure, Limit, Source};
use super::feeds::{DOUBTFUL, Doubt, Working};
use super::rules::WIDEST_ADAPTIVE;
use super::trust::{ROUNDED, is_too_heavy_for_rings};
use crate::job::Tool;

/// The table's depth, in diameters: for a tool whose flutes are known to be that long, and for any other.
const DEPTH: [f64; 2] = [2.0, 1.5];
/// The most by which a feed is raised to make up for a thin chip.
const MOST_THINNING: f64 = 1.8;

/// The figures that somebody has stated.
#[derive(Default)]
struct Stated {
    feed: Option<Figure>,
    stepdown: Option<Figure>,
    stepover: Option<Figure>,
    preset: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct AdaptiveFeeds {
    pub feed: Figure,
    pub stepdown: Figure,
    pub stepover: Figure,
    pub preset: Option<String>,
    pub doubts: Vec<Doubt>,
}

/// The thickest chip of a cut so wide, over the feed for a tooth.
fn thinning(width: f64, diameter: f64) -> f64 {
    let share = (width / diameter).min(0.5);
    2.0 * (share * (1.0 - share)).sqrt()
}

/// The tool as it is `for_rings`, with the same chips at the speed of its adaptive preset. None if either has no speed.
pub(super) fn at_adaptive_speed(original: &Tool, for_rings: &Tool) -> Option<Tool> {
    let mut data = original.library_data.clone()?;
    let rpm = if original.adaptive_feed.is_some() { data.adaptive_rpm } else { original.rpm }?;
    if original.adaptive_feed.is_some() {
        data.preset.clone_from(&data.adaptive_preset);
    }
    let faster = rpm / for_rings.rpm?;
    let [feed, slot_feed, plunge] =
        [for_rings.feed, for_rings.slot_feed, for_rings.plunge].map(|it| Some(it? * faster));
    Some(Tool { rpm: Some(rpm), feed, slot_feed, plunge, library_data: Some(data), ..for_rings.clone() })
}

impl Working<'_> {
    /// `original` is the tool as the job has it, and `rings` its figures for rings and slots.
    pub(super) fn adaptive(&self, original: &Tool, rings: &CuttingData) -> AdaptiveFeeds {
        let (tool, rpm, diameter) = (&self.tool, rings.rpm.value, self.tool.diameter);
        let stated =
            if original.library_data.is_some() { self.by_preset(original, rings) } else { self.written(rings) };
        let table = |value| Figure { value, source: Source::Table, limited_by: None };

        let mut stepover = stated.stepover.unwrap_or(table(self.table_stepover()));
        stepover.limit(self.options.max_stepover_ratio * diameter, Limit::MaxStepover);
        stepover.limit(diameter / 2.0, Limit::Climb);
        let widest = WIDEST_ADAPTIVE * stepover.value;

        let thinned = rings.feed.value / thinning(widest, diameter).max(1.0 / MOST_THINNING);
        let mut feed = stated.feed.unwrap_or(table(thinned));
        feed.limit(self.machine.max_feed, Limit::MaxFeed);

        let mut stepdown = stated.stepdown.unwrap_or_else(|| {
            // The tool has no more stock before it than in a slot. That carries over all that holds a slot back.
            let slot = rings.slot_stepdown.unwrap_or(rings.stepdown);
            let mut depth = table(DEPTH[usize::from(tool.flute_length.is_none())] * diameter);
            depth.limit(slot.value * diameter / widest, slot.limited_by.unwrap_or(Limit::Slot));
            depth
        });
        self.limit_depth(&mut stepdown, rpm, feed.value, widest);

        let (chip, most) = (self.chip(feed.value, rpm, stepover.value), self.row.chip_load.most);
        let stiff_depth = self.stiff_depth(rpm, feed.value) * diameter / widest;
        let doubts = [
            (self.is_written(&feed) && chip > DOUBTFUL * most).then_some(Doubt::AdaptiveChip(chip, most)),
            (stepdown.value > 2.0 * stiff_depth).then_some(Doubt::Force(stepdown.value, stiff_depth)),
        ];
        AdaptiveFeeds {
            feed,
            stepdown,
            stepover,
            preset: stated.preset,
            doubts: doubts.into_iter().flatten().collect(),
        }
    }

    /// At the table's depth, its widest cut is as large as the table's slot.
    fn table_stepover(&self) -> f64 {
        self.row.slot_stepdown / DEPTH[0] / WIDEST_ADAPTIVE
    }

    fn chip(&self, feed: f64, rpm: f64, width: f64) -> f64 {
        feed / rpm / self.teeth * thinning(width, self.tool.diameter)
    }

    /// What the user wrote for adaptive passes, or else for any.
    fn written(&self, rings: &CuttingData) -> Stated {
        let (tool, job) = (&self.tool, &self.options.cutting);
        let figure = |source| move |value| Figure { value, source, limited_by: None };
        let length = |own: Option<f64>, usual: Option<f64>, ratio: Option<f64>| {
            own.or(usual).map(figure(Source::Tool)).or(ratio.map(|it| it * tool.diameter).map(figure(Source::Job)))
        };
        let slowed = |mut feed: Figure| {
            feed.reduce(tool.rpm.map_or(1.0, |own| rings.rpm.value / own), Limit::MaxRpm);
            feed
        };
        let usual_feed = Some(rings.feed).filter(|feed| self.is_written(feed));
        Stated {
            feed: tool.adaptive_feed.map(figure(Source::Tool)).map(slowed).or(usual_feed),
            stepdown: length(tool.adaptive_stepdown, tool.stepdown, job.stepdown_ratio),
            stepover: length(tool.adaptive_stepover, tool.stepover, job.stepover_ratio),
            preset: None,
        }
    }

    /// The library's adaptive preset, or a preset that is too deep and narrow for rings, if it is to be believed.
    fn by_preset(&self, tool: &Tool, rings: &CuttingData) -> Stated {
        let (Some(data), rpm, row) = (&tool.library_data, rings.rpm.value, self.row) else { return Stated::default() };
        let main_feed = tool.feed.or(tool.chip_load.map(|chip| chip * self.teeth * tool.rpm.unwrap_or(rpm)));
        let main_chip = main_feed.map(|feed| feed / self.teeth / tool.rpm.unwrap_or(rpm));
        let (name, materials, own_rpm, [feed, stepdown, stepover]) = match tool.adaptive_feed {
            Some(_) => {
                let figures = [tool.adaptive_feed, tool.adaptive_stepdown, tool.adaptive_stepover];
                (&data.adaptive_preset, &data.adaptive_materials, data.adaptive_rpm, figures)
            }
            None if is_too_heavy_for_rings(tool, row, main_chip) => {
                (&data.preset, &data.materials, tool.rpm, [main_feed, tool.stepdown, tool.stepover])
            }
            None => return self.by_job(),
        };
        let Some((feed, width)) = feed.zip(stepover) else { return self.by_job() };
        let (own_rpm, is_rated) = (own_rpm.unwrap_or(rpm), materials.contains(&self.options.material));
        let (chip, section) = (self.chip(feed, own_rpm, width), stepdown.unwrap_or(0.0) * width);
        let (heaviest, largest) = match is_rated {
            true => (DOUBTFUL * row.chip_load.most, 2.0 * row.deepest_slot * tool.diameter),
            false => {
                (self.derating.chip_load * row.chip_load.usual, self.derating.depth * row.slot_stepdown * tool.diameter)
            }
        };
        let is_believed = (is_rated || materials.is_empty())
            && (row.chip_load.least / 2.0..=ROUNDED * heaviest).contains(&chip)
            && section <= ROUNDED * largest;
        if !is_believed {
            return self.by_job();
        }
        let figure =
            |value| Figure { value, source: if is_rated { Source::Tool } else { Source::Unrated }, limited_by: None };
        let mut feed = figure(feed);
        feed.reduce(rpm / own_rpm, rings.rpm.limited_by.unwrap_or(Limit::OneSpeed));
        let preset = Some(name.clone()).filter(|name| !name.is_empty());
        Stated { feed: Some(feed), stepdown: stepdown.map(figure), stepover: Some(figure(width)), preset }
    }

    /// For a library's tool that has no figures of its own.
    fn by_job(&self) -> Stated {
        let of_diameter =
            |ratio: f64| Figure { value: ratio * self.tool.diameter, source: Source::Job, limited_by: None };
        let job = &self.options.cutting;
        Stated {
            stepdown: job.stepdown_ratio.map(of_diameter),
            stepover: job.stepover_ratio.map(of_diameter),
            ..Stated::default()
        }
    }
}
