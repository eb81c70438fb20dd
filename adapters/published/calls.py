"""The published Python solvers that take no matrix, or return no form that `--python` reads.

Each function imports its package when it is called, since each package has an environment of its own.
"""

import math
from importlib import import_module
from typing import Any


def edges(costs: Any) -> list[tuple[int, int, float]]:
    return [(i, j, cost) for i, row in enumerate(costs.tolist()) for j, cost in enumerate(row) if cost != math.inf]


def heavy_edges(costs: Any) -> list[tuple[int, int, float]]:
    """For a solver of the heaviest matching of any size: positive weights under which that is the cheapest full one."""
    listed = edges(costs)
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


def pylapy(costs: Any) -> Any:
    return import_module("pylapy").LapSolver("scipy").solve(costs).tolist()


def hungarian_algorithm(costs: Any) -> Any:
    if costs.shape[0] != costs.shape[1] or len(edges(costs)) < costs.size:
        raise NotImplementedError("it documents that it fills a graph up with edges of weight 0")
    graph = {f"r{i}": {f"c{j}": cost for j, cost in enumerate(row)} for i, row in enumerate(costs.tolist())}
    found = import_module("hungarian_algorithm.algorithm").find_matching(graph, "min", "list")
    if found is False:
        raise ValueError("find_matching returned False")
    return [(int(max(ends)[1:]), int(min(ends)[1:])) for ends, _ in found]


def igraph(costs: Any) -> Any:
    listed, (rows, cols) = heavy_edges(costs), costs.shape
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


def rustworkx(costs: Any) -> Any:
    package = import_module("rustworkx")
    graph = package.PyGraph()
    graph.add_nodes_from(range(sum(costs.shape)))
    graph.add_edges_from(heavy_edges(costs))
    return [(min(pair), max(pair) - len(costs)) for pair in package.max_weight_matching(graph, weight_fn=int)]
