//! A job's pockets, keep-outs, tools and notes, from plain arrays.

use super::args::{array, choice, item, optional_text, text};
use super::growing::{Growing, end_of, read_struct, unknown_fields};
use super::job::{open, toolseq_job};
use super::status::{Fault, Outcome, guard, toolseq_error, toolseq_status};
use crate::{Code, Diagnostic, Error, Job, KeepOut, Pocket, Severity, Tool, ToolKind, Vertex, limits};
use libc::{c_char, size_t};
use std::mem::offset_of;

/// A corner of a loop, and the edge that leaves it.
#[repr(C)]
pub struct toolseq_vertex {
    pub x: f64,
    pub y: f64,
    /// tan(sweep / 4) of the arc to the next vertex, positive counter-clockwise; 0 for a line.
    pub bulge: f64,
}

/// A loop of lines and arcs. It closes by itself, and one that you give may run either way.
#[repr(C)]
pub struct toolseq_loop {
    pub vertices: *const toolseq_vertex,
    pub vertex_count: size_t,
}

/// Stock to remove: a flat floor and upright walls.
#[repr(C)]
pub struct toolseq_pocket {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// NULL gives P1, P2 and so on.
    pub name: *const c_char,
    pub boundary: toolseq_loop,
    /// Material that stays, to the pocket's full height.
    pub islands: *const toolseq_loop,
    pub island_count: size_t,
    /// Edges of the boundary that a tool may cross. Edge i runs from vertex i to the next.
    pub open_edges: *const size_t,
    pub open_edge_count: size_t,
    /// The Z height at which it begins.
    pub top: f64,
    /// From its top down to its floor.
    pub depth: f64,
    /// Its weight in the `index` objective; 0 stands for the default, 1.
    pub weight: f64,
}

/// A clamp or a neighbouring wall. It bounds the tools of every pocket whose floor is below its top.
#[repr(C)]
pub struct toolseq_keep_out {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// May be NULL.
    pub name: *const c_char,
    pub boundary: toolseq_loop,
    /// Openings in it, where tools may go.
    pub holes: *const toolseq_loop,
    pub hole_count: size_t,
    /// Whether it ends at the stock's top, as a wall of the part does. `top` is then ignored.
    pub to_stock_top: bool,
    /// The Z height up to which it stands. Shanks and holders must clear it.
    pub top: f64,
}

/// What sort of cutter a tool is. End mills cut pockets, and drills make holes; a plan lists the others as unused.
#[repr(i32)]
pub enum toolseq_tool_kind {
    /// A flat or bull-nose end mill.
    TOOLSEQ_TOOL_END_MILL = 0,
    /// A ball-nose mill.
    TOOLSEQ_TOOL_BALL_MILL = 1,
    /// A face mill, a fly cutter or a spoilboard cutter.
    TOOLSEQ_TOOL_FACE_MILL = 2,
    /// A cutter with a shaped edge: a chamfer mill, a V-bit, a bowl bit, a dovetail or a thread mill.
    TOOLSEQ_TOOL_FORM_MILL = 3,
    /// A drill.
    TOOLSEQ_TOOL_DRILL = 4,
}

/// In the order of `toolseq_tool_kind`.
const TOOL_KINDS: &[ToolKind] =
    &[ToolKind::EndMill, ToolKind::BallMill, ToolKind::FaceMill, ToolKind::FormMill, ToolKind::Drill];

impl From<ToolKind> for toolseq_tool_kind {
    fn from(kind: ToolKind) -> Self {
        match kind {
            ToolKind::EndMill => Self::TOOLSEQ_TOOL_END_MILL,
            ToolKind::BallMill => Self::TOOLSEQ_TOOL_BALL_MILL,
            ToolKind::FaceMill => Self::TOOLSEQ_TOOL_FACE_MILL,
            ToolKind::FormMill => Self::TOOLSEQ_TOOL_FORM_MILL,
            ToolKind::Drill => Self::TOOLSEQ_TOOL_DRILL,
        }
    }
}

/// A tool. Only the diameter is needed: 0 in any other field means "not given".
#[repr(C)]
pub struct toolseq_tool {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// NULL gives a name made from the diameter.
    pub name: *const c_char,
    /// Its number in the changer.
    pub number: u32,
    pub flutes: u32,
    pub diameter: f64,
    pub flute_length: f64,
    /// The length below the holder. Default: the flute length.
    pub reach: f64,
    /// Default: the diameter.
    pub shank_diameter: f64,
    /// The widest part of the holder. Only with this may the holder go below the stock's top.
    pub holder_diameter: f64,
    pub corner_radius: f64,
    /// What a new one costs.
    pub price: f64,
    /// Minutes of cutting before it is worn out.
    pub life: f64,
    pub rpm: f64,
    /// Cutting feed, a minute.
    pub feed: f64,
    /// Feed for each tooth, used when `feed` is not given.
    pub chip_load: f64,
    /// Feed when going down into stock, a minute.
    pub plunge: f64,
    pub stepdown: f64,
    /// Distance between passes, as a length.
    pub stepover: f64,
    /// A toolseq_tool_kind. Default: an end mill. Since ABI 1.1.
    pub kind: i32,
    /// Must be 0.
    pub reserved: u32,
}

// SAFETY: Its fields are numbers and raw pointers.
unsafe impl Growing for toolseq_pocket {
    const END: usize = end_of!(weight);
}

// SAFETY: Its fields are numbers, raw pointers and a bool.
unsafe impl Growing for toolseq_keep_out {
    const END: usize = end_of!(top);
}

// SAFETY: Its fields are numbers and a raw pointer.
unsafe impl Growing for toolseq_tool {
    const FIRST_SIZE: usize = offset_of!(Self, kind);
    const END: usize = end_of!(reserved);
}

/// JSON has no NaN, so one that got into a job would turn into "not given" when the job is next changed or saved.
fn finite(value: f64, place: impl FnOnce() -> String) -> Outcome<f64> {
    if value.is_finite() {
        return Ok(value);
    }
    Err(Error::invalid(format!("{} is {value}; it must be a finite number", place())).into())
}

/// The outer loop and the inner ones, which the header calls `inner_name`.
///
/// # Safety
/// `inner` has `inner_count` loops, and every loop has as many vertices as it says.
pub(super) unsafe fn read_loops(
    place: &str,
    outer: &toolseq_loop,
    (inner, inner_count, inner_name): (*const toolseq_loop, size_t, &str),
) -> Outcome<(Vec<Vertex>, Vec<Vec<Vertex>>)> {
    let mut total = 0;
    let mut read = |one: &toolseq_loop, name: String| -> Outcome<Vec<Vertex>> {
        // SAFETY: The caller promises the vertices of every loop.
        let vertices = unsafe { array(one.vertices, one.vertex_count, limits::VERTICES_PER_POCKET, &name) }?;
        total += vertices.len();
        if total > limits::VERTICES_PER_POCKET {
            let limit = limits::VERTICES_PER_POCKET;
            return Err(Error::too_large(format!("{place} has over {limit} vertices; give arcs as arcs")).into());
        }
        let vertex = |(index, vertex): (usize, &toolseq_vertex)| {
            let figure = |value, key| finite(value, || format!("{name}, vertex {index}: {key}"));
            Ok(Vertex::arc(figure(vertex.x, "x")?, figure(vertex.y, "y")?, figure(vertex.bulge, "the bulge")?))
        };
        vertices.iter().enumerate().map(vertex).collect()
    };
    let outer = read(outer, format!("{place}: boundary"))?;
    // SAFETY: The caller promises `inner_count` loops.
    let inner = unsafe { array(inner, inner_count, limits::ISLANDS_PER_POCKET, &format!("{place}: {inner_name}")) }?;
    let inner = inner.iter().enumerate().map(|(index, one)| read(one, format!("{place}: {inner_name}[{index}]")));
    Ok((outer, inner.collect::<Outcome<_>>()?))
}

/// The name of the next item of a list that has `count`, and what messages call it. Fails if the list is full.
///
/// # Safety
/// `name` is null or text.
unsafe fn next_item(noun: &str, name: *const c_char, count: usize, limit: usize) -> Outcome<(String, String)> {
    if count >= limit {
        return Err(Error::too_large(format!("the job has {limit} {noun}s, which is the limit; split it")).into());
    }
    // SAFETY: The caller promises that it is text.
    let name = unsafe { optional_text(name, &format!("the {noun}'s name")) }?.unwrap_or_default();
    let place = if name.is_empty() { format!("{noun} {}", count + 1) } else { format!("{noun} \"{name}\"") };
    Ok((name.to_owned(), place))
}

/// Adds a copy of `pocket`. Its outline is checked when the job is planned or inspected.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_pocket(
    job: *mut toolseq_job,
    pocket: *const toolseq_pocket,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `pocket` is whole.
        let (mut state, given) = unsafe { (open(job, "job")?, read_struct(pocket, "pocket")?) };
        let pockets = &mut state.job.pockets;
        // SAFETY: A whole pocket's name is text.
        let (name, place) = unsafe { next_item("pocket", given.name, pockets.len(), limits::POCKETS) }?;
        let (islands, edges) = ((given.islands, given.island_count, "islands"), format!("{place}: open_edges"));
        // SAFETY: A whole pocket's arrays are as long as their counts say.
        let ((boundary, islands), open_edges) = unsafe {
            (
                read_loops(&place, &given.boundary, islands)?,
                array(given.open_edges, given.open_edge_count, limits::VERTICES_PER_POCKET, &edges)?,
            )
        };
        let figure = |value, key| finite(value, || format!("{place}: {key}"));
        pockets.push(Pocket {
            top: figure(given.top, "top")?,
            islands,
            open_edges: open_edges.into(),
            weight: if given.weight == 0.0 { 1.0 } else { figure(given.weight, "weight")? },
            ..Pocket::new(name, boundary, figure(given.depth, "depth")?)
        });
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Sets how far the stock's bottom is below its top. A pocket that gets so far goes through. Since ABI 1.2.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_set_thickness(
    job: *mut toolseq_job,
    thickness: f64,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live.
        unsafe { open(job, "job") }?.job.thickness = Some(finite(thickness, || "the thickness".into())?);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Adds a copy of a part's outer loop, for TOOLSEQ_OPERATION_OUTLINE to cut round. Since ABI 1.2.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_outline(
    job: *mut toolseq_job,
    vertices: *const toolseq_vertex,
    vertex_count: size_t,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live.
        let outlines = &mut unsafe { open(job, "job") }?.job.outline;
        // SAFETY: No name is given, and the caller promises the vertices.
        let (outline, _) = unsafe {
            let (_, place) = next_item("outline", std::ptr::null(), outlines.len(), limits::POCKETS)?;
            read_loops(&place, &toolseq_loop { vertices, vertex_count }, (std::ptr::null(), 0, ""))
        }?;
        outlines.push(outline);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Adds a copy of `keep_out`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_keep_out(
    job: *mut toolseq_job,
    keep_out: *const toolseq_keep_out,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `keep_out` is whole.
        let (mut state, given) = unsafe { (open(job, "job")?, read_struct(keep_out, "keep_out")?) };
        let regions = &mut state.job.keep_out;
        // SAFETY: A whole keep-out's name is text.
        let (name, place) = unsafe { next_item("keep-out", given.name, regions.len(), limits::POCKETS) }?;
        // SAFETY: A whole keep-out's arrays are as long as their counts say.
        let (boundary, holes) =
            unsafe { read_loops(&place, &given.boundary, (given.holes, given.hole_count, "holes")) }?;
        let top = (!given.to_stock_top).then(|| finite(given.top, || format!("{place}: top"))).transpose()?;
        regions.push(KeepOut { top, holes, ..KeepOut::new(name, boundary) });
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Adds a copy of `tool`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_tool(
    job: *mut toolseq_job,
    tool: *const toolseq_tool,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `tool` is whole.
        let (mut state, given) = unsafe { (open(job, "job")?, read_struct(tool, "tool")?) };
        if given.reserved != 0 {
            return Err(unknown_fields("tool"));
        }
        let tools = &mut state.job.tools;
        // SAFETY: A whole tool's name is text.
        let (name, place) = unsafe { next_item("tool", given.name, tools.len(), limits::TOOLS) }?;
        let figure = |value, key| finite(value, || format!("{place}: {key}"));
        let optional = |value: f64, key| (value != 0.0).then(|| figure(value, key)).transpose();
        let mut tool = Tool::new(name, figure(given.diameter, "diameter")?);
        tool.kind = choice(given.kind, TOOL_KINDS, "toolseq_tool_kind")?;
        tool.number = (given.number != 0).then_some(given.number);
        tool.flutes = (given.flutes != 0).then_some(given.flutes);
        tool.flute_length = optional(given.flute_length, "flute_length")?;
        tool.reach = optional(given.reach, "reach")?;
        tool.shank_diameter = optional(given.shank_diameter, "shank_diameter")?;
        tool.holder_diameter = optional(given.holder_diameter, "holder_diameter")?;
        tool.corner_radius = optional(given.corner_radius, "corner_radius")?;
        tool.price = optional(given.price, "price")?;
        tool.life = optional(given.life, "life")?;
        tool.rpm = optional(given.rpm, "rpm")?;
        tool.feed = optional(given.feed, "feed")?;
        tool.chip_load = optional(given.chip_load, "chip_load")?;
        tool.plunge = optional(given.plunge, "plunge")?;
        tool.stepdown = optional(given.stepdown, "stepdown")?;
        tool.stepover = optional(given.stepover, "stepover")?;
        tools.push(tool);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Adds something that the operator should know, with the indices of the job's pockets that it concerns. It comes back
/// among the plan's first diagnostics, with the code "note". `severity` is any toolseq_severity but an error. A message
/// that the job has already is kept once, with the pockets of both and the graver severity. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_note(
    job: *mut toolseq_job,
    message: *const c_char,
    severity: i32,
    pockets: *const size_t,
    pocket_count: size_t,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, `message` is text, and `pockets` has `pocket_count` items.
        let (mut state, message, pockets) = unsafe {
            (open(job, "job")?, text(message, "message")?, array(pockets, pocket_count, limits::POCKETS, "pockets")?)
        };
        let severities = [Severity::Error, Severity::Danger, Severity::Warning, Severity::Note];
        let severity = choice(severity, &severities, "toolseq_severity")?;
        if severity == Severity::Error {
            return Err(Fault::argument("a note cannot be an error, since it does not stop the plan"));
        }
        for &pocket in pockets {
            item(&state.job.pockets, pocket, "pocket")?;
        }
        add_note(&mut state.job, Diagnostic::new(Code::NOTE, severity, message).with_pockets(pockets.iter().copied()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// A job finds a note's diagnostic by its text, so one text cannot have two.
fn add_note(job: &mut Job, mut note: Diagnostic) {
    let earlier: Vec<_> = job.diagnostics.extract_if(.., |earlier| earlier.message == note.message).collect();
    if job.notes.contains(&note.message) {
        for earlier in earlier {
            note.severity = note.severity.min(earlier.severity);
            note.pockets.extend(earlier.pockets);
        }
    } else {
        job.notes.push(note.message.clone());
    }
    note.pockets.sort_unstable();
    note.pockets.dedup();
    job.diagnostics.push(note);
}

/// Names the part, for the plan and its sheets. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_set_name(
    job: *mut toolseq_job,
    name: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live, and `name` is text.
        let (mut state, name) = unsafe { (open(job, "job")?, text(name, "name")?) };
        name.clone_into(&mut state.job.name);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Sets the Z height of the stock's top, which is otherwise the highest pocket's. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_set_stock_top(
    job: *mut toolseq_job,
    top: f64,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `job` is live.
        let mut state = unsafe { open(job, "job") }?;
        state.job.stock_top = Some(finite(top, || "stock_top".to_owned())?);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}
