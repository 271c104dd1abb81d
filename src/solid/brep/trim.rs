//! A face's edges on its chart, and which places lie within them.
//!
//! The edges are loose pieces here, and need not be put in order or joined across a seam. A ray from a place to an
//! open end of the surface crosses an odd number of them if it starts inside. A ball and a ring have no open end, so
//! there it counts on which side of the nearest piece the place is.

use super::chart::{Chart, uv_on};
use super::{LARGEST_GAP, Uv};
use crate::error::{Error, Result};
use crate::geometry::tolerance::MESH_ERROR;
use crate::geometry::{BoxIndex, xy};
use crate::solid::space::{Xyz, nearest_on, off_chord, span};
use geo::Rect;

/// A chord is halved no more often, to follow its way across the chart.
const MOST_HALVINGS: u32 = 7;

/// A straight piece of an edge, on the chart and in space.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub uv: [Uv; 2],
    pub chord: [Xyz; 2],
}

impl Piece {
    /// The parts before and after it crosses a parameter. The cut stays on the chord, which the next face shares.
    pub fn cut(&self, axis: usize, at: f64, chart: &Chart) -> [Self; 2] {
        let uv = uv_on(axis, at, self.across_at(axis, at));
        let point = nearest_on(self.chord, chart.at(uv));
        [
            Self { uv: [self.uv[0], uv], chord: [self.chord[0], point] },
            Self { uv: [uv, self.uv[1]], chord: [point, self.chord[1]] },
        ]
    }

    /// The other parameter, where that of `axis` is `at`.
    fn across_at(&self, axis: usize, at: f64) -> f64 {
        let [a, b] = self.uv;
        a.lerp(b, (at - a[axis]) / (b[axis] - a[axis]))[1 - axis]
    }

    pub fn span(&self, axis: usize) -> [f64; 2] {
        span(self.uv.map(|uv| uv[axis]))
    }

    fn shifted(self, axis: usize, by: f64) -> Self {
        Self { uv: self.uv.map(|uv| uv + uv_on(axis, by, 0.0)), ..self }
    }
}

/// A point of an edge, with its place on the chart.
#[derive(Clone, Copy)]
struct Spot {
    point: Xyz,
    uv: Uv,
    /// How far the surface is from it.
    gap: f64,
}

impl Spot {
    fn new(chart: &Chart, point: Xyz, hint: Option<Uv>, slack: f64) -> Result<Self> {
        let uv = chart.locate(point, hint);
        let gap = chart.at(uv).distance(point);
        if gap > LARGEST_GAP + slack || gap.is_nan() {
            return Err(Error::invalid("its edges do not lie on its surface"));
        }
        Ok(Self { point, uv, gap })
    }
}

/// Refuses points that are not on the surface.
pub(super) fn check_on(chart: &Chart, points: impl IntoIterator<Item = Xyz>) -> Result<()> {
    points.into_iter().try_fold(None, |hint, point| Spot::new(chart, point, hint, 0.0).map(|it| Some(it.uv))).map(drop)
}

/// How to tell what is inside.
enum Rule {
    /// By a ray along an axis, to its lower end or its higher.
    Crossings { axis: usize, upward: bool },
    /// The inside is on this hand of each piece.
    Hand { left: bool },
}

pub(super) struct Trim<'a> {
    chart: &'a Chart<'a>,
    pieces: Vec<Piece>,
    boxes: BoxIndex,
    rule: Rule,
    /// For each axis, a parameter that some piece spans.
    met_at: Uv,
}

/// What a face has besides its surface.
pub(super) struct Rim {
    /// The points along each edge, the way that the face runs along it. Seams are left out.
    pub edges: Vec<Vec<Xyz>>,
    /// Every corner, the ends of seams too.
    pub corners: Vec<Xyz>,
    /// Whether the face is on the left of its edges on the chart.
    pub is_on_left: bool,
    /// Whether the poles were put where they are for the chart's sake, and tell nothing about the face.
    pub is_ball: bool,
}

impl<'a> Trim<'a> {
    /// `error` is how far the chords are from the edges.
    pub fn new(chart: &'a Chart<'a>, rim: &Rim, error: f64) -> Result<Self> {
        let mut pieces = Vec::new();
        for points in &rim.edges {
            let mut from = Spot::new(chart, points[0], None, 0.0)?;
            for &point in &points[1..] {
                let to = Spot::new(chart, point, Some(from.uv), 0.0)?;
                lay(chart, [from, to], error, 0, &mut pieces)?;
                from = to;
            }
        }
        for axis in (0..2).filter(|&axis| chart.axes[axis].is_closed) {
            pieces = pieces.into_iter().flat_map(|piece| into_range(piece, axis, chart)).flatten().collect();
        }
        let met_at = [0, 1].map(|axis| {
            let longest = pieces.iter().map(|it| it.span(axis)).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
            let [from, to] = longest.unwrap_or(chart.axes[axis].range);
            from + (to - from) * 0.382
        });
        let boxes = BoxIndex::new(pieces.iter().map(|piece| boxed(piece.uv)));
        let mut trim = Self { chart, pieces, boxes, rule: Rule::Hand { left: rim.is_on_left }, met_at: met_at.into() };
        if let Some((axis, end)) = trim.open_end(rim) {
            trim.rule = Rule::Crossings { axis, upward: end == 1 };
        }
        Ok(trim)
    }

    /// An axis, and an end of it that the face does not reach.
    fn open_end(&self, rim: &Rim) -> Option<(usize, usize)> {
        let ends = [(1, 1), (1, 0), (0, 1), (0, 0)].into_iter().filter(|&(axis, _)| !self.chart.axes[axis].is_closed);
        let pole = |&(axis, end): &(usize, usize)| self.chart.axes[axis].poles[end];
        if let Some(open) = ends.clone().find(|end| pole(end).is_none()) {
            return Some(open);
        }
        let is_touched = |pole: Xyz| rim.corners.iter().any(|corner| corner.distance(pole) < LARGEST_GAP);
        let untouched: Vec<_> = ends.filter(|end| !pole(end).is_some_and(is_touched)).collect();
        let &(axis, end) = untouched.first().filter(|_| !rim.is_ball && !self.pieces.is_empty())?;
        // One edge right round could have the face on either side.
        let is_cap =
            untouched.len() > 1 && self.crossings(self.met_at, axis, self.chart.axes[axis].range).count() % 2 == 1;
        (!is_cap).then_some((axis, end))
    }

    /// Where the line through `place` along `axis` crosses the pieces, within a stretch.
    fn crossings(&self, place: Uv, axis: usize, stretch: [f64; 2]) -> impl Iterator<Item = (f64, &Piece)> {
        let (other, at) = (1 - axis, place[1 - axis]);
        let near =
            self.boxes.overlapping(boxed(stretch.map(|end| uv_on(axis, end, at)))).map(|index| &self.pieces[index]);
        let across = near.filter(move |piece| (piece.uv[0][other] <= at) != (piece.uv[1][other] <= at));
        across.map(move |piece| (piece.across_at(other, at), piece))
    }

    pub fn holds(&self, place: Uv) -> bool {
        let axes = &self.chart.axes;
        let place = Uv::from(
            [0, 1].map(|axis| axes[axis].near(place[axis], axes[axis].range[0].midpoint(axes[axis].range[1]))),
        );
        match self.rule {
            Rule::Crossings { axis, upward } => {
                let stretch = [place[axis], axes[axis].range[usize::from(upward)]];
                self.crossings(place, axis, stretch).filter(|(at, _)| (*at > place[axis]) == upward).count() % 2 == 1
            }
            // If the first ray meets nothing, all of its line is inside or none, so the second may start anywhere on it.
            Rule::Hand { left } => self
                .is_on_left(place, 1)
                .or_else(|| self.is_on_left(Uv::new(place.x, self.met_at.y), 0))
                .is_none_or(|it| it == left),
        }
    }

    /// Whether `place` is on the left of the nearest piece along an axis.
    fn is_on_left(&self, place: Uv, axis: usize) -> Option<bool> {
        let off = |at: f64| (at - place[axis]).abs();
        let all = self.crossings(place, axis, self.chart.axes[axis].range);
        let (_, Piece { uv: [from, to], .. }) = all.min_by(|a, b| off(a.0).total_cmp(&off(b.0)))?;
        Some((to - from).perp_dot(place - from) > 0.0)
    }

    /// The stretch of each axis that the face takes up, and the pieces within those.
    pub fn window(&self) -> Result<([[f64; 2]; 2], Vec<Piece>)> {
        let (mut window, mut pieces) = (self.chart.axes.each_ref().map(|axis| axis.range), self.pieces.clone());
        for (axis, its) in self.chart.axes.iter().enumerate() {
            // No edge crosses such a strip, so one place tells for all of it.
            let is_inside = |[from, to]: [f64; 2]| self.holds(uv_on(axis, from.midpoint(to), self.met_at[1 - axis]));
            if its.is_closed {
                let Some([from, to]) = self.gaps(axis).into_iter().find(|&gap| !is_inside(gap)) else { continue };
                window[axis] = [to - its.length(), from];
                let is_after = |piece: &&mut Piece| piece.uv[0][axis] > from.midpoint(to);
                pieces.iter_mut().filter(is_after).for_each(|piece| *piece = piece.shifted(axis, -its.length()));
                continue;
            }
            let taken = span(self.pieces.iter().flat_map(|piece| piece.span(axis)));
            for end in 0..2 {
                let strip = [taken[end], its.range[end]];
                if !self.pieces.is_empty() && ((strip[1] - strip[0]).abs() < 1e-12 * its.length() || !is_inside(strip))
                {
                    window[axis][end] = taken[end];
                } else if its.poles[end].is_none() {
                    return Err(Error::invalid("its edges do not enclose it"));
                }
            }
        }
        Ok((window, pieces))
    }

    /// The stretches of a closed axis that no piece reaches, widest first. One may run on past the range's end.
    fn gaps(&self, axis: usize) -> Vec<[f64; 2]> {
        let length = self.chart.axes[axis].length();
        let mut spans: Vec<_> = self.pieces.iter().map(|piece| piece.span(axis)).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let Some(&[first, mut reached]) = spans.first() else { return Vec::new() };
        let mut gaps = Vec::new();
        for [from, to] in spans.into_iter().chain([[first + length; 2]]) {
            gaps.extend((from - reached > length / 100.0).then_some([reached, from]));
            reached = reached.max(to);
        }
        gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        gaps
    }
}

fn boxed([a, b]: [Uv; 2]) -> Rect {
    Rect::new(xy(a.x, a.y), xy(b.x, b.y))
}

/// Adds the chord between two spots, in as many pieces as are straight on the chart too.
fn lay(chart: &Chart, [from, to]: [Spot; 2], error: f64, halvings: u32, pieces: &mut Vec<Piece>) -> Result<()> {
    let (chord, mut uv) = ([from.point, to.point], [from.uv, to.uv]);
    match chord.map(|end| chart.free_at(end)) {
        [Some(a), Some(b)] if a == b && from.point.distance(to.point) < 2.0 * MESH_ERROR => return Ok(()),
        [Some(axis), _] => uv[0][axis] = uv[1][axis],
        [_, Some(axis)] => uv[1][axis] = uv[0][axis],
        _ => {}
    }
    uv[1] = [0, 1].map(|axis| chart.axes[axis].near(uv[1][axis], uv[0][axis])).into();
    let allowed = 2.0 * error + from.gap.max(to.gap);
    let strays = |share: f64| off_chord(chord, chart.at(uv[0].lerp(uv[1], share))) > allowed;
    if halvings < MOST_HALVINGS && !chart.is_plane() && [0.3, 0.7].into_iter().any(strays) {
        let middle = Spot::new(chart, from.point.midpoint(to.point), Some(uv[0].midpoint(uv[1])), error)?;
        lay(chart, [from, middle], error, halvings + 1, pieces)?;
        return lay(chart, [middle, to], error, halvings + 1, pieces);
    }
    pieces.push(Piece { uv, chord });
    Ok(())
}

/// A piece that may run out of a closed axis's range, as one or two within it.
fn into_range(piece: Piece, axis: usize, chart: &Chart) -> [Option<Piece>; 2] {
    let (its, [low, high]) = (&chart.axes[axis], piece.span(axis));
    let within = |piece: Piece| {
        let middle = piece.uv[0][axis].midpoint(piece.uv[1][axis]);
        Some(piece.shifted(axis, -((middle - its.range[0]) / its.length()).floor() * its.length()))
    };
    match its.range.into_iter().find(|&end| low < end && end < high) {
        Some(end) => piece.cut(axis, end, chart).map(within),
        None => [within(piece), None],
    }
}
