//! An instance in a form that is easy to cut.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::instance::{Instance, pairs};
use crate::number::{Decimal, Int, magnitude, power_of_ten};
use crate::solver::{Algorithm, Options, solve_with};

/// Vertices, edges, characters, significant digits and total magnitude, in that order.
pub(super) type Rank = (usize, usize, usize, usize, Int);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Draft {
    pub(super) rows: usize,
    pub(super) cols: usize,
    /// The weights have the user's sign, and count in units of `10^-places`.
    pub(super) edges: Vec<(usize, usize, Int)>,
    pub(super) places: u32,
    maximize: bool,
    cost_limit: Option<Decimal>,
}

impl Draft {
    pub(super) fn of(instance: &Instance) -> Self {
        let places = instance.scale().places();
        let edges = instance.edges().map(|(row, col, weight)| (row, col, weight.units_at(places))).collect();
        let (maximize, cost_limit) = (instance.maximizes(), instance.cost_limit().cloned());
        Self { rows: instance.rows(), cols: instance.cols(), edges, places, maximize, cost_limit }
    }

    pub(super) fn instance(&self) -> Instance {
        let edges = self.edges.iter().map(|(row, col, units)| (*row, *col, Decimal::new(units.clone(), self.places)));
        let instance = Instance::sparse(self.rows, self.cols, edges).expect("a draft lists each edge once");
        instance.maximize(self.maximize).with_cost_limit(self.cost_limit.clone())
    }

    /// Lower is plainer.
    pub(super) fn rank(&self) -> Rank {
        let mut rank = (self.rows + self.cols, self.edges.len(), 0, 0, Int::ZERO);
        for (_, _, units) in &self.edges {
            let text = Decimal::new(units.clone(), self.places).to_string();
            rank.2 += text.len();
            rank.3 += text.trim_matches(['-', '0', '.']).len();
            rank.4 += magnitude(units);
        }
        rank
    }

    pub(super) fn values(&self) -> BTreeSet<Int> {
        self.edges.iter().map(|(_, _, weight)| weight.clone()).collect()
    }

    /// All rows and all columns, with the partners of an optimum first and side by side. Taking out
    /// such a pair leaves the rest of the optimum as it was.
    pub(super) fn partners(&self) -> (Vec<usize>, Vec<usize>) {
        let options = Options { partial: true, threads: 1, ..Options::default() };
        // The fault being shrunk may be in this very solver, and any order will do.
        let solve = std::panic::AssertUnwindSafe(|| solve_with(&self.instance(), Algorithm::Hungarian, &options).ok());
        let best = std::panic::catch_unwind(solve).ok().flatten().and_then(|best| best.assignment).unwrap_or_default();
        let all = |matched: Vec<usize>, len: usize| {
            let mut seen = BTreeSet::new();
            matched.into_iter().chain(0..len).filter(|&line| line < len && seen.insert(line)).collect()
        };
        let (rows, cols) = pairs(&best).unzip();
        (all(rows, self.rows), all(cols, self.cols))
    }

    fn with(&self, edges: Vec<(usize, usize, Int)>) -> Self {
        Self { edges, cost_limit: self.cost_limit.clone(), ..*self }
    }

    pub(super) fn map(&self, change: impl Fn(&Int) -> Int) -> Self {
        self.with(self.edges.iter().map(|(row, col, weight)| (*row, *col, change(weight))).collect())
    }

    /// With the distinct weights, in their order, one apart from `base` up.
    pub(super) fn ranked(&self, base: &Int) -> Self {
        let (values, one) = (Vec::from_iter(self.values()), power_of_ten(self.places));
        self.map(|weight| base + &one * values.partition_point(|other| other < weight))
    }

    /// Gives `value` to the edges that are chosen by position and weight.
    pub(super) fn set(&self, chosen: impl Fn(usize, &Int) -> bool, value: &Int) -> Self {
        let mut draft = self.clone();
        for (edge, (_, _, weight)) in draft.edges.iter_mut().enumerate() {
            if chosen(edge, weight) {
                weight.clone_from(value);
            }
        }
        draft
    }

    pub(super) fn without_edges(&self, run: Range<usize>) -> Self {
        self.with([&self.edges[..run.start], &self.edges[run.end..]].concat())
    }

    pub(super) fn without(&self, rows: &[usize], cols: &[usize]) -> Self {
        let renumber = |gone: &[usize], len: usize| {
            let mut numbers = vec![Some(0); len];
            for &line in gone {
                numbers[line] = None;
            }
            numbers.iter_mut().flatten().enumerate().for_each(|(next, number)| *number = next);
            numbers
        };
        let (row_of, col_of) = (renumber(rows, self.rows), renumber(cols, self.cols));
        let edges =
            self.edges.iter().filter_map(|(row, col, weight)| Some((row_of[*row]?, col_of[*col]?, weight.clone())));
        Self { rows: self.rows - rows.len(), cols: self.cols - cols.len(), ..self.with(edges.collect()) }
    }

    /// Takes out an edge with both its ends, and joins each alternating path through it into one
    /// edge. A long chain, which falls apart if it is cut, gets shorter this way.
    pub(super) fn contracted(&self, row: usize, col: usize) -> Option<Self> {
        let mut cells: BTreeMap<(usize, usize), Int> =
            self.edges.iter().map(|(row, col, weight)| ((*row, *col), weight.clone())).collect();
        let middle = cells.get(&(row, col))?.clone();
        let onward: Vec<_> = self.edges.iter().filter(|edge| edge.0 == row).collect();
        for (from, _, first) in self.edges.iter().filter(|edge| edge.1 == col) {
            for (_, to, last) in &onward {
                let path = first - &middle + last;
                let cell = cells.entry((*from, *to)).or_insert_with(|| path.clone());
                if (path < *cell) != self.maximize {
                    *cell = path;
                }
            }
        }
        let edges = cells.into_iter().map(|((row, col), weight)| (row, col, weight)).collect();
        Some(self.with(edges).without(&[row], &[col]))
    }
}
