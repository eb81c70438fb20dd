//! The five algorithms of the paper, as it writes them, and what they run on.
//!
//! | Algorithm | File |
//! |---|---|
//! | 1 and 2, Bertsekas' auction with epsilon-scaling | `auction` |
//! | 3, Goldberg and Kennedy's push-relabel | `goldberg_kennedy`, on a `network` |
//! | 4 and 5, the two forms between them | `halfway` |
//!
//! Each is a steppable [`machine`] on a [`problem`], generic over the number type. [`order`] holds
//! the choices that the paper leaves open. To read Algorithms 1 to 3 beside the pseudo-code, open
//! the two `steps` files; [`local`] is all that they can see.

pub(crate) mod auction;
pub(crate) mod goldberg_kennedy;
#[cfg(feature = "cli")]
pub(crate) mod halfway;
pub(crate) mod local;
pub(crate) mod machine;
mod network;
pub(crate) mod order;
pub(crate) mod problem;
