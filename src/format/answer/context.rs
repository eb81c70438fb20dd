//! What the reader knows beside the answer itself.

use super::names::Numbering;
use super::reading::AnswerForm;
use crate::error::{Error, Result};
use crate::instance::Instance;

/// The words of `--answer-as`: a form, a part of the text to take off, a numbering, or
/// whether a number that would be passed over is judged.
pub(crate) const ANSWER_WORDS: &str = "columns pairs lists lap mask cost header index total total-below from-0 from-1 own swapped dimacs with-total no-total";

/// How the user has asked for an answer to be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted {
    pub(super) form: Option<AnswerForm>,
    pub(super) removed: Option<&'static str>,
    pub(super) numbering: Option<Numbering>,
    pub(super) judge_extras: Option<bool>,
}

impl Wanted {
    pub(crate) fn form(form: Option<AnswerForm>) -> Self {
        Self { form, ..Self::default() }
    }

    /// From the words of `--answer-as`.
    pub(crate) fn parse(words: &[String]) -> Result<Self> {
        let has = |word: &str| words.iter().any(|given| given == word);
        let mut forms = AnswerForm::ALL.into_iter().filter(|form| has(form.word()));
        let mut parts = ["header", "index", "total", "total-below"].into_iter().filter(|part| has(part));
        let (form, removed) = (forms.next(), parts.next());
        if forms.next().is_some() || parts.next().is_some() {
            return Err(Error::invalid("--answer-as takes one form, and one part to take off"));
        }
        let numbering = Numbering::ALL.into_iter().find(|numbering| has(numbering.word()));
        let judge_extras = words.iter().find(|word| word.ends_with("-total")).map(|word| word == "with-total");
        Ok(Self { form, removed, numbering, judge_extras })
    }
}

/// Where an answer comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    File,
    /// An argument of Python's `check`.
    Python,
    /// A program's reply in a campaign.
    Program,
    /// A Python function's result in a campaign.
    Function,
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) wanted: Wanted,
    pub(super) origin: Origin,
    /// It is one of a batch, so it may be padded with -1 to the size of the others.
    pub(super) in_batch: bool,
}

impl<'a> Context<'a> {
    pub(crate) fn new(instance: &'a Instance, wanted: Wanted, origin: Origin) -> Self {
        Self { instance, wanted, origin, in_batch: false }
    }

    pub(crate) fn is_from_function(&self) -> bool {
        self.origin == Origin::Function
    }

    pub(super) fn in_campaign(&self) -> bool {
        matches!(self.origin, Origin::Program | Origin::Function)
    }
}
