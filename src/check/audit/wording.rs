//! The sentences that need arithmetic: each gives the values that a person needs to check it. Nothing is decided here.

use super::breach::Term::{self, Amount, Apart, Cost, Object, Person, Sign, Text};
use super::breach::{Checked, broke};
use super::ledger::{Ledger, Offer, Rivals};
use crate::number::Int;
use crate::trace::{Price, Step};

pub(super) fn least(ledger: &Ledger, rivals: &Rivals) -> Int {
    rivals.iter().flatten().map(|rival| ledger.whole(rival, true)).min().unwrap_or_default()
}

#[cold]
pub(super) fn too_far(
    ledger: &Ledger,
    line: u64,
    (person, held): (usize, Option<&Offer>),
    other: &Offer,
    (object, price): (usize, Option<&Int>),
) -> Checked {
    let gap =
        held.map(|held| ledger.value(ledger.whole(held, held.padded == other.padded) - ledger.whole(other, true)));
    let epsilon = ledger.value(ledger.epsilon.clone());
    broke!(
        line,
        EpsilonCs,
        "with {} at {}, {} is {} from their best edge, more than epsilon = {}{}",
        Object(object),
        Term::Price(price.map_or(Price::Infinite, |price| Price::Finite(ledger.value(price.clone())))),
        Person(person),
        gap.clone().map_or(Text("inf".into()), Amount),
        Amount(epsilon.clone()),
        Apart(gap.unwrap_or_default(), epsilon),
    )
}

#[cold]
pub(super) fn not_best(ledger: &Ledger, step: &Step<Price>, own: &Offer, rival: &Offer) -> Checked<Offer> {
    let given = ledger.price(step.object).map(|_| ledger.value(ledger.whole(own, own.padded == rival.padded)));
    let least = ledger.value(ledger.whole(rival, true));
    broke!(
        step.lines.first,
        BestObject,
        "{} bids for {} at the reduced cost {}, but {} costs {}{}",
        Person(step.person),
        Object(step.object),
        given.clone().map_or(Text("inf".into()), Cost),
        Object(ledger.object_at(step.person, rival, step.object)),
        Cost(least.clone()),
        Apart(given.unwrap_or_default(), least),
    )
}

#[cold]
pub(super) fn not_second(ledger: &Ledger, step: &Step<Price>, named: usize, rival: &Offer) -> Checked<Offer> {
    broke!(
        step.lines.first,
        RunnerUp,
        "the runner-up is {}, but the second best for {} is {}, at {}",
        Object(named),
        Person(step.person),
        Object(ledger.object_at(step.person, rival, step.object)),
        Cost(ledger.value(ledger.whole(rival, true))),
    )
}

#[cold]
pub(super) fn wrong_update(ledger: &Ledger, step: &Step<Price>, own: &Offer, rivals: &Rivals) -> Checked<bool> {
    let old = ledger.price(step.object).cloned().unwrap_or_default();
    let gamma = least(ledger, rivals) - ledger.whole(own, true);
    let (due, sign) = (ledger.value(&old - &gamma - &ledger.epsilon), || Sign("-", "+"));
    broke!(
        step.lines.price,
        PriceUpdate,
        "{} gets the price {}, but price {} gamma {} epsilon is {} {} {} {} {} = {}{}",
        Object(step.object),
        Term::Price(step.price.clone()),
        sign(),
        sign(),
        Term::Price(Price::Finite(ledger.value(old))),
        sign(),
        Amount(ledger.value(gamma)),
        sign(),
        Amount(ledger.value(ledger.epsilon.clone())),
        Term::Price(Price::Finite(due.clone())),
        Apart(step.price.finite().cloned().unwrap_or_default(), due),
    )
}
