//! Answers from any program. `tokens` cuts the text into words, `shape` lists the forms that they
//! may have, and `numbering` what their numbers may mean. Every plausible reading is handed on, so
//! that the judge need stop only where they differ in their verdict.

mod json;
mod names;
mod numbering;
mod shape;
mod tokens;

use std::io::Read;

use super::detect;
use super::limits::Limits;
use super::lines::Lines;
use super::source::Source;
use crate::error::{Error, Place, Result};
use crate::instance::{Answer, Instance};
pub(crate) use json::Said;
use names::{Labels, Numbering};
use numbering::Grade;
use tokens::Text;

/// The words of `--answer-as`: a form, a part of the text to take off, or a numbering.
pub(crate) const ANSWER_WORDS: &[&str] = &[
    "columns",
    "pairs",
    "lists",
    "lap",
    "mask",
    "cost",
    "header",
    "index",
    "total",
    "total-below",
    "from-0",
    "from-1",
    "own",
    "swapped",
    "dimacs",
];

/// One reading of an answer.
pub(crate) struct Understood {
    pub(crate) said: Said,
    /// How it was taken, as a phrase.
    pub(crate) how: String,
    /// The value of `--answer-as` that asks for it.
    pub(crate) words: String,
    pub(crate) notes: Vec<String>,
    /// It has a certificate that is of no known kind, and is left out.
    pub(crate) foreign_certificate: bool,
}

/// The plausible readings of an answer to `instance`, the likeliest first. There is at least one.
pub(crate) fn read_answer(
    name: &str,
    input: impl Read,
    instance: &Instance,
    (wanted, raise_limits): (&[String], u32),
) -> Result<Vec<Understood>> {
    let limits = Limits::raised(raise_limits);
    let mut lines = Lines::of(Source::open(name, Box::new(input), Some(limits))?, limits);
    let entries = instance.edge_count() + instance.rows() + instance.cols();
    let (labels, head) = (Labels::of(instance), lines.head()?);
    let given = Numbering::ALL.into_iter().find(|known| wanted.iter().any(|word| word == known.1)).map(|known| known.0);
    let hint = |said: &Said| {
        let shifted = matches!(said, Said::Answer(answer) if numbering::counts_from_one(&answer.claim, instance));
        shifted.then(|| "JSON indices start at 0, but these look numbered from 1".to_owned())
    };
    let json = detect::json_start(head.text).filter(|start| !labels.start(start));
    if json.is_some_and(|start| start.starts_with('{')) {
        if given.is_some_and(|given| given != Numbering::From(0)) {
            return Err(Error::input(Place::file(name), "a JSON object counts from 0, whatever --answer-as says"));
        }
        let (said, foreign_certificate) = json::read(&mut lines, limits, entries, true)?;
        let how = if matches!(said, Said::Total(_)) { "a total alone" } else { "JSON" }.into();
        let notes = hint(&said).into_iter().collect();
        return Ok(vec![Understood { said, how, words: String::new(), notes, foreign_certificate }]);
    }
    let parses = || json::read(&mut Lines::over(name, head.text, limits), limits, entries, false).is_ok();
    let is_array =
        json.is_some() && if head.whole { parses() } else { head.text.contains(',') && !head.text.contains('(') };
    // In JSON, a flat array is each row's column and nothing else.
    let columns = ["columns".to_owned()];
    let flat = is_array && json.is_some_and(|array| !array[1..].contains('[') && array.contains(char::is_alphanumeric));
    let wanted = if flat && wanted.is_empty() { &columns } else { wanted };
    let mut text = Text::read(name, &mut lines, labels, (limits, entries))?;
    text.numbering = given.or(text.numbering).or(is_array.then_some(Numbering::From(0)));
    let notes = shape::take_headings(&mut text, instance);
    let mut found = choose(&text, instance, wanted)?;
    for reading in &mut found {
        let hint = hint(&reading.said).filter(|_| is_array && given.is_none());
        reading.notes.extend(notes.iter().cloned().chain(hint.map(|hint| hint + "; if so, pass --answer-as from-1")));
    }
    Ok(found)
}

fn choose(text: &Text, instance: &Instance, wanted: &[String]) -> Result<Vec<Understood>> {
    let (forms, mut found, mut fault) = (shape::list(text, instance)?, Vec::new(), None);
    for form in forms.iter().filter(|form| form.is_among(wanted)) {
        match numbering::resolve(text, form, instance) {
            Ok(candidates) => {
                let grade = candidates.iter().map(|found| found.grade).max();
                let disagrees = candidates.iter().all(|found| found.weights_agree == Some(false));
                found.push((
                    form.doubt + i32::from(disagrees || grade < Some(Grade::InRange)),
                    grade,
                    form,
                    candidates,
                ));
            }
            Err(error) => _ = fault.get_or_insert(error),
        }
    }
    let Some(least) = found.iter().map(|form| form.0).min() else {
        return Err(
            fault.unwrap_or_else(|| text.error(None, "the answer does not have the form that --answer-as gives"))
        );
    };
    found.retain(|form| form.0 == least);
    // To be a matching speaks for a form. But the plainest may as well hold a wrong answer, so it stays.
    let best = found.iter().map(|form| form.1).max().flatten();

    let forms = found
        .into_iter()
        .enumerate()
        .filter(|(at, form)| form.1 == best || (*at == 0 && form.1 >= Some(Grade::InRange)));
    let mut found: Vec<_> =
        forms.flat_map(|(_, (.., form, found))| found.into_iter().map(move |one| (form, one))).collect();
    if found.iter().any(|reading| reading.1.total_agrees == Some(true)) {
        // Two lists are seldom each other's inverse by chance, so it may be the total that is wrong.
        found.retain(|(form, one)| one.total_agrees != Some(false) || matches!(form.shape, shape::Shape::Lap(..)));
    }
    let understood = |(form, candidate): (&shape::Form, numbering::Candidate)| {
        let said = match (candidate.claim, form.total.clone()) {
            (Some(claim), cost) => Said::Answer(Answer { cost, partial: text.partial, ..Answer::new(claim) }),
            (None, total) => Said::Total(total.unwrap_or_default()),
        };
        let disagree = "the weights that it states are not the instance's; its pairs are judged";
        let notes = Vec::from_iter((candidate.weights_agree == Some(false)).then(|| disagree.into()));
        let (word, phrase) = form.is_numbered().then(|| candidate.numbering.describe(instance)).unzip();
        let words = form.words.iter().copied().chain(word).collect::<Vec<_>>().join(",");
        Understood { said, how: form.describe() + phrase.unwrap_or(""), words, notes, foreign_certificate: false }
    };
    Ok(found.into_iter().map(understood).collect())
}

/// Reads a reply of the solver protocol. Its indices start at 0, so nothing is inferred.
pub(crate) fn answer_from_json(text: &str) -> Result<Answer> {
    match json::read(&mut Lines::new("reply", text.as_bytes())?, Limits::default(), text.len(), false)?.0 {
        Said::Answer(answer) => Ok(answer),
        Said::Total(_) => unreachable!("a total alone was not allowed"),
    }
}
