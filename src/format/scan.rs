//! A streaming JSON scanner.
//!
//! `serde_json` cannot serve here: it refuses the `Infinity` and `NaN` that Python writes, and it
//! keeps a number exact only at the price of an allocation for each.

use super::cell::{Cell, Weight};
use super::fault::{At, Fault, Locate, Result, fail};
use super::limits::{LINE, check_depth, make_room};
use super::lines::Lines;
use super::tree::{Form, Node};
use crate::error::excerpt;

pub(super) struct Scanner<'s, 'a> {
    text: &'s mut Lines<'a>,
    at: At,
    /// Where the token last looked at starts.
    pub(super) token: At,
    depth: usize,
}

impl<'s, 'a> Scanner<'s, 'a> {
    /// Calls `read` on a text, which must take all of it. A fault with no place is at the last token.
    pub(super) fn whole<T>(text: &'s mut Lines<'a>, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut json = Self { at: (text.number + 1, 1), token: (0, 0), depth: 0, text };
        let value = read(&mut json).at(|| json.token)?;
        json.peek()?.map_or(Ok(value), |_| Err(json.unexpected("nothing after the JSON value")))
    }

    /// The first byte of the next token. Comment lines, which people add by hand, count as blanks.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        let mut comment = false;
        loop {
            match self.text.rest().as_bytes().first().copied() {
                Some(b'\n') => {
                    self.text.consume(1);
                    (self.at, comment) = ((self.at.0 + 1, 1), false);
                }
                Some(_) if comment => self.text.consume(self.text.rest().find('\n').unwrap_or(self.text.rest().len())),
                Some(b' ' | b'\t') => self.advance(1),
                Some(first @ (b'#' | b'/')) if first == b'#' || self.ahead(1)? == Some(b'/') => comment = true,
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
            self.text.limits.check(LINE, offset)?;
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

    fn unexpected(&self, expected: &str) -> Fault {
        let found = self.text.rest().lines().next().map(|found| format!("found {}", excerpt(found)));
        Fault::new(self.token, format!("expected {expected}, but {}", found.as_deref().unwrap_or("the JSON ends here")))
    }

    /// Calls `item` to read each element between two brackets.
    #[inline]
    pub(super) fn each(&mut self, [open, close]: [u8; 2], mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.take(open)? {
            return Err(self.unexpected(&format!("`{}`", char::from(open))));
        }
        self.depth += 1;
        check_depth(self.depth)?;
        while !self.take(close)? {
            item(self)?;
            if !self.take(b',')? && self.peek()? != Some(close) {
                return Err(self.unexpected(&format!("`,` or `{}`", char::from(close))));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Calls `member` with each key of an object, to read its value.
    pub(super) fn members(&mut self, member: &mut dyn FnMut(&mut Self, Node) -> Result<()>) -> Result<()> {
        self.each(*b"{}", |json| {
            let key = Node::word(json.string()?, json.token);
            if !json.take(b':')? {
                return Err(json.unexpected("`:`"));
            }
            json.peek()?;
            member(json, key)
        })
    }

    fn string(&mut self) -> Result<String> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a string in double quotes"));
        }
        let mut length = 1;
        loop {
            match self.ahead(length)? {
                Some(b'"') => break,
                Some(b'\n') | None => fail!("this string is never closed"),
                Some(byte) => length += if byte == b'\\' { 2 } else { 1 },
            }
        }
        let quoted = &self.text.rest()[..=length];
        let string = serde_json::from_str(quoted).map_err(|_| "this string has a bad escape or character")?;
        self.at.1 += quoted.chars().count() as u64;
        self.text.consume(length + 1);
        Ok(string)
    }

    /// Reads a number, a bare word or the content of a string.
    #[inline]
    pub(super) fn scalar<T>(&mut self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        if self.peek()? == Some(b'"') {
            return parse(self.string()?.trim());
        }
        let mut length = 0;
        while let Some(b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'+' | b'.') = self.ahead(length)? {
            length += 1;
        }
        let value = match &self.text.rest()[..length] {
            "" | "-" => return Err(self.unexpected("a number")),
            word => parse(word)?,
        };
        self.advance(length);
        Ok(value)
    }

    #[inline]
    pub(super) fn cell(&mut self) -> Result<Cell> {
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

    /// Reads any value. `keep` sees each of its parts, and may refuse it or have it left out.
    pub(super) fn node(&mut self, keep: &mut dyn FnMut(&Node) -> Result<bool>) -> Result<Node> {
        let (next, at, mut items) = (self.peek()?, self.token, Vec::new());
        let mut add = |json: &mut Self, key: Option<Node>| {
            for item in key.into_iter().chain([json.node(keep)?]) {
                if keep(&item)? {
                    make_room(&mut items)?;
                    items.push(item);
                }
            }
            Ok(())
        };
        let form = match next {
            Some(b'[') => self.each(*b"[]", |json| add(json, None)).map(|()| Form::List)?,
            Some(b'{') => self.members(&mut |json, key| add(json, Some(key))).map(|()| Form::Object)?,
            _ => return self.scalar(|word| Ok(Node::word(word, at))),
        };
        Ok(Node { at, form, items: items.into(), ..Node::default() })
    }
}
