//! `lapcheck audit` and `lapcheck diff`, the two commands that read traces.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::{Exit, print, print_verdict};
use super::input::{self, InputArgs};
use crate::check::audit::{AuditOptions, audit_watched};
use crate::check::diff::{CONTEXT, diff_watched};
use crate::check::reader::TraceReader;
use crate::error::Result;
use crate::files::write_text;
use crate::number::Rational;
use crate::report::html::traces::{Window, page};
use crate::report::traces;

/// Is this trace, from any program, a legal and complete run on this instance?
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck audit costs.csv run.jsonl --relaxed --tolerance 1e-9")]
pub(super) struct AuditArgs {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The trace, or - for standard input
    trace: PathBuf,
    /// Accept any price step that keeps epsilon-CS
    #[arg(long)]
    relaxed: bool,
    /// Let each value be off by this much, and judge the final matching exactly
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    tolerance: Option<Rational>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// Show the first step at which two traces differ
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck trace costs.csv | lapcheck diff - my-port.jsonl")]
pub(super) struct DiffArgs {
    /// A trace, or - for standard input
    left: PathBuf,
    /// Another trace
    right: PathBuf,
    /// How many agreeing entries to show before the difference
    #[arg(long, value_name = "N", default_value_t = CONTEXT)]
    context: usize,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args, Debug)]
struct OutputArgs {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write a page that steps through the run, opened at the first fault
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(super) fn audit(args: &AuditArgs) -> Result<Exit> {
    input::stdin_once([&*args.file, &*args.trace])?;
    let instance = args.input.load(&args.file)?;
    let options = AuditOptions { relaxed: args.relaxed, tolerance: args.tolerance.clone() };
    let (name, file) = input::open(&args.trace)?;
    let (mut readers, mut windows) = ([TraceReader::new(&name, file)?], [Window::new(&name)]);
    let audit = audit_watched(&instance, &mut readers[0], &options, &mut |line, item| {
        if args.output.html.is_some() {
            windows[0].add(Some(line), item, Rational::to_f64);
        }
    })?;
    let verdict =
        Verdict { title: "lapcheck audit", holds: audit.holds(), text: traces::audit(&name, &audit, &options) };
    verdict.deliver(&args.output, &audit, &mut readers, &mut windows)
}

pub(super) fn diff(args: &DiffArgs) -> Result<Exit> {
    input::stdin_once([&*args.left, &*args.right])?;
    let ((left, left_file), (right, right_file)) = (input::open(&args.left)?, input::open(&args.right)?);
    let mut readers = [TraceReader::new(&left, left_file)?, TraceReader::new(&right, right_file)?];
    let mut windows = [Window::new(&left), Window::new(&right)];
    let comparison = diff_watched(&mut readers, args.context, &mut |side, line, item| {
        if args.output.html.is_some() {
            windows[side].add(Some(line), item, Rational::to_f64);
        }
    })?;
    let text = traces::comparison([&left, &right], &comparison);
    Verdict { title: "lapcheck diff", holds: comparison.holds(), text }.deliver(
        &args.output,
        &comparison,
        &mut readers,
        &mut windows,
    )
}

struct Verdict {
    title: &'static str,
    holds: bool,
    text: String,
}

impl Verdict {
    fn deliver(
        &self,
        output: &OutputArgs,
        details: &impl Serialize,
        readers: &mut [TraceReader],
        windows: &mut [Window],
    ) -> Result<Exit> {
        let exit = Exit::of(self.holds);
        if output.json {
            print_verdict(exit, details)?;
        } else {
            print(&self.text)?;
        }
        output.html.as_deref().map_or(Ok(()), |path| self.write_page(path, readers, windows)).map(|()| exit)
    }

    fn write_page(&self, path: &Path, readers: &mut [TraceReader], windows: &mut [Window]) -> Result<()> {
        if !self.holds {
            let focus = windows.iter().map(Window::seen).max().unwrap_or(0).saturating_sub(1);
            for (reader, window) in readers.iter_mut().zip(&mut *windows) {
                window.focus = Some(focus);
                // The verdict is in. What follows the fault is shown for as long as it can be read.
                while !window.is_full()
                    && let Ok(Some((line, item))) = reader.next()
                {
                    window.add(Some(line), &item, Rational::to_f64);
                }
            }
        }
        write_text(path, &page(self.title, &self.text, self.holds, windows))
    }
}
