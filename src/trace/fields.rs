//! Splits a line of a trace into its fields.

use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::error::excerpt;

/// Why a line is no event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Malformed {
    pub(crate) cause: String,
    pub(crate) column: Option<u64>,
    /// The line is the beginning of an object, as a writer that died would leave it.
    pub(crate) unfinished: bool,
}

impl From<String> for Malformed {
    fn from(cause: String) -> Self {
        Self { cause, column: None, unfinished: false }
    }
}

/// Each field's JSON text, unless it is absent or null. It stays text until an event asks for it: to
/// the other events it is unknown, and ignored.
macro_rules! fields {
    ($(#[$doc:meta])* $name:ident: $($field:ident),*) => {
        $(#[$doc])*
        #[derive(Default, Deserialize)]
        pub(super) struct $name<'a> {
            $(#[serde(default, borrow, deserialize_with = "json_text")] pub(super) $field: Option<&'a str>,)*
        }
    };
}
fields! {
    /// The fields of format 1.
    Fields: event, person, object, value, runner_up, direction, epsilon, cost, format, algorithm, n
}
fields! {
    /// The fields that format 2 adds. No step has them.
    Rare: prices, scale, first_person, first_object, persons, keep, values, by, status
}

pub(super) fn read<'a, T: Deserialize<'a>>(line: &'a str) -> Result<T, Malformed> {
    if !line.trim_start().starts_with('{') {
        return Err(format!("a trace has one JSON object a line, but this line is {}", excerpt(line)).into());
    }
    serde_json::from_str(line).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).into();
        Malformed { cause, column: Some(error.column() as u64), unfinished: error.is_eof() }
    })
}

fn json_text<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<&'a str>, D::Error> {
    Ok(Option::<&RawValue>::deserialize(deserializer)?.map(RawValue::get))
}
