//! Tries every full matching. It is the solver least likely to share a fault with the others.

use super::Optimum;
use crate::error::{Error, Result};
use crate::instance::{Instance, pairs};
use crate::number::Int;

/// The most matchings to try: a complete 11x11 instance has 40 million.
const MAX_MATCHINGS: u64 = 50_000_000;
/// The most rows, and so the depth of the recursion.
const MAX_ROWS: usize = 64;

/// An upper bound on the matchings to try, saturating.
pub(crate) fn work(instance: &Instance) -> u64 {
    if instance.full_size() > MAX_ROWS {
        return u64::MAX;
    }
    if instance.rows() > instance.cols() {
        return work(&instance.transposed());
    }
    let choices = (0..instance.rows()).map(|row| instance.graph().edges(row).len().min(instance.cols() - row));
    choices.fold(1, |product: u64, choices| product.saturating_mul(choices.max(1) as u64))
}

/// Solves a feasible instance. A step is one full matching.
pub(crate) fn solve(instance: &Instance) -> Result<Optimum> {
    if instance.rows() > instance.cols() {
        return solve(&instance.transposed()).map(Optimum::transposed);
    }
    if work(instance) > MAX_MATCHINGS {
        return Err(Error::invalid(format!(
            "brute-force tries at most {MAX_MATCHINGS} matchings of at most {MAX_ROWS} pairs; choose another algorithm"
        )));
    }
    let mut search = Search { instance, chosen: Vec::new(), taken: vec![false; instance.cols()], best: None, steps: 0 };
    search.extend(&Int::ZERO);
    let (_, assignment) = search.best.expect("a feasible instance has a full matching");

    let col_prices = prices(instance, &assignment);
    let row_prices =
        pairs(&assignment).filter_map(|(row, col)| Some(instance.units(row, col)? - &col_prices[col])).collect();
    Ok(Optimum { assignment, row_prices, col_prices, steps: search.steps })
}

/// Column prices, none above 0, under which each row of an optimum holds a best column. They are shortest paths, by
/// Bellman-Ford, where moving a row from its column to another is an arc as long as the change in cost.
fn prices(instance: &Instance, optimum: &[Option<usize>]) -> Vec<Int> {
    let mut prices = vec![Int::ZERO; instance.cols()];
    for (row, held) in (0..instance.rows()).flat_map(|_| pairs(optimum)) {
        let base = &prices[held] - instance.units(row, held).expect("a matching uses edges only");
        for (edge, col) in instance.graph().row(row) {
            prices[col] = (&base + instance.weights().at::<Int>(edge)).min(prices[col].clone());
        }
    }
    prices
}

struct Search<'a> {
    instance: &'a Instance,
    /// The columns of the first rows.
    chosen: Vec<Option<usize>>,
    taken: Vec<bool>,
    best: Option<(Int, Vec<Option<usize>>)>,
    steps: u64,
}

impl Search<'_> {
    fn extend(&mut self, cost: &Int) {
        let (instance, row) = (self.instance, self.chosen.len());
        if row == instance.rows() {
            self.steps += 1;
            if self.best.as_ref().is_none_or(|(least, _)| cost < least) {
                self.best = Some((cost.clone(), self.chosen.clone()));
            }
            return;
        }
        for (edge, col) in instance.graph().row(row) {
            if !std::mem::replace(&mut self.taken[col], true) {
                self.chosen.push(Some(col));
                self.extend(&(cost + instance.weights().at::<Int>(edge)));
                self.chosen.pop();
                self.taken[col] = false;
            }
        }
    }
}
