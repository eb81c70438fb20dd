//! Runs the auction and Goldberg-Kennedy side by side and compares every step. No trace is stored.

mod invariants;
pub(crate) mod tap;

use serde::Serialize;

use self::tap::Tap;
use crate::check::diff::disagreement;
use crate::check::reader::Stop;
use crate::number::{Exact, Int, Rational};
use crate::paper::machine::{FlowMachine, Machine};
use crate::paper::order::{LowestIndex, Order, Queue, Ties};
use crate::paper::problem::{Problem, Scaling};
use crate::trace::{Item, Rule, Violation, require};

pub(crate) const AUCTION: &str = "the auction";
pub(crate) const FLOW: &str = "Goldberg-Kennedy";

/// What a lockstep run went through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Values of epsilon.
    pub phases: u64,
    /// Bids, each compared with a `double_push`.
    pub steps: u64,
    /// Steps that took an object from another person.
    pub evictions: u64,
    /// Steps at which two objects tied for best.
    pub ties: u64,
    /// Steps by a person with one edge.
    pub lone_edges: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.phases += other.phases;
        self.steps += other.steps;
        self.evictions += other.evictions;
        self.ties += other.ties;
        self.lone_edges += other.lone_edges;
    }
}

/// Two machines on one problem. Cloning it forks both.
#[derive(Clone, Debug)]
pub(crate) struct Lockstep<'a, N, A, G> {
    scaling: &'a Scaling<'a>,
    problem: &'a Problem<'a, N>,
    pub(crate) auction: A,
    pub(crate) flow: G,
    taps: [Tap<N>; 2],
    /// The state as the agreed events tell it. Both machines are held against it.
    epsilon: N,
    prices: Vec<N>,
    holders: Vec<Option<usize>>,
    /// Each finished phase's epsilon and the weight of its matching, for Theorem 2.
    finished: Vec<(N, N)>,
    pub(crate) tally: Tally,
}

impl<'a, N: Exact, A: Machine<N>, G: FlowMachine<N>> Lockstep<'a, N, A, G> {
    /// Takes two machines that have not started.
    pub(crate) fn new(scaling: &'a Scaling<'a>, problem: &'a Problem<'a, N>, auction: A, flow: G) -> Self {
        let n = problem.graph.rows();
        Self {
            scaling,
            problem,
            auction,
            flow,
            taps: [Tap::new(AUCTION, n), Tap::new(FLOW, n)],
            epsilon: problem.largest.clone(),
            prices: vec![N::zero(); n],
            holders: vec![None; n],
            finished: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// The whole run, under lapcheck's tie-break. `opened` hears of each phase's number.
    pub(crate) fn run(&mut self, order: Order, opened: &dyn Fn(u64)) -> Result<(), Stop> {
        let mut queue = Queue::new(order);
        while self.next_phase()? {
            opened(self.tally.phases);
            queue.refill(0..self.holders.len());
            while !self.phase_is_over()? {
                crate::halt::check();
                let nobody =
                    || Violation::new(Rule::PerfectPhase, "the phase goes on although every person has an object");
                if let Some(evicted) = self.step(queue.take().ok_or_else(nobody)?, LowestIndex)? {
                    queue.add(evicted);
                }
                if self.tally.steps > self.scaling.max_steps {
                    return Err(self.scaling.out_of_steps().into());
                }
            }
        }
        Ok(())
    }

    /// Closes the phase that is over, if any, and opens the next. At the end it makes the final
    /// checks and returns `false`.
    pub(crate) fn next_phase(&mut self) -> Result<bool, Violation> {
        if self.tally.phases > 0 {
            self.finished.push((self.epsilon.clone(), self.check_closing()?));
        }
        let goes_on = (self.auction.next_phase(&mut self.taps[0]), self.flow.next_phase(&mut self.taps[1]));
        require(goes_on.0 == goes_on.1, Rule::Equivalence, || {
            let (stops, continues) = if goes_on.0 { (FLOW, AUCTION) } else { (AUCTION, FLOW) };
            format!("{stops} stops, but {continues} starts another phase")
        })?;
        if !goes_on.0 {
            return self.check_end().map(|()| false);
        }
        let (Item::Phase { epsilon }, _) = self.agreed_items()? else {
            return Err(Violation::new(Rule::EventOrder, "a phase began without a `phase` event"));
        };
        require(!self.proves_optimality(), Rule::Schedule, || {
            format!("another phase follows epsilon = {}, which was small enough", self.show(&self.epsilon))
        })?;
        let (alpha, before) = (&self.problem.alpha, self.epsilon.to_int());
        require(epsilon.to_int() * alpha.0.to_int() == before * alpha.1.to_int(), Rule::Schedule, || {
            let (before, after) = (self.show(&self.epsilon), self.show(&epsilon));
            format!("epsilon goes from {before} to {after}, which is no division by alpha")
        })?;
        if [self.auction.epsilon(), self.flow.epsilon()] != [&epsilon; 2] {
            return Err(Violation::new(Rule::Schedule, "a machine holds another epsilon than it announced"));
        }
        self.epsilon = epsilon;
        self.holders.fill(None);
        self.tally.phases += 1;
        self.check_opening().map(|()| true)
    }

    pub(crate) fn phase_is_over(&self) -> Result<bool, Violation> {
        let over = self.auction.phase_is_over();
        require(over == self.flow.phase_is_over(), Rule::Equivalence, || {
            format!("the phase is over in {} alone", if over { AUCTION } else { FLOW })
        })?;
        Ok(over)
    }

    /// One bid against one `double_push`, by a person without an object. Returns who was evicted.
    pub(crate) fn step(&mut self, person: usize, ties: impl Ties) -> Result<Option<usize>, Violation> {
        self.check_waiting(person)?;
        let freed =
            (self.auction.step(person, ties, &mut self.taps[0]), self.flow.step(person, ties, &mut self.taps[1]));
        let (Item::Step(step), Item::Step(pushed)) = self.agreed_items()? else {
            return Err(Violation::new(Rule::EventOrder, "a step began a phase"));
        };
        require(step.person == person, Rule::FreeBidder, || {
            format!("it is the turn of person {person}, but person {} bids", step.person)
        })?;
        require(step.runner_up == pushed.runner_up, Rule::Equivalence, || {
            format!("the two name different runners-up for person {person}")
        })?;
        require(pushed.person_price.as_ref() == Some(self.flow.person_price(person)), Rule::PersonPrice, || {
            format!("{FLOW} does not report the price that it holds for person {person}")
        })?;
        let holder = self.holders[step.object].replace(person);
        require(step.evicted == holder && freed == (holder, holder), Rule::Eviction, || {
            format!("person {person} takes object {}, but its holder is not who is evicted", step.object)
        })?;
        let old_price = std::mem::replace(&mut self.prices[step.object], step.price.clone());
        self.check_step(&step, &old_price)?;

        let is_lone = self.problem.graph.edges(person).len() == 1;
        self.tally.steps += 1;
        self.tally.evictions += u64::from(holder.is_some());
        self.tally.lone_edges += u64::from(is_lone);
        self.tally.ties += u64::from(!is_lone && old_price.minus(&step.price) == self.epsilon);
        Ok(holder)
    }

    /// What the two machines have just emitted, if it is equivalent.
    #[inline]
    fn agreed_items(&mut self) -> Result<(Item<N>, Item<N>), Violation> {
        let (Some(bid), Some(push)) = (self.taps[0].take()?, self.taps[1].take()?) else {
            return Err(Violation::new(Rule::EventOrder, "a phase or a step was left unfinished"));
        };
        let Some(message) = disagreement(&bid, &push, [AUCTION, FLOW], |value| self.show(value)) else {
            return Ok((bid, push));
        };
        Err(Violation::new(Rule::Equivalence, message))
    }

    /// Whether epsilon is below 1/n.
    fn proves_optimality(&self) -> bool {
        self.epsilon.to_int() * self.holders.len() < self.problem.unit.to_int()
    }

    /// Corollary 3 makes the last matching optimal, and Theorem 2 then bounds the earlier ones.
    fn check_end(&self) -> Result<(), Violation> {
        require(self.proves_optimality(), Rule::FinalEpsilon, || {
            format!("the run stops at epsilon = {}, too large to prove optimality", self.show(&self.epsilon))
        })?;
        let Some((_, optimum)) = self.finished.last() else { return Ok(()) };
        let Some(at) = outside_bound(&self.finished, optimum, &self.holders.len().into()) else { return Ok(()) };
        let (weight, optimum) = (self.show(&self.finished[at].1), self.show(optimum));
        let message = format!("phase {} ends at the weight {weight}, not within n * epsilon above {optimum}", at + 1);
        Err(Violation::new(Rule::PhaseBound, message))
    }

    fn show(&self, value: &N) -> Rational {
        self.scaling.rational(value)
    }
}

/// The first phase whose `(epsilon, weight)` breaks `optimum <= weight <= optimum + n * epsilon`.
fn outside_bound<N: Exact>(phases: &[(N, N)], optimum: &N, n: &Int) -> Option<usize> {
    phases
        .iter()
        .position(|(epsilon, weight)| weight < optimum || weight.to_int() - optimum.to_int() > epsilon.to_int() * n)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paper::auction::Auction;
    use crate::paper::goldberg_kennedy::GoldbergKennedy;
    use crate::{Instance, Options};

    #[test]
    fn theorem_2_admits_exactly_the_weights_from_the_optimum_to_n_epsilons_above() {
        let first_outside = |weight: i64| outside_bound(&[(9, 100), (4, weight), (1, 100)], &100, &Int::from(3));
        assert_eq!([99, 100, 112, 113].map(first_outside), [Some(1), None, None, Some(1)]);
    }

    #[test]
    fn a_violation_shows_values_in_the_instances_own_units() {
        let instance = Instance::dense([[1]]).unwrap();
        let scaling = Scaling::new(&instance, &Options::default().alpha, None).unwrap();
        let problem = scaling.problem::<i64>();
        let (auction, flow) = (Auction::with_prices(&problem, vec![-2]), GoldbergKennedy::new(&problem));
        let violation = Lockstep::new(&scaling, &problem, auction, flow).next_phase().unwrap_err();
        assert_eq!(violation.message, "the auction holds the price -2/5 for object 0, but its last step on it left 0");
    }

    #[test]
    fn tallies_add_field_by_field() {
        let mut tally = Tally { phases: 1, steps: 2, evictions: 3, ties: 4, lone_edges: 5 };
        tally += Tally { phases: 10, steps: 20, evictions: 30, ties: 40, lone_edges: 50 };
        assert_eq!(tally, Tally { phases: 11, steps: 22, evictions: 33, ties: 44, lone_edges: 55 });
    }
}
