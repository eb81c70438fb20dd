//! What was measured. The serialised forms are the lines of `results.jsonl`.

use serde::{Deserialize, Serialize};

use super::Task;
use super::journal::Header;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
pub(crate) enum SolveOutcome {
    /// In time, and the certificate was accepted.
    Solved {
        nanoseconds: u64,
        steps: u64,
        /// The most heap memory held at once, the instance apart.
        peak_bytes: Option<u64>,
        cost: String,
    },
    TimedOut,
    /// A refused certificate, an error or a panic.
    Failed {
        cause: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Solve {
    pub(crate) solver: String,
    #[serde(flatten)]
    pub(crate) outcome: SolveOutcome,
}

/// The feasible instance that a task settled on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Draw {
    /// What `lapcheck generate --seed` takes to write it.
    pub(crate) seed: u64,
    pub(crate) edges: usize,
    /// Whether exact prices took the auction and Goldberg-Kennedy past 64 bits.
    pub(crate) wide_prices: bool,
}

/// One instance, with every solver's outcome.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(flatten)]
    pub(crate) task: Task,
    /// The infeasible draws that were thrown away.
    pub(crate) redraws: u64,
    /// `None`, with no solves, if the redraws ran out.
    pub(crate) draw: Option<Draw>,
    pub(crate) solves: Vec<Solve>,
    pub(crate) machine: String,
}

impl Record {
    pub(crate) fn outcome(&self, solver: &str) -> Option<&SolveOutcome> {
        self.solves.iter().find(|solve| solve.solver == solver).map(|solve| &solve.outcome)
    }

    /// Each failed solve, and each cost that differs from the first, as a sentence.
    pub(super) fn faults(&self) -> impl Iterator<Item = String> {
        let mut first: Option<(&String, &String)> = None;
        self.solves.iter().filter_map(move |Solve { solver, outcome }| {
            let fault = match outcome {
                SolveOutcome::Failed { cause } => cause.clone(),
                SolveOutcome::Solved { cost, .. } => {
                    let (other, theirs) = Some(*first.get_or_insert((solver, cost))).filter(|first| first.1 != cost)?;
                    format!("its cost is {cost}, but that of {other} is {theirs}")
                }
                SolveOutcome::TimedOut => return None,
            };
            Some(format!("{solver} failed on {} with seed {}: {fault}", self.task.cell, self.draw?.seed))
        })
    }
}

/// A folder's journal.
#[derive(Clone, Debug)]
pub(crate) struct Results {
    pub(crate) header: Header,
    /// In the order of their tasks, each of which is the shard's and is there once.
    pub(crate) records: Vec<Record>,
}

impl Results {
    /// How many of the shard's instances have yet to run.
    pub(crate) fn missing(&self) -> usize {
        self.header.plan.tasks(self.header.shard).len() - self.records.len()
    }

    /// Without the sizes that ran with uniform weights only. They are the slowest, so they would
    /// turn a mean over all weight models into one over uniform weights.
    pub(crate) fn unthinned(&self) -> Self {
        let kept = self.records.iter().filter(|record| !self.header.plan.thins(&record.task.cell));
        Self { header: self.header.clone(), records: kept.cloned().collect() }
    }
}
