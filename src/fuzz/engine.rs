//! Runs the cases on all workers, and enters their outcomes in order.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::cases::Source;
use super::finding::Finding;
use super::investigate::investigate;
use super::plan::{Plan, Span};
use super::scoreboard::{CaseResult, Exercised, Group, Journal, Outcome, Scoreboard};
use super::verdict::{Failure, Kind, Session, Verdict};
use crate::error::{Error, Result};

/// All that a run learnt, beside its scoreboard.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Evidence {
    pub(super) finished: bool,
    pub(super) exercised: Exercised,
    /// By case: the first failure of each signature, and in a shard the first in each group too.
    pub(super) findings: BTreeMap<u64, Finding>,
    /// By case, likewise: why it was unsupported or undecided.
    pub(super) remarks: BTreeMap<u64, String>,
    /// Empty outside a shard.
    pub(super) journal: Journal,
}

#[derive(Default)]
pub(crate) struct Run {
    pub(super) scoreboard: Scoreboard,
    pub(super) evidence: Evidence,
    /// What ended it early, if the solver or the disk did.
    pub(crate) error: Option<Error>,
}

struct Examined {
    group: Option<Group>,
    verdict: Option<Verdict>,
    exercised: Exercised,
}

#[derive(Default)]
struct State {
    run: Run,
    /// The turns handed out, and those entered.
    begun: u64,
    entered: u64,
    waiting: BTreeMap<u64, Examined>,
    halted: bool,
}

impl Plan<'_> {
    pub(crate) fn run(&self) -> Run {
        let (state, start) = (Mutex::new(State::default()), Instant::now());
        let work = || {
            if let Err(error) = self.work(&state, start) {
                lock(&state).run.error.get_or_insert(error);
            }
        };
        thread::scope(|scope| {
            // Fewer workers than asked for change nothing but the time.
            for _ in 1..self.span.len().min(self.threads as u64) {
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        let State { mut run, halted, .. } = state.into_inner().unwrap_or_else(PoisonError::into_inner);
        run.evidence.finished = !halted && run.error.is_none() && !self.interrupt.is_raised();
        run
    }

    fn work(&self, state: &Mutex<State>, start: Instant) -> Result<()> {
        let session = &mut *self.target.session();
        loop {
            let turn = {
                let mut state = lock(state);
                let late = matches!(self.span, Span::First(_, Some(time)) if start.elapsed() >= time);
                let over = state.halted || state.run.error.is_some() || state.begun == self.span.len();
                if late || over || self.interrupt.is_raised() {
                    return Ok(());
                }
                state.begun += 1;
                state.begun - 1
            };
            let examined = self.examine(session, self.span.index(turn), state)?;
            if self.interrupt.is_raised() {
                return Ok(());
            }
            let failures = self.enter(&mut lock(state), turn, examined);
            let mut saved = Ok(());
            for (index, failure) in failures {
                let finding = investigate(self, session, index, failure)?;
                saved = saved.and(self.watcher.found(&finding));
                lock(state).run.evidence.findings.insert(index, finding);
            }
            saved?;
        }
    }

    fn examine(&self, session: &mut dyn Session, index: u64, state: &Mutex<State>) -> Result<Examined> {
        let case = self.source.case(index)?;
        let seeded = matches!(self.source, Source::Seeded { .. });
        // A panic costs no restart, and a hang that leaks ends the whole campaign.
        let group = (seeded && !self.target.leaks_hangs()).then(|| Group::of(&case));
        let feeds = || lock(state).run.scoreboard.feeds(group);
        let mut ask = || session.examine(&case.instance, &case.options, self.timeout.on(&case.instance));
        let verdict = if !seeded && !case.domain.contains(&case.instance) {
            Some(Verdict::Unsupported("it lies outside the domain".into()))
        } else {
            match feeds().then(&mut ask).transpose()? {
                // The machine may have been busy.
                Some(verdict) if verdict.kind() == Some(Kind::Hang) => feeds().then(ask).transpose()?,
                verdict => verdict,
            }
        };
        Ok(Examined { group, exercised: Exercised::of(&case, verdict.as_ref()), verdict })
    }

    /// Enters every case whose turn has come, and returns the failures that are new.
    fn enter(&self, state: &mut State, turn: u64, examined: Examined) -> Vec<(u64, Failure)> {
        state.waiting.insert(turn, examined);
        let mut failures = Vec::new();
        while !state.halted
            && let Some(Examined { group, verdict, exercised }) = state.waiting.remove(&state.entered)
        {
            let (index, Run { scoreboard, evidence, .. }) = (self.span.index(state.entered), &mut state.run);
            state.entered += 1;
            self.watcher.entered();
            evidence.exercised.add(exercised);
            let result = scoreboard.enter(index, CaseResult { group, outcome: Outcome::of(verdict.as_ref()) });
            // Another shard may close any group, and so make the first of another group the first of all.
            let is_first = match self.span {
                Span::Part(..) => evidence.journal.push(&result),
                _ => scoreboard.count(&result.outcome) == 1,
            };
            match verdict.filter(|_| is_first && result.outcome != Outcome::Skipped) {
                Some(Verdict::Wrong(failure)) => {
                    state.halted = failure.signature.kind == Kind::Hang && self.target.leaks_hangs();
                    failures.push((index, failure));
                }
                Some(Verdict::Unsupported(why) | Verdict::Undecided(why)) => {
                    evidence.remarks.insert(index, format!("{}: {why}", self.source.name(index)));
                }
                _ => {}
            }
        }
        failures
    }
}

/// A worker's panic ends the campaign when its scope closes, so the others need not add theirs.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
