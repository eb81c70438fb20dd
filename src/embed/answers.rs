//! `check` on answers that were Python's objects.

use std::sync::Arc;

use super::results::{Details, Printed};
use crate::check::judge::policy::{CheckOptions, Policy};
use crate::error::{Error, Result};
use crate::format::answer::{self, Agreement, AnswerForm, AnswerReading, Context, Origin, Wanted};
use crate::format::tree::Node;
use crate::instance::{Instance, Solution};
use crate::report::text;
use crate::verify::readings::check_readings;

/// The ways in which one answer can be read.
pub struct Readings(Vec<AnswerReading>);

fn unreadable(cause: &str) -> Error {
    Error::invalid(format!("the answer cannot be read: {cause}"))
}

/// Python's objects stand in no file, so a fault in one has no place.
fn without_place(error: Error) -> Error {
    if let Error::Input { cause, .. } = error { unreadable(&cause) } else { error }
}

/// A solution as the value that `solve --json` prints, with its certificate.
pub fn value_of(solution: &Solution) -> Result<Node> {
    answer::json_value(&serde_json::to_string(solution).unwrap_or_default()).map_err(|it| unreadable(&it.cause()))
}

/// A solution of lapcheck's own needs no reading.
#[must_use]
pub fn of_solution(solution: &Solution) -> Readings {
    Readings(vec![AnswerReading::new(solution.clone().into(), "a solution")])
}

/// Reads the answer to one instance, in the form that `returns` names if it names one.
pub fn read(instance: &Instance, answer: &Node, returns: Option<AnswerForm>) -> Result<Readings> {
    let context = Context::new(instance, Wanted::form(returns), Origin::Python);
    answer::read_value(answer, context).map(Readings).map_err(|it| unreadable(&it.cause()))
}

/// Reads the answers to a batch, all in one form. An inner error is about that matrix's answer alone.
pub fn read_batch(
    instances: &[Arc<Instance>],
    answers: Node,
    returns: Option<AnswerForm>,
) -> Result<Vec<Result<Readings>>> {
    let mut answers = answer::python_answers(answers, instances.len(), Wanted::form(returns)).map_err(without_place)?;
    answers.settle(|at| Some(&*instances[at]));
    let each = instances.iter().enumerate().map(|(at, instance)| answers.get(at, instance));
    Ok(each.map(|readings| readings.map(Readings).map_err(without_place)).collect())
}

/// Judges an answer. It is an error if its readings differ in their verdict.
pub fn check(instance: &Instance, readings: &Readings, options: &CheckOptions) -> Result<Printed> {
    let policy = Policy::for_check(options)?;
    match check_readings(instance, &readings.0, &policy)? {
        Agreement::Agreed(judgement) => {
            let (holds, mut text) = (judgement.holds(), text::judgement(instance, &judgement));
            if readings.0[0].has_unknown_certificate {
                text += "\nIts certificate was not understood, so it is judged without it.";
            }
            Ok(Printed { holds, text, details: Details::Judged(Box::new(judgement)) })
        }
        Agreement::Unclear(judged) => {
            let mut lines = vec!["the answer is right in one reading and wrong in another:".to_owned()];
            for (reading, judgement) in &judged {
                let verdict = text::right_or_wrong(judgement);
                lines.push(format!("  as {}; {verdict}", reading.how()));
            }
            lines.push(
                if judged.iter().all(|(reading, _)| reading.form == judged[0].0.form && reading.extra.is_some()) {
                    "Give the total as \"cost\", and leave out what is neither that nor the pairs.".into()
                } else {
                    "Pass returns=\"pairs\" for a list of (row, column), \"rows-cols\" for the two lists of SciPy, \
                 \"x-y\" for those of lap, or \"mask\" for a 1 in each chosen cell."
                        .into()
                },
            );
            Err(Error::invalid(lines.join("\n")))
        }
    }
}
