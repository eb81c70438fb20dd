//! Answers from any program: JSON, pairs, a permutation or a DIMACS solution.

mod json;
mod numbering;
mod shape;
mod tokens;

use std::io::Read;

use super::limits::Limits;
use super::lines::Lines;
use super::source::Source;
use crate::error::Result;
use crate::instance::{Answer, Instance};
use shape::Shape;
use tokens::Text;

/// Reads an answer to `instance`, with notes on what was inferred.
pub(crate) fn read_answer(name: &str, input: impl Read, instance: &Instance) -> Result<(Answer, Vec<String>)> {
    let limits = Limits::default();
    let mut lines = Lines::of(Source::open(name, Box::new(input), Some(limits))?, limits);
    let mut notes = Vec::new();
    if tokens::is_json(lines.head()?.text, instance) {
        let answer = json::read(&mut lines, &mut notes)?;
        if numbering::counts_from_one(&answer.claim, instance) {
            notes.push(
                "JSON indices start at 0, but these look numbered from 1; a plain list may start at either".into(),
            );
        }
        return Ok((answer, notes));
    }
    let mut text = Text::read(name, &mut lines, instance)?;
    if text.says_infeasible && text.rows.is_empty() {
        return Ok((Answer::infeasible(), notes));
    }
    let shape = Shape::of(&mut text, instance, &mut notes)?;
    let claim = numbering::resolve(&text, &shape, instance, &mut notes)?;
    Ok((Answer { cost: text.cost, partial: text.partial, ..Answer::new(claim) }, notes))
}

/// Reads a reply of the solver protocol. Its indices start at 0, so nothing is inferred.
pub(crate) fn answer_from_json(text: &str) -> Result<Answer> {
    json::read(&mut Lines::new("reply", text.as_bytes())?, &mut Vec::new())
}
