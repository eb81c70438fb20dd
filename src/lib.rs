//! Says whether an assignment-problem solver is right.

// Much of the crate's private code serves the commands alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod campaign;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod files;
pub mod format;
pub mod generate;
mod instance;
mod number;
mod random;
#[cfg(feature = "cli")]
mod report;
mod solver;
mod trace;

pub use campaign::fuzz;
pub use check::answer::{Judgement, check};
pub use check::audit::{Audit, AuditOptions, audit};
pub use check::certificate::check_solution;
pub use check::diff::{Comparison, Difference, Entry, diff};
pub use check::flaw::{Flaw, FlawKind};
pub use check::lockstep::Tally;
pub use check::verify::{Verification, verify};
pub use error::{Error, Place, Result};
pub use instance::{Answer, Certificate, Cover, HallViolator, Instance, Prices, Side, Solution, Status};
pub use number::{Decimal, Rational};
pub use solver::{Algorithm, Options, Order, TraceStyle, solve, solve_with, write_trace};
pub use trace::{Rule, Violation};
