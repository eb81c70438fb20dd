//! An instance that has been read, and what can be asked of it.

use std::sync::Arc;

use lapcheck::embed;
use lapcheck::{Answer, CheckOptions, Instance, Options, Order, Precision};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{self, Manner};
use crate::calls::{exception, is_long, released};
use crate::numbers::decimal;
use crate::outcome::Outcome;
use crate::{Truth, answers};

/// `partial`, `precision` and `tolerance`.
type Leeway<'py> = (Truth, Option<String>, Option<Bound<'py, PyAny>>);

#[pyclass(frozen, module = "lapcheck._native")]
pub(crate) struct Matrix(Arc<Instance>);

#[pymethods]
impl Matrix {
    #[new]
    fn new(costs: &Bound<PyAny>, maximize: Truth, cost_limit: Option<&Bound<PyAny>>) -> PyResult<Self> {
        // lap's default limit is infinite, which means none.
        let open = if maximize.0 { f64::NEG_INFINITY } else { f64::INFINITY };
        let cost_limit = cost_limit.filter(|limit| !limit.eq(open).unwrap_or(false));
        let cost_limit = cost_limit.map(|limit| decimal(limit, "cost_limit")).transpose()?;
        let instance = arrays::instance(costs, Manner { maximize: maximize.0, as_scipy: false })?;
        Ok(Self(Arc::new(instance.with_cost_limit(cost_limit))))
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        (self.0.rows(), self.0.cols())
    }

    fn solve(&self, py: Python, partial: Truth) -> PyResult<Outcome> {
        let (instance, partial) = (Arc::clone(&self.0), self.partial(partial)?);
        released(py, is_long(&instance), move || embed::solve(&instance, partial)).map(Outcome)
    }

    /// `None` unless the answer is a solution of lapcheck's, or in one of the commonest forms.
    fn check_plain(&self, answer: &Bound<PyAny>, leeway: Leeway) -> PyResult<Option<Outcome>> {
        let read = match answer.cast::<Outcome>() {
            Ok(outcome) => outcome.get().0.solution().map(|solution| (solution.clone().into(), false)),
            Err(_) => answers::plain(answer, self.shape()),
        };
        let Some((read, is_open)) = read else { return Ok(None) };
        Ok(Some(self.judge(answer.py(), read, leeway, (None, None))?).filter(|outcome| outcome.0.holds || !is_open))
    }

    /// `contradiction` and `odd_cost` say what is wrong with the answer beside its pairs.
    fn check(
        &self,
        py: Python,
        json: &str,
        leeway: Leeway,
        contradiction: Option<String>,
        odd_cost: Option<f64>,
    ) -> PyResult<Outcome> {
        let objection = (contradiction, odd_cost);
        self.judge(py, embed::answer(json).map_err(exception)?, leeway, objection)
    }

    fn verify(&self, py: Python, alpha: &str, order: &str, seed: u64, max_steps: Option<u64>) -> PyResult<Outcome> {
        let (instance, mut options) = (Arc::clone(&self.0), Options::default());
        (options.alpha, options.max_steps) = (alpha.parse().map_err(exception)?, max_steps);
        options.order = match order {
            "fifo" => Order::Fifo,
            "lifo" => Order::Lifo,
            "random" => Order::Random(seed),
            _ => return Err(PyValueError::new_err(format!("order is fifo, lifo or random, not {order:?}"))),
        };
        // Its time grows with the digits of the weights, so even a tiny instance may take long.
        released(py, true, move || embed::verify(&instance, &options)).map(Outcome)
    }
}

impl Matrix {
    fn partial(&self, Truth(partial): Truth) -> PyResult<bool> {
        if partial && self.0.cost_limit().is_some() {
            return Err(PyValueError::new_err("partial and cost_limit exclude each other"));
        }
        Ok(partial)
    }

    fn judge(
        &self,
        py: Python,
        answer: Answer,
        (partial, precision, tolerance): Leeway,
        objection: (Option<String>, Option<f64>),
    ) -> PyResult<Outcome> {
        let (instance, partial, mut options) = (Arc::clone(&self.0), self.partial(partial)?, CheckOptions::default());
        options.tolerance = tolerance.map(|amount| decimal(&amount, "tolerance")).transpose()?;
        options.precision = match precision.as_deref() {
            None => None,
            Some("exact") => Some(Precision::Exact),
            Some("f64") => Some(Precision::F64),
            Some("f32") => Some(Precision::F32),
            Some(other) => return Err(PyValueError::new_err(format!("precision is exact, f64 or f32, not {other:?}"))),
        };
        let is_long = is_long(&instance);
        released(py, is_long, move || embed::check(&instance, answer, partial, &options, objection)).map(Outcome)
    }
}
