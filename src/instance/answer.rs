//! What some program says about an instance. None of it is trusted, not even its indices.

use super::{Certificate, Instance, Solution, Status};
use crate::number::Decimal;

/// An answer from any solver, to be judged by [`check`](crate::check()).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(crate) claim: Claim,
    /// The total that the solver reported.
    pub(crate) cost: Option<Decimal>,
    /// The proof that the solver offered.
    pub(crate) certificate: Option<Certificate>,
    /// The solver says that no full matching exists and that this is a best maximum one.
    pub(crate) partial: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// Each row's column.
    Assignment(Vec<Option<usize>>),
    /// `(row, column)` in any order.
    Pairs(Vec<(usize, usize)>),
    Infeasible,
}

impl Answer {
    pub(crate) fn new(claim: Claim) -> Self {
        Self { claim, cost: None, certificate: None, partial: false }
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

    /// From a solver that promises the best among the largest matchings, "infeasible" is an answer with no pair.
    pub(crate) fn or_no_pairs(self, reference: &Solution) -> Self {
        if reference.status == Status::Partial && self.claim == Claim::Infeasible { Self::pairs([]) } else { self }
    }

    /// Its certificate, unless that speaks of another cost limit and so neither proves nor faults it.
    pub(crate) fn certificate_for(&self, instance: &Instance) -> Option<&Certificate> {
        self.certificate.as_ref().filter(|certificate| certificate.limit() == instance.cost_limit())
    }

    /// Adds the total that the solver reported, to be checked too.
    #[must_use]
    pub fn with_cost(self, cost: impl Into<Decimal>) -> Self {
        Self { cost: Some(cost.into()), ..self }
    }
}

impl From<Solution> for Answer {
    fn from(solution: Solution) -> Self {
        Self {
            claim: solution.assignment.map_or(Claim::Infeasible, Claim::Assignment),
            cost: solution.cost,
            certificate: Some(solution.certificate),
            partial: solution.status == Status::Partial,
        }
    }
}
