//! One outline at one allowance: what any diameter reaches in it.

use super::axis::Axis;
use super::offsets::{self, POLYGON_FIT, Reach};
use super::region::Region;
use super::sweep::{Sweep, Thickest};
use crate::control::Crew;
use crate::error::Result;
use geo::{Area, MultiPolygon};
use once_cell::sync::OnceCell;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

/// A tool that would clear less than this, in mm, times the pocket's perimeter does not visit it.
const SLIVER: f64 = 0.005;

/// Answers that are worth keeping, shared between threads.
#[derive(Debug)]
pub(super) struct Memo<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&key) {
            return value.clone();
        }
        let value = compute();
        known().insert(key, value.clone());
        value
    }
}

#[derive(Debug)]
pub(crate) struct Shape {
    pub(super) region: Region,
    allowance: f64,
    /// None in an open pocket, and where it could not be built.
    pub(super) axis: Option<Axis>,
    /// The area of the target.
    pub area: f64,
    target: OnceCell<MultiPolygon>,
    reaches: Memo<u64, Arc<Reach>>,
    sweeps: Memo<u64, Sweep>,
    thickest: Memo<u64, Thickest>,
}

impl Shape {
    pub(super) fn new(region: Region, allowance: f64, crew: &Crew) -> Result<Self> {
        let axis = region.parts.as_ref().map(|parts| Axis::new(parts, allowance, crew)).transpose()?.flatten();
        let (reaches, sweeps, thickest) = Default::default();
        let mut shape = Self { region, allowance, axis, area: 0.0, target: OnceCell::new(), reaches, sweeps, thickest };
        shape.area = shape.axis.as_ref().map_or_else(|| shape.target().unsigned_area(), Axis::target_area);
        Ok(shape)
    }

    pub fn is_open(&self) -> bool {
        self.region.sides.is_some()
    }

    /// The least area that is worth a visit.
    pub fn sliver(&self) -> f64 {
        SLIVER * self.region.perimeter
    }

    /// The area of its convex hull.
    pub fn spread(&self) -> f64 {
        self.region.spread
    }

    pub fn sweep(&self, diameter: f64) -> Sweep {
        let radius = diameter / 2.0;
        let sweep = match &self.axis {
            Some(axis) => axis.sweep(radius),
            None => self.sweeps.get(diameter.to_bits(), || {
                Reach::new(&self.region, self.target(), self.allowance, radius).measure(
                    &self.region,
                    self.target(),
                    radius,
                )
            }),
        };
        Sweep { area: sweep.area.min(self.area), ..sweep }
    }

    /// The thickest stock that a tool which fits leaves. Its place is from the shape's own origin.
    pub fn thickest(&self, diameter: f64) -> Thickest {
        self.thickest.get(diameter.to_bits(), || match &self.axis {
            Some(axis) => axis.thickest(diameter / 2.0),
            None => self.reach(diameter).thickest(self.target()),
        })
    }

    pub(super) fn target(&self) -> &MultiPolygon {
        let traced = || self.axis.as_ref()?.outline(self.allowance, self.allowance);
        self.target.get_or_init(|| traced().unwrap_or_else(|| offsets::target(&self.region, self.allowance)))
    }

    pub(super) fn reach(&self, diameter: f64) -> Arc<Reach> {
        let radius = diameter / 2.0;
        let traced = || Some(Reach { centres: self.traced(radius, radius)?, swept: self.traced(radius, 0.0)? });
        let offset = || Reach::new(&self.region, self.target(), self.allowance, radius);
        self.reaches.get(diameter.to_bits(), || Arc::new(traced().unwrap_or_else(offset)))
    }

    /// What a tool sweeps, less a band `inset` wide along its edge, if the medial axis can draw it.
    pub(super) fn traced(&self, radius: f64, inset: f64) -> Option<MultiPolygon> {
        self.axis.as_ref()?.outline(radius + self.allowance - POLYGON_FIT, self.allowance + inset)
    }
}
