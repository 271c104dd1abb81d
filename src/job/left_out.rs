//! The faces of a model that no pocket makes. They are kept with its job only to be drawn.

use super::Vertex;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LeftOut {
    pub kind: Uncut,
    /// The face from above, roughly.
    pub loops: Vec<Vec<Vertex>>,
}

/// Why a face is not cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Uncut {
    Sloped,
    Hidden,
    /// The file's face could not be read, and was covered.
    Unread,
}
