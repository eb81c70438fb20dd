"""`solve`, `check` and `verify` on float files that NumPy wrote, held against released solvers and Python's fractions."""

import collections
import itertools
import json
import os
import subprocess
from fractions import Fraction

import lap
import lapcpp
import laprust
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist


def points(random, shape, dimensions):
    return [random.random((side, dimensions)) for side in shape]


def overlaps(random, shape):
    """The IoU of unit boxes and jittered copies of them."""
    boxes = random.random((max(shape), 2)) * np.sqrt(max(shape)) * 2
    moved = boxes[: shape[1]] + random.normal(size=(shape[1], 2)) / 10
    shared = np.clip(1 - abs(boxes[: shape[0], None] - moved), 0, None).prod(2)
    return shared / (2 - shared)


FAMILIES = {
    "line": lambda random, shape: cdist(*points(random, shape, 1)),
    "manhattan": lambda random, shape: cdist(*points(random, shape, 2), "cityblock"),
    "cosine": lambda random, shape: cdist(*points(random, shape, 8), "cosine"),
    "repeats": lambda random, shape: cdist(*(random.integers(1, 4, (side, 2)) for side in shape), "cosine"),
    "tenths": lambda random, shape: random.random(shape).round(1) + 0.1,
    "sums": lambda random, shape: np.add.outer(*(random.random(side) for side in shape)),
    "signed-sums": lambda random, shape: np.add.outer(*(random.normal(size=side) for side in shape)),
    "tiny-kernel": lambda random, shape: np.exp(-50 * cdist(*points(random, shape, 2), "sqeuclidean")),
    "overlaps": lambda random, shape: 1 - overlaps(random, shape),
    "normal": lambda random, shape: random.normal(size=shape),
    "kernel": lambda random, shape: -np.exp(-20 * cdist(*points(random, shape, 2), "sqeuclidean")),
    "huge": lambda random, shape: random.random(shape) * 1e30,
}


def lapcheck(*arguments, answer=None):
    ran = subprocess.run(
        [os.environ["LAPCHECK"], *map(str, arguments), "--json"],
        input=json.dumps(answer),
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.stdout, ran.stderr
    return ran.returncode, json.loads(ran.stdout)


def total(costs, rows, cols):
    return sum(map(Fraction, costs[rows, cols].tolist()))


def as_answer(costs, rows, cols):
    columns = dict(zip(map(int, rows), map(int, cols), strict=True))
    return {"assignment": [columns.get(row) for row in range(len(costs))], "cost": float(costs[rows, cols].sum())}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("family", FAMILIES)
def test_no_answer_of_scipy_or_laprust_is_accused(tmp_path, family, dtype):
    file = tmp_path / "costs.npy"
    for seed, shape in itertools.product(range(8), [(5, 5), (30, 30), (20, 45), (45, 20), (150, 150)]):
        costs = FAMILIES[family](np.random.default_rng(seed), shape).astype(dtype)
        np.save(file, np.asfortranarray(costs) if seed % 2 else costs)
        for rows, cols in [linear_sum_assignment(costs), laprust.lapjv(costs, extend_cost=True, return_cost=False)]:
            code, verdict = lapcheck("check", file, "-", answer=as_answer(costs, rows, cols))
            assert code == 0, (seed, shape, verdict["flaw"])
            loss = total(costs, rows, cols) - Fraction(verdict["reference"]["cost"])
            assert (Fraction(verdict["loss"]), verdict["outcome"]) == (loss, "within_rounding" if loss else "exact")


def gated(solver, costs, limit):
    _, first, second = solver.lapjv(costs, extend_cost=True, **({} if limit is None else {"cost_limit": limit}))
    return (np.flatnonzero(first >= 0), first[first >= 0]) if solver is lap else (first, second)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "huge"])
def test_no_answer_of_lap_laprust_or_lapcpp_is_accused_under_any_limit(tmp_path, family, dtype):
    random = np.random.default_rng(0)
    shapes = [(side, side) for side in [2, 3, 4, 5] * 25] + [random.integers(2, 30, 2) for _ in range(50)]
    frames = [FAMILIES[family](random, shape).astype(dtype) for shape in shapes]
    np.savez(tmp_path / "frames.npz", *frames)
    # In singles a large limit is a stand-in, and what a solver loses beside it is then lost indeed.
    for limit in [None, -0.5, 1e-4, 0.3, 0.7, 2.0] + [50.0, 1e6] * (dtype == "float64"):
        for solver in [lap, laprust, lapcpp]:
            answers = [{"assignment": as_answer(costs, *gated(solver, costs, limit))["assignment"]} for costs in frames]
            flags = [] if limit is None else ["--cost-limit", limit]
            code, verdict = lapcheck("check", tmp_path / "frames.npz", "-", *flags, answer=answers)
            assert code == 0, (solver.__name__, limit, verdict["results"][verdict["failed"][0]["index"]])


def test_padding_and_large_offsets_excuse_no_random_answer(tmp_path):
    file, random = tmp_path / "costs.npy", np.random.default_rng(2)
    padded = np.where(np.arange(100) < 5, random.random((100, 100)), 1e6)
    perfect = np.ones((5000, 5000))
    perfect[0, 1] = 0
    for costs in [padded, 1e6 + 10 * random.random((100, 100)), perfect]:
        np.save(file, costs.astype("float32"))
        columns = list(range(5000)) if costs is perfect else random.permutation(100).tolist()
        assert lapcheck("check", file, "-", answer={"assignment": columns})[0] == 1


def allowance(costs, given, best):
    """The rule of docs/floats.md, on doubles."""
    given, best = (collections.Counter(map(Fraction, weights.tolist())) for weights in (given, best))
    left = [*(given - best).elements(), *(best - given).elements()]
    unique = [weight for weight in given & best if (costs == float(weight)).sum() == 1]
    sizes, step = [abs(weight) for weight in given + best], Fraction(4 * (given - best).total(), 2**53)
    ordinary = max((size for size in sizes if size <= 2**20), default=0)
    return max(min(step * max(sizes), Fraction(sum(map(abs, left + unique)), 2**16)), step * ordinary)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_verdict_on_a_small_matrix_is_that_of_brute_force(tmp_path, family):
    file, rows = tmp_path / "costs.npy", list(range(4))
    for seed in range(3):
        costs = FAMILIES[family](np.random.default_rng(seed), (4, 4))
        np.save(file, costs)
        totals = {cols: total(costs, rows, list(cols)) for cols in itertools.permutations(rows)}
        best = min(totals.values())
        for command in ["solve", "verify"]:
            code, solution = lapcheck(command, file)
            assert (code, Fraction(solution["cost"]), solution["cost_f64"]) == (0, best, float(best))
        for cols, cost in totals.items():
            allowed = allowance(costs, costs[rows, list(cols)], costs[rows, solution["assignment"]])
            for flags, most in [([], allowed), (["--precision", "exact"], 0)]:
                assert lapcheck("check", file, "-", *flags, answer={"assignment": cols})[0] == int(cost - best > most)


def test_what_a_stand_in_or_a_cast_costs_scipy_is_found_and_explained(tmp_path):
    file, random = tmp_path / "costs.npy", np.random.default_rng(1)
    close = 1000 + random.random((30, 30)) * 1e-4
    forbidden = np.where(random.random((30, 30)) < 0.3, 1e18, random.random((30, 30)))
    # Maximising by taking each weight from the largest is the usual way to lose them.
    for costs, answer, due in [
        (close, linear_sum_assignment(close.astype("float32")), "cast_to_f32"),
        (forbidden, linear_sum_assignment(forbidden.max() - forbidden, maximize=True), "huge_stand_in"),
    ]:
        np.save(file, costs)
        code, verdict = lapcheck("check", file, "-", answer=as_answer(costs, *answer))
        assert (code, verdict["explanation"]) == (1, due)
