//! `toolseq plan` on several inputs or a folder. A bad file is reported, and the rest go on.

use crate::messages::{Refusal, about, print_diagnostics, print_error, print_warning};
use crate::outputs::{self, InputFiles, SheetPath};
use crate::plan::{Args, INCOMPLETE};
use crate::program::warn_of_earlier;
use crate::{Outcome, print, report};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use toolseq::sheet::{self, Format, Index};
use toolseq::{Diagnostic, Plan, Planner, Program, ProgramSummary, Status};

/// An element of the `--json` list: a plan with the input's path, or the input's path and its error.
#[derive(Serialize)]
struct Record<'a> {
    input: &'a str,
    #[serde(flatten)]
    plan: Option<&'a Plan>,
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<&'a ProgramSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    /// The error's code, and what it concerns.
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnostic: Option<&'a Diagnostic>,
}

pub fn run(args: &Args, sheet_paths: &[SheetPath], options: &sheet::Options) -> Outcome {
    let (inputs, mut faults) = expand(&args.inputs, &InputFiles::new(args.other_files()));
    if inputs.is_empty() {
        return Err(faults.into_iter().map(|(_, fault)| fault).collect::<Vec<_>>().join("; ").into());
    }
    let input_files = InputFiles::new(inputs.iter().cloned().chain(args.other_files()));
    let names = outputs::names(&inputs);
    let mut indexes = indexes(sheet_paths);
    // A clash would most likely hit every part, so it stops the run before anything is written.
    for sheet_path in sheet_paths {
        input_files.check_output(&sheet_path.index())?;
        names.iter().try_for_each(|name| input_files.check_output(&sheet_path.sheet(name)))?;
    }

    let bar = ProgressBar::new(inputs.len() as u64);
    bar.set_style(ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}")?);
    let (mut records, mut incomplete) = (Vec::new(), 0);
    faults.iter().for_each(|(_, fault)| print_error(fault));
    let mut planner = Planner::new();
    for (input, name) in inputs.iter().zip(&names) {
        let source = input.display().to_string();
        bar.set_message(source.clone());
        let sheets: Vec<_> = sheet_paths.iter().map(|sheet_path| sheet_path.sheet(name)).collect();
        let gcode = args.program.of_part(name);
        let planned = args.plan(&mut planner, input).and_then(|plan| Ok((args.post(&plan, gcode.as_deref())?, plan)));
        let written =
            planned.inspect_err(|_| bar.suspend(|| warn_of_earlier(gcode.as_deref()))).and_then(|(program, plan)| {
                args.write(&plan, program.as_ref(), &sheets, options, &input_files)?;
                Ok((program, plan))
            });
        match written {
            Ok((program, plan)) => {
                incomplete += usize::from(plan.status != Status::Complete);
                for (sheet_path, index) in &mut indexes {
                    index.add(&file_name(input), &plan, &file_name(&sheet_path.sheet(name)));
                }
                bar.suspend(|| print_diagnostics(args.shown(&plan), Some(&source)));
                if args.json {
                    records.push(serde_json::to_string_pretty(&Record {
                        input: &source,
                        plan: Some(&plan),
                        program: program.as_ref().map(Program::summary),
                        error: None,
                        diagnostic: None,
                    })?);
                } else {
                    let gap = if bar.position() == 0 { "" } else { "\n" };
                    let report = report::plan(&plan, program.as_ref(), args.verbose);
                    bar.suspend(|| print(&format!("{gap}== {source}\n{report}")))?;
                }
            }
            Err(Refusal { text: fault, diagnostic }) => {
                let stale = sheets.iter().filter(|sheet| sheet.is_file());
                bar.suspend(|| {
                    print_error(&about(&source, &fault));
                    stale.for_each(|sheet| print_warning(&format!("{} may be out of date", sheet.display())));
                });
                records.push(failed(&source, &fault, diagnostic.as_deref())?);
                faults.push((input.clone(), fault));
            }
        }
        bar.inc(1);
    }
    bar.finish_and_clear();

    let planned: HashSet<_> = inputs.iter().collect();
    for (folder, fault) in faults.iter().filter(|(path, _)| !planned.contains(path)) {
        records.push(failed(&folder.display().to_string(), fault, None)?);
    }
    if args.json {
        print(&format!("[\n{}\n]", records.join(",\n")))?;
    }
    let done = inputs.len() - faults.iter().filter(|(path, _)| planned.contains(path)).count();
    let mut summary = format!("{done} planned, {incomplete} of them incomplete; {} failed", faults.len());
    for (sheet_path, mut index) in indexes {
        for (path, fault) in &faults {
            // The page is the same from whichever folder the command is run.
            index.add_failure(&file_name(path), &fault.replace(&path.display().to_string(), &file_name(path)));
        }
        input_files.write_output(&sheet_path.index(), |path| index.write(path))?;
        summary += &format!("; see {}", sheet_path.index().display());
    }
    let _ = writeln!(std::io::stderr(), "{summary}");
    Ok(match (faults.len(), incomplete) {
        (0, 0) => ExitCode::SUCCESS,
        (0, _) => ExitCode::from(INCOMPLETE),
        _ => ExitCode::FAILURE,
    })
}

fn failed(input: &str, error: &str, diagnostic: Option<&Diagnostic>) -> serde_json::Result<String> {
    serde_json::to_string_pretty(&Record { input, plan: None, program: None, error: Some(error), diagnostic })
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// An index for each `--sheet`. Where two would be the same page, it links to the HTML sheets.
fn indexes(sheet_paths: &[SheetPath]) -> Vec<(&SheetPath, Index)> {
    let mut sheet_paths: Vec<_> = sheet_paths.iter().collect();
    sheet_paths.sort_by_key(|sheet_path| sheet_path.format != Format::Html);
    let mut seen = HashSet::new();
    sheet_paths
        .into_iter()
        .filter(|sheet_path| seen.insert(sheet_path.index()))
        .map(|sheet_path| (sheet_path, Index::new()))
        .collect()
}

/// The files to plan, each once, and the folders that gave none, with the reason.
fn expand(named: &[PathBuf], others: &InputFiles) -> (Vec<PathBuf>, Vec<(PathBuf, String)>) {
    let (mut inputs, mut faults) = (Vec::new(), Vec::new());
    for path in named {
        match path.is_dir().then(|| parts_in(path, others)) {
            None => inputs.push(path.clone()),
            Some(Ok(parts)) if !parts.is_empty() => inputs.extend(parts),
            Some(outcome) => {
                let why = outcome.map_or_else(
                    |cause| format!("the folder cannot be read: {cause}"),
                    |_| {
                        "no job (.json), drawing (.dxf, .svg) or model (.step, .stp, .stl) is in this folder; folders within \
                         it are not searched"
                            .to_owned()
                    },
                );
                faults.push((path.clone(), format!("{}: {why}", path.display())));
            }
        }
    }
    let mut seen = HashSet::new();
    inputs.retain(|input| seen.insert(outputs::identity(input)));
    (inputs, faults)
}

/// The jobs, drawings and models in a folder, by name, less what the flags name and what an earlier run wrote.
fn parts_in(folder: &Path, others: &InputFiles) -> std::io::Result<Vec<PathBuf>> {
    let mut parts = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    parts.retain(|path| {
        let is = |extension: &str| path.extension().is_some_and(|its| its.eq_ignore_ascii_case(extension));
        // A broken link is kept, to be reported.
        let is_file = path.is_file() || !path.exists();
        let is_wanted = is_file && !file_name(path).starts_with('.') && !others.holds(path);
        let is_drawing = || (is("dxf") || is("svg")) && !sheet::is_export(path);
        is_wanted && (is("json") && !is_result(path) || is_drawing() || ["step", "stp", "stl"].into_iter().any(is))
    });
    parts.sort();
    Ok(parts)
}

/// Whether a file holds the `--json` of `plan` or `inspect`, or is about to.
fn is_result(path: &Path) -> bool {
    if outputs::identity(path) == outputs::identity(Path::new("/dev/stdout")) {
        return true;
    }
    let is_small = fs::metadata(path).is_ok_and(|file| file.len() <= toolseq::limits::FILE_BYTES as u64);
    let json = is_small.then(|| serde_json::from_slice::<serde_json::Value>(&fs::read(path).ok()?).ok()).flatten();
    json.is_some_and(|json| json.get("job_units").is_some() || json.pointer("/0/input").is_some())
}
