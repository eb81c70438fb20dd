//! An instance in the forms that a solver under test takes.

use crate::instance::Instance;

impl Instance {
    /// The matrix as the nearest `f64`s. A missing edge is infinity, or its negative when maximising.
    ///
    /// ```
    /// let instance = lapcheck::Instance::with_missing([[Some(4), None], [Some(2), Some(0)]])?;
    /// assert_eq!(instance.to_f64_rows(), [[4.0, f64::INFINITY], [2.0, 0.0]]);
    /// assert_eq!(instance.maximize(true).to_f64_rows()[0], [4.0, f64::NEG_INFINITY]);
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    #[must_use]
    pub fn to_f64_rows(&self) -> Vec<Vec<f64>> {
        let gap = if self.maximizes() { f64::NEG_INFINITY } else { f64::INFINITY };
        let mut rows = vec![vec![gap; self.cols()]; self.rows()];
        self.edges().for_each(|(row, col, weight)| rows[row][col] = weight.to_f64());
        rows
    }

    /// The matrix as integers; `None` if an edge is missing, or a weight is no `i64`.
    ///
    /// ```
    /// use lapcheck::Instance;
    ///
    /// assert_eq!(Instance::dense([[4, -1], [2, 0]])?.to_i64_rows().unwrap(), [[4, -1], [2, 0]]);
    /// assert_eq!(Instance::with_missing([[Some(4), None]])?.to_i64_rows(), None);
    /// assert_eq!(Instance::from_f64(1, 1, &[0.5])?.to_i64_rows(), None);
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    #[must_use]
    pub fn to_i64_rows(&self) -> Option<Vec<Vec<i64>>> {
        (0..self.rows()).map(|row| (0..self.cols()).map(|col| self.weight(row, col)?.to_i64()).collect()).collect()
    }
}
