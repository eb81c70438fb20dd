//! Verdicts as text.

use std::fmt::Display;

use crate::check::witness;
use crate::instance::{Certificate, Instance, Side, Solution, Status, pairs};
use crate::verify::answer::Judgement;

/// A solution in one line.
pub(crate) fn summary(instance: &Instance, solution: &Solution) -> String {
    if let Certificate::HallViolator(violator) = &solution.certificate {
        return format!("infeasible: {}", witness::hall_violator(instance, violator));
    }
    let cost = solution.cost.clone().unwrap_or_default();
    if solution.status == Status::Optimal {
        return format!("optimal, cost {cost}, proved by dual prices");
    }
    let size = pairs(solution.assignment.as_deref().unwrap_or_default()).count();
    format!("partial, {size} of {} pairs, cost {cost}, proved by a vertex cover and dual prices", instance.full_size())
}

/// A solution with one pair a line, in the file's own names. `check` reads it back.
pub(crate) fn solution(instance: &Instance, solution: &Solution) -> String {
    let mut lines = vec![format!("# {}", summary(instance, solution))];
    if let Some(assignment) = &solution.assignment {
        lines.push("# row\tcolumn\tweight".into());
        lines.extend(pairs(assignment).map(|(row, col)| {
            let weight = instance.weight(row, col).unwrap_or_default();
            format!("{}\t{}\t{weight}", instance.name(Side::Rows, row), instance.name(Side::Cols, col))
        }));
    }
    lines.join("\n")
}

pub(crate) fn judgement(instance: &Instance, judgement: &Judgement) -> String {
    match &judgement.flaw {
        None => format!("right: {}", summary(instance, &judgement.reference)),
        Some(flaw) if judgement.right_if_transposed => {
            format!("wrong: {flaw}\nIt would be right if read as row-of-column; lapcheck reads each row's column.")
        }
        Some(flaw) => format!("wrong: {flaw}"),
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
