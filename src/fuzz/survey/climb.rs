//! The order of a survey: every single change, a verdict on each, and then mixes of those that held.

use std::time::Duration;

use super::bugs::{Bug, Class};
use super::ladder::{self, Draw, Step};
use super::miss::Miss;
use super::mix::{self, Reach};
use super::pattern::loss;
use super::refusal::Refusals;
use super::report::{Rung, Standing, SurveyReport, Widest};
use super::tally::{Climb, Tally};
use crate::error::{Error, Result};
use crate::fuzz::report::LEAST_SHARE;
use crate::fuzz::verdict::{Kind, Session, clipped};
use crate::generate::Domain;
use crate::instance::Instance;
use crate::words::count;

/// How often a mix is narrowed and tried again.
const ATTEMPTS: usize = 5;
/// Halfway up the weights of the plain rung.
const USUAL_LIMIT: u8 = 50;

#[derive(Default)]
struct Progress {
    rungs: Vec<Rung>,
    bugs: Vec<Bug>,
    refusals: Refusals,
    timeouts: u64,
    widest: Option<Widest>,
}

impl Climb<'_> {
    /// The report, and what ended the survey early if the solver or the disk did.
    pub(crate) fn run(&self) -> (SurveyReport, Option<Error>) {
        let (session, mut progress) = (&mut *self.harness.target.session(), Progress::default());
        let error = self.singles(session, &mut progress).and_then(|()| self.mixes(session, &mut progress)).err();
        let finished = error.is_none() && !self.harness.interrupt.is_raised();
        let Progress { rungs, bugs, widest, .. } = progress;
        (SurveyReport::new(rungs, &bugs, widest, session.has_overwritten(), finished), error)
    }

    fn steps(&self) -> Vec<Step> {
        if let Some(limit) = &self.cost_limit {
            return ladder::gated(limit, self.dtype);
        }
        let gated = if self.takes_cost_limit { ladder::gated(&USUAL_LIMIT.into(), self.dtype) } else { Vec::new() };
        [ladder::steps(self.dtype, self.longest), gated].concat()
    }

    fn singles(&self, session: &mut dyn Session, progress: &mut Progress) -> Result<()> {
        let (mut fed, mut error) = (Vec::<(Step, Tally)>::new(), Ok(()));
        for step in self.steps() {
            let is_large = |step: &Step| step.least_side() > super::draw::TINY;
            let below = fed.last().filter(|(below, _)| is_large(below) && is_large(&step));
            let tally = match below.and_then(|(_, tally)| self.out_of_reach(tally, step.least_side())) {
                _ if self.harness.interrupt.is_raised() => break,
                Some(why) => Ok(Tally { doubt: Some(why), ..Tally::default() }),
                None if matches!(step.draw, Draw::Timed) => self.time(session, &step),
                None => self.feed(session, &step),
            };
            match tally {
                Ok(tally) => fed.push((step, tally)),
                Err(fatal) => {
                    error = Err(fatal);
                    break;
                }
            }
        }
        // A limit that falls within one rung shows as a refusal only on a later one.
        progress.refusals =
            Refusals::of(fed.iter().map(|(step, tally)| (step.name, tally.refusals(), &tally.answered)));
        progress.timeouts = fed.iter().map(|(_, tally)| tally.notes.timeouts).sum();
        for (step, tally) in fed {
            let rung = self.conclude(session, progress, &step, tally)?;
            progress.rungs.push(rung);
        }
        error
    }

    /// Why the rung of sides below says that this one would only run out its long timeout.
    fn out_of_reach(&self, below: &Tally, side: usize) -> Option<String> {
        let (reached, time) = below.times.iter().fold((0, Duration::ZERO), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        if below.cases == 0 || below.is_too_slow || below.misses.iter().any(Miss::is_sure_hang) {
            return Some("not tried, since smaller sides ran out of time".into());
        }
        let ratio = u32::try_from((side * side * side) / (reached * reached * reached).max(1)).unwrap_or(u32::MAX);
        let empty = Instance::sparse::<u8>(side, side, []).ok()?;
        let is_slow = time > Duration::from_millis(100) && time.saturating_mul(ratio) > self.harness.timeout.on(&empty);
        is_slow.then(|| format!("not tried, since a side of {reached} took {time:.1?}; raise the timeout"))
    }

    fn conclude(
        &self,
        session: &mut dyn Session,
        progress: &mut Progress,
        step: &Step,
        mut tally: Tally,
    ) -> Result<Rung> {
        tally.excuse_known_refusals(step.name, &progress.refusals);
        self.watcher.began(step.name);
        session.restyle(step.style);
        let mut blamed = Vec::new();
        if let Some((miss, time)) = &tally.growth {
            blamed.push(self.blame_growth(&mut progress.bugs, step, miss, *time)?);
        }
        for class in Class::ALL {
            let alike = tally.misses.iter().filter(|miss| Class::of(miss.failure.signature.kind) == Some(class));
            let size = |miss: &&Miss| (miss.failure.signature.is_stall(), miss.case.instance.edge_count());
            let Some(miss) = alike.min_by_key(size) else { continue };
            blamed.push(self.blame(session, &mut progress.bugs, (step, &tally.misses), miss)?);
        }

        let is_fault = |bug: &usize| progress.bugs[*bug].finding.is_fault();
        let footing = step.rests_on.and_then(|name| progress.rungs.iter().find(|rung| rung.name == name));
        let excused = tally.misses.iter().filter(|miss| miss.failure.signature.kind == Kind::PrecisionLimit).count();
        let (solved, stalls) = (tally.notes.solved, tally.notes.timeouts);
        let is_earned = footing.map_or(solved > 0, |rung| rung.solved > 0 && tally.refused < tally.cases)
            && solved.saturating_mul(LEAST_SHARE) >= tally.nontrivial;
        let refusal = || clipped(tally.refusal.as_deref().unwrap_or_default(), 100);
        let (verdict, remark) = match footing {
            _ if blamed.iter().any(is_fault) => (Standing::Fails, String::new()),
            _ if tally.doubt.is_some() => (Standing::Undecided, tally.doubt.clone().unwrap_or_default()),
            _ if tally.misses.iter().any(Miss::is_sure_hang) => {
                (Standing::Undecided, "a timeout that a longer wait did not confirm".into())
            }
            _ if stalls > 0 && progress.timeouts > 1 => (Standing::Undecided, "timeouts recur".into()),
            Some(rung) if rung.verdict == Standing::Refuses => (Standing::Refuses, rung.remark.clone()),
            _ if is_earned && stalls > 0 => (Standing::Holds, "one got a reply only on a second try".into()),
            _ if is_earned && tally.refused > 0 => {
                (Standing::Holds, format!("it refuses {}: {}", tally.refused, refusal()))
            }
            _ if is_earned => (Standing::Holds, String::new()),
            _ if tally.refused > 0 && excused == 0 => (Standing::Refuses, refusal()),
            Some(rung) => (Standing::Undecided, format!("it solved nothing on the rung {}", rung.name)),
            None => {
                (Standing::Undecided, format!("it solved {solved} of {}", count(tally.nontrivial, "non-trivial case")))
            }
        };
        let is_failed = |miss: &&Miss| miss.failure.signature.kind != Kind::PrecisionLimit;
        let counted = tally.misses.iter().filter(|miss| is_failed(miss) == (verdict == Standing::Fails));
        let losses = counted.filter_map(|miss| loss(&miss.case.instance, miss.failure.pairs.as_ref()?));
        let failed = tally.misses.iter().filter(is_failed).count() + usize::from(tally.growth.is_some());
        Ok(Rung {
            name: step.name,
            about: step.about.clone(),
            verdict,
            remark,
            cases: tally.cases,
            solved,
            failed: if verdict == Standing::Fails { failed as u64 } else { 0 },
            refused: tally.refused,
            worst_loss: losses.max().filter(|loss| *loss > 0.into()),
            findings: Vec::new(),
            bugs: blamed,
            heaviest: tally.answered.heaviest(),
        })
    }

    /// Runs one mix, which becomes the widest domain if it holds.
    fn mix(&self, session: &mut dyn Session, progress: &mut Progress, step: &Step, domain: Domain) -> Result<Rung> {
        let tally = self.feed(session, step)?;
        progress.timeouts += tally.notes.timeouts;
        let rung = self.conclude(session, progress, step, tally)?;
        if rung.is_whole() {
            progress.widest = Some(Widest::new(self, domain, rung.cases));
        }
        Ok(rung)
    }

    fn mixes(&self, session: &mut dyn Session, progress: &mut Progress) -> Result<()> {
        let limit = self.cost_limit.as_ref().filter(|_| !self.harness.interrupt.is_raised());
        if let Some((step, domain)) = limit.and_then(|limit| mix::gated(self, &progress.rungs, limit)) {
            let rung = self.mix(session, progress, &step, domain)?;
            progress.rungs.push(rung);
        }
        let Some(mut reach) = Reach::of(&progress.rungs, self.longest) else { return Ok(()) };
        for stage in 0..Reach::STAGES {
            let mut first: Option<Rung> = None;
            for _ in 0..ATTEMPTS {
                let (step, domain) = reach.step(stage);
                let is_known = progress.widest.as_ref().is_some_and(|widest| widest.domain == domain);
                if is_known || self.harness.interrupt.is_raised() {
                    break;
                }
                let rung = self.mix(session, progress, &step, domain)?;
                let is_done = rung.is_whole() || {
                    let needs = rung.bugs.iter().map(|&bug| &progress.bugs[bug].traits);
                    !reach.narrow(stage, &needs.flatten().copied().collect())
                };
                // The rung is the whole mix. Narrower ones are run to find a domain that holds.
                match &mut first {
                    Some(first) if first.verdict == Standing::Fails || rung.verdict != Standing::Fails => {
                        first.bugs.extend(rung.bugs);
                    }
                    _ => first = Some(rung),
                }
                if is_done {
                    break;
                }
            }
            progress.rungs.extend(first);
            if progress.widest.is_none() {
                break;
            }
        }
        Ok(())
    }
}
