//! Runs a command on each matrix of a batch, and sums up.

use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

use super::console::{Exit, joined, note, print, print_verdict, raw};
use super::input::InputArgs;
use crate::error::{Error, Result};
use crate::format::{Batch, HEADING, Taken};
use crate::instance::Instance;

/// The most matrices that the summary's line names for one verdict.
const NAMED: usize = 50;

/// What a command has to say of one instance.
pub(super) enum Shown {
    Text(String),
    Json(Box<RawValue>),
}

impl Shown {
    pub(super) fn json(details: &impl Serialize) -> Self {
        Self::Json(raw(details))
    }

    /// Prints it as the whole result of a command.
    pub(super) fn print(&self, exit: Exit) -> Result<()> {
        match self {
            Self::Text(text) => print(text),
            Self::Json(details) => print_verdict(exit, details),
        }
    }
}

/// A matrix's place in its batch.
#[derive(Clone, Serialize)]
pub(super) struct Member {
    pub(super) index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

impl std::fmt::Display for Member {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.index)?;
        self.name.iter().try_for_each(|name| write!(f, " ({})", name.replace(char::is_control, " ")))
    }
}

#[derive(Serialize)]
struct MemberVerdict {
    #[serde(flatten)]
    member: Member,
    verdict: &'static str,
}

type Judge<'j> = &'j mut dyn FnMut(&Member, Instance, Taken) -> Result<(Exit, Shown)>;

/// Gives each matrix its own result, whatever becomes of the others. `words` say that it holds and that it fails.
pub(super) fn run(
    file: &str,
    batch: &mut Batch,
    (input, json): (&InputArgs, bool),
    words: [&str; 2],
    judge: Judge,
) -> Result<Exit> {
    let (mut exits, mut results) = (Vec::new(), Vec::new());
    for index in 0..batch.len() {
        let member = Member { index, name: batch.name(index).map(String::from) };
        let judged = batch.load(index).and_then(|loaded| {
            loaded.notes[1..].iter().for_each(|text| note(format_args!("note: matrix {member}: {text}")));
            input.show(&loaded.instance);
            judge(&member, loaded.instance, loaded.taken)
        });
        let (exit, shown) = judged.unwrap_or_else(|error| {
            let (exit, message) = (Exit::from(&error), error.to_string());
            let start = if matches!(error, Error::Undecided(_)) { "" } else { "error: " };
            note(format_args!("{start}matrix {member}: {message}"));
            let text = format!("# {start}{}", message.replace('\n', "\n#"));
            (exit, if json { Shown::json(&json!({"message": message})) } else { Shown::Text(text) })
        });
        match shown {
            Shown::Text(text) => print(format_args!("{HEADING}{member}\n{text}"))?,
            Shown::Json(details) => {
                results.push(joined(&MemberVerdict { member: member.clone(), verdict: exit.verdict() }, &details));
            }
        }
        exits.push((member, exit));
    }
    // An empty batch has shown nothing to hold.
    let exit = exits.iter().map(|(_, exit)| *exit).reduce(Exit::and).unwrap_or(Exit::Undecided);
    if json {
        #[derive(Serialize)]
        struct BatchReport<'a> {
            file: &'a str,
            matrices: usize,
            failed: Vec<MemberVerdict>,
            results: Vec<Box<RawValue>>,
        }
        let others = exits.into_iter().filter(|(_, exit)| *exit != Exit::Holds);
        let failed = others.map(|(member, exit)| MemberVerdict { member, verdict: exit.verdict() }).collect();
        print_verdict(exit, &BatchReport { file, matrices: batch.len(), failed, results })?;
    } else {
        print(format_args!("# {file}: {}", summary(&exits, words)))?;
    }
    Ok(exit)
}

fn summary(exits: &[(Member, Exit)], [holds, fails]: [&str; 2]) -> String {
    if exits.is_empty() {
        return "the batch is empty, so nothing was judged".into();
    }
    let having = |wanted| exits.iter().filter(move |(_, exit)| *exit == wanted).map(|(member, _)| member.to_string());
    let mut parts = vec![format!("of {} matrices, {} {holds}", exits.len(), having(Exit::Holds).count())];
    for (exit, word) in [(Exit::Fails, fails), (Exit::BadInput, "not judged"), (Exit::Undecided, "undecided")] {
        let (number, named) = (having(exit).count(), having(exit).take(NAMED).collect::<Vec<_>>().join(", "));
        parts.extend(
            (number > 0).then(|| format!("{number} {word}: {named}{}", if number > NAMED { ", ..." } else { "" })),
        );
    }
    parts.join("; ")
}
