//! The protocols in plain text: sizes and a matrix in, a column for each row out.

use std::fmt::Write;

use super::protocol::{Content, failure_of};
use crate::error::excerpt;
use crate::format::answer::{Context, read_value};
use crate::format::tree::{Form, Node};
use crate::fuzz::verdict::{Failure, Kind};
use crate::instance::Instance;

/// The limits of the problem `assignment` of Library Checker.
pub(crate) const CHECKER_SIDE: usize = 500;
pub(crate) const CHECKER_WEIGHT: i64 = 1_000_000_000;

/// How a program gets an instance and gives its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Protocol {
    /// One JSON object a line, each way
    #[default]
    Json,
    /// The rows, the columns and the matrix in; a line with each row's column out
    Text,
    /// N and a square of integers in; the total and each row's column out; implies --once
    LibraryChecker,
}

impl Protocol {
    /// Why it has no way to ask about an instance.
    pub(super) fn lacks(self, instance: &Instance) -> Option<&'static str> {
        match self {
            Self::Text if instance.rows() == 0 => Some("with no rows, a reply in text would be blank"),
            Self::LibraryChecker => {
                let is_square = instance.rows() == instance.cols() && (1..=CHECKER_SIDE).contains(&instance.rows());
                let fits = instance.scale().places() == 0 && instance.weights().largest() <= CHECKER_WEIGHT.into();
                (!is_square || !fits || !instance.graph().is_complete())
                    .then_some("Library Checker has complete squares up to 500x500, of integers up to 1e9")
            }
            _ => None,
        }
    }
}

pub(super) fn request(protocol: Protocol, instance: &Instance) -> String {
    let (rows, cols) = (instance.rows(), instance.cols());
    let mut text = if protocol == Protocol::Text { format!("{rows} {cols}\n") } else { format!("{rows}\n") };
    // C, JavaScript, Java, Python and Rust all read this spelling.
    let gap = if instance.maximizes() { "-Infinity" } else { "Infinity" };
    let mut edges = instance.edges().peekable();
    for row in 0..rows {
        for col in 0..cols {
            text += if col == 0 { "" } else { " " };
            match edges.next_if(|edge| (edge.0, edge.1) == (row, col)) {
                Some((_, _, weight)) => drop(write!(text, "{weight}")),
                None => text += gap,
            }
        }
        text.push('\n');
    }
    text
}

/// Reads one line, or all that a program wrote before it ended. After a failure, later lines cannot be matched to
/// requests.
pub(super) fn reply(protocol: Protocol, output: &[u8], context: Context) -> Result<Content, Failure> {
    let output = String::from_utf8_lossy(output);
    let output = output.trim();
    let (first, rest) = output.split_once(char::is_whitespace).unwrap_or((output, ""));
    let message = || Some(rest.trim()).filter(|rest| !rest.is_empty()).unwrap_or("no message").to_owned();
    let columns = |words: &str| Node::new(Form::List, words.split_whitespace().map(Node::text).collect());
    let value = match first.trim_end_matches(':').to_ascii_lowercase().as_str() {
        "infeasible" => Node::text("infeasible"),
        "unsupported" => return Ok(Content::Unsupported(message())),
        "error" => return Ok(Content::Error(message())),
        "" if output.is_empty() => {
            let witness = "its reply is blank; a reply is one line, with a column or -1 for each row";
            return Err(Failure::new(Kind::MalformedReply, "not columns", witness));
        }
        _ if output.split_whitespace().any(|word| word.parse::<f64>().is_err()) => {
            let wrote = excerpt(output);
            let witness = format!("it wrote {wrote}, which is no list of columns; logs belong on standard error");
            return Err(Failure::new(Kind::MalformedReply, "not columns", witness));
        }
        _ if protocol == Protocol::LibraryChecker => Node::new(
            Form::Object,
            vec![Node::text("cost"), Node::text(first), Node::text("assignment"), columns(rest)],
        ),
        _ => columns(output),
    };
    Ok(read_value(&value, context).map_or_else(|it| Content::Faulty(failure_of(it)), |it| Content::Answer(it, None)))
}
