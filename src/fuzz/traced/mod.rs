//! The trace that a solver under test may send with its answer.

pub(crate) mod recorded;

use super::verdict::{Failure, Kind, clipped};
use crate::check::audit::{Audit, AuditOptions, Auditor};
use crate::check::diff::Differ;
use crate::check::reader::TraceReader;
use crate::error::{Error, Result};
use crate::instance::{Claim, Instance, pairs};
use crate::solver::{Algorithm, Options, literal};
use crate::trace::{Line, Notation, Recorder, Rule};
use crate::verify::audit::auditor;

/// Hints take many replays, so only instances as small as a shrunk one get them.
const MOST_VERTICES_FOR_HINTS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Trace {
    lines: Vec<Line>,
    notation: Notation,
    /// In place of the campaign's.
    pub(super) options: Option<AuditOptions>,
    /// The run must be the paper's auction under these.
    pub(super) paper: Option<Options>,
}

impl From<Recorder> for Trace {
    fn from(recorder: Recorder) -> Self {
        let (lines, notation) = recorder.into_lines();
        Self { lines, notation, options: None, paper: None }
    }
}

impl Trace {
    /// From the array of events in a reply.
    pub(super) fn from_json(trace: &serde_json::value::RawValue) -> Result<Self, Failure> {
        let malformed = |witness: String| Failure::new(Kind::MalformedReply, "trace", witness);
        let events: Vec<&serde_json::value::RawValue> =
            serde_json::from_str(trace.get()).map_err(|_| malformed("the trace is no array of events".into()))?;
        let mut parser = crate::trace::Parser::new(1);
        let lines = (1_u64..)
            .zip(events)
            .map(|(at, event)| parser.line(event.get()).map_err(|bad| malformed(format!("event {at}: {}", bad.cause))));
        let lines = lines.collect::<Result<_, _>>()?;
        Ok(Self { lines, notation: parser.notation, options: None, paper: None })
    }

    /// Whether it can be held to the answer "infeasible". Format 1 has no way to say that, so it may just stop; but
    /// its `end` claims a matching.
    pub(super) fn bears_on_infeasible(&self) -> bool {
        matches!(self.lines.first(), Some(Line::Start(header)) if header.format > 1)
            || self.lines.iter().any(|line| matches!(line, Line::End(_)))
    }

    /// The first rule that the trace breaks. A legal run that ends short on the reply's answer breaks
    /// none: that answer is judged next, with the excuses that its precision allows.
    pub(super) fn fault(&self, instance: &Instance, claim: &Claim, options: &AuditOptions) -> Result<Option<Failure>> {
        let options = self.options.as_ref().unwrap_or(options);
        let most_changes = usize::from(instance.rows() + instance.cols() <= MOST_VERTICES_FOR_HINTS);
        let audit =
            Auditor { most_changes, ..auditor(instance, options) }.run(&mut self.reader(), &mut |_, _, _, _| {})?;
        if let Some(broken) = audit.violation.as_ref().filter(|broken| broken.rule != Rule::Optimality) {
            let event = broken.line.map_or(String::new(), |line| format!("event {line}: "));
            let witness =
                audit.hints.iter().fold(event + &broken.message, |text, hint| format!("{text}\nhint: {hint}"));
            return Ok(Some(Failure::new(Kind::IllegalTrace, broken.rule.to_string(), witness)));
        }
        if let Some(witness) = mismatch(&audit, claim) {
            return Ok(Some(Failure::new(Kind::IllegalTrace, "another answer", witness)));
        }
        // The paper has no run on an infeasible instance.
        self.paper
            .as_ref()
            .filter(|_| audit.reached.is_some())
            .map_or(Ok(None), |paper| self.departure(instance, paper, options))
    }

    fn reader(&self) -> TraceReader<'_> {
        TraceReader::in_memory("yours", self.lines.iter().cloned(), self.notation)
    }

    /// The first step that is not the paper's.
    fn departure(&self, instance: &Instance, paper: &Options, options: &AuditOptions) -> Result<Option<Failure>> {
        let mut lines = Vec::new();
        let ended = literal::trace(instance, Algorithm::Auction, paper, &mut |event| {
            lines.push(Line::from(event));
            // By then the two have parted, whatever is still to come.
            if lines.len() > self.lines.len() + 8 { Err(Error::Undecided(String::new())) } else { Ok(()) }
        });
        ended.or_else(|error| if lines.len() > self.lines.len() + 8 { Ok(()) } else { Err(error) })?;
        let theirs = TraceReader::in_memory("the paper's", lines.into_iter(), self.notation);
        let tolerance = options.tolerance.clone().unwrap_or_default();
        let comparison = Differ::new([self.reader(), theirs]).compare(&tolerance, 0, &mut |_, _, _, _| {})?;
        Ok(comparison.difference.map(|difference| {
            let event = difference.left.map_or(String::new(), |entry| format!("event {}: ", entry.line()));
            Failure::new(Kind::IllegalTrace, Rule::Equivalence.to_string(), event + &difference.message)
        }))
    }
}

/// How the end of a legal trace differs from the answer that came with it.
fn mismatch(audit: &Audit, claim: &Claim) -> Option<String> {
    let mut given: Option<Vec<_>> = claim.pairs().map(Iterator::collect);
    given.as_deref_mut().unwrap_or_default().sort_unstable();
    let reached = audit.reached.as_ref().map(|_| pairs(&audit.matching).collect::<Vec<_>>());
    let show = |pairs: &Option<Vec<_>>| {
        pairs.as_ref().map_or("infeasible".into(), |pairs| clipped(&format!("{pairs:?}"), 400))
    };
    (given != reached).then(|| format!("the trace ends at {}, but the answer is {}", show(&reached), show(&given)))
}
