//! That each fast path is taken where it should be, and gives way exactly where it must.

use super::{PLAIN, build, draw, solved};
use crate::instance::{Instance, Weights};
use crate::number::Int;
use crate::random::Random;
use crate::solver::tuned::problem::{Problem, Stop, WEIGHT_LIMIT};
use crate::solver::tuned::simd::Backend;
use crate::solver::tuned::{narrow, solve_narrow, solve_on, tiny};

fn stop(instance: &Instance) -> Option<Stop> {
    solve_narrow(instance, PLAIN).unwrap().err()
}

/// The only full matching is the dear diagonal, so the prices add up along the whole chain.
fn chain(size: usize, weight: i64) -> Instance {
    build(size, size, |row, col| (col == row || col == row + 1).then_some((row + 1 - col) * weight))
}

#[test]
fn weights_at_the_limit_are_narrow_and_one_more_is_wide() {
    let random = &mut Random::new(1, 0);
    for (size, complete) in [(20, true), (140, true), (70, false)] {
        let limit = i64::from(narrow::weight_limit(complete));
        for (low, high) in [(-limit, limit), (-limit - 1, limit), (-limit, limit + 1)] {
            let instance = build(size, size, |row, col| {
                let weight =
                    [low, high, draw(random, low, high)][if row == 1 { usize::from(col > 3) } else { random.index(3) }];
                (complete || (row, col) != (0, 0)).then_some(weight)
            });
            assert_eq!(stop(&instance), (high - low > 2 * limit).then_some(Stop::WideWeights));
            solved(&instance).unwrap();
        }
    }
}

#[test]
fn the_tiny_search_takes_every_range_that_its_keys_hold() {
    let random = &mut Random::new(2, 0);
    for (size, bits) in [(16, 22), (32, 21), (64, 20), (128, 19)] {
        for (range, fits) in [(1_i64 << bits, true), ((1 << bits) + 1, false)] {
            // Dear rows against dear columns drive prices and distances to their bounds.
            let instance = build(size, size, |row, col| {
                let dear = row + col > 0 && (row.min(col) > 1 || random.index(4) == 0);
                Some(i64::from(dear) * range - i64::from(WEIGHT_LIMIT))
            });
            let Weights::I32(weights) = instance.weights() else { unreachable!() };
            let range = (*weights.iter().min().unwrap(), *weights.iter().max().unwrap());
            assert_eq!(tiny::solve(&Problem::new(instance.graph(), weights), range, Backend::PORTABLE).is_some(), fits);
            solved(&instance).unwrap();
        }
    }
}

#[test]
fn prices_past_the_limit_fall_back_and_never_wrap() {
    assert_eq!(stop(&chain(300, 1 << 10)), None);
    assert_eq!(stop(&chain(300, 1 << 24)), Some(Stop::WidePrices));
    for bits in 18..=32 {
        solved(&chain(300, 1 << bits)).unwrap();
    }
}

#[test]
fn a_long_chain_whose_prices_outgrow_32_bits_takes_steps_by_its_length() {
    let (random, size) = (&mut Random::new(8, 0), 6_000);
    let mut weight = |least: i64| (least + draw(random, 0, 99_999)) << 4;
    let edges: Vec<_> = (0..size).flat_map(|row| [(row, row, weight(400_000)), (row, row + 1, weight(0))]).collect();
    let instance = Instance::sparse(size, size, edges.into_iter().filter(|&(_, col, _)| col < size)).unwrap();
    assert_eq!(stop(&instance), Some(Stop::WidePrices));
    let steps = solve_on(&instance, PLAIN).unwrap().steps;
    assert!(steps < 100 * size as u64, "{steps} steps");
}

#[test]
fn a_crowded_rectangle_is_solved_as_a_square() {
    for holes in [false, true] {
        let instance = build(90, 140, |row, col| (!holes || (row + col) % 17 > 0).then_some(row * col - 500));
        assert_eq!(stop(&instance), Some(Stop::Crowded));
        solved(&instance).unwrap();
        solved(&instance.transposed()).unwrap();
    }
}

#[test]
fn wide_integers_reach_the_exact_optimum_at_every_width() {
    let random = &mut Random::new(3, 0);
    for bits in [27, 31, 32, 35, 36, 37, 53, 54, 63, 64, 94, 95, 96, 99, 100, 101, 127, 128, 200, 254] {
        for density in [1, 3] {
            let instance = build(24, 24, |row, col| {
                let wide = (0..4).fold(Int::ZERO, |sum, _| (sum << 64) + random.word());
                (row == col || random.index(density) == 0).then(|| (wide >> (255 - bits)) - (Int::ONE << bits))
            });
            solved(&instance).unwrap();
        }
    }
}

#[test]
fn a_huge_stand_in_for_a_missing_edge_costs_few_steps() {
    let random = &mut Random::new(4, 0);
    let huge = Int::from(10).pow(308);
    let instance =
        build(40, 40, |_, _| Some(if random.index(2) == 0 { huge.clone() } else { draw(random, 0, 999).into() }));
    assert!(solved(&instance).unwrap().steps < 40 * 20);
}

#[test]
fn a_price_war_takes_steps_by_the_size_and_not_by_the_weights() {
    let random = &mut Random::new(5, 0);
    for (dear, holes) in [(1 << 12, false), (1 << 26, false), (1 << 24, true), (1 << 60, false)] {
        let instance = build(140, 140, |row, col| {
            (!holes || (row + col) % 7 > 0).then(|| draw(random, -2, 0) + if col < 130 { 0 } else { dear })
        });
        assert!(solved(&instance).unwrap().steps < 140 * 400);
    }
}

#[test]
fn a_random_matrix_takes_a_few_steps_for_each_row() {
    let random = &mut Random::new(6, 0);
    let steps = solved(&build(600, 600, |_, _| Some(draw(random, 1, 100_000)))).unwrap().steps;
    assert!(steps < 600 * 30, "{steps} steps");
}

#[test]
fn a_shortage_of_any_size_is_proved() {
    let random = &mut Random::new(7, 0);
    // Greedy leaves few, the auction's tail hides it, and the auction runs into it.
    for (size, short, most) in [(200, 1, 0), (600, 1, 1000), (200, 1, 1000), (200, 60, 1000)] {
        let instance =
            build(size, size, |_, col| (col >= short && random.index(10) == 0).then(|| draw(random, 0, most)));
        assert!(solved(&instance).is_err());
    }
}
