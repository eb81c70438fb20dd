//! Rounds of the 32-bit solver on a square, each on a finer part of the reduced costs.
//!
//! A round caps the reduced costs, keeps their leading bits, and adds the prices that it finds. Each
//! person then holds an object within about a unit of their best, so the next cap can be far lower.
//! Exactness does not rest on any of this.

use super::sample::Sample;
use super::survey::{Nearest, Prices};
use super::view::{Buffers, View};
use crate::number::{Exact, Int, times_power_of_two};
use crate::solver::tuned::problem::{Market, Problem, Stop};
use crate::solver::tuned::simd::filled;
use crate::solver::tuned::{Machine, narrow, tiny};

/// With fewer bits to a weight, a round gains too little.
const MIN_DIGITS: u32 = 12;
/// More would leave the auction no room for fractions of a price.
const USUAL_DIGITS: u32 = 24;

pub(super) struct Rounds<'a> {
    view: &'a View<'a>,
    machine: Machine,
    rounded: Vec<i32>,
    /// Reduced costs are capped at `2^cap`, which is at most `2^widest`, and keep `digits` bits.
    cap: u32,
    widest: u32,
    digits: u32,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(view: &'a View<'a>, largest: &Int, sample: &Sample, machine: Machine) -> Self {
        let widest = largest.bit_len() + 2;
        let digits = tiny::digits(view.objects).filter(|_| view.graph.is_complete()).unwrap_or(USUAL_DIGITS);
        let cap = sample.cap.map_or(widest, |cap| cap.min(widest));
        Self { view, machine, rounded: filled(0, view.graph.edge_count()), cap, widest, digits }
    }

    /// A round's unit is 2 to this power.
    fn dropped(&self) -> u32 {
        self.cap.saturating_sub(self.digits)
    }

    /// Whether digits had to be given up, since prices add up along long paths.
    pub(super) fn is_coarse(&self) -> bool {
        self.digits < USUAL_DIGITS && !self.view.graph.is_complete()
    }

    /// The last round's errors add up along a path, but seldom to this much.
    pub(super) fn window<N: Exact>(&self) -> N {
        N::shifted(64, self.dropped())
    }

    /// Moves the prices, and returns a full matching; `None` if the 32-bit solver has no room.
    pub(super) fn run<N: Exact>(&mut self, prices: &mut Prices<N>) -> Option<Market> {
        loop {
            self.round_off(prices);
            match narrow::solve(Problem::new(self.view.graph, &self.rounded), self.machine) {
                Ok((market, _)) => {
                    let rises = market.prices.iter().map(|&rise| N::shifted(rise.into(), self.dropped()));
                    let raised: Vec<N> = rises.zip(&prices.exact).map(|(rise, price)| rise.plus(price)).collect();
                    // Only differences matter in a square, and floats see most finely around 0.
                    let median = raised.clone().select_nth_unstable(self.view.objects / 2).1.clone();
                    for (object, price) in raised.iter().enumerate() {
                        prices.set(self.view, object, price.minus(&median));
                    }
                    return Some(market);
                }
                Err(Stop::WidePrices) if self.digits >= MIN_DIGITS + 4 => self.digits -= 4,
                Err(_) => return None,
            }
        }
    }

    fn round_off<N: Exact>(&mut self, prices: &Prices<N>) {
        let (view, dropped) = (self.view, self.dropped());
        let (cap, top) = (N::shifted(1, self.cap), 1 << (self.cap - dropped));
        let factor = times_power_of_two(1.0, view.bits.cast_signed() - dropped.cast_signed());
        let dearest = prices.floors.iter().map(|price| price.abs()).fold(0.0, f64::max);
        let (mut buffers, mut nearest) = (Buffers::default(), Nearest::new());
        for person in 0..view.persons {
            let (row, rounded) =
                (view.row(person, &prices.floors, &mut buffers), &mut self.rounded[view.graph.edges(person)]);
            let least = row.least();
            // Floats will do where their errors stay below half a unit.
            let size = if view.is_exact && dearest == 0.0 { 0.0 } else { least.abs() + dearest };
            if factor.is_normal() && size * factor < times_power_of_two(1.0, 49) {
                row.round(least, factor, top, rounded);
                continue;
            }
            rounded.fill(top);
            nearest.find(view, prices, person, row, &cap);
            for (at, value) in &nearest.edges {
                let reduced = value.minus(&nearest.edges[0].1);
                rounded[*at as usize] = i32::try_from((&reduced).min(&cap).leading(dropped)).expect("it is capped");
            }
        }
    }

    /// Sets the next cap from what each person loses by their object. Returns whether it is lower.
    pub(super) fn refine<N: Exact>(&mut self, regrets: &[N]) -> bool {
        // No optimum has an edge above the sum. Among very many persons a lower cap is nearly always
        // enough, and costs only a round when it is not.
        let sum: Int = regrets.iter().map(N::to_int).sum();
        let worst = regrets.iter().map(N::bit_len).max().unwrap_or(0);
        let cap = (sum.bit_len() + 1).min(worst + self.digits / 2 - 2).min(self.widest);
        cap < std::mem::replace(&mut self.cap, cap)
    }
}
