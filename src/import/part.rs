//! A part from a job, a drawing or a model.

use super::model::{self, Source};
use super::text::decode;
use super::{PartOptions, drawing, file};
use crate::control::{Control, Stage, Workers};
use crate::diagnostic::{Code, Diagnostic, Message, Setting, message};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::job::words::unit_name;
use std::path::Path;

/// Reads a job (JSON), a drawing (DXF or SVG) or a model (STEP or STL). One without a name takes the file's.
///
/// A drawing or a model gives a job without tools, whose [`notes`](Job::notes) and [`diagnostics`](Job::diagnostics)
/// say how it was understood. All the work is done on the caller's thread.
///
/// # Errors
/// The file cannot be read or is none of these; or it has no pocket, or one whose depth is not known.
pub fn read_part(path: impl AsRef<Path>, options: &PartOptions) -> Result<Job> {
    read_part_with(path, options, &mut Control::new().threads(1))
}

/// As [`read_part`]. A model is read on the threads of `control`, which may cancel that.
///
/// # Errors
/// As for that, or the call was cancelled.
pub fn read_part_with(path: impl AsRef<Path>, options: &PartOptions, control: &mut Control) -> Result<Job> {
    let name = path.as_ref().to_string_lossy();
    read_bytes_with(&name, &file::read(path.as_ref()).map_err(|fault| fault.at(&name))?, options, control)
}

/// As [`read_part`], from a file's content. `name` stands for the file's.
///
/// # Errors
/// As for a file.
pub fn read_part_bytes(name: &str, bytes: &[u8], options: &PartOptions) -> Result<Job> {
    read_bytes_with(name, bytes, options, &mut Control::new().threads(1))
}

pub(crate) fn read_bytes_with(name: &str, bytes: &[u8], options: &PartOptions, control: &mut Control) -> Result<Job> {
    let job = control.run(Stage::Geometry, |workers| read(name, bytes, options, workers));
    let mut job = job.map_err(|fault| if name.is_empty() { fault } else { fault.at(name) })?;
    if job.name.trim().is_empty() {
        job.name = file::stem(name).to_owned();
    }
    Ok(job)
}

fn read(name: &str, bytes: &[u8], options: &PartOptions, workers: &Workers) -> Result<Job> {
    let read_model = |source: Source| {
        let mut job = source.read(options, workers)?;
        job.add_notes(not_used(&for_drawings(options), "a model"));
        Ok(job)
    };
    file::check_size(bytes.len())?;
    if model::is_binary_stl("", bytes) {
        return read_model(Source::BinaryStl(bytes));
    }
    file::refuse_foreign(bytes)?;
    if file::Archive::is_one(bytes) {
        let what = "is a zip archive, not a job, a drawing or a model; it may be a tool library or a FreeCAD document";
        return Err(Error::invalid(what).with_code(Code::NOT_A_PART));
    }
    if model::is_binary_stl(name, bytes) {
        return read_model(Source::BinaryStl(bytes));
    }
    let mut notices = Vec::new();
    let mut job = if drawing::is_binary(bytes) {
        drawing::read_binary(bytes, options)?
    } else {
        let encoding = options.encoding.as_deref().or_else(|| drawing::code_page(bytes));
        let text = decode(bytes, encoding, &mut notices)?;
        match text.trim_start().chars().next() {
            _ if model::is_step(&text) => return read_model(Source::Step(&text)),
            _ if model::is_text_stl(&text) => return read_model(Source::TextStl(&text)),
            Some('{' | '[') => from_json(&text, options)?,
            Some('/') => return Err(Error::invalid("begins with a comment, which JSON does not have; remove it")),
            first => {
                let read = if first == Some('<') { drawing::read_svg } else { drawing::read_text };
                let job = read(&text, options)?;
                // Of a drawing's text only the layers' names matter.
                notices.retain(|_| job.notes.iter().any(|note| !note.is_ascii()));
                job
            }
        }
    };
    job.add_notes(notices);
    job.add_notes(not_used(&for_models(options), "a job or a drawing"));
    Ok(job)
}

/// The keys of the settings that only a drawing has a use for, and whether each is given.
fn for_drawings(options: &PartOptions) -> [(&'static str, bool); 9] {
    [
        ("depth", options.depth.is_some()),
        ("layer_depths", !options.layer_depths.is_empty()),
        ("layers", !options.layers.is_empty()),
        ("skip_layers", !options.skip_layers.is_empty()),
        ("outermost", options.outermost.is_some()),
        ("islands", options.islands.is_some()),
        ("board", options.board.is_some()),
        ("clamp_height", options.clamp_height.is_some()),
        ("join_tolerance", options.join_tolerance.is_some()),
    ]
}

/// The same for a model.
fn for_models(options: &PartOptions) -> [(&'static str, bool); 6] {
    [
        ("axis", options.axis.is_some()),
        ("body", options.body.is_some()),
        ("margin", options.margin.is_some()),
        ("margin_y", options.margin_y.is_some()),
        ("top_margin", options.top_margin.is_some()),
        ("bottom_margin", options.bottom_margin.is_some()),
    ]
}

fn not_used(settings: &[(&str, bool)], kind: &str) -> Option<Diagnostic> {
    let given: Vec<Message> = settings.iter().filter(|it| it.1).map(|(key, _)| Setting::new(key).into()).collect();
    let text = message![format!("not used for {kind}: "), Message::joined(given.clone(), ", ")];
    (!given.is_empty()).then(|| Diagnostic::warning(Code::SETTING_NOT_USED, text))
}

fn from_json(text: &str, options: &PartOptions) -> Result<Job> {
    #[derive(Default, serde::Deserialize)]
    struct Keys {
        units: Option<serde::de::IgnoredAny>,
        pockets: Option<serde::de::IgnoredAny>,
        #[serde(alias = "parameter", alias = "skipped")]
        data: Option<serde::de::IgnoredAny>,
    }
    let keys = || serde_json::from_str::<Keys>(text).unwrap_or_default();
    let mut job = Job::from_json(text).map_err(|fault| match keys() {
        Keys { data: Some(_), pockets: None, .. } => {
            Error::invalid("is a tool library, not a job; load it as a library").with_code(Code::LIBRARY_AS_PART)
        }
        _ => fault,
    })?;
    match options.units.filter(|&units| units != job.units) {
        Some(units) if keys().units.is_none() => job.units = units,
        Some(units) => {
            let stated = format!("the job says that it is in {}, so ", unit_name(job.units));
            let text = message![stated, Setting::set_to("units", units), " does not apply to it"];
            job.add_notes([Diagnostic::warning(Code::SETTING_NOT_USED, text)]);
        }
        None => {}
    }
    job.thickness = options.thickness.map(|it| it.in_mm(job.units) / job.units.in_mm()).or(job.thickness);
    if options.scale.is_some() || for_drawings(options).iter().any(|&(_, is_given)| is_given) {
        let rest = " and the other settings for drawings do not apply to a job, and were not used";
        job.add_notes([Diagnostic::warning(Code::SETTING_NOT_USED, message![Setting::new("depth"), rest])]);
    }
    Ok(job)
}
