//! The part's size and its datum, in words.

use super::part::DrawnPart;
use crate::geometry::{Vector, bounds};
use crate::job::words::about;
use crate::{Pocket, Stock};
use geo::Rect;

/// A side this near zero, in mm, is written as 0.
const AT_ZERO: f64 = 0.001;

impl DrawnPart<'_> {
    pub fn size(&self) -> String {
        let sides = |extent: Rect| <[f64; 2]>::from(bounds::size(extent)).map(|side| about(self.units, side));
        if let Some(((stock, whole), part)) = self.stock().zip(bounds::of_loops(&self.job.outline)) {
            let (thickness, units) = (about(self.units, self.stock_top - stock.bottom), self.units);
            return format!(
                "{}, in stock of {} × {thickness} {units}",
                sides(part).join(" × "),
                sides(whole).join(" × ")
            );
        }
        let [width, length] = sides(self.extent());
        let lowest = self.job.pockets.iter().map(Pocket::floor).fold(self.stock_top, f64::min);
        let over = if self.job.outline.is_empty() { " over the pockets" } else { "" };
        let depth = match self.job.thickness {
            Some(thickness) => format!("in stock of {}", self.units.length(thickness)),
            None => format!("cut {} deep", self.units.length(self.stock_top - lowest)),
        };
        format!("{width} × {length} {}{over}, {depth}", self.units.symbol())
    }

    /// With its box, where it is known.
    pub fn stock(&self) -> Option<(&Stock, Rect)> {
        self.job.stock.as_ref().and_then(|stock| Some((stock, bounds::of_loops(&stock.outline)?)))
    }

    /// Where X0, Y0 and Z0 are.
    pub fn datum(&self) -> String {
        if let Some(program) = self.program {
            return program.summary().datum.clone();
        }
        let (extent, units) = (self.stock().map_or_else(|| self.extent(), |(_, whole)| whole), self.units);
        let side = |axis: usize, names: [&'static str; 3]| {
            let places = [extent.min(), extent.center(), extent.max()];
            places.iter().position(|place| place.on_axis(axis).abs() < AT_ZERO).map(|at| names[at])
        };
        let of = self.job.datum_noun();
        let across = match (side(0, ["left", "middle", "right"]), side(1, ["front", "middle", "back"])) {
            (Some("middle"), Some("middle")) => format!("X0 Y0 at the centre of the {of}"),
            (Some(x), Some(y)) if !self.job.outline.is_empty() => format!("X0 Y0 at the {y} {x} of the {of}"),
            _ => {
                let [[x0, y0], [x1, y1]] =
                    [extent.min(), extent.max()].map(|corner| [corner.x, corner.y].map(|at| units.figure(at)));
                format!("As drawn: {of} from X{x0} Y{y0} to X{x1} Y{y1}")
            }
        };
        let way_up = self.job.stock.as_ref().and_then(Stock::way_up).map_or(String::new(), |it| format!("; {it}"));
        format!("{across}; top of stock at Z{}{way_up}", units.figure(self.stock_top))
    }
}
