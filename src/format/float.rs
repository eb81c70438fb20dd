//! Binary floats as decimals: exactly, or as the shortest that reads back as the same float.

use std::fmt::{LowerExp, Write};

use dashu_base::DivRem;

use super::cell::{Cell, Gap, Weight};
use super::fault::Result;
use crate::number::{Decimal, Int, Scale, power_of_ten, times_power_of_two};

/// An `f32` or `f64`, in whose type whole numbers below `exact` print as themselves.
#[inline]
pub(super) fn native<F: Copy + Into<f64> + LowerExp>(value: F, exact: u64, text: &mut String) -> Result<Cell> {
    let wide: f64 = value.into();
    #[expect(clippy::cast_possible_truncation, reason = "the next line checks that nothing was lost")]
    let whole = wide as i64;
    #[expect(clippy::cast_precision_loss, clippy::float_cmp, reason = "exact below 2^53")]
    if whole.unsigned_abs() < exact && whole as f64 == wide {
        return Ok(Cell::Weight(Weight::whole(whole)));
    }
    text.clear();
    write!(text, "{value:e}").expect("a string takes any text");
    Cell::parse(text)
}

/// The value of a half, which a double holds.
pub(super) fn half(bits: u16) -> f64 {
    let size = match (i32::from(bits >> 10 & 31), bits & 1023) {
        (31, 0) => f64::INFINITY,
        (31, _) => f64::NAN,
        (0, fraction) => times_power_of_two(fraction.into(), -24),
        (exponent, fraction) => times_power_of_two((fraction | 1024).into(), exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// A float for which Rust has no type. Its sign and exponent are in `top`, and its significand has
/// its leading bit. `widths` are the bits in the exponent, and those in the significand after that one.
#[inline]
pub(super) fn foreign(top: u16, significand: u64, widths: (u32, i32), is_shortest: bool) -> Cell {
    let most = (1 << widths.0) - 1;
    let (negative, exponent, power_of_two) =
        (top >> widths.0 == 1, i32::from(top) & most, significand == 1 << widths.1);
    if exponent == most {
        let infinity = if negative { Gap::MinusInfinity } else { Gap::Infinity };
        return Cell::Gap(if power_of_two { infinity } else { Gap::NotANumber });
    }
    let shift = exponent.max(1) - most / 2 - widths.1;
    let size = if significand == 0 || (shift <= 0 && significand.trailing_zeros() >= shift.unsigned_abs()) {
        Weight::whole(significand.unbounded_shr(shift.unsigned_abs()))
    } else if is_shortest {
        Weight::Long(Box::new(shortest(significand, shift, power_of_two && exponent > 1)))
    } else {
        let units = Int::from(significand) << shift.max(0).unsigned_abs() as usize;
        Weight::Long(Box::new(Decimal::scaled(units, Scale::binary(shift.min(0).unsigned_abs()))))
    };
    Cell::Weight(if negative { size.negated() } else { size })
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
