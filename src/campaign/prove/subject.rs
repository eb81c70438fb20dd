//! What the proofs ask of a machine, and which machines they run.

use std::hash::{Hash, Hasher};

use super::exhaustive::search::{Arena, Explored};
use super::halfway::{ModifiedDoublePush, ModifiedRefine};
use super::symbolic::scene::{Scene, Watched};
use crate::check::lockstep::{AUCTION, FLOW};
use crate::number::Scalable;
use crate::solver::auction::Auction;
use crate::solver::goldberg_kennedy::GoldbergKennedy;
use crate::solver::machine::Machine;
use crate::solver::order::Ties;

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

/// The machines under proof.
pub(super) trait Cast: Sync {
    /// Searches every run of a pair.
    fn explore(&self, arena: &Arena) -> Explored;
    /// Plays a scene with each machine. Neighbours in the list are compared.
    fn watch(&self, scene: &Scene) -> Vec<Watched>;
}

/// The implementations that every other command runs, and the paper's two forms between them.
pub(super) struct Real;

/// The paper's derivation, in its order.
pub(crate) const CHAIN: [&str; 4] = [FLOW, "modified refine", "modified double_push", AUCTION];

impl Cast for Real {
    fn explore(&self, arena: &Arena) -> Explored {
        arena.explore(Auction::new(arena.problem), GoldbergKennedy::new(arena.problem))
    }

    fn watch(&self, scene: &Scene) -> Vec<Watched> {
        vec![
            scene.watch_flow(CHAIN[0], GoldbergKennedy::new(scene.problem)),
            scene.watch(CHAIN[1], ModifiedRefine::new(scene.problem)),
            scene.watch(CHAIN[2], ModifiedDoublePush::new(scene.problem)),
            scene.watch(CHAIN[3], Auction::new(scene.problem)),
        ]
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
