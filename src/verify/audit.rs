//! The audit, with a solver for the proved optimum that the end of a run is held against.

use std::io::{self, Read};

use super::answer::reference;
use crate::check::audit::{Audit, AuditOptions, Auditor};
use crate::check::reader::{Judged, TraceReader};
use crate::error::Result;
use crate::instance::Instance;
use crate::number::Rational;
use crate::trace::{Event, Line, Notation};

/// Replays a trace in format 1 or 2 against an instance. A step costs one scan of its person's edges, and memory does
/// not grow with the trace. No solver has a part in judging the steps; the end is held against a proved optimum.
/// `name` is for messages.
///
/// After a refusal `trace` is not read again, since it might block. So a long trace that is refused gets no finding on
/// its end, unless [`AuditOptions::read_to_end`] is set.
///
/// ```
/// use lapcheck::{Algorithm, AuditOptions, Instance, Options, Rule, TraceStyle, audit, write_trace};
///
/// let instance = Instance::dense([[0, 1], [0, 1]])?;
/// let mut trace = Vec::new();
/// write_trace(&instance, Algorithm::Auction, &Options::default(), TraceStyle::JsonLines, &mut trace)?;
///
/// // A port that forgets epsilon would lower the first price by gamma alone.
/// let forged = String::from_utf8_lossy(&trace).replace("-6/5", "-1");
/// let verdict = audit(&instance, "port", forged.as_bytes(), &AuditOptions::default())?;
/// assert_eq!((verdict.legal, verdict.optimal), (false, Some(true)));
/// let violation = verdict.violation.unwrap();
/// assert_eq!((violation.rule, violation.line), (Rule::PriceUpdate, Some(5)));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If a line is no event or cannot be read, or the instance has a cost limit. An illegal or unfinished trace is a
/// verdict, not an error.
pub fn audit(instance: &Instance, name: &str, trace: impl Read, options: &AuditOptions) -> Result<Audit> {
    instance.require_no_limit()?;
    let judged = Judged::default();
    let gate = Gate { input: trace, is_shut: if options.read_to_end { Judged::default() } else { judged.clone() } };
    auditor(instance, options).run(&mut TraceReader::new(name, gate, 1)?.telling(judged), &mut |_, _, _, _| {})
}

struct Gate<R> {
    input: R,
    is_shut: Judged,
}

impl<R: Read> Read for Gate<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_shut.get() {
            return Err(io::Error::other("it is read past a refusal only under `AuditOptions::read_to_end`"));
        }
        self.input.read(buffer)
    }
}

/// The whole audit, with hints after a refusal.
pub(crate) fn auditor<'a>(instance: &'a Instance, options: &'a AuditOptions) -> Auditor<'a> {
    Auditor { instance, options, oracle: |instance| reference(instance, false), most_changes: usize::MAX }
}

/// The verdict alone, on a run of the paper's machines. Each event counts as one line.
pub(crate) fn audit_events(instance: &Instance, events: impl IntoIterator<Item = Event<Rational>>) -> Result<Audit> {
    let mut trace = TraceReader::in_memory("the trace", events.into_iter().map(Line::from), Notation::Fractions);
    Auditor { most_changes: 0, ..auditor(instance, &AuditOptions::default()) }.run(&mut trace, &mut |_, _, _, _| {})
}
