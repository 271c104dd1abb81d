//! The choice among a tool's cutting data presets, and the stock that a tool is meant for.

use super::entry::{Entry, Field, Preset};
use crate::job::{Material, Words};

/// The presets to rough `stock` with.
pub(super) struct Chosen<'a> {
    pub main: Option<&'a Preset>,
    pub slot: Option<&'a Preset>,
    pub adaptive: Option<&'a Preset>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    /// It holds only at its own narrow stepover.
    Adaptive,
    Unstated,
    /// Data for a slot does for a whole pocket, and says more than a preset with no purpose.
    Slot,
    Rough,
}

/// The stock that figures with this label are stated for: by the label, or else by the tool's name or the file's.
pub(super) fn stated_for(label: &str, entry: &Entry) -> Vec<Material> {
    let texts = [label, &entry.name, &entry.file_name];
    texts.into_iter().map(Material::named_in).find(|named| !named.is_empty()).unwrap_or_default()
}

/// The stock that the tool is meant for, by its name and its presets, or else by the file's name. Empty for any.
pub(super) fn meant_for(entry: &Entry) -> Vec<Material> {
    let labels = entry.presets.iter().map(|preset| preset.label.as_str());
    let mut named = Vec::new();
    for material in labels.chain([entry.name.as_str()]).flat_map(Material::named_in) {
        if !named.contains(&material) {
            named.push(material);
        }
    }
    if named.is_empty() { Material::named_in(&entry.file_name) } else { named }
}

/// Figures for another material, or for finishing, would break a tool in a full cut, so the built-in table is better
/// than they are.
pub(super) fn choose(entry: &Entry, stock: Material) -> Chosen<'_> {
    let rank = |preset: &Preset| {
        let (words, named) = (Words::of(&preset.label), stated_for(&preset.label, entry));
        let is_for_metal = words.have(" metal") && matches!(stock, Material::Wood | Material::Plastics);
        if !named.contains(&stock) && (!named.is_empty() || is_for_metal) {
            return None;
        }
        let work = match () {
            () if words.have("slot| nut|槽") => Work::Slot,
            () if words.have("adaptiv|trochoid|dynamic| hem | hsm ") => {
                preset.figures.number(Field::Stepover).map(|_| Work::Adaptive)?
            }
            () if words.have("rough|schrupp|pocket|tasche|clearing|ebauche|粗") => Work::Rough,
            () if entry.is_drill() => Work::Unstated,
            () if words.have("finish|schlicht|finition|engrav|chamfer|drill|精") => return None,
            () => Work::Unstated,
        };
        // A preset that names the stock itself is before one that has it from the tool's name.
        Some((Material::named_in(&preset.label).contains(&stock), work))
    };
    // Of equals, the first.
    let ranked: Vec<_> = entry.presets.iter().rev().filter_map(|preset| Some((rank(preset)?, preset))).collect();
    let best = |work: Option<Work>| {
        ranked.iter().filter(|(rank, _)| work.is_none_or(|work| rank.1 == work)).max_by_key(|it| it.0).map(|it| it.1)
    };
    Chosen { main: best(None), slot: best(Some(Work::Slot)), adaptive: best(Some(Work::Adaptive)) }
}
