//! Python's numbers, exactly.

use lapcheck::Decimal;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::calls::exception;

/// A float means its exact value. `name` is for messages.
pub(crate) fn decimal(value: &Bound<PyAny>, name: &str) -> PyResult<Decimal> {
    if let Ok(float) = value.cast::<PyFloat>() {
        let refuse = || PyValueError::new_err(format!("{name} must be finite, not {}", float.value()));
        return Decimal::exactly(float.value()).ok_or_else(refuse);
    }
    if let Ok(whole) = value.extract::<i64>() {
        return Ok(whole.into());
    }
    let text: String = value.py().import("lapcheck._numbers")?.call_method1("written", (value, name))?.extract()?;
    text.parse().map_err(exception)
}
