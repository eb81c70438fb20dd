//! An instance that has been read, and what can be asked of it.

use std::sync::Arc;

use lapcheck::embed::{self, AnswerForm, Readings};
use lapcheck::{CheckOptions, Instance, Options, Order, Precision};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::Truth;
use crate::answers::Converter;
use crate::arrays::{self, Manner};
use crate::calls::{exception, is_long, released};
use crate::numbers::decimal;
use crate::outcome::Outcome;

/// The keywords of `check` that say how an answer is read and judged.
pub(crate) struct Terms {
    options: CheckOptions,
    returns: Option<AnswerForm>,
}

impl FromPyObject<'_, '_> for Terms {
    type Error = PyErr;

    fn extract(terms: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (Truth(partial), precision, tolerance, returns): (_, Option<String>, Option<Bound<PyAny>>, Option<String>) =
            terms.extract()?;
        let refuse = |choices, given: &str| Err(PyValueError::new_err(format!("{choices}, not {given:?}")));
        let mut options = CheckOptions::default();
        options.partial = partial;
        options.tolerance = tolerance.map(|amount| decimal(&amount, "tolerance")).transpose()?;
        options.precision = match precision.as_deref() {
            None => None,
            Some("exact") => Some(Precision::Exact),
            Some("f64") => Some(Precision::F64),
            Some("f32") => Some(Precision::F32),
            Some(other) => return refuse("precision is exact, f64 or f32", other),
        };
        let returns = match returns.as_deref() {
            None => None,
            Some("rows-cols") => Some(AnswerForm::Lists),
            Some("x-y") => Some(AnswerForm::Lap),
            Some("pairs") => Some(AnswerForm::Pairs),
            Some("mask") => Some(AnswerForm::Mask),
            Some(other) => return refuse("returns is one of rows-cols, x-y, pairs, mask", other),
        };
        Ok(Self { options, returns })
    }
}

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

    fn solve(&self, py: Python, partial: Truth) -> PyResult<Outcome> {
        let (instance, partial) = (Arc::clone(&self.0), self.partial(partial)?);
        released(py, is_long(&instance), move || embed::solve(&instance, partial)).map(Outcome)
    }

    #[expect(clippy::needless_pass_by_value, reason = "Python's tuple has no struct to lend")]
    fn check(&self, answer: &Bound<PyAny>, terms: Terms) -> PyResult<Outcome> {
        if let Some(solution) = answer.cast::<Outcome>().ok().and_then(|own| own.get().0.solution()) {
            return self.judge(answer.py(), embed::of_solution(solution), &terms);
        }
        let value = Converter::new([&*self.0].into_iter()).value(answer, 0)?;
        self.judge(answer.py(), embed::read(&self.0, &value, terms.returns).map_err(exception)?, &terms)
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

    fn judge(&self, py: Python, readings: Readings, terms: &Terms) -> PyResult<Outcome> {
        self.partial(Truth(terms.options.partial))?;
        let (instance, options) = (Arc::clone(&self.0), terms.options.clone());
        released(py, is_long(&instance), move || embed::check(&instance, &readings, &options)).map(Outcome)
    }
}

/// One verdict for each matrix. An error about one of them starts with its name.
#[pyfunction]
#[expect(clippy::needless_pass_by_value, reason = "Python's list has no slice to lend")]
pub(crate) fn check_batch(
    matrices: Vec<PyRef<Matrix>>,
    names: Vec<String>,
    answers: &Bound<PyAny>,
    terms: Terms,
) -> PyResult<Vec<Outcome>> {
    let (py, instances) = (answers.py(), matrices.iter().map(|matrix| Arc::clone(&matrix.0)).collect::<Vec<_>>());
    let value = Converter::new(instances.iter().map(Arc::as_ref)).value(answers, 0)?;
    let all = py.detach(|| embed::read_batch(&instances, value, terms.returns)).map_err(exception)?;
    let judged = matrices.iter().zip(&names).zip(all).map(|((matrix, name), readings)| {
        py.check_signals()?;
        readings.map_err(exception).and_then(|readings| matrix.judge(py, readings, &terms)).map_err(|error| {
            let is_about_input = error.is_instance_of::<PyValueError>(py);
            if is_about_input { PyValueError::new_err(format!("matrix {name}: {}", error.value(py))) } else { error }
        })
    });
    judged.collect()
}
