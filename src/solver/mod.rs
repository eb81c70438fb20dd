//! The solvers, one algorithm to a file, behind one interface.

pub(crate) mod brute_force;
pub(crate) mod flow_assign;
pub(crate) mod hungarian;
pub(crate) mod limit;
pub(crate) mod literal;
mod optimum;
mod options;
mod partial;
pub(crate) mod rounding;
pub(crate) mod small;
mod traced;
pub(crate) mod tuned;

pub(crate) use optimum::Optimum;
pub use options::{Algorithm, Options};
pub use traced::{TraceStyle, write_trace};

use crate::check::certificate::{Certified, certify};
use crate::error::{Error, Result};
use crate::instance::{Certificate, HallViolator, Instance, Solution, Status, hopcroft_karp};

/// Solves an instance exactly with the default solver. The certificate has passed [`check_solution`](crate::check_solution).
///
/// ```
/// use lapcheck::{Instance, solve};
///
/// // Both workers are quickest at the first job, but the second gains more by it.
/// let solution = solve(&Instance::dense([[3, 4], [1, 9]])?)?;
/// assert_eq!(solution.assignment, Some(vec![Some(1), Some(0)]));
/// assert_eq!(solution.cost, Some(5.into()));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// As [`solve_with`]. An infeasible instance is no error, but a solution with a Hall violator.
pub fn solve(instance: &Instance) -> Result<Solution> {
    solve_with(instance, Algorithm::default(), &Options::default())
}

/// Solves an instance exactly with the chosen solver, and checks the certificate.
///
/// ```
/// use lapcheck::{Algorithm, Instance, Options, Status, solve_with};
///
/// // Two workers can do only the first job, so the cheaper one gets it.
/// let instance = Instance::with_missing([[Some(3), None], [Some(1), None]])?;
/// let mut options = Options::default();
/// options.partial = true;
/// let solution = solve_with(&instance, Algorithm::Auction, &options)?;
/// assert_eq!((solution.status, solution.assignment), (Status::Partial, Some(vec![None, Some(0)])));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If alpha is not above 1, the work is past the solver's limits, its steps run out, or its certificate fails.
pub fn solve_with(instance: &Instance, algorithm: Algorithm, options: &Options) -> Result<Solution> {
    certified(instance, algorithm, options).map(Certified::into_inner)
}

/// As [`solve_with`], with the evidence that the certificate has passed.
pub(crate) fn certified<'a>(instance: &'a Instance, algorithm: Algorithm, options: &Options) -> Result<Certified<'a>> {
    certify_own(instance, solve_unchecked(instance, algorithm, options)?)
}

/// Lets a built-in solver's solution through only if its certificate passes.
pub(crate) fn certify_own(instance: &Instance, solution: Solution) -> Result<Certified<'_>> {
    certify(instance, solution)
        .map_err(|flaw| Error::Undecided(format!("lapcheck's own solver is wrong on this instance: {flaw}")))
}

/// The checked proof that no full matching exists, if none does.
pub(crate) fn infeasibility(instance: &Instance) -> Result<Option<HallViolator>> {
    let Some(violator) = hopcroft_karp::hall_violator(instance.graph()) else { return Ok(None) };
    certify_own(instance, infeasible(violator.clone())).map(|_| Some(violator))
}

/// The solve alone, whose certificate nobody has checked. It is for timing, and no part of the API.
#[doc(hidden)]
pub fn solve_unchecked(instance: &Instance, algorithm: Algorithm, options: &Options) -> Result<Solution> {
    let mut of_feasible = |feasible: &Instance| {
        let denied = |_| Error::Undecided(format!("{algorithm} denies a matching that is there"));
        optimum(feasible, algorithm, options)?.map_err(denied)
    };
    if instance.cost_limit().is_some() {
        return limit::solve(instance, false, &mut of_feasible);
    }
    match optimum(instance, algorithm, options)? {
        Ok(optimum) => Ok(optimum.into_solution(instance)),
        Err(_) if options.partial => partial::solve(instance, of_feasible),
        Err(violator) => Ok(infeasible(violator)),
    }
}

/// The best full matching with its step count, or why there is none. A cost limit plays no part.
pub(crate) fn optimum(
    instance: &Instance,
    algorithm: Algorithm,
    options: &Options,
) -> Result<Result<Optimum, HallViolator>> {
    // The paper's loops never end without a perfect matching, so feasibility comes first. Only the
    // tuned solver finds it out on its way.
    let violator = (algorithm != Algorithm::Tuned).then(|| hopcroft_karp::hall_violator(instance.graph()));
    if let Some(violator) = violator.flatten() {
        return Ok(Err(violator));
    }
    Ok(Ok(match algorithm {
        Algorithm::Tuned => return Ok(tuned::solve(instance, options.threads)),
        Algorithm::Auction | Algorithm::GoldbergKennedy => literal::solve(instance, algorithm, options)?,
        Algorithm::Hungarian => hungarian::solve(instance),
        Algorithm::FlowAssign => flow_assign::solve(instance),
        Algorithm::BruteForce => brute_force::solve(instance)?,
    }))
}

pub(crate) fn infeasible(violator: HallViolator) -> Solution {
    Solution {
        status: Status::Infeasible,
        cost: None,
        assignment: None,
        certificate: Certificate::HallViolator(violator),
    }
}
