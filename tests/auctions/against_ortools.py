"""examples/ortools.rs picks the matching that the OR-Tools wheel picks, where many are optimal.

The argument is the built example. $LAPCHECK audits each of its traces, and $SCRATCH takes the instances.
"""

import itertools
import json
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

CASES = 500


def draw(seed):
    """Few distinct weights. A third have missing edges, around a perfect matching."""
    dice = random.Random(seed)
    n, unit = dice.randint(2, 14), dice.choice([1, 1, 7, 1000])
    weights = dice.choice([[0], [0, 1], [0, 1], [-1, 0, 1], [0, 0, 0, 1], [1, 2, 3]])
    density, mates = dice.choice([1, 1, 0.5]), dice.sample(range(n), n)
    return [
        [unit * dice.choice(weights) if mates[row] == col or dice.random() < density else None for col in range(n)]
        for row in range(n)
    ]


def wheel(costs):
    solver = SimpleLinearSumAssignment()
    for row, col in itertools.product(range(len(costs)), repeat=2):
        if costs[row][col] is not None:
            solver.add_arc_with_cost(row, col, costs[row][col])
    status = solver.solve()
    assert status in (solver.OPTIMAL, solver.INFEASIBLE), status
    return [solver.right_mate(row) for row in range(len(costs))] if status == solver.OPTIMAL else None


def run(*command, given=None):
    return subprocess.run(command, input=given, capture_output=True, text=True, check=False).stdout


counts = Counter()
path = Path(os.environ["SCRATCH"]) / "instance.json"
for seed in range(CASES):
    costs = draw(seed)
    path.write_text(json.dumps(costs))
    trace = run(sys.argv[1], path)
    events = [json.loads(line) for line in trace.splitlines()]
    held = {event["person"]: event["object"] - len(costs) for event in events if event["event"] == "match"}
    picked = None if "status" in events[-1] else [held[row] for row in range(len(costs))]
    assert picked == wheel(costs), (seed, picked, wheel(costs))

    audit = json.loads(run(os.environ["LAPCHECK"], "audit", path, "-", "--relaxed", "--json", given=trace))
    assert audit["legal"] and audit["optimal"] == (picked is not None), (seed, audit)
    counts["bids"] += audit["steps"]
    counts["wrongly infeasible in both"] += picked is None
    other = json.loads(run(os.environ["LAPCHECK"], "solve", path, "--json"))["assignment"]
    counts["where another solver picks another optimum"] += picked not in (None, other)

# Agreement shows something only where there was a choice.
assert counts["where another solver picks another optimum"] > CASES / 2, counts
print(f"{CASES} instances agree with the wheel:", ", ".join(f"{count} {what}" for what, count in counts.items()))
