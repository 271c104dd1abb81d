//! One outline at one allowance: what any diameter reaches in it.

use super::axis::{Axis, TightSpots};
use super::bounds;
use super::contour::Contour;
use super::fence::Fence;
use super::offsets::{self, Reach};
use super::open::Surroundings;
use super::polygons::offset;
use super::region::Region;
use super::relief::{Relief, Ring};
use super::rings::LEAD_IN;
use super::sweep::{Sweep, Thickest};
use super::tolerance::{HAIRLINE, LEAST_CUT_WIDTH, POLYGON_FIT};
use super::vector::{Vector, Xy};
use crate::control::Workers;
use crate::error::Result;
use geo::{Area, BooleanOps, Intersects, MultiPolygon};
use once_cell::sync::OnceCell;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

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
    pub(super) allowance: f64,
    /// None in an open pocket, and where it could not be built.
    pub(super) axis: Option<Axis>,
    /// In an open pocket, where it could be built.
    pub(super) around: Option<Surroundings>,
    /// The same for so much space that only true walls shape the rings near the pocket.
    pub(super) wide: Option<Surroundings>,
    /// No point of the pocket is further than this from its walls.
    pub(super) widest: f64,
    /// The area of the target.
    pub area: f64,
    target: OnceCell<MultiPolygon>,
    floor_fence: OnceCell<Fence>,
    target_fence: OnceCell<Fence>,
    tight_spots: OnceCell<Option<TightSpots>>,
    pub(super) relief: OnceCell<Relief>,
    /// By radius and stepover.
    pub(super) slow_rings: Memo<[u64; 2], Arc<[Ring]>>,
    /// The rings that tools share, in a pocket with very many walls.
    pub(super) rungs: Memo<i32, Option<Ring>>,
    /// The same in an open pocket, as loops: which parts of them meet stock depends on the tool.
    pub(super) open_rungs: Memo<i32, Arc<[Contour]>>,
    /// By radius.
    pub(super) tight_rings: Memo<u64, Arc<[f64]>>,
    pub(super) corner_hops: Memo<u64, f64>,
    swept: Memo<u64, Arc<MultiPolygon>>,
    rests: Memo<u64, Arc<MultiPolygon>>,
    overhanging: Memo<u64, Arc<MultiPolygon>>,
    sweeps: Memo<u64, Sweep>,
    thickest: Memo<u64, Thickest>,
}

impl Shape {
    /// No tool may be wider than `overhang`.
    pub(super) fn new(region: Region, allowance: f64, overhang: f64, workers: &Workers) -> Result<Self> {
        let space = |reach: f64| {
            let space = region.sides.as_ref().map(|sides| Surroundings::new(&region, sides, allowance, reach, workers));
            space.transpose().map(Option::flatten)
        };
        let size = bounds::size(region.bounds);
        let widest = if region.sides.is_some() { size.norm() + 2.0 * overhang } else { size.x.min(size.y) };
        let (around, wide) = (space(overhang)?, space(widest + overhang)?);
        let axis = region.parts.as_ref().map(|parts| Axis::new(parts, allowance, workers)).transpose()?.flatten();
        let (target, tight_spots, relief, slow_rings, rungs, tight_rings, sweeps, thickest) = Default::default();
        let (swept, rests, overhanging, open_rungs, floor_fence, target_fence, corner_hops) = Default::default();
        #[rustfmt::skip]
        let mut shape = Self {
            region, allowance, axis, around, wide, widest, area: 0.0, target, tight_spots, relief, slow_rings, rungs,
            tight_rings, swept, rests, overhanging, open_rungs, sweeps, thickest, floor_fence, target_fence, corner_hops,
        };
        shape.area = shape.axis.as_ref().map_or_else(|| shape.target().unsigned_area(), Axis::target_area);
        Ok(shape)
    }

    pub fn is_open(&self) -> bool {
        self.region.sides.is_some()
    }

    /// False where its medial axis could not be built, and offsets stand in for that.
    pub fn has_axis(&self) -> bool {
        self.axis.is_some() || self.wide.is_some()
    }

    /// Whether anything bounds the tool. Nothing does on the top of a boss.
    pub fn has_walls(&self) -> bool {
        self.region.sides.as_ref().is_none_or(|sides| !sides.walls.0.is_empty() || !sides.blocks.0.is_empty())
    }

    /// From corner to corner of its box.
    pub fn across(&self) -> f64 {
        bounds::size(self.region.bounds).norm()
    }

    /// The least area that is worth a visit.
    pub fn sliver(&self) -> f64 {
        LEAST_CUT_WIDTH * self.region.perimeter
    }

    /// No tool that is wider fits a closed pocket.
    pub fn width(&self) -> f64 {
        self.region.bounds.width().min(self.region.bounds.height())
    }

    pub fn sweep(&self, diameter: f64) -> Sweep {
        let radius = diameter / 2.0;
        let sweep = match &self.axis {
            Some(axis) => axis.sweep(radius),
            None => self.sweeps.get(diameter.to_bits(), || {
                let traced = || {
                    let (around, sides) = self.around.as_ref().zip(self.region.sides.as_ref())?;
                    let fence = self.target_fence.get_or_init(|| Fence::around(self.target()));
                    around.measure(sides, self.target(), fence, radius)
                };
                traced().unwrap_or_else(|| self.by_offsets(radius).measure(&self.region, self.target(), radius))
            }),
        };
        Sweep { area: sweep.area.min(self.area), ..sweep }
    }

    /// The thickest stock that a tool which fits leaves. Its place is from the shape's own origin.
    pub fn thickest(&self, diameter: f64) -> Thickest {
        self.thickest.get(diameter.to_bits(), || match &self.axis {
            Some(axis) => axis.thickest(diameter / 2.0),
            None => offsets::thickest(self.target(), &self.swept(diameter)),
        })
    }

    /// None where the medial axis could not be built.
    pub fn tight_spots(&self) -> Option<&TightSpots> {
        let find = || match &self.around {
            None => Some(self.axis.as_ref()?.tight_spots(|_| true)),
            Some(around) => Some(around.axis.tight_spots(self.is_over_floor())),
        };
        self.tight_spots.get_or_init(find).as_ref()
    }

    /// The axis of an open pocket runs on through the air around it. This tells which of its places are in the pocket.
    pub(super) fn is_over_floor(&self) -> impl Fn(Xy) -> bool {
        let window = bounds::padded(self.region.bounds, HAIRLINE);
        move |at| {
            window.intersects(&at) && (self.floor_fence().encloses(at) || self.floor_fence().is_within(at, HAIRLINE))
        }
    }

    pub(super) fn floor_fence(&self) -> &Fence {
        self.floor_fence.get_or_init(|| Fence::around(self.region.floor()))
    }

    pub fn target(&self) -> &MultiPolygon {
        let traced = || match &self.around {
            Some(around) if self.allowance > 0.0 => Some(around.beyond_allowance()?.intersection(self.region.floor())),
            _ => self.axis.as_ref()?.outline(self.allowance, self.allowance),
        };
        self.target.get_or_init(|| traced().unwrap_or_else(|| offsets::target(&self.region, self.allowance)))
    }

    /// What a tool sweeps of the target.
    pub(super) fn swept(&self, diameter: f64) -> Arc<MultiPolygon> {
        let radius = diameter / 2.0;
        let traced = || match &self.around {
            Some(around) => Some(around.swept(radius)?.intersection(self.target())),
            None => self.traced(radius, 0.0),
        };
        self.swept.get(diameter.to_bits(), || Arc::new(traced().unwrap_or_else(|| self.by_offsets(radius).swept)))
    }

    pub(super) fn reach(&self, diameter: f64) -> Reach {
        let radius = diameter / 2.0;
        let traced = || match self.around.as_ref().zip(self.region.sides.as_ref()) {
            Some((around, sides)) => {
                Some(around.centres(radius)?.intersection(&offsets::within_reach(self.target(), sides, radius)))
            }
            None => self.traced(radius, radius),
        };
        traced().map_or_else(
            || self.by_offsets(radius),
            |centres| Reach { centres, swept: (*self.swept(diameter)).clone() },
        )
    }

    /// What a tool leaves of the target, less a hairline all round. What is too thin to be in the way is then gone.
    pub(super) fn rest_within(&self, diameter: f64) -> Arc<MultiPolygon> {
        let find = || offset(&self.target().difference(&*self.swept(diameter)), -HAIRLINE);
        self.rests.get(diameter.to_bits(), || Arc::new(find()))
    }

    /// Where the axis of a tool goes while the tool hangs out over an open edge, and perhaps elsewhere too.
    pub(super) fn overhanging(&self, diameter: f64) -> Arc<MultiPolygon> {
        let radius = diameter / 2.0;
        let find = || {
            let by_walls = self.around.as_ref().and_then(|around| around.centres(radius));
            let Some((sides, centres)) = self.region.sides.as_ref().zip(by_walls) else {
                return self.reach(diameter).centres;
            };
            let near_mouths = offsets::near_mouths(self.target(), sides, radius);
            centres.intersection(&Self::in_front(sides, radius + LEAD_IN).union(&near_mouths))
        };
        self.overhanging.get(diameter.to_bits(), || Arc::new(find()))
    }

    /// What a tool sweeps of a closed pocket, less a band `inset` wide along its edge, if the medial axis can draw it.
    pub(super) fn traced(&self, radius: f64, inset: f64) -> Option<MultiPolygon> {
        self.axis.as_ref()?.outline(radius + self.allowance - POLYGON_FIT, self.allowance + inset)
    }

    fn by_offsets(&self, radius: f64) -> Reach {
        Reach::new(&self.region, self.target(), self.allowance, radius)
    }
}
