//! The flags that say how inputs and tool libraries are read.

use std::path::{Path, PathBuf};
use toolseq::{Job, Material};

#[derive(clap::Args)]
pub struct InputFlags {}

impl InputFlags {
    /// Every file that the flags name.
    #[allow(dead_code)]
    pub fn files(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Reads one input, with the tools that the flags name. `material` picks among a library's presets.
    pub fn load(&self, path: &Path, _material: Option<Material>) -> Result<Job, Box<dyn std::error::Error>> {
        Ok(Job::from_json(&std::fs::read_to_string(path)?)?)
    }
}
