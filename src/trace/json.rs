//! An event as one line of JSON.

use std::borrow::Cow;
use std::io::{self, Write};

use super::fields::{Fields, Malformed};
use super::{Direction, Event, FORMAT, Move};
use crate::error::excerpt;
use crate::number::Rational;

/// A field's text, without quotes or escapes if it is a string.
fn text<'a>(name: &str, field: Option<&'a str>) -> Result<Cow<'a, str>, String> {
    let raw = field.ok_or_else(|| format!("the field `{name}` is missing"))?;
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if inner.contains('\\') => serde_json::from_str(raw).map_err(|error| format!("`{name}`: {error}")),
        inner => Ok(inner.unwrap_or(raw).into()),
    }
}

fn number(name: &str, field: Option<&str>) -> Result<Rational, String> {
    text(name, field)?.parse().map_err(|error| format!("`{name}`: {error}"))
}

fn index(name: &str, field: Option<&str>) -> Result<usize, String> {
    let text = text(name, field)?;
    // Programs whose only numbers are floats write 3.0.
    let digits = text.strip_suffix(".0").unwrap_or(&text);
    digits.parse().map_err(|_| format!("`{name}` must be a whole number from 0, not {}", excerpt(&text)))
}

impl Event<Rational> {
    pub(crate) fn from_json(line: &str) -> Result<Self, Malformed> {
        Ok(Fields::of(line)?.event()?)
    }

    pub(crate) fn write_json(&self, output: &mut impl Write) -> io::Result<()> {
        write!(output, r#"{{"event":"{}","#, self.name())?;
        match self {
            Self::Start { algorithm, n } => {
                write!(output, r#""format":{FORMAT},"algorithm":{},"n":{n}"#, serde_json::Value::from(&**algorithm))
            }
            Self::Phase { epsilon } => write!(output, r#""epsilon":"{epsilon}""#),
            Self::Move { person, object, runner_up: Some(runner_up), .. } => {
                write!(output, r#""person":{person},"object":{object},"runner_up":{runner_up}"#)
            }
            Self::Move { person, object, .. } | Self::Unmatch { person, object } | Self::Match { person, object } => {
                write!(output, r#""person":{person},"object":{object}"#)
            }
            Self::Price { object, value } => write!(output, r#""object":{object},"value":"{value}""#),
            Self::PersonPrice { person, value } => write!(output, r#""person":{person},"value":"{value}""#),
            Self::Push { person, object, direction } => {
                let direction = if *direction == Direction::Forward { "forward" } else { "back" };
                write!(output, r#""person":{person},"object":{object},"direction":"{direction}""#)
            }
            Self::End { cost } => write!(output, r#""cost":"{cost}""#),
        }?;
        output.write_all(b"}\n")
    }
}

impl Fields<'_> {
    fn event(&self) -> Result<Event<Rational>, String> {
        let (person, object) = (|| index("person", self.person), || index("object", self.object));
        let step = |kind| {
            let runner_up = self.runner_up.filter(|raw| *raw != "-1").map(|raw| index("runner_up", Some(raw)));
            Ok(Event::Move { kind, person: person()?, object: object()?, runner_up: runner_up.transpose()? })
        };
        Ok(match &*text("event", self.event)? {
            "start" => {
                let format = index("format", self.format)?;
                if format as u64 != FORMAT {
                    return Err(format!("this is trace format {format}; this lapcheck reads format {FORMAT}"));
                }
                let algorithm = text("algorithm", self.algorithm).unwrap_or_default().into();
                Event::Start { algorithm, n: index("n", self.n)? }
            }
            "phase" => Event::Phase { epsilon: number("epsilon", self.epsilon)? },
            "bid" => return step(Move::Bid),
            "double_push" => return step(Move::DoublePush),
            "unmatch" => Event::Unmatch { person: person()?, object: object()? },
            "match" => Event::Match { person: person()?, object: object()? },
            "price" => Event::Price { object: object()?, value: number("value", self.value)? },
            "person_price" => Event::PersonPrice { person: person()?, value: number("value", self.value)? },
            "push" => {
                let direction = match &*text("direction", self.direction)? {
                    "forward" => Direction::Forward,
                    "back" => Direction::Back,
                    other => return Err(format!("`direction` must be forward or back, not {}", excerpt(other))),
                };
                Event::Push { person: person()?, object: object()?, direction }
            }
            "end" => Event::End { cost: number("cost", self.cost)? },
            other => return Err(format!("{} is no event of trace format {FORMAT}", excerpt(other))),
        })
    }
}
