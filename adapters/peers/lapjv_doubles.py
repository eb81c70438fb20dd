# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

import lapjv


def solve(costs: Any) -> Any:
    columns, _, (cost, _, _) = lapjv.lapjv(costs, force_doubles=True)
    return {"assignment": columns, "cost": cost}
