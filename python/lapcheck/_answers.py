"""Judges an answer in any form that `lapcheck fuzz --python` takes from a function."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from . import _shim
from ._arrays import is_sparse
from ._native import Matrix, Outcome

Leeway = tuple[bool, Any, Any]
FORMS = ("rows-cols", "x-y", "pairs", "mask")


def judge(matrix: Matrix, answer: Any, leeway: Leeway, returns: str | None) -> Outcome:
    """The verdict, if each reading that is left open gets the same."""
    if returns not in (None, *FORMS):
        raise ValueError(f"returns is one of {', '.join(FORMS)}, not {returns!r}")
    answer = answer.toarray() if is_sparse(answer) and answer.shape == matrix.shape else answer
    mask = as_mask(answer, matrix.shape) if returns in (None, "mask") else None
    if mask is None and returns == "mask":
        raise ValueError("the answer is no mask: that has the shape of the costs, and holds only 0 and 1")
    if mask is not None and (returns == "mask" or 2 not in matrix.shape or np.asarray(answer).dtype == bool):
        return judged(matrix, mask, leeway)
    reply = read(answer, matrix.shape, returns)
    outcome, others = judged(matrix, reply, leeway), [] if mask is None else [mask]
    # A reading that holds stands if its stated cost, or the type of the answer, speaks for it.
    is_bare_x_y = "reading_hint" in reply and "contradiction" not in reply
    if is_bare_x_y or not outcome.holds:
        listed = filter(None, map(reply.get, ("other_reading", "third_reading")))
        others += [{**reply, "assignment": other, "contradiction": None} for other in listed]
    if any(judged(matrix, other, leeway).holds != outcome.holds for other in others):
        raise ValueError(
            "the answer is right in one reading and wrong in another: pass "
            'returns="pairs" for a list of (row, column), "rows-cols" for the two lists of SciPy, '
            '"x-y" for those of lap, or "mask" for a 1 in each chosen cell'
        )
    return outcome


def as_mask(answer: Any, shape: tuple[int, int]) -> _shim.Reply | None:
    """A tuple is never one, and nor is a list of tuples."""
    is_rows = isinstance(answer, list) and all(isinstance(row, list) and len(row) == shape[1] for row in answer)
    if not (isinstance(answer, np.ndarray) or is_rows and _shim.are_indices(*answer)) or np.shape(answer) != shape:
        return None
    cells = np.asarray(answer)
    if cells.dtype.kind not in "biuf" or not np.isin(cells, (0, 1)).all():
        return None
    # With a side of 2, integers may be indices, and are so unless they have a mask's one cell in each line.
    if 2 in shape and cells.dtype.kind in "iu" and max(cells.sum(axis).max(initial=0) for axis in (0, 1)) > 1:
        return None
    return _shim.of_pairs(np.argwhere(cells).tolist(), shape[0])


def read(answer: Any, shape: tuple[int, int], returns: str | None) -> _shim.Reply:
    rows, cols = shape
    request = {"rows": rows, "cols": cols, "costs": [[0] * cols] * rows, "alone": True}
    try:
        if returns == "pairs":
            pairs = _shim.plain(answer)
            if not _shim.are_pairs(pairs):
                raise ValueError("the answer is no list of (row, column) pairs")
            return _shim.of_pairs(pairs, rows)
        reply = _shim.read(answer, {**request, "returns": returns} if returns else request)
    except RecursionError:
        raise ValueError("the answer is nested too deeply") from None
    if reply.get("assignment") is None and reply.get("status") != "infeasible":
        cause = str(reply.get("message", "it has no assignment"))
        raise ValueError("the answer cannot be read: " + cause.replace("it returned", "it is"))
    if reply.pop("trace", None) is not None:
        raise ValueError("check audits no trace: pass the assignment alone, or give the auction to assert_correct")
    return reply


def judged(matrix: Matrix, reply: dict[str, Any], leeway: Leeway) -> Outcome:
    known = {key: reply[key] for key in ("status", "assignment", "cost", "certificate") if key in reply}
    cost = known.get("cost")
    odd_cost = known.pop("cost") if isinstance(cost, float) and not math.isfinite(cost) else None
    # An infinite total is how lap says that no full matching exists.
    if odd_cost is not None and math.isinf(odd_cost) and not leeway[0] and not matrix.solve(False).holds:
        known, odd_cost, reply = {"status": "infeasible"}, None, {}
    return matrix.check(json.dumps(known), leeway, reply.get("contradiction"), odd_cost)
