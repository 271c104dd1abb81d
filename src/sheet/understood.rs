//! How a job, a drawing or a model was understood, before any tool is chosen.

use super::gather::gather;
use super::loops;
use super::names::Group;
use super::notices::{Notice, notices};
use super::part::{DrawnPart, DrawnPocket};
use super::picture::{Picture, Style};
use super::template::{self, markup};
use super::{remains, views};
use crate::diagnostic::messages;
use crate::geometry::{Circle, Contour, bounds};
use crate::job::words::{about, count};
use crate::job::{Checked, LeftOut, Uncut};
use crate::{Hole, Job, Pocket, Result, Vertex};
use minijinja::Value;
use serde::Serialize;
use std::collections::{HashMap, HashSet};

/// With more depths than this, the key would be longer than the picture, and all pockets take one colour.
const MOST_DEPTHS: usize = 12;

#[derive(Serialize)]
struct Page<'a> {
    name: &'a str,
    version: &'static str,
    units: &'static str,
    size: String,
    datum: String,
    found: String,
    diagnostics: Vec<Notice>,
    picture: Value,
    pockets: Vec<PocketRow>,
    holes: Vec<remains::Holes>,
    keep_outs: Vec<[String; 2]>,
}

/// Identical pockets.
#[derive(Serialize)]
struct PocketRow {
    pockets: Vec<Group>,
    top: String,
    floor: String,
    size: String,
    islands: usize,
    open_edges: usize,
}

pub fn picture(checked: &Checked) -> String {
    draw(&part(checked), true)
}

pub fn page(checked: &Checked) -> Result<String> {
    let (part, job, units) = (part(checked), &checked.job, checked.units);
    let milled: Vec<_> = (0..job.pockets.len()).filter(|&at| part.pockets[at].hole.is_none()).collect();
    let pockets = part.kinds(milled.iter().copied()).into_iter().map(|kind| {
        let DrawnPocket { pocket, bounds: extent, .. } = &part.pockets[kind[0]];
        PocketRow {
            top: units.figure(pocket.top),
            floor: floor_named(&part, pocket),
            size: [extent.width(), extent.height()].map(|side| about(units, side)).join(" × "),
            islands: pocket.islands.len(),
            open_edges: pocket.open_edges.len(),
            pockets: part.groups(kind),
        }
    });
    let found = [
        count(job.outline.len(), "outline"),
        count(milled.len(), "pocket"),
        count(job.pockets.iter().map(|pocket| pocket.islands.len()).sum(), "island"),
        count(job.pockets.len() - milled.len(), "hole") + " to drill",
        count(job.pockets.iter().map(|pocket| pocket.open_edges.len()).sum(), "open edge"),
        count(job.keep_out.len(), "keep-out"),
    ];
    let keep_outs = job.keep_out.iter().filter_map(|region| {
        let extent = bounds::of_loop(&region.boundary)?;
        let [[x0, y0], [x1, y1]] =
            [extent.min(), extent.max()].map(|corner| [corner.x, corner.y].map(|at| about(units, at)));
        let height = units.figure(region.top.unwrap_or(checked.stock_top));
        Some([region.name.clone(), format!("X{x0} Y{y0} to X{x1} Y{y1}, up to Z{height}")])
    });
    let (mut diagnostics, mut seen) =
        (notices(&messages(&checked.diagnostics), &checked.diagnostics, job, units), HashSet::new());
    diagnostics.retain(|notice| seen.insert(notice.message.clone()));
    let page = Page {
        name: views::part_name(&job.name),
        version: env!("CARGO_PKG_VERSION"),
        units: units.symbol(),
        size: part.size(),
        datum: part.datum(),
        found: found.join(", "),
        diagnostics,
        picture: markup(draw(&part, false)),
        pockets: pockets.collect(),
        holes: remains::holes(&part),
        keep_outs: keep_outs.collect(),
    };
    template::fill(template::JOB, None, &page)
}

fn part(checked: &Checked) -> DrawnPart<'_> {
    let job = &checked.job;
    let mut firsts = HashMap::new();
    let pockets = job.pockets.iter().enumerate().map(|(at, pocket)| {
        let same_as = *firsts.entry(likeness(pocket)).or_insert(at);
        DrawnPocket::new(pocket, loops::with_inner(&pocket.boundary, &pocket.islands), hole(job, pocket), same_as)
    });
    DrawnPart::new(job, checked.units, checked.stock_top, pockets.collect())
}

/// Equal for pockets that differ only in where they lie, to a micron.
fn likeness(pocket: &Pocket) -> impl Eq + std::hash::Hash {
    let microns = |mm: f64| (mm * 1000.0).round() as i64;
    let first = pocket.boundary.first().copied().unwrap_or_default();
    let rings = loops::with_inner(&pocket.boundary, &pocket.islands).into_iter();
    let rings =
        rings.map(|ring| ring.iter().map(|v| [v.x - first.x, v.y - first.y, v.bulge * 10.0].map(microns)).collect());
    (rings.collect::<Vec<Vec<_>>>(), [pocket.top, pocket.depth].map(microns), &pocket.open_edges)
}

/// The pocket as a hole, if it is round and narrow enough to be left for a drill, as the planner will judge.
fn hole(job: &Job, pocket: &Pocket) -> Option<Hole> {
    if !pocket.islands.is_empty() || !pocket.open_edges.is_empty() {
        return None;
    }
    let Circle { centre, radius } = Contour::new(&pocket.boundary, &[]).as_round_hole()?;
    job.options.drills(2.0 * radius).then_some(Hole { diameter: 2.0 * radius, centre: [centre.x, centre.y] })
}

fn floor_named(part: &DrawnPart, pocket: &Pocket) -> String {
    part.units.figure(pocket.floor()) + if pocket.through { ", through" } else { "" }
}

fn mark(face: &LeftOut) -> (Style, Vec<&[Vertex]>) {
    let style = match face.kind {
        Uncut::Sloped => Style::Sloped,
        Uncut::Hidden => Style::Hidden,
        Uncut::Unread => Style::Unread,
    };
    (style, face.loops.iter().map(Vec::as_slice).collect())
}

/// Pockets are coloured by their heights, shallowest first.
fn draw(part: &DrawnPart, alone: bool) -> String {
    let heights = |pocket: &Pocket| format!("Z{} to Z{}", part.units.figure(pocket.top), floor_named(part, pocket));
    let mut milled: Vec<_> =
        part.pockets.iter().filter(|drawn| drawn.hole.is_none()).map(|drawn| drawn.pocket).collect();
    milled.sort_by(|a, b| b.floor().total_cmp(&a.floor()).then(b.top.total_cmp(&a.top)));
    let mut depths: Vec<_> =
        gather(milled.iter().map(|pocket| (heights(pocket), ()))).into_iter().map(|it| it.0).collect();
    if depths.len() > MOST_DEPTHS {
        depths = vec![format!("of {} depths", depths.len())];
    }
    let paints = part.pockets.iter().map(|drawn| {
        let heights = heights(drawn.pocket);
        let series = depths.iter().position(|depth| *depth == heights).unwrap_or(0);
        Some(vec![(Style::Series(series), drawn.floor.clone()), (Style::Island, drawn.islands())])
    });
    let key = depths.iter().enumerate().map(|(series, depth)| (Style::Series(series), format!("pocket {depth}")));
    Picture {
        part,
        id: "part".into(),
        title: format!("{}: as it was understood", views::part_name(&part.job.name)),
        headed: alone,
        paints: paints.collect(),
        marks: part.job.left_out.iter().map(mark).collect(),
        moves: None,
        key: key.collect(),
        is_detail: false,
        height: if alone { views::ALONE } else { 150.0 },
    }
    .draw()
    .svg
}
