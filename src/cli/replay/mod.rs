//! `lapcheck audit` and `lapcheck diff`, the two commands that read traces.

mod pipe;

use std::path::PathBuf;

use serde::Serialize;

use self::pipe::open_trace;
use super::console::{Exit, print, print_verdict};
use super::input::{self, InputArgs};
use crate::check::audit::{Audit, AuditOptions};
use crate::check::diff::{CONTEXT, Differ};
use crate::error::{Error, Result};
use crate::files::write_text;
use crate::format::Taken;
use crate::number::{Rational, quotient};
use crate::report::html::traces::{Window, page};
use crate::report::text::qualified;
use crate::report::traces;
use crate::trace::{Action, Notation};
use crate::verify::audit::auditor;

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
    /// Let a legal run end this far from the optimum
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    gap: Option<Rational>,
    /// Let a legal run end this share of the optimum from it, as in 0.01 or 1%
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = share)]
    relative_gap: Option<Rational>,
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
    /// Let each value differ by this much, in the instance's units
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    tolerance: Option<Rational>,
    /// Multiply every limit on the size of the input
    #[arg(long, value_name = "FACTOR", value_parser = clap::value_parser!(u32).range(1..))]
    raise_limits: Option<u32>,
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

fn share(text: &str) -> Result<Rational, Error> {
    text.strip_suffix('%').map_or_else(|| text.parse(), |percent| Ok(quotient(&percent.trim().parse()?, &100.into())))
}

pub(super) fn audit(args: &AuditArgs) -> Result<Exit> {
    input::stdin_once([&*args.file, &*args.trace])?;
    let (instance, read) = args.input.load_taken(&args.file)?;
    let options = AuditOptions {
        relaxed: args.relaxed,
        tolerance: args.tolerance.clone(),
        gap: args.gap.clone(),
        relative_gap: args.relative_gap.clone(),
        ..AuditOptions::default()
    };
    let name = input::name(&args.trace);
    let mut reader = open_trace(&name, &args.trace, args.input.raise_limits.unwrap_or(1))?;
    let mut window = Window::new(&name).with_objects(instance.rows().max(instance.cols()));
    let audit = auditor(&instance, &options).run(&mut reader, &mut |line, action, notation, is_judged| {
        if args.output.html.is_some() {
            if is_judged {
                window.focus.get_or_insert(window.seen().saturating_sub(1));
            }
            window.show(line, action, notation);
        }
    })?;
    if let Some(violation) = &audit.violation {
        window.focus_on(violation.line);
    }
    let verdict = qualified(&traces::audit(&name, &instance, &audit, &options), &format!("instance read as {read}"));
    args.output.deliver("lapcheck audit", audit.holds(), &verdict, &WithRead { verdict: &audit, read }, &[window])
}

#[derive(Serialize)]
struct WithRead<'a> {
    #[serde(flatten)]
    verdict: &'a Audit,
    read: Taken,
}

pub(super) fn diff(args: &DiffArgs) -> Result<Exit> {
    input::stdin_once([&*args.left, &*args.right])?;
    let (left, right) = (input::name(&args.left), input::name(&args.right));
    let factor = args.raise_limits.unwrap_or(1);
    let mut differ = Differ::new([open_trace(&left, &args.left, factor)?, open_trace(&right, &args.right, factor)?]);
    let mut windows = [Window::new(&left), Window::new(&right)];
    let watch = |window: &mut Window, line, action: &Action, notation: Notation| match action {
        _ if args.output.html.is_none() => {}
        // Only one side may have these, and the sides' rows must stay level.
        Action::Shift(_) | Action::Round => window.mention(action, notation),
        _ => window.show(line, action, notation),
    };
    let comparison = differ.compare(
        &args.tolerance.clone().unwrap_or_default(),
        args.context,
        &mut |side, line, action, notation| {
            watch(&mut windows[side], line, action, notation);
        },
    )?;
    if !comparison.holds() && args.output.html.is_some() {
        let focus = windows.iter().map(Window::seen).max().unwrap_or(0).saturating_sub(1);
        for (side, window) in windows.iter_mut().enumerate() {
            window.focus = Some(focus);
            // The verdict is in. What follows the fault is shown for as long as it can be read.
            while !window.is_full()
                && let Ok(Some(_)) =
                    differ.next(side, &mut |_, line, action, notation| watch(window, line, action, notation))
            {
            }
        }
    }
    let text = traces::comparison([&left, &right], &comparison);
    args.output.deliver("lapcheck diff", comparison.holds(), &text, &comparison, &windows)
}

impl OutputArgs {
    fn deliver(
        &self,
        title: &str,
        holds: bool,
        text: &str,
        details: &impl Serialize,
        windows: &[Window],
    ) -> Result<Exit> {
        let exit = Exit::of(holds);
        if self.json {
            print_verdict(exit, details)?;
        } else {
            print(text)?;
        }
        self.html.as_deref().map_or(Ok(()), |path| write_text(path, &page(title, text, holds, windows))).map(|()| exit)
    }
}
