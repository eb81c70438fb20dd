//! From whatever a caller passes as a matrix to an instance.
//!
//! An aligned array of a machine type is read where it lies. `lapcheck._arrays` turns all else into one.

use half::f16;
use lapcheck::embed::{self, Cells};
use lapcheck::{Decimal, Instance};
use numpy::ndarray::ArrayView2;
use numpy::{Element, PyArray2, PyArrayMethods, PyReadonlyArray1, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::calls::{exception, noted};

/// So many rows of an array that does not lie row after row are gathered together, to read each cache line once.
const BAND: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Manner {
    pub(crate) maximize: bool,
    /// Take and refuse what SciPy does, in its words.
    pub(crate) as_scipy: bool,
}

/// A cell that is neither a weight nor a missing edge: its position, row after row, and its value.
type Stray = (usize, f64);

pub(crate) fn instance(costs: &Bound<PyAny>, manner: Manner) -> PyResult<Instance> {
    let instance = match in_place(costs, manner.maximize)? {
        Some(Ok(instance)) => instance,
        Some(Err((at, value))) => {
            let cols = costs.cast::<PyUntypedArray>()?.shape()[1];
            return Err(invalid(costs.py(), at as u64, cols, value, manner));
        }
        None => converted(costs, manner)?,
    };
    Ok(instance.maximize(manner.maximize))
}

fn converted(costs: &Bound<PyAny>, manner: Manner) -> PyResult<Instance> {
    let parts =
        costs.py().import("lapcheck._arrays")?.call_method1("parts", (costs, manner.maximize, manner.as_scipy))?;
    let ((rows, cols), cells, places): ((usize, usize), Bound<PyAny>, Option<PyReadonlyArray1<u64>>) =
        parts.extract()?;
    let places = places.as_ref().map(PyReadonlyArray1::as_slice).transpose()?;
    let weights = match in_place(&cells, manner.maximize)? {
        Some(Ok(weights)) => weights,
        Some(Err((at, value))) => {
            let place = places.and_then(|places| places.get(at).copied()).unwrap_or(at as u64);
            return Err(invalid(costs.py(), place, cols, value, manner));
        }
        None => {
            let texts: Vec<String> = cells.extract().map_err(|_| PyTypeError::new_err("this array cannot be read"))?;
            let exact =
                texts.iter().map(|text| text.parse()).collect::<Result<Vec<Decimal>, _>>().map_err(exception)?;
            embed::of_cells(1, exact.len(), Cells::Exact(exact)).map_err(exception)?
        }
    };
    match places {
        Some(places) => embed::on_graph(&weights, rows, cols, places).map_err(exception),
        None => Ok(weights),
    }
}

fn invalid(py: Python, place: u64, cols: usize, value: f64, manner: Manner) -> PyErr {
    let (row, col) = (place / cols.max(1) as u64, place % cols.max(1) as u64);
    let gap = if manner.maximize { "-inf when maximising" } else { "inf when minimising" };
    let cause = format!("the cell ({row}, {col}) is {value}; a missing edge is {gap}");
    if manner.as_scipy {
        noted(py, PyValueError::new_err("matrix contains invalid numeric entries"), cause)
    } else {
        PyValueError::new_err(cause)
    }
}

/// `None` unless it is a plain matrix of a machine type.
fn in_place(costs: &Bound<PyAny>, maximize: bool) -> PyResult<Option<Result<Instance, Stray>>> {
    let Ok(array) = costs.cast_exact::<PyUntypedArray>() else { return Ok(None) };
    if array.ndim() != 2 || !array.is_aligned() {
        return Ok(None);
    }
    macro_rules! each {
        ($view:ident: $($t:ty),* => $read:expr) => {$(
            if let Ok(array) = array.cast::<PyArray2<$t>>() {
                let borrowed = array.try_readonly()?;
                let $view = &borrowed.as_array();
                return $read.map(Some);
            }
        )*};
    }
    each!(view: f64 => floats(view, Cells::F64(copied(view, |cell| cell)?), maximize));
    each!(view: f32 => floats(view, Cells::F32(copied(view, |cell| cell)?), maximize));
    each!(view: i64, i32, u64, u32, i16, u16, i8, u8 => integers(view).map(Ok));
    each!(view: f16 => floats(view, Cells::F64(copied(view, f64::from)?), maximize));
    Ok(None)
}

fn floats<T: Element + Copy + Into<f64>>(
    view: &ArrayView2<T>,
    cells: Cells,
    maximize: bool,
) -> PyResult<Result<Instance, Stray>> {
    let instance = embed::of_cells(view.nrows(), view.ncols(), cells).map_err(exception)?;
    if instance.edge_count() == view.len() {
        return Ok(Ok(instance));
    }
    let is_stray = |value: f64| value.is_nan() || value.is_infinite() && value.is_sign_positive() == maximize;
    Ok(view.iter().map(|&cell| cell.into()).enumerate().find(|&(_, value)| is_stray(value)).map_or(Ok(instance), Err))
}

#[expect(clippy::cast_possible_truncation, reason = "the range has been measured")]
fn integers<T: Element + Copy + Default + Ord + Into<i128>>(view: &ArrayView2<T>) -> PyResult<Instance> {
    // An array that repeats one cell may claim more cells than could ever be read.
    drop(room::<i32>(view.len())?);
    let zero = T::default();
    let (least, most) = view.fold((zero, zero), |(least, most), &cell| (least.min(cell), most.max(cell)));
    let cells = match i128::max(-least.into(), most.into()) {
        size if size <= i128::from(i32::MAX) => Cells::I32(copied(view, |cell| Into::<i128>::into(cell) as i32)?),
        size if size <= i128::from(i64::MAX) => Cells::I64(copied(view, |cell| Into::<i128>::into(cell) as i64)?),
        _ => Cells::Exact(copied(view, |cell| Decimal::from(cell.into()))?),
    };
    embed::of_cells(view.nrows(), view.ncols(), cells).map_err(exception)
}

fn room<U>(len: usize) -> PyResult<Vec<U>> {
    embed::room(len).map_err(|_| PyMemoryError::new_err(format!("there is no room for a matrix of {len} cells")))
}

/// The one copy, row after row.
fn copied<T: Copy, U: Clone + Default>(view: &ArrayView2<T>, convert: impl Fn(T) -> U) -> PyResult<Vec<U>> {
    let (mut cells, cols) = (room(view.len())?, view.ncols());
    if let Some(all) = view.as_slice() {
        cells.extend(all.iter().map(|&cell| convert(cell)));
        return Ok(cells);
    }
    for band in view.axis_chunks_iter(numpy::ndarray::Axis(0), BAND) {
        let start = cells.len();
        cells.resize(start + band.len(), U::default());
        for (col, column) in band.columns().into_iter().enumerate() {
            for (row, &cell) in column.iter().enumerate() {
                cells[start + row * cols + col] = convert(cell);
            }
        }
    }
    Ok(cells)
}
