//! A port of either algorithm with a switch for each planted fault. With none on, it writes the
//! real one's trace.

use std::hash::{Hash, Hasher};

use super::catalogue::Fault::{self, *};
use crate::number::Scalable;
use crate::paper::machine::{FlowMachine, Machine};
use crate::paper::order::{LowestIndex, Ties};
use crate::paper::problem::Problem;
use crate::prove::subject::Subject;
use crate::trace::{Direction, Event, Move, Sink};

#[derive(Clone, Debug)]
pub(super) struct Variant<'a, N> {
    problem: &'a Problem<'a, N>,
    kind: Move,
    fault: Option<Fault>,
    state: State<N>,
}

#[derive(Clone, Debug, Hash)]
struct State<N> {
    epsilon: N,
    price: Vec<N>,
    holder: Vec<Option<usize>>,
    waiting: Vec<bool>,
    flow: Vec<u8>,
    person_excess: Vec<i32>,
    object_excess: Vec<i32>,
    person_price: Vec<N>,
    has_begun: bool,
    /// Whether the outer loop's test has failed before.
    is_late: bool,
    /// Kept by [`AssumesIndexOrder`] alone.
    has_bid: Vec<bool>,
    /// Kept by [`WearsOut`] alone.
    evictions: usize,
}

#[derive(Clone)]
struct Offer<N> {
    edge: usize,
    object: usize,
    cost: N,
}

impl<'a, N: Scalable> Variant<'a, N> {
    pub(super) fn new(problem: &'a Problem<'a, N>, kind: Move, fault: Option<Fault>) -> Self {
        let n = problem.graph.rows();
        let state = State {
            epsilon: problem.largest.clone(),
            price: vec![N::zero(); n],
            holder: vec![None; n],
            waiting: vec![true; n],
            flow: vec![0; problem.graph.edge_count()],
            person_excess: vec![1; n],
            object_excess: vec![-1; n],
            person_price: vec![N::zero(); n],
            has_begun: false,
            is_late: false,
            has_bid: vec![false; n],
            evictions: 0,
        };
        Self { problem, kind, fault, state }
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    /// Emits one of Goldberg-Kennedy's own events.
    fn emit_flow(&self, sink: &mut impl Sink<N>, event: Event<&N>) {
        if self.kind == Move::DoublePush {
            sink.emit(event);
        }
    }

    /// A person's edges from best to worst.
    fn ranked(&self, u: usize, ties: impl Ties) -> Vec<Offer<N>> {
        let mut ranked: Vec<Offer<N>> = Vec::new();
        let scanned = match self.fault {
            Some(ScansThreeEdges) => 3,
            Some(ScansSixEdges) => 6,
            _ => usize::MAX,
        };
        for (edge, object) in self.problem.graph.row(u).take(scanned) {
            let offer = Offer { edge, object, cost: self.problem.weights[edge].minus(&self.state.price[object]) };
            let key = |offer: &Offer<N>| {
                if self.has(RanksByWeight) { self.problem.weights[offer.edge].clone() } else { offer.cost.clone() }
            };
            let goes_before = |at: usize| {
                let wins_tie = ties.favours(object) || self.has(TieToHighest) || (at > 0 && self.has(RunnerUpTie));
                if wins_tie { key(&offer) <= key(&ranked[at]) } else { key(&offer) < key(&ranked[at]) }
            };
            let at = (0..ranked.len()).find(|&at| goes_before(at)).unwrap_or(ranked.len());
            ranked.insert(at, offer);
        }
        ranked
    }

    fn reset(&mut self) {
        let (fault, state) = (self.fault, &mut self.state);
        if fault == Some(ResetsPrices) {
            state.price.fill(N::zero());
        }
        if fault != Some(KeepsMatching) {
            state.holder.fill(None);
        }
        if fault != Some(KeepsAssigned) {
            state.waiting.fill(true);
        }
        if fault != Some(KeepsFlow) {
            state.flow.fill(0);
        }
        state.person_excess.fill(1);
        state.object_excess.fill(-1);
        state.has_bid.fill(false);
        state.has_begun = true;
    }

    fn open(&mut self, sink: &mut impl Sink<N>) {
        self.reset();
        sink.emit(Event::Phase { epsilon: &self.state.epsilon });
        for u in (0..self.state.price.len()).filter(|_| self.kind == Move::DoublePush) {
            let ranked = self.ranked(u, LowestIndex);
            if self.fault != Some(StaleOpeningPrices) {
                let at = if self.fault == Some(OpensFromWorst) { ranked.len() - 1 } else { 0 };
                self.state.person_price[u] = ranked[at].cost.negated();
            }
            sink.emit(Event::PersonPrice { person: u, value: &self.state.person_price[u] });
        }
    }

    /// The bidder's new price, and the object's.
    fn new_prices(&self, u: usize, best: &Offer<N>, second: &Offer<N>) -> (N, N) {
        let (State { epsilon, price, holder, person_price, evictions, .. }, graph) = (&self.state, self.problem.graph);
        let gap = second.cost.minus(&best.cost);
        let gamma = match self.fault {
            Some(GammaSign) => gap.negated(),
            Some(BestForSecond) => N::zero(),
            Some(CapsGamma) if gap > *epsilon => epsilon.clone(),
            Some(LoneEdgeJumps) if best.edge == second.edge => self.problem.largest.clone(),
            Some(StalePersonPrice) => person_price[u].negated().minus(&best.cost),
            _ => gap,
        };
        let extra = match self.fault {
            Some(DropsEpsilon) => N::zero(),
            Some(WearsOut) if *evictions > 1000 => N::zero(),
            Some(DoublesEpsilon) => epsilon.plus(epsilon),
            Some(EvictsFourEdges) if holder[best.object].is_some_and(|loser| graph.edges(loser).len() >= 4) => {
                epsilon.plus(epsilon)
            }
            Some(WideNumbers) if size_of::<N>() == 16 => epsilon.plus(epsilon),
            Some(LargeIndex) if best.object >= 256 => epsilon.plus(epsilon),
            Some(CompleteGraph) if graph.is_complete() && graph.rows() > 3 => epsilon.plus(epsilon),
            _ => epsilon.clone(),
        };
        let level = match self.fault {
            Some(PersonPriceFromBest) => best.cost.clone(),
            Some(PersonPriceTakesEpsilon) => second.cost.plus(epsilon),
            _ => best.cost.plus(&gamma),
        };
        (level.negated(), price[best.object].minus(&gamma).minus(&extra))
    }

    fn evict(&mut self, loser: usize, v: usize, sink: &mut impl Sink<N>) {
        if !self.has(SilentEviction) {
            self.emit_flow(sink, Event::Push { person: loser, object: v, direction: Direction::Back });
            sink.emit(Event::Unmatch { person: loser, object: v });
        }
        self.state.waiting[loser] = !self.has(LoserStaysAssigned);
        self.state.person_excess[loser] += i32::from(!self.has(LoserGetsNoExcess));
        self.state.object_excess[v] -= i32::from(!self.has(ObjectKeepsExcess));
        self.state.evictions += usize::from(self.has(WearsOut));
        if let Some(edge) = self.problem.graph.find(loser, v) {
            self.state.flow[edge] = u8::from(self.has(KeepsLosersFlow));
        }
    }

    fn bid(&mut self, u: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        let mut ranked = self.ranked(u, ties);
        if let (Some(NearTies), [best, second, ..]) = (self.fault, &mut ranked[..])
            && second.object > best.object
            && second.cost < best.cost.plus(&self.state.epsilon)
        {
            std::mem::swap(best, second);
        }
        let (best, second) =
            (&ranked[0], &ranked[(ranked.len() - 1).min(if self.has(ThirdForSecond) { 2 } else { 1 })]);
        let v = if self.has(PositionForObject) { best.edge - self.problem.graph.edges(u).start } else { best.object };
        let object = v + usize::from(self.has(CountsFromOne));
        sink.emit(Event::Move { kind: self.kind, person: u, object, runner_up: Some(second.object) });

        let (person_price, price) = self.new_prices(u, best, second);
        self.emit_flow(sink, Event::PersonPrice { person: u, value: &person_price });
        if !self.has(PersonPriceNotStored) {
            self.state.person_price[u] = person_price;
        }
        self.emit_flow(sink, Event::Push { person: u, object: v, direction: Direction::Forward });
        self.state.flow[best.edge] = u8::from(!self.has(FlowNotRecorded));
        self.state.person_excess[u] -= i32::from(!self.has(BidderKeepsExcess));
        self.state.object_excess[v] += 1;

        if self.has(MatchesFirst) {
            sink.emit(Event::Match { person: u, object: v });
        }
        let evicted = self.state.holder[v].filter(|_| !self.has(ForgetsEviction));
        if let Some(loser) = evicted {
            self.evict(loser, v, sink);
        }
        if !self.has(KeepsOldHolder) || evicted.is_none() {
            self.state.holder[v] = Some(u);
        }
        self.state.waiting[u] = self.has(BidderStillWaits);
        if !self.has(MatchesFirst) {
            sink.emit(Event::Match { person: u, object: v });
        }

        if !self.has(SilentPrice) {
            sink.emit(Event::Price { object: v, value: &price });
        }
        if !self.has(PriceNotStored) {
            self.state.price[v] = price;
        }
        self.stray_writes(u, v, second, evicted);
        evicted.filter(|_| !self.has(LoserNotQueued))
    }

    /// Changes that no event announces.
    fn stray_writes(&mut self, u: usize, v: usize, second: &Offer<N>, evicted: Option<usize>) {
        let (state, z) = (&mut self.state, second.object);
        match (self.fault, evicted) {
            (Some(FlowToRunnerUp), _) => state.flow[second.edge] = 1,
            (Some(FreesRunnerUp), _) if z != v => state.holder[z] = None,
            (Some(LowersRunnerUpAtEnd), _) if z != v && !state.waiting.contains(&true) => {
                state.price[z] = state.price[z].minus(&state.epsilon);
            }
            (Some(MarksNextPerson), _) if u + 1 < state.waiting.len() => state.waiting[u + 1] = false,
            (Some(ClearsPreviousPersonPrice), _) if u > 0 => state.person_price[u - 1] = N::zero(),
            (Some(AssumesIndexOrder), _) => state.has_bid[u] = true,
            (Some(RelabelsLoser), Some(loser)) => {
                let weight = &self.problem.weights[self.problem.graph.find(loser, v).unwrap()];
                state.person_price[loser] = state.price[v].minus(weight).minus(&state.epsilon);
            }
            _ => {}
        }
    }
}

impl<N: Scalable> Machine<N> for Variant<'_, N> {
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool {
        let Problem { size, unit, alpha: (a, b), .. } = self.problem;
        let scaled = self.state.epsilon.times(size);
        let goes_on = match self.fault {
            Some(StopsAtOneOverN) => scaled > *unit,
            Some(StopsAfterOnePhase) => !self.state.has_begun,
            Some(ExtraPhase) => !std::mem::replace(&mut self.state.is_late, scaled < *unit),
            Some(LooksBack) => scaled >= *unit || scaled.times(a).over(b) == *unit,
            _ => scaled >= *unit,
        };
        if !goes_on {
            return false;
        }
        let before = self.state.epsilon.clone();
        for _ in 0..=usize::from(self.has(DividesTwice)) {
            self.state.epsilon = self.state.epsilon.over(a).times(b);
        }
        if self.has(OpensWithABid) && self.state.has_begun {
            self.reset();
            self.bid(0, LowestIndex, sink);
        } else {
            self.open(sink);
        }
        if self.has(EpsilonNotStored) {
            self.state.epsilon = before;
        }
        true
    }

    fn phase_is_over(&self) -> bool {
        let State { waiting, has_bid, .. } = &self.state;
        match self.fault {
            Some(EndsPhaseEarly) => waiting.iter().filter(|&&waits| waits).count() <= 1,
            Some(NeverEndsPhase) => false,
            Some(MarksNextPerson) => !self.state.holder.contains(&None),
            Some(AssumesIndexOrder) => {
                has_bid.last() == Some(&true) && !has_bid.iter().zip(waiting).any(|(&bid, &waits)| bid && waits)
            }
            _ => !waiting.contains(&true),
        }
    }

    fn is_waiting(&self, person: usize) -> bool {
        self.state.waiting[person]
    }

    fn step(&mut self, person: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize> {
        match self.fault {
            Some(IgnoresTurn) => self.bid(self.state.waiting.iter().rposition(|&waits| waits)?, ties, sink),
            Some(LoserBidsAtOnce) => self.bid(person, ties, sink).and_then(|loser| self.bid(loser, ties, sink)),
            Some(RestartsOnConflict) if self.state.holder[self.ranked(person, ties)[0].object].is_some() => {
                self.open(sink);
                None
            }
            _ => self.bid(person, ties, sink),
        }
    }

    fn epsilon(&self) -> &N {
        &self.state.epsilon
    }

    fn prices(&self) -> &[N] {
        &self.state.price
    }

    fn holders(&self) -> &[Option<usize>] {
        &self.state.holder
    }
}

impl<N: Scalable> FlowMachine<N> for Variant<'_, N> {
    fn flow(&self) -> &[u8] {
        &self.state.flow
    }

    fn person_excess(&self, person: usize) -> i32 {
        self.state.person_excess[person]
    }

    fn object_excess(&self, object: usize) -> i32 {
        self.state.object_excess[object]
    }

    fn person_price(&self, person: usize) -> &N {
        &self.state.person_price[person]
    }
}

impl<N: Hash> Hash for Variant<'_, N> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.state.hash(hasher);
    }
}

impl<N: Scalable + Hash> Subject<N> for Variant<'_, N> {
    fn assume(&mut self, objects: &[N], persons: &[N]) {
        self.state.price.clone_from_slice(objects);
        self.state.person_price.clone_from_slice(persons);
    }
}
