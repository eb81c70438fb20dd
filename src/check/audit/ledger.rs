//! The audit's arithmetic: prices as integers over one common denominator.
//!
//! The denominator grows when a trace brings a value that it cannot express, so any fractions are
//! held exactly, while the scan of a row stays an integer loop.

use dashu_base::{AbsOrd, DivRem};

use super::table::Table;
use crate::check::reader::dialect::too_fine;
use crate::check::scan::least_reduced_cost;
use crate::error::Result;
use crate::instance::Weights;
use crate::number::{Exact, Int, Rational, bits, gcd};
use crate::trace::Price;

/// A reduced cost: the weight less the price.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Offer {
    pub(super) cost: Int,
    /// The person or the object is padding, and `cost` leaves out its weight, which no trace states.
    pub(super) padded: bool,
}

/// A person's best offers on real edges, and on those of the padding.
pub(super) type Rivals = [Option<Offer>; 2];

/// Every `Int` that goes in or comes out counts in the current denominator.
#[derive(Clone)]
pub(super) struct Ledger<'a> {
    table: &'a Table<'a>,
    denominator: Int,
    most_bits: usize,
    /// What turns a stored weight into such a count.
    pub(super) factor: Int,
    prices: Vec<Int>,
    /// Whether each object's price is infinite, and for how many it is.
    infinite: Vec<bool>,
    pub(super) infinities: usize,
    narrow: Narrow,
    /// The least and the greatest weight of the padding under which all comparisons so far held.
    padding: [Option<Int>; 2],
    pub(super) epsilon: Int,
    tolerance: Int,
}

/// A copy of the prices in machine integers, kept while every weight and price leaves the type's
/// top two bits free, so that their differences fit.
#[derive(Clone)]
enum Narrow {
    I64(Vec<i64>),
    I128(Vec<i128>),
    TooWide,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(table: &'a Table<'a>, most_bits: usize) -> Self {
        let mut ledger = Self {
            table,
            denominator: table.instance.scale().int(),
            most_bits,
            factor: Int::ONE,
            prices: vec![Int::ZERO; table.objects],
            infinite: vec![false; table.objects],
            infinities: 0,
            narrow: Narrow::TooWide,
            padding: [None, None],
            epsilon: Int::ZERO,
            tolerance: Int::ZERO,
        };
        ledger.choose_width();
        ledger
    }

    pub(super) fn tolerate(&mut self, tolerance: &Rational) -> Result<()> {
        self.count(tolerance).map(|count| self.tolerance = count)
    }

    pub(super) fn tolerance(&self) -> Rational {
        self.value(self.tolerance.clone())
    }

    /// A value as a count. The denominator may widen for it, and counts taken earlier are then out of date.
    pub(super) fn count(&mut self, value: &Rational) -> Result<Int> {
        let (times, rest) = (&self.denominator).div_rem(value.denominator());
        if rest.is_zero() {
            return Ok(value.numerator() * times);
        }
        let growth = value.denominator() / gcd(&self.denominator, value.denominator());
        if bits(&self.denominator) + bits(&growth) > self.most_bits {
            return Err(too_fine(self.most_bits));
        }
        let scalars = [&mut self.denominator, &mut self.factor, &mut self.epsilon, &mut self.tolerance];
        let counts = self.prices.iter_mut().chain(scalars).chain(self.padding.iter_mut().flatten());
        counts.for_each(|count| *count *= &growth);
        self.choose_width();
        self.count(value)
    }

    /// `None` for an infinite price.
    #[inline]
    pub(super) fn count_price(&mut self, price: &Price) -> Result<Option<Int>> {
        price.finite().map(|value| self.count(value)).transpose()
    }

    pub(super) fn value(&self, count: Int) -> Rational {
        Rational::new(count, self.denominator.clone())
    }

    /// Whether `a` is at most `b` plus `slack`, within the tolerance. If that turns on the weight of
    /// the padding, the weights under which it is false are ruled out from now on.
    #[inline]
    pub(super) fn within(&mut self, a: &Offer, b: &Offer, slack: &Int) -> bool {
        if a.padded == b.padded && slack.is_zero() && self.tolerance.is_zero() {
            return a.cost <= b.cost;
        }
        let excess = &a.cost - &b.cost - slack;
        if a.padded == b.padded {
            return excess <= self.tolerance;
        }
        let (excess, [mut least, mut greatest]) = (excess - &self.tolerance, self.padding.clone());
        if a.padded {
            greatest = greatest.into_iter().chain([-excess]).min();
        } else {
            least = least.max(Some(excess));
        }
        let holds = greatest.is_none() || least <= greatest;
        if holds {
            self.padding = [least, greatest];
        }
        holds
    }

    /// A rival that beats `offer`, which is `None` if any would.
    #[inline]
    pub(super) fn better<'r>(&mut self, offer: Option<&Offer>, rivals: &'r Rivals) -> Option<&'r Offer> {
        rivals.iter().flatten().find(|rival| !offer.is_some_and(|offer| self.within(offer, rival, &Int::ZERO)))
    }

    /// Whether `offer` is the least of `rivals` plus `slack`.
    #[inline]
    pub(super) fn meets(&mut self, offer: &Offer, rivals: &Rivals, slack: &Int) -> bool {
        if let ([Some(rival), None], false) = (rivals, offer.padded) {
            return (&offer.cost - &rival.cost - slack).abs_cmp(&self.tolerance).is_le();
        }
        let (back, alike) = (-slack, usize::from(offer.padded));
        // A rival of the same kind goes first, since it says nothing of the padding.
        rivals.iter().flatten().all(|rival| self.within(offer, rival, slack))
            && [&rivals[alike], &rivals[1 - alike]].into_iter().flatten().any(|rival| self.within(rival, offer, &back))
    }

    /// An offer's whole cost, with the padding as light or as heavy as it may be.
    pub(super) fn whole(&self, offer: &Offer, heavy: bool) -> Int {
        let bound = self.padding[usize::from(heavy)].as_ref().or(self.padding[usize::from(!heavy)].as_ref());
        bound.filter(|_| offer.padded).map_or(offer.cost.clone(), |weight| &offer.cost + weight)
    }

    /// `None` if it is infinite.
    #[inline]
    pub(super) fn price(&self, object: usize) -> Option<&Int> {
        (!self.infinite[object]).then(|| &self.prices[object])
    }

    #[inline]
    pub(super) fn set_price(&mut self, object: usize, price: Option<Int>) {
        let was_infinite = std::mem::replace(&mut self.infinite[object], price.is_none());
        self.infinities = self.infinities + usize::from(price.is_none()) - usize::from(was_infinite);
        self.prices[object] = price.unwrap_or_default();
        let price = &self.prices[object];
        match (&mut self.narrow, bits(price)) {
            (Narrow::I64(prices), ..=62) => prices[object] = i64::from_int(price),
            (Narrow::I128(prices), ..=126) => prices[object] = i128::from_int(price),
            (Narrow::TooWide, _) => {}
            _ => self.choose_width(),
        }
    }

    fn choose_width(&mut self) {
        self.narrow = match self.prices.iter().map(bits).fold(bits(&(&self.table.largest * &self.factor)), usize::max) {
            ..=62 => Narrow::I64(self.prices.iter().map(i64::from_int).collect()),
            63..=126 => Narrow::I128(self.prices.iter().map(i128::from_int).collect()),
            _ => Narrow::TooWide,
        };
    }

    /// `None` if there is no such edge. An infinite price counts as 0 here.
    #[inline]
    pub(super) fn offer(&self, person: usize, object: usize) -> Option<Offer> {
        let run = &self.table.run;
        let padded = object >= run.cols() || person >= run.rows();
        let weight = if padded { Int::ZERO } else { run.units(person, object)? * &self.factor };
        Some(Offer { cost: weight - &self.prices[object], padded })
    }

    /// The person's best offers at a finite price, without the object `except`.
    #[inline]
    pub(super) fn rivals(&self, person: usize, except: Option<usize>) -> Rivals {
        let run = &self.table.run;
        let weightless = |objects: std::ops::Range<usize>| {
            objects.filter(|&object| Some(object) != except).filter_map(|object| self.price(object)).max().map(|p| -p)
        };
        if person >= run.rows() {
            return [None, weightless(0..self.table.objects).map(|cost| Offer { cost, padded: true })];
        }
        let real = match &self.narrow {
            Narrow::I64(prices) => self.scan(prices, person, except),
            Narrow::I128(prices) => self.scan(prices, person, except),
            Narrow::TooWide => self.scan(&self.prices, person, except),
        };
        let padding = if self.table.objects > run.cols() { weightless(run.cols()..self.table.objects) } else { None };
        [real.map(|cost| Offer { cost, padded: false }), padding.map(|cost| Offer { cost, padded: true })]
    }

    fn scan<N: Exact>(&self, prices: &[N], person: usize, except: Option<usize>) -> Option<Int> {
        let (graph, factor) = (self.table.run.graph(), &N::from_int(&self.factor));
        let edge = except.and_then(|object| graph.find(person, object));
        let least = match self.table.run.weights() {
            weights if self.infinities > 0 => {
                let open = graph.row(person).filter(|&(_, object)| Some(object) != except && !self.infinite[object]);
                open.map(|(edge, object)| weights.at::<N>(edge).times(factor).minus(&prices[object])).min()
            }
            Weights::I32(list) => least_reduced_cost(graph, person, edge, prices, |edges| {
                list[edges].iter().map(|&weight| N::from(weight.into()).times(factor))
            }),
            wider => least_reduced_cost(graph, person, edge, prices, |edges| {
                edges.map(|edge| wider.at::<N>(edge).times(factor))
            }),
        };
        least.as_ref().map(N::to_int)
    }

    /// An object other than `except` that makes the person this offer, to name in a message.
    pub(super) fn object_at(&self, person: usize, offer: &Offer, except: usize) -> usize {
        let mut others = (0..self.table.objects).filter(|&object| object != except && !self.infinite[object]);
        others.find(|&object| self.offer(person, object).as_ref() == Some(offer)).unwrap_or(except)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Instance;
    use crate::trace::Header;

    fn one_over_two_to(power: usize) -> Rational {
        Rational::new(Int::ONE, Int::ONE << power)
    }

    #[test]
    fn the_denominator_is_the_least_common_one_up_to_its_limit() {
        let instance = Instance::dense([[1]]).unwrap();
        let table = Table::new(&instance, &Header::new(1, String::new(), 1), 1).unwrap();
        let mut ledger = Ledger::new(&table, 100);
        ledger.tolerate(&"1/4".parse().unwrap()).unwrap();
        assert_eq!(ledger.count(&"1/6".parse().unwrap()).unwrap(), Int::from(2));
        assert_eq!(ledger.tolerance, Int::from(3));

        assert!(Ledger::new(&table, 100).count(&one_over_two_to(98)).is_ok());
        assert!(Ledger::new(&table, 100).count(&one_over_two_to(99)).is_err());
    }

    #[test]
    fn rows_are_scanned_in_the_narrowest_type_that_holds_the_scaled_weights() {
        let instance = Instance::dense([[1 << 30]]).unwrap();
        let table = Table::new(&instance, &Header::new(1, String::new(), 1), 1).unwrap();
        let width = |power| {
            let mut ledger = Ledger::new(&table, 100);
            ledger.count(&one_over_two_to(power)).unwrap();
            match ledger.narrow {
                Narrow::I64(_) => 64,
                Narrow::I128(_) => 128,
                Narrow::TooWide => 0,
            }
        };
        assert_eq!([31, 32, 95, 96].map(width), [64, 128, 128, 0]);
    }
}
