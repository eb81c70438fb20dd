"""Floats beyond the table of peers: whole commands, and exponents that span the type."""

import os
import subprocess
from functools import partial
from pathlib import Path

from clock import Rule, best_pass, time_peer, time_rust
from instances import Instance, generate
from solvers import for_floats
from table import figure, show


def command(name: str, file: Path, budget: float) -> float:
    line = [os.environ["LAPCHECK"], name, str(file)]
    return best_pass(budget, [partial(subprocess.run, line, check=True, capture_output=True)])[0]


def fastest(file: Path, budget: float, only: str = "") -> float:
    peers = [peer for peer in for_floats("f64") if only in peer.name]
    timings = [time_peer(peer, [Instance.load(file, "float64")], Rule(budget, 60)) for peer in peers]
    return min(timing.seconds for timing in timings if timing.seconds)


def measure(folder: Path, budget: float) -> None:
    rows = []

    def add(what: str, ours: float, beside: str, theirs: float) -> None:
        rows.append([what, figure(ours * 1e3), beside, figure(theirs * 1e3), f"{ours / theirs:.2f}x"])

    file = generate(folder, "f64 uniform 2000 2000")
    add("The `solve` process, uniform 2000", command("solve", file, budget), "Fastest peer", fastest(file, budget))
    for kind in ["kernel", "half-largest"]:
        file = generate(folder, f"f64 {kind} 700 700")
        ours = time_rust("1", [file], budget).seconds
        assert ours is not None
        add(f"Solving {kind} 700", ours, "SciPy", fastest(file, budget, "scipy"))
    integers = command("verify", generate(folder, "--rows 700"), 3 * budget)
    for kind in ["uniform", "normal"]:
        ours = command("verify", generate(folder, f"f64 {kind} 700 700"), 3 * budget)
        add(f"The `verify` process, {kind} 700", ours, "On integers to 100,000", integers)
    show(["On doubles", "ms", "Beside", "Its ms", "lapcheck takes"], rows)
