//! All that may differ between the entry points, with the reason for each difference.

use crate::error::{Error, Result};
use crate::number::{Decimal, Precision, Rational};
use crate::setters::setters;

/// What [`check_with`](crate::check_with) forgives. Start from `CheckOptions::default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The type in which the solver computed. A loss passes if that type cannot tell the two matchings apart and
    /// it is slight beside the weights that were chosen; the manual's page on floats has the rule. By default the
    /// type is the instance's own, or `f64` for decimal fractions, and integers are judged exactly.
    pub precision: Option<Precision>,
    /// A loss that passes. Given alone, it replaces the default precision.
    pub tolerance: Option<Decimal>,
    /// Where no full matching exists, the answer must be the best among the largest.
    pub partial: bool,
}

setters!(CheckOptions { precision: Precision => Some, tolerance: impl Into<Decimal> => Some, partial: bool });

/// How the judge is to treat an answer. The default is that of [`check`](crate::check()).
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// The type whose rounding is forgiven; `None` for the instance's own.
    pub(crate) precision: Option<Precision>,
    /// Whose rounding that is.
    pub(crate) rounding: RoundingOf,
    /// A loss, or an error in the stated total, that passes whatever the rounding.
    pub(crate) tolerance: Option<Rational>,
    /// Where no full matching exists, the best among the largest is wanted.
    pub(crate) partial: bool,
    /// A true "infeasible" then falls short of that. It does everywhere but in the command `check`,
    /// whose `--partial` only widens what passes, as it has in every release.
    pub(crate) partial_needs_pairs: bool,
    /// Without `partial`, a valid short matching counts as saying "infeasible". It does in a campaign, since many
    /// solvers have no other way to say it. One answer alone is taken at its word, lest it be mistaken for a best partial one.
    pub(crate) short_means_infeasible: bool,
}

/// The two bounds on rounding, both in [`rounding`](super::rounding).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RoundingOf {
    /// What the weights of one answer and of the optimum can lose. It says whether this answer is good.
    #[default]
    Answer,
    /// What any sound solver can lose, whose prices come from the whole matrix. It says whether the solver is at
    /// fault, so it is wider; but a campaign shows each such loss, and does not count the case as solved.
    Solver,
}

impl Policy {
    /// For one answer, from Rust, the command or Python.
    pub(crate) fn for_check(options: &CheckOptions) -> Result<Self> {
        if options.tolerance.as_ref().is_some_and(|tolerance| *tolerance < Decimal::default()) {
            return Err(Error::invalid("a tolerance must not be negative"));
        }
        let (tolerance, partial) = (options.tolerance.as_ref().map(Rational::from), options.partial);
        Ok(Self { precision: options.precision, tolerance, partial, partial_needs_pairs: partial, ..Self::default() })
    }

    /// For the replies of a solver that computes in `precision`.
    pub(crate) fn for_campaign(precision: Precision, tolerance: Option<Rational>, partial: bool) -> Self {
        let (precision, rounding) = (Some(precision), RoundingOf::Solver);
        Self { precision, rounding, tolerance, partial, partial_needs_pairs: true, short_means_infeasible: true }
    }

    /// For the end of a trace, where only an amount that the user states is forgiven.
    pub(crate) fn exact(tolerance: Option<Rational>) -> Self {
        Self { precision: Some(Precision::Exact), tolerance, ..Self::default() }
    }
}
