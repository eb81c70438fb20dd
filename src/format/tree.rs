//! Words and brackets: the one tree for JSON, for pasted literals, for answers and for Python's objects.

use std::fmt;

use super::fault::{At, Locate, Result, ensure, fail};
use crate::error::excerpt;

/// What kind of value a [`Node`] is.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    /// A number, a name or the content of a string, as it was written.
    #[default]
    Word,
    /// An integer from memory, which has no text.
    Integer(i64),
    /// A float from memory, which has no text.
    Float(f64),
    /// A list in square brackets or braces.
    List,
    /// A list in round brackets with no name before them.
    Tuple,
    /// An array of NumPy or the like.
    Array,
    /// A series of pandas whose index is not 0, 1, 2 and so on. The places of its items then mean nothing.
    Labelled,
    /// A matrix that is mostly zeros. Its items are its height, its width, and the row, column and value of each other cell.
    Sparse,
    /// Its items are each key and then its value.
    Object,
}

impl Form {
    /// The collection that the Python package calls by this name.
    #[must_use]
    pub fn named(name: &str) -> Self {
        match name {
            "tuple" => Self::Tuple,
            "array" => Self::Array,
            "labelled" => Self::Labelled,
            "sparse" => Self::Sparse,
            "dict" => Self::Object,
            _ => Self::List,
        }
    }
}

/// A value that has been parsed or converted, but not interpreted.
#[derive(Clone, Default)]
pub struct Node {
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

    /// A number from memory, or a collection of these items.
    #[must_use]
    pub fn new(form: Form, items: Vec<Self>) -> Self {
        Self { form, items: items.into(), ..Self::default() }
    }

    /// A word that stands in no file.
    pub fn text(text: impl Into<String>) -> Self {
        Self::word(text, (0, 0))
    }

    /// Whether it is one value, and no collection.
    pub(super) fn is_word(&self) -> bool {
        matches!(self.form, Form::Word | Form::Integer(_) | Form::Float(_))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.form, Form::List | Form::Tuple | Form::Array | Form::Labelled)
    }

    /// Whether it is JSON's `null` or Python's `None`.
    pub(super) fn is_null(&self) -> bool {
        matches!(self.text.as_str(), "null" | "None")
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
        if self.form == Form::Word { parse(&self.text) } else { parse(&self.to_string()) }.at(|| self.at)
    }

    /// Reads a list of words.
    pub(super) fn list<T>(&self, parse: fn(&str) -> Result<T>) -> Result<Vec<T>> {
        ensure!(self.is_list(), self.at, "expected a list in square brackets");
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

/// For messages: a long list is cut short.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) = match self.form {
            Form::Word => return f.write_str(&self.text),
            Form::Integer(value) => return write!(f, "{value}"),
            Form::Float(value) => return write!(f, "{value:?}"),
            Form::Sparse => return f.write_str("a sparse matrix"),
            Form::Object => return f.write_str("{...}"),
            Form::Tuple => ('(', ')'),
            Form::List | Form::Array | Form::Labelled => ('[', ']'),
        };
        let shown: Vec<_> = self.items.iter().take(12).map(Self::to_string).collect();
        write!(f, "{open}{}{}{close}", shown.join(", "), if shown.len() < self.items.len() { ", ..." } else { "" })
    }
}
