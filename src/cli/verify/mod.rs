//! `lapcheck verify`.

mod outcome;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;

use self::outcome::{VerifiedInstance, VerifyReport};
use super::batch::{self, Member, Shown};
use super::console::{Exit, note, print, print_verdict, progress};
use super::input::{self, InputArgs};
use super::limit::LimitArgs;
use super::run_args::RunArgs;
use super::stages::Stages;
use crate::error::{Error, Result};
use crate::format::{Content, Taken};
use crate::instance::Instance;
use crate::report::traces;
use crate::solver::Algorithm;
use crate::verify::lockstep::Tally;
use crate::verify::suite;
use crate::words::count;

/// Run the auction against Goldberg-Kennedy step by step, then check every solver's certificate
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  lapcheck verify\n  lapcheck verify costs.csv --alpha 7/2 --order lifo")]
pub(super) struct Args {
    /// Instances or batches of them, or - for standard input; with none, the built-in suite
    files: Vec<PathBuf>,
    /// The numbers that the two algorithms compute with
    #[arg(long, value_enum, default_value = "exact")]
    arithmetic: Arithmetic,
    /// The random instances in the built-in suite
    #[arg(long, value_name = "N", default_value = "5000", conflicts_with = "files")]
    cases: u64,
    /// Print one JSON object for each file, or one for the suite
    #[arg(long)]
    json: bool,
    /// Also write a page that steps through both runs of the first failure, or of the first instance
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    limit: LimitArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Arithmetic {
    /// Integers of any width
    Exact,
    /// Floating point, to show where rounding parts the two
    F64,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let mut session = Session { args, exit: Exit::Holds, shown: None };
    if args.files.is_empty() {
        session.suite()?;
    } else {
        input::stdin_once(args.files.iter().map(PathBuf::as_path))?;
        args.files.iter().try_for_each(|path| session.file(path))?;
    }
    if let (Some(path), Some(shown)) = (&args.html, &session.shown) {
        shown.write_page(path, &args.run.options())?;
    }
    Ok(session.exit)
}

#[derive(Serialize)]
struct SuiteReport<'a> {
    instances: u64,
    seed: u64,
    infeasible: u64,
    failed: u64,
    #[serde(flatten)]
    checks: SuiteChecks,
    first_failure: Option<&'a VerifiedInstance>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum SuiteChecks {
    /// In `f64`: on how many instances the two algorithms differ in each way.
    Parted { prices: u64, bids: u64, matchings: u64 },
    #[serde(untagged)]
    Exact { lockstep: Tally, solvers: Vec<Algorithm> },
}

struct Session<'a> {
    args: &'a Args,
    exit: Exit,
    /// The first outcome that does not hold, or else the first.
    shown: Option<VerifiedInstance>,
}

impl Session<'_> {
    fn keep(&mut self, outcome: VerifiedInstance) {
        self.exit = self.exit.and(outcome.exit());
        let holds = |outcome: &VerifiedInstance| outcome.exit() == Exit::Holds;
        if self.shown.as_ref().is_none_or(|shown| holds(shown) && !holds(&outcome)) {
            self.shown = Some(outcome);
        }
    }

    fn instance(&mut self, name: &str, instance: Instance, read: Taken) -> Result<(Exit, Shown)> {
        let stages = Stages::new();
        let watcher = |stage: std::fmt::Arguments| stages.show(&format!("{name}: {stage}"));
        let mut outcome = VerifiedInstance::new(name.into(), instance, self.args, &watcher)?;
        outcome.read = Some(read);
        let shown = (outcome.exit(), if self.args.json { Shown::json(&outcome) } else { Shown::Text(outcome.text()) });
        self.keep(outcome);
        Ok(shown)
    }

    /// A file that cannot be judged does not stop the others.
    fn file(&mut self, path: &Path) -> Result<()> {
        let (name, args) = (input::name(path), self.args);
        let judged = match args.input.load_content(path) {
            Ok(Content::Batch(mut matrices)) => {
                let judge = &mut |member: &Member, instance, read| {
                    self.instance(&format!("{name}[{}]", member.index), instance, read)
                };
                let exit = batch::run(&name, &mut matrices, (&args.input, args.json), ["holding", "failing"], judge)?;
                self.exit = self.exit.and(exit);
                return Ok(());
            }
            Ok(Content::One(loaded)) => self.instance(&name, loaded.instance, loaded.taken),
            Err(error) => Err(error),
        };
        match judged {
            Ok((exit, shown)) => shown.print(exit)?,
            Err(error) => {
                let exit = Exit::from(&error);
                match &error {
                    Error::Undecided(_) => note(format_args!("{name}: {error}")),
                    Error::Invalid(_) => note(format_args!("error: {name}: {error}")),
                    _ => note(format_args!("error: {error}")),
                }
                if self.args.json {
                    print_verdict(exit, &json!({"file": name, "message": error.to_string()}))?;
                }
                self.exit = self.exit.and(exit);
            }
        }
        Ok(())
    }

    fn suite(&mut self) -> Result<()> {
        let (args, fixtures) = (self.args, suite::FIXTURES.len() as u64);
        let instances = args.cases.saturating_add(fixtures);
        let (mut tally, mut certified, mut infeasible, mut failed) = (Tally::default(), HashSet::new(), 0, 0);
        let mut parted = [0; 3];
        for named in progress(Some(instances)).wrap_iter(suite::instances(args.run.seed, args.cases)) {
            let (name, instance) = named?;
            let outcome = VerifiedInstance::new(name, instance.maximize(args.input.maximize), args, &|_| {})?;
            match &outcome.report {
                VerifyReport::Exact(report) => {
                    tally += report.tally;
                    certified.extend(report.solvers.iter().copied());
                    infeasible += u64::from(report.solution.as_ref().is_some_and(|solution| solution.cost.is_none()));
                }
                VerifyReport::Float(report) => {
                    let kinds = [report.prices.is_some(), report.bids.is_some(), report.matchings_differ];
                    parted.iter_mut().zip(kinds).for_each(|(count, differs)| *count += u64::from(differs));
                }
            }
            failed += u64::from(outcome.exit() != Exit::Holds);
            self.keep(outcome);
        }

        let failure = self.shown.as_ref().filter(|_| failed > 0);
        let [prices, bids, matchings] = parted;
        let solvers: Vec<Algorithm> = Algorithm::ALL.iter().copied().filter(|one| certified.contains(one)).collect();
        if args.json {
            let checks = match args.arithmetic {
                Arithmetic::F64 => SuiteChecks::Parted { prices, bids, matchings },
                Arithmetic::Exact => SuiteChecks::Exact { lockstep: tally, solvers },
            };
            let (seed, first_failure) = (args.run.seed, failure);
            return print_verdict(
                self.exit,
                &SuiteReport { instances, seed, infeasible, failed, checks, first_failure },
            );
        }
        let checked = match args.arithmetic {
            Arithmetic::F64 => {
                format!("  in f64      prices differ in {prices}, bids in {bids}, final matchings in {matchings}")
            }
            Arithmetic::Exact => traces::checked(&tally, &solvers),
        };
        let what = format!(
            "{} and {} (seed {})",
            count(fixtures, "fixture"),
            count(args.cases, "random instance"),
            args.run.seed
        );
        let proofs = format!("  infeasible  {}, each with a checked Hall violator", count(infeasible, "instance"));
        match failure {
            None => print(format_args!("{what}: holds\n{checked}\n{proofs}")),
            Some(first) if args.arithmetic == Arithmetic::F64 => {
                print(format_args!("{what}: {failed} fail\n{checked}\nThe first:\n{}", first.text()))
            }
            Some(first) => print(format_args!("{what}: {failed} fail. The first:\n{}", first.text())),
        }
    }
}
