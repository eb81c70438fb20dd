//! Tells the text formats apart by their first lines.

use std::path::Path;

use super::Format;
use super::cell::{Cell, natural};
use super::lines::Head;
use super::reading::words;
use crate::error::{Error, Place, Result};

/// An edge list is found later, among the tables.
pub(super) fn text_format(name: &str, head: Head) -> Result<Format> {
    if head.text.contains('\0') {
        return Err(Error::input(Place::file(name), "this is binary data, in no format that lapcheck reads"));
    }
    let start = head.text.trim_start();
    Ok(if is_json(start) {
        Format::Json
    } else if start.lines().take(16).any(is_banner) {
        Format::Mtx
    } else if is_dimacs(start) {
        Format::Dimacs
    } else {
        orlib(name, head).unwrap_or(Format::Csv)
    })
}

/// A title such as `[draft] costs` is not JSON.
pub(super) fn is_json(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start);
    let start = lines.find(|line| !(line.is_empty() || line.starts_with('#') || line.starts_with("//"))).unwrap_or("");
    let word = |inner: &str| inner.trim_start().chars().take_while(char::is_ascii_alphabetic).collect::<String>();
    start.starts_with('{') || start.strip_prefix('[').is_some_and(|inner| Cell::parse(&word(inner)).is_ok())
}

/// Even a damaged banner counts: the entries below it would pass for a table of three columns.
fn is_banner(line: &str) -> bool {
    let start = line.chars().take(80).collect::<String>().to_lowercase();
    start.contains("%matrixmarket") || (start.starts_with("%%") && start.contains(" coordinate "))
}

fn is_dimacs(text: &str) -> bool {
    let lines = text.lines().map(|line| words(line).take(5).collect::<Vec<_>>());
    let mut rest = lines.filter(|words| words.first().is_some_and(|first| !first.starts_with(['c', 'C'])));
    // A table may have a row labelled `p`, but a weight follows that.
    rest.by_ref().take(3).any(|words| match words[..] {
        ["p" | "P", kind, ref sizes @ ..] => {
            kind.eq_ignore_ascii_case("asn") || (["min", "max", "edge", "sp"].contains(&kind) && sizes.len() == 2)
        }
        ["n", node] => natural(node).is_ok() && text.lines().any(|line| line.starts_with("a ") && words_in(line) == 4),
        _ => false,
    })
}

fn words_in(line: &str) -> usize {
    words(line).count()
}

/// OR-Library starts with a lone whole number; so does a table of one column.
fn orlib(name: &str, head: Head) -> Option<Format> {
    let mut lines = head.text.lines().filter(|line| words(line).next().is_some());
    let first = lines.next().filter(|line| words_in(line) == 1)?;
    let size = words(first).next().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))?;
    let n = size.parse::<u64>().unwrap_or(u64::MAX);
    let (mut count, mut numbers, mut triples, mut edges) = (0_u64, 0, 0, 0);
    for line in lines {
        if count == 0 && words(line).any(|word| word.contains([',', ';'])) {
            return None;
        }
        let length = words_in(line);
        let in_range = |word| natural(word).is_ok_and(|index| (1..=n).contains(&index));
        count += 1;
        numbers += length as u64;
        triples += u64::from(length == 3);
        edges += u64::from(length == 3 && words(line).take(2).all(in_range));
    }
    let cells = n.saturating_mul(n);
    let fits_dense = if head.whole { numbers == cells } else { numbers < cells };
    if numbers == count {
        // The library's own files indent every line by one space.
        let indented = first.strip_prefix(' ').is_some_and(|rest| rest.starts_with(size));
        let extension = Path::new(name.trim_end_matches(".gz")).extension().unwrap_or_default();
        let table = ["csv", "tsv"].iter().any(|table| extension.eq_ignore_ascii_case(table));
        return match count {
            _ if table && !indented => None,
            0 => indented.then_some(Format::OrlibSparse),
            _ => (fits_dense || indented).then_some(Format::OrlibDense),
        };
    }
    // A damaged sparse file must get the sparse reader's message, so most lines are enough.
    let sparse =
        edges == count || (!(head.whole && fits_dense) && (2 * edges >= count || (triples == count && n != 3)));
    Some(if sparse { Format::OrlibSparse } else { Format::OrlibDense })
}
