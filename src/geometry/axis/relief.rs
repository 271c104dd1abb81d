//! The ridges, peaks and bends of an axis.

use super::Axis;
use super::wall::Wall;
use crate::geometry::relief::{Bend, Peak, Relief, Ridge};
use crate::geometry::tolerance::FIT;
use crate::geometry::vector::{Vector, Xy};
use std::collections::BTreeMap;

/// A strip with less length for its rise is a blunt corner, which is no slot for any tool.
const LEAST_RUN: f64 = 0.5;

/// Lengths within about a fortieth of each other have the same, which keeps the lists short for any drawing.
fn class(length: f64) -> i32 {
    (40.0 * length.asinh()).round() as i32
}

impl Wall {
    fn angle(&self) -> f64 {
        self.from.normal.angle_to(self.to.normal).abs()
    }

    /// The length of the curve that is `distance` out from it.
    fn length_at(&self, distance: f64) -> f64 {
        if self.is_line() { self.extent(0.0) } else { self.angle() * (self.radius - self.turn * distance).abs() }
    }
}

impl Axis {
    /// `counts` is asked whether a place on the axis is in the pocket.
    pub fn relief(&self, counts: impl Fn(Xy) -> bool) -> Relief {
        let (discs, allowance) = (&self.skeleton.discs, self.allowance);
        let (mut ridges, mut bends) = (BTreeMap::new(), BTreeMap::new());
        let mut add_bend = |wall: &Wall, clearance: f64| {
            let (radius, height) = (wall.turn * wall.radius - allowance, clearance - allowance);
            let key = (wall.is_fillet(), class(radius), class(height));
            if !wall.is_line() {
                bends.entry(key).or_insert(Bend { radius, angle: 0.0, height }).angle += wall.angle();
            }
        };
        for strip in &self.skeleton.strips {
            let (narrow, wide) = (&discs[strip.narrow], &discs[strip.wide]);
            let places = [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| narrow.centre + (wide.centre - narrow.centre) * share);
            let share = places.into_iter().filter(|&at| counts(at)).count() as f64 / places.len() as f64;
            let middle = narrow.clearance.midpoint(wide.clearance);
            let length = strip.opening.length_at(middle).midpoint(strip.closing.length_at(middle));
            let (low, high) = (narrow.clearance - allowance, wide.clearance - allowance);
            let run = length / (high - low).max(FIT / 100.0);
            if share > 0.0 && run > LEAST_RUN {
                let key = (class(low), class(high), class(run.min(3.0)));
                ridges.entry(key).or_insert(Ridge { low, high, length: 0.0, run }).length += share * length;
            }
            [&strip.opening, &strip.closing].into_iter().filter(|_| share > 0.0).for_each(|it| add_bend(it, middle));
        }
        for fillet in self.skeleton.fillets.iter().filter(|fillet| counts(discs[fillet.disc].centre)) {
            add_bend(&fillet.wall, discs[fillet.disc].clearance);
        }

        let stand_out = self.wider_than_way_in().into_iter().zip(discs).filter(|it| it.0 > FIT && counts(it.1.centre));
        let peaks = stand_out.map(|(fall, disc)| {
            let height = disc.clearance - allowance;
            Peak { at: disc.centre, height, saddle: (height - fall).max(-1.0) }
        });
        let mut peaks: Vec<Peak> = peaks.collect();
        peaks.sort_by(|a, b| b.height.total_cmp(&a.height).then(a.saddle.total_cmp(&b.saddle)));
        Relief { ridges: ridges.into_values().collect(), peaks, bends: bends.into_values().collect() }
    }
}
