//! Fuzzes `kuhn_munkres_min` from the `pathfinding` crate: `cargo run --example pathfinding`.
//!
//! In a crate of your own, the body of `main` is the body of a `#[test]`.

use lapcheck::fuzz::{Reply, assert_correct};
use lapcheck::generate::Domain;
use lapcheck::{Answer, Instance};
use pathfinding::prelude::{Matrix, kuhn_munkres_min};

fn solve(instance: &Instance) -> Reply {
    let Some(rows) = instance.to_i64_rows().filter(|_| instance.rows() <= instance.cols()) else {
        return Reply::unsupported("it takes full matrices of integers, with no more rows than columns");
    };
    let (cost, columns) = kuhn_munkres_min(&Matrix::from_rows(rows).expect("the rows have one length"));
    Answer::assignment(columns).with_cost(cost).into()
}

fn main() {
    assert_correct(&Domain::default().complete(), solve);
    println!("kuhn_munkres_min holds");
}
