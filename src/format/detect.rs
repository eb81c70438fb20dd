//! Tells the text formats apart by their first lines.

use std::path::Path;

use super::cell::{explain, natural};
use super::fault::{Result, ensure, fail};
use super::line::words;
use super::lines::{Head, Lines};
use super::paste::{UNFINISHED, without_remarks};
use super::reading::Reading;
use super::table::{self, Kind, start_of};
use super::{Format, choice, literal};

/// An edge list is found later, among the tables.
pub(super) fn text_format(head: Head, reading: &mut Reading) -> Result<Format> {
    ensure!(!head.text.contains('\0'), "this is binary data, in no format that lapcheck reads");
    let phrases = head.text.lines().map(str::trim).zip(1..).take(200).filter(|line| line.0.contains([' ', '\t']));
    for (line, number) in phrases {
        explain(start_of(line, 200)).map_or(Ok(()), |cause| fail!((number, 0), "{cause}"))?;
    }
    let start = head.text.trim_start();
    Ok(if json_start(start).is_some_and(|json| json.starts_with('{') || is_json_matrix(json, head.whole)) {
        Format::Json
    } else if start.lines().take(16).any(is_banner) {
        Format::Mtx
    } else if is_dimacs(start) {
        Format::Dimacs
    } else if is_literal(head, reading) {
        Format::Literal
    } else {
        orlib(&reading.name, head).unwrap_or(Format::Csv)
    })
}

/// The text from its first bracket on, if that may open JSON: an array, or an object with its keys in quotes.
pub(super) fn json_start(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') || rest.starts_with("//") {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    let inner = rest.strip_prefix('{').map(str::trim_start);
    let object = inner.is_some_and(|inner| {
        inner.is_empty() || inner.starts_with(['"', '}', '#']) || (inner.starts_with("//") && inner.contains("\":"))
    });
    (object || rest.starts_with('[')).then_some(rest)
}

/// JSON streams, so a long text that may be JSON is taken to be.
fn is_json_matrix(text: &str, whole: bool) -> bool {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    let plain = |two: &[u8]| match *two {
        [b'0'..=b'9', letter] if letter.is_ascii_alphabetic() => b"eE".contains(&letter),
        [b'-' | b'+', b' '] => false,
        [before, b'.'] => !before.is_ascii_alphabetic() && before != b']',
        [_, byte] => byte.is_ascii_alphanumeric() || b"[],+-\" \t\n".contains(&byte),
        _ => true,
    };
    let parted = start == "[]" || text.contains(',') || !text.trim().contains([' ', '\n']);
    let rows = start == "[]" || (start.starts_with("[[") && start != "[[[");
    rows && parted
        && if whole { text.as_bytes().windows(2).all(plain) } else { !text.contains('(') && !text.contains("np.") }
}

/// Brackets may also stand in a table's labels, and semicolons between its cells, so both are tried.
fn is_literal(head: Head, reading: &mut Reading) -> bool {
    let options = &reading.options;
    let start = without_remarks(start_of(head.text, 4_000));
    let as_table = || choice::decide(&mut Lines::over(head, reading.limits), &mut reading.clone(), table::read).err();
    if literal::has_list(&start) && !start.contains("[1,] ") {
        let Err(fault) = literal::read(head.text, &mut reading.clone()) else { return true };
        let flagged = options.separator.is_some() || options.row_labels == Some(true) || options.header == Some(true);
        return (!head.whole && fault.cause == UNFINISHED)
            || as_table().is_some_and(|it| !flagged && it.question.is_none());
    }
    // Rows that semicolons end, with no brackets around them.
    let rows: Vec<&str> = start.trim().trim_end_matches(';').split(';').collect();
    let cells =
        |row: &str| row.split([' ', '\t', '\n', ',']).filter(|cell| !cell.is_empty()).map(Kind::of).collect::<Vec<_>>();
    let (width, lines) = (cells(rows[0]).len(), start.trim().lines().count());
    let alike = |row: &&str| cells(row).len() == width && !cells(row).contains(&Kind::Text);
    let ended = if lines == 1 { rows.iter().all(alike) } else { lines == rows.len() && alike(&rows[0]) };
    let ended = ended && start.trim().lines().rev().skip(1).all(|line| line.trim_end().ends_with(';'));
    if rows.len() < 2 || width < 2 || options.separator.is_some() || !ended {
        return false;
    }
    // Each `1,5` or `1 200` may be one number. On one line that is the likelier by far.
    let is_literal = width > 2 || (head.whole && (lines > 1 || as_table().is_some()));
    if is_literal && width == 2 {
        reading.leave_open("--format", &["literal", "csv"]);
    }
    is_literal
}

/// Even a damaged banner counts: the entries below it would pass for a table of three columns.
fn is_banner(line: &str) -> bool {
    let start = line.chars().take(80).collect::<String>().to_lowercase();
    start.contains("%matrixmarket") || (start.starts_with("%%") && start.contains(" coordinate "))
}

fn is_dimacs(text: &str) -> bool {
    let lines = text.lines().map(|line| words(line).take(5).collect::<Vec<_>>());
    let mut rest = lines.filter(|words| words.first().is_some_and(|first| !first.starts_with(['c', 'C'])));
    let is_arc = |line: &str| line.starts_with("a ") && words(line).count() == 4;
    // A table may have a row labelled `p`, but a weight follows that.
    rest.by_ref().take(3).any(|words| match words[..] {
        ["p" | "P", kind, ref sizes @ ..] => {
            kind.eq_ignore_ascii_case("asn") || (["min", "max", "edge", "sp"].contains(&kind) && sizes.len() == 2)
        }
        ["n", node] => natural(node).is_ok() && text.lines().any(is_arc),
        _ => false,
    })
}

/// OR-Library starts with a lone whole number; so does a table of one column.
fn orlib(name: &str, head: Head) -> Option<Format> {
    let mut lines = head.text.lines().filter(|line| words(line).next().is_some());
    let first = lines.next().filter(|line| words(line).count() == 1)?;
    let size = words(first).next().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))?;
    let n = size.parse::<u64>().unwrap_or(u64::MAX);
    let (mut count, mut numbers, mut triples, mut edges) = (0_u64, 0, 0, 0);
    for line in lines {
        if count == 0 && words(line).any(|word| word.contains([',', ';'])) {
            return None;
        }
        let length = words(line).count();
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
