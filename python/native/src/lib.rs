//! `lapcheck._native`: what the Python package cannot do quickly, or at all, in Python.

mod answers;
mod arrays;
mod calls;
mod matrix;
mod numbers;
mod outcome;
mod recorder;

use std::ffi::OsString;

use lapcheck::cli::{Meter, embedded};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::Manner;
use crate::calls::{noted, released, watching};
use crate::outcome::Outcome;

/// It measures each solve of `experiment`, and is idle otherwise.
#[global_allocator]
static ALLOCATOR: Meter = Meter;

type Indices<'py> = Bound<'py, PyArray1<i64>>;

/// Solve the assignment problem as scipy.optimize.linear_sum_assignment does, exactly and with the optimum proved.
///
/// Returns (row_ind, col_ind): two int64 arrays with one entry for each vertex of the smaller side, the rows in
/// rising order. inf is a forbidden pair, or -inf when maximising.
///
/// Raises ValueError for NaN, for the other infinity, for input that is no matrix, and where no full matching exists.
#[pyfunction]
#[pyo3(signature = (cost_matrix, maximize = Truth(false)), text_signature = "(cost_matrix, maximize=False)")]
#[expect(clippy::doc_markdown, reason = "this is the docstring")]
fn linear_sum_assignment<'py>(
    cost_matrix: &Bound<'py, PyAny>,
    maximize: Truth,
) -> PyResult<(Indices<'py>, Indices<'py>)> {
    let py = cost_matrix.py();
    let instance = arrays::instance(cost_matrix, Manner { maximize: maximize.0, as_scipy: true })?;
    let pairs = released(py, calls::is_long(&instance), move || lapcheck::embed::pairs(&instance))?;
    let pairs = pairs.map_err(|why| noted(py, PyValueError::new_err("cost matrix is infeasible"), why))?;
    Ok(outcome::unzipped(py, &pairs))
}

/// Any object, as `if` takes it.
#[derive(Clone, Copy)]
struct Truth(bool);

impl FromPyObject<'_, '_> for Truth {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        value.is_truthy().map(Self)
    }
}

#[pyfunction]
#[expect(clippy::needless_pass_by_value, reason = "Python's list has no slice to lend")]
fn campaign(py: Python, words: Vec<String>, server: Vec<OsString>, is_survey: bool) -> PyResult<Outcome> {
    let run = if is_survey { embedded::survey } else { embedded::campaign };
    watching(py, |is_unwanted| run(&words, server, is_unwanted)).map(Outcome)
}

#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    py.detach(|| embedded::main(arguments, launcher))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Undecided", module.py().get_type::<calls::Undecided>())?;
    module.add_function(wrap_pyfunction!(linear_sum_assignment, module)?)?;
    module.add_function(wrap_pyfunction!(matrix::check_batch, module)?)?;
    module.add_function(wrap_pyfunction!(campaign, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<matrix::Matrix>()?;
    module.add_class::<Outcome>()?;
    module.add_class::<recorder::Trace>()
}
