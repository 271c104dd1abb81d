//! Pockets, and the regions that tools must keep out of.

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A corner of a loop, and the edge that leaves it. In JSON, `[x, y]` or `[x, y, bulge]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vertex {
    /// X.
    pub x: f64,
    /// Y.
    pub y: f64,
    /// tan(sweep / 4) of the arc to the next vertex, positive counter-clockwise; 0 for a line.
    pub bulge: f64,
}

impl Vertex {
    /// A vertex from which a line leaves.
    pub fn line(x: f64, y: f64) -> Self {
        Self { x, y, bulge: 0.0 }
    }

    /// A vertex from which an arc leaves.
    pub fn arc(x: f64, y: f64, bulge: f64) -> Self {
        Self { x, y, bulge }
    }
}

impl Serialize for Vertex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.x, self.y, self.bulge][..if self.bulge == 0.0 { 2 } else { 3 }].serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Vertex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Numbers;
        impl<'de> Visitor<'de> for Numbers {
            type Value = Vertex;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a vertex, [x, y] or [x, y, bulge]")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Vertex, A::Error> {
                let x = numbers.next_element()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
                let y = numbers.next_element()?.ok_or_else(|| de::Error::invalid_length(1, &self))?;
                let Some(bulge) = numbers.next_element()? else {
                    return Ok(Vertex::line(x, y));
                };
                match numbers.next_element::<de::IgnoredAny>()? {
                    None => Ok(Vertex::arc(x, y, bulge)),
                    Some(_) => Err(de::Error::invalid_length(4, &self)),
                }
            }
        }
        deserializer.deserialize_seq(Numbers)
    }
}

/// Stock to remove: a flat floor and upright walls. Loops close by themselves and may run either way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Pocket {
    /// Its name in the plan. An empty one becomes `P1`, `P2` and so on.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// The Z height at which it begins.
    #[serde(default)]
    pub top: f64,
    /// From its top down to its floor.
    pub depth: f64,
    /// The outer loop.
    pub boundary: Vec<Vertex>,
    /// Material that stays, to the pocket's full height.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub islands: Vec<Vec<Vertex>>,
    /// Edges of the boundary that a tool may cross. Edge `i` runs from vertex `i` to the next.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub open_edges: Vec<usize>,
    /// Whether its floor is the bottom of the stock.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub through: bool,
    /// Its weight in the `index` objective.
    #[serde(default = "one")]
    pub weight: f64,
    /// Whether it is the stock around the job's outlines, which are its islands. Planning adds that one.
    #[serde(skip)]
    pub(crate) is_outline: bool,
}

fn one() -> f64 {
    1.0
}

impl Pocket {
    /// A closed pocket without islands, whose top is at Z = 0.
    pub fn new(name: impl Into<String>, boundary: Vec<Vertex>, depth: f64) -> Self {
        let (name, islands, open_edges) = (name.into(), Vec::new(), Vec::new());
        Self { name, top: 0.0, depth, boundary, islands, open_edges, through: false, weight: 1.0, is_outline: false }
    }

    /// The Z height of its floor.
    pub fn floor(&self) -> f64 {
        self.top - self.depth
    }

    /// Whether it goes through round islands, which only tabs can then hold.
    pub(crate) fn frees_islands(&self) -> bool {
        self.through && !self.islands.is_empty()
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.top *= factor;
        self.depth *= factor;
        scale_loops(&mut self.boundary, &mut self.islands, factor);
    }
}

/// A clamp or a neighbouring wall. It bounds the tools of every pocket whose floor is below its top.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct KeepOut {
    /// Its name in messages.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// The Z height up to which it stands. Default: the stock's top; give it for a clamp, which shanks and holders must clear.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub top: Option<f64>,
    /// Nobody has said how high it stands, as in a drawing. No toolpath is made until it has a `top`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub height_unknown: bool,
    /// The outer loop.
    pub boundary: Vec<Vertex>,
    /// Openings in it, where tools may go.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub holes: Vec<Vec<Vertex>>,
}

impl KeepOut {
    /// A region without holes, as high as the stock.
    pub fn new(name: impl Into<String>, boundary: Vec<Vertex>) -> Self {
        Self { name: name.into(), top: None, height_unknown: false, boundary, holes: Vec::new() }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.top = self.top.map(|top| top * factor);
        scale_loops(&mut self.boundary, &mut self.holes, factor);
    }
}

pub(super) fn scale_loops(outer: &mut [Vertex], inner: &mut [Vec<Vertex>], factor: f64) {
    for vertex in outer.iter_mut().chain(inner.iter_mut().flatten()) {
        vertex.x *= factor;
        vertex.y *= factor;
    }
}
