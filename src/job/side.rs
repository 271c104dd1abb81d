//! The side of a model that the tool comes from.

use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The side of a model that the tool comes from. As text, `+Z`, `-Y` and so on.
///
/// The model is turned about its origin, by a quarter or a half turn about X or Y, until that side is up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Side {
    /// The model stays as it is.
    PlusZ,
    /// Half a turn about X.
    MinusZ,
    /// A quarter turn about X.
    PlusY,
    /// A quarter turn back about X.
    MinusY,
    /// A quarter turn back about Y.
    PlusX,
    /// A quarter turn about Y.
    MinusX,
}

impl Side {
    /// Each with its opposite after it. Of two that are as good, the earlier is taken.
    pub(crate) const ALL: [Self; 6] = [Self::PlusZ, Self::MinusZ, Self::PlusY, Self::MinusY, Self::PlusX, Self::MinusX];

    /// The turn that brings it up, in words.
    pub(crate) fn turn_named(self) -> Option<&'static str> {
        [
            None,
            Some("180° about X"),
            Some("90° about X"),
            Some("-90° about X"),
            Some("-90° about Y"),
            Some("90° about Y"),
        ][self as usize]
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["+Z", "-Z", "+Y", "-Y", "+X", "-X"][*self as usize])
    }
}

impl FromStr for Side {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let typed = text.trim().to_uppercase().replace('\u{2212}', "-");
        let is_it = |side: &Self| [typed.clone(), format!("+{typed}")].contains(&side.to_string());
        Self::ALL.into_iter().find(is_it).ok_or_else(|| Error::invalid("write +Z, -Z, +Y, -Y, +X or -X"))
    }
}

impl TryFrom<String> for Side {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Side> for String {
    fn from(side: Side) -> Self {
        side.to_string()
    }
}
