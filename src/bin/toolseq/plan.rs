//! `toolseq plan`.

use crate::input::InputFlags;
use crate::messages::{Refusal, option_flag, print_diagnostics, refusal};
use crate::outputs::{InputFiles, SheetPath};
use crate::program::{ProgramFlags, warn_of_earlier};
use crate::settings::PlanFlags;
use crate::{Outcome, batch, misuse, print, report};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use toolseq::sheet::{self, Format};
use toolseq::{Diagnostic, Plan, Planner, Program, Severity, Status};

/// The exit status of a plan that leaves some pocket short.
pub const INCOMPLETE: u8 = 3;

#[derive(clap::Args)]
pub struct Args {
    /// Jobs (JSON), drawings (DXF or SVG), models (STEP or STL), or folders of them
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Write the plan as JSON, in mm and minutes; a list of them for several inputs or a folder
    #[arg(long)]
    pub json: bool,
    /// Also show the notes on reading files, the other habits, and why each tool is not used
    #[arg(long, short)]
    pub verbose: bool,
    /// Write a setup sheet (.html), its tool list (.csv), picture (.svg) or machining boundaries (.dxf); may be repeated
    ///
    /// With several inputs or a folder, "--sheet out" writes out/NAME.html for each and out/index.html, and
    /// "--sheet run.dxf" writes run-NAME.dxf for each and the index run.html.
    #[arg(long, value_name = "FILE")]
    sheet: Vec<PathBuf>,
    /// The shop's own template for the HTML sheet
    #[arg(long, value_name = "FILE", requires = "sheet")]
    template: Option<PathBuf>,
    /// Give the DXF sheet a layer for each tool and floor height, not just for each tool
    #[arg(long, requires = "sheet")]
    depth_layers: bool,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    settings: PlanFlags,
    #[command(flatten)]
    pub program: ProgramFlags,
}

impl Args {
    /// The files that are read besides the inputs.
    pub fn other_files(&self) -> Vec<PathBuf> {
        self.reading.files().into_iter().chain(self.template.clone()).chain(self.settings.machine_file()).collect()
    }

    /// The diagnostics for standard error.
    pub fn shown<'a>(&self, plan: &'a Plan) -> impl Iterator<Item = &'a Diagnostic> {
        plan.diagnostics.iter().filter(|diagnostic| self.verbose || diagnostic.severity != Severity::Note)
    }

    pub fn plan(&self, planner: &mut Planner, input: &Path) -> Result<Plan, Refusal> {
        let mut job = self.reading.load(input, self.settings.material(), &mut self.settings.control())?;
        let planned = self.settings.apply(&mut job).and_then(|()| planner.plan(&job, &mut self.settings.control()));
        let mut plan = planned.map_err(|fault| refusal(fault, option_flag))?;
        plan.reword(&option_flag);
        Ok(plan)
    }

    /// Writes the program, if there is a `path` for one.
    pub fn post(&self, plan: &Plan, path: Option<&Path>) -> Result<Option<Program>, Refusal> {
        path.map(|path| self.program.write(plan, path, self.settings.control())).transpose()
    }

    pub fn write(
        &self,
        plan: &Plan,
        program: Option<&Program>,
        sheets: &[PathBuf],
        options: &sheet::Options,
        input_files: &InputFiles,
    ) -> Result<(), String> {
        let write = |path: &Path| match program {
            Some(program) => sheet::write_program(program, path, options, &mut self.settings.control()),
            None => sheet::write(plan, path, options, &mut self.settings.control()),
        };
        sheets.iter().try_for_each(|path| input_files.write_output(path, write))
    }

    fn sheet_options(&self, sheet_paths: &[SheetPath]) -> Result<sheet::Options, String> {
        let lacks = |format| sheet_paths.iter().all(|sheet_path| sheet_path.format != format);
        if self.template.is_some() && lacks(Format::Html) {
            misuse("--template shapes only HTML sheets; add --sheet FILE.html");
        }
        if self.depth_layers && lacks(Format::Dxf) {
            misuse("--depth-layers shapes only DXF sheets; add --sheet FILE.dxf");
        }
        let mut options = sheet::Options::default();
        options.depth_layers = self.depth_layers;
        if let Some(path) = &self.template {
            let at = |fault: String| format!("{}: {fault}", path.display());
            let bytes = std::fs::read(path).map_err(|cause| at(format!("the template cannot be read: {cause}")))?;
            options.template = Some(String::from_utf8(bytes).map_err(|_| at("save the template as UTF-8".into()))?);
            options.check().map_err(|fault| at(fault.to_string()))?;
        }
        Ok(options)
    }
}

pub fn run(args: &Args) -> Outcome {
    let is_batch = args.inputs.len() > 1 || args.inputs[0].is_dir();
    let sheet_paths =
        args.sheet.iter().map(|path| SheetPath::new(path, is_batch).unwrap_or_else(|fault| misuse(&fault)));
    let sheet_paths: Vec<_> = sheet_paths.collect();
    let options = args.sheet_options(&sheet_paths)?;
    args.program.check(&args.sheet);
    if is_batch {
        return batch::run(args, &sheet_paths, &options);
    }
    let input = &args.inputs[0];
    let input_files = InputFiles::new(args.other_files().iter().chain([input]));
    let sheets: Vec<_> = sheet_paths.iter().map(|sheet_path| sheet_path.single(input)).collect();
    sheets.iter().try_for_each(|path| input_files.check_output(path))?;
    let gcode = args.program.single(input);
    let plan = args.plan(&mut Planner::new(), input).inspect_err(|_| warn_of_earlier(gcode.as_deref()))?;
    print_diagnostics(args.shown(&plan), None);
    // The plan is shown even if it gives no program, since it says why.
    let posted = args.post(&plan, gcode.as_deref());
    let program = posted.as_ref().ok().and_then(Option::as_ref);
    print(&match args.json {
        true => program.map_or_else(|| plan.to_json(), Program::to_json),
        false => report::plan(&plan, program, args.verbose),
    })?;
    let program = posted.inspect_err(|_| warn_of_earlier(gcode.as_deref()))?;
    args.write(&plan, program.as_ref(), &sheets, &options, &input_files)?;
    Ok(ExitCode::from(if plan.status == Status::Complete { 0 } else { INCOMPLETE }))
}
