//! What a plan is to do to the part, and the ways in which a cut does it.

use super::names::parse;
use super::{Family, Options};
use serde::{Deserialize, Deserializer, Serialize, de};

/// What is left on the walls for a finishing pass, in mm, unless the job says.
const ALLOWANCE: f64 = 0.2;
/// How far a through cut goes below the stock, in mm, unless the job says. No table is quite flat.
const BREAK_THROUGH: f64 = 0.2;
/// The width and the height of a tab, in mm: in wood and plastics, and in metal.
const TABS: [[f64; 2]; 2] = [[8.0, 3.0], [4.0, 1.0]];

/// What a cut is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Operation {
    /// Clearing a pocket, up to the allowance on its walls.
    #[default]
    Rough,
    /// Taking the allowance off the walls, and off the floors if they have one.
    Finish,
    /// Drilling or boring a round hole.
    #[serde(alias = "drill")]
    Holes,
    /// Clearing a through pocket, or cutting round it.
    Cutouts,
    /// Cutting the part free.
    Outline,
}

/// How a cut goes about its work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strategy {
    /// Rings over the floor, or over what an earlier tool left. In a small round hole that is one helix.
    #[default]
    Rings,
    /// A slot along the walls, which leaves the rest in one piece on tabs.
    CutRound,
    /// A light pass along the walls.
    Walls,
    /// Straight down with a drill.
    Drill,
    /// Deep passes that keep to one narrow width of cut, over the floor or over what an earlier tool left.
    Adaptive,
}

/// Which [`Strategy`] may clear a floor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Roughing {
    /// Only rings, which is what a host's own pocketing does too.
    #[default]
    Rings,
    /// Adaptive passes wherever the tool has room for them, and rings elsewhere.
    Adaptive,
    /// For each visit, whichever is better for the objective.
    Auto,
}

impl Operation {
    /// Every one.
    pub const ALL: &[Self] = &[Self::Rough, Self::Finish, Self::Holes, Self::Cutouts, Self::Outline];

    /// Those of these names, of which `all` is one.
    pub(crate) fn named<'a>(names: impl IntoIterator<Item = &'a str>) -> crate::error::Result<Vec<Self>> {
        let mut named = Vec::new();
        for name in names.into_iter().flat_map(|names| names.split(',')) {
            match name.trim().eq_ignore_ascii_case("all") {
                true => named.extend(Self::ALL),
                false => named.push(parse(name)?),
            }
        }
        Ok(Self::ALL.iter().copied().filter(|it| named.contains(it)).collect())
    }
}

/// A list of names, or one text with commas.
pub(super) fn listed<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Operation>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list of operations, such as [\"rough\", \"finish\"], or \"all\"")]
    enum Names {
        One(String),
        Many(Vec<String>),
    }
    let names = match Names::deserialize(deserializer)? {
        Names::One(name) => vec![name],
        Names::Many(names) => names,
    };
    Operation::named(names.iter().map(String::as_str)).map_err(de::Error::custom)
}

pub(crate) fn only_roughing() -> Vec<Operation> {
    vec![Operation::Rough]
}

pub(crate) fn is_only_roughing(operations: &[Operation]) -> bool {
    operations == [Operation::Rough]
}

/// The lengths are for a job that is already in mm.
impl Options {
    pub(crate) fn does(&self, operation: Operation) -> bool {
        self.operations.contains(&operation)
    }

    /// What the roughing leaves on the walls.
    pub(crate) fn wall_stock(&self) -> f64 {
        if self.does(Operation::Finish) && self.allowance == 0.0 { ALLOWANCE } else { self.allowance }
    }

    pub(crate) fn below_stock(&self) -> f64 {
        self.break_through.unwrap_or(BREAK_THROUGH)
    }

    /// The width and the height of the tabs in stock of this thickness.
    pub(crate) fn tab(&self, thickness: f64) -> (f64, f64) {
        let [width, height] = TABS[usize::from(self.material.family() > Family::WoodOrPlastic)];
        (self.tab_width.unwrap_or(width), self.tab_height.unwrap_or(height.min(thickness / 2.0)).min(thickness))
    }
}
