//! How each kind of area and line is drawn. Each differs from the rest in lightness or hatching, for grey printers.

use crate::geometry::{Vector, Xy, bounds};
use crate::sheet::svg::{self, INK, n, pair};
use geo::Rect;

/// In cutting order. The first tool covers most and is palest; later ones cut slivers, which must stand out from it.
/// Each comes with the colour of its hatching.
const COLOURS: [(&str, &str); 8] = [
    ("#9ccbee", "#333"),
    ("#e8811a", "#333"),
    ("#17804f", "#fff"),
    ("#8a5fc4", "#fff"),
    ("#f2dc49", "#333"),
    ("#2b6fc2", "#fff"),
    ("#e58bb8", "#333"),
    ("#96703c", "#fff"),
];
/// The directions of each hatching's lines, in degrees. Their number shares no factor with that of the colours.
const HATCHINGS: [&[f64]; 7] = [&[], &[45.0], &[135.0], &[0.0], &[0.0, 90.0], &[90.0], &[30.0, 150.0]];
/// Between the lines of a hatching.
const PITCH: f64 = 1.2;
/// The size of a sample in the key.
pub const SAMPLE: [f64; 2] = [6.0, 3.4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// What one tool cuts, or the pockets of one depth.
    Series(usize),
    /// The same, pale and plain, to lie under a path.
    Tint(usize),
    /// Stock that is left beyond the allowance.
    Rest,
    /// Bare floor; in a plan, all that shows of it is the allowance.
    Floor,
    Stock,
    /// Where the blank ends, if that is known.
    StockEdge,
    Island,
    /// What a cut round a window leaves on tabs.
    Slug,
    Tab,
    Hole,
    KeepOut,
    /// Faces of a model that are not cut.
    Sloped,
    Hidden,
    Unread,
    Wall,
    /// The wall of a pocket that the picture is not about.
    FaintWall,
    OpenEdge,
    Datum,
    Link,
    Cut,
    /// A ramp, a helix or a plunge.
    Entry,
    Rapid,
}

impl Style {
    pub fn is_move(self) -> bool {
        matches!(self, Self::Link | Self::Cut | Self::Entry | Self::Rapid)
    }
}

/// Draws in any style, and numbers what it defines so that pictures can share a page.
pub struct Pen {
    picture: String,
    hatchings: usize,
}

impl Pen {
    /// `picture` must differ from that of every other pen in the page.
    pub fn new(picture: &str) -> Self {
        Self { picture: picture.to_owned(), hatchings: 0 }
    }

    /// The path `d`, of which what shows lies within `extent`.
    pub fn draw(&mut self, style: Style, d: &str, extent: Rect) -> String {
        if d.is_empty() {
            return String::new();
        }
        let area = |fill: &str, edge: &str, width: f64| {
            format!("<path d=\"{d}\" fill=\"{fill}\" stroke=\"{edge}\" stroke-width=\"{width}\"/>\n")
        };
        let with = |path: String, more: &str| path.replace("/>", &format!(" {more}/>"));
        match style {
            Style::Series(index) => {
                let (colour, ink) = COLOURS[index % COLOURS.len()];
                // An edge in the area's own colour keeps a sliver in sight at any scale.
                area(colour, colour, 0.3) + &self.hatch(d, extent, HATCHINGS[index % HATCHINGS.len()], ink)
            }
            Style::Tint(index) => with(area(COLOURS[index % COLOURS.len()].0, "none", 0.0), "fill-opacity=\".4\""),
            Style::Link => with(svg::line(d, "#0a7d3c", 0.2), "stroke-dasharray=\".3 .3\""),
            Style::Cut => svg::line(d, "#10307a", 0.18),
            Style::Entry => with(svg::line(d, "#c45500", 0.4), "stroke-linecap=\"round\""),
            Style::Rapid => with(svg::line(d, "#d0102a", 0.15), "stroke-dasharray=\"1.6 .8\""),
            Style::Rest => area("#7a0010", "#7a0010", 0.3),
            Style::Floor => area("#fff", "none", 0.0),
            Style::Stock => area("#eee", "#555", 0.3),
            // In grey it looks like the rest of the stock, and unlike any tool.
            Style::Island => area("#f7f0d8", "none", 0.0),
            Style::Slug => area("#cfcfcf", "none", 0.0),
            Style::Tab => area(INK, INK, 0.5),
            Style::Hole => area("#fff", INK, 0.15),
            Style::KeepOut => area("#fff", "#555", 0.3) + &self.hatch(d, extent, &[45.0, 135.0], "#888"),
            // The pocket above a drill's point still shows through.
            Style::Sloped => with(area("#222", "none", 0.0), "fill-opacity=\".35\""),
            Style::StockEdge => with(svg::line(d, "#555", 0.2), "stroke-dasharray=\"3 .8 .5 .8\""),
            Style::Hidden => with(svg::line(d, "#7a0010", 0.15), "stroke-dasharray=\".8 .6\""),
            Style::Unread => area("#fff", "#d0102a", 0.4) + &self.hatch(d, extent, &[45.0], "#d0102a"),
            Style::Wall | Style::Datum => svg::line(d, INK, 0.15),
            Style::FaintWall => svg::line(d, "#aaa", 0.12),
            Style::OpenEdge => {
                svg::line(d, "#fff", 0.5) + &with(svg::line(d, INK, 0.45), "stroke-dasharray=\"1.2 .9\"")
            }
        }
    }

    /// Real lines, cut to the area: Chromium prints an SVG pattern as a blurred bitmap.
    fn hatch(&mut self, d: &str, extent: Rect, directions: &[f64], ink: &str) -> String {
        if directions.is_empty() || bounds::span(extent) < PITCH {
            return String::new();
        }
        let (Xy { x, y }, reach) = (extent.center(), bounds::size(extent).norm() / 2.0);
        let mut lines = String::new();
        for (sin, cos) in directions.iter().map(|degrees| (-degrees).to_radians().sin_cos()) {
            let each_side = (reach / PITCH) as i32;
            for aside in (-each_side..=each_side).map(|line| f64::from(line) * PITCH) {
                let start = [x - aside * sin - reach * cos, y + aside * cos - reach * sin];
                lines += &format!("M{}l{}", pair(start), pair([2.0 * reach * cos, 2.0 * reach * sin]));
            }
        }
        self.hatchings += 1;
        let id = format!("{}-{}", self.picture, self.hatchings);
        let lines = svg::line(&lines, ink, 0.14).replace("/>", &format!(" clip-path=\"url(#{id})\"/>"));
        format!("<clipPath id=\"{id}\"><path d=\"{d}\" clip-rule=\"evenodd\"/></clipPath>{lines}")
    }

    /// What stands for a style in a key, about `centre`.
    pub fn sample(&mut self, style: Style, centre @ Xy { x, y }: Xy) -> String {
        let ([width, height], extent) = (SAMPLE, bounds::centred(centre, SAMPLE.into()));
        let patch = format!("M{}h{width}v{height}h-{width}z", pair(extent.min()));
        match style {
            Style::Datum => datum(centre),
            Style::Hole => self.draw(style, &circle(centre, 1.3), extent) + &centre_mark(centre, 1.3),
            _ if style == Style::OpenEdge || style.is_move() => {
                self.draw(style, &format!("M{}h{width}", pair([x - width / 2.0, y])), extent)
            }
            Style::FaintWall | Style::Stock | Style::StockEdge | Style::KeepOut | Style::Hidden => {
                self.draw(style, &patch, extent)
            }
            _ => self.draw(style, &patch, extent) + &self.draw(Style::Wall, &patch, extent),
        }
    }
}

fn circle(Xy { x, y }: Xy, radius: f64) -> String {
    let (r, across) = (n(radius), n(2.0 * radius));
    format!("M{}a{r} {r} 0 0 0 {across} 0a{r} {r} 0 0 0 -{across} 0z", pair([x - radius, y]))
}

/// The cross on a hole of this radius on the paper.
pub fn centre_mark(Xy { x, y }: Xy, radius: f64) -> String {
    let arm = radius + 0.4;
    svg::line(
        &format!("M{}h{across}M{}v{across}", pair([x - arm, y]), pair([x, y - arm]), across = n(2.0 * arm)),
        INK,
        0.12,
    )
}

/// The paper that [`datum`] needs.
pub fn datum_box(centre: Xy) -> Rect {
    bounds::padded(bounds::of_point(centre), 1.7)
}

/// The quartered circle that marks X0 Y0.
pub fn datum(centre: Xy) -> String {
    format!(
        "<path d=\"{}\" fill=\"#fff\" stroke=\"#000\" stroke-width=\".2\"/>\
         <path d=\"M{}h1.5a1.5 1.5 0 0 0-1.5-1.5v3a1.5 1.5 0 0 1-1.5-1.5z\"/>\n",
        circle(centre, 1.5),
        pair(centre)
    )
}
