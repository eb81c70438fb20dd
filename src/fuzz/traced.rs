//! The trace that a solver under test may send with its answer.

use super::verdict::{Failure, Kind};
use crate::check::audit::{AuditOptions, audit_events};
use crate::error::Result;
use crate::instance::{Answer, Instance};
use crate::number::Rational;
use crate::trace::Event;

#[derive(Clone, Debug)]
pub(super) struct Trace(Vec<Event<Rational>>);

impl Trace {
    /// From the array of events in a reply.
    #[cfg(feature = "cli")]
    pub(super) fn from_json(trace: &serde_json::value::RawValue) -> Result<Self, Failure> {
        let malformed = |witness: String| Failure::new(Kind::MalformedReply, "trace", witness);
        let events: Vec<&serde_json::value::RawValue> =
            serde_json::from_str(trace.get()).map_err(|_| malformed("the trace is no array of events".into()))?;
        let events = (1_u64..).zip(events).map(|(at, event)| {
            Event::from_json(event.get()).map_err(|bad| malformed(format!("event {at}: {}", bad.cause)))
        });
        events.collect::<Result<_, _>>().map(Self)
    }

    /// The first rule that the trace breaks.
    pub(super) fn fault(self, instance: &Instance, _: &Answer, options: &AuditOptions) -> Result<Option<Failure>> {
        Ok(audit_events(instance, self.0, options)?.violation.map(|broken| {
            let event = broken.line.map_or(String::new(), |line| format!("event {line}: "));
            Failure::new(Kind::IllegalTrace, broken.rule.to_string(), event + &broken.message)
        }))
    }
}
