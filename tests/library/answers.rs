//! A wrong answer gets a witness that a person can check by hand.

use lapcheck::{Algorithm, Answer, Certificate, FlawKind, Instance, Options, check, solve, solve_with};

use crate::support::fixture;

#[track_caller]
fn assert_flaw(instance: &Instance, answer: &Answer, kind: FlawKind, witness: &str) {
    let judgement = check(instance, answer).unwrap();
    assert!(!judgement.holds());
    assert_eq!(judgement.flaw.map(|flaw| (flaw.kind, flaw.to_string())), Some((kind, witness.into())));
}

#[test]
fn each_kind_of_invalid_answer_is_named() {
    use FlawKind::{Incomplete, MissingEdge, OutOfRange, UsedTwice, WrongCost, WrongLength, WronglyInfeasible};
    for (answer, kind, witness) in [
        (Answer::assignment([2]), WrongLength, "it has 1 entries, but the instance has 2 rows"),
        (Answer::assignment([3, 1]), OutOfRange, "it uses column 3, which a 2x3 instance does not have"),
        (Answer::pairs([(2, 1)]), OutOfRange, "it uses row 2, which a 2x3 instance does not have"),
        (Answer::assignment([0, 0]), UsedTwice, "column 0 is used twice: with row 0 and with row 1"),
        (Answer::pairs([(1, 0), (1, 1)]), UsedTwice, "row 1 is used twice: with column 0 and with column 1"),
        (Answer::assignment([1, 0]), MissingEdge, "it matches row 0 to column 1, but there is no such edge"),
        (Answer::assignment([None, Some(1)]), Incomplete, "it leaves row 0 unmatched, but every row needs a partner"),
        (Answer::assignment([2, 1]).with_cost(4), WrongCost, "it reports the cost 4, but its pairs sum to 3"),
        (
            Answer::infeasible(),
            WronglyInfeasible,
            "it says infeasible, but this matching is full: row 0 to column 2 and row 1 to column 1",
        ),
    ] {
        assert_flaw(&fixture("rectangle"), &answer, kind, witness);
    }
    let witness = "it leaves column 0 unmatched, but every column needs a partner";
    assert_flaw(&fixture("rectangle").transposed(), &Answer::pairs([(1, 1)]), Incomplete, witness);
    assert_flaw(
        &fixture("empty"),
        &Answer::infeasible(),
        WronglyInfeasible,
        "it says infeasible, but this matching is full: the empty one",
    );
}

#[test]
fn a_suboptimal_answer_gets_a_swap_and_its_saving() {
    let cycle =
        Instance::with_missing([[Some(5), Some(4), None], [None, Some(5), Some(5)], [Some(3), None, Some(5)]]).unwrap();
    let three = Instance::dense([[5, 4, 1]]).unwrap();
    for (instance, answer, witness) in [
        (
            three.clone(),
            Answer::assignment([0]),
            "it costs 5, but the optimum is 1: row 0 to column 2 would save 4 (1 in place of 5)",
        ),
        (
            three.clone().maximize(true),
            Answer::assignment([1]),
            "it costs 4, but the optimum is 5: row 0 to column 0 would gain 1 (5 in place of 4)",
        ),
        (
            three.transposed(),
            Answer::pairs([(1, 0)]),
            "it costs 4, but the optimum is 1: row 1 to nothing and row 2 to column 0 would save 3 (1 in place of 4)",
        ),
        (
            cycle,
            Answer::assignment([0, 1, 2]),
            "it costs 15, but the optimum is 12: row 0 to column 1, row 1 to column 2 and row 2 to column 0 would save 3 (4 + 5 + 3 in place of 5 + 5 + 5)",
        ),
    ] {
        assert_flaw(&instance, &answer, FlawKind::Suboptimal, witness);
    }
}

#[test]
fn the_first_best_swap_of_two_rows_is_preferred_to_a_longer_way_to_the_optimum() {
    let instance = Instance::dense([[5, 0, 9], [8, 5, 0], [0, 8, 5]]).unwrap();
    let witness = "it costs 15, but the optimum is 0: row 0 to column 1 and row 1 to column 0 would save 2 (0 + 8 in place of 5 + 5)";
    assert_flaw(&instance, &Answer::assignment([0, 1, 2]), FlawKind::Suboptimal, witness);
}

#[test]
fn the_swap_is_the_shortest_cycle_that_gains() {
    // Three rings: two rows that tie either way, and four and three rows that gain by turning.
    let ring = |first: usize, length: usize, turned: i32| {
        (0..length).flat_map(move |at| [(first + at, first + at, 1), (first + at, first + (at + 1) % length, turned)])
    };
    let instance = Instance::sparse(9, 9, ring(0, 2, 1).chain(ring(2, 4, 0)).chain(ring(6, 3, 0))).unwrap();
    for tied in [[0, 1], [1, 0]] {
        let witness =
            check(&instance, &Answer::assignment(tied.into_iter().chain(2..9))).unwrap().flaw.unwrap().witness;
        assert!(
            witness.contains(": row 6 to column 7, row 7 to column 8 and row 8 to column 6 would save 3 ("),
            "{witness}"
        );
    }
    for (length, ending) in
        [(24, "and row 23 to column 0 would save 24 (0 + "), (25, "row 22 to column 23 and 2 more would save 25")]
    {
        let long = Instance::sparse(length, length, ring(0, length, 0)).unwrap();
        let witness = check(&long, &Answer::assignment(0..length)).unwrap().flaw.unwrap().witness;
        assert!(witness.contains(ending) && witness.contains('(') == (length == 24), "{witness}");
    }
}

#[test]
fn every_optimum_passes_and_a_difference_past_f64_does_not() {
    for columns in [[0, 1, 2], [1, 0, 2], [0, 2, 1]] {
        assert!(check(&fixture("ties"), &Answer::assignment(columns).with_cost(3)).unwrap().holds());
    }
    assert!(
        [[0, 1], [1, 0]]
            .iter()
            .all(|&columns| check(&fixture("decimals"), &Answer::assignment(columns)).unwrap().holds())
    );
    assert_eq!(check(&fixture("wide"), &Answer::assignment([0, 1])).unwrap().flaw.unwrap().kind, FlawKind::Suboptimal);
}

#[test]
fn an_answer_that_is_right_as_row_of_column_is_wrong_and_says_so() {
    let verdict = |instance: &Instance, answer: Answer| {
        let judgement = check(instance, &answer).unwrap();
        (judgement.holds(), judgement.right_if_transposed)
    };
    let square = Instance::dense([[9, 0, 9], [9, 9, 0], [0, 9, 9]]).unwrap();
    assert_eq!(verdict(&square, Answer::assignment([1, 2, 0])), (true, false));
    assert_eq!(verdict(&square, Answer::assignment([2, 0, 1])), (false, true));
    assert_eq!(verdict(&square, Answer::pairs([(1, 0), (2, 1), (0, 2)])), (false, true));
    assert_eq!(verdict(&square, Answer::assignment([0, 1, 2])), (false, false));
    assert_eq!(verdict(&square, Answer::assignment([Some(2), Some(0), Some(1), None])), (false, false));
    assert_eq!(verdict(&fixture("rectangle"), Answer::assignment([None, Some(1), Some(0)])), (false, true));
    assert_eq!(verdict(&fixture("ties"), Answer::assignment([0, 1, 2])), (true, false));
}

#[test]
fn a_matching_offered_for_an_infeasible_instance_gets_the_hall_violator() {
    let instance = fixture("infeasible");
    assert!(check(&instance, &Answer::infeasible()).unwrap().holds());
    let witness = "no full matching exists: rows 0 and 2 have edges only to column 1; \
                   it matches row 2 to column 2, but there is no such edge";
    assert_flaw(&instance, &Answer::assignment([1, 0, 2]), FlawKind::MissedInfeasibility, witness);
    let edgeless = Instance::with_missing([[None::<i32>]]).unwrap();
    assert_flaw(
        &edgeless,
        &Answer::pairs([]),
        FlawKind::MissedInfeasibility,
        "no full matching exists: row 0 has no edge",
    );
}

#[test]
fn a_partial_answer_must_be_largest_and_then_cheapest() {
    let (instance, mut options) = (fixture("infeasible"), Options::default());
    options.partial = true;
    let claim = |assignment: [Option<usize>; 3]| {
        let mut solution = solve_with(&instance, Algorithm::default(), &options).unwrap();
        solution.assignment = Some(assignment.to_vec());
        Answer::from(solution)
    };
    let witness = "it has 1 pairs, but 2 are possible: row 1 to column 0 and row 2 to column 1";
    assert_flaw(&instance, &claim([None, Some(0), None]), FlawKind::Incomplete, witness);
    let witness =
        "it costs 6, but the optimum is 5: row 0 to nothing and row 2 to column 1 would save 1 (4 in place of 5)";
    assert_flaw(&instance, &claim([Some(1), Some(0), None]), FlawKind::Suboptimal, witness);
}

#[test]
fn a_right_answer_with_a_forged_certificate_is_refused() {
    for instance in [fixture("ties"), fixture("infeasible")] {
        let mut solution = solve(&instance).unwrap();
        match &mut solution.certificate {
            Certificate::Prices(prices) => prices.rows[0] = 99.into(),
            Certificate::HallViolator(violator) => violator.neighbours.clear(),
            _ => unreachable!(),
        }
        assert_eq!(check(&instance, &solution.into()).unwrap().flaw.unwrap().kind, FlawKind::BadCertificate);
    }
}

#[test]
fn a_malformed_instance_is_refused_with_its_cause() {
    for (built, cause) in [
        (Instance::dense([vec![1, 2], vec![3]]), "row 1 has 1 cells, but row 0 has 2"),
        (Instance::sparse(2, 2, [(0, 2, 1)]), "the edge (0, 2) lies outside a 2x2 instance"),
        (Instance::sparse(2, 2, [(2, 0, 1)]), "the edge (2, 0) lies outside a 2x2 instance"),
        (Instance::sparse(2, 2, [(1, 1, 1), (0, 0, 1), (1, 1, 2)]), "the edge (1, 1) is listed twice"),
        (Instance::sparse(1, 1 << 30, [(0, 0, 1)]), "1x1073741824 is past the limit of 1073741823 vertices a side"),
    ] {
        assert_eq!(built.unwrap_err().to_string(), cause);
    }
}
