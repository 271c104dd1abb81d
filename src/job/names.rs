//! The names of a job's choices as text, and the nearest name to a mistyped one.

use super::{Goal, Material, Objective, Operation, Preset, Roughing, Solver, Strategy, ToolKind, ToolMaterial, Units};
use crate::error::Error;
use serde::de::{DeserializeOwned, IntoDeserializer};
use std::fmt;
use std::str::FromStr;

/// The known name most like `name`.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    let likeness = |other: &str| {
        let other: String = other.chars().take(100).flat_map(char::to_lowercase).collect();
        strsim::jaro_winkler(&name, &other) + strsim::normalized_damerau_levenshtein(&name, &other)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// The known name that `name` is a slip of the fingers for, if any is so near.
pub(super) fn misspelt<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    nearest(name, known).filter(|guess| strsim::normalized_damerau_levenshtein(&typed, guess) >= 0.6)
}

/// Adds the nearest known name to serde's complaint about an unknown one. Other messages pass unchanged.
pub(super) fn with_nearest(message: &str) -> String {
    for (opening, noun) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        let Some((name, known)) = message.strip_prefix(opening).and_then(|rest| rest.rsplit_once("`, expected")) else {
            continue;
        };
        // Those with hyphens are other spellings of the rest.
        let known: Vec<&str> = known.split('`').skip(1).step_by(2).filter(|name| !name.contains('-')).collect();
        if let Some(guess) = nearest(name, known.iter().copied()) {
            return format!("unknown {noun} \"{name}\"; did you mean \"{guess}\"? (known: {})", known.join(", "));
        }
    }
    message.to_owned()
}

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    let name = text.trim().to_lowercase().replace([' ', '-'], "_");
    T::deserialize(name.into_deserializer())
        .map_err(|cause: serde::de::value::Error| Error::invalid(with_nearest(&cause.to_string())))
}

/// `Display` writes a choice as JSON has it, with spaces; `FromStr` takes that in any case, or with hyphens.
macro_rules! as_text {
    ($($choice:ty),*) => {$(
        impl FromStr for $choice {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                parse(text)
            }
        }

        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                let name = serde_json::to_value(self).map_err(|_| fmt::Error)?;
                f.pad(&name.as_str().ok_or(fmt::Error)?.replace('_', " "))
            }
        }
    )*};
}

as_text!(Goal, ToolMaterial, Material, Objective, Operation, Preset, Roughing, Solver, Strategy, ToolKind, Units);
