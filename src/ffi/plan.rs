//! The plan handle, and typed access to what every host needs of it. The rest is in its JSON.

use super::args::{Growing, Out, c_string, free, handle, item, write_struct};
use super::inputs::Inputs;
use super::job::{Desk, open, toolseq_job};
use super::status::{guard, toolseq_error, toolseq_status};
use super::thread::{attended, toolseq_control};
use crate::{Plan, PocketStatus, Stage, Status};
use libc::{c_char, size_t};
use std::ffi::CString;

/// The tools to use, in order, what each cuts, and why they were chosen. It never changes.
pub struct toolseq_plan {
    pub(super) plan: Plan,
    pub(super) inputs: Inputs,
    tool_names: Vec<CString>,
    pocket_names: Vec<CString>,
    warnings: Vec<CString>,
}

impl toolseq_plan {
    fn new(plan: Plan, inputs: Inputs) -> Self {
        Self {
            tool_names: plan.sequence.iter().map(|step| c_string(&step.tool)).collect(),
            pocket_names: plan.pockets.iter().map(|pocket| c_string(&pocket.name)).collect(),
            warnings: plan.warnings.iter().map(|warning| c_string(warning)).collect(),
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
    pub step_count: size_t,
    pub pocket_count: size_t,
    pub warning_count: size_t,
    /// The objective's value: money, minutes or the index.
    pub value: f64,
    /// No allowed choice of tools has a value below this.
    pub lower_bound: f64,
    /// Time on the machine, tool changes included. NaN for `index`.
    pub minutes: f64,
    /// Machine time at the hourly rate, plus wear. NaN for `index`.
    pub cost: f64,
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
    pub pocket_count: size_t,
    pub diameter: f64,
    pub corner_radius: f64,
    /// The least length below the holder with which it cuts its pockets.
    pub least_stick_out: f64,
    /// The floor area that it clears.
    pub area: f64,
    /// Its time in the pockets, without the change. NaN for `index`.
    pub minutes: f64,
    pub rpm: f64,
    pub feed: f64,
    pub plunge: f64,
    pub stepdown: f64,
    pub stepover: f64,
}

/// What becomes of a pocket.
#[repr(i32)]
pub enum toolseq_pocket_status {
    /// It is cleared as far as the job asks.
    TOOLSEQ_POCKET_ROUGHED = 0,
    /// No tool can finish it; it is cut as far as is sensible.
    TOOLSEQ_POCKET_SHORT = 1,
    /// It is a small round hole, left for a drill.
    TOOLSEQ_POCKET_DRILL = 2,
}

/// The plan for one pocket.
#[repr(C)]
pub struct toolseq_pocket_plan {
    /// The sizeof this struct.
    pub struct_size: size_t,
    pub name: *const c_char,
    pub status: toolseq_pocket_status,
    pub cut_count: size_t,
    /// The Z height of its top.
    pub top: f64,
    /// The Z height of its floor.
    pub floor: f64,
    /// The area of its target: the pocket less the allowance.
    pub area: f64,
    /// The share of the target that the cuts clear.
    pub coverage: f64,
}

/// One tool's visit to one pocket.
#[repr(C)]
pub struct toolseq_cut {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The index of its step in the sequence.
    pub step: size_t,
    /// The number of equal levels in which it goes down.
    pub levels: u32,
    /// The number of separate patches that it cuts.
    pub patches: u32,
    /// The floor area that it clears.
    pub area: f64,
    /// NaN for `index`.
    pub minutes: f64,
}

unsafe impl Growing for toolseq_summary {}
unsafe impl Growing for toolseq_step {}
unsafe impl Growing for toolseq_pocket_plan {}
unsafe impl Growing for toolseq_cut {}

/// Chooses the tools. To get another tool count in full, or to score your own tools, set options.sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_plan(
    job: *mut toolseq_job,
    control: *const toolseq_control,
    plan: *mut *mut toolseq_plan,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (Desk { job, planner, inputs }, out) = (&mut *open(job, "job")?, Out::new(plan, "plan")?);
            let plan = attended(control, Stage::Geometry, |control| planner.plan(job, control))?;
            out.give(toolseq_plan::new(plan, inputs.clone()));
            Ok(())
        })
    }
}

/// Fills `summary`, whose counts bound the indices of the calls below.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_summary(
    plan: *const toolseq_plan,
    summary: *mut toolseq_summary,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let plan = &handle(plan, "plan")?.plan;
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
            };
            write_struct(summary, &filled, "summary")
        })
    }
}

/// Fills `step`. Steps are in cutting order; a tool stands twice only where a pocket waits for the one above it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_step(
    plan: *const toolseq_plan,
    index: size_t,
    step: *mut toolseq_step,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let held = handle(plan, "plan")?;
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
            };
            write_struct(step, &filled, "step")
        })
    }
}

/// Fills `pocket`. Pockets are in the job's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_pocket(
    plan: *const toolseq_plan,
    index: size_t,
    pocket: *mut toolseq_pocket_plan,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let held = handle(plan, "plan")?;
            let found = item(&held.plan.pockets, index, "pocket")?;
            let filled = toolseq_pocket_plan {
                struct_size: 0,
                name: held.pocket_names[index].as_ptr(),
                status: match found.status {
                    PocketStatus::Roughed => toolseq_pocket_status::TOOLSEQ_POCKET_ROUGHED,
                    PocketStatus::Short => toolseq_pocket_status::TOOLSEQ_POCKET_SHORT,
                    PocketStatus::Drill => toolseq_pocket_status::TOOLSEQ_POCKET_DRILL,
                },
                cut_count: found.cuts.len(),
                top: found.top,
                floor: found.floor,
                area: found.area,
                coverage: found.coverage,
            };
            write_struct(pocket, &filled, "pocket")
        })
    }
}

/// Fills `cut` with one of a pocket's visits, which are in cutting order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_cut(
    plan: *const toolseq_plan,
    pocket: size_t,
    index: size_t,
    cut: *mut toolseq_cut,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let found = item(&item(&handle(plan, "plan")?.plan.pockets, pocket, "pocket")?.cuts, index, "cut")?;
            let filled = toolseq_cut {
                struct_size: 0,
                step: found.step,
                levels: found.levels,
                patches: found.patches,
                area: found.area,
                minutes: found.minutes.unwrap_or(f64::NAN),
            };
            write_struct(cut, &filled, "cut")
        })
    }
}

/// One of the things that the programmer or the operator should know, in the job's units. Show them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_warning(
    plan: *const toolseq_plan,
    index: size_t,
    warning: *mut *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            Out::new(warning, "warning")?.put(item(&handle(plan, "plan")?.warnings, index, "warning")?.as_ptr());
            Ok(())
        })
    }
}

/// The whole plan as the JSON of `toolseq plan`, with the other tool counts, the habits and the unused tools.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_to_json(
    plan: *const toolseq_plan,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            Out::new(json, "json")?.give_text(&handle(plan, "plan")?.plan.to_json());
            Ok(())
        })
    }
}

/// Frees a plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_free(plan: *mut toolseq_plan) {
    unsafe { free(plan) }
}
