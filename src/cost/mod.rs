//! What a visit costs: the published index, and cutting data, reach and time.

mod cutter;
mod data;
mod index;
mod reach;
mod table;
mod visit;

pub(crate) use cutter::Cutter;
pub use data::{CuttingData, Figure, Limit, Source};
pub(crate) use index::{IndexTerm, fixed_index};
pub(crate) use reach::{Headroom, Shortfall};
pub(crate) use visit::{Extent, Time, Visit};
