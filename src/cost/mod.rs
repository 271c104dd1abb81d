//! What a visit costs: which tool may make which cut, with what data, in what time; and the published index.

mod adaptive;
mod adaptive_feeds;
mod cutter;
mod data;
mod descent;
mod drills;
mod feeds;
mod fitted;
mod index;
mod level;
mod motion;
mod profiling;
mod reach;
pub(crate) mod rules;
mod stiffness;
mod suitability;
mod table;
mod trust;
mod visit;

pub(crate) use adaptive::Adaptive;
pub(crate) use cutter::Cutter;
pub use data::{CuttingData, Figure, Limit, Source};
pub(crate) use drills::{drilling, point_length};
pub(crate) use feeds::Doubt;
#[cfg(test)]
pub(crate) use fitted::ON_TRIAL;
pub(crate) use index::{IndexTerm, fixed_index};
pub(crate) use level::Before;
pub(crate) use motion::Axes;
pub(crate) use profiling::{Lifts, Profiling};
pub(crate) use reach::{Headroom, Shortfall, UNKNOWN_HOLDER};
pub(crate) use suitability::{Unsuited, can_plunge, made_of_the_rest, what_would_suit};
pub(crate) use visit::{Extent, Time, Visit};
