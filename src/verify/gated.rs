//! Matchings that it takes further solving to find, for an answer under a cost limit. The judge rules on each.

use crate::check::certificate::Certified;
use crate::check::judge::judge;
use crate::check::judge::policy::Policy;
use crate::check::matching::{cost_of, differences};
use crate::error::Result;
use crate::instance::{Answer, Instance, invert, pairs};
use crate::number::{Decimal, Int};
use crate::solver::{Algorithm, Options, certified};

/// On one thread, since a campaign has a worker on each.
fn best(instance: &Instance) -> Result<Certified<'_>> {
    certified(instance, Algorithm::default(), &Options { partial: true, threads: 1, ..Options::default() })
}

/// Whether a matching is what is left of an optimum with no limit, once its dear pairs are dropped: it has
/// no pair past the limit, and dear edges between its free vertices complete it to such an optimum.
pub(super) fn is_dropped_afterwards(instance: &Instance, given: &[Option<usize>], policy: &Policy) -> Result<bool> {
    let (limit, at_limit) = (instance.scaled_limit(), instance.limit_as_weight());
    let sign = |weight: Int| if at_limit.as_ref() == Some(&weight) { Int::ZERO } else { limit.score(weight).signum() };
    if pairs(given).filter_map(|(row, col)| instance.units(row, col)).any(|weight| sign(weight) > Int::ZERO) {
        return Ok(false);
    }
    let row_of = invert(given, instance.cols());
    let rest = instance.only(|edge, row, col| {
        given[row] == Some(col)
            || given[row].is_none() && row_of[col].is_none() && sign(instance.weights().at(edge)) >= Int::ZERO
    });
    let completed = Answer::assignment(best(&rest)?.matching().iter().copied());
    Ok(judge(&best(&instance.clone().with_cost_limit(None))?, &completed, policy).holds())
}

/// Two matchings that are optimal or nearly so, and whose weights sum as near to `total` as can be.
///
/// An optimum for a slightly lower or higher limit nearly ties with the reference, and may have another size. It
/// differs from the reference in paths, each of which adds or drops a pair, so taking them one by one reaches every
/// size in between.
pub(super) fn near_optima(reference: &Certified, total: &Decimal, policy: &Policy) -> Result<Vec<Answer>> {
    let (instance, own) = (reference.instance(), reference.matching());
    let limit = instance.cost_limit().cloned().unwrap_or_default();
    let weight = |row, col: Option<usize>| col.and_then(|col| instance.weight(row, col)).unwrap_or_default();
    let near = |moved: Decimal| {
        let other = instance.clone().with_cost_limit(Some(moved));
        let paths = differences(instance, own, best(&other)?.matching()).into_iter().map(|path| {
            let changes = path.iter().map(|&(row, col)| &weight(row, col) - &weight(row, own[row]));
            (changes.fold(Decimal::default(), |sum, change| &sum + &change), path)
        });
        // A path loses least if the pair that it adds or drops costs just the limit.
        let mut paths: Vec<_> = paths.collect();
        paths.sort_by_cached_key(|(change, _)| (&change.abs() - &limit.abs()).abs());
        let (mut matching, mut error) = (own.to_vec(), &cost_of(instance, own) - total);
        for (change, path) in paths {
            if (&error + &change).abs() < error.abs() {
                error = &error + &change;
                for (row, col) in path {
                    matching[row] = col;
                }
            }
        }
        Ok(Answer::assignment(matching).with_cost(total.clone()))
    };
    // The best size changes only at whole units, so half of one is enough to break an exact tie.
    let step = &policy.widest_tie(instance, own) + &Decimal::scaled(Int::ONE, instance.scaled_limit().scale.finer(1));
    [&limit - &step, &limit + &step].into_iter().map(near).collect()
}
