//! The paper's experiment: every solver timed on a grid of random instances.
//!
//! A [`ExperimentPlan`] lists the instances. Each is drawn and solved in a [`worker`] process, and its
//! [`Record`] is appended to the folder's [`journal`]. [`estimate`] turns records into means with
//! errors, and [`claims`] holds the paper's statements against them.

pub(crate) mod claims;
pub(crate) mod estimate;
mod journal;
pub(crate) mod meter;
mod plan;
mod record;
pub(crate) mod report;
mod supervisor;
#[cfg(test)]
mod tests;
pub(crate) mod worker;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use journal::{Header, Journal};
pub(crate) use journal::{JOURNAL, read};
pub(crate) use plan::{Cell, ExperimentPlan, Millionths, Shorter, Task};
pub(crate) use record::{Record, Results, Solve, SolveOutcome};

use crate::error::{Error, Result};
use crate::shard::Shard;

/// How far a run has come.
pub(crate) struct Progress<'a> {
    pub(crate) next: &'a Task,
    pub(crate) done: usize,
    pub(crate) total: usize,
    /// The share of this call's work that is done, by the instances' expected sizes.
    pub(crate) share: f64,
}

/// Runs what the folder still lacks of a shard of the plan, one solve at a time. `worker` makes a
/// command that calls [`worker::serve`].
pub(crate) fn run(
    plan: &ExperimentPlan,
    shard: Shard,
    folder: &Path,
    worker: impl Fn() -> Command,
    mut report: impl FnMut(&Progress),
) -> Result<Results> {
    plan.validate()?;
    let (mut journal, mut results) = Journal::open(folder, Header::new(plan.clone(), shard))?;
    let recorded: BTreeSet<Task> = results.records.iter().map(|record| record.task).collect();
    let left: Vec<Task> = plan.tasks(shard).into_iter().filter(|task| !recorded.contains(task)).collect();
    let (effort, mut spent) = (left.iter().map(|task| task.cell.effort()).sum::<f64>(), 0.0);
    for task in &left {
        let (done, total) = (results.records.len(), recorded.len() + left.len());
        report(&Progress { next: task, done, total, share: spent / effort });
        let record = supervisor::measure(plan, *task, &worker)?;
        journal.append(&record)?;
        results.records.push(record);
        spent += task.cell.effort();
    }
    results.records.sort_by_key(|record| record.task);
    Ok(results)
}

/// Whether a folder holds an experiment, or a shard of one.
pub(crate) fn is_in(folder: &Path) -> bool {
    folder.join(JOURNAL).is_file()
}

/// Joins the finished shards of one experiment into the journal of the unsharded run.
pub(crate) fn merge(dirs: &[PathBuf], out: &Path) -> Result<Results> {
    let mut shards: Vec<(String, Results)> = Vec::new();
    for dir in dirs {
        let (name, results) = (dir.display().to_string(), read(dir)?);
        if let Some((first_name, first)) = shards.first()
            && let Some(difference) = results.header.difference(&first.header)
        {
            return Err(Error::invalid(format!("{name} does not match {first_name}: {difference}")));
        }
        shards.push((name, results));
    }
    let names: Vec<_> = shards.iter().map(|(name, results)| (name.clone(), results.header.shard)).collect();
    Shard::check_complete(&names)?;
    if let Some((name, results)) = shards.iter().find(|(_, results)| results.missing() > 0) {
        let (shard, missing) = (results.header.shard, results.missing());
        return Err(Error::invalid(format!("{name}, shard {shard}, lacks {missing} of its instances; run it again")));
    }

    let header = Header { shard: Shard::WHOLE, ..shards[0].1.header.clone() };
    let mut records: Vec<Record> = shards.into_iter().flat_map(|(_, results)| results.records).collect();
    records.sort_by_key(|record| record.task);
    let (mut journal, there) = Journal::open(out, header.clone())?;
    // What an interrupted merge left may stay. Another run's timings must not be lost or mixed in.
    if !records.starts_with(&there.records) {
        return Err(Error::invalid(format!("{} holds another run's results; choose another --out", out.display())));
    }
    records[there.records.len()..].iter().try_for_each(|record| journal.append(record))?;
    Ok(Results { header, records })
}
