//! Is a list of pairs a matching of the instance, and at the stated cost?

use super::flaw::{Flaw, FlawKind};
use crate::instance::{Instance, Side, Total, invert, pairs};
use crate::number::Decimal;

/// Each row's column, if the pairs are edges that share no vertex.
pub(crate) fn from_pairs(
    instance: &Instance,
    pairs: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Vec<Option<usize>>, Flaw> {
    let (mut col_of, mut row_of) = (vec![None; instance.rows()], vec![None; instance.cols()]);
    for (row, col) in pairs {
        for (side, vertex, mate, mates) in [(Side::Rows, row, col, &mut col_of), (Side::Cols, col, row, &mut row_of)] {
            let (name, mate_name) = (|| instance.describe(side, vertex), |mate| instance.describe(side.other(), mate));
            let Some(slot) = mates.get_mut(vertex) else {
                let (rows, cols) = (instance.rows(), instance.cols());
                let witness = format!("it uses {}, which a {rows}x{cols} instance does not have", name());
                return Err(Flaw::new(FlawKind::OutOfRange, witness));
            };
            if let Some(earlier) = slot.replace(mate) {
                let witness =
                    format!("{} is used twice: with {} and with {}", name(), mate_name(earlier), mate_name(mate));
                return Err(Flaw::new(FlawKind::UsedTwice, witness));
            }
        }
        if instance.graph().find(row, col).is_none() {
            let (row, col) = (instance.describe(Side::Rows, row), instance.describe(Side::Cols, col));
            return Err(Flaw::new(
                FlawKind::MissingEdge,
                format!("it matches {row} to {col}, but there is no such edge"),
            ));
        }
    }
    Ok(col_of)
}

/// Checks that an assignment has an entry for each row and is a matching.
pub(crate) fn valid(instance: &Instance, assignment: &[Option<usize>]) -> Result<(), Flaw> {
    if assignment.len() != instance.rows() {
        let witness = format!("it has {} entries, but the instance has {} rows", assignment.len(), instance.rows());
        return Err(Flaw::new(FlawKind::WrongLength, witness));
    }
    from_pairs(instance, pairs(assignment)).map(drop)
}

/// Checks that an assignment is a matching whose weights sum to `cost`, and counts its pairs.
pub(crate) fn valid_at_cost(instance: &Instance, assignment: &[Option<usize>], cost: &Decimal) -> Result<usize, Flaw> {
    valid(instance, assignment)?;
    let total = cost_of(instance, assignment);
    if total != *cost {
        return Err(wrong_cost(instance, &Total::Finite(cost.clone()), &total));
    }
    Ok(pairs(assignment).count())
}

pub(crate) fn wrong_cost(instance: &Instance, stated: &Total, total: &Decimal) -> Flaw {
    let sum = instance.show(total);
    let witness = match stated {
        Total::Finite(stated) if instance.show(stated) == sum => {
            format!("it reports the cost {sum}, which is {} from the sum of its pairs", (stated - total).abs().short())
        }
        Total::Finite(stated) => format!("it reports the cost {}, but its pairs sum to {sum}", instance.show(stated)),
        _ => format!("it reports the cost {stated}, but its pairs sum to {sum}"),
    };
    Flaw::new(FlawKind::WrongCost, witness)
}

/// The total of a valid matching, as the user sees it.
pub(crate) fn cost_of(instance: &Instance, matching: &[Option<usize>]) -> Decimal {
    instance.value(instance.total(matching).expect("a valid matching uses edges only"))
}

/// Checks that a valid matching covers the smaller side.
pub(crate) fn full(instance: &Instance, matching: &[Option<usize>]) -> Result<(), Flaw> {
    let (side, left_out) = if instance.rows() <= instance.cols() {
        (Side::Rows, matching.iter().position(Option::is_none))
    } else {
        (Side::Cols, invert(matching, instance.cols()).iter().position(Option::is_none))
    };
    left_out.map_or(Ok(()), |vertex| {
        let witness = format!(
            "it leaves {} unmatched, but every {} needs a partner",
            instance.describe(side, vertex),
            side.noun()
        );
        Err(Flaw::new(FlawKind::Incomplete, witness))
    })
}

/// Rows with the columns that they should take instead.
pub(crate) type Swap = Vec<(usize, Option<usize>)>;

/// The paths and cycles on which two matchings differ. Each can be applied alone.
pub(crate) fn differences(instance: &Instance, given: &[Option<usize>], better: &[Option<usize>]) -> Vec<Swap> {
    let (loser, winner) = (invert(given, instance.cols()), invert(better, instance.cols()));
    let mut seen: Vec<bool> = given.iter().zip(better).map(|(old, new)| old == new).collect();
    let mut found = Vec::new();
    for (start, _) in pairs(better).chain(pairs(given)) {
        let (mut swap, mut stack) = (Swap::new(), vec![start]);
        while let Some(row) = stack.pop() {
            if !std::mem::replace(&mut seen[row], true) {
                swap.push((row, better[row]));
                stack.extend(better[row].and_then(|col| loser[col]));
                stack.extend(given[row].and_then(|col| winner[col]));
            }
        }
        found.extend((!swap.is_empty()).then_some(swap));
    }
    found
}
