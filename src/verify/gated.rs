//! What takes further solving, in judging an answer under a cost limit.

use super::allowance::CheckOptions;
use crate::check::matching::cost_of;
use crate::instance::{Instance, invert, pairs};
use crate::number::Int;
use crate::solver::{Algorithm, Options, solve_with};
#[cfg(feature = "cli")]
use crate::{instance::Solution, number::Decimal};

fn best(instance: &Instance) -> Option<Vec<Option<usize>>> {
    solve_with(instance, Algorithm::default(), &Options { partial: true, ..Options::default() }).ok()?.assignment
}

/// Whether a matching is what is left of an optimum with no limit, once its dear pairs are dropped: it has
/// no pair past the limit, and dear edges between its free vertices complete it to such an optimum.
pub(super) fn is_dropped_afterwards(instance: &Instance, given: &[Option<usize>], options: &CheckOptions) -> bool {
    let Some(limit) = instance.cost_limit() else { return false };
    // A program compares its floats with the limit as one of them.
    let (tariff, as_float) = (instance.tariff(), instance.float_type().and_then(|own| limit.rounded(own)));
    let is_limit = |weight: &Int| as_float.as_ref().is_some_and(|float| instance.value(weight.clone()) == *float);
    let sign = |weight: Int| if is_limit(&weight) { Int::ZERO } else { tariff.score(weight).signum() };
    if pairs(given).filter_map(|(row, col)| instance.units(row, col)).any(|weight| sign(weight) > 0.into()) {
        return false;
    }
    let row_of = invert(given, instance.cols());
    let rest = instance.only(|edge, row, col| {
        given[row] == Some(col)
            || given[row].is_none() && row_of[col].is_none() && sign(instance.weights().at(edge)) >= 0.into()
    });
    let plain = instance.clone().with_cost_limit(None);
    best(&rest).zip(best(&plain)).is_some_and(|(completed, optimum)| {
        let loss = (&cost_of(&plain, &completed) - &cost_of(&plain, &optimum)).abs();
        pairs(&completed).count() == pairs(&optimum).count() && loss <= options.allowance(&plain, &completed, &optimum)
    })
}

/// Optima of several sizes can tie, and their totals then differ by the limit for each pair. Returns
/// what `total` is for one of the reference's size, taking it for the total of the optimum nearest to it.
#[cfg(feature = "cli")]
pub(super) fn at_the_size_of(instance: &Instance, total: &Decimal, reference: &Solution) -> Decimal {
    let (Some(limit), Some(cost), Some(own)) = (instance.cost_limit(), &reference.cost, &reference.assignment) else {
        return total.clone();
    };
    // The best size changes only at whole units, so a step of half a unit finds the least and the greatest.
    let step = Decimal::scaled(1.into(), instance.tariff().scale.finer(1));
    let size = |limit| best(&instance.clone().with_cost_limit(Some(limit))).map(|found| pairs(&found).count());
    let own = pairs(own).count();
    let [one, other] = [limit - &step, limit + &step].map(|limit| size(limit).unwrap_or(own));
    let totals = (one.min(other)..=one.max(other)).map(|size| &(total - &limit.times(size)) + &limit.times(own));
    totals.min_by_key(|total| (total - cost).abs()).unwrap_or_else(|| total.clone())
}
