//! What a file leaves open, and the reader may be told. Messages name these by their keys.

use super::quantity::{LengthUnit, Quantity};
use crate::diagnostic::{Message, Setting, message};
use crate::error::{Error, Result};
use crate::job::{Material, Side, Units, json};
use serde::Deserialize;
use serde::de::{self, Deserializer};
use std::str::FromStr;

/// How to read a drawing, a model or a job.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PartOptions {
    /// The unit of a drawing, whatever its header says, or of a job or a model that does not name its own. A model's
    /// job is written in it.
    pub units: Option<Units>,
    /// Multiplies a drawing's or a model's coordinates: 2 for one drawn at half size.
    pub scale: Option<f64>,
    /// The depth of every pocket whose layer gives none.
    pub depth: Option<Length>,
    /// The stock's, of a drawing or a job. A drawing's loops go through it if they have no depth, or if their layer's
    /// name says so.
    pub thickness: Option<Length>,
    /// Depths by layer, which come before those in layer names. The last that matches counts.
    pub layer_depths: Vec<LayerDepth>,
    /// Read only these layers. Here and elsewhere, `*` in a layer's name stands for any text.
    pub layers: Vec<String>,
    /// Leave these layers out.
    pub skip_layers: Vec<String>,
    /// What the outermost loops are. Default: the part where they enclose others, unless the drawing is lettering.
    pub outermost: Option<Outermost>,
    /// Whether the loops in a pocket are islands, where no layer says. If not they are holes, and the pocket is cut
    /// across them. Default: they are, with a warning.
    pub islands: Option<bool>,
    /// Read only this board of a drawing that has several. They are numbered from 1, in rows from the top left.
    pub board: Option<usize>,
    /// How far the drawing's keep-outs stand above the stock. A program needs it.
    pub clamp_height: Option<Length>,
    /// Ends that are no further apart are joined. Default 0.02 mm.
    pub join_tolerance: Option<Length>,
    /// The side of a model that the tool comes from. Default: that from which most can be cut.
    pub axis: Option<Side>,
    /// Which body of a STEP file that has several: its name, its number from 1, or `all`.
    pub body: Option<String>,
    /// How far the stock reaches beyond a model's bounding box, on each of its four sides.
    pub margin: Option<Length>,
    /// The same at its front and back, where that differs.
    pub margin_y: Option<Length>,
    /// The same above it. That stock is faced off.
    pub top_margin: Option<Length>,
    /// The same below it.
    pub bottom_margin: Option<Length>,
    /// The code page of a file that is not Unicode, such as `windows-1252` or `gbk`.
    pub encoding: Option<String>,
}

/// How to read a tool library or a price list.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LibraryOptions {
    /// The unit of figures for which the file names none.
    pub units: Option<Units>,
    /// The stock's material, which picks among a tool's presets.
    pub material: Material,
    /// The decimal mark of a sheet in which a figure such as `1,250` could be read two ways.
    pub decimal: Option<Decimal>,
    /// The code page of a file that is not Unicode, such as `windows-1252` or `gbk`.
    pub encoding: Option<String>,
}

impl PartOptions {
    /// Reads options such as `{"depth": 4, "layers": ["Pocket*"]}`.
    ///
    /// # Errors
    /// A key is unknown, or its value is of the wrong kind.
    pub fn from_json(text: &str) -> Result<Self> {
        json::from_json(text)
    }
}

impl LibraryOptions {
    /// Reads options such as `{"units": "in", "material": "wood"}`.
    ///
    /// # Errors
    /// A key is unknown, or its value is of the wrong kind.
    pub fn from_json(text: &str) -> Result<Self> {
        json::from_json(text)
    }
}

/// The cure for a drawing or a library whose unit is not known.
pub(super) fn give_units() -> Message {
    message!["give ", Setting::set_to("units", Units::Millimetres), " or ", Setting::set_to("units", Units::Inches)]
}

/// What the outermost loops of a drawing are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outermost {
    /// A sheet or a border, with parts inside.
    Sheet,
    /// A part's outline, with pockets inside.
    #[serde(alias = "outline")]
    Part,
    /// A pocket, with islands inside.
    Pocket,
}

impl FromStr for Outermost {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "sheet" => Ok(Self::Sheet),
            "part" | "outline" => Ok(Self::Part),
            "pocket" => Ok(Self::Pocket),
            _ => Err(Error::invalid("write sheet, part or pocket")),
        }
    }
}

/// The mark between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Decimal {
    /// `1,250.5`
    Point,
    /// `1.250,5`
    Comma,
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::invalid("write point or comma")),
        }
    }
}

/// A length in the drawing's unit (`4`), or in one of its own (`"4mm"`, `"1/4in"`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    value: f64,
    unit: Option<LengthUnit>,
}

impl Length {
    /// The length in `units`, which are also those of a bare figure.
    #[must_use]
    pub fn in_units(self, units: Units) -> f64 {
        self.unit.map_or(self.value, |unit| self.value * unit.in_mm() / units.in_mm())
    }

    pub(super) fn in_mm(self, drawing: Units) -> f64 {
        self.value * self.unit.map_or(drawing.in_mm(), LengthUnit::in_mm)
    }
}

impl From<f64> for Length {
    fn from(value: f64) -> Self {
        Self { value, unit: None }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (value, unit) = Quantity::typed_length(text)
            .ok_or_else(|| Error::invalid(format!("\"{text}\" is not a length; write it as 4, 4.5mm or 1/4in")))?;
        Ok(Self { value, unit })
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::String(text) => text.parse().map_err(de::Error::custom),
            other => {
                other.as_f64().map(Self::from).ok_or_else(|| de::Error::custom("expected a length, as 4 or \"4mm\""))
            }
        }
    }
}

/// The depth of the pockets on a layer. As text, `LAYER=DEPTH`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LayerDepth {
    /// The layer's name.
    pub layer: String,
    /// From the top of the stock down to the floor.
    pub depth: Length,
}

impl LayerDepth {
    /// The depth of the pockets on `layer`.
    pub fn new(layer: impl Into<String>, depth: impl Into<Length>) -> Self {
        Self { layer: layer.into(), depth: depth.into() }
    }
}

impl FromStr for LayerDepth {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (layer, depth) = text.rsplit_once('=').ok_or_else(|| Error::invalid("write LAYER=DEPTH, as Pocket=4"))?;
        Ok(Self::new(layer.trim(), depth.parse::<Length>()?))
    }
}
