//! What a cell's text suggests about its part in a table.

use std::collections::HashSet;

use super::numbers::is_number;
use crate::format::cell::{self, Cell, Gap};
use crate::format::dimacs::numbered;
use crate::instance::{Names, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Kind {
    Empty,
    /// A word for a missing edge.
    Gap,
    Number,
    Text,
}

impl Kind {
    pub(in crate::format) fn of(cell: &str) -> Self {
        if Cell::parse_common(cell).is_some() {
            return Self::Number;
        }
        match Gap::parse(cell) {
            Some(Gap::Empty) => Self::Empty,
            Some(_) => Self::Gap,
            None if is_number(cell) => Self::Number,
            None => Self::Text,
        }
    }

    pub(super) fn count<'c>(self, cells: impl Iterator<Item = &'c str>) -> usize {
        cells.filter(|cell| Self::of(cell) == self).count()
    }
}

/// Up to this many bytes of a text.
pub(in crate::format) fn start_of(text: &str, bytes: usize) -> &str {
    (0..=bytes.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or("")
}

/// Whether the text holds something that reads as a word.
pub(super) fn is_wordy(text: &str) -> bool {
    !text.starts_with('#') && text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.len() >= 3)
        || text.starts_with("# ")
}

/// Whether text that is no number may be a mistyped one: `1O`, `l2`, `3..5`, `#DIV/0!`.
pub(super) fn is_numberlike(text: &str) -> bool {
    let start = text.trim_start_matches(['-', '+', '.', '(', '$', '=', '\'']);
    let mistyped = text.contains(|c: char| c.is_ascii_digit()) && is_number(&text.replace(['O', 'o', 'l', 'I'], "1"));
    let error = text.starts_with('#') && text.ends_with(['!', '?', '#']);
    error || mistyped || !is_wordy(text) && (start.starts_with(char::is_numeric) || !text.contains(char::is_alphabetic))
}

/// A whole number written in the one plain way.
pub(super) fn plain_integer(cell: &str) -> Option<u64> {
    cell.parse().ok().filter(|_| cell == "0" || !cell.starts_with(['0', '+']))
}

/// The first number, if the cells count up from 0 or 1.
pub(super) fn counts_from<'c>(mut cells: impl Iterator<Item = &'c str>) -> Option<u64> {
    let first = plain_integer(cells.next()?).filter(|&first| first <= 1)?;
    cells.zip(first + 1..).all(|(cell, next)| plain_integer(cell) == Some(next)).then_some(first)
}

pub(super) fn are_distinct<'c>(mut cells: impl Iterator<Item = &'c str>) -> bool {
    let mut seen = HashSet::new();
    cells.all(|cell| !cell.is_empty() && seen.insert(cell))
}

const PERSONS: &str =
    "person row source src from worker agent employee left bidder resource driver student origin tail";
const OBJECTS: &str = "object col column target dst dest destination to task job right item project machine head";
const WEIGHTS: &str = "cost weight value val price profit score time distance dist benefit duration utility";

/// The words of a heading, in lower case: `Worker_ID` gives `worker` and `id`.
fn words(heading: &str) -> Vec<String> {
    heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn among(word: &str, list: &str) -> bool {
    cell::among(word, list) || word.strip_suffix('s').is_some_and(|word| cell::among(word, list))
}

const IDS: &str = "id no nr number name index idx ind label";

/// The side whose vertices a column with this heading lists.
pub(in crate::format) fn side_named(heading: &str) -> Option<Side> {
    let words = words(heading);
    let ([word] | [word, _]) = &words[..] else { return None };
    let word = word.strip_suffix("id").unwrap_or(word);
    if !words[1..].iter().all(|word| among(word, IDS)) {
        None
    } else if among(word, PERSONS) || word == "i" || word == "u" {
        Some(Side::Rows)
    } else {
        (among(word, OBJECTS) || word == "j" || word == "v").then_some(Side::Cols)
    }
}

pub(in crate::format) fn names_weights(heading: &str) -> bool {
    words(heading).iter().any(|word| among(word, WEIGHTS))
}

/// Whether a heading can only stand over names.
pub(super) fn names_ids(heading: &str) -> bool {
    heading == "#" || heading == "Unnamed: 0" || words(heading).last().is_some_and(|word| among(word, IDS))
}

/// Whether a table's corner cell suggests that labels stand below it.
pub(super) fn names_labels(corner: &str) -> bool {
    let both_sides = corner.contains('/') && words(corner).iter().any(|word| among(word, PERSONS));
    both_sides || corner.contains('\\') || names_ids(corner) || (corner.len() > 1 && side_named(corner).is_some())
}

pub(in crate::format) fn is_total(label: &str) -> bool {
    let label = label.to_lowercase();
    label == "grand total" || among(&label, "total sum all mean average avg summe gesamt")
}

/// The number in what R prints for a row or a column that has no name: `[2,]` or `[,2]`.
pub(in crate::format) fn r_index(cell: &str) -> Option<&str> {
    let inner = cell.strip_prefix('[')?.strip_suffix(']')?;
    inner.strip_prefix(',').or(inner.strip_suffix(',')).filter(|number| plain_integer(number).is_some())
}

/// A name as a cell that a spreadsheet shows as text. [`label`] undoes this.
pub(crate) fn as_text(name: &str) -> String {
    format!("{}{name}", if starts_formula(name) { "'" } else { "" })
}

/// Spreadsheets run a cell that starts with one of these, unless an apostrophe comes first.
fn starts_formula(label: &str) -> bool {
    label.trim_start_matches(['\'', '"']).starts_with(['=', '+', '-', '@'])
}

/// A cell as a label that fits on one line between tabs.
pub(in crate::format) fn label(cell: &str) -> String {
    let cell = cell.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(cell);
    r_index(cell).unwrap_or(cell).replace(char::is_control, " ").trim().into()
}

/// Labels as names, and how many had to be changed so that each vertex has its own.
pub(super) fn names(mut labels: Vec<String>) -> (Names, usize) {
    let numbers: Option<Vec<u64>> = labels.iter().map(|label| plain_integer(label)).collect();
    if let Some(numbers) = numbers.filter(|numbers| numbers.is_sorted_by(|a, b| a < b)) {
        return (numbered(numbers.into_iter()), 0);
    }
    let (mut seen, mut changed) = (HashSet::new(), 0);
    for (label, position) in labels.iter_mut().zip(1..) {
        while label.is_empty() || !seen.insert(label.clone()) {
            *label = format!("{label} ({position})").trim().into();
            changed += 1;
        }
    }
    (Names::Labels(labels), changed)
}
