//! The symbolic proof: one step, and one turn of the outer loop, for all values at once.
//!
//! A step branches only on how the bidder's reduced costs compare. So running it once for each
//! weak ordering of them, on numbers that are linear forms, covers every weight, price and epsilon.
//!
//! [`prove`] does that for one degree. [`induct`] does it for all: a search keeps two edges, so it
//! is proved for one edge more, and the rest of a step meets no more than degree 2 shows it.

mod number;
pub(super) mod orderings;
pub(super) mod scene;
mod searches;
mod stage;

use rayon::iter::{ParallelBridge, ParallelIterator};

use self::scene::{Action, View, Watched};
use self::searches::Searches;
use self::stage::{BIDDER, Stage, describe, preference};
use super::Job;
use super::cast::Cast;
use super::record::{Degree, Induction, Stopped};
use super::subject::Favoured;
use crate::trace::{Rule, Violation};

/// Proves the job's share of the orderings of one degree. `unit` numbers them across degrees.
pub(super) fn prove(job: &Job, degree: usize, unit: &mut u64) -> Degree {
    let nothing = || Degree { degree, ..Degree::default() };
    let own = (*unit..).zip(orderings::all(degree)).filter(|&(unit, _)| job.shard.owns(unit));
    *unit += orderings::fubini(degree);
    let proved = own.take_while(|_| job.has_time()).par_bridge().map(|(unit, ranks)| prove_ordering(job, unit, &ranks));
    proved.inspect(|_| (job.progress)(1)).reduce(nothing, |mut sum, counts| {
        sum.add(&counts);
        sum
    })
}

/// Runs the cases of one ordering, and counts the ordering itself if they all hold.
fn prove_ordering(job: &Job, unit: u64, ranks: &[u8]) -> Degree {
    let counts = Degree { degree: ranks.len(), ..Degree::default() };
    let mut proof = Proof { cast: job.cast, ranks, counts, doing: "" };
    match proof.run() {
        Ok(()) => proof.counts.orderings = 1,
        Err(stopped) => job.findings().note(unit, format!("{}, {}", describe(ranks), proof.doing), stopped),
    }
    proof.counts
}

/// Proves the searches for one more edge, and then all else on each result that they can have.
pub(super) fn induct(job: &Job, unit: u64) -> Induction {
    let mut edges = 0;
    for (case, outcome) in Searches::REAL.cases() {
        match outcome {
            Ok(()) => edges += 1,
            Err(stopped) => job.findings().note(unit, case, stopped),
        }
    }
    let results = (1..=2).flat_map(orderings::all).map(|ranks| prove_ordering(job, unit, &ranks).orderings).sum();
    Induction { edges, results }
}

/// Every set of objects that could be favoured over a tied one of lower index, the empty set first.
fn tie_rules(ranks: &[u8]) -> Vec<Favoured> {
    let contested = (1..=ranks.len()).filter(|&v| ranks[..v - 1].contains(&ranks[v - 1]));
    contested.fold(vec![Favoured::default()], |rules, v| {
        rules.iter().copied().chain(rules.iter().map(|rule| Favoured(rule.0 | 1 << v))).collect()
    })
}

/// Opens a phase, seats the rivals, forgets all prices, and lets the bidder step.
fn step_script(holders: &[Option<usize>], ties: Favoured) -> Vec<Action> {
    let rivals = holders.iter().flatten().map(|&rival| Action::Step(rival, Favoured::default()));
    let opening = [Action::Forget, Action::NextPhase].into_iter();
    opening.chain(rivals).chain([Action::Forget, Action::Step(BIDDER, ties)]).collect()
}

/// All the cases of one ordering.
struct Proof<'a> {
    cast: &'a dyn Cast,
    ranks: &'a [u8],
    counts: Degree,
    /// The case in hand, for a report.
    doing: &'static str,
}

impl Proof<'_> {
    fn run(&mut self) -> Result<(), Stopped> {
        let graph = stage::graph(self.ranks.len(), 0);
        let stage = Stage::new(&graph, self.ranks, 1);
        self.doing = "before the first phase";
        self.play(&stage, &[], &stage.unstarted())?;
        self.doing = "as the first phase opens";
        self.play(&stage, &[Action::Forget, Action::NextPhase], &stage.opened(false))?;
        self.counts.phase_turns += 1;
        tie_rules(self.ranks).into_iter().try_for_each(|ties| self.steps(&stage, ties))?;
        [1, 0, -1].into_iter().try_for_each(|margin| self.phase_turn(margin))?;
        let [at, below] = [0, -1].map(|margin| Stage::at_first(&graph, self.ranks, margin));
        self.doing = "at the start, with W = 1/n";
        self.play(&at, &[Action::Forget, Action::NextPhase], &at.opened(false))?;
        self.doing = "at the start, with W below 1/n";
        self.play(&below, &[Action::NextPhase], &below.unstarted()).map(drop)
    }

    fn steps(&mut self, stage: &Stage, ties: Favoured) -> Result<(), Stopped> {
        let best = preference(self.ranks, ties)[0];
        for others_are_taken in [false, true] {
            self.doing = "in a step for a free object";
            let free = self.step(stage, stage.seating(|v| v != best && others_are_taken), ties)?;
            self.doing = "in a step for a taken object";
            let taken = self.step(stage, stage.seating(|v| v == best || others_are_taken), ties)?;
            require_no_trace(&free, &taken, "an eviction")?;
        }
        self.doing = "in the last step of a phase";
        let graph = stage::graph(self.ranks.len(), best);
        let stage = Stage::new(&graph, self.ranks, 1);
        self.step(&stage, stage.seating(|_| true), ties).map(drop)
    }

    fn step(&mut self, stage: &Stage, holders: Vec<Option<usize>>, ties: Favoured) -> Result<Vec<Watched>, Stopped> {
        let states = self.play(stage, &step_script(&holders, ties), &stage.stepped(holders, ties))?;
        self.counts.steps += 1;
        Ok(states)
    }

    /// The outer loop after a whole phase, with n * epsilon above, at or below 1.
    fn phase_turn(&mut self, margin: i64) -> Result<(), Stopped> {
        let ties = Favoured::default();
        let best = preference(self.ranks, ties)[0];
        let graph = stage::graph(self.ranks.len(), best);
        let stage = Stage::new(&graph, self.ranks, margin);
        let mut holders = stage.seating(|_| true);
        let turn = [Action::Forget, Action::NextPhase];
        let script = [&step_script(&holders, ties)[..], &turn].concat();
        if margin < 0 {
            self.doing = "after a phase with epsilon below 1/n";
            holders[best] = Some(BIDDER);
            self.play(&stage, &script, &stage.resting(holders))?;
        } else {
            self.doing =
                if margin > 0 { "after a phase with epsilon above 1/n" } else { "after a phase with epsilon = 1/n" };
            let used = self.play(&stage, &script, &stage.opened(true))?;
            let fresh = self.play(&stage, &[turn, turn].concat(), &stage.opened(true))?;
            require_no_trace(&fresh, &used, "the phase before")?;
        }
        self.counts.phase_turns += 1;
        Ok(())
    }

    /// Each machine must agree with the next, and all with the paper.
    fn play(&self, stage: &Stage, script: &[Action], due: &View) -> Result<Vec<Watched>, Stopped> {
        let watched = number::guarded(|| self.cast.watch(&stage.scene(script))).map_err(Stopped::Undecided)?;
        let seen = watched.into_iter().collect::<Result<Vec<_>, Violation>>()?;
        for (left, right) in seen.iter().zip(&seen[1..]) {
            let outcome = left.view.require_same(&right.view, [left.name, right.name]);
            outcome.map_err(|violation| Violation { rule: Rule::Equivalence, ..violation })?;
        }
        seen.iter().try_for_each(|one| one.view.require_same(due, [one.name, "the paper"]))?;
        Ok(seen)
    }
}

/// The induction needs a machine's private state to follow from what it shows. So two ways to
/// one matching must end in one state, field for field.
fn require_no_trace(direct: &[Watched], roundabout: &[Watched], detour: &str) -> Result<(), Violation> {
    let Some((changed, _)) = direct.iter().zip(roundabout).find(|(a, b)| a.key != b.key) else { return Ok(()) };
    Err(Violation::new(Rule::FlowMatching, format!("{detour} leaves a trace in the private state of {}", changed.name)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn under_some_tie_rule_each_best_object_wins_and_no_other() {
        for ranks in orderings::all(5) {
            let winners: BTreeSet<_> = tie_rules(&ranks).into_iter().map(|ties| preference(&ranks, ties)[0]).collect();
            assert_eq!(winners, (1..=5).filter(|v| ranks[v - 1] == 0).collect());
        }
    }

    #[test]
    fn an_ordering_is_described_from_best_to_worst() {
        assert_eq!(describe(&[1, 0, 1]), "the reduced costs v2 < v1 = v3");
    }
}
