"""`solve`, `check` and `verify` on float files that NumPy wrote, held against SciPy, laprust and Python's fractions."""

import itertools
import json
import os
import subprocess
from fractions import Fraction

import laprust
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist


def points(random, shape, dimensions):
    return [random.random((side, dimensions)) for side in shape]


FAMILIES = {
    "line": lambda random, shape: cdist(*points(random, shape, 1)),
    "manhattan": lambda random, shape: cdist(*points(random, shape, 2), "cityblock"),
    "cosine": lambda random, shape: cdist(*points(random, shape, 8), "cosine"),
    "tenths": lambda random, shape: random.random(shape).round(1) + 0.1,
    "sums": lambda random, shape: np.add.outer(*(random.random(side) for side in shape)),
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
            allowed = 4 * total(abs(costs), rows, list(cols)) / 2**53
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
