//! Verdicts as text.

use std::fmt::Display;

use crate::check::witness;
use crate::instance::{Certificate, Instance, Side, Solution, Status, pairs};
use crate::number::Decimal;
use crate::verify::allowance::Explanation;
use crate::verify::answer::Judgement;

/// A solution in one line.
pub(crate) fn summary(instance: &Instance, solution: &Solution) -> String {
    if let Certificate::HallViolator(violator) = &solution.certificate {
        return format!("infeasible: {}", witness::hall_violator(instance, violator));
    }
    let cost = instance.show(&solution.cost.clone().unwrap_or_default());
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
            let weight = instance.show(&instance.weight(row, col).unwrap_or_default());
            format!("{}\t{}\t{weight}", instance.name(Side::Rows, row), instance.name(Side::Cols, col))
        }));
    }
    lines.join("\n")
}

pub(crate) fn judgement(instance: &Instance, judgement: &Judgement) -> String {
    let brief = |amount: &Option<Decimal>| amount.as_ref().filter(|amount| **amount > Decimal::default()).map(rough);
    let (best, allowed) = (summary(instance, &judgement.reference), brief(&judgement.allowed).unwrap_or_default());
    let mut lines = vec![match (&judgement.flaw, brief(&judgement.loss)) {
        (Some(flaw), _) => format!("wrong: {flaw}"),
        (None, Some(loss)) => {
            format!("right to within rounding: it loses {loss}, and {allowed} is allowed\nThe best is {best}.")
        }
        (None, None) if judgement.reference.status == Status::Optimal && !allowed.is_empty() => {
            format!("right: exactly {best}")
        }
        (None, None) => format!("right: {best}"),
    }];
    if let Some(error) = brief(&judgement.cost_error).filter(|_| judgement.holds()) {
        lines.push(format!("Its total is right to within rounding: it is off by {error}, and {allowed} is allowed."));
    }
    if judgement.right_if_transposed {
        lines.push("It would be right if read as row-of-column; lapcheck reads each row's column.".into());
    }
    lines.extend(judgement.explanation.map(|explanation| explained(instance, explanation)));
    lines.join("\n")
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
