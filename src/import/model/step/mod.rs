//! STEP: the solids of AP203, AP214 and AP242. Only the entities that the chosen bodies need are parsed.

mod assembly;
mod entity;
mod file;
mod geometry;
mod measures;
mod shells;
mod tessellated;

use super::Model;
use crate::control::Workers;
use crate::diagnostic::{Code, Diagnostic, Message, Setting, message};
use crate::error::{Error, Result};
use crate::import::PartOptions;
use crate::job::words::{count, list, quoted};
use crate::limits;
use crate::solid::{Body, Shape};
use assembly::{Make, Placed};
use file::File;
use measures::{Measures, Sizing};
use std::collections::HashMap;
use std::sync::Arc;

pub(in crate::import) use file::is_step;

/// How many bodies a message names.
const LISTED: usize = 20;

pub(super) fn read(text: &str, options: &PartOptions, scale: f64, workers: &Workers) -> Result<Model> {
    let (file, sizing) = (File::new(text, workers)?, Sizing { units: options.units, scale });
    let mut found = assembly::bodies(&file, sizing)?;
    let Some(best) = found.iter().map(|body| body.make).min() else {
        let cure = "export the part as a solid; if this is an assembly of other files, plan those";
        return Err(Error::invalid(format!("has no solid body; {cure}")).with_code(Code::NO_BODY));
    };
    let mut notes = Vec::new();
    if best != Make::Surfaces && found.iter().any(|body| body.make == Make::Surfaces) {
        notes.push(Diagnostic::warning(Code::BODIES_LEFT_OUT, "left out: loose surfaces, which belong to no solid"));
    }
    // Triangles beside a solid are only its picture.
    found.retain(|body| body.make == best);
    let chosen = choose(&found, options.body.as_deref())?;
    let name = match chosen[..] {
        [one] if found.len() > 1 => {
            let text = format!("body {} is planned alone, of {}", listed(&found, [one]), found.len());
            notes.push(Diagnostic::note(Code::BODIES_LEFT_OUT, text));
            label(&found[one]).to_owned()
        }
        _ => String::new(),
    };

    let (mut bodies, mut shapes, mut faces, mut facets) = (Vec::new(), HashMap::new(), 0, 0);
    for body in chosen.iter().map(|&index| &found[index]) {
        if !shapes.contains_key(&body.items) {
            shapes.insert(&body.items, Arc::new(shape(&file, body, sizing, workers)?));
        }
        let (shape, cure) = (shapes[&body.items].clone(), "plan one body at a time");
        (faces, facets) = (faces + shape.counts().0, facets + shape.counts().1);
        limits::within(faces, limits::FACES, "faces", cure)?;
        limits::within(facets, limits::TRIANGLES, "triangles", cure)?;
        bodies.push(Body { shape, place: body.place });
    }
    Ok(Model { bodies, name, notes })
}

fn shape(file: &File, body: &Placed, sizing: Sizing, workers: &Workers) -> Result<Shape> {
    let ids = body.items.iter().chain([&body.representation]);
    let mut items = ids.filter_map(|&id| file.entity(id)).collect::<Result<Vec<_>>>()?;
    let measures = Measures::of(&items.split_off(body.items.len())[0], sizing)?;
    if body.make == Make::Triangles {
        return tessellated::shape(items, measures);
    }
    let shells = items.iter().map(shells::shells_of).collect::<Result<Vec<_>>>()?;
    shells::Reader::new(measures, workers).shape(shells.into_iter().flatten().collect())
}

fn label(body: &Placed) -> &str {
    body.names.iter().find(|name| !name.is_empty()).map_or("", String::as_str)
}

/// Each with its number, from 1, and its name.
fn listed(bodies: &[Placed], indices: impl IntoIterator<Item = usize>) -> String {
    let one = |index: usize| match label(&bodies[index]) {
        "" => (index + 1).to_string(),
        name => format!("{} {}", index + 1, quoted(name)),
    };
    list(indices.into_iter().map(one), LISTED)
}

/// The indices of the bodies that `wanted` means: a number, a name, or `all`.
fn choose(bodies: &[Placed], wanted: Option<&str>) -> Result<Vec<usize>> {
    let all = 0..bodies.len();
    let refuse = |finding: String, cure: &str| {
        let text: Message = message![finding, "; give ", Setting::new("body"), cure];
        Err(Error::invalid(text).with_code(Code::BODY_UNKNOWN))
    };
    let Some(wanted) = wanted.map(str::trim) else {
        if bodies.len() == 1 {
            return Ok(vec![0]);
        }
        let finding = format!("has {} bodies: {}", bodies.len(), listed(bodies, all));
        return refuse(finding, " with a name or a number, or with \"all\" to cut them from one block as they lie");
    };
    if let Some(index) = wanted.parse::<usize>().ok().and_then(|it| it.checked_sub(1)).filter(|it| all.contains(it)) {
        return Ok(vec![index]);
    }
    let is_named = |&index: &usize| bodies[index].names.iter().any(|name| name.to_lowercase() == wanted.to_lowercase());
    match &all.clone().filter(is_named).collect::<Vec<_>>()[..] {
        [] if wanted.eq_ignore_ascii_case("all") => Ok(all.collect()),
        [] => {
            let has = if bodies.len() == 1 { "only body" } else { "bodies" };
            refuse(format!("has no body {}, but {has} {}", quoted(wanted), listed(bodies, all)), " with one of those")
        }
        // Copies of one body are the same part.
        [first, rest @ ..] if rest.iter().all(|&other| bodies[other].items == bodies[*first].items) => Ok(vec![*first]),
        several => {
            let (times, named) = (count(several.len(), "time"), listed(bodies, several.iter().copied()));
            refuse(format!("has the name {} {times}, for bodies {named}", quoted(wanted)), " with a number")
        }
    }
}
