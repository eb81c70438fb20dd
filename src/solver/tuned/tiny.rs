//! Shortest augmenting paths on a matrix so narrow that a search lives in registers.
//!
//! At this size the time is the latency of one step after another. So an object's distance, whether
//! it is owned, and its number share one key, and a single minimum says where to go next.
//!
//! # Bounds
//! In the units of a key, the weights are moved into `0..=R` with R = 2^27. Prices start in that
//! range too. A free object keeps its price and no owner prefers it, so no price passes 2R, and no
//! value or distance 3R. A closed object has the price 8R, so a path to it measures from 5R to 12R:
//! never the nearest, and below 2^31.

use super::problem::{FREE, Market, Problem};
use super::simd::{Backend, Block, IOTA, LANES, Simd, vectorised};
use crate::instance::vertex;

pub(super) const MAX_OBJECTS: usize = 8 * LANES;
const KEY_RANGE: i32 = 1 << 27;
const CLOSED: i32 = 8 * KEY_RANGE;

/// The keys hold weights from 0 to 2 to this power, if they hold so many objects.
pub(super) fn digits(objects: usize) -> Option<u32> {
    (objects <= MAX_OBJECTS).then(|| KEY_RANGE.ilog2() - objects.next_power_of_two().max(LANES).ilog2() - 1)
}

/// Solves a complete problem whose weights are in `range`, unless it is too large for the keys.
pub(super) fn solve(problem: &Problem, range: (i32, i32), backend: Backend) -> Option<Market> {
    match problem.objects.div_ceil(LANES) {
        1 => vectorised!(backend, simd => Tiny::<_, 1>::solve(simd, problem, range)),
        2 => vectorised!(backend, simd => Tiny::<_, 2>::solve(simd, problem, range)),
        3 | 4 => vectorised!(backend, simd => Tiny::<_, 4>::solve(simd, problem, range)),
        5..=8 => vectorised!(backend, simd => Tiny::<_, 8>::solve(simd, problem, range)),
        _ => None,
    }
}

/// A row has `V` vectors.
struct Tiny<S: Simd, const V: usize> {
    simd: S,
    rows: Vec<[S::Vector; V]>,
    /// Each object's price, above its `OWNED` bit and its number.
    prices: [S::Vector; V],
    /// The weight by which each owned object is held.
    held: [Block; V],
    market: Market,
}

#[expect(clippy::cast_possible_truncation, clippy::cast_possible_wrap, reason = "numbers are below 128")]
impl<S: Simd, const V: usize> Tiny<S, V> {
    const OWNED: i32 = (V * LANES) as i32;
    const BITS: u32 = Self::OWNED.ilog2() + 1;
    /// The part of a key that is an amount.
    const AMOUNT: i32 = -1 << Self::BITS;

    #[inline(always)]
    fn number(key: i32) -> usize {
        key.cast_unsigned() as usize % (V * LANES)
    }

    #[inline(always)]
    fn solve(simd: S, problem: &Problem, (low, high): (i32, i32)) -> Option<Market> {
        if high - low > KEY_RANGE >> Self::BITS {
            return None;
        }
        let (mut rows, mut minima) = (Vec::with_capacity(problem.persons), [simd.splat(CLOSED); V]);
        for person in 0..problem.persons {
            let (weights, mut row) = (problem.weights(person), [simd.splat(0); V]);
            for at in 0..V {
                let weights = simd.load_or(&weights[weights.len().min(at * LANES)..], low);
                row[at] = simd.shl(simd.add(weights, simd.splat(-low)), Self::BITS);
                minima[at] = simd.min(minima[at], simd.or(row[at], simd.splat(person as i32)));
            }
            rows.push(row);
        }
        let market = Market::empty(problem.persons, problem.objects);
        let mut tiny = Self { simd, rows, prices: minima, held: [[0; LANES]; V], market };
        tiny.start(minima.map(|vector| simd.block(vector)).as_flattened());
        for root in tiny.market.free_persons() {
            tiny.augment(root);
        }
        let prices = tiny.prices.map(|vector| simd.block(vector));
        for (price, key) in tiny.market.prices.iter_mut().zip(prices.as_flattened()) {
            *price = key >> Self::BITS;
        }
        Some(tiny.market)
    }

    /// In a square, prices level every object's least weight, and its best person may take it.
    #[inline(always)]
    fn start(&mut self, minima: &[i32]) {
        let Market { object_of, owner, .. } = &mut self.market;
        let mut prices = [[CLOSED; LANES]; V];
        let square = object_of.len() == owner.len();
        for (object, (price, &least)) in prices.as_flattened_mut().iter_mut().zip(&minima[..owner.len()]).enumerate() {
            *price = object as i32;
            if square {
                let (person, weight) = (Self::number(least), least & Self::AMOUNT);
                let taken = object_of[person] == FREE;
                object_of[person] = object_of[person].min(vertex(object));
                owner[object] = std::hint::select_unpredictable(taken, person as u32, FREE);
                self.held.as_flattened_mut()[object] = weight;
                *price += KEY_RANGE - weight + i32::from(taken) * Self::OWNED;
            }
        }
        for (vector, block) in self.prices.iter_mut().zip(&prices) {
            *vector = self.simd.load(block);
        }
    }

    #[inline(always)]
    fn augment(&mut self, root: u32) {
        let simd = self.simd;
        let (far, mut open) = (simd.splat(CLOSED), self.prices);
        let (mut keys, mut done, mut parents) = ([far; V], [far; V], [far; V]);
        let mut values = [[0; LANES]; V];
        for at in 0..V {
            values[at] = simd.block(simd.add(simd.load(&self.held[at]), open[at]));
        }
        let (mut person, mut base) = (root, 0);
        let goal = loop {
            self.market.steps += 1;
            let (row, mut least) = (&self.rows[person as usize], far);
            for at in 0..V {
                let tried = simd.add(simd.add(row[at], open[at]), simd.splat(base));
                parents[at] = simd.if_less(tried, keys[at], simd.splat(person.cast_signed()), parents[at]);
                keys[at] = simd.min(keys[at], tried);
                least = simd.min(least, keys[at]);
            }
            let key = simd.least(least);
            if key & Self::OWNED == 0 {
                break key;
            }
            for at in 0..V {
                let (known, key) = (keys[at], simd.splat(key));
                done[at] = simd.if_equal(known, key, key, done[at]);
                // A key of 5R is no real one, and no path to a closed object is below it.
                keys[at] = simd.if_equal(known, key, simd.splat(5 * KEY_RANGE), known);
                open[at] = simd.if_equal(known, key, far, open[at]);
            }
            // The low bits of a key and of its value are the same, and cancel.
            (person, base) = (self.market.owner[Self::number(key)], key - values.as_flattened()[Self::number(key)]);
        };
        let mut from = [[0; LANES]; V];
        for at in 0..V {
            let rise = simd.sub(simd.splat(goal | !Self::AMOUNT), simd.or(done[at], simd.splat(!Self::AMOUNT)));
            let price = simd.add(self.prices[at], simd.max(rise, simd.splat(0)));
            let here = simd.add(simd.load(&IOTA), simd.splat((at * LANES) as i32));
            let owned = simd.or(price, simd.splat(Self::OWNED));
            self.prices[at] = simd.if_equal(here, simd.splat(goal & !Self::AMOUNT), owned, price);
            from[at] = simd.block(parents[at]);
        }
        let mut object = vertex(Self::number(goal));
        while object != FREE {
            let (at, person) = (object as usize, from.as_flattened()[object as usize].cast_unsigned());
            self.held.as_flattened_mut()[at] = simd.block(self.rows[person as usize][at / LANES])[at % LANES];
            object = self.market.assign(person, object);
        }
    }
}
