//! The cost limit, against a search of every matching.

use lapcheck::{
    Algorithm, Answer, AuditOptions, Certificate, CheckOptions, Decimal, Explanation, FlawKind, Instance, Options,
    Outcome, Precision, TraceStyle, audit, check, check_solution, check_with, solve, solve_with, verify, write_trace,
};
use proptest::prelude::*;

use crate::support::seeded;

type Matching = Vec<Option<usize>>;

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn matchings(instance: &Instance) -> Vec<Matching> {
    (0..instance.rows()).fold(vec![Vec::new()], |starts, row| {
        let choices = |start: Matching| {
            let open = (0..instance.cols()).filter(|&col| instance.weight(row, col).is_some()).map(Some);
            let open: Vec<_> = open.filter(|col| !start.contains(col)).chain([None]).collect();
            open.into_iter().map(move |col| [start.clone(), vec![col]].concat())
        };
        starts.into_iter().flat_map(choices).collect()
    })
}

/// Lower is better.
fn score(instance: &Instance, matching: &Matching) -> Decimal {
    let weights = matching.iter().enumerate().filter_map(|(row, col)| instance.weight(row, (*col)?));
    let sum = weights.fold(Decimal::default(), |sum, weight| &(&sum + &weight) - instance.cost_limit().unwrap());
    if instance.maximizes() { -sum } else { sum }
}

/// Tenths as integers, decimals and both kinds of float, under limits that tie with them or just miss.
fn gated(side: usize) -> impl Strategy<Value = Instance> {
    let cells = prop::collection::vec((-3..12_i32, 0..4), side * side);
    (0..=side, 0..=side, cells, 0..6_usize, any::<[bool; 2]>(), -4..14_i32, 0..5).prop_map(
        |(rows, cols, cells, kind, [maximize, has_gaps], limit, spelling)| {
            let cells = cells[..rows * cols].iter().map(|&(tenths, gap)| (gap > 0 || !has_gaps).then_some(tenths));
            let doubles: Vec<f64> = cells.clone().map(|cell| cell.map_or(f64::NAN, |c| f64::from(c) / 10.0)).collect();
            let exponent = ["", "e-1", "e12", "e30", "e-1", "e-1"][kind];
            let written = |units: i32| number(&format!("{units}{exponent}"));
            let edges = cells.enumerate().filter_map(|(at, cell)| Some((at / cols, at % cols, written(cell?))));
            #[expect(clippy::cast_possible_truncation)]
            let instance = match kind {
                4 => Instance::from_f64(rows, cols, &doubles),
                5 => Instance::from_f32(rows, cols, &doubles.iter().map(|&cell| cell as f32).collect::<Vec<_>>()),
                _ => Instance::sparse(rows, cols, edges),
            };
            let limit = match spelling {
                0 => Decimal::exactly(written(limit).to_f64()).unwrap(),
                1 => &written(limit) + &number("0.05"),
                2 if limit % 4 == 0 => number(&format!("{limit}e400")),
                2 if limit % 4 == 1 => &number(&format!("{limit}e60")) + &number("0.001"),
                3 => &written(limit) + &number(["1e-60", "-1e-60"][rows % 2]),
                _ => written(limit),
            };
            instance.unwrap().maximize(maximize).with_cost_limit(Some(limit))
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_solver_finds_the_best_of_all_matchings_and_proves_it(instance in gated(4), turn in 0..Algorithm::ALL.len()) {
        let best = matchings(&instance).iter().map(|matching| score(&instance, matching)).min().unwrap();
        for algorithm in [Algorithm::Tuned, Algorithm::ALL[turn]] {
            let solution = solve_with(&instance, algorithm, &Options::default()).unwrap();
            prop_assert_eq!(check_solution(&instance, &solution), Ok(()));
            prop_assert_eq!(score(&instance, &solution.assignment.unwrap()), best.clone());
        }
    }

    #[test]
    fn exactly_the_best_matchings_pass_and_no_other_has_a_certificate(instance in gated(3)) {
        let (solution, mut exact) = (solve(&instance).unwrap(), CheckOptions::default());
        exact.precision = Some(Precision::Exact);
        let best = score(&instance, solution.assignment.as_ref().unwrap());
        for matching in matchings(&instance) {
            let is_best = score(&instance, &matching) == best;
            let judgement = check_with(&instance, &Answer::assignment(matching.clone()), &exact).unwrap();
            prop_assert_eq!(judgement.holds(), is_best, "{:?}", matching);
            let mut forged = solution.clone();
            let weights = matching.iter().enumerate().filter_map(|(row, col)| instance.weight(row, (*col)?));
            forged.cost = Some(weights.fold(Decimal::default(), |sum, weight| &sum + &weight));
            forged.assignment = Some(matching);
            prop_assert_eq!(check_solution(&instance, &forged).is_ok(), is_best);
        }
    }

    #[test]
    fn larger_instances_get_a_certificate_that_holds(instance in gated(24)) {
        prop_assert_eq!(check_solution(&instance, &solve(&instance).unwrap()), Ok(()));
    }

    #[test]
    fn so_do_those_with_few_edges_or_few_within_the_limit(
        rows in 1..50_usize, cols in 1..50_usize, limit in 1..30_i32, kept in prop_oneof![Just(1000), 1..1000],
        cells in prop::collection::vec(0..1000_i32, 2500), unit in prop_oneof![Just(1_i32), Just(10)],
    ) {
        let weight = |&cell: &i32| if cell < kept { f64::from(cell) / f64::from(unit) } else { f64::NAN };
        let instance = Instance::from_f64(rows, cols, &cells[..rows * cols].iter().map(weight).collect::<Vec<_>>());
        let instance = instance.unwrap().with_cost_limit(Some(number(&format!("{limit}e-{}", unit / 10))));
        prop_assert_eq!(check_solution(&instance, &solve(&instance).unwrap()), Ok(()));
    }
}

fn gate() -> Instance {
    Instance::dense([[1, 5], [6, 12]]).unwrap().with_cost_limit(Some(8.into()))
}

#[test]
fn a_certificate_holds_only_for_its_own_limit_and_with_no_positive_price() {
    let (plain, solution) = (gate().with_cost_limit(None), solve(&gate()).unwrap());
    assert!(check_solution(&plain, &solution).is_err());
    assert!(check_solution(&gate().with_cost_limit(Some(20.into())), &solution).is_err());
    assert!(check_solution(&gate(), &solve(&plain).unwrap()).is_err());

    // These prices fit the full matching in every way but their sign.
    let mut forged = solution;
    let Certificate::CostLimit(proof) = &mut forged.certificate else { panic!() };
    (proof.prices.rows, proof.prices.cols) = (vec![(-7).into(), (-2).into()], vec![0.into(), 4.into()]);
    (forged.assignment, forged.cost) = (Some(vec![Some(1), Some(0)]), Some(11.into()));
    assert!(check_solution(&gate(), &forged).unwrap_err().witness.contains("column 1 has the wrong sign"));
}

#[test]
fn dropping_dear_pairs_after_a_plain_solve_is_named_only_where_it_explains_the_answer() {
    let instance = Instance::dense([[1, 5, 30], [6, 12, 30], [30, 30, 9]]).unwrap().with_cost_limit(Some(8.into()));
    let explanation = |answer: [Option<usize>; 3]| check(&instance, &Answer::assignment(answer)).unwrap().explanation;
    assert_eq!(explanation([Some(1), Some(0), None]), Some(Explanation::DroppedAfterSolving));
    assert_eq!(explanation([Some(1), Some(0), Some(2)]), None);
    assert_eq!(explanation([Some(1), None, None]), None);
    assert_eq!(explanation([None; 3]), None);

    // A pair may be at the limit, and the plain problem need have no full matching.
    let sparse = Instance::sparse(3, 3, [(0, 0, 1), (0, 1, 5), (1, 0, 8), (1, 1, 14)]).unwrap();
    let judgement = check(&sparse.with_cost_limit(Some(8.into())), &Answer::pairs([(0, 1), (1, 0)])).unwrap();
    assert_eq!(judgement.explanation, Some(Explanation::DroppedAfterSolving));
}

#[test]
fn the_total_of_another_optimum_is_false_beside_these_pairs() {
    let tie = Instance::dense([[1, 4], [4, 9]]).unwrap().with_cost_limit(Some(7.into()));
    assert_eq!(check(&tie, &Answer::pairs([(0, 0)]).with_cost(8)).unwrap().flaw.unwrap().kind, FlawKind::WrongCost);
}

#[test]
fn a_witness_counts_the_limit_for_each_unmatched_row() {
    let witness = |answer| check(&gate(), &answer).unwrap().flaw.unwrap().witness;
    assert_eq!(
        witness(Answer::assignment([1, 0])),
        "its weights, each less the limit 8, sum to -5, but the optimum is -7: \
         row 0 to column 0 and row 1 to nothing would save 2 (1 + 8 in place of 5 + 6)"
    );
    assert!(witness(Answer::assignment([0, 1])).ends_with("row 1 to nothing would save 4 (8 in place of 12)"));
    assert_eq!(check(&gate(), &Answer::infeasible()).unwrap().flaw.unwrap().kind, FlawKind::WronglyInfeasible);
}

#[test]
fn a_weight_that_prints_as_the_limit_may_be_left_but_a_huge_limit_forgives_nothing() {
    let under = |limit: &str, cells: &[f32], answer| {
        let instance = Instance::from_f32(2, 2, cells).unwrap().with_cost_limit(Some(number(limit)));
        check(&instance, &answer).unwrap().outcome
    };
    assert_eq!(under("0.7", &[0.7, 1.0, 1.0, 1.0], Answer::pairs([])), Outcome::WithinRounding);
    assert_eq!(under("0.7", &[0.699_99, 1.0, 1.0, 1.0], Answer::pairs([])), Outcome::Wrong);
    assert_eq!(under("1e18", &[0.5, 0.5, 0.5, 0.500_1], Answer::assignment([0, 1])), Outcome::Wrong);
    assert_eq!(under("1e18", &[0.5, 0.5, 0.5, 0.500_1], Answer::pairs([(0, 0)])), Outcome::Wrong);
}

#[test]
fn a_limit_with_thousands_of_digits_is_solved_or_refused_by_name() {
    let (limit, diagonal) =
        (Some(number("1e-4999")), |side| Instance::sparse(side, side, (0..side).map(|at| (at, at, 0))));
    let solution = solve(&Instance::dense([[0, 0], [0, 1]]).unwrap().with_cost_limit(limit.clone())).unwrap();
    assert_eq!(solution.assignment, Some(vec![Some(1), Some(0)]));
    let cause = solve(&diagonal(20_000).unwrap().with_cost_limit(limit)).unwrap_err().to_string();
    assert!(cause.contains("too many digits"), "{cause}");
}

#[test]
fn verify_runs_the_lockstep_under_a_limit_but_a_trace_cannot_have_one() {
    let infeasible = Instance::with_missing([[Some(3), None], [Some(1), None]]).unwrap();
    for instance in [gate(), infeasible.with_cost_limit(Some(number("2.5")))] {
        let verification = verify(&instance, &Options::default()).unwrap();
        assert!(verification.holds() && verification.tally.steps > 0 && verification.solvers.len() == 6);
        assert_eq!(verification.solution.unwrap().cost, Some(1.into()));
    }
    assert!(write_trace(&gate(), Algorithm::Auction, &Options::default(), TraceStyle::Text, Vec::new()).is_err());
    assert!(audit(&gate(), "t", &b""[..], &AuditOptions::default()).unwrap_err().to_string().contains("cost limit"));
}
