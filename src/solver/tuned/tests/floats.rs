//! The float path against exact arithmetic on the same values.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{certify, solved};
use crate::instance::{Instance, Weights};
use crate::number::Decimal;
use crate::random::Random;
use crate::solver::hungarian;

/// Every back end gives one result, whose proof holds in exact arithmetic alone.
#[track_caller]
fn assert_exact(instance: &Instance) {
    let integers = instance.derived(instance.graph().clone(), instance.weights().iter().collect());
    let result = solved(instance);
    if let (Ok(optimum), true) = (&result, instance.full_size() <= 16) {
        assert_eq!(instance.total(&optimum.assignment), integers.total(&hungarian::solve(&integers).assignment));
    }
    certify(&integers, result);
}

fn unit(random: &mut Random) -> f64 {
    f64::from_bits(1_f64.to_bits() | random.word() >> 12) - 1.0
}

/// A float of one of eight kinds.
fn awkward(kind: usize, random: &mut Random) -> f64 {
    let nudged = |value: f64, random: &mut Random| f64::from_bits(value.to_bits() + random.below(3));
    match kind {
        0 => unit(random) / 3.0,
        1 => nudged(random.pick(&[0.1, 0.2, 0.3]), random),
        2 => f64::from_bits(random.below(5)) * random.pick(&[1.0, -1.0]),
        3 => random.pick(&[0.0, -0.0, 1.0]),
        4 => nudged(f64::MAX.next_down().next_down(), random) * random.pick(&[1.0, 1.0, -1.0]),
        5 => f64::from_bits(random.word()).clamp(f64::MIN, f64::MAX),
        6 => 1e9 + unit(random) * 1e-6,
        _ => f64::NAN,
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_mix_of_awkward_floats_is_solved_exactly(
        kinds in prop::collection::vec(0_usize..8, 1..4), seed: u64, single: bool, maximize: bool,
        rows in 0_usize..24, spare in prop_oneof![Just(0_isize), -8_isize..20],
    ) {
        let (random, cols) = (&mut Random::new(seed, 0), rows.saturating_add_signed(spare));
        let cells: Vec<f64> = (0..rows * cols).map(|_| awkward(random.pick(&kinds), random)).collect();
        let instance = if single {
            #[expect(clippy::cast_possible_truncation, reason = "any f32 will do")]
            let narrow = |cell: &f64| if cell.is_subnormal() { f32::from_bits(cell.to_bits() as u32) } else { *cell as f32 };
            Instance::from_floats(rows, cols, cells.iter().map(narrow).collect())
        } else {
            let instance = Instance::from_f64(rows, cols, &cells).unwrap();
            prop_assert!(instance.to_rows().concat().into_iter().eq(cells.iter().map(|&cell| Decimal::exactly(cell))));
            instance
        };
        assert_exact(&instance.maximize(maximize));
    }
}

/// A matrix from a point for each row and each column.
fn of_points(rows: usize, cols: usize, cell: impl Fn(f64, f64) -> f64) -> Instance {
    let random = &mut Random::new(1, 0);
    let [xs, ys] = [rows, cols].map(|len| (0..len).map(|_| unit(random) * 0.7).collect::<Vec<f64>>());
    let cells: Vec<f64> = xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y))).map(|(x, y)| cell(x, y)).collect();
    Instance::from_f64(rows, cols, &cells).unwrap()
}

#[test]
fn structured_floats_are_solved_exactly_on_each_route() {
    let cells: [fn(f64, f64) -> f64; 6] = [
        |x, y| (x - y).abs(),
        |x, y| x * y,
        |x, y| x + y,
        |x, y| (-400.0 * (x - y).powi(2)).exp(),
        |x, y| if (x - y).abs() < 0.1 { (x * 10.0).round() / 10.0 + y } else { f64::NAN },
        |x, y| if x + y < 0.6 { f64::MAX } else { x / y },
    ];
    for (at, cell) in cells.into_iter().enumerate() {
        for (rows, cols) in [(if at < 3 { 130 } else { 52 }, 0), (66, 70), (70, 66), (40, 17)] {
            let instance = of_points(rows, if cols == 0 { rows } else { cols }, cell);
            assert!(matches!(instance.weights(), Weights::F64(_)));
            assert_exact(&instance);
        }
    }
}

#[test]
fn a_random_matrix_of_floats_takes_a_few_steps_for_each_row() {
    let random = &mut Random::new(2, 0);
    for (rows, cols, most) in [(300, 300, 50), (100, 300, 4), (300, 100, 4)] {
        let cells: Vec<f64> = (0..rows * cols).map(|_| unit(random)).collect();
        let steps = solved(&Instance::from_f64(rows, cols, &cells).unwrap()).unwrap().steps;
        assert!(steps < most * rows.min(cols) as u64, "{steps} steps on {rows}x{cols}");
    }
}

#[test]
fn a_matrix_that_is_nearly_all_one_stand_in_takes_a_few_steps_for_each_row() {
    let random = &mut Random::new(3, 0);
    for stand_in in [1e18, f64::MAX] {
        let cells: Vec<f64> =
            (0..40_000).map(|_| if random.index(150) == 0 { unit(random) } else { stand_in }).collect();
        let steps = solved(&Instance::from_f64(200, 200, &cells).unwrap()).unwrap().steps;
        assert!(steps < 200 * 10, "{steps} steps");
    }
}

#[test]
fn floats_equal_the_decimals_of_their_values_and_no_others() {
    let floats = Instance::from_f64(1, 3, &[0.1, -0.0, 5e-324]).unwrap();
    assert_eq!(floats, Instance::sparse(1, 3, floats.edges()).unwrap());
    let printed = ["0.1", "0", "5e-324"].map(|text| text.parse::<Decimal>().unwrap());
    assert_ne!(floats, Instance::dense([printed]).unwrap());
}
