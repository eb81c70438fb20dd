//! One way to take an answer, and the one rule for an answer that can be taken in several.

use super::names::Numbering;
use crate::error::Result;
use crate::format::tree::Form;
use crate::instance::Answer;

/// The forms that `--answer-as` and `returns` can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerForm {
    /// Each row's column.
    Columns,
    /// `(row, column)` for each pair.
    Pairs,
    /// The rows, and then their columns, as from SciPy.
    Lists,
    /// Each row's column, and then each column's row, as from lap.
    Lap,
    /// A matrix with a mark in each chosen cell.
    Mask,
    /// A total with no pairs.
    Cost,
}

impl AnswerForm {
    pub(super) const ALL: [Self; 6] = [Self::Columns, Self::Pairs, Self::Lists, Self::Lap, Self::Mask, Self::Cost];

    /// Its word for `--answer-as`.
    pub(super) fn word(self) -> &'static str {
        ["columns", "pairs", "lists", "lap", "mask", "cost"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likelihood {
    /// The answer passes only if it passes in this reading.
    Likely,
    /// If the answer is right in this reading it is not accused, but that earns it no pass.
    Unlikely,
    /// It counts only where the same program's other answers show it to be the one that is meant.
    RuledOut,
}

/// What a reading does with something whose meaning is not sure, such as a key `objective`. Each holds its name.
#[derive(Clone)]
pub(crate) enum Extra {
    PassedOver(String),
    JudgedAsTotal(String),
    JudgedAsWeights,
}

#[derive(Clone)]
pub(crate) struct AnswerReading {
    pub(crate) answer: Answer,
    pub(crate) likelihood: Likelihood,
    /// `None` where there is no choice of form, as for "infeasible".
    pub(crate) form: Option<AnswerForm>,
    /// The kind of collection that a value was, and that of the first collection in it.
    pub(crate) types: [Form; 2],
    /// What the answer was taken for.
    pub(super) phrase: &'static str,
    /// The word for a part that was taken off first: a header, an index or a total.
    pub(super) removed: Option<&'static str>,
    pub(super) numbering: Option<Numbering>,
    pub(crate) extra: Option<Extra>,
    /// The first stated weight that is not the instance's, in a sentence.
    pub(super) false_weight: Option<String>,
    pub(crate) notes: Vec<String>,
    /// It has a certificate that is of no known kind, and so cannot be judged.
    pub(crate) has_unknown_certificate: bool,
}

impl AnswerReading {
    pub(crate) fn new(answer: Answer, phrase: &'static str) -> Self {
        let (form, types, removed, numbering, extra, false_weight, notes) = Default::default();
        let (likelihood, has_unknown_certificate) = (Likelihood::Likely, false);
        Self {
            answer,
            likelihood,
            form,
            types,
            phrase,
            removed,
            numbering,
            extra,
            false_weight,
            notes,
            has_unknown_certificate,
        }
    }

    /// How the answer was taken, as a phrase.
    pub(crate) fn how(&self) -> String {
        let is_listed = self.form.is_some_and(|form| form != AnswerForm::Cost);
        let has_own_total = self.answer.cost.is_some() && !matches!(self.extra, Some(Extra::JudgedAsTotal(_)));
        let part = match self.removed {
            Some("header") => " under a header",
            Some("index") => " beside an index",
            _ if is_listed && has_own_total => " with a total",
            _ => "",
        };
        let extra = match &self.extra {
            None => String::new(),
            Some(Extra::PassedOver(names)) => format!(", passing over {names}"),
            Some(Extra::JudgedAsTotal(name)) => format!(", with {name} as its total"),
            Some(Extra::JudgedAsWeights) => ", with their weights".into(),
        };
        format!("{}{part}{}{extra}", self.phrase, self.numbering.map_or("", Numbering::phrase))
    }

    /// The words of `--answer-as` that ask for this reading.
    pub(crate) fn words(&self) -> String {
        let extra = self.extra.as_ref().map(|it| if let Extra::PassedOver(_) = it { "no-total" } else { "with-total" });
        let words = [self.form.map(AnswerForm::word), self.removed, self.numbering.map(Numbering::word), extra];
        words.into_iter().flatten().collect::<Vec<_>>().join(",")
    }
}

pub(crate) enum Agreement<'r, V> {
    /// The verdict on the first reading.
    Agreed(V),
    /// The readings that were judged, each with its verdict. Some pass and some do not.
    Unclear(Vec<(&'r AnswerReading, V)>),
}

/// Judges the first reading, and each other that could gainsay its verdict. There must be at least one.
pub(crate) fn agreement<V>(
    readings: &[AnswerReading],
    mut judge: impl FnMut(&AnswerReading) -> Result<V>,
    passes: impl Fn(&V) -> bool,
) -> Result<Agreement<'_, V>> {
    let verdict = judge(&readings[0])?;
    let least_likely = if passes(&verdict) { Likelihood::Likely } else { Likelihood::Unlikely };
    let others = readings[1..].iter().filter(|other| other.likelihood <= least_likely);
    let mut judged = others.map(|other| Ok((other, judge(other)?))).collect::<Result<Vec<_>>>()?;
    if judged.iter().all(|(_, other)| passes(other) == passes(&verdict)) {
        return Ok(Agreement::Agreed(verdict));
    }
    judged.insert(0, (&readings[0], verdict));
    Ok(Agreement::Unclear(judged))
}
