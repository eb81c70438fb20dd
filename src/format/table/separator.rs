//! Lists what may stand between a table's cells.

use super::record::{BLANKS, Record, is_comment, is_drawing};
use super::words::{Kind, r_index};
use crate::error::{Error, Result};
use crate::format::limits::Limits;
use crate::format::lines::Lines;
use crate::format::reading::Reading;

/// Of two that split equally well, the earlier is the less likely to occur inside a cell.
const CANDIDATES: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// The separator as `--separator` takes it.
pub(super) fn name(separator: u8) -> String {
    match separator {
        b',' => "comma".into(),
        b';' => "semicolon".into(),
        b'\t' => "tab".into(),
        BLANKS => "space".into(),
        other => format!("'{}'", char::from(other)),
    }
}

pub(super) fn describe(separator: u8) -> String {
    let name = name(separator);
    if name.starts_with('\'') { format!("`{}` between cells", char::from(separator)) } else { name + "s" }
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
pub(super) fn list(lines: &mut Lines, reading: &Reading) -> Result<Vec<u8>> {
    let declared = lines.head()?.text.lines().next().and_then(declared);
    if declared.is_some() {
        lines.next_line()?;
    }
    if let Some(given) = reading.options.separator {
        let separator = u8::try_from(given).ok().filter(|&byte| can_separate(byte)).map(|byte| vec![byte]);
        return separator.ok_or_else(|| Error::invalid(format!("{given:?} cannot separate the cells of a table")));
    }
    declared.map_or_else(|| Ok(plausible(lines.head()?.text)), |declared| Ok(vec![declared]))
}

/// How well a line's first `length` cells are accounted for, from 0 to 4.
fn score(record: &Record, length: usize, separator: u8) -> u32 {
    let texts = (0..length).filter(|&at| Kind::of(record.get(at)) == Kind::Text);
    let (mut only_labels, mut crowded, mut count) = (true, None, 0);
    for at in texts {
        let cell = record.get(at);
        only_labels &= (at == 0 || (at == 1 && length > 2)) && cell.contains(char::is_alphabetic);
        // Such as `Ann;press;12`: cells that another separator would have parted.
        if !record.is_quoted(at) && cell.contains(['\t', ';', '|', ',']) && cell.contains(char::is_numeric) {
            crowded = Some(at);
        }
        count += 1;
    }
    match (crowded, separator) {
        (_, BLANKS) if count == length => 0,
        (Some(0), _) => 2,
        (Some(_), _) => 1,
        _ if only_labels => 4,
        _ if count == length || separator == BLANKS => 2,
        _ => 3,
    }
}

/// The candidates that account for the most.
fn plausible(head: &str) -> Vec<u8> {
    if head.lines().take(8).any(|line| line.split_whitespace().next().and_then(r_index).is_some()) {
        return vec![BLANKS];
    }
    let mut record = Record::default();
    // Between tabs, the spaces in a title or a label are no evidence for spaces.
    let tabbed =
        2 * head.lines().take(200).filter(|line| line.contains('\t')).count() >= head.lines().take(200).count();
    let scores = CANDIDATES.map(|separator| {
        let lines =
            head.lines().filter(|line| !(line.trim().is_empty() || is_comment(line, separator) || is_drawing(line)));
        let mut total = 0;
        for line in lines.take(200) {
            let end = (0..=line.len().min(2_000)).rfind(|&end| line.is_char_boundary(end)).unwrap_or(0);
            let idle = separator == BLANKS && tabbed && !line.contains('\t') && line.contains(char::is_alphabetic);
            if !idle && record.split(&line[..end], separator, Limits::default()).is_ok() && record.len() > 1 {
                // A line that was cut short ends in part of a cell.
                total += score(&record, record.len() - usize::from(end < line.len()), separator);
            }
        }
        total
    });
    let best = scores.into_iter().max().unwrap_or(0);
    match CANDIDATES.into_iter().zip(scores).find(|&(_, score)| score == best && best > 0) {
        // Commas and blanks can each stand inside what the other takes for a number.
        Some((b',', _)) if scores[4] == best => vec![b',', BLANKS],
        first => vec![first.map_or(b',', |(separator, _)| separator)],
    }
}
