//! The verdict on a reply that can be read in several ways.

use crate::error::{Error, Result};
use crate::format::answer::{Agreement, AnswerForm, AnswerReading, Extra, Likelihood, agreement};
use crate::format::tree::Form;
use crate::fuzz::verdict::{Kind, Verdict};

const TWO_FORMS: &str = "its result is right in one reading and wrong in another; pass --returns rows-cols or x-y, or return a list of tuples";
const WHICH_LISTS: &str =
    "pass --returns x-y if its two lists are each row's column and each column's row, or else --returns rows-cols";

pub(super) fn is_fault(verdict: &Verdict) -> bool {
    verdict.kind().is_some_and(|kind| kind != Kind::PrecisionLimit)
}

/// The form, with no difference between the two that are two lists. A small answer may not show even this much.
fn outline(reading: &AnswerReading) -> Option<AnswerForm> {
    reading.form.map(|form| if form == AnswerForm::Lap { AnswerForm::Lists } else { form })
}

/// What a function means by results of some types.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    types: [Form; 2],
    form: AnswerForm,
}

impl Outline {
    /// From a result that has so many pairs in just one form.
    pub(super) fn of_full(readings: &[AnswerReading], size: usize) -> Option<Self> {
        let has_size = |reading: &&AnswerReading| reading.answer.claim.pairs().is_some_and(|it| it.count() == size);
        let mut open = readings.iter().filter(|reading| reading.likelihood != Likelihood::RuledOut).filter(has_size);
        let (types, form) = (readings[0].types, outline(open.next()?)?);
        open.all(|reading| outline(reading) == Some(form)).then_some(Self { types, form })
    }
}

/// Judges a reply. A 2x2 result may be two pairs, two lists or a mask. Where that matters, `usual_outline` is asked
/// which of them the function returns at another size. That says nothing of a result with other types.
pub(super) fn verdict(
    mut readings: Vec<AnswerReading>,
    judge: impl Fn(&AnswerReading) -> Verdict,
    usual_outline: impl FnOnce() -> Option<Outline>,
) -> Result<Verdict> {
    let (first, mut others) =
        (&readings[0], readings.iter().filter(|other| outline(other) != outline(&readings[0])).peekable());
    let matters = others.peek().is_some() && {
        let is_accused = is_fault(&judge(first));
        others.any(|other| {
            (is_accused || other.likelihood != Likelihood::RuledOut) && is_fault(&judge(other)) != is_accused
        })
    };
    if let Some(Outline { types, form: usual }) = matters.then(usual_outline).flatten()
        && types == readings[0].types
        && let Some(form) = readings.iter().find(|reading| outline(reading) == Some(usual)).map(|reading| reading.form)
    {
        readings.retain(|reading| outline(reading) == Some(usual));
        readings.iter_mut().filter(|reading| reading.form == form).for_each(|it| it.likelihood = Likelihood::Likely);
    }
    match agreement(&readings, |reading| Ok(judge(reading)), |verdict| !is_fault(verdict))? {
        Agreement::Agreed(Verdict::Wrong(mut failure)) if failure.signature.kind != Kind::PrecisionLimit => {
            failure.witness.extend(hint(&readings).map(|hint| format!("\nhint: {hint}")));
            Ok(Verdict::Wrong(failure))
        }
        Agreement::Agreed(verdict) => Ok(verdict),
        Agreement::Unclear(judged) => unclear(&judged),
    }
}

/// How else two lists could be read, and how to ask for that.
fn hint(readings: &[AnswerReading]) -> Option<&'static str> {
    let has = |form| readings.iter().any(|it| it.form == Some(form) && it.likelihood != Likelihood::RuledOut);
    let first = &readings[0].answer;
    match readings[0].form {
        Some(AnswerForm::Lap) if first.contradiction.is_some() && has(AnswerForm::Lists) => {
            Some("this was read as (cost, x, y); if it is (cost, rows, cols), pass --returns rows-cols")
        }
        Some(AnswerForm::Lists | AnswerForm::Pairs) if has(AnswerForm::Lap) => readings
            .iter()
            .any(|it| {
                it.form == Some(AnswerForm::Lap)
                    && it.answer.claim.pairs().into_iter().flatten().any(|(row, col)| row != col)
            })
            .then_some(WHICH_LISTS),
        _ => None,
    }
}

/// Which reading is meant is for the user to say.
fn unclear(judged: &[(&AnswerReading, Verdict)]) -> Result<Verdict> {
    let first = judged[0].0;
    let passing = || judged.iter().filter(|(_, verdict)| !is_fault(verdict)).map(|(reading, _)| reading.form);
    if !is_fault(&judged[0].1) {
        let doubt = judged.iter().find_map(|(reading, verdict)| match &reading.extra {
            Some(Extra::JudgedAsTotal(name)) if is_fault(verdict) => {
                Some(format!("if {name} is its total; give the total as \"cost\""))
            }
            _ => None,
        });
        return Ok(Verdict::Undecided(format!(
            "its reply is wrong {}",
            doubt.as_deref().unwrap_or("if its third column is the weights")
        )));
    }
    // A bare (x, y) would go on to fail nearly every case. A triple's other reading is right only by chance.
    if first.answer.cost.is_none() && passing().all(|form| form == Some(AnswerForm::Lap)) {
        return Err(Error::invalid(format!("a result is wrong as (rows, cols) but right as (x, y); {WHICH_LISTS}")));
    }
    Ok(Verdict::Undecided(TWO_FORMS.into()))
}
