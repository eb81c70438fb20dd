//! `lapcheck survey`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Serialize;

use super::live::Live;
use super::signals::{self, INTERRUPT};
use super::target::TargetArgs;
use crate::cli::console::{Exit, note, print, print_verdict, progress};
use crate::error::Result;
use crate::files::write_text;
use crate::fuzz::cases::{Bounds, Pins};
use crate::fuzz::finding::command;
use crate::fuzz::setup::Setup;
use crate::fuzz::store::{self, Stamp};
use crate::fuzz::verdict::Interrupt;
use crate::fuzz::{Survey, SurveyReport};

const EXAMPLES: &str = "\
Examples:
  lapcheck survey --python scipy.optimize:linear_sum_assignment
  lapcheck survey --solver './my-solver' --junit survey.xml";

/// Map what your solver gets right, from tiny squares up, with no domain to state
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(in crate::cli) struct Args {
    /// Every case depends on this
    #[arg(long, default_value = "0", value_name = "N")]
    seed: u64,
    /// The cases of a rung of tiny instances; the others get more or fewer in proportion
    #[arg(long, default_value_t = Survey::default().cases, value_name = "N")]
    cases: u64,
    /// Leave out the instances with a longer side
    #[arg(long, default_value_t = Survey::default().max_size, value_name = "N")]
    max_size: usize,
    /// The solver seeks the greatest total
    #[arg(long)]
    maximize: bool,
    /// Where findings and the summary go [default: findings, made only if there is one]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a page with the rungs and each finding's matrix
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write a report in the XML form that CI servers read, with a test case for each rung
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    target: TargetArgs,
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<&'static str>,
    #[serde(flatten)]
    stamp: Stamp,
    seed: u64,
    solver: Option<&'a str>,
    #[serde(flatten)]
    report: &'a SurveyReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

impl Args {
    pub(in crate::cli) fn setup(&self, interrupt: &'static Interrupt) -> Result<(Setup, Survey)> {
        let pins = Pins { maximize: Some(self.maximize), ..Pins::default() };
        let flags = self.target.words().switch("maximize", self.maximize);
        let survey =
            Survey::default().seed(self.seed).cases(self.cases).max_size(self.max_size).maximize(self.maximize);
        Ok((self.target.setup(Bounds::default(), pins, flags, interrupt)?, survey))
    }
}

pub(in crate::cli) fn run(args: &Args) -> Result<Exit> {
    let ((setup, survey), seed) = (args.setup(&INTERRUPT)?, args.seed);
    let out = args.out.as_deref().unwrap_or(Path::new("findings"));
    args.out.as_deref().map_or(Ok(()), store::create)?;

    signals::catch();
    let (start, watcher) = (Instant::now(), &Live { bar: progress(None), out });
    let surveyed = setup.survey(&survey, watcher);
    watcher.bar.finish_and_clear();
    let (report, solver, error) = surveyed?;
    super::unless_faulty(error, report.fails())?;

    let exit = if report.fails() || report.holds() { Exit::of(report.holds()) } else { Exit::Undecided };
    let (solver, seconds) = (solver.as_deref(), start.elapsed().as_secs_f64());
    let summary =
        |verdict, seconds| Summary { verdict, stamp: Stamp::default(), seed, solver, report: &report, seconds };
    let widest = if report.arguments.is_empty() { String::new() } else { format!("\n{}", command(&report.arguments)) };
    if args.json {
        print_verdict(exit, &summary(None, Some(seconds)))?;
    } else {
        note(format_args!("note: {}{seconds:.1} s", solver.map_or(String::new(), |name| format!("{name}, "))));
        print(report.text(&|finding| finding.report(out)) + &widest)?;
    }
    if args.out.is_some() || report.findings().next().is_some() {
        store::save(out, "survey.json", &summary(Some(exit.verdict()), None))?;
    }
    if let Some(path) = &args.html {
        let name = solver.map_or(String::new(), |name| format!("\n{name}"));
        write_text(path, &report.page(&format!("{}{name}{widest}", report.verdict()), out))?;
    }
    args.junit.as_ref().map_or(Ok(()), |path| write_text(path, &report.junit(out))).map(|()| exit)
}
