//! Solid models.

use super::args::{Out, array, text};
use super::control::{HostControl, toolseq_control};
use super::growing::{Growing, end_of, read_struct};
use super::inputs::Inputs;
use super::job::{toolseq_job, units_of};
use super::parts::{read_loops, toolseq_loop};
use super::status::{Outcome, guard, toolseq_error, toolseq_status};
use crate::{Faces, Solid, Stage, limits};
use libc::{c_char, size_t};

/// A level face.
#[repr(C)]
pub struct toolseq_flat {
    pub z: f64,
    pub boundary: toolseq_loop,
    pub holes: *const toolseq_loop,
    pub hole_count: size_t,
}

/// Triangles that share their points.
#[repr(C)]
pub struct toolseq_triangles {
    /// X, Y and Z of each point.
    pub points: *const f64,
    pub point_count: size_t,
    /// Three indices of points for each triangle.
    pub corners: *const size_t,
    pub triangle_count: size_t,
}

/// The faces of a model or of its stock, in mm. Upright faces need not be given.
#[repr(C)]
pub struct toolseq_faces {
    /// The sizeof this struct.
    pub struct_size: size_t,
    pub flats: *const toolseq_flat,
    pub flat_count: size_t,
    /// Each other face, as triangles within 0.01 mm of it.
    pub slopes: *const toolseq_triangles,
    pub slope_count: size_t,
    /// X, Y and the radius of each level circle among the slopes' edges. Their chords become arcs again.
    pub circles: *const f64,
    pub circle_count: size_t,
    /// Whole closed bodies, upright triangles too, as an STL file has. Their floors and arcs are found.
    pub meshes: *const toolseq_triangles,
    pub mesh_count: size_t,
}

// SAFETY: It is `repr(C)`, begins with its size, and has only pointers and counts.
unsafe impl Growing for toolseq_faces {
    const END: usize = end_of!(mesh_count);
}

/// # Safety
/// `figures` is null, or has three for each of `count` items, which stay as they are for `'a`.
unsafe fn threes<'a, T>(figures: *const T, count: size_t, name: &str) -> Outcome<&'a [[T; 3]]> {
    // SAFETY: An array of three is laid out as three figures are, and the caller promises those.
    unsafe { array(figures.cast(), count, 3 * limits::TRIANGLES, name) }
}

/// # Safety
/// `faces` is null or whole.
unsafe fn read_faces(faces: *const toolseq_faces, name: &str) -> Outcome<Faces> {
    // SAFETY: The caller promises that it is whole.
    let (given, mut faces) = (unsafe { read_struct(faces, name) }?, Faces::new());
    // SAFETY: A whole struct has as many flats as it says.
    let flats = unsafe { array(given.flats, given.flat_count, limits::FACES, &format!("{name}->flats")) }?;
    for (index, flat) in flats.iter().enumerate() {
        let (place, holes) = (format!("{name}->flats[{index}]"), (flat.holes, flat.hole_count, "holes"));
        // SAFETY: Each of them has as many holes and vertices as it says.
        let (boundary, holes) = unsafe { read_loops(&place, &flat.boundary, holes) }?;
        faces.add_flat(flat.z, [vec![boundary], holes].concat());
    }
    for (list, count, key) in [(given.slopes, given.slope_count, "slopes"), (given.meshes, given.mesh_count, "meshes")]
    {
        // SAFETY: A whole struct has as many of these as it says.
        for (index, one) in unsafe { array(list, count, limits::FACES, &format!("{name}->{key}")) }?.iter().enumerate()
        {
            let field = |field: &str| format!("{name}->{key}[{index}].{field}");
            // SAFETY: Each has as many points as it says.
            let points = unsafe { threes(one.points, one.point_count, &field("points")) }?;
            // SAFETY: And as many triangles.
            let triangles = unsafe { threes(one.corners, one.triangle_count, &field("corners")) }?;
            if key == "slopes" { faces.add_slope(points, triangles) } else { faces.add_mesh(points, triangles) }
        }
    }
    // SAFETY: A whole struct has as many circles as it says.
    let circles = unsafe { threes(given.circles, given.circle_count, &format!("{name}->circles")) }?;
    circles.iter().for_each(|&[x, y, radius]| faces.add_circle(x, y, radius));
    Ok(faces)
}

/// Makes a job, without tools, of what a tool coming down Z can remove from a model's stock. Its notes say what was left
/// out. `picks` has X, Y and Z of points just off selected faces; with any, only their pockets are found. Everything is
/// in mm, and `units`, a toolseq_units, only names those of the job.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_from_faces(
    model: *const toolseq_faces,
    stock: *const toolseq_faces,
    picks: *const f64,
    pick_count: size_t,
    units: i32,
    control: *const toolseq_control,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `model`, `stock` and `control` are whole.
        let (model, stock, control) =
            unsafe { (read_faces(model, "model")?, read_faces(stock, "stock")?, HostControl::read(control)?) };
        // SAFETY: `picks` has `pick_count` points, and `job` is writable.
        let (picks, out) = unsafe { (threes(picks, pick_count, "picks")?, Out::new(job, "job")?) };
        let units = units_of(units)?;
        let job = control.run(Stage::Geometry, |control| {
            let mut job = Solid::new(model, stock)?.with_picks(picks.into()).find_pockets(control)?;
            job.convert_to(units);
            Ok(job)
        })?;
        out.give(toolseq_job::new(job, Inputs::default()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// As toolseq_job_from_faces, from JSON: {"name", "units", "model": FACES, "stock": FACES, "picks": [[x, y, z]]}.
///
/// FACES is {"flats": [{"z", "loops"}], "slopes": [MESH], "circles": [[x, y, radius]], "meshes": [MESH]}, and MESH is
/// {"points": [[x, y, z]], "triangles": [[a, b, c]]}. A flat's loops may be in any order.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_from_solid(
    json: *const c_char,
    control: *const toolseq_control,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is text, `job` is writable, and `control` is whole.
        let (json, out, control) = unsafe { (text(json, "json")?, Out::new(job, "job")?, HostControl::read(control)?) };
        let job = control.run(Stage::Geometry, |control| Solid::from_json(json)?.find_pockets(control))?;
        out.give(toolseq_job::new(job, Inputs::default()));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}
