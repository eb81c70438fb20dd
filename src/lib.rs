//! Says whether an assignment-problem solver is right.

mod check;
mod error;
pub mod format;
pub mod generate;
mod instance;
mod number;
mod random;
mod solver;

pub use check::certificate::check_solution;
pub use check::flaw::{Flaw, FlawKind};
pub use error::{Error, Place, Result};
pub use instance::{Answer, Certificate, Cover, HallViolator, Instance, Prices, Side, Solution, Status};
pub use number::{Decimal, Rational};
pub use solver::solve;
