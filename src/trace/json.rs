//! Writes a line of a trace as JSON.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Direction, Ending, Event, Line, Notation, Price};
use crate::number::{Decimal, Int, Rational, bits};

/// Each value stands between two of `quote`, which is empty if it displays as JSON.
fn write_event(event: &Event<impl Display>, quote: &str, output: &mut dyn Write) -> io::Result<()> {
    write!(output, r#"{{"event":"{}","#, event.name())?;
    match event {
        Event::Start { algorithm, n } => {
            write!(output, r#""format":1,"algorithm":{},"n":{n}"#, serde_json::Value::from(&**algorithm))
        }
        Event::Phase { epsilon } => write!(output, r#""epsilon":{quote}{epsilon}{quote}"#),
        Event::Move { person, object, runner_up: Some(runner_up), .. } => {
            write!(output, r#""person":{person},"object":{object},"runner_up":{runner_up}"#)
        }
        Event::Move { person, object, .. } | Event::Unmatch { person, object } | Event::Match { person, object } => {
            write!(output, r#""person":{person},"object":{object}"#)
        }
        Event::Price { object, value } => write!(output, r#""object":{object},"value":{quote}{value}{quote}"#),
        Event::PersonPrice { person, value } => write!(output, r#""person":{person},"value":{quote}{value}{quote}"#),
        Event::Push { person, object, direction } => {
            let direction = if *direction == Direction::Forward { "forward" } else { "back" };
            write!(output, r#""person":{person},"object":{object},"direction":"{direction}""#)
        }
        Event::End { cost } => write!(output, r#""cost":{quote}{cost}{quote}"#),
    }?;
    output.write_all(b"}\n")
}

impl Event<Rational> {
    /// In format 1.
    pub(crate) fn write_json(&self, output: &mut impl Write) -> io::Result<()> {
        write_event(self, "\"", output)
    }
}

/// A value with every digit: bare if it is a small integer or a float, and else a fraction in a string.
fn number(value: &Rational, notation: Notation) -> String {
    let (numerator, denominator) = (value.numerator(), value.denominator());
    if denominator.is_one() && bits(numerator) <= 53 {
        return value.to_string();
    }
    // Floats and decimals divide a power of ten, and that of an f64 has at most 1,074 zeros.
    let places = bits(denominator) - 1;
    if notation == Notation::Floats && places <= 1074 && bits(numerator) <= 1074 {
        let scaled = numerator * Int::from(10).pow(places);
        if let (true, Ok(places)) = (&scaled % denominator == Int::ZERO, u32::try_from(places)) {
            return Decimal::new(scaled / denominator, places).to_string();
        }
    }
    format!("\"{value}\"")
}

impl Line {
    /// In format 2.
    pub(super) fn write_json(&self, notation: Notation, output: &mut dyn Write) -> io::Result<()> {
        let number = |value: &Rational| number(value, notation);
        let price = |price: &Price| price.finite().map_or("\"inf\"".into(), number);
        let (name, fields) = match self {
            Self::Step(event) => return write_event(&event.clone().map(|value| price(&value)), "", output),
            Self::Start(header) => {
                let algorithm = serde_json::Value::from(&*header.algorithm);
                let fields = format!(r#","format":2,"algorithm":{algorithm},"n":{}"#, header.n);
                let conventions = [
                    (header.rising, r#","prices":"rising""#.into()),
                    (header.scale != 1.into(), format!(r#","scale":{}"#, number(&header.scale))),
                    (header.first_person > 0, format!(r#","first_person":{}"#, header.first_person)),
                    (header.first_object > 0, format!(r#","first_object":{}"#, header.first_object)),
                    (header.transposed, r#","persons":"columns""#.into()),
                ];
                ("start", conventions.iter().filter(|(used, _)| *used).fold(fields, |all, (_, field)| all + field))
            }
            Self::Phase { epsilon, keep } => {
                ("phase", format!(r#","epsilon":{}{}"#, number(epsilon), if *keep { r#","keep":true"# } else { "" }))
            }
            Self::ReverseBid { person, object } => ("reverse_bid", format!(r#","person":{person},"object":{object}"#)),
            Self::Prices(values) => {
                ("prices", format!(r#","values":[{}]"#, values.iter().map(price).collect::<Vec<_>>().join(",")))
            }
            Self::Shift(by) => ("shift", format!(r#","by":{}"#, number(by))),
            Self::Round => ("round", String::new()),
            Self::End(Ending::Matched(Some(cost))) => ("end", format!(r#","cost":{}"#, number(cost))),
            Self::End(Ending::Matched(None)) => ("end", String::new()),
            Self::End(Ending::Infeasible) => ("end", r#","status":"infeasible""#.into()),
        };
        writeln!(output, r#"{{"event":"{name}"{fields}}}"#)
    }
}
