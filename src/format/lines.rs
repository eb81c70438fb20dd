//! Text in any common encoding and with any line ending, as a stream of UTF-8 lines.

use std::io::Read;
use std::ops::Range;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr_iter};

use super::fault::{Locate, Result};
use super::limits::{LINE, Limit, Limits};
use super::line::{Line, words};
use super::source::Source;
use crate::error;

const MARK: &str = "\u{feff}";
const CHUNK: usize = 1 << 16;
/// What is inferred from a text is inferred from this many bytes, or [`HEAD_LINES`] if that is more.
const HEAD_BYTES: usize = 1 << 18;
const HEAD_LINES: usize = 8;

enum Encoding {
    /// UTF-8, in which a byte that cannot be UTF-8 is taken as Windows-1252.
    Bytes {
        legacy: bool,
    },
    Utf16(Decoder),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// Every format starts in ASCII, so zero bytes give a wide encoding away even with no mark.
    fn of(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16(UTF_16LE.new_decoder_without_bom_handling()),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16(UTF_16BE.new_decoder_without_bom_handling()),
            _ => Self::Bytes { legacy: false },
        }
    }

    /// Moves `raw` to `text`, but for a last character that more input may complete.
    fn decode(&mut self, raw: &mut Vec<u8>, last: bool, text: &mut String) {
        let mut used = raw.len();
        match self {
            Self::Bytes { legacy } => {
                if let Ok(valid) = str::from_utf8(raw) {
                    text.push_str(valid);
                } else {
                    used = 0;
                    for chunk in raw.utf8_chunks() {
                        text.push_str(chunk.valid());
                        used += chunk.valid().len();
                        let invalid = chunk.invalid();
                        if !invalid.is_empty() && (last || used + invalid.len() < raw.len()) {
                            text.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
                            used += invalid.len();
                            *legacy = true;
                        }
                    }
                }
            }
            Self::Utf16(decoder) => {
                text.reserve(2 * raw.len() + 16);
                used = decoder.decode_to_string(raw, text, last).1;
            }
            Self::Utf32(code) => {
                let (units, rest) = raw.as_chunks();
                text.extend(units.iter().map(|&unit| char::from_u32(code(unit)).unwrap_or('\u{fffd}')));
                text.extend((last && !rest.is_empty()).then_some('\u{fffd}'));
                used -= rest.len();
            }
        }
        raw.drain(..used);
    }
}

/// The start of a text, in whole lines.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    pub(super) text: &'a str,
    /// Nothing follows.
    pub(super) whole: bool,
}

/// Streams lines in memory that follows the longest line.
pub(crate) struct Lines<'a> {
    /// What errors call the text, where no reader adds that.
    name: String,
    source: Source<'a>,
    pub(super) limits: Limits,
    encoding: Encoding,
    raw: Vec<u8>,
    /// Decoded text, in which every line ends in `\n` alone. `text[at..]` is unread.
    text: String,
    at: usize,
    /// Carriage returns that ended the last chunk; a line feed may follow them.
    returns: usize,
    started: bool,
    ended: bool,
    /// This is the head of a longer text.
    pub(super) cut: bool,
    pub(super) number: u64,
}

impl<'a> Lines<'a> {
    /// Lines of any total size, with the limit on the length of one multiplied as by `--raise-limits`.
    pub(crate) fn raised(name: &str, input: impl Read + 'a, factor: u32) -> error::Result<Self> {
        let source = Source::open(input, None).map_err(|fault| fault.named(name))?;
        Ok(Self { name: name.into(), ..Self::of(source, Limits::raised(factor)) })
    }

    /// The lines of a text that is in memory and decoded.
    pub(super) fn over(head: Head, limits: Limits) -> Self {
        let source = Source::plain(std::io::empty());
        Self { text: head.text.into(), ended: true, cut: !head.whole, ..Self::of(source, limits) }
    }

    /// The lines of a whole text that stands after `before` others.
    pub(super) fn after(before: u64, text: &str, limits: Limits) -> Self {
        Self { number: before, ..Self::over(Head { text, whole: true }, limits) }
    }

    pub(super) fn of(source: Source<'a>, limits: Limits) -> Self {
        let (encoding, (name, raw, text, started, ended, cut)) = (Encoding::of(&source.start), Default::default());
        Self { name, source, limits, encoding, raw, text, at: 0, returns: 0, started, ended, cut, number: 0 }
    }

    /// The next line, without its ending.
    pub(crate) fn next_line(&mut self) -> error::Result<Option<&str>> {
        Ok(self.advance().map_err(|fault| fault.named(&self.name))?.map(|line| &self.text[line]))
    }

    /// The number, from 1, of the line last returned.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn next_numbered(&mut self) -> Result<Option<Line<'_>>> {
        Ok(self.advance()?.map(|line| Line { number: self.number, text: &self.text[line] }))
    }

    /// The next line that has a word, and does not start with one of the marks of a comment.
    pub(super) fn next_words(&mut self, comments: &[char]) -> Result<Option<Line<'_>>> {
        while let Some(line) = self.advance()? {
            if words(&self.text[line.clone()]).next().is_some_and(|first| !first.starts_with(comments)) {
                return Ok(Some(Line { number: self.number, text: &self.text[line] }));
            }
        }
        Ok(None)
    }

    /// Calls `visit` on each such line and its first word. A fault with no place is on that line.
    pub(super) fn each(&mut self, comments: &[char], mut visit: impl FnMut(Line, &str) -> Result<()>) -> Result<()> {
        while let Some(line) = self.next_numbered()? {
            if let Some(first) = words(line.text).next().filter(|first| !first.starts_with(comments)) {
                visit(line, first).at(|| (line.number, 0))?;
            }
        }
        Ok(())
    }

    /// Passes a line, and gives its place in the text.
    fn advance(&mut self) -> Result<Option<Range<usize>>> {
        let mut length = 0;
        let ending = loop {
            if let Some(more) = memchr(b'\n', &self.rest().as_bytes()[length..]) {
                length += more;
                break 1;
            }
            length = self.rest().len();
            self.limits.check(LINE, length).at(|| (self.number + 1, 0))?;
            if !self.fill()? {
                if length == 0 {
                    return Ok(None);
                }
                break 0;
            }
        };
        // Files joined by `cat` keep their byte-order marks.
        let line = self.at + if self.rest().starts_with(MARK) { MARK.len() } else { 0 }..self.at + length;
        (self.at, self.number) = (line.end + ending, self.number + 1);
        Ok(Some(line))
    }

    /// The unread text's first lines, which stay unread. One line past the limit is cut short.
    pub(super) fn head(&mut self) -> Result<Head<'_>> {
        let (mut searched, mut lines) = (0, 0);
        while (searched < HEAD_BYTES || lines < HEAD_LINES) && self.limits.check(LINE, searched).is_ok() {
            let rest = self.rest();
            let fresh = &rest.as_bytes()[searched..];
            lines += memchr_iter(b'\n', fresh).filter(|at| !matches!(fresh.get(at + 1), Some(b'#' | b'\n'))).count();
            searched = rest.len();
            // JSON may be one line of any length, and its first bytes tell it.
            let json = searched >= HEAD_BYTES && rest.starts_with(['{', '[']);
            if json || !self.fill()? {
                break;
            }
        }
        let rest = self.rest();
        let end = if self.ended { rest.len() } else { rest.rfind('\n').map_or(rest.len(), |at| at + 1) };
        Ok(Head { text: &rest[..end], whole: self.ended && !self.cut })
    }

    /// All of the unread text, for a reader that holds it whole.
    pub(super) fn remainder(&mut self) -> Result<&str> {
        while self.fill()? {
            self.limits.check(Limit(16 << 20, "bytes in a literal that is not JSON"), self.rest().len())?;
        }
        Ok(self.rest())
    }

    /// The encoding so far, unless it is UTF-8.
    pub(super) fn encoding(&self) -> Option<&'static str> {
        match self.encoding {
            Encoding::Bytes { legacy } => legacy.then_some("Windows-1252"),
            Encoding::Utf16(_) => Some("UTF-16"),
            Encoding::Utf32(_) => Some("UTF-32"),
        }
    }

    /// The text that is decoded and unread, for a reader that does not go by lines.
    #[inline]
    pub(super) fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    #[inline]
    pub(super) fn consume(&mut self, bytes: usize) {
        self.at += bytes;
    }

    /// Lengthens [`Self::rest`], unless the input has ended.
    pub(super) fn fill(&mut self) -> Result<bool> {
        self.text.drain(..self.at);
        self.at = 0;
        let old = self.text.len();
        while self.text.len() == old && !self.ended {
            self.ended = self.source.append(CHUNK, &mut self.raw)? < CHUNK;
            self.encoding.decode(&mut self.raw, self.ended, &mut self.text);
            if !std::mem::replace(&mut self.started, true) {
                self.text.drain(..self.text.len() - self.text.trim_start_matches(MARK).len());
            }
            // DOS tools end a file with Ctrl-Z.
            if self.ended && self.text[old..].ends_with('\x1a') {
                self.text.pop();
            }
            if self.returns > 0 || memchr(b'\r', &self.text.as_bytes()[old..]).is_some() {
                self.unify_endings(old);
            }
        }
        Ok(self.text.len() > old)
    }

    /// `\r`, `\r\n` and the `\r\r\n` of Python's csv module on Windows each end one line.
    fn unify_endings(&mut self, from: usize) {
        let fresh = "\r".repeat(self.returns) + &self.text.split_off(from);
        self.returns = if self.ended { 0 } else { (fresh.len() - fresh.trim_end_matches('\r').len()).min(2) };
        let (mut start, end) = (0, fresh.len() - self.returns);
        for at in memchr_iter(b'\r', &fresh.as_bytes()[..end]) {
            self.text += &fresh[std::mem::replace(&mut start, at + 1)..at];
            if !matches!(fresh.as_bytes()[start..], [b'\n', ..] | [b'\r', b'\n', ..]) {
                self.text.push('\n');
            }
        }
        self.text += &fresh[start..end];
    }
}
