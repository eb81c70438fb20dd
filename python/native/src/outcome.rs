//! A result, which the package's classes read as they need it.

use lapcheck::embed;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::Indices;

#[pyclass(frozen, module = "lapcheck._native")]
pub(crate) struct Outcome(pub(crate) embed::Printed);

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
        unzipped(py, &columns.iter().enumerate().filter_map(|(row, &col)| Some((row, col?))).collect::<Vec<_>>())
    }
}

#[expect(clippy::cast_possible_wrap, reason = "no side has 2^30 vertices")]
pub(crate) fn unzipped<'py>(py: Python<'py>, pairs: &[(usize, usize)]) -> (Indices<'py>, Indices<'py>) {
    let both: Vec<i64> =
        pairs.iter().map(|pair| pair.0).chain(pairs.iter().map(|pair| pair.1)).map(|at| at as i64).collect();
    let (rows, cols) = both.split_at(pairs.len());
    (PyArray1::from_slice(py, rows), PyArray1::from_slice(py, cols))
}
