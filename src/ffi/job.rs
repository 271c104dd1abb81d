//! The job handle.

use super::args::{Out, choice, free, handle, text};
use super::control::{HostControl, toolseq_control};
use super::inputs::Inputs;
use super::launch::on_own_thread;
use super::status::{Fault, Outcome, guard, toolseq_error, toolseq_status};
use crate::{Job, Planner, Stage, Units};
use libc::c_char;
use std::sync::{Mutex, MutexGuard, TryLockError};

/// The unit of every length and feed in a job.
#[repr(i32)]
pub enum toolseq_units {
    /// Millimetres.
    TOOLSEQ_UNITS_MM = 0,
    /// Inches.
    TOOLSEQ_UNITS_INCH = 1,
}

pub(super) fn units_of(units: i32) -> Outcome<Units> {
    choice(units, &[Units::Millimetres, Units::Inches], "toolseq_units")
}

/// A part with its tools and options. It keeps the geometry of its last plan until its pockets, keep-outs or
/// allowance change, so planning again with other tools, cutting data or options is quick.
pub struct toolseq_job {
    state: Mutex<JobState>,
}

/// What a job handle holds.
pub struct JobState {
    pub job: Job,
    pub planner: Planner,
    pub inputs: Inputs,
}

impl toolseq_job {
    pub(super) fn new(job: Job, inputs: Inputs) -> Self {
        Self { state: Mutex::new(JobState { job, planner: Planner::new(), inputs }) }
    }
}

/// Takes the job for one call. Waiting would hang a host whose progress callback runs its event loop.
///
/// # Safety
/// `job` is null, or is live for `'a`.
pub unsafe fn open<'a>(job: *const toolseq_job, name: &str) -> Outcome<MutexGuard<'a, JobState>> {
    // SAFETY: The caller promises that it is live. The mutex lets other calls have it too.
    let state = &unsafe { handle(job, name) }?.state;
    match state.try_lock() {
        Ok(state) => Ok(state),
        Err(TryLockError::WouldBlock) => Err(Fault::new(
            toolseq_status::TOOLSEQ_BUSY,
            "another call is using this job; wait until it returns, or use a second job",
        )),
        // A panic may have left the kept geometry half built.
        Err(TryLockError::Poisoned(poisoned)) => {
            state.clear_poison();
            let mut state = poisoned.into_inner();
            state.planner = Planner::new();
            Ok(state)
        }
    }
}

/// Makes an empty job. `units` is a toolseq_units.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_new(
    units: i32,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        let units = units_of(units)?;
        // SAFETY: `job` is writable.
        let out = unsafe { Out::new(job, "job") }?;
        out.give(toolseq_job::new(Job { units, ..Job::default() }, Inputs::default()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Reads a job from JSON. Its figures and outlines are checked when it is planned or inspected.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_from_json(
    json: *const c_char,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is text, and `job` is writable.
        let (json, out) = unsafe { (text(json, "json")?, Out::new(job, "job")?) };
        out.give(toolseq_job::new(on_own_thread(|| Job::from_json(json))?, Inputs::default()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Changes any key of the job with a JSON merge patch, such as {"options": {"objective": "time", "max_tools": 3}}.
/// Objects are merged, lists are replaced, and null restores a default.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_update(
    job: *mut toolseq_job,
    patch: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `patch` is text.
        let (mut state, patch) = unsafe { (open(job, "job")?, text(patch, "patch")?) };
        let job = &mut state.job;
        on_own_thread(|| job.update(patch))
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Replaces the job's machine with one that a shop has described once: the keys of a job's "machine" as JSON, with
/// "units" if they are not mm. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_set_machine(
    job: *mut toolseq_job,
    json: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `json` is text.
        let (mut state, json) = unsafe { (open(job, "job")?, text(json, "json")?) };
        let job = &mut state.job;
        on_own_thread(|| job.set_machine(json))
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Makes `job` a copy of `source`. It keeps its own geometry, which serves while the part is the same.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_assign(
    job: *mut toolseq_job,
    source: *const toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // The two may be one job, so the first is let go before the second is taken.
        // SAFETY: `source` is live.
        let copy = unsafe { open(source, "source") }.map(|source| (source.job.clone(), source.inputs.clone()))?;
        // SAFETY: `job` is live.
        let mut state = unsafe { open(job, "job") }?;
        (state.job, state.inputs) = copy;
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// The unit of the job's lengths, which a file or a patch may have set. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_get_units(
    job: *const toolseq_job,
    units: *mut toolseq_units,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `units` is writable.
        let (state, out) = unsafe { (open(job, "job")?, Out::new(units, "units")?) };
        out.put(match state.job.units {
            Units::Millimetres => toolseq_units::TOOLSEQ_UNITS_MM,
            Units::Inches => toolseq_units::TOOLSEQ_UNITS_INCH,
        });
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// The job as JSON, which the command reads too.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_to_json(
    job: *const toolseq_job,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is writable, and `job` is live.
        let (out, state) = unsafe { (Out::new(json, "json")?, open(job, "job")?) };
        out.give_text(&state.job.to_json());
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// What each tool reaches in each pocket, as the JSON of `toolseq inspect`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_inspect(
    job: *mut toolseq_job,
    control: *const toolseq_control,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, `json` is writable, and `control` is whole.
        let (mut state, out, control) =
            unsafe { (open(job, "job")?, Out::new(json, "json")?, HostControl::read(control)?) };
        let JobState { job, planner, .. } = &mut *state;
        out.give_text(&control.run(Stage::Geometry, |control| Ok(planner.inspect(job, control)?.to_json()))?);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Frees a job.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_free(job: *mut toolseq_job) {
    // SAFETY: It is null, or a live job that the caller gives up.
    unsafe { free(job) }
}
