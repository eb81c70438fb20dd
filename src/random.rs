//! Seeded randomness that is the same on every platform and in every release.
//!
//! Every draw is derived here from the key stream of Bernstein's `ChaCha8`, because a library may change how it
//! samples, and stored seeds must keep their meaning.

use crate::number::{Int, bits};

#[derive(Clone, Debug)]
pub(crate) struct Random {
    /// The cipher's input: four constants, the key, the number of the next block, and the stream.
    input: [u32; 16],
    block: [u32; 16],
    /// How much of the block has been handed out.
    used: usize,
}

impl Random {
    /// The key is the seed in little-endian order, padded with zeros. Streams are independent.
    #[expect(clippy::cast_possible_truncation, reason = "each number is split into its halves")]
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        let mut input = [0; 16];
        input[..6].copy_from_slice(&[
            0x6170_7865,
            0x3320_646e,
            0x7962_2d32,
            0x6b20_6574,
            seed as u32,
            (seed >> 32) as u32,
        ]);
        input[14..].copy_from_slice(&[stream as u32, (stream >> 32) as u32]);
        Self { input, block: [0; 16], used: 16 }
    }

    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        if self.used == 16 {
            self.next_block();
        }
        self.used += 2;
        u64::from(self.block[self.used - 2]) | u64::from(self.block[self.used - 1]) << 32
    }

    fn next_block(&mut self) {
        let mut x = self.input;
        macro_rules! quarter_rounds {
            ($($a:literal $b:literal $c:literal $d:literal),*) => {$(
                quarter_rounds!($a += $b, $d <<< 16; $c += $d, $b <<< 12; $a += $b, $d <<< 8; $c += $d, $b <<< 7);
            )*};
            ($($sum:literal += $term:literal, $mixed:literal <<< $bits:literal);*) => {$(
                x[$sum] = x[$sum].wrapping_add(x[$term]);
                x[$mixed] = (x[$mixed] ^ x[$sum]).rotate_left($bits);
            )*};
        }
        for _ in 0..4 {
            // The columns of the 4x4 state, and then its diagonals.
            quarter_rounds!(0 4 8 12, 1 5 9 13, 2 6 10 14, 3 7 11 15, 0 5 10 15, 1 6 11 12, 2 7 8 13, 3 4 9 14);
        }
        (self.block, self.used) = (std::array::from_fn(|at| x[at].wrapping_add(self.input[at])), 0);
        self.input[12] = self.input[12].wrapping_add(1);
        self.input[13] += u32::from(self.input[12] == 0);
    }

    /// Uniform in `0..bound`, by rejection. The bound must be positive.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        let biased = bound.wrapping_neg() % bound;
        loop {
            let word = self.word();
            if word >= biased {
                return word % bound;
            }
        }
    }

    /// Uniform in `0..len`. The length must be positive.
    pub(crate) fn index(&mut self, len: usize) -> usize {
        usize::try_from(self.below(len as u64)).expect("the draw is below a usize")
    }

    /// Uniform in `low..=high`, which must not be empty.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.index(high - low + 1)
    }

    /// Uniform in `low..=high`, which must not be empty. Up to 64 bits it is one [`Self::below`].
    pub(crate) fn int_between(&mut self, low: &Int, high: &Int) -> Int {
        let count = high - low + Int::ONE;
        if let Ok(count) = u64::try_from(&count) {
            return low + self.below(count);
        }
        let (wanted, words) = (bits(&count), bits(&count).div_ceil(64));
        loop {
            let draw = (0..words).fold(Int::ZERO, |sum, _| (sum << 64) + self.word()) >> (64 * words - wanted);
            if draw < count {
                return low + draw;
            }
        }
    }

    /// Uniform among the multiples of 2^-53 in `0.0..1.0`. No step rounds.
    #[expect(clippy::cast_precision_loss, reason = "53 bits fit an f64")]
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    /// One of the items, which must not be none.
    pub(crate) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.index(items.len())].clone()
    }

    /// One of the items, each as likely as its share.
    pub(crate) fn weighted<T: Copy>(&mut self, items: &[(u64, T)]) -> T {
        let draw = self.below(items.iter().map(|(share, _)| share).sum());
        let mut passed = 0;
        let found = items.iter().find(|(share, _)| {
            passed += share;
            draw < passed
        });
        found.expect("the draw is below the sum of the shares").1
    }

    /// Fisher and Yates's shuffle, from the back.
    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}
