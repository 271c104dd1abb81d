//! Setup sheets, and the index of a batch.

use super::args::{Growing, Out, choice, free, handle, handle_mut, optional_text, read_struct, text};
use super::inputs::Inputs;
use super::job::{open, toolseq_job};
use super::plan::toolseq_plan;
use super::status::{Outcome, guard, toolseq_error, toolseq_status};
use super::thread::{apart, attended, attended_to_the_end, toolseq_control};
use crate::Stage;
use crate::sheet::{self, Format, Index};
use libc::{c_char, size_t};

/// What a sheet is made as.
#[repr(i32)]
#[allow(dead_code, reason = "C passes these as integers")]
pub enum toolseq_sheet_format {
    /// The whole sheet, as one page that needs no other file.
    TOOLSEQ_SHEET_HTML = 0,
    /// The tool list, for a spreadsheet.
    TOOLSEQ_SHEET_CSV = 1,
    /// The picture of the part.
    TOOLSEQ_SHEET_SVG = 2,
    /// Each tool's machining boundaries, for a CAM program.
    TOOLSEQ_SHEET_DXF = 3,
}

/// How a sheet is made. Wherever these are taken, NULL means the defaults.
#[repr(C)]
pub struct toolseq_sheet_options {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// Whether a DXF has a layer for each tool and floor height, not just for each tool.
    pub depth_layers: bool,
    /// The text of a shop's own template for the HTML sheet. May be NULL.
    pub html_template: *const c_char,
}

unsafe impl Growing for toolseq_sheet_options {}

/// The index of a batch: every part, what went wrong with any, and the tools of all of them in one list.
#[derive(Default)]
pub struct toolseq_batch {
    index: Index,
    inputs: Inputs,
}

fn read_format(format: i32) -> Outcome<Format> {
    choice(format, &[Format::Html, Format::Csv, Format::Svg, Format::Dxf], "toolseq_sheet_format")
}

unsafe fn read_options(options: *const toolseq_sheet_options) -> Outcome<sheet::Options> {
    if options.is_null() {
        return Ok(sheet::Options::default());
    }
    let given = unsafe { read_struct(options, "options") }?;
    let template = unsafe { optional_text(given.html_template, "options->html_template") }?;
    Ok(sheet::Options { template: template.map(str::to_owned), depth_layers: given.depth_layers })
}

/// The plan's setup sheet, in the job's units. `format` is a toolseq_sheet_format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_sheet(
    plan: *const toolseq_plan,
    format: i32,
    options: *const toolseq_sheet_options,
    control: *const toolseq_control,
    sheet: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (plan, out) = (&handle(plan, "plan")?.plan, Out::new(sheet, "sheet")?);
            let (format, options) = (read_format(format)?, read_options(options)?);
            out.give_text(&attended(control, Stage::Regions, |control| {
                sheet::render(plan, format, &options, control)
            })?);
            Ok(())
        })
    }
}

/// Writes the sheet that the extension of `path` names: whole or not at all, and never over a file that was read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_write_sheet(
    plan: *const toolseq_plan,
    path: *const c_char,
    options: *const toolseq_sheet_options,
    control: *const toolseq_control,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (held, options) = (handle(plan, "plan")?, read_options(options)?);
            let path = held.inputs.spare(text(path, "path")?)?;
            let write = |control: &mut crate::Control| sheet::write(&held.plan, path, &options, control);
            Ok(attended_to_the_end(control, Stage::Regions, write)?.0?)
        })
    }
}

/// Draws how the job was understood, as HTML or SVG. It needs no tools. `format` is a toolseq_sheet_format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_sheet(
    job: *const toolseq_job,
    format: i32,
    options: *const toolseq_sheet_options,
    control: *const toolseq_control,
    sheet: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (job, out) = (&open(job, "job")?.job, Out::new(sheet, "sheet")?);
            let (format, options) = (read_format(format)?, read_options(options)?);
            let draw = |control: &mut crate::Control| sheet::render_job(job, format, &options, control);
            out.give_text(&attended(control, Stage::Geometry, draw)?);
            Ok(())
        })
    }
}

/// Writes that drawing, as toolseq_plan_write_sheet does a sheet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_write_sheet(
    job: *const toolseq_job,
    path: *const c_char,
    options: *const toolseq_sheet_options,
    control: *const toolseq_control,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (desk, options) = (open(job, "job")?, read_options(options)?);
            let (job, path) = (&desk.job, desk.inputs.spare(text(path, "path")?)?);
            let write = |control: &mut crate::Control| sheet::write_job(job, path, &options, control);
            Ok(attended_to_the_end(control, Stage::Geometry, write)?.0?)
        })
    }
}

/// Makes the index of a batch of no parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_batch_new(
    batch: *mut *mut toolseq_batch,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            Out::new(batch, "batch")?.give(toolseq_batch::default());
            Ok(())
        })
    }
}

/// Lists the plan of the input called `name`. `link` is the path from the index to its sheet, with `/`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_batch_add_plan(
    batch: *mut toolseq_batch,
    name: *const c_char,
    plan: *const toolseq_plan,
    link: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (batch, held) = (handle_mut(batch, "batch")?, handle(plan, "plan")?);
            batch.index.add(text(name, "name")?, &held.plan, text(link, "link")?);
            batch.inputs.merge(&held.inputs);
            Ok(())
        })
    }
}

/// Lists an input that gave no sheet, and why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_batch_add_failure(
    batch: *mut toolseq_batch,
    name: *const c_char,
    message: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            handle_mut(batch, "batch")?.index.add_failure(text(name, "name")?, text(message, "message")?);
            Ok(())
        })
    }
}

/// Writes the index page (.html) or the combined tool list (.csv), as toolseq_plan_write_sheet does a sheet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_batch_write(
    batch: *const toolseq_batch,
    path: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let batch = handle(batch, "batch")?;
            let path = batch.inputs.spare(text(path, "path")?)?;
            apart(|| batch.index.write(path))
        })
    }
}

/// Frees the index of a batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_batch_free(batch: *mut toolseq_batch) {
    unsafe { free(batch) }
}
