//! The flow network, its prices and its residual links.
//!
//! Nodes are numbered columns first, then rows, the source and the sink. An arc from v to w has the
//! net cost c - p(v) + p(w). While it is idle it gives a link from v to w of length
//! ceil(net / epsilon); while it is saturated, a link back of length 1 - ceil(net / epsilon). No
//! link has a negative length.
//!
//! Prices are multiples of epsilon, so they are stored as counts of it, and costs are stored
//! rounded up to it. A length is then a plain sum.

use std::ops::Range;

use crate::instance::{Graph, Instance, Weights, pairs};
use crate::number::{Exact, Int};

pub(super) struct Network<'a, N> {
    pub(super) graph: &'a Graph,
    weights: &'a Weights,
    /// Each edge's weight times K, in epsilons, rounded up.
    pub(super) cost: Vec<N>,
    pub(super) price: Vec<N>,
    /// Whether the dummy arc of each column and row is saturated.
    pub(super) fed: Vec<bool>,
    /// For each column, the row node and the edge of its saturated arc.
    pub(super) mate: Vec<Option<(usize, usize)>>,
    /// The row nodes that are fed and unmatched.
    pub(super) surpluses: Vec<usize>,
    pub(super) steps: u64,
}

pub(super) fn number<N: Exact>(count: usize) -> N {
    i64::try_from(count).expect("a count of things in memory fits").into()
}

impl<'a, N: Exact> Network<'a, N> {
    pub(super) fn new(instance: &'a Instance, matching: &[Option<usize>]) -> Self {
        let (graph, cols) = (instance.graph(), instance.cols());
        let (mut fed, mut mate) = (vec![false; cols + graph.rows()], vec![None; cols]);
        for (row, col) in pairs(matching) {
            (fed[col], fed[cols + row]) = (true, true);
            mate[col] = graph.find(row, col).map(|edge| (cols + row, edge));
        }
        let (cost, price) = (Vec::with_capacity(graph.edge_count()), vec![N::zero(); fed.len() + 2]);
        Self { graph, weights: instance.weights(), cost, price, fed, mate, surpluses: Vec::new(), steps: 0 }
    }

    pub(super) fn row_nodes(&self) -> Range<usize> {
        self.graph.cols()..self.source()
    }

    pub(super) fn source(&self) -> usize {
        self.fed.len()
    }

    pub(super) fn sink(&self) -> usize {
        self.fed.len() + 1
    }

    /// Whether a node is a column that feeds the sink and is unmatched.
    pub(super) fn is_deficit(&self, node: usize) -> bool {
        self.mate.get(node).is_some_and(|mate| mate.is_none() && self.fed[node])
    }

    pub(super) fn assignment(&self) -> Vec<Option<usize>> {
        let mut assignment = vec![None; self.graph.rows()];
        for (col, mate) in self.mate.iter().enumerate() {
            if let Some((row, _)) = mate {
                assignment[row - self.graph.cols()] = Some(col);
            }
        }
        assignment
    }

    /// Starts a phase at an `epsilon` that is q times smaller: takes the matching apart, leaves the
    /// dummy arcs, and raises prices so that no link is negative.
    pub(super) fn reset(&mut self, q: usize, k: &Int, epsilon: &Int) {
        // Both are powers of q, so one divides the other.
        let weights = (0..self.weights.len()).map(|edge| self.weights.at::<N>(edge));
        self.cost.clear();
        if epsilon > k {
            let unit = N::from_int(&(epsilon / k));
            self.cost.extend(weights.map(|weight| weight.negated().over(&unit).negated()));
        } else {
            let factor = N::from_int(&(k / epsilon));
            self.cost.extend(weights.map(|weight| weight.times(&factor)));
        }

        self.mate.fill(None);
        self.surpluses = self.row_nodes().filter(|&row| self.fed[row]).collect();
        for node in 0..self.price.len() {
            let lifts = match self.fed.get(node) {
                Some(&fed) if node < self.graph.cols() => 2 + usize::from(fed),
                Some(&fed) => usize::from(!fed),
                None => 1 + usize::from(node == self.sink()),
            };
            self.price[node] = self.price[node].times(&number(q)).plus(&number(lifts * (q - 1)));
        }
    }

    /// The nodes that [`Self::side_link`] may lead to from a node.
    #[inline]
    pub(super) fn side_targets(&self, node: usize) -> Range<usize> {
        let only = |target: usize| target..target + 1;
        match self.mate.get(node) {
            Some(Some((row, _))) => only(*row),
            Some(None) => only(self.sink()),
            None if node == self.source() => self.row_nodes(),
            None if node == self.sink() => 0..self.graph.cols(),
            None => only(self.source()),
        }
    }

    /// The length of the link to one of [`Self::side_targets`], if it exists. These are all the
    /// links but those from a row to a column, which the searches scan in a tighter loop.
    #[inline]
    pub(super) fn side_link(&self, from: usize, to: usize) -> Option<N> {
        let rise = || self.price[to].minus(&self.price[from]);
        let back = || rise().plus(&N::from(1));
        match self.mate.get(from) {
            Some(Some((_, edge))) => Some(back().minus(&self.cost[*edge])),
            Some(None) => (!self.fed[from]).then(rise),
            None if from == self.source() => (!self.fed[to]).then(rise),
            None if from == self.sink() => self.fed[to].then(back),
            None => self.fed[from].then(back),
        }
    }

    /// The head of every saturated arc, with ceil(net / epsilon).
    pub(super) fn saturated_arcs(&self) -> impl Iterator<Item = (usize, N)> {
        let rise = |tail: usize, head: usize| self.price[head].minus(&self.price[tail]);
        let matched = self
            .mate
            .iter()
            .enumerate()
            .filter_map(move |(col, mate)| mate.map(|(row, edge)| (col, rise(row, col).plus(&self.cost[edge]))));
        let dummies = (0..self.source()).filter(|&node| self.fed[node]).map(move |node| {
            if node < self.graph.cols() {
                (self.sink(), rise(node, self.sink()))
            } else {
                (node, rise(self.source(), node))
            }
        });
        matched.chain(dummies)
    }
}
