//! The tuned solver as a caller sees it.

use lapcheck::generate::{Domain, case};
use lapcheck::{Algorithm, Instance, Options, Status, check_solution, solve, solve_with};
use pathfinding::prelude::{Matrix, kuhn_munkres_min};

#[test]
fn tuned_is_the_default_solver() {
    assert_eq!("tuned".parse::<Algorithm>().unwrap(), Algorithm::default());
}

#[test]
fn tuned_agrees_with_the_hungarian_method_on_full_and_partial_matchings() {
    let (mut domain, mut options, mut partial) = (Domain::default(), Options::default(), 0);
    (domain.max_size, domain.fractional, options.partial) = (150, true, true);
    for index in 0..200 {
        let instance = case(1, index, &domain).unwrap().instance.maximize(index % 2 == 1);
        let tuned = solve_with(&instance, Algorithm::Tuned, &options).unwrap();
        let plain = solve_with(&instance, Algorithm::Hungarian, &options).unwrap();
        assert_eq!((tuned.status, &tuned.cost), (plain.status, &plain.cost), "case {index}");
        assert_eq!(check_solution(&instance, &tuned), Ok(()), "case {index}");
        partial += usize::from(tuned.status == Status::Partial);
    }
    assert!(partial > 0);
}

#[test]
fn tuned_agrees_with_an_outside_solver_on_distances() {
    let point = |index: i64| (index * index % 1009, index * index * index % 997);
    let distance = |(x, y): (i64, i64), (u, v): (i64, i64)| ((x - u).pow(2) + (y - v).pow(2)).isqrt();
    let row = |row| (300..600).map(|col| distance(point(row), point(col))).collect();
    let rows: Vec<Vec<i64>> = (0..300).map(row).collect();
    let (expected, _) = kuhn_munkres_min(&Matrix::from_rows(rows.clone()).unwrap());
    assert_eq!(solve(&Instance::dense(rows).unwrap()).unwrap().cost, Some(expected.into()));
}

#[test]
fn a_product_matrix_pairs_the_first_row_with_the_last_column() {
    // By the rearrangement inequality no other matching is as cheap.
    let instance = Instance::dense((1..=250_i64).map(|row| (1..=250).map(move |col| row * col))).unwrap();
    assert_eq!(solve(&instance).unwrap().assignment, Some((0..250).rev().map(Some).collect()));
}
