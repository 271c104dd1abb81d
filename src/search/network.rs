//! The shop model's problem: a graph for each pocket, and a charge for each tool that any of them uses.

use super::graph::{Scratch, StateGraph};
use super::routing::Site;

pub(crate) struct Network {
    /// The number of tools.
    pub tools: usize,
    /// The charge for loading a tool.
    pub change: f64,
    /// The distinct graphs, each with the number of pockets that have it.
    pub graphs: Vec<(StateGraph, f64)>,
    /// The pockets, each after those above it.
    pub sites: Vec<Site>,
}

impl Network {
    /// The value of `set` if each pocket takes its own cheapest chain. No routing of the set costs less.
    pub fn relaxed(&self, set: &[usize], scratch: &mut Scratch) -> f64 {
        let chains: f64 = self.graphs.iter().map(|(graph, copies)| copies * graph.cheapest(set, scratch)).sum();
        chains + self.change * set.len() as f64
    }

    /// The tools that can cut somewhere.
    pub fn usable(&self) -> Vec<usize> {
        (0..self.tools).filter(|&tool| self.graphs.iter().any(|(graph, _)| graph.has(tool))).collect()
    }

    /// The value of a set, every tool of which must cut; infinite if it cannot be routed so.
    pub fn score(&self, set: &[usize]) -> f64 {
        self.route(set).filter(|routing| routing.idle.is_empty()).map_or(f64::INFINITY, |routing| routing.value)
    }
}
