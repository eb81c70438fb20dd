//! Answers from any program. `tokens` cuts the text into words, `shape` lists the forms that they
//! may have, and `numbering` what their numbers may mean. Every plausible reading is handed on, so
//! that the judge need stop only where they differ in their verdict.

mod batch;
mod json;
mod names;
mod numbering;
mod shape;
mod tokens;

use std::io::Read;

use super::cell::among;
use super::fault::{Result, ensure};
use super::limits::{Limit, Limits};
use super::lines::Lines;
use super::reading::Reading;
use super::source::Source;
use super::tree::{Form, Node};
use super::{ReadOptions, detect, npy, npz};
use crate::error;
use crate::instance::{Answer, Claim, Instance, Total};
use crate::number::Decimal;
pub(crate) use batch::{Answers, HEADING};
use names::Numbering;
use numbering::Grade;
use tokens::Text;

/// The words of `--answer-as`: a form, a part of the text to take off, a numbering, or
/// whether a number that would be passed over is the total.
pub(crate) const ANSWER_WORDS: &str = "columns pairs lists lap mask cost header index total total-below from-0 from-1 own swapped dimacs with-total no-total";

/// Something that is passed over, as a verdict names it, and its value if it may be the total.
type Aside = (String, Option<Decimal>);
/// The most that a verdict names.
const ASIDES: usize = 8;

/// What an answer says.
#[derive(Clone)]
pub(crate) enum Said {
    Answer(Answer),
    /// The optimum, with no pairs.
    Total(Decimal),
}

/// One reading of an answer.
#[derive(Clone)]
pub(crate) struct Understood {
    pub(crate) said: Said,
    /// How it was taken, as a phrase.
    pub(crate) how: String,
    /// The words of `--answer-as` that ask for it.
    pub(crate) words: Vec<&'static str>,
    pub(crate) notes: Vec<String>,
    /// It has a certificate that is of no known kind, and is left out.
    pub(crate) foreign_certificate: bool,
}

/// Counts an answer's words against the limits, before any is held.
struct Room {
    limits: Limits,
    /// The edges and vertices of the instance, which bound the size of its answers.
    entries: usize,
    words: usize,
    digits: usize,
}

impl Room {
    fn new(limits: Limits, entries: usize) -> Self {
        Self { limits, entries, words: 0, digits: 0 }
    }

    /// `1e4000` is short to write and long to hold. The smallest double has 1,074 places.
    fn take(&mut self, words: usize, number: &str) -> Result<()> {
        const WORDS: Limit = Limit(1_000_000, "words in an answer, beyond what the instance could need");
        const DIGITS: Limit = Limit(100_000_000, "digits in an answer's long numbers");
        let exponent = number.rsplit_once(['e', 'E']).and_then(|(_, exponent)| exponent.parse::<i16>().ok());
        self.digits += (number.len() + usize::from(exponent.unwrap_or(0).unsigned_abs())).saturating_sub(64);
        self.words += words;
        self.limits.check(WORDS, self.words.saturating_sub(8 * self.entries))?;
        self.limits.check(DIGITS, self.digits.saturating_sub(1_100 * self.entries)).map(drop)
    }

    /// Counts whatever may start a word.
    fn take_line(&mut self, line: &str) -> Result<()> {
        let words = line.split(' ').filter(|word| !word.is_empty()).count().max(1) + line.len() / 64;
        self.take(words + line.matches(['\t', ',', ';', '|', ':', '[', '(', '>']).count(), "")
    }
}

/// The plausible readings of an answer to `instance`, the likeliest first. There is at least one.
pub(crate) fn read_answer(
    name: &str,
    input: impl Read,
    instance: &Instance,
    (wanted, options): (&[String], &ReadOptions),
) -> error::Result<Vec<Understood>> {
    let reading = Reading::new(name, options);
    let read = |source: Source| {
        if [npy::MAGIC, npz::MAGIC].iter().any(|magic| source.start.starts_with(magic)) {
            return batch::one(source, &reading, instance, wanted);
        }
        of_lines(&mut Lines::of(source, reading.limits), instance, wanted)
    };
    Source::open(input, Some(reading.limits)).and_then(read).map_err(|fault| fault.named(name))
}

fn size(instance: &Instance) -> usize {
    instance.edge_count() + instance.rows() + instance.cols()
}

fn of_lines(lines: &mut Lines, instance: &Instance, wanted: &[String]) -> Result<Vec<Understood>> {
    let (limits, entries) = (lines.limits, size(instance));
    let (mut text, head) = (Text::new(instance), lines.head()?);
    let json = detect::json_start(head.text).filter(|start| !text.labels.start(start)).unwrap_or("");
    if json.starts_with('{') {
        return of_object(&json::tree(lines, entries)?, instance, wanted);
    } else if json.chars().filter(|c| !c.is_whitespace()).take(3).eq("[{\"".chars()) {
        let list = json::tree(lines, entries)?;
        ensure!(list.items.len() == 1, "this holds {} answers, but there is one instance", list.items.len());
        return of_object(&list.items[0], instance, wanted);
    }
    let parses = || json::tree(&mut Lines::over(head, limits), entries).and_then(|it| json::assignment(&it)).is_ok();
    let is_json = !json.is_empty() && if head.whole { parses() } else { json.contains(',') && !json.contains('(') };
    let is_flat = is_json && !json[1..].contains('[');
    text.read(lines, Room::new(limits, entries))?;
    of_text(text, (is_json, is_flat), wanted)
}

fn of_object(object: &Node, instance: &Instance, wanted: &[String]) -> Result<Vec<Understood>> {
    let from_zero = Numbering::among(wanted).is_none_or(|given| given == Numbering::From(0));
    ensure!(from_zero, "a JSON object counts from 0, whatever --answer-as says");
    let (mut reading, asides) = json::read(object)?;
    // Where an answer may have no pair, `[]` lists pairs and not too few columns.
    if let Said::Answer(Answer { claim, .. }) = &mut reading.said
        && (*claim == Claim::Assignment(Vec::new()) && (instance.cost_limit().is_some() || instance.edge_count() == 0))
    {
        *claim = Claim::Pairs(Vec::new());
    }
    reading.notes.extend(numbering::hint(&reading.said, instance).map(String::from));
    Ok(with_asides(vec![reading], &asides, wanted))
}

/// JSON counts from 0, and in it a flat array is each row's column and nothing else.
fn of_text(mut text: Text, (is_json, is_flat): (bool, bool), wanted: &[String]) -> Result<Vec<Understood>> {
    let (given, own) = (Numbering::among(wanted), text.remarks.numbering);
    text.remarks.numbering = given.or(own).or(is_json.then_some(Numbering::From(0)));
    let is_shaping = |word: &&str| !word.ends_with("-total") && Numbering::ALL.iter().all(|known| known.1 != *word);
    let mut forms: Vec<&str> = wanted.iter().map(String::as_str).filter(is_shaping).collect();
    let is_columns = is_flat && forms.is_empty() && !text.rows.is_empty();
    forms.extend(is_columns.then_some("columns"));
    let note = shape::take_headings(&mut text)?;
    let mut found = choose(&text, &forms)?;
    // One entry for several rows may be the totals of a batch of one.
    found.extend(
        (is_columns && text.instance.rows() > 1).then(|| choose(&text, &["cost"]).ok()).flatten().unwrap_or_default(),
    );
    for reading in &mut found {
        let hint = numbering::hint(&reading.said, text.instance).filter(|_| is_json && given.is_none());
        reading.notes.extend(note.clone());
        reading.notes.extend(hint.map(|hint| format!("{hint}; if so, pass --answer-as from-1")));
    }
    Ok(with_asides(found, &text.remarks.asides, wanted))
}

/// Whether a key or a word, such as `total_cost`, may name the total.
fn names_total(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words =
        name.split(['_', ' ', '-']).filter(|word| !among(word, "min max best optimal value weight")).peekable();
    words.peek().is_some() && words.all(|word| among(word, "total cost objective obj optimum opt sum"))
}

/// Each reading says what it passes over. Where that may be the total and no other is stated, to take
/// it so is a reading too.
fn with_asides(mut found: Vec<Understood>, asides: &[Aside], wanted: &[String]) -> Vec<Understood> {
    let mut totalled = Vec::new();
    for reading in found.iter_mut().filter(|_| !asides.is_empty()) {
        for (name, total) in asides.iter().filter_map(|(name, total)| Some((name, total.clone()?))).take(ASIDES) {
            let said = match &reading.said {
                Said::Answer(it) if it.cost.is_none() && it.claim != Claim::Infeasible => {
                    Said::Answer(it.clone().with_cost(total))
                }
                _ => break,
            };
            let (how, words) =
                (format!("{}, with {name} as its total", reading.how), [&reading.words[..], &["with-total"]]);
            totalled.push(Understood { said, how, words: words.concat(), ..reading.clone() });
        }
        let names: Vec<&str> = asides.iter().take(ASIDES).map(|aside| aside.0.as_str()).collect();
        let more = if asides.len() > ASIDES { " and more" } else { "" };
        reading.how = format!("{}, passing over {}{more}", reading.how, names.join(", "));
        reading.words.push("no-total");
    }
    match wanted.iter().map(String::as_str).find(|word| word.ends_with("-total")) {
        Some("no-total") => found,
        Some(_) if !totalled.is_empty() => totalled,
        _ => [found, totalled].concat(),
    }
}

fn choose(text: &Text, wanted: &[&str]) -> Result<Vec<Understood>> {
    let (forms, mut found, mut fault) = (shape::list(text)?, Vec::new(), None);
    for form in forms.iter().filter(|form| form.is_among(wanted)) {
        let Ok(candidates) = numbering::resolve(text, form).map_err(|error| fault.get_or_insert(error)) else {
            continue;
        };
        let grade = candidates.iter().map(|found| found.grade).max();
        let disagrees = candidates.iter().all(|found| found.weights_agree == Some(false));
        found.push((form.doubt + i32::from(disagrees || grade < Some(Grade::InRange)), grade, form, candidates));
    }
    let Some(least) = found.iter().map(|form| form.0).min() else {
        return Err(fault.unwrap_or("the answer does not have the form that --answer-as gives".into()));
    };
    found.retain(|form| form.0 == least);
    // To be a matching speaks for a form. But the plainest may as well hold a wrong answer, so it stays.
    let best = found.iter().map(|form| form.1).max().flatten();
    let forms =
        found.into_iter().zip(0..).filter(|(form, at)| form.1 == best || (*at == 0 && form.1 >= Some(Grade::InRange)));
    let mut found: Vec<_> =
        forms.flat_map(|((.., form, all), _)| all.into_iter().map(move |one| (form, one))).collect();
    if found.iter().any(|reading| reading.1.total_agrees == Some(true)) {
        // Two lists are seldom each other's inverse by chance, so it may be the total that is wrong.
        found.retain(|(form, one)| one.total_agrees != Some(false) || matches!(form.shape, shape::Shape::Lap(..)));
    }
    let understood = |(form, candidate): (&shape::Form, numbering::Candidate)| {
        let said = match (candidate.claim, form.total.clone()) {
            (Some(claim), cost) => Said::Answer(Answer {
                cost: cost.map(Total::Finite),
                partial: text.remarks.partial,
                ..Answer::new(claim)
            }),
            (None, total) => Said::Total(total.unwrap_or_default()),
        };
        let disagree = "the weights that it states are not the instance's; its pairs are judged";
        let notes = Vec::from_iter((candidate.weights_agree == Some(false)).then(|| disagree.into()));
        let (word, phrase) = form.is_numbered().then(|| candidate.numbering.describe(text.instance)).unzip();
        let words = form.words.iter().copied().chain(word).collect();
        Understood { said, how: form.describe() + phrase.unwrap_or(""), words, notes, foreign_certificate: false }
    };
    Ok(found.into_iter().map(understood).collect())
}

/// Reads a reply of the solver protocol. Its indices start at 0, so nothing is inferred.
pub(crate) fn answer_from_json(text: &str) -> error::Result<Answer> {
    let read = || match json::tree(&mut Lines::after(0, text, Limits::default()), text.len())? {
        list if list.form != Form::Object => json::assignment(&list).map(Answer::new),
        object => match json::read(&object)?.0.said {
            Said::Answer(answer) => Ok(answer),
            Said::Total(_) => Err("an answer needs \"assignment\", or \"status\": \"infeasible\"".into()),
        },
    };
    read().map_err(|fault| fault.named("reply"))
}
