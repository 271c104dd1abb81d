//! A plan's moves, as arrays that C can walk.

use super::args::{Out, free, handle, item, text};
use super::control::{HostControl, toolseq_control};
use super::growing::{Growing, end_of, write_struct};
use super::plan::toolseq_plan;
use super::status::{guard, toolseq_error, toolseq_status};
use crate::job::json;
use crate::{Checked, Control, MachineData, Move, MoveKind, Stage, StepPath, Toolpath};
use libc::{c_char, size_t};

/// What a move is for. Run every kind but the first at the move's feed, and so too any that you do not know.
#[repr(i32)]
pub enum toolseq_move_kind {
    /// G0: straight up, straight down, or level and above all that is near.
    TOOLSEQ_MOVE_RAPID = 0,
    /// A feed through air: over cleared floor, or down to it.
    TOOLSEQ_MOVE_LINK = 1,
    /// Down into stock, on a helix or a ramp.
    TOOLSEQ_MOVE_RAMP = 2,
    /// Straight down into stock.
    TOOLSEQ_MOVE_PLUNGE = 3,
    /// Level, and about as wide as the stepover or less.
    TOOLSEQ_MOVE_CUT = 4,
    /// Level, and up to as wide as the tool, with the depth and the feed of a slot.
    TOOLSEQ_MOVE_SLOT = 5,
    /// Level, along a wall or on the arc to or from it, with the depth and the feed of a finishing pass.
    TOOLSEQ_MOVE_FINISH = 6,
    /// Level, with the depth, the width and the feed of an adaptive pass.
    TOOLSEQ_MOVE_ADAPTIVE = 7,
}

/// How a move goes, seen from above. An arc is never more than half a turn, and along it the height changes evenly.
#[repr(i32)]
pub enum toolseq_turn {
    /// G0 or G1.
    TOOLSEQ_TURN_NONE = 0,
    /// G2.
    TOOLSEQ_TURN_CLOCKWISE = 1,
    /// G3.
    TOOLSEQ_TURN_COUNTER_CLOCKWISE = 2,
}

/// A move of the tool's tip from where it is, in the job's coordinates.
#[repr(C)]
pub struct toolseq_move {
    pub kind: toolseq_move_kind,
    pub turn: toolseq_turn,
    /// The index of the pocket that it cuts, goes to or leaves.
    pub pocket: size_t,
    /// X, Y and Z of its end.
    pub to: [f64; 3],
    /// X and Y of an arc's centre.
    pub centre: [f64; 2],
    /// In mm/min; 0 for a rapid.
    pub feed: f64,
}

/// Every move of a plan, which has passed the check against the stock. It never changes.
pub struct toolseq_toolpath {
    pub(super) toolpath: Toolpath,
    checked: Checked,
    steps: Vec<HeldStep>,
}

struct HeldStep {
    moves: Vec<toolseq_move>,
    minutes: f64,
}

/// A toolpath's totals.
#[repr(C)]
pub struct toolseq_toolpath_summary {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The same as the plan's.
    pub step_count: size_t,
    /// The number of moves, with the rapids.
    pub move_count: size_t,
    /// A height that is clear of the stock and of every clamp. Each step begins and ends there.
    pub clearance: f64,
    /// The time of the moves, with acceleration and cornering, and with no tool changes.
    pub minutes: f64,
    /// The stock that they remove, in mm3.
    pub volume: f64,
    /// The furthest that a tool goes into a wall's allowance or a floor.
    pub deepest_gouge: f64,
}

/// The moves of one loading of a tool.
#[repr(C)]
pub struct toolseq_step_path {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// X, Y and Z of where they begin. Get there by going up to that height first, and then across.
    pub start: [f64; 3],
    /// In order. They are safe only once the steps before them have been cut.
    pub moves: *const toolseq_move,
    /// The length of `moves`.
    pub move_count: size_t,
    /// Their time, with acceleration and cornering.
    pub minutes: f64,
}

// SAFETY: Its fields are numbers.
unsafe impl Growing for toolseq_toolpath_summary {
    const END: usize = end_of!(deepest_gouge);
}

// SAFETY: Its fields are numbers and a raw pointer.
unsafe impl Growing for toolseq_step_path {
    const END: usize = end_of!(minutes);
}

impl toolseq_toolpath {
    pub(super) fn new(toolpath: Toolpath, checked: Checked, machine: &MachineData) -> Self {
        let held = |step: &StepPath| {
            let moves = step.visits.iter().flat_map(|visit| visit.moves.iter().map(|it| to_c(it, visit.pocket)));
            HeldStep { moves: moves.collect(), minutes: step.minutes(machine) }
        };
        Self { steps: toolpath.steps.iter().map(held).collect(), toolpath, checked }
    }
}

fn to_c(&Move { kind, to, arc, feed }: &Move, pocket: usize) -> toolseq_move {
    use {toolseq_move_kind::*, toolseq_turn::*};
    let kind = match kind {
        MoveKind::Rapid => TOOLSEQ_MOVE_RAPID,
        MoveKind::Link => TOOLSEQ_MOVE_LINK,
        MoveKind::Ramp => TOOLSEQ_MOVE_RAMP,
        MoveKind::Plunge => TOOLSEQ_MOVE_PLUNGE,
        MoveKind::Cut => TOOLSEQ_MOVE_CUT,
        MoveKind::Slot => TOOLSEQ_MOVE_SLOT,
        MoveKind::Adaptive => TOOLSEQ_MOVE_ADAPTIVE,
        MoveKind::Finish => TOOLSEQ_MOVE_FINISH,
    };
    let (turn, centre) = match arc {
        None => (TOOLSEQ_TURN_NONE, [0.0; 2]),
        Some(arc) if arc.clockwise => (TOOLSEQ_TURN_CLOCKWISE, arc.centre),
        Some(arc) => (TOOLSEQ_TURN_COUNTER_CLOCKWISE, arc.centre),
    };
    toolseq_move { kind, turn, pocket, to, centre, feed }
}

/// Makes the moves that carry out the plan, and cuts them from a model of the stock. If they fail that check there are
/// none, and the error's diagnostic has the pocket, the tool and the place. Since ABI 1.2, as is all that takes a
/// toolseq_toolpath or a toolseq_program.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_toolpath(
    plan: *const toolseq_plan,
    control: *const toolseq_control,
    toolpath: *mut *mut toolseq_toolpath,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live, `toolpath` is writable, and `control` is whole.
        let (plan, out, control) =
            unsafe { (&handle(plan, "plan")?.plan, Out::new(toolpath, "toolpath")?, HostControl::read(control)?) };
        let make = |control: &mut Control| {
            let (toolpath, checked) = plan.checked_toolpath(control)?;
            Ok(toolseq_toolpath::new(toolpath, checked, &plan.machine))
        };
        out.give(control.run(Stage::Paths, make)?);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// The same check, of moves that you have made, changed or stored: `json` is as toolseq_toolpath_to_json writes it.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_check(
    plan: *const toolseq_plan,
    json: *const c_char,
    control: *const toolseq_control,
    toolpath: *mut *mut toolseq_toolpath,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live, `json` is text, and `toolpath` is writable.
        let (plan, json, out) =
            unsafe { (&handle(plan, "plan")?.plan, text(json, "json")?, Out::new(toolpath, "toolpath")?) };
        // SAFETY: `control` is whole.
        let control = unsafe { HostControl::read(control) }?;
        let check = |control: &mut Control| {
            let toolpath: Toolpath = json::from_json(json)?;
            let checked = plan.check(&toolpath, control)?;
            Ok(toolseq_toolpath::new(toolpath, checked, &plan.machine))
        };
        out.give(control.run(Stage::Check, check)?);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `summary`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_toolpath_get_summary(
    toolpath: *const toolseq_toolpath,
    summary: *mut toolseq_toolpath_summary,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `toolpath` is live.
        let held = unsafe { handle(toolpath, "toolpath") }?;
        let filled = toolseq_toolpath_summary {
            struct_size: 0,
            step_count: held.steps.len(),
            move_count: held.checked.moves,
            clearance: held.toolpath.clearance,
            minutes: held.steps.iter().map(|step| step.minutes).sum(),
            volume: held.checked.volume,
            deepest_gouge: held.checked.deepest_gouge,
        };
        // SAFETY: `summary` is writable.
        unsafe { write_struct(summary, &filled, "summary") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `step` with the moves of the plan's step at `index`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_toolpath_get_step(
    toolpath: *const toolseq_toolpath,
    index: size_t,
    step: *mut toolseq_step_path,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `toolpath` is live.
        let held = unsafe { handle(toolpath, "toolpath") }?;
        let HeldStep { moves, minutes } = item(&held.steps, index, "step")?;
        let filled = toolseq_step_path {
            struct_size: 0,
            start: held.toolpath.steps[index].start,
            moves: moves.as_ptr(),
            move_count: moves.len(),
            minutes: *minutes,
        };
        // SAFETY: `step` is writable.
        unsafe { write_struct(step, &filled, "step") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Every move as JSON.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_toolpath_to_json(
    toolpath: *const toolseq_toolpath,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is writable, and `toolpath` is live.
        let (out, held) = unsafe { (Out::new(json, "json")?, handle(toolpath, "toolpath")?) };
        out.give_text(&json::to_json(&held.toolpath));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Frees the moves.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_toolpath_free(toolpath: *mut toolseq_toolpath) {
    // SAFETY: It is null, or a live toolpath that the caller gives up.
    unsafe { free(toolpath) }
}
