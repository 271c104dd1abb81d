//! Jobs to and from JSON.

use super::names::with_nearest;
use super::{FORMAT, Job};
use crate::error::{Error, Result};
use crate::limits;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;
use std::fmt::Write;

impl Job {
    /// Reads a job. An unknown key is an error that names the nearest known one.
    ///
    /// # Errors
    /// The text is not a job. Its figures and outlines are checked later, when it is planned or inspected.
    pub fn from_json(text: &str) -> Result<Self> {
        check_size(text)?;
        from_json(text)
    }

    /// The job as JSON, which [`Job::from_json`] reads back unchanged.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// Writes [`Job::to_json`] to a file, whole or not at all.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn write(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        crate::output::write(path.as_ref(), &self.to_json())
    }

    /// Changes the keys that `patch` names and keeps the rest, as a JSON merge patch (RFC 7396) does: objects are
    /// merged, lists are replaced, and `null` restores a default. Lengths are in the job's units.
    ///
    /// ```
    /// let mut job = toolseq::Job::default();
    /// job.update(r#"{"options": {"objective": "time"}, "machine": {"preset": "hobby_router"}}"#)?;
    /// assert_eq!(job.options.objective, toolseq::Objective::Time);
    /// # Ok::<(), toolseq::Error>(())
    /// ```
    ///
    /// # Errors
    /// The result would not be a job. The job is then as it was.
    pub fn update(&mut self, patch: &str) -> Result<()> {
        check_size(patch)?;
        let patch: Value = from_json(patch)?;
        if !patch.is_object() {
            return Err(Error::invalid(
                "a change to a job is a JSON object, such as {\"options\": {\"coverage\": 0.95}}",
            ));
        }
        let keeps_pockets = patch.get("pockets").is_none();
        let gives_coverage = patch["options"]["coverage"].is_number() && patch["options"]["goal"].is_null();
        // The pockets are most of a job, and need not go through JSON.
        let pockets = std::mem::take(&mut self.pockets);
        let mut merged = serde_json::to_value(&*self).unwrap_or_default();
        self.pockets = pockets;
        merge(&mut merged, patch);
        let mut changed: Self = from_value(&merged)?;
        if keeps_pockets {
            changed.pockets = std::mem::take(&mut self.pockets);
        }
        changed.left_out = std::mem::take(&mut self.left_out);
        if gives_coverage {
            changed.options.set_coverage(changed.options.coverage);
        }
        *self = changed;
        Ok(())
    }
}

fn merge(target: &mut Value, patch: Value) {
    let Value::Object(changes) = patch else {
        *target = patch;
        return;
    };
    if !target.is_object() {
        *target = Value::Object(serde_json::Map::new());
    }
    for (key, value) in changes {
        match (value, target.as_object_mut()) {
            (Value::Null, Some(keys)) => drop(keys.remove(&key)),
            (value, _) => merge(&mut target[key], value),
        }
    }
}

/// For keys that are left out when they say nothing new.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("structs with string keys always serialise")
}

/// Reads any of toolseq's own files, naming the place of a fault.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    if text.len() > limits::FILE_BYTES {
        return Err(Error::too_large(format!("the JSON is over {} MB; split the job", limits::FILE_BYTES >> 20)));
    }
    let text = text.trim_start_matches('\u{feff}');
    // serde would also take a struct from a list of its values, in order.
    if !text.trim_start().starts_with('{') {
        return Err(Error::invalid("expected a JSON object, which begins with {"));
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|fault| {
        // Python writes these where JSON has no number; without them the names can still be read.
        let readable = text.replace("-Infinity", "0").replace("Infinity", "0").replace("NaN", "0");
        let outline: Outline = serde_json::from_str(&readable).unwrap_or_default();
        if let Some(Err(newer)) = outline.format.map(check_format) {
            return newer;
        }
        located(fault.path(), fault.inner(), |list, index| outline.name(list, index))
    })?;
    reader.end().map_err(|cause| Error::invalid(format!("{cause}; remove what follows the closing }}")))?;
    Ok(value)
}

pub(super) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    serde_path_to_error::deserialize(value)
        .map_err(|fault| located(fault.path(), fault.inner(), |list, index| name_in(value, list, index)))
}

pub(crate) fn check_format(format: u32) -> Result<()> {
    if format == FORMAT {
        return Ok(());
    }
    let cure = if format > FORMAT { "use a newer toolseq" } else { "write 1" };
    Err(Error::invalid(format!("format is {format}, and this toolseq reads format {FORMAT}; {cure}")))
}

/// As much of a faulty file as a message needs.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Outline {
    format: Option<u32>,
    pockets: Vec<Named>,
    tools: Vec<Named>,
    keep_out: Vec<Named>,
}

#[derive(serde::Deserialize)]
struct Named {
    name: Option<String>,
}

impl Outline {
    fn name(&self, list: &str, index: usize) -> Option<String> {
        let list = match list {
            "pockets" => &self.pockets,
            "tools" => &self.tools,
            _ => &self.keep_out,
        };
        list.get(index)?.name.clone()
    }
}

fn name_in(job: &Value, list: &str, index: usize) -> Option<String> {
    job[list][index]["name"].as_str().map(str::to_owned)
}

fn located(
    path: &serde_path_to_error::Path,
    cause: &serde_json::Error,
    name_of: impl Fn(&str, usize) -> Option<String>,
) -> Error {
    let mut place = String::new();
    let mut segments = path.iter();
    if let (Some(Segment::Map { key }), Some(&Segment::Seq { index })) = (segments.next(), segments.next()) {
        let noun =
            [("pockets", "pocket"), ("tools", "tool"), ("keep_out", "keep-out")].into_iter().find(|n| n.0 == key);
        if let (Some((_, noun)), Some(name)) = (noun, name_of(key, index)) {
            let _ = write!(place, "{noun} \"{name}\", ");
        }
    }
    if path.iter().any(|segment| !matches!(segment, Segment::Unknown)) {
        let _ = write!(place, "{}, ", path.to_string().trim_end_matches(".?"));
    }
    let position = format!("line {} column {}", cause.line(), cause.column());
    let message = cause.to_string();
    let mut message = with_nearest(message.trim_end_matches(&format!(" at {position}"))).replace("f64", "a number");
    if cause.line() > 0 {
        place += &position;
    }
    if cause.is_syntax() || cause.is_eof() {
        message += "; this is not valid JSON, which has no NaN, Infinity, comments or trailing commas";
    }
    Error::invalid(message).at(place.trim_end_matches(", "))
}

/// How many objects, lists, and commas or colons JSON text holds. Its size in memory follows from these.
pub(crate) fn marks(text: &str) -> [usize; 3] {
    let (mut marks, mut in_string, mut escaped) = ([0; 3], false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'{' => marks[0] += 1,
            b'[' => marks[1] += 1,
            b',' | b':' => marks[2] += 1,
            _ => {}
        }
    }
    marks
}

/// A job's own limits are checked once it is in memory, where it can be many times the size of its text.
fn check_size(text: &str) -> Result<()> {
    let most = [
        (2 * limits::POCKETS + limits::TOOLS + 100, "pockets, keep-outs and tools"),
        (2 * limits::VERTICES, "vertices and loops"),
        (4 * limits::VERTICES, "keys and values"),
    ];
    match marks(text).into_iter().zip(most).find(|(count, (limit, _))| count > limit) {
        Some((_, (limit, what))) => {
            Err(Error::too_large(format!("there are more than the limit of {limit} {what}; split the job")))
        }
        None => Ok(()),
    }
}
