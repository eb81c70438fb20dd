//! The rules of the auction, applied to someone else's steps, in the paper's conventions.
//!
//! One invariant runs through them: each matched person is within epsilon of their best edge. A bid
//! keeps it by going to a best object and lowering its price by gamma plus epsilon, or by no more if
//! the audit is relaxed. Whatever else moves a price or epsilon must keep it too, and needs no more.
//!
//! An action that is refused may be offered again under weaker rules, so it must change nothing
//! that a second attempt would trip over.

use super::breach::Term::{Amount, AnyObject, AnyPerson, Object, Person, Text};
use super::breach::{Checked, broke};
use super::ledger::{Ledger, Offer, Rivals};
use super::round::Round;
use super::table::{Matching, Table};
use super::{persons, wording};
use crate::instance::pairs;
use crate::number::{Int, Rational};
use crate::trace::{Action, Ending, Price, Reverse, Step};

#[derive(Clone)]
pub(super) struct Rules<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) relaxed: bool,
    pub(super) ledger: Ledger<'a>,
    pub(super) matching: Matching,
    pub(super) epsilon: Option<Rational>,
    /// Whether some bid has made its object cheaper.
    pub(super) has_risen: bool,
    is_opened: Vec<bool>,
    /// The line of a phase that kept pairs, until they are checked. New prices may come first.
    kept: Option<u64>,
    round: Option<Round>,
}

/// The invariant: the offer that a person holds, `None` at an infinite price, is within epsilon of each other one.
/// `moved` is the object whose price is in question, with that price.
#[inline]
fn content(
    ledger: &mut Ledger,
    line: u64,
    (person, held): (usize, Option<&Offer>),
    others: &[Option<Offer>],
    moved: (usize, Option<&Int>),
) -> Checked {
    let epsilon = ledger.epsilon.clone();
    match others.iter().flatten().find(|other| !held.is_some_and(|held| ledger.within(held, other, &epsilon))) {
        Some(other) => wording::too_far(ledger, line, (person, held), other, moved),
        None => Ok(()),
    }
}

impl<'a> Rules<'a> {
    pub(super) fn new(table: &'a Table<'a>, relaxed: bool, most_bits: usize) -> Self {
        let (ledger, matching, is_opened) =
            (Ledger::new(table, most_bits), Matching::new(table), vec![false; table.persons]);
        Self { table, relaxed, ledger, matching, epsilon: None, has_risen: false, is_opened, kept: None, round: None }
    }

    /// Judges the next action of a well-formed trace, whose indices are in range.
    #[inline]
    pub(super) fn take(&mut self, line: u64, action: &Action) -> Checked {
        if !matches!(action, Action::Bid(_) | Action::Shift(_)) {
            self.close_round()?;
        }
        if let Some(line) = self.kept.filter(|_| !matches!(action, Action::Prices(_) | Action::Shift(_))) {
            self.everyone_is_content(line)?;
        }
        match action {
            Action::Bid(step) => self.bid(step)?,
            Action::Reverse(bid) => self.reverse_bid(bid)?,
            Action::Phase { epsilon, keep } => self.phase(line, epsilon, *keep)?,
            Action::Opening { person, .. } if self.is_opened[*person] => {
                broke!(line, EventOrder, "{} gets a second opening price", Person(*person))
            }
            Action::Opening { person, value } => {
                persons::opening(&mut self.ledger, self.relaxed, line, *person, value)?;
                self.is_opened[*person] = true;
            }
            Action::Prices(values) => self.prices(line, values)?,
            Action::Round => self.round = Some(Round::default()),
            Action::End(Ending::Matched(_)) => self.everyone_is_matched(line)?,
            Action::Start(_) | Action::Shift(_) | Action::End(Ending::Infeasible) => {}
        }
        self.matching.follow(action);
        Ok(())
    }

    /// The invariant for one pair, at the ledger's prices.
    fn is_content(&mut self, line: u64, person: usize, object: usize) -> Checked {
        let (held, rivals) = (self.held(person, object), self.ledger.rivals(person, Some(object)));
        let price = self.ledger.price(object).cloned();
        content(&mut self.ledger, line, (person, held.as_ref()), &rivals, (object, price.as_ref()))
    }

    fn everyone_is_content(&mut self, line: u64) -> Checked {
        pairs(&self.matching.held.clone()).try_for_each(|(person, object)| self.is_content(line, person, object))?;
        self.kept = None;
        Ok(())
    }

    /// The invariant for all but `winner` when an object gets this price. Only a rise can break it.
    fn check_epsilon_cs(&mut self, line: u64, object: usize, price: &Int, winner: Option<usize>) -> Checked {
        let rise = price - self.ledger.price(object).unwrap_or(&Int::ZERO);
        for person in self.table.suitors(object).filter(|&person| Some(person) != winner) {
            let Some(theirs) = self.matching.held[person].filter(|&theirs| theirs != object) else { continue };
            let Some(offer) = self.ledger.offer(person, object) else { continue };
            let (held, offer) = (self.held(person, theirs), Offer { cost: offer.cost - &rise, ..offer });
            content(&mut self.ledger, line, (person, held.as_ref()), &[Some(offer)], (object, Some(price)))?;
        }
        Ok(())
    }

    fn held(&self, person: usize, object: usize) -> Option<Offer> {
        self.ledger.price(object).and(self.ledger.offer(person, object))
    }

    fn everyone_is_matched(&self, line: u64) -> Checked {
        match self.matching.held.iter().position(Option::is_none) {
            Some(person) => broke!(line, PerfectPhase, "the phase ends while {} has no object", Person(person)),
            None => Ok(()),
        }
    }

    fn phase(&mut self, line: u64, epsilon: &Rational, keep: bool) -> Checked {
        if let Some(before) = &self.epsilon {
            self.everyone_is_matched(line)?;
            if epsilon >= before {
                let [before, epsilon] = [before, epsilon].map(|value| Amount(value.clone()));
                broke!(line, Schedule, "epsilon must fall, but goes from {} to {}", before, epsilon);
            }
        }
        if !epsilon.is_positive() {
            broke!(line, Schedule, "epsilon must be positive, but is {}", Amount(epsilon.clone()));
        }
        self.ledger.epsilon = self.ledger.count(epsilon)?;
        (self.epsilon, self.kept) = (Some(epsilon.clone()), keep.then_some(line));
        self.is_opened.fill(false);
        Ok(())
    }

    fn prices(&mut self, line: u64, values: &[Price]) -> Checked {
        if values.len() != self.table.objects {
            let [given, due] = [values.len(), self.table.objects].map(|count| Text(count.to_string()));
            broke!(line, Size, "this `prices` has {} values, but the run has {} objects", given, due);
        }
        for (object, price) in values.iter().enumerate() {
            let price = self.ledger.count_price(price)?;
            self.ledger.set_price(object, price);
        }
        self.everyone_is_content(line)
    }

    fn close_round(&mut self) -> Checked {
        let Some(prices) = self.round.as_ref().map(|round| round.prices.clone()) else { return Ok(()) };
        for (&object, (price, ..)) in &prices {
            let price = self.ledger.count_price(price)?;
            self.ledger.set_price(object, price);
        }
        for (object, (_, line, rose)) in prices {
            if let Some(price) = self.ledger.price(object).filter(|_| rose).cloned() {
                self.check_epsilon_cs(line, object, &price, None)?;
            }
        }
        self.round = None;
        Ok(())
    }

    fn reverse_bid(&mut self, &Reverse { person, object, left, ref price, lines }: &Reverse) -> Checked {
        if let Some(holder) = self.matching.holder[object] {
            broke!(lines.first, FreeObject, "{} bids while {} holds it", Object(object), Person(holder));
        }
        if self.ledger.offer(person, object).is_none() {
            broke!(lines.first, BestObject, "{} bids for {}, but has no edge to them", Object(object), Person(person));
        }
        if left != self.matching.held[person] {
            let held = AnyObject(self.matching.held[person]);
            broke!(
                lines.eviction,
                Eviction,
                "{} holds {}, but is unmatched from {}",
                Person(person),
                held,
                AnyObject(left)
            );
        }
        let price = self.ledger.count_price(price)?;
        self.ledger.set_price(object, price.clone());
        self.is_content(lines.price, person, object)?;
        price.map_or(Ok(()), |price| self.check_epsilon_cs(lines.price, object, &price, Some(person)))
    }

    #[inline]
    fn bid(&mut self, step: &Step<Price>) -> Checked {
        let (person, object, lines) = (step.person, step.object, &step.lines);
        if self.matching.held[person].is_some() {
            broke!(lines.first, FreeBidder, "{} bids while holding an object", Person(person));
        }
        self.round.as_ref().map_or(Ok(()), |round| round.admits(step))?;
        // Counted now, so that the denominator does not widen under the counts that follow.
        step.person_price.as_ref().map(|price| self.ledger.count_price(price)).transpose()?;
        let price = self.ledger.count_price(&step.price)?;
        let rivals = self.ledger.rivals(person, Some(object));
        let own = self.choice(step, &rivals)?;
        if step.evicted != self.matching.holder[object] {
            let (holder, evicted) = (AnyPerson(self.matching.holder[object]), AnyPerson(step.evicted));
            broke!(
                lines.eviction,
                Eviction,
                "{} holds {}, but {} is unmatched from it",
                holder,
                Object(object),
                evicted
            );
        }
        let rose = self.update(step, &own, rivals, price.as_ref())?;
        self.has_risen |= rose;
        if let Some(round) = &mut self.round {
            return round.add(step, rose, &self.ledger.tolerance());
        }
        if let Some(price) = price.as_ref().filter(|_| rose) {
            self.check_epsilon_cs(lines.price, object, price, None)?;
        }
        self.ledger.set_price(object, price);
        Ok(())
    }

    /// Checks the object and the runner-up, and returns the object's offer.
    #[inline]
    fn choice(&mut self, step: &Step<Price>, rivals: &Rivals) -> Checked<Offer> {
        let (person, object, line, ledger) = (step.person, step.object, step.lines.first, &mut self.ledger);
        let Some(own) = ledger.offer(person, object) else {
            broke!(line, BestObject, "{} bids for {}, but has no edge to it", Person(person), Object(object));
        };
        if let Some(rival) = ledger.better(ledger.price(object).and(Some(&own)), rivals) {
            return wording::not_best(ledger, step, &own, rival);
        }
        let Some(named) = step.runner_up else { return Ok(own) };
        let second = ledger.offer(person, named);
        if let Some(rival) = ledger.better(ledger.price(named).and(second.as_ref()).filter(|_| named != object), rivals)
        {
            return wording::not_second(ledger, step, named, rival);
        }
        if second.is_none() {
            broke!(line, RunnerUp, "the runner-up is {}, but {} has no edge to it", Object(named), Person(person));
        }
        Ok(own)
    }

    /// Checks a bid's new price, and says whether it rose.
    #[inline]
    fn update(&mut self, step: &Step<Price>, own: &Offer, mut rivals: Rivals, price: Option<&Int>) -> Checked<bool> {
        let (person, object, line, ledger) = (step.person, step.object, step.lines.price, &mut self.ledger);
        let is_lone = rivals.iter().all(Option::is_none);
        let held = match (ledger.price(object), price) {
            (Some(old), Some(new)) => Offer { cost: &own.cost + old - new, padded: own.padded },
            (None, Some(_)) => broke!(line, PriceUpdate, "a bid takes {} back from an infinite price", Object(object)),
            (_, None) if is_lone => return Ok(false),
            (_, None) => broke!(
                line,
                PriceUpdate,
                "{} gets an infinite price, but {} has another edge",
                Object(object),
                Person(person)
            ),
        };
        if self.relaxed {
            content(ledger, line, (person, Some(&held)), &rivals, (object, price))?;
            return persons::relaxed(ledger, step, &held, &rivals).map(|()| held.cost < own.cost);
        }
        if is_lone {
            // A lone edge is its own runner-up.
            rivals[usize::from(own.padded)] = Some(own.clone());
        }
        persons::exact(ledger, step, &rivals)?;
        // After a fall by gamma plus epsilon, the object is exactly epsilon worse than the runner-up.
        if ledger.meets(&held, &rivals, &ledger.epsilon.clone()) {
            Ok(false)
        } else {
            wording::wrong_update(ledger, step, own, &rivals)
        }
    }
}
