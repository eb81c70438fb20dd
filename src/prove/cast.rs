//! Which machines the proofs run.

use super::exhaustive::search::{Arena, Explored};
use super::symbolic::scene::{Scene, Watched};
use crate::check::reader::Stop;
use crate::number::with_exact;
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::halfway::{ModifiedDoublePush, ModifiedRefine};
use crate::paper::order::Order;
use crate::paper::problem::Scaling;
use crate::trace::Violation;
use crate::verify::lockstep::{AUCTION, FLOW, Lockstep};

/// The machines under proof.
pub(super) trait Cast: Sync {
    /// Searches every run of a pair.
    fn explore(&self, arena: &Arena) -> Explored;
    /// Plays a scene with each machine. Neighbours in the list are compared.
    fn watch(&self, scene: &Scene) -> Vec<Result<Watched, Violation>>;
    /// One whole run in lockstep, in the integers that `verify` would take. Returns its steps.
    fn run(&self, scaling: &Scaling, order: Order) -> Result<u64, Stop>;
}

/// The implementations that every other command runs, and the paper's two forms between them.
pub(super) struct Real;

/// The paper's derivation, in its order.
pub(crate) const CHAIN: [&str; 4] = [FLOW, "modified refine", "modified double_push", AUCTION];

impl Cast for Real {
    fn explore(&self, arena: &Arena) -> Explored {
        arena.explore(Auction::new(arena.problem), GoldbergKennedy::new(arena.problem))
    }

    fn watch(&self, scene: &Scene) -> Vec<Result<Watched, Violation>> {
        vec![
            scene.watch_flow(CHAIN[0], &mut GoldbergKennedy::new(scene.problem)),
            scene.watch(CHAIN[1], &mut ModifiedRefine::new(scene.problem)),
            scene.watch(CHAIN[2], &mut ModifiedDoublePush::new(scene.problem)),
            scene.watch(CHAIN[3], &mut Auction::new(scene.problem)),
        ]
    }

    fn run(&self, scaling: &Scaling, order: Order) -> Result<u64, Stop> {
        with_exact!(long &scaling.bound, N => {
            let problem = &scaling.problem::<N>();
            let mut pair = Lockstep::new(scaling, problem, Auction::new(problem), GoldbergKennedy::new(problem));
            pair.run(order, &|_| {}).map(|()| pair.tally.steps)
        })
    }
}
