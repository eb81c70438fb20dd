//! The audit's arithmetic: prices as integers over one common denominator.
//!
//! The denominator grows when a trace brings a value that it cannot express, so any fractions are
//! held exactly, while the scan of a row stays an integer loop.

use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::number::{Exact, Int, Rational, bits, gcd, power_of_ten};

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
            denominator: power_of_ten(instance.places()),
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

    /// The person's least reduced cost with its object, leaving `except` out.
    pub(super) fn cheapest(&self, person: usize, except: Option<usize>) -> Option<(Int, usize)> {
        match &self.narrow {
            Narrow::I64(prices) => self.scan(prices, person, except),
            Narrow::I128(prices) => self.scan(prices, person, except),
            Narrow::TooWide => self.scan(&self.prices, person, except),
        }
    }

    fn scan<N: Exact>(&self, prices: &[N], person: usize, except: Option<usize>) -> Option<(Int, usize)> {
        let (weights, factor) = (self.instance.weights(), N::from_int(&self.factor));
        let others = self.instance.graph().row(person).filter(|&(_, object)| Some(object) != except);
        let costs = others.map(|(edge, object)| (weights.at::<N>(edge).times(&factor).minus(&prices[object]), object));
        costs
            .reduce(|least, next| if next.0 < least.0 { next } else { least })
            .map(|(cost, object)| (cost.to_int(), object))
    }
}
