"""linear_sum_assignment beside SciPy's, on what it returns and on what it refuses."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment as scipys

from lapcheck import linear_sum_assignment

INF, NAN = float("inf"), float("nan")


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (3, 3), (10, 10), (4, 9), (9, 4), (1, 30), (130, 130), (400, 330)])
def test_a_unique_optimum_comes_back_as_the_same_arrays(shape, maximize):
    costs = np.random.default_rng(1).normal(size=shape)
    ours, theirs = linear_sum_assignment(costs, maximize), scipys(costs, maximize)
    assert type(ours) is tuple
    for own, other in zip(ours, theirs):
        assert own.dtype == other.dtype and own.tolist() == other.tolist() and own.flags.writeable


@pytest.mark.parametrize(
    "costs",
    [
        np.zeros((0, 0)),
        np.zeros((0, 3)),
        np.zeros((3, 0), dtype=int),
        [[]],
        [[True, False], [False, True]],
        np.eye(3, dtype=bool)[[1, 2, 0]] ^ True,
        np.matrix([[4, 1], [2, 5]]),
        np.ma.array([[4, 1], [2, 5]], mask=[[0, 1], [0, 0]]),
        [["4", "1"], ["2", "5"]],
        ((4, 1.5), (2, 5)),
        [[INF, 1], [2, INF]],
        [[Fraction(1, 3), 1], [1, Fraction(2, 3)]],
        np.ones((8, 8)),
        np.ones((3, 40)),
        np.ones((40, 3)),
        np.zeros((300, 300), dtype=int),
    ],
)
def test_empty_boolean_constant_and_other_odd_input_gives_the_same(costs):
    ours, theirs = linear_sum_assignment(cost_matrix=costs), scipys(cost_matrix=costs)
    assert [(one.dtype, one.tolist()) for one in ours] == [(one.dtype, one.tolist()) for one in theirs]


@pytest.mark.parametrize("maximize", [False, True, 1, None])
@pytest.mark.parametrize(
    "costs",
    [
        [[NAN, 1], [2, 3]],
        [[None, 1], [2, 3]],
        [[INF, -INF], [2, 3]],
        [[INF, INF], [2, 3]],
        [[-INF, 1], [-INF, 3]],
        np.array([[NAN]], dtype=np.float32),
        [],
        [1, 2],
        {0: [1]},
        7,
        np.zeros((2, 2, 2)),
        [[1, 2], [3]],
        [["a"]],
        np.array([["1"]]),
        np.ones((2, 2), dtype=complex),
        [[1j]],
    ],
)
def test_what_scipy_refuses_is_refused_alike(costs, maximize):
    with pytest.raises((TypeError, ValueError)) as theirs:
        scipys(costs, maximize=maximize)
    with pytest.raises(theirs.type) as ours:
        linear_sum_assignment(costs, maximize=maximize)
    if "matrix" in str(theirs.value):
        assert str(ours.value) == str(theirs.value)


def test_it_is_exact_where_scipy_rounds():
    costs = np.array([[1, 0], [0, 1]]) + 2**60
    assert scipys(costs)[1].tolist() == [0, 1]
    assert linear_sum_assignment(costs)[1].tolist() == [1, 0]


def test_it_has_the_same_parameters():
    assert str(inspect.signature(linear_sum_assignment)) == "(cost_matrix, maximize=False)"
