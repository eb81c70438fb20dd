//! Text in any common encoding and with any line ending, as a stream of UTF-8 lines.

use std::io::Read;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memchr;

use super::limits::Limits;
use super::source::Source;
use crate::error::{Error, Place, Result};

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
    source: Source<'a>,
    limits: Limits,
    encoding: Encoding,
    raw: Vec<u8>,
    /// Decoded text, in which every line ends in `\n` alone. `text[at..]` is unread.
    text: String,
    at: usize,
    /// Carriage returns that ended the last chunk; a line feed may follow them.
    returns: usize,
    started: bool,
    ended: bool,
    number: u64,
}

impl<'a> Lines<'a> {
    /// Lines of any total size, under the default limit on the length of one.
    #[cfg(feature = "cli")]
    pub(crate) fn new(name: &str, input: impl Read + 'a) -> Result<Self> {
        Self::raised(name, input, 1)
    }

    /// As [`Self::new`], with the limit multiplied as by `--raise-limits`.
    pub(crate) fn raised(name: &str, input: impl Read + 'a, factor: u32) -> Result<Self> {
        Ok(Self::of(Source::open(name, Box::new(input), None)?, Limits::raised(factor)))
    }

    /// The lines of a text that is in memory and decoded.
    pub(super) fn over(name: &str, text: &str, limits: Limits) -> Self {
        let source = Source { name: name.into(), start: Vec::new(), bytes: Box::new(std::io::empty()) };
        Self { text: text.into(), started: true, ended: true, ..Self::of(source, limits) }
    }

    pub(super) fn of(source: Source<'a>, limits: Limits) -> Self {
        let encoding = Encoding::of(&source.start);
        let (raw, text) = (Vec::new(), String::new());
        Self { source, limits, encoding, raw, text, at: 0, returns: 0, started: false, ended: false, number: 0 }
    }

    /// The next line, without its ending.
    pub(crate) fn next_line(&mut self) -> Result<Option<&str>> {
        Ok(self.next_numbered()?.map(|(_, line)| line))
    }

    /// The number, from 1, of the line last returned.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn next_numbered(&mut self) -> Result<Option<(u64, &str)>> {
        let mut length = 0;
        let ending = loop {
            if let Some(more) = memchr(b'\n', &self.rest().as_bytes()[length..]) {
                length += more;
                break 1;
            }
            length = self.rest().len();
            self.limits.line(length).map_err(|cause| Error::input(Place::line(self.name(), self.number + 1), cause))?;
            if !self.fill()? {
                if length == 0 {
                    return Ok(None);
                }
                break 0;
            }
        };
        let start = self.at;
        self.at += length + ending;
        self.number += 1;
        let line = &self.text[start..start + length];
        // Files joined by `cat` keep their byte-order marks.
        Ok(Some((self.number, line.strip_prefix('\u{feff}').unwrap_or(line))))
    }

    /// The unread text's first lines, which stay unread. One line past the limit is cut short.
    pub(super) fn head(&mut self) -> Result<Head<'_>> {
        let (mut searched, mut lines) = (0, 0);
        while (searched < HEAD_BYTES || lines < HEAD_LINES) && self.limits.line(searched).is_ok() {
            let rest = self.rest();
            let fresh = &rest.as_bytes()[searched..];
            lines +=
                memchr::memchr_iter(b'\n', fresh).filter(|at| !matches!(fresh.get(at + 1), Some(b'#' | b'\n'))).count();
            searched = rest.len();
            // JSON may be one line of any length, and its first bytes tell it.
            let json = searched >= HEAD_BYTES && rest.starts_with(['{', '[']);
            if json || !self.fill()? {
                break;
            }
        }
        let rest = self.rest();
        let end = if self.ended { rest.len() } else { rest.rfind('\n').map_or(rest.len(), |at| at + 1) };
        Ok(Head { text: &rest[..end], whole: self.ended })
    }

    /// All of the unread text, for a reader that holds it whole.
    pub(super) fn remainder(&mut self) -> Result<&str> {
        while self.fill()? {
            self.limits.literal(self.rest().len()).map_err(|cause| Error::input(Place::file(self.name()), cause))?;
        }
        Ok(self.rest())
    }

    pub(super) fn name(&self) -> &str {
        &self.source.name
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
                self.text.drain(..self.text.len() - self.text.trim_start_matches('\u{feff}').len());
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
        let fresh = self.text.split_off(from);
        for (index, piece) in fresh.split('\r').enumerate() {
            self.returns += usize::from(index > 0);
            if self.returns > 2 {
                self.text.push('\n');
                self.returns -= 1;
            }
            if !piece.is_empty() {
                let returns = std::mem::take(&mut self.returns);
                if !piece.starts_with('\n') {
                    self.text.extend(std::iter::repeat_n('\n', returns));
                }
                self.text.push_str(piece);
            }
        }
        if self.ended {
            self.text.extend(std::iter::repeat_n('\n', std::mem::take(&mut self.returns)));
        }
    }
}

/// The column, from 1 and in characters, at which `part`, a slice of `line`, starts.
pub(super) fn column_of(line: &str, part: &str) -> u64 {
    let offset = (part.as_ptr() as usize).saturating_sub(line.as_ptr() as usize);
    line.get(..offset).map_or(0, |before| before.chars().count() as u64) + 1
}
