//! The rules for the persons' prices, which only Goldberg-Kennedy has.

use super::breach::Term::{self, Person, Sign};
use super::breach::{Checked, broke};
use super::ledger::{Ledger, Offer, Rivals};
use super::wording::least;
use crate::number::Int;
use crate::trace::{Move, Price, Step};

/// The reduced cost that a person's price stands for; `None` if it is infinite.
fn level(ledger: &mut Ledger, price: &Price) -> Checked<Option<Offer>> {
    Ok(ledger.count_price(price)?.map(|price| Offer { cost: -price, padded: false }))
}

/// The given price and the right one, for a message.
fn both(ledger: &Ledger, given: &Price, offers: &Rivals) -> [Term; 2] {
    [given.clone(), Price::Finite(ledger.value(-least(ledger, offers)))].map(Term::Price)
}

/// A phase opens with each person at minus their least reduced cost, or no lower if the audit is relaxed.
pub(super) fn opening(ledger: &mut Ledger, relaxed: bool, line: u64, person: usize, price: &Price) -> Checked {
    let (level, offers) = (level(ledger, price)?, ledger.rivals(person, None));
    if level.is_some() && offers.iter().all(Option::is_none) {
        broke!(line, PersonPrice, "{} has no edge at a finite price, so no finite price of their own", Person(person));
    }
    let is_right = match &level {
        Some(level) if !relaxed => ledger.meets(level, &offers, &Int::ZERO),
        _ => ledger.better(level.as_ref(), &offers).is_none(),
    };
    if !is_right {
        let ([given, due], minus) = (both(ledger, price, &offers), Sign("minus ", ""));
        broke!(
            line,
            PersonPrice,
            "{} opens at {}, but {}their least reduced cost is {}",
            Person(person),
            given,
            minus,
            due
        );
    }
    Ok(())
}

/// A `double_push` puts its person at minus the runner-up's reduced cost.
#[inline]
pub(super) fn exact(ledger: &mut Ledger, step: &Step<Price>, rivals: &Rivals) -> Checked {
    let Some(price) = &step.person_price else {
        if step.kind == Move::DoublePush {
            broke!(
                step.lines.first,
                EventOrder,
                "this `double_push` lacks its `person_price` and `push`; a relaxed audit does without them"
            );
        }
        return Ok(());
    };
    if !level(ledger, price)?.is_some_and(|level| ledger.meets(&level, rivals, &Int::ZERO)) {
        let (line, person) = (step.lines.person_price, Person(step.person));
        let ([given, due], minus) = (both(ledger, price, rivals), Sign("minus ", ""));
        broke!(
            line,
            PersonPrice,
            "{} gets the price {}, but {}the runner-up's reduced cost is {}",
            person,
            given,
            minus,
            due
        );
    }
    Ok(())
}

/// A price that is given must keep the person's arcs epsilon-optimal. `held` is their new object's offer.
pub(super) fn relaxed(ledger: &mut Ledger, step: &Step<Price>, held: &Offer, rivals: &Rivals) -> Checked {
    let Some(price) = &step.person_price else { return Ok(()) };
    let (level, epsilon) = (level(ledger, price)?, ledger.epsilon.clone());
    if !level
        .is_some_and(|level| ledger.better(Some(&level), rivals).is_none() && ledger.within(held, &level, &epsilon))
    {
        let (line, price, person) = (step.lines.person_price, Term::Price(price.clone()), Person(step.person));
        broke!(line, EpsilonOptimality, "the price {} leaves an arc of {} short of epsilon-optimality", price, person);
    }
    Ok(())
}
