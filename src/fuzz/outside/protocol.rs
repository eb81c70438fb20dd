//! Version 1 of the solver protocol: one JSON object a line, each way.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Write;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::error::excerpt;
use crate::format::answer::{AnswerReading, Context, Part, Unreadable, json_value, python_value, read_value};
use crate::format::tree::{Form, Node};
use crate::fuzz::traced::Trace;
use crate::fuzz::verdict::{Failure, Kind, clipped};
use crate::instance::{Claim, Instance};
use crate::number::Decimal;

/// `more` holds further fields, each with its comma.
pub(super) fn request(id: u64, instance: &Instance, more: &str) -> String {
    let (rows, cols) = (instance.rows(), instance.cols());
    let sense = if instance.maximizes() { r#""maximize": true, "# } else { "" };
    let limit = instance.cost_limit().map_or(String::new(), |limit| format!(r#""cost_limit": {limit}, "#));
    format!(
        "{{\"id\": {id}, \"rows\": {rows}, \"cols\": {cols}, {sense}{limit}{more}\"costs\": {}}}\n",
        matrix(instance, "null", ", ")
    )
}

/// The rows as nested lists, with `gap` for a missing edge and `between` between rows.
pub(super) fn matrix(instance: &Instance, gap: &str, between: &str) -> String {
    let (mut text, mut edges) = (String::from("["), instance.edges().peekable());
    for row in 0..instance.rows() {
        text += if row == 0 { "" } else { between };
        text.push('[');
        for col in 0..instance.cols() {
            text += if col == 0 { "" } else { ", " };
            match edges.next_if(|edge| (edge.0, edge.1) == (row, col)) {
                Some((_, _, weight)) => drop(write!(text, "{weight}")),
                None => text += gap,
            }
        }
        text.push(']');
    }
    text + "]"
}

/// The fields of a reply that are about the run. The reader of answers takes the others.
#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    status: Option<&'a RawValue>,
    message: Option<&'a RawValue>,
    trace: Option<&'a RawValue>,
    solver: Option<&'a RawValue>,
    takes_cost_limit: Option<&'a RawValue>,
    overwrote: Option<&'a RawValue>,
    /// From the shim: what the function returned.
    returned: Option<&'a RawValue>,
}

/// A string's content, or any other value as it was written.
fn text(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().into())
}

/// Quotes the bare words that Python and C print for floats which JSON cannot write.
fn quote_non_finite(line: &str) -> Cow<'_, str> {
    if serde_json::from_str::<&RawValue>(line).is_ok() {
        return line.into();
    }
    let (mut quoted, mut rest, mut in_string) = (String::new(), line, false);
    while let Some(next) = rest.chars().next() {
        let words = ["-Infinity", "Infinity", "NaN", "-inf", "inf", "-nan", "nan"];
        if let Some(word) = words.into_iter().find(|word| !in_string && rest.starts_with(word)) {
            let _ = write!(quoted, "\"{word}\"");
            rest = &rest[word.len()..];
        } else {
            let length = rest.chars().take(if next == '\\' { 2 } else { 1 }).map(char::len_utf8).sum();
            in_string ^= next == '"';
            quoted += &rest[..length];
            rest = &rest[length..];
        }
    }
    quoted.into()
}

/// What a solver says of itself: its name, and whether it heeds a request's cost limit.
pub(super) fn introduction(line: &[u8]) -> (Option<String>, bool) {
    let line = String::from_utf8_lossy(line);
    let json = quote_non_finite(&line);
    serde_json::from_str::<Fields>(&json).map_or((None, false), |fields| {
        (fields.solver.map(|name| clipped(&text(name), 200)), is_true(fields.takes_cost_limit))
    })
}

fn is_true(value: Option<&RawValue>) -> bool {
    value.is_some_and(|value| value.get() == "true")
}

fn malformed(cause: &str, witness: impl Into<String>) -> Failure {
    Failure::new(Kind::MalformedReply, cause, witness)
}

/// What a reply to the right request says.
pub(super) enum Content {
    Answer(Vec<AnswerReading>, Option<Trace>),
    Unsupported(String),
    Error(String),
    /// From the shim: an import failed, or the function does not take a keyword. That says nothing about the solver.
    Untestable(String),
    /// A fault in this reply alone.
    Faulty(Failure),
}

pub(super) struct Received {
    pub(super) content: Content,
    /// The solver changed the matrix that it was handed.
    pub(super) overwrote: bool,
}

/// The finding for an answer that cannot be read.
pub(super) fn failure_of(unreadable: Unreadable) -> Failure {
    let (kind, cause) = match unreadable.part {
        Part::Whole => (Kind::MalformedReply, "no assignment"),
        Part::Index => (Kind::InvalidMatching, "not an index"),
        Part::Cost => (Kind::MalformedReply, "cost"),
        Part::Status => (Kind::MalformedReply, "unknown status"),
    };
    Failure::new(kind, cause, unreadable.cause())
}

/// Reads the reply to request `id`. After a failure, later lines cannot be matched to requests.
pub(super) fn reply(line: &[u8], id: u64, context: Context) -> Result<Received, Failure> {
    let line = String::from_utf8_lossy(line);
    let json = quote_non_finite(line.trim());
    let fields = Some(&json).filter(|json| json.starts_with('{')).and_then(|json| serde_json::from_str(json).ok());
    let fields: Fields = fields.ok_or_else(|| {
        let shown = excerpt(line.trim());
        malformed("not JSON", format!("it wrote {shown}, which is no JSON object; logs belong on standard error"))
    })?;
    match fields.id.map(text) {
        Some(given) if given.parse().ok() == Some(Decimal::from(id)) => {
            let overwrote = is_true(fields.overwrote);
            Ok(Received { content: fields.content(&json, context).unwrap_or_else(Content::Faulty), overwrote })
        }
        Some(given) => {
            Err(malformed("wrong id", format!("it replied to request {id} with the id {}", excerpt(&given))))
        }
        None => Err(malformed("wrong id", "its reply has no \"id\"")),
    }
}

/// The format that a trace's first event states.
fn format_of(trace: &RawValue) -> Option<u64> {
    let events: Vec<&RawValue> = serde_json::from_str(trace.get()).ok()?;
    serde_json::from_str::<serde_json::Value>(events.first()?.get()).ok()?["format"].as_u64()
}

/// The fields of a reply that may bear on its answer. Any other list, object or odd string is left unparsed, since the
/// protocol ignores it; and a trace has a reader of its own.
fn answer_fields(json: &str) -> Result<Node, Unreadable> {
    let mut items = Vec::new();
    for (key, raw) in serde_json::from_str::<BTreeMap<String, &RawValue>>(json).unwrap_or_default() {
        let value = match key.as_str() {
            "assignment" | "cost" | "status" => Some(json_value(raw.get())?),
            "certificate" => Some(json_value(raw.get()).unwrap_or_default()),
            _ if raw.get().starts_with(['[', '{']) => None,
            _ => json_value(raw.get()).ok(),
        };
        items.extend(value.map(|value| [Node::text(key), value]).into_iter().flatten());
    }
    Ok(Node::new(Form::Object, items))
}

impl Fields<'_> {
    /// `json` is the line that the fields lie in.
    fn content(&self, json: &str, context: Context) -> Result<Content, Failure> {
        let message = || self.message.map_or("no message".into(), text);
        match self.status.map(text).unwrap_or_default().to_ascii_lowercase().as_str() {
            "unsupported" => return Ok(Content::Unsupported(message())),
            "error" => return Ok(Content::Error(message())),
            "untestable" if context.is_from_function() => return Ok(Content::Untestable(message())),
            _ => {}
        }
        let value = match self.returned.filter(|_| context.is_from_function()) {
            Some(returned) => json_value(returned.get()).map(python_value),
            None => answer_fields(json),
        };
        let readings =
            value.and_then(|value| read_value(&value, context)).map_err(|unreadable| match unreadable.part {
                Part::Whole if self.message.is_some() => malformed("no assignment", clipped(&message(), 1000)),
                _ => failure_of(unreadable),
            })?;
        // A trace in format 1 may break off anyhow before "infeasible", as at an infinite price that it cannot write.
        let may_break_off =
            |raw| readings[0].answer.claim == Claim::Infeasible && format_of(raw).is_none_or(|it| it <= 1);
        let trace = match self.trace.map(|raw| (raw, Trace::from_json(raw))) {
            Some((raw, Err(_))) if may_break_off(raw) => None,
            read => read.map(|(_, trace)| trace).transpose()?,
        };
        Ok(Content::Answer(readings, trace))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_is_written_as_the_protocol_shows_it() {
        let instance = Instance::with_missing([[Some(4), None, Some(3)], [Some(2), Some(0), Some(5)]]).unwrap();
        let line = r#"{"id": 7, "rows": 2, "cols": 3, "costs": [[4, null, 3], [2, 0, 5]]}"#;
        assert_eq!(request(7, &instance, ""), format!("{line}\n"));
        assert!(request(7, &instance.maximize(true), "").contains(r#""maximize": true, "costs": [[4, null, 3], "#));
    }

    #[test]
    fn only_words_outside_strings_are_quoted() {
        assert_eq!(quote_non_finite(r#"{"m": "é\" NaN", "c": -Infinity}\"#), r#"{"m": "é\" NaN", "c": "-Infinity"}\"#);
    }
}
