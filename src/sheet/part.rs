//! The part as the pictures and tables know it: each pocket's shape and label, and the size and datum of the whole.

use super::figures::about;
use super::loops::{self, Bounds};
use super::svg;
use crate::{Hole, Job, Plan, Pocket, Regions, Units, Vertex};
use serde::Serialize;
use std::collections::{BTreeMap, HashMap};

/// The widest name that serves as its own label: six letters.
const SHORT_NAME: f64 = 3.7;

pub struct Shape<'a> {
    pub pocket: &'a Pocket,
    /// The loops of its floor.
    pub floor: Vec<&'a [Vertex]>,
    pub bounds: Bounds,
    /// The hole, if it is left for a drill.
    pub hole: Option<Hole>,
    /// The first pocket that is identical to it.
    pub same_as: usize,
    pub label: String,
}

impl<'a> Shape<'a> {
    pub fn new(pocket: &'a Pocket, floor: Vec<&'a [Vertex]>, hole: Option<Hole>, same_as: usize) -> Self {
        Self { pocket, floor, bounds: Bounds::of_loop(&pocket.boundary), hole, same_as, label: pocket.name.clone() }
    }

    pub fn islands(&self) -> Vec<&'a [Vertex]> {
        self.pocket.islands.iter().map(Vec::as_slice).collect()
    }
}

/// Identical pockets, or a run of different ones, as a table lists them.
#[derive(Debug, PartialEq, Serialize)]
pub struct Group {
    /// Their letter in the pictures; empty where the pictures show names.
    pub label: String,
    pub names: String,
    /// How many there are if they are identical, and otherwise 1.
    pub alike: usize,
}

/// A job in mm, with the units that its author used.
pub struct Part<'a> {
    pub job: &'a Job,
    pub units: Units,
    pub stock_top: f64,
    pub shapes: Vec<Shape<'a>>,
    /// Whether the pockets are lettered, because some name is too long for a picture.
    pub lettered: bool,
}

impl<'a> Part<'a> {
    pub fn new(job: &'a Job, units: Units, stock_top: f64, mut shapes: Vec<Shape<'a>>) -> Self {
        let lettered = shapes.iter().any(|shape| svg::width(&shape.pocket.name) > SHORT_NAME);
        if lettered {
            let mut kinds = HashMap::new();
            for shape in &mut shapes {
                let next = kinds.len();
                shape.label = letters(*kinds.entry(shape.same_as).or_insert(next));
            }
        }
        Self { job, units, stock_top, shapes, lettered }
    }

    pub fn planned(plan: &'a Plan, job: &'a Job, regions: &'a Regions) -> Self {
        let shapes = job.pockets.iter().zip(&plan.pockets).zip(&regions.pockets).map(|((pocket, planned), drawn)| {
            Shape::new(pocket, loops::of_faces(&drawn.floor), planned.hole, planned.same_as)
        });
        Self::new(job, plan.job_units, plan.stock_top, shapes.collect())
    }

    fn outlines(&self) -> impl Iterator<Item = Bounds> {
        self.job.outline.iter().filter(|ring| !ring.is_empty()).map(|ring| Bounds::of_loop(ring))
    }

    /// The box round the outline and the pockets.
    fn extent(&self) -> Bounds {
        Bounds::of_all(self.outlines().chain(self.shapes.iter().map(|shape| shape.bounds)))
    }

    /// What a picture of the whole part should show. Keep-outs and the origin count only as far as they are near it.
    pub fn scene(&self) -> Vec<Bounds> {
        let mut scene: Vec<_> = self.outlines().chain(self.shapes.iter().map(|shape| shape.bounds)).collect();
        let extent = self.extent();
        let near = extent.grown(extent.span() / 4.0);
        let keep_outs = self.job.keep_out.iter().map(|region| Bounds::of_loop(&region.boundary));
        for bounds in keep_outs.chain([Bounds::of_points([[0.0; 2]])]).filter(|bounds| bounds.meets(&near)) {
            scene.push(near.part_of(&bounds));
        }
        scene
    }

    pub fn size(&self) -> String {
        let [width, length] = self.extent().size().map(|side| about(self.units, side));
        let lowest = self.job.pockets.iter().map(Pocket::floor).fold(self.stock_top, f64::min);
        let over = if self.job.outline.is_empty() { " over the pockets" } else { "" };
        format!(
            "{width} × {length} {}{over}, cut {} deep",
            self.units.symbol(),
            self.units.length(self.stock_top - lowest)
        )
    }

    /// Where X0, Y0 and Z0 are.
    pub fn datum(&self) -> String {
        let (extent, units) = (self.extent(), self.units);
        let side = |axis: usize, names: [&'static str; 3]| {
            let places = [extent.min[axis], extent.centre()[axis], extent.max[axis]];
            places.iter().position(|place| place.abs() < 0.001).map(|at| names[at])
        };
        let of = if self.job.outline.is_empty() { "pockets" } else { "part" };
        let across = match (side(0, ["left", "middle", "right"]), side(1, ["front", "middle", "back"])) {
            (Some("middle"), Some("middle")) => format!("X0 Y0 at the centre of the {of}"),
            (Some(x), Some(y)) if !self.job.outline.is_empty() => format!("X0 Y0 at the {y} {x} of the part"),
            _ => {
                let [[x0, y0], [x1, y1]] = [extent.min, extent.max].map(|corner| corner.map(|at| units.figure(at)));
                format!("As drawn: {of} from X{x0} Y{y0} to X{x1} Y{y1}")
            }
        };
        format!("{across}; top of stock at Z{}", units.figure(self.stock_top))
    }

    /// Some pockets, gathered by the first pocket that each is identical to.
    pub fn kinds(&self, pockets: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for pocket in pockets {
            kinds.entry(self.shapes[pocket].same_as).or_default().push(pocket);
        }
        kinds.values_mut().for_each(|kind| kind.sort_unstable());
        kinds.into_values().collect()
    }

    /// Some pockets for a table, as briefly as still names them all.
    pub fn groups(&self, pockets: impl IntoIterator<Item = usize>) -> Vec<Group> {
        let names =
            |pockets: &[usize]| runs(&pockets.iter().map(|&at| &*self.job.pockets[at].name).collect::<Vec<_>>());
        let (mut groups, mut odd) = (Vec::new(), Vec::new());
        for kind in self.kinds(pockets) {
            if kind.len() == 1 && !self.lettered {
                odd.push(kind[0]);
                continue;
            }
            let label = if self.lettered { self.shapes[kind[0]].label.clone() } else { String::new() };
            groups.push(Group { label, names: names(&kind), alike: kind.len() });
        }
        if !odd.is_empty() {
            groups.push(Group { label: String::new(), names: names(&odd), alike: 1 });
        }
        groups
    }
}

/// Gathers items that share a key, in the order in which the keys first appear.
pub fn gather<K: std::hash::Hash + Eq + Clone, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let (mut places, mut gathered) = (HashMap::new(), Vec::new());
    for (key, item) in items {
        let place = *places.entry(key.clone()).or_insert_with(|| {
            gathered.push((key, Vec::new()));
            gathered.len() - 1
        });
        gathered[place].1.push(item);
    }
    gathered
}

/// A to Z, then AA. As on a drawing, those that could be read as a digit or an axis are not used.
fn letters(index: usize) -> String {
    const LETTERS: &[u8] = b"ABCDEFGHJKLMNPRSUVW";
    let last = char::from(LETTERS[index % LETTERS.len()]);
    match index / LETTERS.len() {
        0 => last.into(),
        before => format!("{}{last}", letters(before - 1)),
    }
}

/// Names with commas between, and three or more that count up by one as `P1 to P3`.
fn runs(names: &[&str]) -> String {
    let follows = |a: &&str, b: &&str| {
        let stem = a.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &a[stem.len()..];
        digits.parse::<u32>().is_ok_and(|at| *b == format!("{stem}{:01$}", u64::from(at) + 1, digits.len()))
    };
    let runs = names.chunk_by(follows).map(|run| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => run.join(", "),
    });
    runs.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unbroken_runs_are_shortened() {
        assert_eq!(runs(&["P8", "P9", "P10", "P12", "P13", "Q14", "a"]), "P8 to P10, P12, P13, Q14, a");
        assert_eq!(runs(&["Slot008", "Slot009", "Slot010", "Slot11"]), "Slot008 to Slot010, Slot11");
    }

    #[test]
    fn letters_never_repeat() {
        assert_eq!((0..1000).map(letters).collect::<std::collections::HashSet<_>>().len(), 1000);
    }
}
