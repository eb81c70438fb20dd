//! Algorithms 4 and 5 of the paper: the two forms between Goldberg-Kennedy and the auction.

use std::hash::{Hash, Hasher};

use super::goldberg_kennedy::GoldbergKennedy;
use super::machine::Machine;
use super::order::Ties;
use super::problem::Problem;
use crate::number::Scalable;
use crate::trace::{Event, Move, Sink};

/// The outer loop of Algorithm 3, which both forms keep: the next epsilon, if there is one.
fn next_epsilon<N: Scalable>(problem: &Problem<N>, epsilon: &N) -> Option<N> {
    (epsilon.times(&problem.size) >= problem.unit).then(|| epsilon.over(&problem.alpha.0).times(&problem.alpha.1))
}

/// Algorithm 4 around the literal `double_push`. It gives the persons no opening prices, and its
/// loop reads the matching in place of the excesses.
///
/// The paper prints only M(v) = ∅. The flow must vanish too, since this `double_push` still reads it.
#[derive(Clone, Debug)]
pub(crate) struct ModifiedRefine<'a, N> {
    problem: &'a Problem<'a, N>,
    literal: GoldbergKennedy<'a, N>,
}

impl<'a, N: Scalable> ModifiedRefine<'a, N> {
    pub(crate) fn new(problem: &'a Problem<'a, N>) -> Self {
        Self { problem, literal: GoldbergKennedy::new(problem) }
    }
}

impl<N: Scalable> Machine<N> for ModifiedRefine<'_, N> {
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        next_epsilon(self.problem, self.epsilon()).map(|epsilon| self.literal.clear(epsilon, sink)).is_some()
    }

    fn phase_is_over(&self) -> bool {
        !self.holders().contains(&None)
    }

    fn is_waiting(&self, person: usize) -> bool {
        !self.holders().contains(&Some(person))
    }

    fn step(&mut self, person: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        self.literal.double_push(person, ties, sink)
    }

    fn epsilon(&self) -> &N {
        self.literal.epsilon()
    }

    fn prices(&self) -> &[N] {
        self.literal.prices()
    }

    fn holders(&self) -> &[Option<usize>] {
        self.literal.holders()
    }
}

impl<N: Hash> Hash for ModifiedRefine<'_, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { problem: _, literal } = self;
        literal.hash(state);
    }
}

/// For the proofs, which start from any prices.
impl<N: Clone> ModifiedRefine<'_, N> {
    pub(crate) fn set_prices(&mut self, objects: &[N], persons: &[N]) {
        self.literal.set_prices(objects, persons);
    }
}

/// Algorithm 5 inside Algorithm 4. The flow and the persons' prices are gone; M(v) is all that is left.
#[derive(Clone, Debug)]
pub(crate) struct ModifiedDoublePush<'a, N> {
    problem: &'a Problem<'a, N>,
    epsilon: N,
    price: Vec<N>,
    mate: Vec<Option<usize>>,
}

impl<'a, N: Scalable> ModifiedDoublePush<'a, N> {
    pub(crate) fn new(problem: &'a Problem<'a, N>) -> Self {
        let n = problem.graph.cols();
        Self { problem, epsilon: problem.largest.clone(), price: vec![N::zero(); n], mate: vec![None; n] }
    }

    /// The head and the partial reduced cost of the smallest arc of `u`, leaving out `except`.
    fn smallest_arc(&self, u: usize, except: Option<usize>, ties: impl Ties) -> Option<(usize, N)> {
        let arcs = self.problem.graph.row(u).filter(|&(_, head)| Some(head) != except);
        arcs.map(|(arc, head)| (head, self.problem.weights[arc].minus(&self.price[head]))).reduce(|least, arc| {
            let wins = if ties.favours(arc.0) { arc.1 <= least.1 } else { arc.1 < least.1 };
            if wins { arc } else { least }
        })
    }
}

impl<N: Scalable> Machine<N> for ModifiedDoublePush<'_, N> {
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        let Some(epsilon) = next_epsilon(self.problem, &self.epsilon) else { return false };
        self.epsilon = epsilon;
        sink.emit(Event::Phase { epsilon: &self.epsilon });
        self.mate.fill(None);
        true
    }

    fn phase_is_over(&self) -> bool {
        self.mate.iter().all(Option::is_some)
    }

    fn is_waiting(&self, person: usize) -> bool {
        !self.mate.contains(&Some(person))
    }

    fn step(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let (v, smallest) = self.smallest_arc(u, None, ties).expect("in a feasible instance every person has an arc");
        let (z, second) = self.smallest_arc(u, Some(v), ties).unwrap_or_else(|| (v, smallest.clone()));
        sink.emit(Event::Move { kind: Move::DoublePush, person: u, object: v, runner_up: Some(z) });

        let unassigned = self.mate[v].take();
        if let Some(person) = unassigned {
            sink.emit(Event::Unmatch { person, object: v });
        }
        self.mate[v] = Some(u);
        sink.emit(Event::Match { person: u, object: v });

        let gamma = second.minus(&smallest);
        self.price[v] = self.price[v].minus(&gamma).minus(&self.epsilon);
        sink.emit(Event::Price { object: v, value: &self.price[v] });
        unassigned
    }

    fn epsilon(&self) -> &N {
        &self.epsilon
    }

    fn prices(&self) -> &[N] {
        &self.price
    }

    fn holders(&self) -> &[Option<usize>] {
        &self.mate
    }
}

impl<N: Hash> Hash for ModifiedDoublePush<'_, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { problem: _, epsilon, price, mate } = self;
        (epsilon, price, mate).hash(state);
    }
}

/// For the proofs, which start from any prices.
impl<N: Clone> ModifiedDoublePush<'_, N> {
    pub(crate) fn set_prices(&mut self, objects: &[N]) {
        self.price.clone_from_slice(objects);
    }
}
