//! Answers from any program: JSON, pairs, a permutation or a DIMACS solution.

mod json;

use std::io::Read;

use super::limits::Limits;
use super::lines::Lines;
use super::source::Source;
use crate::error::Result;
use crate::instance::{Answer, Instance};

/// Reads an answer to `instance`, with notes on what was inferred.
pub(crate) fn read_answer(name: &str, input: impl Read, _instance: &Instance) -> Result<(Answer, Vec<String>)> {
    let limits = Limits::default();
    let mut lines = Lines::of(Source::open(name, Box::new(input), Some(limits))?, limits);
    let mut notes = Vec::new();
    Ok((json::read(&mut lines, &mut notes)?, notes))
}

/// Reads a reply of the solver protocol. Its indices start at 0, so nothing is inferred.
pub(crate) fn answer_from_json(text: &str) -> Result<Answer> {
    json::read(&mut Lines::new("reply", text.as_bytes())?, &mut Vec::new())
}
