//! Which of a library's figures are believed.
//!
//! The search takes whatever is fastest, and so would seek out the least believable figure in a library. A preset that
//! names the stock is believed within the published ranges. One that names no material is believed only where it is
//! gentler than the table. A figure that is not believed is taken out, and the table's stands in for it.

use super::stiffness::Derating;
use super::table::{Row, rpm_at};
use crate::job::{Family, MachineData, Material, Tool};

/// A stepover under this share of the diameter thins the chip, so data that goes with it is too much for a slot.
const NARROW: f64 = 0.35;
/// Figures that were rounded, or converted from inches, may be this much over a limit.
pub(super) const ROUNDED: f64 = 1.005;
/// A thin chip burns wood and melts plastics. One for no stated stock must be this share of the table's.
const THINNEST_UNRATED: f64 = 0.75;
/// A chip that is this many times the table's will do at the table's depth.
const LIKE_THE_TABLE: f64 = 1.1;
/// A library's plunge feed may be this share of its cutting feed.
const FASTEST_PLUNGE: f64 = 0.5;

/// Whether the tool's own figures hold only at its own narrow stepover.
pub(super) fn is_deep_and_narrow(tool: &Tool, row: &Row, chip_load: Option<f64>) -> bool {
    let is_heavy = tool.stepdown.is_some_and(|depth| depth > ROUNDED * row.stepdown)
        || chip_load.is_some_and(|chip_load| chip_load > ROUNDED * row.chip_load.usual);
    is_heavy && tool.stepover.is_some_and(|width| width < NARROW * tool.diameter)
}

/// `tool` with the library's preset that suits rings, which meet corners and slots at full width: the slot's, in place
/// of one that is deep and narrow.
pub(super) fn with_preset_for_rings(tool: &Tool, row: &Row) -> Tool {
    let mut tool = tool.clone();
    let (Some(mut data), Some(slot_feed)) = (tool.library_data.clone(), tool.slot_feed) else { return tool };
    let teeth = f64::from(tool.flutes.unwrap_or(row.flutes[1]));
    let chip_load = tool.feed.zip(tool.rpm).map(|(feed, rpm)| feed / rpm / teeth);
    if is_too_heavy_for_rings(&tool, row, chip_load) {
        (tool.rpm, tool.feed, tool.stepdown) = (data.slot_rpm.or(tool.rpm), Some(slot_feed), tool.slot_stepdown);
        (tool.chip_load, tool.plunge, tool.stepover) = (None, None, None);
        data.preset.clone_from(&data.slot_preset);
    }
    // The tool has one speed, so the slot keeps its chip load at that, unless that would make it faster.
    let slowed = data.slot_rpm.zip(tool.rpm).map_or(1.0, |(own, rpm)| (rpm / own).min(1.0));
    Tool { slot_feed: Some(slot_feed * slowed), library_data: Some(data), ..tool }
}

pub(super) fn is_too_heavy_for_rings(tool: &Tool, row: &Row, chip_load: Option<f64>) -> bool {
    tool.stepdown.is_some_and(|depth| depth > ROUNDED * row.deepest_slot) || is_deep_and_narrow(tool, row, chip_load)
}

/// `tool` with only those of its library's figures that are believed in `stock`.
pub(super) fn believed(tool: &Tool, stock: Material, row: &Row, derating: Derating, machine: &MachineData) -> Tool {
    let mut kept = tool.clone();
    let Some(data) = &tool.library_data else { return kept };
    let is_rated = data.materials.contains(&stock);
    let (teeth, rpm_for) = (f64::from(tool.flutes.unwrap_or(row.flutes[1])), |speed| rpm_at(speed, tool.diameter));
    let table_rpm = rpm_for(row.speed.usual).clamp(machine.min_rpm, machine.max_rpm);
    let per_tooth = |feed: f64| feed / teeth / tool.rpm.unwrap_or(table_rpm);
    let chip_load = tool.feed.map(per_tooth).or(tool.chip_load);
    let is_chip_load_within = |chip: f64, most: f64| (row.chip_load.least / ROUNDED..=ROUNDED * most).contains(&chip);
    let is_for_other_stock = !is_rated && !data.materials.is_empty();

    if is_for_other_stock || is_too_heavy_for_rings(tool, row, chip_load) {
        // The three go together.
        (kept.feed, kept.chip_load, kept.stepdown, kept.stepover) = (None, None, None, None);
    }
    let fastest = rpm_for(if is_rated { row.speed.most } else { row.speed.usual });
    kept.rpm = tool.rpm.filter(|&rpm| {
        let as_run = rpm.clamp(machine.min_rpm, machine.max_rpm);
        !is_for_other_stock && (rpm_for(row.speed.least).min(table_rpm)..=ROUNDED * fastest).contains(&as_run)
    });

    // A feed with no depth beside it may be for any load, so it must do for the table's depth and width. And likewise a
    // depth with no feed.
    let is_whole_set = is_rated && kept.stepdown.is_some();
    let heaviest = match (is_whole_set, is_rated) {
        (true, _) => row.chip_load.most,
        // Its owner knows how far it sticks out. The table's depth is cut to suit.
        (false, true) => (LIKE_THE_TABLE * row.chip_load.usual).min(row.chip_load.most),
        (false, false) => derating.chip_load * row.chip_load.usual,
    };
    let may_burn = !is_rated && stock.family() == Family::WoodOrPlastic;
    let lightest = if may_burn { THINNEST_UNRATED * derating.chip_load * row.chip_load.usual } else { 0.0 };
    let has_feed = kept.feed.or(kept.chip_load).is_some()
        && chip_load.is_some_and(|it| it >= lightest && is_chip_load_within(it, heaviest));
    if !has_feed {
        (kept.feed, kept.chip_load) = (None, None);
    } else if kept.rpm != tool.rpm || tool.rpm.is_none() {
        // At another speed it is the chip load that must stay.
        (kept.feed, kept.chip_load) = (None, chip_load);
    }
    if !(is_whole_set && has_feed) {
        kept.stepdown = kept.stepdown.filter(|&depth| depth <= ROUNDED * derating.depth * row.stepdown);
        kept.stepover = kept.stepover.filter(|&width| width <= ROUNDED * row.stepover);
    }
    kept.plunge = tool.plunge.filter(|&plunge| kept.feed.is_some_and(|feed| plunge <= ROUNDED * FASTEST_PLUNGE * feed));

    let has_slot_set = is_rated
        && kept.rpm == tool.rpm
        && tool.slot_feed.is_some_and(|feed| is_chip_load_within(per_tooth(feed), row.chip_load.most))
        && tool.slot_stepdown.is_some_and(|depth| depth <= ROUNDED * row.deepest_slot);
    if !has_slot_set {
        (kept.slot_feed, kept.slot_stepdown) = (None, None);
    }
    kept
}
