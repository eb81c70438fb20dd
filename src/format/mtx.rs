//! Matrix Market. A stored zero is an edge; an entry that is not stored is not.

use super::cell::Weight;
use super::collect::{EdgeList, Matrix};
use super::fault::{Result, ensure, fail};
use super::limits::EDGES;
use super::line::{Line, words};
use super::lines::Lines;
use super::orlib::numbered_from_one;
use super::reading::Reading;
use crate::error::excerpt;
use crate::instance::Instance;

const NO_SIZE: &str = "the file ends before the line that gives its size";

/// Whether the file is an array, a pattern, one triangle, and one whose mirror image is negated.
fn banner(line: Line, reading: &mut Reading) -> Result<[bool; 4]> {
    let [start, object, layout, field, symmetry] = line.exactly("%%MatrixMarket matrix LAYOUT FIELD SYMMETRY")?;
    let choose = |word: &str, choices: &[&'static str]| match choices.iter().find(|it| it.eq_ignore_ascii_case(word)) {
        Some(&choice) => Ok(choice),
        None => fail!(line.at(word), "expected {}, but found {}", choices.join(" or "), excerpt(word)),
    };
    choose(start, &["%%MatrixMarket", "%MatrixMarket"])?;
    choose(object, &["matrix"])?;
    let array = choose(layout, &["coordinate", "array"])? == "array";
    let fields = ["real", "integer", "double", "unsigned-integer", "pattern"];
    let pattern = choose(field, &fields[..fields.len() - usize::from(array)])? == "pattern";
    let symmetry = choose(symmetry, &["general", "symmetric", "skew-symmetric", "hermitian"])?;
    reading.facts.extend((symmetry != "general").then(|| symmetry.into()));
    reading.facts.extend(pattern.then(|| "a pattern, so every weight is 1".into()));
    Ok([array, pattern, symmetry != "general", symmetry == "skew-symmetric"])
}

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let [array, pattern, mirrored, skew] = banner(lines.next_words(&[])?.ok_or(NO_SIZE)?, reading)?;
    let (limits, line) = (reading.limits, lines.next_words(&['%'])?.ok_or(NO_SIZE)?);
    let plain = || line.exactly("ROWS COLUMNS").map(|[rows, cols]| [rows, cols, cols]);
    let [rows, cols, last] = if array { plain() } else { line.exactly("ROWS COLUMNS ENTRIES") }?;
    let (rows, cols) = (line.size(rows, |rows| limits.side(rows))?, line.size(cols, |cols| limits.side(cols))?);
    ensure!(!mirrored || rows == cols, (line.number, 0), "a symmetric matrix is square, not {rows}x{cols}");
    // An array lists each column from this row down.
    let top = |col| if mirrored { col + usize::from(skew) } else { 0 };
    let mut places = (0..cols).flat_map(|col| (top(col)..rows).map(move |row| (row, col)));
    let stored = |cols| limits.matrix(rows as u64, cols).map(|(_, cols)| (0..cols).map(|col| rows - top(col)).sum());
    let promised = line.size(last, |last| if array { stored(last) } else { limits.check(EDGES, last) })?;

    let (header, mut found) = (line.number, 0);
    let (mut columns, mut edges) = (Matrix::new(limits), EdgeList::new(limits));
    let mut push = |line: Line, word: &str, (row, col), weight: Option<Weight>| {
        found += 1;
        ensure!(found <= promised, line.at(word), "more entries than the {promised} that line {header} promises");
        if mirrored && row != col {
            edges.push(col, row, weight.clone().map(|weight| if skew { weight.negated() } else { weight }))?;
        }
        if array && !mirrored { columns.push_wrapping(weight, rows) } else { edges.push(row, col, weight) }
    };
    lines.each(&['%'], |line, first| {
        if array {
            let mut cell = |word| push(line, word, places.next().unwrap_or_default(), line.weight(word, reading)?);
            return words(line.text).try_for_each(&mut cell);
        }
        let plain = || line.exactly("ROW COLUMN").map(|[row, col]| [row, col, "1"]);
        let [row, col, value] = if pattern { plain() } else { line.exactly("ROW COLUMN VALUE") }?;
        let ends = (line.index(row, "row", rows)?, line.index(col, "column", cols)?);
        push(line, first, ends, line.weight(value, reading)?)
    })?;

    ensure!(found == promised, (header, 0), "this promises {promised} entries, but the file has {found}");
    for at in (0..rows).filter(|_| array && skew) {
        edges.push(at, at, Some(Weight::whole(0)))?;
    }
    if array && !mirrored { columns.finish_as(rows, cols, true) } else { edges.finish(rows, cols, reading) }
        .map(numbered_from_one)
}
