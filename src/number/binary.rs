//! Between binary floats and the integers that count them exactly.

use super::Exact;

/// The exponent of the least `f64`.
const LEAST: i32 = -1074;

/// The numbers that a solver computes with. A loss that their rounding explains is no fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Nothing rounds, so every loss is a fault.
    Exact,
    /// 53 significant bits.
    #[default]
    F64,
    /// 24 significant bits.
    F32,
}

impl std::fmt::Display for Precision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

/// The range of a binary format: it overflows at `2^overflow`, and its least positive value is `2^-least`.
pub(crate) struct Exponents {
    pub(crate) overflow: u32,
    pub(crate) least: u32,
}

impl Precision {
    pub(crate) fn exponents(self) -> Option<Exponents> {
        match self {
            Self::Exact => None,
            Self::F64 => Some(Exponents { overflow: 1024, least: 1074 }),
            Self::F32 => Some(Exponents { overflow: 128, least: 149 }),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::F64 => "f64",
            Self::F32 => "f32",
        }
    }

    /// The significant bits, where they are limited.
    pub(crate) fn digits(self) -> Option<u32> {
        match self {
            Self::Exact => None,
            Self::F64 => Some(f64::MANTISSA_DIGITS),
            Self::F32 => Some(f32::MANTISSA_DIGITS),
        }
    }
}

/// A finite float as `(m, e)`, for the value `m * 2^e`.
#[inline]
pub(crate) fn split(value: f64) -> (i64, i32) {
    let bits = value.to_bits().cast_signed();
    let biased = (bits >> 52 & 0x7ff) as i32;
    let size = bits & ((1 << 52) - 1) | i64::from(biased > 0) << 52;
    let sign = bits >> 63;
    ((size ^ sign) - sign, biased.max(1) - 1 + LEAST)
}

/// `value * 2^exponent`. It is exact wherever the result is a float.
#[inline]
pub(crate) fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    let power = |exponent: i32| f64::from_bits(u64::from((exponent + 1023).cast_unsigned()) << 52);
    // Three normal factors span every pair of floats.
    let exponent = exponent.clamp(-3000, 3000);
    let third = exponent / 3;
    value * power(third) * power(third) * power(exponent - 2 * third)
}

/// The greatest float that is at most `units / 2^bits`.
#[inline]
pub(crate) fn float_below<N: Exact>(units: &N, bits: u32) -> f64 {
    let bits = bits.cast_signed();
    let dropped = (units.bit_len().cast_signed() - 53).max(bits + LEAST).max(0);
    #[expect(clippy::cast_precision_loss, reason = "at most 53 bits are left")]
    let leading = units.leading(dropped.cast_unsigned()) as f64;
    times_power_of_two(leading, dropped - bits).min(f64::MAX)
}

/// The least float that is at least `units / 2^bits`.
#[inline]
pub(crate) fn float_above<N: Exact>(units: &N, bits: u32) -> f64 {
    -float_below(&units.negated(), bits)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::number::{Decimal, Int, Scale};

    /// Infinities lie past every decimal.
    fn compare(float: f64, value: &Decimal) -> std::cmp::Ordering {
        Decimal::exactly(float).map_or(float.total_cmp(&0.0), |exact| exact.cmp(value))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

        #[test]
        fn the_floats_below_and_above_a_number_are_its_nearest_on_each_side(
            high in prop_oneof![any::<i64>(), -2_i64..=2], shift in prop_oneof![0_usize..70, 0_usize..2300], low in -2_i64..=2,
            bits in prop_oneof![0_u32..70, 1000_u32..1200, 0_u32..4000],
        ) {
            let units = (Int::from(high) << shift) + low;
            let (below, above) = (float_below(&units, bits), float_above(&units, bits));
            let value = Decimal::scaled(units.clone(), Scale::binary(bits));
            prop_assert!(compare(below, &value).is_le() && compare(below.next_up(), &value).is_gt(), "{below:e}");
            prop_assert!(compare(above, &value).is_ge() && compare(above.next_down(), &value).is_lt(), "{above:e}");
            if let Ok(narrow) = i128::try_from(units) {
                prop_assert_eq!(float_below(&narrow, bits).to_bits(), below.to_bits());
            }
        }

        #[test]
        fn a_float_means_all_the_digits_that_rust_prints_for_it(bits in any::<u64>(), cut in 0_u32..64) {
            let value = f64::from_bits(bits >> cut | bits & 1 << 63);
            prop_assert_eq!(Decimal::exactly(value), format!("{value:.1074}").parse().ok());
        }
    }
}
