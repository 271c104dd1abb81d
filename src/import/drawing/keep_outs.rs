//! The loops on keep-out layers, which take no part in the nesting of the others.

use super::findings::LISTED;
use super::layers::LayerUse;
use super::loops::{Assembled, Fault, Loop};
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::error::{Error, Result};
use crate::job::words::{count, list, quoted};
use crate::job::{KeepOut, Units};
use std::collections::BTreeSet;

/// Every loop is solid, even one in another. One that is broken is refused, since a tool would be sent through it.
/// `height` is above the stock, in mm.
pub(super) fn read(
    found: &Assembled,
    layers: &[LayerUse],
    height: Option<f64>,
    units: Units,
) -> Result<(Vec<KeepOut>, Vec<Diagnostic>)> {
    let open = found.chains.iter().map(|chain| (chain.layer, chain.ends[0], "is open"));
    let crossed = found.loops.iter().filter_map(|one| match one.fault? {
        Fault::Crossing(at) => Some((one.layer, at, "crosses itself")),
        Fault::Gap(_) | Fault::Overshoot(_) => None,
    });
    if let Some((layer, at, fault)) = open.chain(crossed).next() {
        let (name, place) = (&layers[layer].name, units.point(at.x, at.y));
        let text = format!("a keep-out on layer \"{name}\" {fault} at {place}; redraw it there, or name the layer in ");
        let refusal = Error::invalid(message![text, Setting::new("skip_layers")]);
        return Err(refusal.with_code(Code::KEEP_OUT_BROKEN).with_point(at));
    }
    let Some(first) = found.loops.first() else { return Ok(Default::default()) };
    let names: BTreeSet<String> = found.loops.iter().map(|one| quoted(&layers[one.layer].name)).collect();
    let kept_out = format!("tools are kept out of {} on {}", count(found.loops.len(), "loop"), list(names, LISTED));
    let note = match height {
        Some(height) => {
            Diagnostic::note(Code::KEEP_OUTS_READ, format!("{kept_out}, to {} above the stock", units.length(height)))
        }
        None => {
            let text = message![
                kept_out,
                ", up to the stock's top; if they stand higher, give ",
                Setting::new("clamp_height")
            ];
            Diagnostic::warning(Code::KEEP_OUTS_READ, text)
        }
    };
    let region = |(number, one): (u32, &Loop)| KeepOut {
        top: height,
        height_unknown: height.is_none(),
        ..KeepOut::new(format!("K{number}"), one.contour.vertices())
    };
    Ok(((1..).zip(&found.loops).map(region).collect(), vec![note.with_point(first.start())]))
}
