//! The rungs that differ from the first in one way.

use super::draw::{self, SMALL, TINY};
use crate::fuzz::cases::astride;
use crate::fuzz::style::{Dtype, Layout, Style};
use crate::generate::{self, Domain};
use crate::instance::Instance;
use crate::instance::hopcroft_karp::hall_violator;
use crate::number::{Decimal, Precision};
use crate::random::Random;

pub(super) const PLAIN: &str = "plain";
pub(super) const TIES: &str = "ties";
pub(super) const ZEROS: &str = "zeros";
pub(super) const NEGATIVES: &str = "negatives";
pub(super) const WIDE: &str = "wide";
pub(super) const TALL: &str = "tall";
pub(super) const EMPTY: &str = "empty";
pub(super) const MISSING: &str = "missing-edges";
pub(super) const INFEASIBLE: &str = "infeasible";
pub(super) const TIME: &str = "time";
pub(super) const FRACTIONS: &str = "fractions";
pub(super) const LONG_INTEGERS: &str = "62-bit-integers";
pub(super) const DISTANCES: &str = "distances";
pub(super) const OVERLAPS: &str = "overlaps";
pub(super) const TINY_FLOATS: &str = "tiny-floats";
pub(super) const HUGE_FLOATS: &str = "huge-floats";
pub(super) const SPREAD_FLOATS: &str = "spread-floats";
pub(super) const STAND_INS: &str = "stand-ins";
pub(super) const LIMIT: &str = "cost-limit";
pub(super) const LIMIT_WIDE: &str = "cost-limit-wide";
pub(super) const LIMIT_TALL: &str = "cost-limit-tall";
pub(super) const LIMIT_MISSING: &str = "cost-limit-gaps";

/// The rungs of integers that no `f64` rounds, with their greatest weights.
pub(super) const CEILINGS: [(&str, i64); 3] =
    [("thousands", 10_000), ("31-bit-integers", (1 << 31) - 1), ("40-bit-integers", 1 << 40)];
/// The rungs of larger instances: the least and the greatest side, and the cases for each 200 of other rungs.
pub(super) const SIDES: [(&str, usize, usize, u64); 4] = [
    ("sides-to-64", TINY + 1, 64, 60),
    ("sides-past-64", 65, 128, 20),
    ("sides-past-256", 257, 320, 6),
    ("sides-of-1000", 1000, 1000, 3),
];
pub(super) const USUAL_CASES: u64 = 200;

#[derive(Clone)]
pub(super) enum Draw {
    Own(fn(&mut Random, bool) -> Instance),
    /// The fuzzer's cases in a domain, where they have what the rung is about.
    Among(Domain, fn(&Instance, &Domain) -> bool),
    /// The very cases that `fuzz` runs on a domain.
    Fuzz(Domain),
    /// Instances that are timed at ever larger weights.
    Timed,
}

#[derive(Clone)]
pub(super) struct Step {
    pub(super) name: &'static str,
    pub(super) about: String,
    pub(super) draw: Draw,
    /// For each [`USUAL_CASES`] that were asked for.
    pub(super) cases: u64,
    pub(super) style: Style,
    /// Any error or empty reply is right on this rung, so it counts only if the solver solved that other one.
    pub(super) rests_on: Option<&'static str>,
    pub(super) cost_limit: Option<Decimal>,
}

impl Step {
    pub(super) fn new(name: &'static str, about: impl Into<String>, draw: Draw) -> Self {
        let (about, style) = (about.into(), Style::default());
        Self { name, about, draw, cases: USUAL_CASES, style, rests_on: None, cost_limit: None }
    }

    /// Case `index`, which depends on the seed and the rung's name alone.
    pub(super) fn instance(&self, seed: u64, index: u64, maximize: bool) -> Instance {
        let salt = self.name.bytes().fold(0_u64, |salt, byte| salt.wrapping_mul(31).wrapping_add(byte.into()));
        let random = &mut Random::new(seed ^ salt, index);
        let case = |seed, index, domain| {
            let case = generate::case_under(seed, index, domain, self.cost_limit.as_ref(), maximize);
            case.expect("a rung's domain is valid").instance
        };
        let instance = match &self.draw {
            Draw::Own(draw) => draw(random, maximize),
            Draw::Among(domain, has) => loop {
                let instance = case(random.word(), 0, domain);
                if has(&instance, domain) {
                    break instance;
                }
            },
            Draw::Fuzz(domain) => case(seed, index, domain),
            Draw::Timed => unreachable!("the timed rung draws its own"),
        };
        instance.maximize(maximize).with_cost_limit(self.cost_limit.clone())
    }

    pub(super) fn least_side(&self) -> usize {
        if let Draw::Among(domain, _) = &self.draw { domain.min_size } else { 0 }
    }
}

/// Tiny complete squares of small positive integers.
pub(super) fn plain() -> Domain {
    let (min_weight, max_weight) = (1.into(), SMALL.into());
    Domain { max_size: TINY, min_weight, max_weight, square: true, complete: true, ..Domain::default() }
}

fn any(instance: &Instance, test: impl Fn(Decimal) -> bool) -> bool {
    instance.edges().any(|(_, _, weight)| test(weight))
}

pub(super) fn has_ties(instance: &Instance) -> bool {
    instance.weights().iter().collect::<std::collections::BTreeSet<_>>().len() < instance.edge_count()
}

fn shapes() -> Vec<Step> {
    let step = |name, about, domain, has| Step::new(name, about, Draw::Among(domain, has));
    let two = || Domain { min_size: 2, ..plain() };
    let (oblong, sparse) = (|| Domain { square: false, ..plain() }, || Domain { complete: false, ..two() });
    let signed = Domain { min_weight: (-i16::from(SMALL)).into(), nonzero: true, ..two() };
    vec![
        Step::new(PLAIN, "complete squares up to 8x8, of distinct integers from 1 to 99", Draw::Own(draw::plain)),
        step(TIES, "equal weights, repeated rows and near ties", two(), |instance, _| has_ties(instance)),
        step(ZEROS, "weights of 0", Domain { min_weight: 0.into(), ..two() }, |one, _| any(one, |w| w == 0.into())),
        step(NEGATIVES, "negative weights", signed, |instance, _| any(instance, |weight| weight < 0.into())),
        step(WIDE, "more columns than rows", oblong(), |instance, _| instance.rows() < instance.cols()),
        step(TALL, "more rows than columns", oblong(), |instance, _| instance.rows() > instance.cols()),
        Step { cases: 20, rests_on: Some(PLAIN), ..Step::new(EMPTY, "no rows or no columns", Draw::Own(draw::empty)) },
        step(MISSING, "missing edges, with a full matching", Domain { feasible: true, ..sparse() }, |instance, _| {
            !instance.graph().is_complete()
        }),
        Step {
            rests_on: Some(MISSING),
            ..step(INFEASIBLE, "no full matching", sparse(), |instance, _| hall_violator(instance.graph()).is_some())
        },
    ]
}

fn weights() -> Vec<Step> {
    fn past(instance: &Instance, domain: &Domain) -> bool {
        let lower = CEILINGS.iter().map(|(_, ceiling)| Decimal::from(*ceiling)).rfind(|one| *one < domain.max_weight);
        any(instance, |weight| weight > lower.clone().unwrap_or(SMALL.into()))
    }
    let integers = |name, most: i64| {
        let about = format!("integers up to {}", crate::generate::bound(&most.into()));
        Step::new(name, about, Draw::Among(Domain { min_size: 2, max_weight: most.into(), ..plain() }, past))
    };
    let own = |name, about, draw| Step::new(name, about, Draw::Own(draw));
    // An optimum holds small integers only, so the stand-in excuses no loss.
    let exact = Style { precision: Some(Precision::Exact), ..Style::default() };
    let mut steps = vec![Step { cases: 40, ..Step::new(TIME, "time against weights up to 1e12", Draw::Timed) }];
    steps.extend(CEILINGS.map(|(name, most)| integers(name, most)));
    steps.extend([
        integers(LONG_INTEGERS, 1 << 62),
        Step { cases: 600, ..own(FRACTIONS, "tenths, hundredths and floats up to 20", draw::fractions) },
        own(DISTANCES, "distances between points in the plane", draw::distances),
        own(OVERLAPS, "one less the overlap of boxes", draw::overlaps),
        Step { cases: 100, ..own(TINY_FLOATS, "floats of one magnitude, from 1e-300 to 1e-4", draw::tiny_floats) },
        Step { cases: 100, ..own(HUGE_FLOATS, "floats of one magnitude, from 1e17 to 1e300", draw::huge_floats) },
        Step { cases: 100, ..own(SPREAD_FLOATS, "floats from 1e-300 to 1e300 together", draw::spread_floats) },
        Step { style: exact, ..own(STAND_INS, "1e6 to 1.8e308 in place of a missing edge", draw::stand_ins) },
    ]);
    steps
}

fn arrays(usual: Dtype) -> Vec<Step> {
    let mut steps = Vec::new();
    // A function that asks for integers has named its type.
    if usual == Dtype::Float64 {
        let style = Style { dtype: Some(Dtype::Float32), precision: Some(Precision::F32), layout: None };
        steps.push(Step { style, ..Step::new("float32", "float32 arrays", Draw::Own(draw::singles)) });
        for dtype in [Dtype::Uint8, Dtype::Int16, Dtype::Int32, Dtype::Int64] {
            let most = dtype.range().map_or(1, |(_, most)| most.min(1 << 40));
            let draw = Draw::Among(Domain { min_size: 2, max_weight: most.into(), ..plain() }, |_, _| true);
            let style = Style { dtype: Some(dtype), ..Style::default() };
            steps.push(Step { style, ..Step::new(dtype.name(), format!("{} arrays", dtype.name()), draw) });
        }
    }
    if usual != Dtype::List {
        for (layout, about) in [(Layout::Fortran, "arrays in Fortran order"), (Layout::Slice, "slices of arrays")] {
            let draw = Draw::Among(Domain { min_size: 2, ..plain() }, |_, _| true);
            let style = Style { layout: Some(layout), ..Style::default() };
            steps.push(Step { style, cases: 60, ..Step::new(layout.name(), about, draw) });
        }
    }
    steps
}

/// Tiny complete squares, with weights on both sides of a cost limit.
pub(super) fn plain_under(limit: &Decimal, dtype: Option<Dtype>) -> Domain {
    // Among integers, 0 may be the only weight within the limit.
    let nonzero = dtype.and_then(Dtype::range).is_none();
    Domain { min_size: 2, max_size: TINY, square: true, complete: true, nonzero, ..astride(limit, dtype) }
}

pub(super) fn gated(limit: &Decimal, dtype: Option<Dtype>) -> Vec<Step> {
    let square = plain_under(limit, dtype);
    let step = |name, about: &str, domain, has| {
        let about = format!("{about} under the cost limit {}", crate::generate::bound(limit));
        Step { cost_limit: Some(limit.clone()), ..Step::new(name, about, Draw::Among(domain, has)) }
    };
    let (oblong, sparse) = (Domain { square: false, ..square.clone() }, Domain { complete: false, ..square.clone() });
    vec![
        step(LIMIT, "complete squares", square, |_, _| true),
        step(LIMIT_WIDE, "more columns than rows", oblong.clone(), |instance, _| instance.rows() < instance.cols()),
        step(LIMIT_TALL, "more rows than columns", oblong, |instance, _| instance.rows() > instance.cols()),
        step(LIMIT_MISSING, "missing edges", sparse, |instance, _| !instance.graph().is_complete()),
    ]
}

/// `dtype` is what a Python function is usually handed. No rung has a side above `longest`.
pub(super) fn steps(dtype: Option<Dtype>, longest: usize) -> Vec<Step> {
    let sides = SIDES.into_iter().filter(|side| side.1 <= longest).map(|(name, min_size, most, cases)| {
        let max_size = most.min(longest);
        let about = if min_size < max_size {
            format!("sides from {min_size} to {max_size}")
        } else {
            format!("sides of {max_size}")
        };
        Step { cases, ..Step::new(name, about, Draw::Among(Domain { min_size, max_size, ..plain() }, |_, _| true)) }
    });
    let mut steps = shapes();
    steps.extend(weights());
    steps.extend(dtype.map(arrays).unwrap_or_default());
    steps.extend(sides);
    steps
}
