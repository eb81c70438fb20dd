//! `lapcheck check`.

use std::path::PathBuf;

use super::choices::among;
use super::console::{Exit, note, print, print_verdict};
use super::input::{self, InputArgs};
use crate::check::flaw::FlawKind;
use crate::error::Result;
use crate::format;
use crate::number::{Decimal, Precision};
use crate::report::text;
use crate::verify::allowance::CheckOptions;
use crate::verify::answer::check_with;

const PRECISIONS: &[Precision] = &[Precision::Exact, Precision::F64, Precision::F32];

/// Is this answer, from any program, optimal?
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  echo '{\"assignment\": [2, 1]}' | lapcheck check costs.csv -")]
pub(super) struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// JSON, a list of pairs, a permutation or a DIMACS solution; - for standard input
    answer: PathBuf,
    /// Where no full matching exists, accept the best among the largest
    #[arg(long)]
    partial: bool,
    /// Pass a loss that adding the answer's weights in this type could make [default: the array's own
    /// type, f64 for other fractions, exact for integers]
    #[arg(long, value_name = "TYPE", value_parser = among(PRECISIONS, Precision::name))]
    precision: Option<Precision>,
    /// Pass a loss of up to this much, in place of the default precision
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    tolerance: Option<Decimal>,
    /// Print one JSON object, with a right answer and its certificate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    input::stdin_once([&*args.file, &*args.answer])?;
    let instance = args.input.load(&args.file)?;
    let (name, reader) = input::open(&args.answer)?;
    let (mut answer, notes) = format::read_answer(&name, reader, &instance)?;
    for text in notes {
        note(format_args!("note: {name}: {text}"));
    }
    answer.partial |= args.partial;

    let judgement =
        check_with(&instance, &answer, &CheckOptions { precision: args.precision, tolerance: args.tolerance.clone() })?;
    let exit = Exit::of(judgement.holds());
    if args.json {
        print_verdict(exit, &judgement)?;
    } else {
        print(text::judgement(&instance, &judgement))?;
    }
    if judgement.flaw.is_some_and(|flaw| flaw.kind == FlawKind::MissedInfeasibility) {
        note("note: --partial judges an answer as the best among the largest matchings");
    }
    Ok(exit)
}
