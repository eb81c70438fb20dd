//! Matrices with more rows than columns, whose columns are therefore the persons.
//!
//! Turning the matrix over would cost more than solving it. So each column takes its best row, and
//! only the columns that get in each other's way are copied out and solved as a problem of their
//! own. The rest keep a row of price 0, which nothing can beat.

use super::problem::{Market, Problem, Stop};
use super::simd::vectorised;
use super::{Machine, narrow, scan};
use crate::instance::vertex;

/// The market of the transposed matrix. There is at least one column.
pub(super) fn solve(weights: &[i32], rows: usize, cols: usize, machine: Machine) -> Result<Market, Stop> {
    let mut choices: Vec<u32> =
        vectorised!(machine.backend, simd => scan::best_rows(simd, weights, cols)).into_iter().map(vertex).collect();
    let (mut contested, mut market) = (Vec::new(), Market::empty(0, rows));
    for round in 1.. {
        let mut takers = vec![0_u8; rows];
        for &row in &choices {
            takers[row as usize] = takers[row as usize].saturating_add(1);
        }
        let before = contested.len();
        contested.extend((0..cols).filter(|&col| takers[choices[col] as usize] > 1));
        contested.sort_unstable();
        contested.dedup();
        if contested.len() == before {
            break;
        }
        if round > 3 || contested.len() > cols / 2 {
            contested = (0..cols).collect();
        }
        let part = transposed(weights, cols, &contested);
        let steps = market.steps;
        market = narrow::solve(Problem::dense(contested.len(), rows, &part), machine)?.0;
        market.steps += steps;
        for (&col, &row) in contested.iter().zip(&market.object_of) {
            choices[col] = row;
        }
    }
    // Only the rows that the contested columns hold have a price, and no other column wants one.
    for (&row, col) in choices.iter().zip(0..) {
        market.owner[row as usize] = col;
    }
    Ok(Market { object_of: choices, steps: market.steps + cols as u64, ..market })
}

/// The listed columns, each as a row.
fn transposed(weights: &[i32], cols: usize, listed: &[usize]) -> Vec<i32> {
    /// So many rows stay in the cache while each column is copied from them.
    const TILE: usize = 64;
    let rows = weights.len() / cols;
    let mut part = vec![0; listed.len() * rows];
    for (tile, first) in weights.chunks(TILE * cols).zip((0..).step_by(TILE)) {
        for (line, &col) in part.chunks_exact_mut(rows).zip(listed) {
            for (cell, row) in line[first..].iter_mut().zip(tile.chunks_exact(cols)) {
                *cell = row[col];
            }
        }
    }
    part
}
