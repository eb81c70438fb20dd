//! What one cell of an answer may hold: an index, no partner, a mark or an amount.

use std::collections::HashSet;

use crate::error::excerpt;
use crate::format::cell::{Cell, decimal, natural};
use crate::format::fault::{Result, ensure, fail};
use crate::format::tree::{Form, Node};
use crate::instance::Total;
use crate::number::Decimal;

/// An index too large for any instance is still an index: a wrong answer, not a malformed one.
pub(super) fn index(word: &str) -> Result<usize> {
    match natural(word) {
        Err(_) if decimal(word).is_ok_and(|value| value.places() == 0 && value > Decimal::default()) => Ok(usize::MAX),
        index => Ok(usize::try_from(index?).unwrap_or(usize::MAX)),
    }
}

/// An index, or `None` for the partner of an unmatched vertex.
pub(super) fn partner(cell: &Node) -> Result<Option<usize>> {
    if let Form::Integer(value @ -1..) = cell.form {
        return Ok(usize::try_from(value).ok());
    } else if cell.is_null() || cell.text == "-1" {
        return Ok(None);
    }
    cell.parse(|word| {
        index(word).map(Some).or_else(|_| match Cell::parse(word) {
            Ok(Cell::Gap(_)) => Ok(None),
            Ok(Cell::Weight(weight)) if weight.clone().into_decimal().to_i64() == Some(-1) => Ok(None),
            _ => fail!("{} is not an index, nor null or -1 for an unmatched row", excerpt(word)),
        })
    })
}

pub(super) fn is_unmatched(cell: &Node) -> bool {
    matches!(partner(cell), Ok(None))
}

/// Whether both have -1 at the same places, as padded rows and columns do.
pub(super) fn have_same_gaps(first: &[Node], second: &[Node]) -> bool {
    first.iter().map(is_unmatched).eq(second.iter().map(is_unmatched))
}

/// The first `length` cells if only padding follows them, and else all the cells.
pub(super) fn unpadded(cells: &[Node], length: usize) -> &[Node] {
    cells.split_at_checked(length).filter(|(_, rest)| rest.iter().all(is_unmatched)).map_or(cells, |(kept, _)| kept)
}

/// The value of a cell of a mask, where `True` is 1 and `False` is 0.
pub(super) fn mark(cell: &Node) -> Option<i64> {
    if let Form::Integer(value) = cell.form {
        return Some(value);
    }
    cell.text.to_lowercase().parse::<bool>().map(i64::from).ok().or_else(|| amount(cell).ok()?.to_i64())
}

/// A finite number. A float from memory means its exact value.
pub(super) fn amount(cell: &Node) -> Result<Decimal> {
    match cell.form {
        Form::Integer(value) => Ok(value.into()),
        Form::Float(value) => Decimal::exactly(value).map_or_else(|| fail!("{value} is not a number"), Ok),
        _ => cell.parse(decimal),
    }
}

/// A stated total, which may be infinite or NaN.
pub(super) fn total(cell: &Node) -> Result<Total> {
    amount(cell)
        .map(Total::Finite)
        .or_else(|_| cell.parse(|word| word.parse().or_else(|_| fail!("the cost {} is not a number", excerpt(word)))))
}

/// A row and a column, of which one may be left unmatched.
pub(super) type Ends = (Option<usize>, Option<usize>);

/// The pairs that have both ends. No other may leave one of their vertices unmatched.
pub(super) fn matched(listed: &[Ends]) -> Result<Vec<(usize, usize)>> {
    let lone: HashSet<&Ends> = listed.iter().filter(|(row, col)| row.and(*col).is_none()).collect();
    let mut pairs = Vec::with_capacity(listed.len());
    pairs.extend(listed.iter().filter_map(|&(row, col)| row.zip(col)));
    let is_lone = |&(row, col): &(usize, usize)| lone.contains(&(Some(row), None)) || lone.contains(&(None, Some(col)));
    ensure!(!pairs.iter().any(is_lone), "a row or a column is listed both in a pair and as unmatched");
    Ok(pairs)
}
