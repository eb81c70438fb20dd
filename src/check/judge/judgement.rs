//! The verdict on an answer.

use std::fmt;

use serde::Serialize;

use super::explanation::Explanation;
use super::rounding::Excuse;
use crate::check::flaw::Flaw;
use crate::instance::Solution;
use crate::number::Decimal;

/// The verdict on an answer. It displays as a sentence, and then a line for each hint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the answer is exactly right, right to within rounding, or wrong.
    pub outcome: Outcome,
    /// What is wrong; `None` if the answer is right.
    pub flaw: Option<Flaw>,
    /// The answer is wrong, but would be right if it gave each column's row.
    pub right_if_transposed: bool,
    /// By how much a valid matching of a right size trails the optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Decimal>,
    /// How far the total that it states is from the sum of its pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_error: Option<Decimal>,
    /// The greatest loss that passes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowed: Option<Decimal>,
    /// What would account for the flaw.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// A right answer, whose certificate has been checked.
    pub reference: Solution,
    /// Each row's column, if the answer is a valid matching that was weighed against the reference.
    #[serde(skip)]
    pub(crate) matching: Option<Vec<Option<usize>>>,
    /// Why `loss` and `cost_error` pass, where they do and are not 0.
    #[serde(skip)]
    pub(crate) loss_excuse: Option<Excuse>,
    #[serde(skip)]
    pub(crate) total_excuse: Option<Excuse>,
}

/// The three ways in which an answer can turn out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The matching is exactly optimal, or rightly called infeasible.
    Exact,
    /// The matching trails the optimum by no more than is allowed.
    WithinRounding,
    /// There is a flaw.
    Wrong,
}

impl Judgement {
    /// With nothing measured yet. Only the judge can call this.
    pub(super) fn new(reference: Solution) -> Self {
        let (flaw, loss, cost_error, allowed, explanation, matching, loss_excuse, total_excuse) = Default::default();
        Self {
            outcome: Outcome::Wrong,
            flaw,
            right_if_transposed: false,
            loss,
            cost_error,
            allowed,
            explanation,
            reference,
            matching,
            loss_excuse,
            total_excuse,
        }
    }

    /// Whether the answer is right.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.flaw.is_none()
    }
}

/// Three digits of an amount.
fn rough(amount: Option<&Decimal>) -> String {
    let amount = amount.cloned().unwrap_or_default();
    let rounded = format!("{:.2e}", amount.to_f64()).parse().ok().filter(|rounded| *rounded > Decimal::default());
    rounded.unwrap_or(amount).short()
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.flaw, self.loss_excuse) {
            (Some(flaw), _) => write!(f, "wrong: {flaw}")?,
            (None, Some(excuse)) => {
                let [loss, allowed] = [&self.loss, &self.allowed].map(|amount| rough(amount.as_ref()));
                write!(f, "right to within {excuse}: it loses {loss}, and {allowed} is allowed")?;
            }
            (None, None) => f.write_str("right")?,
        }
        if let Some(excuse) = self.total_excuse.filter(|_| self.holds()) {
            write!(f, "\nIts total is right to within {excuse}: it is off by {}.", rough(self.cost_error.as_ref()))?;
        }
        if self.right_if_transposed {
            f.write_str("\nIt would be right if read as row-of-column; lapcheck reads each row's column.")?;
        }
        self.explanation.map_or(Ok(()), |explanation| write!(f, "\n{explanation}"))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::WithinRounding => "within rounding",
            Self::Wrong => "wrong",
        })
    }
}
