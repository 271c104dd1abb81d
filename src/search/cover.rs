//! The fewest tools that finish every pocket.

use super::network::Network;
use super::with;
use std::collections::BTreeSet;

/// Choices tried before the smallest cover so far is taken. Real libraries need a handful.
const PATIENCE: usize = 20_000;

/// A smallest set that includes `required` and has a finishing tool for every pocket.
pub(crate) fn smallest_cover(network: &Network, required: &[usize]) -> Vec<usize> {
    let finishers =
        |graph: &super::StateGraph| (0..network.tools).filter(|&tool| graph.finishes(tool)).collect::<Vec<_>>();
    let distinct: BTreeSet<Vec<usize>> = network.graphs.iter().map(|(graph, _)| finishers(graph)).collect();
    let unfinished =
        distinct.iter().filter(|tools| !tools.iter().any(|tool| required.contains(tool))).collect::<Vec<_>>();
    let (mut best, mut patience) = (None, PATIENCE);
    extend(required, &unfinished, &mut best, &mut patience);
    best.unwrap_or_else(|| required.to_vec())
}

fn extend(set: &[usize], unfinished: &[&Vec<usize>], best: &mut Option<Vec<usize>>, patience: &mut usize) {
    let Some(hardest) = unfinished.iter().min_by_key(|tools| tools.len()) else {
        *best = Some(set.to_vec());
        return;
    };
    let left_by =
        |tool: usize| unfinished.iter().copied().filter(|tools| tools.binary_search(&tool).is_err()).collect();
    let mut choices: Vec<(usize, Vec<&Vec<usize>>)> = hardest.iter().map(|&tool| (tool, left_by(tool))).collect();
    choices.sort_by(|a, b| a.1.len().cmp(&b.1.len()).then_with(|| a.1.cmp(&b.1)));
    choices.dedup_by(|a, b| a.1 == b.1);
    for (tool, left) in choices {
        let at_least = set.len() + if left.is_empty() { 1 } else { 2 };
        if best.as_ref().is_some_and(|best| at_least >= best.len() || *patience == 0) {
            return;
        }
        *patience = patience.saturating_sub(1);
        extend(&with(set, tool), &left, best, patience);
    }
}
