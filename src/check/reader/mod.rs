//! Streams a trace, from a file or from memory, as whole actions.

pub(crate) mod dialect;

use std::cell::Cell;
use std::io::Read;
use std::rc::Rc;

use crate::error::{Error, Place, Result};
use crate::format::Lines;
use crate::trace::{Action, Grammar, Line, Notation, Parser, Rule, Violation};

/// How many lines are kept, so that a trace that is refused early can be read again in other ways.
const HEAD: usize = 1024;

/// Tells a trace's input that the verdict is in, so that more of it is not worth a wait.
pub(crate) type Judged = Rc<Cell<bool>>;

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

enum Source<'a> {
    Text(Box<Lines<'a>>),
    Memory(Box<dyn Iterator<Item = Line> + 'a>),
}

pub(crate) struct TraceReader<'a> {
    pub(crate) name: &'a str,
    source: Source<'a>,
    parser: Parser,
    pub(crate) grammar: Grammar,
    /// The number of the last line.
    pub(crate) at: u64,
    /// What `--raise-limits` multiplies the limits by.
    pub(crate) factor: u32,
    pub(crate) judged: Judged,
    /// Every line so far, while they are few.
    pub(crate) head: Option<Vec<(u64, Line)>>,
    head_size: usize,
}

impl<'a> TraceReader<'a> {
    pub(crate) fn new(name: &'a str, input: impl Read + 'a, factor: u32) -> Result<Self> {
        Ok(Self::of(name, Source::Text(Box::new(Lines::raised(name, input, factor)?)), factor.max(1)))
    }

    /// Each counts as one line.
    pub(crate) fn in_memory(name: &'a str, lines: impl Iterator<Item = Line> + 'a, notation: Notation) -> Self {
        let mut reader = Self::of(name, Source::Memory(Box::new(lines)), 1);
        reader.parser.notation = notation;
        reader
    }

    fn of(name: &'a str, source: Source<'a>, factor: u32) -> Self {
        let (parser, grammar) = (Parser::new(factor), Grammar::default());
        Self { name, source, parser, grammar, at: 0, factor, judged: Judged::default(), head: None, head_size: 0 }
    }

    /// `judged` is shared with the input.
    pub(crate) fn telling(self, judged: Judged) -> Self {
        Self { judged, ..self }
    }

    /// Whether some price so far was -inf, which no trace with rising prices may hold.
    pub(crate) fn must_fall(&self) -> bool {
        self.parser.has_minus_infinity
    }

    pub(crate) fn notation(&self) -> Notation {
        self.parser.notation
    }

    /// The next action as it is written, with the line on which it begins; `None` only after a proper `end`.
    pub(crate) fn next(&mut self) -> Result<Option<(u64, Action)>, Stop> {
        while let Some(line) = self.next_line()? {
            if self.head.is_some() {
                self.keep(&line);
            }
            if let Some(action) = self.grammar.feed(self.at, line)? {
                return Ok(Some((first_line(self.at, &action), action)));
            }
        }
        self.grammar.finish(self.at)?;
        Ok(None)
    }

    fn keep(&mut self, line: &Line) {
        self.head_size += if matches!(line, Line::Prices(_)) { HEAD / 4 } else { 1 };
        match &mut self.head {
            Some(head) if self.head_size <= HEAD => head.push((self.at, line.clone())),
            head => *head = None,
        }
    }

    /// The next line, which the grammar has not seen.
    #[inline]
    pub(crate) fn next_line(&mut self) -> Result<Option<Line>, Stop> {
        let lines = match &mut self.source {
            Source::Memory(lines) => return Ok(lines.next().inspect(|_| self.at += 1)),
            Source::Text(lines) => lines,
        };
        while let Some(text) = lines.next_line()? {
            if !text.starts_with('{') && text.trim().is_empty() {
                continue;
            }
            let line = self.parser.line(text);
            self.at = lines.number();
            return match line {
                Ok(line) => Ok(Some(line)),
                Err(malformed) if malformed.unfinished && rest_is_blank(lines)? => {
                    let message = "the trace is cut short in the middle of this line";
                    Err(Violation::at(self.at, Rule::Complete, message).into())
                }
                Err(malformed) => {
                    let place = Place { column: malformed.column, ..Place::line(self.name, self.at) };
                    Err(Error::input(place, malformed.cause).into())
                }
            };
        }
        Ok(None)
    }
}

/// Where an action begins that ends on line `at`.
#[inline]
pub(crate) fn first_line(at: u64, action: &Action) -> u64 {
    match action {
        Action::Bid(step) => step.lines.first,
        Action::Reverse(bid) => bid.lines.first,
        _ => at,
    }
}

fn rest_is_blank(lines: &mut Lines) -> Result<bool> {
    while let Some(text) = lines.next_line()? {
        if !text.trim().is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}
