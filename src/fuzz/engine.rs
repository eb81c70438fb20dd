//! Runs the cases on all workers, and enters their outcomes in order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::cases::Source;
use super::finding::Finding;
use super::history::lock;
use super::investigate::Harness;
use super::plan::{CampaignPlan, Span};
use super::scope::Scope;
use super::scoreboard::{CaseOutcome, CaseResult, Exercised, Group, Journal, Notes, Scoreboard};
use super::verdict::{Failure, Kind, Session, Verdict};
use crate::error::{Error, Result};

/// All that a run learnt, beside its scoreboard.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Evidence {
    pub(super) finished: bool,
    #[serde(default)]
    pub(super) scope: Scope,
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
    notes: Notes,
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

impl<'a> CampaignPlan<'a> {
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
        run.evidence.finished = !halted && run.error.is_none() && !self.harnesses[0].interrupt.is_raised();
        run.evidence.scope = Scope::of(self.source);
        run
    }

    fn work(&self, state: &Mutex<State>, start: Instant) -> Result<()> {
        let (mut current, interrupt) = (None, self.harnesses[0].interrupt);
        loop {
            let turn = {
                let mut state = lock(state);
                let late = matches!(self.span, Span::First(_, Some(time)) if start.elapsed() >= time);
                let over = state.halted || state.run.error.is_some() || state.begun == self.span.len();
                if late || over || interrupt.is_raised() {
                    return Ok(());
                }
                state.begun += 1;
                state.begun - 1
            };
            let index = self.span.index(turn);
            let examined = self.examine(self.session(&mut current, index), index, state)?;
            if interrupt.is_raised() {
                return Ok(());
            }
            let failures = self.enter(&mut lock(state), turn, examined);
            let mut saved = Ok(());
            for (index, failure) in failures {
                let (case, origin) = (self.source.case(index)?, self.source.name(index));
                self.watcher.failed(&origin, &failure);
                let finding =
                    self.harness(index).investigate(self.session(&mut current, index), &case, &origin, failure);
                saved = saved.and(self.watcher.found(&finding));
                lock(state).run.evidence.findings.insert(index, finding);
            }
            saved?;
        }
    }

    fn harness(&self, index: u64) -> &Harness<'a> {
        &self.harnesses[self.source.harness(index)]
    }

    /// A worker's session for a case. It keeps one at a time, with the number of its harness.
    fn session<'s>(&self, current: &'s mut Option<(usize, Box<dyn Session + 'a>)>, index: u64) -> &'s mut dyn Session {
        let wanted = self.source.harness(index);
        current.take_if(|(harness, _)| *harness != wanted);
        &mut *current.get_or_insert_with(|| (wanted, self.harnesses[wanted].target.session())).1
    }

    fn examine(&self, session: &mut dyn Session, index: u64, state: &Mutex<State>) -> Result<Examined> {
        let (case, Harness { target, timeout, .. }) = (self.source.case(index)?, self.harness(index));
        let seeded = matches!(self.source, Source::Seeded { .. });
        // A panic costs no restart, and a hang that leaks ends the whole campaign.
        let group = (seeded && !target.leaks_hangs()).then(|| Group::of(&case));
        let feeds = || lock(state).run.scoreboard.feeds(group);
        if !seeded && !case.domain.contains(&case.instance) {
            let verdict = Some(Verdict::Unsupported("it lies outside the domain".into()));
            let exercised = Exercised { infeasible: (!case.feasible).into(), ..Exercised::default() };
            return Ok(Examined { group, verdict, notes: Notes::default(), exercised });
        }
        if !case.earlier.is_empty() {
            session.forget();
        }
        let mut ask = |instance| session.examine(instance, &case.options, timeout.on(instance));
        let mut verdict = None;
        for call in case.earlier.iter().chain([&case.instance]).take_while(|_| feeds()) {
            if verdict.insert(ask(call)?).kind() == Some(Kind::Hang) {
                break;
            }
        }
        let mut stalled = false;
        // The machine may have been busy.
        if let Some(first) = verdict.take_if(|verdict| verdict.kind() == Some(Kind::Hang))
            && feeds()
        {
            let second = ask(&case.instance)?;
            stalled = second.kind() != Some(Kind::Hang);
            verdict = Some(first.retried(second));
        }
        let notes = verdict.as_ref().map(|verdict| Notes::of(&case, verdict, stalled)).unwrap_or_default();
        Ok(Examined { group, exercised: Exercised::of(&case, verdict.as_ref()), verdict, notes })
    }

    /// Enters every case whose turn has come, and returns the failures that are new.
    fn enter(&self, state: &mut State, turn: u64, examined: Examined) -> Vec<(u64, Failure)> {
        state.waiting.insert(turn, examined);
        let mut failures = Vec::new();
        while !state.halted
            && let Some(Examined { group, verdict, notes, exercised }) = state.waiting.remove(&state.entered)
        {
            let (index, Run { scoreboard, evidence, .. }) = (self.span.index(state.entered), &mut state.run);
            state.entered += 1;
            self.watcher.entered();
            evidence.exercised.add(exercised);
            let result =
                scoreboard.enter(index, CaseResult { group, outcome: CaseOutcome::of(verdict.as_ref()), notes });
            let leaks_hangs = self.harness(index).target.leaks_hangs();
            state.halted = leaks_hangs && scoreboard.notes.timeouts > 1;
            // Another shard may close any group, and so make the first of another group the first of all.
            let is_first = match self.span {
                Span::Part(..) => evidence.journal.push(&result),
                _ => scoreboard.count(&result.outcome) == 1,
            };
            match verdict.filter(|_| is_first && result.outcome != CaseOutcome::Skipped) {
                Some(Verdict::Wrong(failure)) => {
                    let is_hang = failure.signature.kind == Kind::Hang && !failure.signature.is_stall();
                    state.halted |= is_hang && leaks_hangs;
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
