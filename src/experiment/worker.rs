//! The process that draws one instance and times the solvers on it.
//!
//! No solver can be interrupted, so a time limit needs a process to end. The worker reads one
//! [`Job`] and answers with [`Message`]s, one JSON value a line.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Barrier};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::record::Draw;
use super::{Cell, SolveOutcome, meter};
use crate::check::certificate::check_solution;
use crate::error::{Error, Result};
use crate::generate::Recipe;
use crate::instance::Instance;
use crate::instance::hopcroft_karp;
use crate::number::bits;
use crate::paper::problem::Scaling;
use crate::solver::{self, Algorithm, Optimum, Options, flow_assign, hungarian, literal};

/// The most draws for one instance. The paper's hardest cells are feasible once in about 150.
pub(super) const MAX_DRAWS: u64 = 10_000;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) cell: Cell,
    pub(super) first_seed: u64,
    pub(super) solvers: Vec<String>,
}

/// `Drawn`, and then the other three for each solver in turn.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Message {
    Drawn(Option<Draw>),
    Started,
    Stopped,
    Checked(SolveOutcome),
}

/// Does the job on standard input, and ends the process early if that input closes.
pub(crate) fn serve() -> Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).map_err(|source| Error::io("standard input", source))?;
    if line.is_empty() {
        // The run was killed just after it started this process.
        return Ok(());
    }
    let job: Job = serde_json::from_str(&line).map_err(|error| Error::invalid(format!("this is no job: {error}")))?;
    // A solve that outlived a killed run would disturb the timings of the run that resumes it. The
    // barrier keeps what the thread allocates as it starts out of the first solver's memory.
    let ready = Arc::new(Barrier::new(2));
    let started = Arc::clone(&ready);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        started.wait();
        let _ = io::Read::read(&mut input, &mut [0]);
        std::process::exit(0);
    });
    ready.wait();

    let drawn = draw(&job)?;
    send(&Message::Drawn(drawn.as_ref().map(|(_, draw)| *draw)));
    let Some((instance, _)) = drawn else { return Ok(()) };
    let tiny = Recipe::new(8, if instance.rows() == instance.cols() { 8 } else { 4 }).instance(0)?;
    for name in &job.solvers {
        let algorithm = name.parse()?;
        // Loading the solver's code would otherwise be a good part of the shortest timings.
        let _ = solve(&tiny, algorithm);
        send(&Message::Started);
        let started = Instant::now();
        let (optimum, peak_bytes) = meter::peak_bytes(|| solve(&instance, algorithm));
        let nanoseconds = started.elapsed().as_nanos().try_into().unwrap_or(u64::MAX);
        send(&Message::Stopped);
        send(&Message::Checked(judge(&instance, optimum, nanoseconds, peak_bytes)));
    }
    Ok(())
}

/// Writing fails only when the run is gone, and then the closed input ends this process.
fn send(message: &Message) {
    let _ = writeln!(io::stdout(), "{}", json!(message));
}

fn draw(job: &Job) -> Result<Option<(Instance, Draw)>> {
    let recipe = job.cell.recipe();
    for seed in (0..MAX_DRAWS).map(|redraws| job.first_seed.wrapping_add(redraws)) {
        if let Some(instance) = recipe.feasible_instance(seed, |graph| hopcroft_karp::hall_violator(graph).is_none())? {
            let wide_prices = bits(&Scaling::new(&instance.balanced(), &Options::default().alpha, None)?.bound) >= 64;
            let draw = Draw { seed, edges: instance.edge_count(), wide_prices };
            return Ok(Some((instance, draw)));
        }
    }
    Ok(None)
}

/// One thread, and no test for feasibility where a solver can do without.
fn solve(instance: &Instance, algorithm: Algorithm) -> Result<Optimum, String> {
    let options = Options { threads: 1, max_steps: Some(u64::MAX), ..Options::default() };
    let attempt = || match algorithm {
        Algorithm::Auction | Algorithm::GoldbergKennedy => literal::solve(instance, algorithm, &options),
        Algorithm::Hungarian => Ok(hungarian::solve(instance)),
        Algorithm::FlowAssign => Ok(flow_assign::solve(instance)),
        _ => solver::optimum(instance, algorithm, &options)?.map_err(|_| Error::invalid("it found no full matching")),
    };
    catch_unwind(AssertUnwindSafe(attempt)).map_err(|_| "it panicked")?.map_err(|error| error.to_string())
}

pub(super) fn judge(
    instance: &Instance,
    optimum: Result<Optimum, String>,
    nanoseconds: u64,
    peak_bytes: Option<u64>,
) -> SolveOutcome {
    let checked = optimum.and_then(|optimum| {
        let (steps, solution) = (optimum.steps, optimum.into_solution(instance));
        check_solution(instance, &solution).map_err(|flaw| flaw.to_string())?;
        Ok(SolveOutcome::Solved { nanoseconds, steps, peak_bytes, cost: solution.cost.unwrap_or_default().to_string() })
    });
    checked.unwrap_or_else(|cause| SolveOutcome::Failed { cause })
}
