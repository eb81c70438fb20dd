//! Seeded randomness that is the same on every platform and in every release.
//!
//! Only the `ChaCha8` key stream comes from a dependency. Every draw is derived from it here,
//! because a library may change how it samples, and stored seeds must keep their meaning.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::number::{Int, bits};

#[derive(Clone, Debug)]
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// The key is the seed in little-endian order, padded with zeros. Streams are independent.
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut cipher = ChaCha8Rng::from_seed(key);
        cipher.set_stream(stream);
        Self(cipher)
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0.next_u64()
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
