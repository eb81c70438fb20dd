//! What the failures of one bug have in common.

use std::collections::BTreeSet;

use super::draw::{SMALL, TINY};
use super::miss::Miss;
use crate::check::matching;
use crate::fuzz::cases::is_feasible;
use crate::fuzz::judge::Rules;
use crate::fuzz::verdict::Kind;
use crate::instance::hopcroft_karp::hall_violator;
use crate::instance::{Answer, Instance};
use crate::number::{Decimal, Int, Precision, power_of_ten};
use crate::solver::solve;

/// How an instance, or the call, differs from the plainest. A mix that fails gives up its last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trait {
    Zero,
    Negative,
    Wide,
    Tall,
    Missing,
    Infeasible,
    Empty,
    Large,
    Fraction,
    Big,
    Limit,
    /// The type or the layout of the array.
    Form(&'static str),
    /// It does not fail on the first call to a fresh solver.
    Later,
}

pub(super) type Traits = BTreeSet<Trait>;

pub(super) fn traits(instance: &Instance) -> Traits {
    let (rows, cols, zero) = (instance.rows(), instance.cols(), Decimal::default());
    if instance.full_size() == 0 {
        return [Trait::Empty].into();
    }
    let any = |test: &dyn Fn(Decimal) -> bool| instance.edges().any(|(_, _, weight)| test(weight));
    let held = [
        (any(&|weight| weight == zero), Trait::Zero),
        (any(&|weight| weight < zero), Trait::Negative),
        (rows < cols, Trait::Wide),
        (rows > cols, Trait::Tall),
        (!instance.graph().is_complete(), Trait::Missing),
        (!is_feasible(instance), Trait::Infeasible),
        (any(&|weight| weight.abs() > SMALL.into()), Trait::Large),
        (any(&|weight| weight.places() > 0), Trait::Fraction),
        (rows.max(cols) > TINY, Trait::Big),
        (instance.cost_limit().is_some(), Trait::Limit),
    ];
    held.into_iter().filter_map(|(holds, one)| holds.then_some(one)).collect()
}

/// The instance without some traits that shrinking does not take away.
pub(super) fn without(instance: &Instance, gone: Trait) -> Option<Instance> {
    let weights = || instance.edges().map(|(_, _, weight)| weight);
    let (least, most) = (weights().min()?, weights().max()?);
    match gone {
        Trait::Zero | Trait::Negative => changed(instance, &|weight| Some(&(weight - &least) + &1.into())),
        Trait::Missing if hall_violator(instance.graph()).is_none() => {
            let worst = if instance.maximizes() { least } else { most };
            let rows =
                instance.to_rows().into_iter().map(|row| row.into_iter().map(|cell| cell.unwrap_or(worst.clone())));
            Some(Instance::dense(rows).ok()?.posed_like(instance))
        }
        _ => None,
    }
}

/// "only with ...", from the smallest counterexample.
pub(super) fn phrase(traits: &Traits, instance: &Instance) -> String {
    let largest = instance.edges().map(|(_, _, weight)| weight.to_f64().abs()).fold(0.0, f64::max);
    let has = |one| traits.contains(&one);
    let words = traits.iter().filter_map(|one| {
        Some(match one {
            Trait::Missing if has(Trait::Infeasible) => return None,
            Trait::Tall if has(Trait::Wide) => return None,
            Trait::Wide if has(Trait::Tall) => "on rectangles".into(),
            Trait::Zero => "with zeros".into(),
            Trait::Negative => "with negative weights".into(),
            Trait::Wide => "with more columns than rows".into(),
            Trait::Tall => "with more rows than columns".into(),
            Trait::Missing => "with missing edges".into(),
            Trait::Infeasible => "on infeasible instances".into(),
            Trait::Empty => "on empty instances".into(),
            Trait::Large => "with large weights".into(),
            Trait::Fraction if largest < 1e-3 => "with tiny weights".into(),
            Trait::Fraction => "with fractions".into(),
            Trait::Big => "on larger instances".into(),
            Trait::Limit => "under a cost limit".into(),
            Trait::Form(name) => format!("with {name} arrays"),
            Trait::Later => "on some calls".into(),
        })
    });
    let mut words: Vec<String> = words.collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { format!("only {last}") } else { format!("only {} and {last}", words.join(", ")) }
}

type Change<'a> = &'a dyn Fn(&Decimal) -> Option<Decimal>;

fn changed(instance: &Instance, change: Change) -> Option<Instance> {
    let edges = instance.edges().map(|(row, col, weight)| Some((row, col, change(&weight)?)));
    let edges: Vec<_> = edges.collect::<Option<_>>()?;
    Some(Instance::sparse(instance.rows(), instance.cols(), edges).ok()?.posed_like(instance))
}

/// By how much the pairs miss the optimum, if they are a matching of a right size.
pub(super) fn loss(instance: &Instance, pairs: &[(usize, usize)]) -> Option<Decimal> {
    let given = matching::from_pairs(instance, pairs.iter().copied()).ok()?;
    if instance.cost_limit().is_none() {
        matching::full(instance, &given).ok()?;
    }
    let score = |matching: &[Option<usize>]| instance.score(matching, matching::cost_of(instance, matching));
    Some((&score(&given) - &score(&solve(instance).ok()?.assignment?)).abs())
}

fn whole(weight: &Decimal) -> Int {
    weight.units_at(weight.places()) / power_of_ten(weight.places())
}

fn wrapped(weight: &Decimal, bits: usize) -> Decimal {
    let half = Int::ONE << (bits - 1);
    Decimal::new(((whole(weight) + &half) & ((Int::ONE << bits) - Int::ONE)) - half, 0)
}

/// The samples that are looked at, and how many of them must tell a guess from chance.
const SAMPLES: usize = 24;
const TELLING: usize = 3;

/// Another problem to which the solver's suboptimal answers are the right ones. A guess that is `known`
/// to hold for this solver need only fit.
pub(super) fn as_if(misses: &[Miss], known: &[&str]) -> Option<&'static str> {
    const SINGLE: &str = "as if cast to f32";
    let wrong = || misses.iter().filter(|miss| miss.failure.signature.kind != Kind::PrecisionLimit);
    if wrong().count() >= TELLING && wrong().all(|miss| miss.failure.transposed) {
        return Some("as if it gave each column's row");
    }
    let samples = wrong().filter(|miss| miss.failure.signature.kind == Kind::Suboptimal);
    let samples = samples.filter_map(|miss| Some((&miss.case.instance, miss.failure.pairs.as_deref()?)));
    let samples: Vec<_> = samples.filter(|(instance, _)| instance.full_size() <= 2 * TINY).take(SAMPLES).collect();
    let (zero, half) = (Decimal::default(), Decimal::new(5.into(), 1));
    let absent = Decimal::from(if samples.first()?.0.maximizes() { -i64::MAX } else { i64::MAX });
    #[expect(clippy::cast_possible_truncation, reason = "it is the guess")]
    let guesses: [(&str, Change); 8] = [
        ("as if it had the opposite goal", &|weight| Some(-weight.clone())),
        (SINGLE, &|weight| f64::from(weight.to_f64() as f32).try_into().ok()),
        ("as if truncated to integers", &|weight| Some(Decimal::new(whole(weight), 0))),
        ("as if rounded to integers", &|weight| Some(Decimal::new(whole(&(weight + &half)), 0))),
        ("as if cast to i32", &|weight| Some(wrapped(weight, 32))),
        ("as if cast to i16", &|weight| Some(wrapped(weight, 16))),
        ("as if signs were dropped", &|weight| Some(weight.abs())),
        ("as if a zero were no edge", &|weight| Some(if *weight == zero { &absent } else { weight }.clone())),
    ];
    let in_single = Rules { precision: Precision::F32, ..Rules::default() };
    let fits = |&(name, change): &(&str, Change)| {
        let (mut telling, mut near) = (0, 0);
        for &(instance, pairs) in &samples {
            let Some(other) = changed(instance, change) else { continue };
            if loss(&other, pairs) == Some(zero.clone()) {
                // Where every matching is optimal, any answer fits.
                let opposite = other.maximize(!instance.maximizes());
                telling += usize::from(loss(&opposite, pairs) != Some(zero.clone()));
            } else {
                // Sums in f32 round as well.
                let verdict = in_single.judge(instance, Answer::pairs(pairs.iter().copied()).into());
                if name != SINGLE || verdict.kind() != Some(Kind::PrecisionLimit) {
                    return false;
                }
                near += 1;
            }
        }
        telling >= TELLING.max(near) || known.contains(&name)
    };
    guesses.into_iter().find(fits).map(|(name, _)| name)
}
