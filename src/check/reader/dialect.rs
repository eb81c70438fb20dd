//! Turns a program's conventions into the paper's, and back: falling prices, the instance's units,
//! indices from 0 and no shifts. The rules and the comparison know no other.

use super::Stop;
use crate::error::{Error, Result};
use crate::number::{Rational, bits, difference, product, quotient, sum};
use crate::trace::{Action, Header, Part, Rule, Violation};

/// Twice as wide as any denominator that lapcheck writes.
pub(crate) const MAX_DENOMINATOR_BITS: usize = 1 << 19;

/// The error for values whose common denominator passes the limit.
pub(crate) fn too_fine(most_bits: usize) -> Error {
    Error::Undecided(format!(
        "the trace's values have no common denominator of {most_bits} bits; --raise-limits FACTOR multiplies that limit"
    ))
}

#[derive(Clone, Debug)]
pub(crate) struct Dialect {
    pub(crate) header: Header,
    /// The scale, negated if prices rise.
    signed_scale: Rational,
    /// The sum of the shifts so far, as written.
    shifted: Rational,
    /// How many objects there are, if that is known.
    objects: Option<usize>,
    pub(crate) most_bits: usize,
}

impl Dialect {
    /// `factor` multiplies the limit on denominators.
    pub(crate) fn new(header: Header, objects: Option<usize>, factor: u32) -> Self {
        let signed_scale = product(&header.scale, &if header.rising { -1 } else { 1 }.into());
        let most_bits = MAX_DENOMINATOR_BITS.saturating_mul(factor as usize);
        Self { header, signed_scale, shifted: Rational::default(), objects, most_bits }
    }

    /// The action in the paper's conventions, or `None` if it has them already.
    #[inline]
    pub(crate) fn normalise(&mut self, line: u64, action: &Action) -> Result<Option<Action>, Stop> {
        if self.header.format == 1 { Ok(None) } else { self.convert(line, action.clone()).map(Some) }
    }

    fn convert(&mut self, line: u64, mut action: Action) -> Result<Action, Stop> {
        if let Action::Shift(by) = &action {
            self.shifted = sum(&self.shifted, by);
            if bits(self.shifted.denominator()) > self.most_bits {
                return Err(too_fine(self.most_bits).into());
            }
        }
        let (name, mut stray) = (action.name(), None);
        let mut index = |noun: &str, index: &mut usize, first: usize, count: Option<usize>| {
            if let Some(from_zero) = index.checked_sub(first).filter(|&at| count.is_none_or(|count| at < count)) {
                *index = from_zero;
            } else {
                let count = count.map_or(String::new(), |count| format!(" {count}"));
                stray.get_or_insert(format!(
                    "this `{name}` names {noun} {index}, but the{count} {noun}s are numbered from {first}"
                ));
            }
        };
        let (is_unit, is_shifted) = (self.signed_scale == 1.into(), self.shifted != Rational::default());
        action.for_each_part(&mut |part| match part {
            Part::Person(person) => index("person", person, self.header.first_person, Some(self.header.n)),
            Part::Object(object) => index("object", object, self.header.first_object, self.objects),
            Part::Epsilon(epsilon) => *epsilon = quotient(epsilon, &self.header.scale),
            Part::Price(price) => {
                if is_shifted {
                    *price = difference(price, &self.shifted);
                }
                if !is_unit {
                    *price = quotient(price, &self.signed_scale);
                }
            }
        });
        stray.map_or(Ok(action), |message| Err(Violation::at(line, Rule::Size, message).into()))
    }

    /// A normalised action in these conventions, but for the shifts. No trace in them has an index that is refused.
    pub(crate) fn express(&self, line: u64, action: &mut Action) -> Result<(), Violation> {
        if self.header.format == 1 {
            return Ok(());
        }
        let (name, mut stray) = (action.name(), None);
        let mut renumber = |noun: &str, index: &mut usize, number: u128| match usize::try_from(number) {
            Ok(number) => *index = number,
            Err(_) => {
                stray = Some(format!(
                    "in the first trace's numbering this `{name}` names {noun} {number}, which is past every index"
                ));
            }
        };
        action.for_each_part(&mut |part| match part {
            Part::Person(person) => renumber("person", person, self.person(*person)),
            Part::Object(object) => renumber("object", object, self.object(*object)),
            Part::Epsilon(epsilon) => *epsilon = self.amount(epsilon),
            Part::Price(price) => *price = product(price, &self.signed_scale),
        });
        stray.map_or(Ok(()), |message| Err(Violation::at(line, Rule::Size, message)))
    }

    pub(crate) fn person(&self, person: usize) -> u128 {
        person as u128 + self.header.first_person as u128
    }

    pub(crate) fn object(&self, object: usize) -> u128 {
        object as u128 + self.header.first_object as u128
    }

    pub(crate) fn amount(&self, amount: &Rational) -> Rational {
        product(amount, &self.header.scale)
    }

    pub(crate) fn price(&self, price: &Rational) -> Rational {
        sum(&product(price, &self.signed_scale), &self.shifted)
    }

    /// A reduced cost as the program sees it: the weight less a falling price, or plus a rising one.
    pub(crate) fn cost(&self, cost: &Rational) -> Rational {
        let apply = if self.header.rising { sum } else { difference };
        apply(&self.amount(cost), &self.shifted)
    }
}
