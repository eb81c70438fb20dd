"""Holds lapcheck's traces against those of the extracted Coq model.

The model takes a square instance of integers to minimise. The conventions of docs/paper.md that
lead there (negation, scaling and doubling) are applied here, apart from the Rust that applies them.
"""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MOVES = {"auction": "bid", "goldberg-kennedy": "double_push"}
FIELDS = {
    "phase": ["epsilon"],
    "choose": ["person", "object", "runner_up"],
    "price": ["object", "value"],
    "person_price": ["person", "value"],
}


@dataclass
class Case:
    name: str
    text: str
    alpha: str = "5"
    order: str = "fifo"
    maximize: bool = False


def square(costs: list[list[Fraction | None]]) -> list[list[Fraction | None]]:
    """The instance itself, or its doubled graph."""
    rows, cols = len(costs), len(costs[0]) if costs else 0
    if rows == cols:
        return costs

    def links(count: int, own: int, is_larger: bool) -> list[Fraction | None]:
        return [Fraction(0) if is_larger and at == own else None for at in range(count)]

    upper = [costs[i] + links(rows, i, rows > cols) for i in range(rows)]
    return upper + [links(cols, j, cols > rows) + [row[j] for row in costs] for j in range(cols)]


def model_trace(model: str, case: Case, algorithm: str, bidders: list[int]) -> str:
    """The model's run in trace format 1. Only a random order follows `bidders`."""
    costs = json.loads(case.text, parse_float=Fraction, parse_int=Fraction)["costs"]
    matrix = square(costs)
    cells = [cell for row in matrix for cell in row]
    scale, sign, alpha = 1, -1 if case.maximize else 1, Fraction(case.alpha)
    while any(cell and (cell * scale).denominator > 1 for cell in cells):
        scale *= 10
    words = [algorithm, "given" if case.order == "random" else case.order, str(len(matrix))]
    words += [f"{alpha.numerator:b}", f"{alpha.denominator:b}"]
    words += ["_" if cell is None else f"{int(cell * scale * sign):b}" for cell in cells]
    words += map(str, bidders)
    said = subprocess.run([model], input=" ".join(words), stdout=subprocess.PIPE, text=True, check=True, timeout=60)

    def value(word: str) -> int | str:
        above, _, below = word.partition("/")
        return str(Fraction(int(above, 2), int(below, 2) * scale)) if below else int(word)

    events: list[dict[str, int | str]] = [{"event": "start", "format": 1, "algorithm": algorithm, "n": len(matrix)}]
    holders: dict[int, int] = {}
    for kind, *rest in map(str.split, said.stdout.splitlines()):
        fields = dict(zip(FIELDS.get(kind, ["person", "object"]), map(value, rest), strict=True))
        if kind in ("forward", "back"):
            events.append({"event": "push", **fields, "direction": kind})
        else:
            events.append({"event": MOVES[algorithm] if kind == "choose" else kind, **fields})
        if kind == "match":
            holders[int(rest[1])] = int(rest[0])
    cost = sum(costs[u][v] for v, u in holders.items() if u < len(costs) and v < len(costs[u]))
    events.append({"event": "end", "cost": str(cost)})
    return "".join(json.dumps(event, separators=(",", ":")) + "\n" for event in events)


def fixtures() -> Iterator[Case]:
    for path in sorted((ROOT / "fixtures").glob("*.json")):
        if path.stem != "infeasible":
            yield Case(path.stem, path.read_text(), "7/2" if path.stem == "fractional-alpha" else "5")


def seeded(seed: int) -> Case:
    """A feasible instance: square or not, complete or not, with ties, signs, decimals or wide weights."""
    draw = random.Random(seed)
    rows = draw.randint(1, 9)
    rows, cols = (rows, rows) if draw.random() < 0.7 else (draw.randint(1, 4), draw.randint(1, 5))
    low, high = draw.choice([(0, 1), (0, 3), (-5, 5), (1, 100), (-1000, 1000), (0, 10**6)])
    if rows + cols <= 6 and draw.random() < 0.3:
        low, high = draw.choice([(0, 2**40), (-(2**70), 2**70)])
    density, exponent = draw.choice([1, 1, 0.6, 0.2]), draw.choice(["", "", "", "e-1", "e-3"])
    pairs = min(rows, cols)
    planted = set(zip(draw.sample(range(rows), pairs), draw.sample(range(cols), pairs), strict=True))

    def cell(u: int, v: int) -> str:
        return f"{draw.randint(low, high)}{exponent}" if (u, v) in planted or draw.random() < density else "null"

    costs = ",".join("[" + ",".join(cell(u, v) for v in range(cols)) + "]" for u in range(rows))
    alpha = draw.choice(["2", "3/2", "7/2", "5", "10"] if high <= 1000 else ["5", "10", "16"])
    order = draw.choice(["fifo", "lifo", "random"])
    return Case(f"seed {seed}", f'{{"format":1,"costs":[{costs}]}}', alpha, order, draw.random() < 0.25)


def compare(lapcheck: str, model: str, case: Case, algorithm: str, folder: Path) -> tuple[str, int]:
    """The model's trace and its steps. It exits if lapcheck's trace differs."""
    instance, ours, theirs = (folder / name for name in ["instance.json", "lapcheck.jsonl", "model.jsonl"])
    instance.write_text(case.text)
    flags = ["--algorithm", algorithm, "--alpha", case.alpha, "--order", case.order] + ["--maximize"] * case.maximize
    traced = subprocess.run([lapcheck, "trace", instance, *flags], capture_output=True, text=True, check=False)
    if traced.returncode != 0:
        sys.exit(f"lapcheck gives no trace of {case.name}\n{case.text}\n{traced.stderr}")
    ours.write_text(traced.stdout)
    events = map(json.loads, ours.read_text().splitlines())
    bidders = [event["person"] for event in events if event["event"] == MOVES[algorithm]]
    trace = model_trace(model, case, algorithm, bidders)
    theirs.write_text(trace)
    diff = subprocess.run([lapcheck, "diff", ours, theirs], stdout=subprocess.PIPE, text=True, check=False)
    # `diff` leaves out the runner-up, the pushes and the persons' prices. The bytes do not.
    if diff.returncode != 0 or ours.read_text() != trace:
        detail = diff.stdout if diff.returncode else "`diff` passes them, but their bytes differ"
        sys.exit(f"the traces differ on {case.name}, with {' '.join(flags)}\n{case.text}\n{detail}")
    return trace, len(bidders)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lapcheck", help="the binary")
    parser.add_argument("model", help="the compiled driver")
    parser.add_argument("--cases", type=int, default=400, help="how many seeded instances")
    parser.add_argument("--write", action="store_true", help="write the model's traces of the fixtures, and stop")
    args = parser.parse_args()
    stored = [
        (case, algorithm, ROOT / "proofs" / "traces" / f"{case.name}.{algorithm}.jsonl")
        for case in fixtures()
        for algorithm in MOVES
    ]
    if args.write:
        for case, algorithm, path in stored:
            path.write_text(model_trace(args.model, case, algorithm, []))
        return
    steps = 0
    with tempfile.TemporaryDirectory() as folder:
        for case, algorithm, path in stored:
            trace, count = compare(args.lapcheck, args.model, case, algorithm, Path(folder))
            steps += count
            if not path.exists() or path.read_text() != trace:
                sys.exit(f"{path} is not the model's trace; --write renews it")
        for case in map(seeded, range(args.cases)):
            steps += sum(compare(args.lapcheck, args.model, case, algorithm, Path(folder))[1] for algorithm in MOVES)
    print(f"{len(stored) // 2} fixtures and {args.cases} seeded instances: both algorithms agree in {steps:,} steps")


if __name__ == "__main__":
    main()
