"""Sees a finding again with no lapcheck: one call to the package, judged in exact fractions."""

from __future__ import annotations

import json
import re
import shlex
import signal
import subprocess
from fractions import Fraction
from typing import Any

# Of processor time, so that a busy machine makes no hang.
SECONDS = 4
# Some packages iterate over sets, or read memory that they never wrote.
TRIES = 10

# Runs a finding's script, and prints what the package returned as the shim carries it. The imports are not timed.
RUNNER = f"""
import functools, json, re, signal, sys, _shim
request, results = json.load(sys.stdin), []
imports, calls = re.split(r"(?m)^(?=earlier = |costs = )", request["script"], maxsplit=1)
scope = dict(print=results.append)
exec(imports, scope)
def call(_):
    signal.setitimer(signal.ITIMER_PROF, {SECONDS})
    exec(calls, scope)
    return results[-1]
print("\\n" + json.dumps(_shim.answer(functools.partial(call), None, request)))
"""


def matrix(instance: dict[str, Any]) -> list[list[Any]]:
    if "costs" in instance:
        return list(instance["costs"])
    costs: list[list[Any]] = [[None] * instance["cols"] for _ in range(instance["rows"])]
    for row, col, weight in instance["edges"]:
        costs[row][col] = weight
    return costs


def plain(value: Any) -> Any:
    """Lists, tuples and dicts from what the shim carries, in which each starts with its kind."""
    if not isinstance(value, list):
        return None if value == "None" else value
    items = [plain(item) for item in value[1:]]
    return dict(zip(items[::2], items[1::2])) if value[0] == "dict" else tuple(items) if value[0] == "tuple" else items


def understood(result: Any, shape: tuple[int, int]) -> dict[str, Any]:
    """The forms that the surveyed packages return, read apart from lapcheck's own reader."""
    if result is None:
        return {"status": "infeasible"}
    if isinstance(result, dict):
        return result if "assignment" in result else {"assignment": list(result.items())}
    if not isinstance(result, (list, tuple)):
        return {}
    lists = [item for item in result if isinstance(item, (list, tuple))]
    if isinstance(result, list) or not lists:
        return {"assignment": list(result) or [None] * shape[0]}
    first, second, *duals = lists
    cost = duals[0][0] if duals else result[0] if len(result) == 3 else None
    rows_of = {(row, col) for col, row in enumerate(second) if row not in (None, -1)}
    agree = rows_of == {(row, col) for row, col in enumerate(first) if col not in (None, -1)}
    are_rows = len(first) == len(second) and -1 not in first and list(first) == sorted(set(first))
    if not duals and (are_rows or cost is None and len(first) == len(second)):
        return {"assignment": list(zip(first, second)) or [None] * shape[0], "cost": cost}
    return {"assignment": list(first), "cost": cost, **({} if agree else {"contradiction": True})}


def reply(finding: dict[str, Any], costs: list[list[Any]], environment: dict[str, str]) -> dict[str, Any]:
    flags, shape = finding["flags"], (len(costs), len(costs[0]) if costs else finding["instance"].get("cols", 0))
    if finding["script"]:
        command = [flags[flags.index("--interpreter") + 1], "-c", RUNNER]
        request = {"script": finding["script"], "costs": costs, "rows": shape[0], "cols": shape[1]}
        text = json.dumps(request, default=float)
    else:
        command = shlex.split(flags[flags.index("--solver") + 1])
        rows = [" ".join("Infinity" if cell is None else str(cell) for cell in row) for row in costs]
        text = "\n".join([f"{shape[0]} {shape[1]}", *rows, ""])
    if finding["cause"] == "time grows with the weights":
        # The large weights become 10,000 times as large, with the same small differences.
        text = re.sub(r"\b(10+)(\d\d)\b", r"\g<1>0000\2", text)

    def limit() -> None:
        if not finding["script"]:
            signal.setitimer(signal.ITIMER_PROF, SECONDS)

    ran = subprocess.run(
        command, input=text, capture_output=True, text=True, env=environment, preexec_fn=limit, check=False
    )
    if ran.returncode == 1 and finding["script"]:
        raise RuntimeError(f"the script of {finding['name']} did not run: {ran.stderr}")
    if ran.returncode != 0:
        return {"status": "hang" if ran.returncode == -signal.SIGPROF else "crash"}
    last = ran.stdout.strip().rpartition("\n")[2]
    if finding["script"]:
        said = json.loads(last)
        return understood(plain(said["returned"]), shape) if "returned" in said else dict(said)
    if last[:1].isalpha():
        return {"status": last.split()[0]}
    return {"assignment": [float(word) for word in last.split()]}


def is_confirmed(finding: dict[str, Any], environment: dict[str, str]) -> bool:
    """The finding must have been read with its decimals as `Decimal`s."""
    return any(shows(finding, environment) for _ in range(TRIES))


def shows(finding: dict[str, Any], environment: dict[str, str]) -> bool:
    costs, kind = matrix(finding["instance"]), finding["kind"]
    limit = finding.get("cost_limit")
    said = reply(finding, costs, environment)
    listed = said.get("assignment")

    def total(pairs: list[Any]) -> Fraction | None:
        """None unless the pairs are a matching."""
        inside = all(i in range(len(costs)) and j in range(len(costs[0])) for i, j in pairs)
        if not inside or any(len({pair[side] for pair in pairs}) < len(pairs) for side in (0, 1)):
            return None
        cells = [costs[int(i)][int(j)] for i, j in pairs]
        return None if None in cells else sum(map(Fraction, cells), Fraction())

    # A better matching is its own proof, so lapcheck's optimum is checked and not trusted.
    best = None if finding["best_pairs"] is None else total(finding["best_pairs"])
    if kind in ("hang", "crash"):
        return bool(said.get("status") == kind)
    if listed is None:
        wanted = {"error": "error", "wrongly_infeasible": "infeasible"}.get(kind)
        return said.get("status") == wanted and (wanted is None or best is not None)
    are_pairs = any(isinstance(item, (list, tuple)) for item in listed)
    pairs = listed if are_pairs else [(i, j) for i, j in enumerate(listed) if j not in (None, -1)]
    own = total(pairs)
    if kind == "suboptimal":
        credit = Fraction(limit or 0) * (len(finding["best_pairs"]) - len(pairs))
        return own is not None and best is not None and best - credit < own
    if kind == "wrong_cost":
        return own is not None and str(own) != str(said["cost"]) and float(own) != float(said["cost"])
    is_short = limit is None and best is not None and len(pairs) < len(finding["best_pairs"])
    return own is None or is_short or "contradiction" in said or (not are_pairs and len(listed) != len(costs))
