//! The blank that a solid model is cut from.

use super::{Side, Vertex};
use serde::{Deserialize, Serialize};

/// The stock, where its size is known. Datums are taken from it. It changes the plan only of a job that does more
/// than rough.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stock {
    /// Its outer loops. The slot round the part keeps within them, so that the tabs have something to hold on to.
    pub outline: Vec<Vec<Vertex>>,
    /// The Z height of its bottom.
    pub bottom: f64,
    /// The Z height of the part's underside, if that is higher. A pocket that gets so far is cut on through the stock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub underside: Option<f64>,
    /// The side of the model that is up, for the operator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub up: Option<Side>,
}

impl Stock {
    /// Stock that ends at the part's underside.
    pub fn new(outline: Vec<Vec<Vertex>>, bottom: f64) -> Self {
        Self { outline, bottom, underside: None, up: None }
    }

    pub(crate) fn way_up(&self) -> Option<String> {
        self.up.map(|side| format!("the {side} side of the model is up"))
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.bottom *= factor;
        self.underside = self.underside.map(|z| z * factor);
        super::pocket::scale_loops(&mut [], &mut self.outline, factor);
    }
}

impl super::Job {
    /// What a datum such as "the front left" is of: the most that is known of the work.
    pub(crate) fn datum_noun(&self) -> &'static str {
        match (&self.stock, self.outline.is_empty()) {
            (Some(_), _) => "stock",
            (None, false) => "part",
            (None, true) => "pockets",
        }
    }
}
