//! Setup sheets: a plan as a page for the operator, a tool list, a picture, or boundaries for a CAM program.
//!
//! Every figure is in the job's units, and the same plan always gives the same bytes.

mod file;
mod index;

pub use file::Format;
pub use index::Index;

use crate::{Control, Error, Job, Plan, Result};
use std::path::Path;

/// How a sheet is made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The text of a shop's own template for the HTML sheet. The other formats do not use it.
    pub template: Option<String>,
}

/// The sheet of `plan`, as text.
pub fn render(_plan: &Plan, _format: Format, _options: &Options, _control: &mut Control) -> Result<String> {
    Err(Error::invalid("sheets are not built yet"))
}

/// Writes the sheet of `plan` in the format that the extension of `path` names, whole or not at all.
pub fn write(plan: &Plan, path: &Path, options: &Options, control: &mut Control) -> Result<()> {
    file::write(path, &render(plan, Format::of(path)?, options, control)?)
}

/// Draws how `job` was understood, as HTML or SVG. It needs no tools.
pub fn render_job(_job: &Job, _format: Format, _options: &Options, _control: &mut Control) -> Result<String> {
    Err(Error::invalid("sheets are not built yet"))
}

/// Writes [`render_job`] in the format that the extension of `path` names, whole or not at all.
pub fn write_job(job: &Job, path: &Path, options: &Options, control: &mut Control) -> Result<()> {
    file::write(path, &render_job(job, Format::of(path)?, options, control)?)
}
