//! Closed loops of lines and arcs.

use super::arcs;
use super::vector::{Curve, Vector, Xy, segment_area, xy};
use crate::job::Vertex;
use geo::{LineString, Rect};
use std::f64::consts::{PI, TAU};

/// Vertices nearer than this are one vertex.
pub(super) const SAME_POINT: f64 = 1e-4;
/// Flatter arcs become lines: their centres are too far away to compute with.
const LARGEST_RADIUS: f64 = 1e5;
/// How far a flattened arc may be from the true one.
pub(super) const CHORD_ERROR: f64 = 0.002;
/// Loops with more edges are exported curves, and are given back their arcs.
const DENSE: usize = 256;
/// Enough to absorb coordinates rounded to 0.001 mm.
const DENSE_ERROR: f64 = 0.0008;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub start: Xy,
    pub end: Xy,
    pub bulge: f64,
    /// Whether a tool may cross it.
    pub open: bool,
    /// Its index in the loop as it was written, for messages.
    pub index: usize,
}

impl Edge {
    pub fn is_arc(&self) -> bool {
        self.bulge != 0.0
    }

    /// The angle that it turns through, positive counter-clockwise.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    fn chord(&self) -> Xy {
        self.end - self.start
    }

    /// The centre and radius of an arc.
    pub fn circle(&self) -> (Xy, f64) {
        let (chord, bulge) = (self.chord(), self.bulge);
        let centre = self.start + chord / 2.0 + chord.left() * ((1.0 - bulge * bulge) / (4.0 * bulge));
        (centre, chord.norm() * (1.0 + bulge * bulge) / (4.0 * bulge.abs()))
    }

    pub fn curve(&self) -> Curve {
        if self.is_arc() {
            let (centre, radius) = self.circle();
            Curve::Circle { centre, radius }
        } else {
            Curve::Line { through: self.start, along: self.chord().unit() }
        }
    }

    pub fn length(&self) -> f64 {
        if self.is_arc() { self.circle().1 * self.sweep().abs() } else { self.chord().norm() }
    }

    /// Its directions at the start and at the end.
    pub fn tangents(&self) -> (Xy, Xy) {
        let (along, square) = (self.chord().unit(), self.bulge * self.bulge);
        let (ahead, aside) =
            (along * ((1.0 - square) / (1.0 + square)), along.left() * (2.0 * self.bulge / (1.0 + square)));
        (ahead - aside, ahead + aside)
    }

    /// The point a share of the way along. It is found from the start, so that a far centre costs no precision.
    pub fn point_at(&self, share: f64) -> Xy {
        if !self.is_arc() {
            return self.start + self.chord() * share;
        }
        let half = self.sweep() / 2.0;
        self.start + self.chord().rotated(half * (share - 1.0)) * ((half * share).sin() / half.sin())
    }

    /// Whether the ray from an arc's centre through `point` meets the arc.
    fn faces(&self, point: Xy) -> bool {
        let (centre, radius) = self.circle();
        let on_circle = centre + (point - centre).unit() * radius;
        self.chord().cross(on_circle - self.start) * self.bulge < 0.0
    }

    pub fn distance(&self, point: Xy) -> f64 {
        if !self.is_arc() {
            let chord = self.chord();
            let share = ((point - self.start).dot(chord) / chord.dot(chord)).clamp(0.0, 1.0);
            return (self.start + chord * share - point).norm();
        }
        if self.faces(point) {
            let (centre, radius) = self.circle();
            return ((point - centre).norm() - radius).abs();
        }
        (point - self.start).norm().min((point - self.end).norm())
    }

    pub fn bounds(&self) -> Rect {
        let ends = Rect::new(self.start, self.end);
        if !self.is_arc() {
            return ends;
        }
        let (centre, radius) = self.circle();
        let extremes = [xy(radius, 0.0), xy(-radius, 0.0), xy(0.0, radius), xy(0.0, -radius)].map(|out| centre + out);
        extremes
            .into_iter()
            .filter(|&point| self.faces(point))
            .fold(ends, |all, point| joined(all, Rect::new(point, point)))
    }

    /// Appends its start and the points after it, so that the area on its left can only grow: tangents where it
    /// turns left, chords where it turns right. A tool that fits the arcs then fits the polygon.
    pub fn flatten(&self, points: &mut Vec<Xy>) {
        points.push(self.start);
        if !self.is_arc() {
            return;
        }
        let ((centre, radius), sweep) = (self.circle(), self.sweep());
        let steps = (sweep.abs() / (2.0 * (radius / (radius + CHORD_ERROR)).acos()).min(PI / 4.0)).ceil().max(1.0);
        let (spoke, step) = (self.start - centre, sweep / steps);
        if self.bulge > 0.0 {
            let spoke = spoke / (step / 2.0).cos();
            points.extend((0..steps as usize).map(|i| centre + spoke.rotated(step * (i as f64 + 0.5))));
        } else {
            points.extend((1..steps as usize).map(|i| centre + spoke.rotated(step * i as f64)));
        }
    }

    fn reversed(&self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge, ..*self }
    }

    /// If `next` runs straight back along this edge, what is left of the two.
    fn fold(&self, next: &Self) -> Option<Self> {
        let tolerance = SAME_POINT / 2.0;
        if self.is_arc() || next.is_arc() {
            let retraced = (next.end - self.start).norm() < SAME_POINT
                && (self.point_at(0.5) - next.point_at(0.5)).norm() < tolerance;
            return retraced.then_some(Self { end: next.end, ..*self });
        }
        if self.chord().dot(next.chord()) >= 0.0 {
            None
        } else if self.distance(next.end) < tolerance {
            Some(Self { end: next.end, ..*self })
        } else {
            (next.distance(self.start) < tolerance).then_some(Self { start: self.start, ..*next })
        }
    }
}

/// The smallest rectangle around two.
pub(crate) fn joined(a: Rect, b: Rect) -> Rect {
    Rect::new(
        xy(a.min().x.min(b.min().x), a.min().y.min(b.min().y)),
        xy(a.max().x.max(b.max().x), a.max().y.max(b.max().y)),
    )
}

/// `rect`, wider by `margin` on every side.
pub(crate) fn padded(rect: Rect, margin: f64) -> Rect {
    Rect::new(rect.min() - xy(margin, margin), rect.max() + xy(margin, margin))
}

/// A closed loop. Each edge ends exactly where the next starts.
#[derive(Clone, Debug)]
pub(crate) struct Contour {
    pub edges: Vec<Edge>,
}

impl Contour {
    /// The loop without repeated vertices and zero-width spikes. Nothing may be left of it.
    pub fn new(vertices: &[Vertex], open_edges: &[usize]) -> Self {
        let mut open = vec![false; vertices.len()];
        open_edges.iter().for_each(|&edge| open[edge] = true);
        let mut edges: Vec<Edge> = Vec::with_capacity(vertices.len());
        let mut start = vertices.first().map_or_else(Xy::zero, |first| xy(first.x, first.y));
        for (index, vertex) in vertices.iter().enumerate() {
            let next = vertices[(index + 1) % vertices.len()];
            let edge = Edge { start, end: xy(next.x, next.y), bulge: vertex.bulge, open: open[index], index };
            start = append(&mut edges, edge);
        }
        // The same again where the loop closes.
        let mut first = 0;
        while edges.len() >= first + 2 {
            let last = edges.len() - 1;
            edges[last].end = edges[first].start;
            if edges[last].chord().norm() < SAME_POINT {
                edges.pop();
            } else if let Some(left) = edges[last].fold(&edges[first]) {
                edges[last] = left;
                first += 1;
            } else {
                break;
            }
        }
        let kept = if edges.len() >= first + 2 { &edges[first..] } else { &[] };
        Self { edges: kept.iter().flat_map(straightened).collect() }
    }

    pub fn from_ring(ring: &LineString) -> Self {
        Self::new(&ring.coords().map(|point| Vertex::line(point.x, point.y)).collect::<Vec<_>>(), &[])
    }

    /// Positive for a counter-clockwise loop.
    pub fn area(&self) -> f64 {
        let term = |edge: &Edge| {
            let beyond = if edge.is_arc() { segment_area(edge.circle().1, edge.sweep()) } else { 0.0 };
            edge.start.cross(edge.end) / 2.0 + beyond
        };
        self.edges.iter().map(term).sum()
    }

    pub fn length(&self) -> f64 {
        self.edges.iter().map(Edge::length).sum()
    }

    pub fn bounds(&self) -> Rect {
        self.edges.iter().map(Edge::bounds).reduce(joined).unwrap_or(Rect::new(Xy::zero(), Xy::zero()))
    }

    /// The loop, running counter-clockwise or not.
    pub fn wound(self, counter_clockwise: bool) -> Self {
        if (self.area() > 0.0) == counter_clockwise {
            return self;
        }
        Self { edges: self.edges.iter().rev().map(Edge::reversed).collect() }
    }

    /// Whether the loop winds around a point that is not on it.
    pub fn encloses(&self, point: Xy) -> bool {
        let subtended = |edge: &Edge| {
            let angle = (edge.start - point).angle_to(edge.end - point);
            let within = |(centre, radius): (Xy, f64)| (point - centre).norm() < radius;
            // Seen from inside its circle, an arc always turns its own way.
            if angle * edge.bulge < 0.0 && within(edge.circle()) { angle + TAU.copysign(edge.bulge) } else { angle }
        };
        self.edges.iter().map(subtended).sum::<f64>().abs() > PI
    }

    pub fn ring(&self) -> LineString {
        let mut points = Vec::new();
        self.edges.iter().for_each(|edge| edge.flatten(&mut points));
        let mut ring = LineString(points);
        ring.close();
        ring
    }

    /// The loop with long runs of short lines replaced by arcs, if it is dense.
    pub fn thinned(&self) -> Self {
        if self.edges.len() <= DENSE {
            return self.clone();
        }
        let mut vertices = Vec::new();
        for run in self.edges.chunk_by(|a, b| !a.is_arc() && !b.is_arc()) {
            if let [edge] = run {
                vertices.push(Vertex::arc(edge.start.x, edge.start.y, edge.bulge));
            } else {
                let points: Vec<Xy> = run.iter().map(|edge| edge.start).chain([run[run.len() - 1].end]).collect();
                vertices.extend(arcs::fit(&points, DENSE_ERROR));
            }
        }
        Self::new(&vertices, &[])
    }

    /// The centre and radius, if the loop is a circle, drawn as arcs or as many lines.
    pub fn as_circle(&self) -> Option<(Xy, f64)> {
        let bounds = self.bounds();
        let (centre, radius) = (bounds.center(), (bounds.width() + bounds.height()) / 4.0);
        let round = |edge: &Edge| {
            [0.0, 0.25, 0.5]
                .iter()
                .all(|&share| ((edge.point_at(share) - centre).norm() - radius).abs() < 0.015 * radius)
        };
        self.edges.iter().all(round).then_some((centre, radius))
    }
}

/// No fewer than the chords that a loop's arcs will be cut into.
pub(super) fn flattened_size(vertices: &[Vertex]) -> f64 {
    let sagittas = vertices
        .iter()
        .zip(vertices.iter().cycle().skip(1))
        .map(|(from, to)| (to.x - from.x).hypot(to.y - from.y) * from.bulge.abs() / 2.0);
    sagittas.map(|sagitta| (sagitta / SAME_POINT).sqrt()).sum()
}

/// Adds an edge, unless it is too short or runs back along the last. Returns where the next one starts.
fn append(edges: &mut Vec<Edge>, mut edge: Edge) -> Xy {
    while edge.chord().norm() >= SAME_POINT {
        let Some(left) = edges.last().and_then(|last| last.fold(&edge)) else {
            edges.push(edge);
            return edge.end;
        };
        edges.pop();
        edge = left;
    }
    edge.start
}

/// The edge itself, or lines in place of an arc that is all but straight.
fn straightened(edge: &Edge) -> impl Iterator<Item = Edge> {
    let sagitta = edge.chord().norm() * edge.bulge.abs() / 2.0;
    let flat = edge.is_arc() && edge.bulge.abs() < 1.0 && (sagitta < 1e-7 || edge.circle().1 > LARGEST_RADIUS);
    let steps = if flat { (sagitta / SAME_POINT).sqrt().ceil().max(1.0) as usize } else { 1 };
    let edge = *edge;
    let at = move |step| match step {
        0 => edge.start,
        _ if step == steps => edge.end,
        _ => edge.point_at(step as f64 / steps as f64),
    };
    (0..steps).map(move |step| Edge {
        start: at(step),
        end: at(step + 1),
        bulge: if flat { 0.0 } else { edge.bulge },
        ..edge
    })
}
