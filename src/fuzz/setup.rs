//! From a solver and its conditions to a running campaign or survey. The commands and Python both start here.

use super::cases::{Bounds, Pins, Source};
use super::guarded::Guarded;
use super::investigate::{Harness, Timeout};
use super::outside::{self, Outside, Program};
use super::plan::Watcher;
use super::survey::tally::Climb;
use super::survey::{Survey, SurveyReport};
use super::verdict::{Interrupt, Target};
use crate::error::{Error, Result};
use crate::generate::{self, Domain};
use crate::instance::Instance;

/// A solver that has not been started, and all that decides how it is called and judged.
pub(crate) struct Setup {
    /// `None` for the built-in solvers.
    pub(crate) outside: Option<Outside>,
    pub(crate) bounds: Bounds,
    pub(crate) pins: Pins,
    pub(crate) timeout: Timeout,
    /// The arguments of `fuzz` that say the same.
    pub(crate) flags: Vec<String>,
    pub(crate) interrupt: &'static Interrupt,
}

pub(crate) struct StartedSolver {
    target: Box<dyn Target>,
    /// What the solver calls itself.
    pub(crate) name: Option<String>,
    setup: Setup,
}

impl Setup {
    /// The generated cases.
    pub(crate) fn source(&self, seed: u64) -> Result<Source> {
        match self.outside {
            Some(_) => Source::within(seed, self.bounds.over(&Domain::default()), self.pins.clone()),
            None => Source::unbounded(seed, &self.bounds, self.pins.clone()),
        }
    }

    pub(crate) fn start(mut self) -> Result<StartedSolver> {
        let (target, name) = match self.outside.take() {
            Some(outside) => outside::start(outside, &self.greeting()?)?,
            None => (Box::new(Guarded::builtin(self.interrupt)) as Box<dyn Target>, None),
        };
        Ok(StartedSolver { target, name, setup: self })
    }

    /// The report, the solver's name, and the error that ended the survey early, if one did.
    pub(crate) fn survey(
        self,
        survey: &Survey,
        watcher: &dyn Watcher,
    ) -> Result<(SurveyReport, Option<String>, Option<Error>)> {
        let dtype = match self.outside.as_ref().map(|outside| &outside.program) {
            Some(Program::Python(function)) => Some(function.dtype),
            Some(Program::Shell(_)) => None,
            None => return Err(Error::invalid("name the solver to survey: --python, --solver or --peer")),
        };
        let (cost_limit, bounds, solver) = (self.pins.cost_limit.clone(), self.bounds.clone(), self.start()?);
        let (report, error) = Climb { cost_limit, bounds, dtype, watcher, ..survey.on(solver.harness())? }.run();
        Ok((report, solver.name, error))
    }

    /// As easy an instance as the domain has, for the first call.
    fn greeting(&self) -> Result<Instance> {
        let whole = self.bounds.over(&Domain::default());
        let size = 2.clamp(whole.min_size, whole.max_size.max(whole.min_size));
        let easy_weights = whole.min_weight.clone().max(1.into())..=whole.max_weight.clone().min(9.into());
        let small = whole.sizes(size..=size).square().complete();
        let case =
            generate::case(0, 0, &small.clone().weights(easy_weights)).or_else(|_| generate::case(0, 0, &small))?;
        Ok(case.instance.maximize(self.pins.maximize == Some(true)).with_cost_limit(self.pins.cost_limit.clone()))
    }
}

impl StartedSolver {
    pub(crate) fn harness(&self) -> Harness<'_> {
        Harness::new(&*self.target, self.setup.timeout, &self.setup.flags, self.setup.interrupt)
    }
}
