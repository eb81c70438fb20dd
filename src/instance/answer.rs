//! What some program says about an instance. None of it is trusted, not even its indices.

use std::fmt;
use std::str::FromStr;

use super::{Certificate, Instance, Solution, Status, pairs};
use crate::error::Error;
use crate::number::Decimal;

/// An answer from any solver, to be judged by [`check`](crate::check()).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) claim: Claim,
    /// The total that the solver reported.
    pub(crate) cost: Option<Total>,
    /// The proof that the solver offered.
    pub(crate) certificate: Option<Certificate>,
    /// The solver says that no full matching exists and that this is a best maximum one.
    pub(crate) partial: bool,
    /// How the solver's own lists disagree, such as each row's column and each column's row.
    pub(crate) contradiction: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// Each row's column.
    Assignment(Vec<Option<usize>>),
    /// `(row, column)` in any order.
    Pairs(Vec<(usize, usize)>),
    Infeasible,
    /// No pairs: the answer's total is said to be that of an optimum.
    TotalAlone,
}

impl Claim {
    /// The pairs, valid or not, if it lists any.
    pub(crate) fn pairs(&self) -> Option<impl Iterator<Item = (usize, usize)>> {
        let (columns, listed): (&[_], &[_]) = match self {
            Self::Assignment(columns) => (columns, &[]),
            Self::Pairs(listed) => (&[], listed),
            Self::Infeasible | Self::TotalAlone => return None,
        };
        Some(pairs(columns).chain(listed.iter().copied()))
    }
}

/// A total as a solver states it. It parses from a decimal, or from any spelling of an infinity or NaN.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Total {
    Finite(Decimal),
    Infinite { is_negative: bool },
    NotANumber,
}

impl Total {
    pub(crate) fn is_infinite(&self) -> bool {
        matches!(self, Self::Infinite { .. })
    }
}

impl FromStr for Total {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self::Finite).or_else(|error| match text.parse::<f64>() {
            Ok(float) if float.is_infinite() => Ok(Self::Infinite { is_negative: float < 0.0 }),
            Ok(float) if float.is_nan() => Ok(Self::NotANumber),
            _ => Err(error),
        })
    }
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(total) => total.fmt(f),
            Self::Infinite { is_negative } => f.write_str(if *is_negative { "-inf" } else { "inf" }),
            Self::NotANumber => f.write_str("NaN"),
        }
    }
}

impl Answer {
    pub(crate) fn new(claim: Claim) -> Self {
        Self { claim, cost: None, certificate: None, partial: false, contradiction: None }
    }

    /// Each row's column, as a `usize` or as an `Option<usize>` with `None` for an unmatched row.
    pub fn assignment(columns: impl IntoIterator<Item = impl Into<Option<usize>>>) -> Self {
        Self::new(Claim::Assignment(columns.into_iter().map(Into::into).collect()))
    }

    /// The matched `(row, column)` pairs, in any order.
    pub fn pairs(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self::new(Claim::Pairs(pairs.into_iter().collect()))
    }

    /// The claim that no matching covers the smaller side.
    #[must_use]
    pub fn infeasible() -> Self {
        Self::new(Claim::Infeasible)
    }

    /// The answer that it would be if it gave each column's row.
    pub(crate) fn transposed(&self, instance: &Instance) -> Option<Self> {
        let fits = !matches!(&self.claim, Claim::Assignment(rows) if rows.len() != instance.cols());
        let swapped = self.claim.pairs().filter(|_| fits)?.map(|(col, row)| (row, col));
        Some(Self { claim: Claim::Pairs(swapped.collect()), ..self.clone() })
    }

    /// Its certificate, unless that speaks of another cost limit and so neither proves nor faults it.
    pub(crate) fn certificate_for(&self, instance: &Instance) -> Option<&Certificate> {
        self.certificate.as_ref().filter(|certificate| certificate.limit() == instance.cost_limit())
    }

    /// Adds the total that the solver reported, to be checked too.
    #[must_use]
    pub fn with_cost(self, cost: impl Into<Decimal>) -> Self {
        Self { cost: Some(Total::Finite(cost.into())), ..self }
    }
}

impl From<Solution> for Answer {
    fn from(solution: Solution) -> Self {
        Self {
            claim: solution.assignment.map_or(Claim::Infeasible, Claim::Assignment),
            cost: solution.cost.map(Total::Finite),
            certificate: Some(solution.certificate),
            partial: solution.status == Status::Partial,
            contradiction: None,
        }
    }
}
