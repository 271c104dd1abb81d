//! Which format a library is in.

use super::entry::Entry;
use super::{fusion, grid, json, linuxcnc, list, sheet, xlsx};
use crate::diagnostic::{Code, Diagnostic};
use crate::error::{Error, Result};
use crate::import::LibraryOptions;
use crate::import::file::{self, Archive};
use crate::import::model;
use crate::import::text::decode;
use crate::job::words::{self, quoted};
use std::path::Path;

const HEADINGS: &str = "name a column \"diameter\", and others such as name, type, flute length and price";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    LinuxCnc,
    Other,
}

pub(super) fn read(
    bytes: &[u8],
    path: Option<&Path>,
    options: &LibraryOptions,
    notices: &mut Vec<Diagnostic>,
) -> Result<(Format, Vec<Entry>)> {
    file::check_size(bytes.len())?;
    file::refuse_foreign(bytes)?;
    model::refuse_as_library(bytes)?;
    if Archive::is_one(bytes) {
        return zipped(Archive::open(bytes)?, options, notices);
    }
    let text = decode(bytes, options.encoding.as_deref(), notices)?;
    let opening = text.trim_start();
    let is_list = |rest: &str| rest.trim_start().starts_with(['{', ']']);
    if ["{", "//", "/*"].iter().any(|mark| opening.starts_with(mark)) || opening.strip_prefix('[').is_some_and(is_list)
    {
        return Ok((Format::Other, json::read(&text, path)?));
    }
    if opening.starts_with('<') {
        return Ok((Format::Other, fusion::hsmlib(&text)?));
    }
    if linuxcnc::is_one(&text) {
        return Ok((Format::LinuxCnc, linuxcnc::read(&text, notices)?));
    }
    if text.lines().take(20).any(|line| line.trim() == "SECTION") {
        return Err(
            Error::invalid("is a drawing, not a tool library; give it as the part").with_code(Code::DRAWING_AS_LIBRARY)
        );
    }
    let grid = grid::delimited(&text)?;
    if let Some(entries) = sheet::read(&grid, options, notices)? {
        return Ok((Format::Other, entries));
    }
    // In several lines, 6,20 could be one size or a diameter and a length.
    if let Some(entries) = list::read(&text).ok().filter(|_| grid.rows.len() == 1 || !text.contains([',', ';'])) {
        return Ok((Format::Other, entries));
    }
    let cells = grid.rows.iter().take(1).flat_map(|row| &row.cells).map(|cell| quoted(&cell.text));
    Err(Error::invalid(format!(
        "is no tool library that toolseq knows, and no sheet with a heading for the diameter \
         (it begins {}); {HEADINGS}",
        words::list(cells, 6)
    )))
}

fn zipped(
    mut archive: Archive,
    options: &LibraryOptions,
    notices: &mut Vec<Diagnostic>,
) -> Result<(Format, Vec<Entry>)> {
    let names = archive.names();
    if names.iter().any(|name| name == xlsx::WORKBOOK) {
        let (mut entries, mut passed_over) = (Vec::new(), Vec::new());
        for grid in xlsx::read(&mut archive, notices)?.iter().filter(|grid| !grid.rows.is_empty()) {
            match sheet::read(grid, options, notices)? {
                Some(more) => entries.extend(more),
                None => passed_over.push(quoted(&grid.name)),
            }
        }
        if entries.is_empty() {
            return Err(Error::invalid(format!("has no sheet of tools; {HEADINGS}")));
        }
        if !passed_over.is_empty() {
            let text = format!("these sheets have no diameters or prices: {}", words::list(passed_over, 8));
            notices.push(Diagnostic::note(Code::SHEETS_NOT_READ, text));
        }
        return Ok((Format::Other, entries));
    }
    let library = names.iter().find(|name| file::base_name(name).eq_ignore_ascii_case("tools.json"));
    match library.map(|name| archive.member(name)).transpose()?.flatten() {
        Some(bytes) => Ok((Format::Other, json::read(&decode(&bytes, options.encoding.as_deref(), notices)?, None)?)),
        None if names.iter().any(|name| name == "content.xml") => {
            Err(Error::invalid("is an OpenDocument file; save it as .xlsx or CSV").with_code(Code::FORMAT_NOT_READ))
        }
        None => Err(Error::invalid("is a zip archive, but neither Fusion's .tools nor an .xlsx; unpack it first")),
    }
}
