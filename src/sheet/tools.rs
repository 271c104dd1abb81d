//! The tool list: one row for each step, as the page and the spreadsheet both give it.

use crate::cost::rules::WIDEST_ADAPTIVE;
use crate::job::words;
use crate::{Error, ErrorKind, Figure, Limit, Operation, Plan, Result, Step, ToolKind, Units};
use serde::Serialize;

/// How a spreadsheet of ours begins. The byte order mark makes Excel read it as UTF-8.
pub const CSV_START: &str = "\u{feff}\"number\",\"tool\",\"units\",";

/// A figure of cutting data.
#[derive(Serialize)]
pub struct CuttingFigure {
    value: String,
    pub estimated: bool,
    /// What held it down, in words; empty if nothing did.
    pub limited_by: &'static str,
}

impl CuttingFigure {
    fn new(figure: &Figure, write: impl Fn(f64) -> String) -> Self {
        let limited_by = figure.limited_by.map_or("", Limit::in_words);
        Self { value: write(figure.value), estimated: figure.source.is_estimate(), limited_by }
    }
}

/// The figures of a step's adaptive passes.
#[derive(Serialize)]
struct AdaptiveFigures {
    feed: CuttingFigure,
    stepdown: CuttingFigure,
    stepover: CuttingFigure,
    widest: String,
    /// Whether the step has other cuts too, whose figures are its main ones.
    is_apart: bool,
}

/// One step, in the job's units. What is not known is empty.
#[derive(Serialize)]
pub struct ToolRow {
    pub step: usize,
    pub number: u32,
    pub number_assigned: bool,
    pub name: String,
    is_drill: bool,
    pub diameter: String,
    corner_radius: String,
    flute_length: String,
    reach: String,
    flutes: String,
    /// The count that the feed is for, where the tool gives none.
    flutes_assumed: String,
    least_stick_out: String,
    rpm: CuttingFigure,
    feed: CuttingFigure,
    plunge: CuttingFigure,
    stepdown: CuttingFigure,
    stepover: CuttingFigure,
    slot_feed: CuttingFigure,
    slot_stepdown: CuttingFigure,
    finish_feed: String,
    finish_stepdown: String,
    adaptive: Option<AdaptiveFigures>,
    surface_speed: String,
    chip_load: String,
    made_of: String,
    /// Where its figures came from, in words.
    pub sources: String,
    pub minutes: String,
    pocket_count: usize,
}

impl ToolRow {
    pub fn new(index: usize, step: &Step, units: Units) -> Self {
        let (cutting, feed, length) = (&step.cutting, |mm| words::feed(units, mm), |mm| units.figure(mm));
        let assumed =
            cutting.chip_load.filter(|_| step.flutes.is_none()).map(|it| cutting.feed.value / cutting.rpm.value / it);
        Self {
            step: index + 1,
            number: step.number,
            number_assigned: step.number_assigned,
            name: step.tool.clone(),
            is_drill: step.kind == ToolKind::Drill,
            diameter: length(step.diameter),
            corner_radius: length(step.corner_radius),
            flute_length: step.flute_length.map(length).unwrap_or_default(),
            reach: step.reach.map(length).unwrap_or_default(),
            flutes: step.flutes.map(|flutes| flutes.to_string()).unwrap_or_default(),
            flutes_assumed: assumed.map(|flutes| format!("{flutes:.0}")).unwrap_or_default(),
            least_stick_out: words::at_least(units, step.least_stick_out),
            rpm: CuttingFigure::new(&cutting.rpm, words::rpm),
            feed: CuttingFigure::new(&cutting.feed, feed),
            plunge: CuttingFigure::new(&cutting.plunge, feed),
            stepdown: CuttingFigure::new(&cutting.stepdown, length),
            stepover: CuttingFigure::new(&cutting.stepover, length),
            slot_feed: CuttingFigure::new(&cutting.slot_feed.unwrap_or(cutting.feed), feed),
            slot_stepdown: CuttingFigure::new(&cutting.slot_stepdown.unwrap_or(cutting.stepdown), length),
            finish_feed: cutting.finish_feed.map(|it| feed(it.value)).unwrap_or_default(),
            finish_stepdown: cutting.finish_stepdown.map(|it| length(it.value)).unwrap_or_default(),
            adaptive: step.adaptive().map(|data| AdaptiveFigures {
                feed: CuttingFigure::new(&data.feed, feed),
                stepdown: CuttingFigure::new(&data.stepdown, length),
                stepover: CuttingFigure::new(&data.stepover, length),
                widest: words::about(units, WIDEST_ADAPTIVE * data.stepover.value),
                is_apart: step.has_adaptive_apart(),
            }),
            surface_speed: cutting.surface_speed.map(|speed| words::surface_speed(units, speed)).unwrap_or_default(),
            chip_load: cutting.chip_load.map(|chip_load| words::chip_load(units, chip_load)).unwrap_or_default(),
            made_of: step.made_of.map(|made_of| made_of.to_string()).unwrap_or_default(),
            sources: step.sources(),
            minutes: step.minutes.map(words::amount).unwrap_or_default(),
            pocket_count: step.pockets.len(),
        }
    }

    pub fn settings(&self) -> [(&'static str, &CuttingFigure); 5] {
        [
            ("rpm", &self.rpm),
            ("feed", &self.feed),
            ("plunge", &self.plunge),
            ("stepdown", &self.stepdown),
            ("stepover", &self.stepover),
        ]
    }
}

/// Whether the tool of the step at `index` has been in the spindle before.
pub fn is_loaded_again(sequence: &[Step], index: usize) -> bool {
    sequence[..index].iter().any(|earlier| earlier.tool == sequence[index].tool)
}

/// The columns that say which tool a row is about. Every spreadsheet starts with them.
pub const TOOL_COLUMNS: [&str; 9] = [
    "number",
    "tool",
    "units",
    "diameter",
    "corner_radius",
    "flute_length",
    "flutes",
    "least_stick_out",
    "number_assigned",
];

pub fn tool_cells(row: &ToolRow, units: Units) -> Vec<String> {
    let sizes = [&row.diameter, &row.corner_radius, &row.flute_length, &row.flutes, &row.least_stick_out];
    let mut cells = vec![row.number.to_string(), row.name.clone(), units.symbol().to_owned()];
    cells.extend(sizes.map(String::clone));
    cells.push(if row.number_assigned { "yes" } else { "no" }.to_owned());
    cells
}

pub fn csv(plan: &Plan) -> Result<String> {
    let columns = ["rpm", "feed", "plunge", "stepdown", "stepover", "estimated", "minutes", "pockets", "step", "part"];
    let columns = [&columns[..], &["slot_feed", "slot_stepdown", "surface_speed", "chip_load", "sources"]].concat();
    // The list of a plan that only roughs has no use for them.
    let more =
        ["kind", "finish_feed", "finish_stepdown", "path", "adaptive_feed", "adaptive_stepdown", "adaptive_stepover"];
    let more_columns = match plan.sequence.iter().any(|step| step.adaptive().is_some()) {
        true => more.len(),
        false if plan.operations == [Operation::Rough] => 0,
        false => 3,
    };
    let columns = [&columns[..], &more[..more_columns]].concat();
    let rows = plan.sequence.iter().enumerate().map(|(index, step)| {
        let row = ToolRow::new(index, step, plan.job_units);
        let estimated: Vec<_> = row.settings().iter().filter(|(_, it)| it.estimated).map(|(name, _)| *name).collect();
        let mut cells = tool_cells(&row, plan.job_units);
        cells.extend(row.settings().map(|(_, setting)| setting.value.clone()));
        let more = [&row.slot_feed.value, &row.slot_stepdown.value, &row.surface_speed, &row.chip_load, &row.sources]
            .map(String::clone);
        cells.extend([estimated.join(" "), row.minutes, row.pocket_count.to_string(), row.step.to_string()]);
        cells.push(plan.name.clone());
        cells.extend(more);
        let path = if step.is_all_adaptive() { "adaptive only" } else { "" };
        let adaptive = row.adaptive.map(|it| [it.feed.value, it.stepdown.value, it.stepover.value]).unwrap_or_default();
        let more =
            [step.kind.to_string(), row.finish_feed, row.finish_stepdown, path.to_owned()].into_iter().chain(adaptive);
        cells.extend(more.take(more_columns));
        cells
    });
    spreadsheet(&columns, rows)
}

/// CSV of [`TOOL_COLUMNS`] and then `columns`.
pub fn spreadsheet(columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let write = || -> std::result::Result<String, Box<dyn std::error::Error>> {
        // All text is quoted, so that a spreadsheet that splits at semicolons finds no formula after one either.
        let mut writer = csv::WriterBuilder::new()
            .quote_style(csv::QuoteStyle::NonNumeric)
            .terminator(csv::Terminator::CRLF)
            .from_writer("\u{feff}".as_bytes().to_vec());
        writer.write_record(TOOL_COLUMNS.iter().chain(columns))?;
        for row in rows {
            writer.write_record(row.into_iter().map(as_text))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    };
    write().map_err(|cause| Error::new(ErrorKind::Internal, format!("the tool list could not be made: {cause}")))
}

/// Puts an apostrophe before what a spreadsheet would run as a formula. No figure in the list is negative.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || cell.starts_with(['\t', '\r', '\n']) { format!("'{cell}") } else { cell }
}
