//! The largest input that toolseq accepts. Later releases may raise these, and never lower them.

use crate::error::{Error, Result};

/// Pockets in a job.
pub const POCKETS: usize = 100_000;
/// Vertices in one pocket, its islands included.
pub const VERTICES_PER_POCKET: usize = 200_000;
/// Islands in one pocket.
pub const ISLANDS_PER_POCKET: usize = 5_000;
/// Vertices in a job.
pub const VERTICES: usize = 5_000_000;
/// Tools in a job.
pub const TOOLS: usize = 1_000;
/// Pockets that differ, times pairs of tools that fit them: the size of the table that the search works on.
pub const VISITS: usize = 100_000_000;
/// The distance of a vertex, a top or a floor from the origin along any axis, in mm.
pub const COORDINATE: f64 = 1e6;
/// The width, length or depth of one pocket, in mm.
pub const POCKET_SIZE: f64 = 50_000.0;
/// The least width and depth of an adaptive pass, as a share of the diameter. A finer one would all but never end.
pub const FINEST_ADAPTIVE: f64 = 0.005;
/// The bulge of an arc. This one sweeps 359.8 degrees.
pub const BULGE: f64 = 1_000.0;
/// The smallest tool diameter, in mm.
pub const SMALLEST_DIAMETER: f64 = 0.05;
/// The largest tool diameter, in mm.
pub const LARGEST_DIAMETER: f64 = 1_000.0;
/// Bytes in a file, before or after unzipping.
pub const FILE_BYTES: usize = 128 << 20;
/// Entries in one tool library, end mills or not, and filled rows in a sheet.
pub const LIBRARY_ROWS: usize = 20_000;
/// Keys and values in a JSON tool library, elements in an XML one, or cells in a sheet.
pub const LIBRARY_VALUES: usize = 2_000_000;
/// Entities in a drawing, those of a block counted each time that it is inserted.
pub const ENTITIES: usize = 500_000;
/// Lines and arcs in a drawing, once its blocks are expanded and its curves are fitted.
pub const DRAWING_EDGES: usize = 1_000_000;
/// Blocks within blocks.
pub const BLOCK_NESTING: usize = 32;
/// Layers in a drawing.
pub const LAYERS: usize = 10_000;
/// Faces of the bodies that are read from a STEP file.
pub const FACES: usize = 100_000;
/// Edges of those faces, each counted for every face that has it.
pub const FACE_EDGES: usize = 2_000_000;
/// Triangles of a mesh, or that the faces of a model are meshed into.
pub const TRIANGLES: usize = 3_000_000;
/// Bodies and assemblies in a STEP file, each counted for every place that it is put.
pub const BODIES: usize = 10_000;

/// Refuses a count over its limit. The count is not quoted, since a reader stops at the first item too many.
pub(crate) fn within(count: usize, limit: usize, what: &str, cure: &str) -> Result<()> {
    if count > limit {
        return Err(Error::too_large(format!("there are more than the limit of {limit} {what}; {cure}")));
    }
    Ok(())
}
