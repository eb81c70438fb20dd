//! `lapcheck trace`.

use std::io::Write;
use std::path::PathBuf;

use super::choices::among;
use super::console::{Exit, note, stream};
use super::input::InputArgs;
use super::run_args::RunArgs;
use crate::check::witness;
use crate::error::Result;
use crate::files::write_whole;
use crate::solver::{Algorithm, TraceStyle, infeasibility, write_trace};

/// Write every step of the auction or of Goldberg-Kennedy
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck trace costs.csv --algorithm goldberg-kennedy > run.jsonl")]
pub(super) struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The algorithm
    #[arg(long, value_name = "NAME", default_value = "auction")]
    #[arg(value_parser = among(&[Algorithm::Auction, Algorithm::GoldbergKennedy], Algorithm::name))]
    algorithm: Algorithm,
    /// Write one line a step, for reading
    #[arg(long)]
    text: bool,
    /// Write JSON Lines, as by default
    #[arg(long, conflicts_with = "text")]
    json: bool,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let instance = args.input.load(&args.file)?;
    // Known before any file is made, so that an infeasible instance leaves none.
    if let Some(violator) = infeasibility(&instance)? {
        note(format_args!("infeasible: {}", witness::hall_violator(&instance, &violator)));
        return Ok(Exit::Fails);
    }
    let style = if args.text { TraceStyle::Text } else { TraceStyle::JsonLines };
    let write =
        |output: &mut dyn Write| write_trace(&instance, args.algorithm, &args.run.options(), style, output).map(drop);
    match &args.out {
        Some(path) => write_whole(path, write),
        None => stream(write),
    }
    .map(|()| Exit::Holds)
}
