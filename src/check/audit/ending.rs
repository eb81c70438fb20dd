//! The second finding: is the end of a run right? The judge says so, from the instance alone.

use super::{Audit, Auditor};
use crate::check::flaw::FlawKind;
use crate::check::judge::judge;
use crate::check::judge::policy::Policy;
use crate::check::{matching, witness};
use crate::error::Result;
use crate::instance::{Answer, Certificate};
use crate::number::{Decimal, Rational, product};
use crate::trace::{Ending, Rule, Violation};

use super::replay::Replay;

impl Auditor<'_> {
    /// Fills in the audit's finding on the end of a replay, if it has one, and returns the rule that the end breaks.
    /// After an illegal step the matching may be no full one.
    pub(super) fn judge_end(&self, replay: &Replay, audit: &mut Audit) -> Result<Option<Violation>> {
        let Some((line, ending)) = &replay.end else { return Ok(None) };
        let (instance, options) = (replay.instance(), self.options);
        let reference = (self.oracle)(instance)?;
        let size = Rational::from(&reference.cost.clone().unwrap_or_default().abs());
        let allowed = options.relative_gap.as_ref().map(|share| product(share, &size)).max(options.gap.clone());
        let answer =
            if *ending == Ending::Infeasible { Answer::infeasible() } else { Answer::assignment(replay.share()) };
        let judgement = judge(&reference, &answer, &Policy::exact(allowed));

        audit.optimal = Some(judgement.holds() && judgement.loss.iter().all(|loss| *loss == Decimal::default()));
        (audit.optimum, audit.gap) = (reference.cost.clone(), judgement.loss);
        if let Some(full) = judgement.matching.filter(|_| audit.gap.is_some()) {
            (audit.reached, audit.matching) = (Some(matching::cost_of(instance, &full)), full);
        }
        let Some(flaw) = judgement.flaw else {
            if let Certificate::HallViolator(violator) = &reference.certificate {
                audit.reason = witness::hall_violator(instance, violator);
            }
            return Ok(None);
        };
        let (rule, message) = match flaw.kind {
            FlawKind::WronglyInfeasible => {
                (Rule::Infeasibility, "the run says infeasible, but a full matching exists".into())
            }
            FlawKind::Suboptimal => {
                let improvement = witness::improvement(instance, &audit.matching, reference.matching());
                (Rule::Optimality, format!("the final matching is not optimal: {improvement}"))
            }
            _ => (Rule::PerfectPhase, flaw.witness),
        };
        audit.reason.clone_from(&message);
        Ok(Some(Violation::at(*line, rule, message)))
    }
}
