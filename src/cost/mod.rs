//! What a visit costs: the published index, and time and money.

mod data;

pub use data::{CuttingData, Figure, Limit, Source};
