//! Exact fractions: alpha, epsilon and the prices in a trace.

use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;

use super::{Decimal, Int, Scale, bits};
use crate::error::{Error, Result, excerpt};

/// The most digits in a numerator or denominator. It holds every price that lapcheck can write.
const MAX_TERM_DIGITS: usize = 200_000;

/// An exact fraction in lowest terms.
///
/// ```
/// use lapcheck::Rational;
///
/// assert_eq!("1.5".parse::<Rational>()?, "6/4".parse()?);
/// assert_eq!("1.5".parse::<Rational>()?.to_string(), "3/2");
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(RBig);

impl Rational {
    /// The denominator must not be zero.
    pub(crate) fn new(numerator: Int, denominator: Int) -> Self {
        Self(RBig::from_parts_signed(numerator, denominator))
    }

    pub(crate) fn numerator(&self) -> &Int {
        self.0.numerator()
    }

    /// Always positive.
    pub(crate) fn denominator(&self) -> &Int {
        self.0.denominator().as_ibig()
    }

    pub(crate) fn is_positive(&self) -> bool {
        *self.numerator() > Int::ZERO
    }

    /// The same number, if a decimal writes it.
    pub(crate) fn to_decimal(&self) -> Option<Decimal> {
        let twos = self.denominator().trailing_zeros()?;
        // A power of 5 has a length in bits that no other has: log2(5) is 2.321928094...
        let fives = ((bits(self.denominator()) - twos - 1) as u64 * 1_000_000_000).div_ceil(2_321_928_095);
        let scale = Scale { twos: twos.try_into().ok()?, fives: fives.try_into().ok()? };
        (scale.int() == *self.denominator()).then(|| Decimal::scaled(self.numerator().clone(), scale))
    }

    /// The nearest `f64`; an infinity past its range.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

pub(crate) fn sum(a: &Rational, b: &Rational) -> Rational {
    Rational(&a.0 + &b.0)
}

pub(crate) fn difference(a: &Rational, b: &Rational) -> Rational {
    Rational(&a.0 - &b.0)
}

pub(crate) fn distance(a: &Rational, b: &Rational) -> Rational {
    difference(a.max(b), a.min(b))
}

pub(crate) fn product(a: &Rational, b: &Rational) -> Rational {
    Rational(&a.0 * &b.0)
}

/// `b` must not be zero.
pub(crate) fn quotient(a: &Rational, b: &Rational) -> Rational {
    Rational(&a.0 / &b.0)
}

impl From<&Decimal> for Rational {
    fn from(value: &Decimal) -> Self {
        Self::new(value.units_in(value.scale()), value.scale().int())
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self(value.into())
    }
}

fn integer(text: &str) -> Option<Int> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if digits.len() > MAX_TERM_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    text.parse::<i64>().map(Int::from).ok().or_else(|| text.parse().ok())
}

/// Reads `-6/5`, or anything that [`Decimal`] reads.
impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((numerator, denominator)) = text.split_once('/') else {
            return match integer(text) {
                Some(whole) => Ok(Self(whole.into())),
                None => Ok(Self::from(&text.parse::<Decimal>()?)),
            };
        };
        match (integer(numerator), integer(denominator)) {
            (Some(numerator), Some(denominator)) if denominator != Int::ZERO => Ok(Self::new(numerator, denominator)),
            _ => Err(Error::invalid(format!(
                "{} is not a fraction: it needs two integers of at most {MAX_TERM_DIGITS} digits, the second not 0",
                excerpt(text)
            ))),
        }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.denominator().is_one() {
            write!(f, "{}", self.numerator())
        } else {
            write!(f, "{}/{}", self.numerator(), self.denominator())
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

// Serialises as a string, so that no reader rounds it.
crate::words::serde_as_text!(Rational);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_come_out_in_lowest_terms() {
        for (text, value) in [("-12/10", "-6/5"), ("4/2", "2"), ("3/-6", "-1/2"), ("0/7", "0"), ("-2e-1", "-1/5")] {
            assert_eq!(text.parse::<Rational>().unwrap().to_string(), value);
        }
    }

    #[test]
    fn a_fraction_is_a_decimal_if_its_denominator_has_no_factor_but_2_and_5() {
        for text in ["0", "-7", "0.5", "0.2", "1.25e-9", "3.2e-700", "1e-4999"] {
            assert_eq!(text.parse::<Rational>().unwrap().to_decimal(), text.parse().ok(), "{text}");
        }
        assert!(
            ["1/3", "1/7", "1/15", "1/26"].iter().all(|text| text.parse::<Rational>().unwrap().to_decimal().is_none())
        );
    }

    #[test]
    fn broken_fractions_are_refused() {
        for text in ["1/0", "/", "1/", "/2", "1/2/3", "1.5/2", "1_0/3", "-/3", "-", ""] {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }
}
