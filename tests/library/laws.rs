//! quickcheck: the algebraic laws of the optimum and of traces.

use lapcheck::{
    Algorithm, AuditOptions, Decimal, Instance, Options, Rational, TraceStyle, check_solution, diff, solve_with,
};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use crate::support::{LITERAL, events, lines, trace};

#[derive(Clone, Debug)]
struct Matrix(Vec<Vec<Option<i16>>>);

impl Arbitrary for Matrix {
    fn arbitrary(source: &mut Gen) -> Self {
        let [rows, cols] = [(); 2].map(|()| usize::from(u8::arbitrary(source) % 6) + 1);
        let spread = *source.choose(&[3, 100, i16::MAX]).unwrap();
        let cols = if bool::arbitrary(source) { rows } else { cols };
        let mut cell = || Option::<i16>::arbitrary(source).or(Option::arbitrary(source)).map(|weight| weight % spread);
        Self((0..rows).map(|_| (0..cols).map(|_| cell()).collect()).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let fewer_rows = self.0[1..].to_vec();
        let fewer_cols = self.0.iter().map(|row| row[1..].to_vec()).collect();
        Box::new(
            [fewer_rows, fewer_cols]
                .into_iter()
                .filter(|rows| rows.first().is_some_and(|row| !row.is_empty()))
                .map(Self),
        )
    }
}

impl Matrix {
    fn with(&self, change: impl Fn(usize, i64) -> i64) -> Instance {
        let change = &change;
        let rows = self.0.iter().enumerate();
        Instance::with_missing(rows.map(|(at, row)| row.iter().map(move |cell| cell.map(|w| change(at, w.into())))))
            .unwrap()
    }

    fn instance(&self) -> Instance {
        self.with(|_, weight| weight)
    }
}

/// The optimum, on which every solver must agree with a certificate.
fn optimum(instance: &Instance) -> Option<Decimal> {
    let mut costs = Algorithm::ALL.iter().map(|&algorithm| {
        let solution = solve_with(instance, algorithm, &Options::default()).unwrap();
        check_solution(instance, &solution).unwrap();
        solution.cost
    });
    let first = costs.next().unwrap();
    assert!(costs.all(|cost| cost == first));
    first
}

fn holds(law: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(200).quickcheck(law);
}

#[test]
fn adding_a_constant_to_a_row_that_must_be_matched_adds_it_to_the_optimum() {
    fn law(mut matrix: Matrix, row: usize, constant: i32) -> bool {
        matrix.0.truncate(matrix.0[0].len());
        let row = row % matrix.0.len();
        let shifted = matrix.with(|at, weight| if at == row { weight + i64::from(constant) } else { weight });
        optimum(&shifted) == optimum(&matrix.instance()).map(|cost| &cost + &constant.into())
    }
    holds(law as fn(_, _, _) -> _);
}

#[test]
fn permuting_rows_and_columns_keeps_the_optimum() {
    fn law(matrix: Matrix, swaps: Vec<(usize, usize, bool)>) -> bool {
        let (expected, Matrix(mut rows)) = (optimum(&matrix.instance()), matrix);
        let (height, width) = (rows.len(), rows[0].len());
        for (a, b, of_rows) in swaps {
            if of_rows {
                rows.swap(a % height, b % height);
            } else {
                for row in &mut rows {
                    row.swap(a % width, b % width);
                }
            }
        }
        optimum(&Instance::with_missing(rows).unwrap()) == expected
    }
    holds(law as fn(_, _) -> _);
}

#[test]
fn transposing_keeps_the_optimum_and_undoes_itself() {
    let law: fn(Matrix) -> bool = |matrix| {
        let instance = matrix.instance();
        optimum(&instance.transposed()) == optimum(&instance) && instance.transposed().transposed() == instance
    };
    holds(law);
}

#[test]
fn maximising_is_minimising_the_negated_weights() {
    let law: fn(Matrix) -> bool = |matrix| {
        optimum(&matrix.instance().maximize(true)) == optimum(&matrix.with(|_, weight| -weight)).map(|cost| -cost)
    };
    holds(law);
}

#[test]
fn a_trace_survives_being_read_and_written_by_another_program() {
    let law: fn(Matrix) -> bool = |matrix| {
        let (instance, options) = (matrix.instance(), Options::default());
        optimum(&instance).is_none()
            || LITERAL.into_iter().all(|algorithm| {
                let ours = trace(&instance, algorithm, &options, TraceStyle::JsonLines);
                let mut theirs = events(&instance, algorithm, &options);
                let is_identical = lines(&theirs) == ours;
                let mut sorted = String::new();
                for event in &mut theirs {
                    event["seconds"] = 0.25.into();
                    sorted.extend([event.to_string(), "\n".into()]);
                }
                is_identical
                    && diff(("ours", ours.as_bytes()), ("theirs", sorted.as_bytes())).unwrap().holds()
                    && lapcheck::audit(&instance, "theirs", sorted.as_bytes(), &AuditOptions::default())
                        .unwrap()
                        .holds()
            })
    };
    holds(law);
}

#[test]
fn numbers_read_back_as_they_are_written() {
    let law: fn(i128, u64, i8) -> bool = |digits, below, exponent| {
        let decimal: Decimal = format!("{digits}e{exponent}").parse().unwrap();
        let fraction: Rational = format!("{digits}/{}", below.max(1)).parse().unwrap();
        decimal.to_string().parse().ok() == Some(decimal) && fraction.to_string().parse().ok() == Some(fraction)
    };
    holds(law);
}
