//! Seeded campaigns against a solver: each failure is shrunk, and shown with a proof.
//!
//! [`survey()`] maps what a solver gets right, and needs no domain. [`assert_correct`] is the one call for a
//! `#[test]`. [`Campaign`] sets the seed, the number of cases and the rest, and can return a [`Report`]
//! where `assert_correct` would panic. The features `proptest` and `quickcheck` add instances for
//! those crates.

#[cfg(feature = "cli")]
mod builtin;
pub(crate) mod cases;
mod closure;
pub(crate) mod engine;
pub(crate) mod finding;
pub(crate) mod guarded;
mod history;
pub(crate) mod investigate;
pub(crate) mod judge;
#[cfg(feature = "cli")]
pub(crate) mod outside;
#[cfg(feature = "cli")]
pub(crate) mod page;
pub(crate) mod plan;
#[cfg(any(feature = "proptest", feature = "quickcheck"))]
mod property;
mod report;
mod rows;
pub(crate) mod scope;
mod scoreboard;
#[cfg(feature = "cli")]
pub(crate) mod setup;
mod shrink;
#[cfg(feature = "cli")]
pub(crate) mod store;
pub(crate) mod style;
pub(crate) mod survey;
pub(crate) mod traced;
pub(crate) mod verdict;

pub use closure::{Campaign, assert_correct};
pub use finding::Finding;
pub use judge::{Precision, Reply};
#[cfg(feature = "proptest")]
pub use property::instances;
pub use report::Report;
pub use survey::{Rung, Standing, Survey, SurveyReport, survey};
pub use verdict::Kind;

/// Compiles and runs the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/your-solver.md")]
struct Manual;
