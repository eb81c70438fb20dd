"""lapcheck against the machine: the memory floor, growth and peak memory."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from clock import time_rust
from instances import generate, is_float
from table import CLASSES, figure, milliseconds, show

GROWTH = [
    ("uniform", 1000, ""),
    ("plane", 800, "--weights plane"),
    ("Machol-Wien", 400, "--weights machol-wien"),
    ("89 columns", 8000, "--cols 89"),
    ("sparse", 100_000, "--graph sparse --degree 10 --with planted"),
]


def beside_floor(file: Path, budget: float) -> tuple[float, float]:
    """The seconds on one thread, and those of one pass over as many 32-bit weights."""
    solve, floor = time_rust("1", [file], budget), time_rust("floor", [file], budget / 2)
    assert solve.seconds is not None
    assert floor.seconds is not None
    return solve.seconds, floor.seconds


def floors(folder: Path, budget: float) -> Iterator[list[str]]:
    for name, count, arguments in CLASSES:
        if count == "1" and not is_float(arguments):
            solve, floor = beside_floor(generate(folder, arguments), budget)
            yield [name, figure(floor * 1e3), f"{figure(solve / floor)}x"]


def growth(folder: Path, budget: float) -> Iterator[list[str]]:
    for name, rows, arguments in GROWTH:
        small, large = (
            time_rust("1", [generate(folder, f"--rows {n} {arguments}")], budget) for n in (rows, 10 * rows)
        )
        assert small.seconds is not None
        assert large.seconds is not None
        yield [name, f"{rows:,}", milliseconds(small), milliseconds(large), f"{figure(large.seconds / small.seconds)}x"]


def peak(file: Path) -> int:
    """The most bytes that `lapcheck solve` holds, from reading the file to printing the proof."""
    # A child starts with its parent's peak, so a small parent comes between.
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, os.environ["LAPCHECK"], "solve", "--json", file])
    return int(json.loads(output)) * (1 if sys.platform == "darwin" else 1024)


def memory(folder: Path) -> Iterator[list[str]]:
    sparse = GROWTH[-1][2]
    for name, arguments, edges in [
        ("uniform 8000, .npy", "--rows 8000", 8000**2),
        ("sparse 100000, .mtx", f"--rows 100000 {sparse}", 11 * 10**5),
        ("sparse 1000000, .mtx", f"--rows 1000000 {sparse}", 11 * 10**6),
    ]:
        size = peak(generate(folder, arguments))
        yield [name, figure(size / 1e6), figure(size / edges)]


def measure(folder: Path, budget: float) -> None:
    show(["Class", "One pass, ms", "Solving takes"], floors(folder, budget))
    show(["Class", "Rows", "ms", "At 10 times the rows, ms", "Growth"], growth(folder, budget))
    show(["Instance", "Peak, MB", "Bytes for an edge"], memory(folder))
