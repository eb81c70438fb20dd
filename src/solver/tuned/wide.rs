//! Square instances whose weights are too wide for the fast paths, by scaling the weights.
//!
//! A round takes the reduced costs, caps them, keeps their leading bits, and solves that as a
//! 32-bit problem. Both steps only lower a cost, so the round's prices keep every true reduced cost
//! at or above 0. They leave the matched ones below the dropped bits, so the next round can cap far
//! lower and see finer. The answer is exact because the loop ends only when all of those are 0.

use super::problem::{Problem, Stop};
use super::{Machine, narrow};
use crate::instance::Instance;
use crate::number::{Exact, Int, bits, with_exact};
use crate::solver::Optimum;

const MAX_ROUNDS: usize = 32;
/// With fewer bits to a weight, a round gains too little.
const MIN_PRECISION: usize = 12;

trait Shift: Exact {
    /// The value without its last `bits` bits; the rest must fit.
    fn leading(&self, bits: usize) -> i32;
}

macro_rules! shift {
    ($($t:ty),*) => {$(
        impl Shift for $t {
            #[inline]
            fn leading(&self, bits: usize) -> i32 {
                i32::try_from(self >> bits).expect("the cap bounds the value")
            }
        }
    )*};
}
shift!(i64, i128, Int);

/// Solves a feasible square instance, or gives up after `rounds` rounds.
pub(super) fn solve(instance: &Instance, machine: Machine, rounds: usize) -> Option<Optimum> {
    // The cap is at most 2W, and at least 12 bits of it are kept, so a round's unit is at most
    // W / 2^10 + 1. A round moves a price by under 2^30 units, and there are at most 2^5 rounds.
    // So a price is below 2^25 (W + 2^11), and a reduced cost below four times that.
    let largest = instance.weights().largest();
    with_exact!(&((&largest + 2048_u32) << 27), N => scale::<N>(instance, &(largest * 2), machine, rounds.min(MAX_ROUNDS)))
}

fn scale<N: Shift>(instance: &Instance, widest: &Int, machine: Machine, rounds: usize) -> Option<Optimum> {
    let (graph, weights, size) = (instance.graph(), instance.weights(), instance.rows());
    let row_minimum = |row| graph.edges(row).map(|edge| weights.at::<N>(edge)).min();
    let (mut rows, mut cols) = ((0..size).map(row_minimum).collect::<Option<Vec<N>>>()?, vec![N::zero(); size]);
    let mut precision = narrow::weight_limit(graph.is_complete()).ilog2() as usize;
    let (mut cap, mut steps, mut rounded) = (widest.clone(), 0, vec![0; graph.edge_count()]);
    for _ in 0..rounds {
        let (dropped, ceiling) = (bits(&cap).saturating_sub(precision), N::from_int(&cap));
        for (row, price) in rows.iter().enumerate() {
            for (edge, col) in graph.row(row) {
                let reduced = weights.at::<N>(edge).minus(price).minus(&cols[col]);
                rounded[edge] = (&reduced).min(&ceiling).leading(dropped);
            }
        }
        let problem = Problem::new(graph, &rounded);
        let market = match narrow::solve(problem, machine) {
            Ok((market, _)) => market,
            Err(Stop::WidePrices) if precision >= MIN_PRECISION + 4 => {
                precision -= 4;
                continue;
            }
            Err(_) => return None,
        };
        steps += market.steps;
        let (unit, mut worst) = (N::from_int(&(Int::ONE << dropped)), N::zero());
        for (row, col) in market.object_of.iter().map(|&col| col as usize).enumerate() {
            let (edge, price) = (graph.find(row, col)?, i64::from(market.prices[col]));
            rows[row] = rows[row].plus(&unit.times(&(price + i64::from(rounded[edge])).into()));
            cols[col] = cols[col].minus(&unit.times(&price.into()));
            worst = worst.max(weights.at::<N>(edge).minus(&rows[row]).minus(&cols[col]));
        }
        if worst == N::zero() {
            let widen = |prices: &[N]| prices.iter().map(N::to_int).collect();
            let assignment = market.object_of.iter().map(|&col| Some(col as usize)).collect();
            return Some(Optimum { assignment, row_prices: widen(&rows), col_prices: widen(&cols), steps });
        }
        // No optimum has an edge above `size * worst`. A far lower cap is nearly always enough,
        // and costs only a round when it is not.
        cap = (worst.to_int() * (2 * size).min(1 << (precision / 2 - 2))).min(widest.clone());
    }
    None
}
