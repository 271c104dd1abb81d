//! The variables of a plan's page. Shops' templates rely on these names; `docs/sheets.md` lists them.

use super::gather::gather;
use super::names::Group;
use super::notices::{Notice, notices};
use super::part::DrawnPart;
use super::picture::{Style, swatch};
use super::program::ProgramNotes;
use super::remains::Remains;
use super::template::{self, markup};
use super::tools::{ToolRow, is_loaded_again};
use super::views::Destination;
use super::why::Why;
use super::{svg, views};
use crate::cost::point_length;
use crate::cost::rules::floor_stock;
use crate::job::words;
use crate::{Cut, Operation, Plan, Regions, Result, Severity, Status, Strategy, Wear};
use minijinja::Value;
use serde::Serialize;
use std::ops::RangeInclusive;

/// The height, in mm, that the picture, the warnings and the tools' rows share on a first page of Letter paper.
/// It leaves 7 mm for lines that wrap in another font.
const FIRST_PAGE: f64 = 183.0;
/// The height of a line of text in the page.
const LINE: f64 = 4.2;
/// The lines of warnings that come before the picture, as the tools leave room. The rest follow the first page.
const WARNING_LINES: RangeInclusive<f64> = 3.0..=10.0;
/// The least height of the picture on the first page.
const LEAST_PICTURE: f64 = 55.0;

#[derive(Serialize)]
struct Page<'a> {
    name: &'a str,
    version: &'static str,
    units: &'static str,
    speed_units: &'static str,
    complete: bool,
    material: String,
    machine: String,
    size: String,
    datum: String,
    allowance: String,
    operations: Vec<String>,
    time: String,
    minutes: String,
    change_minutes: String,
    cost: String,
    cost_basis: String,
    warnings: Vec<&'a str>,
    diagnostics: &'a [Notice],
    /// How many of the warnings have room on the first page.
    first_warnings: usize,
    /// How many are more than notes. Those come first.
    grave_warnings: usize,
    picture: Value,
    /// The same on a page of its own, if that has room for more of the labels.
    large_picture: Value,
    tools: Vec<Tool>,
    program: Option<ProgramNotes>,
    remains: Remains,
    why: Why,
    plan: &'a Plan,
}

#[derive(Serialize)]
struct Tool {
    #[serde(flatten)]
    row: ToolRow,
    /// Whether an earlier step has the same tool.
    again: bool,
    area: String,
    /// Whether any of its settings is an estimate.
    estimated: bool,
    /// Which settings were held down, and by what.
    limits: String,
    swatch: Value,
    picture: Value,
    ranges: Vec<Range>,
}

/// The pockets that a tool cuts in one way between the same two heights.
#[derive(Serialize)]
struct Range {
    work: &'static str,
    top: String,
    floor: String,
    levels: u32,
    stepdown: String,
    feed: String,
    slot: bool,
    count: usize,
    pockets: Vec<Group>,
}

pub fn render(plan: &Plan, part: &DrawnPart, regions: &Regions, shop: Option<&str>) -> Result<String> {
    let (units, machine) = (plan.job_units, &plan.machine);
    let program = part.program.map(ProgramNotes::new);
    let minutes = part.program.map(|program| program.summary().minutes).or(plan.minutes);
    let cutting: f64 = (0..plan.sequence.len()).filter_map(|index| step_minutes(plan, part, index)).sum();
    let diagnostics = notices(&plan.warnings, &plan.diagnostics, part.job, units);
    let grave_warnings = diagnostics.partition_point(|notice| notice.severity < Severity::Note);
    // The program has a line, and its datum and its time may each take a second.
    let more_lines = program.as_ref().map_or(0.0, |program| program.lines);
    let (first_warnings, picture_height) = share_first_page(plan, &diagnostics[..grave_warnings], more_lines);
    let picture = views::overview(plan, part, regions, Destination::FirstPage(picture_height));
    let large = (picture.unlabelled > 0).then(|| views::overview(plan, part, regions, Destination::OwnPage));
    let large = large.filter(|large| large.unlabelled < picture.unlabelled);
    let page = Page {
        name: views::part_name(&plan.name),
        version: env!("CARGO_PKG_VERSION"),
        units: units.symbol(),
        speed_units: words::speed_unit(units),
        complete: plan.status == Status::Complete,
        material: part.job.options.stock_in_words(),
        machine: format!(
            "{}, up to {} rpm and {} {}/min",
            if part.job.machine.name.is_empty() { machine.preset.to_string() } else { part.job.machine.name.clone() },
            words::rpm(machine.max_rpm),
            words::feed(units, machine.max_feed),
            units.symbol()
        ),
        size: part.size(),
        datum: part.datum(),
        allowance: units.figure(plan.allowance),
        operations: plan.operations.iter().map(ToString::to_string).collect(),
        time: minutes.map(words::duration).unwrap_or_default(),
        minutes: minutes.map(words::amount).unwrap_or_default(),
        change_minutes: minutes.map(|all| words::amount((all - cutting).max(0.0))).unwrap_or_default(),
        cost: plan.cost.map(words::amount).unwrap_or_default(),
        cost_basis: cost_basis(plan),
        warnings: diagnostics.iter().map(|notice| notice.message.as_str()).collect(),
        diagnostics: &diagnostics,
        first_warnings,
        grave_warnings,
        picture: markup(picture.svg),
        large_picture: markup(large.map(|large| large.svg).unwrap_or_default()),
        tools: (0..plan.sequence.len()).map(|index| tool(plan, part, regions, index)).collect(),
        program,
        remains: Remains::new(plan, part),
        why: Why::new(plan),
        plan,
    };
    template::fill(template::SHEET, shop, &page)
}

/// The program's time, where there is one, takes the place of the estimate.
fn step_minutes(plan: &Plan, part: &DrawnPart, index: usize) -> Option<f64> {
    part.program.map(|program| program.summary().step_minutes[index]).or(plan.sequence[index].minutes)
}

/// How many warnings go on the first page, and the height that is then left for the picture.
fn share_first_page(plan: &Plan, warnings: &[Notice], more_lines: f64) -> (usize, f64) {
    // `room` is the width of the column in the widths of `svg::width`, with some lost at the ends of lines.
    let lines = |text: &str, room: f64| (svg::width(text) / room).ceil().max(1.0);
    let (mut tools, mut rows) = (0, 0.0);
    for (index, step) in plan.sequence.iter().enumerate() {
        let again = is_loaded_again(&plan.sequence, index);
        tools += usize::from(!again);
        let name = lines(&format!("{}{}", step.tool, if again { " (again)" } else { "" }), 11.0);
        // The speed and the feed each have a line of small print.
        rows += (name * LINE).max(LINE + 3.4) + 1.5;
    }
    let saving = plan.halving().map_or(1.0, |score| lines(&score.comparison(), 62.0));
    let title = (lines(&plan.name, 26.0) - 1.0) * 8.0 + (saving - 1.0) * LINE;
    let banner = if plan.status == Status::Complete { 0.0 } else { 9.0 };
    // A third line of the picture's key, the note on made-up numbers, and a second line on the cost.
    let small_print = [tools > 6, plan.sequence.iter().any(|step| step.number_assigned), plan.wear == Wear::Estimated];
    let small_print = small_print.into_iter().filter(|&is| is).count() as f64 * 4.8;
    let room = FIRST_PAGE - rows - title - banner - small_print - more_lines * LINE;
    let most_lines = ((room - LEAST_PICTURE) / LINE - 2.5).clamp(*WARNING_LINES.start(), *WARNING_LINES.end());
    let (mut first, mut warned) = (0, 0.0);
    for warning in warnings {
        let mark = if warning.severity == Severity::Danger { "[DANGER] " } else { "" };
        let lines = lines(&format!("{mark}{}", warning.message), 66.0);
        if warned + lines > most_lines {
            break;
        }
        (first, warned) = (first + 1, warned + lines);
    }
    let warnings = if warnings.is_empty() { 0.0 } else { (warned + 2.5) * LINE };
    (first, (room - warnings).clamp(LEAST_PICTURE, 160.0))
}

fn cost_basis(plan: &Plan) -> String {
    let wear = match plan.wear {
        Wear::Priced => "with tool wear",
        Wear::Estimated => "with tool wear at partly estimated prices",
        Wear::LeftOut => "without tool wear",
    };
    format!("at {} an hour, {wear}", words::amount(plan.machine.hourly_rate))
}

/// Between which the tip of the tool cuts.
fn heights(plan: &Plan, part: &DrawnPart, at: usize, cut: &Cut) -> [f64; 2] {
    let (pocket, job) = (&plan.pockets[at], part.job);
    let skin = pocket.floor + floor_stock(&job.options, &job.pockets[at]);
    let drill = job.tools.iter().find(|tool| tool.name == cut.tool && cut.strategy == Strategy::Drill);
    match (drill, cut.strategy, cut.operation) {
        (Some(drill), ..) if pocket.through => [pocket.top, pocket.floor - point_length(drill)],
        (_, Strategy::Rings, Operation::Finish) => [skin, pocket.floor],
        (_, Strategy::Rings | Strategy::Adaptive, _) => [pocket.top, skin],
        _ => [pocket.top, pocket.floor],
    }
}

fn tool(plan: &Plan, part: &DrawnPart, regions: &Regions, index: usize) -> Tool {
    let (step, units) = (&plan.sequence[index], plan.job_units);
    let mut row = ToolRow::new(index, step, units);
    row.minutes = step_minutes(plan, part, index).map(words::amount).unwrap_or_default();
    let held = row.settings().into_iter().filter(|(_, setting)| !setting.limited_by.is_empty());
    let held = gather(held.map(|(name, setting)| (setting.limited_by, name)));
    let limits: Vec<_> = held.iter().map(|(limit, names)| format!("{} by {limit}", names.join(", "))).collect();

    let mut pockets = step.pockets.clone();
    pockets.sort_by(|&a, &b| {
        let (a, b) = (&plan.pockets[a], &plan.pockets[b]);
        b.top.total_cmp(&a.top).then(b.floor.total_cmp(&a.floor))
    });
    let cuts = pockets.into_iter().flat_map(|at| plan.pockets[at].cuts.iter().map(move |cut| (at, cut)));
    let mut cuts: Vec<_> = cuts.filter(|(_, cut)| cut.step == index).collect();
    cuts.sort_by_key(|(at, cut)| (part.job.pockets[*at].is_outline, cut.operation == Operation::Finish));
    let ranges = gather(cuts.into_iter().map(|(at, cut)| {
        let [top, floor] = heights(plan, part, at, cut);
        let stepdown = words::about(units, (top - floor) / f64::from(cut.levels));
        let feed = words::feed(units, cut.feed.unwrap_or(step.cutting.feed.value));
        ((cut.work(), units.figure(top), units.figure(floor), cut.levels, stepdown, feed, cut.slot), at)
    }));
    let ranges = ranges.into_iter().map(|((work, top, floor, levels, stepdown, feed, slot), pockets)| Range {
        work,
        top,
        floor,
        levels,
        stepdown,
        feed,
        slot,
        count: pockets.len(),
        pockets: part.groups(pockets),
    });
    let style = Style::Series(views::series(plan)[index]);
    Tool {
        again: is_loaded_again(&plan.sequence, index),
        area: words::area(units, step.area),
        estimated: row.settings().iter().any(|(_, setting)| setting.estimated),
        limits: limits.join("; "),
        swatch: markup(swatch(style, &format!("swatch{}", row.step), &format!("The colour of T{}", step.number))),
        picture: markup(views::step(plan, part, regions, index)),
        ranges: ranges.collect(),
        row,
    }
}
