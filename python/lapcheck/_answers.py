"""Judges an answer in any form that `lapcheck fuzz --python` takes from a function."""

from __future__ import annotations

import json
import math
from typing import Any

from . import _shim
from ._native import Matrix, Outcome

# From so many rows, a second list that inverts the first is no chance.
TELLING = 4

Leeway = tuple[bool, Any, Any]


def judge(matrix: Matrix, answer: Any, leeway: Leeway, returns: str | None) -> Outcome:
    if returns not in (None, *_shim.STATED):
        raise ValueError(f'returns is "rows-cols" or "x-y", not {returns!r}')
    rows, cols = matrix.shape
    request = {"rows": rows, "cols": cols, "costs": [[0] * cols] * rows, "alone": True}
    try:
        reply = _shim.read(answer, {**request, "returns": returns} if returns else request)
    except RecursionError:
        raise ValueError("the answer is nested too deeply") from None
    if reply.get("assignment") is None and reply.get("status") != "infeasible":
        cause = str(reply.get("message", "it has no assignment"))
        raise ValueError("the answer cannot be read: " + cause.replace("it returned", "it is"))
    if reply.pop("trace", None) is not None:
        raise ValueError("check audits no trace: pass the assignment alone, or give the auction to assert_correct")

    other, is_bare_x_y = reply.get("other_reading"), "reading_hint" in reply and "contradiction" not in reply
    if is_bare_x_y and rows >= TELLING:
        return judged(matrix, {**reply, "assignment": other}, leeway)
    outcome = judged(matrix, reply, leeway)
    # With its cost, an (x, y) that agrees with itself is lap's form, and no other reading is meant.
    is_settled = "cost" in reply and "contradiction" not in reply and not is_bare_x_y
    is_open = other is not None and not is_settled and (is_bare_x_y or not outcome.holds)
    if is_open and judged(matrix, {**reply, "assignment": other, "contradiction": None}, leeway).holds != outcome.holds:
        raise ValueError(
            "the answer is right in one reading and wrong in another: "
            'pass returns="rows-cols" or returns="x-y", or give a list of (row, column) tuples'
        )
    return outcome


def judged(matrix: Matrix, reply: dict[str, Any], leeway: Leeway) -> Outcome:
    known = {key: reply[key] for key in ("status", "assignment", "cost", "certificate") if key in reply}
    cost = known.get("cost")
    odd_cost = known.pop("cost") if isinstance(cost, float) and not math.isfinite(cost) else None
    # An infinite total is how lap says that no full matching exists.
    if odd_cost is not None and math.isinf(odd_cost) and not leeway[0] and not matrix.solve(False).holds:
        known, odd_cost, reply = {"status": "infeasible"}, None, {}
    return matrix.check(json.dumps(known), leeway, reply.get("contradiction"), odd_cost)
