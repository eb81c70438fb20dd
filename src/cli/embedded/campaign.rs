//! `fuzz` and `survey` with no file written and no signal caught.

use std::ffi::OsString;

use clap::Parser;

use crate::cli::fuzz::target::TargetArgs;
use crate::cli::fuzz::{Args, source};
use crate::embed::abandonable;
use crate::embed::results::{Details, Printed};
use crate::error::{Error, Result};
use crate::fuzz::cases::Bounds;
use crate::fuzz::investigate::Inquiry;
use crate::fuzz::outside::Program;
use crate::fuzz::outside::python::Function;
use crate::fuzz::plan::{Plan, Span};
use crate::fuzz::survey::tally::Climb;
use crate::fuzz::verdict::Interrupt;
use crate::fuzz::{Campaign, Finding, Report, Survey};

#[derive(Parser)]
struct CampaignWords {
    #[command(flatten)]
    args: Args,
}

#[derive(Parser)]
struct SurveyWords {
    #[arg(long)]
    seed: u64,
    #[arg(long)]
    cases: u64,
    #[arg(long)]
    max_size: usize,
    #[arg(long)]
    maximize: bool,
    #[command(flatten)]
    target: TargetArgs,
}

/// The interpreter's arguments that serve the function.
type Server = Vec<OsString>;

/// `lapcheck fuzz` with these arguments; `None` if it became unwanted.
pub fn campaign(words: &[String], server: Server, is_unwanted: &mut dyn FnMut() -> bool) -> Result<Option<Printed>> {
    let CampaignWords { args } = parsed(words)?;
    interruptible(is_unwanted, move |interrupt| {
        let (source, function) = (source(&args, true)?, function(&args.target, server)?);
        let (target, _) = args.target.start(Program::Python(function), &args.bounds(), source.pins(), interrupt)?;
        let (span, timeout) =
            (Span::First(args.cases.unwrap_or(Campaign::default().cases), None), args.target.timeout(2));
        let (target, threads) =
            (&*target, std::thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS));
        let run = Plan { target, source: &source, span, threads, timeout, flags: &[], interrupt, watcher: &() }.run();
        let report = Report::of(&run);
        // The faults that were found stand, whatever ended the run.
        run.error.filter(|_| !report.fails()).map_or(Ok(()), Err)?;
        Ok(outcome(report.holds(), report.text(&shown, &report.counts(false)), &report))
    })
}

/// A test suite may run many campaigns side by side, and each worker is a copy of its process.
const MOST_WORKERS: usize = 4;

/// `lapcheck survey` with these arguments; `None` if it became unwanted.
pub fn survey(words: &[String], server: Server, is_unwanted: &mut dyn FnMut() -> bool) -> Result<Option<Printed>> {
    let SurveyWords { seed, cases, max_size, maximize, target: args } = parsed(words)?;
    interruptible(is_unwanted, move |interrupt| {
        let function = function(&args, server)?;
        let dtype = Some(function.dtype);
        let (target, _) = args.start(Program::Python(function), &Bounds::default(), &args.pins(maximize), interrupt)?;
        let inquiry = Inquiry::new(&*target, args.timeout(2), &[], interrupt);
        let climb = Survey { seed, cases, max_size, maximize, ..Survey::default() }.on(inquiry)?;
        let (report, error) = Climb { cost_limit: args.cost_limit(), dtype, ..climb }.run();
        error.filter(|_| !report.fails()).map_or(Ok(()), Err)?;
        Ok(outcome(report.holds(), report.text(&shown), &report))
    })
}

fn parsed<T: Parser>(words: &[String]) -> Result<T> {
    T::try_parse_from(["lapcheck"].into_iter().chain(words.iter().map(String::as_str))).map_err(|error| {
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or_default();
        Error::invalid(cause.trim_start_matches("error: "))
    })
}

fn function(args: &TargetArgs, server: Server) -> Result<Function> {
    let Some(Program::Python(mut function)) = args.program(false)? else {
        return Err(Error::invalid("no function was named"));
    };
    function.server = server;
    Ok(function)
}

fn interruptible(
    is_unwanted: &mut dyn FnMut() -> bool,
    work: impl FnOnce(&'static Interrupt) -> Result<Printed> + Send + 'static,
) -> Result<Option<Printed>> {
    // One byte, which the workers may still read after this call has returned.
    let interrupt: &'static Interrupt = Box::leak(Box::default());
    let outcome = abandonable(move || work(interrupt), is_unwanted);
    interrupt.raise();
    outcome?.transpose()
}

/// A finding with the calls that show it again, where they are short.
fn shown(finding: &Finding) -> String {
    let program = finding.program().filter(|program| program.len() < 4_000);
    program.map_or(finding.to_string(), |program| format!("{finding}\n  To see it again:\n\n{program}"))
}

fn outcome(holds: bool, text: String, report: &impl serde::Serialize) -> Printed {
    let details = Details::Report(serde_json::value::to_raw_value(report).unwrap_or_default());
    Printed { holds, text, details }
}
