"""lapcheck against what a Python user would do instead: numpy.loadtxt, and a Hypothesis test."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from clock import best_pass, time_rust
from table import figure, milliseconds, show

FUZZ_SIZES = [8, 40]
FUZZ_WEIGHT = 1000


def parsing(folder: Path, budget: float) -> Iterator[list[str]]:
    random, file = np.random.default_rng(1), folder / "table.csv"
    integers = random.integers(1, 100_001, (1000, 1000))
    for name, matrix, style, dtype in [
        ("Integers", integers, "%d", np.int64),
        ("Three decimal places", integers / 1000, "%.3f", np.float64),
        ("NumPy's default, 19 digits", random.random((1000, 1000)), "%.18e", np.float64),
    ]:
        np.savetxt(file, matrix, style, delimiter=",")
        theirs, _ = best_pass(budget, [partial(np.loadtxt, file, dtype, delimiter=",")])
        ours = time_rust("read", [file], budget)
        assert ours.seconds is not None
        yield [name, figure(theirs * 1e3), milliseconds(ours), f"{figure(ours.seconds / theirs)}x"]


def hypothesis_rate(size: int) -> float:
    """The cases a second of a test that compares SciPy with munkres."""
    hypothesis, strategies = import_module("hypothesis"), import_module("hypothesis.strategies")
    optimize, munkres, cases = import_module("scipy.optimize"), import_module("munkres"), 0

    def agree(matrix: Any) -> None:
        nonlocal cases
        cases += 1
        pairs = munkres.Munkres().compute(matrix.tolist())
        assert matrix[optimize.linear_sum_assignment(matrix)].sum() == sum(matrix[pair] for pair in pairs)

    side, weights = strategies.integers(1, size), strategies.integers(-FUZZ_WEIGHT, FUZZ_WEIGHT)
    matrices = import_module("hypothesis.extra.numpy").arrays(np.int64, strategies.tuples(side, side), elements=weights)
    settings = hypothesis.settings(max_examples=1000, database=None, deadline=None, derandomize=True)
    seconds, _ = best_pass(0, [settings(hypothesis.given(matrices)(agree))])
    return cases / seconds


def fuzzing(budget: float) -> Iterator[list[str]]:
    for size in FUZZ_SIZES:
        theirs, ours = hypothesis_rate(size), time_rust("fuzz", [str(size), str(FUZZ_WEIGHT)], budget)
        assert ours.seconds is not None
        yield [f"1 to {size}", figure(theirs), figure(1 / ours.seconds), f"{figure(1 / ours.seconds / theirs)}x"]


def measure(folder: Path, budget: float) -> None:
    show(["1000x1000 as CSV", "numpy.loadtxt, ms", "lapcheck, ms", "lapcheck takes"], parsing(folder, budget))
    show(["Rows and columns", "Hypothesis, cases/s", "lapcheck, cases/s", "Lead"], fuzzing(budget))
