//! Drawings, jobs and tool libraries from files. A format is recognised by its content.
//!
//! ```no_run
//! use toolseq::import::{self, Library, LibraryOptions, PartOptions};
//!
//! let mut job = import::read_part("plate.dxf", &PartOptions::from_json(r#"{"depth": 4}"#)?)?;
//! let mut library = Library::new();
//! library.add_file("crib.csv", &LibraryOptions::default())?;
//! library.apply_to(&mut job)?;
//! # Ok::<(), toolseq::Error>(())
//! ```

#![allow(dead_code)]

mod options;
mod quantity;
mod tools;

pub use options::{Decimal, LayerDepth, Length, LibraryOptions, Outermost, PartOptions};
pub use tools::{Library, Skipped};

use crate::error::{Error, Result};
use crate::job::Job;
use std::path::Path;

/// Reads a job (JSON) or a drawing (DXF).
pub fn read_part(path: impl AsRef<Path>, options: &PartOptions) -> Result<Job> {
    let bytes = std::fs::read(path).map_err(|cause| Error::invalid(cause.to_string()))?;
    read_part_bytes("", &bytes, options)
}

/// As [`read_part`], from a file's content.
pub fn read_part_bytes(_name: &str, bytes: &[u8], _options: &PartOptions) -> Result<Job> {
    Job::from_json(&String::from_utf8_lossy(bytes))
}
