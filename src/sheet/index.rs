//! The index of a batch.

use super::{Format, file};
use crate::{Error, Plan, Result};
use std::path::Path;

/// The index of a batch: every part, what went wrong with any, and the tools of all of them in one list.
#[derive(Clone, Debug, Default)]
pub struct Index {}

impl Index {
    /// An index of no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lists a part that was read from `source`. `sheet` is the path from the index to its sheet, with `/`.
    pub fn add(&mut self, _source: &str, _plan: &Plan, _sheet: &str) {}

    /// Lists an input that gave no sheet, and why.
    pub fn add_failure(&mut self, _source: &str, _message: &str) {}

    /// The index as an HTML page, or its tool list as CSV.
    pub fn render(&self, _format: Format) -> Result<String> {
        Err(Error::invalid("sheets are not built yet"))
    }

    /// Writes the index in the format that the extension of `path` names, whole or not at all.
    pub fn write(&self, path: &Path) -> Result<()> {
        file::write(path, &self.render(Format::of(path)?)?)
    }
}
