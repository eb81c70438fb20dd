//! Words and brackets: the one tree for JSON, for pasted literals and for answers.

use super::fault::{At, Locate, Result, ensure, fail};
use crate::error::excerpt;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Form {
    #[default]
    Word,
    List,
    /// A list in round brackets with no name before them.
    Tuple,
    /// Its items are each key and then its value.
    Object,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    pub(super) form: Form,
    pub(super) text: String,
    pub(super) at: At,
    pub(super) items: Box<[Node]>,
    /// It follows a semicolon, or a word on an earlier line with no comma between.
    pub(super) starts_row: bool,
    /// What parts its items.
    pub(super) semicolons: bool,
    pub(super) commas: bool,
}

impl Node {
    pub(super) fn word(text: impl Into<String>, at: At) -> Self {
        Self { text: text.into(), at, ..Self::default() }
    }

    pub(super) fn is_word(&self) -> bool {
        self.form == Form::Word
    }

    pub(super) fn is_flat(&self) -> bool {
        self.items.iter().all(Self::is_word)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[Self]> {
        self.items.chunk_by(|_, next| !next.starts_row)
    }

    /// Reads a word, and places any fault at it.
    pub(super) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        ensure!(self.is_word(), self.at, "expected one value, but found a list");
        parse(&self.text).at(|| self.at)
    }

    /// Reads a list of words.
    pub(super) fn list<T>(&self, parse: fn(&str) -> Result<T>) -> Result<Vec<T>> {
        ensure!(self.form == Form::List, self.at, "expected a list in square brackets");
        self.items.iter().map(|item| item.parse(parse)).collect()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &[Self; 2]> {
        self.items.as_chunks().0.iter().filter(|_| self.form == Form::Object)
    }

    /// An object's value for a key.
    pub(super) fn member(&self, key: &str) -> Result<Option<&Self>> {
        let mut found = self.members().filter(|member| member[0].text == key);
        match (found.next(), found.next()) {
            (_, Some([again, _])) => fail!(again.at, "the key {} is given twice", excerpt(key)),
            (first, None) => Ok(first.map(|member| &member[1])),
        }
    }
}
