"""The published Python solvers that take no matrix, or return no form that `--python` reads.

Each package has an environment of its own, so all but one are absent.
"""

from __future__ import annotations

import math
from contextlib import suppress
from importlib import import_module
from typing import Any

# An import within a call would count against its timeout.
for module in ["ot", "py_lap_solver.solvers", "pylapy", "igraph", "networkx", "rustworkx", "scipy.optimize"]:
    with suppress(ImportError):
        import_module(module)


def edges(costs: Any) -> list[tuple[int, int, float]]:
    return [(i, j, cost) for i, row in enumerate(costs.tolist()) for j, cost in enumerate(row) if cost != math.inf]


def heavy_edges(costs: Any, cost_limit: float | None) -> list[tuple[int, int, float]]:
    """For a solver of the heaviest matching of any size: weights under which that is the matching asked for."""
    listed = edges(costs)
    if cost_limit is not None:
        return [(i, len(costs) + j, cost_limit - cost) for i, j, cost in listed]
    if not all(cost == int(cost) and abs(cost) <= 2**40 for _, _, cost in listed) or max(costs.shape) > 1000:
        raise NotImplementedError("the reduction to a heaviest matching is exact on integers up to 2^40 only")
    weights = [int(cost) for _, _, cost in listed] or [0]
    top = max(weights) + (max(weights) - min(weights)) * min(costs.shape) + 1
    return [(i, len(costs) + j, top - int(cost)) for i, j, cost in listed]


def pot(costs: Any) -> Any:
    rows, cols = costs.shape
    if rows != cols or len(edges(costs)) < costs.size:
        raise NotImplementedError("transport between equal masses is an assignment on a complete square only")
    ones = import_module("numpy").ones(rows)
    return (import_module("ot").emd(ones, ones, costs) > 0.5).nonzero()


def py_lap_solver(costs: Any) -> Any:
    return import_module("py_lap_solver.solvers").Solvers.Lap1015Sequential.solve_single(costs)


def pylapy(costs: Any, cost_limit: float = math.inf) -> Any:
    return import_module("pylapy").LapSolver("scipy").solve(costs, eta=cost_limit).tolist()


def hungarian_algorithm(costs: Any) -> Any:
    if costs.shape[0] != costs.shape[1] or len(edges(costs)) < costs.size:
        raise NotImplementedError("it documents that it fills a graph up with edges of weight 0")
    graph = {f"r{i}": {f"c{j}": cost for j, cost in enumerate(row)} for i, row in enumerate(costs.tolist())}
    found = import_module("hungarian_algorithm.algorithm").find_matching(graph, "min", "list")
    if found is False:
        raise ValueError("find_matching returned False")
    return [(int(max(ends)[1:]), int(min(ends)[1:])) for ends, _ in found]


def hungarianalg(costs: Any) -> Any:
    if costs.shape[0] != costs.shape[1] or len(edges(costs)) < costs.size:
        raise NotImplementedError("it seeks the heaviest perfect matching of a complete square")
    # Negating an unsigned array would wrap.
    gains = -costs.astype(int) if costs.dtype.kind == "u" else -costs
    return import_module("hungarianalg.alg").hungarian(gains).match


def igraph(costs: Any, cost_limit: float | None = None) -> Any:
    listed, (rows, cols) = edges(costs), costs.shape
    is_huge = bool(listed) and all(cost > 2**53 for _, _, cost in listed)
    if cost_limit is None and len(listed) == costs.size and (is_huge or any(cost % 1 for _, _, cost in listed)):
        # With no gap, any positive weights give a full matching. These round by less than lapcheck excuses.
        top = 2 * max(abs(cost) for _, _, cost in listed)
        listed = [(i, rows + j, top - cost) for i, j, cost in listed]
    else:
        listed = heavy_edges(costs, cost_limit)
    graph = import_module("igraph").Graph.Bipartite([0] * rows + [1] * cols, [edge[:2] for edge in listed])
    mates = graph.maximum_bipartite_matching(weights=[edge[2] for edge in listed]).matching[:rows]
    return [None if mate < 0 else mate - rows for mate in mates]


def networkx(costs: Any) -> Any:
    package, (rows, cols) = import_module("networkx"), costs.shape
    graph = package.Graph()
    graph.add_nodes_from(range(rows + cols))
    graph.add_weighted_edges_from((i, rows + j, cost) for i, j, cost in edges(costs))
    mates = package.bipartite.minimum_weight_full_matching(graph, top_nodes=range(rows))
    return [mates[row] - rows if row in mates else None for row in range(rows)]


def rustworkx(costs: Any, cost_limit: int | None = None) -> Any:
    package = import_module("rustworkx")
    graph = package.PyGraph()
    graph.add_nodes_from(range(sum(costs.shape)))
    graph.add_edges_from(heavy_edges(costs, cost_limit))
    return [(min(pair), max(pair) - len(costs)) for pair in package.max_weight_matching(graph, weight_fn=int)]
