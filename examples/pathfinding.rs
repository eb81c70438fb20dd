//! Fuzzes `kuhn_munkres_min` from the `pathfinding` crate: `cargo run --example pathfinding`.
//!
//! In a crate of your own, the body of `main` is the body of a `#[test]`.

use lapcheck::fuzz::{Reply, assert_correct};
use lapcheck::generate::Domain;
use lapcheck::{Answer, Instance};
use pathfinding::prelude::{Matrix, kuhn_munkres_min};

fn solve(instance: &Instance) -> Reply {
    if instance.rows() > instance.cols() {
        return Reply::unsupported("more rows than columns");
    }
    let weights = instance.edges().map(|(_, _, weight)| weight.to_i64().expect("the domain has 41-bit integers"));
    let matrix = Matrix::from_vec(instance.rows(), instance.cols(), weights.collect()).expect("no edge is missing");
    let (cost, columns) = kuhn_munkres_min(&matrix);
    Answer::assignment(columns).with_cost(cost).into()
}

fn main() {
    let mut domain = Domain::default();
    domain.complete = true;
    assert_correct(&domain, solve);
    println!("kuhn_munkres_min holds");
}
