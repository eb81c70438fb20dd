//! Version 1 of the solver protocol: one JSON object a line, each way.

use std::borrow::Cow;
use std::fmt::Write;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::error::{Error, excerpt};
use crate::format::answer_from_json;
use crate::fuzz::judge::{Reply, ReplyBody};
use crate::fuzz::traced::Trace;
use crate::fuzz::verdict::{Failure, Kind, clipped};
use crate::instance::{Answer, Instance};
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

#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    status: Option<&'a RawValue>,
    message: Option<&'a RawValue>,
    assignment: Option<&'a RawValue>,
    cost: Option<&'a RawValue>,
    trace: Option<&'a RawValue>,
    solver: Option<&'a RawValue>,
    takes_cost_limit: Option<&'a RawValue>,
    overwrote: Option<&'a RawValue>,
    contradiction: Option<&'a RawValue>,
    reading_hint: Option<&'a RawValue>,
    other_reading: Option<&'a RawValue>,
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

/// A line that answers its request.
pub(super) struct Received {
    /// A failure here is a fault in this reply alone.
    pub(super) reply: Result<Reply, Failure>,
    /// The solver changed the matrix that it was handed.
    pub(super) overwrote: bool,
    /// How the solver's row for each column differs from its column for each row.
    pub(super) contradiction: Option<String>,
    /// How else the function's result could be read, and how to ask for that.
    pub(super) hint: Option<String>,
    /// The reply under a reading that is as likely.
    pub(super) other: Option<Reply>,
}

impl Received {
    pub(super) fn plain(reply: Result<Reply, Failure>) -> Self {
        Self { reply, overwrote: false, contradiction: None, hint: None, other: None }
    }
}

/// Reads the reply to request `id`. After a failure, later lines cannot be matched to requests.
pub(super) fn reply(line: &[u8], id: u64) -> Result<Received, Failure> {
    let line = String::from_utf8_lossy(line);
    let json = quote_non_finite(line.trim());
    let fields = Some(&json).filter(|json| json.starts_with('{')).and_then(|json| serde_json::from_str(json).ok());
    let fields: Fields = fields.ok_or_else(|| {
        let shown = excerpt(line.trim());
        malformed("not JSON", format!("it wrote {shown}, which is no JSON object; logs belong on standard error"))
    })?;
    match fields.id.map(text) {
        Some(given) if given.parse().ok() == Some(Decimal::from(id)) => Ok(Received {
            reply: fields.content(),
            overwrote: is_true(fields.overwrote),
            contradiction: fields.contradiction.map(text),
            hint: fields.reading_hint.map(text),
            other: fields.other_reading.and_then(|other| fields.offer(other).ok()),
        }),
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

impl Fields<'_> {
    fn content(&self) -> Result<Reply, Failure> {
        let message = || self.message.map_or("no message".into(), text);
        let status = self.status.map_or("ok".into(), text).to_ascii_lowercase();
        Ok(Reply(match (status.as_str(), self.assignment) {
            ("infeasible", _) => return self.infeasible(),
            ("unsupported", _) => ReplyBody::Unsupported(message()),
            ("error", _) => ReplyBody::Error(message()),
            ("ok" | "optimal" | "partial", Some(assignment)) => return self.offer(assignment),
            ("ok" | "optimal" | "partial", None) => {
                let witness = self
                    .message
                    .map_or("its reply has neither an assignment nor a status that needs none".into(), text);
                return Err(malformed("no assignment", clipped(&witness, 1000)));
            }
            _ => return Err(malformed("unknown status", format!("{} is no status of the protocol", excerpt(&status)))),
        }))
    }

    /// A trace in format 1 may break off anyhow before this answer, as at an infinite price that it cannot write.
    fn infeasible(&self) -> Result<Reply, Failure> {
        let trace = match self.trace.map(|raw| (raw, Trace::from_json(raw))) {
            Some((raw, Err(failure))) if format_of(raw).is_some_and(|format| format > 1) => return Err(failure),
            read => read.and_then(|(_, trace)| trace.ok()),
        };
        Ok(Reply::traced(Answer::infeasible(), trace))
    }

    fn offer(&self, assignment: &RawValue) -> Result<Reply, Failure> {
        if !assignment.get().starts_with('[') {
            return Err(malformed(
                "no assignment",
                format!("the assignment {} is no array", excerpt(assignment.get())),
            ));
        }
        let mut answer = answer_from_json(assignment.get()).map_err(|error| {
            let cause = if let Error::Input { cause, .. } = error { cause } else { error.to_string() };
            Failure::new(Kind::InvalidMatching, "not an index", cause)
        })?;
        let total = |cost: String| {
            cost.parse().map_err(|_| malformed("cost", format!("the cost {} is not a number", excerpt(&cost))))
        };
        answer.cost = self.cost.map(text).map(total).transpose()?;
        Ok(Reply::traced(answer, self.trace.map(Trace::from_json).transpose()?))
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
