"""An epsilon-scaling auction that hands lapcheck its trace, so that every bid is audited.

    lapcheck fuzz --solver 'python3 examples/auction.py' --square --feasible --max-size 10 --cases 500

With `--forget-gamma` each bid lowers the price by epsilon alone. The answers stay right, and
lapcheck still shows the first illegal bid.
"""

import json
import sys
from collections import deque
from fractions import Fraction
from typing import Any

ALPHA = 5


def auction(costs: list[list[Any]], forget_gamma: bool) -> dict[str, Any]:
    """Solves a square instance that has a perfect matching; on any other it never ends."""
    n = len(costs)
    edges = [{v: w for v, w in enumerate(row) if w is not None} for row in costs]
    prices, holders = [Fraction(0)] * n, dict[int, int]()
    trace: list[dict[str, Any]] = [{"event": "start", "format": 1, "algorithm": "auction", "n": n}]
    epsilon = Fraction(max([1] + [abs(w) for row in edges for w in row.values()]))
    while epsilon * n >= 1:
        epsilon /= ALPHA
        trace.append({"event": "phase", "epsilon": epsilon})
        holders, waiting = {}, deque(range(n))
        while waiting:
            person = waiting.popleft()
            ranked = sorted((w - prices[v], v) for v, w in edges[person].items())[:2]
            # A lone edge is its own runner-up.
            (best, wanted), (second, runner_up) = ranked[0], ranked[-1]
            trace.append(
                {
                    "event": "bid",
                    "person": person,
                    "object": wanted,
                    "runner_up": runner_up,
                }
            )
            if wanted in holders:
                waiting.append(holders[wanted])
                trace.append({"event": "unmatch", "person": holders[wanted], "object": wanted})
            holders[wanted] = person
            prices[wanted] -= epsilon if forget_gamma else second - best + epsilon
            trace.append({"event": "match", "person": person, "object": wanted})
            trace.append({"event": "price", "object": wanted, "value": prices[wanted]})
    cost = sum(edges[person][held] for held, person in holders.items())
    trace.append({"event": "end", "cost": cost})
    return {
        "assignment": sorted(holders, key=holders.__getitem__),
        "cost": cost,
        "trace": trace,
    }


def main() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        if request["rows"] == request["cols"]:
            reply = auction(request["costs"], "--forget-gamma" in sys.argv)
        else:
            reply = {"status": "unsupported", "message": "square matrices only"}
        print(json.dumps({"id": request["id"], **reply}, default=str), flush=True)


if __name__ == "__main__":
    main()
