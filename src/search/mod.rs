//! Chooses tools, from numbers alone. A tool is its place in the cutting order, and a set lists tools in that order.

mod bound;
mod cover;
mod exact;
mod genetic;
mod graph;
mod network;
mod routing;
#[cfg(test)]
mod tests;

pub(crate) use cover::smallest_cover;
pub(crate) use exact::{ExactSearch, Found, Rules};
pub(crate) use genetic::{Segment, evolve};
pub(crate) use graph::{Scratch, StateGraph};
pub(crate) use network::Network;
pub(crate) use routing::{Link, Load, Routing, Site};

/// `set` with `tool` in its place.
pub(crate) fn with(set: &[usize], tool: usize) -> Vec<usize> {
    let mut more = set.to_vec();
    if let Err(place) = more.binary_search(&tool) {
        more.insert(place, tool);
    }
    more
}

pub(crate) fn without(set: &[usize], tool: usize) -> Vec<usize> {
    set.iter().copied().filter(|&other| other != tool).collect()
}
