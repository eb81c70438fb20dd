//! Goldberg and Kennedy's push-relabel algorithm: Algorithm 3 of the paper, in O(n m log(nW)).
//!
//! It keeps all that the paper shows to be redundant: the flow, the excesses, the residual graph
//! and the persons' prices. It shares no algorithmic code with the auction.

use std::hash::{Hash, Hasher};

use super::machine::{FlowMachine, Machine};
use super::network::{Arc, Network};
use super::order::Ties;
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
            let costs = self.network.forward_arcs(u).map(|arc| self.partial_reduced_cost(arc));
            let least = costs.reduce(|least, cost| if cost < least { cost } else { least });
            self.person_price[u] = least.expect("in a feasible instance every person has an arc").negated();
            sink.emit(Event::PersonPrice { person: u, value: &self.person_price[u] });
        }
    }

    /// The procedure `double_push`. Returns the person that it made active.
    pub(crate) fn double_push(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let [uv, uz] = self.two_smallest_arcs(u, ties);
        let v = uv.head;
        sink.emit(Event::Move { kind: Move::DoublePush, person: u, object: v, runner_up: Some(uz.head) });

        self.person_price[u] = self.partial_reduced_cost(uz).negated();
        sink.emit(Event::PersonPrice { person: u, value: &self.person_price[u] });

        self.network.push(uv);
        sink.emit(Event::Push { person: u, object: v, direction: Direction::Forward });

        let mut receiver = None;
        if self.network.object_excess(v) > 0 {
            let mate = self.mate[v].expect("an object with excess had a match");
            self.network.push_back(v, mate);
            sink.emit(Event::Push { person: mate, object: v, direction: Direction::Back });
            sink.emit(Event::Unmatch { person: mate, object: v });
            receiver = Some(mate);
        }

        self.mate[v] = Some(u);
        sink.emit(Event::Match { person: u, object: v });

        self.object_price[v] = self.person_price[u].plus(&self.problem.weights[uv.id]).minus(&self.epsilon);
        sink.emit(Event::Price { object: v, value: &self.object_price[v] });
        receiver.filter(|&person| self.network.person_excess(person) > 0)
    }

    #[inline]
    fn partial_reduced_cost(&self, arc: Arc) -> N {
        self.problem.weights[arc.id].minus(&self.object_price[arc.head])
    }

    /// The two residual arcs out of `u` that come first by partial reduced cost and then by head:
    /// an insertion sort that keeps two places. A lone arc fills both.
    fn two_smallest_arcs(&self, u: usize, ties: impl Ties) -> [Arc; 2] {
        let mut places: [Option<(N, Arc)>; 2] = [None, None];
        for arc in self.network.forward_arcs(u) {
            let cost = self.partial_reduced_cost(arc);
            let stays_behind = |place: &Option<(N, Arc)>| {
                place
                    .as_ref()
                    .is_some_and(|(held, _)| if ties.favours(arc.head) { cost > *held } else { cost >= *held })
            };
            if stays_behind(&places[1]) {
                continue;
            }
            let moves_up = !stays_behind(&places[0]);
            places[1] = Some((cost, arc));
            if moves_up {
                places.swap(0, 1);
            }
        }
        let [smallest, second] = places.map(|place| place.map(|(_, arc)| arc));
        let smallest = smallest.expect("an active person has a residual arc");
        [smallest, second.unwrap_or(smallest)]
    }
}

impl<N: Scalable> Machine<N> for GoldbergKennedy<'_, N> {
    /// Algorithm 3, lines 7 to 9.
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        if self.problem.size.times(&self.epsilon) < self.problem.unit {
            return false;
        }
        let (numerator, denominator) = &self.problem.alpha;
        self.refine(denominator.times(&self.epsilon.over(numerator)), sink);
        true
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
