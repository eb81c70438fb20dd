//! What the proofs ask of a machine.

use std::hash::{Hash, Hasher};

use crate::number::Scalable;
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::halfway::{ModifiedDoublePush, ModifiedRefine};
use crate::paper::machine::Machine;
use crate::paper::order::Ties;

/// A machine that a proof can fork, recognise and give any prices. Its `Hash` must write all that
/// a run can change.
pub(super) trait Subject<N>: Machine<N> + Clone + Hash {
    /// Overwrites the prices of the objects and, if it keeps any, of the persons.
    fn assume(&mut self, objects: &[N], persons: &[N]);
}

impl<N: Scalable + Hash> Subject<N> for Auction<'_, N> {
    fn assume(&mut self, objects: &[N], _: &[N]) {
        self.set_prices(objects);
    }
}

impl<N: Scalable + Hash> Subject<N> for GoldbergKennedy<'_, N> {
    fn assume(&mut self, objects: &[N], persons: &[N]) {
        self.set_prices(objects, persons);
    }
}

impl<N: Scalable + Hash> Subject<N> for ModifiedRefine<'_, N> {
    fn assume(&mut self, objects: &[N], persons: &[N]) {
        self.set_prices(objects, persons);
    }
}

impl<N: Scalable + Hash> Subject<N> for ModifiedDoublePush<'_, N> {
    fn assume(&mut self, objects: &[N], _: &[N]) {
        self.set_prices(objects);
    }
}

/// A tie rule as a set: bit `v` puts object `v` before the tied objects of lower index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Favoured(pub(super) u32);

impl Ties for Favoured {
    fn favours(self, object: usize) -> bool {
        self.0 >> object & 1 == 1
    }
}

/// Keeps every byte that `Hash` writes, so that unlike a hash it never confuses two states.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Key(pub(super) Vec<u8>);

impl Key {
    pub(super) fn set(&mut self, state: &impl Hash) {
        self.0.clear();
        state.hash(self);
    }
}

impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Indices and lengths are small, so most take one byte. 255 announces a full-width value.
    fn write_usize(&mut self, value: usize) {
        match u8::try_from(value) {
            Ok(byte) if byte < u8::MAX => self.0.push(byte),
            _ => self.0.extend([u8::MAX].into_iter().chain(value.to_le_bytes())),
        }
    }

    fn write_isize(&mut self, value: isize) {
        self.write_usize(value.cast_unsigned());
    }

    fn finish(&self) -> u64 {
        unreachable!("a key is compared whole")
    }
}
