//! Every back end and thread count is held against the portable path, and that against the
//! certificate checker, which shares no code with it.

mod floats;
mod kernels;
mod paths;
mod whole;

use super::simd::Backend;
use super::{Machine, solve_on};
use crate::check_solution;
use crate::instance::{HallViolator, Instance};
use crate::number::{Decimal, Int};
use crate::random::Random;
use crate::solver::{Optimum, infeasible};

const PLAIN: Machine = Machine { backend: Backend::PORTABLE, threads: 1 };

/// Solves on every back end, checks that they agree to the step, and checks the proof.
#[track_caller]
fn solved(instance: &Instance) -> Result<Optimum, HallViolator> {
    let plain = solve_on(instance, PLAIN);
    for (backend, threads) in Backend::available().skip(1).zip([3, 1]) {
        assert!(solve_on(instance, Machine { backend, threads }) == plain, "{backend:?} differs on {instance:?}");
    }
    certify(instance, plain.clone());
    plain
}

#[track_caller]
fn certify(instance: &Instance, result: Result<Optimum, HallViolator>) {
    let solution = result.map_or_else(infeasible, |optimum| optimum.into_solution(instance));
    if let Err(flaw) = check_solution(instance, &solution) {
        panic!("{flaw} on {instance:?}");
    }
}

/// The instance whose cells are given by a function; `None` is no edge.
fn build<W: Into<Int>>(rows: usize, cols: usize, mut cell: impl FnMut(i64, i64) -> Option<W>) -> Instance {
    let mut edges = Vec::new();
    for (row, i) in (0..rows).zip(0..) {
        for (col, j) in (0..cols).zip(0..) {
            edges.extend(cell(i, j).map(|weight| (row, col, Decimal::new(weight.into(), 0))));
        }
    }
    Instance::sparse(rows, cols, edges).unwrap()
}

fn draw(random: &mut Random, low: i64, high: i64) -> i64 {
    low.wrapping_add_unsigned(random.below(high.abs_diff(low) + 1))
}
