//! Instances from the cells of an array, which are copied once and then kept.

use std::collections::TryReserveError;

use crate::error::{Error, Result};
use crate::instance::{Graph, Instance, MAX_SIDE, Weights, vertex};
use crate::memory::prefer_huge_pages;
use crate::number::Decimal;

/// The most rows and columns together. An array with no cells may claim any shape, and each vertex costs memory.
const MOST_VERTICES: usize = 50_000_000;

/// A whole matrix, row after row. A float that is not finite is a missing edge.
#[expect(missing_docs, reason = "each is named for its type")]
pub enum Cells {
    F64(Vec<f64>),
    F32(Vec<f32>),
    I32(Vec<i32>),
    I64(Vec<i64>),
    Exact(Vec<Decimal>),
}

/// An empty vector with room for so many cells.
pub fn room<T>(len: usize) -> Result<Vec<T>, TryReserveError> {
    let mut cells = Vec::new();
    cells.try_reserve_exact(len)?;
    prefer_huge_pages(&mut cells);
    Ok(cells)
}

fn check_shape(rows: usize, cols: usize) -> Result<()> {
    if rows.saturating_add(cols) > MOST_VERTICES {
        return Err(Error::invalid(format!("{rows}x{cols} is past the limit of {MOST_VERTICES} rows and columns")));
    }
    Ok(())
}

/// A minimising instance. There must be `rows * cols` cells.
pub fn of_cells(rows: usize, cols: usize, cells: Cells) -> Result<Instance> {
    // With cells, the array itself is as large. One row may hold all the entries of a sparse matrix.
    if rows.min(cols) == 0 || rows.max(cols) > MAX_SIDE {
        check_shape(rows, cols)?;
    }
    let complete = |weights| Instance::from_parts(Graph::complete(rows, cols), weights, 0);
    Ok(match cells {
        Cells::F64(cells) => Instance::from_floats(rows, cols, cells),
        Cells::F32(cells) => Instance::from_floats(rows, cols, cells),
        Cells::I32(cells) => complete(Weights::I32(cells)),
        Cells::I64(cells) => complete(Weights::I64(cells)),
        Cells::Exact(cells) => {
            Instance::sparse(rows, cols, (0..).zip(cells).map(|(at, weight)| (at / cols, at % cols, weight)))?
        }
    })
}

/// Puts weights on a sparse graph. The kth cell of `weights`, row after row, goes to the kth of the
/// `places`, which must rise, and each of which is `row * cols + col`.
pub fn on_graph(weights: &Instance, rows: usize, cols: usize, places: &[u64]) -> Result<Instance> {
    check_shape(rows, cols)?;
    let is_sound = places.len() == weights.rows() * weights.cols()
        && places.is_sorted_by(|one, next| one < next)
        && places.last().is_none_or(|&last| last < rows as u64 * cols as u64);
    if !is_sound {
        return Err(Error::invalid("the indices of this sparse matrix do not fit its shape and its data"));
    }
    let (mut starts, mut columns, mut edges) = (vec![0; rows + 1], Vec::new(), Vec::new());
    for (edge, row, col) in weights.graph().all_edges() {
        let place = places[row * weights.cols() + col];
        #[expect(clippy::cast_possible_truncation, reason = "each is below a side")]
        let (row, col) = ((place / cols as u64) as usize, (place % cols as u64) as usize);
        starts[row + 1] += 1;
        columns.push(vertex(col));
        edges.push(edge);
    }
    for row in 0..rows {
        starts[row + 1] += starts[row];
    }
    Ok(weights.derived(Graph::sparse(cols, starts, columns), weights.weights().select(&edges)))
}
