"""Turns whatever stands for a matrix into what the extension reads, and tells a batch from a matrix."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._numbers import written

Array = NDArray[Any]
Parts = tuple[tuple[int, ...], Union[Array, list[str]], Optional[NDArray[np.uint64]]]
"""A shape and its cells. With places, the cells are a list, of which the kth lies at row * cols + col = places[k]."""


def members(costs: Any) -> list[tuple[Any, Any]] | None:
    """The matrices of a batch, each with its index or key; None for anything else."""
    if isinstance(costs, Mapping):
        return None if is_sparse(costs) else list(costs.items())
    if isinstance(costs, (list, tuple)):
        first = costs[0] if costs else None
        is_nested = isinstance(first, (list, tuple)) and any(np.ndim(cell) > 0 for cell in first[:1])
        return list(enumerate(costs)) if is_nested or getattr(first, "ndim", None) == 2 else None
    return list(enumerate(costs)) if getattr(costs, "ndim", None) == 3 else None


def is_sparse(costs: Any) -> bool:
    return hasattr(costs, "tocoo") and hasattr(costs, "nnz")


def parts(costs: Any, maximize: bool, as_scipy: bool) -> Parts:
    if is_sparse(costs):
        return of_sparse(costs, maximize)
    if isinstance(costs, (list, tuple)) and any(isinstance(row, np.ma.MaskedArray) for row in costs):
        costs = np.ma.stack(costs)
    array = as_array(costs, as_scipy)
    require_matrix(array.ndim)
    if isinstance(costs, np.ma.MaskedArray) and not as_scipy:
        return listed(array.shape, *present(array, ~np.ma.getmaskarray(costs)), maximize)
    if (cells := of_machine_type(array)) is not None:
        return array.shape, cells, None
    is_edge = np.array([as_scipy or cell is not None for cell in array.flat], dtype=bool)
    return listed(array.shape, *present(array, is_edge), maximize)


def require_matrix(dimensions: int) -> None:
    if dimensions != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {dimensions} array")


def as_array(costs: Any, as_scipy: bool) -> Array:
    with warnings.catch_warnings():
        # An old NumPy only warns of ragged rows. Their lists are then refused as cells.
        warnings.simplefilter("ignore")
        array = np.asarray(costs)
    if hasattr(costs, "__array__"):
        return array
    # What has no exact decimal is SciPy's to round or to refuse.
    if as_scipy and (array.dtype.kind in "US" or array.dtype == object and not is_decimal(array)):
        return np.asarray(costs, dtype=float)
    # NumPy rounds a list's integers to floats if it holds a float too, or both signs past 63 bits.
    if array.dtype == float and array.ndim == 2 and (np.abs(array[np.isfinite(array)]) >= 2**53).any():
        return np.array(costs, dtype=object)
    return array


def is_decimal(array: Array) -> bool:
    """Whether it has cells, and none is a fraction whose digits never end."""
    denominators = (cell.denominator for cell in array.flat if isinstance(cell, Fraction))
    return array.ndim > 0 and all(pow(10, below.bit_length(), below) == 0 for below in denominators)


def of_sparse(costs: Any, maximize: bool) -> Parts:
    """A stored zero is an edge, and repeated entries add up, as in SciPy."""
    require_matrix(len(costs.shape))
    entries = costs.tocoo(copy=True)
    entries.sum_duplicates()
    places = entries.row.astype(np.uint64) * np.uint64(costs.shape[1]) + entries.col.astype(np.uint64)
    order = np.argsort(places, kind="stable")
    return listed(costs.shape, entries.data[order], places[order], maximize)


def present(array: Array, is_edge: Array) -> tuple[Array, NDArray[np.uint64]]:
    places = np.flatnonzero(is_edge)
    return array.ravel()[places], places.astype(np.uint64)


def of_machine_type(array: Array) -> Array | None:
    """The same values in an aligned array of a type that the extension reads; None if there is none."""
    kind = array.dtype.kind
    if kind == "O":
        return None
    if kind not in "biuf":
        raise TypeError(f"the weights must be real numbers, not {array.dtype}")
    if kind == "b":
        # A view of another array may hold any byte.
        bytes_ = array.view(np.uint8)
        return bytes_ if bytes_.max(initial=0) <= 1 else np.minimum(bytes_, 1)
    if array.dtype.itemsize <= 8:
        return np.require(array, np.dtype(f"={kind}{array.dtype.itemsize}"), "A")
    with np.errstate(over="ignore", under="ignore"):
        doubles = array.astype(float)
    return doubles if np.array_equal(doubles, array, equal_nan=True) else None


def listed(shape: tuple[int, ...], cells: Array, places: NDArray[np.uint64], maximize: bool) -> Parts:
    if (plain := of_machine_type(cells)) is not None:
        return shape, plain.reshape(1, -1), places
    values = [math.nan if cell is None else cell for cell in cells]
    if all(isinstance(value, float) or isinstance(value, int) and abs(value) < 2**53 for value in values):
        return shape, np.array([values], dtype=float if any(isinstance(v, float) for v in values) else np.int64), places
    odd = np.array([hasattr(value, "as_integer_ratio") and not is_finite(value) for value in values], dtype=bool)
    rest = np.array([[float(value) for value, is_odd in zip(values, odd) if is_odd]])
    if (rest != (-math.inf if maximize else math.inf)).any():
        # The extension refuses these, in the words that it has for any array.
        return shape, rest, places[odd]
    names = (f"the cell {divmod(int(place), shape[1])}" for place in places)
    return shape, [written(value, name) for value, name, is_odd in zip(values, names, odd) if not is_odd], places[~odd]


def is_finite(value: Any) -> bool:
    return bool(value.is_finite() if hasattr(value, "is_finite") else -math.inf < value < math.inf)
