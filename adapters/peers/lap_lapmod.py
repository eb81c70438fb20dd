# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

import lap
import numpy as np


def solve(costs: Any) -> Any:
    edges = np.isfinite(costs)
    starts = np.concatenate([[0], np.cumsum(edges.sum(axis=1))])
    cost, columns, _ = lap.lapmod(len(costs), costs[edges], starts, np.nonzero(edges)[1])
    return {"assignment": columns, "cost": cost}
