//! What a library says that a tool and its figures are for. The planner judges them by this.

use super::entry::{Entry, Field, Preset};
use super::keywords::{self, Kind};
use super::misread::Written;
use super::presets::{Chosen, meant_for, stated_for};
use super::vet::{Values, in_mm, is_possible};
use crate::job::{LibraryData, Material, Tool, ToolKind, ToolMaterial, Words};
use crate::limits;

/// Completes `tool`, which has the entry's sizes and the figures of its chosen preset. `unit` is the entry's, in mm.
pub(super) fn describe(tool: &mut Tool, entry: &Entry, chosen: &Chosen, unit: f64) {
    (tool.made_of, tool.centre_cutting) = (entry.made_of, entry.centre_cutting);
    if let Some(own) = &entry.own {
        (tool.kind, tool.neck_length, tool.slot_feed, tool.slot_stepdown) =
            (own.kind, own.neck_length, own.slot_feed, own.slot_stepdown);
        (tool.finish_feed, tool.finish_stepdown, tool.point_angle) =
            (own.finish_feed, own.finish_stepdown, own.point_angle);
        (tool.adaptive_feed, tool.adaptive_stepdown, tool.adaptive_stepover) =
            (own.adaptive_feed, own.adaptive_stepdown, own.adaptive_stepover);
        (tool.materials, tool.library_data) = (own.materials.clone(), own.library_data.clone());
        return;
    }
    // Libraries leave carbide marked as HSS, which is their programs' default.
    tool.made_of = ToolMaterial::named_in(&entry.name).or(entry.made_of);
    // Programs have no type for a spoilboard cutter.
    if keywords::kind(&entry.name) == Some(Kind::Other(keywords::FACE_MILL)) {
        tool.kind = ToolKind::FaceMill;
    }
    tool.materials = meant_for(entry);
    if entry.is_drill() && Words::of(&entry.name).have("brad|dowel|dubel") {
        tool.materials = vec![Material::Wood];
    }
    if [tool.rpm, tool.feed, tool.chip_load, tool.plunge, tool.stepdown, tool.stepover].iter().all(Option::is_none) {
        return;
    }
    let [slot, adaptive] = [chosen.slot, chosen.adaptive].map(|preset| {
        let figures = preset.map(|preset| sound_figures(tool, entry, preset, unit)).unwrap_or_default();
        [Field::Rpm, Field::Feed, Field::Stepdown, Field::Stepover].map(|field| figures.get(&field).copied())
    });
    let [preset, slot_preset, adaptive_preset] =
        [chosen.main, chosen.slot, chosen.adaptive].map(|it| it.map(|it| it.label.clone()).unwrap_or_default());
    let (slot_rpm, adaptive_rpm);
    [slot_rpm, tool.slot_feed, tool.slot_stepdown, _] = slot;
    [adaptive_rpm, tool.adaptive_feed, tool.adaptive_stepdown, tool.adaptive_stepover] = adaptive;
    let is_slip = |length: Option<f64>| length.is_some_and(|it| it < limits::FINEST_ADAPTIVE * tool.diameter);
    if is_slip(tool.adaptive_stepdown) || is_slip(tool.adaptive_stepover) {
        (tool.adaptive_feed, tool.adaptive_stepdown, tool.adaptive_stepover) = (None, None, None);
    }
    tool.library_data = Some(LibraryData {
        materials: stated_for(&preset, entry),
        adaptive_materials: chosen.adaptive.map(|it| stated_for(&it.label, entry)).unwrap_or_default(),
        preset,
        slot_preset,
        slot_rpm,
        adaptive_preset,
        adaptive_rpm,
    });
}

/// Those figures of a preset that can be right for the tool.
fn sound_figures(tool: &Tool, entry: &Entry, preset: &Preset, unit: f64) -> Values {
    let mut figures = entry.figures.clone();
    figures.0.retain(|field, _| !field.is_cutting_data());
    figures.0.extend(preset.figures.0.clone());
    let possible = |&field: &Field| {
        let (written, multiplier) = figures.number(field)?;
        let value = in_mm(field, written, multiplier, unit, tool.diameter);
        is_possible(field, value, tool.diameter).then_some((field, value))
    };
    let mut values = figures.0.keys().filter_map(possible).collect();
    Written { entry, figures: &figures, unit }.sift_cutting_data(&mut values, tool.diameter);
    values
}
