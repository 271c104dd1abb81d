//! The job handle.

use super::args::{Out, choice, free, handle, text};
use super::inputs::Inputs;
use super::status::{Fault, Outcome, guard, toolseq_error, toolseq_status};
use super::thread::{apart, attended, toolseq_control};
use crate::{Job, Planner, Stage, Units};
use libc::c_char;
use std::sync::{Mutex, MutexGuard, TryLockError};

/// The unit of every length and feed in a job.
#[repr(i32)]
#[allow(dead_code, reason = "C passes these as integers")]
pub enum toolseq_units {
    /// Millimetres.
    TOOLSEQ_UNITS_MM = 0,
    /// Inches.
    TOOLSEQ_UNITS_INCH = 1,
}

/// A part with its tools and options. It keeps the geometry of its last plan until its pockets, keep-outs or
/// allowance change, so planning again with other tools, cutting data or options is quick.
pub struct toolseq_job {
    desk: Mutex<Desk>,
}

pub struct Desk {
    pub job: Job,
    pub planner: Planner,
    pub inputs: Inputs,
}

impl toolseq_job {
    pub(super) fn new(job: Job, inputs: Inputs) -> Self {
        Self { desk: Mutex::new(Desk { job, planner: Planner::new(), inputs }) }
    }
}

/// Takes the job for one call. Waiting would hang a host whose progress callback runs its event loop.
pub unsafe fn open<'a>(job: *const toolseq_job, name: &str) -> Outcome<MutexGuard<'a, Desk>> {
    let desk = &unsafe { handle(job, name) }?.desk;
    match desk.try_lock() {
        Ok(desk) => Ok(desk),
        Err(TryLockError::WouldBlock) => Err(Fault::new(
            toolseq_status::TOOLSEQ_BUSY,
            "another call is using this job; wait until it returns, or use a second job",
        )),
        // A panic may have left the kept geometry half built.
        Err(TryLockError::Poisoned(poisoned)) => {
            desk.clear_poison();
            let mut desk = poisoned.into_inner();
            desk.planner = Planner::new();
            Ok(desk)
        }
    }
}

/// Makes an empty job. `units` is a toolseq_units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_new(
    units: i32,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let units = choice(units, &[Units::Millimetres, Units::Inches], "toolseq_units")?;
            Out::new(job, "job")?.give(toolseq_job::new(Job { units, ..Job::default() }, Inputs::default()));
            Ok(())
        })
    }
}

/// Reads a job from JSON. Its figures and outlines are checked when it is planned or inspected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_from_json(
    json: *const c_char,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (json, out) = (text(json, "json")?, Out::new(job, "job")?);
            out.give(toolseq_job::new(apart(|| Job::from_json(json))?, Inputs::default()));
            Ok(())
        })
    }
}

/// Changes any key of the job with a JSON merge patch, such as {"options": {"objective": "time", "max_tools": 3}}.
/// Objects are merged, lists are replaced, and null restores a default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_update(
    job: *mut toolseq_job,
    patch: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (job, patch) = (&mut open(job, "job")?.job, text(patch, "patch")?);
            apart(|| job.update(patch))
        })
    }
}

/// Makes `job` a copy of `source`. It keeps its own geometry, which serves while the part is the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_assign(
    job: *mut toolseq_job,
    source: *const toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let copy = open(source, "source").map(|source| (source.job.clone(), source.inputs.clone()))?;
            let desk = &mut *open(job, "job")?;
            (desk.job, desk.inputs) = copy;
            Ok(())
        })
    }
}

/// The job as JSON, which the command reads too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_to_json(
    job: *const toolseq_job,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            Out::new(json, "json")?.give_text(&open(job, "job")?.job.to_json());
            Ok(())
        })
    }
}

/// What each tool reaches in each pocket, as the JSON of `toolseq inspect`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_inspect(
    job: *mut toolseq_job,
    control: *const toolseq_control,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (Desk { job, planner, .. }, out) = (&mut *open(job, "job")?, Out::new(json, "json")?);
            out.give_text(&attended(control, Stage::Geometry, |control| Ok(planner.inspect(job, control)?.to_json()))?);
            Ok(())
        })
    }
}

/// Frees a job.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_free(job: *mut toolseq_job) {
    unsafe { free(job) }
}
