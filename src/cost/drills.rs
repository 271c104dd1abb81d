//! Cutting data for twist drills, and the time of a hole. docs/cutting-data.md has the sources.

use super::cutter::Cutter;
use super::data::{CuttingData, Figure, Limit, Source};
use super::feeds::{Doubt, Feeds, USABLE_POWER};
use super::motion::Axes;
use super::rules::{OVER_TOP, pecks};
use super::table::{Row, rpm_at};
use super::visit::{Extent, Pace, Time};
use crate::job::{Family, MachineData, Material, Tool, ToolMaterial};
use std::f64::consts::PI;

/// The angle of a point that is not given, in degrees. No usual one is longer.
const POINT_ANGLE: f64 = 118.0;
/// A drill goes this many diameters deep without coming out to clear its chips.
const WITHOUT_PECKS: f64 = 3.0;
/// Carbide runs at this many times the speed of high-speed steel.
const CARBIDE_SPEED: f64 = 2.0;
/// The share of the feed that a light machine has the thrust for, in metal.
const ON_LIGHT_MACHINE: f64 = 0.5;
/// A library's figure for the stock is believed up to this many times the table's. Any other, only up to the table's.
const BELIEVED: f64 = 1.5;
/// A slower one, as a share of the table's, is for another stock or was never set.
const TOO_SLOW: f64 = 0.25;

/// For high-speed steel: the usual and the most m/min, and the feed for each turn as a share of the diameter.
#[rustfmt::skip]
fn table(stock: Material) -> [f64; 3] {
    match stock {
        Material::Aluminium =>  [ 70., 120., 0.016],
        Material::Brass =>      [ 50.,  90., 0.016],
        Material::Copper =>     [ 21.,  45., 0.012],
        Material::MildSteel =>  [ 24.,  34., 0.014],
        Material::AlloySteel => [ 15.,  21., 0.012],
        Material::ToolSteel =>  [ 10.,  18., 0.010],
        Material::CastIron =>   [ 20.,  30., 0.014],
        Material::Stainless =>  [ 11.,  15., 0.012],
        Material::Titanium =>   [  8.,  12., 0.010],
        Material::Plastics =>   [ 50.,  90., 0.016],
        Material::Wood =>       [ 70., 200., 0.020],
    }
}

/// From its tip up to its full diameter.
pub(crate) fn point_length(tool: &Tool) -> f64 {
    tool.diameter / 2.0 / (tool.point_angle.unwrap_or(POINT_ANGLE) / 2.0).to_radians().tan()
}

/// The usual and the most spindle speed.
pub(super) fn speeds(tool: &Tool, made_of: ToolMaterial, stock: Material) -> [f64; 2] {
    let ([usual, most, _], times) = (table(stock), if made_of == ToolMaterial::Carbide { CARBIDE_SPEED } else { 1.0 });
    [usual, most].map(|speed| rpm_at(times * speed, tool.diameter))
}

/// Its feed is its plunge feed, and its stepdown the deepest hole that it drills in one go.
pub(super) fn feeds(tool: &Tool, made_of: ToolMaterial, stock: Material, machine: &MachineData) -> Feeds {
    let (diameter, row, [usual, fastest]) =
        (tool.diameter, Row::new(stock, made_of, tool.diameter), speeds(tool, made_of, stock));
    let is_rated = tool.library_data.as_ref().map(|data| data.materials.contains(&stock));
    let figure = |own: Option<f64>, table: f64| {
        let believed = own.filter(|&own| {
            is_rated.is_none_or(|is_rated| (TOO_SLOW..=if is_rated { BELIEVED } else { 1.0 }).contains(&(own / table)))
        });
        match believed {
            Some(value) if is_rated == Some(false) => Figure { value, source: Source::Unrated, limited_by: None },
            Some(value) => Figure { value, source: Source::Tool, limited_by: None },
            None => Figure { value: table, source: Source::Table, limited_by: own.map(|_| Limit::Untrusted) },
        }
    };
    let mut rpm = figure(tool.rpm, usual);
    rpm.limit(machine.max_rpm, Limit::MaxRpm);
    if rpm.value < machine.min_rpm {
        (rpm.value, rpm.limited_by) = (machine.min_rpm, Some(Limit::MinRpm));
    }
    let is_limp = machine.is_light() && stock.family() > Family::WoodOrPlastic;
    let a_turn = table(stock)[2] * row.chip_size * if is_limp { ON_LIGHT_MACHINE } else { 1.0 };
    // At another speed it is the feed for each turn that must stay.
    let own_feed = tool.plunge.or(tool.feed).map(|feed| feed * rpm.value / tool.rpm.unwrap_or(rpm.value));
    let own_feed = own_feed.or(tool.chip_load.map(|chip| chip * f64::from(tool.flutes.unwrap_or(2)) * rpm.value));
    let mut feed = figure(own_feed, a_turn * rpm.value);
    feed.limit(machine.max_feed, Limit::MaxFeed);
    feed.limit(USABLE_POWER * machine.power * 60_000.0 / (row.energy * PI * diameter * diameter / 4.0), Limit::Power);
    let stepdown = figure(tool.stepdown, WITHOUT_PECKS * diameter);
    let (speed, a_tooth) = (rpm.value / rpm_at(1.0, diameter), feed.value / rpm.value / 2.0);
    let doubts = [
        (rpm.value > 1.25 * fastest).then(|| Doubt::Speed(speed, fastest / rpm_at(1.0, diameter))),
        (a_tooth > table(stock)[2] * diameter).then(|| Doubt::ChipLoad(a_tooth, table(stock)[2] * diameter)),
    ];
    let data = CuttingData {
        rpm,
        feed,
        plunge: feed,
        stepdown,
        stepover: Figure { value: diameter, source: Source::Tool, limited_by: None },
        life: figure(tool.life, row.life),
        slot_feed: None,
        slot_stepdown: None,
        finish_feed: None,
        finish_stepdown: None,
        adaptive_feed: None,
        adaptive_stepdown: None,
        adaptive_stepover: None,
        surface_speed: Some(speed),
        chip_load: Some(feed.value / rpm.value / f64::from(tool.flutes.unwrap_or(2))),
    };
    Feeds {
        data,
        slot_feed: feed,
        slot_stepdown: stepdown,
        doubts: doubts.into_iter().flatten().collect(),
        preset: tool.library_data.as_ref().map(|data| data.preset.clone()).filter(|name| !name.is_empty()),
        is_replaced: [rpm, feed].iter().any(|it| it.limited_by == Some(Limit::Untrusted)),
        adaptive_preset: None,
        is_hurried: false,
        by_table: None,
    }
}

/// The depth of `hole` is that to which the tip goes.
pub(crate) fn drilling(drill: &Cutter, machine: &MachineData, hole: Extent) -> Time {
    let (data, axes) = (&drill.feeds.data, Axes::new(machine, machine.max_feed));
    let (count, feed) = (pecks(hole.depth, drill.diameter(), data.stepdown.value), data.feed.value / 60.0);
    let each = hole.depth / f64::from(count);
    let cutting = f64::from(count) * axes.leg(each + OVER_TOP, feed) + (hole.travel.feed_from - OVER_TOP) / feed;
    let out_and_back = |peck: u32| 2.0 * axes.leg(f64::from(peck) * each + hole.travel.feed_from, axes.rapid);
    let in_air = (1..count).map(out_and_back).sum::<f64>()
        + axes.leg(hole.spacing, axes.rapid)
        + axes.leg((hole.way_down - hole.travel.feed_from).max(0.0), axes.rapid)
        + axes.leg(hole.way_down + hole.depth, axes.rapid);
    let pace = Pace { is_slot: false, levels: count, feed: data.feed.value };
    Time { cutting: cutting / 60.0, total: (cutting + in_air) / 60.0, patches: 1, pace }
}
