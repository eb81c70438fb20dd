//! From prices that satisfy epsilon-CS to exact integer dual prices.

use super::Optimum;
use crate::instance::{Instance, invert, pairs};
use crate::number::{Exact, Int, Scalable};

/// Whole prices under which every person holds a best object. `prices` count `unit` for 1, and
/// satisfy epsilon-CS for some epsilon below `unit / n`. O(n log n).
///
/// Epsilon-CS bounds each p(z) by p(v) + epsilon plus a whole number. Rounding down keeps such a
/// bound without its epsilon, provided that no p(v) lies within epsilon below a whole number. The n
/// fractional parts leave a gap wider than epsilon somewhere, so shift that gap to end at 0.
pub(crate) fn whole_prices<N: Exact>(prices: &[N], unit: &N) -> Vec<N> {
    let mut parts: Vec<N> = prices.iter().map(|price| price.minus(&price.over(unit).times(unit))).collect();
    parts.sort_unstable();
    let Some(last) = parts.last() else { return Vec::new() };
    let wrapped = last.minus(unit);
    let gaps = parts.iter().zip(std::iter::once(&wrapped).chain(&parts));
    let (shift, _) = gaps.max_by_key(|(part, before)| part.minus(before)).unwrap_or((last, last));
    prices.iter().map(|price| price.minus(shift).over(unit)).collect()
}

/// The optimum of `instance`, from the last phase of a run on `balanced`, its square form.
pub(crate) fn optimum<N: Exact>(
    instance: &Instance,
    balanced: &Instance,
    holders: &[Option<usize>],
    prices: &[N],
    unit: &N,
    steps: u64,
) -> Optimum {
    let matching = invert(holders, balanced.rows());
    let objects: Vec<Int> = whole_prices(prices, unit).iter().map(N::to_int).collect();
    let persons: Vec<Int> = pairs(&matching).filter_map(|(u, v)| Some(balanced.units(u, v)? - &objects[v])).collect();
    let (rows, cols) = (instance.rows(), instance.cols());
    if rows == cols {
        return Optimum { assignment: matching, row_prices: persons, col_prices: objects, steps };
    }

    // The mean of a vertex's price and its mirror's is an optimal dual, and the links of cost 0 keep
    // it at or below 0 on the larger side. The halves come in matched pairs, so rounding rows down
    // and columns up keeps every edge feasible and every matched one tight.
    let two = Int::from(2);
    Optimum {
        assignment: instance.unbalance(&matching),
        row_prices: (0..rows).map(|row| (&persons[row] + &objects[cols + row]).over(&two)).collect(),
        col_prices: (0..cols).map(|col| (&objects[col] + &persons[rows + col] + Int::ONE).over(&two)).collect(),
        steps,
    }
}
