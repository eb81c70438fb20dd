//! Reads on past a refusal, to judge the end of the run and to try other readings of it. The verdict
//! is in, so a line that cannot be read only ends the search.

use super::hints::{self, Guesses, Reading};
use super::replay::Replay;
use super::{Audit, Auditor, Watch};
use crate::check::reader::{Stop, TraceReader, first_line};
use crate::error::Result;
use crate::trace::{Action, Header, Notation};

/// By this line the readings that are left differ in nothing that matters, so few are followed.
const SETTLED: u64 = 10_000;
/// The other sense and the transpose need copies of the instance, so they are tried up to this many edges.
const MOST_EDGES_TO_COPY: usize = 1 << 22;

impl Auditor<'_> {
    /// `refused` is the replay with the action that it refused, unless the fault was one of size.
    pub(super) fn read_on(
        &self,
        mut audit: Audit,
        trace: &mut TraceReader,
        header: &Header,
        refused: Option<(Replay, u64, &Action)>,
        watch: Watch,
    ) -> Result<Audit> {
        if self.most_changes == 0 {
            return Ok(audit);
        }
        trace.judged.set(true);
        let (instance, options, head) = (self.instance, self.options, trace.head.take());
        let floats = |trace: &TraceReader| trace.notation() == Notation::Floats;
        let is_copied = head.is_some() && instance.edge_count() <= MOST_EDGES_TO_COPY;
        let opposite = is_copied.then(|| instance.clone().maximize(!instance.maximizes()));
        let senses: Vec<_> = [instance].into_iter().chain(&opposite).collect();
        let guesses = head.map(|head| (Guesses::new(&senses, header, self.most_changes), head));
        let mut readings = guesses
            .as_ref()
            .map_or(Vec::new(), |(guesses, head)| guesses.survivors(head, options, trace.factor, floats(trace)));
        let (mut follower, mut rounding) = (None, None);
        if let Some((replay, line, action)) = refused {
            readings.insert(0, Reading::weaker(&replay, trace.grammar.clone(), line, action, floats(trace)));
            let refused_at = audit.violation.as_ref().and_then(|violation| violation.line).unwrap_or(line);
            rounding = readings[0].rounding(refused_at, self, header);
            follower = Some(replay).filter(|replay| replay.end.is_none());
            follow(&mut follower, line, action);
        }

        let mut is_well_formed = true;
        while is_well_formed || !readings.is_empty() {
            let line = match trace.next_line() {
                Ok(Some(line)) => line,
                Ok(None) => break,
                Err(stop) => {
                    if let Stop::Error(error) = stop {
                        audit.notes.push(format!("the end is not judged: {error}"));
                    }
                    audit.hints.extend(rounding);
                    return Ok(audit);
                }
            };
            readings.retain_mut(|reading| reading.feed(trace.at, line.clone(), floats(trace)));
            readings.truncate(if trace.at > SETTLED { hints::MOST } else { usize::MAX });
            match trace.grammar.feed(trace.at, line) {
                Ok(Some(action)) if is_well_formed => {
                    watch(first_line(trace.at, &action), &action, trace.notation(), true);
                    follow(&mut follower, trace.at, &action);
                }
                Ok(_) => {}
                Err(_) => (is_well_formed, follower) = (false, None),
            }
        }
        follower.map_or(Ok(None), |replay| self.judge_end(&replay, &mut audit))?;
        readings.retain(|reading| !(trace.must_fall() && reading.is_rising()));
        let whole = hints::sentences(&readings, self, header, trace.notation());
        audit.hints.extend(rounding.filter(|_| whole.is_empty()).into_iter().chain(whole));
        Ok(audit)
    }
}

/// Keeps up with the matching of an illegal run, for as long as its indices make sense.
fn follow(follower: &mut Option<Replay>, line: u64, action: &Action) {
    let Some(replay) = follower else { return };
    match (replay.dialect.normalise(line, action), action) {
        (Err(_), _) => *follower = None,
        (_, Action::End(ending)) => replay.end = Some((line, ending.clone())),
        (Ok(normalised), _) => replay.rules.matching.follow(normalised.as_ref().unwrap_or(action)),
    }
}
