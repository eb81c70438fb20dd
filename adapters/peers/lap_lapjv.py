# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

import lap


def solve(costs: Any) -> Any:
    cost, columns, _ = lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])
    return {"assignment": columns, "cost": cost}
