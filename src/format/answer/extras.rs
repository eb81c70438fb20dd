//! What an answer says beside its pairs, where the meaning is not sure: a key `objective`, a number in a caption, a
//! third column that is not the weights. To pass it over is one reading, and to judge it is another.

use super::reading::{AnswerReading, Extra};
use crate::error::excerpt;
use crate::format::cell::{among, decimal};
use crate::instance::{Claim, Total};

/// The most that a verdict names.
const MOST_NAMED: usize = 8;

/// A key or a number that has no known meaning.
pub(super) struct Aside {
    /// As a verdict names it.
    pub(super) name: String,
    /// Its value, if it may be the total.
    pub(super) total: Option<Total>,
}

pub(super) fn numbers_among(words: &str) -> impl Iterator<Item = Aside> {
    let words =
        words.split(|c: char| c.is_whitespace() || ",;:=()$".contains(c)).map(|word| word.trim_end_matches('.'));
    words.filter_map(|word| Some(Aside { total: Some(Total::Finite(decimal(word).ok()?)), name: excerpt(word) }))
}

/// Whether a key or a word, such as `total_cost` or `totalCost`, may name the total.
pub(super) fn names_total(name: &str) -> bool {
    let words = name.as_bytes().chunk_by(|one, next| !(one.is_ascii_lowercase() && next.is_ascii_uppercase()));
    let name = words.map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ").to_lowercase();
    let mut words = name
        .split(['_', ' ', '-'])
        .filter(|word| !among(word, "min max minimum maximum best optimal value weight"))
        .peekable();
    words.peek().is_some() && words.all(|word| among(word, "total cost objective obj optimum opt sum"))
}

/// Each reading with its extras passed over, and then with each judged. `judge_extras` keeps only one of the two.
pub(super) fn with_extras(
    mut readings: Vec<AnswerReading>,
    asides: &[Aside],
    judge_extras: Option<bool>,
) -> Vec<AnswerReading> {
    let mut judging = Vec::new();
    readings.retain_mut(|reading| {
        let mut names: Vec<&str> = asides.iter().take(MOST_NAMED).map(|aside| aside.name.as_str()).collect();
        let before = judging.len();
        if let Some(witness) = reading.false_weight.take() {
            names.insert(0, "its third column");
            let mut judged = AnswerReading { extra: Some(Extra::JudgedAsWeights), ..reading.clone() };
            judged.answer.contradiction = Some(witness);
            judging.push(judged);
        }
        let lacks_total = reading.answer.cost.is_none() && reading.answer.claim != Claim::Infeasible;
        for aside in asides.iter().filter(|aside| lacks_total && aside.total.is_some()).take(MOST_NAMED) {
            let mut judged = AnswerReading { extra: Some(Extra::JudgedAsTotal(aside.name.clone())), ..reading.clone() };
            judged.answer.cost.clone_from(&aside.total);
            judging.push(judged);
        }
        let more = if asides.len() > MOST_NAMED { " and more" } else { "" };
        reading.extra = (!names.is_empty()).then(|| Extra::PassedOver(names.join(", ") + more));
        judge_extras != Some(true) || judging.len() == before
    });
    readings.extend(judging.into_iter().filter(|_| judge_extras != Some(false)));
    readings
}
