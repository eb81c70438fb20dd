//! Goldberg and Kennedy's push-relabel algorithm: Algorithm 3 of the paper, in O(n m log(nW)).
//!
//! It keeps all that the paper shows to be redundant: the flow, the excesses, the residual graph
//! and the persons' prices. It shares no algorithmic code with the auction.
//!
//! [`steps`] holds the pseudo-code. This file stores the state, lends each step its part, and
//! reports what the step does to it.

pub(crate) mod steps;

use std::hash::{Hash, Hasher};

use super::local::{ChosenArc, Edge, Places, fold};
use super::machine::{FlowMachine, Machine};
use super::network::{Arc, Network};
use super::order::{LowestIndex, Ties};
use super::problem::Problem;
use crate::number::{Number, Scalable};
use crate::trace::{Direction, Event, Move, Sink};

#[derive(Clone, Debug)]
pub(crate) struct GoldbergKennedy<'a, N> {
    problem: &'a Problem<'a, N>,
    epsilon: N,
    network: Network<'a>,
    person_price: Vec<N>,
    object_price: Vec<N>,
    /// The paper's M(v).
    mate: Vec<Option<usize>>,
}

impl<'a, N: Number> GoldbergKennedy<'a, N> {
    /// Algorithm 3, lines 5 and 6.
    pub(crate) fn new(problem: &'a Problem<'a, N>) -> Self {
        Self::with_prices(problem, vec![N::zero(); problem.graph.cols()])
    }

    /// The procedure `refine` takes any prices on the objects.
    pub(crate) fn with_prices(problem: &'a Problem<'a, N>, object_price: Vec<N>) -> Self {
        Self {
            problem,
            epsilon: problem.largest.clone(),
            network: Network::new(problem.graph),
            person_price: vec![N::zero(); problem.graph.rows()],
            object_price,
            mate: vec![None; problem.graph.cols()],
        }
    }

    /// The first line of `refine`: the flow vanishes, and with it the matching.
    pub(crate) fn clear(&mut self, epsilon: N, sink: &mut impl Sink<N>) {
        self.epsilon = epsilon;
        sink.emit(Event::Phase { epsilon: &self.epsilon });
        self.network.clear();
        self.mate.fill(None);
    }

    /// The procedure `refine`, up to its loop.
    pub(crate) fn refine(&mut self, epsilon: N, sink: &mut impl Sink<N>) {
        self.clear(epsilon, sink);
        for u in 0..self.person_price.len() {
            self.person_price[u] = steps::opening_price(fold(None, self.arcs(u, LowestIndex), steps::keep_least));
            sink.emit(Event::PersonPrice { person: u, value: &self.person_price[u] });
        }
    }

    /// The procedure `double_push`. Returns the person that it made active.
    pub(crate) fn double_push(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let places = self.two_smallest_arcs(u, ties);
        let Self { problem, epsilon, network, person_price, object_price, mate } = self;
        let receiver = steps::double_push(&places, epsilon, |arc, uz| {
            let v = arc.head;
            sink.emit(Event::Move { kind: Move::DoublePush, person: u, object: v, runner_up: Some(uz.head) });
            let (tail_price, head_price) = (&mut person_price[u], &mut object_price[v]);
            Chosen { arc, weight: &problem.weights[arc.id], tail_price, head_price, mate: &mut mate[v], network, sink }
        });
        receiver.filter(|&person| self.network.person_excess(person) > 0)
    }

    /// Out of line, the loop has the registers to itself.
    #[inline(never)]
    fn two_smallest_arcs(&self, u: usize, ties: impl Ties) -> Places<N, Arc> {
        fold([None, None], self.arcs(u, ties), steps::sort_in)
    }

    /// The residual arcs out of `u`.
    #[inline]
    fn arcs(&self, u: usize, ties: impl Ties) -> impl Iterator<Item = Edge<'_, N, Arc>> {
        // Ending the slice with the row spares each arc a check of its bounds.
        let (weights, prices) = (&self.problem.weights[..self.problem.graph.edges(u).end], &self.object_price[..]);
        self.network.forward_arcs(u).map(move |arc| Edge {
            name: arc,
            weight: &weights[arc.id],
            price: &prices[arc.head],
            is_favoured: ties.favours(arc.head),
        })
    }
}

/// The state as one `double_push` sees it: through the chosen arc.
struct Chosen<'a, 'g, N, S> {
    arc: Arc,
    weight: &'a N,
    tail_price: &'a mut N,
    head_price: &'a mut N,
    mate: &'a mut Option<usize>,
    network: &'a mut Network<'g>,
    sink: &'a mut S,
}

impl<N, S: Sink<N>> ChosenArc<N> for Chosen<'_, '_, N, S> {
    type Person = usize;

    fn weight(&self) -> &N {
        self.weight
    }

    fn tail_price(&self) -> &N {
        self.tail_price
    }

    #[inline]
    fn set_tail_price(&mut self, price: N) {
        *self.tail_price = price;
        self.sink.emit(Event::PersonPrice { person: self.arc.tail, value: self.tail_price });
    }

    #[inline]
    fn set_head_price(&mut self, price: N) {
        *self.head_price = price;
        self.sink.emit(Event::Price { object: self.arc.head, value: self.head_price });
    }

    fn head_excess(&self) -> i32 {
        self.network.object_excess(self.arc.head)
    }

    fn mate(&self) -> Option<usize> {
        *self.mate
    }

    #[inline]
    fn set_mate(&mut self) {
        *self.mate = Some(self.arc.tail);
        self.sink.emit(Event::Match { person: self.arc.tail, object: self.arc.head });
    }

    #[inline]
    fn push(&mut self) {
        self.network.push(self.arc);
        self.sink.emit(Event::Push { person: self.arc.tail, object: self.arc.head, direction: Direction::Forward });
    }

    #[inline]
    fn push_back(&mut self, person: usize) {
        let object = self.arc.head;
        self.network.push_back(object, person);
        self.sink.emit(Event::Push { person, object, direction: Direction::Back });
        self.sink.emit(Event::Unmatch { person, object });
    }
}

impl<N: Scalable> Machine<N> for GoldbergKennedy<'_, N> {
    /// Algorithm 3, lines 7 to 9.
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        let Problem { size, unit, alpha, .. } = self.problem;
        steps::next_epsilon(&self.epsilon, size, unit, alpha).map(|epsilon| self.refine(epsilon, sink)).is_some()
    }

    fn phase_is_over(&self) -> bool {
        self.network.is_flow()
    }

    fn is_waiting(&self, person: usize) -> bool {
        self.network.person_excess(person) > 0
    }

    #[inline]
    fn step(&mut self, person: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        self.double_push(person, ties, sink)
    }

    fn epsilon(&self) -> &N {
        &self.epsilon
    }

    fn prices(&self) -> &[N] {
        &self.object_price
    }

    fn holders(&self) -> &[Option<usize>] {
        &self.mate
    }
}

impl<N: Scalable> FlowMachine<N> for GoldbergKennedy<'_, N> {
    fn flow(&self) -> &[u8] {
        self.network.flow()
    }

    fn person_excess(&self, person: usize) -> i32 {
        self.network.person_excess(person)
    }

    fn object_excess(&self, object: usize) -> i32 {
        self.network.object_excess(object)
    }

    fn person_price(&self, person: usize) -> &N {
        &self.person_price[person]
    }
}

/// For the proofs, which start from any prices.
#[cfg(feature = "cli")]
impl<N: Clone> GoldbergKennedy<'_, N> {
    pub(crate) fn set_prices(&mut self, objects: &[N], persons: &[N]) {
        self.object_price.clone_from_slice(objects);
        self.person_price.clone_from_slice(persons);
    }
}

/// All that a run can change. The proofs merge states by it, so the pattern names every field.
impl<N: Hash> Hash for GoldbergKennedy<'_, N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { problem: _, epsilon, network, person_price, object_price, mate } = self;
        (epsilon, network, person_price, object_price, mate).hash(state);
    }
}
