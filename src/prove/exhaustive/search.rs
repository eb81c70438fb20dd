//! Every run of two machines on one instance: each next bidder, each winner of a tie.
//!
//! **Merging.** A state's key is its phase and all that can change in either machine. The
//! lockstep checker's own copy of the prices and the matching equals theirs, since each step is
//! checked to change its one object and nothing else. Its list of past phases serves Theorem 2
//! alone, which is checked here as each phase ends, against the true optimum, and so needs no past.
//!
//! **Termination.** Each step is checked to lower a price and to leave the others, and each phase
//! raises the phase number. Both are in the key, so the graph has no cycle. If the search ends the
//! graph is finite, and a state without a successor is checked to be the end of the run.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::instance::{Instance, invert};
use crate::number::{Int, Rational, bits};
use crate::paper::machine::FlowMachine;
use crate::paper::problem::{Problem, Scaling};
use crate::prove::Clock;
use crate::prove::record::{Effort, Stopped};
use crate::prove::subject::{Favoured, Key, Subject};
use crate::solver::{brute_force, certify_own};
use crate::trace::{Rule, Violation, require};
use crate::verify::lockstep::{AUCTION, FLOW, Lockstep};

/// One feasible instance at one alpha.
pub(crate) struct Arena<'a> {
    pub(crate) problem: &'a Problem<'a, i64>,
    scaling: &'a Scaling<'a>,
    instance: &'a Instance,
    square: &'a Instance,
    /// The least cost, by brute force and certified, of the instance and of its square form.
    optima: [Int; 2],
    max_states: u64,
    clock: Clock,
}

/// What a search went through, and why it stopped if it did not finish.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Explored {
    pub(crate) effort: Effort,
    pub(crate) stopped: Option<Stopped>,
    /// The `(person, object)` choices that lead to a broken rule.
    pub(crate) path: Vec<(usize, usize)>,
}

/// Plans the run of a square instance in 64 bits.
pub(crate) fn scaling<'a>(square: &'a Instance, alpha: &Rational) -> Result<Scaling<'a>> {
    let scaling = Scaling::new(square, alpha, None)?;
    if bits(&scaling.bound) < 64 {
        return Ok(scaling);
    }
    Err(Error::invalid(format!(
        "with alpha = {alpha} these cells need exact prices past the 64 bits of the exhaustive search; \
         choose smaller cells or a simpler alpha"
    )))
}

/// Sets up the arena of a feasible instance for `search`.
pub(crate) fn with_arena<T>(
    instance: &Instance,
    alpha: &Rational,
    max_states: u64,
    clock: Clock,
    search: impl FnOnce(&Arena) -> T,
) -> Result<T> {
    let least = |instance: &Instance| {
        let best = certify_own(instance, brute_force::solve(instance)?.into_solution(instance))?;
        Ok::<_, Error>(instance.total(best.matching()).expect("it takes edges only"))
    };
    let square = instance.balanced();
    let (scaling, optima) = (scaling(&square, alpha)?, [least(instance)?, least(&square)?]);
    let problem = scaling.problem();
    Ok(search(&Arena { problem: &problem, scaling: &scaling, instance, square: &square, optima, max_states, clock }))
}

/// A step as the paper prescribes it.
#[derive(Clone, Copy)]
struct Choice {
    person: usize,
    object: usize,
    ties: Favoured,
    gamma: i64,
}

impl Arena<'_> {
    pub(in crate::prove) fn explore<A, G>(&self, auction: A, flow: G) -> Explored
    where
        A: Subject<i64>,
        G: Subject<i64> + FlowMachine<i64>,
    {
        let mut search = Search { arena: self, effort: Effort { searches: 1, ..Effort::default() }, path: Vec::new() };
        let stopped = search.run(Lockstep::new(self.scaling, self.problem, auction, flow)).err();
        Explored { effort: search.effort, stopped, path: search.path }
    }

    /// Each person without an object, with each of their best objects.
    fn choices(&self, prices: &[i64], holders: &[Option<usize>], choices: &mut Vec<Choice>) {
        choices.clear();
        for person in (0..holders.len()).filter(|&person| !holders.contains(&Some(person))) {
            let costs = || self.problem.graph.row(person).map(|(edge, v)| (self.problem.weights[edge] - prices[v], v));
            let Some((least, first)) = costs().min() else { continue };
            let gamma = costs().filter(|&(_, v)| v != first).min().map_or(0, |(second, _)| second - least);
            choices.extend(costs().filter(|&(cost, _)| cost == least).map(|(_, object)| {
                // The first needs no favour, so the rule of every other command is among those tried.
                Choice { person, object, ties: Favoured(u32::from(object != first) << object), gamma }
            }));
        }
    }

    /// Theorem 2, for a perfect matching.
    fn check_bound(&self, holders: &[Option<usize>], epsilon: i64) -> Result<(), Violation> {
        let (weight, optimum) = (self.square.total(&invert(holders, holders.len())), &self.optima[1]);
        let slack = Int::from(epsilon) * holders.len();
        let is_within = weight.is_some_and(|weight| (weight - optimum) * self.problem.unit <= slack);
        require(is_within, Rule::PhaseBound, || {
            format!("a phase ends more than n * epsilon above the optimum {optimum}")
        })
    }

    fn check_optimal(&self, holders: &[Option<usize>]) -> Result<(), Violation> {
        let (matching, optimum) = (self.instance.unbalance(&invert(holders, holders.len())), &self.optima[0]);
        let is_optimal = self.instance.total(&matching).as_ref() == Some(optimum);
        require(is_optimal, Rule::Optimality, || format!("the final matching does not cost the optimum {optimum}"))
    }
}

struct Search<'a> {
    arena: &'a Arena<'a>,
    effort: Effort,
    path: Vec<(usize, usize)>,
}

type Pair<'a, A, G> = Lockstep<'a, i64, A, G>;

impl Search<'_> {
    /// Depth first, so that `path` always leads to the state in hand.
    fn run<A: Subject<i64>, G: Subject<i64> + FlowMachine<i64>>(
        &mut self,
        mut start: Pair<A, G>,
    ) -> Result<(), Stopped> {
        self.effort.states = 1;
        if !self.next_phase(&mut start)? {
            return Ok(());
        }
        let (mut seen, mut key, mut choices) = (HashSet::<Box<[u8]>>::new(), Key::default(), Vec::new());
        let mut stack = vec![(start, 0, None)];
        while let Some((state, depth, last)) = stack.pop() {
            self.path.truncate(depth);
            self.path.extend(last);
            self.arena.choices(state.auction.prices(), state.auction.holders(), &mut choices);
            if state.phase_is_over()? || choices.is_empty() {
                let message = "the loop's condition does not tell whether a person lacks an object";
                return Err(Violation::new(Rule::PerfectPhase, message).into());
            }
            for &choice in &choices {
                self.path.push((choice.person, choice.object));
                let mut next = self.step(&state, choice)?;
                let goes_on = !next.phase_is_over()? || self.next_phase(&mut next)?;
                let last = self.path.pop();
                key.set(&(goes_on, next.tally.phases, &next.auction, &next.flow));
                if !seen.contains(&key.0[..]) {
                    seen.insert(key.0[..].into());
                    self.count_state()?;
                    stack.extend(goes_on.then_some((next, self.path.len(), last)));
                }
            }
        }
        self.path.clear();
        Ok(())
    }

    fn count_state(&mut self) -> Result<(), Stopped> {
        if self.effort.states >= self.arena.max_states {
            return Err(Stopped::Undecided(format!(
                "it has more than {} states; raise --max-states",
                self.effort.states
            )));
        }
        self.effort.states += 1;
        if self.effort.states.is_multiple_of(1024) && self.arena.clock.is_out() {
            Err(Stopped::OutOfTime)
        } else {
            Ok(())
        }
    }

    /// Forks both machines and takes one step. Beyond the lockstep checks, the step must be the
    /// chosen one: otherwise a branch would count as searched that never was.
    fn step<'a, A: Subject<i64>, G: Subject<i64> + FlowMachine<i64>>(
        &mut self,
        state: &Pair<'a, A, G>,
        Choice { person, object, ties, gamma }: Choice,
    ) -> Result<Pair<'a, A, G>, Violation> {
        let (before, mut next) = (&state.auction, state.clone());
        let evicted = next.step(person, ties)?;
        for (name, prices, holders) in
            [(AUCTION, next.auction.prices(), next.auction.holders()), (FLOW, next.flow.prices(), next.flow.holders())]
        {
            if holders[object] != Some(person) {
                return Err(Violation::new(Rule::BestObject, format!("person {person} does not take object {object}")));
            }
            for v in 0..prices.len() {
                let due = before.prices()[v] - if v == object { gamma + before.epsilon() } else { 0 };
                require(prices[v] == due, Rule::PriceUpdate, || {
                    let [held, due] = [prices[v], due].map(|price| self.arena.scaling.rational(&price));
                    format!("{name} leaves object {v} at the price {held}, not {due}")
                })?;
                require(v == object || holders[v] == before.holders()[v], Rule::Eviction, || {
                    format!("{name} changes the holder of object {v} in a step for object {object}")
                })?;
            }
        }
        self.effort.steps += 1;
        self.effort.evictions += u64::from(evicted.is_some());
        self.effort.ties += next.tally.ties - state.tally.ties;
        Ok(next)
    }

    fn next_phase<A: Subject<i64>, G: FlowMachine<i64>>(&self, state: &mut Pair<A, G>) -> Result<bool, Violation> {
        let (holders, epsilon, phases) =
            (state.auction.holders().to_vec(), *state.auction.epsilon(), state.tally.phases);
        let goes_on = state.next_phase()?;
        if phases > 0 {
            self.arena.check_bound(&holders, epsilon)?;
        }
        if !goes_on {
            self.arena.check_optimal(state.auction.holders())?;
        }
        Ok(goes_on)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Epsilon-CS implies both, so no planted fault can reach them.
    #[test]
    fn a_dear_matching_breaks_theorem_2_and_is_no_optimal_end() {
        let instance = Instance::dense([[0, 1], [1, 0]]).unwrap();
        let (best, dear) = ([Some(0), Some(1)], [Some(1), Some(0)]);
        with_arena(&instance, &2.into(), 1, Clock::default(), |arena| {
            let unit = arena.problem.unit;
            assert_eq!(arena.check_bound(&dear, unit), Ok(()));
            assert_eq!(arena.check_bound(&dear, unit - 1).unwrap_err().rule, Rule::PhaseBound);
            assert_eq!(arena.check_optimal(&best), Ok(()));
            assert_eq!(arena.check_optimal(&dear).unwrap_err().rule, Rule::Optimality);
        })
        .unwrap();
    }
}
