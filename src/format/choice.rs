//! Lists the readings of a text, and chooses among them.
//!
//! A reader never chooses. Where the evidence allows two answers, it takes the first and leaves the
//! question open. It is then run again on the text's head under the flag for each answer, so what a
//! stop shows beside a flag is what that flag gives.

use super::fault::{Fault, Result};
use super::lines::{Head, Lines};
use super::options::Question;
use super::reading::Reading;
use crate::instance::Instance;

type Reader = fn(&mut Lines, &mut Reading) -> Result<Instance>;

/// One reading, carried out.
struct Trial {
    /// The flags that ask for it, each after a space.
    flags: String,
    /// The instance, and a line on it.
    result: Result<(Instance, String)>,
}

/// Reads a text, if its first reading can stand for all that are plausible. A rival that cannot be
/// carried out is no rival; but a fault in the first is never a reason to take another.
pub(super) fn decide(lines: &mut Lines, reading: &mut Reading, read: Reader) -> Result<Instance> {
    let (text, whole) = lines.head().map(|head| (head.text.to_owned(), head.whole))?;
    let (head, before) = (Head { text: &text, whole }, reading.clone());
    let result = read(lines, reading);
    if let Some(question) = &reading.open {
        let mut rivals = list(question, (head, read), &before, true);
        let first = rivals.remove(0);
        rivals.retain(|rival| match (&rival.result, &first.result) {
            (Ok((rival, _)), Ok((first, _))) => rival != first,
            (Ok(_), Err(_)) => true,
            (Err(fault), _) => fault.question.is_some(),
        });
        if !rivals.is_empty() {
            let is_fault = first.result.as_ref().is_err_and(|fault| fault.question.is_none());
            rivals.splice(..0, (!is_fault).then_some(first));
            let fault = result.err().filter(|_| is_fault);
            let fault = fault.unwrap_or("this can be read in more than one way; say which".into());
            return Err(shown(fault, question, rivals, &before.name));
        }
    }
    // A question that came up among the cells may lie past the head.
    result.map_err(|fault| match fault.question.clone().filter(|_| whole) {
        Some(question) => shown(fault, &question, list(&question, (head, read), &before, false), &before.name),
        None => fault,
    })
}

/// The reading under each answer; with `further`, under each answer to what that leaves open too.
fn list(question: &Question, (head, read): (Head, Reader), before: &Reading, further: bool) -> Vec<Trial> {
    let mut trials = Vec::new();
    for answer in &question.answers {
        let mut under = before.clone();
        let flag = question.settle(answer, &mut under.options);
        let mut reading = under.clone();
        let result = read(&mut Lines::over(head, reading.limits), &mut reading);
        let found = match reading.open.filter(|_| further) {
            Some(next) => list(&next, (head, read), &under, true),
            None => vec![Trial { flags: String::new(), result: result.map(|it| summed(it, &reading.facts, head)) }],
        };
        trials.extend(found.into_iter().map(|trial| Trial { flags: format!(" {flag}{}", trial.flags), ..trial }));
    }
    trials
}

fn summed(instance: Instance, facts: &[String], head: Head) -> (Instance, String) {
    let (rows, cols) = (instance.rows(), instance.cols());
    let cell = |col| instance.weight(0, col).map_or("inf".into(), |weight| weight.to_string());
    let start: Vec<String> = (0..cols.min(4)).filter(|_| rows > 0).map(cell).collect();
    let shape = if head.whole { format!("{rows}x{cols}") } else { format!("{cols} columns at first") };
    let start = format!("first row {}{}", start.join(" "), if cols > 4 { " ..." } else { "" });
    (instance, [&[shape], facts, &[start]].concat().join(", "))
}

fn shown(mut fault: Fault, question: &Question, trials: Vec<Trial>, name: &str) -> Fault {
    fault.question = Some(Box::new(question.clone()));
    fault.cause.extend(trials.into_iter().map(|Trial { flags, result }| match result {
        Ok((_, summary)) => format!("\n  with{flags}: {summary}"),
        Err(fault) => format!("\n  with{flags}, it stops at {}", fault.named(name)),
    }));
    fault
}
