//! Results as text for a machinist, in the job's units.

use crate::table::table;
use std::collections::HashSet;
use toolseq::words::{self, amount, count, percent};
use toolseq::{
    Cut, Figure, Habit, Inspection, Objective, Operation, Plan, PocketPlan, PocketStatus, Program, Severity, Status,
    Step, ToolKind,
};

/// The most rows of pockets or alternatives. `--json` has them all.
const MOST_ROWS: usize = 24;
/// The most tools across the page in `inspect`.
const MOST_COLUMNS: usize = 12;

pub fn plan(plan: &Plan, program: Option<&Program>, verbose: bool) -> String {
    let mut sections = vec![summary(plan), sequence(plan), pockets(plan), alternatives(plan)];
    // With nothing milled, why each tool was turned down is the whole result.
    sections.extend(if verbose || plan.sequence.is_empty() {
        [habits(plan), unused(plan)]
    } else {
        Default::default()
    });
    sections.extend([suggestion(plan), if verbose { String::new() } else { folded(plan) }]);
    sections.extend(program.map(written));
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

fn written(program: &Program) -> String {
    let summary = program.summary();
    format!(
        "Program for {}, {} with the changes: {}\n  {}\n  {} checked on a model of the stock; not proved on a machine\n",
        summary.post,
        words::clock(summary.minutes),
        summary.files.join(", ").replace(char::is_control, " "),
        summary.datum,
        count(summary.checked.moves, "move"),
    )
}

fn title(name: &str, pockets: usize) -> String {
    let name = name.replace(char::is_control, " ");
    if name.is_empty() { count(pockets, "pocket") } else { format!("{name}: {}", count(pockets, "pocket")) }
}

/// Empty for the index, which has no time.
fn time(minutes: Option<f64>) -> String {
    minutes.map(words::clock).unwrap_or_default()
}

/// The objective's value, unless that is the time, which has a column of its own.
fn value(plan: &Plan, value: f64) -> String {
    if plan.objective == Objective::Time { String::new() } else { amount(value) }
}

fn value_heading(plan: &Plan) -> &'static str {
    if plan.objective == Objective::Index { ">Index" } else { ">Cost" }
}

/// The first rows, and a line that counts the rest.
fn shortened(heading: &str, headings: &[&str], rows: Vec<Vec<String>>) -> String {
    let more = match rows.len().checked_sub(MOST_ROWS) {
        _ if rows.is_empty() => return String::new(),
        None | Some(0) => String::new(),
        Some(more) => format!("  and {more} more, listed by --json\n"),
    };
    format!("{heading}\n{}{more}", table(headings.iter().copied(), rows.into_iter().take(MOST_ROWS)))
}

fn summary(plan: &Plan) -> String {
    let units = plan.job_units;
    let score = match (plan.minutes, plan.cost) {
        (Some(_), Some(cost)) => format!("{} on the machine, cost {}", time(plan.minutes), amount(cost)),
        _ => format!("index {}", amount(plan.value)),
    };
    let quality = match plan.solver {
        None => "the given sequence".to_owned(),
        Some(_) if plan.optimal => format!("proved best for {}", plan.objective),
        Some(_) => format!("within {:.2} % of the best for {}", (1e4 * plan.gap).ceil() / 100.0, plan.objective),
    };
    // A tool is loaded again where it must wait for another to open a pocket below.
    let (tools, loads) =
        (plan.sequence.iter().map(|step| &step.tool).collect::<HashSet<_>>().len(), plan.sequence.len());
    let outcome = match loads {
        0 => "Nothing is milled".to_owned(),
        _ if loads == tools => format!("{}: {score} ({quality})", count(tools, "tool")),
        _ => format!("{} in {loads} loads: {score} ({quality})", count(tools, "tool")),
    };
    let saving = plan.halving().map_or(String::new(), |score| format!("That is {}.\n", score.comparison()));
    let named = plan.job().map(|job| job.machine.name.replace(char::is_control, " ")).filter(|name| !name.is_empty());
    let machine = named.unwrap_or_else(|| plan.machine.preset.to_string());
    let operations = match plan.operations[..] {
        [Operation::Rough] => String::new(),
        _ => format!("; {}", words::list(&plan.operations, plan.operations.len())),
    };
    let short = plan.pockets.iter().filter(|pocket| pocket.status == PocketStatus::Short).count();
    let status = if plan.status == Status::Complete {
        String::new()
    } else if short == 0 {
        "INCOMPLETE: the outline is not cut\n".to_owned()
    } else {
        format!("INCOMPLETE: {} left short\n", count(short, "pocket"))
    };
    format!(
        "{}, {}, {machine}, allowance {} {units}{operations}\n{outcome}\n{saving}{status}",
        title(&plan.name, plan.pockets.len()),
        plan.material,
        units.figure(plan.allowance),
    )
}

fn sequence(plan: &Plan) -> String {
    let units = plan.job_units;
    let marked = |text: String, estimated: bool| text + if estimated { "*" } else { " " };
    let rows: Vec<Vec<String>> = (plan.sequence.iter())
        .map(|step| {
            let figure = |figure: Figure, text: String| marked(text, figure.source.is_estimate());
            let feed = |feed: Figure| figure(feed, words::feed(units, feed.value));
            let length = |length: Figure| figure(length, units.figure(length.value));
            let cutting = &step.cutting;
            vec![
                marked(step.number.to_string(), step.number_assigned),
                step.tool.clone(),
                if step.is_all_adaptive() { "ADAPTIVE".to_owned() } else { String::new() },
                units.figure(step.diameter),
                if step.corner_radius > 0.0 { units.figure(step.corner_radius) } else { String::new() },
                figure(cutting.rpm, words::rpm(cutting.rpm.value)),
                feed(cutting.feed),
                feed(cutting.plunge),
                length(cutting.stepdown),
                if step.kind == ToolKind::Drill { String::new() } else { length(cutting.stepover) },
                words::at_least(units, step.least_stick_out),
                step.pockets.len().to_string(),
                time(step.minutes),
            ]
        })
        .collect();
    if rows.is_empty() {
        return String::new();
    }
    let has_mark = rows.iter().any(|row| row[0].ends_with('*') || row[5..].iter().any(|cell| cell.ends_with('*')));
    let headings = [
        ">No.",
        "Tool",
        "Path",
        ">Diameter",
        ">Corner",
        ">rpm ",
        ">Feed ",
        ">Plunge ",
        ">Stepdown ",
        ">Stepover ",
        ">Least stick-out",
        ">Pockets",
        ">Time",
    ];
    let note = if has_mark { "  * not stated for this tool in this stock: check before cutting\n" } else { "" };
    let adaptive = match plan.sequence.iter().any(Step::is_all_adaptive) {
        true => "  ADAPTIVE: these figures hold only on an adaptive path; ordinary pocketing would break the tool\n",
        false => "",
    };
    format!("Sequence ({units}, {units}/min)\n{}{note}{adaptive}\n{}", table(headings, rows), cutting_data(plan))
}

/// What a programmer judges the figures by.
fn cutting_data(plan: &Plan) -> String {
    let units = plan.job_units;
    let starred = |text: String, figure: Figure| text + if figure.source.is_estimate() { "*" } else { "" };
    let length = |figure: Figure| starred(units.figure(figure.value), figure);
    let mut seen = HashSet::new();
    let rows = plan.sequence.iter().filter(|step| seen.insert(&step.tool)).map(|step| {
        let data = &step.cutting;
        vec![
            step.number.to_string(),
            data.surface_speed.map(|speed| words::surface_speed(units, speed)).unwrap_or_default(),
            data.chip_load.map(|chip_load| words::chip_load(units, chip_load)).unwrap_or_default(),
            data.slot_feed.map(|feed| words::feed(units, feed.value)).unwrap_or_default(),
            data.slot_stepdown.map(|depth| units.figure(depth.value)).unwrap_or_default(),
            data.finish_feed.map(|feed| words::feed(units, feed.value)).unwrap_or_default(),
            data.finish_stepdown.map(|depth| units.figure(depth.value)).unwrap_or_default(),
            step.adaptive().map(|it| starred(words::feed(units, it.feed.value), it.feed)).unwrap_or_default(),
            step.adaptive().map(|it| format!("{} x {}", length(it.stepdown), length(it.stepover))).unwrap_or_default(),
            step.sources(),
        ]
    });
    let speed = format!(">{}", words::speed_unit(units));
    let headings = [
        ">No.",
        &speed,
        ">Chip load",
        ">Slot feed",
        ">Slot depth",
        ">Finish feed",
        ">Finish depth",
        ">Adaptive feed",
        ">Depth x width",
        "Sources",
    ];
    format!("Cutting data\n{}", table(headings, rows))
}

fn pockets(plan: &Plan) -> String {
    let units = plan.job_units;
    let mut copies = vec![0; plan.pockets.len()];
    plan.pockets.iter().for_each(|pocket| copies[pocket.same_as] += 1);
    let mut kinds: Vec<(&PocketPlan, usize)> = plan.pockets.iter().zip(copies).filter(|kind| kind.1 > 0).collect();
    kinds.sort_by_key(|(pocket, _)| (pocket.status != PocketStatus::Short, pocket.status == PocketStatus::Drill));
    let row = |(pocket, copies): (&PocketPlan, usize)| {
        let described = |cut: &Cut| match cut.work() {
            "clear" if plan.operations == [Operation::Rough] => format!("T{}", plan.sequence[cut.step].number),
            work => format!("T{} {work}", plan.sequence[cut.step].number),
        };
        let mut tools: Vec<String> = pocket.cuts.iter().map(described).collect();
        tools.extend((!pocket.tabs.is_empty()).then(|| count(pocket.tabs.len(), "tab")));
        tools.extend((pocket.status == PocketStatus::Skipped).then(|| "not among the operations".to_owned()));
        vec![
            if copies > 1 { format!("{} (x{copies})", pocket.name) } else { pocket.name.clone() },
            units.figure(pocket.top - pocket.floor),
            words::area(units, pocket.area),
            if pocket.hole.is_some() {
                String::new()
            } else {
                // Rounded down, so that a pocket that is short of its goal does not seem to meet it.
                percent((1000.0 * pocket.coverage + 1e-6).floor() / 1000.0)
            },
            pocket.rest.thickness.map_or_else(String::new, |thickness| words::about(units, thickness)),
            pocket.rest.corner_radius.map_or_else(String::new, |radius| units.figure(radius)),
            pocket.rest.floor_radius.map_or_else(String::new, |radius| units.figure(radius)),
            pocket.hole.map_or_else(|| tools.join(", "), |hole| format!("drill {}", units.figure(hole.diameter))),
            if pocket.status == PocketStatus::Short { "SHORT".to_owned() } else { String::new() },
        ]
    };
    let headings =
        ["Pocket", ">Depth", ">Area", ">Cleared", ">Thickest rest", ">Corner radius", ">Floor fillet", "Tools", ""];
    shortened(&format!("Pockets ({units}, {units}²)"), &headings, kinds.into_iter().map(row).collect())
}

fn alternatives(plan: &Plan) -> String {
    let mut rows: Vec<_> = plan.by_tool_count.iter().collect();
    rows.dedup_by(|next, before| next.tools == before.tools);
    let chosen = |tools: &[String]| {
        tools.iter().all(|tool| plan.sequence.iter().any(|step| step.tool == *tool))
            && plan.sequence.iter().all(|step| tools.contains(&step.tool))
    };
    let rows = rows.into_iter().map(|row| {
        let mark = if chosen(&row.tools) { "<- chosen" } else { "" };
        vec![row.count.to_string(), value(plan, row.value), time(row.minutes), row.tools.join(", "), mark.to_owned()]
    });
    shortened("Best for each number of tools", &[">Count", value_heading(plan), ">Time", "Tools", ""], rows.collect())
}

fn habits(plan: &Plan) -> String {
    let others = plan.habits.iter().filter(|score| score.habit != Habit::Halving);
    let rows = plan.halving().into_iter().chain(others).map(|habit| {
        let tools = if habit.tools.len() > 8 { count(habit.tools.len(), "tool") } else { habit.tools.join(", ") };
        vec![habit.habit.to_string(), value(plan, habit.value), time(habit.minutes), percent(habit.saving), tools]
    });
    shortened(
        "Against the usual habits",
        &["Habit", value_heading(plan), ">Time", ">Plan saves", "Tools"],
        rows.collect(),
    )
}

fn unused(plan: &Plan) -> String {
    let units = plan.job_units;
    let rows = plan
        .unused
        .iter()
        .map(|unused| vec![unused.tool.clone(), units.figure(unused.diameter), unused.message.clone()]);
    if plan.unused.is_empty() {
        String::new()
    } else {
        format!("Not used\n{}", table(["Tool", ">Diameter", "Why"], rows))
    }
}

fn suggestion(plan: &Plan) -> String {
    let (units, Some(tool)) = (plan.job_units, &plan.suggestion) else { return String::new() };
    let (diameter, flutes, saving) =
        (units.figure(tool.diameter), units.figure(tool.flute_length), percent(tool.saving));
    format!("Worth buying: an end mill of {diameter} {units} with {flutes} {units} of flute would save {saving}.\n")
}

/// Says what `--verbose` would add.
fn folded(plan: &Plan) -> String {
    let notes = plan.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Note).count();
    let unused = if plan.sequence.is_empty() { 0 } else { plan.unused.len() };
    let parts = [(notes, "note"), (unused, "unused tool")].into_iter().filter(|part| part.0 > 0);
    match words::list(parts.map(|(number, noun)| count(number, noun)), 2) {
        none if none.is_empty() => none,
        parts => format!("--verbose shows {parts}.\n"),
    }
}

pub fn inspection(inspection: &Inspection) -> String {
    let units = inspection.job_units;
    let mut text = title(&inspection.name, inspection.pockets.len()) + "\n";
    let tools = inspection.pockets.first().map_or(&[][..], |pocket| &pocket.tools);
    if !tools.is_empty() {
        let diameter =
            |diameter: Option<f64>| diameter.map_or("none".to_owned(), |mm| format!("{} {units}", units.figure(mm)));
        let names = |names: &[String]| if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        text += &format!(
            "D_max {}, D_key {}, D_min {}\nPerformance tools: {}\nKey tools: {}\n\n\
             The share of each pocket that each tool reaches, and (in brackets) the pieces where it is more than one\n",
            diameter(inspection.d_max),
            diameter(inspection.d_key),
            diameter(inspection.d_min),
            names(&inspection.performance_tools),
            names(&inspection.key_tools),
        );
    }
    let headings = [format!(">Depth, {units}"), format!(">Area, {units}²")];
    let groups = tools.len().div_ceil(MOST_COLUMNS).max(1);
    for columns in (0..groups).map(|group| group * MOST_COLUMNS..tools.len().min((group + 1) * MOST_COLUMNS)) {
        let tools = &tools[columns.clone()];
        let sizes = [String::new(), String::new(), String::new()]
            .into_iter()
            .chain(tools.iter().map(|tool| format!("Ø{}", units.figure(tool.diameter))));
        let rows = inspection.pockets.iter().map(|pocket| {
            let shares =
                pocket.tools[columns.clone()].iter().map(|tool| match (tool.pieces, 100.0 * tool.area / pocket.area) {
                    (0, _) => "-".to_owned(),
                    (1, share) => format!("{share:.1}"),
                    (pieces, share) => format!("({pieces}) {share:.1}"),
                });
            [pocket.name.clone(), units.figure(pocket.depth), words::area(units, pocket.area)]
                .into_iter()
                .chain(shares)
                .collect()
        });
        let names: Vec<String> = tools.iter().map(|tool| format!(">{}", tool.tool)).collect();
        let headings = ["Pocket"].into_iter().chain(headings.iter().chain(&names).map(String::as_str));
        text += &table(headings, (!tools.is_empty()).then(|| sizes.collect()).into_iter().chain(rows));
        text.push('\n');
    }
    text
}
