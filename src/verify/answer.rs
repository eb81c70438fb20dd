//! Brings an answer before the judge, together with a proved solution.

use super::gated;
use crate::check::certificate::Certified;
use crate::check::flaw::FlawKind;
use crate::check::judge::explanation::Explanation;
use crate::check::judge::judge;
use crate::check::judge::judgement::Judgement;
use crate::check::judge::policy::{CheckOptions, Policy};
use crate::error::Result;
use crate::instance::{Answer, Claim, Instance, Total};
use crate::solver::{Algorithm, Options, certified};

/// Judges an answer by validity and total, so any one of several optima passes. Where the weights
/// have fractions, so does a loss within their rounding; see [`CheckOptions`].
/// It costs one solve and one certificate check.
///
/// ```
/// use lapcheck::{Answer, Instance, check};
///
/// let instance = Instance::dense([[3, 4], [1, 9]])?;
/// assert_eq!(
///     check(&instance, &Answer::assignment([0, 1]))?.to_string(),
///     "wrong: it costs 12, but the optimum is 5: \
///      row 0 to column 1 and row 1 to column 0 would save 7 (4 + 1 in place of 3 + 9)"
/// );
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If lapcheck cannot prove a solution of its own. It accuses nobody without one.
pub fn check(instance: &Instance, answer: &Answer) -> Result<Judgement> {
    check_with(instance, answer, &CheckOptions::default())
}

/// As [`check`], with a choice of what is forgiven.
///
/// ```
/// use lapcheck::{Answer, CheckOptions, Instance, Outcome, Precision, check, check_with};
///
/// // 0.1 + 0.2 is above 0.3 by one part in 10^16.
/// let (instance, answer) = (Instance::from_f64(2, 2, &[0.1, 0.3, 0.0, 0.2])?, Answer::assignment([0, 1]));
/// assert_eq!(check(&instance, &answer)?.outcome, Outcome::WithinRounding);
/// let exactly = CheckOptions::default().precision(Precision::Exact);
/// assert_eq!(check_with(&instance, &answer, &exactly)?.outcome, Outcome::Wrong);
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// As [`check`], and if the tolerance is negative.
pub fn check_with(instance: &Instance, answer: &Answer, options: &CheckOptions) -> Result<Judgement> {
    let policy = Policy::for_check(options)?;
    check_against(&reference(instance, policy.partial || answer.partial)?, answer, &policy)
}

/// The proved solution that answers are held against. `partial` is set if the policy's is, or the answer's.
pub(crate) fn reference(instance: &Instance, partial: bool) -> Result<Certified<'_>> {
    certified(instance, Algorithm::default(), &Options { partial, ..Options::default() })
}

/// The judge's verdict, with the two things that take further solving under a cost limit.
pub(crate) fn check_against(reference: &Certified, answer: &Answer, policy: &Policy) -> Result<Judgement> {
    let (instance, mut judgement) = (reference.instance(), judge(reference, answer, policy));
    match (judgement.flaw.as_ref().map(|flaw| flaw.kind), &judgement.matching) {
        _ if instance.cost_limit().is_none() => {}
        // A total alone is right if it is that of some matching that passes, and those may differ in size.
        (Some(FlawKind::WrongCost), _) if answer.claim == Claim::TotalAlone => {
            if let Some(Total::Finite(total)) = &answer.cost {
                let others = gated::near_optima(reference, total, policy)?;
                let mut verdicts = others.iter().map(|other| judge(reference, other, policy));
                judgement = verdicts.find(Judgement::holds).unwrap_or(judgement);
            }
        }
        (Some(FlawKind::Suboptimal), Some(given))
            if judgement.explanation.is_none() && gated::is_dropped_afterwards(instance, given, policy)? =>
        {
            judgement.explanation = Some(Explanation::DroppedAfterSolving);
        }
        _ => {}
    }
    Ok(judgement)
}
