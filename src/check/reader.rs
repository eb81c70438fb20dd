//! Streams a trace file as whole steps.

use std::io::Read;

use crate::error::{Error, Place, Result};
use crate::format::Lines;
use crate::number::Rational;
use crate::trace::{Assembler, Event, Item, Rule, Violation};

/// Why a check ended before its input did.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The verdict is no.
    Broke(Violation),
    /// There is no verdict.
    Error(Error),
}

impl From<Violation> for Stop {
    fn from(violation: Violation) -> Self {
        Self::Broke(violation)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl Stop {
    /// The violation as a result, and the error as an error.
    pub(crate) fn verdict(self) -> Result<Violation> {
        match self {
            Self::Broke(violation) => Ok(violation),
            Self::Error(error) => Err(error),
        }
    }
}

pub(crate) struct TraceReader<'a> {
    pub(crate) name: &'a str,
    lines: Lines<'a>,
    assembler: Assembler<Rational>,
    /// The line of the last event.
    line: u64,
}

impl<'a> TraceReader<'a> {
    pub(crate) fn new(name: &'a str, input: impl Read + 'a) -> Result<Self> {
        Ok(Self { name, lines: Lines::new(name, input)?, assembler: Assembler::default(), line: 0 })
    }

    /// The next item with the line on which it begins; `None` only after a proper `end`.
    pub(crate) fn next(&mut self) -> Result<Option<(u64, Item<Rational>)>, Stop> {
        while let Some(text) = self.lines.next_line()? {
            if text.trim().is_empty() {
                continue;
            }
            let event = Event::from_json(text);
            self.line = self.lines.number();
            match event {
                Ok(event) => match self.assembler.feed(self.line, event)? {
                    Some(Item::Step(step)) => return Ok(Some((step.lines.first, Item::Step(step)))),
                    Some(item) => return Ok(Some((self.line, item))),
                    None => {}
                },
                Err(malformed) if malformed.unfinished && self.rest_is_blank()? => {
                    let message = "the trace is cut short in the middle of this line";
                    return Err(Violation::at(self.line, Rule::Complete, message).into());
                }
                Err(malformed) => {
                    let place = Place { column: malformed.column, ..Place::line(self.name, self.line) };
                    return Err(Error::input(place, malformed.cause).into());
                }
            }
        }
        self.assembler.finish(self.line)?;
        Ok(None)
    }

    fn rest_is_blank(&mut self) -> Result<bool> {
        while let Some(text) = self.lines.next_line()? {
            if !text.trim().is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
