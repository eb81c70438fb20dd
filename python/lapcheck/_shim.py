"""Serves one Python function over lapcheck's solver protocol. The binary embeds this file, so it stands alone.

Arguments: code that defines the function, its name, the dtype, its packages, the peer's name, and
then any keyword arguments.
"""

from __future__ import annotations

import decimal
import fractions
import functools
import importlib
import inspect
import json
import math
import os
import sys
from typing import Any, BinaryIO, TextIO

Reply = dict[str, Any]
Costs = list[list[Any]]
Solver = functools.partial[Any]


def load(setup: str, name: str, dtype: str, packages: list[str], peer: str, keywords: list[str]) -> Solver:
    scope: dict[str, Any] = {}
    try:
        exec(setup, scope)  # noqa: S102
    except ImportError as error:
        if not peer:
            sys.exit(f"{sys.executable}: {error}")
        sys.exit(
            f"the peer {peer} needs the package {packages[0]} ({error}): {sys.executable} -m pip install {packages[0]}"
        )
    if dtype != "list":
        try:
            importlib.import_module("numpy")
        except ImportError:
            sys.exit(f"{sys.executable} has no package numpy: install it, or pass --dtype list")
    first, *rest = name.split(".")
    function = scope[first]
    for attribute in rest:
        function = getattr(function, attribute)
    if not callable(function):
        sys.exit(f"{name} is not a function")
    try:
        return functools.partial(function, **eval(f"dict({', '.join(keywords)})", {}))
    except (SyntaxError, NameError) as error:
        sys.exit(f"bad --kwarg: {error}")


def version(packages: list[str]) -> str | None:
    if not packages:
        return None
    metadata = importlib.import_module("importlib.metadata")
    for package in packages:
        try:
            return f"{package} {metadata.version(package)}"
        except metadata.PackageNotFoundError:
            continue
    return None


def argument(request: Reply) -> Any:
    """Raises OverflowError where the dtype cannot hold the instance."""
    gap, dtype = -math.inf if request.get("maximize") else math.inf, request["dtype"]
    if any(math.inf in row or -math.inf in row for row in request["costs"]):
        raise OverflowError("a weight is past the range of a float")
    costs = [[gap if cell is None else cell for cell in row] if None in row else row[:] for row in request["costs"]]
    if dtype == "list":
        return costs
    numpy = sys.modules["numpy"]
    if "int" in dtype:
        limits = numpy.iinfo(dtype)
        least, most = int(limits.min), int(limits.max)
        if not all(isinstance(cell, int) and least <= cell <= most for row in costs for cell in row):
            raise OverflowError("a fraction, a missing edge or a weight past its range")
    with numpy.errstate(over="ignore"):
        matrix = numpy.array(costs, dtype=dtype).reshape(request["rows"], request["cols"])
    if numpy.isinf(matrix).sum() > sum(row.count(None) for row in request["costs"]):
        raise OverflowError("a weight is past its range")
    if request["layout"] == "slice":
        return matrix.repeat(2, 0).repeat(2, 1)[::2, ::2]
    return matrix.copy(order="F") if request["layout"] == "fortran" else matrix


def plain(value: Any) -> Any:
    """Nested lists of Python values, from arrays, tuples and iterators."""
    if value is None or isinstance(value, (int, float, str)):
        return value
    if hasattr(value, "tolist"):
        listed = value.tolist()
        # A long double has no Python type to become.
        return str(value) if type(listed) is type(value) else plain(listed)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "__iter__"):
        return [plain(item) for item in value]
    if isinstance(value, fractions.Fraction):
        with decimal.localcontext(decimal.Context(prec=5000)):
            return str(decimal.Decimal(value.numerator) / value.denominator)
    return str(value)


def is_matching(pairs: Costs, costs: Costs) -> bool:
    (a, b), (c, d) = pairs
    edges = all(
        r in range(len(costs)) and k in range(len(costs[0])) and costs[int(r)][int(k)] is not None for r, k in pairs
    )
    return bool(a != c and b != d and edges)


def assignment(value: Any, rows: int) -> list[Any] | None:
    """Each row's column or a list of pairs, as the protocol takes them; None if it is neither."""
    if not isinstance(value, list):
        return None
    lengths = {len(item) if isinstance(item, list) else None for item in value}
    if not value or len(value) == 2 and lengths == {0}:
        return [None] * rows
    if lengths == {None}:
        return value
    if len(value) == 2 and len(lengths) == 1 and lengths != {2}:
        return [list(pair) for pair in zip(*value)]
    return value if lengths == {2} else None


def two_by_two(result: Any, value: Costs, request: Reply) -> Reply:
    """(rows, cols), or two pairs? A tuple is likely the first, and anything else the second."""
    zipped = [list(pair) for pair in zip(*value)]
    likely, other = (zipped, value) if isinstance(result, tuple) else (value, zipped)
    if not is_matching(other, request["costs"]) or other in (likely, likely[::-1]):
        return {"assignment": likely}
    # Where both readings are full matchings they are the same one. A campaign's other cases show up a wrong guess.
    if not is_matching(likely, request["costs"]) and "alone" not in request:
        return {"assignment": other}
    is_arrays = isinstance(result, tuple) and all(hasattr(part, "shape") for part in result)
    is_tuples = isinstance(result, list) and all(isinstance(part, tuple) for part in result)
    return {"assignment": likely} if is_arrays or is_tuples else {"assignment": likely, "other_reading": other}


def are_indices(*lists: Any) -> bool:
    return all(isinstance(one, list) and all(at is None or isinstance(at, (int, float)) for at in one) for one in lists)


def are_pairs(value: Any) -> bool:
    return isinstance(value, list) and all(are_indices(pair) and len(pair) == 2 for pair in value)


def of_pairs(pairs: list[Any], rows: int) -> Reply:
    """In the protocol an empty list would be too few columns, so no pair is written as no column for each row."""
    return {"assignment": pairs or [None] * rows}


def matched(partners: list[Any]) -> set[tuple[Any, Any]]:
    return {(at, partner) for at, partner in enumerate(partners) if partner not in (None, -1)}


def as_x_y(x: list[Any], y: list[Any], request: Reply) -> Reply:
    if (len(x), len(y)) == (request["rows"], request["cols"]) and matched(x) == {(r, k) for k, r in matched(y)}:
        return {"assignment": x}
    return {"assignment": x, "contradiction": f"its column for each row is {x}, but its row for each column is {y}"}


def as_rows_cols(rows: list[Any], cols: list[Any], request: Reply) -> Reply:
    if len(rows) != len(cols):
        return {"assignment": None, "message": f"it returned {len(rows)} rows but {len(cols)} columns"}
    return of_pairs([list(pair) for pair in zip(rows, cols)], request["rows"])


STATED = {"x-y": as_x_y, "rows-cols": as_rows_cols}


def triple(value: Any, request: Reply) -> Reply | None:
    """Reads (cost, x, y), (cost, rows, cols) and (x, y, (cost, u, v)); None if it is none of them."""
    if not isinstance(value, list) or len(value) != 3 or not all(isinstance(item, list) for item in value[1:]):
        return None
    if not isinstance(value[0], list):
        cost, x, y = value
    elif len(value[2]) == 3 and isinstance(value[2][1], list):
        x, y, (cost, _, _) = value
    else:
        return None
    if not are_indices(x, y):
        return None
    if "returns" in request:
        return {**STATED[request["returns"]](x, y, request), "cost": cost}
    reply = {**as_x_y(x, y, request), "cost": cost}
    if isinstance(value[0], list) or len(x) != len(y) or {None, -1} & {*x, *y}:
        return reply
    other = as_rows_cols(x, y, request)
    if "contradiction" in reply:
        if x == sorted(set(x)) or request["rows"] != request["cols"]:
            return {**other, "cost": cost}
        reply["reading_hint"] = "this was read as (cost, x, y); if it is (cost, rows, cols), pass --returns rows-cols"
    # On a square, rows in another order cannot be told from each row's column.
    return {**reply, "other_reading": other["assignment"]}


def with_unmatched(value: Any, request: Reply) -> Reply | None:
    """Reads a tracker's (pairs, unmatched rows, unmatched columns); None if it is not that."""
    if not isinstance(value, list) or len(value) != 3 or not are_pairs(value[0]) or not are_indices(*value[1:]):
        return None
    pairs, *rests = value
    reply = of_pairs(pairs, request["rows"])
    for end, (side, listed) in enumerate(zip(("rows", "cols"), rests)):
        free = set(range(request[side])) - {pair[end] for pair in pairs}
        if set(listed) != free or len(listed) != len(free):
            reply["contradiction"] = f"it lists the {side} {listed} as unmatched, but its pairs leave {sorted(free)}"
    return reply


def bare(result: Any, value: Any, request: Reply) -> Reply:
    """Reads a result that has no cost."""
    is_two = isinstance(value, list) and len(value) == 2 and are_indices(*value)
    if form := request.get("returns"):
        if is_two:
            return STATED[form](value[0], value[1], request)
        return {
            "assignment": None,
            "message": f"it returned {repr(value)[:200]}: not the two lists of --returns {form}",
        }
    reply: Reply = {"assignment": assignment(value, request["rows"])}
    if isinstance(value, list) and len(value) == 2 and all(isinstance(one, list) and len(one) == 2 for one in value):
        reply = two_by_two(result, value, request)
    is_tuples = isinstance(result, list) and all(isinstance(part, tuple) for part in result)
    if is_two and not is_tuples and "contradiction" not in as_x_y(value[0], value[1], request):
        x, y = value
        # No list of pairs has two such lengths, or a gap in its rows. Two pairs may.
        if len(x) != len(y) or {None, -1} & {*x} and (isinstance(result, tuple) or len(x) != 2):
            return {"assignment": x}
        if matched(x) != set(zip(x, y)):
            reply["other_reading"], reply["third_reading"] = x, reply.get("other_reading")
            reply["reading_hint"] = (
                "pass --returns x-y if its two lists are each row's column and each column's row, "
                "or else --returns rows-cols"
            )
    if reply["assignment"] is None:
        reply["message"] = (
            f"it returned {repr(value)[:200]}: not (rows, cols), (cost, x, y), each row's column, or pairs"
        )
    return reply


@functools.cache
def takes(function: Solver, name: str, is_asked: bool) -> bool:
    """Whether a keyword can be added. Unless the user asked for that, it must be one that the function names."""
    if name in function.keywords:
        return False
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):
        # Native functions often give their signature as the first line of their documentation.
        return name in (function.func.__doc__ or "").partition("\n\n")[0]
    return name in parameters or is_asked and any(one.kind == one.VAR_KEYWORD for one in parameters.values())


def serve(function: Solver, request: Reply, is_peer: bool) -> Reply:
    name, limit = request["limit_keyword"], request.get("cost_limit")
    takes_limit = takes(function, name, limit is not None)
    if limit is not None and takes_limit:
        function = functools.partial(function, **{name: limit})
    elif limit is not None and is_peer:
        return {"status": "unsupported", "message": "this peer takes no cost limit"}
    return {**call(function, request), "takes_cost_limit": takes_limit}


def call(function: Solver, request: Reply) -> Reply:
    try:
        matrix = argument(request)
    except OverflowError as error:
        return {"status": "unsupported", "message": f"{request['dtype']} cannot hold it: {error}"}
    if isinstance(matrix, list):
        before = [row[:] for row in matrix]
        return {**answer(function, matrix, request), "overwrote": matrix != before}
    content = matrix.tobytes()
    return {**answer(function, matrix, request), "overwrote": matrix.tobytes() != content}


def answer(function: Solver, matrix: Any, request: Reply) -> Reply:
    try:
        return read(function(matrix), request)
    except NotImplementedError as error:
        return {"status": "unsupported", "message": str(error)}
    except ImportError as error:
        return {"status": "error", "message": f"ImportError: {error}"}
    except Exception as error:  # noqa: BLE001
        if isinstance(error, TypeError) and function.keywords and "keyword argument" in str(error):
            return {"status": "error", "message": f"bad --kwarg: {error}"}
        status = "infeasible" if "infeasible" in str(error).lower() else "error"
        return {"status": status, "message": f"{type(error).__name__}: {error}"}


def read(result: Any, request: Reply) -> Reply:
    """What a function returned, as a reply."""
    if hasattr(result, "lapcheck_reply"):
        return dict(result.lapcheck_reply())
    if isinstance(result, tuple) and len(result) == 2 and hasattr(result[1], "lapcheck_reply"):
        return {**read(result[0], request), "trace": result[1].lapcheck_reply().get("trace")}
    if hasattr(result, "iloc") and (result.ndim == 2 or list(result.index) != list(range(len(result)))):
        return {"assignment": None, "message": "it returned a pandas object with labels: give an array or a dict"}
    value = plain(result)
    if value is None:
        return {"status": "infeasible"}
    if found := triple(value, request) or with_unmatched(value, request):
        return found
    reply: Reply = {}
    if isinstance(value, dict) and all(isinstance(key, str) for key in value) and value:
        reply, result, value = value, result.get("assignment"), value.get("assignment")
        if value is None:
            return reply
    elif isinstance(value, dict):
        return of_pairs(plain(value.items()), request["rows"])
    return {**reply, **bare(result, value, request)}


def private_streams() -> tuple[BinaryIO, TextIO]:
    """The protocol keeps its own copies of both streams, so that even C code cannot print into it."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    return requests, replies


def serve_all(streams: tuple[BinaryIO, TextIO], function: Solver, solver: str | None, is_peer: bool) -> None:
    requests, replies = streams
    for line in requests:
        request = json.loads(line)
        reply = {**serve(function, request, is_peer), "id": request["id"], "solver": solver}
        replies.write(json.dumps(reply, skipkeys=True) + "\n")
        replies.flush()


def main() -> None:
    streams = private_streams()
    setup, name, dtype, packages, peer, *keywords = sys.argv[1:]
    del sys.argv[1:]
    function = load(setup, name, dtype, packages.split(), peer, keywords)
    serve_all(streams, function, version(packages.split()), bool(peer))


if __name__ == "__main__":
    main()
