//! `lapcheck solve`.

use std::path::PathBuf;
use std::time::Instant;

use serde::Serialize;

use super::batch::{self, Shown};
use super::choices::among;
use super::console::{Exit, print, print_json};
use super::input::{self, InputArgs};
use super::limit::LimitArgs;
use super::run_args::RunArgs;
use crate::error::Result;
use crate::format::{Content, Taken};
use crate::instance::{Instance, Solution, Status};
use crate::report::text;
use crate::solver::{Algorithm, Options, certify_own, solve_unchecked};

/// Find an optimum, with a certificate that proves it
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck solve costs.csv --maximize --json")]
pub(super) struct Args {
    /// The instance or a batch of them, or - for standard input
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
    match args.input.load_content(&args.file)? {
        Content::One(loaded) => solve(args, loaded.instance, &loaded.taken, &|instance, timed| {
            if args.json { print_json(timed) } else { print(text::solution(instance, timed.solution, timed.read)) }
        })
        .map(|(exit, ())| exit),
        Content::Batch(mut matrices) => {
            let show = |instance: &Instance, timed: &Timed| {
                let text = || Shown::Text(text::solution(instance, timed.solution, timed.read));
                Ok(if args.json { Shown::json(timed) } else { text() })
            };
            let (file, words) = (input::name(&args.file), ["solved", "infeasible"]);
            batch::run(&file, &mut matrices, (&args.input, args.json), words, &mut |_, instance, read| {
                solve(args, instance, &read, &show)
            })
        }
    }
}

fn solve<T>(
    args: &Args,
    instance: Instance,
    read: &Taken,
    show: &dyn Fn(&Instance, &Timed) -> Result<T>,
) -> Result<(Exit, T)> {
    let instance = args.limit.on(instance);
    let options = Options { partial: args.partial, threads: args.threads, ..args.run.options() };
    let started = Instant::now();
    let solution = solve_unchecked(&instance, args.algorithm, &options)?;
    let solve_seconds = started.elapsed().as_secs_f64();
    let solution = certify_own(&instance, solution)?;
    Ok((
        Exit::of(solution.status != Status::Infeasible),
        show(&instance, &Timed { solution: &solution, solve_seconds, read })?,
    ))
}
