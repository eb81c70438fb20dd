//! Brings an answer that has been read before the judge, in each of its readings.

use super::answer::{check_against, reference};
use crate::check::certificate::Certified;
use crate::check::judge::judgement::Judgement;
use crate::check::judge::policy::Policy;
use crate::error::Result;
use crate::format::answer::{Agreement, AnswerReading, agreement};
use crate::instance::{Answer, Claim, Instance};

/// The verdict, if the readings agree on it. There must be at least one.
pub(crate) fn check_readings<'r>(
    instance: &Instance,
    readings: &'r [AnswerReading],
    policy: &Policy,
) -> Result<Agreement<'r, Judgement>> {
    let best = reference(instance, policy.partial || readings[0].answer.partial)?;
    let judge = |reading: &AnswerReading| {
        let mut judgement = check_against(&best, &reading.answer, policy)?;
        if let Some(flaw) = &mut judgement.flaw
            && is_right_without_dummies(&best, &reading.answer, policy)?
        {
            let side = if instance.rows() < instance.cols() { "rows" } else { "columns" };
            flaw.witness.extend([
                "; it is right once the dummy ",
                side,
                " that pad the matrix to a square are dropped",
            ]);
        }
        Ok(judgement)
    };
    agreement(readings, judge, Judgement::holds)
}

/// Whether it answers a rectangle that was padded to a square, and its pairs within the rectangle are right.
fn is_right_without_dummies(best: &Certified, answer: &Answer, policy: &Policy) -> Result<bool> {
    let (rows, cols) = (best.instance().rows(), best.instance().cols());
    let listed = answer.claim.pairs().into_iter().flatten();
    let (real, dummies): (Vec<_>, Vec<_>) = listed.partition(|&(row, col)| row < rows && col < cols);
    let is_padded = !dummies.is_empty() && dummies.iter().all(|&(row, col)| row.max(col) < rows.max(cols));
    Ok(is_padded && check_against(best, &Answer { claim: Claim::Pairs(real), ..answer.clone() }, policy)?.holds())
}
