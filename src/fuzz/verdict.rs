//! What can be said of one case, and what says it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::history::History;
use super::style::Style;
use crate::error::Result;
use crate::instance::Instance;
use crate::solver::Options;
use crate::verify::Verification;
pub(crate) use crate::words::compact;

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
    /// Its answer is right, but the certificate that it gave does not prove that.
    BadCertificate,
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
            Self::BadCertificate => "bad certificate",
        })
    }
}

/// Failures with one signature are one finding, and shrinking keeps it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) kind: Kind,
    pub(crate) cause: Cause,
}

impl Signature {
    pub(crate) fn is_stall(&self) -> bool {
        self.kind == Kind::Hang && self.cause == Cause::Stall
    }
}

/// What sets failures of one kind apart. It is shown and stored as a few words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(crate) enum Cause {
    /// A timeout on a case that a fresh solver then got right.
    Stall,
    /// A loss that the user's tolerance covers.
    Tolerance,
    /// Words that do not depend on the instance, and that nothing acts on. Empty where the kind says it all.
    Words(String),
}

impl Cause {
    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Stall => "but not on a second try",
            Self::Tolerance => "within the tolerance",
            Self::Words(words) => words,
        }
    }
}

impl<T: AsRef<str>> From<T> for Cause {
    fn from(words: T) -> Self {
        let named = [Self::Stall, Self::Tolerance].into_iter().find(|named| named.as_str() == words.as_ref());
        named.unwrap_or_else(|| Self::Words(words.as_ref().into()))
    }
}

impl From<Cause> for String {
    fn from(cause: Cause) -> Self {
        cause.as_str().into()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) signature: Signature,
    pub(crate) witness: String,
    /// The `(row, column)` pairs that the solver gave, valid or not.
    pub(crate) pairs: Option<Box<[(usize, usize)]>>,
    /// The total that it reported.
    pub(crate) cost: Option<Box<str>>,
    /// The error that it reported on a feasible instance, which may be a refusal.
    pub(crate) message: Option<Box<str>>,
    /// The reply would be right if it gave each column's row.
    pub(crate) transposed: bool,
    /// What the same solver had been asked before.
    pub(crate) earlier: Box<History>,
}

impl Failure {
    pub(crate) fn new(kind: Kind, cause: impl Into<Cause>, witness: impl Into<String>) -> Self {
        let (signature, witness) = (Signature { kind, cause: cause.into() }, witness.into());
        Self { signature, witness, pairs: None, cost: None, message: None, transposed: false, earlier: Box::default() }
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
            Self::Wrong(failure) if signature.is_stall() && failure.signature.kind == Kind::Hang => Some(failure),
            _ => None,
        }
    }

    pub(crate) fn is_right(&self) -> bool {
        matches!(self, Self::Right | Self::Audited | Self::Verified(_))
    }

    /// The verdict of a solver that had served these calls.
    pub(super) fn after(self, earlier: History) -> Self {
        if let Self::Wrong(failure) = self { Self::Wrong(Failure { earlier: earlier.into(), ..failure }) } else { self }
    }

    /// The verdict on a case that timed out and was tried again. A right reply does not erase the timeout.
    pub(super) fn retried(self, second: Self) -> Self {
        match self {
            Self::Wrong(mut first) if second.is_right() => {
                first.signature.cause = Cause::Stall;
                Self::Wrong(first)
            }
            _ => second,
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

    /// Whether it has said that it heeds the cost limit of a request.
    fn takes_cost_limit(&self) -> bool {
        false
    }

    /// The instance as the solver gets it, if that is another.
    fn as_sent(&self, _: &Instance, _: Style) -> Option<Instance> {
        None
    }

    /// A Python program that makes the earlier calls, and then shows the solver's answer.
    fn script(&self, _earlier: &[Instance], _: &Instance, _: Style) -> Option<String> {
        None
    }
}

pub(crate) trait Session {
    /// Judges one instance. Of the `options`, all but `partial` are for the built-in solvers. An error ends the campaign.
    fn examine(&mut self, instance: &Instance, options: &Options, timeout: Duration) -> Result<Verdict>;

    /// Makes the next case the first that a new solver sees.
    fn forget(&mut self) {}

    /// Changes how the cases from now on are handed over and judged.
    fn restyle(&mut self, style: Style);

    /// Whether the solver has ever changed a matrix that it was handed.
    fn has_overwritten(&self) -> bool {
        false
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numbers_that_are_mostly_zeros_get_an_exponent() {
        let zeros = "0".repeat(20);
        assert_eq!(compact(&format!("-25{zeros}, 0.{zeros}7.")), "-2.5e21, 7e-21.");
        let plain = format!("1{zeros}1 + 1000000 in 2.0.1, row 0");
        assert_eq!(compact(&plain), plain);
    }
}
