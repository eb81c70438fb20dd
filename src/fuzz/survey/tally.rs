//! Feeding one rung to a solver, and what came of it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::ladder::{Step, USUAL_CASES};
use super::miss::Miss;
use super::refusal::{Answered, Refusals};
use crate::error::Result;
use crate::fuzz::cases::{Bounds, FuzzCase, around, is_feasible};
use crate::fuzz::investigate::Harness;
use crate::fuzz::plan::Watcher;
use crate::fuzz::scoreboard::Notes;
use crate::fuzz::style::Dtype;
use crate::fuzz::verdict::{Failure, Kind, Session, Verdict};
use crate::instance::Instance;
use crate::number::Decimal;
use crate::solver::Options;

/// A rung ends after so many crashes, since each costs a restart. One hang ends it too.
const MOST_CRASHES: usize = 3;
/// A rung begins no case after this many timeouts' worth of time.
const PATIENCE: u32 = 10;

/// What a survey is to run.
pub(crate) struct Climb<'a> {
    pub(crate) harness: Harness<'a>,
    pub(crate) seed: u64,
    /// For each rung of tiny instances.
    pub(crate) cases: u64,
    pub(crate) longest: usize,
    pub(crate) maximize: bool,
    /// The solver heeds the limit of each instance, so it gets the rungs that have one too.
    pub(crate) takes_cost_limit: bool,
    /// The solver works under this limit, so it gets those rungs alone.
    pub(crate) cost_limit: Option<Decimal>,
    /// What the solver documents. It gets nothing outside them.
    pub(crate) bounds: Bounds,
    /// What a Python function is usually handed.
    pub(crate) dtype: Option<Dtype>,
    pub(crate) watcher: &'a dyn Watcher,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) cases: u64,
    pub(super) nontrivial: u64,
    pub(super) notes: Notes,
    pub(super) answered: Answered,
    pub(super) refused: u64,
    /// The first reason given for a refusal.
    pub(super) refusal: Option<String>,
    /// Why the rung can have no verdict, unless it fails.
    pub(super) doubt: Option<String>,
    /// The failures, those that rounding excuses among them.
    pub(super) misses: Vec<Miss>,
    /// How the time grew with the weights, if it did.
    pub(super) growth: Option<(Miss, Duration)>,
    /// The shorter side and the time of each call that got a reply.
    pub(super) times: Vec<(usize, Duration)>,
    /// It ended at a timeout that the size explains.
    pub(super) is_too_slow: bool,
}

impl Tally {
    pub(super) fn enter(&mut self, index: u64, case: FuzzCase, verdict: Verdict, timed_out: bool) {
        self.cases += 1;
        self.nontrivial += u64::from(case.is_nontrivial());
        self.notes.add(Notes::of(&case, &verdict, timed_out));
        if case.feasible && verdict.is_right() {
            self.answered.add(&case.instance);
        }
        match verdict {
            Verdict::Wrong(failure) => self.misses.push(Miss { index, case, failure }),
            Verdict::Unsupported(why) => self.refuse(&why),
            Verdict::Undecided(why) => drop(self.doubt.get_or_insert(why)),
            _ => {}
        }
    }

    fn refuse(&mut self, why: &str) {
        self.refused += 1;
        self.refusal.get_or_insert_with(|| why.lines().next().unwrap_or_default().into());
    }

    fn count(&self, kinds: &[Kind]) -> usize {
        self.misses.iter().filter(|miss| kinds.contains(&miss.failure.signature.kind)).count()
    }

    /// The causes of its errors, whether or not overflow excuses them, if it gave nothing else.
    pub(super) fn refusals(&self) -> BTreeSet<String> {
        let errors = self.misses.iter().filter(|miss| miss.failure.message.is_some());
        let is_whole = self.refused + errors.clone().count() as u64 == self.cases;
        errors.filter(|_| is_whole).map(|miss| miss.failure.error_cause()).collect()
    }

    pub(super) fn excuse_known_refusals(&mut self, rung: &str, refusals: &Refusals) {
        for miss in std::mem::take(&mut self.misses) {
            let is_refusal = || refusals.cover(&miss.failure.error_cause(), &miss.case.instance, rung, &self.answered);
            match miss.failure.message.as_deref().filter(|_| is_refusal()) {
                Some(message) => self.refuse(message),
                None => self.misses.push(miss),
            }
        }
    }
}

impl Failure {
    fn error_cause(&self) -> String {
        crate::fuzz::verdict::gist(self.message.as_deref().unwrap_or_default())
    }
}

impl Climb<'_> {
    pub(super) fn case(&self, instance: Instance) -> FuzzCase {
        let (domain, feasible) = (around(&instance), is_feasible(&instance));
        let (earlier, families, options) = (Vec::new(), Vec::new(), Options::default());
        FuzzCase { index: None, earlier, instance, options, families, domain, feasible }.within(&self.bounds)
    }

    pub(super) fn cases_of(&self, step: &Step) -> u64 {
        step.cases.saturating_mul(self.cases).div_ceil(USUAL_CASES)
    }

    /// One call, and how long it took.
    pub(super) fn call(&self, session: &mut dyn Session, case: &FuzzCase) -> Result<(Verdict, Duration)> {
        if !case.domain.contains(&case.instance) {
            return Ok((Verdict::Unsupported("it lies outside the documented domain".into()), Duration::ZERO));
        }
        let start = Instant::now();
        let verdict = session.examine(&case.instance, &case.options, self.harness.timeout.on(&case.instance))?;
        Ok((verdict, start.elapsed()))
    }

    /// Enters a verdict, after a second try if it is a timeout.
    pub(super) fn settle(
        &self,
        session: &mut dyn Session,
        tally: &mut Tally,
        case: FuzzCase,
        first: Verdict,
    ) -> Result<()> {
        let (mut verdict, mut timed_out) = (first, false);
        if verdict.kind() == Some(Kind::Hang) {
            let (second, _) = self.call(session, &case)?;
            timed_out = second.kind() != Some(Kind::Hang);
            verdict = verdict.retried(second);
        }
        tally.enter(tally.cases, case, verdict, timed_out);
        Ok(())
    }

    pub(super) fn feed(&self, session: &mut dyn Session, step: &Step) -> Result<Tally> {
        let (mut tally, start) = (Tally::default(), Instant::now());
        self.watcher.began(step.name);
        session.restyle(step.style);
        for index in 0..self.cases_of(step) {
            let case = self.case(step.instance(self.seed, index, self.maximize));
            let (verdict, time) = self.call(session, &case)?;
            if verdict.kind() != Some(Kind::Hang) {
                tally.times.push((case.instance.full_size(), time));
            } else if self.is_only_slow(session, &case, &tally.times)? {
                let (rows, cols) = (case.instance.rows(), case.instance.cols());
                tally.doubt = Some(format!("too slow at {rows}x{cols}, which is no fault; raise the timeout"));
                (tally.cases, tally.is_too_slow) = (tally.cases + 1, true);
                break;
            }
            let (is_wrong, patience) =
                (verdict.kind().is_some(), self.harness.timeout.least().saturating_mul(PATIENCE));
            self.settle(session, &mut tally, case, verdict)?;
            self.watcher.entered();
            let is_costly = is_wrong
                && (tally.notes.timeouts > 1
                    || tally.count(&[Kind::Hang]) as u64 > tally.notes.timeouts
                    || tally.count(&[Kind::Crash, Kind::MalformedReply]) >= MOST_CRASHES);
            if self.harness.interrupt.is_raised() {
                tally.doubt = Some("the run was interrupted".into());
                break;
            } else if is_costly || start.elapsed() > patience {
                break;
            }
        }
        Ok(tally)
    }
}
