//! Each flag, with its help and what it does to a job.

use super::Effect::{self, Machine, Patch, Tools, Value};
use super::Flag;
use crate::error::Result;
use crate::import::typed::{feed, length, number, patch, power, rpm, share, whole};
use crate::job::{Goal, Material, Objective, Operation, Roughing, Solver};

/// The group of the flags that say how many tools are used.
pub(super) const COUNT: &str = "count";

const CHOOSING: &str = "Choosing";
const WHOLE_PART: &str = "The whole part";
const ROUGHING: &str = "Roughing";
const SHOP: &str = "Shop";

#[rustfmt::skip]
pub(super) const FLAGS: &[Flag] = &[
    flag(CHOOSING, "objective", "NAME", Value(|job, text| put(&mut job.options.objective, text.parse::<Objective>()?)),
        "What to minimise: cost, time or index [default: cost]"),
    flag(CHOOSING, "solver", "NAME", Value(|job, text| put(&mut job.options.solver, text.parse::<Solver>()?)),
        "How to search: exact or genetic [default: exact]"),
    flag(CHOOSING, "seed", "N", Value(|job, text| put(&mut job.options.seed, whole::<u64>(text)?)),
        "The seed of the genetic algorithm [default: 0]"),
    flag(CHOOSING, "tool_count", "N", Value(|job, text| put(&mut job.options.tool_count, whole::<usize>(text)?)),
        "Use exactly this many tools").in_group(COUNT),
    flag(CHOOSING, "max_tools", "N", Value(|job, text| put(&mut job.options.max_tools, whole::<usize>(text)?)),
        "Use at most this many tools, unless the part needs more [default: 6]").in_group(COUNT),
    flag(CHOOSING, "sequence", "NAME,...", Tools(|options| &mut options.sequence),
        "Score these tools instead of searching").in_group(COUNT).repeated(),
    flag(CHOOSING, "require", "NAME,...", Tools(|options| &mut options.require),
        "Tools that must be used").repeated(),
    flag(CHOOSING, "exclude", "NAME,...", Tools(|options| &mut options.exclude),
        "Tools that must not be used").repeated(),
    flag(CHOOSING, "time_limit", "SECONDS", Value(|job, text| put(&mut job.options.time_limit, number(text)?)),
        "Return the best plan found after this long [default: 10]"),
    flag(CHOOSING, "set", "KEY=VALUE", Patch(patch),
        "Change any key of the job, such as options.index.lambda=50 or machine.power=2.2").repeated(),
    flag(WHOLE_PART, "operations", "LIST", Value(|job, text| put(&mut job.options.operations, Operation::named([text])?)),
        "What to do: any of rough, finish, holes, cutouts and outline, or all [default: rough]"),
    flag(WHOLE_PART, "floor_allowance", "X", Value(|job, text| put(&mut job.options.floor_allowance, length(text, job.units)?)),
        "Stock to leave on the floors, which finish then takes off [default: none]"),
    flag(WHOLE_PART, "break_through", "X", Value(|job, text| put(&mut job.options.break_through, length(text, job.units)?)),
        "How far through cuts go below the stock [default: 0.2 mm]"),
    flag(WHOLE_PART, "tab_width", "X", Value(|job, text| put(&mut job.options.tab_width, length(text, job.units)?)),
        "The width of the tabs that hold parts and slugs [default: 4 mm; 8 mm in wood and plastics]"),
    flag(WHOLE_PART, "tab_height", "X", Value(|job, text| put(&mut job.options.tab_height, length(text, job.units)?)),
        "Their height [default: 1 mm; 3 mm in wood and plastics; at most half the thickness]"),
    flag(ROUGHING, "strategy", "NAME", Value(|job, text| put(&mut job.options.strategy, text.parse::<Roughing>()?)),
        "How floors are cleared: rings, adaptive (deep and narrow), or auto for the better of those in each \
        pocket [default: rings]"),
    flag(ROUGHING, "allowance", "X", Value(|job, text| put(&mut job.options.allowance, length(text, job.units)?)),
        "Stock to leave on the walls: 0.3 in the job's units, or 0.3mm, or 1/64in [default: 0; 0.2 mm for finish]"),
    flag(ROUGHING, "coverage", "X", Value(|job, text| share(text).map(|share| job.options.set_coverage(share))),
        "The share of each pocket to clear; unless a goal is given, a pocket is done once it has that \
        [default: 90%]"),
    flag(ROUGHING, "safe_height", "X", Value(|job, text| put(&mut job.options.safe_height, length(text, job.units)?)),
        "How far above the stock and the clamps tools move between pockets [default: 5 mm]"),
    flag(ROUGHING, "clamp_gap", "X", Value(|job, text| put(&mut job.options.clamp_gap, length(text, job.units)?)),
        "How far tools stay from clamps that stand above the stock, besides the allowance [default: 0]"),
    flag(ROUGHING, "drill_below", "X", Value(|job, text| put(&mut job.options.drill_below, length(text, job.units)?)),
        "List round holes narrower than this for drilling [default: 8 mm; none for index]"),
    flag(ROUGHING, "goal", "NAME", Value(|job, text| put(&mut job.options.goal, text.parse::<Goal>()?)),
        "When a pocket is done: reach (wherever a suitable tool can get) or coverage [default: reach]"),
    flag(ROUGHING, "corner_radius", "X", Value(|job, text| put(&mut job.options.corner_radius, length(text, job.units)?)),
        "The radius to which sharp corners are cut [default: 3.2 mm, or a sixth of the depth if that is more]"),
    flag(ROUGHING, "max_rest", "X", Value(|job, text| put(&mut job.options.max_rest, length(text, job.units)?)),
        "The thickest stock that may be left beyond the allowance"),
    flag(SHOP, "material", "NAME", Patch(stock),
        "The stock, by any common name or grade: 6061, brass, 1018, 4140, 304, titanium, acetal, MDF \
        [default: aluminium]"),
    flag(SHOP, "machine", "NAME|FILE", Machine,
        "desktop-mill, hobby-router, rigid-router, bench-mill, machining-centre, or your own as JSON \
        [default: machining-centre]"),
    flag(SHOP, "max_rpm", "RPM", Value(|job, text| put(&mut job.machine.max_rpm, rpm(text)?)),
        "The spindle's top speed [default: the machine's]"),
    flag(SHOP, "min_rpm", "RPM", Value(|job, text| put(&mut job.machine.min_rpm, rpm(text)?)),
        "The spindle's least speed [default: the machine's]"),
    flag(SHOP, "max_feed", "X", Value(|job, text| put(&mut job.machine.max_feed, feed(text, job.units)?)),
        "The top cutting feed: 2000 in the job's units a minute, or 2000mm/min, or 80ipm [default: the machine's]"),
    flag(SHOP, "power", "KW", Value(|job, text| put(&mut job.machine.power, power(text)?)),
        "The spindle's power: 2.2 in kW, or 800W, or 3hp [default: the machine's]"),
    flag(SHOP, "max_shank", "X", Value(|job, text| put(&mut job.machine.max_shank, length(text, job.units)?)),
        "The widest shank that the spindle holds [default: the machine's]"),
    flag(SHOP, "max_diameter", "X", Value(|job, text| put(&mut job.machine.max_diameter, length(text, job.units)?)),
        "The widest end mill that the machine runs [default: the machine's]"),
    flag(SHOP, "acceleration", "MM/S2", Value(|job, text| put(&mut job.machine.acceleration, number(text)?)),
        "Each axis's acceleration; 0 leaves it out of the time [default: the machine's]"),
    flag(SHOP, "tool_change", "SECONDS", Value(|job, text| put(&mut job.machine.tool_change, number(text)?)),
        "How long a tool change takes [default: the machine's]"),
    flag(SHOP, "hourly_rate", "X", Value(|job, text| put(&mut job.machine.hourly_rate, number(text)?)),
        "What an hour of the machine costs [default: the machine's]"),
];

const fn flag(
    heading: &'static str,
    key: &'static str,
    value_name: &'static str,
    effect: Effect,
    help: &'static str,
) -> Flag {
    Flag { key, value_name, help, heading, repeats: false, group: None, effect }
}

impl Flag {
    const fn repeated(self) -> Self {
        Self { repeats: true, ..self }
    }

    const fn in_group(self, group: &'static str) -> Self {
        Self { group: Some(group), ..self }
    }
}

fn put<T>(place: &mut T, value: impl Into<T>) -> Result<()> {
    *place = value.into();
    Ok(())
}

/// By a patch, so that the job keeps the grade as it was typed.
fn stock(text: &str) -> Result<serde_json::Value> {
    text.parse::<Material>()?;
    Ok(serde_json::json!({ "options": { "material": text, "material_name": null } }))
}
