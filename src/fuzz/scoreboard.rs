//! Counts the outcomes in the order of the cases, and decides which cases are no longer fed.
//!
//! A group of cases is closed by the costly failures before it, and by nothing else. More failures
//! close it no later. So a worker that runs ahead, or a shard that sees only some failures, feeds
//! every case that one thread would have, and entering its outcomes here gives the same scoreboard.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::cases::FuzzCase;
use super::verdict::{Cause, Kind, Signature, Verdict};

/// A group closes once its penalty points reach this, plus one for each [`CASES_PER_EXTRA_POINT`] cases so far.
const MAX_PENALTY: u64 = 4;
const CASES_PER_EXTRA_POINT: u64 = 200;
/// Further causes of one kind are counted as one.
const MOST_CAUSES: usize = 6;

/// The classes of instance on which solvers tend to fail as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Group {
    Infeasible,
    Rectangular,
    SquareWithMissingEdges,
    SquareAndComplete,
}

impl Group {
    pub(super) fn of(case: &FuzzCase) -> Self {
        match &case.instance {
            _ if !case.feasible => Self::Infeasible,
            instance if instance.rows() != instance.cols() => Self::Rectangular,
            instance if instance.graph().is_complete() => Self::SquareAndComplete,
            _ => Self::SquareWithMissingEdges,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Infeasible => "infeasible instances",
            Self::Rectangular => "rectangles",
            Self::SquareWithMissingEdges => "squares with missing edges",
            Self::SquareAndComplete => "complete squares",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum CaseOutcome {
    Passed,
    Audited,
    Unsupported,
    Undecided,
    Skipped,
    Failed(Signature),
}

impl CaseOutcome {
    /// `None` is a case that was not fed.
    pub(super) fn of(verdict: Option<&Verdict>) -> Self {
        match verdict {
            None => Self::Skipped,
            Some(Verdict::Right | Verdict::Verified(_)) => Self::Passed,
            Some(Verdict::Audited) => Self::Audited,
            Some(Verdict::Unsupported(_)) => Self::Unsupported,
            Some(Verdict::Undecided(_)) => Self::Undecided,
            Some(Verdict::Wrong(failure)) => Self::Failed(failure.signature.clone()),
        }
    }

    /// A hang costs two timeouts, and the others a restart. One stray timeout must close nothing.
    fn penalty(&self) -> u64 {
        match self {
            Self::Failed(signature) if signature.is_stall() => 1,
            Self::Failed(Signature { kind: Kind::Hang, .. }) => MAX_PENALTY,
            Self::Failed(Signature { kind: Kind::Crash | Kind::MalformedReply, .. }) => 1,
            _ => 0,
        }
    }
}

/// One case on the scoreboard. A case without a group is always fed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct CaseResult {
    pub(super) group: Option<Group>,
    pub(super) outcome: CaseOutcome,
    #[serde(default)]
    pub(super) notes: Notes,
}

/// What else is counted of the cases that were fed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Notes {
    /// Cases that [leave a solver a choice](FuzzCase::is_nontrivial), and that it got right.
    pub(super) solved: u64,
    /// Cases that timed out once, and got a reply on the second try.
    pub(super) timeouts: u64,
    /// Failed cases that would be right if read as row-of-column.
    pub(super) transposed: u64,
}

impl Notes {
    pub(super) fn of(case: &FuzzCase, verdict: &Verdict, timed_out: bool) -> Self {
        let (mut solved, mut transposed) = (verdict.is_right(), false);
        if let Verdict::Wrong(failure) = verdict {
            let (signature, is_limit) = (&failure.signature, failure.signature.kind == Kind::PrecisionLimit);
            // A tolerance is the user's own word on what is right.
            solved = signature.is_stall() || (is_limit && signature.cause == Cause::Tolerance);
            transposed = failure.transposed && !is_limit;
        }
        Self {
            solved: (solved && case.is_nontrivial()).into(),
            timeouts: timed_out.into(),
            transposed: transposed.into(),
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.solved = self.solved.saturating_add(other.solved);
        self.timeouts = self.timeouts.saturating_add(other.timeouts);
        self.transposed = self.transposed.saturating_add(other.transposed);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OutcomeCount {
    /// The first case with this outcome.
    pub(super) first: u64,
    pub(super) count: u64,
}

#[derive(Debug, Default)]
pub(super) struct Scoreboard {
    pub(super) entries: BTreeMap<CaseOutcome, OutcomeCount>,
    /// The last case that each closed group was fed.
    pub(super) closed: BTreeMap<Group, u64>,
    pub(super) notes: Notes,
    penalty: BTreeMap<Group, u64>,
}

impl Scoreboard {
    pub(super) fn feeds(&self, group: Option<Group>) -> bool {
        group.is_none_or(|group| !self.closed.contains_key(&group))
    }

    /// Enters the next case, and returns the result that it went in under.
    pub(super) fn enter(&mut self, index: u64, CaseResult { group, mut outcome, mut notes }: CaseResult) -> CaseResult {
        if !self.feeds(group) {
            (outcome, notes) = (CaseOutcome::Skipped, Notes::default());
        } else if let Some(group) = group {
            let penalty = self.penalty.entry(group).or_default();
            *penalty += outcome.penalty();
            if *penalty >= MAX_PENALTY + index / CASES_PER_EXTRA_POINT {
                self.closed.insert(group, index);
            }
        }
        if let CaseOutcome::Failed(Signature { kind, .. }) = outcome
            && !self.entries.contains_key(&outcome)
            && self.failures().filter(|(other, _)| other.kind == kind).count() >= MOST_CAUSES
        {
            outcome = CaseOutcome::Failed(Signature { kind, cause: "other causes".into() });
        }
        self.entries.entry(outcome.clone()).or_insert(OutcomeCount { first: index, count: 0 }).count += 1;
        self.notes.add(notes);
        CaseResult { group, outcome, notes }
    }

    pub(super) fn count(&self, outcome: &CaseOutcome) -> u64 {
        self.entries.get(outcome).map_or(0, |entry| entry.count)
    }

    pub(super) fn failures(&self) -> impl Iterator<Item = (&Signature, OutcomeCount)> {
        self.entries.iter().filter_map(|(outcome, entry)| match outcome {
            CaseOutcome::Failed(signature) => Some((signature, *entry)),
            _ => None,
        })
    }
}

/// A shard's results in order, for `merge` to enter again among the others'.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Journal {
    #[serde(rename = "marks")]
    results: Vec<CaseResult>,
    /// A position in `results`, and how many cases in a row have it.
    runs: Vec<(usize, u64)>,
}

impl Journal {
    /// Appends a result, and says whether it is the first with its group and outcome.
    pub(super) fn push(&mut self, result: &CaseResult) -> bool {
        let is_first =
            self.results.iter().all(|other| (other.group, &other.outcome) != (result.group, &result.outcome));
        let known = self.results.iter().position(|other| other == result);
        let position = known.unwrap_or_else(|| {
            self.results.push(result.clone());
            self.results.len() - 1
        });
        match self.runs.last_mut() {
            Some((last, length)) if *last == position => *length += 1,
            _ => self.runs.push((position, 1)),
        }
        is_first
    }

    /// The results, if there are exactly `cases` of them.
    pub(super) fn replay(&self, cases: u64) -> Option<impl Iterator<Item = &CaseResult>> {
        let length = self.runs.iter().try_fold(0_u64, |sum, &(position, length)| {
            sum.checked_add(length).filter(|_| position < self.results.len())
        });
        let results =
            self.runs.iter().flat_map(move |&(position, length)| (0..length).map(move |_| &self.results[position]));
        (length == Some(cases)).then_some(results)
    }
}

/// What the cases held. All of it is a sum over them, fed or not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Exercised {
    pub(super) infeasible: u64,
    /// The cases that [leave a solver a choice](FuzzCase::is_nontrivial).
    pub(super) nontrivial: u64,
    pub(super) families: BTreeMap<String, u64>,
    /// The fields of a [`Tally`](crate::Tally), for the built-in solvers.
    pub(super) lockstep: BTreeMap<String, u64>,
    /// The certificates that passed, by built-in solver.
    pub(super) solvers: BTreeMap<String, u64>,
}

impl Exercised {
    pub(super) fn of(case: &FuzzCase, verdict: Option<&Verdict>) -> Self {
        let mut own = Self { infeasible: (!case.feasible).into(), ..Self::default() };
        own.nontrivial = case.is_nontrivial().into();
        own.families.extend(case.families.iter().map(|&name| (name.into(), 1)));
        if let Some(Verdict::Verified(verification)) = verdict {
            let tally = verification.tally;
            let counts = [
                ("phases", tally.phases),
                ("steps", tally.steps),
                ("evictions", tally.evictions),
                ("ties", tally.ties),
                ("lone_edges", tally.lone_edges),
            ];
            own.lockstep.extend(counts.map(|(name, count)| (name.into(), count)));
            own.solvers.extend(verification.solvers.iter().map(|solver| (solver.to_string(), 1)));
        }
        own
    }

    pub(super) fn add(&mut self, other: Self) {
        self.infeasible = self.infeasible.saturating_add(other.infeasible);
        self.nontrivial = self.nontrivial.saturating_add(other.nontrivial);
        let sums = [&mut self.families, &mut self.lockstep, &mut self.solvers];
        for (sums, counts) in sums.into_iter().zip([other.families, other.lockstep, other.solvers]) {
            for (name, count) in counts {
                let sum = sums.entry(name).or_default();
                *sum = sum.saturating_add(count);
            }
        }
    }
}
