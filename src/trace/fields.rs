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

macro_rules! fields {
    ($($field:ident),*) => {
        /// Each field's JSON text, unless it is absent or null. It stays text until an event asks
        /// for it: to the other events it is unknown, and ignored.
        #[derive(Debug, Default, PartialEq, Eq, Deserialize)]
        pub(super) struct Fields<'a> {
            $(#[serde(default, borrow, deserialize_with = "json_text")] pub(super) $field: Option<&'a str>,)*
        }

        impl<'a> Fields<'a> {
            /// The field whose quoted name and colon `text` starts with, and what follows them.
            fn named(&mut self, text: &'a str) -> Option<(&mut Option<&'a str>, &'a str)> {
                $(if let Some(rest) = text.strip_prefix(concat!('"', stringify!($field), "\":")) {
                    return Some((&mut self.$field, rest));
                })*
                None
            }
        }
    };
}
fields!(event, person, object, value, runner_up, direction, epsilon, cost, format, algorithm, n);

/// The fields that format 2 adds. No step has them, so they are kept out of each step's way.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Rare<'a> {
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) prices: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) scale: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) first_person: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) first_object: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) persons: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) keep: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) values: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) by: Option<&'a str>,
    #[serde(borrow, deserialize_with = "json_text")]
    pub(super) status: Option<&'a str>,
}

impl<'a> Rare<'a> {
    pub(super) fn of(line: &'a str) -> Result<Self, Malformed> {
        object(line)
    }
}

fn object<'a, T: Deserialize<'a>>(line: &'a str) -> Result<T, Malformed> {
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

impl<'a> Fields<'a> {
    pub(super) fn of(line: &'a str) -> Result<Self, Malformed> {
        Self::plain(line).map_or_else(|| object(line), Ok)
    }

    /// A short cut for lines as lapcheck writes them: no spaces, no escapes, known fields once each.
    fn plain(line: &'a str) -> Option<Self> {
        let (mut fields, mut rest) = (Self::default(), line.strip_prefix('{')?);
        loop {
            let (field, text) = fields.named(rest)?;
            let length = match text.as_bytes() {
                [b'"', inner @ ..] => {
                    let end = inner.iter().position(|&byte| byte < b' ' || byte == b'"' || byte == b'\\')?;
                    (inner[end] == b'"').then_some(end + 2)?
                }
                [b'0', ..] => 1,
                digits @ [b'1'..=b'9', ..] => digits.iter().position(|byte| !byte.is_ascii_digit())?,
                _ => return None,
            };
            let (value, after) = text.split_at(length);
            if field.replace(value).is_some() {
                return None;
            }
            if after == "}" {
                return Some(fields);
            }
            rest = after.strip_prefix(',')?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_takes_only_lines_that_serde_json_reads_alike() {
        let line = r#"{"event":"price","object":10,"person":0,"value":"-6/5"}"#;
        assert!(Fields::plain(line).is_some());
        let pieces =
            ["", "0", "7", "-", ".", "e", " ", "\t", ",", ":", "\"", "\\", "{", "}", "é", "null", r#","person":1"#];
        let mut taken = 0;
        for at in 0..=line.len() {
            for end in at..=line.len().min(at + 3) {
                for piece in pieces {
                    let changed = [&line[..at], piece, &line[end..]].concat();
                    if let Some(fields) = Fields::plain(&changed) {
                        assert_eq!(object(&changed), Ok(fields), "{changed}");
                        taken += 1;
                    }
                }
            }
        }
        assert!(taken > 100);
    }
}
