//! From a set of tools to each pocket's chain and the order of the cuts.

use super::network::Network;
use super::with;

/// A pocket in a [`Network`].
pub(crate) struct Site {
    /// Its index in the network's graphs.
    pub graph: usize,
    pub links: Vec<Link>,
}

/// A pocket lies under another, which must be cleared over it first.
pub(crate) struct Link {
    /// The site above.
    pub above: usize,
    /// For each tool, the first in the cutting order that leaves nothing in its way above. Later ones leave less.
    pub opener: Vec<usize>,
}

/// One loading of a tool, and the sites that it cuts, in order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Load {
    pub tool: usize,
    pub sites: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Routing {
    /// The tools of each site.
    pub chains: Vec<Vec<usize>>,
    pub loads: Vec<Load>,
    /// Tools of the set for which no pocket has anything to cut.
    pub idle: Vec<usize>,
    pub value: f64,
}

/// What the pockets below, and the tools that must cut, ask of a chain.
#[derive(Clone, Default)]
struct Demands {
    stops: Vec<(usize, usize)>,
    least_last: usize,
}

impl Network {
    /// None if `set` cannot finish every pocket.
    pub fn route(&self, set: &[usize]) -> Option<Routing> {
        // A pocket above can be opened by the tool itself, at the price of a visit, or later, at that of a reload.
        let waiting = self.route_with(set, false)?;
        if waiting.loads.len() + waiting.idle.len() == set.len() {
            return Some(waiting);
        }
        self.route_with(set, true).filter(|opening| opening.value <= waiting.value).or(Some(waiting))
    }

    fn route_with(&self, set: &[usize], open_in_turn: bool) -> Option<Routing> {
        let own: Vec<Vec<usize>> = self.graphs.iter().map(|(graph, _)| graph.chain(set)).collect::<Option<_>>()?;
        let mut demands = vec![Demands::default(); self.sites.len()];
        let mut chains = vec![Vec::new(); self.sites.len()];
        for (index, site) in self.sites.iter().enumerate().rev() {
            let (graph, asked) = (&self.graphs[site.graph].0, &mut demands[index]);
            chains[index] = if asked.stops.is_empty() && own[site.graph].last() >= Some(&asked.least_last) {
                own[site.graph].clone()
            } else {
                graph.chain_via(set, &asked.stops, asked.least_last).or_else(|| {
                    asked.stops.clear();
                    graph.chain_via(set, &[], asked.least_last)
                })?
            };
            for link in &site.links {
                let (above, asked) = (&self.graphs[self.sites[link.above].graph].0, &mut demands[link.above]);
                for &tool in &chains[index] {
                    let stop = (link.opener[tool], tool);
                    asked.least_last = asked.least_last.max(stop.0);
                    let possible = set.iter().any(|&other| (stop.0..=stop.1).contains(&other) && above.has(other));
                    if open_in_turn && possible && !asked.stops.contains(&stop) {
                        asked.stops.push(stop);
                    }
                }
            }
        }
        let idle = self.give_work_to_all(set, &mut chains, &mut demands);
        let loads = Load::schedule(&self.sites, &chains, self.tools);
        let cutting: f64 =
            self.sites.iter().zip(&chains).map(|(site, chain)| self.graphs[site.graph].0.value(chain)).sum();
        Some(Routing { value: cutting + self.change * loads.len() as f64, chains, loads, idle })
    }

    /// Puts each tool that no pocket chose into the chain where it adds least. Returns those that fit nowhere.
    fn give_work_to_all(&self, set: &[usize], chains: &mut [Vec<usize>], demands: &mut [Demands]) -> Vec<usize> {
        let mut visits = vec![0_usize; self.tools];
        chains.iter().flatten().for_each(|&tool| visits[tool] += 1);
        let mut idle = Vec::new();
        while let Some(&tool) = set.iter().find(|tool| visits[**tool] == 0 && !idle.contains(*tool)) {
            let detour = |(index, site): (usize, &Site)| {
                let graph = &self.graphs[site.graph].0;
                if !graph.has(tool)
                    || site.links.iter().any(|link| chains[link.above].last() < Some(&link.opener[tool]))
                {
                    return None;
                }
                let stops = [&demands[index].stops[..], &[(tool, tool)]].concat();
                let chain = graph.chain_via(&with(&chains[index], tool), &stops, demands[index].least_last)?;
                Some((graph.value(&chain) - graph.value(&chains[index]), index, chain, stops))
            };
            let Some((_, index, chain, stops)) =
                self.sites.iter().enumerate().filter_map(detour).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                idle.push(tool);
                continue;
            };
            chains[index].iter().for_each(|&tool| visits[tool] -= 1);
            chain.iter().for_each(|&tool| visits[tool] += 1);
            (chains[index], demands[index].stops) = (chain, stops);
            for link in &self.sites[index].links {
                demands[link.above].least_last = demands[link.above].least_last.max(link.opener[tool]);
            }
        }
        idle
    }
}

impl Load {
    /// Orders the cuts: each after the one before it in its pocket, and after those that open the pockets above.
    /// The largest tool that can do all its work in one loading goes first.
    fn schedule(sites: &[Site], chains: &[Vec<usize>], tools: usize) -> Vec<Self> {
        let mut waiting = vec![Vec::new(); tools];
        for (site, chain) in chains.iter().enumerate() {
            chain.iter().for_each(|&tool| waiting[tool].push(site));
        }
        let mut done = vec![0; sites.len()];
        let mut loads = Vec::new();
        loop {
            let pass = |tool: usize| {
                let (mut done, mut cut) = (done.clone(), Vec::new());
                for &site in &waiting[tool] {
                    let is_open =
                        |link: &Link| chains[link.above][..done[link.above]].last() >= Some(&link.opener[tool]);
                    if chains[site][done[site]] == tool && sites[site].links.iter().all(is_open) {
                        done[site] += 1;
                        cut.push(site);
                    }
                }
                (!cut.is_empty()).then_some((Self { tool, sites: cut }, done))
            };
            let mut passes = (0..tools).filter(|&tool| !waiting[tool].is_empty()).filter_map(pass);
            let is_whole = |(load, _): &(Self, Vec<usize>)| load.sites.len() == waiting[load.tool].len();
            let Some(first) = passes.next() else {
                return loads;
            };
            let (load, now_done) = if is_whole(&first) { first } else { passes.find(is_whole).unwrap_or(first) };
            waiting[load.tool].retain(|site| load.sites.binary_search(site).is_err());
            done = now_done;
            loads.push(load);
        }
    }
}
