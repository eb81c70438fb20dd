//! Tests what the induction trusts: the code that stores each algorithm's state, and lends a step
//! its part. That code does see indices and the graph, so no small case stands for all of it.

use super::Job;
use super::record::{Stopped, Wiring};
use crate::error::{Error, Result};
use crate::paper::problem::Scaling;

pub(super) const ALPHA: i64 = 5;

/// Runs each probe in lockstep, up to the first that does not hold.
pub(super) fn test(job: &Job, unit: u64) -> Result<Wiring> {
    let mut passed = Wiring::default();
    for probe in job.plan.probes().into_iter().take_while(|_| job.has_time()) {
        let instance = probe.instance()?;
        match job.cast.run(&Scaling::new(&instance, &ALPHA.into(), None)?, probe.order) {
            Ok(steps) => passed.add(&Wiring { runs: 1, steps }),
            Err(stop) => {
                let undecided = |error: Error| Stopped::Undecided(error.to_string());
                job.findings().note(unit, probe.to_string(), stop.verdict().map_or_else(undecided, Stopped::Broken));
                break;
            }
        }
    }
    Ok(passed)
}
