//! What follows from a job's stock, where that is known: how deep through cuts go, and whether tabs would hold.

use crate::diagnostic::{Code, Diagnostic, Message, Setting, Severity, message};
use crate::error::{Error, Result};
use crate::geometry::arcs::fit_ring;
use crate::geometry::polygons::{is_solid, offset, offset_sharp, union};
use crate::geometry::tolerance::{OUTLINE_FIT_ERROR, SAME_FLOOR};
use crate::geometry::{Contour, LEVEL};
use crate::job::operations::{is_only_roughing, only_roughing};
use crate::job::{Checked, KeepOut, Operation, Vertex, words};
use geo::{BooleanOps, MultiPolygon, Polygon};

/// The least stock that holds the tabs, beyond the slot round the outline, in mm.
pub(super) const RIM: f64 = 3.0;
/// No slot is narrower, in mm.
const LEAST_SLOT: f64 = 1.0;
/// The rim is a keep-out of this height, in mm, so that only through cuts must keep out of it.
const RIM_HEIGHT: f64 = 0.01;
pub(super) const RIM_NAME: &str = "the stock's rim";

/// The setting that makes the stock wider.
pub(super) fn margin() -> Message {
    Message::naming(Setting::new("margin"), "the stock's margin".to_owned())
}

/// Whether the job's stock changes it.
pub(super) fn applies(checked: &Checked) -> bool {
    checked.job.stock.is_some() && !is_only_roughing(&checked.job.options.operations)
}

/// Gives the job its thickness, takes what goes through the part on through the stock, and keeps the outline's slot
/// within the stock. Where there is no room for one, the outline is not cut.
pub(super) fn fit_to_stock(checked: &mut Checked) -> Result<()> {
    let Some(stock) = checked.job.stock.clone().filter(|_| applies(checked)) else { return Ok(()) };
    if stock.bottom > checked.stock_top - LEVEL {
        return Err(Error::invalid("stock.bottom is not below stock_top; lower it").with_code(Code::BAD_VALUE));
    }
    // Whoever asks for the whole part expects these to be made too.
    let is_left_out = |it: &&mut Diagnostic| [Code::SLOPES_LEFT_OUT, Code::HIDDEN_FACES_LEFT_OUT].contains(&it.code);
    checked.diagnostics.iter_mut().filter(is_left_out).for_each(|it| it.severity = Severity::Warning);
    let bottom = checked.stock_top - *checked.job.thickness.get_or_insert(checked.stock_top - stock.bottom);
    let underside = stock.underside.unwrap_or(stock.bottom);
    for pocket in checked.job.pockets.iter_mut().filter(|it| it.floor() < underside + SAME_FLOOR) {
        pocket.depth = pocket.depth.max(pocket.top - bottom);
    }
    if !checked.job.options.does(Operation::Outline) || checked.job.outline.is_empty() {
        return Ok(());
    }
    let (whole, part) = (area(&stock.outline), area(&checked.job.outline));
    if is_solid(&offset(&part, RIM + LEAST_SLOT).difference(&whole)) {
        leave_outline(checked, is_solid(&whole.difference(&part)));
        return Ok(());
    }
    checked.diagnostics.retain(|it| it.code != Code::PROFILE_LEFT_OUT);
    let edge = |piece: &Polygon| fit_ring(piece.exterior(), OUTLINE_FIT_ERROR);
    for piece in &whole {
        let holes = offset_sharp(&piece.clone().into(), -RIM).iter().map(edge).collect();
        let rim = KeepOut::new(RIM_NAME, edge(piece));
        checked.job.keep_out.push(KeepOut { top: Some(bottom + RIM_HEIGHT), holes, ..rim });
    }
    Ok(())
}

pub(super) fn area(loops: &[Vec<Vertex>]) -> MultiPolygon {
    union(&Vec::from_iter(loops.iter().map(|one| Polygon::new(Contour::new(one, &[]).ring(), Vec::new()))))
}

fn leave_outline(checked: &mut Checked, is_surrounded: bool) {
    let (operations, units) = (&mut checked.job.options.operations, checked.units);
    operations.retain(|&it| it != Operation::Outline);
    if operations.iter().all(|&it| it == Operation::Finish) {
        operations.splice(0..0, only_roughing());
    }
    let cure = message![
        "make ",
        margin(),
        format!(" a tool's width and {} {units} more", words::at_least(units, RIM + LEAST_SLOT))
    ];
    checked.diagnostics.push(match is_surrounded {
        true => Diagnostic::danger(
            Code::OUTLINE_NOT_CUT,
            message!["the outline is not cut: its tabs would have nothing to hold on to; ", cure],
        ),
        false => Diagnostic::warning(
            Code::OUTLINE_NOT_CUT,
            message!["the outline is not cut: the stock is taken to be that size already; if it is larger, ", cure],
        ),
    });
}
