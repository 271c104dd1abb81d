//! What a plan does in each pocket: its cuts and its tabs.

use super::args::{handle, item};
use super::growing::{Growing, end_of, write_struct};
use super::plan::toolseq_plan;
use super::status::{guard, toolseq_error, toolseq_status};
use crate::{Operation, PocketStatus, Strategy};
use libc::{c_char, size_t};
use std::mem::offset_of;

/// What becomes of a pocket.
#[repr(i32)]
pub enum toolseq_pocket_status {
    /// It is cleared as far as the job asks.
    TOOLSEQ_POCKET_ROUGHED = 0,
    /// No tool can finish it; it is cut as far as is sensible.
    TOOLSEQ_POCKET_SHORT = 1,
    /// It is a small round hole, left for a drill.
    TOOLSEQ_POCKET_DRILL = 2,
    /// None of the job's operations takes it.
    TOOLSEQ_POCKET_SKIPPED = 3,
}

/// The plan for one pocket.
#[repr(C)]
pub struct toolseq_pocket_plan {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The pocket's name.
    pub name: *const c_char,
    /// What becomes of it.
    pub status: toolseq_pocket_status,
    /// The number of visits that tools make to it.
    pub cut_count: size_t,
    /// The Z height of its top.
    pub top: f64,
    /// The Z height of its floor.
    pub floor: f64,
    /// The area of its target: the pocket less the allowance.
    pub area: f64,
    /// The share of the target that the cuts clear.
    pub coverage: f64,
    /// Whether it goes through the stock. Its floor is then a little below that. Since ABI 1.2.
    pub through: bool,
    /// The number of tabs that hold what is cut round. Since ABI 1.2.
    pub tab_count: size_t,
}

/// A bridge of stock across a slot. Since ABI 1.2.
#[repr(C)]
pub struct toolseq_tab {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The x and y at which its centre line meets a wall.
    pub from: [f64; 2],
    /// The other end of that line.
    pub to: [f64; 2],
    /// Its least width.
    pub width: f64,
    /// The Z height of its top.
    pub top: f64,
}

/// What a cut is for.
#[repr(i32)]
pub enum toolseq_operation {
    /// Clearing a pocket, up to the allowance on its walls.
    TOOLSEQ_OPERATION_ROUGH = 0,
    /// Taking the allowance off the walls, and off the floors if they have one.
    TOOLSEQ_OPERATION_FINISH = 1,
    /// Drilling or boring a round hole.
    TOOLSEQ_OPERATION_HOLES = 2,
    /// Clearing a through pocket, or cutting round it.
    TOOLSEQ_OPERATION_CUTOUTS = 3,
    /// Cutting the part free.
    TOOLSEQ_OPERATION_OUTLINE = 4,
}

/// How a cut goes about its work. Since ABI 1.2.
#[repr(i32)]
pub enum toolseq_strategy {
    /// Rings over the floor, or over what an earlier tool left. In a small round hole that is one helix.
    TOOLSEQ_STRATEGY_RINGS = 0,
    /// A slot along the walls, which leaves the rest in one piece on tabs.
    TOOLSEQ_STRATEGY_CUT_ROUND = 1,
    /// A light pass along the walls.
    TOOLSEQ_STRATEGY_WALLS = 2,
    /// Straight down with a drill.
    TOOLSEQ_STRATEGY_DRILL = 3,
    /// Deep, narrow passes. Only a job whose options.strategy asks for them has any.
    TOOLSEQ_STRATEGY_ADAPTIVE = 4,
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
    /// Its time. NaN for `index`.
    pub minutes: f64,
    /// What it is for. Since ABI 1.1.
    pub operation: toolseq_operation,
    /// Whether it is run with the feed and the depth of a slot. Since ABI 1.1.
    pub slot: bool,
    /// The feed that it is run at. Since ABI 1.1.
    pub feed: f64,
    /// How it is made. Since ABI 1.2.
    pub strategy: toolseq_strategy,
    /// Always 0.
    pub reserved: u32,
}

// SAFETY: Its fields are numbers, a raw pointer, a bool and an enum that has a 0.
unsafe impl Growing for toolseq_pocket_plan {
    const FIRST_SIZE: usize = offset_of!(Self, through);
    const END: usize = end_of!(tab_count);
}

// SAFETY: Its fields are numbers.
unsafe impl Growing for toolseq_tab {
    const END: usize = end_of!(top);
}

// SAFETY: Its fields are numbers, a bool and enums that have a 0.
unsafe impl Growing for toolseq_cut {
    const FIRST_SIZE: usize = offset_of!(Self, operation);
    const END: usize = end_of!(reserved);
}

/// Fills `pocket`. Pockets are in the job's order, and the outline is after them if it is cut.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_pocket(
    plan: *const toolseq_plan,
    index: size_t,
    pocket: *mut toolseq_pocket_plan,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let held = unsafe { handle(plan, "plan") }?;
        let found = item(&held.plan.pockets, index, "pocket")?;
        let filled = toolseq_pocket_plan {
            struct_size: 0,
            name: held.pocket_names[index].as_ptr(),
            status: match found.status {
                PocketStatus::Roughed => toolseq_pocket_status::TOOLSEQ_POCKET_ROUGHED,
                PocketStatus::Short => toolseq_pocket_status::TOOLSEQ_POCKET_SHORT,
                PocketStatus::Drill => toolseq_pocket_status::TOOLSEQ_POCKET_DRILL,
                PocketStatus::Skipped => toolseq_pocket_status::TOOLSEQ_POCKET_SKIPPED,
            },
            cut_count: found.cuts.len(),
            top: found.top,
            floor: found.floor,
            area: found.area,
            coverage: found.coverage,
            through: found.through,
            tab_count: found.tabs.len(),
        };
        // SAFETY: `pocket` is writable.
        unsafe { write_struct(pocket, &filled, "pocket") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `cut` with one of a pocket's visits, which are in cutting order.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_cut(
    plan: *const toolseq_plan,
    pocket: size_t,
    index: size_t,
    cut: *mut toolseq_cut,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let held = unsafe { handle(plan, "plan") }?;
        let found = item(&item(&held.plan.pockets, pocket, "pocket")?.cuts, index, "cut")?;
        let filled = toolseq_cut {
            struct_size: 0,
            step: found.step,
            levels: found.levels,
            patches: found.patches,
            area: found.area,
            minutes: found.minutes.unwrap_or(f64::NAN),
            operation: match found.operation {
                Operation::Rough => toolseq_operation::TOOLSEQ_OPERATION_ROUGH,
                Operation::Finish => toolseq_operation::TOOLSEQ_OPERATION_FINISH,
                Operation::Holes => toolseq_operation::TOOLSEQ_OPERATION_HOLES,
                Operation::Cutouts => toolseq_operation::TOOLSEQ_OPERATION_CUTOUTS,
                Operation::Outline => toolseq_operation::TOOLSEQ_OPERATION_OUTLINE,
            },
            strategy: match found.strategy {
                Strategy::Rings => toolseq_strategy::TOOLSEQ_STRATEGY_RINGS,
                Strategy::CutRound => toolseq_strategy::TOOLSEQ_STRATEGY_CUT_ROUND,
                Strategy::Walls => toolseq_strategy::TOOLSEQ_STRATEGY_WALLS,
                Strategy::Adaptive => toolseq_strategy::TOOLSEQ_STRATEGY_ADAPTIVE,
                Strategy::Drill => toolseq_strategy::TOOLSEQ_STRATEGY_DRILL,
            },
            reserved: 0,
            slot: found.slot,
            feed: found.feed.unwrap_or(f64::NAN),
        };
        // SAFETY: `cut` is writable.
        unsafe { write_struct(cut, &filled, "cut") }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Fills `tab` with one of a pocket's tabs. Since ABI 1.2.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_plan_get_tab(
    plan: *const toolseq_plan,
    pocket: size_t,
    index: size_t,
    tab: *mut toolseq_tab,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `plan` is live.
        let held = unsafe { handle(plan, "plan") }?;
        let found = item(&item(&held.plan.pockets, pocket, "pocket")?.tabs, index, "tab")?;
        let [from, to] = found.ends;
        // SAFETY: `tab` is writable.
        unsafe {
            write_struct(tab, &toolseq_tab { struct_size: 0, from, to, width: found.width, top: found.top }, "tab")
        }
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}
