//! Verdicts on runs and traces, as text.

use std::fmt::Write;

use super::text::summary;
use crate::check::audit::{Audit, AuditOptions};
use crate::check::diff::Comparison;
use crate::instance::Instance;
use crate::solver::Algorithm;
use crate::verify::Verification;
use crate::verify::float::{Ending, FloatComparison, Parting};
use crate::verify::lockstep::Tally;
use crate::words::{count, grouped};

const INVARIANTS: &str = "epsilon-CS, epsilon-optimality and flow = matching at each step; Theorem 2 in each phase";

fn extent(phases: u64, steps: u64) -> String {
    format!("{}, {}", count(phases, "phase"), count(steps, "step"))
}

/// What lockstep runs went through, and which solvers were certified, as indented lines.
pub(crate) fn checked(tally: &Tally, solvers: &[Algorithm]) -> String {
    let names: Vec<&str> = solvers.iter().map(|solver| solver.name()).collect();
    format!(
        "  lockstep    {}, all equal ({}, {}, {} on lone edges)\n  invariants  {INVARIANTS}\n  certified   {}",
        extent(tally.phases, tally.steps),
        count(tally.evictions, "eviction"),
        count(tally.ties, "tie"),
        grouped(tally.lone_edges),
        names.join(", ")
    )
}

pub(crate) fn verification(name: &str, instance: &Instance, report: &Verification) -> String {
    let Tally { phases, steps, .. } = report.tally;
    match (&report.violation, &report.solution) {
        (Some(violation), _) => format!("{name}: FAILS after {}\n  {violation}", extent(phases, steps)),
        (None, Some(solution)) if solution.cost.is_some() => {
            format!("{name}: holds, {}\n{}", summary(instance, solution), checked(&report.tally, &report.solvers))
        }
        (None, solution) => {
            format!("{name}: holds, {}", solution.as_ref().map(|proof| summary(instance, proof)).unwrap_or_default())
        }
    }
}

pub(crate) fn float_comparison(name: &str, comparison: &FloatComparison) -> String {
    let verdict = match comparison.holds() {
        Some(true) => "the two runs agree in f64",
        None => "undecided in f64: the runs agree, but never finish",
        Some(false) if comparison.prices.is_none() && comparison.bids.is_none() => "in f64 both runs miss the optimum",
        Some(false) => "the two runs part in f64",
    };
    let parting = |parting: &Option<Parting>| match parting {
        Some(Parting { phase, step, message }) => format!("differ from step {step}, in phase {phase}: {message}"),
        None => "agree".into(),
    };
    let ending = |ending: &Ending| match &ending.cost {
        Some(cost) => {
            format!("{}, cost {cost}, {}optimal", count(ending.steps, "step"), if ending.optimal { "" } else { "not " })
        }
        None => format!("given up after {}", count(ending.steps, "step")),
    };
    let matchings = match (comparison.matchings_differ, &comparison.auction.cost, &comparison.goldberg_kennedy.cost) {
        (true, ..) => "differ",
        (false, Some(_), Some(_)) => "agree",
        _ => "not reached",
    };
    let rows = [
        ("prices", parting(&comparison.prices)),
        ("bids", parting(&comparison.bids)),
        ("final matchings", matchings.into()),
        ("auction", ending(&comparison.auction)),
        ("goldberg-kennedy", ending(&comparison.goldberg_kennedy)),
    ];
    rows.iter().fold(format!("{name}: {verdict}"), |text, (label, row)| format!("{text}\n  {label:<17} {row}"))
}

pub(crate) fn audit(name: &str, audit: &Audit, options: &AuditOptions) -> String {
    let extent = extent(audit.phases, audit.steps);
    if let Some(violation) = &audit.violation {
        return format!("{name}: illegal after {extent}\n  {violation}");
    }
    let rule = if options.relaxed { "epsilon-CS at each step" } else { "the paper's price update" };
    let (within, proof) = match &options.tolerance {
        Some(tolerance) => (format!(" to within {:e}", tolerance.to_f64()), "an exact search for a better matching"),
        None => (String::new(), "epsilon-CS"),
    };
    let cost = audit.cost.clone().unwrap_or_default();
    format!("{name}: legal and complete: {extent}, {rule}{within}\n  cost {cost}, optimal by {proof}")
}

pub(crate) fn comparison(names: [&str; 2], comparison: &Comparison) -> String {
    let extent = extent(comparison.phases, comparison.steps);
    let Some(difference) = &comparison.difference else { return format!("equivalent: {extent}") };
    let mut text = format!("different after {extent}: {}", difference.message);
    let before = difference.before.iter().map(|entry| (' ', names[0], entry));
    let sides = [('-', names[0], &difference.left), ('+', names[1], &difference.right)];
    let rows = before.chain(sides.into_iter().filter_map(|(mark, name, entry)| Some((mark, name, entry.as_ref()?))));
    let rows: Vec<_> = rows.map(|(mark, name, entry)| (format!("{mark} {name}:{}", entry.line()), entry)).collect();
    let width = rows.iter().map(|(place, _)| place.chars().count()).max().unwrap_or(0);
    for (place, entry) in rows {
        let _ = write!(text, "\n{place:<width$}  {entry}");
    }
    text
}
