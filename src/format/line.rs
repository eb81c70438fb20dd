//! A line of words between blanks, as DIMACS, OR-Library and Matrix Market have them.

use super::cell::{Cell, Weight, natural};
use super::fault::{At, Locate, Result, ensure, fail};
use super::reading::Reading;
use crate::error::excerpt;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: u64,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    /// Exactly `N` words; `form` shows what they should be.
    pub(super) fn exactly<const N: usize>(self, form: &str) -> Result<[&'a str; N]> {
        let mut words = words(self.text);
        let found = std::array::from_fn(|_| words.next().unwrap_or(&self.text[self.text.len()..]));
        match words.next().or(found.last().copied().filter(|last| last.is_empty())) {
            Some(word) => fail!(self.at(word), "expected `{form}`, but found {}", excerpt(self.text.trim())),
            None => Ok(found),
        }
    }

    /// Where a slice of the line starts.
    pub(super) fn at(self, word: &str) -> At {
        let offset = (word.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize);
        (self.number, self.text.get(..offset).map_or(0, |before| before.chars().count() as u64) + 1)
    }

    /// Reads a count, and holds it against a limit.
    #[inline]
    pub(super) fn size<T>(self, word: &str, limit: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        natural(word).and_then(limit).at(|| self.at(word))
    }

    /// The index from 0 of a vertex that the file numbers from 1 to `last`.
    #[inline]
    pub(super) fn index(self, word: &str, noun: &str, last: usize) -> Result<usize> {
        self.size(word, |number| {
            let index = usize::try_from(number.wrapping_sub(1)).unwrap_or(last);
            ensure!(index < last, "{noun} {number} is out of range: they are numbered from 1 to {last}");
            Ok(index)
        })
    }

    #[inline]
    pub(super) fn weight(self, word: &str, reading: &mut Reading) -> Result<Option<Weight>> {
        Ok(reading.weight(Cell::parse(word).at(|| self.at(word))?, || self.at(word)))
    }
}

/// The words of a line, before any `#` comment.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().take_while(|word| !word.starts_with('#') || is_sheet_error(word))
}

/// Whether a word is what a spreadsheet shows for a formula that failed, and so no comment.
pub(super) fn is_sheet_error(word: &str) -> bool {
    const ERRORS: &[&str] = &["N/A", "NV", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!", "SPILL!", "CALC!"];
    word.strip_prefix('#').is_some_and(|rest| ERRORS.iter().any(|error| error.eq_ignore_ascii_case(rest)))
}
