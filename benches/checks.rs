//! What checking costs beside solving: `cargo bench --bench checks`.

mod common;

use divan::Bencher;
use divan::counter::{BytesCount, ItemsCount};
use lapcheck::{Algorithm, AuditOptions, Instance, Options, TraceStyle, check_solution, solve_with, write_trace};

const INSTANCES: &[&str] = &["--rows 40", "--rows 1000", "--rows 10000 --graph sparse --with planted"];
const LITERAL: [Algorithm; 2] = [Algorithm::Auction, Algorithm::GoldbergKennedy];

fn solved(instance: &Instance, algorithm: Algorithm) -> lapcheck::Solution {
    solve_with(instance, algorithm, &Options::default()).expect("it is solved")
}

#[divan::bench_group(max_time = 3)]
mod lockstep {
    use super::{Bencher, INSTANCES, LITERAL, Options, common, solved};

    #[divan::bench(args = INSTANCES)]
    fn both_untraced(bencher: Bencher, arguments: &str) {
        let instance = common::instance(arguments);
        bencher.bench(|| LITERAL.map(|algorithm| solved(&instance, algorithm)));
    }

    #[divan::bench(args = INSTANCES)]
    fn verify(bencher: Bencher, arguments: &str) {
        let instance = common::instance(arguments);
        bencher.bench(|| assert!(lapcheck::verify(&instance, &Options::default()).expect("it is judged").holds()));
    }

    #[divan::bench(args = INSTANCES)]
    fn with_all_checks(bencher: Bencher, arguments: &str) {
        let instance = common::instance(arguments);
        bencher.bench(|| assert!(lapcheck::lockstep_alone(&instance)));
    }
}

fn trace_to(instance: &Instance, output: impl std::io::Write) {
    write_trace(instance, Algorithm::Auction, &Options::default(), TraceStyle::JsonLines, output)
        .expect("it is traced");
}

#[divan::bench(args = INSTANCES, max_time = 1)]
fn trace(bencher: Bencher, arguments: &str) {
    let (instance, mut trace) = (common::instance(arguments), Vec::new());
    bencher.bench_local(|| {
        trace.clear();
        trace_to(&instance, &mut trace);
    });
}

#[divan::bench(args = INSTANCES, max_time = 1)]
fn audit(bencher: Bencher, arguments: &str) {
    let (instance, mut trace) = (common::instance(arguments), Vec::new());
    trace_to(&instance, &mut trace);
    bencher.counter(BytesCount::of_slice(&trace)).bench(|| {
        let audit = lapcheck::audit(&instance, "trace", trace.as_slice(), &AuditOptions::default());
        assert_eq!(audit.expect("it is read").violation, None);
    });
}

#[divan::bench(args = INSTANCES, max_time = 1)]
fn certificate(bencher: Bencher, arguments: &str) {
    let instance = common::instance(arguments);
    let solution = solved(&instance, Algorithm::Tuned);
    bencher
        .counter(ItemsCount::new(instance.edge_count()))
        .bench(|| assert!(check_solution(&instance, &solution).is_ok()));
}

#[divan::bench(args = ["csv", "json", "dimacs", "mtx", "npy"], max_time = 1)]
fn parse(bencher: Bencher, format: &str) {
    let bytes = common::generated(&format!("--rows 1000 --format {format}"));
    bencher.counter(BytesCount::of_slice(&bytes)).bench(|| common::parse(&bytes));
}

fn main() {
    divan::main();
}
