//! The bipartite graph, without its weights.

use std::ops::Range;

/// The most vertices on one side. Both sides together must fit a `u32`, with room for sentinels.
pub(crate) const MAX_SIDE: usize = (1 << 30) - 1;

/// A column's number as a graph stores it.
#[inline]
pub(crate) fn vertex(index: usize) -> u32 {
    u32::try_from(index).expect("no side has more than MAX_SIDE vertices")
}

/// Edges are numbered row by row, and within a row by rising column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    cols: usize,
    /// Row `r` owns the edges `starts[r]..starts[r + 1]`.
    starts: Vec<usize>,
    /// Each edge's column. A complete graph holds `0..cols` once, for all its rows.
    columns: Vec<u32>,
    complete: bool,
}

impl Graph {
    pub(crate) fn complete(rows: usize, cols: usize) -> Self {
        let starts = (0..=rows).map(|row| row * cols).collect();
        Self { cols, starts, columns: (0..vertex(cols)).collect(), complete: true }
    }

    /// From compressed rows, each strictly rising in `columns`.
    pub(crate) fn sparse(cols: usize, starts: Vec<usize>, columns: Vec<u32>) -> Self {
        let rows = starts.len() - 1;
        if rows.checked_mul(cols) == Some(columns.len()) {
            return Self::complete(rows, cols);
        }
        Self { cols, starts, columns, complete: false }
    }

    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn cols(&self) -> usize {
        self.cols
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.starts[self.rows()]
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.complete
    }

    /// The numbers of a row's edges.
    #[inline]
    pub(crate) fn edges(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    /// The columns of a row's edges, in the order of [`Self::edges`].
    #[inline]
    pub(crate) fn neighbours(&self, row: usize) -> &[u32] {
        if self.complete { &self.columns } else { &self.columns[self.edges(row)] }
    }

    /// A row's edges as `(edge, column)`.
    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.edges(row).zip(self.neighbours(row).iter().map(|&col| col as usize))
    }

    /// Every edge as `(edge, row, column)`.
    pub(crate) fn all_edges(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        (0..self.rows()).flat_map(|row| self.row(row).map(move |(edge, col)| (edge, row, col)))
    }

    /// The edge between two vertices; `None` too where either is out of range.
    pub(crate) fn find(&self, row: usize, col: usize) -> Option<usize> {
        if row >= self.rows() || col >= self.cols {
            return None;
        }
        let offset = if self.complete { col } else { self.neighbours(row).binary_search(&vertex(col)).ok()? };
        Some(self.starts[row] + offset)
    }

    /// The graph with its sides swapped, and for each of its edges that edge's number here.
    pub(crate) fn transposed(&self) -> (Self, Vec<usize>) {
        let mut starts = vec![0; self.cols + 1];
        for (_, _, col) in self.all_edges() {
            starts[col + 1] += 1;
        }
        for col in 0..self.cols {
            starts[col + 1] += starts[col];
        }
        let mut next = starts.clone();
        let mut columns = vec![0; self.edge_count()];
        let mut origins = vec![0; self.edge_count()];
        for (edge, row, col) in self.all_edges() {
            columns[next[col]] = vertex(row);
            origins[next[col]] = edge;
            next[col] += 1;
        }
        (Self::sparse(self.rows(), starts, columns), origins)
    }
}
