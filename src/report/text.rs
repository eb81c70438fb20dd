//! Verdicts as text.

use std::fmt::Display;

use crate::check::witness;
use crate::format::{Taken, as_text};
use crate::instance::{Certificate, Instance, Side, Solution, Status, pairs};
use crate::number::Decimal;
use crate::verify::allowance::Explanation;
use crate::verify::answer::Judgement;
use crate::words::count;

/// A solution in one line.
pub(crate) fn summary(instance: &Instance, solution: &Solution) -> String {
    if let Certificate::HallViolator(violator) = &solution.certificate {
        return format!("infeasible: {}", witness::hall_violator(instance, violator));
    }
    let cost = instance.show(&solution.cost.clone().unwrap_or_default());
    let size = pairs(solution.assignment.as_deref().unwrap_or_default()).count();
    if let Some(limit) = instance.cost_limit() {
        let (limit, size) = (instance.show_score(limit), count(size, "pair"));
        return format!("optimal under the cost limit {limit}, {size}, cost {cost}, proved by dual prices");
    } else if solution.status == Status::Optimal {
        return format!("optimal, cost {cost}, proved by dual prices");
    }
    format!("partial, {size} of {} pairs, cost {cost}, proved by a vertex cover and dual prices", instance.full_size())
}

/// A solution with one pair a line, in the file's own names. `check` reads it back.
pub(crate) fn solution(instance: &Instance, solution: &Solution, read: &Taken) -> String {
    let mut lines = vec![format!("# {}; read as {read}", summary(instance, solution))];
    if let Some(assignment) = &solution.assignment {
        lines.push("# row\tcolumn\tweight".into());
        lines.extend(pairs(assignment).map(|(row, col)| {
            let weight = instance.show(&instance.weight(row, col).unwrap_or_default());
            let [row, col] = [(Side::Rows, row), (Side::Cols, col)].map(|(side, at)| as_text(&instance.name(side, at)));
            format!("{row}\t{col}\t{weight}")
        }));
    }
    lines.join("\n")
}

/// The lines that show an instance: a grid, or its edges where a grid would be too large to take in.
pub(crate) fn matrix(instance: &Instance) -> Box<dyn Iterator<Item = String> + '_> {
    let (rows, cols) = (instance.rows(), instance.cols());
    let name = |side, at| as_text(&instance.name(side, at));
    if rows.saturating_mul(cols) > 10_000 {
        let title = format!("{rows}x{cols}, {}: row, column, weight", count(instance.edge_count(), "edge"));
        let line = move |(row, col, weight)| {
            format!("{}\t{}\t{}", name(Side::Rows, row), name(Side::Cols, col), instance.show(&weight))
        };
        return Box::new(std::iter::once(title).chain(instance.edges().map(line)));
    }
    let cell = move |row: usize, col: usize| match (row.checked_sub(1), col.checked_sub(1)) {
        (Some(row), Some(col)) => instance.weight(row, col).map_or("-".into(), |weight| instance.show(&weight)),
        (Some(row), None) => name(Side::Rows, row),
        (None, col) => col.map_or(String::new(), |col| name(Side::Cols, col)),
    };
    let width = |col| (0..=rows).map(|row| cell(row, col).chars().count()).max().unwrap_or(0).min(60);
    let widths: Vec<usize> = (0..=cols).map(width).collect();
    Box::new((0..=rows).map(move |row| {
        let cells = widths.iter().enumerate().map(|(col, width)| format!("{:>width$}", cell(row, col)));
        cells.collect::<Vec<_>>().join("  ")
    }))
}

pub(crate) fn judgement(instance: &Instance, judgement: &Judgement, has_tolerance: bool) -> String {
    let within = if has_tolerance { "the tolerance" } else { "rounding" };
    let brief = |amount: &Option<Decimal>| amount.as_ref().filter(|amount| **amount > Decimal::default()).map(rough);
    // The proof is not the answer's, whatever certificate that has.
    let best = summary(instance, &judgement.reference).replacen(
        ", proved by ",
        ", proved by lapcheck with ",
        usize::from(judgement.reference.cost.is_some()),
    );
    let allowed = brief(&judgement.allowed).unwrap_or_default();
    let mut lines = vec![match (&judgement.flaw, brief(&judgement.loss)) {
        (Some(flaw), _) => format!("wrong: {flaw}"),
        (None, Some(loss)) => {
            format!("right to within {within}: it loses {loss}, and {allowed} is allowed\nThe best is {best}.")
        }
        (None, None) if judgement.reference.status == Status::Optimal && !allowed.is_empty() => {
            format!("right: exactly {best}")
        }
        (None, None) if judgement.reference.status == Status::Partial && judgement.loss.is_none() => {
            format!("right that no full matching exists, but it gives no pairs\nThe best is {best}.")
        }
        (None, None) => format!("right: {best}"),
    }];
    if let Some(error) = brief(&judgement.cost_error).filter(|_| judgement.holds()) {
        lines.push(format!("Its total is right to within {within}: it is off by {error}."));
    }
    if judgement.right_if_transposed {
        lines.push("It would be right if read as row-of-column; lapcheck reads each row's column.".into());
    }
    lines.extend(judgement.explanation.map(|explanation| explained(instance, explanation)));
    lines.join("\n")
}

/// A verdict whose first line also says what it is a verdict on.
pub(crate) fn qualified(verdict: &str, what: &str) -> String {
    let (first, rest) = verdict.split_at(verdict.find('\n').unwrap_or(verdict.len()));
    format!("{first}; {what}{rest}")
}

/// Three digits of an amount.
fn rough(amount: &Decimal) -> String {
    format!("{:.2e}", amount.to_f64())
        .parse::<Decimal>()
        .ok()
        .filter(|rough| *rough > Decimal::default())
        .as_ref()
        .unwrap_or(amount)
        .short()
}

fn explained(instance: &Instance, explanation: Explanation) -> String {
    let summed =
        |name| format!("Adding its weights in {name} could err by as much; --precision {name} allows for that.");
    match explanation {
        Explanation::CastToF32 => {
            "A cast to f32 would explain it: with the weights so rounded, it is as good as the optimum.".into()
        }
        Explanation::CostLimit => Explanation::OF_SHORT.into(),
        Explanation::DroppedAfterSolving => Explanation::OF_DROPPED.into(),
        Explanation::SummedInF32 => summed("f32"),
        Explanation::SummedInF64 => summed("f64"),
        Explanation::HugeStandIn => format!(
            "A huge stand-in for \"forbidden\" would explain it: beside {}, floats lose a difference of this size. \
             Use inf, or a smaller number.",
            instance.value(instance.weights().largest()).abs().short()
        ),
    }
}

/// Text in which each control character but a newline or a tab is spelled out, so that no terminal obeys it.
pub(crate) fn harmless(text: &impl Display) -> String {
    let mut shown = String::new();
    for c in text.to_string().chars() {
        if c.is_control() && !matches!(c, '\n' | '\t') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
