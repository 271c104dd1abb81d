//! Drawings and tool libraries as people save them. Expected figures are closed forms, or those typed in the fixture.

mod boards;
mod command;
mod curves;
mod diagnostics;
mod dxf;
mod layer_names;
mod libraries;
mod limits;
mod loops;
mod mending;
mod misreads;
mod nesting;
mod real_files;
mod sheets;
mod step;
mod step_text;
mod stl;
mod svg;
mod svg_meaning;
mod visibility;
mod whole_part;
mod wording;

use std::io::{Cursor, Write};
use std::path::PathBuf;
use toolseq::import::{Library, LibraryOptions};

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/import/fixtures", name].iter().collect()
}

fn library_with(content: impl AsRef<[u8]>, options: &str) -> toolseq::Result<Library> {
    let mut library = Library::new();
    library.add_bytes("crib", content.as_ref(), &LibraryOptions::from_json(options)?)?;
    Ok(library)
}

fn library(content: impl AsRef<[u8]>) -> Library {
    library_with(content, "{}").unwrap()
}

fn has_danger(job: &toolseq::Job, code: toolseq::Code) -> bool {
    job.diagnostics.iter().any(|found| found.code == code && found.severity == toolseq::Severity::Danger)
}

/// The message of the job's note that has this code.
fn said(job: &toolseq::Job, code: toolseq::Code) -> &str {
    &job.diagnostics.iter().find(|found| found.code == code).unwrap_or_else(|| panic!("{:?}", job.notes)).message
}

fn refusal_of(read: toolseq::Result<toolseq::Job>) -> (toolseq::Code, String) {
    let fault = read.unwrap_err();
    (fault.diagnostic().code.clone(), fault.to_string())
}

fn diameters(library: &Library) -> Vec<f64> {
    library.tools().iter().map(|tool| tool.diameter).collect()
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Some one of `texts` has all of `parts`.
#[track_caller]
fn assert_says(texts: &[String], parts: &[&str]) {
    assert!(texts.iter().any(|text| parts.iter().all(|part| text.contains(part))), "{parts:?} is not in {texts:#?}");
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: toolseq::Result<T>, parts: &[&str]) {
    assert_says(&[outcome.unwrap_err().to_string()], parts);
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} is not within {tolerance} of {wanted}");
}
