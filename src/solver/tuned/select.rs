//! The kernel that picks a row's several best values.
//!
//! One pass keeps 32 running minima, and one of middling rank becomes the threshold. A second
//! pass, over a copy that is still in the cache, collects what lies below it.

use super::simd::{Block, IOTA, LANES, Simd, prefetch, set_bits};

/// The most positions that [`Selector::select`] returns.
pub(super) const SELECTED: usize = LANES - 1;
/// So many of the running minima lie below the threshold. Some hide another value that is below
/// it too, so the count of those comes to nearly [`SELECTED`].
const RANK: usize = 11;
const STRIPE: usize = 2 * LANES;

/// Two blocks, on cache lines of their own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Stripe([Block; 2]);

/// Call one of the `read` methods, then [`Self::select`].
#[derive(Default)]
pub(super) struct Selector {
    /// The row's values, then `i32::MAX` to the end of a stripe.
    values: Vec<Stripe>,
    /// The least value in each of a stripe's places.
    minima: [Block; 2],
    /// The stripes that hold a value below the threshold: where each starts, and a mask of them.
    hits: Vec<(u32, u32)>,
    /// The chosen positions and their values; the length is kept apart.
    positions: Vec<u32>,
    chosen: Vec<i32>,
}

impl Selector {
    #[inline(always)]
    fn resize(&mut self, len: usize) {
        let stripes = len.div_ceil(STRIPE);
        if stripes != self.values.len() {
            self.values.resize(stripes, Stripe([[0; LANES]; 2]));
        }
        if stripes > self.hits.len() {
            self.hits.resize(stripes, (0, 0));
            // Only the lanes of the `RANK` least minima hold anything below the threshold.
            self.positions.resize(stripes * RANK + LANES, 0);
            self.chosen.resize(stripes * RANK + LANES, 0);
        }
    }

    /// Takes the weights themselves as the values, and returns their range.
    #[inline(always)]
    pub(super) fn read_weights<S: Simd>(&mut self, simd: S, weights: &[i32]) -> (i32, i32) {
        self.resize(weights.len());
        let (mut low, mut high) = ([simd.splat(i32::MAX); 2], simd.splat(i32::MIN));
        let (stripes, rest) = weights.as_chunks::<STRIPE>();
        for (weights, values) in stripes.iter().zip(&mut self.values) {
            for (half, weights) in weights.as_chunks().0.iter().enumerate() {
                prefetch(weights.as_ptr().wrapping_add(1024));
                let value = simd.load(weights);
                (low[half], high) = (simd.min(low[half], value), simd.max(high, value));
                values.0[half] = simd.block(value);
            }
        }
        if let Some(values) = self.values.get_mut(stripes.len()) {
            for (half, rest) in halves(rest).into_iter().enumerate() {
                let value = simd.load_or(rest, i32::MAX);
                (low[half], high) = (simd.min(low[half], value), simd.max(high, simd.load_or(rest, i32::MIN)));
                values.0[half] = simd.block(value);
            }
        }
        self.minima = [simd.block(low[0]), simd.block(low[1])];
        (simd.least(simd.min(low[0], low[1])), simd.greatest(high))
    }

    /// Takes `(weight << shift) + price` as the values.
    #[inline(always)]
    pub(super) fn read_values<S: Simd>(&mut self, simd: S, weights: &[i32], prices: &[i32], shift: u32) {
        self.resize(weights.len());
        let mut low = [simd.splat(i32::MAX); 2];
        let ((weights, last_weights), (prices, last_prices)) =
            (weights.as_chunks::<STRIPE>(), prices.as_chunks::<STRIPE>());
        for ((weights, prices), values) in weights.iter().zip(prices).zip(&mut self.values) {
            for (half, (weights, prices)) in weights.as_chunks().0.iter().zip(prices.as_chunks().0).enumerate() {
                prefetch(weights.as_ptr().wrapping_add(512));
                let value = simd.add(simd.shl(simd.load(weights), shift), simd.load(prices));
                low[half] = simd.min(low[half], value);
                values.0[half] = simd.block(value);
            }
        }
        if let Some(values) = self.values.get_mut(weights.len()) {
            for (half, (weights, prices)) in halves(last_weights).into_iter().zip(halves(last_prices)).enumerate() {
                let value = simd.add(simd.shl(simd.load_or(weights, 0), shift), simd.load_or(prices, i32::MAX));
                low[half] = simd.min(low[half], value);
                values.0[half] = simd.block(value);
            }
        }
        self.minima = [simd.block(low[0]), simd.block(low[1])];
    }

    /// From 1 to [`SELECTED`] positions, and a bound that is at least each of their values and at
    /// most every other. The row must be longer than [`SELECTED`], and its values below `i32::MAX`.
    ///
    /// Ties with the bound are taken from a place that `spin` picks, so that persons with equal
    /// weights need not all want the same objects. `ahead` is memory to prefetch meanwhile.
    #[inline(always)]
    pub(super) fn select<S: Simd>(&mut self, simd: S, spin: u32, ahead: *const i32) -> (&[u32], i32) {
        let mut bound = ranked(simd, [simd.load(&self.minima[0]), simd.load(&self.minima[1])], RANK);
        let mut len = self.collect_below(simd, bound, ahead);
        if len > SELECTED {
            (len, bound) = self.trim(simd, len);
        }
        if len < RANK {
            len = self.add_ties(simd, len, bound, spin);
        }
        (&self.positions[..len], bound)
    }

    /// Both loops write always and advance by a comparison, since a branch would be mispredicted.
    #[inline(always)]
    fn collect_below<S: Simd>(&mut self, simd: S, bound: i32, ahead: *const i32) -> usize {
        let (values, hits, threshold) = (&self.values[..], &mut self.hits[..], simd.splat(bound));
        let (positions, chosen) = (&mut self.positions[..], &mut self.chosen[..]);
        let mut count = 0;
        for (Stripe([low, high]), start) in values.iter().zip((0..).step_by(STRIPE)) {
            prefetch(ahead.wrapping_add(start as usize));
            prefetch(ahead.wrapping_add(start as usize + LANES));
            let mask = join(simd.less(simd.load(low), threshold), simd.less(simd.load(high), threshold));
            hits[count] = (start, mask);
            count += usize::from(mask != 0);
        }
        let mut len = 0;
        while count > 0 {
            let mut left = 0;
            for at in 0..count {
                let (start, mask) = hits[at];
                let bit = mask.trailing_zeros();
                positions[len] = start + bit;
                chosen[len] = values[start as usize / STRIPE].0.as_flattened()[bit as usize % STRIPE];
                len += 1;
                hits[left] = (start, mask & (mask - 1));
                left += usize::from(mask & (mask - 1) != 0);
            }
            count = left;
        }
        len
    }

    /// Keeps the choices below the first value that has no room. Returns their count and that value.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S, len: usize) -> (usize, i32) {
        let chosen = &self.chosen[..len];
        let bound = if len <= STRIPE {
            let [low, high] = halves(chosen);
            ranked(simd, [simd.load_or(low, i32::MAX), simd.load_or(high, i32::MAX)], SELECTED)
        } else {
            *chosen.to_vec().select_nth_unstable(SELECTED).1
        };
        let mut kept = 0;
        for (at, &value) in chosen.iter().enumerate() {
            self.positions[kept] = self.positions[at];
            kept += usize::from(value < bound);
        }
        (kept, bound)
    }

    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "a row has fewer than 2^30 positions")]
    fn add_ties<S: Simd>(&mut self, simd: S, mut len: usize, bound: i32, spin: u32) -> usize {
        let (stripes, width) = (self.values.len() as u32, STRIPE as u32);
        let (tie, first, turn) =
            (simd.splat(bound), ((u64::from(spin) * u64::from(stripes)) >> 32) as u32, spin % width);
        for stripe in (first..stripes).chain(0..first) {
            let Stripe([low, high]) = &self.values[stripe as usize];
            let mask = join(simd.equal(simd.load(low), tie), simd.equal(simd.load(high), tie));
            for bit in set_bits(mask.rotate_right(turn)) {
                self.positions[len] = stripe * width + (bit + turn) % width;
                len += 1;
                if len == SELECTED {
                    return len;
                }
            }
        }
        len
    }
}

#[inline(always)]
fn halves(rest: &[i32]) -> [&[i32]; 2] {
    rest.split_at(rest.len().min(LANES)).into()
}

#[inline(always)]
fn join(low: u16, high: u16) -> u32 {
    u32::from(low) | u32::from(high) << LANES
}

/// The value that sorting would put at `rank`: the greatest with at most `rank` others below it.
#[inline(always)]
fn ranked<S: Simd>(simd: S, [low, high]: [S::Vector; 2], rank: usize) -> i32 {
    let (mut below, one) = ([simd.splat(0); 2], simd.splat(1));
    // Broadcasts from memory are free, but from a register they are shuffles.
    let values = [simd.block(low), simd.block(high)];
    for &other in std::hint::black_box(&values).as_flattened() {
        below[0] = simd.if_less(simd.splat(other), low, simd.add(below[0], one), below[0]);
        below[1] = simd.if_less(simd.splat(other), high, simd.add(below[1], one), below[1]);
    }
    let (rank, none) = (simd.splat(IOTA[rank]), simd.splat(i32::MIN));
    simd.greatest(simd.max(simd.if_less(rank, below[0], none, low), simd.if_less(rank, below[1], none, high)))
}
