//! Pockets, keep-outs and tools from plain arrays.

use super::args::{Growing, array, optional_text, read_struct};
use super::job::{open, toolseq_job};
use super::status::{Outcome, guard, toolseq_error, toolseq_status};
use crate::{Error, KeepOut, Pocket, Tool, Vertex, limits};
use libc::{c_char, size_t};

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

/// A flat or bull-nose end mill. Only the diameter is needed: 0 in any other field means "not given".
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
}

unsafe impl Growing for toolseq_pocket {}
unsafe impl Growing for toolseq_keep_out {}
unsafe impl Growing for toolseq_tool {}

/// JSON has no NaN, so one that got into a job would turn into "not given" when the job is next changed or saved.
fn finite(value: f64, place: impl FnOnce() -> String) -> Outcome<f64> {
    if value.is_finite() {
        return Ok(value);
    }
    Err(Error::invalid(format!("{} is {value}; it must be a finite number", place())).into())
}

/// The outer loop and the inner ones, which the header calls `inner_name`.
unsafe fn read_loops(
    place: &str,
    outer: &toolseq_loop,
    (inner, inner_count, inner_name): (*const toolseq_loop, size_t, &str),
) -> Outcome<(Vec<Vertex>, Vec<Vec<Vertex>>)> {
    let mut total = 0;
    let mut read = |one: &toolseq_loop, name: String| -> Outcome<Vec<Vertex>> {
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
    let inner = unsafe { array(inner, inner_count, limits::ISLANDS_PER_POCKET, &format!("{place}: {inner_name}")) }?;
    let inner = inner.iter().enumerate().map(|(index, one)| read(one, format!("{place}: {inner_name}[{index}]")));
    Ok((outer, inner.collect::<Outcome<_>>()?))
}

/// The name of the next item of a list that has `count`, and what messages call it. Fails if the list is full.
unsafe fn next_item(noun: &str, name: *const c_char, count: usize, limit: usize) -> Outcome<(String, String)> {
    if count >= limit {
        return Err(Error::too_large(format!("the job has {limit} {noun}s, which is the limit; split it")).into());
    }
    let name = unsafe { optional_text(name, &format!("the {noun}'s name")) }?.unwrap_or_default();
    let place = if name.is_empty() { format!("{noun} {}", count + 1) } else { format!("{noun} \"{name}\"") };
    Ok((name.to_owned(), place))
}

/// Adds a copy of `pocket`. Its outline is checked when the job is planned or inspected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_pocket(
    job: *mut toolseq_job,
    pocket: *const toolseq_pocket,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (pockets, given) = (&mut open(job, "job")?.job.pockets, read_struct(pocket, "pocket")?);
            let (name, place) = next_item("pocket", given.name, pockets.len(), limits::POCKETS)?;
            let figure = |value, key| finite(value, || format!("{place}: {key}"));
            let (boundary, islands) =
                read_loops(&place, &given.boundary, (given.islands, given.island_count, "islands"))?;
            let edges = format!("{place}: open_edges");
            pockets.push(Pocket {
                name,
                top: figure(given.top, "top")?,
                depth: figure(given.depth, "depth")?,
                boundary,
                islands,
                open_edges: array(given.open_edges, given.open_edge_count, limits::VERTICES_PER_POCKET, &edges)?.into(),
                weight: if given.weight == 0.0 { 1.0 } else { figure(given.weight, "weight")? },
            });
            Ok(())
        })
    }
}

/// Adds a copy of `keep_out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_keep_out(
    job: *mut toolseq_job,
    keep_out: *const toolseq_keep_out,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (regions, given) = (&mut open(job, "job")?.job.keep_out, read_struct(keep_out, "keep_out")?);
            let (name, place) = next_item("keep-out", given.name, regions.len(), limits::POCKETS)?;
            let (boundary, holes) = read_loops(&place, &given.boundary, (given.holes, given.hole_count, "holes"))?;
            let top = (!given.to_stock_top).then(|| finite(given.top, || format!("{place}: top"))).transpose()?;
            regions.push(KeepOut { name, top, boundary, holes });
            Ok(())
        })
    }
}

/// Adds a copy of `tool`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_add_tool(
    job: *mut toolseq_job,
    tool: *const toolseq_tool,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    unsafe {
        guard(error, || {
            let (tools, given) = (&mut open(job, "job")?.job.tools, read_struct(tool, "tool")?);
            let (name, place) = next_item("tool", given.name, tools.len(), limits::TOOLS)?;
            let figure = |value, key| finite(value, || format!("{place}: {key}"));
            let optional = |value: f64, key| (value != 0.0).then(|| figure(value, key)).transpose();
            let mut tool = Tool::new(name, figure(given.diameter, "diameter")?);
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
        })
    }
}
