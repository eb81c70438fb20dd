# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

from scipy.optimize import linear_sum_assignment


def solve(costs: Any) -> Any:
    return linear_sum_assignment(costs)
