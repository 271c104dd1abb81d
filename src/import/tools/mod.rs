//! Tool libraries.

use super::LibraryOptions;
use crate::error::{Error, Result};
use crate::job::{Job, Tool};
use std::path::Path;

/// The end mills of one or more libraries.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Library {
    /// In mm.
    pub tools: Vec<Tool>,
    /// What cannot rough a pocket.
    pub skipped: Vec<Skipped>,
    /// What was assumed or changed.
    pub notices: Vec<String>,
}

/// A library's entry that is not used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Skipped {
    /// Its name.
    pub name: String,
    /// Why.
    pub reason: String,
}

#[allow(missing_docs)]
impl Library {
    pub fn new() -> Self {
        Self::default()
    }
    pub fn add_file(&mut self, _path: impl AsRef<Path>, _options: &LibraryOptions) -> Result<()> {
        Err(Error::invalid("tool libraries cannot be read yet"))
    }
    pub fn add_bytes(&mut self, name: &str, _bytes: &[u8], options: &LibraryOptions) -> Result<()> {
        self.add_file(name, options)
    }
    pub fn add_list(&mut self, list: &str, options: &LibraryOptions) -> Result<()> {
        self.add_file(list, options)
    }
    pub fn add_prices_file(&mut self, path: impl AsRef<Path>, options: &LibraryOptions) -> Result<()> {
        self.add_file(path, options)
    }
    pub fn add_prices_bytes(&mut self, name: &str, _bytes: &[u8], options: &LibraryOptions) -> Result<()> {
        self.add_file(name, options)
    }
    pub fn apply_to(&self, _job: &mut Job) -> Result<()> {
        Err(Error::invalid("tool libraries cannot be read yet"))
    }
    pub fn to_json(&self) -> String {
        String::new()
    }
}
