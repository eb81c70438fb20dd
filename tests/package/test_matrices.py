"""What solve and verify take, and what they give back."""

import doctest
import pickle
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import lapcheck

COSTS = np.array([[4, 1, 3, 9], [2, 0, 5, 9], [3, 2, 2, 9]])
INF = float("inf")


class Convertible:
    def __array__(self, dtype=None, copy=None):
        return COSTS


def unaligned(array):
    return np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


DTYPES = [*np.typecodes["AllInteger"], *np.typecodes["Float"], ">f8", ">i2", "O"]
LAYOUTS = [np.asarray, np.asfortranarray, lambda a: a.repeat(2, 1)[:, ::2], lambda a: a[::-1].copy()[::-1]]
OTHERS = [
    COSTS.tolist(),
    tuple(map(tuple, COSTS)),
    list(COSTS),
    Convertible(),
    memoryview(COSTS),
    unaligned(COSTS * 1.0),
    [[Fraction(cell) for cell in row] for row in COSTS.tolist()],
    [[Decimal(cell) for cell in row] for row in COSTS.tolist()],
]


@pytest.mark.parametrize("costs", [layout(COSTS.astype(dtype)) for dtype in DTYPES for layout in LAYOUTS] + OTHERS)
def test_every_dtype_and_layout_is_the_same_matrix(costs):
    solution = lapcheck.solve(costs)
    assert (solution.assignment, solution.cost, type(solution.cost)) == ([1, 0, 2], 5, int)


def test_a_large_matrix_in_fortran_order_is_the_same_matrix():
    costs = np.random.default_rng(0).random((37, 53))
    assert lapcheck.solve(np.asfortranarray(costs)).cost == lapcheck.solve(costs).cost


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil", "dok"])
@pytest.mark.parametrize("family", [sparse.coo_array, sparse.coo_matrix])
def test_an_absent_entry_is_no_edge_and_repeats_add_up(family, kind):
    costs = family(([5, 1, 2, 7], ([1, 0, 0, 0], [1, 0, 0, 1])), shape=(2, 3)).asformat(kind)
    assert (lapcheck.solve(costs).assignment, lapcheck.solve(costs).cost) == ([0, 1], 8)


def test_a_stored_zero_is_an_edge_and_the_matrix_is_left_as_it_was():
    costs = sparse.coo_array(([0.0, 1.0, -1.0], ([1, 0, 0], [0, 1, 1])), shape=(2, 2))
    assert lapcheck.solve(costs).assignment == [1, 0] and costs.nnz == 3


@pytest.mark.parametrize(
    "costs",
    [
        [[INF, 5], [3, 1]],
        [[None, 5], [3, 1]],
        np.ma.array([[0, 5], [3, 1]], mask=[[1, 0], [0, 0]]),
        [[Decimal("inf"), 5], [3, Decimal("0.1")]],
        sparse.csr_array([[INF, 5], [3, 1]]),
    ],
)
def test_each_way_to_leave_an_edge_out(costs):
    assert lapcheck.solve(costs).cost == 8


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (np.array([[0.1]]), Fraction(0.1)),
        (np.array([[0.1]], dtype=np.float32), Fraction(13421773, 2**27)),
        (np.array([[2**64 - 1]], dtype=np.uint64), 2**64 - 1),
        (np.array([[-(2**63)]]), -(2**63)),
        ([[2**53 + 1, 1e300]], 2**53 + 1),
        ([[10**400]], 10**400),
        ([[Decimal("0.1")]], Fraction(1, 10)),
        (np.array([[1]], dtype=np.longdouble) + np.finfo(np.longdouble).eps, 1 + Fraction(2) ** -np.finfo("g").nmant),
    ],
)
def test_no_number_is_rounded(cell, value):
    assert lapcheck.solve(cell).cost == value


@pytest.mark.parametrize(
    ("costs", "error", "cause"),
    [
        ([[1, 2], [3, np.nan]], ValueError, r"cell \(1, 1\) is NaN"),
        (np.array([[1, -INF]]), ValueError, r"cell \(0, 1\) is -inf"),
        (sparse.csr_array([[0, 0], [np.nan, 1]]), ValueError, r"cell \(1, 0\) is NaN"),
        ([[10**30, Decimal("nan")]], ValueError, r"cell \(0, 1\) is NaN"),
        ([[Fraction(1, 3)]], ValueError, "no decimal"),
        ([[Decimal("1e999999999")]], ValueError, "exponent"),
        ([[1 << 100_000]], ValueError, "digits"),
        ([[object()]], TypeError, "real number"),
        ([["1"]], TypeError, "real numbers"),
        (np.ones((2, 2), dtype="m8[s]"), TypeError, "real numbers"),
        ("costs.csv", ValueError, "expected a matrix"),
        (None, ValueError, "expected a matrix"),
        (np.zeros((10**12, 0)), ValueError, "past the limit"),
        (sparse.coo_array((10**9, 10**9)), ValueError, "past the limit"),
        (np.broadcast_to(1, (10**8, 10**8)), MemoryError, "no room"),
    ],
)
def test_bad_input_names_its_cause(costs, error, cause):
    with pytest.raises(error, match=cause):
        lapcheck.solve(costs)


@pytest.mark.parametrize("limit", [np.nan, -INF, "0.5", Fraction(1, 3), [1]])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises((TypeError, ValueError), match="cost_limit"):
        lapcheck.solve(COSTS, cost_limit=limit)


def test_a_gated_solution_has_a_certificate_that_can_be_checked_by_hand():
    costs = np.random.default_rng(2).random((9, 7))
    solution = lapcheck.solve(costs, cost_limit=0.1)
    proof, limit = solution.certificate, Fraction(0.1)
    assert proof["kind"] == "cost_limit" and proof["limit"] == limit and 0 < len(solution.rows) < 7
    assert solution.cost == sum(map(Fraction, costs[solution.rows, solution.cols]))
    assert solution.cost == sum(proof["rows"] + proof["cols"]) + limit * len(solution.rows)
    assert max(proof["rows"] + proof["cols"]) <= 0
    assert all(proof["rows"][i] + proof["cols"][j] + limit <= Fraction(w) for (i, j), w in np.ndenumerate(costs))
    assert lapcheck.solve(costs, cost_limit=INF).cost == lapcheck.solve(costs).cost


def test_an_infeasible_instance_has_a_violator_or_a_partial_matching():
    costs = [[3, INF], [1, INF]]
    none = lapcheck.solve(costs)
    assert not none and (none.status, none.assignment, none.cost) == ("infeasible", None, None)
    assert none.certificate["members"] == [0, 1]
    assert lapcheck.solve(costs, partial=True).assignment == [None, 0]
    with pytest.raises(ValueError, match="exclude"):
        lapcheck.solve(costs, partial=True, cost_limit=2)


def test_verify_runs_both_algorithms_or_says_that_it_ran_out():
    verdict = lapcheck.verify(COSTS, alpha=Fraction(7, 2), order="random", cost_limit=2.5)
    assert verdict.holds and verdict.steps > 0 and verdict.witness is None and verdict.solution.status == "optimal"
    with pytest.raises(lapcheck.Undecided):
        lapcheck.verify(COSTS, max_steps=1)
    with pytest.raises(ValueError, match="alpha"):
        lapcheck.verify(COSTS, alpha=1)


def test_a_batch_has_one_result_for_each_matrix_and_names_those_that_fail():
    stack = np.array([[[1, 2], [3, 9]], [[1, INF], [2, INF]], [[0, 5], [5, 0]]])
    for batch in [stack, stack.tolist(), list(stack)]:
        solved = lapcheck.solve(batch)
        assert [one.cost for one in solved] == [5, None, 0] and solved.failed == [1] and not solved
    assert lapcheck.check(stack, [[1, 0], None, [1, 0]]).failed == [2]
    assert lapcheck.check({"a": COSTS, "b": stack[0]}, {"b": [0, 1], "a": [1, 0, 2]}).failed == ["b"]
    assert lapcheck.verify(stack).holds and not lapcheck.verify(stack[:0]).holds
    with pytest.raises(ValueError, match="as many answers"):
        lapcheck.check(stack, [[1, 0]])
    with pytest.raises(ValueError, match="matrix 1: the cell"):
        lapcheck.solve(-stack)


def test_an_error_survives_a_trip_between_processes():
    assert type(pickle.loads(pickle.dumps(lapcheck.Undecided("why")))) is lapcheck.Undecided


def test_the_manual_and_the_docstrings_show_what_happens():
    assert doctest.testmod(lapcheck) == (0, 3)
    for name in ["docs/python.md", "README.md"]:
        page = (Path(__file__).parents[2] / name).read_text()
        blocks = "\n".join(re.findall(r"^```pycon\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
        test = doctest.DocTestParser().get_doctest(blocks, {}, name, None, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
        assert failed == 0 < tried


def test_every_public_name_has_a_docstring_and_the_types_ship():
    assert all(getattr(lapcheck, name).__doc__ for name in lapcheck.__all__)
    assert all((Path(lapcheck.__file__).parent / name).exists() for name in ["py.typed", "_native.pyi"])


def test_a_list_of_masked_rows_keeps_its_masks():
    assert lapcheck.solve([np.ma.array([0, 5], mask=[1, 0]), np.ma.array([5, 0], mask=[0, 1])]).cost == 10


def test_a_batch_gives_each_result_under_its_key():
    assert lapcheck.solve({"a": [[1]], "b": [[2]]}, cost_limit=np.float32("inf")).by_key["b"].cost == 2
