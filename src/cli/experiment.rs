//! `lapcheck experiment`, and its part of `merge`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressStyle};
use serde::Serialize;

use super::choices::among;
use super::console::{Exit, note, print, print_verdict, progress};
use super::launcher;
use crate::error::Result;
use crate::experiment::claims::{self, Judged};
use crate::experiment::report::{self as report, Totals};
use crate::experiment::{self, ExperimentPlan, Millionths, Progress, Results, Shorter, worker};
use crate::generate::{Model, Shape};
use crate::shard::Shard;

/// Time the solvers on the paper's random instances, and test its claims
#[derive(clap::Args, Debug)]
#[command(after_help = "A run that was stopped resumes with the same command.\n\n\
    Examples:\n  lapcheck experiment --quick --out quick\n  \
    lapcheck experiment --sizes 1000,2000 --sides n --instances 3 --out square")]
pub(super) struct Args {
    /// The folder for the results, the figures and the page
    #[arg(long, value_name = "DIR", required_unless_present = "worker")]
    out: Option<PathBuf>,
    /// Run only part I of N, for `merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run nothing, and report on what the folder holds so far
    #[arg(long, conflicts_with_all = ["shard", "Grid"])]
    report_only: bool,
    /// Print one JSON object, with the counts and the claims
    #[arg(long)]
    json: bool,
    #[arg(long, hide = true, exclusive = true)]
    worker: bool,
    #[command(flatten)]
    grid: Grid,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Grid (lists take commas; the default is the paper's)")]
struct Grid {
    /// Start from a small grid: sizes 100,200,400 and 2 instances
    #[arg(long)]
    quick: bool,
    /// The larger side n [default: 1000,2000,4000,8000]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    sizes: Vec<usize>,
    /// The smaller side s
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    sides: Vec<Shorter>,
    /// The graph models
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = among(ExperimentPlan::GRAPHS, Shape::name))]
    graphs: Vec<Shape>,
    /// The densities [default: 0.1,0.5,1]
    #[arg(long, value_name = "D", value_delimiter = ',')]
    densities: Vec<Millionths>,
    /// The normalized radii of dispersed-degree graphs [default: 0.1,0.5,1]
    #[arg(long, value_name = "R", value_delimiter = ',')]
    radii: Vec<Millionths>,
    /// The weight models
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = among(ExperimentPlan::WEIGHTS, Model::name))]
    weights: Vec<Model>,
    /// The portions of low weights [default: 0.1,0.5,0.9]
    #[arg(long, value_name = "P", value_delimiter = ',')]
    lows: Vec<Millionths>,
    /// The instances of each cell [default: 10]
    #[arg(long, value_name = "COUNT")]
    instances: Option<u32>,
    /// Above this size, run only uniform weights and one instance a cell
    #[arg(long, value_name = "N")]
    thin_above: Option<usize>,
    /// The solvers
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = among(ExperimentPlan::SOLVERS, |name| name))]
    solvers: Vec<&'static str>,
    /// The limit on each solve [default: 120]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<Millionths>,
    /// The seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Grid {
    /// The order and the repeats in a list do not make another experiment.
    fn plan(&self) -> ExperimentPlan {
        fn or<T: Copy + Ord>(given: &[T], usual: Vec<T>) -> Vec<T> {
            let mut list = if given.is_empty() { usual } else { given.to_vec() };
            list.sort_unstable();
            list.dedup();
            list
        }
        let usual = if self.quick { ExperimentPlan::quick() } else { ExperimentPlan::paper() };
        let chosen = |name: &String| self.solvers.is_empty() || self.solvers.contains(&name.as_str());
        ExperimentPlan {
            sizes: or(&self.sizes, usual.sizes),
            sides: or(&self.sides, usual.sides),
            graphs: or(&self.graphs, usual.graphs),
            densities: or(&self.densities, usual.densities),
            radii: or(&self.radii, usual.radii),
            weights: or(&self.weights, usual.weights),
            lows: or(&self.lows, usual.lows),
            instances: self.instances.unwrap_or(usual.instances),
            thin_above: self.thin_above,
            solvers: usual.solvers.into_iter().filter(chosen).collect(),
            time_limit: self.time_limit.unwrap_or(usual.time_limit),
            seed: self.seed.unwrap_or(usual.seed),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let Some(out) = args.out.as_deref().filter(|_| !args.worker) else { return worker::serve().map(|()| Exit::Holds) };
    let results = if args.report_only { experiment::read(out)? } else { measure(args, out)? };
    conclude(&results, out, args.json)
}

/// `lapcheck merge` for folders of which [`experiment::is_in`] holds.
pub(super) fn merge(dirs: &[PathBuf], out: &Path, json: bool) -> Result<Exit> {
    conclude(&experiment::merge(dirs, out)?, out, json)
}

fn measure(args: &Args, out: &Path) -> Result<Results> {
    let launcher = launcher::words()?;
    let worker = || {
        let mut command = Command::new(&launcher[0]);
        command.args(&launcher[1..]).args(["experiment", "--worker"]);
        command
    };

    // The bar's own estimate counts instances, whose times differ by a factor of a million.
    let style = ProgressStyle::with_template("{bar:30} {wide_msg}").expect("the template is well formed");
    let bar = progress(Some(1)).with_style(style);
    let (started, mut noted) = (Instant::now(), Instant::now());
    let show = |&Progress { next, done, total, share }: &Progress| {
        let left = Duration::try_from_secs_f64(started.elapsed().as_secs_f64() * (1.0 - share) / share);
        let left = left.map_or_else(|_| String::new(), |left| format!(", about {} left", HumanDuration(left)));
        let line = format!("{done}/{total} instances{left}; now {}", next.cell);
        if bar.is_hidden() && noted.elapsed().as_secs() >= 60 {
            note(&line);
            noted = Instant::now();
        }
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        bar.set_message(line);
    };
    let results = experiment::run(&args.grid.plan(), args.shard.unwrap_or(Shard::WHOLE), out, worker, show);
    bar.finish_and_clear();
    results
}

#[derive(Serialize)]
struct Details<'a> {
    shard: Shard,
    #[serde(flatten)]
    totals: &'a Totals,
    claims: &'a [Judged],
}

/// The verdict is on the answers. What becomes of the paper's claims is a result, not a failure.
fn conclude(results: &Results, out: &Path, json: bool) -> Result<Exit> {
    let (shard, totals) = (results.header.shard, Totals::of(results));
    report::write_csv(results, out)?;
    let (claims, ending) = if shard == Shard::WHOLE {
        let claims = claims::judge(results);
        report::write(results, &claims, out)?;
        let ending = format!("{}\nFigures and tables: {}", Judged::tally(&claims), out.join(report::PAGE).display());
        (claims, ending)
    } else {
        (Vec::new(), format!("This is shard {shard}. `lapcheck merge` joins the shards and draws the figures."))
    };
    let exit = if totals.faults.is_empty() && !totals.holds() { Exit::Undecided } else { Exit::of(totals.holds()) };
    if json {
        print_verdict(exit, &Details { shard, totals: &totals, claims: &claims })?;
    } else {
        totals.faults.iter().try_for_each(print)?;
        print(format_args!("{totals}\n{ending}"))?;
    }
    Ok(exit)
}
