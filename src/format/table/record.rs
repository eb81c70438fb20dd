//! Splits the lines of a table into cells.
//!
//! The `csv` crate cannot serve here: it has no runs of blanks as a separator, and it keeps neither
//! where a cell starts nor whether it was quoted.

use std::ops::Range;

use super::numbers::is_number;
use super::words::Kind;
use crate::format::Format;
use crate::format::cell::Cell;
use crate::format::fault::{At, Locate, Result, fail};
use crate::format::limits::{Limits, make_room};
use crate::format::line::{Line, is_sheet_error};
use crate::format::lines::Lines;
use crate::format::reading::Reading;

/// The separator that stands for any run of spaces and tabs.
pub(in crate::format) const BLANKS: u8 = b' ';
/// The most lines that one quoted cell may span. Past that, the quote is a stray one.
const QUOTED_LINES: u64 = 16;
const SAMPLE_ROWS: usize = 2_000;
const SAMPLE_BYTES: usize = 1 << 17;
/// Room for a title and a header above some rows, however long they are.
const SAMPLE_LEAST: usize = 8;

#[derive(Clone)]
struct Field {
    /// The content, within [`Record::text`].
    content: Range<usize>,
    /// Where the cell starts in the line.
    at: usize,
}

/// One row of cells, trimmed and unquoted.
#[derive(Clone, Default)]
pub(in crate::format) struct Record {
    pub(super) line: u64,
    /// A place in a worksheet is a row and a column of cells.
    in_sheet: bool,
    /// The line, and after it the content of each quoted cell.
    text: String,
    fields: Vec<Field>,
}

impl Record {
    pub(in crate::format) fn len(&self) -> usize {
        self.fields.len()
    }

    /// A cell; one past the end is empty.
    #[inline]
    pub(in crate::format) fn get(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", |field| &self.text[field.content.clone()])
    }

    pub(in crate::format) fn cells(&self, from: usize) -> impl Iterator<Item = &str> + Clone {
        (from..self.extent()).map(|index| self.get(index))
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn extent(&self) -> usize {
        self.fields.iter().rposition(|field| !field.content.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn is_quoted(&self, index: usize) -> bool {
        self.fields.get(index).is_some_and(|field| self.text[field.at..].starts_with('"'))
    }

    /// The characters in the line, if no cell is quoted.
    pub(super) fn width(&self) -> usize {
        self.text.chars().count()
    }

    /// The spaces in the line and whether it ends in one, if no cell is quoted.
    pub(super) fn spaces(&self) -> (usize, bool) {
        (self.text.matches(' ').count(), self.text.ends_with(' '))
    }

    /// Where a cell starts.
    pub(super) fn at(&self, index: usize) -> At {
        let at = self.fields.get(index).or(self.fields.last()).map_or(0, |field| field.at);
        (self.line, if self.in_sheet { index } else { self.text[..at].chars().count() } as u64 + 1)
    }

    /// The column of every cell, in linear time.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn columns(&self) -> impl Iterator<Item = u64> {
        self.fields.iter().scan((0, 1), |(at, column), field| {
            *column += self.text[std::mem::replace(at, field.at)..field.at].chars().count() as u64;
            Some(*column)
        })
    }

    /// Splits a line. Returns `false` if it ends inside the quotes of its last cell.
    pub(in crate::format) fn split(&mut self, line: &str, separator: u8, limits: Limits) -> Result<bool> {
        self.text.clear();
        self.text.push_str(line);
        self.fields.clear();
        let bytes = line.as_bytes();
        let blank = |byte: u8| byte == b' ' || byte == b'\t';
        let ends = |byte: u8| byte == separator || (separator == BLANKS && blank(byte));
        let find = |from: usize| bytes[from..].iter().position(|&byte| ends(byte)).map_or(line.len(), |n| from + n);
        let may_comment = line.contains('#');
        let is_remark = |rest: &str| rest == "#" || rest.starts_with("# ");
        let mut at = 0;
        loop {
            while bytes.get(at).is_some_and(|&byte| blank(byte) && (separator == BLANKS || byte != separator)) {
                at += 1;
            }
            if separator == BLANKS && (at == line.len() || (at > 0 && may_comment && is_remark(&line[at..]))) {
                return Ok(true);
            }
            if self.fields.len() == self.fields.capacity() {
                limits.side(self.fields.len() as u64)?;
                make_room(&mut self.fields)?;
            }
            let (mut content, mut end);
            if bytes.get(at) == Some(&b'"') {
                let start = self.text.len();
                let Some(close) = unquote(line, at, &mut self.text) else {
                    self.fields.push(Field { content: 0..0, at });
                    return Ok(false);
                };
                end = find(close);
                // Text after the closing quote shows that the quotes are part of the cell.
                content = if line[close..end].trim().is_empty() { start..self.text.len() } else { at..end };
            } else {
                end = find(at);
                content = at..end;
                if may_comment
                    && let Some((number, _)) = line[at..end].split_once('#')
                    && !number.is_empty()
                    && Cell::parse(number.trim()).is_ok()
                {
                    (content, end) = (at..at + number.len(), line.len());
                }
            }
            self.fields.push(Field { content: trim(&self.text, content), at });
            if end == line.len() {
                return Ok(true);
            }
            at = end + 1;
        }
    }
}

#[inline]
fn trim(text: &str, range: Range<usize>) -> Range<usize> {
    if let [first, .., last] | [first @ last] = text.as_bytes()[range.clone()]
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return range;
    }
    let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{feff}');
    let rest = text[range.clone()].trim_start_matches(invisible);
    let start = range.end - rest.len();
    start..start + rest.trim_end_matches(invisible).len()
}

/// Appends the content of the quotes that open at `at`, and returns where they end.
fn unquote(line: &str, mut at: usize, content: &mut String) -> Option<usize> {
    loop {
        let length = line[at + 1..].find('"')?;
        content.push_str(&line[at + 1..][..length]);
        at += length + 2;
        if !line[at..].starts_with('"') {
            return Some(at);
        }
        content.push('"');
    }
}

/// Whether a line is a `#` comment. Spreadsheets start cells with `#` too, and a row that is
/// skipped for it would change the instance.
pub(in crate::format) fn is_comment(line: &str, separator: u8) -> bool {
    let Some(rest) = line.trim_start_matches(' ').strip_prefix('#') else { return false };
    let (first, others) = rest.split_once(char::from(separator)).unwrap_or((rest, ""));
    let more_cells = others.contains(char::is_alphanumeric);
    let hashes = separator != BLANKS && first.bytes().all(|byte| byte == b'#');
    let numbered = !first.is_empty() && first.bytes().all(|byte| byte.is_ascii_digit());
    !(is_sheet_error(&format!("#{}", first.trim())) || (more_cells && (hashes || numbered)))
}

/// A table's first rows, from which its layout is inferred.
pub(super) struct Sample {
    pub(super) rows: Vec<Record>,
    /// There are no others.
    pub(super) whole: bool,
    pub(super) separator: u8,
    /// The line of the rule under a Markdown table's header.
    pub(super) rule: Option<u64>,
}

/// The rows of a table, without blank lines and comments.
pub(super) struct Records<'r, 'a> {
    lines: &'r mut Lines<'a>,
    separator: u8,
    rule: Option<u64>,
    in_sheet: bool,
    /// Whether `#1,2,3` is a row with a label, and not one that is commented out.
    hash_labels: bool,
    /// The first comment that could be a row whose label starts with `#`.
    pub(super) rowlike_comment: Option<u64>,
}

/// Whether a line only draws: a rule such as `|:--|--:|` or `+---+`, or the fence around pasted code.
pub(in crate::format) fn is_drawing(line: &str) -> bool {
    let rule = line.bytes().all(|byte| b"|+-:= ".contains(&byte)) && line.contains(['|', '+']);
    (rule && ["--", ":-", "-:", "=="].iter().any(|dash| line.contains(dash))) || line.starts_with("```")
}

impl<'r, 'a> Records<'r, 'a> {
    /// The rows past the sample, and the sample.
    pub(super) fn sampled(lines: &'r mut Lines<'a>, separator: u8, reading: &Reading) -> Result<(Self, Sample)> {
        // Under the first line between bars, one dash to a cell makes a rule.
        let is_rule = |line: &str| {
            is_drawing(line) || (line.starts_with('|') && line.contains('-') && line.chars().all(|c| "|- ".contains(c)))
        };
        let (numbers, in_sheet) = (lines.number() + 1.., reading.format == Some(Format::Xlsx));
        let barred = lines.head()?.text.lines().zip(numbers).take(if separator == b'|' { 16 } else { 0 });
        let rule = barred.filter(|line| line.0.contains('|')).nth(1).filter(|line| is_rule(line.0)).map(|line| line.1);
        let mut records = Self { lines, separator, rule, in_sheet, hash_labels: true, rowlike_comment: None };
        let (mut rows, mut bytes, mut ended) = (Vec::new(), 0, false);
        while !ended && rows.len() < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || rows.len() < SAMPLE_LEAST) {
            let mut record = Record::default();
            ended = !records.next(&mut record)?;
            bytes += record.text.len();
            rows.extend((!ended).then_some(record));
        }
        // Among rows that start with a number, `#1,2,3` is a row commented out.
        if reading.options.row_labels != Some(true) && rows.iter().any(|row| Kind::of(row.get(0)) == Kind::Number) {
            records.hash_labels = false;
            rows.retain(|row| row.is_quoted(0) || !has_hash_label(row.get(0)));
        }
        let whole = ended && !records.lines.cut;
        Ok((records, Sample { rows, whole, separator, rule }))
    }

    /// Reads the next row into `record`, unless the table has ended.
    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        let (separator, limits) = (self.separator, self.lines.limits);
        while let Some(Line { number, text: line }) = self.lines.next_numbered()? {
            let blank = line.chars().all(|c| c.is_whitespace() && (separator == BLANKS || c != separator.into()));
            let ruled = self.rule == Some(number + u64::from(line.trim_matches(['|', ' ']).is_empty()));
            let remark = is_comment(line, separator) || (!self.hash_labels && has_hash_label(line));
            if blank || ruled || remark || is_drawing(line) {
                let last = line.rsplit_once(char::from(separator)).filter(|_| !line.starts_with("# "));
                self.rowlike_comment =
                    self.rowlike_comment.or(last.filter(|it| is_number(it.1.trim())).map(|_| number));
                continue;
            }
            (record.line, record.in_sheet) = (number, self.in_sheet);
            if record.split(line, separator, limits).at(|| (number, 0))? {
                return Ok(true);
            }
            let mut open = line.to_owned();
            while let Some(more) = self.lines.next_numbered()?.filter(|more| more.number < number + QUOTED_LINES) {
                open.extend([" ", more.text]);
                if record.split(&open, separator, limits).at(|| (number, 0))? {
                    return Ok(true);
                }
            }
            fail!(record.at(record.len()), "this quote is never closed");
        }
        Ok(false)
    }
}

fn has_hash_label(text: &str) -> bool {
    text.trim_start().strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}
