//! Puts the reply of a solver under test before the judge, and names the result as a campaign does.

use std::fmt::Display;

use super::traced::Trace;
use super::verdict::{Cause, Failure, Kind, Signature, Verdict, clipped, gist};
use crate::check::audit::AuditOptions;
use crate::check::certificate::Certified;
use crate::check::flaw::FlawKind;
use crate::check::judge::explanation::Explanation;
use crate::check::judge::policy::Policy;
use crate::check::judge::rounding::Excuse;
use crate::check::witness;
use crate::error::Result;
use crate::instance::{Answer, Certificate, Claim, Instance, Status};
pub use crate::number::Precision;
use crate::solver::{Algorithm, Options, certified};
use crate::verify::answer::check_against;

/// What a solver says to one instance. It is made from an [`Answer`], or from a `Result` of one.
#[derive(Clone, Debug)]
pub struct Reply(pub(super) ReplyBody);

#[derive(Clone, Debug)]
pub(super) enum ReplyBody {
    Answer(Box<Answer>, Option<Box<Trace>>),
    Unsupported(String),
    Error(String),
}

impl Reply {
    /// The instance is outside the solver's domain. Such a case is counted, and not judged.
    pub fn unsupported(why: impl Display) -> Self {
        Self(ReplyBody::Unsupported(why.to_string()))
    }

    pub(super) fn traced(answer: Answer, trace: Option<Trace>) -> Self {
        Self(ReplyBody::Answer(answer.into(), trace.map(Box::new)))
    }
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self::traced(answer, None)
    }
}

/// An error is a right answer on an infeasible instance, and a fault on any other.
impl<E: Display> From<Result<Answer, E>> for Reply {
    fn from(result: Result<Answer, E>) -> Self {
        result.map_or_else(|error| Self(ReplyBody::Error(error.to_string())), Self::from)
    }
}

/// What a campaign is told about its solver.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) precision: Precision,
    /// Its tolerance holds for totals too.
    pub(crate) audit: AuditOptions,
    /// Where no full matching exists, it promises the best among the largest.
    pub(crate) partial: bool,
}

impl Rules {
    fn policy(&self) -> Policy {
        Policy::for_campaign(self.precision, self.audit.tolerance.clone(), self.partial)
    }

    fn reference<'a>(&self, instance: &'a Instance, answer: &Answer) -> Result<Certified<'a>> {
        let is_partial = answer.partial || matches!(answer.certificate, Some(Certificate::Cover(_)));
        let options = Options { threads: 1, partial: self.partial || is_partial, ..Options::default() };
        certified(instance, Algorithm::default(), &options)
    }

    /// Judges a reply on the instance that was `sent`, where that is not quite the one that was drawn. A loss is not
    /// even shown as a precision limit if it comes only of that difference, as where 0.1 + 0.2 ties with 0.3.
    pub(super) fn judge_as_sent(&self, drawn: &Instance, sent: Option<&Instance>, reply: Reply) -> Verdict {
        let Some(sent) = sent else { return self.judge(drawn, reply) };
        let verdict = self.judge(sent, reply.clone());
        let is_limit = verdict.kind() == Some(Kind::PrecisionLimit);
        is_limit.then(|| self.judge(drawn, reply)).filter(Verdict::is_right).unwrap_or(verdict)
    }

    pub(super) fn judge(&self, instance: &Instance, Reply(body): Reply) -> Verdict {
        match body {
            ReplyBody::Unsupported(why) => Ok(Verdict::Unsupported(clipped(&why, 200))),
            ReplyBody::Error(message) => self.judge_error(instance, &message),
            ReplyBody::Answer(answer, trace) => self.judge_answer(instance, &answer, trace),
        }
        .unwrap_or_else(|error| Verdict::Undecided(error.to_string()))
    }

    /// An error is judged as the answer "infeasible".
    fn judge_error(&self, instance: &Instance, message: &str) -> Result<Verdict> {
        let answer = Answer::infeasible();
        let reference = self.reference(instance, &answer)?;
        if check_against(&reference, &answer, &self.policy())?.holds() {
            return Ok(Verdict::Right);
        }
        let is_feasible = reference.status == Status::Optimal;
        let fact = if is_feasible { "the instance is feasible" } else { "it promises a largest matching" };
        let shown = clipped(message, 1000);
        let failure = Failure::new(Kind::Error, gist(message), format!("{fact}, but it reports: {shown}"));
        Ok(self.blame(instance, Failure { message: is_feasible.then(|| shown.into()), ..failure }, true))
    }

    fn judge_answer(&self, instance: &Instance, answer: &Answer, trace: Option<Box<Trace>>) -> Result<Verdict> {
        let reference = self.reference(instance, answer)?;
        let is_feasible = reference.status == Status::Optimal;
        if trace.is_some() && (instance.cost_limit().is_some() || self.partial && !is_feasible) {
            return Ok(Verdict::Undecided("only the trace of a run on full matchings can be audited".into()));
        }
        let judgement = check_against(&reference, answer, &self.policy())?;
        let flaw = judgement.flaw.as_ref().map(|flaw| flaw.kind);
        let with_reply = |failure| Failure {
            pairs: answer.claim.pairs().map(Iterator::collect),
            cost: answer.cost.as_ref().map(|total| total.to_string().into()),
            ..failure
        };

        // The first illegal bid says more than the wrong answer that it leads to. But a reply that mistakes whether the
        // instance is feasible is named for that.
        let is_mistaken = matches!(flaw, Some(FlawKind::WronglyInfeasible | FlawKind::MissedInfeasibility));
        let trace = trace.filter(|trace| !is_mistaken && (is_feasible || trace.bears_on_infeasible()));
        if let Some(trace) = &trace
            && let Some(failure) =
                trace.fault(instance, if is_feasible { &answer.claim } else { &Claim::Infeasible }, &self.audit)?
        {
            return Ok(self.blame(instance, with_reply(failure), true));
        }

        if let Some(flaw) = judgement.flaw {
            let hint = match judgement.explanation {
                Some(hint @ (Explanation::CostLimit | Explanation::DroppedAfterSolving)) => format!("\nhint: {hint}"),
                _ => String::new(),
            };
            let (kind, cause) = name_of(flaw.kind);
            let failure = Failure::new(kind, cause, flaw.witness + &hint);
            let is_matching =
                flaw.kind == FlawKind::Incomplete || !matches!(kind, Kind::InvalidMatching | Kind::MissedInfeasibility);
            let failure = with_reply(Failure { transposed: judgement.right_if_transposed, ..failure });
            return Ok(self.blame(instance, failure, is_matching));
        }
        let Some((excuse, given)) = judgement.loss_excuse.zip(judgement.matching) else {
            return Ok(if trace.is_some() { Verdict::Audited } else { Verdict::Right });
        };
        let cause = if excuse == Excuse::Tolerance { Cause::Tolerance } else { "rounding".into() };
        let witness = witness::loss(instance, &given, reference.matching());
        Ok(self.blame(instance, with_reply(Failure::new(Kind::PrecisionLimit, cause, witness)), true))
    }

    /// A failure is the solver's fault, unless its type may overflow on this instance.
    fn blame(&self, instance: &Instance, mut failure: Failure, is_matching: bool) -> Verdict {
        if self.policy().may_overflow(instance, is_matching) {
            failure.signature = Signature { kind: Kind::PrecisionLimit, cause: "overflow".into() };
        }
        Verdict::Wrong(failure)
    }

    /// What is forgiven, in a sentence.
    pub(crate) fn statement(&self) -> String {
        self.precision.digits().map_or("totals are compared exactly".into(), |digits| {
            format!(
                "with fractions, or where 4nW reaches 2^{digits}, a total may be off by 4 n^2 W / 2^{digits} \
                 (n the longer side, W the largest magnitude); such a loss is a precision limit, not a fault"
            )
        })
    }
}

/// The kind and the cause under which a campaign reports a flaw.
fn name_of(flaw: FlawKind) -> (Kind, &'static str) {
    match flaw {
        FlawKind::Suboptimal => (Kind::Suboptimal, ""),
        FlawKind::WrongCost => (Kind::WrongCost, ""),
        FlawKind::WronglyInfeasible => (Kind::WronglyInfeasible, ""),
        FlawKind::MissedInfeasibility => (Kind::MissedInfeasibility, ""),
        FlawKind::BadCertificate => (Kind::BadCertificate, ""),
        FlawKind::WrongLength => (Kind::InvalidMatching, "wrong length"),
        FlawKind::OutOfRange => (Kind::InvalidMatching, "out of range"),
        FlawKind::UsedTwice => (Kind::InvalidMatching, "used twice"),
        FlawKind::MissingEdge => (Kind::InvalidMatching, "missing edge"),
        FlawKind::Incomplete => (Kind::InvalidMatching, "incomplete"),
        FlawKind::Contradictory => (Kind::InvalidMatching, "x and y disagree"),
    }
}
