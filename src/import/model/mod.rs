//! Solid models from STEP and STL files.

mod step;
mod stl;

use super::PartOptions;
use crate::control::Workers;
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::error::{Error, Result};
use crate::geometry::tolerance::MESH_ERROR;
use crate::job::Job;
use crate::solid::{Body, Setup};

/// The cure for a damaged file.
const AGAIN: &str = "export it again";

pub(super) use step::is_step;
pub(super) use stl::{is_binary_stl, is_text_stl};

pub(super) fn refuse_as_library(bytes: &[u8]) -> Result<()> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]);
    let (kind, code) = match () {
        () if is_step(&start) => ("a STEP model", Code::SOLID_MODEL),
        () if is_text_stl(&start) || is_binary_stl("", bytes) => ("an STL mesh", Code::FORMAT_NOT_READ),
        () => return Ok(()),
    };
    Err(Error::invalid(format!("is {kind}, not a tool library; give it as the part")).with_code(code))
}

/// The bodies of a file that are to be planned.
struct Model {
    bodies: Vec<Body>,
    /// That of the body, where it was picked from several.
    name: String,
    notes: Vec<Diagnostic>,
}

pub(super) enum Source<'a> {
    Step(&'a str),
    TextStl(&'a str),
    BinaryStl(&'a [u8]),
}

impl Source<'_> {
    pub fn read(&self, options: &PartOptions, workers: &Workers) -> Result<Job> {
        let (setup, scale) = (setup(options)?, options.scale.unwrap_or(1.0));
        if !(scale > 0.0 && scale.is_finite()) {
            return Err(Error::invalid(message![Setting::new("scale"), " must be over 0"]).with_code(Code::BAD_VALUE));
        }
        let Model { bodies, name, notes } = match self {
            Self::Step(text) => step::read(text, options, scale, workers)?,
            Self::TextStl(text) => stl::model(stl::read_text(text)?, options, scale)?,
            Self::BinaryStl(bytes) => stl::model(stl::read_binary(bytes)?, options, scale)?,
        };
        let mut job = setup.job(&bodies, workers)?;
        check_thickness(&job, options)?;
        job.name = name;
        job.add_notes(notes);
        Ok(job)
    }
}

/// Only the margins say whether more stock is above the part or below it, and a wrong guess is a crash.
fn check_thickness(job: &Job, options: &PartOptions) -> Result<()> {
    let in_mm = job.units.in_mm();
    let Some((given, own)) = options.thickness.map(|it| it.in_mm(job.units)).zip(job.thickness.map(|it| it * in_mm))
    else {
        return Ok(());
    };
    if (given - own).abs() <= MESH_ERROR {
        return Ok(());
    }
    let [given, own] = [given, own].map(|it| job.units.length(it));
    let finding = format!(" is {given}, and the model's stock is {own} thick; in its place give ");
    let text =
        message![Setting::new("thickness"), finding, Setting::new("top_margin"), " or ", Setting::new("bottom_margin")];
    Err(Error::invalid(text).with_code(Code::BAD_VALUE))
}

fn setup(options: &PartOptions) -> Result<Setup> {
    let (units, mut margins) = (options.units.unwrap_or_default(), [0.0; 4]);
    let given = [
        ("margin", options.margin),
        ("margin_y", options.margin_y.or(options.margin)),
        ("top_margin", options.top_margin),
        ("bottom_margin", options.bottom_margin),
    ];
    for (margin, (key, length)) in margins.iter_mut().zip(given) {
        *margin = length.map_or(0.0, |length| length.in_mm(units));
        if !(*margin >= 0.0 && margin.is_finite()) {
            return Err(Error::invalid(message![Setting::new(key), " must be 0 or more"]).with_code(Code::BAD_VALUE));
        }
    }
    Ok(Setup { side: options.axis, margins, units })
}
