//! Integers of 256 bits, which hold the exact prices of a run on doubles with no allocation.

use ethnum::I256;

use super::{Exact, Int, Number, Scalable};

impl Number for I256 {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

impl Scalable for I256 {
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, divisor: &Self) -> Self {
        self.div_euclid(*divisor)
    }
}

impl Exact for I256 {
    fn from_int(value: &Int) -> Self {
        let high: Int = value >> 128;
        let low = u128::try_from(value - (&high << 128)).expect("the remainder has 128 bits");
        Self::from_words(i128::from_int(&high), low.cast_signed())
    }
    fn to_int(&self) -> Int {
        let (high, low) = self.into_words();
        (Int::from(high) << 128) + low.cast_unsigned()
    }
    fn shifted(value: i64, bits: u32) -> Self {
        Self::from(value) << bits
    }
    fn leading(&self, bits: u32) -> i64 {
        i64::try_from(self >> bits.min(Self::BITS - 1)).expect("the caller drops enough bits")
    }
    fn bit_len(&self) -> u32 {
        Self::BITS - self.unsigned_abs().leading_zeros()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_computes_as_integers_of_any_width_do() {
        let sizes = [0, 1, 63, 64, 127, 128, 129, 253].map(|bits| Int::ONE << bits);
        let values: Vec<Int> = sizes.iter().flat_map(|size| [size - 1, size.clone(), -size, -size - 1]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (I256::from_int(a), I256::from_int(b));
            assert_eq!((x.plus(&y).to_int(), x.minus(&y).to_int(), x.cmp(&y)), (a + b, a - b, a.cmp(b)));
            assert_eq!((x.bit_len(), x.leading(200)), (a.bit_len(), a.leading(200)));
            assert!(a.bit_len() + b.bit_len() > 255 || x.times(&y).to_int() == a * b);
            assert!(*b <= Int::ZERO || x.over(&y).to_int() == a.over(b));
        }
        assert_eq!(I256::shifted(-3, 200).to_int(), Int::shifted(-3, 200));
    }
}
