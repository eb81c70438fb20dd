//! `lapcheck survey`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Serialize;

use super::live::Live;
use super::signals::{self, INTERRUPT};
use super::target::TargetArgs;
use crate::cli::console::{Exit, note, print, print_verdict, progress};
use crate::error::{Error, Result};
use crate::files::write_text;
use crate::fuzz::cases::Bounds;
use crate::fuzz::finding::command;
use crate::fuzz::investigate::Inquiry;
use crate::fuzz::outside::Program;
use crate::fuzz::store::{self, Stamp};
use crate::fuzz::survey::tally::Climb;
use crate::fuzz::{Survey, SurveyReport};

const EXAMPLES: &str = "\
Examples:
  lapcheck survey --python scipy.optimize:linear_sum_assignment
  lapcheck survey --solver './my-solver' --junit survey.xml";

/// Map what your solver gets right, from tiny squares up, with no domain to state
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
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

pub(in crate::cli) fn run(args: &Args) -> Result<Exit> {
    let Args { seed, cases, max_size, maximize, .. } = *args;
    let program = args.target.program(maximize)?;
    let program = program.ok_or_else(|| Error::invalid("name the solver to survey: --python, --solver or --peer"))?;
    let dtype = if let Program::Python(function) = &program { Some(function.dtype) } else { None };
    let out = args.out.as_deref().unwrap_or(Path::new("findings"));
    args.out.as_deref().map_or(Ok(()), store::create)?;
    let mut bounds = Bounds::default();
    args.target.limit(&mut bounds);

    signals::catch();
    let start = Instant::now();
    let (target, solver) = args.target.start(program, &bounds, &args.target.pins(maximize), &INTERRUPT)?;
    let flags: Vec<String> = args.target.flags().into_iter().chain(maximize.then(|| "--maximize".into())).collect();
    let inquiry = Inquiry::new(&*target, args.target.timeout(2), &flags, &INTERRUPT);
    let watcher = &Live { bar: progress(None), out };
    let climb = Survey { seed, cases, max_size, maximize, ..Survey::default() }.on(inquiry)?;
    let (report, error) = Climb { cost_limit: args.target.cost_limit(), bounds, dtype, watcher, ..climb }.run();
    watcher.bar.finish_and_clear();
    match error {
        // The faults that were found stand, whatever ended the run.
        Some(error) if report.fails() => note(format_args!("error: {error}")),
        Some(error) => return Err(error),
        None => {}
    }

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
