//! Bertsekas' epsilon-scaling auction: Algorithms 1 and 2 of the paper, in O(n m log(nW)).
//!
//! It shares no algorithmic code with Goldberg-Kennedy. Otherwise comparing them would show nothing.

use std::hash::{Hash, Hasher};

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

/// An object with its reduced cost for the bidder.
#[derive(Clone)]
struct Offer<N> {
    object: usize,
    cost: N,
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

    /// The procedure `bid`. Returns the evicted person.
    pub(crate) fn bid(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let (best, second) = self.two_best_offers(u, ties);
        let v = best.object;
        sink.emit(Event::Move { kind: Move::Bid, person: u, object: v, runner_up: Some(second.object) });

        let evicted = self.owner[v].take();
        if let Some(loser) = evicted {
            self.assigned[loser] = false;
            self.matched -= 1;
            sink.emit(Event::Unmatch { person: loser, object: v });
        }

        self.owner[v] = Some(u);
        self.assigned[u] = true;
        self.matched += 1;
        sink.emit(Event::Match { person: u, object: v });

        let gamma = second.cost.minus(&best.cost);
        self.price[v] = self.price[v].minus(&gamma).minus(&self.epsilon);
        sink.emit(Event::Price { object: v, value: &self.price[v] });
        evicted
    }

    /// The smallest and second smallest reduced cost. A lone edge is its own runner-up.
    fn two_best_offers(&self, u: usize, ties: impl Ties) -> (Offer<N>, Offer<N>) {
        let graph = self.problem.graph;
        let mut offers =
            graph.neighbours(u).iter().zip(&self.problem.weights[graph.edges(u)]).map(|(&object, weight)| {
                let object = object as usize;
                Offer { object, cost: weight.minus(&self.price[object]) }
            });
        // Offers come by rising index, so a later one must be strictly better unless it is favoured.
        let beats =
            |new: &Offer<N>, old: &Offer<N>| new.cost < old.cost || (ties.favours(new.object) && new.cost == old.cost);

        let first = offers.next().expect("in a feasible instance every person has an edge");
        let (mut best, mut second) = match offers.next() {
            None => return (first.clone(), first),
            Some(next) if beats(&next, &first) => (next, first),
            Some(next) => (first, next),
        };
        for offer in offers {
            if beats(&offer, &second) {
                second = if beats(&offer, &best) { std::mem::replace(&mut best, offer) } else { offer };
            }
        }
        (best, second)
    }
}

impl<N: Scalable> Machine<N> for Auction<'_, N> {
    /// Algorithm 2, lines 7 to 9.
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        let Problem { size, unit, alpha, .. } = self.problem;
        let goes_on = self.epsilon.times(size) >= *unit;
        if goes_on {
            self.open(self.epsilon.over(&alpha.0).times(&alpha.1), sink);
        }
        goes_on
    }

    fn phase_is_over(&self) -> bool {
        self.matched == self.assigned.len()
    }

    fn is_waiting(&self, person: usize) -> bool {
        !self.assigned[person]
    }

    #[inline]
    fn step(&mut self, person: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        self.bid(person, ties, sink)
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
