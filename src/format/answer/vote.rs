//! One program wrote all the answers to a batch, so they get one form and one numbering: those that the most of them
//! can have. An answer that fits only some other numbering is then wrong, and not a second convention.

use std::collections::BTreeSet;

use super::names::Numbering;
use super::reading::{AnswerForm, AnswerReading, Likelihood};
use crate::format::fault::{Result, ensure};

/// A form, and the part that is taken off before it.
type FormKey = (AnswerForm, Option<&'static str>);

#[derive(Default)]
pub(super) struct Vote {
    forms: Tally<FormKey>,
    numberings: Tally<Numbering>,
}

fn form_key(reading: &AnswerReading) -> Option<FormKey> {
    Some((reading.form?, reading.removed))
}

impl Vote {
    /// Counts one answer, unless it lists no pair and so looks alike in most forms.
    pub(super) fn count(&mut self, readings: &[AnswerReading]) {
        let open = || readings.iter().filter(|reading| reading.likelihood != Likelihood::RuledOut);
        let pairs = |reading: &AnswerReading| reading.answer.claim.pairs().map(BTreeSet::from_iter);
        let first = pairs(&readings[0]);
        let are_alike = open().skip(1).all(|reading| reading.answer.contradiction.is_none() && pairs(reading) == first);
        if !(are_alike && first.is_some_and(|pairs| pairs.is_empty())) {
            self.forms.count(open().filter_map(form_key), are_alike);
            self.numberings.count(open().filter_map(|reading| reading.numbering), are_alike);
        }
    }

    /// Keeps the readings of one answer that are in the batch's form and numbering. If the batch leaves several open,
    /// those in its first choice are likely, and the others stay as they were.
    pub(super) fn apply(&self, mut readings: Vec<AnswerReading>) -> Result<Vec<AnswerReading>> {
        let form = |reading: &AnswerReading| form_key(reading).map(|key| self.forms.standing(key));
        let numbering = |reading: &AnswerReading| reading.numbering.map(|key| self.numberings.standing(key));
        // An answer whose sizes or types allow only other forms keeps its own: `[]` may stand among any.
        let has_form = readings.iter().any(|reading| form(reading) >= Some(Standing::Tied));
        let own: Vec<_> = readings.iter().filter(|it| it.likelihood == Likelihood::Likely).map(form_key).collect();
        let own_standing =
            |reading: &AnswerReading| if own.contains(&form_key(reading)) { Standing::First } else { Standing::Tied };
        let standing = |reading: &AnswerReading| {
            let form = if has_form { form(reading).unwrap_or(Standing::Tied) } else { own_standing(reading) };
            form.min(numbering(reading).unwrap_or(Standing::First))
        };
        readings.retain_mut(|reading| {
            if standing(reading) == Standing::First {
                reading.likelihood = Likelihood::Likely;
            }
            standing(reading) != Standing::Beaten && reading.likelihood != Likelihood::RuledOut
        });
        readings.sort_by_key(|reading| (reading.likelihood, std::cmp::Reverse(standing(reading))));
        let is_read = readings.first().is_some_and(|first| first.likelihood == Likelihood::Likely);
        ensure!(is_read, "this cannot be read in the form and the numbering of the batch's other answers");
        Ok(readings)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// More answers can have another.
    Beaten,
    /// As many answers can have it as any other, but another is the plainest for more of them.
    Tied,
    First,
}

/// For each choice, how many answers can have it, and then for how many it is the plainest.
struct Tally<K>(Vec<(K, [usize; 2])>);

impl<K> Default for Tally<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Copy + PartialEq> Tally<K> {
    /// Counts the choices of one answer, the plainest first. If they `are_alike` in their pairs, each is the plainest.
    fn count(&mut self, choices: impl Iterator<Item = K>, are_alike: bool) {
        let mut seen = Vec::new();
        for choice in choices {
            if seen.contains(&choice) {
                continue;
            }
            if self.0.iter().all(|(known, _)| *known != choice) {
                self.0.push((choice, [0; 2]));
            }
            for (_, [possible, plainest]) in self.0.iter_mut().filter(|(known, _)| *known == choice) {
                *possible += 1;
                *plainest += usize::from(are_alike || seen.is_empty());
            }
            seen.push(choice);
        }
    }

    fn standing(&self, choice: K) -> Standing {
        let own = self.0.iter().find(|(known, _)| *known == choice).map_or([0; 2], |(_, counts)| *counts);
        match self.0.iter().map(|(_, counts)| *counts).max() {
            Some(best) if own == best => Standing::First,
            Some(best) if own[0] < best[0] => Standing::Beaten,
            _ => Standing::Tied,
        }
    }
}
