//! What the user is told about a solid. Faces that no 2.5D cut could make are notes, since most parts have some.

use super::body::Cover;
use super::space::Xyz;
use super::survey::Reach;
use crate::diagnostic::{Code, Diagnostic, Message, Setting, message};
use crate::error::Error;
use crate::geometry::polygons::rings;
use crate::geometry::tolerance::MESH_CRACK;
use crate::job::words::{about, at_least, count, list, trimmed};
use crate::job::{Job, LeftOut, Side, Uncut, Units, Vertex};
use geo::{MultiPolygon, Simplify};

/// The faces of the kinds that are not cut, from above.
#[derive(Default)]
pub(super) struct NotCut {
    pub sloped: Vec<MultiPolygon>,
    pub hidden: Vec<MultiPolygon>,
}

impl NotCut {
    pub fn drawn(&self) -> impl Iterator<Item = LeftOut> {
        let faces =
            self.sloped.iter().map(|it| (Uncut::Sloped, it)).chain(self.hidden.iter().map(|it| (Uncut::Hidden, it)));
        faces.map(|(kind, outline)| {
            let rough = rings(outline).map(|ring| ring.simplify(MESH_CRACK));
            let loops = rough.map(|ring| ring.lines().map(|side| Vertex::line(side.start.x, side.start.y)).collect());
            LeftOut { kind, loops: loops.collect() }
        })
    }

    /// `surrounded` is whether there is stock around the part.
    pub fn notes(&self, surrounded: bool) -> impl Iterator<Item = Diagnostic> {
        let (sloped, hidden) = (count(self.sloped.len(), "sloped face"), count(self.hidden.len(), "face"));
        let kinds = [
            (surrounded, Code::PROFILE_LEFT_OUT, "the outer profile, with any notch that is open to the side".into()),
            (
                !self.sloped.is_empty(),
                Code::SLOPES_LEFT_OUT,
                format!("the stock on {sloped} (fillets, chamfers, drafts, drill points)"),
            ),
            (
                !self.hidden.is_empty(),
                Code::HIDDEN_FACES_LEFT_OUT,
                format!("{hidden} hidden from above (undercuts, side holes, the underside)"),
            ),
        ];
        let found = kinds.into_iter().filter(|(is_found, ..)| *is_found);
        found.map(|(_, code, what)| Diagnostic::note(code, format!("left out: {what}")))
    }
}

pub(super) fn selected_only(planned: usize, found: usize) -> Diagnostic {
    let text = format!("only the selected pockets, and any that lie above them, are planned: {planned} of {found}");
    Diagnostic::note(Code::SELECTED_POCKETS_ONLY, text)
}

/// A danger: if the real stock is as large as the model, tools are sent through it as if it were air.
pub(super) fn beyond_stock() -> Diagnostic {
    Diagnostic::danger(Code::MODEL_BEYOND_STOCK, "the model stands out of the stock; check the stock's size")
}

/// The operator must know which way up to put the part.
fn cut_from(side: Side) -> String {
    let turned = side.turn_named().map(|turn| format!(" (the model is turned {turn})"));
    format!("it is cut from its {side} side{}", turned.unwrap_or_default())
}

pub(super) fn side_given(side: Side) -> Option<Diagnostic> {
    side.turn_named().map(|_| Diagnostic::warning(Code::MODEL_TURNED, cut_from(side)))
}

pub(super) fn side_chosen(chosen: Side, reaches: &[(Side, Reach)], units: Units) -> Diagnostic {
    let (unit, in_mm3) = if units == Units::Inches { ("in³", units.in_mm().powi(3)) } else { ("cm³", 1000.0) };
    let figure = |reach: &Reach| {
        let volume = reach.pockets / in_mm3;
        trimmed(volume, (1.0 - volume.log10().floor()).clamp(0.0, 3.0) as usize)
    };
    let own = reaches.iter().find(|(side, _)| *side == chosen).map_or(Reach::default(), |(_, reach)| *reach);
    let other = |(side, it): &(Side, Reach)| {
        let why_not = if it.pockets > own.pockets && it.steadiness < own.steadiness { " (on edge)" } else { "" };
        format!("{} from {side}{why_not}", figure(it))
    };
    let others = list(reaches.iter().filter(|(side, _)| *side != chosen).map(other), reaches.len());
    let finding = format!("{}, with about {} {unit} of pockets, against {others}", cut_from(chosen), figure(&own));
    Diagnostic::warning(Code::SIDE_CHOSEN, message![finding, "; for another side, give ", Setting::new("axis")])
}

/// `side` is the one that was asked for, and `better` one that has pockets. `job` is what was found.
pub(super) fn no_pocket(side: Option<Side>, better: Option<Side>, job: &Job) -> Error {
    let mut text: Message = match side {
        Some(side) => format!("it has no pocket that opens to its {side} side"),
        None => "it has no pocket, seen from any of its six sides".to_owned(),
    }
    .into();
    for covered in job.diagnostics.iter().filter(|it| it.code == Code::FACES_COVERED) {
        text.push(message![", though ", covered]);
    }
    text.push(match better {
        Some(better) => message!["; give ", Setting::set_to("axis", better)],
        None => message!["; to cut only its outline, give the stock's ", Setting::new("margin")],
    });
    Error::no_plan(text)
}

/// A warning while it is only a guess: tools cross whatever stock lies beyond as if it were air.
pub(super) fn stock_assumed(size: Xyz, margins: [f64; 4], units: Units) -> Diagnostic {
    let size = format!("{} {units}", size.to_array().map(|side| about(units, side)).join(" × "));
    if margins != [0.0; 4] {
        return Diagnostic::note(Code::STOCK_ASSUMED, format!("the stock is {size}, with its margins"));
    }
    let text = message![
        format!("the stock is taken to be the part's own box, {size}; if it is larger, give "),
        Setting::new("margin"),
        " and ",
        Setting::new("top_margin")
    ];
    Diagnostic::warning(Code::STOCK_ASSUMED, text)
}

pub(super) fn askew() -> Diagnostic {
    let text = "no face is level from this side, so the model may be tilted; if so, square it up in the CAD program";
    Diagnostic::danger(Code::MODEL_ASKEW, text)
}

pub(super) fn covered(covers: &[Cover], units: Units) -> Option<Diagnostic> {
    let first = covers.first()?;
    let (ids, faces) = (list(covers.iter().map(|cover| format!("#{}", cover.id)), 5), count(covers.len(), "face"));
    let middle = first.extent[0].midpoint(first.extent[1]);
    let place = units.point(middle.x, middle.y);
    let text = format!("{faces} could not be read ({ids}: {}), so stock is left standing at {place}", first.fault);
    Some(Diagnostic::warning(Code::FACES_COVERED, text).with_point(middle.truncate()))
}

pub(super) fn arcs_recovered(depth: f64, units: Units) -> Diagnostic {
    let depth = at_least(units, depth);
    let text = format!("facets that lie on a circle are cut as its arc, which is up to {depth} {units} from them");
    Diagnostic::warning(Code::ARCS_RECOVERED, text)
}
