//! How much of a loss, or of an error in a stated total, a [`Policy`] forgives.
//!
//! Throughout, p is the number of significant bits of the float type.

use std::collections::BTreeMap;
use std::fmt;

use super::policy::{Policy, RoundingOf};
use crate::instance::{Instance, LIMIT_REACH, ScaledLimit, pairs};
use crate::number::{Decimal, Int, Precision, Rational, Scale, bits, distance, magnitude};

/// A loss must be below the weights that were chosen by so many bits.
const SLIGHT_BITS: u32 = 16;
/// A weight is beside the limit if only so many of their last bits differ. Further off, taking it is itself a loss
/// that the solver can see.
const NEAR_LIMIT_BITS: u32 = 3;
/// Up to these magnitudes, no weight or limit is taken for a stand-in. Costs from overlaps and cosines stay below the
/// first, and beside the second a double still has 32 binary places.
const ORDINARY_SINGLE: u32 = 4;
const ORDINARY_DOUBLE: u32 = 1 << 20;
/// In a campaign, a cost limit always counts in full if floats of its size still have so many binary places.
const LIMIT_PLACES: u32 = 14;

/// Each row's column, in a valid matching.
pub(super) type Matching<'a> = &'a [Option<usize>];

/// Why an amount that should be 0 passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excuse {
    Rounding,
    Tolerance,
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Rounding { "rounding" } else { "the tolerance" })
    }
}

impl Policy {
    /// Why `amount` passes, if it does, where rounding accounts for up to `rounding`.
    pub(super) fn excuse(&self, amount: &Rational, rounding: &Decimal) -> Option<Excuse> {
        if *amount <= rounding.into() {
            return Some(Excuse::Rounding);
        }
        self.tolerance.as_ref().filter(|&tolerance| amount <= tolerance).map(|_| Excuse::Tolerance)
    }

    /// The greatest loss that [`Self::excuse`] passes, to be shown.
    pub(super) fn allowed(&self, rounding: &Decimal) -> Decimal {
        self.tolerance.as_ref().and_then(Rational::to_decimal).unwrap_or_default().max(rounding.clone())
    }

    /// By how much rounding may make `given` trail `best`.
    pub(crate) fn loss_rounding(&self, instance: &Instance, given: Matching, best: Matching) -> Decimal {
        let precision = self.precision_of(instance, || magnitudes(instance, given).max());
        let Some(digits) = precision.digits() else { return Decimal::default() };
        let of_answer = WeightSets::new(instance, given, best).allowed_loss(digits);
        match self.rounding {
            RoundingOf::Answer => of_answer,
            // The first is the larger only under a huge limit. No campaign accuses what `check` would pass.
            RoundingOf::Solver => of_answer.max(solver_error(instance, precision)),
        }
    }

    /// Under a cost limit, the most that adding a pair to `best`, or dropping one, can lose and yet pass.
    pub(crate) fn widest_tie(&self, instance: &Instance, best: Matching) -> Decimal {
        let largest = magnitudes(instance, best).max();
        let digits = self.precision_of(instance, || largest.clone()).digits();
        let ScaledLimit { scale, factor, level } = instance.scaled_limit();
        let unseen = (largest.unwrap_or_default() * factor).max(magnitude(&level)) * 4 * (pairs(best).count() + 1);
        self.allowed(&digits.map(|digits| Decimal::scaled(unseen, scale.finer(digits))).unwrap_or_default())
    }

    /// Why the total `stated` passes for a matching whose weights sum to `cost`, if it does.
    pub(crate) fn total_excuse(
        &self,
        instance: &Instance,
        given: Matching,
        cost: &Decimal,
        stated: &Rational,
    ) -> Option<Excuse> {
        let precision = self.precision_of(instance, || Some(magnitudes(instance, given).sum()));
        let rounding = match self.rounding {
            RoundingOf::Answer => sum_error(instance, given, precision),
            RoundingOf::Solver => solver_error(instance, precision),
        };
        let excuse = |stated: &Rational| self.excuse(&distance(stated, &cost.into()), &rounding);
        excuse(stated).or_else(|| {
            // Printing a float rounds once more, so the text may stand for the float that it names. Beside binary
            // floats that is so under any policy, and the double nearest to the cost passes too, in full or in short.
            let double = Decimal::exactly(stated.to_f64());
            let nearest = [cost.rounded(Precision::F64), instance.show(cost).parse().ok()];
            let names_cost = instance.float_type().is_some()
                && (cost.places() > 0 && double.as_ref().is_some_and(|double| instance.is_spelling(double, cost))
                    || nearest.iter().flatten().any(|nearest| Rational::from(nearest) == *stated));
            let named = double.filter(|_| precision != Precision::Exact).and_then(|double| double.rounded(precision));
            if names_cost { Some(Excuse::Rounding) } else { excuse(&(&named?).into()) }
        })
    }

    /// Whether the solver's type may overflow. A sum that does can spoil a total or hide a matching, but a reply that is
    /// no matching at all needs a weight that the type cannot hold.
    pub(crate) fn may_overflow(&self, instance: &Instance, is_matching: bool) -> bool {
        let precision = self.precision.unwrap_or_default();
        precision.digits().zip(precision.exponents()).is_some_and(|(digits, exponents)| {
            let terms = if is_matching { 4 * longer_side(instance) } else { 1 };
            reach(instance, digits).times(terms) >= power_of_two(exponents.overflow)
        })
    }

    /// The type whose rounding counts here. `size` gives the largest amount in question, in the instance's units.
    fn precision_of(&self, instance: &Instance, size: impl FnOnce() -> Option<Int>) -> Precision {
        let precision = self.precision.or(instance.float_type()).unwrap_or_default();
        let rounds = precision.digits().is_some_and(|digits| match (self.rounding, self.precision) {
            // 4nW bounds the path lengths and prices of a shortest-path solver.
            (RoundingOf::Solver, _) => {
                instance.scaled_limit().scale.places() > 0
                    || reach(instance, digits).times(4 * longer_side(instance)) >= power_of_two(digits)
            }
            (RoundingOf::Answer, Some(_)) => true,
            (RoundingOf::Answer, None) => {
                self.tolerance.is_none() && may_round(instance, instance.float_type().and_then(|_| size()), digits)
            }
        });
        if rounds { precision } else { Precision::Exact }
    }
}

/// The magnitudes of a matching's weights, in the instance's units.
pub(super) fn magnitudes<'a>(instance: &'a Instance, matching: Matching<'a>) -> impl Iterator<Item = Int> + 'a {
    pairs(matching).filter_map(|(row, col)| instance.units(row, col)).map(|units| magnitude(&units))
}

/// Whether amounts of up to this `size` may round: they have fractions, or are past the type's last odd number.
pub(super) fn may_round(instance: &Instance, size: Option<Int>, digits: u32) -> bool {
    instance.scale().places() > 0 || size.is_some_and(|size| bits(&size) > digits as usize)
}

/// The error of adding up a matching's n weights: `n * 2^-p` times the sum of their magnitudes.
pub(super) fn sum_error(instance: &Instance, matching: Matching, precision: Precision) -> Decimal {
    let Some(digits) = precision.digits() else { return Decimal::default() };
    Decimal::scaled(
        magnitudes(instance, matching).sum::<Int>() * pairs(matching).count(),
        instance.scale().finer(digits),
    )
}

/// Two matchings' weights as multisets, in which equal values cancel. Under a cost limit the smaller matching is
/// filled up with the limit, which is what a vertex pays for staying unmatched.
pub(super) struct WeightSets<'a> {
    instance: &'a Instance,
    limit: ScaledLimit,
    /// How often the answer has each weight, and how often the optimum. The weights are in the limit's units.
    counts: BTreeMap<Int, [usize; 2]>,
    /// An edge for each of those weights but the limit.
    edges: BTreeMap<Int, usize>,
    /// What it comes to that a weight which is the limit in the array's own type is counted as the limit.
    limit_error: Int,
}

impl<'a> WeightSets<'a> {
    pub(super) fn new(instance: &'a Instance, given: Matching, best: Matching) -> Self {
        let (limit, (counts, edges, limit_error)) = (instance.scaled_limit(), Default::default());
        let mut sets = Self { instance, limit, counts, edges, limit_error };
        // The commonest answer is the reference itself, and then everything cancels.
        if given == best {
            return sets;
        }
        let (at_limit, size) = (instance.limit_as_weight(), pairs(given).count().max(pairs(best).count()));
        for (side, matching) in [given, best].into_iter().enumerate() {
            let mut fillers = size;
            for edge in pairs(matching).filter_map(|(row, col)| instance.graph().find(row, col)) {
                let weight: Int = instance.weights().at(edge);
                if at_limit.as_ref() == Some(&weight) {
                    sets.limit_error += sets.limit.score(weight) * [1, -1][side];
                } else {
                    sets.edges.insert(&weight * &sets.limit.factor, edge);
                    sets.counts.entry(weight * &sets.limit.factor).or_default()[side] += 1;
                    fillers -= 1;
                }
            }
            sets.counts.entry(sets.limit.level.clone()).or_default()[side] += fillers;
        }
        sets
    }

    /// `4 * k * 2^-p * M`, where k of the answer's weights do not cancel, and M is the largest magnitude up to `cap`.
    /// The limit is always among the magnitudes, since solvers pad or shift by it.
    fn unseen_beside(&self, cap: Option<&Int>, digits: u32) -> Decimal {
        let k = self.counts.values().map(|[given, best]| given.saturating_sub(*best)).sum::<usize>();
        let largest = self.counts.keys().map(magnitude).filter(|size| cap.is_none_or(|cap| size <= cap)).max();
        Decimal::scaled(largest.unwrap_or_default() * 4 * k, self.limit.scale.finer(digits))
    }

    /// The loss that a solver with so many digits cannot see.
    pub(super) fn unseen_loss(&self, digits: u32) -> Decimal {
        self.unseen_beside(None, digits)
    }

    /// `2^-16 * S`. S sums the magnitudes that do not cancel, and those that do but stand in no other cell: a value
    /// that recurs is padding, a gate, or the 1 of "no overlap". Those are added only while the sum is short of `enough`,
    /// since finding them takes a pass over the matrix. A weight within a few roundings of the limit counts by its
    /// distance from it, since such a pair stands for none.
    fn slight_loss(&self, enough: &Decimal, digits: u32) -> Decimal {
        let share = |sum: &Int| Decimal::scaled(sum.clone(), self.limit.scale.finer(SLIGHT_BITS));
        let (level, near) = (&self.limit.level, magnitude(&self.limit.level) >> (digits - NEAR_LIMIT_BITS) as usize);
        let size = |weight: &Int| {
            Some(magnitude(&(weight - level))).filter(|gap| *gap <= near).unwrap_or_else(|| magnitude(weight))
        };
        let mut sum: Int = self.counts.iter().map(|(weight, [a, b])| size(weight) * a.abs_diff(*b)).sum();
        if share(&sum) < *enough {
            let shared = self.edges.iter().filter(|(weight, _)| self.counts[weight] == [1, 1]).map(|(_, &edge)| edge);
            let weights = self.instance.weights();
            let unique = weights.unique_among(shared.collect()).into_iter();
            sum += unique.map(|edge| size(&(weights.at::<Int>(edge) * &self.limit.factor))).sum::<Int>();
        }
        share(&sum)
    }

    /// A loss passes if it is unseen and also slight, so that a huge stand-in excuses no loss among ordinary weights.
    /// What is unseen beside an ordinary magnitude passes in any case: all that differs may be residue such as 1e-17.
    pub(super) fn allowed_loss(&self, digits: u32) -> Decimal {
        let (unseen, scale) = (self.unseen_loss(digits), self.limit.scale);
        let ordinary = scale.int() * if digits > f32::MANTISSA_DIGITS { ORDINARY_DOUBLE } else { ORDINARY_SINGLE };
        let beside_ordinary = self.unseen_beside(Some(&ordinary), digits);
        let allowed = if beside_ordinary == unseen {
            unseen
        } else {
            self.slight_loss(&unseen, digits).clamp(beside_ordinary, unseen)
        };
        &allowed + &Decimal::scaled(self.limit_error.clone().max(Int::ZERO), scale)
    }
}

/// What a solver's total may be off by: `4 * n^2 * W * 2^-p`, for the longer side n. Each of n values may be off by
/// one unit in the last place of 4nW, and that is never less than the least float.
fn solver_error(instance: &Instance, precision: Precision) -> Decimal {
    let Some((digits, exponents)) = precision.digits().zip(precision.exponents()) else { return Decimal::default() };
    let reach = reach(instance, digits);
    let last_place = Decimal::scaled(reach.units_in(reach.scale()), reach.scale().finer(digits));
    last_place.max(Decimal::scaled(Int::ONE, Scale::binary(exponents.least))).times(4 * longer_side(instance).pow(2))
}

/// W, the largest magnitude among the weights and the cost limit. A limit that would swamp the weights stands in for
/// none, and counts in part.
fn reach(instance: &Instance, digits: u32) -> Decimal {
    let ScaledLimit { scale, factor, level } = instance.scaled_limit();
    let weight = instance.weights().largest() * factor;
    let limit = magnitude(&level).min((&weight * LIMIT_REACH).max(scale.int() << (digits - LIMIT_PLACES) as usize));
    Decimal::scaled(weight.max(limit), scale)
}

fn longer_side(instance: &Instance) -> u128 {
    instance.rows().max(instance.cols()) as u128
}

fn power_of_two(exponent: u32) -> Decimal {
    Decimal::new(Int::ONE << exponent as usize, 0)
}
