//! `solve` and `verify` on an instance in memory.

use serde::Serialize;
use serde_json::value::RawValue;

use crate::check::judge::judgement::Judgement;
use crate::check::witness;
use crate::error::Result;
use crate::instance::{self, Certificate, Instance, Solution, Status};
use crate::report::{text, traces};
use crate::solver::{Options, certify_own, small};
use crate::verify::Verification;
use crate::verify::answer::reference;

/// A result, as the command would print it.
pub struct Printed {
    /// Whether the command would exit with 0.
    pub holds: bool,
    /// For people.
    pub text: String,
    pub(crate) details: Details,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Details {
    Solved(Solution),
    Judged(Box<Judgement>),
    Verified(Verification),
    Report(Box<RawValue>),
}

impl Printed {
    /// For programs. It is made when asked for, since a certificate has many digits.
    #[must_use]
    pub fn json(&self) -> String {
        serde_json::to_string(&self.details).unwrap_or_default()
    }

    /// The proved solution that it holds, if any.
    #[must_use]
    pub fn solution(&self) -> Option<&Solution> {
        match &self.details {
            Details::Solved(solution) => Some(solution),
            Details::Judged(judgement) => Some(&judgement.reference),
            Details::Verified(verification) => verification.solution.as_ref(),
            Details::Report(_) => None,
        }
    }
}

/// The `(row, column)` pairs of a proved optimum, or in words why there is none.
pub fn pairs(instance: &Instance) -> Result<Result<Vec<(usize, usize)>, String>> {
    if let Some(Ok(best)) = small::solve(instance).map(|small| small.certify(instance)) {
        return Ok(Ok(instance::pairs(&best).collect()));
    }
    let mut best = reference(instance, false)?;
    if let Certificate::HallViolator(violator) = &best.certificate {
        return Ok(Err(witness::hall_violator(instance, violator)));
    }
    // SciPy gives the diagonal of a constant matrix, and programs rely on that. The same prices prove every optimum.
    if instance::pairs(best.matching()).take(2).all(|(row, col)| instance.units(row, col) == instance.units(0, 0)) {
        let diagonal = (0..instance.rows()).map(|row| (row < instance.cols()).then_some(row)).collect();
        best = certify_own(instance, Solution { assignment: Some(diagonal), ..best.clone() }).unwrap_or(best);
    }
    Ok(Ok(instance::pairs(best.matching()).collect()))
}

/// A solution whose certificate has passed.
pub fn solve(instance: &Instance, partial: bool) -> Result<Printed> {
    let solution = reference(instance, partial)?.into_inner();
    let (holds, text) = (solution.status != Status::Infeasible, text::summary(instance, &solution));
    Ok(Printed { holds, text, details: Details::Solved(solution) })
}

/// The lockstep run, and every solver's certificate.
pub fn verify(instance: &Instance, options: &Options) -> Result<Printed> {
    let verification = crate::verify::verify(instance, options)?;
    let name = format!("{}x{}", instance.rows(), instance.cols());
    let (holds, text) = (verification.holds(), traces::verification(&name, instance, &verification));
    Ok(Printed { holds, text, details: Details::Verified(verification) })
}
