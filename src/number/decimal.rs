//! Exact decimal numbers: weights, costs and dual prices.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;

use super::{Exact, Int, Precision, Rational, Scale, float_below, magnitude, power_of_ten, split};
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
    /// The value is `units / scale`, in lowest terms, so equality is by field. A binary float then
    /// costs no more than its own digits.
    units: Int,
    scale: Scale,
}

impl Decimal {
    /// `units / 10^places`.
    pub(crate) fn new(units: Int, places: u32) -> Self {
        Self::scaled(units, Scale::decimal(places))
    }

    /// `units / scale`.
    #[inline]
    pub(crate) fn scaled(units: Int, scale: Scale) -> Self {
        if scale.places() == 0 { Self { units, scale } } else { Self::reduced(units, scale) }
    }

    fn reduced(mut units: Int, mut scale: Scale) -> Self {
        let Some(zeros) = units.trailing_zeros() else { return Self::default() };
        let twos = u32::try_from(zeros).map_or(scale.twos, |zeros| zeros.min(scale.twos));
        units >>= twos as usize;
        scale.twos -= twos;
        for fives in [27, 1] {
            while scale.fives >= fives && &units % 5_i64.pow(fives) == 0 {
                units /= 5_u64.pow(fives);
                scale.fives -= fives;
            }
        }
        Self { units, scale }
    }

    /// The exact value of a float; `None` for an infinity or NaN.
    ///
    /// ```
    /// use lapcheck::Decimal;
    ///
    /// assert_eq!(Decimal::exactly(f64::from(0.1_f32)).unwrap().to_string(), "0.100000001490116119384765625");
    /// ```
    #[must_use]
    pub fn exactly(value: f64) -> Option<Self> {
        let (units, exponent) = value.is_finite().then(|| split(value))?;
        let units = Int::from(units) << exponent.max(0).unsigned_abs() as usize;
        Some(Self::scaled(units, Scale::binary(exponent.min(0).unsigned_abs())))
    }

    /// The denominator.
    pub(crate) fn scale(&self) -> Scale {
        self.scale
    }

    /// The fewest decimal places that write this number.
    pub(crate) fn places(&self) -> u32 {
        self.scale.places()
    }

    /// The number times `10^places`, for `places` at or above its own.
    pub(crate) fn units_at(&self, places: u32) -> Int {
        self.units_in(Scale::decimal(places))
    }

    /// The number times a multiple of its own scale.
    pub(crate) fn units_in(&self, scale: Scale) -> Int {
        if scale == self.scale || self.units.is_zero() {
            self.units.clone()
        } else {
            &self.units * scale.over(self.scale)
        }
    }

    pub(crate) fn times(&self, factor: impl Into<Int>) -> Self {
        Self::scaled(&self.units * factor.into(), self.scale)
    }

    pub(crate) fn abs(&self) -> Self {
        Self { units: magnitude(&self.units), scale: self.scale }
    }

    /// The value, if it is an integer that fits.
    #[must_use]
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.units).ok().filter(|_| self.places() == 0)
    }

    /// The nearest `f64`; an infinity past its range.
    #[must_use]
    pub fn to_f64(&self) -> f64 {
        let (bits, is_binary) = (self.scale.twos, self.scale.fives == 0);
        if is_binary && bits <= 1074 && self.units.bit_len() <= f64::MANTISSA_DIGITS {
            return float_below(&self.units, bits);
        }
        Rational::from(self).to_f64()
    }

    /// What this number becomes in a type; `None` past its range.
    #[expect(clippy::cast_possible_truncation, reason = "the rounding is the point")]
    pub(crate) fn rounded(&self, precision: Precision) -> Option<Self> {
        match precision {
            Precision::Exact => Some(self.clone()),
            Precision::F64 => Self::exactly(self.to_f64()),
            Precision::F32 => Self::exactly((self.to_f64() as f32).into()),
        }
    }

    /// For people: the fewest digits that name the nearest `f64`, or 17 digits past its range.
    pub(crate) fn short(&self) -> String {
        let near = self.to_f64();
        if self.units.is_zero() || (1e-5..1e16).contains(&near.abs()) {
            return near.to_string();
        } else if near.is_finite() && near != 0.0 {
            return format!("{near:e}");
        }
        let digits = self.abs().units_at(self.places()).to_string();
        let exponent = digits.len().cast_signed() - 1 - self.places().cast_signed() as isize;
        let mantissa = format!("{}.{}", &digits[..1], &digits[1..digits.len().min(17)]);
        let sign = if self.units < Int::ZERO { "-" } else { "" };
        format!("{sign}{}e{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'))
    }

    fn aligned(&self, other: &Self) -> (Int, Int, Scale) {
        let scale = self.scale.join(other.scale);
        (self.units_in(scale), other.units_in(scale), scale)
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
/// [`Decimal::exactly`] takes its exact value.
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
                Self { units: value.into(), scale: Scale::default() }
            }
        }
    )*};
}
from_integer!(i8, i16, i32, i64, i128, u8, u16, u32, u64, u128, usize);

/// Writes every digit, with no exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = magnitude(&self.units_at(self.places())).to_string();
        let places = self.places() as usize;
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

// Serialises as a string, so that no reader rounds it.
crate::words::serde_as_text!(Decimal);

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
        let (a, b, scale) = self.aligned(other);
        Decimal::scaled(a + b, scale)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        let (a, b, scale) = self.aligned(other);
        Decimal::scaled(a - b, scale)
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, scale: self.scale }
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
    fn the_short_form_has_an_exponent_at_the_extremes_and_outlasts_the_range_of_floats() {
        let exact = |value| Decimal::exactly(value).unwrap();
        let values = [exact(-0.0), exact(0.1), exact(-1e18), exact(5e-324), &exact(f64::MAX) + &exact(f64::MAX)];
        assert_eq!(values.map(|value| value.short()), ["0", "0.1", "-1e18", "5e-324", "3.5953862697246314e308"]);
        assert_eq!("-1e-400".parse::<Decimal>().unwrap().short(), "-1e-400");
    }

    #[test]
    fn floats_come_back_as_they_went_in() {
        for value in [0.1, -2.5, f64::MAX, f64::MIN_POSITIVE, 5e-324, 9_007_199_254_740_993.0] {
            assert_eq!(Decimal::try_from(value).unwrap().to_f64().to_bits(), value.to_bits());
        }
    }
}
