//! Seeded instances: the paper's random models, and families that are hard to get right.
//!
//! An instance is a graph shape, a weight model and any number of modifiers. [`case`] mixes them
//! all within a [`Domain`]. A seed gives the same instance on every platform: every draw is derived
//! here from the `ChaCha8` key stream, with integers and correctly rounded arithmetic only.

mod case;
mod domain;
mod family;
mod gate;
mod layout;
mod model;
mod recipe;
mod shape;
#[cfg(test)]
mod tests;

pub use case::{Case, case};
pub use domain::Domain;
pub(crate) use domain::bound;
pub(crate) use family::{Model, Modifier, Shape};
pub(crate) use gate::case_under;
pub(crate) use recipe::Recipe;

/// The version of the mapping from seeds to instances. Store it beside a seed: two releases with
/// the same version give the same instance for it.
pub const VERSION: u32 = 1;
