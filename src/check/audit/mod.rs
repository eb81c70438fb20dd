//! Is this trace, from any program, a legal and complete run on this instance?

mod ledger;
mod replay;

use std::io::Read;

use serde::Serialize;

use self::replay::Replay;
use super::reader::{Stop, TraceReader};
use crate::error::Result;
use crate::instance::Instance;
use crate::number::{Decimal, Rational};
use crate::trace::{Assembler, Event, Item, Violation};

/// How much an audit allows. The default demands the paper's price update, exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// Accept any price step that keeps epsilon-CS.
    pub relaxed: bool,
    /// Let each value be off by this much, and then judge the final matching exactly.
    pub tolerance: Option<Rational>,
}

/// The verdict on a trace.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The phases that began legally.
    pub phases: u64,
    /// The legal steps.
    pub steps: u64,
    /// The exact cost of the final matching, if the trace is legal.
    pub cost: Option<Decimal>,
    /// The first rule broken.
    pub violation: Option<Violation>,
}

impl Audit {
    /// Whether the trace is legal and complete, which proves its matching optimal.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.violation.is_none()
    }
}

/// Replays a trace in format 1 against an instance, using no solver. A step costs one scan of its
/// person's edges, and memory does not grow with the trace. `name` is for messages.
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
/// let violation = audit(&instance, "port", forged.as_bytes(), &AuditOptions::default())?.violation.unwrap();
/// assert_eq!((violation.rule, violation.line), (Rule::PriceUpdate, Some(5)));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If a line is no event or cannot be read. An illegal or unfinished trace is a verdict, not an error.
pub fn audit(instance: &Instance, name: &str, trace: impl Read, options: &AuditOptions) -> Result<Audit> {
    audit_watched(instance, &mut TraceReader::new(name, trace)?, options, &mut |_, _| {})
}

/// [`audit`] that shows each item, with its line, to `watch` before judging it.
pub(crate) fn audit_watched(
    instance: &Instance,
    trace: &mut TraceReader,
    options: &AuditOptions,
    watch: &mut dyn FnMut(u64, &Item<Rational>),
) -> Result<Audit> {
    replay(instance, options, |replay| {
        while let Some((line, item)) = trace.next()? {
            watch(line, &item);
            replay.take(line, &item)?;
        }
        Ok(())
    })
}

/// [`audit`] for events in memory. Each counts as one line.
pub(crate) fn audit_events(
    instance: &Instance,
    events: impl IntoIterator<Item = Event<Rational>>,
    options: &AuditOptions,
) -> Result<Audit> {
    replay(instance, options, |replay| {
        let (mut assembler, mut line) = (Assembler::default(), 0);
        for event in events {
            line += 1;
            assembler.feed(line, event)?.map_or(Ok(()), |item| replay.take(line, &item))?;
        }
        Ok(assembler.finish(line)?)
    })
}

fn replay(
    instance: &Instance,
    options: &AuditOptions,
    feed: impl FnOnce(&mut Replay) -> Result<(), Stop>,
) -> Result<Audit> {
    let square = instance.balanced();
    let mut replay = Replay::new(instance, &square, options)?;
    Ok(match feed(&mut replay) {
        Ok(()) => replay.report,
        Err(stop) => Audit { violation: Some(stop.verdict()?), cost: None, ..replay.report },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_in_memory_are_numbered_as_lines() {
        let events = [Event::Start { algorithm: String::new(), n: 1 }, Event::Phase { epsilon: 0.into() }];
        let audit = audit_events(&Instance::dense([[1]]).unwrap(), events, &AuditOptions::default()).unwrap();
        assert_eq!(audit.violation.unwrap().line, Some(2));
    }
}
