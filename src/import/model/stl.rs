//! STL, as text or binary: bare triangles, in no stated unit. Their normals are not used.

use super::AGAIN;
use super::Model;
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::error::{Error, Result};
use crate::import::PartOptions;
use crate::import::options::give_units;
use crate::job::Units;
use crate::job::words::trimmed;
use crate::limits;
use crate::solid::space::{Frame, Xyz, extent};
use crate::solid::{Body, Facets, Mesh, Shape};
use std::sync::Arc;

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;
/// A part that is shorter or thinner than this in mm is as likely to be in inches.
const SHORTEST: f64 = 25.4;
const THINNEST: f64 = 1.6;

/// How many triangles a binary file's header says there are.
fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.get(HEADER_BYTES - 4..HEADER_BYTES)?.try_into().ok()?) as usize)
}

/// Only its length tells a binary file, so one of the wrong length is known by its name, and by not being text.
pub(in crate::import) fn is_binary_stl(name: &str, bytes: &[u8]) -> bool {
    let is_named = name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("stl"));
    let is_utf_16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    stated_count(bytes).is_some_and(|count| {
        (bytes.len() - HEADER_BYTES) as u64 == count as u64 * TRIANGLE_BYTES as u64
            || is_named && !is_utf_16 && bytes[HEADER_BYTES - 4..HEADER_BYTES].contains(&0)
    })
}

pub(in crate::import) fn is_text_stl(text: &str) -> bool {
    let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
    let mut words = text.split_whitespace().take(200);
    words.next().is_some_and(|first| first.get(..5).is_some_and(|it| is(it, "solid")))
        && words.any(|word| is(word, "facet") || is(word, "endsolid"))
}

/// Each three points are a triangle.
pub(super) fn read_binary(bytes: &[u8]) -> Result<Vec<Xyz>> {
    let (stated, (records, _)) =
        (stated_count(bytes).unwrap_or(0), bytes[HEADER_BYTES..].as_chunks::<TRIANGLE_BYTES>());
    // A program that writes as it goes may never come back to fill in the count.
    if stated != records.len() && stated != 0 {
        let held = records.len();
        return Err(Error::invalid(format!("says that it has {stated} triangles, and has {held}; {AGAIN}")));
    }
    let mut points = Vec::with_capacity(3 * records.len());
    for (index, record) in records.iter().enumerate() {
        let figures = record[12..48].as_chunks::<4>().0;
        let corners =
            [0, 3, 6].map(|first| Xyz::from([0, 1, 2].map(|at| f64::from(f32::from_le_bytes(figures[first + at])))));
        if !corners.iter().all(|corner| corner.is_finite()) {
            return Err(Error::invalid(format!("triangle {} has a figure that is not a number; {AGAIN}", index + 1)));
        }
        points.extend(corners);
    }
    Ok(points)
}

/// Each three points are a triangle. Several solids in one file are taken together.
pub(super) fn read_text(text: &str) -> Result<Vec<Xyz>> {
    let (mut points, mut facet_start, mut is_ended) = (Vec::new(), 0, false);
    let lines = text.split('\n').flat_map(|line| line.trim_end().split('\r')).enumerate();
    for (index, line) in lines {
        let fault = |what: &str| Error::invalid(format!("line {}: {what}; {AGAIN}", index + 1));
        let mut words = line.split_whitespace().peekable();
        if words.next_if(|word| word.eq_ignore_ascii_case("solid")).is_some() {
            // Its name may be any words.
            while words.next_if(|word| !word.eq_ignore_ascii_case("facet")).is_some() {}
        }
        while let Some(word) = words.next() {
            if word.eq_ignore_ascii_case("vertex") {
                let mut figure = || words.next()?.replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite());
                let (Some(x), Some(y), Some(z)) = (figure(), figure(), figure()) else {
                    return Err(fault("a vertex does not have three numbers"));
                };
                points.push(Xyz::new(x, y, z));
                is_ended = false;
            } else if word.eq_ignore_ascii_case("endfacet") {
                if points.len() != facet_start + 3 {
                    return Err(fault("a facet does not have three vertices"));
                }
                facet_start = points.len();
                limits::within(facet_start / 3, limits::TRIANGLES, "triangles", "export it more coarsely")?;
            } else if word.eq_ignore_ascii_case("endsolid") {
                is_ended = true;
                break;
            }
        }
    }
    if !is_ended || points.len() != facet_start {
        return Err(Error::invalid(format!("is cut short, and has no \"endsolid\"; {AGAIN}")));
    }
    Ok(points)
}

pub(super) fn model(mut points: Vec<Xyz>, options: &PartOptions, scale: f64) -> Result<Model> {
    if points.is_empty() {
        return Err(Error::invalid(format!("has no triangles; {AGAIN}")).with_code(Code::NO_BODY));
    }
    let factor = scale * options.units.unwrap_or_default().in_mm();
    points.iter_mut().for_each(|point| *point *= factor);
    let mut notes = Vec::new();
    if options.units.is_none() && options.scale.is_none() {
        notes.push(unit_assumed(&points)?);
    }
    if options.body.is_some() {
        let text = message![Setting::new("body"), " does not apply to an STL file, which is planned whole"];
        notes.push(Diagnostic::warning(Code::SETTING_NOT_USED, text));
    }
    let triangles = (0..points.len() / 3).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect();
    let shape = Arc::new(Shape::Faceted(Facets::new(Mesh { points, triangles })?));
    Ok(Model { bodies: vec![Body { shape, place: Frame::IDENTITY }], name: String::new(), notes })
}

fn unit_assumed(points: &[Xyz]) -> Result<Diagnostic> {
    let [low, high] = extent(points.iter().copied());
    let (size, in_inches) = (high - low, Setting::set_to("units", Units::Inches));
    let figures = size.to_array().map(|side| trimmed(side, 3)).join(" × ");
    if size.max_element() < SHORTEST || size.min_element() < THINNEST {
        let mut text = message![format!("is {figures} in size, and STL names no unit; "), give_units()];
        if size.max_element() < 1.0 {
            text.push(message![", or for metres ", Setting::set_to("scale", 1000)]);
        }
        return Err(Error::invalid(text).with_code(Code::UNIT_UNKNOWN));
    }
    let text =
        message![format!("STL names no unit, and the part is taken to be {figures} mm; if not, give "), in_inches];
    Ok(Diagnostic::warning(Code::UNIT_ASSUMED, text))
}
