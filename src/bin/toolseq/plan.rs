//! `toolseq plan`.

use crate::input::InputFlags;
use crate::settings::PlanFlags;
use crate::{Outcome, print, report, warn};
use std::path::PathBuf;
use std::process::ExitCode;
use toolseq::{Planner, Status};

#[derive(clap::Args)]
pub struct Args {
    /// A job (JSON)
    input: PathBuf,
    /// Write the plan as JSON, in mm and minutes
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    settings: PlanFlags,
}

pub fn run(args: &Args) -> Outcome {
    let mut job = args.reading.load(&args.input, args.settings.material)?;
    args.settings.apply(&mut job)?;
    let plan = Planner::new().plan(&job, &mut args.settings.geometry.control())?;
    warn(&plan.warnings);
    print(&if args.json { plan.to_json() } else { report::plan(&plan) })?;
    Ok(ExitCode::from(if plan.status == Status::Complete { 0 } else { 3 }))
}
