//! The rules that a run can break.

use std::fmt;

use serde::Serialize;

macro_rules! rules {
    ($($(#[$doc:meta])* $rule:ident = $name:literal,)*) => {
        /// A rule that a run must keep. It displays and serialises as a stable name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[$doc])* $rule,)*
        }

        impl fmt::Display for Rule {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$rule => $name,)* })
            }
        }
    };
}

rules! {
    /// Events come in the order of the pseudo-code, none missing and none extra.
    EventOrder = "event-order",
    /// The trace goes on to its `end` event.
    Complete = "complete",
    /// `n` is the instance's, and every index is below it.
    Size = "size",
    /// Epsilon is positive and falls from phase to phase.
    Schedule = "schedule",
    /// The last epsilon is below 1/n.
    FinalEpsilon = "final-epsilon",
    /// A phase ends when every person has an object, and only then.
    PerfectPhase = "perfect-phase",
    /// Only a person without an object bids.
    FreeBidder = "free-bidder",
    /// A bid goes along an edge of least reduced cost.
    BestObject = "best-object",
    /// The runner-up has the second least reduced cost.
    RunnerUp = "runner-up",
    /// A bid evicts the object's holder, and nobody else.
    Eviction = "eviction",
    /// The price falls by gamma plus epsilon, and nothing else moves it.
    PriceUpdate = "price-update",
    /// A person's price is minus the right reduced cost.
    PersonPrice = "person-price",
    /// Each matched person is within epsilon of their best edge.
    EpsilonCs = "epsilon-cs",
    /// Residual arcs have reduced costs of at least 0 forward and minus epsilon in reverse.
    EpsilonOptimality = "epsilon-optimality",
    /// The flow, the excesses and the matching describe the same pairs.
    FlowMatching = "flow-matching",
    /// Each phase's matching costs at most n times epsilon above the optimum.
    PhaseBound = "phase-bound",
    /// The reported cost is that of the final matching.
    Cost = "cost",
    /// The final matching is optimal.
    Optimality = "optimality",
    /// The two algorithms take the same step.
    Equivalence = "equivalence",
    /// A solver's answer comes with a certificate that proves it.
    Certificate = "certificate",
    /// Only an object without a person makes a reverse bid.
    FreeObject = "free-object",
    /// A run says "infeasible" only where no full matching exists.
    Infeasibility = "infeasibility",
}

crate::words::serde_as_text!(Rule);

/// The first rule that a run broke.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// The line of the trace, from 1, if the run came from one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// What happened and what the rule asks for. Its wording may change.
    pub message: String,
}

impl Violation {
    #[cold]
    pub(crate) fn new(rule: Rule, message: impl Into<String>) -> Self {
        Self { rule, line: None, message: message.into() }
    }

    #[cold]
    pub(crate) fn at(line: u64, rule: Rule, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(rule, message) }
    }
}

/// A violation of `rule`, unless the condition holds. The message costs nothing where it does.
#[inline]
pub(crate) fn require(holds: bool, rule: Rule, message: impl FnOnce() -> String) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(Violation::new(rule, message())) }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{} [{}]", self.message, self.rule)
    }
}

impl std::error::Error for Violation {}
