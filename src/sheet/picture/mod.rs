//! The part from above, to scale, with its rulers, labels and key.

mod labels;
mod layout;
mod style;
mod trace;

pub use style::Style;

use super::loops;
use super::part::DrawnPart;
use super::svg::{self, LETTERING, n, pair};
use super::ticks::round_step;
use crate::geometry::{Edge, Vector, Xy, bounds, xy};
use crate::job::words::{count, trimmed};
use crate::{Pocket, StepPath, Units, Vertex};
use geo::{Contains, Intersects, Rect};
use layout::{Layout, RULER, View, WIDTH};
use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;
use style::Pen;

/// The height at which two tools' pictures and tables share a page.
const HALF_PAGE: f64 = 80.0;
const KEY_LINE: f64 = 4.8;
const RULER_LETTERING: f64 = 2.2;
/// An arc that rises less on the paper is drawn as a line. Viewers draw a huge radius badly.
const UNSEEN: f64 = 1e-6;

/// Areas to lay on a pocket's floor, in order, each as its loops.
pub type Paints<'a> = Vec<(Style, Vec<&'a [Vertex]>)>;

pub struct Picture<'a> {
    pub part: &'a DrawnPart<'a>,
    /// Tells it from the other pictures in a page.
    pub id: String,
    pub title: String,
    /// Whether the title is lettered above it, as it is when no page says what it shows.
    pub headed: bool,
    /// For each pocket; none for one that the picture is not about.
    pub paints: Vec<Option<Paints<'a>>>,
    /// Areas to lay over all the pockets.
    pub marks: Paints<'a>,
    /// The moves to draw over the paints.
    pub moves: Option<&'a StepPath>,
    /// What the paints mean. The picture adds what it draws by itself.
    pub key: Vec<(Style, String)>,
    /// Whether it follows a picture of the whole part. It may then be cropped, is no larger than it need be, and does
    /// not repeat that one's key.
    pub is_detail: bool,
    /// The most paper that it may take, without its key.
    pub height: f64,
}

pub struct Drawn {
    pub svg: String,
    /// How many labels found no room.
    pub unlabelled: usize,
}

impl Picture<'_> {
    pub fn draw(mut self) -> Drawn {
        let part = self.part;
        let painted = part.pockets.iter().zip(&self.paints).filter(|(_, paints)| paints.is_some());
        let subject: Vec<_> = painted.map(|(drawn, _)| drawn.bounds).collect();
        let mut scene = part.scene();
        scene.extend(self.moves.into_iter().flat_map(trace::extents));
        let top = if self.headed { 8.0 } else { 0.0 };
        let layout = |height| Layout::new(&scene, &subject, self.is_detail, top, height);
        // A path needs all the room there is.
        let may_shrink = self.is_detail && self.moves.is_none();
        let small = may_shrink.then(|| layout(HALF_PAGE)).filter(|small| small.has_room_for(&subject));
        let layout = small.unwrap_or_else(|| layout(self.height));

        let mut body = String::new();
        if self.headed {
            body += &svg::text(&svg::shortened(&self.title, WIDTH / 4.0 - 1.0), [WIDTH / 2.0, 4.0], 4.0, "");
        }
        let (mut pen, mut used, mut unlabelled) = (Pen::new(&self.id), BTreeSet::new(), 0);
        for view in &layout.views {
            unlabelled += self.draw_view(view, &mut pen, &mut body, &mut used);
            body += &rulers(view, part.units);
        }

        used.retain(|style| !self.is_detail || matches!(style, Style::FaintWall | Style::Tab) || style.is_move());
        let own = [
            (Style::Cut, "cut"),
            (Style::Entry, "way down"),
            (Style::Link, "feed in air"),
            (Style::Rapid, "rapid"),
            (Style::Stock, "part"),
            (Style::StockEdge, "stock"),
            (Style::Island, "island"),
            (Style::Slug, "slug"),
            (Style::Tab, "tab"),
            (Style::Hole, "hole to drill"),
            (Style::OpenEdge, "open edge"),
            (Style::KeepOut, "keep out"),
            (Style::Sloped, "sloped, not cut"),
            (Style::Hidden, "hidden, not cut"),
            (Style::Unread, "could not be read"),
            (Style::FaintWall, "other pockets"),
            (Style::Datum, if part.zero() == Xy::zero() { "X0 Y0" } else { "program's X0 Y0" }),
        ];
        self.key
            .extend(own.into_iter().filter(|(style, _)| used.contains(style)).map(|(style, is)| (style, is.into())));
        let unit = if part.units == Units::Inches { "inches" } else { "mm" };
        let mut notes = vec![format!("Scale {}, rulers in {unit}.", layout.ratio())];
        if layout.views.len() > 1 {
            notes.push(format!("{} views: the pockets lie far apart.", layout.views.len()));
        }
        if unlabelled > 0 {
            notes.push(format!("No room for {}.", count(unlabelled, "label")));
        }
        let bottom = self.draw_key(&notes, top + layout.height, &mut pen, &mut body);
        Drawn { svg: svg::document(&self.title, [WIDTH, bottom], &body), unlabelled }
    }

    /// Returns the number of labels that found no room.
    fn draw_view(&self, view: &View, pen: &mut Pen, body: &mut String, used: &mut BTreeSet<Style>) -> usize {
        let job = self.part.job;
        let mut pockets: Vec<_> = self
            .part
            .pockets
            .iter()
            .zip(&self.paints)
            .filter(|(it, _)| it.is_visible() && it.bounds.intersects(&view.world))
            .collect();
        // A pocket is drawn over the one whose floor it is in.
        pockets.sort_by(|(a, _), (b, _)| {
            b.pocket.top.total_cmp(&a.pocket.top).then(bounds::span(b.bounds).total_cmp(&bounds::span(a.bounds)))
        });
        let keep_outs = job.keep_out.iter().filter_map(|region| Some((region, bounds::of_loop(&region.boundary)?)));
        let keep_outs: Vec<_> = (keep_outs.filter(|(_, extent)| extent.intersects(&view.world)))
            .map(|(region, extent)| (path(view, &loops::with_inner(&region.boundary, &region.holes)), extent))
            .collect();

        // The inner element cuts off what lies outside the view.
        let [x, y, width, height] =
            [view.paper.min().x, view.paper.min().y, view.paper.width(), view.paper.height()].map(n);
        *body += &format!(
            "<svg x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n"
        );
        let mut draw = |style: Style, d: &str, extent: Rect| {
            if !d.is_empty() {
                used.insert(style);
            }
            pen.draw(style, d, view.place_box(bounds::clipped(extent, view.world)))
        };
        *body +=
            &draw(Style::Stock, &path(view, &job.outline.iter().map(Vec::as_slice).collect::<Vec<_>>()), view.world);
        body.extend(keep_outs.iter().map(|(d, extent)| draw(Style::KeepOut, d, *extent)));
        for (drawn, _) in pockets.iter().filter(|(_, paints)| paints.is_some()) {
            *body += &draw(Style::Island, &path(view, &drawn.islands()), drawn.bounds);
        }
        // Walls go on last, so that a pocket still shows where a deeper one covers it.
        let mut edges = String::new();
        for (drawn, paints) in &pockets {
            let (walls, extent) = (path(view, &drawn.floor), drawn.bounds);
            match (paints, drawn.hole) {
                (None, _) => *body += &draw(Style::FaintWall, &walls, extent),
                (Some(_), Some(hole)) => {
                    *body += &draw(Style::Hole, &walls, extent);
                    *body += &style::centre_mark(view.place(hole.centre.into()), hole.diameter / 2.0 * view.scale);
                }
                (Some(paints), None) => {
                    let has_slug = !drawn.tabs.is_empty() && !drawn.pocket.is_outline;
                    *body += &draw(if has_slug { Style::Slug } else { Style::Floor }, &walls, extent);
                    body.extend(paints.iter().map(|(style, rings)| draw(*style, &path(view, rings), extent)));
                    edges += &draw(Style::Wall, &walls, extent);
                    edges += &draw(Style::OpenEdge, &open_edges(view, drawn.pocket), extent);
                }
            }
        }
        body.extend(self.marks.iter().map(|(style, rings)| draw(*style, &path(view, rings), view.world)));
        *body += &edges;
        if let Some(stock) = &job.stock {
            // Facing covers the part's own edge.
            for (style, loops) in [(Style::Wall, &job.outline), (Style::StockEdge, &stock.outline)] {
                *body += &draw(style, &path(view, &Vec::from_iter(loops.iter().map(Vec::as_slice))), view.world);
            }
        }
        for (style, d) in self.moves.into_iter().flat_map(|moves| trace::paths(view, moves)) {
            *body += &draw(style, &d, view.world);
        }
        for (drawn, _) in pockets.iter().filter(|(_, paints)| paints.is_some()) {
            *body +=
                &draw(Style::Tab, &path(view, &Vec::from_iter(drawn.tabs.iter().map(Vec::as_slice))), drawn.bounds);
        }
        // Where a clamp stands over a pocket, its edge must still show.
        body.extend(keep_outs.iter().map(|(d, _)| svg::line(d, "#555", 0.3)));
        *body += "</svg>\n";

        let datum = Some(view.place(self.part.zero())).filter(|&datum| view.paper.contains(&style::datum_box(datum)));
        if let Some(datum) = datum {
            used.insert(Style::Datum);
            *body += &style::datum(datum);
        }
        let all: Vec<_> = pockets.iter().map(|(drawn, _)| *drawn).filter(|drawn| !drawn.pocket.is_outline).collect();
        let named = pockets.iter().filter(|(drawn, paints)| paints.is_some() && view.world.contains(&drawn.bounds));
        let named = named.filter(|(drawn, _)| !drawn.pocket.is_outline);
        let (labels, left_out) = labels::draw(view, &named.map(|(drawn, _)| *drawn).collect::<Vec<_>>(), &all, datum);
        *body += &labels;
        left_out
    }

    /// Sets the key and the notes in centred lines from `top`, and returns where they end.
    fn draw_key(&self, notes: &[String], top: f64, pen: &mut Pen, body: &mut String) -> f64 {
        const GAP: f64 = 4.0;
        let indent = |style: Option<Style>| style.map_or(0.0, |_| style::SAMPLE[0] + 1.2);
        let entries = self.key.iter().map(|(style, words)| (Some(*style), words));
        let mut lines = vec![(0.0, Vec::new())];
        for (style, words) in entries.chain(notes.iter().map(|note| (None, note))) {
            let words = svg::shortened(words, 30.0);
            let width = indent(style) + svg::width(&words) * LETTERING + GAP;
            if lines.last().is_some_and(|(filled, _)| filled + width > WIDTH) {
                lines.push((0.0, Vec::new()));
            }
            if let Some((filled, line)) = lines.last_mut() {
                line.push((*filled, style, words));
                *filled += width;
            }
        }
        let mut y = top + KEY_LINE / 2.0;
        for (filled, line) in lines {
            for (along, style, words) in line {
                let x = (WIDTH - filled + GAP) / 2.0 + along;
                body.extend(style.map(|style| pen.sample(style, xy(x + style::SAMPLE[0] / 2.0, y))));
                *body += &svg::text_from(&words, [x + indent(style), y], LETTERING);
            }
            y += KEY_LINE;
        }
        y - KEY_LINE / 2.0
    }
}

/// A sample of a style by itself, to stand in a table. `id` tells it from the other pictures in a page.
pub fn swatch(style: Style, id: &str, title: &str) -> String {
    let size = style::SAMPLE.map(|side| side + 0.4);
    svg::document(title, size, &Pen::new(id).sample(style, Xy::from(size) / 2.0))
}

fn path(view: &View, rings: &[&[Vertex]]) -> String {
    let mut d = String::new();
    for ring in rings.iter().filter(|ring| !ring.is_empty()) {
        d += &format!("M{}", pair(view.place(xy(ring[0].x, ring[0].y))));
        d.extend(Edge::of_loop(ring).map(|edge| edge_path(view, edge)));
        d.push('Z');
    }
    d
}

/// The stretch of a path from the start of `edge` to its end.
fn edge_path(view: &View, edge: Edge) -> String {
    if edge.sagitta() * view.scale < UNSEEN {
        return format!("L{}", pair(view.place(edge.end)));
    }
    // In quarters: SVG finds an arc's centre from its ends, and near a half circle rounding would move it far.
    let (radius, clockwise) = (n(edge.circle().radius * view.scale), u8::from(edge.bulge < 0.0));
    let ends = edge.divided(FRAC_PI_2 + 0.01);
    ends.map(|end| format!("A{radius} {radius} 0 0 {clockwise} {}", pair(view.place(end)))).collect()
}

fn open_edges(view: &View, pocket: &Pocket) -> String {
    let open: BTreeSet<_> = pocket.open_edges.iter().copied().collect();
    let mut d = String::new();
    for edge in Edge::of_loop(&pocket.boundary).filter(|edge| open.contains(&edge.index)) {
        // Dashes run on from one edge to the next, or a curve made of short edges would look solid.
        if edge.index == 0 || !open.contains(&(edge.index - 1)) {
            d += &format!("M{}", pair(view.place(edge.start)));
        }
        d += &edge_path(view, edge);
    }
    d
}

/// A view's frame, with coordinates along the bottom and up the left. They stay true if the page is printed smaller.
fn rulers(view: &View, units: Units) -> String {
    let (paper, [width, height]) = (view.paper, [view.paper.width(), view.paper.height()].map(n));
    let (mut d, mut figures) = (format!("M{}h{width}v{height}h-{width}z", pair(paper.min())), String::new());
    let per_unit = units.in_mm() * view.scale;
    for (axis, letter) in ["X", "Y"].into_iter().enumerate() {
        let [low, high] = [view.world.min().on_axis(axis), view.world.max().on_axis(axis)].map(|mm| mm / units.in_mm());
        let digits = format!("{:.0}", low.abs().max(high.abs())).len() as f64;
        let decimals = if per_unit > 20.0 { 3.0 } else { 0.0 };
        let step = round_step((digits + decimals + 4.0) * svg::width("0") * RULER_LETTERING / per_unit);
        for tick in (low / step).ceil() as i64..=(high / step).floor() as i64 {
            let value = tick as f64 * step;
            let along = view.place(xy(value, value) * units.in_mm()).on_axis(axis);
            let words = format!("{letter}{}", trimmed(value, 3));
            let half = svg::width(&words) * RULER_LETTERING / 2.0;
            let fits =
                paper.min().on_axis(axis) <= along - half + 1.0 && along + half <= paper.max().on_axis(axis) + 0.5;
            if axis == 0 {
                d += &format!("M{}v1", pair([along, paper.max().y]));
                figures.extend(fits.then(|| svg::text(&words, [along, paper.max().y + 2.7], RULER_LETTERING, "")));
            } else {
                d += &format!("M{}h-1", pair([paper.min().x, along]));
                let centre = [paper.min().x - RULER + 2.3, along];
                let fits = fits && along - half >= paper.min().y;
                figures.extend(fits.then(|| svg::text_upright(&words, centre, RULER_LETTERING)));
            }
        }
    }
    format!("{}<g class=\"rulers\" fill=\"#555\">\n{figures}</g>\n", svg::line(&d, "#999", 0.15))
}
