//! The whole solver, on every shape around the vector widths and on the fuzzer's families.

use super::{PLAIN, build, draw, solved};
use crate::generate::{Domain, case};
use crate::random::Random;
use crate::solver::tuned::simd::Backend;
use crate::solver::tuned::{Machine, solve_on};

#[test]
fn every_width_around_the_vectors_is_solved_alike_on_each_back_end() {
    let random = &mut Random::new(8, 0);
    for cols in (0..=68).chain(126..=131) {
        for rows in [cols, random.index(cols + 1), cols + 1 + random.index(40)] {
            let (most, gaps) = ([1, 30, 100_000, 1 << 26][random.index(4)], random.index(3) == 0);
            let instance = build(rows, cols, |_, _| (!gaps || random.index(4) > 0).then(|| draw(random, -most, most)));
            assert!(solved(&instance).is_ok() || gaps);
        }
    }
}

#[test]
fn the_extremes_of_each_stored_type_are_solved() {
    let random = &mut Random::new(9, 0);
    for (low, high) in [(i32::MIN.into(), i32::MAX.into()), (i32::MAX.into(), i32::MAX.into()), (i64::MIN, i64::MAX)] {
        for (rows, cols) in [(3, 3), (130, 130), (70, 3), (66, 70), (3, 70)] {
            solved(&build(rows, cols, |_, _| Some([low, high, high - 1][random.index(3)]))).unwrap();
        }
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let random = &mut Random::new(10, 0);
    for density in [1, 3] {
        let instance = build(200, 200, |_, _| (random.index(density) == 0).then(|| draw(random, 0, 50)));
        let plain = solve_on(&instance, PLAIN);
        for threads in [0, 2, 3, 7, usize::MAX] {
            assert!(solve_on(&instance, Machine { backend: Backend::fastest(), threads }) == plain);
        }
    }
}

#[test]
fn the_fuzzers_families_are_solved_at_sizes_that_reach_each_path() {
    for (cases, min_size, max_size, bits) in [(600, 0, 20, 40), (60, 60, 150, 16), (40, 129, 170, 24), (20, 64, 90, 62)]
    {
        let (min_weight, max_weight) = ((-1_i64 << bits).into(), (1_i64 << bits).into());
        let domain = Domain { min_size, max_size, min_weight, max_weight, ..Domain::default() };
        let feasible = (0..cases).filter(|&index| solved(&case(11, index, &domain).unwrap().instance).is_ok());
        assert!(feasible.count() as u64 > cases / 2);
    }
}
