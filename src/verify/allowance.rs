//! How much of a loss rounding may account for, and what may lie behind a larger one.

use serde::Serialize;

use crate::instance::{Instance, pairs};
use crate::number::{Decimal, Int, Precision, bits, magnitude};

/// What [`check_with`](crate::check_with) forgives. Start from `CheckOptions::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The type in which the answer's n weights may have been added. With p significant bits, a loss
    /// of n * 2^-p times the sum of their magnitudes passes. By default that type is the instance's
    /// own, or `f64` for decimal fractions, and integers are judged exactly.
    pub precision: Option<Precision>,
    /// A loss that passes. Given alone, it replaces the default precision.
    pub tolerance: Option<Decimal>,
}

/// A common mistake that would account for a wrong answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// Cast to `f32`, the weights make the answer as good as the optimum.
    CastToF32,
    /// The error is within that of adding the weights in `f32`.
    SummedInF32,
    /// The error is within that of adding the weights in `f64`, which was not allowed for.
    SummedInF64,
    /// The loss vanishes in rounding beside the largest weight, which dwarfs those of the optimum.
    HugeStandIn,
    /// The matching is valid but short, as one made under a cost limit would be.
    CostLimit,
    /// The matching is an optimum with no cost limit, less its pairs past the limit.
    DroppedAfterSolving,
}

/// In rounding, a cost limit counts for at most so many times an answer's largest weight.
const LIMIT_REACH: u32 = 16;

impl Explanation {
    /// What is said of [`Self::CostLimit`] and of [`Self::DroppedAfterSolving`], which need no figure.
    pub(crate) const OF_SHORT: &str =
        "If vertices may stay unmatched, as behind a tracker's gate, give the --cost-limit.";
    pub(crate) const OF_DROPPED: &str = "Solving without the limit and dropping the dear pairs afterwards would \
        explain it. That gives a worse matching: pass the limit to the solver, or cap each weight at it first.";
}

type Matching<'a> = &'a [Option<usize>];

fn sizes<'a>(instance: &'a Instance, matching: Matching<'a>) -> impl Iterator<Item = Int> + 'a {
    pairs(matching).filter_map(|(row, col)| instance.units(row, col)).map(|units| magnitude(&units))
}

/// A bound on the error of adding up, in a float type, as many terms as the matching has pairs.
/// Their magnitudes sum to `size`.
fn error(instance: &Instance, matching: Matching, size: Int, precision: Precision) -> Decimal {
    let of = |digits| Decimal::scaled(size * pairs(matching).count(), instance.scale().finer(digits));
    precision.digits().map(of).unwrap_or_default()
}

/// It ignores the rest of the matrix, so that a huge weight forgives only an answer that takes it.
fn own_error(instance: &Instance, matching: Matching, precision: Precision) -> Decimal {
    error(instance, matching, sizes(instance, matching).sum(), precision)
}

/// Under a cost limit the terms are weights less the limit, and there is one more for each pair that the optimum
/// has and the answer lacks. The limit cancels between matchings of one size, so one that dwarfs the answer's
/// weights is a stand-in for "no limit", and counts there for no more than [`LIMIT_REACH`] allows.
fn gated_error(instance: &Instance, limit: &Decimal, [given, best]: [Matching; 2], precision: Precision) -> Decimal {
    let [own, other] = [given, best].map(|matching| pairs(matching).count());
    let size = |units| Decimal::scaled(units, instance.scale());
    let shared = limit.abs().min(size(sizes(instance, given).max().unwrap_or_default() * LIMIT_REACH));
    let limits = &shared.times(own.min(other)) + &limit.abs().times(own.abs_diff(other));
    let sum = (&size(sizes(instance, given).sum()) + &limits).times(own.max(other));
    precision
        .digits()
        .map(|digits| Decimal::scaled(sum.units_in(sum.scale()), sum.scale().finer(digits)))
        .unwrap_or_default()
}

/// Whether the type may round these amounts: they have fractions, or are past its whole numbers.
fn may_round(instance: &Instance, size: Option<Int>, precision: Precision) -> bool {
    let is_past = |digits: u32| size.is_some_and(|size| bits(&size) > digits as usize);
    precision.digits().is_some_and(|digits| instance.scale().places() > 0 || is_past(digits))
}

impl CheckOptions {
    /// The type whose rounding is allowed for. In a float array of whole numbers, that depends on
    /// whether the amounts in question, of up to this `size`, are past the type's last odd number.
    fn precision(&self, instance: &Instance, size: Option<Int>) -> Precision {
        let own = instance.float_type().unwrap_or_default();
        let rounds = self.tolerance.is_none() && may_round(instance, instance.float_type().and(size), own);
        self.precision.unwrap_or(if rounds { own } else { Precision::Exact })
    }

    fn allowed(&self, instance: &Instance, given: Matching, precision: Precision) -> Decimal {
        own_error(instance, given, precision).max(self.tolerance.clone().unwrap_or_default())
    }

    /// The greatest loss that passes for a valid matching.
    pub(super) fn allowance(&self, instance: &Instance, given: Matching, best: Matching) -> Decimal {
        let precision = self.precision(instance, sizes(instance, given).max());
        let usual = self.allowed(instance, given, precision);
        instance
            .cost_limit()
            .map_or(usual.clone(), |limit| gated_error(instance, limit, [given, best], precision).max(usual))
    }

    /// How far a stated total is from the `cost` of its matching, and whether that passes.
    pub(super) fn total_error(
        &self,
        instance: &Instance,
        given: Matching,
        stated: &Decimal,
        cost: &Decimal,
    ) -> (Decimal, bool) {
        if cost.places() > 0 && instance.is_spelling(stated, cost) {
            return (Decimal::default(), true);
        }
        let is_short_form = instance.show(cost).parse().is_ok_and(|shown: Decimal| shown == *stated);
        // Printing a float rounds once more, so the float that the text names may stand for it.
        let precision = self.precision(instance, Some(sizes(instance, given).sum()));
        let printed = stated.rounded(precision);
        let (error, allowed) = ((stated - cost).abs(), self.allowed(instance, given, precision));
        let passes = is_short_form || error <= allowed || printed.is_some_and(|float| (&float - cost).abs() <= allowed);
        (error, passes)
    }
}

/// The finest type whose rounding covers an error in the answer's total.
pub(super) fn explain_total(instance: &Instance, given: Matching, amount: &Decimal) -> Option<Explanation> {
    let covers = |precision| {
        may_round(instance, Some(sizes(instance, given).sum()), precision)
            && *amount <= own_error(instance, given, precision)
    };
    let types = [(Precision::F64, Explanation::SummedInF64), (Precision::F32, Explanation::SummedInF32)];
    types.into_iter().find_map(|(precision, explanation)| covers(precision).then_some(explanation))
}

/// Why `given` may have been taken for as good as `best`, which it trails by `loss`.
pub(super) fn explain_loss(
    instance: &Instance,
    given: Matching,
    best: Matching,
    loss: &Decimal,
) -> Option<Explanation> {
    let cast_total = |matching| {
        let cast = |(row, col)| instance.weight(row, col)?.rounded(Precision::F32);
        let total = pairs(matching).try_fold(Decimal::default(), |total, pair| Some(&total + &cast(pair)?))?;
        let total = instance.score(matching, total);
        Some(if instance.maximizes() { -total } else { total })
    };
    let by_cast = cast_total(given).zip(cast_total(best)).is_some_and(|(given, best)| given <= best);

    let (largest, own) = (instance.weights().largest(), instance.float_type().unwrap_or_default());
    let by_stand_in = sizes(instance, best).all(|size| size << 20 < largest)
        && may_round(instance, Some(&largest * pairs(given).count()), own)
        && *loss <= error(instance, given, largest, own);
    match explain_total(instance, given, loss) {
        Some(Explanation::SummedInF64) => Some(Explanation::SummedInF64),
        _ if by_cast => Some(Explanation::CastToF32),
        _ if by_stand_in => Some(Explanation::HugeStandIn),
        in_f32 => in_f32,
    }
}
