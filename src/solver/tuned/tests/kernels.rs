//! Each kernel against a plain loop, at every length around the vector widths.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::draw;
use crate::random::Random;
use crate::solver::tuned::problem::{PRICE_LIMIT, WEIGHT_LIMIT};
use crate::solver::tuned::radix_heap::RadixHeap;
use crate::solver::tuned::scan;
use crate::solver::tuned::select::{SELECTED, Selector};
use crate::solver::tuned::simd::{Backend, vectorised};

/// Values in `low..=high`: spread out, or on a few levels that include both ends.
fn values(random: &mut Random, len: usize, (low, high): (i32, i32)) -> Vec<i32> {
    let (low, high) = (i64::from(low), i64::from(high));
    let levels = [1, 2, 40, high - low][random.index(4)];
    let mut value = || low + (high - low) / levels * draw(random, 0, levels);
    (0..len).map(|_| i32::try_from(value()).unwrap()).collect()
}

/// Weights that reach the limit when shifted, prices that reach theirs, and the values of both.
fn row(random: &mut Random, len: usize, shift: u32) -> [Vec<i32>; 3] {
    let weights = values(random, len, (-WEIGHT_LIMIT >> shift, WEIGHT_LIMIT >> shift));
    let prices = values(random, len, (0, PRICE_LIMIT));
    let sums = weights.iter().zip(&prices).map(|(weight, price)| (weight << shift) + price).collect();
    [weights, prices, sums]
}

fn lengths(least: usize) -> impl Iterator<Item = usize> {
    (least..=100).chain([127, 128, 129, 1023, 1024, 1025])
}

fn assert_selects_the_best(values: &[i32], (positions, bound): &(Vec<u32>, i32)) {
    assert!((1..=SELECTED).contains(&positions.len()));
    let mut listed = 0;
    for (&value, at) in values.iter().zip(0..) {
        listed += usize::from(positions.contains(&at));
        assert!(if positions.contains(&at) { value <= *bound } else { value >= *bound }, "{at} of {values:?}");
    }
    assert_eq!(listed, positions.len(), "a position is repeated or out of range");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_range_is_that_of_a_plain_loop(seed: u64) {
        let random = &mut Random::new(seed, 0);
        for len in lengths(1) {
            let weights = values(random, len, (i32::MIN, i32::MAX));
            let expected = (*weights.iter().min().unwrap(), *weights.iter().max().unwrap());
            for backend in Backend::available() {
                prop_assert_eq!(vectorised!(backend, simd => scan::range(simd, &weights)), expected);
                prop_assert_eq!(vectorised!(backend, simd => Selector::default().read_weights(simd, &weights)), expected);
            }
        }
    }

    #[test]
    fn the_two_best_are_those_of_sorting(seed: u64, shift in 0..=10_u32) {
        let random = &mut Random::new(seed, 0);
        for len in lengths(1) {
            let [weights, prices, sums] = row(random, len, shift);
            let mut sorted = sums.clone();
            sorted.push(i32::MAX);
            sorted.sort_unstable();
            let best = |backend| vectorised!(backend, simd => scan::best_two(simd, &weights, &prices, shift));
            let plain = best(Backend::PORTABLE);
            prop_assert_eq!((sums[plain.object as usize], plain.value, plain.second), (sorted[0], sorted[0], sorted[1]));
            prop_assert!(Backend::available().all(|backend| best(backend) == plain));
        }
    }

    #[test]
    fn a_selection_holds_the_best_and_bounds_the_rest(seed: u64, spin: u32, shift in 0..=10_u32) {
        // One selector for all lengths, up and down, since rows of a sparse graph share it too.
        let (random, mut selector) = (&mut Random::new(seed, 0), Selector::default());
        for len in lengths(SELECTED + 1).chain([40, 16]) {
            let [mut weights, prices, mut sums] = row(random, len, shift);
            if seed % 3 == 0 {
                // The best values crowd into a few lanes, so that far too many are collected.
                for at in (0..len).filter(|at| at % 32 > 2) {
                    weights[at] = WEIGHT_LIMIT >> shift;
                    sums[at] = WEIGHT_LIMIT + prices[at];
                }
            }
            for (priced, values) in [(true, &sums), (false, &weights)] {
                let mut select = |backend| vectorised!(backend, simd => {
                    if priced {
                        selector.read_values(simd, &weights, &prices, shift);
                    } else {
                        selector.read_weights(simd, &weights);
                    }
                    let (positions, bound) = selector.select(simd, spin, std::ptr::null());
                    (positions.to_vec(), bound)
                });
                let plain = select(Backend::PORTABLE);
                assert_selects_the_best(values, &plain);
                prop_assert!(Backend::available().all(|backend| select(backend) == plain));
            }
        }
    }

    #[test]
    fn the_best_row_of_a_column_is_its_first_least(seed: u64, rows in 1..70_usize) {
        let random = &mut Random::new(seed, 0);
        for cols in 1..=50 {
            let weights = values(random, rows * cols, (i32::MIN, i32::MAX));
            let best = |col: usize| (0..rows).min_by_key(|row| weights[row * cols + col]).unwrap();
            let expected: Vec<usize> = (0..cols).map(best).collect();
            for backend in Backend::available() {
                prop_assert_eq!(&vectorised!(backend, simd => scan::best_rows(simd, &weights, cols)), &expected);
            }
        }
    }

    #[test]
    fn the_radix_heap_gives_each_key_once_in_rising_order(seed: u64) {
        let keys = values(&mut Random::new(seed, 0), 200, (0, i32::MAX));
        let (mut heap, mut items, mut taken) = (RadixHeap::default(), Vec::new(), Vec::new());
        keys.iter().zip(0..).for_each(|(&key, item)| heap.push(key, item));
        while let Some(key) = heap.pop_least(&mut items) {
            prop_assert!(taken.last().is_none_or(|&(last, _)| last < key));
            items.sort_unstable();
            taken.extend(items.iter().map(|&item| (key, item)));
        }
        let mut expected: Vec<(i32, u32)> = keys.into_iter().zip(0..).collect();
        expected.sort_unstable();
        prop_assert_eq!(taken, expected);
    }
}
