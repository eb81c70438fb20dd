//! The solvers, one algorithm to a file.

pub(crate) mod flow_assign;
pub(crate) mod hopcroft_karp;
pub(crate) mod hungarian;
mod optimum;
pub(crate) mod tuned;

pub(crate) use optimum::Optimum;

use crate::error::Result;
use crate::instance::{Certificate, Instance, Solution, Status};

/// Solves an instance exactly, with a certificate.
///
/// # Errors
/// If the work is past a stated limit.
pub fn solve(instance: &Instance) -> Result<Solution> {
    Ok(match hopcroft_karp::hall_violator(instance.graph()) {
        Some(violator) => Solution {
            status: Status::Infeasible,
            cost: None,
            assignment: None,
            certificate: Certificate::HallViolator(violator),
        },
        None => hungarian::solve(instance).into_solution(instance),
    })
}
