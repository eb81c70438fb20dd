//! Says whether an assignment-problem solver is right.
//!
//! An [`Instance`] is a weighted bipartite graph. Its rows are persons and its columns are objects,
//! and the task is to match every vertex of the smaller side at the least total weight. All
//! arithmetic is exact. An [`Error`] always means that nothing could be judged; a verdict, good or
//! bad, is a value with a `holds` method.
//!
//! # Test your solver
//!
//! One call in a `#[test]` runs a closure on thousands of seeded instances. It panics with a shrunk
//! counterexample, a better answer and the proof. [`fuzz::Campaign`] has the settings.
//!
//! ```should_panic
//! use lapcheck::generate::Domain;
//! use lapcheck::{Answer, Instance};
//!
//! /// Each row takes its cheapest free column, which is not always best.
//! fn greedy(instance: &Instance) -> Answer {
//!     let mut free: Vec<usize> = (0..instance.cols()).collect();
//!     Answer::assignment((0..instance.rows()).map(|row| {
//!         free.sort_by_key(|&col| instance.weight(row, col));
//!         free.remove(0)
//!     }))
//! }
//!
//! lapcheck::fuzz::assert_correct(&Domain::default().sizes(1..=5).square().complete(), greedy);
//! ```
//!
//! # Solve, and judge one answer
//!
//! Every [`Solution`] carries a [`Certificate`], which [`check_solution`] judges with no solver.
//! [`check()`] judges anyone's [`Answer`] and gives a witness when it is wrong.
//!
//! ```
//! use lapcheck::{Answer, FlawKind, Instance, check, check_solution, solve};
//!
//! let instance = Instance::with_missing([[Some(4), None, Some(3)], [Some(2), Some(0), Some(5)]])?;
//! let solution = solve(&instance)?;
//! assert_eq!(solution.cost, Some(3.into()));
//! assert!(check_solution(&instance, &solution).is_ok());
//!
//! let flaw = check(&instance, &Answer::assignment([0, 1]))?.flaw.unwrap();
//! assert_eq!(flaw.kind, FlawKind::Suboptimal);
//! assert!(flaw.witness.contains("row 0 to column 2 would save 1"));
//! # Ok::<(), lapcheck::Error>(())
//! ```
//!
//! # Check the equivalence
//!
//! Alfaro, Perez, Valencia and Vargas, "The equivalence between two classic algorithms for the
//! assignment problem", argue that Bertsekas' auction and Goldberg and Kennedy's algorithm take the
//! same steps in the same order. [`verify()`] runs independent implementations of both in lockstep.
//!
//! ```
//! use lapcheck::generate::{Domain, case};
//! use lapcheck::{Options, Order, verify};
//!
//! let options = Options::default().alpha(2).order(Order::Lifo);
//! for index in 0..20 {
//!     let instance = case(1, index, &Domain::default())?.instance;
//!     assert_eq!(verify(&instance, &options)?.violation, None);
//! }
//! # Ok::<(), lapcheck::Error>(())
//! ```
//!
//! [`write_trace`] records a run, [`diff()`] finds the first step at which two traces differ, and
//! [`audit()`] replays a trace from any program and names the first rule that it breaks.
//!
//! # Test your auction bid by bid
//!
//! A [`Recorder`] takes an auction's phases, bids and prices in its own numbers. Return it from a closure, and
//! [`assert_legal`] shrinks to the first illegal bid, while [`assert_paper_steps`] demands the paper's own.
//!
//! # Where instances come from
//!
//! [`Instance::dense`], [`Instance::with_missing`] and [`Instance::sparse`] build one in code,
//! and [`Instance::from_f64`] and [`Instance::from_f32`] from binary floats.
//! [`format`](mod@format) reads and writes files, and [`generate`] draws seeded ones.
//!
//! # Features
//!
//! `cli`, on by default, builds the binary; a library user can turn it off. `proptest` and
//! `quickcheck` add instances for those crates.

// Much is there for the command alone. Code that nothing uses still shows in the build that has it.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod embed;
mod error;
#[cfg(feature = "cli")]
mod experiment;
#[cfg(feature = "cli")]
mod files;
pub mod format;
pub mod fuzz;
pub mod generate;
mod halt;
mod instance;
mod memory;
mod number;
mod paper;
#[cfg(feature = "cli")]
mod prove;
mod random;
#[cfg(feature = "cli")]
mod report;
mod setters;
mod shard;
mod solver;
mod trace;
mod verify;
mod words;

pub use check::audit::{Audit, AuditOptions};
pub use check::certificate::check_solution;
pub use check::diff::{Comparison, Difference, Entry, diff, diff_within};
pub use check::flaw::{Flaw, FlawKind};
pub use check::judge::explanation::Explanation;
pub use check::judge::judgement::{Judgement, Outcome};
pub use check::judge::policy::CheckOptions;
pub use error::{Error, Place, Result};
pub use fuzz::traced::recorded::{assert_legal, assert_paper_steps};
pub use instance::{Answer, Certificate, Cover, HallViolator, Instance, LimitPrices, Prices, Side, Solution, Status};
pub use number::{Decimal, Precision, Rational};
pub use paper::order::Order;
#[doc(hidden)]
pub use solver::solve_unchecked;
pub use solver::{Algorithm, Options, TraceStyle, solve, solve_with, write_trace};
pub use trace::{Recorder, Rule, TraceValue, Violation};
pub use verify::answer::{check, check_with};
pub use verify::audit::audit;
pub use verify::lockstep::Tally;
#[doc(hidden)]
pub use verify::lockstep_alone;
pub use verify::{Verification, verify};
