//! Where a program's X0 Y0 Z0 is, in figures and in words.

use super::options::{Datum, PostOptions, ZDatum};
use super::settings::bad_value;
use crate::diagnostic::{Setting, message};
use crate::error::Result;
use crate::geometry::LEVEL;
use crate::geometry::{Xy, bounds, xy};
use crate::job::Units;
use crate::job::words;
use crate::limits;
use crate::plan::{Plan, PocketPlan};
use geo::Rect;

/// How far a through cut may go below the stock, into a spoilboard, in mm.
const BREAK_THROUGH: f64 = 1.0;
/// Work whose middle is further from the datum, in mm, was drawn with no thought of it.
const FAR_OFF: f64 = 3000.0;

#[derive(Clone, Debug)]
pub(crate) struct Zero {
    /// In the job's coordinates, in mm.
    pub at: [f64; 3],
    datum: Datum,
    z_datum: ZDatum,
    /// What `extent` is round.
    noun: &'static str,
    extent: Rect,
    stock_top: f64,
    /// Of a model: its stock's thickness, and any words on which side is up.
    model: Option<(f64, Option<String>)>,
}

impl Zero {
    pub(super) fn new(plan: &Plan, options: &PostOptions) -> Result<Self> {
        let (job, units) = (plan.geometry()?.written(), plan.job_units);
        let extent = match &job.stock {
            Some(stock) => bounds::of_loops(&stock.outline),
            None => bounds::of_loops(job.outline.iter().chain(job.pockets.iter().map(|pocket| &pocket.boundary))),
        };
        let (noun, extent) = (job.datum_noun(), extent.unwrap_or(bounds::of_point(Xy::zero())));
        let (least, most) = (extent.min(), extent.max());
        let Xy { x, y } = match options.datum {
            Datum::Drawn => Xy::zero(),
            Datum::FrontLeft => least,
            Datum::FrontRight => xy(most.x, least.y),
            Datum::BackLeft => xy(least.x, most.y),
            Datum::BackRight => most,
            Datum::Centre => extent.center(),
            Datum::At(point) => Xy::from(point) * units.in_mm(),
        };
        if ![x, y].iter().all(|figure| figure.abs() <= limits::COORDINATE) {
            let fault = format!(" must be within {} of the drawing's origin", units.length(limits::COORDINATE));
            return Err(bad_value(message![Setting::new("datum"), fault]));
        }
        let z = match options.z_datum {
            ZDatum::Drawn => 0.0,
            ZDatum::Top => plan.stock_top,
            ZDatum::Bottom => plan.stock_top - thickness(plan, options)?,
        };
        let model = job.stock.as_ref().map(|stock| (plan.stock_top - stock.bottom, stock.way_up()));
        let (datum, z_datum) = (options.datum, options.z_datum);
        Ok(Self { at: [x, y, z], datum, z_datum, noun, extent, stock_top: plan.stock_top, model })
    }

    /// The same in one line, in the program's `units`, for a page whose other figures are in `page_units`.
    pub fn for_operator(&self, units: Units, page_units: Units) -> String {
        let mut parts = self.in_words(units);
        parts.extend((units != page_units).then(|| format!("these are in {}", words::unit_name(units))));
        parts.extend(
            self.is_far().then(|| "that is further than most machines travel, so set a nearer datum".to_owned()),
        );
        parts.join("; ")
    }

    pub fn is_far(&self) -> bool {
        let from_zero = self.extent.center() - xy(self.at[0], self.at[1]);
        from_zero.x.hypot(from_zero.y) > FAR_OFF
    }

    /// Where X0 Y0 is, where the work then lies, where Z0 is, and how a model's stock lies.
    pub fn in_words(&self, units: Units) -> Vec<String> {
        let (noun, zero) = (self.noun, xy(self.at[0], self.at[1]));
        let point = |point: Xy| format!("X{} Y{}", units.figure(point.x), units.figure(point.y));
        let source = if self.model.is_some() { "model" } else { "drawing" };
        let place = match self.datum {
            Datum::Drawn => format!("the origin of the {source}"),
            Datum::FrontLeft => format!("the front left of the {noun}"),
            Datum::FrontRight => format!("the front right of the {noun}"),
            Datum::BackLeft => format!("the back left of the {noun}"),
            Datum::BackRight => format!("the back right of the {noun}"),
            Datum::Centre => format!("the centre of the {noun}"),
            Datum::At(_) => format!("{} of the {source}", point(zero)),
        };
        let top = units.figure(self.stock_top - self.at[2]);
        let height = match self.z_datum {
            ZDatum::Bottom => format!("Z0 at the bottom of the stock, whose top is at Z{top}"),
            _ if top == "0" => "Z0 at the top of the stock".to_owned(),
            _ => format!("top of stock at Z{top}"),
        };
        let [from, to] = [self.extent.min(), self.extent.max()].map(|corner| point(corner - zero));
        let mut words = vec![format!("X0 Y0 at {place}"), format!("{noun} from {from} to {to}"), height];
        if let Some((thickness, way_up)) = &self.model {
            words[1] += &format!(", {} thick", units.figure(*thickness));
            words.extend(way_up.clone());
        }
        words
    }
}

fn thickness(plan: &Plan, options: &PostOptions) -> Result<f64> {
    let job = plan.geometry()?.written();
    let Some(thickness) = options.stock_thickness.map(|it| it * plan.job_units.in_mm()).or(job.thickness) else {
        let fault =
            message!["the job does not say where the bottom of its stock is; give ", Setting::new("stock_thickness")];
        return Err(bad_value(fault));
    };
    if let Some(own) = job.thickness.filter(|own| (own - thickness).abs() > LEVEL) {
        let [given, own] = [thickness, own].map(|it| plan.job_units.length(it));
        let cure = match job.stock {
            Some(_) => message!["give the rest as ", Setting::new("top_margin"), " or ", Setting::new("bottom_margin")],
            None => "leave it out".into(),
        };
        let fault = format!(" is {given}, and the part was planned in stock of {own}; ");
        return Err(bad_value(message![Setting::new("stock_thickness"), fault, cure]));
    }
    let cut = plan.pockets.iter().filter(|pocket| !pocket.cuts.is_empty());
    let below = |pocket: &PocketPlan| if pocket.through { job.options.below_stock() } else { 0.0 };
    let depth = cut.map(|pocket| plan.stock_top - pocket.floor - below(pocket)).fold(0.0, f64::max);
    if thickness > 0.0 && (depth - BREAK_THROUGH..=limits::POCKET_SIZE).contains(&thickness) {
        return Ok(thickness);
    }
    let [thickness, depth] = [thickness, depth].map(|it| plan.job_units.length(it));
    let fault = format!(" is {thickness}, and the part is cut {depth} deep; give the stock's real thickness");
    Err(bad_value(message![Setting::new("stock_thickness"), fault]))
}
