//! A tool's path from above. Every level looks alike from there, so the cuts of only the last are drawn.

use super::layout::View;
use super::style::Style;
use crate::geometry::{Edge, LEVEL, Xy, bounds, xy};
use crate::job::words::trimmed;
use crate::{MoveKind, StepPath};
use geo::{Intersects, Rect};
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_2;

/// Places on the paper are rounded to this, in mm. It keeps the page small, however many moves there are.
const GRAIN: f64 = 0.05;

/// The box round each visit's feed moves, which go beyond a pocket at its open edges.
pub fn extents(step: &StepPath) -> impl Iterator<Item = Rect> {
    step.visits.iter().filter_map(|visit| {
        let feeds = visit.moves.iter().filter(|it| it.kind != MoveKind::Rapid);
        bounds::around(feeds.map(|it| bounds::of_point(xy(it.to[0], it.to[1]))))
    })
}

/// The path `d` of each style, in the order in which they are laid on.
pub fn paths(view: &View, step: &StepPath) -> BTreeMap<Style, String> {
    let (mut lines, mut seen, mut from) = (BTreeMap::<Style, Line>::new(), BTreeSet::new(), step.start);
    let grains = |point: Xy| <[f64; 2]>::from(view.place(point) / GRAIN).map(|it| it.round() as i64);
    for visit in &step.visits {
        let floor = visit.moves.iter().map(|it| it.to[2]).fold(f64::INFINITY, f64::min);
        for next in &visit.moves {
            let edge = next.edge(std::mem::replace(&mut from, next.to));
            let style = match next.kind {
                MoveKind::Rapid => Style::Rapid,
                MoveKind::Link => Style::Link,
                MoveKind::Ramp | MoveKind::Plunge => Style::Entry,
                MoveKind::Cut | MoveKind::Slot | MoveKind::Finish | MoveKind::Adaptive
                    if next.to[2] < floor + LEVEL =>
                {
                    Style::Cut
                }
                MoveKind::Cut | MoveKind::Slot | MoveKind::Finish | MoveKind::Adaptive => continue,
            };
            let ends = [edge.start, edge.end].map(grains);
            let is_point = ends[0] == ends[1] && next.kind != MoveKind::Plunge;
            let near = bounds::padded(Rect::new(edge.start, edge.end), edge.sagitta());
            let shape = (style, ends[0].min(ends[1]), ends[0].max(ends[1]), grains(edge.point_at(0.5)));
            if !is_point && near.intersects(&view.world) && seen.insert(shape) {
                lines.entry(style).or_default().add(&edge, view.scale, grains);
            }
        }
    }
    lines.into_iter().map(|(style, line)| (style, line.d)).collect()
}

#[derive(Default)]
struct Line {
    d: String,
    at: Option<[i64; 2]>,
}

impl Line {
    fn add(&mut self, edge: &Edge, scale: f64, grains: impl Fn(Xy) -> [i64; 2]) {
        let pair = |[x, y]: [i64; 2]| {
            let Xy { x, y } = xy(x as f64, y as f64) * GRAIN;
            format!("{} {}", trimmed(x, 2), trimmed(y, 2))
        };
        let mut at = grains(edge.start);
        if self.at != Some(at) {
            self.d += &format!("M{}", pair(at));
        }
        let is_bent = edge.sagitta() * scale >= GRAIN;
        // In quarters, since SVG finds an arc's centre from its ends.
        let ends: Vec<Xy> = if is_bent { edge.divided(FRAC_PI_2 + 0.01).collect() } else { vec![edge.end] };
        for end in ends.into_iter().map(grains) {
            let by = pair([end[0] - at[0], end[1] - at[1]]);
            self.d += &if is_bent {
                let radius = trimmed(edge.circle().radius * scale, 2);
                format!("a{radius} {radius} 0 0 {} {by}", u8::from(edge.bulge < 0.0))
            } else {
                format!("l{by}")
            };
            at = end;
        }
        self.at = Some(at);
    }
}
