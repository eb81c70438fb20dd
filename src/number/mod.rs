//! Exact arithmetic behind small traits.
//!
//! Solvers are generic over the number type. Each proves a bound on every value that it can
//! reach and hands that bound to [`with_exact!`], which picks the narrowest type that holds it.
//! That is why the machine integers here need no overflow check.

mod binary;
mod decimal;
mod fixed;
mod rational;
mod scale;

use std::fmt::Debug;

use dashu_base::{DivEuclid, Gcd, UnsignedAbs};

pub use binary::Precision;
pub(crate) use binary::{float_above, float_below, split, times_power_of_two};
pub use decimal::Decimal;
pub(crate) use decimal::MAX_DIGITS;
pub use rational::Rational;
pub(crate) use rational::{difference, distance, product, quotient, sum};
pub(crate) use scale::Scale;

/// An integer of any width. Values up to 128 bits need no allocation.
pub(crate) type Int = dashu_int::IBig;

/// All that one bid or one `double_push` asks of a number.
pub(crate) trait Number: Clone + Debug + PartialOrd {
    fn zero() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn negated(&self) -> Self {
        Self::zero().minus(self)
    }
}

/// A number that epsilon can be scaled in.
pub(crate) trait Scalable: Number {
    fn times(&self, other: &Self) -> Self;
    /// The quotient by a positive `divisor`. Integers round down.
    fn over(&self, divisor: &Self) -> Self;
}

/// An integer type.
pub(crate) trait Exact: Scalable + Ord + From<i64> + Send + Sync + 'static {
    /// Narrows a value that lies within the bound given to [`with_exact!`].
    fn from_int(value: &Int) -> Self;
    fn to_int(&self) -> Int;
    /// `value * 2^bits`, which must lie within the bound.
    fn shifted(value: i64, bits: u32) -> Self;
    /// The quotient by `2^bits`, rounded down, which must fit.
    fn leading(&self, bits: u32) -> i64;
    /// The length of the magnitude in bits.
    fn bit_len(&self) -> u32;
}

macro_rules! machine_integer {
    ($($t:ty),*) => {$(
        impl Number for $t {
            #[inline]
            fn zero() -> Self { 0 }
            #[inline]
            fn plus(&self, other: &Self) -> Self { self + other }
            #[inline]
            fn minus(&self, other: &Self) -> Self { self - other }
        }

        impl Scalable for $t {
            #[inline]
            fn times(&self, other: &Self) -> Self { self * other }
            #[inline]
            fn over(&self, divisor: &Self) -> Self { self.div_euclid(*divisor) }
        }

        impl Exact for $t {
            #[inline]
            fn from_int(value: &Int) -> Self {
                Self::try_from(value).expect("the type was chosen to hold every value")
            }
            #[inline]
            fn to_int(&self) -> Int { Int::from(*self) }
            #[inline]
            fn shifted(value: i64, bits: u32) -> Self { Self::from(value) << bits }
            #[inline]
            fn leading(&self, bits: u32) -> i64 {
                i64::try_from(self >> bits.min(Self::BITS - 1)).expect("the caller drops enough bits")
            }
            #[inline]
            fn bit_len(&self) -> u32 { Self::BITS - self.unsigned_abs().leading_zeros() }
        }
    )*};
}
machine_integer!(i64, i128);

impl Number for Int {
    fn zero() -> Self {
        Self::ZERO
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

impl Scalable for Int {
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, divisor: &Self) -> Self {
        self.div_euclid(divisor)
    }
}

impl Exact for Int {
    fn from_int(value: &Int) -> Self {
        value.clone()
    }
    fn to_int(&self) -> Int {
        self.clone()
    }
    fn shifted(value: i64, bits: u32) -> Self {
        Self::from(value) << bits as usize
    }
    fn leading(&self, bits: u32) -> i64 {
        i64::try_from(self >> bits as usize).expect("the caller drops enough bits")
    }
    fn bit_len(&self) -> u32 {
        u32::try_from(bits(self)).expect("the limits on digits keep numbers far shorter")
    }
}

impl Number for f64 {
    fn zero() -> Self {
        0.0
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

impl Scalable for f64 {
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }
}

/// Evaluates `$body` with `$n` naming the narrowest [`Exact`] type that holds `±$bound`.
///
/// With `long`, 256 bits are among the choices. Each choice compiles the body again, so that is for
/// the lockstep run alone, whose prices on doubles just outgrow 128 bits.
macro_rules! with_exact {
    (long $bound:expr, $n:ident => $body:expr) => {
        if (128..256).contains(&$crate::number::bits($bound)) {
            type $n = ethnum::I256;
            $body
        } else {
            $crate::number::with_exact!($bound, $n => $body)
        }
    };
    ($bound:expr, $n:ident => $body:expr) => {
        match $crate::number::bits($bound) {
            0..64 => {
                type $n = i64;
                $body
            }
            64..128 => {
                type $n = i128;
                $body
            }
            _ => {
                type $n = $crate::number::Int;
                $body
            }
        }
    };
}
pub(crate) use with_exact;

/// The length of the magnitude in bits.
pub(crate) fn bits(value: &Int) -> usize {
    dashu_base::BitTest::bit_len(&value.unsigned_abs())
}

pub(crate) fn magnitude(value: &Int) -> Int {
    value.unsigned_abs().into()
}

pub(crate) fn power_of_ten(exponent: u32) -> Int {
    Int::from(10).pow(exponent as usize)
}

/// The greatest common divisor of two integers that are not both zero.
pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    a.gcd(b).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_type_holds_the_bound_and_its_negative() {
        let one = Int::ONE;
        for (bound, bytes) in
            [((&one << 63) - 1, 8), (&one << 63, 16), ((&one << 127) - 1, 16), (&one << 127, size_of::<Int>())]
        {
            with_exact!(&bound, N => {
                assert_eq!(size_of::<N>(), bytes);
                assert_eq!(N::from_int(&bound).negated().to_int(), -&bound);
            });
        }
    }

    #[test]
    fn integer_quotients_round_down() {
        assert_eq!((-7_i64).over(&2), -4);
        assert_eq!((-7_i128).over(&2), -4);
        assert_eq!(Int::from(-7).over(&Int::from(2)), Int::from(-4));
    }
}
