//! `results.csv`: one line for each solve.

use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::experiment::{Millionths, Record, Results, Shorter, Solve, SolveOutcome};
use crate::files::write_whole;
use crate::generate::{Model, Shape};
use crate::number::Decimal;

#[derive(Serialize)]
struct Line<'a> {
    n: usize,
    side: Shorter,
    s: usize,
    graph: Shape,
    density: Millionths,
    radius: Option<Millionths>,
    weights: Model,
    low: Option<Millionths>,
    instance: u32,
    redraws: u64,
    seed: Option<u64>,
    edges: Option<usize>,
    solver: Option<&'a str>,
    outcome: &'static str,
    cost: Option<&'a str>,
    steps: Option<u64>,
    peak_bytes: Option<u64>,
    seconds: Option<Decimal>,
}

impl<'a> Line<'a> {
    fn new(record: &Record, solve: Option<&'a Solve>) -> Self {
        let cell = record.task.cell;
        let blank = Self {
            n: cell.n,
            side: cell.side,
            s: cell.side.of(cell.n),
            graph: cell.graph,
            density: cell.density,
            radius: cell.radius,
            weights: cell.weights,
            low: cell.low,
            instance: record.task.instance,
            redraws: record.redraws,
            seed: record.draw.map(|draw| draw.seed),
            edges: record.draw.map(|draw| draw.edges),
            solver: solve.map(|solve| solve.solver.as_str()),
            outcome: "never-feasible",
            cost: None,
            steps: None,
            peak_bytes: None,
            seconds: None,
        };
        match solve.map(|solve| &solve.outcome) {
            Some(&SolveOutcome::Solved { nanoseconds, steps, peak_bytes, ref cost }) => {
                let seconds = Some(Decimal::new(nanoseconds.into(), 9));
                Self { outcome: "solved", cost: Some(cost), steps: Some(steps), peak_bytes, seconds, ..blank }
            }
            Some(SolveOutcome::TimedOut) => Self { outcome: "timed-out", ..blank },
            Some(SolveOutcome::Failed { .. }) => Self { outcome: "failed", ..blank },
            None => blank,
        }
    }
}

pub(crate) fn write_csv(results: &Results, folder: &Path) -> Result<()> {
    let path = folder.join("results.csv");
    let failed = |source| Error::io(path.display(), source);
    write_whole(&path, |output| {
        let mut table = csv::Writer::from_writer(output);
        for record in &results.records {
            for solve in record.solves.iter().map(Some).chain(record.solves.is_empty().then_some(None)) {
                table.serialize(Line::new(record, solve)).map_err(|error| failed(error.into()))?;
            }
        }
        table.flush().map_err(failed)
    })
}
