//! The denominators that decimals and binary floats have.

use super::Int;

/// The number `2^twos * 5^fives`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scale {
    pub(super) twos: u32,
    pub(super) fives: u32,
}

impl Scale {
    pub(crate) fn decimal(places: u32) -> Self {
        Self { twos: places, fives: places }
    }

    pub(crate) fn binary(bits: u32) -> Self {
        Self { twos: bits, fives: 0 }
    }

    /// The decimal places that write its reciprocal.
    pub(crate) fn places(self) -> u32 {
        self.twos.max(self.fives)
    }

    pub(crate) fn int(self) -> Int {
        self.over(Self::default())
    }

    /// This scale times `2^bits`.
    pub(crate) fn finer(self, bits: u32) -> Self {
        Self { twos: self.twos + bits, ..self }
    }

    /// The least common multiple.
    pub(crate) fn join(self, other: Self) -> Self {
        Self { twos: self.twos.max(other.twos), fives: self.fives.max(other.fives) }
    }

    /// The quotient by a scale that divides this one.
    pub(crate) fn over(self, divisor: Self) -> Int {
        let fives = self.fives - divisor.fives;
        let odd = 5_u128.checked_pow(fives).map_or_else(|| Int::from(5).pow(fives as usize), Int::from);
        odd << (self.twos - divisor.twos) as usize
    }
}
