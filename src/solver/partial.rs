//! The best among the largest matchings, from any solver of full ones.
//!
//! Each vertex of the smaller side gets a private escape edge. One more real pair adds less than
//! 2rW to the cost of a matching on r such vertices, so at a price above that the fewest escape.

use super::Optimum;
use crate::error::Result;
use crate::instance::hopcroft_karp;
use crate::instance::{Certificate, Cover, Instance, Solution, Status, WayOut};

/// Solves an infeasible instance with `solver`, which takes feasible ones.
pub(crate) fn solve(instance: &Instance, solver: impl FnOnce(&Instance) -> Result<Optimum>) -> Result<Solution> {
    let turned = (instance.rows() > instance.cols()).then(|| instance.transposed());
    let wide = turned.as_ref().unwrap_or(instance);
    let (padded, level) = wide.capped(&instance.dearest_step(), WayOut::Escapes);
    let optimum = solver(&padded)?.without_escapes(wide.cols(), &level);
    let optimum = if turned.is_some() { optimum.transposed() } else { optimum };
    let (cover_rows, cover_cols) = hopcroft_karp::vertex_cover(instance.graph(), &optimum.assignment);
    let mut solution = optimum.into_solution(instance);
    if let Certificate::Prices(prices) = solution.certificate {
        solution.certificate =
            Certificate::Cover(Cover { cover_rows, cover_cols, level: instance.value(level), prices });
    }
    Ok(Solution { status: Status::Partial, ..solution })
}
