//! Exact decimal numbers: weights, costs and dual prices.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::{Int, Rational, magnitude, power_of_ten};
use crate::error::{Error, Result, excerpt};

/// The most digits in one number. Any f64 written out in full has fewer than 1,100.
pub(crate) const MAX_DIGITS: usize = 5_000;
/// The largest magnitude of an exponent. An f64 needs 324.
const MAX_EXPONENT: u32 = 5_000;

/// An exact decimal number of any width.
///
/// ```
/// use lapcheck::Decimal;
///
/// let sum = &"0.1".parse::<Decimal>()? + &"2e-1".parse()?;
/// assert_eq!(sum.to_string(), "0.3");
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// The value times `10^places`. It ends in 0 only if `places` is 0, so equality is by field.
    units: Int,
    places: u32,
}

impl Decimal {
    /// `units / 10^places`.
    pub(crate) fn new(mut units: Int, mut places: u32) -> Self {
        while places > 0 && &units % 10_i8 == 0 {
            units /= 10_u8;
            places -= 1;
        }
        Self { units, places }
    }

    /// The fewest decimal places that write this number.
    pub(crate) fn places(&self) -> u32 {
        self.places
    }

    /// The number times `10^places`, for `places` at or above its own.
    pub(crate) fn units_at(&self, places: u32) -> Int {
        match places - self.places {
            0 => self.units.clone(),
            more => &self.units * power_of_ten(more),
        }
    }

    /// The value, if it is an integer that fits.
    #[must_use]
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.units).ok().filter(|_| self.places == 0)
    }

    /// The nearest `f64`; an infinity past its range.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        Rational::from(self).to_f64()
    }

    fn aligned(&self, other: &Self) -> (Int, Int, u32) {
        let places = self.places.max(other.places);
        (self.units_at(places), other.units_at(places), places)
    }
}

/// Splits off a leading sign; `true` is minus.
fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Reads `12`, `-.5`, `3.` or `1.79769e+308`, with at most 5,000 digits and an exponent of at most
/// 5,000 in magnitude.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::invalid(format!("{} {cause}", excerpt(text)));
        let (negative, unsigned) = split_sign(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (shrinks, exponent) = split_sign(exponent);
        let digits = whole.len() + fraction.len();
        if digits == 0 || exponent.is_empty() || ![whole, fraction, exponent].into_iter().all(all_digits) {
            return Err(refuse("is not a number"));
        }
        let places = u32::try_from(fraction.len())
            .ok()
            .filter(|_| digits <= MAX_DIGITS)
            .ok_or_else(|| refuse(&format!("has more than {MAX_DIGITS} digits")))?;
        let exponent = exponent
            .parse::<u32>()
            .ok()
            .filter(|&exponent| exponent <= MAX_EXPONENT)
            .ok_or_else(|| refuse(&format!("has an exponent past ±{MAX_EXPONENT}")))?;

        let units = if digits <= 38 {
            let digits = whole.bytes().chain(fraction.bytes());
            Int::from(digits.fold(0_u128, |sum, digit| sum * 10 + u128::from(digit - b'0')))
        } else {
            [whole, fraction].concat().parse().map_err(|_| refuse("is not a number"))?
        };
        let units = if negative { -units } else { units };
        Ok(if shrinks {
            Self::new(units, places + exponent)
        } else if exponent <= places {
            Self::new(units, places - exponent)
        } else {
            Self::new(units * power_of_ten(exponent - places), 0)
        })
    }
}

/// Takes the float as it prints: the shortest decimal that reads back as the same float.
impl TryFrom<f64> for Decimal {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        format!("{value:e}").parse()
    }
}

macro_rules! from_integer {
    ($($t:ty),*) => {$(
        impl From<$t> for Decimal {
            fn from(value: $t) -> Self {
                Self { units: value.into(), places: 0 }
            }
        }
    )*};
}
from_integer!(i8, i16, i32, i64, i128, u8, u16, u32, u64, u128, usize);

/// Writes every digit, with no exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = magnitude(&self.units).to_string();
        let places = self.places as usize;
        if places > 0 {
            digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
            digits.insert(digits.len() - places, '.');
        }
        f.pad_integral(self.units >= Int::ZERO, "", &digits)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Serialises as a string, so that no reader rounds it.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b, _) = self.aligned(other);
        a.cmp(&b)
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        let (a, b, places) = self.aligned(other);
        Decimal::new(a + b, places)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        let (a, b, places) = self.aligned(other);
        Decimal::new(a - b, places)
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, places: self.places }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_reads_exactly() {
        for (text, value) in [
            ("1.000000000000000000e+00", "1"),
            ("-.2788416", "-0.2788416"),
            ("+3.", "3"),
            ("1E3", "1000"),
            ("12.5e-3", "0.0125"),
            ("1.25e1", "12.5"),
            ("-0.0", "0"),
            ("0e-7", "0"),
            ("99999999999999999999999999999999999999", "99999999999999999999999999999999999999"),
            ("99999999999999999999999999999999999999.9", "99999999999999999999999999999999999999.9"),
        ] {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), value, "{text}");
        }
    }

    #[test]
    fn what_is_not_a_number_is_refused() {
        for text in ["", ".", "-", "e5", "1e", "1e+", "1.2.3", "1_0", "0x1", "--1", " 1", "inf", "1e1.5"] {
            let cause = text.parse::<Decimal>().unwrap_err().to_string();
            assert!(cause.ends_with("is not a number"), "{text}: {cause}");
        }
        assert!(Decimal::try_from(f64::NAN).is_err());
    }

    #[test]
    fn absurd_numbers_are_refused_by_name() {
        let cause = |text: &str| text.parse::<Decimal>().unwrap_err().to_string();
        assert!(cause("1e999999999").contains("exponent"));
        assert!(cause("1e-99999999999999999999").contains("exponent"));
        assert!(cause(&"9".repeat(MAX_DIGITS + 1)).contains("digits"));
    }

    #[test]
    fn floats_come_back_as_they_went_in() {
        for value in [0.1, -2.5, f64::MAX, f64::MIN_POSITIVE, 5e-324, 9_007_199_254_740_993.0] {
            assert_eq!(Decimal::try_from(value).unwrap().to_f64().to_bits(), value.to_bits());
        }
    }
}
