//! Proofs by execution that the auction and Goldberg-Kennedy take the same steps.
//!
//! They run the implementations that every other command runs. `docs/proofs.md` gives the
//! argument, and what is trusted.

mod cast;
mod exhaustive;
#[cfg(test)]
mod faults;
mod plan;
mod probes;
pub(crate) mod record;
pub(crate) mod report;
pub(crate) mod store;
mod subject;
mod symbolic;
mod wiring;

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

pub(crate) use self::cast::CHAIN;
use self::cast::{Cast, Real};
pub(crate) use self::plan::ProofPlan;
use self::record::{Findings, Record};
use crate::error::Result;
use crate::shard::Shard;

/// When to give up. By default, never.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock(Option<Instant>);

impl Clock {
    pub(crate) fn after(limit: Duration) -> Self {
        Self(Instant::now().checked_add(limit))
    }

    fn is_out(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

struct Job<'a> {
    cast: &'a dyn Cast,
    plan: &'a ProofPlan,
    shard: Shard,
    clock: Clock,
    progress: &'a (dyn Fn(u64) + Sync),
    findings: Mutex<Findings>,
}

/// Runs one shard of a checked plan on the current thread pool. `progress` hears of each piece
/// of [`ProofPlan::work`] that is done.
pub(crate) fn prove(plan: &ProofPlan, shard: Shard, clock: Clock, progress: &(dyn Fn(u64) + Sync)) -> Result<Record> {
    Job { cast: &Real, plan, shard, clock, progress, findings: Mutex::default() }.run()
}

impl Job<'_> {
    /// It goes on past a failure, so that the record does not depend on threads or shards.
    fn run(&self) -> Result<Record> {
        let (started, mut unit) = (Instant::now(), 0);
        let mut record = Record::new(self.plan.clone(), self.shard);
        for row in &mut record.symbolic {
            *row = symbolic::prove(self, row.degree, &mut unit);
        }
        for row in &mut record.exhaustive {
            *row = exhaustive::prove(self, (row.rows, row.cols), &mut unit)?;
        }
        if self.plan.degree > 0 && self.shard.owns(0) {
            record.induction = symbolic::induct(self, unit);
            record.wiring = wiring::test(self, unit + 1)?;
        }
        let findings = self.findings().clone();
        Ok(Record { finished: !findings.out_of_time, findings, seconds: started.elapsed().as_secs_f64(), ..record })
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().expect("noting a finding does not panic")
    }

    /// Whether another case may begin. If not, the findings say that the time ran out.
    fn has_time(&self) -> bool {
        let is_out = self.clock.is_out();
        if is_out {
            self.findings().out_of_time = true;
        }
        !is_out
    }
}
