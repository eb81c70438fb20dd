//! Binary floats as decimals: exactly, or as the shortest that reads back as the same float.

use std::fmt::{LowerExp, Write};

use dashu_base::DivRem;

use super::cell::{Cell, Gap, Weight};
use super::limits::Cause;
use crate::number::{Decimal, Int, Scale, power_of_ten, times_power_of_two};

/// An `f32` or `f64`, in whose type whole numbers below `exact` print as themselves.
#[inline]
pub(super) fn native<F: Copy + Into<f64> + LowerExp>(value: F, exact: u64, text: &mut String) -> Result<Cell, Cause> {
    let wide: f64 = value.into();
    #[expect(clippy::cast_possible_truncation, reason = "the next line checks that nothing was lost")]
    let whole = wide as i64;
    #[expect(clippy::cast_precision_loss, clippy::float_cmp, reason = "exact below 2^53")]
    if whole.unsigned_abs() < exact && whole as f64 == wide {
        return Ok(Cell::Weight(Weight::whole(whole)));
    }
    text.clear();
    write!(text, "{value:e}").map_err(|error| error.to_string())?;
    Cell::parse(text)
}

/// The fields of a float for which Rust has no type.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    negative: bool,
    exponent: i32,
    /// With its leading bit.
    significand: u64,
    /// The bits in the exponent, and those in the significand after the leading one.
    widths: (u32, i32),
}

impl Binary {
    pub(super) fn half(bits: u16) -> Self {
        let exponent = i32::from(bits >> 10 & 31);
        let significand = u64::from(bits & 1023) | u64::from(exponent > 0) << 10;
        Self { negative: bits >> 15 == 1, exponent, significand, widths: (5, 10) }
    }

    /// The value of a half, which a double holds.
    pub(super) fn widened(self) -> f64 {
        let size = match (self.exponent, u16::try_from(self.significand).unwrap_or(0)) {
            (31, 1024) => f64::INFINITY,
            (31, _) => f64::NAN,
            (exponent, significand) => times_power_of_two(significand.into(), exponent.max(1) - 25),
        };
        if self.negative { -size } else { size }
    }

    /// The 80-bit `long double` of x86, unless the bits cannot be one.
    pub(super) fn extended(significand: u64, top: u16) -> Option<Self> {
        let exponent = i32::from(top & 0x7fff);
        ((significand >> 63 == 1) == (exponent > 0)).then_some(Self {
            negative: top >> 15 == 1,
            exponent,
            significand,
            widths: (15, 63),
        })
    }

    #[inline]
    pub(super) fn cell(self, is_shortest: bool) -> Cell {
        let (top, fraction) = ((1 << self.widths.0) - 1, self.widths.1);
        let power_of_two = self.significand == 1 << fraction;
        if self.exponent == top {
            let infinity = if self.negative { Gap::MinusInfinity } else { Gap::Infinity };
            return Cell::Gap(if power_of_two { infinity } else { Gap::NotANumber });
        }
        let shift = self.exponent.max(1) - top / 2 - fraction;
        let size = if self.significand == 0 {
            Weight::whole(0)
        } else if shift <= 0 && self.significand.trailing_zeros() >= shift.unsigned_abs() {
            Weight::whole(self.significand >> shift.unsigned_abs())
        } else if is_shortest {
            Weight::Long(Box::new(shortest(self.significand, shift, power_of_two && self.exponent > 1)))
        } else {
            let units = Int::from(self.significand) << shift.max(0).unsigned_abs() as usize;
            Weight::Long(Box::new(Decimal::scaled(units, Scale::binary(shift.min(0).unsigned_abs()))))
        };
        Cell::Weight(if self.negative { size.negated() } else { size })
    }
}

/// The shortest decimal that rounds to `significand * 2^shift`. Just below a power of two the
/// floats lie twice as close, which `lopsided` says.
fn shortest(significand: u64, shift: i32, lopsided: bool) -> Decimal {
    // In quarters of the last bit, then as whole numbers over `10^places`.
    let quarters = shift - 2;
    let places = quarters.min(0).unsigned_abs();
    let unit =
        if quarters < 0 { Int::from(5).pow(places as usize) } else { Int::ONE << quarters.unsigned_abs() as usize };
    let value = Int::from(significand) * 4 * &unit;
    // A tie rounds to the even significand, so only that one owns the ends of its interval.
    let open = Int::from(significand % 2);
    let (below, above) = (&unit * if lopsided { 1 } else { 2 } - &open, &unit * 2 - &open);
    let mut step = power_of_ten(u32::try_from(crate::number::bits(&value) * 31 / 100 + 1).unwrap_or(0));
    loop {
        let (steps, down): (Int, Int) = (&value).div_rem(&step);
        let up = &step - &down;
        let nearer_down = down < up || (down == up && &steps % 2_i8 == 0);
        if down <= below && (nearer_down || up > above) {
            return Decimal::new(value - down, places);
        }
        if up <= above {
            return Decimal::new(value + up, places);
        }
        step /= 10_u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_for_the_shortest_decimal_agrees_with_rusts_own_printing() {
        let powers = (1..255).map(|exponent| exponent << 23);
        for bits in (1..0x7f80_0000_u32).step_by(1_000_003).chain(powers) {
            let (exponent, fraction) = (i32::try_from(bits >> 23).unwrap(), u64::from(bits & 0x7f_ffff));
            let significand = fraction | u64::from(exponent > 0) << 23;
            let found = shortest(significand, exponent.max(1) - 150, fraction == 0 && exponent > 1);
            let printed: Decimal = format!("{:e}", f32::from_bits(bits)).parse().unwrap();
            // Exactly halfway between two shortest decimals, either will do.
            assert_eq!(found.to_string().parse::<f32>().unwrap().to_bits(), bits);
            assert_eq!(
                found.to_string().trim_matches(['0', '.']).len(),
                printed.to_string().trim_matches(['0', '.']).len()
            );
        }
    }
}
