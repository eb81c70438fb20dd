//! Dijkstra's search from all surpluses at once, on Dial's buckets.

use super::network::{Network, number};
use crate::number::Exact;

const NONE: usize = usize::MAX;

/// One doubly linked list of nodes for each distance.
struct Buckets {
    first: Vec<usize>,
    next: Vec<usize>,
    previous: Vec<usize>,
    /// Each node's distance, or `NONE`. It stays when the node leaves its list.
    distance: Vec<usize>,
}

impl Buckets {
    /// Files a node that has not been popped, or moves it nearer.
    fn file(&mut self, node: usize, distance: usize) {
        if self.distance[node] != NONE {
            self.unlink(node);
        }
        let next = std::mem::replace(&mut self.first[distance], node);
        (self.distance[node], self.previous[node], self.next[node]) = (distance, NONE, next);
        if next != NONE {
            self.previous[next] = node;
        }
    }

    fn unlink(&mut self, node: usize) {
        let (previous, next) = (self.previous[node], self.next[node]);
        *(if previous == NONE { &mut self.first[self.distance[node]] } else { &mut self.next[previous] }) = next;
        if next != NONE {
            self.previous[next] = previous;
        }
    }

    fn pop(&mut self, distance: usize) -> Option<usize> {
        let node = self.first[distance];
        (node != NONE).then(|| {
            self.unlink(node);
            node
        })
    }
}

pub(super) struct Search<N> {
    buckets: Buckets,
    /// Each node's distance so far less its price, so that scanning an edge takes one sum and one
    /// comparison. A node not reached yet counts as just past the farthest bucket.
    key: Vec<N>,
    /// The least distance so far of a deficit, and that deficit. Nothing as far can matter.
    nearest: (usize, usize),
}

impl<N: Exact> Search<N> {
    pub(super) fn new(network: &Network<N>, farthest: usize) -> Self {
        let nodes = vec![NONE; network.price.len()];
        let first = vec![NONE; farthest + 1];
        let buckets = Buckets { first, next: nodes.clone(), previous: nodes.clone(), distance: nodes };
        Self { buckets, key: Vec::new(), nearest: (0, NONE) }
    }

    /// Finds the distance L to the nearest deficit, which is at most `farthest`, and raises each
    /// node at a distance d below that by L - d. Returns L.
    pub(super) fn raise_prices(&mut self, network: &mut Network<N>, farthest: usize) -> usize {
        let beyond: N = number(farthest + 1);
        self.key.clear();
        self.key.extend(network.price.iter().map(|price| beyond.minus(price)));
        self.buckets.first[..=farthest].fill(NONE);
        self.buckets.distance.fill(NONE);
        self.nearest = (farthest + 1, NONE);
        for &row in &network.surpluses {
            self.reach(network, row, network.price[row].negated());
        }

        let mut distance = 0;
        while distance < self.nearest.0 {
            match self.buckets.pop(distance) {
                Some(node) => self.scan(network, node),
                None => distance += 1,
            }
        }
        assert!(self.nearest.1 != NONE, "a deficit lies within the last bucket");

        let length = self.nearest.0;
        for (price, &distance) in network.price.iter_mut().zip(&self.buckets.distance) {
            *price = price.plus(&number(length.saturating_sub(distance)));
        }
        length
    }

    fn scan(&mut self, network: &mut Network<N>, node: usize) {
        let base = self.key[node].clone();
        if network.row_nodes().contains(&node) {
            network.steps += 1;
            // The row's own saturated arc needs no exception: its column is finished already.
            let row = node - network.graph.cols();
            let (costs, cols) = (&network.cost[network.graph.edges(row)], network.graph.neighbours(row));
            let mut at = 0;
            while let Some(skipped) = first_shortcut(&base, &costs[at..], &cols[at..], &self.key) {
                at += skipped;
                self.reach(network, cols[at] as usize, base.plus(&costs[at]));
                at += 1;
            }
        }
        let distance = base.plus(&network.price[node]);
        for target in network.side_targets(node) {
            let key = network.side_link(node, target).map(|link| distance.plus(&link).minus(&network.price[target]));
            if let Some(key) = key.filter(|key| *key < self.key[target]) {
                self.reach(network, target, key);
            }
        }
    }

    fn reach(&mut self, network: &Network<N>, node: usize, key: N) {
        let distance = usize::try_from(key.plus(&network.price[node]).to_int()).expect("no link is negative");
        self.key[node] = key;
        if distance < self.nearest.0 {
            if network.is_deficit(node) {
                self.nearest = (distance, node);
            } else {
                self.buckets.file(node, distance);
            }
        }
    }
}

/// The first of a row's edges that gives its column a lesser key.
#[inline]
fn first_shortcut<N: Exact>(base: &N, costs: &[N], cols: &[u32], keys: &[N]) -> Option<usize> {
    costs.iter().zip(cols).position(|(cost, &col)| base.plus(cost) < keys[col as usize])
}
