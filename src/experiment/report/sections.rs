//! What the summary and the table of claims say.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use super::Block;
use crate::experiment::claims::{BIG, CLEAR, ClaimVerdict, DRIFT, Judged};
use crate::experiment::estimate::{ERRORS, Level, Measure, Table};
use crate::experiment::{Cell, Record, Results, SolveOutcome};

/// The counts of a run. The serialised form is part of `experiment --json`.
#[derive(Debug, Serialize)]
pub(crate) struct Totals {
    pub(crate) instances: usize,
    /// The instances that have yet to run.
    pub(crate) missing: usize,
    pub(crate) redraws: u64,
    pub(crate) never_feasible: usize,
    pub(crate) certified: usize,
    pub(crate) timed_out: usize,
    pub(crate) faults: Vec<String>,
}

impl Totals {
    pub(crate) fn of(results: &Results) -> Self {
        let outcomes = || results.records.iter().flat_map(|record| &record.solves).map(|solve| &solve.outcome);
        Self {
            instances: results.records.len(),
            missing: results.missing(),
            redraws: results.records.iter().map(|record| record.redraws).fold(0, u64::saturating_add),
            never_feasible: results.records.iter().filter(|record| record.draw.is_none()).count(),
            certified: outcomes().filter(|outcome| matches!(outcome, SolveOutcome::Solved { .. })).count(),
            timed_out: outcomes().filter(|&outcome| *outcome == SolveOutcome::TimedOut).count(),
            faults: results.records.iter().flat_map(Record::faults).collect(),
        }
    }

    /// Whether the run is finished, and judged something, and found no fault. A split into more
    /// shards than instances leaves some with nothing to judge, which is no failure.
    pub(crate) fn holds(&self) -> bool {
        self.faults.is_empty() && self.missing == 0 && (self.certified > 0 || self.instances == 0)
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instances, redraws, certified, timed_out, .. } = self;
        write!(f, "Instances: {instances}. Infeasible draws redrawn: {redraws}. ")?;
        write!(f, "Solves: {certified} certified, {timed_out} timed out, {} failed.", self.faults.len())?;
        if self.never_feasible > 0 {
            write!(f, " Instances with no feasible draw: {}.", self.never_feasible)?;
        }
        if self.missing > 0 {
            write!(f, " Unfinished: {} more to run.", self.missing)?;
        }
        Ok(())
    }
}

/// The distinct items in order, with commas.
fn listed<T: Ord + ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().collect::<BTreeSet<T>>().iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

/// The sizes and the weight models of some cells.
pub(super) fn scope(cells: &[Cell]) -> String {
    if cells.is_empty() {
        return "none in this run".into();
    }
    let (sizes, models) =
        (listed(cells.iter().map(|cell| cell.n)), listed(cells.iter().map(|cell| cell.weights.name())));
    format!("n = {sizes} with {models} weights")
}

/// Three significant digits, or all those before the point.
fn rounded(value: f64) -> String {
    let places = [99.95, 9.995, 0.9995, 0.099_95, 0.009_995].iter().filter(|&&limit| value < limit).count();
    format!("{value:.places$}")
}

pub(super) fn summary(results: &Results) -> Vec<Block> {
    let (header, totals) = (&results.header, Totals::of(results));
    let machines = listed(results.records.iter().map(|record| &record.machine));
    let wide = results.records.iter().filter(|record| record.draw.is_some_and(|draw| draw.wide_prices)).count();
    let mut blocks = vec![
        Block::Heading("The run"),
        Block::Text(format!(
            "lapcheck {}, seed {}, a limit of {} s a solve, on {machines}.",
            header.lapcheck, header.plan.seed, header.plan.time_limit
        )),
        Block::Text(format!(
            "{totals} Instances on which the auction and Goldberg-Kennedy needed more than 64 bits: {wide}."
        )),
    ];
    blocks.extend(totals.faults.iter().take(20).cloned().map(Block::Text));
    blocks.push(coverage(results));
    blocks.extend([Block::Heading("Mean time in milliseconds"), means(results, Measure::Seconds, 1e3)]);
    if totals.timed_out > 0 {
        blocks.push(Block::Text("A time-out counts as the limit above, and is left out below.".into()));
    }
    blocks.extend([Block::Heading("Mean steps in thousands"), means(results, Measure::Steps, 1e-3)]);
    blocks.extend([Block::Heading("Mean peak memory in MB, the instance apart"), means(results, Measure::Bytes, 1e-6)]);
    blocks
}

fn coverage(results: &Results) -> Block {
    let mut by_size: BTreeMap<usize, Vec<&Record>> = BTreeMap::new();
    for record in &results.records {
        by_size.entry(record.task.cell.n).or_default().push(record);
    }
    let mut rows = vec![["n", "Weights", "Cells", "Instances", "Redraws"].map(String::from).to_vec()];
    rows.extend(by_size.iter().map(|(n, records)| {
        let cells: BTreeSet<_> = records.iter().map(|record| record.task.cell).collect();
        let redraws = records.iter().map(|record| record.redraws).fold(0, u64::saturating_add);
        let weights = listed(cells.iter().map(|cell| cell.weights.name()));
        vec![n.to_string(), weights, cells.len().to_string(), records.len().to_string(), redraws.to_string()]
    }));
    Block::Table(rows)
}

fn means(results: &Results, measure: Measure, scale: f64) -> Block {
    let (plan, table) = (&results.header.plan, Table::new(results, measure));
    let mut rows = vec![[vec!["s".into(), "n".into()], plan.solvers.clone()].concat()];
    for (side, n) in
        results.records.iter().map(|record| (record.task.cell.side, record.task.cell.n)).collect::<BTreeSet<_>>()
    {
        let each = plan.solvers.iter().map(|solver| match table.mean(solver, &[Level::Side(side), Level::Size(n)]) {
            None => "-".into(),
            Some(mean) if mean.timed_out == 0 => rounded(mean.value * scale),
            Some(mean) => {
                let bound = if measure == Measure::Seconds { "over " } else { "" };
                format!("{bound}{} ({} timed out)", rounded(mean.value * scale), mean.timed_out)
            }
        });
        rows.push([side.to_string(), n.to_string()].into_iter().chain(each).collect());
    }
    Block::Table(rows)
}

impl Judged {
    /// How many claims got each verdict, as a sentence.
    pub(crate) fn tally(claims: &[Self]) -> String {
        let counts = ClaimVerdict::ALL.iter().filter_map(|&verdict| {
            let count = claims.iter().filter(|claim| claim.verdict == verdict).count();
            (count > 0).then(|| format!("{count} {}", verdict.words()))
        });
        format!("Of {} claims: {}.", claims.len(), counts.collect::<Vec<_>>().join(", "))
    }
}

pub(super) fn claims(results: &Results, claims: &[Judged]) -> Vec<Block> {
    let mut cells: Vec<Cell> = results.unthinned().records.iter().map(|record| record.task.cell).collect();
    cells.dedup();
    let tally =
        format!("{} Cells behind those about time: {} ({}).", Judged::tally(claims), cells.len(), scope(&cells));
    let mut rows = vec![["Source", "Claim", "Verdict", "Deciding ratio"].map(String::from).to_vec()];
    rows.extend(
        claims.iter().map(|one| [one.source, one.claim, one.verdict.words(), &one.evidence].map(String::from).to_vec()),
    );
    let rule = format!(
        "Each ratio of mean times has an interval of {ERRORS} standard errors, widened by a factor of {DRIFT}. A claim \
         is reproduced if all its intervals lie where it says, and not reproduced if one lies wholly elsewhere. \
         \"Significantly\" asks for a factor of {CLEAR}, \"equal\" for less than that, and \"a lot\", \"far\", \"big\" \
         and \"huge\" for {BIG}. A claim about counts must hold on every instance."
    );
    vec![Block::Heading("The paper's claims"), Block::Text(tally), Block::Table(rows), Block::Text(rule)]
}
