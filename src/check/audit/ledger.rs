//! The audit's arithmetic: prices as integers over one common denominator.
//!
//! The denominator grows when a trace brings a value that it cannot express, so any fractions are
//! held exactly, while the scan of a row stays an integer loop.

use crate::check::scan::least_reduced_cost;
use crate::error::{Error, Result};
use crate::instance::{Instance, Weights};
use crate::number::{Exact, Int, Rational, bits, gcd};

/// Twice as wide as any denominator that lapcheck writes.
const MAX_DENOMINATOR_BITS: usize = 1 << 19;

/// Every `Int` that goes in or comes out counts in the current denominator.
pub(super) struct Ledger<'a> {
    instance: &'a Instance,
    denominator: Int,
    /// What turns a stored weight into such a count.
    factor: Int,
    largest_weight: Int,
    prices: Vec<Int>,
    narrow: Narrow,
    pub(super) epsilon: Int,
    pub(super) tolerance: Int,
}

/// A copy of the prices in machine integers, kept while every weight and price leaves the type's
/// top two bits free, so that their differences fit.
enum Narrow {
    I64(Vec<i64>),
    I128(Vec<i128>),
    TooWide,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(instance: &'a Instance, tolerance: &Rational) -> Result<Self> {
        let mut ledger = Self {
            instance,
            denominator: instance.scale().int(),
            factor: Int::ONE,
            largest_weight: instance.weights().largest().max(Int::ONE),
            prices: vec![Int::ZERO; instance.cols()],
            narrow: Narrow::TooWide,
            epsilon: Int::ZERO,
            tolerance: Int::ZERO,
        };
        ledger.choose_width();
        ledger.admit(tolerance)?;
        ledger.tolerance = ledger.count(tolerance);
        Ok(ledger)
    }

    /// Widens the denominator to express `value`. Counts taken earlier are then out of date.
    pub(super) fn admit(&mut self, value: &Rational) -> Result<()> {
        if &self.denominator % value.denominator() == Int::ZERO {
            return Ok(());
        }
        let growth = value.denominator() / gcd(&self.denominator, value.denominator());
        if bits(&self.denominator) + bits(&growth) > MAX_DENOMINATOR_BITS {
            let cause = format!("the trace's values have no common denominator of {MAX_DENOMINATOR_BITS} bits");
            return Err(Error::Undecided(cause));
        }
        let scalars = [&mut self.denominator, &mut self.factor, &mut self.epsilon, &mut self.tolerance];
        self.prices.iter_mut().chain(scalars).for_each(|count| *count *= &growth);
        self.choose_width();
        Ok(())
    }

    /// An admitted value as a count.
    pub(super) fn count(&self, value: &Rational) -> Int {
        value.numerator() * (&self.denominator / value.denominator())
    }

    pub(super) fn value(&self, count: Int) -> Rational {
        Rational::new(count, self.denominator.clone())
    }

    /// Whether `a` exceeds `b` by more than the tolerance.
    pub(super) fn above(&self, a: &Int, b: &Int) -> bool {
        a - b > self.tolerance
    }

    pub(super) fn differ(&self, a: &Int, b: &Int) -> bool {
        self.above(a, b) || self.above(b, a)
    }

    pub(super) fn price(&self, object: usize) -> &Int {
        &self.prices[object]
    }

    pub(super) fn set_price(&mut self, object: usize, price: Int) {
        self.prices[object] = price;
        let price = &self.prices[object];
        match (&mut self.narrow, bits(price)) {
            (Narrow::I64(prices), ..=62) => prices[object] = i64::from_int(price),
            (Narrow::I128(prices), ..=126) => prices[object] = i128::from_int(price),
            (Narrow::TooWide, _) => {}
            _ => self.choose_width(),
        }
    }

    fn choose_width(&mut self) {
        self.narrow = match self.prices.iter().map(bits).fold(bits(&(&self.largest_weight * &self.factor)), usize::max)
        {
            ..=62 => Narrow::I64(self.prices.iter().map(i64::from_int).collect()),
            63..=126 => Narrow::I128(self.prices.iter().map(i128::from_int).collect()),
            _ => Narrow::TooWide,
        };
    }

    /// The weight less the object's price; `None` if there is no such edge.
    pub(super) fn reduced_cost(&self, person: usize, object: usize) -> Option<Int> {
        let edge = self.instance.graph().find(person, object)?;
        Some(self.instance.weights().at::<Int>(edge) * &self.factor - &self.prices[object])
    }

    /// The person's least reduced cost, leaving the object `except` out.
    pub(super) fn least_cost(&self, person: usize, except: Option<usize>) -> Option<Int> {
        let except = except.and_then(|object| self.instance.graph().find(person, object));
        match &self.narrow {
            Narrow::I64(prices) => self.scan(prices, person, except),
            Narrow::I128(prices) => self.scan(prices, person, except),
            Narrow::TooWide => self.scan(&self.prices, person, except),
        }
    }

    fn scan<N: Exact>(&self, prices: &[N], person: usize, except: Option<usize>) -> Option<Int> {
        let (graph, factor) = (self.instance.graph(), &N::from_int(&self.factor));
        let least = match self.instance.weights() {
            Weights::I32(list) => least_reduced_cost(graph, person, except, prices, |edges| {
                list[edges].iter().map(|&weight| N::from(weight.into()).times(factor))
            }),
            wider => least_reduced_cost(graph, person, except, prices, |edges| {
                edges.map(|edge| wider.at::<N>(edge).times(factor))
            }),
        };
        least.as_ref().map(N::to_int)
    }

    /// An object other than `except` that has this reduced cost for the person, to name in a message.
    pub(super) fn object_at(&self, person: usize, cost: &Int, except: usize) -> usize {
        let mut others = self.instance.graph().row(person).map(|(_, object)| object).filter(|&object| object != except);
        others.find(|&object| self.reduced_cost(person, object).as_ref() == Some(cost)).unwrap_or(except)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_over_two_to(power: usize) -> Rational {
        Rational::new(Int::ONE, Int::ONE << power)
    }

    #[test]
    fn the_denominator_is_the_least_common_one_up_to_its_limit() {
        let instance = Instance::dense([[1]]).unwrap();
        let mut ledger = Ledger::new(&instance, &"1/4".parse().unwrap()).unwrap();
        ledger.admit(&"1/6".parse().unwrap()).unwrap();
        assert_eq!((ledger.count(&1.into()), &ledger.tolerance), (Int::from(12), &Int::from(3)));

        assert!(Ledger::new(&instance, &one_over_two_to(MAX_DENOMINATOR_BITS - 2)).is_ok());
        assert!(Ledger::new(&instance, &one_over_two_to(MAX_DENOMINATOR_BITS - 1)).is_err());
    }

    #[test]
    fn rows_are_scanned_in_the_narrowest_type_that_holds_the_scaled_weights() {
        let instance = Instance::dense([[1 << 30]]).unwrap();
        let width = |power| match Ledger::new(&instance, &one_over_two_to(power)).unwrap().narrow {
            Narrow::I64(_) => 64,
            Narrow::I128(_) => 128,
            Narrow::TooWide => 0,
        };
        assert_eq!([31, 32, 95, 96].map(width), [64, 128, 128, 0]);
    }
}
