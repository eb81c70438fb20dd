//! The paper's invariants, checked on the machines' own state.

use super::{AUCTION, FLOW, Lockstep};
use crate::check::scan::least_reduced_cost;
use crate::number::Exact;
use crate::paper::machine::{FlowMachine, Machine};
use crate::trace::{Rule, Step, Violation, require};

impl<N: Exact, A: Machine<N>, G: FlowMachine<N>> Lockstep<'_, N, A, G> {
    /// Checks what a step touched, in one scan of its person's edges.
    ///
    /// That is enough. Only the object's price moved, and it fell, so the object became worse for
    /// everyone else: their epsilon-CS holds on, and their forward arcs only got longer. The one
    /// other arc that changed is the evicted person's, which turned from reversed to forward.
    pub(super) fn check_step(&self, step: &Step<N>, old_price: &N) -> Result<(), Violation> {
        let (u, v) = (step.person, step.object);
        require(step.price < *old_price, Rule::PriceUpdate, || {
            format!(
                "the price of object {v} goes from {} to {}, but must fall",
                self.show(old_price),
                self.show(&step.price)
            )
        })?;
        self.check_object(v)?;
        let (own, rival) = self.check_matched(u, v)?;

        // Comparison cannot see a fault that both machines share, so the step is held to the paper too.
        let fall = old_price.minus(&step.price);
        let cost_before = own.minus(&fall);
        let gamma = rival.map_or_else(N::zero, |rival| rival.minus(&cost_before));
        require(gamma >= N::zero(), Rule::BestObject, || {
            format!("person {u} takes object {v}, but another is cheaper")
        })?;
        require(fall == gamma.plus(&self.epsilon), Rule::PriceUpdate, || {
            let (fall, due) = (self.show(&fall), self.show(&gamma.plus(&self.epsilon)));
            format!("the price of object {v} falls by {fall}, but gamma plus epsilon is {due}")
        })?;

        let Some(evicted) = step.evicted else { return Ok(()) };
        self.check_waiting(evicted)?;
        let arc = self.arc(evicted, v)?;
        require(self.flow.flow()[arc] == 0, Rule::FlowMatching, || {
            format!("the arc from the evicted person {evicted} to object {v} still carries flow")
        })?;
        self.check_forward_arcs(evicted, &self.problem.weights[arc].minus(&self.prices[v]))
    }

    /// Checks the empty matching and the zero flow that open a phase.
    pub(super) fn check_opening(&self) -> Result<(), Violation> {
        self.check_flow_total(0)?;
        (0..self.prices.len()).try_for_each(|index| {
            self.check_object(index)?;
            self.check_waiting(index)?;
            let Some(least) = self.least_cost(index, None) else { return Ok(()) };
            self.check_forward_arcs(index, &least)?;
            require(*self.flow.person_price(index) == least.negated(), Rule::PersonPrice, || {
                format!("person {index} does not open at minus their least reduced cost, {}", self.show(&least))
            })
        })
    }

    /// Checks the whole state at the end of a phase, which catches a change that no step announced.
    /// Returns the weight of the matching.
    pub(super) fn check_closing(&self) -> Result<N, Violation> {
        let mut total = N::zero();
        for (v, holder) in self.holders.iter().enumerate() {
            let u = holder.ok_or_else(|| {
                Violation::new(Rule::PerfectPhase, format!("the phase ends while object {v} is free"))
            })?;
            self.check_object(v)?;
            self.check_matched(u, v)?;
            total = total.plus(&self.problem.weights[self.arc(u, v)?]);
        }
        self.check_flow_total(self.holders.len()).map(|()| total)
    }

    /// Both machines hold what the events said about an object.
    fn check_object(&self, v: usize) -> Result<(), Violation> {
        for (name, prices, holders) in
            [(AUCTION, self.auction.prices(), self.auction.holders()), (FLOW, self.flow.prices(), self.flow.holders())]
        {
            require(prices[v] == self.prices[v], Rule::PriceUpdate, || {
                let (held, said) = (self.show(&prices[v]), self.show(&self.prices[v]));
                format!("{name} holds the price {held} for object {v}, but its last step on it left {said}")
            })?;
            require(holders[v] == self.holders[v], Rule::FlowMatching, || {
                format!("the matching of {name} does not give object {v} to its last bidder in this phase")
            })?;
        }
        let (excess, due) = (self.flow.object_excess(v), -i32::from(self.holders[v].is_none()));
        require(excess == due, Rule::FlowMatching, || format!("object {v} has the excess {excess}, not {due}"))
    }

    pub(super) fn check_waiting(&self, u: usize) -> Result<(), Violation> {
        require(
            self.auction.is_waiting(u) && self.flow.is_waiting(u) && self.flow.person_excess(u) == 1,
            Rule::FlowMatching,
            || format!("person {u} has no object, but is not both unassigned and active with the excess 1"),
        )
    }

    /// Epsilon-CS and epsilon-optimality around a person who holds `v`. Returns the reduced cost of
    /// that edge, and the least among the person's others.
    fn check_matched(&self, u: usize, v: usize) -> Result<(N, Option<N>), Violation> {
        let arc = self.arc(u, v)?;
        let is_settled = !self.auction.is_waiting(u) && !self.flow.is_waiting(u) && self.flow.person_excess(u) == 0;
        require(is_settled && self.flow.flow()[arc] == 1, Rule::FlowMatching, || {
            format!("person {u} holds object {v}, but still waits or has no unit of flow on that arc")
        })?;

        let own = self.problem.weights[arc].minus(&self.prices[v]);
        let rival = self.least_cost(u, Some(arc));
        if let Some(rival) = &rival {
            let gap = own.minus(rival);
            require(gap <= self.epsilon, Rule::EpsilonCs, || {
                let (gap, epsilon) = (self.show(&gap), self.show(&self.epsilon));
                format!("person {u} holds object {v}, {gap} from their best edge, more than epsilon = {epsilon}")
            })?;
            self.check_forward_arcs(u, rival)?;
        }
        let reversed = own.plus(self.flow.person_price(u)).negated();
        require(reversed >= self.epsilon.negated(), Rule::EpsilonOptimality, || {
            format!(
                "the reversed arc from object {v} to person {u} has the reduced cost {}, below minus epsilon",
                self.show(&reversed)
            )
        })?;
        Ok((own, rival))
    }

    /// p(u) >= -w'(uz) on forward arcs. The paper's equality holds only just after u's own step.
    fn check_forward_arcs(&self, u: usize, least_partial_cost: &N) -> Result<(), Violation> {
        let reduced = least_partial_cost.plus(self.flow.person_price(u));
        require(reduced >= N::zero(), Rule::EpsilonOptimality, || {
            format!("a forward arc of person {u} has the reduced cost {}, below 0", self.show(&reduced))
        })
    }

    fn check_flow_total(&self, pairs: usize) -> Result<(), Violation> {
        let units: usize = self.flow.flow().iter().map(|&units| usize::from(units)).sum();
        require(units == pairs, Rule::FlowMatching, || {
            format!("the arcs carry {units} units of flow for {pairs} pairs")
        })
    }

    fn arc(&self, u: usize, v: usize) -> Result<usize, Violation> {
        let missing =
            || Violation::new(Rule::BestObject, format!("person {u} takes object {v}, but has no edge to it"));
        self.problem.graph.find(u, v).ok_or_else(missing)
    }

    /// The least reduced cost among a person's arcs, leaving one of them out.
    fn least_cost(&self, u: usize, except: Option<usize>) -> Option<N> {
        let weights = &self.problem.weights;
        least_reduced_cost(self.problem.graph, u, except, &self.prices, |arcs| weights[arcs].iter().cloned())
    }
}
