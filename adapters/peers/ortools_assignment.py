# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
import math
from typing import Any

from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment


def solve(costs: Any) -> Any:
    arcs = [(i, j, cost) for i, row in enumerate(costs) for j, cost in enumerate(row) if cost != math.inf]
    if not all(isinstance(cost, int) and abs(cost) < 2**63 for _, _, cost in arcs):
        raise NotImplementedError("costs are 64-bit integers")
    solver: Any = SimpleLinearSumAssignment()
    for arc in arcs:
        solver.add_arc_with_cost(*arc)
    if solver.num_nodes() < len(costs):
        raise NotImplementedError("the size is inferred from the arcs, and the last row and column have none")
    status = solver.solve()
    if status == solver.POSSIBLE_OVERFLOW:
        raise NotImplementedError("POSSIBLE_OVERFLOW")
    if status == solver.INFEASIBLE:
        return None
    return {
        "assignment": [solver.right_mate(i) for i in range(len(costs))],
        "cost": solver.optimal_cost(),
    }
