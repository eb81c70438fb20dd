//! A rectangle as a square, for the methods that need one. There are fewer rows than columns.

use crate::instance::{Graph, Instance, MAX_SIDE};
use crate::number::Int;
use crate::solver::Optimum;

/// Solves a feasible rectangle by handing a square to `solve`; `None` if that would be too large.
pub(super) fn solve(instance: &Instance, solve: impl FnOnce(&Instance) -> Option<Optimum>) -> Option<Optimum> {
    let (rows, cols) = (instance.rows(), instance.cols());
    let (row_prices, col_prices, square);
    if instance.graph().is_complete() {
        // Rows of zeros take the spare columns. They can have only the dearest, whose price becomes 0.
        square = solve(&instance.derived(Graph::complete(cols, cols), instance.weights().padded(cols * cols)))?;
        let level = square.col_prices.iter().max()?;
        row_prices = square.row_prices[..rows].iter().map(|price| price + level).collect();
        col_prices = square.col_prices.iter().map(|price| price - level).collect();
    } else if rows + cols <= MAX_SIDE {
        // The mean of a vertex's price and its mirror's is optimal. Rounding the rows up and the
        // columns down keeps each sum within its weight, and a whole sum as it is.
        square = solve(&instance.balanced())?;
        let (persons, objects) = (&square.row_prices, &square.col_prices);
        row_prices = (0..rows).map(|row| (&persons[row] + &objects[cols + row] + Int::ONE) >> 1).collect();
        col_prices = (0..cols).map(|col| (&objects[col] + &persons[rows + col]) >> 1).collect();
    } else {
        return None;
    }
    Some(Optimum { assignment: instance.unbalance(&square.assignment), row_prices, col_prices, steps: square.steps })
}
