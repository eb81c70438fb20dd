//! Shortest augmenting paths on a complete graph, a whole row at each step.
//!
//! # Bounds
//! Let R = 2^27 bound the difference of two weights, and P = 2^29 the prices at the start. A free
//! object keeps its price, and no owner prefers it, so no price passes P + R. Distances are counted
//! from the least possible weight, so each is in `0..=P + 2R`, below 2^30, and twice one fits. A
//! path that is tried adds the difference of two values, and stays below 2^31.

use super::problem::{FREE, Market, Problem, WEIGHT_LIMIT};
use super::simd::{Backend, Block, IOTA, LANES, Simd, vectorised};
use crate::instance::vertex;

/// What the search knows of sixteen objects.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group {
    prices: Block,
    distances: Block,
    parents: Block,
    /// Joined to twice the distance, to rank the objects: 0 if free, 1 if owned, all bits if done.
    tags: Block,
}

const DONE: i32 = i32::MAX;
/// Above every distance. As the price of a lane past the last object, it keeps that lane's positive.
const FAR: i32 = (1 << 30) - 1;

/// Matches every free person.
pub(super) fn finish(problem: &Problem, market: &mut Market, backend: Backend) {
    let blank = Group { prices: [FAR; LANES], distances: [0; LANES], parents: [0; LANES], tags: [DONE; LANES] };
    let mut groups = vec![blank; problem.objects.div_ceil(LANES)];
    for (object, (&price, &owner)) in market.prices.iter().zip(&market.owner).enumerate() {
        let group = &mut groups[object / LANES];
        (group.prices[object % LANES], group.tags[object % LANES]) = (price, i32::from(owner != FREE));
    }
    let mut done = Vec::with_capacity(problem.persons);
    vectorised!(backend, simd => {
        for root in 0..problem.persons {
            if market.object_of[root] == FREE {
                crate::halt::check();
                augment(simd, problem, market, &mut groups, &mut done, root);
            }
        }
    });
}

#[inline(always)]
fn augment<S: Simd>(
    simd: S,
    problem: &Problem,
    market: &mut Market,
    groups: &mut [Group],
    done: &mut Vec<(usize, i32)>,
    root: usize,
) {
    for group in groups.iter_mut() {
        group.distances = [FAR; LANES];
    }
    let (mut person, mut base) = (root, WEIGHT_LIMIT);
    let (goal, length) = loop {
        let (object, distance) = step(simd, groups, problem.weights(person), base, person);
        let owner = market.owner[object];
        if owner == FREE {
            break (object, distance);
        }
        let tags = &mut groups[object / LANES].tags;
        *tags = simd.block(simd.with_lane(simd.load(tags), object % LANES, simd.splat(DONE)));
        done.push((object, distance));
        person = owner as usize;
        base = distance - problem.weights(person)[object] - market.prices[object];
    };
    market.steps += done.len() as u64 + 1;
    done.push((goal, length));
    for (object, distance) in done.drain(..) {
        market.prices[object] += length - distance;
        let group = &mut groups[object / LANES];
        (group.prices[object % LANES], group.tags[object % LANES]) = (market.prices[object], 1);
    }
    let mut object = vertex(goal);
    while object != FREE {
        object =
            market.assign(groups[object as usize / LANES].parents[object as usize % LANES].cast_unsigned(), object);
    }
}

/// Tries the paths through one person, and returns the nearest open object with its distance.
#[inline(always)]
fn step<S: Simd>(simd: S, groups: &mut [Group], weights: &[i32], base: i32, person: usize) -> (usize, i32) {
    let (base, person) = (simd.splat(base), simd.splat(vertex(person).cast_signed()));
    let (mut nearest, mut place, mut here) = (simd.splat(DONE), simd.splat(0), simd.load(&IOTA));
    macro_rules! relax {
        ($group:expr, $weights:expr) => {
            let tried = simd.add(simd.add($weights, simd.load(&$group.prices)), base);
            let known = simd.load(&$group.distances);
            $group.parents = simd.block(simd.if_less(tried, known, person, simd.load(&$group.parents)));
            let distance = simd.min(tried, known);
            $group.distances = simd.block(distance);
            let key = simd.or(simd.add(distance, distance), simd.load(&$group.tags));
            place = simd.if_less(key, nearest, here, place);
            nearest = simd.min(nearest, key);
        };
    }
    let (blocks, rest) = weights.as_chunks();
    for (group, weights) in groups.iter_mut().zip(blocks) {
        relax!(group, simd.load(weights));
        here = simd.next_places(here);
    }
    if let Some(group) = groups.get_mut(blocks.len()) {
        relax!(group, simd.load_or(rest, 0));
    }
    let (key, lane) = simd.least_lane(nearest);
    (simd.block(place)[lane].cast_unsigned() as usize, key >> 1)
}
