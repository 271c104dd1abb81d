//! Moves as G-code. Nothing leaves here that has not passed the check. See docs/programs.md.

mod datum;
mod dialect;
mod files;
mod grid;
mod options;
mod script;
mod settings;
mod writer;

pub use options::{Coolant, Datum, Post, PostOptions, Retract, WorkOffset, ZDatum};

use crate::control::{Control, Stage, Workers};
use crate::error::{Error, Result};
use crate::job::{Units, json};
use crate::plan::Plan;
use crate::toolpath::{self, Toolpath};
use crate::verify::{self, Checked};
use script::Script;
use serde::Serialize;
use settings::Settings;
use std::path::{Path, PathBuf};

/// A plan's G-code, with the moves that it was made from. They have been checked, and it cannot be changed.
#[derive(Clone, Debug)]
pub struct Program {
    plan: Plan,
    toolpath: Toolpath,
    path: PathBuf,
    files: Vec<ProgramFile>,
    summary: ProgramSummary,
    pub(crate) settings: Settings,
}

/// One file of a program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgramFile {
    /// Where [`Program::write`] puts it.
    pub path: PathBuf,
    /// The G-code, which is ASCII.
    pub text: String,
}

/// The key `program` of a result. Lengths are in mm.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProgramSummary {
    /// The paths of the files, in the order that they are run.
    pub files: Vec<String>,
    /// The time of these very moves, with acceleration, and with a tool change for each step.
    pub minutes: f64,
    /// The time of each step's moves alone.
    pub step_minutes: Vec<f64>,
    /// The dialect.
    pub post: Post,
    /// The units of the G-code.
    pub units: Units,
    /// Where the program's X0 Y0 Z0 is, in the job's coordinates.
    pub zero: [f64; 3],
    /// The same in words, with the work offset, in the units of the G-code.
    pub datum: String,
    /// Whether the work lies further from there than most machines travel.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub datum_is_far: bool,
    /// What the check measured.
    pub checked: Checked,
}

impl Plan {
    /// The moves that carry out the plan, for a host that posts by itself. They have passed [`Plan::check`].
    ///
    /// # Errors
    /// They did not pass, the call was cancelled, or the plan was read from JSON and so has no geometry.
    pub fn toolpath(&self, control: &mut Control) -> Result<Toolpath> {
        self.checked_toolpath(control).map(|(toolpath, _)| toolpath)
    }

    pub(crate) fn checked_toolpath(&self, control: &mut Control) -> Result<(Toolpath, Checked)> {
        control.run(Stage::Paths, |workers| {
            let toolpath = toolpath::make(self, workers)?;
            verify::check(self, &toolpath, workers).map(|checked| (toolpath, checked))
        })
    }

    /// Makes the moves, checks them, and posts them. `path` names the files; [`Program::write`] writes them.
    ///
    /// ```
    /// use toolseq::{Control, Job, PostOptions};
    ///
    /// let job = Job::from_json(
    ///     r#"{ "tools": [{ "diameter": 8, "number": 3 }],
    ///          "pockets": [{ "depth": 3, "boundary": [[0, 0], [60, 0], [60, 40], [0, 40]] }] }"#,
    /// )?;
    /// let program = toolseq::plan(&job)?.program("lid.nc", &PostOptions::default(), &mut Control::new())?;
    /// assert!(program.files()[0].text.contains("T3 M6"));
    /// # Ok::<(), toolseq::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Plan::toolpath`]; or an option is at fault, or nothing is milled.
    pub fn program(&self, path: impl AsRef<Path>, options: &PostOptions, control: &mut Control) -> Result<Program> {
        let (path, settings) = (path.as_ref(), Settings::new(self, options)?);
        control.run(Stage::Paths, |workers| Program::new(self, toolpath::make(self, workers)?, path, settings, workers))
    }

    /// As [`Plan::program`], for moves that the caller has made or changed. They too are checked.
    ///
    /// # Errors
    /// As [`Plan::program`].
    pub fn program_of(
        &self,
        toolpath: Toolpath,
        path: impl AsRef<Path>,
        options: &PostOptions,
        control: &mut Control,
    ) -> Result<Program> {
        let (path, settings) = (path.as_ref(), Settings::new(self, options)?);
        control.run(Stage::Check, |workers| Program::new(self, toolpath, path, settings, workers))
    }
}

impl Program {
    fn new(plan: &Plan, toolpath: Toolpath, path: &Path, settings: Settings, workers: &Workers) -> Result<Self> {
        if path.file_name().is_none() {
            return Err(Error::invalid(format!("\"{}\" names no file; give a name such as part.nc", path.display())));
        }
        let checked = verify::check(plan, &toolpath, workers)?;
        let count = plan.sequence.len();
        let written = workers.map(if settings.split { count } else { 1 }, |file| {
            let (steps, path) = match settings.split {
                true => (file..file + 1, files::of_step(path, file, count, plan.sequence[file].number)),
                false => (0..count, path.to_owned()),
            };
            let (text, minutes) = Script::new(plan, &toolpath, &settings).write(steps, workers)?;
            Ok((ProgramFile { path, text }, minutes))
        })?;
        let (files, step_minutes): (Vec<_>, Vec<_>) = written.into_iter().unzip();
        let step_minutes = step_minutes.concat();
        let summary = ProgramSummary {
            files: files.iter().map(|file| file.path.display().to_string()).collect(),
            minutes: script::with_changes(plan, &step_minutes),
            step_minutes,
            post: settings.post,
            units: settings.units,
            zero: settings.zero.at,
            datum: format!("{}: {}", settings.work_offset, settings.zero.for_operator(settings.units, plan.job_units)),
            datum_is_far: settings.zero.is_far(),
            checked,
        };
        Ok(Self { plan: plan.clone(), toolpath, path: path.to_owned(), files, summary, settings })
    }

    /// The plan that it carries out.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Its moves, in mm and in the job's coordinates, whatever the datum.
    pub fn toolpath(&self) -> &Toolpath {
        &self.toolpath
    }

    /// In the order that they are run.
    pub fn files(&self) -> &[ProgramFile] {
        &self.files
    }

    /// Its time, its datum, and what the check measured.
    pub fn summary(&self) -> &ProgramSummary {
        &self.summary
    }

    /// The plan as JSON, with the summary as its key `program`.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Posted<'a> {
            #[serde(flatten)]
            plan: &'a Plan,
            program: &'a ProgramSummary,
        }
        json::to_json(&Posted { plan: &self.plan, program: &self.summary })
    }
}
