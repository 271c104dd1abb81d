//! The plan handle, and typed access to what every host needs of it. The rest is in its JSON.

use super::args::{Out, c_string, free, handle, item};
use super::control::{HostControl, toolseq_control};
use super::diagnostic::{HeldDiagnostic, toolseq_diagnostic};
use super::growing::{Growing, end_of, write_struct};
use super::inputs::Inputs;
use super::job::{JobState, open, toolseq_job};
use super::parts::toolseq_tool_kind;
use super::status::{guard, toolseq_error, toolseq_status};
use crate::{Plan, Stage, Status};
use libc::{c_char, size_t};
use std::collections::BTreeSet;
use std::ffi::CString;
use std::mem::offset_of;

/// The tools to use, in order, what each cuts, and why they were chosen. It never changes.
pub struct toolseq_plan {
    pub(super) plan: Plan,
    pub(super) inputs: Inputs,
    tool_names: Vec<CString>,
    pub(super) pocket_names: Vec<CString>,
    warnings: Vec<CString>,
    diagnostics: Vec<HeldDiagnostic>,
}

impl toolseq_plan {
    fn new(plan: Plan, inputs: Inputs) -> Self {
        Self {
            tool_names: plan.sequence.iter().map(|step| c_string(&step.tool)).collect(),
            pocket_names: plan.pockets.iter().map(|pocket| c_string(&pocket.name)).collect(),
            warnings: plan.warnings.iter().map(|warning| c_string(warning)).collect(),
            diagnostics: plan.diagnostics.iter().map(HeldDiagnostic::new).collect(),
            plan,
            inputs,
        }
    }
}

/// A plan's totals.
#[repr(C)]
pub struct toolseq_summary {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// Whether every pocket is roughed or listed for drilling. If not, the warnings say what is left.
    pub complete: bool,
    /// Whether it is proved that no allowed choice of tools has a lower value under the model.
    pub optimal: bool,
    /// The number of loads. A tool that is loaded twice counts twice.
    pub step_count: size_t,
    /// The number of the job's pockets, cut or not, and one more if the outline is cut.
    pub pocket_count: size_t,
    /// The number of warnings.
    pub warning_count: size_t,
    /// The objective's value: money, minutes or the index.
    pub value: f64,
    /// No allowed choice of tools has a value below this.
    pub lower_bound: f64,
    /// Time on the machine, tool changes included. NaN for `index`.
    pub minutes: f64,
    /// Machine time at the hourly rate, plus wear. NaN for `index`.
    pub cost: f64,
    /// The number of different tools. Since ABI 1.1.
    pub tool_count: size_t,
    /// The number of diagnostics. Since ABI 1.1.
    pub diagnostic_count: size_t,
}

/// One loading of a tool. Feeds are in mm/min.
#[repr(C)]
pub struct toolseq_step {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The tool's name.
    pub tool: *const c_char,
    /// The tool's number.
    pub number: u32,
    /// Whether the number was made up, because the tool had none or repeated another's.
    pub number_assigned: bool,
    /// The indices of the pockets that it cuts, in cutting order.
    pub pockets: *const size_t,
    /// The length of `pockets`.
    pub pocket_count: size_t,
    /// The cutting diameter.
    pub diameter: f64,
    /// 0 for a flat end mill.
    pub corner_radius: f64,
    /// The least length below the holder with which it cuts its pockets.
    pub least_stick_out: f64,
    /// The floor area that it clears.
    pub area: f64,
    /// Its time in the pockets, without the change. NaN for `index`.
    pub minutes: f64,
    /// Spindle speed.
    pub rpm: f64,
    /// Cutting feed.
    pub feed: f64,
    /// Feed when going down into stock.
    pub plunge: f64,
    /// The greatest depth of a level.
    pub stepdown: f64,
    /// Distance between passes, as a length.
    pub stepover: f64,
    /// What sort of cutter it is. Since ABI 1.1.
    pub kind: toolseq_tool_kind,
    /// Always 0.
    pub reserved: u32,
    /// Cutting feed at full width. Since ABI 1.1, as are the rest.
    pub slot_feed: f64,
    /// The greatest depth of a level at full width.
    pub slot_stepdown: f64,
    /// In m/min.
    pub surface_speed: f64,
    /// Feed for each tooth.
    pub chip_load: f64,
    /// Cutting feed on a finishing pass; NaN if it makes none. Since ABI 1.2.
    pub finish_feed: f64,
    /// The greatest depth of a level of that. Since ABI 1.2.
    pub finish_stepdown: f64,
    /// Cutting feed on an adaptive pass; NaN if it makes none. Since ABI 1.2, as are the next two.
    pub adaptive_feed: f64,
    /// The greatest depth of a level of those.
    pub adaptive_stepdown: f64,
    /// Their width of cut.
    pub adaptive_stepover: f64,
}

// SAFETY: Its fields are numbers and bools.
unsafe impl Growing for toolseq_summary {
    const FIRST_SIZE: usize = offset_of!(Self, tool_count);
    const END: usize = end_of!(diagnostic_count);
}

// SAFETY: Its fields are numbers, raw pointers, a bool and an enum that has a 0.
unsafe impl Growing for toolseq_step {
    const FIRST_SIZE: usize = offset_of!(Self, kind);
    const END: usize = end_of!(adaptive_stepover);
}

/// Chooses the tools. To get another tool count in full, or to score your own tools, set options.sequence.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_plan(
    job: *mut toolseq_job,
    control: *const toolseq_control,
    plan: *mut *mut toolseq_plan,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, `plan` is writable, and `control` is whole.
        let (mut state, out, control) =
            unsafe { (open(job, "job")?, Out::new(plan, "plan")?, HostControl::read(control)?) };
        let JobState { job, planner, inputs } = &mut *state;
        let plan = control.run(Stage::Geometry, |control| planner.plan(job, control))?;
        out.give(toolseq_plan::new(plan, inputs.clone()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `summary`, whose counts bound the indices of the calls below.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_summary(
    plan: *const toolseq_plan,
    summary: *mut toolseq_summary,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let plan = &unsafe { handle(plan, "plan") }?.plan;
        let filled = toolseq_summary {
            struct_size: 0,
            complete: plan.status == Status::Complete,
            optimal: plan.optimal,
            step_count: plan.sequence.len(),
            pocket_count: plan.pockets.len(),
            warning_count: plan.warnings.len(),
            value: plan.value,
            lower_bound: plan.lower_bound,
            minutes: plan.minutes.unwrap_or(f64::NAN),
            cost: plan.cost.unwrap_or(f64::NAN),
            tool_count: plan.sequence.iter().map(|step| &step.tool).collect::<BTreeSet<_>>().len(),
            diagnostic_count: plan.diagnostics.len(),
        };
        // SAFETY: `summary` is writable.
        unsafe { write_struct(summary, &filled, "summary") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `step`. Steps are in cutting order; a tool stands twice only where a pocket waits for the one above it.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_step(
    plan: *const toolseq_plan,
    index: size_t,
    step: *mut toolseq_step,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let held = unsafe { handle(plan, "plan") }?;
        let found = item(&held.plan.sequence, index, "step")?;
        let filled = toolseq_step {
            struct_size: 0,
            tool: held.tool_names[index].as_ptr(),
            number: found.number,
            number_assigned: found.number_assigned,
            pockets: found.pockets.as_ptr(),
            pocket_count: found.pockets.len(),
            diameter: found.diameter,
            corner_radius: found.corner_radius,
            least_stick_out: found.least_stick_out,
            area: found.area,
            minutes: found.minutes.unwrap_or(f64::NAN),
            rpm: found.cutting.rpm.value,
            feed: found.cutting.feed.value,
            plunge: found.cutting.plunge.value,
            stepdown: found.cutting.stepdown.value,
            stepover: found.cutting.stepover.value,
            kind: found.kind.into(),
            reserved: 0,
            slot_feed: found.cutting.slot_feed.map_or(f64::NAN, |feed| feed.value),
            slot_stepdown: found.cutting.slot_stepdown.map_or(f64::NAN, |depth| depth.value),
            surface_speed: found.cutting.surface_speed.unwrap_or(f64::NAN),
            chip_load: found.cutting.chip_load.unwrap_or(f64::NAN),
            adaptive_feed: found.cutting.adaptive_feed.map_or(f64::NAN, |it| it.value),
            adaptive_stepdown: found.cutting.adaptive_stepdown.map_or(f64::NAN, |it| it.value),
            adaptive_stepover: found.cutting.adaptive_stepover.map_or(f64::NAN, |it| it.value),
            finish_feed: found.cutting.finish_feed.map_or(f64::NAN, |feed| feed.value),
            finish_stepdown: found.cutting.finish_stepdown.map_or(f64::NAN, |depth| depth.value),
        };
        // SAFETY: `step` is writable.
        unsafe { write_struct(step, &filled, "step") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// One of the things that the programmer or the operator should know, in the job's units. Show them all.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_warning(
    plan: *const toolseq_plan,
    index: size_t,
    warning: *mut *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `warning` is writable, and `plan` is live.
        let (out, held) = unsafe { (Out::new(warning, "warning")?, handle(plan, "plan")?) };
        out.put(item(&held.warnings, index, "warning")?.as_ptr());
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `diagnostic` with a warning's code and severity, and what it concerns. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_diagnostic(
    plan: *const toolseq_plan,
    index: size_t,
    diagnostic: *mut toolseq_diagnostic,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let held = unsafe { handle(plan, "plan") }?;
        let filled = item(&held.diagnostics, index, "diagnostic")?.view();
        // SAFETY: `diagnostic` is writable.
        unsafe { write_struct(diagnostic, &filled, "diagnostic") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// The whole plan as the JSON of `toolseq plan`, with the other tool counts, the habits and the unused tools.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_to_json(
    plan: *const toolseq_plan,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is writable, and `plan` is live.
        let (out, held) = unsafe { (Out::new(json, "json")?, handle(plan, "plan")?) };
        out.give_text(&held.plan.to_json());
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Frees a plan.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_free(plan: *mut toolseq_plan) {
    // SAFETY: It is null, or a live plan that the caller gives up.
    unsafe { free(plan) }
}
