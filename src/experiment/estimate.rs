//! Means over parts of the grid, with their errors.
//!
//! As in the paper, the time of a part is the arithmetic mean of its instances, each cell counting
//! alike. A solve that timed out counts as its limit, which makes the mean a lower bound.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Cell, Millionths, Results, Shorter, SolveOutcome};
use crate::generate::{Model, Shape};

/// An interval reaches this many standard errors to each side.
pub(crate) const ERRORS: f64 = 3.0;
/// The fewest repeats, over all cells with one solver and side, from which a spread is estimated.
pub(crate) const FEWEST_REPEATS: f64 = 10.0;

/// A value of one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Size(usize),
    Side(Shorter),
    Graph(Shape),
    Radius(Millionths),
    Weights(Model),
    Low(Model, Millionths),
}

impl Level {
    /// The cell with this parameter blanked out, if the cell has this value of it.
    fn rest(self, cell: Cell) -> Option<Cell> {
        match self {
            Self::Size(n) => (cell.n == n).then_some(Cell { n: 0, ..cell }),
            Self::Side(side) => (cell.side == side).then_some(Cell { side: Shorter::N, ..cell }),
            Self::Graph(graph) => {
                (cell.graph == graph).then_some(Cell { graph: Shape::Complete, radius: None, ..cell })
            }
            Self::Radius(radius) => (cell.radius == Some(radius)).then_some(Cell { radius: None, ..cell }),
            Self::Weights(model) => {
                (cell.weights == model).then_some(Cell { weights: Model::Uniform, low: None, ..cell })
            }
            Self::Low(model, low) => {
                (cell.weights == model && cell.low == Some(low)).then_some(Cell { low: None, ..cell })
            }
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size(n) => write!(f, "n = {n}"),
            Self::Side(side) => write!(f, "s = {side}"),
            Self::Graph(graph) => f.write_str(graph.name()),
            Self::Radius(radius) => write!(f, "r = {radius}"),
            Self::Weights(model) => f.write_str(model.name()),
            Self::Low(model, low) => write!(f, "{} p = {low}", model.name()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Measure {
    Seconds,
    Steps,
    Bytes,
}

#[expect(clippy::cast_precision_loss, reason = "a measurement needs no more than 53 bits")]
pub(super) fn real(count: u64) -> f64 {
    count as f64
}

impl Measure {
    pub(super) fn of(self, outcome: &SolveOutcome) -> Option<f64> {
        let SolveOutcome::Solved { nanoseconds, steps, peak_bytes, .. } = *outcome else { return None };
        match self {
            Self::Seconds => Some(real(nanoseconds.max(1)) / 1e9),
            Self::Steps => Some(real(steps)),
            Self::Bytes => peak_bytes.map(real),
        }
    }
}

/// One solver's values in one cell.
#[derive(Default)]
struct Sample {
    values: Vec<f64>,
    timed_out: usize,
}

impl Sample {
    fn len(&self) -> f64 {
        real(self.values.len() as u64)
    }

    fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.len()
    }

    /// The sum of the squared deviations, as shares of the mean.
    fn scatter(&self) -> f64 {
        let mean = self.mean();
        self.values.iter().map(|value| (value / mean - 1.0).powi(2)).sum()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Mean {
    pub(crate) value: f64,
    /// The standard error as a share of the value; `None` with too few repeats to tell.
    pub(crate) error: Option<f64>,
    /// The least and the greatest instance.
    pub(crate) range: (f64, f64),
    /// The solves that timed out. They count as the limit in a time, and not at all otherwise.
    pub(crate) timed_out: usize,
    pub(crate) cells: Vec<Cell>,
}

/// One measure of a run, by solver and cell.
pub(crate) struct Table<'a> {
    samples: BTreeMap<&'a str, BTreeMap<Cell, Sample>>,
    /// By solver and side: the scatter of all its cells, and their repeats.
    pooled: BTreeMap<(&'a str, Shorter), (f64, f64)>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(results: &'a Results, measure: Measure) -> Self {
        let limit = (measure == Measure::Seconds).then_some(real(results.header.plan.time_limit.0) / 1e6);
        let mut samples: BTreeMap<&str, BTreeMap<Cell, Sample>> = BTreeMap::new();
        for record in &results.records {
            for solve in &record.solves {
                let sample = samples.entry(&solve.solver).or_default().entry(record.task.cell).or_default();
                let late = solve.outcome == SolveOutcome::TimedOut;
                sample.values.extend(if late { limit } else { measure.of(&solve.outcome) });
                sample.timed_out += usize::from(late);
            }
        }
        let mut pooled = BTreeMap::new();
        for (&solver, cells) in &samples {
            for (cell, sample) in cells.iter().filter(|(_, sample)| sample.values.len() > 1) {
                let (scatter, repeats) = pooled.entry((solver, cell.side)).or_insert((0.0, 0.0));
                (*scatter, *repeats) = (*scatter + sample.scatter(), *repeats + sample.len() - 1.0);
            }
        }
        Self { samples, pooled }
    }

    /// A solver's mean over the cells that have all the values `within`.
    pub(crate) fn mean(&self, solver: &str, within: &[Level]) -> Option<Mean> {
        self.means(&[(solver, None)], within)?.pop()
    }

    /// The means of several solvers or levels, over like cells: a cell counts only if each of the
    /// others has one that agrees with it in the remaining parameters. `None` if no cell is left.
    pub(crate) fn means(&self, subjects: &[(&str, Option<Level>)], within: &[Level]) -> Option<Vec<Mean>> {
        let cells_of = |&(solver, level): &(&str, Option<Level>)| {
            let cells = self.samples.get(solver).into_iter().flatten();
            let inside = cells.filter(|(cell, _)| within.iter().all(|level| level.rest(**cell).is_some()));
            let rest = |cell: Cell| level.map_or(Some(cell), |level| level.rest(cell));
            inside.filter_map(|(&cell, sample)| Some((rest(cell)?, cell, sample))).collect::<Vec<_>>()
        };
        let parts: Vec<_> = subjects.iter().map(cells_of).collect();
        let rests = parts.iter().map(|part| part.iter().map(|&(rest, ..)| rest).collect::<BTreeSet<Cell>>());
        let shared = rests.reduce(|one, other| &one & &other)?;
        let means = parts.into_iter().zip(subjects).map(|(part, (solver, _))| {
            let kept = part.into_iter().filter(|(rest, ..)| shared.contains(rest));
            self.average(solver, kept.map(|(_, cell, sample)| (cell, sample)).collect())
        });
        means.collect()
    }

    fn average(&self, solver: &str, mut cells: Vec<(Cell, &Sample)>) -> Option<Mean> {
        let timed_out = cells.iter().map(|(_, sample)| sample.timed_out).sum();
        cells.retain(|(_, sample)| !sample.values.is_empty());
        let values = || cells.iter().flat_map(|(_, sample)| &sample.values).copied();
        let range = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        let total: f64 = cells.iter().map(|(_, sample)| sample.mean()).sum();
        // A few instances can lie close by luck, so no cell is credited with less than the pooled spread.
        let variance = |(cell, sample): &(Cell, &Sample)| {
            let (scatter, repeats) = self.pooled.get(&(solver, cell.side)).filter(|pool| pool.1 >= FEWEST_REPEATS)?;
            let own = sample.scatter() / (sample.len() - 1.0).max(1.0);
            Some(own.max(scatter / repeats) * sample.mean().powi(2) / sample.len())
        };
        let error = cells.iter().map(variance).sum::<Option<f64>>().map(|variance| variance.sqrt() / total);
        let value = total / real(cells.len() as u64);
        Some(Mean { value, error, range, timed_out, cells: cells.iter().map(|(cell, _)| *cell).collect() })
    }
}
