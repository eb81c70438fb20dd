//! A map of what a solver gets right, made with no word from its user on what it should.

mod bugs;
mod climb;
mod draw;
#[cfg(feature = "cli")]
mod export;
mod ladder;
mod miss;
mod mix;
mod pace;
mod pattern;
mod refusal;
mod report;
pub(crate) mod tally;

use std::time::Duration;

pub use self::report::{Rung, Standing, SurveyReport};
use self::tally::Climb;
use super::cases::Bounds;
use super::guarded::{Guarded, NEVER};
use super::investigate::{Harness, Timeout};
use super::judge::Reply;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::number::Precision;
use crate::setters::setters;

/// The settings of a survey of a closure. Start from `Survey::default()` and chain the setters.
///
/// The closure runs as in a [`Campaign`](super::Campaign). A hang costs its rung and not the survey,
/// but each one leaves a few threads running until the process exits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Survey {
    /// Every case depends on this. 0 by default.
    pub seed: u64,
    /// For a rung of tiny instances; the others get more or fewer in proportion. 200 by default.
    pub cases: u64,
    /// No instance has a longer side. It must be at least 8, and is 1,000 by default.
    pub max_size: usize,
    /// The solver seeks the greatest total.
    pub maximize: bool,
    /// The solver heeds [`Instance::cost_limit`], so it gets the rungs that have one too.
    pub takes_cost_limit: bool,
    /// The numbers that the solver computes with.
    pub precision: Precision,
    /// How long a case may take up to 100x100; larger ones get up to 30 times as long. 2 seconds by default.
    pub timeout: Duration,
}

impl Default for Survey {
    fn default() -> Self {
        let (cases, precision, timeout) = (ladder::USUAL_CASES, Precision::default(), Duration::from_secs(2));
        Self { seed: 0, cases, max_size: 1000, maximize: false, takes_cost_limit: false, precision, timeout }
    }
}

setters!(Survey {
    seed: u64,
    cases: u64,
    max_size: usize,
    maximize: bool,
    takes_cost_limit: bool,
    precision: Precision,
    timeout: Duration,
});

impl Survey {
    /// Climbs from tiny complete squares of small integers, one change at a time and then in mixes.
    ///
    /// ```
    /// use lapcheck::fuzz::{Standing, Survey};
    /// use lapcheck::{Answer, Instance, solve};
    ///
    /// fn no_negatives(instance: &Instance) -> Result<Answer, String> {
    ///     if instance.edges().any(|(_, _, weight)| weight < 0.into()) {
    ///         return Err("weights must not be negative".into());
    ///     }
    ///     solve(instance).map(Answer::from).map_err(|error| error.to_string())
    /// }
    ///
    /// let report = Survey::default().cases(10).max_size(20).run(no_negatives)?;
    /// let negatives = report.rungs().iter().find(|rung| rung.name() == "negatives").unwrap();
    /// assert!(report.holds() && negatives.verdict() == Standing::Refuses);
    /// assert_eq!(report.domain().unwrap().min_weight, 0.into());
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `max_size` is below 8, or no thread can be started.
    pub fn run<R: Into<Reply>>(&self, solver: impl Fn(&Instance) -> R + Send + Sync + 'static) -> Result<SurveyReport> {
        let target = Guarded::closure(Box::new(move |instance| solver(instance).into()), self.precision);
        let harness = Harness::new(&target, Timeout::Scaled(self.timeout), &[], &NEVER);
        let (report, error) = self.on(harness)?.run();
        error.map_or(Ok(report), Err)
    }

    /// These settings for any target.
    pub(crate) fn on<'a>(&self, harness: Harness<'a>) -> Result<Climb<'a>> {
        let Self { seed, cases, max_size: longest, maximize, .. } = *self;
        if longest < draw::TINY {
            return Err(Error::invalid(format!("a survey needs sides up to {}, and {longest} is less", draw::TINY)));
        }
        // Many rungs may fail, so each large instance gets less shrinking than in a campaign.
        let harness = Harness { work: harness.work / 8, ..harness };
        let (takes_cost_limit, bounds) =
            (self.takes_cost_limit || harness.target.takes_cost_limit(), Bounds::default());
        let (cost_limit, dtype, watcher) = (None, None, &());
        Ok(Climb { harness, seed, cases, longest, maximize, takes_cost_limit, cost_limit, bounds, dtype, watcher })
    }
}

/// Runs a default [`Survey`].
///
/// ```no_run
/// use lapcheck::{Answer, solve};
///
/// let report = lapcheck::fuzz::survey(|instance| solve(instance).map(Answer::from))?;
/// assert!(report.holds(), "{report}");
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If no thread can be started.
pub fn survey<R: Into<Reply>>(solver: impl Fn(&Instance) -> R + Send + Sync + 'static) -> Result<SurveyReport> {
    Survey::default().run(solver)
}
