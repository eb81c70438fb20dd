//! Reads the lines of a trace in either format.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::fields::{Fields, Malformed, Rare, read};
use super::plain::Plain;
use super::{Direction, Ending, Event, Header, Line, Move, Notation, Price};
use crate::error::excerpt;
use crate::number::{Rational, bits};

/// The most digits in the values of one `prices` event, as for the weights of an instance.
const MAX_TOTAL_DIGITS: u64 = 400_000_000;

/// A field's text, without quotes or escapes if it is a string.
#[inline]
fn text<'a>(name: &str, field: Option<&'a str>) -> Result<Cow<'a, str>, String> {
    let raw = field.ok_or_else(|| format!("the field `{name}` is missing"))?;
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if inner.bytes().any(|byte| byte == b'\\') => {
            serde_json::from_str(raw).map_err(|error| format!("`{name}`: {error}"))
        }
        inner => Ok(inner.unwrap_or(raw).into()),
    }
}

#[inline]
fn index(name: &str, field: Option<&str>) -> Result<usize, String> {
    if let Some(Ok(bare)) = field.map(str::parse) {
        return Ok(bare);
    }
    let text = text(name, field)?;
    // Programs whose only numbers are floats write 3.0.
    let digits = text.strip_suffix(".0").unwrap_or(&text);
    digits.parse().map_err(|_| format!("`{name}` must be a whole number from 0, not {}", excerpt(&text)))
}

/// Whether a field is the second of two words. Without it, it is the first.
fn is_second(name: &str, field: Option<&str>, [first, second]: [&str; 2]) -> Result<bool, String> {
    match &*text(name, field.or(Some(first)))? {
        word if word == first || word == second => Ok(word == second),
        other => Err(format!("`{name}` must be {first} or {second}, not {}", excerpt(other))),
    }
}

/// What the lines so far say of how to read the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parser {
    is_format_1: bool,
    rising: bool,
    pub(crate) has_minus_infinity: bool,
    pub(crate) notation: Notation,
    most_digits: u64,
}

impl Parser {
    /// `factor` multiplies the limit on digits.
    pub(crate) fn new(factor: u32) -> Self {
        Self { most_digits: MAX_TOTAL_DIGITS * u64::from(factor.max(1)), ..Self::default() }
    }

    #[inline]
    pub(crate) fn line(&mut self, line: &str) -> Result<Line, Malformed> {
        match self.plain(line) {
            Some(event) => Ok(Line::Step(event)),
            None => self.general(line),
        }
    }

    /// `None` leaves the line, and what may be wrong with it, to [`Self::general`].
    #[inline]
    fn plain(&mut self, line: &str) -> Option<Event<Price>> {
        let Plain { event, person, object, runner_up, direction, value } = Plain::of(line)?;
        let mut value = || self.number("value", value?).ok().map(Price::Finite);
        Some(match (event?, direction) {
            (b"bid", _) => Event::Move { kind: Move::Bid, person: person?, object: object?, runner_up },
            (b"double_push", _) => Event::Move { kind: Move::DoublePush, person: person?, object: object?, runner_up },
            (b"unmatch", _) => Event::Unmatch { person: person?, object: object? },
            (b"match", _) => Event::Match { person: person?, object: object? },
            (b"price", _) => Event::Price { object: object?, value: value()? },
            (b"person_price", _) => Event::PersonPrice { person: person?, value: value()? },
            (b"push", Some(b"forward")) => {
                Event::Push { person: person?, object: object?, direction: Direction::Forward }
            }
            (b"push", Some(b"back")) => Event::Push { person: person?, object: object?, direction: Direction::Back },
            _ => return None,
        })
    }

    fn general(&mut self, line: &str) -> Result<Line, Malformed> {
        match read(line) {
            Ok(fields) => self.event(line, &fields),
            Err(malformed) if self.is_format_1 || malformed.unfinished => Err(malformed),
            Err(malformed) => {
                let quoted = quote_infinities(line);
                self.event(&quoted, &read(&quoted).map_err(|_| malformed)?)
            }
        }
    }

    fn event(&mut self, line: &str, fields: &Fields) -> Result<Line, Malformed> {
        let (person, object) = (|| index("person", fields.person), || index("object", fields.object));
        let name = text("event", fields.event)?;
        Ok(Line::Step(match &*name {
            "bid" | "double_push" => {
                let kind = if name == "bid" { Move::Bid } else { Move::DoublePush };
                let runner_up = fields.runner_up.filter(|raw| *raw != "-1").map(|raw| index("runner_up", Some(raw)));
                Event::Move { kind, person: person()?, object: object()?, runner_up: runner_up.transpose()? }
            }
            "unmatch" => Event::Unmatch { person: person()?, object: object()? },
            "match" => Event::Match { person: person()?, object: object()? },
            "price" => Event::Price { object: object()?, value: self.price("value", fields.value)? },
            "person_price" => Event::PersonPrice { person: person()?, value: self.price("value", fields.value)? },
            "push" => {
                let direction = match &*text("direction", fields.direction)? {
                    "forward" => Direction::Forward,
                    "back" => Direction::Back,
                    other => return Err(format!("`direction` must be forward or back, not {}", excerpt(other)).into()),
                };
                Event::Push { person: person()?, object: object()?, direction }
            }
            other => return self.rare_event(other, line, fields),
        }))
    }

    fn rare_event(&mut self, name: &str, line: &str, fields: &Fields) -> Result<Line, Malformed> {
        if name == "start" {
            let format = index("format", fields.format)?;
            if !(1..=2).contains(&format) {
                return Err(format!("this is trace format {format}; this lapcheck reads formats 1 and 2").into());
            }
            self.is_format_1 = format == 1;
        }
        // To format 1 these fields are unknown, and ignored.
        let rare = if self.is_format_1 { Rare::default() } else { read(line)? };
        Ok(match name {
            "start" => Line::Start(Box::new(self.header(fields, &rare)?)),
            "phase" => Line::Phase {
                epsilon: self.number("epsilon", &text("epsilon", fields.epsilon)?)?,
                keep: is_second("keep", rare.keep, ["false", "true"])?,
            },
            "end" if is_second("status", rare.status, ["optimal", "infeasible"])? => Line::End(Ending::Infeasible),
            "end" if fields.cost.is_none() && !self.is_format_1 => Line::End(Ending::Matched(None)),
            "end" => Line::End(Ending::Matched(Some(self.number("cost", &text("cost", fields.cost)?)?))),
            "reverse_bid" | "prices" | "shift" | "round" if self.is_format_1 => {
                return Err(format!("`{name}` is no event of trace format 1; it needs \"format\":2 in `start`").into());
            }
            "reverse_bid" => {
                Line::ReverseBid { person: index("person", fields.person)?, object: index("object", fields.object)? }
            }
            "prices" => Line::Prices(self.prices(rare.values)?),
            "shift" => Line::Shift(self.number("by", &text("by", rare.by)?)?),
            "round" => Line::Round,
            other => {
                let format = if self.is_format_1 { 1 } else { 2 };
                return Err(format!("{} is no event of trace format {format}", excerpt(other)).into());
            }
        })
    }

    fn header(&mut self, fields: &Fields, rare: &Rare) -> Result<Header, String> {
        let scale = text("scale", rare.scale.or(Some("1")))?;
        let scale: Rational = scale.parse().map_err(|error| format!("`scale`: {error}"))?;
        if !scale.is_positive() {
            return Err(format!("`scale` must be positive, not {}", excerpt(&scale.to_string())));
        }
        self.rising = is_second("prices", rare.prices, ["falling", "rising"])?;
        let transposed = is_second("persons", rare.persons, ["rows", "columns"])?;
        Ok(Header {
            format: index("format", fields.format)?,
            algorithm: text("algorithm", fields.algorithm).unwrap_or_default().into(),
            n: index("n", fields.n)?,
            rising: self.rising,
            scale,
            first_person: index("first_person", rare.first_person.or(Some("0")))?,
            first_object: index("first_object", rare.first_object.or(Some("0")))?,
            transposed,
            says_rows: rare.persons.is_some() && !transposed,
        })
    }

    fn number(&mut self, name: &str, text: &str) -> Result<Rational, String> {
        let value = text.parse().map_err(|error| format!("`{name}`: {error}"))?;
        if self.notation != Notation::Fractions {
            match text.bytes().find(|byte| b"/.eE".contains(byte)) {
                Some(b'/') => self.notation = Notation::Fractions,
                Some(_) => self.notation = Notation::Floats,
                None => {}
            }
        }
        Ok(value)
    }

    fn price(&mut self, name: &str, field: Option<&str>) -> Result<Price, String> {
        let text = text(name, field)?;
        if self.is_format_1 || !is_infinity(&text) {
            self.number(name, &text).map(Price::Finite)
        } else if self.rising && text.starts_with('-') {
            Err(format!("`{name}` is {text}, but these prices rise"))
        } else {
            self.has_minus_infinity |= text.starts_with('-');
            Ok(Price::Infinite)
        }
    }

    fn prices(&mut self, field: Option<&str>) -> Result<Vec<Price>, String> {
        let values: Vec<&RawValue> = serde_json::from_str(field.ok_or("the field `values` is missing")?)
            .map_err(|_| "`values` must be an array with one price for each object")?;
        let mut digits = 0;
        let read = |raw: &RawValue| {
            let price = self.price("values", Some(raw.get()))?;
            digits +=
                price.finite().map_or(0, |value| bits(value.numerator()) + bits(value.denominator())) as u64 * 3 / 10;
            if digits > self.most_digits {
                let limit = self.most_digits;
                return Err(format!(
                    "past the limit of {limit} digits in all; --raise-limits FACTOR multiplies the size limits"
                ));
            }
            Ok(price)
        };
        values.into_iter().map(read).collect()
    }
}

fn is_infinity(word: &str) -> bool {
    let word = word.strip_prefix(['-', '+']).unwrap_or(word);
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}

/// `printf` and Python's `json` write an infinity bare, which is no JSON.
fn quote_infinities(line: &str) -> String {
    let mut quoted = String::new();
    for piece in line.split_inclusive([':', ',', '[', ']', '}']) {
        let word = piece.trim_end_matches([',', ']', '}']);
        if is_infinity(word.trim()) {
            quoted.extend(["\"", word.trim(), "\"", &piece[word.len()..]]);
        } else {
            quoted += piece;
        }
    }
    quoted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_takes_only_lines_that_serde_json_reads_alike() {
        let pieces = [
            "",
            "0",
            "7",
            "-",
            "+",
            ".",
            "e",
            " ",
            "\t",
            ",",
            ":",
            "\"",
            "\\",
            "{",
            "}",
            "é",
            "null",
            r#","person":1"#,
        ];
        for line in [
            r#"{"event":"price","object":10,"person":0,"value":"-6/5"}"#,
            r#"{"event": "person_price", "value": -10.5e-3, "person": 123456789}"#,
            r#"{"event":"push","person":0,"object":1,"direction":"back","value":0}"#,
            r#"{"event":"bid","person":0,"object":1,"runner_up":2}"#,
        ] {
            let mut taken = 0;
            for (at, end) in (0..=line.len()).flat_map(|at| (at..=line.len().min(at + 3)).map(move |end| (at, end))) {
                for changed in pieces.map(|piece| [&line[..at], piece, &line[end..]].concat()) {
                    if let Some(event) = Parser::new(1).plain(&changed) {
                        assert_eq!(Parser::new(1).general(&changed), Ok(Line::Step(event)), "{changed}");
                        taken += usize::from(changed != line);
                    }
                }
                assert_eq!(Parser::new(1).plain(&line[..at]).is_some(), at == line.len());
            }
            assert!(taken > 10, "{line}");
        }
    }
}
