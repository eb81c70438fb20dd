//! The run's side of a [`worker`](super::worker): it starts one, and keeps the time limit.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::json;

use super::worker::{Job, MAX_DRAWS, Message};
use super::{ExperimentPlan, Record, Solve, SolveOutcome, Task};
use crate::error::{Error, Result};

/// The processor's name where the system tells it, and the platform.
static MACHINE: LazyLock<String> = LazyLock::new(|| {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let name = name.map_or("unknown processor", |(_, name)| name.trim());
    let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
    format!("{name} ({} {}{build})", std::env::consts::ARCH, std::env::consts::OS)
});

/// Runs every solver on one instance. A new worker draws it again only after a time-out.
pub(super) fn measure(plan: &ExperimentPlan, task: Task, command: impl Fn() -> Command) -> Result<Record> {
    let first_seed = task.first_seed(plan.seed);
    let mut job = Job { cell: task.cell, first_seed, solvers: plan.solvers.clone() };
    // The first solver finds the heap cold, so each takes its turn at that.
    job.solvers.rotate_left(usize::try_from(first_seed % plan.solvers.len().max(1) as u64).unwrap_or(0));
    let mut record = Record { task, redraws: MAX_DRAWS, draw: None, solves: Vec::new(), machine: MACHINE.clone() };
    let limit = Duration::from_micros(plan.time_limit.0);

    while !job.solvers.is_empty() {
        let mut worker = Worker::start(command(), &job)?;
        let Some(Message::Drawn(draw)) = worker.next(None)? else { return Err(worker.lost()) };
        let Some(draw) = draw else { break };
        (record.draw, record.redraws, job.first_seed) = (Some(draw), draw.seed - first_seed, draw.seed);
        while !job.solvers.is_empty() {
            let finished = worker.outcome(limit)?;
            let ended = finished.is_none();
            let late = |outcome: &SolveOutcome| matches!(outcome, SolveOutcome::Solved { nanoseconds, .. } if Duration::from_nanos(*nanoseconds) > limit);
            let outcome = finished.filter(|outcome| !late(outcome)).unwrap_or(SolveOutcome::TimedOut);
            record.solves.push(Solve { solver: job.solvers.remove(0), outcome });
            if ended {
                break;
            }
        }
    }
    record.solves.sort_by_key(|solve| plan.solvers.iter().position(|name| *name == solve.solver));
    Ok(record)
}

struct Worker {
    child: Child,
    lines: Receiver<String>,
    cell: String,
}

impl Worker {
    fn start(mut command: Command, job: &Job) -> Result<Self> {
        let failed = |source| Error::io("the worker process", source);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(failed)?;
        let output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (sender, lines) = channel();
        std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let mut worker = Self { child, lines, cell: job.cell.to_string() };
        // The input stays open, since the worker takes its end for the end of the run.
        let input = worker.child.stdin.as_mut().expect("the input is piped");
        input.write_all(format!("{}\n", json!(job)).as_bytes()).map_err(failed)?;
        Ok(worker)
    }

    /// `None` if the time ran out.
    fn next(&mut self, limit: Option<Duration>) -> Result<Option<Message>> {
        match self.lines.recv_timeout(limit.unwrap_or(Duration::MAX)) {
            Ok(line) => serde_json::from_str(&line).map(Some).map_err(|_| self.lost()),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(self.lost()),
        }
    }

    /// The next solver's outcome, or `None` if it is still running at the limit.
    fn outcome(&mut self, limit: Duration) -> Result<Option<SolveOutcome>> {
        let Some(Message::Started) = self.next(None)? else { return Err(self.lost()) };
        if self.next(Some(limit))?.is_none() {
            return Ok(None);
        }
        let Some(Message::Checked(outcome)) = self.next(None)? else { return Err(self.lost()) };
        Ok(Some(outcome))
    }

    /// A worker that was killed, say for want of memory, says nothing of the solver. So nothing is
    /// recorded, and the next run tries the instance again.
    fn lost(&mut self) -> Error {
        let _ = self.child.kill();
        let status = self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        Error::Undecided(format!("the worker for {} ended early ({status}); the same command resumes", self.cell))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
