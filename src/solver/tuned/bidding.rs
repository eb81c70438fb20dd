//! The auction's inner loops: the bids of one phase, and the release of persons for the next.

use std::mem::{replace, take};

use super::problem::{FREE, Market, PRICE_LIMIT};
use super::scan::Best;
use super::shortlist::Shortlists;
use super::simd::{Simd, prefetch, vectorised};

/// So many persons look at the prices before any of them bids, so that their loads overlap.
const BATCH: usize = 16;
/// Past this debt, shortlists are made only at every `RETRY`th miss, to see if they pay again.
const MAX_DEBT: i64 = 64;
const RETRY: u64 = 16;

pub(super) struct Bidding<'a, 'p> {
    pub(super) lists: &'a mut Shortlists<'p>,
    /// Bids keep only `owner` up to date; [`Self::release`] restores `object_of`.
    pub(super) market: &'a mut Market,
    /// Prices are in units of `2^-shift`.
    pub(super) shift: u32,
    /// The range of the scaled weights, and at least 1.
    pub(super) span: i32,
    /// From 1 to `span`.
    pub(super) epsilon: i32,
    /// Bids that had to read a row.
    pub(super) misses: u64,
    /// Shortlists made lately, less the bids that a shortlist settled.
    debt: i64,
    queue: Vec<u32>,
}

impl<'a, 'p> Bidding<'a, 'p> {
    pub(super) fn new(lists: &'a mut Shortlists<'p>, market: &'a mut Market, shift: u32, span: i32) -> Self {
        Self { queue: market.free_persons(), lists, market, shift, span, epsilon: 1, misses: 0, debt: 0 }
    }

    pub(super) fn free(&self) -> usize {
        self.queue.len()
    }

    /// Lets each free person bid, round after round, until only `tail` are free or the steps reach
    /// `end`. Stops early and returns `false` if a bid is refused for passing the price limit.
    pub(super) fn run(&mut self, end: u64, tail: usize) -> bool {
        let (mut queue, mut refused) = (take(&mut self.queue), false);
        vectorised!(self.lists.backend, simd => {
            while queue.len() > tail && self.market.steps < end && !refused {
                self.market.steps += queue.len() as u64;
                refused = self.round(simd, &mut queue);
            }
        });
        self.queue = queue;
        !refused
    }

    /// Replaces the queue by those whom it evicts, and returns whether a bid was refused.
    #[inline(always)]
    fn round<S: Simd>(&mut self, simd: S, queue: &mut Vec<u32>) -> bool {
        let (mut evicted, mut refused) = (0, false);
        let mut bids = [(Best { object: 0, value: 0, second: 0 }, 0); BATCH];
        for start in (0..queue.len()).step_by(BATCH) {
            let batch = start..queue.len().min(start + BATCH);
            for (bid, at) in bids.iter_mut().zip(batch.clone()) {
                if let Some(&soon) = queue.get(at + BATCH) {
                    self.lists.lists[soon as usize].prefetch();
                }
                let best = self.listed_best(simd, queue[at]);
                prefetch(self.market.owner.as_ptr().wrapping_add(best.object as usize));
                *bid = (best, self.market.prices[best.object as usize]);
            }
            for (&(mut best, seen), at) in bids.iter().zip(batch) {
                let person = queue[at];
                // Other prices may have risen too, but that only makes the bid a modest one.
                if best.value <= best.second && seen != self.market.prices[best.object as usize] {
                    best = self.listed_best(simd, person);
                }
                if best.second < best.value {
                    let mut later = bids[at - start..].iter().zip(&queue[at..]).skip(1);
                    let next = later.find_map(|((best, _), &next)| (best.second < best.value).then_some(next));
                    best = self.read_row(simd, person, next.unwrap_or(person));
                }
                let loser = self.bid(person, best);
                refused |= loser == person;
                if queue.len() <= BATCH {
                    self.lists.lists.get(loser as usize).inspect(|list| list.prefetch());
                }
                queue[evicted] = loser;
                evicted += usize::from(loser != FREE);
            }
        }
        queue.truncate(evicted);
        refused
    }

    /// Returns who is left free: the former owner if any, or the bidder if the bid is refused.
    #[inline(always)]
    fn bid(&mut self, person: u32, Best { object, value, second }: Best) -> u32 {
        self.debt -= 1;
        let price = &mut self.market.prices[object as usize];
        // A lone edge has no second value, and any rise will do.
        let raised = *price + (second.min(value + self.span) - value) + self.epsilon;
        if raised > PRICE_LIMIT {
            return person;
        }
        *price = raised;
        replace(&mut self.market.owner[object as usize], person)
    }

    #[inline(always)]
    fn listed_best<S: Simd>(&self, simd: S, person: u32) -> Best {
        self.lists.lists[person as usize].best_two(simd, &self.market.prices, self.shift)
    }

    /// While prices move so fast that a new shortlist is stale by its next use, a plain scan is
    /// cheaper than making one.
    #[inline(always)]
    fn read_row<S: Simd>(&mut self, simd: S, person: u32, next: u32) -> Best {
        self.misses += 1;
        self.debt = self.debt.max(0) + 1;
        if self.debt > MAX_DEBT && !self.misses.is_multiple_of(RETRY) {
            return self.lists.scan(simd, person as usize, &self.market.prices, self.shift);
        }
        self.debt = (self.debt + 1).min(2 * MAX_DEBT);
        self.lists.refresh_before(person as usize, next as usize, &self.market.prices, self.shift);
        self.listed_best(simd, person)
    }

    /// Frees each person whose object is more than `slack` dearer than their best.
    pub(super) fn release(&mut self, slack: i32) {
        let Self { lists, market, queue, shift, .. } = self;
        market.object_of.fill(FREE);
        for (&owner, object) in market.owner.iter().zip(0..).filter(|(owner, _)| **owner != FREE) {
            market.object_of[owner as usize] = object;
        }
        vectorised!(lists.backend, simd => {
            for (person, object) in market.object_of.iter_mut().enumerate().filter(|(_, object)| **object != FREE) {
                let least = (lists.weight(simd, person, *object) << *shift) + market.prices[*object as usize] - slack;
                let list = &lists.lists[person];
                let mut content = simd.less(list.values(simd, &market.prices, *shift, i32::MAX), simd.splat(least)) == 0;
                if list.bound() < least {
                    // In doubt, a new bid settles it; but after the last phase that would be a search.
                    content = content && slack == 0 && least <= lists.best_two(simd, person, &market.prices, *shift).value;
                }
                // As arithmetic, since a branch would be mispredicted: `FREE` is all ones.
                *object |= FREE * u32::from(!content);
            }
        });
        for owner in market.owner.iter_mut().filter(|owner| **owner != FREE) {
            *owner |= FREE * u32::from(market.object_of[*owner as usize] == FREE);
        }
        *queue = market.free_persons();
    }
}
