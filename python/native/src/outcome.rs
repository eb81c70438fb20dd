//! A result, which the package's classes read as they need it.

use lapcheck::cli::embedded;
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::Indices;

#[pyclass(frozen, module = "lapcheck._native")]
pub(crate) struct Outcome(pub(crate) embedded::Outcome);

#[pymethods]
impl Outcome {
    #[getter]
    fn holds(&self) -> bool {
        self.0.holds
    }

    #[getter]
    fn text(&self) -> &str {
        &self.0.text
    }

    fn json(&self) -> String {
        self.0.json()
    }

    fn assignment(&self) -> Option<Vec<Option<usize>>> {
        self.0.solution()?.assignment.clone()
    }

    fn cost(&self) -> Option<String> {
        Some(self.0.solution()?.cost.as_ref()?.to_string())
    }

    fn pairs<'py>(&self, py: Python<'py>) -> (Indices<'py>, Indices<'py>) {
        let columns = self.0.solution().and_then(|solution| solution.assignment.as_deref()).unwrap_or_default();
        let (rows, cols) = unzipped(columns.iter().enumerate().filter_map(|(row, &col)| Some((row, col?))));
        (rows.into_pyarray(py), cols.into_pyarray(py))
    }
}

#[expect(clippy::cast_possible_wrap, reason = "no side has 2^30 vertices")]
pub(crate) fn unzipped(pairs: impl Iterator<Item = (usize, usize)>) -> (Vec<i64>, Vec<i64>) {
    pairs.map(|(row, col)| (row as i64, col as i64)).unzip()
}
