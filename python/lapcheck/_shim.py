"""Serves one Python function over lapcheck's solver protocol. The binary embeds this file, so it stands alone.

It carries each result across as it is, with its types, and lapcheck reads the answer from that.

Arguments: code that defines the function, its name, the dtype, its packages, the peer's name, and
then any keyword arguments.
"""

from __future__ import annotations

import decimal
import fractions
import functools
import importlib
import inspect
import itertools
import json
import math
import os
import sys
from collections.abc import Mapping
from typing import Any, BinaryIO, TextIO

Reply = dict[str, Any]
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


class Uncarriable(ValueError):
    """A result that can be no answer, whatever it means."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the answer is {what}")


def opened(value: Any, longest: int) -> tuple[str | None, Any]:
    """The kind of a collection and its items, or else None and a number, a string or None. lapcheck interprets them."""
    if value is None or isinstance(value, (int, float, str)):
        return None, value
    if hasattr(value, "lapcheck_reply"):
        value = value.lapcheck_reply()
    if hasattr(value, "iloc") and value.ndim == 2:
        raise Uncarriable("a pandas object with labels: give an array or a dict")
    if hasattr(value, "iloc") and len(value) <= longest and list(value.index) != list(range(len(value))):
        return "labelled", value.tolist()
    shape = tuple(value.shape) if hasattr(value, "tolist") and hasattr(value, "shape") else ()
    if max(shape, default=0) > longest:
        raise Uncarriable("too long")
    if (cells := sparse_cells(value, shape)) is not None:
        return "sparse", [*value.shape, *itertools.chain.from_iterable(zip(*(part.tolist() for part in cells)))]
    if len(shape) > 2 or math.prod(shape) > longest:
        return "array", [value[at] for at in range(shape[0])]
    if hasattr(value, "tolist"):
        listed = value.tolist()
        # A long double has no Python type to become.
        if type(listed) is type(value):
            return None, str(value)
        return ("array", listed) if isinstance(listed, list) else opened(listed, longest)
    if isinstance(value, fractions.Fraction):
        with decimal.localcontext(decimal.Context(prec=5000)):
            return None, str(decimal.Decimal(value.numerator) / value.denominator)
    if not hasattr(value, "__iter__"):
        return None, str(value)
    items = list(itertools.islice(value.items() if isinstance(value, Mapping) else value, longest + 1))
    if len(items) > longest:
        raise Uncarriable("too long, or endless")
    if isinstance(value, Mapping):
        # Other keys may hold more than can be carried, so the assignment goes first.
        items.sort(key=lambda item: item[0] not in ("assignment", "certificate"))
        return "dict", list(itertools.chain.from_iterable(items))
    return "tuple" if isinstance(value, tuple) else "list", items


def sparse_cells(value: Any, shape: tuple[int, ...]) -> tuple[Any, Any, Any] | None:
    """The rows, columns and values of the cells that are not 0, if it is sparse or a large array of mostly zeros."""
    if hasattr(value, "tocoo") and len(value.shape) == 2:
        entries = value.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        return entries.row, entries.col, entries.data
    numpy = sys.modules.get("numpy")
    is_large = numpy and type(value) is numpy.ndarray and len(shape) == 2 and min(shape) > 100
    if numpy and is_large and value.dtype.kind in "biuf" and 0 < numpy.count_nonzero(value) <= 2 * max(shape):
        rows, cols = value.nonzero()
        return rows, cols, value[rows, cols]
    return None


def carried(result: Any, rows: int, cols: int) -> Any:
    """The result as JSON, in which each collection is a list that starts with its kind."""
    longest = 100_000 + 2 * (rows + cols)
    room = 4 * (longest + rows * cols)

    def carry(value: Any, depth: int) -> Any:
        nonlocal room
        kind, items = opened(value, longest)
        if kind is None:
            return str(items).encode(errors="replace").decode() if items is None or type(items) is str else items
        room -= len(items)
        if room < 0 or depth > 32:
            raise Uncarriable("too large, or nested too deeply")
        each = carry_or_describe if kind == "dict" else carry
        return [kind, *(item if type(item) is int else each(item, depth + 1) for item in items)]

    def carry_or_describe(value: Any, depth: int) -> Any:
        """A dict may hold anything under a key that is passed over."""
        try:
            return carry(value, depth)
        except Uncarriable as error:
            return str(error)

    return carry(result, 0)


def in_json(value: Any) -> Any:
    """What JSON can write for a part of a trace, such as an array or one of NumPy's numbers."""
    kind, items = opened(value, 10_000_000)
    return dict(value) if kind == "dict" else items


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
        return reply_of(function(matrix), request)
    except Uncarriable as error:
        return {"message": str(error)}
    except NotImplementedError as error:
        return {"status": "unsupported", "message": str(error)}
    except ImportError as error:
        return {"status": "untestable", "message": f"ImportError: {error}"}
    except Exception as error:  # noqa: BLE001
        if isinstance(error, TypeError) and function.keywords and "keyword argument" in str(error):
            return {"status": "untestable", "message": f"bad --kwarg: {error}"}
        status = "infeasible" if "infeasible" in str(error).lower() else "error"
        return {"status": status, "message": f"{type(error).__name__}: {error}"}


def reply_of(result: Any, request: Reply) -> Reply:
    """What a function returned, with the fields that are about the run and not the answer set beside it."""
    if isinstance(result, tuple) and len(result) == 2 and hasattr(result[1], "lapcheck_reply"):
        return {**reply_of(result[0], request), "trace": result[1].lapcheck_reply().get("trace")}
    if hasattr(result, "lapcheck_reply"):
        result = result.lapcheck_reply()
    beside = {}
    if isinstance(result, dict) and not hasattr(result, "tocoo"):
        beside = {key: result[key] for key in ("status", "message", "trace") if key in result}
        result = {key: None if key == "trace" else item for key, item in result.items()}
    return {**beside, "returned": carried(result, request["rows"], request["cols"])}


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
        own = {"id": request["id"], "solver": solver}
        reply = serve(function, request, is_peer)
        try:
            text = json.dumps({**reply, **own}, skipkeys=True, default=in_json)
        except (ValueError, RecursionError) as error:
            text = json.dumps({"message": f"its trace cannot be written: {error}", **own})
        replies.write(text + "\n")
        replies.flush()


def main() -> None:
    streams = private_streams()
    setup, name, dtype, packages, peer, *keywords = sys.argv[1:]
    del sys.argv[1:]
    function = load(setup, name, dtype, packages.split(), peer, keywords)
    serve_all(streams, function, version(packages.split()), bool(peer))


if __name__ == "__main__":
    main()
