//! Instances from values in a program.

use super::{Graph, Instance, MAX_SIDE, vertex};
use crate::error::{Error, Result};
use crate::number::Decimal;

pub(super) fn check_sides(rows: usize, cols: usize) -> Result<()> {
    if rows.max(cols) > MAX_SIDE {
        return Err(Error::invalid(format!("{rows}x{cols} is past the limit of {MAX_SIDE} vertices a side")));
    }
    Ok(())
}

impl Instance {
    /// A complete instance from its rows.
    ///
    /// # Errors
    /// If the rows differ in length.
    pub fn dense<W: Into<Decimal>>(rows: impl IntoIterator<Item = impl IntoIterator<Item = W>>) -> Result<Self> {
        Self::with_missing(rows.into_iter().map(|row| row.into_iter().map(Some)))
    }

    /// An instance from its rows, with `None` for a missing edge.
    ///
    /// # Errors
    /// If the rows differ in length.
    pub fn with_missing<W: Into<Decimal>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<W>>>,
    ) -> Result<Self> {
        let (mut height, mut width, mut edges) = (0, None, Vec::new());
        for row in rows {
            let mut length = 0;
            for cell in row {
                edges.extend(cell.map(|weight| (height, length, weight)));
                length += 1;
            }
            let first = *width.get_or_insert(length);
            if length != first {
                return Err(Error::invalid(format!("row {height} has {length} cells, but row 0 has {first}")));
            }
            height += 1;
        }
        Self::sparse(height, width.unwrap_or(0), edges)
    }

    /// An instance from `(row, column, weight)` edges in any order. O(m log m).
    ///
    /// # Errors
    /// If an index is out of range, a pair is listed twice, or a side has 2^30 vertices or more.
    pub fn sparse<W: Into<Decimal>>(
        rows: usize,
        cols: usize,
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        check_sides(rows, cols)?;
        let mut edges: Vec<(usize, usize, Decimal)> =
            edges.into_iter().map(|(row, col, w)| (row, col, w.into())).collect();
        edges.sort_by_key(|&(row, col, _)| (row, col));
        if let Some((row, col, _)) = edges.iter().find(|&&(row, col, _)| row >= rows || col >= cols) {
            return Err(Error::invalid(format!("the edge ({row}, {col}) lies outside a {rows}x{cols} instance")));
        }
        if let Some(pair) = edges.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
            return Err(Error::invalid(format!("the edge ({}, {}) is listed twice", pair[0].0, pair[0].1)));
        }

        let mut starts = vec![0; rows + 1];
        for (row, _, _) in &edges {
            starts[row + 1] += 1;
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        let columns = edges.iter().map(|&(_, col, _)| vertex(col)).collect();
        let places = edges.iter().map(|(_, _, weight)| weight.places()).max().unwrap_or(0);
        let weights = edges.iter().map(|(_, _, weight)| weight.units_at(places)).collect();
        Ok(Self::from_parts(Graph::sparse(cols, starts, columns), weights, places))
    }
}
