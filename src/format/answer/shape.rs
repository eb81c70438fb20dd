//! Tells pairs, a permutation, a 0/1 matrix and a DIMACS solution apart.

use super::json::mate;
use super::tokens::{Text, Token};
use crate::error::{Result, excerpt};
use crate::format::cell::{decimal, natural};
use crate::format::table::{Kind, names_weights, side_named};
use crate::instance::{Instance, Side};
use crate::number::Decimal;
use crate::words::count;

pub(super) struct Pair {
    pub(super) row: Token,
    pub(super) col: Token,
    /// What the answer says that the pair weighs.
    pub(super) weight: Option<Decimal>,
}

/// What an answer lists, in a numbering that is not known yet.
pub(super) enum Shape {
    /// Each row's column.
    Permutation(Vec<Token>),
    Pairs(Vec<Pair>),
    /// The `f` lines of a DIMACS solution; each weight is a flow or a cost.
    Flows(Vec<Pair>),
    /// The positions, from 0, of the ones in a 0/1 matrix.
    Ones(Vec<Pair>),
}

impl Shape {
    pub(super) fn of(text: &mut Text, instance: &Instance, notes: &mut Vec<String>) -> Result<Self> {
        if is_dimacs(text) {
            return flows(text);
        }
        // In a permutation of the right length, a word is a typo and not a heading.
        if text.rows.len() != instance.rows() || text.rows.iter().any(|row| row.len() > 1) {
            drop_headings(text, notes);
        }
        let rows = std::mem::take(&mut text.rows);
        let (height, width, full) = (rows.len(), rows.first().map_or(0, Vec::len), instance.full_size());
        let even = rows.iter().all(|row| row.len() == width);
        if height == 0 && full > 0 && !text.solved {
            return Err(text.error(None, "the answer lists no pair; if none is possible, it should say `infeasible`"));
        }
        if text.solved || height == 0 {
            return pairs(text, rows);
        }
        if even && (height, width) == (instance.rows(), instance.cols()) && (width > 3 || (height > 2 && width > 1)) {
            let bits = rows.iter().flatten().map(|cell| natural(&cell.text).ok().filter(|&bit| bit <= 1));
            // With weights of 0 and 1, pairs would have to name a row past the second.
            if let Some(bits) = bits.collect::<Option<Vec<_>>>() {
                notes.push("read as a matrix with a 1 for each pair".into());
                let ones = rows.iter().flatten().zip(bits).enumerate().filter(|(_, (_, bit))| *bit == 1);
                let pair = |at: usize, cell: &Token| Pair {
                    row: cell.implied(at / width),
                    col: cell.implied(at % width),
                    weight: None,
                };
                return Ok(Self::Ones(ones.map(|(at, (cell, _))| pair(at, cell)).collect()));
            }
        }
        let is_only = |side: Side, cell: &Token| {
            text.labels.find(side, &cell.text).is_some() && text.labels.find(side.other(), &cell.text).is_none()
        };
        if even && height == 2 && width == full && (text.two_arrays || (width > 2 && !is_only(Side::Cols, &rows[0][1])))
        {
            let pairs = rows[0].iter().zip(&rows[1]).map(|(row, col)| Pair {
                row: row.clone(),
                col: col.clone(),
                weight: None,
            });
            // Two pairs with their weights look the same, but they could only be a partial matching.
            if width > 3 || text.two_arrays || !weights_fit(&rows, instance) {
                notes.push("read as a list of rows and then a list of their columns".into());
                return Ok(Self::Pairs(pairs.collect()));
            }
        }
        let unmatched = |cell: &Token| mate(&cell.text) == Ok(None);
        let one_pair = height == 1
            && matches!(width, 2 | 3)
            && !rows[0].iter().any(unmatched)
            && (full == 1 || is_only(Side::Rows, &rows[0][0]));
        let wrapped = width > 3 && rows.iter().map(Vec::len).sum::<usize>() == instance.rows();
        if (height == 1 && !one_pair) || (even && width == 1) || wrapped {
            return Ok(Self::Permutation(rows.into_iter().flatten().collect()));
        }
        pairs(text, rows)
    }
}

fn weights_fit(rows: &[Vec<Token>], instance: &Instance) -> bool {
    (0..2).any(|base| {
        let index = |cell: &Token| mate(&cell.text).ok()??.checked_sub(base);
        let weight = |row: &[Token]| instance.weight(index(&row[0])?, index(&row[1])?);
        !instance.graph().is_complete()
            && rows.iter().all(|row| {
                weight(row).is_some_and(|w| decimal(&row[2].text).is_ok_and(|stated| instance.is_spelling(&stated, &w)))
            })
    })
}

fn pairs(text: &Text, rows: Vec<Vec<Token>>) -> Result<Shape> {
    let pair = |row: Vec<Token>| {
        let mut cells = row.into_iter();
        let (row, col, weight) = (cells.next(), cells.next(), cells.next());
        let (Some(row), Some(col), None) = (row.clone(), col, cells.next()) else {
            return Err(text.error(row.as_ref(), "expected a row, its column and perhaps their weight on this line"));
        };
        if let Some(weight) = weight.as_ref().filter(|weight| Kind::of(&weight.text) == Kind::Text) {
            return Err(text.error(Some(weight), format!("{} is not a weight", excerpt(&weight.text))));
        }
        Ok(Pair { row, col, weight: weight.and_then(|weight| decimal(&weight.text).ok()) })
    };
    rows.into_iter().map(pair).collect::<Result<_>>().map(Shape::Pairs)
}

/// Takes off a title and a header, and follows what the header says about the columns.
fn drop_headings(text: &mut Text, notes: &mut Vec<String>) {
    let is_word = |cell: &Token| cell.text.starts_with(char::is_alphabetic) && Kind::of(&cell.text) == Kind::Text;
    let known = |row: &[Token]| row.iter().any(|cell| text.labels.has(&cell.text));
    // pandas puts its own numbering first, under an empty heading.
    let is_heading = |row: &Vec<Token>| {
        row[0].text.is_empty() || (!known(row) && row.iter().all(|cell| is_word(cell) || cell.text.is_empty()))
    };
    let headings = text.rows.iter().take_while(|row| is_heading(row)).count();
    if headings == 0 || headings == text.rows.len() {
        return;
    }
    let Some(header) = text.rows.drain(..headings).next_back() else { return };
    notes.push(format!("{} at the top passed over as a heading", count(headings, "line")));
    let indexed = header[0].text.is_empty();
    let side = |side| header.iter().position(|cell| side_named(&cell.text) == Some(side));
    let weight = header.iter().position(|cell| names_weights(&cell.text));
    for row in &mut text.rows {
        match side(Side::Rows).zip(side(Side::Cols)) {
            Some((first, second)) if first.max(second) < row.len() && row.len() <= header.len() => {
                *row = [first, second].into_iter().chain(weight).filter_map(|at| row.get(at).cloned()).collect();
            }
            _ if indexed && row.len() > 1 => drop(row.remove(0)),
            _ => {}
        }
    }
}

/// The first word of a line of a DIMACS solution. A comment may have been split at a comma.
fn designator(row: &[Token]) -> &str {
    row[0].text.split(' ').next().unwrap_or("")
}

fn is_dimacs(text: &Text) -> bool {
    let total = |row: &[Token]| row[0].text == "s" && row.len() == 2 && !text.labels.has("s");
    text.rows.iter().any(|row| (row[0].text == "f" && row.len() == 4 && natural(&row[1].text).is_ok()) || total(row))
}

fn flows(text: &mut Text) -> Result<Shape> {
    let mut flows = Vec::new();
    for row in std::mem::take(&mut text.rows) {
        let number = |cell: &Token| decimal(&cell.text).map_err(|cause| text.error(Some(cell), cause));
        match (designator(&row), &row[..]) {
            (comment, _) if comment.starts_with('c') => {}
            ("s", [_, total]) => text.cost = Some(number(total)?),
            ("f", [_, from, to, value]) => {
                flows.push(Pair { row: from.clone(), col: to.clone(), weight: Some(number(value)?) });
            }
            _ => return Err(text.error(row.first(), "expected `s VALUE`, `f SRC DST FLOW` or a `c` comment")),
        }
    }
    Ok(Shape::Flows(flows))
}
