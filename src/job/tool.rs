//! Tools.

use super::{Material, Words};
use serde::{Deserialize, Serialize};

/// What sort of cutter a tool is. End mills cut pockets, and drills make holes; a plan lists the others as unused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ToolKind {
    /// A flat or bull-nose end mill.
    #[default]
    EndMill,
    /// A ball-nose mill.
    BallMill,
    /// A face mill, a fly cutter or a spoilboard cutter: it skims a surface, and cannot sink into a pocket.
    FaceMill,
    /// A cutter with a shaped edge: a chamfer mill, a V-bit, a bowl bit, a dovetail or a thread mill.
    FormMill,
    /// A drill.
    Drill,
}

/// What a tool's cutting edges are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ToolMaterial {
    /// Tungsten carbide, coated or not.
    Carbide,
    /// High-speed steel, with cobalt or without.
    #[serde(alias = "HSS", alias = "cobalt")]
    Hss,
}

impl ToolMaterial {
    /// What a name or a library's field says.
    pub(crate) fn named_in(text: &str) -> Option<Self> {
        let words = Words::of(text);
        // M2Al and M42 are grades of high-speed steel.
        let has_grade = ["m2al", "m2ai", "m35", "m42"].iter().any(|grade| text.to_lowercase().contains(grade));
        if words.have(" hss|high speed steel|cobalt| hsco|高速钢|白钢") || has_grade {
            return Some(Self::Hss);
        }
        words.have("carbide| vhm | hm |hartmetall|carbure|tungsten| hrc |钨钢|硬质合金").then_some(Self::Carbide)
    }
}

/// Says that a tool's cutting data is a library's, which a plan uses only as far as it can be believed. Without this,
/// the figures are the user's own, and are kept.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LibraryData {
    /// The name of the preset that they came from, if it has one.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub preset: String,
    /// The stock that they are stated for: by the preset's name, the tool's or the file's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub materials: Vec<Material>,
    /// The name of the preset that the slot's feed and depth came from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub slot_preset: String,
    /// The speed that the slot's feed is stated for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot_rpm: Option<f64>,
    /// The name of the preset that the figures for adaptive passes came from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub adaptive_preset: String,
    /// The stock that those are stated for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub adaptive_materials: Vec<Material>,
    /// The speed that their feed is stated for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adaptive_rpm: Option<f64>,
}

/// A tool. Only the diameter is needed; cutting data that is not given comes from a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Tool {
    /// Its name in the plan. An empty one is made from the diameter, as `D8`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// Default: an end mill.
    #[serde(default, skip_serializing_if = "super::json::is_default")]
    pub kind: ToolKind,
    /// Its number in the changer. A free one is given to a tool that has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub number: Option<u32>,
    /// Default: what its name says, or carbide.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub made_of: Option<ToolMaterial>,
    /// The stock that it is meant for. Default: what its name says, or any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub materials: Vec<Material>,
    /// Whether it can sink into solid stock. Default: yes, unless its name says otherwise.
    #[serde(default, alias = "center_cutting", skip_serializing_if = "Option::is_none")]
    pub centre_cutting: Option<bool>,
    /// The cutting diameter.
    pub diameter: f64,
    /// The length of the cutting edges. Default: the reach.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flute_length: Option<f64>,
    /// The length below the holder. Default: the flute length. A tool with neither is taken to reach, with a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
    /// From the tip to where the shank begins. Default: the flute length. It counts only for the tool's stiffness.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub neck_length: Option<f64>,
    /// Between the flutes and the shank. Default: the diameter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub neck_diameter: Option<f64>,
    /// Default: the diameter.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shank_diameter: Option<f64>,
    /// The widest part of the holder and spindle nose. Only with this may the holder go below the stock's top.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holder_diameter: Option<f64>,
    /// 0 for a flat end mill; less than half the diameter for a bull-nose.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corner_radius: Option<f64>,
    /// The number of flutes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flutes: Option<u32>,
    /// What a new one costs, in the currency of the machine's hourly rate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// Minutes of cutting before it is worn out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub life: Option<f64>,
    /// Spindle speed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rpm: Option<f64>,
    /// Cutting feed, a minute.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feed: Option<f64>,
    /// Feed for each tooth. It is used when `feed` is not given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chip_load: Option<f64>,
    /// Feed when going down into stock, a minute.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plunge: Option<f64>,
    /// Depth of each level.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stepdown: Option<f64>,
    /// Distance between passes, as a length.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stepover: Option<f64>,
    /// Cutting feed at full width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot_feed: Option<f64>,
    /// Depth of each level at full width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slot_stepdown: Option<f64>,
    /// Cutting feed on a finishing pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish_feed: Option<f64>,
    /// Depth of each level of a finishing pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish_stepdown: Option<f64>,
    /// Cutting feed on an adaptive pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_feed: Option<f64>,
    /// Depth of each level of adaptive passes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_stepdown: Option<f64>,
    /// Their width of cut, which some programs call the optimal load.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adaptive_stepover: Option<f64>,
    /// Of a drill, in degrees. Default 118.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub point_angle: Option<f64>,
    /// No level is deeper, whatever its own figures, the job's or the table's say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_stepdown: Option<f64>,
    /// Where the cutting data came from, if not from the user. Remove it when you set the figures yourself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub library_data: Option<LibraryData>,
}

impl Tool {
    /// A flat end mill of which nothing else is known.
    pub fn new(name: impl Into<String>, diameter: f64) -> Self {
        Self {
            name: name.into(),
            diameter,
            kind: ToolKind::EndMill,
            number: None,
            flute_length: None,
            reach: None,
            shank_diameter: None,
            holder_diameter: None,
            corner_radius: None,
            flutes: None,
            price: None,
            life: None,
            rpm: None,
            feed: None,
            chip_load: None,
            plunge: None,
            stepdown: None,
            stepover: None,
            made_of: None,
            materials: Vec::new(),
            centre_cutting: None,
            neck_length: None,
            neck_diameter: None,
            slot_feed: None,
            slot_stepdown: None,
            finish_feed: None,
            finish_stepdown: None,
            adaptive_feed: None,
            adaptive_stepdown: None,
            adaptive_stepover: None,
            point_angle: None,
            max_stepdown: None,
            library_data: None,
        }
    }

    /// Whether its name says that it is only for roughing. The teeth of such a tool leave ridges on a wall.
    pub(crate) fn is_rougher(&self) -> bool {
        let words = Words::of(&self.name);
        words.have("rough|schrupp|ripper|corn cob|corncob|hogg|serrat") && !words.have("finish|schlicht")
    }

    /// The optional figures that have a length in them, with their keys.
    pub(crate) fn lengths_mut(&mut self) -> [(&'static str, &mut Option<f64>); 20] {
        [
            ("flute_length", &mut self.flute_length),
            ("reach", &mut self.reach),
            ("shank_diameter", &mut self.shank_diameter),
            ("holder_diameter", &mut self.holder_diameter),
            ("corner_radius", &mut self.corner_radius),
            ("feed", &mut self.feed),
            ("chip_load", &mut self.chip_load),
            ("plunge", &mut self.plunge),
            ("stepdown", &mut self.stepdown),
            ("stepover", &mut self.stepover),
            ("neck_length", &mut self.neck_length),
            ("neck_diameter", &mut self.neck_diameter),
            ("slot_feed", &mut self.slot_feed),
            ("slot_stepdown", &mut self.slot_stepdown),
            ("finish_feed", &mut self.finish_feed),
            ("finish_stepdown", &mut self.finish_stepdown),
            ("adaptive_feed", &mut self.adaptive_feed),
            ("adaptive_stepdown", &mut self.adaptive_stepdown),
            ("adaptive_stepover", &mut self.adaptive_stepover),
            ("max_stepdown", &mut self.max_stepdown),
        ]
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.diameter *= factor;
        for (_, length) in self.lengths_mut() {
            *length = length.map(|length| length * factor);
        }
    }
}
