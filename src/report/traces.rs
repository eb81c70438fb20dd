//! Verdicts on runs and traces, as text.

use std::fmt::Write;

use super::html::clip;
use super::text::summary;
use crate::check::audit::{Audit, AuditOptions};
use crate::check::diff::Comparison;
use crate::instance::Instance;

use crate::solver::Algorithm;

use crate::verify::Verification;
use crate::verify::float::{Ending, FloatComparison, Parting};
use crate::verify::lockstep::Tally;
use crate::words::{count, extent, grouped};

const INVARIANTS: &str = "epsilon-CS, epsilon-optimality and flow = matching at each step; Theorem 2 in each phase";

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

/// The finding on the end of a run.
fn end(instance: &Instance, audit: &Audit) -> Option<String> {
    let total = |amount| instance.show(amount);
    let optimum = audit.optimum.as_ref().map_or(String::new(), |best| format!("; the optimum is {}", total(best)));
    Some(match (audit.optimal?, &audit.reached) {
        (true, Some(cost)) => format!("cost {}, optimal, proved by dual prices", total(cost)),
        (true, None) => format!("infeasible, as it says: {}", audit.reason),
        (false, None) => format!("{}{optimum}", audit.reason),
        (false, Some(cost)) => {
            let (gap, size) = (audit.gap.as_ref()?, audit.optimum.as_ref()?.to_f64().abs());
            let percent = 100.0 * gap.to_f64() / size;
            let share = match percent {
                0.01..1e6 => format!(" ({percent:.2}%)"),
                _ if percent.is_normal() => format!(" ({percent:.1e}%)"),
                _ => String::new(),
            };
            let allowed = if audit.holds() { ", which is allowed" } else { "" };
            format!("cost {}, not optimal{optimum}, a gap of {}{share}{allowed}", total(cost), total(gap))
        }
    })
}

pub(crate) fn audit(name: &str, instance: &Instance, audit: &Audit, options: &AuditOptions) -> String {
    let extent = extent(audit.phases, audit.steps);
    let rule = if options.relaxed { "epsilon-CS at each step" } else { "the paper's price update" };
    let within = options.tolerance.as_ref().map_or(String::new(), |amount| format!(" to within {:e}", amount.to_f64()));
    let mut text = match (audit.holds(), audit.legal) {
        (true, _) => format!("{name}: legal and complete: {extent}, {rule}{within}"),
        (false, true) => format!("{name}: every step is legal, but the end fails: {extent}, {rule}{within}"),
        (false, false) => format!("{name}: illegal after {extent}"),
    };
    let violation = audit.violation.iter().map(ToString::to_string);
    let end = end(instance, audit).map(|end| if audit.holds() { end } else { format!("end: {end}") });
    let notes = audit.notes.iter().map(|note| format!("note: {note}"));
    for line in violation.chain(end).chain(notes).chain(audit.hints.iter().map(|hint| format!("hint: {hint}"))) {
        let _ = write!(text, "\n  {line}");
    }
    text
}

pub(crate) fn comparison(names: [&str; 2], comparison: &Comparison) -> String {
    let mut text = comparison.to_string();
    let Some(difference) = &comparison.difference else { return text };
    let before = difference.before.iter().map(|entry| (' ', names[0], entry));
    let sides = [('-', names[0], &difference.left), ('+', names[1], &difference.right)];
    let rows = before.chain(sides.into_iter().filter_map(|(mark, name, entry)| Some((mark, name, entry.as_ref()?))));
    let rows: Vec<_> = rows.map(|(mark, name, entry)| (format!("{mark} {name}:{}", entry.line()), entry)).collect();
    let width = rows.iter().map(|(place, _)| place.chars().count()).max().unwrap_or(0);
    for (place, entry) in rows {
        let _ = write!(text, "\n{place:<width$}  {}", clip(&entry.to_string(), 1000));
    }
    text
}
