"""The Python peers. Each gets the input form that it is quickest on, made before the clock starts."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from instances import Instance

# The call to time, and what turns its result into rows and columns.
Prepared = tuple[Callable[[], Any], Callable[[Any], Any]]


@dataclass(frozen=True)
class Peer:
    name: str
    prepare: Callable[[Instance], Prepared]
    accepts: Callable[[Instance], bool]
    # A 32-bit float may round a sum, so a dearer answer from such a peer is noted and no error.
    exact: bool = True


def unchanged(result: Any) -> Any:
    return result


def from_columns(result: Any) -> Any:
    rows = np.flatnonzero(result[0] >= 0)
    return rows, result[0][rows]


def scipy_dense(instance: Instance) -> Prepared:
    return partial(import_module("scipy.optimize").linear_sum_assignment, instance.matrix("float64")), unchanged


def scipy_sparse(instance: Instance) -> Prepared:
    graph = instance.csr("float64")
    # It takes a zero for a missing edge. Adding 1 to all changes no optimal matching.
    graph.data += 1
    return partial(import_module("scipy.sparse.csgraph").min_weight_full_bipartite_matching, graph), unchanged


def lap_module(package: str) -> Any:
    """Each peer runs in a process of its own, so the two packages named `lap` never meet."""
    if package == "lapx" and "lap" not in sys.modules:
        sys.path.insert(0, os.environ["LAPX"])
    return import_module("lap")


def lap_lapjv(package: str, instance: Instance) -> Prepared:
    solve = lap_module(package).lapjv
    return partial(solve, instance.matrix("float64"), extend_cost=not instance.square, return_cost=False), from_columns


def lap_lapmod(package: str, instance: Instance) -> Prepared:
    graph = instance.csr("float64")
    arguments = graph.shape[0], graph.data, graph.indptr.astype(np.int32), graph.indices.astype(np.int32)
    return partial(lap_module(package).lapmod, *arguments, return_cost=False), from_columns


def lapjv(dtype: str, instance: Instance) -> Prepared:
    return partial(import_module("lapjv").lapjv, instance.matrix(dtype), force_doubles=dtype == "float64"), from_columns


def native(package: str, dtype: str, instance: Instance) -> Prepared:
    solve = import_module(package).lapjv
    return partial(solve, instance.matrix(dtype), extend_cost=not instance.square, return_cost=False), unchanged


def ortools(instance: Instance) -> Prepared:
    edges = instance.csr("int64").tocoo()
    solver = import_module("ortools.graph.python.linear_sum_assignment").SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(edges.row, edges.col, edges.data)
    rows = range(edges.shape[0])
    return solver.solve, lambda _: (rows, [solver.right_mate(row) for row in rows])


def munkres(instance: Instance) -> Prepared:
    return partial(import_module("munkres").Munkres().compute, instance.weights.tolist()), lambda pairs: zip(
        *pairs, strict=True
    )


def fits(instance: Instance) -> bool:
    """Whether it can be held as a matrix."""
    return instance.cells <= 10**8


def square(instance: Instance) -> bool:
    return instance.square


def fits_square(instance: Instance) -> bool:
    return fits(instance) and instance.square


PEERS = [
    Peer("scipy", scipy_dense, fits),
    Peer("scipy sparse", scipy_sparse, lambda _: True),
    Peer("lap lapjv", partial(lap_lapjv, "lap"), fits),
    Peer("lap lapmod", partial(lap_lapmod, "lap"), square),
    Peer("lapx lapjv", partial(lap_lapjv, "lapx"), fits),
    Peer("lapx lapmod", partial(lap_lapmod, "lapx"), square),
    Peer("lapjv f32", partial(lapjv, "float32"), fits_square, exact=False),
    Peer("lapjv f64", partial(lapjv, "float64"), fits_square),
    Peer("laprust f32", partial(native, "laprust", "float32"), fits, exact=False),
    Peer("laprust f64", partial(native, "laprust", "float64"), fits),
    Peer("lapcpp f32", partial(native, "lapcpp", "float32"), fits, exact=False),
    Peer("lapcpp f64", partial(native, "lapcpp", "float64"), fits),
    Peer("ortools", ortools, square),
    Peer("munkres", munkres, lambda instance: instance.complete),
]


def for_floats(name: str) -> list[Peer]:
    """The peers that take a dense array of `f64` or `f32` in its own type, and SciPy, which takes any."""
    return [peer for peer in PEERS if peer.name == "scipy" or peer.name.endswith(name)]
