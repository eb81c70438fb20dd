//! Whole runs of the two literal algorithms, silent or traced.

use super::{Algorithm, Optimum, Options, rounding};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::number::{Exact, Rational, with_exact};
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::machine::{Advance, Machine, Run};
use crate::paper::problem::Scaling;
use crate::trace::{Event, Silent, Sink};

/// Takes each event of a trace, in the instance's own units. An error stops the run.
pub(crate) type Listener<'a> = &'a mut dyn FnMut(Event<Rational>) -> Result<()>;

/// Solves a feasible instance with tracing off. A step is one bid or `double_push`.
pub(crate) fn solve(instance: &Instance, algorithm: Algorithm, options: &Options) -> Result<Optimum> {
    run(instance, algorithm, options, None)
}

/// Runs a feasible instance and reports every event, from `start` to `end`.
pub(crate) fn trace(instance: &Instance, algorithm: Algorithm, options: &Options, listener: Listener) -> Result<()> {
    let optimum = run(instance, algorithm, options, Some(listener))?;
    let cost = instance.value(instance.total(&optimum.assignment).expect("bids follow edges"));
    listener(Event::End { cost: Rational::from(&cost) })
}

pub(crate) fn require_traceable(algorithm: Algorithm) -> Result<()> {
    match algorithm {
        Algorithm::Auction | Algorithm::GoldbergKennedy => Ok(()),
        other => Err(Error::invalid(format!("{other} has no trace; choose auction or goldberg-kennedy"))),
    }
}

fn run(
    instance: &Instance,
    algorithm: Algorithm,
    options: &Options,
    mut listener: Option<Listener>,
) -> Result<Optimum> {
    require_traceable(algorithm)?;
    let balanced = instance.balanced();
    let scaling = Scaling::new(&balanced, &options.alpha, options.max_steps)?;
    if let Some(listener) = &mut listener {
        listener(Event::Start { algorithm: algorithm.to_string(), n: balanced.rows() })?;
    }
    with_exact!(&scaling.bound, N => {
        let problem = scaling.problem::<N>();
        let driver = Driver { instance, balanced: &balanced, scaling: &scaling, unit: &problem.unit };
        if algorithm == Algorithm::Auction {
            driver.drive(Run::new(Auction::new(&problem), options.order), listener)
        } else {
            driver.drive(Run::new(GoldbergKennedy::new(&problem), options.order), listener)
        }
    })
}

struct Driver<'a, N> {
    instance: &'a Instance,
    balanced: &'a Instance,
    scaling: &'a Scaling<'a>,
    unit: &'a N,
}

impl<N: Exact> Driver<'_, N> {
    fn drive(&self, mut run: Run<impl Machine<N>>, listener: Option<Listener>) -> Result<Optimum> {
        if let Some(listener) = listener {
            let mut events: Vec<Event<N>> = Vec::new();
            while self.advance(&mut run, &mut events)? {
                events.drain(..).try_for_each(|event| listener(event.map(|value| self.scaling.rational(&value))))?;
            }
        } else {
            while self.advance(&mut run, &mut Silent)? {}
        }
        let machine = &run.machine;
        Ok(rounding::optimum(self.instance, self.balanced, machine.holders(), machine.prices(), self.unit, run.steps))
    }

    #[inline]
    fn advance(&self, run: &mut Run<impl Machine<N>>, sink: &mut impl Sink<N>) -> Result<bool> {
        let advance = run.advance(sink);
        if run.steps > self.scaling.max_steps { Err(self.scaling.out_of_steps()) } else { Ok(advance != Advance::Done) }
    }
}
