//! The library's recorder. Where that panics on a run that can be no trace, this raises `ValueError`.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use lapcheck::{Rational, Recorder, TraceValue};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::calls::exception;

thread_local! {
    static IS_RECORDING: Cell<bool> = const { Cell::new(false) };
}

fn caught<T>(call: impl FnOnce() -> T) -> PyResult<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_RECORDING.get() {
                usual(panic);
            }
        }));
    });
    IS_RECORDING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    IS_RECORDING.set(false);
    result.map_err(|cause| PyValueError::new_err(cause.downcast_ref::<String>().cloned().unwrap_or_default()))
}

struct Value(TraceValue);

impl FromPyObject<'_, '_> for Value {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(whole) = value.extract::<i64>() {
            return Ok(Self(whole.into()));
        }
        let plain = match value.cast::<PyFloat>() {
            Ok(_) => value.to_owned(),
            Err(_) => value.py().import("lapcheck._numbers")?.call_method1("traced", (&*value,))?,
        };
        Ok(Self(match plain.cast::<PyFloat>() {
            Ok(float) => float.value().into(),
            Err(_) => plain.extract::<String>()?.parse::<Rational>().map_err(exception)?.into(),
        }))
    }
}

/// A vertex, or a number of them.
#[derive(Clone, Copy)]
struct Index(usize);

impl FromPyObject<'_, '_> for Index {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let index = value.extract::<usize>().ok().filter(|&index| index < 1 << 26).map(Self);
        index.ok_or_else(|| PyValueError::new_err(format!("{} is no index", &*value)))
    }
}

#[pyclass(module = "lapcheck._native")]
pub(crate) struct Trace(Recorder);

#[pymethods]
impl Trace {
    #[new]
    fn new(
        shape: (Index, Index),
        name: &str,
        scale: Value,
        first: (Index, Index),
        conventions: Vec<String>,
        limit: usize,
    ) -> PyResult<Self> {
        let trace = Recorder::new(shape.0.0, shape.1.0).named(name).numbered_from(first.0.0, first.1.0).limit(limit);
        let follow = |trace: Recorder, convention: String| match convention.as_str() {
            "rising" => Ok(trace.rising()),
            "padded" => Ok(trace.padded()),
            "doubled" => Ok(trace.doubled()),
            "transposed" => Ok(trace.transposed()),
            _ => Err(PyValueError::new_err(format!("{convention} is no convention of a trace"))),
        };
        conventions.into_iter().try_fold(caught(|| trace.scale(scale.0))?, follow).map(Self)
    }

    fn phase(&mut self, epsilon: Value, keep: bool) -> PyResult<()> {
        caught(|| if keep { self.0.phase_keeping(epsilon.0) } else { self.0.phase(epsilon.0) }).map(drop)
    }

    fn bid(&mut self, person: Index, object: Index) -> PyResult<()> {
        caught(|| self.0.bid(person.0, object.0)).map(drop)
    }

    fn reverse_bid(&mut self, person: Index, object: Index) -> PyResult<()> {
        caught(|| self.0.reverse_bid(person.0, object.0)).map(drop)
    }

    fn price(&mut self, object: Index, value: Value) -> PyResult<()> {
        caught(|| self.0.price(object.0, value.0)).map(drop)
    }

    fn prices(&mut self, values: Vec<Value>) -> PyResult<()> {
        caught(|| self.0.prices(values.into_iter().map(|value| value.0))).map(drop)
    }

    fn shift(&mut self, by: Value) -> PyResult<()> {
        caught(|| self.0.shift(by.0)).map(drop)
    }

    fn round(&mut self) -> PyResult<()> {
        caught(|| self.0.round()).map(drop)
    }

    fn cost(&mut self, total: Value) -> PyResult<()> {
        caught(|| self.0.cost(total.0)).map(drop)
    }

    fn infeasible(&mut self) {
        self.0.infeasible();
    }

    fn assignment(&self) -> Option<Vec<Option<usize>>> {
        self.0.assignment()
    }

    fn json_lines(&self) -> PyResult<String> {
        let mut lines = Vec::new();
        self.0.write_json(&mut lines)?;
        Ok(String::from_utf8_lossy(&lines).into())
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}
