//! What the paper claims, in the order of its text, each with the comparisons that test it.

use std::cmp::Ordering;

use super::{BIG, Bound, CLEAR, Subject, Test};
use crate::experiment::estimate::Level::{self, Graph, Low, Radius, Side, Size, Weights};
use crate::experiment::estimate::{Measure, Table};
use crate::experiment::{ExperimentPlan, Millionths, Shorter};
use crate::generate::Model::{LowOrHigh, Uniform, UniformLowHigh};
use crate::generate::Shape::{DispersedDegree, ErdosRenyi};

pub(super) const AUCTION: &str = "auction";
pub(super) const GOLDBERG_KENNEDY: &str = "goldberg-kennedy";
const HUNGARIAN: &str = "hungarian";
const FLOW: &str = "flow-assign";

const RADII: [Level; 3] = [Radius(tenths(1)), Radius(tenths(5)), Radius(tenths(10))];
const TWO_WEIGHTS: [Level; 3] = [Low(LowOrHigh, tenths(1)), Low(LowOrHigh, tenths(5)), Low(LowOrHigh, tenths(9))];
const TWO_RANGES: [Level; 3] =
    [Low(UniformLowHigh, tenths(1)), Low(UniformLowHigh, tenths(5)), Low(UniformLowHigh, tenths(9))];
const GRAPHS: [Level; 2] = [Graph(ErdosRenyi), Graph(DispersedDegree)];
const MODELS: [Level; 3] = [Weights(Uniform), Weights(UniformLowHigh), Weights(LowOrHigh)];

const fn tenths(count: u64) -> Millionths {
    Millionths::tenths(count)
}

/// The source, the claim and its test.
type Claim = (&'static str, &'static str, Test);

fn slower(over: Subject, under: Subject, least: f64) -> Bound {
    Bound { over, under, within: Vec::new(), least, most: f64::INFINITY }
}

/// The solver takes `least` times as long at each of the `slow` levels as at each of the `quick`.
fn levels(solver: &'static str, slow: &[Level], quick: &[Level], least: f64) -> Vec<Bound> {
    let against = |&slow| quick.iter().map(move |&quick| slower((solver, Some(slow)), (solver, Some(quick)), least));
    slow.iter().flat_map(against).collect()
}

/// Each of the `slow` solvers takes `least` times as long as each of the `quick`.
fn solvers(slow: &[&'static str], quick: &[&'static str], least: f64) -> Vec<Bound> {
    slow.iter().flat_map(|&slow| quick.iter().map(move |&quick| slower((slow, None), (quick, None), least))).collect()
}

fn equal(bounds: Vec<Bound>) -> Vec<Bound> {
    bounds.into_iter().map(|bound| Bound { least: 1.0 / CLEAR, most: CLEAR, ..bound }).collect()
}

/// The bounds, once at each of the levels.
fn at(each: &[Level], bounds: &[Bound]) -> Vec<Bound> {
    let narrowed = |&level| {
        bounds.iter().map(move |bound| Bound { within: [&bound.within[..], &[level]].concat(), ..bound.clone() })
    };
    each.iter().flat_map(narrowed).collect()
}

pub(super) fn claims(plan: &ExperimentPlan, times: &Table) -> Vec<Claim> {
    let bounded = sensitivities().into_iter().chain(rankings(plan, times));
    let mut all: Vec<Claim> = bounded.map(|(source, claim, bounds)| (source, claim, Test::Times(bounds))).collect();
    all.extend([
        (
            "Conclusions",
            "Goldberg-Kennedy takes as many steps as the auction, being the same algorithm",
            Test::Counts(Measure::Steps, Ordering::Equal),
        ),
        (
            "Section 5",
            "Goldberg-Kennedy is slower than the auction",
            Test::Times(solvers(&[GOLDBERG_KENNEDY], &[AUCTION], 1.0)),
        ),
        (
            "Section 5",
            "Goldberg-Kennedy takes more memory than the auction",
            Test::Counts(Measure::Bytes, Ordering::Greater),
        ),
    ]);
    all
}

#[rustfmt::skip]
fn sensitivities() -> Vec<(&'static str, &'static str, Vec<Bound>)> {
    let [few, half, many] = TWO_WEIGHTS;
    let [uniform, two_ranges, two_weights] = MODELS;
    vec![
        ("Figure 1", "The auction is slowest at a high radius",
            levels(AUCTION, &RADII[2..], &RADII[..2], 1.0)),
        ("Figure 1", "FlowAssign is slowest at a high radius",
            levels(FLOW, &RADII[2..], &RADII[..2], 1.0)),
        ("Figure 1", "Hungarian gains a little from a high radius",
            levels(HUNGARIAN, &RADII[..1], &RADII[2..], 1.0)),
        ("Figure 2", "With low-or-high weights, p does not matter to Hungarian",
            equal([levels(HUNGARIAN, &[few], &[half, many], 1.0), levels(HUNGARIAN, &[half], &[many], 1.0)].concat())),
        ("Figure 2", "With low-or-high weights, FlowAssign is significantly faster at a high p",
            levels(FLOW, &[few], &[many], CLEAR)),
        ("Figure 2", "With low-or-high weights, the auction is fastest at a middling p",
            levels(AUCTION, &[few, many], &[half], 1.0)),
        ("Figure 3", "With uniform-low-high weights, Hungarian is slowest at a high p",
            levels(HUNGARIAN, &TWO_RANGES[2..], &TWO_RANGES[..2], 1.0)),
        ("Figure 3", "With uniform-low-high weights, the auction is slowest at a high p",
            levels(AUCTION, &TWO_RANGES[2..], &TWO_RANGES[..2], 1.0)),
        ("Figure 3", "With uniform-low-high weights, FlowAssign is significantly faster at a high p",
            levels(FLOW, &TWO_RANGES[..1], &TWO_RANGES[2..], CLEAR)),
        ("Figure 4", "The auction is faster on dispersed-degree graphs",
            levels(AUCTION, &GRAPHS[..1], &GRAPHS[1..], 1.0)),
        ("Figure 4", "FlowAssign is faster on Erdos-Renyi graphs",
            levels(FLOW, &GRAPHS[1..], &GRAPHS[..1], 1.0)),
        ("Figure 4", "Hungarian is faster on Erdos-Renyi graphs",
            levels(HUNGARIAN, &GRAPHS[1..], &GRAPHS[..1], 1.0)),
        ("Figure 5", "On very unbalanced graphs the auction is significantly slower with low-or-high weights",
            at(&[Side(Shorter::Log)], &levels(AUCTION, &[two_weights], &[uniform, two_ranges], CLEAR))),
        ("Figure 5", "On balanced graphs the auction is slowest with uniform-low-high weights",
            at(&[Side(Shorter::N)], &levels(AUCTION, &[two_ranges], &[uniform, two_weights], 1.0))),
        ("Figure 5", "FlowAssign gains a lot from low-or-high weights",
            levels(FLOW, &[uniform, two_ranges], &[two_weights], BIG)),
        ("Figure 5", "FlowAssign is equally fast with the other two weight models",
            equal(levels(FLOW, &[uniform], &[two_ranges], 1.0))),
        ("Figure 5", "Hungarian is a little faster with uniform weights than with the others",
            levels(HUNGARIAN, &[two_ranges, two_weights], &[uniform], 1.0)),
    ]
}

#[rustfmt::skip]
fn rankings(plan: &ExperimentPlan, times: &Table) -> Vec<(&'static str, &'static str, Vec<Bound>)> {
    let scenarios = [&RADII[..], &TWO_WEIGHTS, &TWO_RANGES, &GRAPHS, &MODELS].concat();
    let [log, sqrt, square] = [Shorter::Log, Shorter::Sqrt, Shorter::N].map(Side);
    vec![
        ("Figures 1 to 5", "In every scenario the auction is far faster than both rivals",
            at(&scenarios, &solvers(&[FLOW, HUNGARIAN], &[AUCTION], BIG))),
        ("Figures 1 to 5", "In every scenario Hungarian is far slower than FlowAssign",
            at(&scenarios, &solvers(&[HUNGARIAN], &[FLOW], BIG))),
        ("Figure 6", "At s = log n, Hungarian is significantly faster than the auction",
            at(&[log], &solvers(&[AUCTION], &[HUNGARIAN], CLEAR))),
        ("Figure 6", "At s = log n, the auction is significantly faster than FlowAssign",
            at(&[log], &solvers(&[FLOW], &[AUCTION], CLEAR))),
        ("Figure 6", "At s = sqrt n, FlowAssign and Hungarian are alike",
            at(&[sqrt], &equal(solvers(&[FLOW], &[HUNGARIAN], 1.0)))),
        ("Figure 6", "At s = sqrt n, both are a lot faster than the auction",
            at(&[sqrt], &solvers(&[AUCTION], &[FLOW, HUNGARIAN], BIG))),
        ("Figure 6", "At s = n, the auction is significantly faster than FlowAssign",
            at(&[square], &solvers(&[FLOW], &[AUCTION], CLEAR))),
        ("Figure 6", "At s = n, FlowAssign is faster than Hungarian by a huge factor",
            at(&[square], &solvers(&[HUNGARIAN], &[FLOW], BIG))),
        ("Conclusions", "Overall the auction beats Hungarian by a big factor",
            solvers(&[HUNGARIAN], &[AUCTION], BIG)),
        ("Conclusions", "Overall the auction beats FlowAssign by a big factor",
            solvers(&[FLOW], &[AUCTION], BIG)),
        ("Conclusions", "The auction wins even at a disadvantage, on unbalanced graphs",
            at(&[log, sqrt], &solvers(&[FLOW, HUNGARIAN], &[AUCTION], 1.0))),
        ("Conclusions", "The auction loses only where times are very low, under a tenth of its longest",
            where_it_is_slow(plan, times)),
    ]
}

/// The auction wins at each n and s where its time is at least a tenth of its longest.
fn where_it_is_slow(plan: &ExperimentPlan, times: &Table) -> Vec<Bound> {
    let places = plan.sizes.iter().flat_map(|&n| plan.sides.iter().map(move |&side| (Size(n), Side(side))));
    let means: Vec<_> =
        places.filter_map(|(n, side)| Some((times.mean(AUCTION, &[n, side])?.value, n, side))).collect();
    let longest = means.iter().map(|place| place.0).fold(0.0, f64::max);
    let wins = solvers(&[FLOW, HUNGARIAN], &[AUCTION], 1.0);
    means
        .iter()
        .filter(|place| place.0 >= longest / 10.0)
        .flat_map(|&(_, n, side)| at(&[side], &at(&[n], &wins)))
        .collect()
}
