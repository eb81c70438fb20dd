//! The main job: lockstep equivalence, then every suitable solver against a certificate.
//!
//! This module holds all that needs both a solver and a check.

pub(crate) mod answer;
pub(crate) mod audit;
#[cfg(feature = "cli")]
pub(crate) mod float;
mod gated;
pub(crate) mod lockstep;
#[cfg(feature = "cli")]
pub(crate) mod readings;
#[cfg(feature = "cli")]
pub(crate) mod suite;

use serde::Serialize;

use self::lockstep::{Lockstep, Tally};
use crate::check::certificate::certify;
use crate::check::reader::Stop;
use crate::error::Result;
use crate::instance::hopcroft_karp;
use crate::instance::{Instance, Solution};
use crate::number::with_exact;
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::machine::Machine;
use crate::paper::problem::{Scaling, check_alpha};
use crate::solver::{Algorithm, Optimum, Options, brute_force, infeasible, limit, rounding, solve_unchecked};
use crate::trace::{Rule, Violation};

/// The verdict of [`verify`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// What the lockstep run checked before it ended. All zero on an infeasible instance.
    #[serde(flatten)]
    pub tally: Tally,
    /// The solvers whose certificates passed.
    pub solvers: Vec<Algorithm>,
    /// The proved result, unless something failed before there was one.
    #[serde(flatten)]
    pub solution: Option<Solution>,
    /// The first check that failed.
    pub violation: Option<Violation>,
}

/// One line: the verdict, and how far the lockstep run went.
impl std::fmt::Display for Verification {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let extent = crate::words::extent(self.tally.phases, self.tally.steps);
        match &self.violation {
            Some(violation) => write!(f, "fails after {extent}: {violation}"),
            None => write!(f, "holds: {extent}"),
        }
    }
}

impl Verification {
    /// Whether every check passed. That includes a proof that the instance is infeasible.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.violation.is_none()
    }
}

/// Runs the auction and Goldberg-Kennedy in lockstep, checking each step and the paper's
/// invariants, and then checks the certificate of every solver that suits the instance's size.
/// A step costs a scan of its person's edges, and memory does not grow with the steps.
///
/// An infeasible instance gets a checked Hall violator. With [`Options::partial`], the solvers'
/// partial solutions are then checked too. Under a cost limit, the lockstep run is on the plain
/// instance that stands for it, and each certificate is checked against the instance itself.
///
/// ```
/// use lapcheck::{Instance, Options, verify};
///
/// let verification = verify(&Instance::dense([[0, 1], [0, 1]])?, &Options::default())?;
/// assert!(verification.holds());
/// assert_eq!((verification.tally.phases, verification.tally.steps), (1, 2));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If alpha is not above 1, the run is past a limit, or its steps run out.
pub fn verify(instance: &Instance, options: &Options) -> Result<Verification> {
    verify_watched(instance, options, &|_| {})
}

/// Hears, in words, of each stage of a verification as it begins.
pub(crate) type Watcher<'a> = &'a dyn Fn(std::fmt::Arguments);

pub(crate) fn verify_watched(instance: &Instance, options: &Options, watcher: Watcher) -> Result<Verification> {
    check_alpha(&options.alpha)?;
    let mut report = Verification { tally: Tally::default(), solvers: Vec::new(), solution: None, violation: None };
    if let Err(stop) = report.fill(instance, options, watcher) {
        report.violation = Some(stop.verdict()?);
    }
    Ok(report)
}

impl Verification {
    fn fill(&mut self, instance: &Instance, options: &Options, watcher: Watcher) -> Result<(), Stop> {
        let is_gated = instance.cost_limit().is_some();
        if !is_gated && let Some(violator) = hopcroft_karp::hall_violator(instance.graph()) {
            self.solution = Some(certified(instance, "the feasibility test", infeasible(violator))?);
            if !options.partial {
                return Ok(());
            }
        } else {
            let mut run = |plain: &Instance| lockstep(plain, options, &mut self.tally, watcher);
            let solution =
                if is_gated { limit::solve(instance, true, &mut run)? } else { run(instance)?.into_solution(instance) };
            self.solution = Some(certified(instance, "the lockstep run", solution)?);
            self.solvers = vec![Algorithm::Auction, Algorithm::GoldbergKennedy];
        }
        // Two proved optima are equal, so the costs need no comparison of their own.
        for &algorithm in Algorithm::ALL {
            if !self.solvers.contains(&algorithm) && suits(algorithm, instance, is_gated || self.tally.phases == 0) {
                watcher(format_args!("solving with {algorithm}"));
                certified(instance, algorithm.name(), solve_unchecked(instance, algorithm, options)?)?;
                self.solvers.push(algorithm);
            }
        }
        Ok(())
    }
}

fn certified(instance: &Instance, solver: &str, solution: Solution) -> Result<Solution, Violation> {
    match certify(instance, solution) {
        Ok(certified) => Ok(certified.into_inner()),
        Err(flaw) => Err(Violation::new(Rule::Certificate, format!("{solver} is wrong: {flaw}"))),
    }
}

/// Whether a solver's worst case on this size is bearable. A `partial` solve adds an edge to each row.
fn suits(algorithm: Algorithm, instance: &Instance, partial: bool) -> bool {
    let (pairs, edges) = (instance.full_size() as u64, instance.edge_count() as u64);
    match algorithm {
        Algorithm::BruteForce if partial => pairs <= 5 && instance.rows().max(instance.cols()) <= 8,
        Algorithm::BruteForce => brute_force::work(instance) <= 50_000,
        Algorithm::Hungarian => pairs.saturating_mul(edges) <= 10_000_000_000,
        _ => true,
    }
}

/// For the benchmarks, and no part of the API: whether the lockstep run of a feasible instance holds.
#[doc(hidden)]
#[must_use]
pub fn lockstep_alone(instance: &Instance) -> bool {
    lockstep(instance, &Options::default(), &mut Tally::default(), &|_| {}).is_ok()
}

/// The lockstep run of a feasible instance. `tally` is filled however it ends.
pub(crate) fn lockstep(
    instance: &Instance,
    options: &Options,
    tally: &mut Tally,
    watcher: Watcher,
) -> Result<Optimum, Stop> {
    let square = instance.balanced();
    let scaling = Scaling::new(&square, &options.alpha, options.max_steps)?;
    Ok(with_exact!(long &scaling.bound, N => {
        let problem = scaling.problem::<N>();
        let mut pair = Lockstep::new(&scaling, &problem, Auction::new(&problem), GoldbergKennedy::new(&problem));
        let outcome = pair.run(options.order, &|phase| watcher(format_args!("lockstep, phase {phase} of {}", scaling.phases)));
        *tally = pair.tally;
        outcome?;
        // The run has shown both machines to end in this same state.
        rounding::optimum(instance, &square, pair.auction.holders(), pair.auction.prices(), &problem.unit, tally.steps)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_whose_certificate_fails_is_named() {
        let instance = Instance::dense([[1, 2], [2, 9]]).unwrap();
        let elsewhere = crate::solve(&Instance::dense([[1, 2], [2, 1]]).unwrap()).unwrap();
        let violation = certified(&instance, "greedy", elsewhere).unwrap_err();
        assert_eq!(
            violation.to_string(),
            "greedy is wrong: it reports the cost 2, but its pairs sum to 10 [certificate]"
        );
    }

    #[test]
    fn a_watcher_hears_of_every_phase_and_every_further_solver() {
        let (instance, heard) = (Instance::dense([[1, 2], [2, 9]]).unwrap(), std::cell::RefCell::new(Vec::new()));
        verify_watched(&instance, &Options::default(), &|stage| heard.borrow_mut().push(stage.to_string())).unwrap();
        assert_eq!(heard.borrow()[..3], ["lockstep, phase 1 of 2", "lockstep, phase 2 of 2", "solving with tuned"]);
    }

    #[test]
    fn a_verification_with_a_violation_does_not_hold() {
        let passed = verify(&Instance::dense([[1]]).unwrap(), &Options::default()).unwrap();
        assert!(passed.holds());
        assert!(!Verification { violation: Some(Violation::new(Rule::Equivalence, "")), ..passed }.holds());
    }

    #[test]
    fn a_solver_is_left_out_where_its_worst_case_is_too_slow() {
        let diagonal = |rows, cols| Instance::sparse(rows, cols, (0..rows).map(|at| (at, at, 0))).unwrap();
        let partial =
            [(5, 8), (6, 8), (5, 9)].map(|(rows, cols)| suits(Algorithm::BruteForce, &diagonal(rows, cols), true));
        assert_eq!(partial, [true, false, false]);
        assert_eq!([100_000, 100_001].map(|n| suits(Algorithm::Hungarian, &diagonal(n, n), false)), [true, false]);
    }
}
