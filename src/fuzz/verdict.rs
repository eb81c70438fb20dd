//! What can be said of one case, and what says it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::instance::Instance;
use crate::solver::Options;
use crate::verify::Verification;

/// The ways in which a solver can fail a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A valid full matching, but another is better.
    Suboptimal,
    /// What it returned is no full matching of the instance.
    InvalidMatching,
    /// The reported cost is not the matching's total.
    WrongCost,
    /// It says that no full matching exists, but one does.
    WronglyInfeasible,
    /// It offers a matching as full where no full one exists.
    MissedInfeasibility,
    /// It reported an error on a feasible instance.
    Error,
    /// It died or panicked.
    Crash,
    /// It did not reply in time.
    Hang,
    /// Its reply breaks the protocol.
    MalformedReply,
    /// Its trace is no legal run.
    IllegalTrace,
    /// A built-in solver broke a rule of [`verify`](crate::verify()).
    Violation,
    /// A loss that rounding explains. This is no fault.
    PrecisionLimit,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Suboptimal => "suboptimal",
            Self::InvalidMatching => "invalid matching",
            Self::WrongCost => "wrong cost",
            Self::WronglyInfeasible => "wrongly infeasible",
            Self::MissedInfeasibility => "missed infeasibility",
            Self::Error => "error",
            Self::Crash => "crash",
            Self::Hang => "hang",
            Self::MalformedReply => "malformed reply",
            Self::IllegalTrace => "illegal trace",
            Self::Violation => "violation",
            Self::PrecisionLimit => "precision limit",
        })
    }
}

/// Failures with one signature are one finding, and shrinking keeps it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) kind: Kind,
    /// A few words that do not depend on the instance; empty where the kind says it all.
    pub(crate) cause: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) signature: Signature,
    pub(crate) witness: String,
    /// The `(row, column)` pairs that the solver gave, valid or not.
    pub(crate) pairs: Option<Vec<(usize, usize)>>,
    /// The total that it reported.
    pub(crate) cost: Option<String>,
}

impl Failure {
    pub(crate) fn new(kind: Kind, cause: impl Into<String>, witness: impl Into<String>) -> Self {
        Self { signature: Signature { kind, cause: cause.into() }, witness: witness.into(), pairs: None, cost: None }
    }

    /// The witness gives no time, since the wait differs from one attempt to the next.
    pub(crate) fn hang() -> Self {
        Self::new(Kind::Hang, "", "it did not reply in time")
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Right,
    /// Right, with a legal trace.
    Audited,
    /// The built-in solvers passed every check.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands ask for it"))]
    Verified(Box<Verification>),
    Unsupported(String),
    Undecided(String),
    Wrong(Failure),
}

impl Verdict {
    pub(crate) fn kind(&self) -> Option<Kind> {
        if let Self::Wrong(failure) = self { Some(failure.signature.kind) } else { None }
    }

    /// The failure, if it is one of `signature`.
    pub(crate) fn like(self, signature: &Signature) -> Option<Failure> {
        match self {
            Self::Wrong(failure) if failure.signature == *signature => Some(failure),
            _ => None,
        }
    }

    pub(crate) fn interrupted() -> Self {
        Self::Undecided("the run was interrupted".into())
    }
}

/// Whatever is being tested.
pub(crate) trait Target: Sync {
    /// One worker's own copy of it.
    fn session(&self) -> Box<dyn Session + '_>;

    /// Whether a hang runs on for ever, because it is a thread and no process.
    fn leaks_hangs(&self) -> bool;

    /// Whether it is lapcheck's own solvers, which run under each case's alpha and order.
    fn takes_options(&self) -> bool {
        false
    }

    /// A Python program that shows the solver's answer.
    fn script(&self, _: &Instance) -> Option<String> {
        None
    }
}

pub(crate) trait Session {
    /// Judges one instance. `options` matter to the built-in solvers only. An error ends the campaign.
    fn examine(&mut self, instance: &Instance, options: &Options, timeout: Duration) -> Result<Verdict>;

    /// Makes the next case the first that a new solver sees.
    fn forget(&mut self) {}
}

/// Raised to end a campaign early.
#[derive(Debug, Default)]
pub(crate) struct Interrupt(AtomicBool);

impl Interrupt {
    /// How long a wait may go without a look at the flag.
    pub(crate) const TICK: Duration = Duration::from_millis(10);

    pub(crate) const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    #[cfg(feature = "cli")]
    pub(crate) fn raise(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }
}

/// At most `longest` characters of a solver's text.
pub(crate) fn clipped(text: &str, longest: usize) -> String {
    text.char_indices().nth(longest).map_or(text.into(), |(end, _)| format!("{}...", &text[..end]))
}

/// The opening words of a message, up to the first that may vary with the instance.
pub(crate) fn gist(message: &str) -> String {
    let words = message.lines().next().unwrap_or_default().split_whitespace();
    let plain = words.map(|word| word.trim_end_matches([':', ',', '.', ';', '!']));
    let fixed = plain.take_while(|word| word.chars().all(|c| c.is_alphabetic() || "_.'-".contains(c)));
    clipped(&fixed.take(5).collect::<Vec<_>>().join(" "), 60)
}
