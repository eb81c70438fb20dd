//! What is wrong with an answer.

use std::fmt;

use serde::Serialize;

/// The ways in which an answer can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FlawKind {
    /// The assignment does not have one entry for each row.
    WrongLength,
    /// It names a row or column that does not exist.
    OutOfRange,
    /// It uses a row or column twice.
    UsedTwice,
    /// It matches a pair that is no edge.
    MissingEdge,
    /// It has too few pairs.
    Incomplete,
    /// It is a valid matching, but another is better.
    Suboptimal,
    /// The reported cost is not the matching's total.
    WrongCost,
    /// It says that no full matching exists, but one does.
    WronglyInfeasible,
    /// It offers a matching as full where no full one exists.
    MissedInfeasibility,
    /// Its certificate does not prove it.
    BadCertificate,
    /// Its lists disagree, such as each row's column and each column's row.
    Contradictory,
}

/// A fault in an answer, with a witness that a person can check by hand.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Flaw {
    /// The kind of fault.
    pub kind: FlawKind,
    /// The witness as a sentence, in the instance's own names. Its wording may change.
    pub witness: String,
}

impl Flaw {
    pub(crate) fn new(kind: FlawKind, witness: impl Into<String>) -> Self {
        Self { kind, witness: witness.into() }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.witness)
    }
}

impl std::error::Error for Flaw {}
