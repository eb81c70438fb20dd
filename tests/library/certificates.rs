//! A forged certificate of each kind is refused, for the right reason.

use lapcheck::{
    Algorithm, Certificate, Cover, Decimal, FlawKind, HallViolator, Instance, Options, Side, Solution, Status,
    check_solution, solve, solve_with,
};

use crate::support::fixture;

fn decimals(values: &str) -> Vec<Decimal> {
    values.split_whitespace().map(|value| value.parse().unwrap()).collect()
}

#[track_caller]
fn assert_refused(instance: &Instance, solution: &Solution, reason: &str) {
    let flaw = check_solution(instance, solution).unwrap_err();
    assert!(flaw.witness.contains(reason), "{flaw}");
}

/// A claim that `assignment` is optimal at `cost`, with these prices.
fn priced(assignment: &[Option<usize>], cost: i32, rows: &str, cols: &str) -> Solution {
    let mut solution = solve(&fixture("single")).unwrap();
    let Certificate::Prices(prices) = &mut solution.certificate else { unreachable!() };
    (prices.rows, prices.cols) = (decimals(rows), decimals(cols));
    (solution.assignment, solution.cost) = (Some(assignment.to_vec()), Some(cost.into()));
    solution
}

#[test]
fn forged_prices_are_refused() {
    let (instance, best, worse) = (Instance::dense([[1, 2], [2, 9]]).unwrap(), [Some(1), Some(0)], [Some(0), Some(1)]);
    assert_eq!(check_solution(&instance, &priced(&best, 4, "1 2", "0 1")), Ok(()));
    assert_eq!(check_solution(&instance, &priced(&best, 4, "-0.25 1.5", "0.5 2.25")), Ok(()));
    for (forged, reason) in [
        (priced(&worse, 10, "1 2", "0 1"), "do not sum to the cost 10"),
        (priced(&worse, 10, "1 2", "0 7"), "the edge from row 0 to column 1 is better"),
        (priced(&best, 4, "1.001 2", "0 0.999"), "the edge from row 0 to column 0 is better"),
        (priced(&best, 4, "1e40 2", "0 -9999999999999999999999999999999999999998"), "row 0 to column 0 is better"),
        (priced(&best, 4, "0 2", "0 1"), "do not sum"),
        (priced(&best, 4, "1 2", "1"), "1 prices for 2 columns"),
        (priced(&best, 4, "1 2 0", "0 1"), "3 prices for 2 rows"),
        (priced(&worse, 4, "1 2", "0 1"), "its pairs sum to 10"),
        (priced(&[Some(0), Some(0)], 3, "1 2", "0 0"), "column 0 is used twice"),
        (priced(&[Some(0), None], 1, "1 0", "0 0"), "leaves row 1 unmatched"),
    ] {
        assert_refused(&instance, &forged, reason);
    }
}

#[test]
fn prices_at_the_edge_of_a_machine_integer_do_not_wrap_into_a_proof() {
    let (instance, worse) = (Instance::dense([[1, 0], [0, 1]]).unwrap(), [Some(0), Some(1)]);
    for bits in [62, 63, 126] {
        let high = 1_i128 << bits;
        let (rows, cols) = (format!("{high} {}", 1 - high), format!("{} {high}", 1 - high));
        assert_refused(&instance, &priced(&worse, 2, &rows, &cols), "row 0 to column 1 is better");
    }
}

#[test]
fn a_positive_price_on_the_larger_side_proves_nothing() {
    // Without the sign rule these prices would vouch for the dearer column.
    let wide = Instance::dense([[5, 3]]).unwrap();
    assert_refused(&wide, &priced(&[Some(0)], 5, "0", "2 3"), "the price of column 0 has the wrong sign");
    assert_refused(
        &wide.transposed(),
        &priced(&[Some(0), None], 5, "2 3", "0"),
        "the price of row 0 has the wrong sign",
    );
    assert_eq!(check_solution(&wide, &priced(&[Some(1)], 3, "3", "0 0")), Ok(()));
}

#[test]
fn the_proof_of_a_minimum_is_no_proof_of_a_maximum() {
    let instance = Instance::dense([[1, 2], [2, 9]]).unwrap();
    assert_refused(&instance.clone().maximize(true), &solve(&instance).unwrap(), "is better than its prices allow");
}

#[test]
fn forged_hall_violators_are_refused() {
    let instance = fixture("infeasible");
    let forge = |change: fn(&mut HallViolator)| {
        let mut solution = solve(&instance).unwrap();
        let Certificate::HallViolator(violator) = &mut solution.certificate else { unreachable!() };
        (violator.side, violator.members, violator.neighbours) = (Side::Rows, vec![0, 2], vec![1]);
        change(violator);
        solution
    };
    assert_eq!(check_solution(&instance, &forge(|_| {})), Ok(()));
    assert_refused(&instance, &forge(|it| it.members = vec![0, 0]), "row 0 is listed twice");
    assert_refused(&instance, &forge(|it| it.members = vec![0, 3]), "there is no row 3");
    assert_refused(&instance, &forge(|it| it.members = vec![0]), "1 neighbours are enough for 1 members");
    assert_refused(&instance, &forge(|it| it.members = vec![0, 1]), "row 1 to column 0 leads out");
    assert_refused(&instance, &forge(|it| it.neighbours.clear()), "row 0 to column 1 leads out");
    assert_refused(
        &instance,
        &forge(|it| (it.side, it.neighbours) = (Side::Cols, vec![0])),
        "row 1 to column 0 leads out",
    );

    // The larger side always has a violator, and need not be covered.
    let tall = Instance::with_missing([[None, Some(1)], [Some(1), None], [None, Some(1)]]).unwrap();
    assert_refused(&tall, &forge(|_| {}), "the larger side");
}

fn partial(instance: &Instance) -> Solution {
    let mut options = Options::default();
    options.partial = true;
    solve_with(instance, Algorithm::Hungarian, &options).unwrap()
}

#[test]
fn forged_covers_are_refused() {
    let instance = fixture("infeasible");
    let forge = |assignment: [Option<usize>; 3], cost: i32, change: fn(&mut Cover)| {
        let mut solution = partial(&instance);
        let Certificate::Cover(cover) = &mut solution.certificate else { unreachable!() };
        (cover.cover_rows, cover.cover_cols, cover.level) = (vec![1], vec![1], 4.into());
        (cover.prices.rows, cover.prices.cols) = (decimals("0 -3 0"), decimals("0 0 0"));
        change(cover);
        (solution.assignment, solution.cost) = (Some(assignment.to_vec()), Some(cost.into()));
        solution
    };
    let (best, dearer, smaller) = ([None, Some(0), Some(1)], [Some(1), Some(0), None], [None, Some(0), None]);
    assert_eq!(check_solution(&instance, &forge(best, 5, |_| {})), Ok(()));
    for (forged, reason) in [
        (forge(smaller, 1, |_| {}), "2 vertices for 1 pairs"),
        (forge(smaller, 1, |it| it.cover_cols.clear()), "the cover misses the edge from row 0 to column 1"),
        (forge(best, 5, |it| it.cover_rows = vec![0]), "the cover misses the edge from row 1 to column 0"),
        (forge(best, 5, |it| it.cover_cols = vec![7]), "there is no column 7"),
        (forge(dearer, 6, |_| {}), "do not sum"),
        (forge(dearer, 6, |it| it.prices.rows[0] = 1.into()), "the price of row 0 has the wrong sign"),
        (forge(dearer, 6, |it| it.prices.cols[2] = 1.into()), "the price of column 2 has the wrong sign"),
        (forge(dearer, 6, |it| (it.level, it.prices.rows[1]) = (5.into(), (-4).into())), "row 2 to column 1 is better"),
    ] {
        assert_refused(&instance, &forged, reason);
    }
}

#[test]
fn a_certificate_proves_only_its_own_status() {
    let (feasible, infeasible) = (fixture("ties"), fixture("infeasible"));
    let proved = [
        (&feasible, solve(&feasible).unwrap()),
        (&infeasible, solve(&infeasible).unwrap()),
        (&infeasible, partial(&infeasible)),
    ];
    for (instance, honest) in proved {
        for status in [Status::Optimal, Status::Infeasible, Status::Partial] {
            let mut solution = honest.clone();
            solution.status = status;
            let expected = (status != honest.status).then_some(FlawKind::BadCertificate);
            assert_eq!(check_solution(instance, &solution).err().map(|flaw| flaw.kind), expected);
        }
    }
    let mut full = partial(&infeasible);
    (full.assignment, full.cost) = (Some(vec![Some(0), Some(1), Some(2)]), Some(3.into()));
    assert_refused(&feasible, &full, "full, not partial");
}

#[test]
fn weights_and_prices_of_any_scales_are_compared_exactly() {
    let diagonal = [Some(0), Some(1)];
    let instance =
        |other: &str| Instance::dense([decimals(&format!("0 {other}")), decimals(&format!("{other} 0"))]).unwrap();
    for (other, price) in [("1e40", "0"), ("1e12", "1e-12"), ("1", "1e-30"), ("0.5", "0.5")] {
        let (rows, cols) = (format!("{price} 0"), format!("-{price} 0"));
        assert_eq!(check_solution(&instance(other), &priced(&diagonal, 0, &rows, &cols)), Ok(()), "{other}");
    }
    for (other, price) in [("0", "1e-30"), ("0.5", "0.51")] {
        let (rows, cols) = (format!("{price} 0"), format!("-{price} 0"));
        assert_refused(&instance(other), &priced(&diagonal, 0, &rows, &cols), "row 0 to column 1 is better");
    }
}

#[test]
fn forged_prices_whose_sum_passes_64_bits_are_refused() {
    // Each number fits many times over. The sum of all the prices and the matched weights does not.
    for (rows, cols, size) in [(12, 12, i64::MAX / 30), (0, 12, i64::MAX / 4)] {
        let edges = (0..rows).map(|at| (at, at, size));
        let instance = Instance::sparse(rows, cols, edges).unwrap();
        let mut solution = solve(&instance).unwrap();
        let Certificate::Prices(prices) = &mut solution.certificate else { panic!("it is feasible") };
        (prices.rows, prices.cols) = (vec![(-size).into(); rows], vec![(-size).into(); cols]);
        assert_refused(&instance, &solution, "the prices do not sum to the cost");
    }
}
