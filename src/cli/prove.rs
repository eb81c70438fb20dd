//! `lapcheck prove`, and its part of `lapcheck merge`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::console::{Exit, print, print_verdict, progress};
use super::run_args::parse_alpha;
use super::times::parse_time;
use crate::error::{Error, Result, excerpt};
use crate::number::Rational;
use crate::prove::record::{ProofVerdict, Record};
use crate::prove::{Clock, ProofPlan, prove, report, store};
use crate::shard::Shard;

const EXAMPLES: &str = "\
Examples:
  lapcheck prove
  lapcheck prove --size 0 --degree 7
  lapcheck prove --size 4 --cells missing,0,1 --alpha 5 --shard 1/8 --out proof/1";

const CELLS: [Option<i64>; 4] = [None, Some(0), Some(1), Some(2)];
const ALPHAS: [i64; 2] = [2, 5];

/// Prove that the two algorithms take the same steps, by running them
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Symbolic proof: cross-check it on each degree up to this; 0 leaves the whole of it out
    #[arg(long, default_value = "6", value_name = "N")]
    degree: usize,
    /// Test the wiring that the symbolic proof trusts on instances of up to this many persons
    #[arg(long, default_value = "70000", value_name = "N")]
    wiring: usize,
    /// Exhaustive proof: the most rows and columns; 0 leaves it out
    #[arg(long, default_value = "3", value_name = "N")]
    size: usize,
    /// What a cell may hold: whole numbers, and `missing`
    #[arg(long, default_value = "missing,0,1,2", value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = parse_cell, allow_hyphen_values = true)]
    cells: Vec<Option<i64>>,
    /// The values of alpha to search with
    #[arg(long, default_value = "2,5", value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = parse_alpha, allow_hyphen_values = true)]
    alpha: Vec<Rational>,
    /// Search the rectangles whose rows plus columns, the n of their doubled graph, are at most this
    /// [default: 4; with the default cells, alphas and symmetry, also 5 at alpha 5]
    #[arg(long, value_name = "N")]
    doubled: Option<usize>,
    /// Search every matrix, not one of each class under row and column swaps
    #[arg(long)]
    no_symmetry: bool,
    /// Leave an instance undecided if it has more states than this
    #[arg(long, default_value = "2000000", value_name = "N")]
    max_states: u64,
    /// Stop as undecided after this long [default: no limit]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    max_seconds: Option<Duration>,
    /// Do part I of N, for `lapcheck merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Save the result as DIR/prove.json
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The most threads; 0 is one for each core
    #[arg(long, default_value = "0", value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn parse_cell(text: &str) -> Result<Option<i64>> {
    match text.trim() {
        "missing" => Ok(None),
        number => number.parse().map(Some).map_err(|_| {
            Error::invalid(format!("{} is neither `missing` nor a whole number of 64 bits", excerpt(text)))
        }),
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let mut plan = ProofPlan {
        size: args.size,
        cells: args.cells.clone(),
        alphas: args.alpha.clone(),
        doubled: args.doubled.unwrap_or(4),
        doubled_at_last_alpha: 0,
        symmetry: !args.no_symmetry,
        max_states: args.max_states,
        degree: args.degree,
        wiring: args.wiring,
    }
    .checked()?;
    // 2x3 takes seconds with these cells at alpha 5, but minutes at alpha 2.
    if args.doubled.is_none() && plan.symmetry && plan.cells == CELLS && plan.alphas == ALPHAS.map(Rational::from) {
        plan.doubled_at_last_alpha = 5;
    }
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.into()).build();
    let pool = pool.map_err(|error| Error::invalid(format!("the threads did not start: {error}")))?;
    let claim = args.out.as_ref().map(|dir| store::claim(dir, &Record::new(plan.clone(), shard))).transpose()?;

    let (bar, clock) = (progress(Some(shard.share(plan.work()))), args.max_seconds.map(Clock::after));
    let record = pool.install(|| prove(&plan, shard, clock.unwrap_or_default(), &|done| bar.inc(done)));
    bar.finish_and_clear();
    let record = record?;
    // A long run's result is shown even if it cannot be saved.
    let saved = claim.map_or(Ok(()), |claim| claim.conclude(&record));
    let exit = show(&record, args.json)?;
    saved.map(|()| exit)
}

/// Whether `prove --out` wrote to this folder.
pub(super) fn is_shard(dir: &Path) -> bool {
    store::path(dir).is_file()
}

/// Joins the shards of one proof into `out`, and reports as the unsharded run would.
pub(super) fn merge(dirs: &[PathBuf], out: &Path, json: bool) -> Result<Exit> {
    let record = store::merge(dirs)?;
    store::claim(out, &record)?.conclude(&record)?;
    show(&record, json)
}

fn show(record: &Record, json: bool) -> Result<Exit> {
    #[derive(Serialize)]
    struct Shown<'a> {
        /// True for a whole proof only, never for a shard.
        proved: bool,
        /// Whether that proof covers every size and degree.
        every_degree: bool,
        #[serde(flatten)]
        record: &'a Record,
    }
    let verdict = record.verdict();
    let exit = match verdict {
        ProofVerdict::Proved | ProofVerdict::ShardHolds => Exit::Holds,
        ProofVerdict::Fails => Exit::Fails,
        ProofVerdict::Undecided => Exit::Undecided,
    };
    if json {
        let proved = verdict == ProofVerdict::Proved;
        print_verdict(exit, &Shown { proved, every_degree: proved && record.has_induction(), record })?;
    } else {
        print(report::text(record))?;
    }
    Ok(exit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::record::Finding;

    #[test]
    fn a_failure_in_one_shard_makes_the_merged_proof_fail() {
        let folder = tempfile::tempdir().unwrap();
        let dirs = ["one", "two"].map(|name| folder.path().join(name));
        let [mut one, two] = ["1/2", "2/2"]
            .map(|shard| prove(&ProofPlan::small(), shard.parse().unwrap(), Clock::default(), &|_| {}).unwrap());
        store::save(&dirs[0], &one).unwrap();
        store::save(&dirs[1], &two).unwrap();
        let out = folder.path().join("all");
        assert!(is_shard(&dirs[0]) && !is_shard(&out));
        assert_eq!(merge(&dirs, &out, true).unwrap(), Exit::Holds);
        assert!(merge(&dirs, &dirs[0], true).is_err(), "a shard must not be overwritten");

        let rule = Some("eviction".into());
        one.findings.failure = Some(Finding { unit: 0, case: "[[0]]".into(), rule, message: "it is kept".into() });
        store::save(&dirs[0], &one).unwrap();
        assert_eq!(merge(&dirs, &out, true).unwrap(), Exit::Fails);
        assert!(report::text(&store::merge(&[out]).unwrap()).starts_with("fails: [[0]]: it is kept [eviction]\n"));
    }
}
