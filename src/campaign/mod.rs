//! Many checks at once: fuzzing, proofs and the experiment.

#[cfg(feature = "cli")]
pub(crate) mod experiment;
pub mod fuzz;
pub(crate) mod prove;
pub(crate) mod shard;
pub(crate) mod suite;
