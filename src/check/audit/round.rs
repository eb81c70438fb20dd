//! Simultaneous bids. The ledger keeps the prices of the round's start until the round closes.

use std::collections::{BTreeMap, BTreeSet};

use super::breach::Term::{self, Apart, Object, Person};
use super::breach::{Checked, broke};
use crate::number::{Rational, sum};
use crate::trace::{Price, Step};

#[derive(Clone, Default)]
pub(super) struct Round {
    /// Each object's new price with its line, and whether it rose.
    pub(super) prices: BTreeMap<usize, (Price, u64, bool)>,
    evicted: BTreeSet<usize>,
}

impl Round {
    /// A bidder must have been free at the round's start, so a round has at most n bids.
    pub(super) fn admits(&self, step: &Step<Price>) -> Checked {
        if self.evicted.contains(&step.person) {
            broke!(step.lines.first, FreeBidder, "{} bids in the round that took their object", Person(step.person));
        }
        Ok(())
    }

    /// Of two bids for one object, the later must be no worse, within the tolerance.
    pub(super) fn add(&mut self, step: &Step<Price>, rose: bool, tolerance: &Rational) -> Checked {
        if let Some((earlier, ..)) = self.prices.get(&step.object)
            && step.price.finite() > earlier.finite().map(|earlier| sum(earlier, tolerance)).as_ref()
        {
            let [a, b] = [&step.price, earlier].map(|price| price.finite().cloned().unwrap_or_default());
            let ([price, earlier], object) =
                ([&step.price, earlier].map(|price| Term::Price(price.clone())), Object(step.object));
            broke!(
                step.lines.price,
                PriceUpdate,
                "{} goes for {}, but had a bid of {} in this round{}",
                object,
                price,
                earlier,
                Apart(a, b)
            );
        }
        self.prices.insert(step.object, (step.price.clone(), step.lines.price, rose));
        self.evicted.extend(step.evicted);
        Ok(())
    }
}
