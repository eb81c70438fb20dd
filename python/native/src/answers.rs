//! Python's objects as the neutral value that lapcheck reads answers from. Nothing is interpreted here.
//!
//! The commonest types are converted directly. `lapcheck._shim.opened` takes apart every other, one level at a time.

use lapcheck::Instance;
use lapcheck::embed::{self, Form, Node};
use numpy::ndarray::{ArrayViewD, Axis};
use numpy::{Element, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

use crate::calls::exception;
use crate::outcome::Outcome;

/// Bounds the work on an object that is cyclic or endless.
pub(crate) struct Converter {
    /// The most items in one collection.
    longest: usize,
    /// How many more items there may be in all.
    room: usize,
}

impl Converter {
    /// For the answers to these instances, each of which may be padded to the size of the largest.
    pub(crate) fn new<'i>(instances: impl ExactSizeIterator<Item = &'i Instance>) -> Self {
        let count = instances.len();
        let (rows, cols) = instances.fold((0, 0), |(rows, cols), one| (one.rows().max(rows), one.cols().max(cols)));
        let longest = 100_000 + 2 * (rows + cols + count);
        Self {
            longest,
            room: (rows + 8).saturating_mul(cols + 8).saturating_mul(count).saturating_add(longest).saturating_mul(4),
        }
    }

    pub(crate) fn value(&mut self, value: &Bound<PyAny>, depth: usize) -> PyResult<Node> {
        static NUMPY_INTEGER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let py = value.py();
        if value.is_exact_instance_of::<PyInt>()
            && let Ok(whole) = value.extract()
        {
            Ok(integer(whole))
        } else if let Ok(tuple) = value.cast_exact::<PyTuple>() {
            self.collection(Form::Tuple, tuple.iter(), depth)
        } else if let Ok(list) = value.cast_exact::<PyList>() {
            self.collection(Form::List, list.iter(), depth)
        } else if let Some(array) = self.integers::<i64>(value).or_else(|| self.integers::<i32>(value)) {
            Ok(array)
        } else if let Ok(float) = value.cast::<PyFloat>() {
            Ok(Node::new(Form::Float(float.value()), Vec::new()))
        } else if value.is_instance(NUMPY_INTEGER.import(py, "numpy", "integer")?)? {
            Ok(value.extract().map_or_else(|_| Node::text(value.to_string()), integer))
        } else if value.is_none() || value.is_instance_of::<PyBool>() || value.is_instance_of::<PyString>() {
            Ok(Node::text(value.to_string()))
        } else if value.is_instance_of::<PyInt>() {
            Ok(Node::text(py.get_type::<PyInt>().call_method1("__repr__", (value,))?.to_string()))
        } else {
            self.uncommon(value, depth)
        }
    }

    fn uncommon(&mut self, value: &Bound<PyAny>, depth: usize) -> PyResult<Node> {
        let py = value.py();
        if value.is_instance(&py.import("lapcheck._results")?.getattr("Solution")?)?
            && let Some(solution) = value.getattr("_outcome")?.cast::<Outcome>()?.get().0.solution()
        {
            return embed::value_of(solution).map_err(exception);
        }
        let opened = py.import("lapcheck._shim")?.call_method1("opened", (value, self.longest))?;
        match opened.extract::<(Option<String>, Bound<PyAny>)>()? {
            (Some(kind), items) => self.collection(Form::named(&kind), items.cast::<PyList>()?.iter(), depth),
            (None, plain) => self.value(&plain, depth),
        }
    }

    fn collection<'py>(
        &mut self,
        form: Form,
        items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>,
        depth: usize,
    ) -> PyResult<Node> {
        let Some(room) = self.room.checked_sub(items.len()).filter(|_| depth <= 32) else {
            return Err(PyValueError::new_err("the answer is too large, or nested too deeply"));
        };
        self.room = room;
        let mut nodes = Vec::with_capacity(items.len());
        for item in items {
            nodes.push(match self.value(&item, depth + 1) {
                // A dict may hold anything under a key that is passed over.
                Err(error) if form == Form::Object && error.is_instance_of::<PyValueError>(item.py()) => {
                    Node::text(error.value(item.py()).to_string())
                }
                converted => converted?,
            });
        }
        Ok(Node::new(form, nodes))
    }

    /// A small array of this type, read where it lies. A large one may be sparse, which the shim finds out.
    fn integers<T: Element + Copy + Into<i64>>(&mut self, value: &Bound<PyAny>) -> Option<Node> {
        let array = value.cast_exact::<PyUntypedArray>().ok().filter(|array| array.is_aligned())?;
        let is_narrow =
            array.ndim() == 1 || matches!(array.shape(), &[rows, cols] if (1..=100).contains(&rows.min(cols)));
        let is_small = is_narrow && array.len() <= self.longest;
        let array = array.cast::<PyArrayDyn<T>>().ok().filter(|_| is_small)?;
        self.room = self.room.checked_sub(array.len())?;
        let array = array.try_readonly().ok()?;
        Some(match array.as_slice() {
            Ok(cells) if array.ndim() == 1 => line(cells.iter()),
            _ => nested(&array.as_array()),
        })
    }
}

fn integer(value: i64) -> Node {
    Node::new(Form::Integer(value), Vec::new())
}

fn line<'a, T: Copy + Into<i64> + 'a>(cells: impl Iterator<Item = &'a T>) -> Node {
    Node::new(Form::Array, cells.map(|&cell| integer(cell.into())).collect())
}

fn nested<T: Copy + Into<i64>>(array: &ArrayViewD<T>) -> Node {
    if array.ndim() == 1 {
        return line(array.iter());
    }
    Node::new(Form::Array, array.axis_iter(Axis(0)).map(|row| line(row.iter())).collect())
}
