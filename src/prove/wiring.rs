//! Tests what the induction trusts: the code that stores each algorithm's state, and lends a step
//! its part. That code does see indices and the graph, so no small case stands for all of it.

use super::Job;
use super::record::{Findings, Stopped, Wiring};
use crate::error::Result;
use crate::paper::problem::Scaling;

pub(super) const ALPHA: i64 = 5;

/// Runs each probe in lockstep, up to the first that does not hold.
pub(super) fn test(job: &Job, unit: u64, findings: &mut Findings) -> Result<Wiring> {
    let mut passed = Wiring::default();
    for probe in job.plan.probes() {
        let outcome = if job.clock.is_out() {
            Err(Stopped::OutOfTime)
        } else {
            let instance = probe.instance()?;
            let scaling = Scaling::new(&instance, &ALPHA.into(), None)?;
            let ran = job.cast.run(&scaling, probe.order);
            ran.map_err(|stop| {
                stop.verdict().map_or_else(|error| Stopped::Undecided(error.to_string()), Stopped::Broken)
            })
        };
        match outcome {
            Ok(steps) => passed.add(&Wiring { runs: 1, steps }),
            Err(stopped) => {
                findings.note(unit, probe.to_string(), stopped);
                break;
            }
        }
    }
    Ok(passed)
}
