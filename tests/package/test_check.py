"""check on answers in every form, from real solvers and from wrong ones."""

import itertools

import lap
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.optimize import linear_sum_assignment

import lapcheck

INF = float("inf")


def forms(costs, columns):
    x = np.array(columns)
    rows = np.flatnonzero(x >= 0)
    cols, y = x[rows], np.full(costs.shape[1], -1, dtype=np.int32)
    y[cols] = rows
    cost, pairs = costs[rows, cols].sum(), list(zip(rows.tolist(), cols.tolist()))
    duals = (cost, np.zeros(len(x)), np.zeros(len(y)))
    return [
        *(x, x.tolist(), x.astype(np.int8), [None if col < 0 else col for col in columns], x * 1.0),
        *((rows, cols), (cost, rows, cols), (cost, x, y), (x, y, duals), (float(cost), x.tolist(), y.tolist())),
        *(pairs, pairs[::-1], dict(pairs), {"assignment": x, "cost": cost}),
    ]


def matchings(rows, cols):
    return set(itertools.permutations([*range(cols), *[-1] * rows], rows))


@pytest.mark.parametrize("limit", [None, 50])
@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (2, 4), (4, 2), (3, 3)])
def test_in_every_form_exactly_the_best_matchings_hold(shape, limit):
    costs = np.random.default_rng(sum(shape)).integers(0, 100, shape)

    def score(columns):
        taken = [costs[row, col] - (limit or 0) for row, col in enumerate(columns) if col >= 0]
        return sum(taken) if limit or len(taken) == min(shape) else INF

    best = min(map(score, matchings(*shape)))
    for columns in matchings(*shape):
        for answer in forms(costs, list(columns)):
            assert lapcheck.check(costs, answer, cost_limit=limit).holds == (score(columns) == best), answer


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("steps", [10, 100, 10**9])
def test_no_gated_answer_of_lap_is_accused(dtype, steps):
    random = np.random.default_rng(steps)
    for _ in range(300):
        costs = (random.integers(0, steps + 1, random.integers(1, 25, 2)) / steps).astype(dtype)
        limit = random.integers(1, 10) / 10
        verdict = lapcheck.check(costs, lap.lapjv(costs, extend_cost=True, cost_limit=limit), cost_limit=limit)
        assert verdict, (verdict, costs, limit)


def test_the_common_mistakes_of_a_tracker_are_named():
    costs = np.array([[0.2, 0.5], [0.6, 1.5]])
    dropped = lapcheck.check(costs, linear_sum_assignment(costs), cost_limit=0.8)
    assert (dropped.kind, dropped.explanation) == ("suboptimal", "dropped_after_solving")
    assert "would save" in dropped.witness and dropped.loss == pytest.approx(0.1)
    assert dropped.reference.assignment == [0, None] and dropped.reference.certificate["kind"] == "cost_limit"
    short = lapcheck.check(costs, lap.lapjv(costs, cost_limit=0.8))
    assert short.kind == "incomplete" and "cost_limit" in str(short) and "--" not in str(short)


@pytest.mark.parametrize(
    ("answer", "kind"),
    [
        ((np.array([0, 0]), np.array([1, 1])), "used_twice"),
        ([0, 7], "out_of_range"),
        ([0, 2**70], "out_of_range"),
        ([0], "wrong_length"),
        ((1, [0, 1], [0, 1]), "wrong_cost"),
        ((np.nan, [0, 1], [0, 1]), "wrong_cost"),
        ((INF, [0, 1], [0, 1]), "wrong_cost"),
        (([0, 1], [1, 0], (0, [0, 0], [0, 0])), "contradictory"),
        (None, "wrongly_infeasible"),
        ({"assignment": [0, 1], "certificate": {"kind": "prices", "rows": [1, 0], "cols": [0, 0]}}, "bad_certificate"),
    ],
)
def test_a_wrong_answer_does_not_hold(answer, kind):
    verdict = lapcheck.check([[0, 1], [1, 0]], answer)
    assert not verdict and verdict.kind == kind and verdict.witness


@pytest.mark.parametrize("answer", ["done", 3.5, [0, -2], [0, 0.5], ([0, 1, 2], [0]), {"pairs": [0, 1]}, [[[0]]]])
def test_what_is_no_answer_is_an_error_and_no_verdict(answer):
    with pytest.raises(ValueError, match="answer"):
        lapcheck.check([[0, 1], [1, 0]], answer)


def test_two_lists_that_may_be_either_form_are_not_guessed_at():
    swap = (np.array([1, 0]), np.array([1, 0]))
    for costs, as_x_y in [([[0, 1], [1, 0]], False), ([[1, 0], [0, 1]], True)]:
        with pytest.raises(ValueError, match="returns="):
            lapcheck.check(costs, swap)
        assert lapcheck.check(costs, swap, returns="x-y").holds == as_x_y
        assert lapcheck.check(costs, swap, returns="rows-cols").holds != as_x_y
    costs = np.random.default_rng(0).random((6, 6))
    assert lapcheck.check(costs, lap.lapjv(costs, return_cost=False), returns="x-y")


def test_pairs_in_the_order_of_their_cost_are_not_taken_for_x_and_y():
    order, costs = np.array([1, 0, 3, 2]), 1 - np.eye(4)
    for matrix, answer in [(costs, (order, order)), (costs[order], (order, order)), (costs, (0, order, order))]:
        with pytest.raises(ValueError, match="returns="):
            lapcheck.check(matrix, answer)
        assert lapcheck.check(matrix, answer, returns="rows-cols").holds == (matrix is costs)


def test_masks_and_arrays_of_pairs_are_not_taken_for_each_other():
    for shape in [(2, 2), (2, 3), (3, 2), (3, 3)]:
        best = np.eye(*shape)
        for costs, holds in [(1 - best, True), (best, False)]:
            assert lapcheck.check(costs, best, returns="mask").holds == holds
            assert lapcheck.check(costs, best == 1).holds == holds
        if 2 in shape:
            with pytest.raises(ValueError, match="returns="):
                lapcheck.check(1 - best, best)
    assert lapcheck.check(1 - np.eye(3), np.eye(3)) and lapcheck.check(np.eye(3), np.ones((3, 3))).kind == "used_twice"
    costs, pairs = [[9, 0, 9, 9], [9, 9, 9, 9], [9, 9, 9, 0]], np.array([[0, 2], [1, 3]])
    assert not lapcheck.check(costs, pairs, cost_limit=5, returns="pairs")


def test_no_reading_of_a_small_array_is_lost():
    for costs, answer in [([[4, 4], [17, 4]], [[1, 0], [1, 0]]), ([[1, 5], [5, 1]], [[1.0, 1.0], [0.0, 0.0]])]:
        with pytest.raises(ValueError, match="returns="):
            lapcheck.check(costs, np.array(answer))
    assert lapcheck.check(1 - np.eye(3), scipy.sparse.eye_array(3))


def test_the_unmatched_lists_of_a_tracker_must_agree_with_its_pairs():
    costs, pairs = [[9, 0, 9], [9, 9, 9]], np.array([[0, 1]])
    assert lapcheck.check(costs, (pairs, (1,), (2, 0)), cost_limit=5)
    assert lapcheck.check(costs, (pairs, (1,), (2,)), cost_limit=5).kind == "contradictory"
    assert lapcheck.check(costs, (np.empty((0, 2)), range(2), range(3)), cost_limit=5).kind == "suboptimal"


def test_dropping_is_named_where_a_float32_weight_is_the_limit():
    costs = np.array([[0.05, 0.2, 9], [0.2, 0.4, 9], [9, 9, 0.3]], dtype=np.float32)
    assert lapcheck.check(costs, [1, 0, 2], cost_limit=0.3).explanation == "dropped_after_solving"


def test_infeasible_and_partial_answers():
    costs = np.array([[3, INF], [1, INF]])
    assert lapcheck.check(costs, None) and lapcheck.check(costs, (INF, [0, 1], [0, 1]))
    assert lapcheck.check(costs, [-1, 0], partial=True) and not lapcheck.check(costs, [0, -1], partial=True)
    assert not lapcheck.check(costs, [-1, 0]) and lapcheck.check(costs, None, partial=True).kind == "incomplete"
    assert lapcheck.check(costs, lapcheck.solve(costs, partial=True))


def test_what_is_forgiven_can_be_chosen():
    costs, answer = [[0.1, 0.3], [0.0, 0.2]], [0, 1]
    assert lapcheck.check(costs, answer).outcome == "within_rounding"
    assert not lapcheck.check(costs, answer, precision="exact")
    assert [lapcheck.check([[1, 0], [0, 1]], answer, tolerance=amount).holds for amount in (2, 1.9)] == [True, False]


def test_the_type_decides_and_nothing_is_repaired():
    costs = [[0, 1], [1, 0]]
    assert lapcheck.check(costs, [(0, 1), (0, 1)]).kind == "used_twice"
    assert lapcheck.check(costs, (np.array([0, 0]), np.array([1, 1]))).kind == "used_twice"
    with pytest.raises(AssertionError, match="used twice"):
        lapcheck.assert_correct(lambda _: [(0, 1), (0, 1)], min_size=2, max_size=2, complete=True, cases=20)


def test_a_total_under_another_key_is_not_dropped():
    costs = [[0, 1], [1, 3]]
    assert lapcheck.check(costs, {"assignment": [1, 0], "total_cost": 2, "steps": itertools.count()})
    with pytest.raises(ValueError, match="with `total_cost` as its total; wrong"):
        lapcheck.check(costs, {"assignment": [1, 0], "total_cost": 99})
    other = lapcheck.solve([[1, 0], [2, 5]])
    assert lapcheck.check(costs, other).kind == "bad_certificate"


def endless_answers():
    ring, fork, deep = [], [], [0]
    ring.append(ring)
    fork.extend([fork, fork])
    for _ in range(100_000):
        deep = [deep]
    knot = {}
    knot.update(assignment=knot, other=knot)
    wide = np.broadcast_to(0, (10**6, 10**6))
    return [ring, fork, deep, knot, wide, range(10**12), itertools.count(), (itertools.count() for _ in range(9))]


@pytest.mark.parametrize("index", range(8))
def test_a_deep_cyclic_or_endless_answer_is_refused(index):
    with pytest.raises(ValueError, match="the answer"):
        lapcheck.check([[0, 1], [1, 0]], endless_answers()[index])
    with pytest.raises(AssertionError, match="malformed reply"):
        lapcheck.assert_correct(lambda _: endless_answers()[index], max_size=1, complete=True, cases=1, timeout=60)


def test_a_large_mask_is_read():
    costs, mask = 1 - np.eye(600), np.eye(600, dtype=bool)
    assert lapcheck.check(costs, mask) and lapcheck.check(costs, mask[::-1] * 1).kind == "suboptimal"
    assert lapcheck.check(np.array([costs, costs]), np.array([mask, mask[::-1]])).failed == [1]


@pytest.mark.parametrize("length", [1, 2, 3])
def test_all_the_rows_and_all_the_columns_answer_a_batch(length):
    batch = [np.random.default_rng(size).random((size, size + 1)) for size in range(3, 3 + length)]
    for maximize, failed in [(False, []), (True, list(range(length)))]:
        rows, cols = map(list, zip(*(linear_sum_assignment(costs, maximize) for costs in batch)))
        stacks = [np.array([[*one, *[-1] * (6 - len(one))] for one in side]) for side in (rows, cols)]
        for answers in [
            (rows, cols),
            tuple(stacks),
            {"rows": rows, "cols": cols},
            np.stack(stacks, 1),
            zip(rows, cols),
        ]:
            assert lapcheck.check(batch, answers).failed == failed


def test_two_answers_that_are_lists_of_pairs_are_never_taken_apart():
    diagonal = np.array([[0, 9], [9, 0]])
    answers = [[(0, 1), (0, 1)], [(0, 1), (1, 0)]]
    for given in [answers, dict(enumerate(np.array(answers)))]:
        try:
            assert not lapcheck.check([diagonal, 9 - diagonal], given)
        except ValueError as error:
            assert "right in one reading" in str(error) and given is not answers


def test_two_pairs_may_have_their_weights():
    assert lapcheck.check([[1.5, 2.5], [3.5, 1.5]], [(0, 0, 1.5), (1, 1, 1.5)])
    assert lapcheck.check([[1, 5, 5], [5, 2, 5]], [[0, 0, 1], [1, 1, 2]], returns="pairs")
    assert not lapcheck.check([[1, 5, 5], [5, 2, 5]], [[0, 1, 5], [1, 0, 5]])


def test_two_columns_of_a_sorted_frame_are_rows_and_columns():
    frame = pd.DataFrame({"row": [0, 1, 2], "col": [1, 0, 2]}, index=[7, 5, 6])
    assert lapcheck.check([[4, 1, 3], [2, 0, 5], [3, 2, 2]], (frame.row, frame.col))
