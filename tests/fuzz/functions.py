"""Solvers in every form that `fuzz --python` takes. `.ci/steps/peers.sh` runs them."""

# mypy: disable-error-code="import-not-found, import-untyped"
import ctypes
import os
import sys
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment


def pairs(costs: Any) -> Any:
    return list(zip(*linear_sum_assignment(costs)))


def pairs_in_a_tuple(costs: Any) -> Any:
    return tuple(pairs(costs))


def pairs_in_an_array(costs: Any) -> Any:
    return np.column_stack(linear_sum_assignment(costs))


def rows_and_cols_in_a_list(costs: Any) -> Any:
    return [side.tolist() for side in linear_sum_assignment(costs)]


def unzipped(costs: Any) -> Any:
    return list(zip(*pairs(costs)))


def mask(costs: Any) -> Any:
    marks = np.zeros(costs.shape, dtype=int)
    marks[linear_sum_assignment(costs)] = 1
    return marks


def columns(costs: Any) -> Any:
    found = dict(pairs(costs))
    return np.array([found.get(row, -1) for row in range(len(costs))], dtype=float)


def mapping(costs: Any) -> Any:
    return {int(row): col for row, col in pairs(costs)}


def noisy(costs: Any) -> Any:
    print('{"id": 1, "status": "infeasible"}' * 100)
    os.write(1, b"\xff\n")
    assert sys.stdin.read() == ""
    return pairs(costs)


def integers(costs: Any) -> Any:
    assert costs.dtype == np.int64
    return pairs(costs)


def lists(costs: Any) -> Any:
    assert isinstance(costs, list)
    return pairs(costs)


def greatest(costs: Any) -> Any:
    return linear_sum_assignment(costs, maximize=True)


def single(costs: Any) -> Any:
    return pairs(costs.astype(np.float32))


def transposed(costs: Any) -> Any:
    return linear_sum_assignment(costs)[::-1]


def segfault(costs: Any) -> Any:
    return ctypes.string_at(0) if costs.shape == (2, 2) else pairs(costs)


def text(costs: Any) -> Any:
    return "done"


def lazy(costs: Any) -> Any:
    import a_package_that_is_absent

    return a_package_that_is_absent.solve(costs)


def cost_x_y(costs: Any, shift: int = 0) -> Any:
    rows, cols = linear_sum_assignment(costs)
    x, y = np.full(costs.shape[0], -1), np.full(costs.shape[1], -1)
    x[rows], y[cols] = cols, rows
    return costs[rows, cols].sum(), x, np.roll(y, shift)


def cost_rows_cols(costs: Any) -> Any:
    rows, cols = linear_sum_assignment(costs)
    return costs[rows, cols].sum(), rows, cols


def x_y(costs: Any, shift: int = 0) -> Any:
    return cost_x_y(costs, shift)[1:]


def cost_rows_cols_by_column(costs: Any, maximize: bool = False) -> Any:
    cols, rows = linear_sum_assignment(costs.T, maximize=maximize)
    return costs[rows, cols].sum(), rows, cols


def cost_rows_cols_backwards(costs: Any) -> Any:
    cost, rows, cols = cost_rows_cols(costs)
    return cost, rows[::-1], cols[::-1]


def x_y_duals(costs: Any, shift: int = 0) -> Any:
    cost, x, y = cost_x_y(costs, shift)
    return x, y, (cost, np.zeros(len(x)), np.zeros(len(y)))


def careless(costs: Any) -> Any:
    """Reads the memory as if it lay row after row, and then clears it."""
    seen = costs.ravel(order="K").reshape(costs.shape).astype(float)
    costs[:] = 0
    return linear_sum_assignment(seen)


def negating(costs: Any) -> Any:
    """Wraps on unsigned integers, where 0 stays the least."""
    return linear_sum_assignment(-(costs - costs.min(initial=99)), maximize=True)
