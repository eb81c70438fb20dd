//! Finds what stands between a table's cells.

use super::record::{BLANKS, Record, is_comment};
use super::words::Kind;
use crate::error::{Error, Place, Result};
use crate::format::limits::Limits;
use crate::format::lines::Lines;
use crate::format::reading::Reading;

/// Of two that split equally well, the earlier is the less likely to occur inside a cell.
const CANDIDATES: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

pub(super) fn describe(separator: u8) -> String {
    match separator {
        b',' => "commas".into(),
        b';' => "semicolons".into(),
        b'\t' => "tabs".into(),
        BLANKS => "spaces".into(),
        other => format!("`{}` between cells", char::from(other)),
    }
}

/// The separator that Excel's `sep=` line declares.
pub(in crate::format) fn declared(line: &str) -> Option<u8> {
    let line = line.trim_start_matches('"');
    let rest = line.get(..4).filter(|start| start.eq_ignore_ascii_case("sep=")).map(|_| &line[4..])?;
    if rest.starts_with("\\t") { Some(b'\t') } else { rest.bytes().next().filter(|&byte| can_separate(byte)) }
}

fn can_separate(byte: u8) -> bool {
    byte == b'\t' || byte == BLANKS || (byte.is_ascii_punctuation() && !b"\"#.+-".contains(&byte))
}

/// Takes any `sep=` line off the text.
pub(super) fn find(lines: &mut Lines, reading: &Reading) -> Result<u8> {
    let declared = lines.head()?.text.lines().next().and_then(declared);
    if declared.is_some() {
        lines.next_line()?;
    }
    if let Some(given) = reading.options.separator {
        let separator = u8::try_from(given).ok().filter(|&byte| can_separate(byte));
        return separator.ok_or_else(|| Error::invalid(format!("{given:?} cannot separate the cells of a table")));
    }
    declared.map_or_else(|| infer(lines.head()?.text, reading.name), Ok)
}

/// The candidate that turns the most lines into rows of numbers.
fn infer(head: &str, name: &str) -> Result<u8> {
    let mut record = Record::default();
    let mut spaced_number = None;
    // Between tabs, the spaces in a title or a label are no evidence for spaces.
    let tabbed =
        2 * head.lines().take(200).filter(|line| line.contains('\t')).count() >= head.lines().take(200).count();
    let scores = CANDIDATES.map(|separator| {
        let lines = head.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !is_comment(line, separator));
        let mut score = 0;
        for (line, number) in lines.take(200) {
            if separator == BLANKS && tabbed && !line.contains('\t') && line.contains(char::is_alphabetic) {
                continue;
            }
            let end = (0..=line.len().min(2_000)).rfind(|&end| line.is_char_boundary(end)).unwrap_or(0);
            if record.split(&line[..end], separator, Limits::default()).is_err() || record.len() < 2 {
                continue;
            }
            // A line that was cut short ends in part of a cell.
            let cells = || (0..record.len() - usize::from(end < line.len())).map(|index| record.get(index));
            let is_label = |index, cell: &str| index == 0 && cell.contains(char::is_alphabetic);
            let fits = |(index, cell)| Kind::of(cell) != Kind::Text || is_label(index, cell);
            if cells().enumerate().all(fits) {
                score += 4;
            } else if separator != BLANKS || cells().any(|cell| matches!(Kind::of(cell), Kind::Number | Kind::Gap)) {
                score += 2;
            }
            if separator == b',' && cells().any(|cell| cell.contains(' ') && Kind::of(cell) == Kind::Number) {
                spaced_number.get_or_insert(number);
            }
        }
        score
    });
    let best = scores.into_iter().max().unwrap_or(0);
    let first = CANDIDATES.into_iter().zip(scores).find(|&(_, score)| score == best && best > 0);
    let separator = first.map_or(b',', |(separator, _)| separator);
    if let Some(line) = spaced_number.filter(|_| separator == b',' && scores[4] == best) {
        let cause =
            "commas or spaces could separate these numbers; say which with --separator comma or --separator space";
        return Err(Error::input(Place::line(name, line), cause));
    }
    Ok(separator)
}
