//! Bertsekas' epsilon-scaling auction: Algorithms 1 and 2 of the paper, in O(n m log(nW)).
//!
//! [`steps`] holds the pseudo-code. This file stores the state, lends each step its part, and
//! reports what the step does to it.
//!
//! It shares no algorithmic code with Goldberg-Kennedy. Otherwise comparing them would show nothing.

pub(crate) mod steps;

use std::hash::{Hash, Hasher};

use super::local::{Edge, Lot, fold};
use super::machine::Machine;
use super::order::Ties;
use super::problem::Problem;
use crate::number::{Number, Scalable};
use crate::trace::{Event, Move, Sink};

#[derive(Clone, Debug)]
pub(crate) struct Auction<'a, N> {
    problem: &'a Problem<'a, N>,
    epsilon: N,
    price: Vec<N>,
    /// The matching M from both sides, and its size.
    owner: Vec<Option<usize>>,
    assigned: Vec<bool>,
    matched: usize,
}

impl<'a, N: Number> Auction<'a, N> {
    /// Algorithm 2, lines 5 and 6.
    pub(crate) fn new(problem: &'a Problem<'a, N>) -> Self {
        Self::with_prices(problem, vec![N::zero(); problem.graph.cols()])
    }

    /// The procedure `auction` takes any prices.
    pub(crate) fn with_prices(problem: &'a Problem<'a, N>, price: Vec<N>) -> Self {
        let (owner, assigned) = (vec![None; problem.graph.cols()], vec![false; problem.graph.rows()]);
        Self { problem, epsilon: problem.largest.clone(), price, owner, assigned, matched: 0 }
    }

    /// The procedure `auction`, up to its loop.
    pub(crate) fn open(&mut self, epsilon: N, sink: &mut impl Sink<N>) {
        self.epsilon = epsilon;
        sink.emit(Event::Phase { epsilon: &self.epsilon });
        self.owner.fill(None);
        self.assigned.fill(false);
        self.matched = 0;
    }
}

/// The state as one bid sees it: through the bidder `u` and the chosen object `v`.
struct Sale<'a, N, S> {
    u: usize,
    v: usize,
    price: &'a mut N,
    owner: &'a mut Option<usize>,
    assigned: &'a mut [bool],
    matched: &'a mut usize,
    sink: &'a mut S,
}

impl<N, S: Sink<N>> Lot<N> for Sale<'_, N, S> {
    type Person = usize;

    fn price(&self) -> &N {
        self.price
    }

    #[inline]
    fn set_price(&mut self, price: N) {
        *self.price = price;
        self.sink.emit(Event::Price { object: self.v, value: self.price });
    }

    fn holder(&self) -> Option<usize> {
        *self.owner
    }

    #[inline]
    fn remove(&mut self, person: usize) {
        *self.owner = None;
        self.assigned[person] = false;
        *self.matched -= 1;
        self.sink.emit(Event::Unmatch { person, object: self.v });
    }

    #[inline]
    fn append(&mut self) {
        *self.owner = Some(self.u);
        self.assigned[self.u] = true;
        *self.matched += 1;
        self.sink.emit(Event::Match { person: self.u, object: self.v });
    }
}

impl<N: Scalable> Machine<N> for Auction<'_, N> {
    /// Algorithm 2, lines 7 to 9.
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        let Problem { size, unit, alpha, .. } = self.problem;
        steps::next_epsilon(&self.epsilon, size, unit, alpha).map(|epsilon| self.open(epsilon, sink)).is_some()
    }

    fn phase_is_over(&self) -> bool {
        self.matched == self.assigned.len()
    }

    fn is_waiting(&self, person: usize) -> bool {
        !self.assigned[person]
    }

    #[inline]
    fn step(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let Self { problem: Problem { graph, weights, .. }, epsilon, price, owner, assigned, matched } = self;
        let edges = graph.neighbours(u).iter().zip(&weights[graph.edges(u)]).map(|(&v, weight)| {
            let v = v as usize;
            Edge { name: v, weight, price: &price[v], is_favoured: ties.favours(v) }
        });
        steps::bid(&fold([None, None], edges, steps::consider), epsilon, |v, z| {
            sink.emit(Event::Move { kind: Move::Bid, person: u, object: v, runner_up: Some(z) });
            Sale { u, v, price: &mut price[v], owner: &mut owner[v], assigned, matched, sink }
        })
    }

    fn epsilon(&self) -> &N {
        &self.epsilon
    }

    fn prices(&self) -> &[N] {
        &self.price
    }

    fn holders(&self) -> &[Option<usize>] {
        &self.owner
    }
}

/// For the proofs, which start from any prices.
#[cfg(feature = "cli")]
impl<N: Clone> Auction<'_, N> {
    pub(crate) fn set_prices(&mut self, objects: &[N]) {
        self.price.clone_from_slice(objects);
    }
}

/// All that a run can change. The proofs merge states by it, so the pattern names every field.
impl<N: Hash> Hash for Auction<'_, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { problem: _, epsilon, price, owner, assigned, matched } = self;
        (epsilon, price, owner, assigned, matched).hash(state);
    }
}
