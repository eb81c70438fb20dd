//! Counts an answer's words against the limits, before any is held.

use crate::format::fault::Result;
use crate::format::limits::{Limit, Limits};
use crate::format::lines::Lines;
use crate::format::scan::Scanner;
use crate::format::tree::Node;
use crate::instance::Instance;

pub(super) struct Room {
    limits: Limits,
    /// The edges and vertices of the instance, which bound the size of its answers.
    entries: usize,
    words: usize,
    digits: usize,
}

pub(super) fn entries(instance: &Instance) -> usize {
    instance.edge_count() + instance.rows() + instance.cols()
}

/// Parses JSON within the room of an instance of so many [`entries`].
pub(super) fn json(lines: &mut Lines, entries: usize) -> Result<Node> {
    let mut room = Room::new(lines.limits, entries);
    Scanner::whole(lines, |json| json.node(&mut |node| room.take(1, &node.text).map(|()| true)))
}

impl Room {
    pub(super) fn new(limits: Limits, entries: usize) -> Self {
        Self { limits, entries, words: 0, digits: 0 }
    }

    /// `1e4000` is short to write and long to hold. The smallest double has 1,074 places.
    pub(super) fn take(&mut self, words: usize, number: &str) -> Result<()> {
        const WORDS: Limit = Limit(1_000_000, "words in an answer, beyond what the instance could need");
        const DIGITS: Limit = Limit(100_000_000, "digits in an answer's long numbers");
        let exponent = number.rsplit_once(['e', 'E']).and_then(|(_, exponent)| exponent.parse::<i16>().ok());
        self.digits += (number.len() + usize::from(exponent.unwrap_or(0).unsigned_abs())).saturating_sub(64);
        self.words += words;
        self.limits.check(WORDS, self.words.saturating_sub(8 * self.entries))?;
        self.limits.check(DIGITS, self.digits.saturating_sub(1_100 * self.entries)).map(drop)
    }

    /// Counts whatever may start a word.
    pub(super) fn take_line(&mut self, line: &str) -> Result<()> {
        let words = line.split(' ').filter(|word| !word.is_empty()).count().max(1) + line.len() / 64;
        self.take(words + line.matches(['\t', ',', ';', '|', ':', '[', '(', '>']).count(), "")
    }
}
