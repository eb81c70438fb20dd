//! The title, the header and the index of an answer that is a table.

use super::cells::mark;
use super::extras::numbers_among;
use super::text::{Grouping, Text};
use crate::error::excerpt;
use crate::format::cell::{among, natural};
use crate::format::fault::{Result, ensure};
use crate::format::table::{Kind, names_weights, side_named};
use crate::format::tree::Node;
use crate::instance::Side;
use crate::words::count;

/// Headings of a column that says whether its pair is in the matching.
const CHOICES: &str = "assigned chosen selected matched used flow x";

/// Whether the cells count up from a number, as row numbers do.
pub(super) fn counts<'t>(cells: impl Iterator<Item = &'t Node>, from: u64) -> bool {
    cells.zip(from..).all(|(cell, next)| cell.text.parse() == Ok(next))
}

/// Takes off a title, and a header and an index that can be nothing else. Follows what the header
/// says about the columns, and returns a note.
pub(super) fn take_headings(text: &mut Text) -> Result<Option<String>> {
    let is_word = |cell: &Node| {
        cell.text.starts_with(char::is_alphabetic)
            && Kind::of(&cell.text) == Kind::Text
            && numbers_among(&cell.text).next().is_none()
            && cell.text.to_lowercase().parse::<bool>().is_err()
    };
    let width = text.rows.last().map_or(0, Vec::len);
    // A printed frame has no heading over its index, and a saved one has an empty heading.
    let overhangs =
        |row: &[Node]| row.len() + 1 == width && text.rows.last().is_some_and(|last| row[0].at.1 > last[0].at.1 + 1);
    let is_heading = |row: &&Vec<Node>| {
        let words = row.iter().all(|cell| (is_word(cell) && !text.labels.has(&cell.text)) || cell.text.is_empty());
        let names = row
            .iter()
            .all(|cell| text.labels.has(&cell.text) || natural(&cell.text).is_ok_and(|at| at <= row.len() as u64));
        row[0].text.is_empty() || words || (names && overhangs(row))
    };
    let headings = text.rows.iter().take_while(is_heading).count();
    // In a permutation of the right length, a word is a typo and not a heading.
    let permutation = text.rows.len() == text.instance.rows() && text.rows.iter().all(|row| row.len() == 1);
    let find = |header: &[Node], test: &dyn Fn(&str) -> bool| header.iter().position(|cell| test(&cell.text));
    let ends = |header: &[Node]| {
        let [row, col] = [Side::Rows, Side::Cols].map(|side| find(header, &|cell| side_named(cell) == Some(side)));
        row.zip(col)
    };
    // Under a cost limit, a frame of pairs may be empty.
    let is_bare = text.instance.cost_limit().is_some() && matches!(&text.rows[..], [only] if ends(only).is_some());
    let is_all = headings == text.rows.len() && !is_bare;
    if headings == 0 || is_all || permutation || text.grouping != Grouping::Lines || text.is_dimacs() {
        return Ok(None);
    }
    let overhangs = overhangs(&text.rows[headings - 1]);
    let mut header = text.rows.drain(..headings).next_back().unwrap_or_default();
    let numbered = (0..2).any(|from| counts(text.rows.iter().map(|row| &row[0]), from));
    let unweighed = find(&header, &names_weights).is_none();
    let short = header.len() + 1 == width
        && (overhangs || (ends(&header).is_some() && numbered && text.rows[0][0].text == "0"));
    if short {
        header.insert(0, Node::default());
    }
    let named =
        ends(&header).map(|(row, col)| [row, col].into_iter().chain(find(&header, &names_weights)).collect::<Vec<_>>());
    // A model's variables: every pair, and whether it is chosen.
    for (at, head) in
        header.iter().enumerate().filter(|(at, _)| named.as_ref().is_some_and(|named| !named[..2].contains(at)))
    {
        let marks: Option<Vec<i64>> = text.rows.iter().map(|row| row.get(at).and_then(mark)).collect();
        let chooses = text.rows.len() > text.instance.full_size() || among(&head.text.to_lowercase(), CHOICES);
        let is_choice = marks.is_some_and(|marks| marks.contains(&0) && marks.iter().all(|mark| (0..2).contains(mark)));
        let is_choice = is_choice && chooses && !head.text.is_empty();
        ensure!(!is_choice, head.at, "{} seems to say which pairs are chosen; list only those", excerpt(&head.text));
    }
    // An index beside one column of partners holds the rows, unless it merely counts them all.
    let holds_rows =
        if unweighed { width == 2 && !(numbered && text.rows.len() == text.instance.rows()) } else { width == 3 };
    let indexed = header[0].text.is_empty() && !holds_rows;
    for row in &mut text.rows {
        match &named {
            Some(named) if named[0].max(named[1]) < row.len() && row.len() <= header.len() => {
                *row = named.iter().filter_map(|&at| row.get(at).cloned()).collect();
            }
            _ if indexed && row.len() > 1 => text.index.push(row.remove(0)),
            _ => {}
        }
    }
    if named.is_some() {
        text.grouping = Grouping::Tuples;
    }
    if header.len() == width {
        text.header = header.split_off(usize::from(indexed));
    }
    Ok(Some(format!("{} at the top passed over as a heading", count(headings, "line"))))
}
