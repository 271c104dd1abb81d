//! Which bodies a file has, what they are called, and where its assemblies put them.
//!
//! Bodies are items of representations. Those that are related with no transformation are in one frame, and are called
//! a part here, whether they hold bodies or only place other parts.

use super::entity::{Entity, Field};
use super::file::File;
use super::measures::{Measures, Sizing};
use super::tessellated::is_tessellated;
use crate::error::{Error, Result};
use crate::geometry::Groups;
use crate::import::text::tidy;
use crate::limits;
use crate::solid::space::Frame;
use std::collections::{HashMap, HashSet};

const DEEPEST: usize = 64;

/// What a body is made of, from the most trusted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Make {
    Solid,
    Triangles,
    /// Open shells, which may close together.
    Surfaces,
}

/// A body in one of its places.
#[derive(Clone)]
pub(super) struct Placed {
    pub make: Make,
    /// The entities that it consists of: one, unless they are loose.
    pub items: Vec<u64>,
    /// The representation that has its units.
    pub representation: u64,
    /// Its own name and its product's, the more telling first. Either may be empty.
    pub names: [String; 2],
    pub place: Frame,
}

#[derive(Default)]
struct Part {
    /// The product's definition, and its name.
    product: Option<(u64, String)>,
    bodies: Vec<Placed>,
    /// The parts that it places.
    within: Vec<(usize, Frame)>,
}

struct Assembly {
    sizing: Sizing,
    /// The part of each representation.
    part_of: HashMap<u64, usize>,
    parts: Vec<Part>,
}

pub(super) fn bodies(file: &File, sizing: Sizing) -> Result<Vec<Placed>> {
    let all = file.all_with("REPRESENTATION").collect::<Result<Vec<_>>>()?;
    let is_shape = |it: &&Entity| {
        it.is_any(|kind| kind.ends_with("SHAPE_REPRESENTATION")) && !it.is("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")
    };
    let representations: Vec<_> = all.iter().filter(is_shape).collect();
    let mut part_of: HashMap<_, _> = representations.iter().enumerate().map(|(index, it)| (it.id, index)).collect();
    let (mut groups, mut placings) = (Groups::new(representations.len()), Vec::new());
    for relation in all.iter().filter(|it| it.is("SHAPE_REPRESENTATION_RELATIONSHIP") || it.is(TRANSFORMED)) {
        let [Some(&a), Some(&b)] = [relation.field(2).id()?, relation.field(3).id()?].map(|id| part_of.get(&id)) else {
            continue;
        };
        if relation.is(TRANSFORMED) { placings.push(relation) } else { groups.join(a, b) }
    }
    part_of.values_mut().for_each(|part| *part = groups.of(*part));
    let parts = representations.iter().map(|_| Part::default()).collect();
    let mut assembly = Assembly { sizing, part_of, parts };
    all.iter().filter(|it| it.is("SHAPE_DEFINITION_REPRESENTATION")).for_each(|it| _ = assembly.add_product(it));
    representations.iter().try_for_each(|it| assembly.add_items(it))?;
    let uses = all.iter().filter(|it| it.is("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"));
    let parents: HashMap<u64, u64> = uses.filter_map(|it| parent_in(it).ok()).collect();
    placings.iter().try_for_each(|it| assembly.add_placing(it, parents.get(&it.id).copied()))?;
    assembly.placed()
}

const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// A placing, and the definition of the product that it puts something into.
fn parent_in(usage: &Entity) -> Result<(u64, u64)> {
    Ok((usage.field(0).id()?, usage.field(1).entity()?.field(2).entity()?.field(3).id()?))
}

impl Assembly {
    /// Fails for what is not a product's shape, which then only has no name.
    fn add_product(&mut self, link: &Entity) -> Result<()> {
        let definition = link.field(0).entity()?.field(2).entity()?;
        definition.one_of(&["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"])?;
        let product = definition.field(2).entity()?.field(2).entity()?;
        let name = [1, 0].map(|place| name(product.field(place))).into_iter().find(|name| !name.is_empty());
        if let Some(&part) = self.part_of.get(&link.field(1).id()?) {
            self.parts[part].product.get_or_insert((definition.id, name.unwrap_or_default()));
        }
        Ok(())
    }

    fn add_items(&mut self, representation: &Entity) -> Result<()> {
        let part = self.part_of[&representation.id];
        let product = self.parts[part].product.as_ref().map_or(String::new(), |(_, name)| name.clone());
        for item in representation.field(1).each(Field::entity)? {
            if item.is("MAPPED_ITEM") {
                self.add_mapped(representation, &item)?;
            }
            let Some((make, is_whole)) = make_of(&item)? else { continue };
            let bodies = &mut self.parts[part].bodies;
            limits::within(bodies.len(), limits::BODIES, "bodies", "export only the part")?;
            match bodies
                .last_mut()
                .filter(|last| !is_whole && last.make == make && last.representation == representation.id)
            {
                Some(loose) => loose.items.push(item.id),
                None => {
                    let (names, place) = ([name(item.field(0)), product.clone()], Frame::IDENTITY);
                    bodies.push(Placed { make, items: vec![item.id], representation: representation.id, names, place });
                }
            }
        }
        Ok(())
    }

    fn add_mapped(&mut self, parent: &Entity, item: &Entity) -> Result<()> {
        let map = item.field(1).entity()?;
        let Some(&child) = self.part_of.get(&map.field(1).id()?) else { return Ok(()) };
        let place = self.frame(parent, item.field(2))? * self.frame(&map.field(1).entity()?, map.field(0))?.inverse();
        self.parts[self.part_of[&parent.id]].within.push((child, place));
        Ok(())
    }

    /// The first representation should be the one that is placed. Some programs have it the other way round, which
    /// only the `parent` product tells.
    fn add_placing(&mut self, relation: &Entity, parent: Option<u64>) -> Result<()> {
        let transformation = relation.field(4).entity()?;
        transformation.one_of(&["ITEM_DEFINED_TRANSFORMATION"])?;
        let mut ends = Vec::new();
        for place in [2, 3] {
            let representation = relation.field(place).entity()?;
            ends.push((self.part_of[&representation.id], self.frame(&representation, transformation.field(place))?));
        }
        if parent.is_some() && self.parts[ends[0].0].product.as_ref().map(|(definition, _)| *definition) == parent {
            ends.reverse();
        }
        self.parts[ends[1].0].within.push((ends[0].0, ends[1].1 * ends[0].1.inverse()));
        Ok(())
    }

    fn frame(&self, representation: &Entity, placement: Field) -> Result<Frame> {
        Measures::of(representation, self.sizing)?.frame(placement)
    }

    /// Every body in every place.
    fn placed(mut self) -> Result<Vec<Placed>> {
        for Part { bodies, .. } in &mut self.parts {
            let mut seen = HashSet::new();
            bodies.retain(|body| seen.insert(body.items[0]));
            // A product of one body is what its designer named.
            if bodies.iter().filter(|body| body.make == Make::Solid).count() <= 1 {
                bodies.iter_mut().for_each(|body| body.names.reverse());
            }
        }
        let inner: HashSet<_> = self.parts.iter().flat_map(|part| &part.within).map(|(child, _)| *child).collect();
        let mut roots: Vec<_> = (0..self.parts.len()).filter(|part| !inner.contains(part)).collect();
        roots.sort_by_key(|&root| self.parts[root].product.is_none());
        let (mut placed, mut seen, mut visits) = (Vec::new(), HashSet::new(), 0);
        for root in roots {
            let (mut found, mut next) = (Vec::new(), vec![(root, Frame::IDENTITY, 0)]);
            while let Some((part, place, depth)) = next.pop() {
                let Part { bodies, within, .. } = &self.parts[part];
                visits += bodies.len() + within.len();
                limits::within(visits / 2, limits::BODIES, "bodies and assemblies", "export only the part")?;
                if depth > DEEPEST {
                    return Err(Error::invalid("has an assembly that contains itself; export only the part"));
                }
                found.extend(bodies.iter().map(|body| Placed { place, ..body.clone() }));
                next.extend(within.iter().rev().map(|(child, within)| (*child, place * within, depth + 1)));
            }
            // A body is listed again in what only gives it a colour or a tolerance.
            found.retain(|body| self.parts[root].product.is_some() || !seen.contains(&body.items[0]));
            seen.extend(found.iter().map(|body| body.items[0]));
            placed.extend(found);
        }
        Ok(placed)
    }
}

/// What an item would be as a body, and whether it is one by itself. None for axes, curves and the like.
fn make_of(item: &Entity) -> Result<Option<(Make, bool)>> {
    if is_tessellated(item) {
        return Ok(Some((Make::Triangles, item.is("TESSELLATED_SOLID"))));
    }
    if item.is("SHELL_BASED_SURFACE_MODEL") {
        let is_closed = item.field(1).each(Field::entity)?.iter().all(|shell| shell.is("CLOSED_SHELL"));
        return Ok(Some(if is_closed { (Make::Solid, true) } else { (Make::Surfaces, false) }));
    }
    Ok(item.is_any(|kind| kind.contains("SOLID") || kind.contains("BREP")).then_some((Make::Solid, true)))
}

fn name(field: Field) -> String {
    Some(tidy(&field.text())).filter(|name| !name.eq_ignore_ascii_case("none")).unwrap_or_default()
}
