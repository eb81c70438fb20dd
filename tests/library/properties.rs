//! proptest: equivalence, the invariants and cross-validation, over instances, alpha and order.

use lapcheck::{
    Algorithm, Answer, AuditOptions, Decimal, FlawKind, Instance, Options, Order, Status, check, check_solution, solve,
    solve_with, verify,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{LITERAL, audited, compared, events, options, seeded};

/// Weights of one kind: tied, ordinary, decimal, or around a width at which a number type changes.
fn weights() -> impl Strategy<Value = BoxedStrategy<Decimal>> {
    let around = |bits: u32| {
        (-2_i128..=2, -1_i128..=1).prop_map(move |(offset, sign)| Decimal::from((sign << bits) + offset)).boxed()
    };
    prop_oneof![
        3 => Just((0..3).prop_map(Decimal::from).boxed()),
        3 => Just((-100..100).prop_map(Decimal::from).boxed()),
        1 => Just((-999..999, -3..3).prop_map(|(digits, exponent)| format!("{digits}e{exponent}").parse().unwrap()).boxed()),
        2 => (0_u32..=126).prop_map(around),
    ]
}

pub fn instances(most: usize) -> impl Strategy<Value = Instance> {
    let shape =
        (0..=most, 0..=most, any::<bool>()).prop_map(|(rows, cols, square)| (rows, if square { rows } else { cols }));
    (shape, weights(), prop_oneof![Just(0.999), 0.3..0.9], any::<bool>()).prop_flat_map(
        |((rows, cols), weight, density, maximize)| {
            vec(proptest::option::weighted(density, weight), rows * cols).prop_map(move |cells| {
                let edges = cells.into_iter().enumerate().filter_map(|(at, cell)| Some((at / cols, at % cols, cell?)));
                Instance::sparse(rows, cols, edges).unwrap().maximize(maximize)
            })
        },
    )
}

fn settings() -> impl Strategy<Value = Options> {
    let order = prop_oneof![Just(Order::Fifo), Just(Order::Lifo), any::<u64>().prop_map(Order::Random)];
    (1_u32..4, 1_u32..20, order).prop_map(|(below, extra, order)| options(&format!("{}/{below}", below + extra), order))
}

/// The most pairs and the best total for that many, by trying every matching. It shares nothing
/// with the library.
fn exhaustive(rows: &[Vec<Option<Decimal>>], taken: u32, maximize: bool) -> (usize, Decimal) {
    let Some((row, rest)) = rows.split_first() else { return (0, 0.into()) };
    let mut best = exhaustive(rest, taken, maximize);
    for (col, weight) in row.iter().enumerate().filter(|(col, _)| taken & (1 << col) == 0) {
        let Some(weight) = weight else { continue };
        let (size, total) = exhaustive(rest, taken | 1 << col, maximize);
        let (size, total) = (size + 1, &total + weight);
        if size > best.0 || (size == best.0 && (total > best.1) == maximize) {
            best = (size, total);
        }
    }
    best
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_two_algorithms_take_the_same_steps_and_keep_the_invariants(instance in instances(9), options in settings()) {
        let verification = verify(&instance, &options).unwrap();
        prop_assert_eq!(verification.violation, None);
        if verification.solution.unwrap().status == Status::Optimal {
            let size = instance.rows().max(instance.cols()) as u64;
            prop_assert!(verification.tally.steps >= verification.tally.phases * size);
            prop_assert_eq!(verification.tally.phases == 0, size == 0);
        }
    }

    #[test]
    fn written_traces_are_equivalent_legal_and_as_long_as_the_lockstep_run(instance in instances(5), options in settings()) {
        let verification = verify(&instance, &options).unwrap();
        if let Some(cost) = verification.solution.unwrap().cost {
            let [bids, pushes] = LITERAL.map(|algorithm| events(&instance, algorithm, &options));
            let (tally, comparison) = (verification.tally, compared(&bids, &pushes));
            prop_assert_eq!((comparison.difference, comparison.phases, comparison.steps), (None, tally.phases, tally.steps));
            prop_assert_eq!(bids.iter().filter(|event| event["event"] == "unmatch").count() as u64, tally.evictions);
            for trace in [bids, pushes] {
                let audit = audited(&instance, &trace, &AuditOptions::default());
                prop_assert_eq!((audit.violation, audit.cost.as_ref()), (None, Some(&cost)));
                prop_assert_eq!((audit.phases, audit.steps), (tally.phases, tally.steps));
            }
        }
    }

    #[test]
    fn every_solver_proves_the_optimum_of_exhaustive_search(instance in instances(5), mut options in settings(), partial: bool) {
        let (size, total) = exhaustive(&instance.to_rows(), 0, instance.maximizes());
        let expected = match (size == instance.rows().min(instance.cols()), partial) {
            (true, _) => (Status::Optimal, Some(total)),
            (false, true) => (Status::Partial, Some(total)),
            (false, false) => (Status::Infeasible, None),
        };
        options.partial = partial;
        for &algorithm in Algorithm::ALL {
            let solution = solve_with(&instance, algorithm, &options).unwrap();
            prop_assert_eq!(check_solution(&instance, &solution), Ok(()), "{}", algorithm);
            prop_assert_eq!(&(solution.status, solution.cost.clone()), &expected, "{}", algorithm);
            prop_assert!(check(&instance, &solution.into()).unwrap().holds(), "{}", algorithm);
        }
    }

    #[test]
    fn an_answer_passes_exactly_when_it_is_a_full_matching_at_the_optimum(
        instance in instances(6),
        rows in Just((0..6).collect::<Vec<usize>>()).prop_shuffle(),
        cols in Just((0..6).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let rows = rows.into_iter().filter(|&row| row < instance.rows());
        let pairs: Vec<_> = rows.zip(cols.into_iter().filter(|&col| col < instance.cols())).collect();
        let total = pairs.iter().try_fold(Decimal::from(0), |total, &(row, col)| Some(&total + &instance.weight(row, col)?));
        let expected = match (total, solve(&instance).unwrap().cost) {
            (_, None) => Some(FlawKind::MissedInfeasibility),
            (None, _) => Some(FlawKind::MissingEdge),
            (total, optimum) => (total != optimum).then_some(FlawKind::Suboptimal),
        };
        prop_assert_eq!(check(&instance, &Answer::pairs(pairs)).unwrap().flaw.map(|flaw| flaw.kind), expected);
    }
}

/// The bound on prices is tightest where one perfect matching is forced and each link is dear.
/// Overflow checks are on in tests, so a wrong bound would panic here.
#[test]
fn chains_that_drive_prices_down_fit_their_number_type_at_every_width() {
    for bits in 0..70 {
        let (n, weight) = (7, 1_i128 << bits);
        let forced = (0..n).map(|row| (row, row, weight));
        let tempting = (1..n).map(|row| (row, row - 1, -weight));
        let instance = Instance::sparse(n, n, forced.chain(tempting)).unwrap();
        for (alpha, order) in [("2", Order::Fifo), ("5", Order::Lifo)] {
            let verification = verify(&instance, &options(alpha, order)).unwrap();
            assert_eq!(
                (verification.violation, verification.solution.unwrap().cost),
                (None, Some((weight * 7).into()))
            );
        }
    }
}

#[test]
fn an_augmenting_path_through_every_vertex_needs_no_deep_stack() {
    // Each row first takes the column that only the last row can do without.
    let n = 200_000;
    let edges = (0..n - 1).flat_map(|row| [(row, row, 0), (row, row + 1, 1)]).chain([(n - 1, 0, 0)]);
    let instance = Instance::sparse(n, n, edges).unwrap();
    let solution = solve_with(&instance, Algorithm::Hungarian, &Options::default()).unwrap();
    assert_eq!(solution.cost, Some((n - 1).into()));
}
