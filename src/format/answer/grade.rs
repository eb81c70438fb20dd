//! How well a reading fits the instance. This helps to choose among the readings of a text, and is no verdict.

use crate::instance::{Claim, Instance, pairs};
use crate::number::Decimal;

/// How near a reading comes to being an answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    OutOfRange,
    InRange,
    /// A matching to which no edge can be added, as a partial answer must be.
    Maximal,
    /// Under a cost limit, a matching of any size.
    Full,
}

pub(super) fn grade(instance: &Instance, listed: &[(usize, usize)]) -> Grade {
    if listed.iter().any(|&(row, col)| row >= instance.rows() || col >= instance.cols()) {
        return Grade::OutOfRange;
    }
    let (mut rows, mut cols) = (vec![false; instance.rows()], vec![false; instance.cols()]);
    for &(row, col) in listed {
        let used = std::mem::replace(&mut rows[row], true) | std::mem::replace(&mut cols[col], true);
        if used || instance.graph().find(row, col).is_none() {
            return Grade::InRange;
        }
    }
    if listed.len() == instance.full_size() || instance.cost_limit().is_some() {
        Grade::Full
    } else if instance.graph().all_edges().all(|(_, row, col)| rows[row] || cols[col]) {
        Grade::Maximal
    } else {
        Grade::InRange
    }
}

pub(super) fn grade_claim(instance: &Instance, claim: &Claim) -> Grade {
    match claim {
        // No numbering mends a wrong length.
        Claim::Assignment(columns) if columns.len() != instance.rows() => {
            if pairs(columns).all(|(_, col)| col < instance.cols()) { Grade::InRange } else { Grade::OutOfRange }
        }
        _ => claim.pairs().map_or(Grade::Full, |listed| grade(instance, &listed.collect::<Vec<_>>())),
    }
}

/// Whether indices that run past the instance would be a full matching had they started at 1.
pub(super) fn seems_numbered_from_one(instance: &Instance, claim: &Claim) -> bool {
    let listed: Vec<_> = claim.pairs().into_iter().flatten().collect();
    let first_row = matches!(claim, Claim::Pairs(_)).into();
    let shifted: Option<Vec<_>> =
        listed.iter().map(|&(row, col)| row.checked_sub(first_row).zip(col.checked_sub(1))).collect();
    grade(instance, &listed) == Grade::OutOfRange && shifted.is_some_and(|pairs| grade(instance, &pairs) == Grade::Full)
}

/// Whether a stated amount is this one, or this one as a program might round it.
pub(super) fn agrees(stated: &Decimal, amount: &Decimal) -> bool {
    let last_place = if stated.places() > 0 { 0.1_f64.powf(stated.places().into()) } else { 0.0 };
    let slack = (0.51 * last_place).max(1e-6 * amount.to_f64().abs());
    stated == amount || (amount.places() > 0 && (stated - amount).to_f64().abs() <= slack)
}
