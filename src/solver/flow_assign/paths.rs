//! A maximal set of compatible augmenting paths, by depth-first search on links of length 0.
//!
//! Paths are compatible when they share no link, and no node but the source and the sink. No cycle
//! has length 0, so the search never meets its own path, and a node that it has left is of no more
//! use. A used link turns into one of length 1, so each path can be flipped as soon as it is found.

use super::network::Network;
use crate::number::Exact;

/// Augments along every path found. Returns the most paths that the source or the sink carried.
pub(super) fn augment<N: Exact>(network: &mut Network<N>) -> usize {
    let nodes = network.price.len();
    let mut walk = Walk { entered: vec![false; nodes], tried: vec![0; nodes] };
    let mut carried = [0; 2];
    // An explicit stack, since a path may pass through every vertex.
    let mut path = Vec::new();
    let mut surpluses = std::mem::take(&mut network.surpluses);
    surpluses.retain(|&surplus| {
        path.clear();
        path.push(surplus);
        network.steps += 1;
        while let Some(&node) = path.last().filter(|&&node| !network.is_deficit(node)) {
            if let Some(next) = walk.advance(network, node) {
                // The source and the sink may be entered again; their cursors only advance.
                walk.entered[next] = next < network.source();
                network.steps += u64::from(network.row_nodes().contains(&next));
                path.push(next);
            } else {
                path.pop();
            }
        }
        for link in path.windows(2) {
            if let Some(end) = link[1].checked_sub(network.source()) {
                carried[end] += 1;
            }
            walk.flip(network, link[0], link[1]);
        }
        path.is_empty()
    });
    network.surpluses = surpluses;
    carried[0].max(carried[1])
}

struct Walk {
    entered: Vec<bool>,
    /// How many of each node's links have been tried. A row's edges come before its side link.
    tried: Vec<usize>,
}

impl Walk {
    /// The far end of a node's next link of length 0 to a node not entered yet.
    fn advance<N: Exact>(&mut self, network: &Network<N>, node: usize) -> Option<usize> {
        let mut degree = 0;
        if network.row_nodes().contains(&node) {
            let row = node - network.graph.cols();
            let (costs, cols) = (&network.cost[network.graph.edges(row)], network.graph.neighbours(row));
            degree = cols.len();
            let (from, own) = (self.tried[node].min(degree), &network.price[node]);
            let found = costs[from..].iter().zip(&cols[from..]).position(|(cost, &col)| {
                cost.plus(&network.price[col as usize]) == *own && !self.entered[col as usize]
            });
            if let Some(skipped) = found {
                self.tried[node] = from + skipped + 1;
                return Some(cols[from + skipped] as usize);
            }
        }
        let targets = network.side_targets(node);
        let untried = targets.start + self.tried[node].saturating_sub(degree)..targets.end;
        let found = untried.into_iter().find(|&to| !self.entered[to] && network.side_link(node, to) == Some(N::zero()));
        self.tried[node] = degree + found.map_or(targets.end, |to| to + 1) - targets.start;
        found
    }

    /// Saturates the arc of a forward link, or makes that of a backward link idle. The links of a
    /// path must come in order.
    fn flip<N: Exact>(&self, network: &mut Network<N>, from: usize, to: usize) {
        let (source, cols) = (network.source(), network.graph.cols());
        if from >= source || to >= source {
            let fed = &mut network.fed[from.min(to)];
            *fed = !*fed;
        } else if from >= cols {
            network.mate[to] = Some((from, network.graph.edges(from - cols).start + self.tried[from] - 1));
        } else if network.mate[from].is_some_and(|(row, _)| row == to) {
            // The path came from the sink, so no new row has taken this column.
            network.mate[from] = None;
        }
    }
}
