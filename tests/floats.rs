//! Binary floats mean their exact values, and rounding is forgiven by one stated rule.

use lapcheck::{
    Algorithm, Answer, AuditOptions, Certificate, CheckOptions, Decimal, Explanation, FlawKind, Instance, Options,
    Outcome, Precision, Status, TraceStyle, audit, check, check_solution, check_with, solve, solve_with, verify,
    write_trace,
};

/// The outcomes on the two sides of a bound.
const EDGE: [Outcome; 2] = [Outcome::WithinRounding, Outcome::Wrong];

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn exact(value: f64) -> Decimal {
    Decimal::exactly(value).unwrap()
}

fn square(cells: &[f64]) -> Instance {
    Instance::from_f64(cells.len().isqrt(), cells.len().isqrt(), cells).unwrap()
}

fn diagonal(instance: &Instance) -> Answer {
    Answer::assignment(0..instance.rows())
}

fn outcome(instance: &Instance, precision: Option<Precision>, tolerance: Option<&str>) -> Outcome {
    let mut options = CheckOptions::default();
    (options.precision, options.tolerance) = (precision, tolerance.map(number));
    check_with(instance, &diagonal(instance), &options).unwrap().outcome
}

#[test]
fn the_verdict_is_on_the_stored_doubles_and_not_on_what_they_print_as() {
    // Both matchings print as 0.3 in all. As doubles the diagonal is dearer by 2^-55.
    let instance = square(&[0.1, 0.3, 0.0, 0.2]);
    let judgement = check(&instance, &diagonal(&instance)).unwrap();
    assert_eq!((judgement.outcome, judgement.loss), (Outcome::WithinRounding, Some(exact(2_f64.powi(-55)))));
    assert_eq!(check(&instance, &Answer::assignment([1, 0])).unwrap().outcome, Outcome::Exact);
    assert_eq!(outcome(&instance.maximize(true), Some(Precision::Exact), None), Outcome::Exact);
}

#[test]
fn a_loss_passes_up_to_four_roundings_for_each_weight_that_differs_and_no_further() {
    // Two weights differ and the largest magnitude is 1, so 4 * 2 * 2^-p is allowed.
    let (double, single) = (2_f64.powi(-50), 2_f32.powi(-21));
    for (loss, due) in [(double, Outcome::WithinRounding), (double.next_up(), Outcome::Wrong)] {
        assert_eq!(outcome(&square(&[1.0, 0.0, -loss, -1.0]), None, None), due);
        assert_eq!(outcome(&square(&[1.0, 0.0, loss, -1.0]).maximize(true), None, None), due);
    }
    for (loss, due) in [(single, Outcome::WithinRounding), (single.next_up(), Outcome::Wrong)] {
        let instance = Instance::from_f32(2, 2, &[1.0, 0.0, -loss, -1.0]).unwrap();
        assert_eq!(outcome(&instance, None, None), due);
        assert_eq!(outcome(&instance, Some(Precision::F64), None), Outcome::Wrong);
    }
}

/// A float32 square of `filler`, with these cells in its corner.
fn padded(side: usize, filler: f32, corner: &[[f32; 2]]) -> Instance {
    let cell = |at: usize| corner.get(at / side).and_then(|row| row.get(at % side)).copied().unwrap_or(filler);
    Instance::from_f32(side, side, &(0..side * side).map(cell).collect::<Vec<_>>()).unwrap()
}

#[test]
fn padding_that_both_matchings_take_excuses_no_loss_among_the_real_weights() {
    for (filler, due) in [(1.0, None), (1e5, None), (1e8, Some(Explanation::HugeStandIn))] {
        let instance = padded(10, filler, &[[0.3, 0.1], [0.1, 0.3]]);
        for instance in [instance.clone(), instance.with_cost_limit(Some(exact(2.0 * f64::from(filler))))] {
            let judgement = check(&instance, &diagonal(&instance)).unwrap();
            assert_eq!(judgement.outcome, Outcome::Wrong, "{instance:?}");
            assert!(due.is_none_or(|due| judgement.explanation == Some(due)), "{judgement}");
        }
    }
}

#[test]
fn a_loss_must_be_slight_beside_the_weights_that_do_not_recur() {
    // The weights that differ sum to 2^15 + loss. Beside the padding, floats would lose far more.
    let beside_padding = |loss: f32| {
        outcome(&padded(3, 1e9, &[[16384.0 + loss, 16384.0], [16384.0, 16384.0]]), Some(Precision::F32), None)
    };
    assert_eq!([0.5, 0.53].map(beside_padding), EDGE);

    // A large weight that both take counts if it stands in no other cell.
    let beside = |elsewhere| {
        let cells = [0.51, 0.5, elsewhere, 0.5, 0.5, f32::NAN, f32::NAN, f32::NAN, 1e6];
        outcome(&Instance::from_f32(3, 3, &cells).unwrap(), None, None)
    };
    assert_eq!([2e6, 1e6].map(beside), EDGE);
}

#[test]
fn a_large_weight_of_the_optimum_counts_though_the_answer_avoids_it() {
    // The optimum takes 1 and -1.
    let losing = |loss: f64| outcome(&square(&[loss, 1.0, -1.0, 0.0]), None, None);
    let allowed = 2_f64.powi(-50);
    assert_eq!([allowed, allowed.next_up()].map(losing), EDGE);
}

#[test]
fn a_limit_counts_as_padding() {
    let under = |limit: &str, cells: &[f64]| outcome(&square(cells).with_cost_limit(Some(number(limit))), None, None);
    // One weight differs, so 4 * 2^-53 times the limit is unseen.
    let losing = |limit, loss: f64| under(limit, &[0.5 + loss, 0.5, 0.5, 0.5]);
    assert_eq!([2_f64.powi(-41), 2_f64.powi(-40)].map(|loss| losing("1024", loss)), EDGE);
    assert_eq!([1.5e-5, 1.6e-5].map(|loss| losing("1e18", loss)), EDGE);
}

#[test]
fn cells_that_hold_the_limit_excuse_only_their_own_rounding() {
    // As a single, the second limit is 3 less.
    for (limit, filler) in [("1e8", 1e8), ("100000003", 1e8), ("99999999.9", 1e8)] {
        let gated = |corner| padded(3, filler, corner).with_cost_limit(Some(number(limit)));
        assert_eq!(outcome(&gated(&[[0.3, 0.1], [0.1, 0.3]]), None, None), Outcome::Wrong, "{limit}");
        for last in [Some(2), None] {
            let judgement = check(&gated(&[[0.1, 0.3], [0.3, 0.1]]), &Answer::assignment([Some(0), Some(1), last]));
            assert!(judgement.unwrap().holds(), "{limit}");
        }
    }
}

#[test]
fn cells_just_beside_the_limit_excuse_nothing() {
    let swapped = [Some(0), Some(1)].into_iter().chain([None; 8]);
    for (limit, answer) in [("9999999", Answer::assignment(0..10)), ("10000001", Answer::assignment(swapped))] {
        let instance = padded(10, 1e7, &[[0.3, 0.1], [0.1, 0.3]]).with_cost_limit(Some(number(limit)));
        assert!(!check(&instance, &answer).unwrap().holds(), "{limit}");
    }
}

#[test]
fn ordinary_weights_near_the_limit_may_tie_with_it() {
    // In decimals, the one pair gains as much as the two.
    let instance = Instance::from_f32(2, 2, &[100.09, 100.06, 100.08, 100.04]).unwrap().maximize(true);
    let instance = instance.with_cost_limit(Some(number("100.05")));
    assert!(
        [Answer::pairs([(0, 0)]), Answer::assignment([1, 0])].iter().all(|it| check(&instance, it).unwrap().holds())
    );
}

#[test]
fn beside_an_ordinary_magnitude_a_loss_passes_though_it_is_all_that_differs() {
    // Cosine distances of equal directions are such residue, and SciPy does not see it.
    let beside = |filler: f64, loss| {
        outcome(&square(&[loss, 0.0, filler, 0.0, 0.0, filler, filler, filler, filler]), None, None)
    };
    assert_eq!([2_f64.powi(-52), 2_f64.powi(-51)].map(|loss| beside(0.5, loss)), EDGE);
    assert_eq!([1_048_576.0, 1_048_577.0].map(|filler| beside(filler, 1e-17)), EDGE);
    assert_eq!([4.0, 4.5].map(|filler| outcome(&padded(3, filler, &[[1e-8, 0.0], [0.0, 0.0]]), None, None)), EDGE);
    let under = |limit| outcome(&square(&[1e-17, 0.0, 0.0, 0.0]).with_cost_limit(Some(number(limit))), None, None);
    assert_eq!(["0.8", "1e9"].map(under), EDGE);
}

#[test]
fn integers_are_judged_exactly_unless_they_are_floats_past_the_last_odd_one() {
    let big = 1_i64 << 60;
    let integers = Instance::dense([[big, 2 * big], [0, big + 1]]).unwrap();
    assert_eq!(outcome(&integers, None, None), Outcome::Wrong);
    assert_eq!(outcome(&integers, Some(Precision::F64), None), Outcome::WithinRounding);
    assert_eq!(outcome(&square(&[4e15, 9e15, 0.0, 5e15 + 1.0]), None, None), Outcome::Wrong);
    assert_eq!(outcome(&square(&[1e18, 2e18, 0.0, 1e18 + 128.0]), None, None), Outcome::WithinRounding);
}

#[test]
fn a_tolerance_replaces_the_default_rule_and_joins_a_stated_one() {
    let (coarse, fine) = (square(&[0.5, 0.0, 0.0, 0.0]), square(&[0.1, 0.3, 0.0, 0.2]));
    assert_eq!(outcome(&coarse, None, Some("0.5")), Outcome::WithinRounding);
    assert_eq!(outcome(&coarse, None, Some("0.49")), Outcome::Wrong);
    assert_eq!(outcome(&fine, None, Some("0")), Outcome::Wrong);
    assert_eq!(outcome(&fine, Some(Precision::F64), Some("0")), Outcome::WithinRounding);

    let mut options = CheckOptions::default();
    options.tolerance = Some(number("1e9"));
    assert!(!check_with(&coarse, &Answer::assignment([0, 0]), &options).unwrap().holds());
    options.tolerance = Some(number("-1"));
    assert!(check_with(&coarse, &diagonal(&coarse), &options).is_err());
}

#[test]
fn a_total_summed_in_floats_passes_and_one_further_off_does_not() {
    let instance = square(&[0.1, 9.0, 9.0, 0.2]);
    let judged = |total| check(&instance, &diagonal(&instance).with_cost(number(total))).unwrap();
    let summed = judged("0.30000000000000004");
    assert!(summed.outcome == Outcome::Exact && summed.cost_error > Some(0.into()));
    assert_eq!(judged("0.3000000000000001").flaw.unwrap().kind, FlawKind::WrongCost);
    assert_eq!(judged("0.30000001").explanation, Some(Explanation::SummedInF32));

    // The least double prints 1% too high.
    let least = square(&[5e-324]);
    assert!(check(&least, &diagonal(&least).with_cost(number("5e-324"))).unwrap().holds());
    assert!(!check(&least, &diagonal(&least).with_cost(number("1e-323"))).unwrap().holds());
}

#[test]
fn a_total_may_round_in_parsing_in_printing_and_past_the_last_odd_float() {
    let passes = |instance: &Instance, total, precision| {
        let mut options = CheckOptions::default();
        options.precision = precision;
        check_with(instance, &diagonal(instance).with_cost(number(total)), &options).unwrap().holds()
    };
    let text = Instance::dense([["3.64", "99"], ["99", "0.5"]].map(|row| row.map(number))).unwrap();
    assert!(passes(&text, "4.140000000000001", None) && !passes(&text, "4.140000000000002", None));

    let whole = |first, last| Instance::from_f32(2, 2, &[first, 16e6, 16e6, last]).unwrap();
    let large = whole(9_000_001.0, 9_000_002.0);
    assert!(passes(&large, "18000004", None) && !passes(&large, "18000006", None));
    assert!(!passes(&large, "18000004", Some(Precision::Exact)));
    assert!(!passes(&whole(1.0, 2.0), "3.0000001", None));
    assert!(!passes(&square(&[2_f64.powi(60)]), "1152921504606847076", Some(Precision::Exact)));
}

#[test]
fn a_wrong_answer_is_explained_only_by_what_would_lose_as_much() {
    let explanation = |cells: &[f64]| {
        let instance = square(cells);
        let judgement = check(&instance, &diagonal(&instance)).unwrap();
        assert_eq!(judgement.outcome, Outcome::Wrong);
        judgement.explanation
    };
    assert_eq!(explanation(&[1.000_000_001, 1.0, 1.0, 1.0]), Some(Explanation::CastToF32));
    assert_eq!(explanation(&[1.000_000_2, 1.0, 1.0, 1.0]), Some(Explanation::SummedInF32));
    assert_eq!(explanation(&[1.001, 1.0, 1.0, 1.0]), None);
    let beside = |huge| explanation(&[2.5, 1.0, huge, 1.0, 1.0, huge, huge, huge, 1.0]);
    assert_eq!([beside(1e18), beside(f64::MAX)], [Some(Explanation::HugeStandIn); 2]);
    assert_eq!(beside(1e9), None);
}

#[test]
fn a_forged_certificate_that_rounds_to_a_true_one_is_refused() {
    // These prices sum to the diagonal's cost, and undercut one edge by less than floats can see.
    for (unit, gap) in [(0.1, exact(2_f64.powi(-200))), (0.1, number("1e-40")), (f64::MAX, exact(5e-324))] {
        let instance = square(&[unit, unit, unit, unit]);
        let mut solution = solve(&instance).unwrap();
        let half = exact(unit / 2.0);
        let mut verdict = |gap: &Decimal| {
            let Certificate::Prices(prices) = &mut solution.certificate else { panic!("it is feasible") };
            (prices.rows, prices.cols) = (vec![&half + gap, &half - gap], vec![half.clone(); 2]);
            check_solution(&instance, &solution).map_err(|flaw| flaw.kind)
        };
        assert_eq!((verdict(&0.into()), verdict(&gap)), (Ok(()), Err(FlawKind::BadCertificate)));
    }
}

#[test]
fn a_forged_certificate_whose_float_sum_rounds_down_onto_the_weight_is_refused() {
    // 1 + 2^-60 rounds to 1, which is the weight of the edge from row 0 to column 1.
    let (tiny, instance) = (exact(2_f64.powi(-60)), square(&[1.0, 1.0, 0.0, 2_f64.powi(-60)]));
    let mut solution = solve(&instance).unwrap();
    (solution.assignment, solution.cost) = (Some(vec![Some(0), Some(1)]), Some(&tiny + &1.into()));
    let Certificate::Prices(prices) = &mut solution.certificate else { panic!("it is feasible") };
    (prices.rows, prices.cols) = (vec![1.into(), 0.into()], vec![0.into(), tiny]);
    assert!(check_solution(&instance, &solution).unwrap_err().witness.contains("row 0 to column 1"));
}

#[test]
fn forged_prices_on_floats_are_refused_where_one_is_0_and_where_they_are_finer_than_the_weights() {
    for (own, other, on_rows, shift) in [(-1.1, -3.1, true, "0.001"), (-1.1, -3.1, true, "0"), (1.1, 0.1, false, "0")] {
        let instance = square(&[own, other, other, own]);
        let mut solution = solve(&instance).unwrap();
        (solution.assignment, solution.cost) = (Some(vec![Some(0), Some(1)]), Some(exact(2.0 * own)));
        let Certificate::Prices(prices) = &mut solution.certificate else { panic!("it is feasible") };
        let (all, rest) = (vec![&exact(own) + &number(shift); 2], vec![-number(shift); 2]);
        (prices.rows, prices.cols) = if on_rows { (all, rest) } else { (rest, all) };
        assert!(check_solution(&instance, &solution).unwrap_err().witness.contains("is better than its prices allow"));
    }
}

#[test]
fn a_verdict_gives_what_it_measured() {
    let judged = |instance: &Instance, total: Decimal, options: &CheckOptions| {
        check_with(instance, &diagonal(instance).with_cost(total), options).unwrap()
    };
    let (tenth, exactly) = (square(&[0.1]), CheckOptions::default().precision(Precision::Exact));
    assert_eq!(judged(&tenth, number("0.1"), &exactly).cost_error, Some(0.into()));
    assert_eq!(
        judged(&tenth, exact(0.7), &exactly).to_string(),
        "wrong: it reports the cost 0.7, but its pairs sum to 0.1"
    );
    let near = judged(&square(&[2_f64.powi(60)]), number("1152921504606846977"), &exactly);
    assert!(near.to_string().contains("which is 1 from the sum of its pairs"), "{near}");

    let tiny = Instance::dense([["1e-400", "0"], ["0", "0"]].map(|row| row.map(number))).unwrap();
    let forgiven = judged(&tiny, number("1e-400"), &CheckOptions::default().tolerance(2));
    assert_eq!(forgiven.to_string(), "right to within the tolerance: it loses 1e-400, and 2 is allowed");
    assert_eq!((forgiven.outcome.to_string(), forgiven.allowed), ("within rounding".into(), Some(2.into())));
}

#[test]
fn an_explanation_heeds_the_sense_and_the_size_of_a_stand_in() {
    let explanation = |instance: Instance| {
        let exactly = CheckOptions::default().precision(Precision::Exact);
        check_with(&instance, &diagonal(&instance), &exactly).unwrap().explanation
    };
    assert_eq!(explanation(square(&[0.999, 1.0, 1.0, 1.0]).maximize(true)), None);
    let at_the_bound = Instance::from_f32(2, 2, &[1.0, 0.0, -2_f32.powi(-21), -1.0]).unwrap();
    assert_eq!(explanation(at_the_bound), Some(Explanation::SummedInF32));
    let beside = |huge: f32, loss: f32| {
        explanation(Instance::from_f32(3, 3, &[1.0 + loss, 1.0, huge, 1.0, 1.0, huge, huge, huge, 1.0]).unwrap())
    };
    assert_eq!([beside(1_048_576.0, 0.125), beside(2_097_152.0, 0.25)], [None, Some(Explanation::HugeStandIn)]);
}

#[test]
fn a_weight_that_does_not_recur_counts_in_full_under_a_limit_with_a_fraction() {
    let losing = |loss: f32| {
        let cells = [0.5 + loss, 0.5, f32::NAN, 0.5, 0.5, f32::NAN, f32::NAN, f32::NAN, 2000.0];
        outcome(&Instance::from_f32(3, 3, &cells).unwrap().with_cost_limit(Some(number("10000000.1"))), None, None)
    };
    assert_eq!([0.03, 0.031].map(losing), EDGE);
}

#[test]
fn every_solver_the_lockstep_run_and_the_audit_take_floats() {
    let nan = f64::NAN;
    for (rows, cells) in [
        (2, vec![0.1, 0.3, 0.0, 0.2]),
        (2, vec![0.5, 0.25, nan, 1.5, 0.75, 2.0]),
        (3, vec![1e-30, 0.7, 1e-40, 0.1, -0.0, 1e9]),
        (2, vec![f64::MAX, 5e-324, -f64::MAX, 1.0]),
    ] {
        let (instance, options) = (Instance::from_f64(rows, cells.len() / rows, &cells).unwrap(), Options::default());
        let decimals = Instance::sparse(rows, instance.cols(), instance.edges()).unwrap();
        let verification = verify(&instance, &options).unwrap();
        assert!(verification.holds() && verification.solvers.len() == Algorithm::ALL.len(), "{instance:?}");
        assert_eq!(verification.solution.unwrap().cost, solve(&decimals).unwrap().cost);

        let mut trace = Vec::new();
        write_trace(&instance, Algorithm::Auction, &options, TraceStyle::JsonLines, &mut trace).unwrap();
        for same in [&instance, &decimals] {
            assert!(audit(same, "trace", trace.as_slice(), &AuditOptions::default()).unwrap().holds(), "{same:?}");
        }
    }
}

#[test]
fn a_partial_matching_of_floats_is_exact() {
    let (instance, mut options) = (square(&[0.1 + 0.2, f64::NAN, 0.3, f64::INFINITY]), Options::default());
    options.partial = true;
    let solution = solve_with(&instance, Algorithm::Tuned, &options).unwrap();
    assert_eq!(check_solution(&instance, &solution), Ok(()));
    assert_eq!((solution.status, solution.cost), (Status::Partial, Some(exact(0.3))));
}

#[test]
fn json_gives_the_exact_cost_and_the_nearest_double() {
    let json = |cells: &[f64]| serde_json::to_value(solve(&square(cells)).unwrap()).unwrap();
    assert_eq!(json(&[0.1])["cost"], "0.1000000000000000055511151231257827021181583404541015625");
    assert_eq!(json(&[0.1])["cost_f64"], 0.1);
    assert_eq!(json(&[f64::MAX; 4]).get("cost_f64"), Some(&serde_json::Value::Null));
    assert_eq!(json(&[f64::NAN]).get("cost_f64"), None);
}

#[test]
fn a_slice_that_is_no_matrix_of_costs_is_refused() {
    let cause = |rows, cols, cells: &[f64]| Instance::from_f64(rows, cols, cells).unwrap_err().to_string();
    assert!(cause(2, 2, &[1.0; 3]).contains("3 cells"));
    assert!(cause(usize::MAX, 0, &[]).contains("limit"));
    assert!(cause(1, 2, &[1.0, f64::NEG_INFINITY]).contains("(0, 1) is -inf"));
}
