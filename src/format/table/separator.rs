//! Finds what stands between a table's cells.

use super::evidence::Lean;
use super::layout;
use super::record::{BLANKS, Record, Records, is_comment, is_drawing};
use super::top::Top;
use super::words::{Kind, are_distinct, r_index, start_of};
use crate::error::Error;
use crate::format::fault::Result;
use crate::format::limits::Limits;
use crate::format::lines::{Head, Lines};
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
pub(super) fn find(lines: &mut Lines, reading: &mut Reading) -> Result<u8> {
    let declared = lines.head()?.text.lines().next().and_then(declared);
    if declared.is_some() {
        lines.next_numbered()?;
    }
    if let Some(given) = reading.options.separator {
        let separator = u8::try_from(given).ok().filter(|&byte| can_separate(byte));
        return Ok(separator.ok_or_else(|| Error::invalid(format!("{given:?} cannot separate the cells of a table")))?);
    }
    let head = lines.head()?;
    let (best, is_tied) = declared.map_or_else(|| best(head.text), |declared| (declared, false));
    if is_tied && makes_table(BLANKS, head, reading) {
        if !makes_table(best, head, reading) {
            return Ok(BLANKS);
        }
        reading.leave_open("--separator", &["comma", "space"]);
    }
    Ok(best)
}

/// Blanks cut `Worker 1,500,300` into a label that repeats and one number, which is no matrix.
fn makes_table(separator: u8, head: Head, reading: &Reading) -> bool {
    let lines = &mut Lines::over(head, reading.limits);
    let Ok((_, sample)) = Records::sampled(lines, separator, reading) else { return false };
    let Ok(top) = Top::find(&sample, reading.options.keep_empty) else { return false };
    let is_list = || layout::lists(&top, &reading.options).iter().any(|list| list.0 >= Lean::Even);
    separator != BLANKS || are_distinct(top.column(top.margin)) || is_list()
}

/// How well a line's first `length` cells are accounted for, from 0 to 4.
fn score(record: &Record, length: usize, separator: u8) -> u32 {
    let texts = (0..length).filter(|&at| Kind::of(record.get(at)) == Kind::Text);
    let (mut only_labels, mut crowded, mut count) = (true, None, 0);
    for at in texts {
        let cell = record.get(at);
        only_labels &= (at == 0 || (at == 1 && length > 2)) && cell.contains(char::is_alphabetic);
        // Such as `Ann;press;12`: cells that another separator would have parted.
        let is_mixed = separator == BLANKS || cell.contains(char::is_numeric);
        if !record.is_quoted(at) && cell.contains(['\t', ';', '|', ',']) && is_mixed {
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

/// The candidate that accounts for the most, and whether it is a comma and blanks do as well: each
/// can stand inside what the other takes for a number.
fn best(head: &str) -> (u8, bool) {
    if head.lines().take(8).any(|line| line.split_whitespace().next().and_then(r_index).is_some()) {
        return (BLANKS, false);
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
            let start = start_of(line, 2_000);
            let idle = separator == BLANKS && tabbed && !line.contains('\t') && line.contains(char::is_alphabetic);
            if !idle && record.split(start, separator, Limits::default()).is_ok() && record.len() > 1 {
                // A line that was cut short ends in part of a cell.
                total += score(&record, record.len() - usize::from(start.len() < line.len()), separator);
            }
        }
        total
    });
    let best = scores.into_iter().max().unwrap_or(0);
    let first = CANDIDATES.into_iter().zip(scores).find(|&(_, score)| score == best && best > 0);
    first.map_or((b',', false), |(separator, _)| (separator, separator == b',' && scores[4] == best))
}
