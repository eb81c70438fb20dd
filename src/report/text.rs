//! Verdicts as text.

use std::fmt::Display;

use crate::check::judge::judgement::{Judgement, Outcome};
use crate::check::witness;
use crate::format::{Taken, as_text};
use crate::instance::{Certificate, Instance, Side, Solution, Status, pairs};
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

/// The verdict on one of several readings of an answer, without hints.
pub(crate) fn right_or_wrong(judgement: &Judgement) -> String {
    judgement.flaw.as_ref().map_or("right".into(), |flaw| format!("wrong: {flaw}"))
}

/// The verdict, with what is best on the instance.
pub(crate) fn judgement(instance: &Instance, judgement: &Judgement) -> String {
    let (text, reference) = (judgement.to_string(), &judgement.reference);
    let (first, hints) = text.split_at(text.find('\n').unwrap_or(text.len()));
    // The proof is not the answer's, whatever certificate that has.
    let best = summary(instance, reference).replacen(
        ", proved by ",
        ", proved by lapcheck with ",
        reference.cost.iter().count(),
    );
    let may_round = instance.scale().places() > 0 && reference.status == Status::Optimal;
    match judgement.outcome {
        Outcome::Wrong => text,
        Outcome::WithinRounding => format!("{first}\nThe best is {best}.{hints}"),
        Outcome::Exact if reference.status == Status::Partial && judgement.loss.is_none() => {
            format!("right that no full matching exists, but it gives no pairs\nThe best is {best}.")
        }
        Outcome::Exact => format!("right: {}{best}{hints}", if may_round { "exactly " } else { "" }),
    }
}

/// A verdict whose first line also says what it is a verdict on.
pub(crate) fn qualified(verdict: &str, what: &str) -> String {
    let (first, rest) = verdict.split_at(verdict.find('\n').unwrap_or(verdict.len()));
    format!("{first}; {what}{rest}")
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
