//! Shortest augmenting paths on a small full matrix, for callers to whom a microsecond matters.
//!
//! The state lives on the stack and in machine integers, and the prices never become decimals.
//!
//! # Bounds
//! A free object has the price 0 and no person prefers it, so no price is below -2W and no person's
//! value above 3W. No distance then passes 8W.

use std::hint::select_unpredictable;

use crate::check::certificate::{Certified, certify_full};
use crate::check::flaw::Flaw;
use crate::instance::Instance;
use crate::number::{Exact, bits};

const MAX_SIDE: usize = 32;
const NONE: usize = usize::MAX;

/// A full matching and its dual prices, as in [`Optimum`](super::Optimum).
pub(crate) struct Small {
    assignment: Vec<Option<usize>>,
    /// The rows', and then the columns'.
    prices: Vec<i128>,
}

impl Small {
    pub(crate) fn certify(self, instance: &Instance) -> Result<Certified<'_, Vec<Option<usize>>>, Flaw> {
        certify_full(instance, self.assignment, self.prices.split_at(instance.rows()).into())
    }
}

/// `None` if the instance is too large, lacks an edge, or has weights that are too wide. O(n² m).
pub(crate) fn solve(instance: &Instance) -> Option<Small> {
    if instance.rows().max(instance.cols()) > MAX_SIDE || !instance.graph().is_complete() {
        return None;
    }
    match bits(&instance.weights().largest()) + 4 {
        0..64 => Some(search::<i64>(instance)),
        // The certificate check needs room to add up all the prices.
        64..120 => Some(search::<i128>(instance)),
        _ => None,
    }
}

/// The persons are the smaller side.
#[expect(clippy::needless_bitwise_bool, reason = "no branch in the inner loop could be predicted")]
fn search<N: Exact + Copy + Into<i128>>(instance: &Instance) -> Small {
    let (rows, cols) = (instance.rows(), instance.cols());
    let (persons, objects, (down, across)) =
        if rows > cols { (cols, rows, (1, cols)) } else { (rows, cols, (cols, 1)) };
    let mut weights = Vec::with_capacity(persons * objects);
    for person in 0..persons {
        weights.extend((0..objects).map(|object| instance.weights().at::<N>(person * down + object * across)));
    }
    let (mut values, mut prices) = ([N::zero(); MAX_SIDE], [N::zero(); MAX_SIDE]);
    let (mut object_of, mut owner) = ([NONE; MAX_SIDE], [NONE; MAX_SIDE]);
    let (mut distances, mut parents) = ([N::zero(); MAX_SIDE], [NONE; MAX_SIDE]);
    for root in 0..persons {
        // The objects that are still open come first.
        let (mut order, mut open): ([usize; MAX_SIDE], _) = (std::array::from_fn(|object| object), objects);
        let (mut person, mut base) = (root, N::zero());
        let goal = loop {
            let (row, mut nearest) = (&weights[person * objects..][..objects], (N::zero(), 0, true));
            for (at, &object) in order[..open].iter().enumerate() {
                let reached = base.plus(&row[object]).minus(&prices[object]);
                let (known, is_shorter) = ((distances[object], parents[object]), reached < distances[object]);
                (distances[object], parents[object]) =
                    select_unpredictable((person == root) | is_shorter, (reached, person), known);
                // Among equals a free object ends the search soonest.
                let is_nearer = (distances[object] < nearest.0) | (distances[object] == nearest.0) & nearest.2;
                let own = (distances[object], at, owner[object] != NONE);
                nearest = select_unpredictable((at == 0) | is_nearer, own, nearest);
            }
            let object = order[nearest.1];
            if owner[object] == NONE {
                break object;
            }
            open -= 1;
            order.swap(nearest.1, open);
            (person, base) = (owner[object], nearest.0.minus(&values[owner[object]]));
        };
        values[root] = distances[goal];
        for &object in &order[open..objects] {
            let gain = distances[goal].minus(&distances[object]);
            (prices[object], values[owner[object]]) = (prices[object].minus(&gain), values[owner[object]].plus(&gain));
        }
        let mut object = goal;
        while object != NONE {
            owner[object] = parents[object];
            object = std::mem::replace(&mut object_of[parents[object]], object);
        }
    }
    let (mates, of_rows, of_cols) = if rows > cols { (owner, prices, values) } else { (object_of, values, prices) };
    Small {
        assignment: mates[..rows].iter().map(|&col| (col != NONE).then_some(col)).collect(),
        prices: of_rows[..rows].iter().chain(&of_cols[..cols]).map(|&price| price.into()).collect(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::{Decimal, Int};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(300) })]

        #[test]
        fn it_finds_an_optimum_that_is_proved_up_to_the_edge_of_each_type(
            rows in 0..=MAX_SIDE, cols in 0..=MAX_SIDE, width in prop_oneof![2_usize..8, 58_usize..61, 114_usize..=115],
            cells in prop::collection::vec((-2_i8..=2, any::<bool>()), MAX_SIDE * MAX_SIDE),
        ) {
            let weight = |(half, less): (i8, bool)| ((Int::ONE << (width - 1)) - 2) * half + i8::from(less);
            let edges = (0..rows * cols).map(|at| (at / cols, at % cols, Decimal::new(weight(cells[at]), 0)));
            let instance = Instance::sparse(rows, cols, edges).unwrap();
            let assignment = solve(&instance).unwrap().certify(&instance).unwrap();
            prop_assert_eq!(instance.total(&assignment).map(|total| instance.value(total)), crate::solve(&instance).unwrap().cost);
        }
    }
}
