//! Bodies that AP242 gives only as triangles.

use super::entity::{Entity, Field};
use super::measures::Measures;
use crate::error::Result;
use crate::limits;
use crate::solid::{Facets, Mesh, Shape};
use std::collections::hash_map::{Entry, HashMap};

const SETS: [&str; 4] =
    ["TRIANGULATED_FACE", "COMPLEX_TRIANGULATED_FACE", "TRIANGULATED_SURFACE_SET", "COMPLEX_TRIANGULATED_SURFACE_SET"];
const WHOLES: [&str; 2] = ["TESSELLATED_SOLID", "TESSELLATED_SHELL"];

pub(super) fn is_tessellated(item: &Entity) -> bool {
    item.is_any(|kind| SETS.contains(&kind) || WHOLES.contains(&kind))
}

pub(super) fn shape(items: Vec<Entity>, measures: Measures) -> Result<Shape> {
    // Where each list of points lies in the mesh. Most files have one for all their faces.
    let (mut mesh, mut lists) = (Mesh::default(), HashMap::new());
    for item in items {
        let sets =
            if item.is_any(|kind| WHOLES.contains(&kind)) { item.field(1).each(Field::entity)? } else { vec![item] };
        for set in sets.iter().filter(|set| !set.is_any(|kind| kind.ends_with("_EDGE") || kind.ends_with("_VERTEX"))) {
            let (kind, id) = (set.one_of(&SETS)?, set.field(1).id()?);
            if let Entry::Vacant(new) = lists.entry(id) {
                let start = mesh.points.len();
                mesh.points.extend(set.field(1).entity()?.field(2).each(|point| measures.coordinates(point))?);
                new.insert(start..mesh.points.len());
            }
            let first = if kind.ends_with("FACE") { 5 } else { 4 };
            let through = set.field(first).each(Field::count)?;
            let corner = |field: Field| {
                let given = field.count()?;
                let number = if through.is_empty() { Some(given) } else { through.get(given.wrapping_sub(1)).copied() };
                let index = number.and_then(|number| lists[&id].clone().nth(number.checked_sub(1)?));
                index.ok_or_else(|| set.fault("names a point that it does not have"))
            };
            // A plain triangle is a strip of one.
            for strip in set.field(first + 1).each(|strip| strip.each(corner))? {
                let turned = |(at, it): (usize, &[usize])| {
                    if at % 2 == 0 { [it[0], it[1], it[2]] } else { [it[1], it[0], it[2]] }
                };
                mesh.triangles.extend(strip.windows(3).enumerate().map(turned));
            }
            if kind.starts_with("COMPLEX") {
                for fan in set.field(first + 2).each(|fan| fan.each(corner))? {
                    mesh.triangles.extend(fan.windows(2).skip(1).map(|pair| [fan[0], pair[0], pair[1]]));
                }
            }
            limits::within(mesh.triangles.len(), limits::TRIANGLES, "triangles", "export it more coarsely")?;
        }
    }
    Facets::new(mesh).map(Shape::Faceted)
}
