//! Each person's few best objects, with a bound on the value of all the others.
//!
//! Prices only rise, so a bound stays true. A row is read again only when everything on its
//! shortlist has become dearer than the bound, and most rows are read just once.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use super::Machine;
use super::problem::Problem;
use super::scan::{self, Best};
use super::select::{SELECTED, Selector};
use super::simd::{Backend, Block, IOTA, LANES, Simd, filled, prefetch, vectorised};
use crate::instance::vertex;

/// The bound of a shortlist that holds the whole row.
pub(super) const WHOLE: i32 = i32::MAX;
/// A thread pays for its start with about this many edges.
const EDGES_PER_THREAD: usize = if cfg!(test) { 1 << 10 } else { 1 << 19 };

/// Exactly two cache lines. The last lane of `objects` is the length, and of `weights` the bound.
#[derive(Clone, Copy, Default)]
#[repr(C, align(128))]
pub(super) struct Shortlist {
    objects: Block,
    weights: Block,
}

impl Shortlist {
    /// No object off the list has a lower value.
    #[inline(always)]
    pub(super) fn bound(&self) -> i32 {
        self.weights[SELECTED]
    }

    #[inline(always)]
    pub(super) fn weights(&self) -> &[i32] {
        &self.weights[..self.objects[SELECTED].cast_unsigned() as usize]
    }

    #[inline(always)]
    pub(super) fn object(&self, lane: usize) -> u32 {
        self.objects[lane].cast_unsigned()
    }

    #[inline(always)]
    pub(super) fn prefetch(&self) {
        prefetch(&raw const self.objects);
        prefetch(&raw const self.weights);
    }

    /// `listed` in the lanes of the list, and `fill` in the others.
    #[inline(always)]
    pub(super) fn pad<S: Simd>(&self, simd: S, listed: S::Vector, fill: i32) -> S::Vector {
        simd.if_less(simd.load(&IOTA), simd.splat(self.objects[SELECTED]), listed, simd.splat(fill))
    }

    /// The listed values, and `fill` in the other lanes.
    #[inline(always)]
    pub(super) fn values<S: Simd>(&self, simd: S, prices: &[i32], shift: u32, fill: i32) -> S::Vector {
        let weights = simd.shl(self.pad(simd, simd.load(&self.weights), 0), shift);
        // Plain loads beat the gather instruction. Unused lanes name real objects too.
        let mut listed = [0; LANES];
        for (lane, price) in listed[..SELECTED].iter_mut().enumerate() {
            *price = prices[self.object(lane) as usize];
        }
        self.pad(simd, simd.add(weights, simd.load(&listed)), fill)
    }

    /// The best on the list. It is the best of the row unless `second` is below `value`.
    #[inline(always)]
    pub(super) fn best_two<S: Simd>(&self, simd: S, prices: &[i32], shift: u32) -> Best {
        let values = self.values(simd, prices, shift, i32::MAX);
        let (value, lane) = simd.least_lane(values);
        let second = simd.least(simd.with_lane(values, lane, simd.splat(self.bound())));
        Best { object: self.object(lane), value, second }
    }

    /// The weight of an object, if it is listed.
    #[inline(always)]
    pub(super) fn weight<S: Simd>(&self, simd: S, object: u32) -> Option<i32> {
        let lanes = simd.equal(simd.load(&self.objects), simd.splat(object.cast_signed()));
        self.weights().get(lanes.trailing_zeros() as usize).copied()
    }

    #[inline(always)]
    fn fill(&mut self, problem: &Problem, person: usize, positions: &[u32], bound: i32) {
        let (weights, neighbours) = (problem.weights(person), problem.neighbours(person));
        for (lane, &at) in (0..LANES).zip(positions) {
            self.objects[lane] = neighbours.map_or(at, |list| list[at as usize]).cast_signed();
            self.weights[lane] = weights[at as usize];
        }
        (self.objects[SELECTED], self.weights[SELECTED]) = (IOTA[positions.len()], bound);
    }
}

/// Spreads consecutive persons evenly over a `u32`, by the golden ratio.
fn spin(person: usize) -> u32 {
    vertex(person).wrapping_mul(0x9E37_79B9)
}

pub(super) struct Shortlists<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) lists: Vec<Shortlist>,
    pub(super) backend: Backend,
    /// The least and the greatest weight.
    pub(super) range: (i32, i32),
    selector: Selector,
    /// The prices of a sparse row's objects, side by side.
    gathered: Vec<i32>,
}

impl<'a> Shortlists<'a> {
    /// The first pass over the weights, at prices of 0. It does no arithmetic on them, so any
    /// `i32` is safe. No list depends on how the persons are shared among the threads.
    pub(super) fn new(problem: Problem<'a>, machine: Machine) -> Self {
        let mut lists = filled(Shortlist::default(), problem.persons);
        let threads = match (problem.all_weights().len() / EDGES_PER_THREAD, machine.threads) {
            (0 | 1, _) => 1,
            (useful, 0) => useful.min(thread::available_parallelism().map_or(1, NonZero::get)),
            (useful, allowed) => useful.min(allowed),
        };
        // Small shares, so that a thread which starts late, or not at all, holds nothing up.
        let share = problem.persons.div_ceil(threads * 32).max(1);
        let shares = Mutex::new(lists.chunks_mut(share).enumerate());
        let work = || {
            let (mut selector, mut range) = (Selector::default(), EMPTY);
            while let Some((at, lists)) = shares.lock().ok().and_then(|mut shares| shares.next()) {
                let found =
                    vectorised!(machine.backend, simd => first_pass(simd, &problem, at * share, lists, &mut selector));
                range = union(range, found);
            }
            range
        };
        let range = thread::scope(|scope| {
            let spawned: Vec<_> = (1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, work)).collect();
            let joined = spawned.into_iter().map(|thread| thread.join().expect("the first pass does not panic"));
            joined.fold(work(), union)
        });
        Self { problem, lists, backend: machine.backend, range, selector: Selector::default(), gathered: Vec::new() }
    }

    /// Reads a row again. Its list must not be [`WHOLE`].
    pub(super) fn refresh(&mut self, person: usize, prices: &[i32], shift: u32) {
        self.refresh_before(person, person, prices, shift);
    }

    /// [`Self::refresh`], while the row that is wanted `next` comes into the cache.
    pub(super) fn refresh_before(&mut self, person: usize, next: usize, prices: &[i32], shift: u32) {
        let Self { problem, lists, selector, gathered, .. } = self;
        let prices = row_prices(problem, person, prices, gathered);
        vectorised!(self.backend, simd => {
            selector.read_values(simd, problem.weights(person), prices, shift);
            let (positions, bound) = selector.select(simd, spin(person), problem.weights(next).as_ptr());
            lists[person].fill(problem, person, positions, bound);
        });
    }

    /// Reads a row for its two best alone, and leaves its list as it is.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&mut self, simd: S, person: usize, prices: &[i32], shift: u32) -> Best {
        let prices = row_prices(&self.problem, person, prices, &mut self.gathered);
        let best = scan::best_two(simd, self.problem.weights(person), prices, shift);
        Best { object: self.problem.neighbours(person).map_or(best.object, |list| list[best.object as usize]), ..best }
    }

    /// A person's best object, from the list if that is enough.
    #[inline(always)]
    pub(super) fn best_two<S: Simd>(&mut self, simd: S, person: usize, prices: &[i32], shift: u32) -> Best {
        let best = self.lists[person].best_two(simd, prices, shift);
        if best.value <= best.second {
            return best;
        }
        self.refresh(person, prices, shift);
        self.lists[person].best_two(simd, prices, shift)
    }

    /// The weight of an edge, from the list if it is there.
    #[inline(always)]
    pub(super) fn weight<S: Simd>(&self, simd: S, person: usize, object: u32) -> i32 {
        self.lists[person].weight(simd, object).unwrap_or_else(|| self.problem.weight(person, object as usize))
    }

    /// Follows a change of unit or origin, which must keep the order of values.
    pub(super) fn map_bounds(&mut self, change: impl Fn(i32) -> i32) {
        for list in self.lists.iter_mut().filter(|list| list.bound() != WHOLE) {
            list.weights[SELECTED] = change(list.bound());
        }
    }
}

/// The price for each of a person's edges, in their order.
#[inline]
fn row_prices<'a>(problem: &Problem, person: usize, prices: &'a [i32], gathered: &'a mut Vec<i32>) -> &'a [i32] {
    let Some(neighbours) = problem.neighbours(person) else { return prices };
    gathered.clear();
    gathered.extend(neighbours.iter().map(|&object| prices[object as usize]));
    gathered
}

const EMPTY: (i32, i32) = (i32::MAX, i32::MIN);

fn union(a: (i32, i32), b: (i32, i32)) -> (i32, i32) {
    (a.0.min(b.0), a.1.max(b.1))
}

#[inline(always)]
fn first_pass<S: Simd>(
    simd: S,
    problem: &Problem,
    first: usize,
    lists: &mut [Shortlist],
    selector: &mut Selector,
) -> (i32, i32) {
    const EVERY: [u32; SELECTED] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14];
    let (mut range, mut low, mut high) = (EMPTY, simd.splat(EMPTY.0), simd.splat(EMPTY.1));
    for (list, person) in lists.iter_mut().zip(first..) {
        let weights = problem.weights(person);
        if let Some(every) = EVERY.get(..weights.len()) {
            (low, high) =
                (simd.min(low, simd.load_or(weights, EMPTY.0)), simd.max(high, simd.load_or(weights, EMPTY.1)));
            list.fill(problem, person, every, WHOLE);
            continue;
        }
        range = union(range, selector.read_weights(simd, weights));
        if range.1 < i32::MAX {
            let (positions, bound) = selector.select(simd, spin(person), weights.as_ptr_range().end);
            list.fill(problem, person, positions, bound);
        }
    }
    union(range, (simd.least(low), simd.greatest(high)))
}
