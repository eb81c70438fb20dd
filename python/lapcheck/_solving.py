"""solve, check and verify, on a matrix or on a batch."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Union, overload

from ._native import Matrix, Undecided, check_batch
from ._numbers import Number
from ._results import Batch, Judgement, Result, Solution, Verification, in_python

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    # A type checker cannot see an array's dimensions, so it takes only a mapping or a list of arrays for a batch.
    _Matrices = Union[Mapping[Any, Any], list[NDArray[Any]]]

    class _Posed(TypedDict, total=False):
        maximize: bool
        cost_limit: Number | None

    class _Solve(_Posed, total=False):
        partial: bool

    class _Check(_Solve, total=False):
        precision: Literal["exact", "f64", "f32"] | None
        tolerance: Number | None
        returns: Literal["rows-cols", "x-y", "pairs", "mask"] | None

    class _Verify(_Posed, total=False):
        alpha: Number
        order: Literal["fifo", "lifo", "random"]
        seed: int
        max_steps: int | None


@overload
def solve(costs: _Matrices, **options: Unpack[_Solve]) -> Batch[Solution]: ...
@overload
def solve(costs: Any, **options: Unpack[_Solve]) -> Solution: ...
def solve(costs: Any, *, maximize: bool = False, cost_limit: Number | None = None, partial: bool = False) -> Any:
    """Find an optimum exactly, and prove it. Returns a Solution, or for a batch a Batch of them.

    costs is an array of any real dtype, nested lists, a SciPy sparse matrix, or whatever converts to an array. A float
    means its exact value. A missing edge is inf (-inf when maximising), None, a masked cell or an absent entry. A batch
    is a 3-D array, or a list or mapping of matrices.

    With cost_limit any vertex may stay unmatched, and the aim is the best sum of (weight - cost_limit) over the pairs.
    With partial, an instance with no full matching gets the best among the largest. Without, its status is "infeasible".
    """
    if (batch := members(costs)) is not None:
        return each(batch, lambda one: Solution(Matrix(one, maximize, cost_limit).solve(partial)))
    return Solution(Matrix(costs, maximize, cost_limit).solve(partial))


@overload
def check(costs: _Matrices, answer: Any, **options: Unpack[_Check]) -> Batch[Judgement]: ...
@overload
def check(costs: Any, answer: Any, **options: Unpack[_Check]) -> Judgement: ...
def check(
    costs: Any,
    answer: Any,
    *,
    maximize: bool = False,
    cost_limit: Number | None = None,
    partial: bool = False,
    precision: Literal["exact", "f64", "f32"] | None = None,
    tolerance: Number | None = None,
    returns: Literal["rows-cols", "x-y", "pairs", "mask"] | None = None,
) -> Any:
    """Judge an answer against a proved optimum. Returns a Judgement, or for a batch and its answers a Batch of them.

    answer is (rows, cols), (cost, x, y), (x, y), (cost, rows, cols), lapjv's triple, each row's column with -1 or None
    for none, a list or dict of pairs, (pairs, unmatched rows, unmatched columns), a mask, a Solution, or None for
    "infeasible". returns names the form, where that cannot be told. The answers to a batch all have one form; they are
    a list, a mapping, a stacked array, or (all rows, all cols). costs, maximize, cost_limit and partial are as for solve.

    Integers are judged exactly. Otherwise a loss passes if the array's own type cannot see it, and it is slight beside
    the weights that were chosen. precision names another type, and tolerance a loss that passes.
    """
    terms = (partial, precision, tolerance, returns)
    if (batch := members(costs)) is None:
        given = answer._outcome if isinstance(answer, Solution) else answer
        return Judgement(Matrix(costs, maximize, cost_limit).check(given, terms))
    keys = [key for key, _ in batch]
    if isinstance(answer, Mapping) and set(answer) == set(keys):
        answer = {str(at): answer[key] for at, key in enumerate(keys)}
    elif isinstance(answer, Mapping) and not (len(answer) == 2 and all(isinstance(key, str) for key in answer)):
        raise ValueError("the answers must have the keys of the batch, or else the keys rows and cols")
    matrices = named(batch, lambda one: Matrix(one, maximize, cost_limit))
    outcomes = check_batch(matrices, [str(key) for key in keys], answer, terms)
    return Batch(keys, [Judgement(outcome) for outcome in outcomes])


@overload
def verify(costs: _Matrices, **options: Unpack[_Verify]) -> Batch[Verification]: ...
@overload
def verify(costs: Any, **options: Unpack[_Verify]) -> Verification: ...
def verify(
    costs: Any,
    *,
    maximize: bool = False,
    cost_limit: Number | None = None,
    alpha: Number = 5,
    order: Literal["fifo", "lifo", "random"] = "fifo",
    seed: int = 0,
    max_steps: int | None = None,
) -> Any:
    """Run the auction and Goldberg-Kennedy in lockstep, then check every solver's certificate.

    Returns a Verification, or for a batch a Batch of them. Each phase divides epsilon by alpha, and order says who bids
    next. Raises Undecided if the steps run out. costs, maximize and cost_limit are as for solve.
    """
    if not all(0 <= number < 2**64 for number in (seed, max_steps or 0)):
        raise ValueError("seed and max_steps must be from 0 to 2**64 - 1")

    def run(one: Any) -> Verification:
        try:
            return Verification(Matrix(one, maximize, cost_limit).verify(str(alpha), order, seed, max_steps))
        except Undecided as error:
            raise Undecided(in_python(str(error))) from None

    return run(costs) if (batch := members(costs)) is None else each(batch, run)


def members(costs: Any) -> list[tuple[Any, Any]] | None:
    if getattr(costs, "ndim", None) == 2:
        return None
    from . import _arrays

    return _arrays.members(costs)


def each(batch: list[tuple[Any, Any]], work: Callable[[Any], Result]) -> Batch[Result]:
    return Batch([key for key, _ in batch], named(batch, work))


def named(batch: list[tuple[Any, Any]], work: Callable[[Any], Any]) -> list[Any]:
    """The result for each matrix. An error names the matrix that it is about."""
    results = []
    for key, costs in batch:
        try:
            results.append(work(costs))
        except (TypeError, ValueError) as error:
            raise (TypeError if isinstance(error, TypeError) else ValueError)(f"matrix {key}: {error}") from None
    return results
