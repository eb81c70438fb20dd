//! A streaming JSON scanner.
//!
//! `serde_json` cannot serve here: it refuses the `Infinity` and `NaN` that Python writes, and it
//! keeps a number exact only at the price of an allocation for each.

use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::{Cell, Weight, natural};
use crate::format::limits::{Cause, Limits, MAX_DEPTH};
use crate::format::lines::Lines;

/// A line and a column.
pub(in crate::format) type Position = (u64, u64);

pub(in crate::format) struct Scanner<'s, 'a> {
    text: &'s mut Lines<'a>,
    limits: Limits,
    at: Position,
    /// Where the token last looked at starts.
    token: Position,
    depth: usize,
}

impl<'s, 'a> Scanner<'s, 'a> {
    pub(in crate::format) fn new(text: &'s mut Lines<'a>, limits: Limits) -> Self {
        Self { text, limits, at: (1, 1), token: (1, 1), depth: 0 }
    }

    pub(in crate::format) fn position(&self) -> Position {
        self.token
    }

    pub(in crate::format) fn place(&self) -> Place {
        Place::column(self.text.name(), self.token.0, self.token.1)
    }

    pub(in crate::format) fn error(&self, cause: impl Into<String>) -> Error {
        self.error_at(self.token, cause)
    }

    pub(in crate::format) fn error_at(&self, (line, column): Position, cause: impl Into<String>) -> Error {
        Error::input(Place::column(self.text.name(), line, column), cause)
    }

    /// The first byte of the next token. Comment lines, which people add by hand, count as blanks.
    #[inline]
    pub(in crate::format) fn peek(&mut self) -> Result<Option<u8>> {
        let mut comment = false;
        loop {
            match self.text.rest().as_bytes().first().copied() {
                Some(b'\n') => {
                    self.text.consume(1);
                    (self.at, comment) = ((self.at.0 + 1, 1), false);
                }
                Some(_) if comment => self.text.consume(self.text.rest().find('\n').unwrap_or(self.text.rest().len())),
                Some(b' ' | b'\t') => self.advance(1),
                Some(b'#' | b'/') if self.ahead(1)? == Some(b'/') || self.text.rest().starts_with('#') => {
                    comment = true;
                }
                None if self.text.fill()? => {}
                next => {
                    self.token = self.at;
                    return Ok(next);
                }
            }
        }
    }

    /// The byte at an offset into the unread text.
    #[inline]
    fn ahead(&mut self, offset: usize) -> Result<Option<u8>> {
        while offset >= self.text.rest().len() {
            self.limits.line(offset).map_err(|cause| self.error(cause))?;
            if !self.text.fill()? {
                return Ok(None);
            }
        }
        Ok(Some(self.text.rest().as_bytes()[offset]))
    }

    #[inline]
    fn advance(&mut self, bytes: usize) {
        self.text.consume(bytes);
        self.at.1 += bytes as u64;
    }

    #[inline]
    fn take(&mut self, byte: u8) -> Result<bool> {
        let found = self.peek()? == Some(byte);
        self.advance(found.into());
        Ok(found)
    }

    pub(in crate::format) fn unexpected(&self, expected: &str) -> Error {
        match self.text.rest().lines().next() {
            Some(found) => self.error(format!("expected {expected}, but found {}", excerpt(found))),
            None => self.error(format!("expected {expected}, but the JSON ends here")),
        }
    }

    pub(in crate::format) fn end(&mut self) -> Result<()> {
        self.peek()?.map_or(Ok(()), |_| Err(self.unexpected("nothing after the JSON value")))
    }

    #[inline]
    fn sequence(&mut self, [open, close]: [u8; 2], mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.take(open)? {
            return Err(self.unexpected(&format!("`{}`", char::from(open))));
        }
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(format!("the nesting is past the limit of {MAX_DEPTH} levels")));
        }
        while !self.take(close)? {
            item(self)?;
            if !self.take(b',')? && self.peek()? != Some(close) {
                return Err(self.unexpected(&format!("`,` or `{}`", char::from(close))));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Calls `item` to read each element of an array.
    #[inline]
    pub(in crate::format) fn array(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence(*b"[]", item)
    }

    #[cfg(feature = "cli")]
    pub(in crate::format) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.array(|json| {
            list.push(item(json)?);
            json.limits
                .side(list.len() as u64)
                .and_then(|_| crate::format::limits::make_room(&mut list))
                .map_err(|cause| json.error(cause))
        })?;
        Ok(list)
    }

    /// Calls `member` with each key. It reads the value and returns `true`, or leaves it to be skipped.
    pub(in crate::format) fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Result<bool>) -> Result<()> {
        let mut known = Vec::new();
        self.sequence(*b"{}", |json| {
            let key = json.string()?;
            if known.contains(&key) {
                return Err(json.error(format!("the key {} is given twice", excerpt(&key))));
            }
            if !json.take(b':')? {
                return Err(json.unexpected("`:`"));
            }
            json.peek()?;
            if member(json, &key)? {
                known.push(key);
                return Ok(());
            }
            json.skip()
        })
    }

    pub(in crate::format) fn string(&mut self) -> Result<String> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a string in double quotes"));
        }
        let mut length = 1;
        loop {
            match self.ahead(length)? {
                Some(b'"') => break,
                Some(b'\n') | None => return Err(self.error("this string is never closed")),
                Some(byte) => length += if byte == b'\\' { 2 } else { 1 },
            }
        }
        let quoted = &self.text.rest()[..=length];
        let string =
            serde_json::from_str(quoted).map_err(|_| self.error("this string has a bad escape or character"))?;
        self.at.1 += quoted.chars().count() as u64;
        self.text.consume(length + 1);
        Ok(string)
    }

    /// Reads a number, a bare word or the content of a string.
    #[inline]
    pub(in crate::format) fn scalar<T>(&mut self, parse: impl FnOnce(&str) -> Result<T, Cause>) -> Result<T> {
        if self.peek()? == Some(b'"') {
            return parse(self.string()?.trim()).map_err(|cause| self.error(cause));
        }
        let mut length = 0;
        while self.ahead(length)?.is_some_and(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+' | b'.'))
        {
            length += 1;
        }
        let word = &self.text.rest()[..length];
        if word.is_empty() || word == "-" {
            return Err(self.unexpected("a number"));
        }
        let value = parse(word).map_err(|cause| self.error(cause))?;
        self.advance(length);
        Ok(value)
    }

    #[inline]
    pub(in crate::format) fn cell(&mut self) -> Result<Cell> {
        self.peek()?;
        let rest = self.text.rest().as_bytes();
        match Weight::short_prefix(rest) {
            Some((weight, length)) if matches!(rest.get(length), Some(b',' | b']')) => {
                self.advance(length);
                Ok(Cell::Weight(weight))
            }
            _ => self.scalar(Cell::parse),
        }
    }

    pub(in crate::format) fn natural(&mut self) -> Result<u64> {
        self.scalar(natural)
    }

    pub(in crate::format) fn boolean(&mut self) -> Result<bool> {
        self.scalar(|word| {
            word.to_ascii_lowercase().parse().map_err(|_| format!("{} is not true or false", excerpt(word)))
        })
    }

    /// Reads a `null`, if that is next.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn null(&mut self) -> Result<bool> {
        self.peek()?;
        self.ahead(3)?;
        let found = ["null", "None"].iter().any(|word| self.text.rest().starts_with(word));
        self.advance(if found { 4 } else { 0 });
        Ok(found)
    }

    /// Reads a `"format"` member's value, and refuses a later version.
    pub(in crate::format) fn version(&mut self) -> Result<()> {
        self.scalar(|word| match natural(word) {
            Ok(1) => Ok(()),
            _ => Err(format!("this is format {}, but this release of lapcheck reads format 1", excerpt(word))),
        })
    }

    pub(in crate::format) fn skip(&mut self) -> Result<()> {
        match self.peek()? {
            Some(b'[') => self.array(Self::skip),
            Some(b'{') => self.object(|_, _| Ok(false)),
            _ => self.scalar(|_| Ok(())),
        }
    }
}
