//! Gathers cells or edges, as they stream in, straight into an instance's own storage.

use super::cell::Weight;
use super::fault::{At, Result, ensure};
use super::limits::{EDGES, Limits, make_room};
use super::reading::Reading;
use super::scale::{Scaled, on_list};
use crate::instance::{Graph, Instance, Weights, vertex};
use crate::number::{Decimal, Int, power_of_ten};
use crate::words::count;

/// A matrix, row by row. While no edge is missing it stores the weights alone.
pub(super) struct Matrix {
    weights: Scaled,
    starts: Vec<usize>,
    /// Each edge's column, from the first edge that follows a gap in its row.
    columns: Option<Vec<u32>>,
    col: usize,
    cells: usize,
}

impl Matrix {
    pub(super) fn new(limits: Limits) -> Self {
        Self { weights: Scaled::new(limits), starts: vec![0], columns: None, col: 0, cells: 0 }
    }

    pub(super) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of the rows, if there is one and they are alike.
    pub(super) fn width(&self) -> Option<usize> {
        self.cells.checked_div(self.rows())
    }

    /// The cells so far in the open row.
    pub(super) fn row_len(&self) -> usize {
        self.col
    }

    #[inline]
    pub(super) fn push(&mut self, weight: Option<Weight>) -> Result<()> {
        if self.col & 0xffff == 0xffff {
            self.weights.limits.side(self.col as u64 + 1)?;
        }
        if let Some(weight) = weight {
            if self.columns.is_none() && self.starts[self.rows()] + self.col != self.weights.len() {
                self.columns = Some(self.leading_columns()?);
            }
            if let Some(columns) = &mut self.columns {
                make_room(columns)?;
                columns.push(vertex(self.col));
            }
            self.weights.push(weight)?;
        }
        self.col += 1;
        Ok(())
    }

    /// Adds a cell to a matrix whose rows are `width` long.
    #[inline]
    pub(super) fn push_wrapping(&mut self, weight: Option<Weight>, width: usize) -> Result<()> {
        self.push(weight)?;
        if self.col == width { self.end_row() } else { Ok(()) }
    }

    /// The columns of the edges so far, given that each row's edges are its first cells.
    #[cold]
    fn leading_columns(&self) -> Result<Vec<u32>> {
        let ends = self.starts[1..].iter().copied().chain([self.weights.len()]);
        let mut columns = Vec::new();
        for col in self.starts.iter().zip(ends).flat_map(|(start, end)| 0..vertex(end - start)) {
            make_room(&mut columns)?;
            columns.push(col);
        }
        Ok(columns)
    }

    pub(super) fn end_row(&mut self) -> Result<()> {
        let limits = self.weights.limits;
        self.cells = limits.check(EDGES, self.cells + limits.side(std::mem::take(&mut self.col) as u64)?)?;
        limits.side(self.starts.len() as u64)?;
        make_room(&mut self.starts)?;
        self.starts.push(self.weights.len());
        Ok(())
    }

    /// Ends a row that must be as long as the first.
    pub(super) fn end_even_row(&mut self, start: At) -> Result<()> {
        let (row, first) = (self.rows(), self.width().unwrap_or(self.col));
        ensure!(self.col == first, start, "row {row} has {}, but row 0 has {first}", count(self.col, "cell"));
        self.end_row()
    }

    /// No edge may lie at or past `cols`.
    pub(super) fn finish(mut self, cols: usize) -> Result<Instance> {
        let rows = self.rows();
        self.weights.limits.backed(rows.max(cols), self.cells)?;
        let graph = if rows.checked_mul(cols) == Some(self.weights.len()) {
            Graph::complete(rows, cols)
        } else {
            let columns = self.columns.take().map_or_else(|| self.leading_columns(), Ok)?;
            Graph::sparse(cols, self.starts, columns)
        };
        let (weights, places) = self.weights.finish()?;
        Ok(Instance::from_parts(graph, weights, places))
    }

    /// Finishes a matrix whose shape has passed [`Limits::matrix`]. A complete one turns in place.
    pub(super) fn finish_as(self, rows: usize, cols: usize, by_column: bool) -> Result<Instance> {
        if rows * cols != self.weights.len() {
            return if by_column { Ok(self.finish(rows)?.transposed()) } else { self.finish(cols) };
        }
        let (mut weights, places) = self.weights.finish()?;
        if by_column {
            on_list!(&mut weights, list => transpose(list, rows, cols));
        }
        Ok(Instance::from_parts(Graph::complete(rows, cols), weights, places))
    }
}

/// Turns cells that are listed column by column into cells listed row by row.
pub(super) fn transpose<T>(cells: &mut [T], rows: usize, cols: usize) {
    // A square goes tile by tile, so that both ends of each swap stay in the cache.
    const TILE: usize = 32;
    if rows == cols {
        let starts = |from| (from..rows).step_by(TILE);
        for (top, left) in starts(0).flat_map(|top| starts(top).map(move |left| (top, left))) {
            for row in top..rows.min(top + TILE) {
                for col in left.max(row + 1)..cols.min(left + TILE) {
                    cells.swap(row * cols + col, col * rows + row);
                }
            }
        }
        return;
    }
    // A rectangle follows each cycle of the permutation, with a bit for each cell that is done.
    let mut done = vec![0_u64; cells.len().div_ceil(64)];
    for start in 0..cells.len() {
        let mut at = start;
        while done[at / 64] >> (at % 64) & 1 == 0 {
            done[at / 64] |= 1 << (at % 64);
            let from = at % cols * rows + at / cols;
            if from != start {
                cells.swap(at, from);
            }
            at = from;
        }
    }
}

/// Edges in any order, perhaps repeated.
pub(super) struct EdgeList {
    weights: Scaled,
    /// Each edge's row and column.
    pub(super) ends: Vec<(u32, u32)>,
    /// Edges, and pairs listed as missing.
    pub(super) entries: usize,
}

impl EdgeList {
    pub(super) fn new(limits: Limits) -> Self {
        Self { weights: Scaled::new(limits), ends: Vec::new(), entries: 0 }
    }

    /// Both indices must have passed [`Limits::side`].
    #[inline]
    pub(super) fn push(&mut self, row: usize, col: usize, weight: Option<Weight>) -> Result<()> {
        self.entries = self.weights.limits.check(EDGES, self.entries + 1)?;
        let Some(weight) = weight else { return Ok(()) };
        make_room(&mut self.ends)?;
        self.ends.push((vertex(row), vertex(col)));
        self.weights.push(weight)
    }

    /// Every edge must lie within the shape. Of a repeated edge, the best weight for the sense stays.
    pub(super) fn finish(self, rows: usize, cols: usize, reading: &mut Reading) -> Result<Instance> {
        reading.limits.backed(rows.max(cols), self.entries)?;
        let (mut weights, mut places) = self.weights.finish()?;
        let mut ends = self.ends;
        if !ends.is_sorted_by(|a, b| a < b) {
            let mut order: Vec<usize> = (0..ends.len()).collect();
            order.sort_unstable_by_key(|&edge| ends[edge]);
            order.dedup_by(|later, kept| {
                let repeated = ends[*later] == ends[*kept];
                if repeated && (weights.at::<Int>(*later) > weights.at(*kept)) == reading.maximize {
                    *kept = *later;
                }
                repeated
            });
            let repeats = ends.len() - order.len();
            weights = weights.select(&order);
            ends = order.iter().map(|&edge| ends[edge]).collect();
            if repeats > 0 {
                let best = if reading.maximize { "greatest" } else { "least" };
                reading.warn(format!("{}: the {best} weight of each pair is kept", count(repeats, "repeated edge")));
                // The weight that was dropped may have been the one that needed the most places.
                let needed = weights.iter().map(|units| Decimal::new(units, places).places()).max().unwrap_or(0);
                let excess = power_of_ten(places - needed);
                (weights, places) = (weights.iter().map(|units| units / &excess).collect(), needed);
            }
        }
        Ok(Instance::from_parts(graph(rows, cols, &ends), weights, places))
    }
}

/// The graph of edges that are in order, each once.
pub(super) fn graph(rows: usize, cols: usize, ends: &[(u32, u32)]) -> Graph {
    let mut starts = Vec::with_capacity(rows + 1);
    for (edge, &(row, _)) in ends.iter().enumerate() {
        starts.resize(row as usize + 1, edge);
    }
    starts.resize(rows + 1, ends.len());
    Graph::sparse(cols, starts, ends.iter().map(|&(_, col)| col).collect())
}
