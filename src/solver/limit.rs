//! The best matching of any size under a cost limit, from any solver of full ones.
//!
//! The solver gets [`Instance::capped`], which has the instance's shape, or else its cheap edges and one more a row.
//! Its weights keep their type, so for floats its level may lie a little above the limit. The prices
//! then make up the difference. Where they cannot, it is solved again in integers, for a limit that is whole.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Optimum;
use crate::error::{Error, Result};
use crate::instance::{Certificate, Instance, LimitPrices, Prices, ScaledLimit, Solution, Status, WayOut, Weights};
use crate::instance::{hopcroft_karp, invert, pairs};
use crate::number::{Decimal, Int, bits, float_above};

/// Every price has the limit's digits. This many bits in all take about half a gigabyte to find, check and print.
const MOST_PRICE_BITS: usize = 1 << 29;

/// Takes feasible instances with no limit.
pub(crate) type Solver<'a, E> = &'a mut dyn FnMut(&Instance) -> Result<Optimum, E>;

/// With `integers_only`, no attempt is made in floats, so the solver is called just once, on [`Instance::plain`].
pub(crate) fn solve<E: From<Error>>(
    instance: &Instance,
    integers_only: bool,
    solver: Solver<E>,
) -> Result<Solution, E> {
    let (scaled, vertices) = (instance.scaled_limit(), instance.rows() + instance.cols());
    let weight_bits = bits(&instance.weights().largest());
    let extra_bits = (bits(&scaled.factor) + bits(&scaled.level)).saturating_sub(weight_bits);
    if extra_bits.saturating_sub(256).saturating_mul(vertices) > MOST_PRICE_BITS {
        let cause =
            format!("the cost limit has too many digits for the prices of {vertices} rows and columns; round it");
        return Err(Error::invalid(cause).into());
    }
    let is_float = matches!(instance.weights(), Weights::F32(_) | Weights::F64(_));
    // Where it must become a weight, a level past every float would widen every number of the solver.
    let is_near = instance.graph().is_complete() || bits(&scaled.ceiling()) <= weight_bits + 1024;
    let is_direct = !integers_only && is_near && (is_float || scaled.factor == Int::ONE);
    let optimum = if is_direct { attempt(instance, &scaled, solver)? } else { None };
    let Optimum { assignment, row_prices, col_prices, .. } =
        optimum.map_or_else(|| in_whole_units(instance, &scaled, solver), Ok)?;
    let value = |price: Int| Decimal::scaled(if instance.maximizes() { -price } else { price }, scaled.scale);
    let [rows, cols] = [row_prices, col_prices].map(|prices| prices.into_iter().map(value).collect());
    let limit = instance.cost_limit().cloned().unwrap_or_default();
    Ok(Solution {
        status: Status::Optimal,
        cost: instance.total(&assignment).map(|total| instance.value(total)),
        assignment: Some(assignment),
        certificate: Certificate::CostLimit(LimitPrices { limit, prices: Prices { rows, cols } }),
    })
}

/// Solves [`Instance::with_whole_limit`], and moves its prices to the true limit.
fn in_whole_units<E>(instance: &Instance, scaled: &ScaledLimit, solver: Solver<E>) -> Result<Optimum, E> {
    let whole = instance.with_whole_limit();
    let (stand_in, is_halved) = (whole.scaled_limit(), whole.scale() != instance.scale());
    let mut optimum = attempt(&whole, &stand_in, solver)?.expect("the level is the limit");
    for price in optimum.row_prices.iter_mut().chain(&mut optimum.col_prices) {
        // In halved units the weights are even and the level is odd. So each pair has one odd price, which takes the
        // whole move. That changes only odd prices and odd slacks, by less than half a unit, so none changes its sign.
        *price = if is_halved && price.trailing_zeros() == Some(0) {
            (&*price + &stand_in.level) / 2 * &scaled.factor - &scaled.level
        } else {
            &*price / (1 + u8::from(is_halved)) * &scaled.factor
        };
    }
    // Under a limit past the dearest step the matching is a largest one. A vertex cover then has an end of every
    // edge and one vertex for each pair, so it can take the rest of the limit.
    let rest = &scaled.level - &stand_in.level * &scaled.factor;
    if !is_halved && rest > Int::ZERO {
        let (rows, cols) = hopcroft_karp::vertex_cover(instance.graph(), &optimum.assignment);
        for (prices, cover) in [(&mut optimum.row_prices, rows), (&mut optimum.col_prices, cols)] {
            for vertex in cover {
                prices[vertex] -= &rest;
            }
        }
    }
    Ok(optimum)
}

/// A matching, with the prices of [`LimitPrices`] in the scaled limit's unit.
fn attempt<E>(instance: &Instance, scaled: &ScaledLimit, solver: Solver<E>) -> Result<Option<Optimum>, E> {
    let least = scaled.ceiling();
    let (plain, level) = if instance.graph().is_complete() && instance.weights().largest() < least {
        (Cow::Borrowed(instance), least)
    } else {
        let (capped, level) = instance.capped(&least, WayOut::Cheapest);
        (Cow::Owned(capped), level)
    };
    let mut optimum = solver(&plain)?;
    optimum = if plain.cols() > instance.cols() {
        optimum.without_escapes(instance.cols(), &level)
    } else {
        without_dear_pairs(optimum, &plain, &level)
    };
    for price in optimum.row_prices.iter_mut().chain(&mut optimum.col_prices) {
        *price *= &scaled.factor;
    }
    let excess = scaled.score(level.clone());
    Ok(if excess.is_zero() { Some(optimum) } else { lowered(optimum, &plain, scaled, (&level, &excess)) })
}

/// For a complete instance with no weight above the level. No two prices sum to more than the level, so
/// it can be split between the sides to leave none positive. A side with spare vertices gives up nothing.
fn without_dear_pairs(mut optimum: Optimum, plain: &Instance, level: &Int) -> Optimum {
    let dearest = optimum.col_prices.iter().max().cloned().unwrap_or_default();
    let from_cols = if plain.rows() > plain.cols() { level.clone() } else { dearest };
    let from_rows = level - &from_cols;
    optimum.row_prices.iter_mut().for_each(|price| *price -= &from_rows);
    optimum.col_prices.iter_mut().for_each(|price| *price -= &from_cols);
    for (row, col) in optimum.assignment.iter_mut().enumerate() {
        *col = col.filter(|&col| plain.units(row, col).is_some_and(|weight| weight < *level));
    }
    optimum
}

/// Turns prices for the `level` into prices for the limit, which is lower by `excess`. `None` if the
/// matching is then too large to be best.
///
/// The two prices of each pair must rise by the excess together, and stay at or below 0. A column takes
/// as much of that as it can: no more than the column of any row that has an edge to it, plus that edge's
/// slack. Those are shortest paths, and the rows take the rest.
fn lowered(
    mut optimum: Optimum,
    plain: &Instance,
    scaled: &ScaledLimit,
    (level, excess): (&Int, &Int),
) -> Option<Optimum> {
    let Optimum { assignment, row_prices, col_prices, .. } = &mut optimum;
    let mut shares = vec![Int::ZERO; col_prices.len()];
    if pairs(assignment).any(|(row, _)| &row_prices[row] + excess > Int::ZERO) {
        let (row_of, mut heap) = (invert(assignment, col_prices.len()), BinaryHeap::new());
        for (_, col) in pairs(assignment) {
            shares[col] = excess.clone().min(-&col_prices[col]);
            heap.push(Reverse((shares[col].clone(), col)));
        }
        let floors: Vec<Int> = col_prices.iter().map(|price| price / &scaled.factor + level).collect();
        let doubtful = Doubtful::new(plain, &floors);
        while let Some(Reverse((share, from))) = heap.pop()
            && share < *excess
        {
            let Some(row) = row_of[from].filter(|_| share == shares[from]) else { continue };
            // Only an edge with less slack than the excess can matter.
            for (edge, col) in doubtful.edges(row, &((&row_prices[row] + excess) / &scaled.factor + Int::ONE)) {
                let weight: Int = plain.weights().at(edge);
                let reached = (&weight - level) * &scaled.factor - &row_prices[row] - &col_prices[col] + &share;
                if weight < *level && reached < shares[col] {
                    shares[col].clone_from(&reached);
                    heap.push(Reverse((reached, col)));
                }
            }
        }
    }
    for (row, col) in pairs(assignment) {
        row_prices[row] += excess - &shares[col];
        col_prices[col] += &shares[col];
    }
    row_prices.iter().all(|price| *price <= Int::ZERO).then_some(optimum)
}

/// Picks out, by floats alone, the edges whose weight may be at most a number for the row plus one for the column.
struct Doubtful<'a> {
    plain: &'a Instance,
    bits: u32,
    /// A float at or above each column's number.
    cols: Vec<f64>,
}

impl<'a> Doubtful<'a> {
    fn new(plain: &'a Instance, cols: &[Int]) -> Self {
        let bits = plain.scale().places();
        Self { plain, bits, cols: cols.iter().map(|number| float_above(number, bits)).collect() }
    }

    /// Rounding is monotone, so a float above the rounded sum is above the true one.
    fn edges(&self, row: usize, number: &Int) -> Vec<(usize, usize)> {
        fn scan<F: Copy + Into<f64>>(own: &Doubtful, row: usize, cells: &[F], number: f64) -> Vec<(usize, usize)> {
            let is_near = |&(edge, col): &(usize, usize)| {
                own.cols.get(col).is_some_and(|other| cells[edge].into() <= number + other)
            };
            own.plain.graph().row(row).filter(is_near).collect()
        }
        let number = float_above(number, self.bits);
        match self.plain.weights() {
            Weights::F32(floats) => scan(self, row, &floats.cells, number),
            Weights::F64(floats) => scan(self, row, &floats.cells, number),
            _ => self.plain.graph().row(row).filter(|&(_, col)| col < self.cols.len()).collect(),
        }
    }
}
