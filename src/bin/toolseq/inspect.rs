//! `toolseq inspect`.

use crate::input::InputFlags;
use crate::settings::GeometryFlags;
use crate::{Outcome, print, report, warn};
use std::path::PathBuf;
use std::process::ExitCode;
use toolseq::Planner;

#[derive(clap::Args)]
pub struct Args {
    /// A job (JSON)
    input: PathBuf,
    /// Write the result as JSON, in mm
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    settings: GeometryFlags,
}

pub fn run(args: &Args) -> Outcome {
    let mut job = args.reading.load(&args.input, None)?;
    args.settings.apply(&mut job);
    let inspection = Planner::new().inspect(&job, &mut args.settings.control())?;
    warn(&inspection.warnings);
    print(&if args.json { inspection.to_json() } else { report::inspection(&inspection) })?;
    Ok(ExitCode::SUCCESS)
}
