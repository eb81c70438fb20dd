//! The fast exact solver: an auction finds nearly optimal prices, and shortest paths make them exact.
//!
//! | File | Job |
//! |---|---|
//! | `narrow` | The plan for 32-bit weights; `problem` has its data and its bounds |
//! | `shortlist`, `select` | Each row's few best edges, so that most rows are read once |
//! | `auction`, `bidding` | Epsilon-scaling, and one phase of it |
//! | `heap_search`, `dense_search`, `tiny` | Shortest paths: on shortlists, on whole rows, in registers |
//! | `tall`, `square` | Reductions of tall matrices and of crowded rectangles |
//! | `wide` | Floats and wide integers: the 32-bit solver on their leading bits, then exact paths |
//! | `scan`, `simd` | Row kernels, and the instruction sets under them |
//!
//! Every stage but the last has a budget that does not depend on the weights, and the last is
//! strongly polynomial.

#![expect(clippy::inline_always, reason = "vector instructions are enabled only in code that is inlined")]

mod auction;
mod bidding;
mod dense_search;
mod heap_search;
mod narrow;
mod problem;
mod radix_heap;
mod scan;
mod select;
mod shortlist;
mod simd;
mod square;
mod tall;
#[cfg(test)]
mod tests;
mod tiny;
mod wide;

use super::Optimum;
use crate::instance::hopcroft_karp;
use crate::instance::{HallViolator, Instance, Side, Weights};
use crate::number::Int;
use problem::{FREE, Market, Problem, Stop};
use simd::Backend;

/// What a run may use. Neither changes its result.
#[derive(Clone, Copy, Debug)]
struct Machine {
    backend: Backend,
    threads: usize,
}

/// Solves any instance, on at most `threads` threads; 0 is one for each core. A step is one row or
/// shortlist read.
pub(crate) fn solve(instance: &Instance, threads: usize) -> Result<Optimum, HallViolator> {
    solve_on(instance, Machine { backend: Backend::fastest(), threads })
}

fn solve_on(instance: &Instance, machine: Machine) -> Result<Optimum, HallViolator> {
    let (graph, rows, cols) = (instance.graph(), instance.rows(), instance.cols());
    let stop = match solve_narrow(instance, machine) {
        Some(Ok(optimum)) => return Ok(optimum),
        Some(Err(Stop::Infeasible(violator))) => return Err(violator),
        other => other.and_then(Result::err),
    };
    // Spare objects keep paths short, unless the persons all want the same ones. A square then does
    // better, if it is not much larger.
    let (fewer, more) = (rows.min(cols) as u64, rows.max(cols) as u64);
    let patience = match graph.is_complete() {
        _ if fewer <= narrow::FEW_PERSONS as u64 => u64::MAX,
        true if more > 3 * fewer => u64::MAX,
        true => 2 * more * more,
        false => 200 * graph.edge_count() as u64,
    };
    if rows > cols {
        let in_place = graph.is_complete() && matches!(instance.weights(), Weights::F32(_) | Weights::F64(_));
        if let Some(optimum) = in_place.then(|| wide::solve(instance, machine, patience)).flatten() {
            return Ok(optimum);
        }
        let turned = solve_on(&instance.transposed(), machine);
        return turned.map(Optimum::transposed).map_err(|violator| HallViolator { side: Side::Cols, ..violator });
    }
    if let Some(violator) = hopcroft_karp::hall_violator(graph) {
        return Err(violator);
    }
    let optimum = (stop != Some(Stop::Crowded)).then(|| wide::solve(instance, machine, patience)).flatten();
    let optimum = optimum.or_else(|| square::solve(instance, |square| solve_on(square, machine).ok()));
    Ok(optimum.or_else(|| wide::solve(instance, machine, u64::MAX)).expect("the search has all the time it needs"))
}

/// Works on the weights in place; `None` if their type or the shape does not allow that.
fn solve_narrow(instance: &Instance, machine: Machine) -> Option<Result<Optimum, Stop>> {
    let (graph, rows, cols) = (instance.graph(), instance.rows(), instance.cols());
    let Weights::I32(weights) = instance.weights() else { return None };
    if weights.is_empty() || !graph.is_complete() && (rows > cols || (0..rows).any(|row| graph.edges(row).is_empty())) {
        return None;
    }
    Some(if rows > cols {
        tall::solve(weights, rows, cols, machine).map(|market| {
            let (col_prices, row_prices) = duals(&market, |col, row| weights[row * cols + col]);
            Optimum { assignment: partners(&market.owner), row_prices, col_prices, steps: market.steps }
        })
    } else {
        narrow::solve(Problem::new(graph, weights), machine).map(|(market, held)| {
            let (row_prices, col_prices) = duals(&market, |row, _| held[row]);
            Optimum { assignment: partners(&market.object_of), row_prices, col_prices, steps: market.steps }
        })
    })
}

fn partners(list: &[u32]) -> Vec<Option<usize>> {
    list.iter().map(|&partner| (partner != FREE).then_some(partner as usize)).collect()
}

/// The dual prices of the persons and of the objects.
fn duals(market: &Market, weight: impl Fn(usize, usize) -> i32) -> (Vec<Int>, Vec<Int>) {
    let held = market.object_of.iter().map(|&object| object as usize).enumerate();
    let values = held.map(|(person, object)| i64::from(weight(person, object)) + i64::from(market.prices[object]));
    (values.map(Int::from).collect(), market.prices.iter().map(|&price| Int::from(-price)).collect())
}
