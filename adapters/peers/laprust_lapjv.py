# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

import laprust


def solve(costs: Any) -> Any:
    cost, rows, cols = laprust.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])
    return {"assignment": (rows, cols), "cost": cost}
