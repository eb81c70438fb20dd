//! Fuzzing a Rust closure, from inside a test.

use std::io::{self, Write};
use std::time::Duration;

use super::cases::{Bounds, Given, Pins, Source};
use super::finding::Finding;
use super::guarded::{Guarded, NEVER, Solver};
use super::investigate::{Harness, Timeout};
use super::judge::{Precision, Reply};
use super::plan::{CampaignPlan, Span, Watcher};
use super::report::Report;
use super::verdict::{Failure, Kind, clipped};
use crate::error::Result;
use crate::generate::Domain;
use crate::instance::Instance;
use crate::number::Decimal;
use crate::setters::setters;

/// The settings of a campaign against a closure. Start from `Campaign::default()` and chain the setters.
///
/// The closure runs on one thread of its own, and a panic in it is a finding. To keep those quiet,
/// the first campaign wraps the process's panic hook; other threads' panics show as before. Rust
/// cannot end a thread, so a hang ends the campaign and leaves a few threads running until the
/// process exits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Campaign {
    /// Case i depends on this, the domain and i alone. 0 by default.
    pub seed: u64,
    /// 5,000 by default.
    pub cases: u64,
    /// What the solver claims to handle. Shrinking stays inside it.
    pub domain: Domain,
    /// The solver seeks the greatest total.
    pub maximize: bool,
    /// Every instance gets this [limit](Instance::with_cost_limit). The domain should have weights on both sides of it.
    pub cost_limit: Option<Decimal>,
    /// Where no full matching exists, the solver promises the best among the largest.
    pub partial: bool,
    /// The numbers that the solver computes with.
    pub precision: Precision,
    /// How long one case may take. 10 seconds by default, for unoptimised builds on busy machines.
    pub timeout: Duration,
}

impl Default for Campaign {
    fn default() -> Self {
        let (domain, precision, timeout) = (Domain::default(), Precision::default(), Duration::from_secs(10));
        Self { seed: 0, cases: 5_000, domain, maximize: false, cost_limit: None, partial: false, precision, timeout }
    }
}

setters!(Campaign {
    seed: u64, cases: u64, domain: Domain, maximize: bool, cost_limit: impl Into<Decimal> => Some, partial: bool,
    precision: Precision, timeout: Duration,
});

impl Campaign {
    /// Runs the solver on generated cases.
    ///
    /// ```
    /// use lapcheck::Answer;
    /// use lapcheck::fuzz::{Campaign, Kind};
    /// use lapcheck::generate::Domain;
    ///
    /// let campaign = Campaign::default().cases(100).domain(Domain::default().square().complete());
    ///
    /// // Giving row i column i is valid, but seldom best.
    /// let report = campaign.run(|instance| Answer::assignment(0..instance.rows()))?;
    /// let finding = report.findings().next().unwrap();
    /// assert_eq!((finding.kind(), finding.instance().rows()), (Kind::Suboptimal, 2));
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    ///
    /// # Errors
    /// If [`Domain::validate`] refuses the domain, or it has no instance on which `cost_limit` or `partial` matters.
    pub fn run<R: Into<Reply>>(&self, solver: impl Fn(&Instance) -> R + Send + Sync + 'static) -> Result<Report> {
        self.generated(Box::new(move |instance| solver(instance).into()), &())
    }

    /// Runs the solver on the given instances, such as saved findings. The seed, the number of cases
    /// and the domain play no part: shrinking stays among instances like the one that failed. An instance keeps
    /// its own cost limit, unless the campaign has one.
    ///
    /// ```
    /// use lapcheck::fuzz::Campaign;
    /// use lapcheck::{Answer, Instance, solve};
    ///
    /// let once_failed = Instance::dense([[1, 0], [0, 0]])?;
    /// let report = Campaign::default().run_on([once_failed], |instance| solve(instance).map(Answer::from))?;
    /// assert!(report.holds());
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn run_on<R: Into<Reply>>(
        &self,
        instances: impl IntoIterator<Item = Instance>,
        solver: impl Fn(&Instance) -> R + Send + Sync + 'static,
    ) -> Result<Report> {
        let given = |(index, instance)| {
            let (name, bounds, pins) = (format!("instance {index}"), Bounds::default(), self.pins());
            Given { name, instance, earlier: Vec::new(), bounds, pins, harness: 0, read: None }
        };
        let instances: Vec<_> = instances.into_iter().enumerate().map(given).collect();
        let cases = instances.len() as u64;
        self.feed(&Source::Given(instances), cases, Box::new(move |instance| solver(instance).into()), &())
    }

    fn pins(&self) -> Pins {
        let Self { maximize, partial, .. } = *self;
        Pins { maximize: Some(maximize), cost_limit: self.cost_limit.clone(), partial, ..Pins::default() }
    }

    fn generated(&self, solver: Solver, watcher: &dyn Watcher) -> Result<Report> {
        self.feed(&Source::within(self.seed, self.domain.clone(), self.pins())?, self.cases, solver, watcher)
    }

    fn feed(&self, source: &Source, cases: u64, solver: Solver, watcher: &dyn Watcher) -> Result<Report> {
        let target = &Guarded::closure(solver, self.precision);
        let harnesses = &[Harness::new(target, Timeout::Fixed(self.timeout), &[], &NEVER)];
        let run = CampaignPlan { harnesses, source, span: Span::First(cases, None), threads: 1, watcher }.run();
        let report = Report::of(&run);
        run.error.map_or(Ok(report), Err)
    }
}

/// Prints each fault as it is found. It writes past the test harness, which holds back what `eprintln!`
/// prints until the test ends.
struct StderrReporter;

impl Watcher for StderrReporter {
    fn failed(&self, origin: &str, Failure { signature, witness, .. }: &Failure) {
        if signature.kind != Kind::PrecisionLimit {
            let _ =
                writeln!(io::stderr(), "lapcheck: shrinking {origin}: {}: {}", signature.kind, clipped(witness, 200));
        }
    }

    fn found(&self, finding: &Finding) -> Result<()> {
        if finding.is_fault() {
            let _ = writeln!(io::stderr(), "lapcheck: {finding}");
        }
        Ok(())
    }
}

/// Runs a default [`Campaign`] over the domain. Each fault goes to standard error as soon as it is found.
///
/// ```
/// use lapcheck::generate::Domain;
/// use lapcheck::{Answer, solve};
///
/// let domain = Domain::default().sizes(1..=6);
/// lapcheck::fuzz::assert_correct(&domain, |instance| solve(instance).map(Answer::from));
/// ```
///
/// # Panics
/// With each shrunk counterexample and its proof, unless [`Report::holds`].
#[track_caller]
pub fn assert_correct<R: Into<Reply>>(domain: &Domain, solver: impl Fn(&Instance) -> R + Send + Sync + 'static) {
    let solver = Box::new(move |instance: &Instance| solver(instance).into());
    match Campaign::default().domain(domain.clone()).generated(solver, &StderrReporter) {
        Ok(report) => assert!(report.holds(), "lapcheck did not pass this solver:\n\n{report}"),
        Err(error) => panic!("lapcheck could not test this solver: {error}"),
    }
}
