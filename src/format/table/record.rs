//! Splits the lines of a table into cells.
//!
//! The `csv` crate cannot serve here: it has no runs of blanks as a separator, and it keeps neither
//! where a cell starts nor whether it was quoted.

use std::ops::Range;

use super::numbers::is_number;
use crate::error::{Error, Place, Result};
use crate::format::cell::Cell;
use crate::format::limits::{Cause, Limits, make_room};
use crate::format::lines::Lines;
use crate::format::reading::is_sheet_error;

/// The separator that stands for any run of spaces and tabs.
pub(in crate::format) const BLANKS: u8 = b' ';
/// The most lines that one quoted cell may span. Past that, the quote is a stray one.
const QUOTED_LINES: usize = 16;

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
    pub(in crate::format) line: u64,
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

    pub(super) fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The characters in the line, if no cell is quoted.
    pub(super) fn width(&self) -> usize {
        self.text.chars().count()
    }

    /// The column, from 1 and in characters, at which a cell starts.
    pub(in crate::format) fn column(&self, index: usize) -> u64 {
        let at = self.fields.get(index).or(self.fields.last()).map_or(0, |field| field.at);
        self.text[..at].chars().count() as u64 + 1
    }

    /// [`Self::column`] for every cell, in linear time.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn columns(&self) -> impl Iterator<Item = u64> {
        self.fields.iter().scan((0, 1), |(at, column), field| {
            *column += self.text[std::mem::replace(at, field.at)..field.at].chars().count() as u64;
            Some(*column)
        })
    }

    /// Splits a line. Returns `false` if it ends inside the quotes of its last cell.
    pub(in crate::format) fn split(&mut self, line: &str, separator: u8, limits: Limits) -> Result<bool, Cause> {
        self.text.clear();
        self.text.push_str(line);
        self.fields.clear();
        let bytes = line.as_bytes();
        let blank = |byte: u8| byte == b' ' || byte == b'\t';
        let ends = |byte: u8| byte == separator || (separator == BLANKS && blank(byte));
        let find = |from: usize| bytes[from..].iter().position(|&byte| ends(byte)).map_or(line.len(), |n| from + n);
        let may_comment = line.contains('#');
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

fn is_remark(rest: &str) -> bool {
    rest == "#" || rest.starts_with("# ")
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

/// The rows of a table, without blank lines and comments.
pub(super) struct Records<'r, 'a> {
    pub(super) lines: &'r mut Lines<'a>,
    pub(super) separator: u8,
    pub(super) limits: Limits,
    /// Whether `#1,2,3` is a row with a label, and not one that is commented out.
    pub(super) hash_labels: bool,
    /// The first comment that could be a row whose label starts with `#`.
    pub(super) rowlike_comment: Option<u64>,
    /// The line of the rule under a Markdown table's header.
    pub(super) rule: Option<u64>,
}

/// Whether a line only draws: a rule such as `|:--|--:|` or `+---+`, or the fence around pasted code.
pub(in crate::format) fn is_drawing(line: &str) -> bool {
    let rule = line.bytes().all(|byte| b"|+-:= ".contains(&byte)) && line.contains(['|', '+']);
    (rule && ["--", ":-", "-:", "=="].iter().any(|dash| line.contains(dash))) || line.starts_with("```")
}

impl Records<'_, '_> {
    /// Reads the next row into `record`, unless the table has ended.
    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool> {
        let (separator, limits) = (self.separator, self.limits);
        let mut open = String::new();
        for more in 0..QUOTED_LINES {
            let closed = loop {
                let Some((number, line)) = self.lines.next_numbered()? else {
                    return if more == 0 { Ok(false) } else { Err(self.unclosed(record)) };
                };
                if more > 0 {
                    open = format!("{open} {line}");
                    break record.split(&open, separator, limits);
                }
                let blank = line.chars().all(|c| c.is_whitespace() && (separator == BLANKS || c != separator.into()));
                let ruled = self.rule == Some(number + u64::from(line.trim_matches(['|', ' ']).is_empty()));
                if !(blank
                    || ruled
                    || is_drawing(line)
                    || is_comment(line, separator)
                    || (!self.hash_labels && has_hash_label(line)))
                {
                    record.line = number;
                    let closed = record.split(line, separator, limits);
                    if closed == Ok(false) {
                        open.push_str(line);
                    }
                    break closed;
                }
                if let Some((_, last)) = line.rsplit_once(char::from(separator))
                    && !line.starts_with("# ")
                    && is_number(last.trim())
                {
                    self.rowlike_comment.get_or_insert(number);
                }
            };
            if closed.map_err(|cause| Error::input(Place::line(self.lines.name(), record.line), cause))? {
                return Ok(true);
            }
        }
        Err(self.unclosed(record))
    }

    fn unclosed(&self, record: &Record) -> Error {
        let place = Place::column(self.lines.name(), record.line, record.column(record.len()));
        Error::input(place, "this quote is never closed")
    }
}

pub(super) fn has_hash_label(text: &str) -> bool {
    text.trim_start().strip_prefix('#').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}
