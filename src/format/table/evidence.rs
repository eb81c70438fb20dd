//! What a table's first rows say to each question about its layout.
//!
//! Each function lists its reasons from the strongest down, and the first that holds decides.

use std::collections::HashSet;

use super::record::{BLANKS, Record};
use super::top::{Columns, Top};
use super::words::{
    Kind, are_distinct, counts_from, is_numberlike, is_wordy, names_ids, names_labels, plain_integer, side_named,
};
use crate::format::cell::{decimal, natural};
use Lean::{Even, Hardly, No, Yes};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lean {
    No,
    /// No, but a note should name the other reading.
    Hardly,
    Even,
    Yes,
}

impl Lean {
    pub(super) fn sure(yes: bool) -> Self {
        if yes { Yes } else { No }
    }

    /// The first of these whose condition holds, or else `No`.
    fn first<const N: usize>(rules: [(bool, Self); N]) -> Self {
        rules.into_iter().find(|&(holds, _)| holds).map_or(No, |(_, lean)| lean)
    }
}

fn are_words<'c>(cells: impl Iterator<Item = &'c str> + Clone) -> bool {
    Kind::Number.count(cells.clone()) == 0 && Kind::Text.count(cells) > 0
}

fn rises<'c>(cells: impl Iterator<Item = &'c str>) -> bool {
    cells.map(|cell| decimal(cell).ok()).is_sorted_by(|a, b| a.is_some() && a < b)
}

/// The first number and the step, if three or more whole numbers go up in equal steps.
fn steps<'c>(cells: impl Iterator<Item = &'c str>) -> Option<(u64, u64)> {
    let numbers: Vec<u64> = cells.map(plain_integer).collect::<Option<_>>()?;
    let step = numbers.get(1)?.checked_sub(numbers[0]).filter(|&step| step > 0 && numbers.len() >= 3)?;
    numbers.windows(2).all(|two| two[1].checked_sub(two[0]) == Some(step)).then_some((numbers[0], step))
}

/// Is there a header: the row of words above the numbers, or else the first row of numbers?
pub(super) fn header(top: &Top, labelled: Option<bool>) -> Lean {
    let Some(header) = top.header else { return numeric_header(top, labelled) };
    let corner = if top.is_cornerless() { labelled.map_or(lacks_corner(top), Lean::sure) } else { No };
    let prose = top.sample.separator == BLANKS || header.len() < top.extent.saturating_sub(1);
    let title = prose && header.extent() != top.extent && header.cells(0).any(is_wordy);
    if title { corner } else { Yes }
}

/// Does a header that is one cell short stand over row labels?
fn lacks_corner(top: &Top) -> Lean {
    let (Some(header), firsts) = (top.header, top.column(top.margin)) else { return No };
    let quoted = top.rows().all(|row| row.is_quoted(0) && !row.is_quoted(1));
    Lean::first([
        (top.overhangs(header), Yes),
        (header.get(top.margin).is_empty() || names_labels(header.get(top.margin)), No),
        (are_words(firsts.clone()) || quoted, Yes),
        (counts_from(firsts).is_some(), if header.cells(0).any(is_wordy) { Even } else { Yes }),
    ])
}

fn numeric_header(top: &Top, labelled: Option<bool>) -> Lean {
    let below = top.headed(true);
    let (Some(first), Some(_)) = (top.rows().next(), below.rows().next()) else { return No };
    if below.header.is_none() {
        // The first line gives the shape. Above two columns it could as well be a row.
        return Lean::first([(top.extent > 2, Yes), (top.sample.separator == BLANKS, Even), (true, Hardly)]);
    }
    let (corner, heads, labels) = (first.get(top.margin), first.cells(top.margin + 1), below.column(top.margin));
    let (start, worded) = (counts_from(heads.clone()), are_words(labels.clone()));
    let counted = counts_from(labels.clone()).is_some();
    if top.sample.rule == Some(first.line + 1) {
        return Yes;
    }
    if first.len() + 1 == top.extent && (top.sample.separator == BLANKS || first.is_quoted(0)) {
        return Lean::sure(below.overhangs(first) || (counts_from(first.cells(0)).is_some() && (worded || counted)));
    }
    let (width, height) = (heads.clone().count(), labels.clone().count());
    let is_text = Kind::of(corner) == Kind::Text;
    if labelled == Some(false) || width == 0 || !(corner.is_empty() || is_text) {
        return numbering(top, false, false);
    }
    if is_text && !names_labels(corner) {
        // `nurse` above `Ann` and `Bob` is not one of them, nor is a row in equal steps like the others.
        let style = |cell: &str| (cell.starts_with(char::is_lowercase), cell.ends_with(char::is_numeric));
        let unlike = labels.clone().all(|label| style(label) != style(corner)) && (height > 1 || start == Some(0));
        let regular = steps(heads.clone()).is_some_and(|(first, _)| first >= 10 || width > 3) && is_wordy(corner);
        let regular = regular && height > 1 && below.rows().all(|row| steps(row.cells(top.margin + 1)).is_none());
        let names = worded && width > 1 && ((unlike && rises(heads.clone())) || (regular && start.is_none()));
        return Lean::first([
            (!worded && !is_numberlike(corner) && counted && start.is_some() && width > 1, Yes),
            (names && heads.clone().all(|cell| plain_integer(cell).is_some()), Even),
            (worded, numbering(top, false, true)),
        ]);
    }
    if is_text {
        return if start.is_some() || !worded || corner.contains('\\') || labelled.is_some() { Yes } else { Even };
    }
    // A table of distances leaves its whole diagonal empty, and the corner is part of that.
    let diagonal = width == height && below.rows().zip(top.margin + 1..).all(|(row, at)| row.get(at).is_empty());
    let pandas = start == Some(0) && width >= 3 && are_distinct(labels.clone());
    let numbered = pandas || (counted && start.is_some() && (start == Some(0) || width > 1));
    let quoted = first.is_quoted(top.margin + 1) && !below.rows().any(|row| row.is_quoted(top.margin + 1));
    let both = || heads.clone().chain(labels.clone());
    let could_name = are_distinct(heads.clone()) && are_distinct(labels.clone()) && Kind::Gap.count(both()) == 0;
    let whole = both().all(|cell| plain_integer(cell).is_some());
    Lean::first([
        (worded || quoted || (numbered && !diagonal) || labelled.is_some(), Yes),
        (could_name && ((rises(heads.clone()) && rises(labels.clone())) || (whole && !below.has_holes())), Even),
    ])
}

/// Does the first column name the rows?
pub(super) fn labels(top: &Top) -> Lean {
    let firsts = top.column(top.margin);
    if top.is_cornerless() && lacks_corner(top) != No {
        return Yes;
    }
    let (corner, width) =
        (top.header.map(|header| header.get(top.margin)), top.header.map_or(top.extent, Record::extent));
    let (numbers, texts) = (Kind::Number.count(firsts.clone()), firsts.clone().filter(|c| Kind::of(c) == Kind::Text));
    let fractions = firsts.clone().any(|cell| Kind::of(cell) == Kind::Number && cell.contains(['.', ',']));
    let named = corner.is_some_and(names_labels) && are_distinct(firsts.clone()) && !fractions;
    let most = 2 * texts.clone().count() > firsts.count();
    // `O1`, `O2` are names; a lone `O1` or a column of `5%` may be numbers.
    let lettered = texts.clone().count() > 1
        && texts.clone().all(|cell| cell.starts_with(|c: char| c.is_alphabetic() || c == '#' || c == '['));
    let counted = |header: &Record| counts_from(header.cells(top.margin + 1)).and(counts_from(top.column(top.margin)));
    Lean::first([
        (width <= top.margin + 1, No),
        (top.header.and_then(counted).is_some() && corner.is_some_and(is_wordy), Yes),
        (corner.is_some_and(|corner| corner.is_empty() || corner.contains('\\')), Yes),
        // `left,middle,right` over a square of numbers names three columns alike.
        (named && numbers + top.margin == width && !corner.is_some_and(names_ids), Even),
        (named, Yes),
        (most && (numbers > 0 || (!lettered && texts.clone().all(is_numberlike))), Even),
        (most, Yes),
        (true, numbering(top, true, false)),
    ])
}

/// Is the first column, or else the first row, a numbering with no corner cell to show it? That
/// goes by how unlikely such weights would be, among the others and in a matrix of this shape.
fn numbering(top: &Top, column: bool, labelled: bool) -> Lean {
    let Some(first) = top.rows().next() else { return No };
    let start = top.margin + usize::from(labelled);
    let line: Vec<&str> = if column { top.column(start).collect() } else { first.cells(start).collect() };
    let cols = top.header.map_or(top.extent, Record::extent).max(top.extent) - start;
    // Until its last row is read, a matrix is taken to be square.
    let rows = top.height.unwrap_or_else(|| cols.max(top.rows().count()));
    let (length, across) = if column { (rows, cols) } else { (cols, rows) };
    if length < 2
        || across < 2
        || (!column && line.len() < cols)
        || line.iter().any(|cell| plain_integer(cell).is_none())
    {
        return No;
    }
    let (headed, square_without) = (top.header.is_some(), across == length + 1);
    let Some(from) = counts_from(line.iter().copied()) else {
        let ids = headed && square_without && are_distinct(line.iter().copied());
        let regular = steps(line.iter().copied()).filter(|_| headed && across != length);
        let serial = regular.is_some_and(|(first, step)| step == 1 && (first >= 10 || length > 4));
        return Lean::first([(serial, Even), (ids || regular.is_some(), Hardly)]);
    };
    let others = top.rows().skip(usize::from(!column)).flat_map(|row| row.cells(start + usize::from(column)));
    let others: Vec<&str> = others.filter(|cell| Kind::of(cell) == Kind::Number).take(2_000).collect();
    let within = |bound: usize| {
        let size = |cell: &str| decimal(cell).ok()?.to_i64().map(i64::unsigned_abs);
        others.iter().filter(|cell| size(cell).is_some_and(|size| size <= bound as u64)).count()
    };
    let fractions = from == 0 && others.iter().all(|cell| cell.contains(['.', ',']));
    let apart = length < 10 && 4 * within(3 * length + 3) <= others.len();
    let likely = match (from, headed) {
        (_, true) => apart || square_without || (length >= 3 && across != length),
        // A line of words that fits no column may still be the headings, with blanks in them.
        _ if top.passed_over.is_some() && (apart || from == 0) => true,
        (0, false) => (square_without && length >= 3) || (length >= 5 && across != length),
        (_, false) => square_without && length >= 4,
    };
    Lean::first([
        (column && top.passed_over.is_some_and(|heading| top.overhangs(heading)), Yes),
        (length < 5 && within(length) == others.len(), No),
        (fractions || likely || (labelled && apart && from == 0), Even),
        (length >= 5 || apart || (from == 0 && across != length) || (square_without && length >= 3), Hardly),
    ])
}

/// Has a list of edges a header? pandas heads a stacked matrix with `,,0` or `worker,task,0`.
pub(super) fn edge_header(top: &Top, columns: &Columns) -> Lean {
    let (None, Some(first)) = (top.header, top.rows().next()) else { return Yes };
    let each = |test: &dyn Fn(&str, usize) -> bool| columns.ends.iter().all(|&at| test(first.get(at), at));
    let below = |at| top.column(at).skip(1);
    let unnamed = first.get(columns.weight) == "0" && below(0).next().is_some();
    let recurs = |at| 2 * below(at).collect::<HashSet<_>>().len() <= below(at).count();
    Lean::first([
        (each(&|head, _| head.len() > 1 && side_named(head).is_some()) && unnamed, Yes),
        (each(&|head, _| head.is_empty() || head.starts_with("level_")) && unnamed, Yes),
        (each(&|head, at| Kind::of(head) == Kind::Text && recurs(at) && below(at).all(|c| c != head)) && unnamed, Even),
    ])
}

/// Is the table a list of edges? The header knows `named` of the two: its ends and its weight.
pub(super) fn edges(top: &Top, columns: &Columns, named: usize) -> Lean {
    let [persons, objects] = columns.ends.map(|at| top.column(at));
    let rows = objects.clone().count();
    let is_name =
        |cell: &&str| Kind::of(cell) == Kind::Text && cell.contains(char::is_alphabetic) && !cell.starts_with('#');
    let has_names = Kind::Number.count(objects.clone()) == 0 && 2 * objects.clone().filter(is_name).count() > rows;
    let corner = top.header.map(|header| header.get(top.margin));
    let labelled = corner == Some("") && columns.ends[0] > top.margin && Kind::Text.count(top.column(top.margin)) > 0;
    let indices =
        !labelled && persons.clone().all(|cell| !cell.is_empty()) && objects.clone().all(|c| natural(c).is_ok());
    let stacked = top.header.is_some_and(|header| header.get(columns.weight) == "0" && columns.width == top.margin + 3);
    let stacked = stacked && indices && persons.zip(objects).collect::<HashSet<_>>().len() == rows;
    Lean::first([
        (corner.is_some_and(|corner| corner.contains('\\')) || top.extent < top.margin + 2, No),
        (has_names && (rows > 1 || top.header.is_some()), Yes),
        (named == 2 || (named == 1 && indices), Yes),
        (stacked && corner.is_some_and(|corner| corner.starts_with("level_")), Yes),
        (indices && top.extent > columns.weight && ((stacked && corner == Some("")) || are_keys(top, columns)), Even),
    ])
}

/// Whether two columns of numbers behave as a list's keys do, and not as weights.
fn are_keys(top: &Top, &Columns { ends, weight, .. }: &Columns) -> bool {
    let rows = top.rows().count();
    // `0.0` beside a bare `1` is how a written matrix says that it is one.
    let marked = top.rows().take(1).any(|row| row.get(0).ends_with(".0") && !row.get(1).contains('.'));
    let numbers = ends.map(|at| top.column(at).filter_map(|cell| natural(cell).ok()).collect::<Vec<_>>());
    let keys = numbers.iter().flatten().copied();
    let (least, most) = (keys.clone().min().unwrap_or(0), keys.max().unwrap_or(0));
    let within = |range: std::ops::RangeInclusive<u64>| {
        top.column(weight).filter(|cell| natural(cell).is_ok_and(|weight| range.contains(&weight))).count()
    };
    let pairs: Vec<(u64, u64)> = numbers[0].iter().copied().zip(numbers[1].iter().copied()).collect();
    let in_order = pairs.len() == rows
        && pairs.first().is_some_and(|first| first.0 <= 1)
        && pairs.is_sorted_by(|a, b| a < b && b.0 - a.0 <= 1)
        && pairs.windows(2).any(|two| two[0].0 == two[1].0);
    let sizes = ends.map(|at| top.column(at).collect::<HashSet<_>>().len());
    let gapless = |side: usize| numbers[side].iter().all(|&number| number <= sizes[side] as u64);
    let distinct = top.column(ends[0]).zip(top.column(ends[1])).collect::<HashSet<_>>().len() == rows;
    let (complete, gapless) = (distinct && sizes[0] * sizes[1] == rows, gapless(0) && gapless(1));
    let keyed = distinct && sizes.iter().all(|size| 4 * size <= 3 * rows) && (complete || gapless);
    // A short matrix of tiny weights is often in order by chance, or has two columns like keys among many.
    let (tiny, is_narrow) = (rows < 8 && within(0..=most.max(3)) == rows, top.extent == top.margin + 3);
    let is_full = top.header.is_some() && complete && gapless && (!tiny || top.extent <= top.margin + 4);
    let unlike = 2 * within(least..=most) < rows || (complete && rows >= 6);
    (is_full && (keyed || (rows >= 3 && pairs.first() == Some(&(0, 0)))))
        || (rows >= 4 && !marked && ((in_order && !tiny && is_narrow) || (keyed && unlike)))
}
