//! Makes a job with holes, through cuts or an outline into one of pockets and tools alone.

use super::blank;
use crate::cost::rules::SMALLEST_SLUG;
use crate::diagnostic::{Code, Diagnostic, Setting, Severity, message};
use crate::error::{Error, Result};
use crate::geometry::{BoxIndex, Contour, LEVEL, bounds, overhang, padded, xy};
use crate::job::words::named;
use crate::job::{Checked, Job, Operation, Pocket, Tool, ToolKind, Vertex};
use crate::limits;
use geo::{Contains, Rect};
use std::borrow::Cow;
use std::f64::consts::FRAC_PI_8;

/// A drill is looked at for a pocket whose width is this near its own, in mm or as a share. Most of a rack fit nothing.
const NEAR_SIZE: [f64; 2] = [0.1, 0.02];
/// People give a through pocket up to this much more depth than the stock has, in mm.
const MEANT_TO_GO_THROUGH: f64 = 2.0;

/// The job with those of its drills among its tools that could be of use.
pub(super) fn with_drills(job: &Job) -> Cow<'_, Job> {
    if job.drills.is_empty() || !job.options.does(Operation::Holes) {
        return Cow::Borrowed(job);
    }
    let mut widths: Vec<f64> =
        job.pockets.iter().filter_map(|it| Some(bounds::of_loop(&it.boundary)?.width())).collect();
    widths.sort_by(f64::total_cmp);
    let options = &job.options;
    let is_of_use = |drill: &Tool| {
        let slack = (NEAR_SIZE[0] / job.units.in_mm()).max(NEAR_SIZE[1] * drill.diameter);
        let next = widths.get(widths.partition_point(|&width| width < drill.diameter - slack));
        let number = drill.number.map(|number| format!("T{number}"));
        let mut asked_for = options.sequence.iter().chain(&options.require).chain(&options.exclude);
        next.is_some_and(|&width| width <= drill.diameter + slack)
            || asked_for.any(|name| *name == drill.name || Some(name) == number.as_ref())
    };
    let mut job = job.clone();
    let drills = job.drills.extract_if(.., |drill| is_of_use(drill));
    job.tools.extend(drills.map(|drill| Tool { kind: ToolKind::Drill, ..drill }));
    Cow::Owned(job)
}

/// Takes the through pockets below the stock, and adds the stock around the outlines as one more. Returns the job as it
/// was, if that changes it.
pub(super) fn cut_through(checked: &mut Checked) -> Result<Option<Job>> {
    let job = &checked.job;
    let goes_through = job.thickness.is_some() || job.pockets.iter().any(|pocket| pocket.through);
    if !goes_through && !job.options.does(Operation::Outline) && !blank::applies(checked) {
        return Ok(None);
    }
    let written = job.clone();
    blank::fit_to_stock(checked)?;
    let cuts_outline = checked.job.options.does(Operation::Outline);
    let bottom = checked.job.thickness.map(|thickness| checked.stock_top - thickness);
    let mut too_deep = Vec::new();
    for (index, pocket) in checked.job.pockets.iter_mut().enumerate() {
        let Some(bottom) = bottom else { break };
        let (top, floor) = (checked.units.figure(pocket.top), checked.units.figure(pocket.floor()));
        let fault = if pocket.top < bottom + LEVEL {
            format!("it begins at Z {top}")
        } else if pocket.through && pocket.floor() > bottom + LEVEL {
            format!("it is marked as through, but ends at Z {floor}")
        } else {
            pocket.through = pocket.floor() <= bottom + LEVEL;
            too_deep.extend((pocket.floor() < bottom - MEANT_TO_GO_THROUGH).then_some(index));
            pocket.depth = pocket.depth.min(pocket.top - bottom);
            continue;
        };
        let fault = format!("{fault}, and the stock's bottom is at Z {}; mend that, or ", checked.units.figure(bottom));
        let fault = Error::invalid(message![fault, Setting::new("thickness")]).at(named("pocket", [&pocket.name]));
        return Err(fault.with_code(Code::BAD_VALUE).with_pockets([index]));
    }
    if !too_deep.is_empty() {
        let named = named("pocket", too_deep.iter().map(|&index| &checked.job.pockets[index].name));
        let text = message![
            format!("{named}: deeper than the stock, and so only cut through it; check "),
            Setting::new("thickness")
        ];
        checked.diagnostics.push(Diagnostic::warning(Code::CUTS_THROUGH, text).with_pockets(too_deep));
    }
    if checked.job.options.does(Operation::Cutouts) {
        clear_small_islands(checked);
    }
    if cuts_outline && checked.job.outline.is_empty() {
        checked.diagnostics.push(no_outline(&checked.job));
    } else if cuts_outline {
        let through = checked.job.pockets.iter().filter(|pocket| pocket.through);
        let bottom = bottom.or(through.map(Pocket::floor).reduce(f64::min)).ok_or_else(|| {
            let fault =
                message!["nothing says how deep to cut the outline; give the stock's ", Setting::new("thickness")];
            Error::invalid(fault).with_code(Code::DEPTH_UNKNOWN)
        })?;
        let outermost = nest_in_windows(checked)?;
        let around = around_outlines(checked, outermost, bottom)?;
        checked.job.pockets.push(around);
    }
    let below = checked.job.options.below_stock();
    checked.job.pockets.iter_mut().filter(|pocket| pocket.through).for_each(|pocket| pocket.depth += below);
    Ok(Some(written))
}

fn no_outline(job: &Job) -> Diagnostic {
    let mut text = message!["the job has no outline, so nothing is cut free"];
    let was_guessed = job.diagnostics.iter().any(|it| [Code::NO_OUTLINE, Code::LETTERING_ASSUMED].contains(&it.code));
    if was_guessed {
        let cure = "; if the drawing's outermost loops are parts and not pockets, give ";
        text.push(message![cure, Setting::set_to("outermost", "part")]);
    }
    // A blank that was read as a window would be cut on the wrong side of its line.
    let is_risky = was_guessed && job.pockets.iter().any(|it| it.through);
    Diagnostic::new(Code::NO_OUTLINE_TO_CUT, if is_risky { Severity::Danger } else { Severity::Warning }, text)
}

/// An island in a through pocket is no part of the part. One that is too small for tabs goes as a small slug does.
fn clear_small_islands(checked: &mut Checked) {
    let (options, pockets) = (&checked.job.options, &mut checked.job.pockets);
    let boxes = BoxIndex::new(pockets.iter().filter_map(|pocket| bounds::of_loop(&pocket.boundary)));
    let mut concerned = Vec::new();
    for (index, pocket) in pockets.iter_mut().enumerate().filter(|(_, pocket)| pocket.through) {
        let (count, least) = (pocket.islands.len(), SMALLEST_SLUG * options.tab(pocket.depth).0);
        // One with a pocket of its own is surely a part.
        let is_scrap = |island: Rect| {
            island.width().max(island.height()) < least
                && !boxes.boxes_overlapping(island).any(|it| island.contains(&it))
        };
        pocket.islands.retain(|island| !bounds::of_loop(island).is_some_and(is_scrap));
        concerned.extend((pocket.islands.len() < count).then_some(index));
    }
    if !concerned.is_empty() {
        let named = named("pocket", concerned.iter().map(|&index| &pockets[index].name));
        let finding = format!("islands of {named} are too small for tabs and would come loose, so they count as scrap");
        let cure = "; to keep them, join them to the wall, or give the pocket a floor";
        checked.diagnostics.push(Diagnostic::danger(Code::ISLANDS_CLEARED, finding + cure).with_pockets(concerned));
    }
}

/// Makes each part that lies in another's window an island of that. Returns the other outlines.
fn nest_in_windows(checked: &mut Checked) -> Result<Vec<Vec<Vertex>>> {
    let (job, mut outermost) = (&mut checked.job, Vec::new());
    limits::within(job.outline.len(), limits::ISLANDS_PER_POCKET, "outlines", "split the job")?;
    let holds = |outer: &[Vertex], inner: &[Vertex]| {
        let boxes = bounds::of_loop(outer).zip(bounds::of_loop(inner));
        boxes.is_some_and(|(outer, inner)| outer.contains(&padded(inner, LEVEL))) && {
            let outer = Contour::new(outer, &[]);
            inner.iter().all(|at| outer.encloses(xy(at.x, at.y)))
        }
    };
    let boxes: Vec<Rect> =
        job.outline.iter().map(|it| bounds::of_loop(it).unwrap_or(bounds::of_point(xy(0.0, 0.0)))).collect();
    let index = BoxIndex::new(boxes.iter().copied());
    for (place, outline) in job.outline.iter().enumerate() {
        if !index.overlapping(boxes[place]).any(|other| holds(&job.outline[other], outline)) {
            outermost.push(outline.clone());
            continue;
        }
        let windows = job.pockets.iter_mut().filter(|it| it.through && holds(&it.boundary, outline));
        let size = |pocket: &&mut Pocket| bounds::of_loop(&pocket.boundary).map_or(0.0, bounds::span);
        let window = windows.min_by(|a, b| size(a).total_cmp(&size(b))).ok_or_else(|| {
            let fault =
                format!("outline {place} lies inside another, and in no through pocket; make it a pocket, or move it");
            Error::invalid(fault).with_code(Code::BAD_VALUE).with_point(boxes[place].center())
        })?;
        if !window.islands.contains(outline) {
            window.islands.push(outline.clone());
        }
    }
    Ok(outermost)
}

/// A pocket whose islands are the parts. Its own wall is so far off, and so round, that it bounds no tool.
fn around_outlines(checked: &Checked, islands: Vec<Vec<Vertex>>, bottom: f64) -> Result<Pocket> {
    let (job, radius) = (&checked.job, overhang(checked));
    let vertices = job.outline.iter().map(Vec::len).sum();
    limits::within(vertices, limits::VERTICES_PER_POCKET, "vertices in the outlines", "split the job")?;
    let parts = bounds::of_loops(&job.outline);
    let frame = padded(parts.ok_or_else(|| Error::invalid("the outline has no vertices; remove it"))?, 1.5 * radius);
    let (low, high, bulge) = (frame.min(), frame.max(), FRAC_PI_8.tan());
    let boundary = [
        [(high.x, low.y - radius), (high.x + radius, low.y)],
        [(high.x + radius, high.y), (high.x, high.y + radius)],
        [(low.x, high.y + radius), (low.x - radius, high.y)],
        [(low.x - radius, low.y), (low.x, low.y - radius)],
    ];
    let boundary = boundary.iter().flat_map(|[a, b]| [Vertex::arc(a.0, a.1, bulge), Vertex::line(b.0, b.1)]).collect();
    let mut names = std::iter::successors(Some("outline".to_owned()), |name| Some(format!("{name}'")));
    let name = names.find(|name| job.pockets.iter().all(|pocket| pocket.name != *name)).unwrap_or_default();
    let pocket = Pocket::new(name, boundary, checked.stock_top - bottom);
    Ok(Pocket { top: checked.stock_top, islands, through: true, is_outline: true, ..pocket })
}
