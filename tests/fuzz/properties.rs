//! Cross-validation under proptest and quickcheck, and the instances that lapcheck offers them.

use lapcheck::{Instance, Options, verify};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quickcheck::{Gen, QuickCheck};

fn config() -> ProptestConfig {
    ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Every solver proves its answer, and transposing changes no optimum.
fn solvers_agree(cells: &[Option<i64>], cols: usize, maximize: bool) -> bool {
    let instance = Instance::with_missing(cells.chunks_exact(cols).map(<[_]>::to_vec)).unwrap().maximize(maximize);
    let mut options = Options::default();
    options.partial = true;
    let [one, other] = [instance.transposed(), instance].map(|instance| verify(&instance, &options).unwrap());
    one.holds() && other.holds() && one.solution.unwrap().cost == other.solution.unwrap().cost
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_solvers_agree_under_proptest(
        cells in prop::collection::vec(prop::option::weighted(0.8, prop_oneof![4 => -3..4_i64, 1 => any::<i64>()]), 0..30),
        cols in 1..7_usize,
        maximize: bool,
    ) {
        prop_assert!(solvers_agree(&cells, cols, maximize));
    }
}

#[test]
fn the_solvers_agree_under_quickcheck() {
    let property: fn(Vec<Option<i64>>, u8, bool) -> bool =
        |cells, cols, maximize| solvers_agree(&cells, usize::from(cols % 6) + 1, maximize);
    QuickCheck::new().rng(Gen::from_size_and_seed(30, 1)).quickcheck(property);
}

#[cfg(any(feature = "proptest", feature = "quickcheck"))]
fn is_small(instance: &Instance) -> bool {
    instance.rows() < 3 || instance.edges().all(|(_, _, weight)| weight < 1000.into())
}

#[cfg(feature = "proptest")]
#[test]
fn proptest_shrinks_an_instance_inside_its_domain() {
    use proptest::test_runner::{TestError, TestRunner};
    let mut domain = lapcheck::generate::Domain::default();
    (domain.square, domain.complete, domain.nonzero, domain.max_size) = (true, true, true, 8);
    let mut runner = TestRunner::new(ProptestConfig { max_shrink_iters: 100_000, ..config() });
    let outcome = runner.run(&lapcheck::fuzz::instances(domain.clone()), |instance| {
        if !domain.contains(&instance) {
            return Err(TestCaseError::fail("outside"));
        }
        if is_small(&instance) { Ok(()) } else { Err(TestCaseError::fail("large")) }
    });
    let Err(TestError::Fail(why, shrunk)) = outcome else { panic!("{outcome:?}") };
    let mut weights: Vec<i64> = shrunk.edges().map(|edge| edge.2.to_i64().unwrap()).collect();
    weights.sort_unstable();
    assert_eq!((why.message(), &weights[..]), ("large", &[1, 1, 1, 1, 1, 1, 1, 1, 1000][..]));
}

#[cfg(feature = "quickcheck")]
#[test]
fn quickcheck_shrinks_an_instance() {
    let property: fn(Instance) -> bool = |instance| is_small(&instance);
    let failure = QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).quicktest(property).unwrap_err();
    assert!(format!("{failure:?}").contains("min 3x1 ") && format!("{failure:?}").contains("[1000]"), "{failure:?}");
}
