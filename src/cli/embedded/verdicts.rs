//! `solve`, `check` and `verify` on an instance in memory.

use serde::Serialize;
use serde_json::value::RawValue;

use crate::check::flaw::{Flaw, FlawKind};
use crate::check::units::is_proved;
use crate::check::witness;
use crate::error::{Error, Result};
use crate::format::answer_from_json;
use crate::instance::{self, Answer, Certificate, Instance, Solution, Status};
use crate::report::{text, traces};
use crate::solver::{Options, small};
use crate::verify::Verification;
use crate::verify::allowance::CheckOptions;
use crate::verify::answer::{self, Judgement, judge_with, proved_solution, reference};

/// A result, as the command would print it.
pub struct Outcome {
    /// Whether the command would exit with 0.
    pub holds: bool,
    /// For people.
    pub text: String,
    pub(super) details: Details,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Details {
    Solved(Solution),
    Judged(Box<Judgement>),
    Verified(Verification),
    Report(Box<RawValue>),
}

impl Outcome {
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
    if let Some(small) = small::solve(instance).filter(|small| is_proved(instance, &small.assignment, &small.prices)) {
        return Ok(Ok(instance::pairs(&small.assignment).collect()));
    }
    let solution = proved_solution(instance, &Options::default())?;
    if let Certificate::HallViolator(violator) = &solution.certificate {
        return Ok(Err(witness::hall_violator(instance, violator)));
    }
    let mut best = solution.assignment.unwrap_or_default();
    // SciPy gives the diagonal of a constant matrix, and programs rely on that.
    if instance::pairs(&best).take(2).all(|(row, col)| instance.units(row, col) == instance.units(0, 0)) {
        let diagonal: Vec<_> = (0..instance.rows()).map(|row| (row < instance.cols()).then_some(row)).collect();
        if instance.total(&diagonal) == instance.total(&best) {
            best = diagonal;
        }
    }
    Ok(Ok(instance::pairs(&best).collect()))
}

/// A solution whose certificate has passed.
pub fn solve(instance: &Instance, partial: bool) -> Result<Outcome> {
    let solution = proved_solution(instance, &Options { partial, ..Options::default() })?;
    let (holds, text) = (solution.status != Status::Infeasible, text::summary(instance, &solution));
    Ok(Outcome { holds, text, details: Details::Solved(solution) })
}

/// An answer in the JSON form of the solver protocol.
pub fn answer(json: &str) -> Result<Answer> {
    answer_from_json(json).map_err(|error| match error {
        Error::Input { cause, .. } => Error::invalid(format!("in the answer, {cause}")),
        other => other,
    })
}

/// Judges an answer. An `objection` is a fault in what it was read from, which stands if it has no other.
pub fn check(
    instance: &Instance,
    answer: Answer,
    partial: bool,
    options: &CheckOptions,
    objection: Option<(FlawKind, String)>,
) -> Result<Outcome> {
    let best = reference(instance, partial || answer.partial, options)?;
    let mut judgement = judge_with(instance, &answer.or_no_pairs(&best), best, options);
    if let Some((kind, witness)) = objection.filter(|_| judgement.holds()) {
        (judgement.outcome, judgement.flaw) = (answer::Outcome::Wrong, Some(Flaw::new(kind, witness)));
    }
    let (holds, text) = (judgement.holds(), text::judgement(instance, &judgement, options.tolerance.is_some()));
    Ok(Outcome { holds, text, details: Details::Judged(Box::new(judgement)) })
}

/// The lockstep run, and every solver's certificate.
pub fn verify(instance: &Instance, options: &Options) -> Result<Outcome> {
    let verification = crate::verify::verify(instance, options)?;
    let name = format!("{}x{}", instance.rows(), instance.cols());
    let (holds, text) = (verification.holds(), traces::verification(&name, instance, &verification));
    Ok(Outcome { holds, text, details: Details::Verified(verification) })
}
