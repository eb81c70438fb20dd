//! The best among the largest matchings, from any solver of full ones.
//!
//! Each vertex of the smaller side gets a private escape edge. One more real pair adds less than
//! 2rW to the cost of a matching on r such vertices, so at a price above that the fewest escape.

use super::Optimum;
use crate::error::Result;
use crate::instance::hopcroft_karp;
use crate::instance::{Certificate, Cover, Graph, Instance, Solution, Status, Weights, vertex};
use crate::number::Int;

/// Solves an infeasible instance with `solver`, which takes feasible ones.
pub(crate) fn solve(instance: &Instance, solver: impl FnOnce(&Instance) -> Result<Optimum>) -> Result<Solution> {
    let level = instance.weights().largest() * instance.full_size() * 2 + 1;
    let optimum = if instance.rows() <= instance.cols() {
        without_escapes(solver(&with_escapes(instance, &level))?, instance.cols(), &level)
    } else {
        without_escapes(solver(&with_escapes(&instance.transposed(), &level))?, instance.rows(), &level).transposed()
    };
    let (cover_rows, cover_cols) = hopcroft_karp::vertex_cover(instance.graph(), &optimum.assignment);
    let mut solution = optimum.into_solution(instance);
    if let Certificate::Prices(prices) = solution.certificate {
        solution.certificate =
            Certificate::Cover(Cover { cover_rows, cover_cols, level: instance.value(level), prices });
    }
    Ok(Solution { status: Status::Partial, ..solution })
}

/// Row i may also take the new column `cols + i`, at the cost `level`.
fn with_escapes(instance: &Instance, level: &Int) -> Instance {
    let (mut starts, mut columns, mut weights) = (vec![0], Vec::new(), Weights::default());
    for row in 0..instance.rows() {
        let edges = instance.graph().row(row).map(|(edge, col)| (col, instance.weights().at(edge)));
        for (col, weight) in edges.chain([(instance.cols() + row, level.clone())]) {
            columns.push(vertex(col));
            weights.push_int(weight);
        }
        starts.push(columns.len());
    }
    instance.derived(Graph::sparse(instance.cols() + instance.rows(), starts, columns), weights)
}

/// Drops the new columns. A row's price becomes the slack of its escape edge, negated.
fn without_escapes(mut optimum: Optimum, cols: usize, level: &Int) -> Optimum {
    for (price, escape) in optimum.row_prices.iter_mut().zip(optimum.col_prices.split_off(cols)) {
        *price += escape - level;
    }
    for col in &mut optimum.assignment {
        *col = col.filter(|&col| col < cols);
    }
    optimum
}
