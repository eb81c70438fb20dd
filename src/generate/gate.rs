//! Cases for a solver under a cost limit.

use dashu_base::DivEuclid;

use super::domain::MOST_PLACES;
use super::{Case, Domain, case};
use crate::error::Result;
use crate::instance::{Instance, LIMIT_REACH};
use crate::number::{Decimal, Int, power_of_ten};
use crate::random::Random;

/// Sets the draws of this file apart from those of the case itself.
const SALT: u64 = 0x6761_7465;

/// The usual case, but under a limit a third of them get weights that are hard for a gate.
pub(crate) fn case_under(
    seed: u64,
    index: u64,
    domain: &Domain,
    limit: Option<&Decimal>,
    maximize: bool,
) -> Result<Case> {
    let mut case = case(seed, index, domain)?;
    let random = &mut Random::new(seed ^ SALT, index);
    let within = limit.filter(|&limit| (&domain.min_weight..=&domain.max_weight).contains(&limit));
    let palette = within
        .filter(|limit| random.chance(1.0 / 3.0) || is_swamped(&case.instance, limit))
        .and_then(|limit| palette(domain, limit, maximize, random));
    if let Some(palette) = palette.filter(|palette| !palette.is_empty()) {
        let edges = case.instance.graph().all_edges().map(|(_, row, col)| (row, col, random.pick(&palette)));
        case.instance = Instance::sparse(case.instance.rows(), case.instance.cols(), edges.collect::<Vec<_>>())?;
    }
    Ok(case)
}

/// A solver that pads or shifts by the limit loses such weights in rounding, and they say nothing of its gate.
fn is_swamped(instance: &Instance, limit: &Decimal) -> bool {
    instance.value(instance.weights().largest() * LIMIT_REACH).abs() < limit.abs()
}

/// The limit and its neighbours, and weights of which two gain a little more or less than the best one does.
fn palette(domain: &Domain, limit: &Decimal, maximize: bool, random: &mut Random) -> Option<Vec<Decimal>> {
    let finer = random.pick(&[1, 2, 3, 4, 6, 8]);
    let places = if domain.fractional { limit.places().min(MOST_PLACES) + finer } else { 0 };
    let (least, most) = domain.units(places)?;
    let fine = places.max(limit.places());
    let level = limit.units_at(fine).div_euclid(power_of_ten(fine - places));
    let (best, worst) = if maximize { (&most, &least) } else { (&least, &most) };
    let best = if domain.nonzero && best.is_zero() { level.signum() } else { best.clone() };
    let half: Int = (&best + &level) >> 1;
    // Dear edges are many, so that the cheap ones have few rivals.
    let dear = std::iter::repeat_n(worst.clone(), random.between(1, 8));
    let all = [&level - 1, &level + 1, level, &half - 1, &half + 1, half, best.clone(), best].into_iter().chain(dear);
    let admits = |units: &Int| (&least..=&most).contains(&units) && !(domain.nonzero && units.is_zero());
    Some(all.filter(admits).map(|units| Decimal::new(units, places)).collect())
}
