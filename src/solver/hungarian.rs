//! The Hungarian method as shortest augmenting paths with potentials.
//!
//! Each row of the smaller side starts one Dijkstra search on reduced costs, which ends at the
//! first free column. Complete graphs find the nearest column by a scan, for O(n m) in all;
//! others use a binary heap, for O(n m log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Optimum;
use crate::instance::{Graph, Instance};
use crate::number::{Exact, Int, with_exact};

/// Solves a feasible instance. A step is one row scanned.
pub(crate) fn solve(instance: &Instance) -> Optimum {
    if instance.rows() > instance.cols() {
        return solve(&instance.transposed()).transposed();
    }
    // A search leaves each price that it moves equal to a difference of two alternating paths,
    // at most 4nW in magnitude. A label is one such path less one such price.
    let bound = (instance.weights().largest() + 1) * (instance.rows() + 1) * 16;
    with_exact!(&bound, N => Hungarian::<N>::new(instance).run())
}

struct Hungarian<'a, N> {
    graph: &'a Graph,
    weights: Vec<N>,
    row_price: Vec<N>,
    /// Never above 0, and 0 while the column is free.
    col_price: Vec<N>,
    col_of: Vec<Option<usize>>,
    row_of: Vec<Option<usize>>,
    /// The search's label of each column, and the row that it came from.
    distance: Vec<N>,
    parent: Vec<usize>,
    /// The columns that the search has finished, in order; the last is free.
    finished: Vec<usize>,
    /// For the heap: the root of the last search that labelled each column.
    labelled_by: Vec<Option<usize>>,
    steps: u64,
}

impl<'a, N: Exact> Hungarian<'a, N> {
    fn new(instance: &'a Instance) -> Self {
        let (rows, cols) = (instance.rows(), instance.cols());
        Self {
            graph: instance.graph(),
            weights: instance.weights().scaled(&N::from(1)),
            row_price: vec![N::zero(); rows],
            col_price: vec![N::zero(); cols],
            col_of: vec![None; rows],
            row_of: vec![None; cols],
            distance: vec![N::zero(); cols],
            parent: vec![0; cols],
            finished: Vec::new(),
            labelled_by: vec![None; cols],
            steps: 0,
        }
    }

    fn run(mut self) -> Optimum {
        for root in 0..self.graph.rows() {
            crate::halt::check();
            self.finished.clear();
            let free = if self.graph.is_complete() { self.search_by_scan(root) } else { self.search_by_heap(root) };
            self.steps += self.finished.len() as u64;
            self.reprice(root, free);
            self.augment(free);
        }
        let widen = |prices: &[N]| prices.iter().map(N::to_int).collect::<Vec<Int>>();
        Optimum {
            row_prices: widen(&self.row_price),
            col_prices: widen(&self.col_price),
            assignment: self.col_of,
            steps: self.steps,
        }
    }

    /// Among equally near columns both searches take a free one first, which ends them early.
    fn search_by_scan(&mut self, root: usize) -> usize {
        let mut open: Vec<usize> = (0..self.graph.cols()).collect();
        let (mut row, mut base) = (root, N::zero());
        loop {
            let weights = &self.weights[self.graph.edges(row)];
            let mut nearest: Option<(usize, N)> = None;
            for (at, &col) in open.iter().enumerate() {
                let label = base.plus(&weights[col]).minus(&self.col_price[col]);
                if row == root || label < self.distance[col] {
                    (self.distance[col], self.parent[col]) = (label, row);
                }
                let label = &self.distance[col];
                if nearest
                    .as_ref()
                    .is_none_or(|(_, best)| label < best || (label == best && self.row_of[col].is_none()))
                {
                    nearest = Some((at, label.clone()));
                }
            }
            let (at, label) = nearest.expect("a feasible instance has an augmenting path");
            let col = open.swap_remove(at);
            self.finished.push(col);
            let Some(next) = self.row_of[col] else { return col };
            (row, base) = (next, label.minus(&self.row_price[next]));
        }
    }

    fn search_by_heap(&mut self, root: usize) -> usize {
        let mut heap = BinaryHeap::new();
        let (mut row, mut base) = (root, N::zero());
        loop {
            // Past the root no reduced cost is negative, so a finished column is never relabelled.
            for (edge, col) in self.graph.row(row) {
                let label = base.plus(&self.weights[edge]).minus(&self.col_price[col]);
                if self.labelled_by[col] != Some(root) || label < self.distance[col] {
                    heap.push(Reverse((label.clone(), self.row_of[col].is_some(), col)));
                    (self.distance[col], self.parent[col], self.labelled_by[col]) = (label, row, Some(root));
                }
            }
            let (label, col) = loop {
                let Reverse((label, _, col)) = heap.pop().expect("a feasible instance has an augmenting path");
                if label == self.distance[col] {
                    break (label, col);
                }
            };
            self.finished.push(col);
            let Some(next) = self.row_of[col] else { return col };
            (row, base) = (next, label.minus(&self.row_price[next]));
        }
    }

    /// Makes the shortest path tight and keeps every reduced cost at or above 0.
    fn reprice(&mut self, root: usize, free: usize) {
        let length = self.distance[free].clone();
        for &col in &self.finished {
            let slack = length.minus(&self.distance[col]);
            self.col_price[col] = self.col_price[col].minus(&slack);
            if let Some(row) = self.row_of[col] {
                self.row_price[row] = self.row_price[row].plus(&slack);
            }
        }
        self.row_price[root] = length;
    }

    fn augment(&mut self, free: usize) {
        let mut next = Some(free);
        while let Some(col) = next {
            let row = self.parent[col];
            self.row_of[col] = Some(row);
            next = self.col_of[row].replace(col);
        }
    }
}
