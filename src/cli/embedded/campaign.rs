//! `fuzz` and `survey` with no file written and no signal caught.

use std::ffi::OsString;

use crate::cli::console::parse_words;
use crate::cli::fuzz;
use crate::embed::abandonable;
use crate::embed::results::{Details, Printed};
use crate::error::{Error, Result};
use crate::fuzz::outside::{Outside, Program};
use crate::fuzz::plan::{CampaignPlan, Span};
use crate::fuzz::setup::Setup;
use crate::fuzz::verdict::Interrupt;
use crate::fuzz::{Campaign, Finding, Report};

/// The interpreter's arguments that serve the function.
type Server = Vec<OsString>;

/// `lapcheck fuzz` with these arguments; `None` if it became unwanted.
pub fn campaign(words: &[String], server: Server, is_unwanted: &mut dyn FnMut() -> bool) -> Result<Option<Printed>> {
    let args: fuzz::Args = parse_words(words)?;
    interruptible(is_unwanted, move |interrupt| {
        let setup = served(args.setup(interrupt)?, server)?;
        let (source, solver) = (&setup.source(args.seed.unwrap_or(0))?, setup.start()?);
        let span = Span::First(args.cases.unwrap_or(Campaign::default().cases), None);
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS);
        let run = CampaignPlan { harnesses: &[solver.harness()], source, span, threads, watcher: &() }.run();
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
    let args: fuzz::survey::Args = parse_words(words)?;
    interruptible(is_unwanted, move |interrupt| {
        let (setup, survey) = args.setup(interrupt)?;
        let (report, _, error) = served(setup, server)?.survey(&survey, &())?;
        error.filter(|_| !report.fails()).map_or(Ok(()), Err)?;
        Ok(outcome(report.holds(), report.text(&shown), &report))
    })
}

/// The setup with its function served by `server`. No command can run such a function again, so it has no flags.
fn served(mut setup: Setup, server: Server) -> Result<Setup> {
    let Some(Outside { program: Program::Python(function), .. }) = &mut setup.outside else {
        return Err(Error::invalid("no function was named"));
    };
    (function.server, setup.flags) = (server, Vec::new());
    Ok(setup)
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
