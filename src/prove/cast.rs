//! Which machines the proofs run.

use super::exhaustive::search::{Arena, Explored};
use super::symbolic::scene::{Scene, Watched};
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::halfway::{ModifiedDoublePush, ModifiedRefine};
use crate::verify::lockstep::{AUCTION, FLOW};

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
