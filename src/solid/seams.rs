//! Whether a body is closed. A gap in its top would be taken for a pocket, and cut.

use super::space::{Xyz, off_chord, share_along};
use crate::diagnostic::Code;
use crate::error::{Error, Result};
use crate::geometry::tolerance::{MESH_CRACK, SAME_MESH_EDGE};
use crate::job::words::trimmed;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

/// `loose` are the chords of the edges that no second face shares. Faces that were made apart still close the body if
/// each such chord runs along another.
pub(super) fn check_closed(loose: &[[Xyz; 2]]) -> Result<()> {
    let line = |(index, [a, b]): (usize, &[Xyz; 2])| GeomWithData::new(Line::new(a.to_array(), b.to_array()), index);
    let lines = RTree::bulk_load(loose.iter().enumerate().map(line).collect());
    let is_met = |index: usize, point: Xyz| {
        let around = AABB::from_corners((point - SAME_MESH_EDGE).to_array(), (point + SAME_MESH_EDGE).to_array());
        let mut others =
            lines.locate_in_envelope_intersecting(around).filter(|it| it.data != index).map(|it| loose[it.data]);
        // The next chord along the same rim may be as near, but is not abreast.
        others
            .any(|other| off_chord(other, point) <= SAME_MESH_EDGE && (-0.1..1.1).contains(&share_along(other, point)))
    };
    let long = loose.iter().enumerate().filter(|(_, [a, b])| a.distance(*b) > MESH_CRACK);
    let mut tried = long.flat_map(|(index, [a, b])| [0.47, 0.21, 0.78].map(|share| (index, a.lerp(*b, share))));
    let Some((_, gap)) = tried.find(|&(index, point)| !is_met(index, point)) else { return Ok(()) };
    let [x, y, z] = gap.to_array().map(|figure| trimmed(figure, 2));
    let fault = format!("it is open at X{x} Y{y} Z{z} mm, and a gap could be taken for a pocket");
    Err(Error::invalid(fault + "; mend it, or export it again as a solid").with_code(Code::MODEL_OPEN))
}
