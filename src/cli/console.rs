//! Standard output, standard error and the exit code. Nothing here panics on a closed stream.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::report::text::harmless;

/// The exit codes of every command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    /// It holds.
    Holds = 0,
    /// It does not: a divergence, an illegal trace, a wrong answer. For `solve` and `trace`: infeasible.
    Fails = 1,
    /// Bad usage or unreadable input.
    BadInput = 2,
    /// A budget ran out, or nothing was judged.
    Undecided = 3,
}

impl Exit {
    pub(super) fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }

    /// The code for two results together: a failure outranks bad input, which outranks no verdict.
    pub(super) fn and(self, other: Self) -> Self {
        [Self::Fails, Self::BadInput, Self::Undecided]
            .into_iter()
            .find(|exit| [self, other].contains(exit))
            .unwrap_or(Self::Holds)
    }

    /// The `verdict` field in JSON.
    pub(super) fn verdict(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::BadInput => "error",
            Self::Undecided => "undecided",
        }
    }
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        if matches!(error, Error::Undecided(_)) { Self::Undecided } else { Self::BadInput }
    }
}

/// Parses arguments that do not come from the process's own command line.
pub(super) fn parse_words<T: clap::Args>(words: &[String]) -> Result<T> {
    let command = T::augment_args(clap::Command::new("lapcheck")).no_binary_name(true).disable_help_flag(true);
    command.try_get_matches_from(words).and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let message = error.to_string();
        Error::invalid(message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: "))
    })
}

pub(super) const STDOUT: &str = "standard output";

/// Writes to standard output. A reader that has left is no error, so a verdict keeps its exit code.
pub(super) fn stream(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut output).and_then(|()| output.flush().map_err(|source| Error::io(STDOUT, source))) {
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(Error::Io { source, .. }) => Err(Error::io(STDOUT, source)),
        outcome => outcome,
    }
}

/// Prints a result and a newline. Control characters from users' text are shown, not obeyed.
pub(super) fn print(text: impl Display) -> Result<()> {
    stream(|output| writeln!(output, "{}", harmless(&text)).map_err(|source| Error::io(STDOUT, source)))
}

/// Prints one JSON value on one line.
pub(super) fn print_json(value: &impl Serialize) -> Result<()> {
    stream(|output| {
        let written = serde_json::to_writer(&mut *output, value).map_err(io::Error::from);
        written.and_then(|()| writeln!(output)).map_err(|source| Error::io(STDOUT, source))
    })
}

/// Prints a JSON object that starts with the `verdict` of `exit` and goes on with `details`' fields.
pub(super) fn print_verdict(exit: Exit, details: &impl Serialize) -> Result<()> {
    print_json(&joined(&json!({"verdict": exit.verdict()}), details))
}

/// A value as JSON text, which keeps its keys in their order. A `serde_json::Value` sorts them.
pub(super) fn raw(value: &impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(value).expect("a result has string keys and a writable instance")
}

/// One JSON object with the fields of two, neither of which is empty.
pub(super) fn joined(first: &impl Serialize, second: &impl Serialize) -> Box<RawValue> {
    let (first, second) = (raw(first), raw(second));
    let text = format!("{},{}", &first.get()[..first.get().len() - 1], &second.get()[1..]);
    RawValue::from_string(text).expect("both are objects with fields")
}

/// Prints a line on standard error. If that fails there is nowhere left to say so.
pub(super) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", harmless(&text));
}

/// A bar on standard error, without colour, that shows only on a terminal and clears itself.
pub(super) fn progress(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{bar:30} {human_pos}/{human_len}, {eta} left {wide_msg}"),
        None => (ProgressBar::no_length(), "{human_pos} in {elapsed} {wide_msg}"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is well formed"))
}
