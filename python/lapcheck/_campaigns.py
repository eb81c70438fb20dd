"""assert_correct and survey: a function against seeded instances."""

from __future__ import annotations

import contextlib
import keyword
import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, Union

from . import _native
from ._numbers import Number, written
from ._results import Report, SurveyReport, in_python

Function = Union[Callable[..., Any], str]
Dtype = Literal["float64", "float32", "int64", "int32", "int16", "uint8", "list"]

FORKED = """

The function ran in a fork of this process, which had other threads. A library whose threads were already running can
hang there through no fault of its own. To rule that out, pass "module:function", which runs in a new interpreter."""


def assert_correct(
    function: Function,
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    min_weight: Number | None = None,
    max_weight: Number | None = None,
    square: bool = False,
    complete: bool = False,
    feasible: bool = False,
    nonzero: bool = False,
    fractional: bool = False,
    maximize: bool = False,
    cost_limit: Number | None = None,
    limit_keyword: str | None = None,
    partial: bool = False,
    seed: int = 0,
    cases: int = 5000,
    timeout: float | None = None,
    dtype: Dtype | None = None,
    layout: Literal["fortran", "slice"] | None = None,
    returns: Literal["rows-cols", "x-y"] | None = None,
    precision: Literal["exact", "f64", "f32"] | None = None,
    tolerance: Number | None = None,
    relaxed: bool = False,
) -> Report:
    """Run a function on seeded instances, and raise AssertionError with the shrunk counterexample unless it holds.

    The function gets a float64 array, with inf for a missing edge, and returns an answer in a form that check takes, or
    a Recorder. It may be a lambda or a closure: it runs in forks of this process, so a crash or a hang is a finding,
    and its side effects are not seen here. A string "module:function" runs in a new interpreter instead.

    The keywords are the flags of `lapcheck fuzz`. By default sides go from 1 to 40 and integer weights to 2**40, with
    rectangles, missing edges and infeasible instances. A cost_limit is passed on if the function has that parameter.
    timeout is in seconds for one case. A campaign that is undecided raises too.
    """
    __tracebackhide__ = True
    settings = {name: value for name, value in locals().items() if name not in ("function", "__tracebackhide__")}
    outcome, is_doubtful = run(function, settings, is_survey=False)
    report = Report(outcome)
    if not report.holds:
        hangs = is_doubtful and any(finding["kind"] == "hang" for finding in report.findings)
        raise AssertionError(f"lapcheck did not pass this solver: {report}{FORKED if hangs else ''}")
    return report


def survey(
    function: Function,
    *,
    maximize: bool = False,
    cost_limit: Number | None = None,
    limit_keyword: str | None = None,
    seed: int = 0,
    cases: int = 200,
    max_size: int = 1000,
    timeout: float | None = None,
    dtype: Dtype | None = None,
    returns: Literal["rows-cols", "x-y"] | None = None,
    precision: Literal["exact", "f64", "f32"] | None = None,
    tolerance: Number | None = None,
    relaxed: bool = False,
) -> SurveyReport:
    """Map what a function gets right, from tiny squares up, with no domain to state.

    The function runs as for assert_correct, and the keywords are the flags of `lapcheck survey`. cases is for each rung.
    """
    settings = {name: value for name, value in locals().items() if name != "function"}
    posed = {name: value for name, value in settings.items() if name not in ("seed", "cases", "max_size")}
    given = {name: value for name, value in posed.items() if value is not None and value is not False}
    return SurveyReport(run(function, settings, is_survey=True)[0], given)


def flag(name: str, value: Any) -> str:
    option = "--" + name.replace("_", "-")
    # A float goes as it prints, so that the function is handed that very float again.
    text = written(value, name) if isinstance(value, Fraction) else value
    return option if value is True else f"{option}={text}"


def spec(function: Callable[..., Any]) -> str:
    """What the script of a finding imports."""
    module, name = getattr(function, "__module__", None) or "", getattr(function, "__qualname__", "")
    words = [*module.split("."), name]
    is_named = module != "__main__" and all(word.isidentifier() and not keyword.iskeyword(word) for word in words)
    return f"{module}:{name}" if is_named and f"{module}{name}".isascii() else "your_module:solver"


def running(module: str) -> list[str]:
    """The arguments with which a new interpreter finds what this one does, and runs a module of this package."""
    path = [entry for entry in sys.path if isinstance(entry, str)]
    return ["-c", f"import sys; sys.path[:] = {path!a}; from lapcheck.{module} import main; main()"]


def run(function: Function, settings: dict[str, Any], is_survey: bool) -> tuple[_native.Outcome, bool]:
    """The outcome, and whether a hang may be the fault of a fork."""
    if not isinstance(function, str) and not callable(function):
        raise TypeError(f'expected a function, or "module:function", not {type(function).__name__}')
    if settings["cost_limit"] == (-math.inf if settings["maximize"] else math.inf):
        settings = {**settings, "cost_limit": None}
    words = [flag(name, value) for name, value in settings.items() if value is not None and value is not False]
    words += [
        f"--python={function if isinstance(function, str) else spec(function)}",
        f"--interpreter={sys.executable}",
    ]
    with contextlib.ExitStack() as stack:
        server = running("_shim")
        has_threads = False
        if not isinstance(function, str):
            from . import _forks

            server, has_threads = stack.enter_context(_forks.serving(function))
        try:
            return _native.campaign(words, server, is_survey), has_threads
        except ValueError as error:
            raise ValueError(in_python(str(error))) from None
