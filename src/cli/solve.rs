//! `lapcheck solve`.

use std::path::PathBuf;
use std::time::Instant;

use serde::Serialize;

use super::choices::among;
use super::console::{Exit, print, print_json};
use super::input::InputArgs;
use super::limit::LimitArgs;
use super::run_args::RunArgs;
use crate::error::Result;
use crate::format::Taken;
use crate::instance::{Solution, Status};
use crate::report::text;
use crate::solver::{Algorithm, Options, solve_with};
use crate::verify::answer::proved;

/// Find an optimum, with a certificate that proves it
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck solve costs.csv --maximize --json")]
pub(super) struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The solver
    #[arg(long, value_name = "NAME", default_value_t, value_parser = among(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,
    /// Where no full matching exists, give the best among the largest
    #[arg(long, conflicts_with = "cost_limit")]
    partial: bool,
    #[command(flatten)]
    limit: LimitArgs,
    /// The most threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value = "0")]
    threads: usize,
    /// Print one JSON object, with the certificate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Serialize)]
struct Timed<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    solve_seconds: f64,
    read: &'a Taken,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (instance, read) = args.input.load_taken(&args.file)?;
    let instance = args.limit.on(instance);
    let options = Options { partial: args.partial, threads: args.threads, ..args.run.options() };
    let started = Instant::now();
    let solution = solve_with(&instance, args.algorithm, &options)?;
    let solve_seconds = started.elapsed().as_secs_f64();
    let solution = proved(&instance, solution)?;
    if args.json {
        print_json(&Timed { solution: &solution, solve_seconds, read: &read })?;
    } else {
        print(text::solution(&instance, &solution, &read))?;
    }
    Ok(Exit::of(solution.status != Status::Infeasible))
}
