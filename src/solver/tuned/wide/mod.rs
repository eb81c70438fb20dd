//! Weights that are too wide for 32 bits: binary floats, and integers of any size.
//!
//! | File | Job |
//! |---|---|
//! | `view`, `kernels` | The weights as floats that are never too high, and passes over them |
//! | `survey` | Each person's exact least value, and the few edges near it |
//! | `search` | Exact shortest paths over those edges. It alone has to be right. |
//! | `round` | The 32-bit solver on the leading bits of the reduced costs, for nearly optimal prices |
//!
//! A rectangle goes straight to the search, since spare objects keep its paths short. A square takes
//! rounds until the search can finish within a budget; for most, one is enough. If a `sample` says
//! that a round would see little, the search gets a short try first.
//!
//! # Bounds
//! A round's cap is at most 8W and keeps 12 bits or more, so its unit is at most W / 2^9 + 1. It moves
//! a price by under 2^30 units, and there are at most 2^8 rounds. A search leaves each price within 4nW
//! of that of a free object. So no price passes (W + 2^9)(2^29 + 4n), and no distance eight times that.

mod kernels;
mod round;
mod sample;
mod search;
mod survey;
mod view;

use self::round::Rounds;
use self::sample::Sample;
use self::search::Search;
use self::survey::{Prices, Survey};
use self::view::View;
use super::Machine;
use super::problem::FREE;
use crate::instance::Instance;
use crate::number::{Exact, Int, bits};
use crate::solver::Optimum;

/// Below this size the search alone is quicker than a round.
const MIN_ROUNDED: usize = 12;
const MAX_ROUNDS: usize = 256;
/// So many rounds may fail to narrow the cap.
const MAX_SETBACKS: usize = 4;

/// Solves a feasible instance, which has more rows than columns only if it is a full matrix of floats.
/// A rectangle is given up once the search has done `patience` work, counted in weights read.
pub(super) fn solve(instance: &Instance, machine: Machine, patience: u64) -> Option<Optimum> {
    let largest = instance.weights().largest();
    let view = View::new(instance, &largest, machine.backend);
    let bound = (&largest + 512_u32) * ((1_u64 << 29) + 4 * view.persons as u64) * 8_u8;
    let optimum = if bits(&bound) < 128 {
        run::<i128>(&view, &largest, machine, patience)
    } else {
        run::<Int>(&view, &largest, machine, patience)
    }?;
    Some(if instance.rows() > instance.cols() { optimum.transposed() } else { optimum })
}

fn run<N: Exact>(view: &View, largest: &Int, machine: Machine, patience: u64) -> Option<Optimum> {
    let steps = &mut 0;
    if view.persons < view.objects {
        return from_zero::<N>(view, patience, steps);
    } else if view.persons < MIN_ROUNDED {
        return from_zero::<N>(view, u64::MAX, steps);
    }
    let sample = Sample::of(view);
    // Two edges a person leave few paths, but long ones, along which a round loses its digits.
    let is_direct = sample.is_lopsided || view.edges() <= 2 * view.persons as u64;
    let direct = is_direct.then(|| from_zero::<N>(view, 24 * view.edges(), steps)).flatten();
    direct.or_else(|| by_rounds::<N>(view, Rounds::new(view, largest, &sample, machine), steps))
}

fn from_zero<N: Exact>(view: &View, budget: u64, steps: &mut u64) -> Option<Optimum> {
    let mut prices = Prices::<N>::zero(view.objects);
    let survey = Survey::at_zero(view, &prices);
    *steps += view.persons as u64;
    Search::new(view, &mut prices, survey, &vec![FREE; view.persons]).finish(budget, steps)
}

fn by_rounds<N: Exact>(view: &View, mut rounds: Rounds, steps: &mut u64) -> Option<Optimum> {
    let (mut prices, mut held, mut setbacks) = (Prices::<N>::zero(view.objects), vec![FREE; view.persons], 0);
    for _ in 0..MAX_ROUNDS {
        let Some(market) = rounds.run(&mut prices) else { break };
        (held, *steps) = (market.object_of, *steps + market.steps + 2 * view.persons as u64);
        let survey = Survey::new(view, &prices, &rounds.window());
        let regrets = survey.regrets(view, &prices, &held);
        // Each person who must move starts a search, and each long tie makes every search slow.
        let moving = regrets.iter().filter(|&regret| *regret > N::zero()).count();
        if survey.long_ties <= view.persons / 8 || moving <= view.persons / 16 {
            // After a coarse round, another is cheaper than a long search.
            let budget = 4 * view.edges() + view.persons as u64 * if rounds.is_coarse() { 50 } else { 1_500 };
            if let Some(optimum) = Search::new(view, &mut prices, survey, &held).finish(budget, steps) {
                return Some(optimum);
            }
        }
        setbacks += usize::from(!rounds.refine(&regrets));
        if setbacks > MAX_SETBACKS {
            break;
        }
    }
    let survey = Survey::new(view, &prices, &N::zero());
    Search::new(view, &mut prices, survey, &held).finish(u64::MAX, steps)
}
