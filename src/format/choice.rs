//! Chooses among the readings of a file. Listing them is the business of each reader.

use std::fmt::Write;

use super::ReadOptions;
use super::reading::Reading;
use crate::error::{Error, Result};
use crate::instance::Instance;

/// What the evidence says to one question, such as whether the first row is a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lean {
    No,
    /// No, but a note should name the other reading.
    Hardly,
    Even,
    Yes,
}

/// A reading with this much more doubt than the best is not plausible, but is worth a note.
pub(super) const MARGIN: u32 = 3;

impl Lean {
    /// The first of these whose condition holds, or else `No`.
    pub(super) fn first<const N: usize>(rules: [(bool, Self); N]) -> Self {
        rules.into_iter().find(|&(holds, _)| holds).map_or(Self::No, |(_, lean)| lean)
    }

    /// How much counts against a reading that gives this answer. An answer by flag is past doubt.
    pub(super) fn doubt(self, answer: bool, given: Option<bool>) -> Option<u32> {
        match (given, self, answer) {
            (Some(given), ..) => (given == answer).then_some(0),
            (_, Self::No, true) | (_, Self::Yes, false) => Some(2 * MARGIN),
            (_, Self::Hardly, true) => Some(MARGIN),
            _ => Some(0),
        }
    }
}

/// One reading, carried out.
pub(super) struct Trial {
    /// The flags that ask for it.
    flags: String,
    result: Result<(Instance, String)>,
}

impl Trial {
    /// `whole` says that `read` sees all of the file, so that its shape is known.
    pub(super) fn run(
        flags: String,
        mut reading: Reading,
        whole: bool,
        read: &dyn Fn(&mut Reading) -> Result<Instance>,
    ) -> Self {
        let known = reading.facts.len();
        let result = read(&mut reading).map(|instance| {
            let (rows, cols) = (instance.rows(), instance.cols());
            let cell = |col| instance.weight(0, col).map_or("inf".into(), |weight| weight.to_string());
            let start: Vec<String> = (0..cols.min(4)).filter(|_| rows > 0).map(cell).collect();
            let mut parts = vec![if whole { format!("{rows}x{cols}") } else { format!("{cols} columns at first") }];
            parts.extend(reading.facts.drain(known..));
            parts.push(format!("first row {}{}", start.join(" "), if cols > 4 { " ..." } else { "" }));
            (instance, parts.join(", "))
        });
        Self { flags, result }
    }
}

type Setter = fn(&mut ReadOptions, bool);

/// Questions that come up only while the cells are read, with the two answers to each.
const LATE: [(&str, [&str; 2], Setter); 5] = [
    ("--same-names", ["yes", "no"], |options, first| options.same_names = Some(first)),
    ("--decimal", ["point", "comma"], |options, first| options.decimal_comma = Some(!first)),
    ("--keep-empty", ["no", "yes"], |options, first| options.keep_empty = Some(!first)),
    ("--indices", ["no", "yes"], |options, first| options.indices = Some(!first)),
    ("--totals", ["yes", "no"], |options, first| options.totals = Some(first)),
];

fn late_question(error: &Error) -> Option<(&'static str, [&'static str; 2], Setter)> {
    let Error::Input { cause, .. } = error else { return None };
    LATE.into_iter().find(|(flag, ..)| cause.contains(&format!("say which with {flag}")))
}

/// If a reading of a whole file stopped at a question, adds what each answer would give.
pub(super) fn with_answers(error: Error, reading: &Reading, read: &dyn Fn(&mut Reading) -> Result<Instance>) -> Error {
    let Some((flag, words, set)) = late_question(&error) else { return error };
    let trials = words.map(|word| {
        let mut options = reading.options.clone();
        set(&mut options, word == words[0]);
        Trial::run(format!("{flag} {word}"), reading.under(&options), true, read)
    });
    listing(error, &trials)
}

/// Succeeds if the first of the plausible readings can stand for them all. A rival that cannot be
/// carried out is no rival; but a fault in the first is never a reason to take another.
pub(super) fn agree(mut trials: Vec<Trial>, reading: &Reading) -> Result<()> {
    let first = trials.remove(0);
    trials.retain(|rival| match (&rival.result, &first.result) {
        (Ok((rival, _)), Ok((first, _))) => rival != first,
        (Ok(_), Err(_)) => true,
        (Err(error), _) => late_question(error).is_some(),
    });
    match first.result {
        _ if trials.is_empty() => Ok(()),
        Err(error) if late_question(&error).is_none() => Err(listing(error, &trials)),
        _ => {
            trials.insert(0, first);
            Err(listing(reading.error("this can be read in more than one way; say which"), &trials))
        }
    }
}

fn listing(mut error: Error, trials: &[Trial]) -> Error {
    if let Error::Input { cause, .. } = &mut error {
        for Trial { flags, result } in trials {
            let _ = match result {
                Ok((_, summary)) => write!(cause, "\n  with {flags}: {summary}"),
                Err(error) => write!(cause, "\n  with {flags}, it stops at {error}"),
            };
        }
    }
    error
}
