//! The built-in solvers: `cargo bench --bench solvers`.

mod common;
#[path = "common/stopwatch.rs"]
mod stopwatch;

use divan::Bencher;
use lapcheck::format::{self, Format};
use lapcheck::{Algorithm, Instance, Options, solve_unchecked};

/// A name, a number of instances, and the arguments of `lapcheck generate` or of a float matrix.
fn classes() -> impl Iterator<Item = [&'static str; 3]> {
    include_str!("classes.tsv")
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>().try_into().expect("three fields"))
}

/// Inputs that defeat one shortcut or another.
const AWKWARD: &[&str] = &[
    "--rows 2000 --weights ties",
    "--rows 2000 --weights price-war",
    "--rows 2000 --weights sums",
    "--rows 2000 --weights low-or-high --low 0.001",
    "--rows 2000 --with mixed-signs",
    "--rows 2000 --max-weight 1e15",
    "--rows 2000 --weights big-m --max-weight 1e15",
    "--rows 2000 --graph erdos-renyi --density 0.99",
    "--rows 2000 --cols 2001 --weights plane",
    "--rows 2000 --cols 1000 --weights machol-wien",
    "f64 kernel 700 700",
    "f64 half-largest 700 700",
    "--rows 100000 --graph chain --weights dear-matching",
    "--rows 100000 --graph band",
    "--rows 100000 --cols 100001 --graph sparse --with planted",
    "--rows 200000 --cols 100000 --graph sparse --with planted",
    "--rows 100000 --graph sparse --with barely-infeasible",
];

/// Takes the instances in turn, so that the processor cannot learn a small one by heart.
fn bench(bencher: Bencher, instances: &[Instance], algorithm: Algorithm, threads: usize) {
    let (mut options, mut turn) = (Options::default(), instances.iter().cycle());
    options.threads = threads;
    bencher.bench_local(|| {
        solve_unchecked(turn.next().expect("there is an instance"), algorithm, &options).expect("it is solved")
    });
}

#[divan::bench(consts = [1, 0], args = classes().map(|[name, ..]| name), max_time = 1)]
fn tuned<const THREADS: usize>(bencher: Bencher, name: &str) {
    let [_, count, arguments] = classes().find(|class| class[0] == name).expect("the class is listed");
    let seeds = 1..=count.parse::<u32>().expect("the count is a number");
    let instances: Vec<_> = seeds.map(|seed| common::instance(&format!("{arguments} --seed {seed}"))).collect();
    bench(bencher, &instances, Algorithm::Tuned, THREADS);
}

#[divan::bench(args = AWKWARD, sample_count = 3)]
fn awkward(bencher: Bencher, arguments: &str) {
    bench(bencher, &[common::instance(arguments)], Algorithm::Tuned, 1);
}

#[divan::bench(args = Algorithm::ALL.iter().copied().filter(|&algorithm| algorithm != Algorithm::BruteForce), max_time = 1)]
fn uniform_1000(bencher: Bencher, algorithm: Algorithm) {
    bench(bencher, &[common::instance("--rows 1000")], algorithm, 1);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match std::env::args().collect::<Vec<_>>().as_slice() {
        [_, mode, arguments @ ..] if mode == "stopwatch" => return stopwatch::run(arguments),
        [_, mode, arguments, file] if mode == "write" => {
            format::write(&common::instance(arguments), Format::Npy, std::fs::File::create(file)?)?;
        }
        _ => divan::main(),
    }
    Ok(())
}
