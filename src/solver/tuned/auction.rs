//! The auction's epsilon schedule, which brings the prices close to optimal.
//!
//! Exactness does not rest on it. It ends by rounding the prices to whole units and freeing each
//! person who then prefers another object, and shortest paths finish from there. So it may skip
//! the long tail of each phase, and may stop whenever it runs out of budget or of headroom.

use super::bidding::Bidding;
use super::problem::{FREE, Market, PRICE_LIMIT, Stop, WEIGHT_LIMIT};
use super::scan;
use super::shortlist::Shortlists;
use super::simd::vectorised;
use crate::instance::hopcroft_karp;
use crate::instance::vertex;

/// Prices have at most so many bits below the unit of the weights.
const FRACTION_BITS: u32 = 10;
/// The last epsilon is about this part of a unit, and rounding frees about this share of the persons.
const LAST_EPSILON: i32 = 32;
/// Bids for each person: before feasibility is in doubt, and before a phase is given up.
const USUAL_BIDS: usize = 32;
const MOST_BIDS: usize = 200;

/// Past this size a matrix outgrows the cache, and the time is that of the rows which are read again.
const LARGE: usize = if cfg!(test) { 135 } else { 2048 };

#[derive(Clone, Copy)]
struct Schedule {
    /// Epsilon falls by this factor in each phase.
    alpha: i32,
    /// Bids for each person before epsilon is found too small.
    trial_bids: usize,
    /// The most persons that a phase may leave free. The last few would make most of its bids.
    tail: usize,
}

const USUAL: Schedule = Schedule { alpha: 7, trial_bids: 4, tail: 32 };
/// For a large matrix whose prices have far to move. There an object that is left free keeps a price
/// from an early phase, and the path that later reaches it reads every row.
const THOROUGH: Schedule = Schedule { alpha: 5, trial_bids: 2, tail: 0 };

/// Runs on a square problem at prices of 0, whose weights stay within `limit` when scaled.
pub(super) fn run(lists: &mut Shortlists, market: &mut Market, limit: i32) -> Result<(), Stop> {
    let (low, high) = lists.range;
    let shift = (limit / high.max(-low).max(1)).ilog2().min(FRACTION_BITS);
    lists.map_bounds(|bound| bound << shift);
    let bidding = Bidding::new(lists, market, shift, ((high - low) << shift).max(1));
    let mut auction = Auction { bidding, known_feasible: false, schedule: USUAL };
    auction.find_epsilon()?;
    auction.scale()?;
    auction.coarsen(auction.bidding.shift);
    auction.bidding.release(0);
    Ok(())
}

struct Auction<'a, 'p> {
    bidding: Bidding<'a, 'p>,
    known_feasible: bool,
    schedule: Schedule,
}

impl Auction<'_, '_> {
    /// Epsilon must match how far the prices have to move. That is the gap between a person's best
    /// few objects in a random matrix, and the whole range in a structured one. So it starts at the
    /// gap and grows for as long as the bidding fails to settle; no bid made meanwhile is lost.
    fn find_epsilon(&mut self) -> Result<(), Stop> {
        let persons = self.bidding.market.object_of.len();
        self.bidding.epsilon = self.typical_gap();
        let mut may_level = self.bidding.lists.problem.sparse().is_none();
        while !self.bid(self.schedule.trial_bids * persons, persons / 50)?
            && self.bidding.epsilon < self.bidding.span / 8
        {
            if persons > LARGE && self.bidding.lists.problem.sparse().is_none() {
                self.schedule = THOROUGH;
            }
            if std::mem::take(&mut may_level) && self.bidding.misses > 2 * persons as u64 {
                self.level_objects();
                self.bidding.epsilon = self.typical_gap();
            } else {
                self.bidding.epsilon *= 4;
            }
        }
        Ok(())
    }

    fn scale(&mut self) -> Result<(), Stop> {
        let persons = self.bidding.market.object_of.len();
        let tail = (persons / 500).min(self.schedule.tail);
        loop {
            if !self.bid(persons.saturating_mul(USUAL_BIDS), tail)? {
                self.require_feasible()?;
                if !self.bid(persons.saturating_mul(MOST_BIDS), tail)? {
                    return Ok(());
                }
            }
            let last = ((1 << self.bidding.shift) / LAST_EPSILON).max(1);
            if self.bidding.epsilon <= 2 * last {
                return Ok(());
            }
            self.bidding.epsilon = (self.bidding.epsilon / self.schedule.alpha).max(last);
            self.bidding.release(self.bidding.epsilon);
        }
    }

    /// Takes bids until only `tail` persons are free, which is `true`, or about `budget` are made.
    fn bid(&mut self, budget: usize, tail: usize) -> Result<bool, Stop> {
        crate::halt::check();
        let end = self.bidding.market.steps.saturating_add(budget as u64);
        while !self.bidding.run(end, tail) {
            self.require_feasible()?;
            if !self.make_headroom() {
                break;
            }
        }
        Ok(self.bidding.free() <= tail)
    }

    /// Without a full matching the bidding never ends. Most instances never need to ask.
    fn require_feasible(&mut self) -> Result<(), Stop> {
        let in_doubt = !std::mem::replace(&mut self.known_feasible, true);
        let violator = self.bidding.lists.problem.sparse().filter(|_| in_doubt).and_then(hopcroft_karp::hall_violator);
        violator.map_or(Ok(()), |violator| Err(Stop::Infeasible(violator)))
    }

    /// The median, over a sample of persons, of the mean step between their best values.
    fn typical_gap(&mut self) -> i32 {
        let Bidding { lists, market, shift, span, .. } = &mut self.bidding;
        let persons = market.object_of.len();
        let gap = |person: usize| {
            if lists.lists[person].bound() == -WEIGHT_LIMIT {
                lists.refresh(person, &market.prices, *shift);
            }
            let list = &lists.lists[person];
            let edges = list.weights().iter().enumerate();
            let values = edges.map(|(lane, weight)| (weight << *shift) + market.prices[list.object(lane) as usize]);
            let spread = values.clone().max().unwrap_or(0) - values.min().unwrap_or(0);
            spread.max(1 << *shift) / vertex(list.weights().len()).cast_signed()
        };
        let mut gaps: Vec<i32> = (0..persons).step_by(persons.div_ceil(32)).map(gap).collect();
        gaps.sort_unstable();
        gaps[gaps.len() / 2].clamp(1, *span)
    }

    /// Starts again on a matrix in which everyone wants the same objects, from prices that give
    /// every object the same least value. Those may be lower than before, so the bounds are void.
    fn level_objects(&mut self) {
        let Bidding { lists, market, shift, .. } = &mut self.bidding;
        let problem = lists.problem;
        let best = vectorised!(lists.backend, simd => scan::best_rows(simd, problem.all_weights(), problem.objects));
        let minima: Vec<i32> = best.iter().enumerate().map(|(object, &row)| problem.weight(row, object)).collect();
        let top = minima.iter().copied().max().unwrap_or(0);
        market.prices = minima.iter().map(|least| (top - least) << *shift).collect();
        market.owner.fill(FREE);
        lists.map_bounds(|_| -WEIGHT_LIMIT);
        self.bidding.release(0);
    }

    /// Moves the least price to 0, since only differences matter in a square problem, or else gives
    /// up some precision. Returns whether either was possible.
    fn make_headroom(&mut self) -> bool {
        let Bidding { lists, market, shift, .. } = &mut self.bidding;
        let least = market.prices.iter().copied().min().unwrap_or(0);
        if least > PRICE_LIMIT / 8 {
            market.prices.iter_mut().for_each(|price| *price -= least);
            lists.map_bounds(|bound| (bound - least).max(-WEIGHT_LIMIT));
        } else if *shift > 0 {
            self.coarsen(1);
        } else {
            return false;
        }
        true
    }

    /// Drops the last bits of every price. That keeps the order of values, so an owner comes to
    /// prefer another object only if a whole new unit falls within the epsilon between the two.
    fn coarsen(&mut self, bits: u32) {
        let Bidding { lists, market, shift, span, epsilon, .. } = &mut self.bidding;
        market.prices.iter_mut().for_each(|price| *price >>= bits);
        lists.map_bounds(|bound| bound >> bits);
        (*shift, *span, *epsilon) = (*shift - bits, (*span >> bits).max(1), (*epsilon >> bits).max(1));
    }
}
