//! The plan for 32-bit weights: which method runs when.

use super::problem::{FREE, Market, Problem, Stop, WEIGHT_LIMIT};
use super::shortlist::Shortlists;
use super::simd::{set_bits, vectorised};
use super::{Machine, auction, dense_search, heap_search, scan, tiny};

/// Up to here, whole rows are read too few times for shortlists to pay.
pub(super) const FEW_PERSONS: usize = 64;
/// The steps for each person after which a rectangle counts as crowded.
const PATIENCE: u64 = 8;

/// The greatest magnitude of a weight. Prices on a sparse graph add up along paths, so they need
/// more headroom.
pub(super) fn weight_limit(complete: bool) -> i32 {
    if complete { WEIGHT_LIMIT } else { WEIGHT_LIMIT / 4 }
}

/// The optimum, and the weight of each person's edge in it. There is a person, and each has an edge.
pub(super) fn solve(problem: Problem, machine: Machine) -> Result<(Market, Vec<i32>), Stop> {
    let (complete, persons) = (problem.sparse().is_none(), problem.persons);
    let limit = weight_limit(complete);
    let within = |(low, high): (i32, i32)| (-limit <= low && high <= limit).then_some(()).ok_or(Stop::WideWeights);
    if complete && (persons <= FEW_PERSONS || problem.objects <= tiny::MAX_OBJECTS) {
        let range = vectorised!(machine.backend, simd => scan::range(simd, problem.all_weights()));
        within(range)?;
        if let Some(market) = tiny::solve(&problem, range, machine.backend) {
            return Ok(with_weights(market, |person, object| problem.weight(person, object as usize)));
        }
    }
    let mut market = Market::empty(persons, problem.objects);
    if !complete || persons > FEW_PERSONS {
        let mut lists = Shortlists::new(problem, machine);
        within(lists.range)?;
        let (free, square) = (greedy(&lists, &mut market), persons == problem.objects);
        // Where ties let nearly everyone have a best object, the paths that are left are short.
        if square && free > persons / 8 {
            auction::run(&mut lists, &mut market, limit)?;
        }
        // Spare objects keep paths short too, unless the persons all want the same ones. The
        // auction then does better, even on a square of up to three times the size.
        let may_stop = !square && (!complete || problem.objects <= 3 * persons);
        if heap_search::finish(&mut lists, &mut market, may_stop.then_some(PATIENCE * persons as u64))? {
            // The lists are in the cache, and a sparse row would have to be searched.
            return Ok(
                vectorised!(machine.backend, simd => with_weights(market, |person, object| lists.weight(simd, person, object))),
            );
        } else if may_stop {
            return Err(Stop::Crowded);
        }
    }
    dense_search::finish(&problem, &mut market, machine.backend);
    Ok(with_weights(market, |person, object| problem.weight(person, object as usize)))
}

#[inline(always)]
fn with_weights(market: Market, weight: impl Fn(usize, u32) -> i32) -> (Market, Vec<i32>) {
    let mut weights = vec![0; market.object_of.len()];
    for (person, (held, &object)) in weights.iter_mut().zip(&market.object_of).enumerate() {
        *held = weight(person, object);
    }
    (market, weights)
}

/// Gives each person a free object of least weight if their list has one. Returns how many get none.
fn greedy(lists: &Shortlists, market: &mut Market) -> usize {
    let mut free = 0;
    vectorised!(lists.backend, simd => {
        for (list, person) in lists.lists.iter().zip(0..) {
            let weights = simd.load_or(list.weights(), i32::MAX);
            let lanes = set_bits(simd.equal(weights, simd.splat(simd.least(weights))));
            let mut objects = lanes.map(|lane| list.object(lane as usize));
            match objects.find(|&object| market.owner[object as usize] == FREE) {
                Some(object) => _ = market.assign(person, object),
                None => free += 1,
            }
        }
    });
    market.steps += lists.lists.len() as u64;
    free
}
