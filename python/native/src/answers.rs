//! The commonest forms of an answer, read without the cost of Python. `lapcheck._answers` reads every form.

use lapcheck::{Answer, Decimal};
use numpy::{PyArray1, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyTuple};

type Indices = Vec<Option<usize>>;

/// `None` unless it has one of those forms. With `true`, it is so read only if it then holds.
pub(crate) fn plain(answer: &Bound<PyAny>, shape: (usize, usize)) -> Option<(Answer, bool)> {
    let Ok(parts) = answer.cast::<PyTuple>() else {
        if let Some(columns) = indices(answer).filter(|columns| !columns.is_empty()) {
            return Some((Answer::assignment(columns), false));
        }
        let pairs = answer.cast::<PyList>().ok()?.extract::<Vec<(usize, usize)>>().ok()?;
        return Some((Answer::pairs(pairs), false));
    };
    let parts: Vec<_> = parts.iter().collect();
    let (cost, first, second) = match &parts[..] {
        [first, second] => (None, first, second),
        [cost, first, second] => (Some(total(cost)?), first, second),
        _ => return None,
    };
    let (x, y) = (indices(first)?, indices(second)?);
    let may_be_two_pairs = cost.is_none() && x.len() == 2 && first.is_instance_of::<PyList>();
    let is_whole = x.len() == y.len() && x.iter().chain(&y).all(Option::is_some);
    let (answer, is_open) = if may_be_two_pairs {
        return None;
    } else if is_whole && x.is_sorted_by(|row, next| row < next) {
        (Answer::pairs(x.into_iter().flatten().zip(y.into_iter().flatten())), false)
    } else if (x.len(), y.len()) == shape && inverts(&x, &y) && inverts(&y, &x) && (cost.is_some() || !is_whole) {
        // Two whole lists may be (rows, cols) in another order.
        (Answer::assignment(x), is_whole)
    } else {
        return None;
    };
    let answer = match cost {
        Some(cost) => answer.with_cost(cost),
        None => answer,
    };
    Some((answer, is_open))
}

fn inverts(list: &Indices, other: &Indices) -> bool {
    list.iter().enumerate().all(|(at, mate)| mate.is_none_or(|mate| other.get(mate) == Some(&Some(at))))
}

fn total(cost: &Bound<PyAny>) -> Option<Decimal> {
    match cost.cast::<PyFloat>() {
        Ok(float) => Decimal::exactly(float.value()),
        Err(_) => cost.extract::<i64>().ok().map(Decimal::from),
    }
}

fn indices(list: &Bound<PyAny>) -> Option<Indices> {
    let index = |value: i64| if value == -1 { Some(None) } else { usize::try_from(value).ok().map(Some) };
    if let Ok(list) = list.cast::<PyList>() {
        let each = |item: Bound<PyAny>| if item.is_none() { Some(None) } else { index(item.extract().ok()?) };
        return list.iter().map(each).collect();
    }
    let array = list.cast_exact::<PyUntypedArray>().ok().filter(|array| array.is_aligned())?;
    if let Ok(array) = array.cast::<PyArray1<i64>>() {
        return array.try_readonly().ok()?.as_array().iter().map(|&value| index(value)).collect();
    }
    array
        .cast::<PyArray1<i32>>()
        .ok()?
        .try_readonly()
        .ok()?
        .as_array()
        .iter()
        .map(|&value| index(value.into()))
        .collect()
}
