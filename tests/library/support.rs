//! Helpers that the test modules share.

use lapcheck::format::{ReadOptions, read_file};
use lapcheck::{
    Algorithm, Audit, AuditOptions, Comparison, Instance, Options, Order, TraceStyle, audit, diff, write_trace,
};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub const LITERAL: [Algorithm; 2] = [Algorithm::Auction, Algorithm::GoldbergKennedy];

pub fn fixture(name: &str) -> Instance {
    let path = format!("{}/fixtures/{name}.json", env!("CARGO_MANIFEST_DIR"));
    read_file(path, &ReadOptions::default()).unwrap().instance
}

pub fn options(alpha: &str, order: Order) -> Options {
    let mut options = Options::default();
    (options.alpha, options.order) = (alpha.parse().unwrap(), order);
    options
}

pub fn rules(relaxed: bool, tolerance: Option<&str>) -> AuditOptions {
    let mut options = AuditOptions::default();
    (options.relaxed, options.tolerance) = (relaxed, tolerance.map(|text| text.parse().unwrap()));
    options
}

pub fn trace(instance: &Instance, algorithm: Algorithm, options: &Options, style: TraceStyle) -> String {
    let mut output = Vec::new();
    assert_eq!(write_trace(instance, algorithm, options, style, &mut output).unwrap(), None);
    String::from_utf8(output).unwrap()
}

pub fn events(instance: &Instance, algorithm: Algorithm, options: &Options) -> Vec<Value> {
    let text = trace(instance, algorithm, options, TraceStyle::JsonLines);
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// With the keys in the order in which lapcheck writes them, for which the reader has a fast path.
pub fn lines(events: &[Value]) -> String {
    const FIRST: [&str; 6] = ["event", "format", "algorithm", "person", "object", "runner_up"];
    let line = |event: &Value| {
        let mut fields: Vec<_> = event.as_object().unwrap().iter().collect();
        fields.sort_by_key(|(key, _)| FIRST.iter().position(|first| first == key).unwrap_or(FIRST.len()));
        let fields: Vec<_> = fields.iter().map(|(key, value)| format!("{key:?}:{value}")).collect();
        format!("{{{}}}\n", fields.join(","))
    };
    events.iter().map(line).collect()
}

pub fn audited(instance: &Instance, events: &[Value], options: &AuditOptions) -> Audit {
    audit(instance, "trace", lines(events).as_bytes(), options).unwrap()
}

pub fn compared(left: &[Value], right: &[Value]) -> Comparison {
    diff(("left", lines(left).as_bytes()), ("right", lines(right).as_bytes())).unwrap()
}

/// The same cases on every run, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` asks for others.
pub fn seeded(cases: u32) -> Config {
    let given = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { given.cases } else { cases },
        rng_seed: if given.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { given.rng_seed },
        failure_persistence: None,
        ..given
    }
}
