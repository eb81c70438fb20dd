//! The result of `prove` as text.

use crate::prove::record::{Finding, Induction, ProofVerdict, Record, Wiring};
use crate::prove::{CHAIN, ProofPlan};
use crate::words::{count, grouped};

/// The verdict, and then what was covered.
pub(crate) fn text(record: &Record) -> String {
    let mut parts = vec![verdict(record)];
    if record.has_induction() && record.shard.owns(0) {
        let Record { induction: Induction { edges, results }, wiring: Wiring { runs, steps }, .. } = *record;
        let (edges, results) = (count(edges, "case"), count(results, "result"));
        let (runs, steps, persons) = (count(runs, "lockstep run"), count(steps, "step"), record.plan.wiring as u64);
        parts.push(format!(
            "Symbolic, at every degree: {edges} of one more edge in a search, then the step on its {results}\n\
             Wiring: {runs} of {steps} in all, with up to {}",
            count(persons, "person")
        ));
    }
    if !record.symbolic.is_empty() {
        let rows =
            record.symbolic.iter().map(|row| (row.degree.to_string(), [row.orderings, row.steps, row.phase_turns]));
        let table = table("degree", ["orderings", "steps", "phase turns"], rows);
        parts.push(format!("Symbolic, by degree: {}\n{table}", CHAIN.join(" = ")));
    }
    if !record.exhaustive.is_empty() {
        let rows = record.exhaustive.iter().map(|row| {
            let counts = [row.instances, row.infeasible, row.effort.searches, row.effort.states, row.effort.steps];
            (format!("{}x{}", row.rows, row.cols), counts)
        });
        let table = table("shape", ["instances", "infeasible", "searches", "states", "steps"], rows);
        parts.push(format!("Exhaustive: {}\n{table}", bounds(&record.plan)));
    }
    parts.join("\n\n")
}

fn bounds(plan: &ProofPlan) -> String {
    let cells: Vec<String> = plan.cells.iter().map(|cell| cell.map_or("missing".into(), |w| w.to_string())).collect();
    let alphas: Vec<String> = plan.alphas.iter().map(ToString::to_string).collect();
    let searched =
        if plan.symmetry { "one search for each class under row and column swaps" } else { "no symmetry used" };
    let fewer = plan.shapes().filter(|&shape| plan.alphas_of(shape) != plan.alphas);
    let fewer: Vec<String> = fewer.map(|(rows, cols)| format!("{rows}x{cols}")).collect();
    let exception = match alphas.last() {
        Some(last) if !fewer.is_empty() => format!(" (only {last} on {})", fewer.join(", ")),
        _ => String::new(),
    };
    format!("cells {}; alpha {}{exception}; {searched}", cells.join(", "), alphas.join(", "))
}

/// Right-aligned counts with their totals.
fn table<const N: usize>(label: &str, heads: [&str; N], rows: impl Iterator<Item = (String, [u64; N])>) -> String {
    let mut rows: Vec<_> = rows.collect();
    let totals = std::array::from_fn(|at| rows.iter().map(|row| row.1[at]).fold(0, u64::saturating_add));
    rows.push(("all".into(), totals));
    let line = |label: &str, cells: [String; N]| {
        let padded: [String; N] = std::array::from_fn(|at| {
            format!("{:>width$}", cells[at], width = heads[at].len().max(grouped(totals[at]).len()))
        });
        format!("  {label:<6}  {}", padded.join("  "))
    };
    let body = rows.iter().map(|(label, counts)| line(label, counts.map(grouped)));
    std::iter::once(line(label, heads.map(String::from))).chain(body).collect::<Vec<_>>().join("\n")
}

fn verdict(record: &Record) -> String {
    let (plan, findings) = (&record.plan, &record.findings);
    match (record.verdict(), findings.failure.as_ref().or(findings.undecided.as_ref())) {
        (ProofVerdict::Proved, _) => {
            let mut lines = vec!["proved: the auction and Goldberg-Kennedy take the same steps".into()];
            if record.has_induction() {
                lines.push("  at any size and degree, for any weights and alpha, in exact arithmetic".into());
            } else if plan.degree > 0 {
                let edges = count(plan.degree as u64, "edge");
                lines.push(format!(
                    "  for any weights, in the symbolic cases below: one bidder with at most {edges}, among persons \
                     with one each\n    (lapcheck {} made this record, and proved nothing of other graphs)",
                    record.lapcheck
                ));
            }
            if plan.size > 0 {
                let instances = count(record.instances(), "instance");
                lines.push(format!("  in every run on the {instances} below, each of which ends at an optimum"));
            }
            lines.push(if record.has_induction() {
                "trusted: the compiler, this prover, and the wiring that stores each algorithm's state (docs/proofs.md)"
            } else {
                "trusted: the compiler and this prover (docs/proofs.md)"
            }.into());
            lines.join("\n")
        }
        (ProofVerdict::ShardHolds, _) => {
            format!(
                "shard {} holds. It is a part only: `lapcheck merge` on all the shards gives the proof",
                record.shard
            )
        }
        (verdict, Some(Finding { case, rule, message, .. })) => {
            let word = if verdict == ProofVerdict::Fails { "fails" } else { "undecided" };
            let rule = rule.as_ref().map(|rule| format!(" [{rule}]")).unwrap_or_default();
            format!("{word}: {case}: {message}{rule}")
        }
        _ if !record.finished => {
            "undecided: the time ran out; raise --max-seconds, or split the work with --shard".into()
        }
        _ if (record.instances(), record.orderings()) == (0, 0) => "undecided: nothing was judged".into(),
        _ => "undecided: the cases that were run do not add up to the bounds".into(),
    }
}
