//! What a proof covered and found. Records add up, in any order, to the same total.

use serde::{Deserialize, Serialize};

use super::ProofPlan;
use super::symbolic::orderings::fubini;
use crate::shard::Shard;
use crate::trace::Violation;

/// The version of the saved record. Format 1 has no induction, and so proves nothing of other sizes.
pub(super) const FORMAT: u64 = 2;

/// Adds the named counts. They may come from a file, so they must not wrap.
macro_rules! add_counts {
    ($sum:ident, $other:ident: $($count:ident),+) => { $($sum.$count = $sum.$count.saturating_add($other.$count);)+ };
}

/// The work of the exhaustive search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Effort {
    /// One for each instance that was run, at each alpha.
    pub(crate) searches: u64,
    pub(crate) states: u64,
    pub(crate) steps: u64,
    pub(crate) evictions: u64,
    pub(crate) ties: u64,
}

impl Effort {
    pub(crate) fn add(&mut self, other: &Self) {
        add_counts!(self, other: searches, states, steps, evictions, ties);
    }
}

/// The exhaustive proof of one shape.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    /// Feasible matrices that are proved at every alpha of the shape, by a search or by symmetry.
    pub(crate) instances: u64,
    pub(crate) infeasible: u64,
    #[serde(flatten)]
    pub(crate) effort: Effort,
}

impl Shape {
    pub(crate) fn add(&mut self, other: &Self) {
        add_counts!(self, other: instances, infeasible);
        self.effort.add(&other.effort);
    }
}

/// The symbolic proof of one degree.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(clippy::struct_field_names, reason = "the fields are the JSON keys")]
pub(crate) struct Degree {
    pub(crate) degree: usize,
    /// Weak orderings all of whose cases are proved.
    pub(crate) orderings: u64,
    pub(crate) steps: u64,
    pub(crate) phase_turns: u64,
}

impl Degree {
    pub(crate) fn add(&mut self, other: &Self) {
        add_counts!(self, other: orderings, steps, phase_turns);
    }
}

/// The symbolic proof of every degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Induction {
    /// Cases of one more edge in a search.
    pub(crate) edges: u64,
    /// Results of a search on which the rest of the step is proved.
    pub(crate) results: u64,
}

impl Induction {
    /// A new edge meets no edge in 1 way, one in 3, and two that are in order in 8. Two searches
    /// keep two edges and one keeps one, and the new edge is favoured or not. A result is one edge,
    /// or two in any of 3 orderings.
    pub(super) const WHOLE: Self = Self { edges: (2 * (1 + 3 + 8) + (1 + 3)) * 2, results: 1 + 3 };

    pub(crate) fn add(&mut self, other: &Self) {
        add_counts!(self, other: edges, results);
    }
}

/// The lockstep runs that test what the induction trusts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Wiring {
    pub(crate) runs: u64,
    pub(crate) steps: u64,
}

impl Wiring {
    pub(crate) fn add(&mut self, other: &Self) {
        add_counts!(self, other: runs, steps);
    }
}

/// Why a case is not proved.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Stopped {
    Broken(Violation),
    Undecided(String),
    OutOfTime,
}

impl From<Violation> for Stopped {
    fn from(violation: Violation) -> Self {
        Self::Broken(violation)
    }
}

/// A case that is not proved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Finding {
    /// Its place in the unsharded run.
    pub(crate) unit: u64,
    pub(crate) case: String,
    pub(crate) rule: Option<String>,
    pub(crate) message: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// The first case that broke a rule.
    pub(crate) failure: Option<Finding>,
    /// The first case that had too many states, or made a comparison that was refused.
    pub(crate) undecided: Option<Finding>,
    pub(crate) out_of_time: bool,
}

impl Findings {
    pub(super) fn note(&mut self, unit: u64, case: String, stopped: Stopped) {
        let finding = |rule, message| Some(Finding { unit, case, rule, message });
        self.add(match stopped {
            Stopped::Broken(Violation { rule, message, .. }) => {
                Self { failure: finding(Some(rule.to_string()), message), ..Self::default() }
            }
            Stopped::Undecided(message) => Self { undecided: finding(None, message), ..Self::default() },
            Stopped::OutOfTime => Self { out_of_time: true, ..Self::default() },
        });
    }

    pub(super) fn add(&mut self, other: Self) {
        self.failure = self.failure.take().into_iter().chain(other.failure).min();
        self.undecided = self.undecided.take().into_iter().chain(other.undecided).min();
        self.out_of_time |= other.out_of_time;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProofVerdict {
    /// Every case within the bounds holds.
    Proved,
    /// Every case of one shard holds.
    ShardHolds,
    Fails,
    Undecided,
}

/// The result of a proof or of one shard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) format: u64,
    /// The version whose implementations ran.
    pub(crate) lapcheck: String,
    pub(crate) plan: ProofPlan,
    pub(crate) shard: Shard,
    /// Whether it came to every case of its shard.
    pub(crate) finished: bool,
    #[serde(default)]
    pub(crate) induction: Induction,
    #[serde(default)]
    pub(crate) wiring: Wiring,
    pub(crate) symbolic: Vec<Degree>,
    pub(crate) exhaustive: Vec<Shape>,
    #[serde(flatten)]
    pub(crate) findings: Findings,
    pub(crate) seconds: f64,
}

impl Record {
    /// The record of a run that has only begun.
    pub(crate) fn new(plan: ProofPlan, shard: Shard) -> Self {
        Self {
            format: FORMAT,
            lapcheck: env!("CARGO_PKG_VERSION").into(),
            shard,
            finished: false,
            induction: Induction::default(),
            wiring: Wiring::default(),
            symbolic: (1..=plan.degree).map(|degree| Degree { degree, ..Degree::default() }).collect(),
            exhaustive: plan.shapes().map(|(rows, cols)| Shape { rows, cols, ..Shape::default() }).collect(),
            plan,
            findings: Findings::default(),
            seconds: 0.0,
        }
    }

    pub(crate) fn instances(&self) -> u64 {
        self.exhaustive.iter().map(|shape| shape.instances).fold(0, u64::saturating_add)
    }

    pub(crate) fn orderings(&self) -> u64 {
        self.symbolic.iter().map(|degree| degree.orderings).fold(0, u64::saturating_add)
    }

    /// Whether the whole run includes the induction.
    pub(crate) fn has_induction(&self) -> bool {
        self.format >= 2 && self.plan.degree > 0
    }

    /// Whether the counts reach totals that are known without enumerating anything.
    pub(super) fn covers_plan(&self) -> bool {
        let is_whole = |shape: &Shape| {
            shape.instances.checked_add(shape.infeasible) == Some(self.plan.matrices((shape.rows, shape.cols)))
        };
        (!self.has_induction() || self.induction == Induction::WHOLE)
            && self.wiring.runs == self.plan.probes().len() as u64
            && self.exhaustive.iter().all(is_whole)
            && self.symbolic.iter().all(|row| row.orderings == fubini(row.degree))
    }

    pub(crate) fn verdict(&self) -> ProofVerdict {
        if self.findings.failure.is_some() {
            ProofVerdict::Fails
        } else if !self.finished || self.findings.undecided.is_some() || (self.instances(), self.orderings()) == (0, 0)
        {
            ProofVerdict::Undecided
        } else if self.shard != Shard::WHOLE {
            ProofVerdict::ShardHolds
        } else if self.covers_plan() {
            ProofVerdict::Proved
        } else {
            ProofVerdict::Undecided
        }
    }
}
