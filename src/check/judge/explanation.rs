//! What may lie behind a wrong answer. These are hints, and no verdict rests on this file.

use std::fmt;

use serde::Serialize;

use super::rounding::{Matching, WeightSets, magnitudes, may_round, sum_error};
use crate::instance::{Instance, pairs};
use crate::number::{Decimal, Precision};

/// A common mistake that would account for a wrong answer. It displays as advice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// Cast to `f32`, the weights make the answer as good as the optimum.
    CastToF32,
    /// The error is within the rounding of `f32`.
    SummedInF32,
    /// The error is within the rounding of `f64`, which was not allowed for.
    SummedInF64,
    /// The loss vanishes in rounding beside a weight, or a cost limit, that dwarfs the weights that matter.
    HugeStandIn,
    /// The matching is valid but short, as one made under a cost limit would be.
    CostLimit,
    /// The matching is an optimum with no cost limit, less its pairs past the limit.
    DroppedAfterSolving,
}

impl Explanation {
    /// The finest type whose `rounding` covers an error.
    fn of_type(
        instance: &Instance,
        given: Matching,
        error: &Decimal,
        rounding: impl Fn(Precision, u32) -> Decimal,
    ) -> Option<Self> {
        let covers = |precision: Precision| {
            precision.digits().is_some_and(|digits| {
                may_round(instance, Some(magnitudes(instance, given).sum()), digits)
                    && *error <= rounding(precision, digits)
            })
        };
        let types = [(Precision::F64, Self::SummedInF64), (Precision::F32, Self::SummedInF32)];
        types.into_iter().find_map(|(precision, explanation)| covers(precision).then_some(explanation))
    }

    /// Why the total stated for `given` may be off by `error`.
    pub(super) fn of_total(instance: &Instance, given: Matching, error: &Decimal) -> Option<Self> {
        Self::of_type(instance, given, error, |precision, _| sum_error(instance, given, precision))
    }

    /// Why `given` may have been taken for as good as `best`, which it trails by `loss`.
    pub(super) fn of_loss(instance: &Instance, given: Matching, best: Matching, loss: &Decimal) -> Option<Self> {
        let cast_total = |matching| {
            let cast = |(row, col)| instance.weight(row, col)?.rounded(Precision::F32);
            let total = pairs(matching).try_fold(Decimal::default(), |total, pair| Some(&total + &cast(pair)?))?;
            let total = instance.score(matching, total);
            Some(if instance.maximizes() { -total } else { total })
        };
        let by_cast = || cast_total(given).zip(cast_total(best)).is_some_and(|(given, best)| given <= best);

        let weights = WeightSets::new(instance, given, best);
        let by_stand_in = |digits| {
            let largest = instance.weights().largest();
            let is_avoided = magnitudes(instance, best).all(|size| size << 20 < largest);
            let beside_all = largest * pairs(given).count();
            let is_taken = *loss <= weights.unseen_loss(digits) && *loss > weights.allowed_loss(digits);
            may_round(instance, Some(beside_all.clone()), digits)
                && (is_taken || is_avoided && *loss <= Decimal::scaled(beside_all, instance.scale().finer(digits)))
        };
        match Self::of_type(instance, given, loss, |_, digits| weights.allowed_loss(digits)) {
            Some(Self::SummedInF64) => Some(Self::SummedInF64),
            _ if by_cast() => Some(Self::CastToF32),
            _ if instance.float_type().unwrap_or_default().digits().is_some_and(by_stand_in) => Some(Self::HugeStandIn),
            in_f32 => in_f32,
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CastToF32 => {
                "A cast to f32 would explain it: with the weights so rounded, it is as good as the optimum."
            }
            Self::SummedInF32 => "Adding its weights in f32 could err by as much; --precision f32 allows for that.",
            Self::SummedInF64 => "Adding its weights in f64 could err by as much; --precision f64 allows for that.",
            Self::HugeStandIn => {
                "A huge stand-in for \"forbidden\" or for \"no limit\" would explain it: beside such a number, floats \
                 lose a difference of this size. Use inf, or a smaller number."
            }
            Self::CostLimit => "If vertices may stay unmatched, as behind a tracker's gate, give the --cost-limit.",
            Self::DroppedAfterSolving => {
                "Solving without the limit and dropping the dear pairs afterwards would explain it. That gives a worse \
                 matching: pass the limit to the solver, or cap each weight at it first."
            }
        })
    }
}
