//! `toolseq inspect`.

use crate::input::{InputFlags, NOMINAL_DEPTH};
use crate::messages::{option_flag, print_diagnostics, refusal};
use crate::outputs::InputFiles;
use crate::settings::GeometryFlags;
use crate::{Outcome, misuse, print, report};
use std::path::PathBuf;
use std::process::ExitCode;
use toolseq::Planner;
use toolseq::sheet::{self, Format};

#[derive(clap::Args)]
pub struct Args {
    /// A job (JSON), a drawing (DXF or SVG) or a model (STEP or STL)
    input: PathBuf,
    /// Write the result as JSON, in mm
    #[arg(long)]
    json: bool,
    /// Draw how the input was understood, as a page (.html) or a picture (.svg); needs no tools
    #[arg(long, value_name = "FILE")]
    sheet: Vec<PathBuf>,
    /// Write the job that was read to a new file, to be edited and planned
    #[arg(long, value_name = "FILE")]
    job: Option<PathBuf>,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    settings: GeometryFlags,
}

pub fn run(args: &Args) -> Outcome {
    let input_files = InputFiles::new(args.reading.files().iter().chain([&args.input]));
    for path in &args.sheet {
        if !matches!(Format::of(path), Ok(Format::Html | Format::Svg)) {
            misuse(&format!("--sheet {}: the name of an inspection's sheet must end in .html or .svg", path.display()));
        }
        input_files.check_output(path)?;
    }
    if let Some(path) = args.job.as_ref().filter(|path| path.is_file()) {
        return Err(
            format!("--job {}: that file exists, and may have been edited; name another", path.display()).into()
        );
    }
    let (mut job, lacks_depth) = args.reading.load_to_look_at(&args.input, &mut args.settings.control())?;
    if lacks_depth {
        job.notes
            .push(format!("pockets that have no depth are shown {NOMINAL_DEPTH} deep; to plan them, give --depth"));
    }
    args.settings.apply(&mut job)?;
    if let Some(path) = &args.job {
        input_files.write_output(path, |path| job.write(path))?;
    }
    let inspection = Planner::new().inspect(&job, &mut args.settings.control());
    let mut inspection = inspection.map_err(|fault| refusal(fault, option_flag));
    // An outline that is refused is drawn all the same: that is when the picture is needed most.
    match &mut inspection {
        Ok(inspection) => {
            inspection.reword(&option_flag);
            job.notes.clone_from(&inspection.warnings);
            job.diagnostics.clone_from(&inspection.diagnostics);
        }
        Err(fault) => job.notes.insert(0, format!("This cannot be planned: {fault}")),
    }
    let options = sheet::Options::default();
    let drawn = (args.sheet.iter()).try_for_each(|path| {
        input_files.write_output(path, |path| sheet::write_job(&job, path, &options, &mut args.settings.control()))
    });
    let inspection = inspection?;
    print_diagnostics(&inspection.diagnostics, None);
    print(&if args.json { inspection.to_json() } else { report::inspection(&inspection) })?;
    drawn?;
    Ok(ExitCode::SUCCESS)
}
