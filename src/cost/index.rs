//! Eq. 3 to 8 of Yang et al. (2021).

use super::cutter::Cutter;
use crate::job::IndexOptions;

/// What one tool adds to the index in one pocket: `(H / D^epsilon) (A / D + lambda) price`, weighted.
#[derive(Clone, Copy)]
pub(crate) struct IndexTerm {
    a_visit: f64,
    a_square_mm: f64,
}

impl IndexTerm {
    pub fn new(options: &IndexOptions, cutter: &Cutter, depth: f64, weight: f64) -> Self {
        let (diameter, price) = (cutter.diameter(), cutter.price.map_or(0.0, |price| price.value));
        let factor = options.omega * weight * depth / diameter.powf(options.epsilon) * price;
        Self { a_visit: factor * options.lambda, a_square_mm: factor / diameter }
    }

    pub fn value(self, area: f64) -> f64 {
        self.a_visit + self.a_square_mm * area
    }
}

/// The part of the index that no choice of tools changes.
pub(crate) fn fixed_index(options: &IndexOptions, pockets: usize) -> f64 {
    pockets as f64 * (options.gamma1 + options.gamma2)
}
