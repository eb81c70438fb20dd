//! Seeded randomness that is the same on every platform and in every release.
//!
//! Only the `ChaCha8` key stream comes from a dependency. Every draw is derived from it here,
//! because a library may change how it samples, and stored seeds must keep their meaning.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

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
}
