//! The tool list: one row for each step, as the page and the spreadsheet both give it.

use super::figures::{self, is_estimated};
use crate::{Error, ErrorKind, Figure, Limit, Plan, Result, Step, Units};
use serde::Serialize;

/// How a spreadsheet of ours begins. The byte order mark makes Excel read it as UTF-8.
pub const CSV_START: &str = "\u{feff}\"number\",\"tool\",\"units\",";

/// A figure of cutting data.
#[derive(Serialize)]
pub struct Setting {
    value: String,
    pub estimated: bool,
    /// What held it down, in words; empty if nothing did.
    pub limited_by: &'static str,
}

impl Setting {
    fn new(figure: &Figure, write: impl Fn(f64) -> String) -> Self {
        let limited_by = figure.limited_by.map_or("", |limit| match limit {
            Limit::LongReach => "the long reach",
            Limit::MaxRpm => "the machine's top speed",
            Limit::MaxFeed => "the machine's top feed",
            Limit::Power => "the spindle's power",
            Limit::FluteLength => "the flute length",
            Limit::Flat => "the flat of the tool",
            Limit::MaxStepover => "the job's widest stepover",
        });
        Self { value: write(figure.value), estimated: is_estimated(figure), limited_by }
    }
}

/// One step, in the job's units. What is not known is empty.
#[derive(Serialize)]
pub struct Row {
    pub step: usize,
    pub number: u32,
    pub number_assigned: bool,
    pub name: String,
    pub diameter: String,
    corner_radius: String,
    flute_length: String,
    flutes: String,
    least_stick_out: String,
    rpm: Setting,
    feed: Setting,
    plunge: Setting,
    stepdown: Setting,
    stepover: Setting,
    pub minutes: String,
    pocket_count: usize,
}

impl Row {
    pub fn new(index: usize, step: &Step, units: Units) -> Self {
        let (cutting, feed, length) = (&step.cutting, |mm| figures::feed(units, mm), |mm| units.figure(mm));
        Self {
            step: index + 1,
            number: step.number,
            number_assigned: step.number_assigned,
            name: step.tool.clone(),
            diameter: length(step.diameter),
            corner_radius: length(step.corner_radius),
            flute_length: step.flute_length.map(length).unwrap_or_default(),
            flutes: step.flutes.map(|flutes| flutes.to_string()).unwrap_or_default(),
            least_stick_out: figures::at_least(units, step.least_stick_out),
            rpm: Setting::new(&cutting.rpm, figures::rpm),
            feed: Setting::new(&cutting.feed, feed),
            plunge: Setting::new(&cutting.plunge, feed),
            stepdown: Setting::new(&cutting.stepdown, length),
            stepover: Setting::new(&cutting.stepover, length),
            minutes: step.minutes.map(figures::minutes).unwrap_or_default(),
            pocket_count: step.pockets.len(),
        }
    }

    /// The step at `index`. A tool that stands twice is set up once, so both its rows give the longer stick-out.
    pub fn of(plan: &Plan, index: usize) -> Self {
        let mut step = plan.sequence[index].clone();
        let its_steps = plan.sequence.iter().filter(|other| other.tool == step.tool);
        step.least_stick_out = its_steps.map(|other| other.least_stick_out).fold(0.0, f64::max);
        Self::new(index, &step, plan.job_units)
    }

    pub fn settings(&self) -> [(&'static str, &Setting); 5] {
        [
            ("rpm", &self.rpm),
            ("feed", &self.feed),
            ("plunge", &self.plunge),
            ("stepdown", &self.stepdown),
            ("stepover", &self.stepover),
        ]
    }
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

pub fn tool_cells(row: &Row, units: Units) -> Vec<String> {
    let sizes = [&row.diameter, &row.corner_radius, &row.flute_length, &row.flutes, &row.least_stick_out];
    let mut cells = vec![row.number.to_string(), row.name.clone(), units.symbol().to_owned()];
    cells.extend(sizes.map(String::clone));
    cells.push(if row.number_assigned { "yes" } else { "no" }.to_owned());
    cells
}

pub fn csv(plan: &Plan) -> Result<String> {
    let columns = ["rpm", "feed", "plunge", "stepdown", "stepover", "estimated", "minutes", "pockets", "step", "part"];
    let rows = (0..plan.sequence.len()).map(|index| {
        let row = Row::of(plan, index);
        let estimated: Vec<_> = row.settings().iter().filter(|(_, it)| it.estimated).map(|(name, _)| *name).collect();
        let mut cells = tool_cells(&row, plan.job_units);
        cells.extend(row.settings().map(|(_, setting)| setting.value.clone()));
        cells.extend([estimated.join(" "), row.minutes, row.pocket_count.to_string(), row.step.to_string()]);
        cells.push(plan.name.clone());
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
