//! Weights that are binary floats, held as they came.

use super::build::check_sides;
use super::{Graph, Instance, Weights, vertex};
use crate::error::{Error, Result};
use crate::number::{Exact, Precision, Scale, split, times_power_of_two};

/// `f32` or `f64`.
pub(crate) trait Float: Copy + Default + PartialOrd + Into<f64> + std::ops::Neg<Output = Self> {
    const PRECISION: Precision;
    fn weights(floats: Floats<Self>) -> Weights;
    /// The least finite value that is not below a double.
    fn at_least(value: f64) -> Option<Self>;
}

impl Float for f32 {
    const PRECISION: Precision = Precision::F32;
    fn weights(floats: Floats<Self>) -> Weights {
        Weights::F32(floats)
    }
    #[expect(clippy::cast_possible_truncation, reason = "the rounding is made up for")]
    fn at_least(value: f64) -> Option<Self> {
        let near = value as Self;
        Some(if f64::from(near) < value { near.next_up() } else { near }).filter(|above| above.is_finite())
    }
}

impl Float for f64 {
    const PRECISION: Precision = Precision::F64;
    fn weights(floats: Floats<Self>) -> Weights {
        Weights::F64(floats)
    }
    fn at_least(value: f64) -> Option<Self> {
        Some(value).filter(|value| value.is_finite())
    }
}

/// Finite floats, each of which stands for the integer that it is when multiplied by `2^bits`.
#[derive(Clone, Debug)]
pub(crate) struct Floats<F> {
    pub(crate) cells: Vec<F>,
    pub(crate) bits: u32,
    /// The largest magnitude.
    largest: f64,
}

impl<F: Float> Floats<F> {
    /// Counts the cells in the coarsest unit, of at most 1, that divides them all.
    pub(crate) fn new(cells: Vec<F>) -> Self {
        let (mut finest, mut largest) = (0, 0);
        for &cell in &cells {
            let cell: f64 = cell.into();
            let (units, exponent) = split(cell);
            let last = if units == 0 { 0 } else { exponent + units.trailing_zeros().cast_signed() };
            // The bits of magnitudes are in the order of the magnitudes.
            (finest, largest) = (last.min(finest), cell.abs().to_bits().max(largest));
        }
        Self { cells, bits: finest.unsigned_abs(), largest: f64::from_bits(largest) }
    }

    /// Out of line, so that reading an integer weight stays short enough to be inlined.
    #[inline(never)]
    pub(super) fn units<N: Exact>(&self, value: f64) -> N {
        let (units, exponent) = split(value);
        let shift = exponent + self.bits.cast_signed();
        N::shifted(units >> (-shift).clamp(0, 63), shift.max(0).unsigned_abs())
    }

    pub(super) fn largest<N: Exact>(&self) -> N {
        self.units(self.largest)
    }

    /// The same cells in another order, perhaps with zeros among them.
    pub(super) fn rearranged(&self, cells: Vec<F>) -> Weights {
        F::weights(Self { cells, bits: self.bits, largest: self.largest })
    }

    /// Other cells, each of which is a whole number of these units.
    pub(super) fn in_this_unit(&self, cells: Vec<F>) -> Weights {
        let largest = cells.iter().map(|&cell| cell.into().abs().to_bits()).max().unwrap_or(0);
        F::weights(Self { cells, bits: self.bits, largest: f64::from_bits(largest) })
    }

    /// Floats with few digits are held as 32-bit integers, which are no larger and solve sooner.
    #[expect(clippy::cast_possible_truncation, reason = "each product is whole, and within the type")]
    fn into_weights(self) -> Weights {
        let unit = times_power_of_two(1.0, self.bits.cast_signed());
        if self.largest * unit <= f64::from(1 << 26) {
            Weights::I32(self.cells.iter().map(|&cell| (cell.into() * unit) as i32).collect())
        } else {
            F::weights(self)
        }
    }
}

impl Instance {
    /// An instance from a matrix of doubles, row after row. Each means its exact value, and is kept
    /// as a float. NaN and positive infinity mark a missing edge, whatever the sense. Linear time.
    ///
    /// ```
    /// use lapcheck::{Instance, solve};
    ///
    /// // As decimals both matchings cost 0.3. As doubles, 0.1 + 0.2 is the dearer.
    /// let instance = Instance::from_f64(2, 2, &[0.1, 0.3, 0.0, 0.2])?;
    /// let solution = solve(&instance)?;
    /// assert_eq!(solution.assignment, Some(vec![Some(1), Some(0)]));
    /// assert_eq!(solution.cost.unwrap().to_f64(), 0.3);
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are not `rows * cols` cells, one is negative infinity, or a side has 2^30 vertices or more.
    pub fn from_f64(rows: usize, cols: usize, cells: &[f64]) -> Result<Self> {
        Self::from_slice(rows, cols, cells)
    }

    /// As [`Self::from_f64`]. [`check`](crate::check()) then allows for the rounding of `f32`.
    ///
    /// # Errors
    /// As [`Self::from_f64`].
    pub fn from_f32(rows: usize, cols: usize, cells: &[f32]) -> Result<Self> {
        Self::from_slice(rows, cols, cells)
    }

    fn from_slice<F: Float>(rows: usize, cols: usize, cells: &[F]) -> Result<Self> {
        check_sides(rows, cols)?;
        if rows.checked_mul(cols) != Some(cells.len()) {
            return Err(Error::invalid(format!("{} cells do not make a {rows}x{cols} matrix", cells.len())));
        }
        if let Some(at) = cells.iter().position(|&cell| cell.into() == f64::NEG_INFINITY) {
            let (row, col) = (at / cols, at % cols);
            return Err(Error::invalid(format!(
                "the cell ({row}, {col}) is -inf; mark a missing edge with NaN or inf"
            )));
        }
        Ok(Self::from_floats(rows, cols, cells.to_vec()))
    }

    /// From a whole matrix, in which whatever is not finite is a missing edge.
    pub(crate) fn from_floats<F: Float>(rows: usize, cols: usize, mut cells: Vec<F>) -> Self {
        let is_edge = |cell: &F| (*cell).into().is_finite();
        let edges = cells.iter().filter(|cell| is_edge(cell)).count();
        let graph = if edges == cells.len() {
            Graph::complete(rows, cols)
        } else {
            let (mut starts, mut columns) = (vec![0], Vec::with_capacity(edges));
            for row in cells.chunks(cols) {
                columns.extend((0..cols).filter(|&col| is_edge(&row[col])).map(vertex));
                starts.push(columns.len());
            }
            cells.retain(is_edge);
            cells.shrink_to_fit();
            Graph::sparse(cols, starts, columns)
        };
        let floats = Floats::new(cells);
        let scale = Scale::binary(floats.bits);
        Self { scale, float_type: Some(F::PRECISION), ..Self::from_parts(graph, floats.into_weights(), 0) }
    }
}
