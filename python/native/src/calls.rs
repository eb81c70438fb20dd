//! Calling lapcheck with the interpreter lock released, and turning its errors into exceptions.

use lapcheck::embed::abandonable;
use lapcheck::{Error, Instance, Result};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Up to this many edges and vertices a solve ends within moments, and a thread would cost more than it gives.
const BRIEF: usize = 100_000;

pyo3::create_exception!(lapcheck, Undecided, PyRuntimeError, "A budget ran out before there was a verdict.");

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Undecided(why) => Undecided::new_err(why),
        Error::Io { .. } => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The exception with a detail below its message, on a Python that has notes.
pub(crate) fn noted(py: Python, error: PyErr, note: String) -> PyErr {
    let _ = error.value(py).call_method1("add_note", (note,));
    error
}

pub(crate) fn is_long(instance: &Instance) -> bool {
    instance.edge_count() + instance.rows() + instance.cols() > BRIEF
}

/// Work that `is_long` goes to a thread of its own, so that this one can hear Ctrl-C.
pub(crate) fn released<T: Send + 'static>(
    py: Python,
    is_long: bool,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if is_long {
        watching(py, |is_unwanted| abandonable(work, is_unwanted)?.transpose())
    } else {
        py.detach(work).map_err(exception)
    }
}

/// Runs `wait`, which gives up with `None` once it is told that a signal's handler has raised.
pub(crate) fn watching<T: Send>(
    py: Python,
    wait: impl FnOnce(&mut dyn FnMut() -> bool) -> Result<Option<T>> + Send,
) -> PyResult<T> {
    let mut raised = None;
    let result = py.detach(|| {
        wait(&mut || {
            raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            raised.is_some()
        })
    });
    result.map_err(exception)?.ok_or_else(|| raised.unwrap_or_else(|| Undecided::new_err("it was interrupted")))
}
