# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
import math
from typing import Any

from munkres import DISALLOWED, Munkres


def solve(costs: Any) -> Any:
    return Munkres().compute([[DISALLOWED if cell == math.inf else cell for cell in row] for row in costs])
