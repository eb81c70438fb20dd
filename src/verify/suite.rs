//! The built-in suite of `verify`: the fixtures, then seeded random instances.

use crate::error::Result;
use crate::format::{self, ReadOptions};
use crate::generate::{self, Domain};
use crate::instance::Instance;

macro_rules! fixtures {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("fixtures/", $name, ".json"), include_str!(concat!("../../fixtures/", $name, ".json")))),*]
    };
}

/// Each fixture's path in the repository, and its text.
pub(crate) const FIXTURES: &[(&str, &str)] = fixtures![
    "ties",
    "eviction-chain",
    "price-war",
    "lone-edge",
    "zeros",
    "negative",
    "empty",
    "single",
    "rectangle",
    "fractional-alpha",
    "decimals",
    "wide",
    "infeasible",
];

/// The suite's instances, each with a name.
pub(crate) fn instances(seed: u64, cases: u64) -> impl Iterator<Item = Result<(String, Instance)>> {
    let fixtures = FIXTURES.iter().map(|&(name, text)| {
        format::read(name, text.as_bytes(), &ReadOptions::default()).map(|loaded| (name.into(), loaded.instance))
    });
    let domain = Domain::default();
    fixtures.chain((0..cases).map(move |index| {
        generate::case(seed, index, &domain).map(|case| (format!("case {index} of seed {seed}"), case.instance))
    }))
}
