"""The Python package call for call: beside SciPy, `check` beside `solve`, and a cost limit beside none."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from clock import best_pass
from scipy.optimize import linear_sum_assignment
from table import figure, show

TURNS = 3


def matrices(rows: int, cols: int) -> list[Any]:
    """Small ones come by the hundred, so that no branch is learnt."""
    random = np.random.default_rng(0)
    return [random.random((rows, cols)) for _ in range(max(1, min(200, 200_000 // (rows * cols))))]


def measure(_: Path, budget: float) -> None:
    import lap

    import lapcheck

    lines = []

    def add(what: str, ours: Sequence[Callable[[], Any]], beside: str, theirs: Sequence[Callable[[], Any]]) -> None:
        turns = [[best_pass(budget / TURNS, calls)[0] for calls in (ours, theirs)] for _ in range(TURNS)]
        own, other = map(min, zip(*turns))
        lines.append([what, figure(own * 1e3), beside, figure(other * 1e3), f"{own / other:.2f}x"])

    def on(function: Callable[..., Any], costs: list[Any], **keywords: Any) -> list[Callable[[], Any]]:
        return [partial(function, one, **keywords) for one in costs]

    for side in [10, 100, 2000]:
        costs = matrices(side, side)
        ours, theirs = on(lapcheck.linear_sum_assignment, costs), on(linear_sum_assignment, costs)
        add(f"`linear_sum_assignment`, {side}x{side}", ours, "SciPy's", theirs)
    for side, limit in [(10, None), (10, 0.3), (100, None), (2000, None)]:
        costs, gate = matrices(side, side), {"cost_limit": limit} if limit else {}
        answers = [lap.lapjv(one, **gate) if limit else linear_sum_assignment(one) for one in costs]
        checks = [partial(lapcheck.check, one, answer, cost_limit=limit) for one, answer in zip(costs, answers)]
        assert all(check().holds for check in checks)
        what = "lap's gated answer" if limit else "SciPy's answer"
        add(f"`check` of {what}, {side}x{side}", checks, "`solve`", on(lapcheck.solve, costs, cost_limit=limit))
    costs = matrices(2000, 2000)
    for limit in [0.001, 0.01, 0.1, 0.5, 2]:
        add(
            f"`solve` under {limit}, 2000x2000",
            on(lapcheck.solve, costs, cost_limit=limit),
            "No limit",
            on(lapcheck.solve, costs),
        )
    show(["Uniform float64 on [0, 1)", "ms", "Beside", "Its ms", "It takes"], lines)
