"""assert_correct and survey on lambdas and local functions."""

import ctypes
import os
import sys
import threading
from fractions import Fraction

import lap
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import lapcheck

SMALL = {"max_size": 5, "cases": 300}


def failure(function, **domain):
    with pytest.raises(AssertionError) as raised:
        lapcheck.assert_correct(function, **SMALL | domain)
    return str(raised.value)


def test_a_right_lambda_passes_and_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lock = threading.Lock()

    def solver(costs):
        with lock:
            print("noise")
            return linear_sum_assignment(costs, maximize=True)

    assert lapcheck.assert_correct(solver, maximize=True, **SMALL).details["passed"] == 300
    assert lapcheck.assert_correct(lambda costs: lapcheck.solve(costs), fractional=True, **SMALL)
    assert lapcheck.assert_correct("lapcheck:linear_sum_assignment", **SMALL)
    failure(lambda costs: range(len(costs)))
    assert not list(tmp_path.iterdir())


def test_the_message_is_the_shrunk_counterexample():
    message = failure(lambda costs: range(len(costs)), square=True, complete=True)
    assert "suboptimal" in message and "2x2, minimise" in message and "costs = np.array([[" in message


def spin():
    while True:
        pass


def hold_the_lock():
    ctypes.PyDLL(None).sleep(1000)


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        (lambda: ctypes.string_at(0), "crash (SIGSEGV)"),
        (os.abort, "crash (SIGABRT)"),
        (lambda: pytest.fail("no"), "crash (exit status 1)"),
        (lambda: os._exit(3), "crash (exit status 3)"),
        (spin, "hang: "),
        (hold_the_lock, "hang: "),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_it_survives_a_crash_or_a_hang_and_shrinks_it(fault, finding):
    def solver(costs):
        return fault() if len(costs) > 2 else linear_sum_assignment(costs)

    message = failure(solver, square=True, complete=True, timeout=0.3, cases=50)
    assert finding in message and "3x3, minimise" in message


def test_a_solver_that_is_never_judged_does_not_pass():
    def absent(costs):
        raise NotImplementedError

    assert "undecided" in failure(absent)
    assert "undecided" in failure(linear_sum_assignment, cases=0)


def test_a_gated_solver_is_told_its_limit_and_one_that_drops_pairs_is_found():
    def dropping(costs, thresh):
        return [(row, col) for row, col in zip(*linear_sum_assignment(costs)) if costs[row, col] <= thresh]

    def gated(costs, cost_limit=np.inf):
        return lap.lapjv(costs, extend_cost=True, cost_limit=cost_limit)

    lapcheck.assert_correct(gated, cost_limit=0.8, **SMALL)
    lapcheck.assert_correct(lambda costs: gated(costs, 0.8), cost_limit=0.8, **SMALL)
    message = failure(dropping, cost_limit=0.8, limit_keyword="thresh", complete=True)
    assert "dropping the dear pairs" in message and "thresh=0.8" in message
    assert "not told the limit" in failure(lambda costs, gate=0.1: gated(costs, gate), cost_limit=0.8)


def test_partial_demands_the_cheapest_of_the_largest():
    lapcheck.assert_correct(lambda costs: lapcheck.solve(costs, partial=True), partial=True, **SMALL)
    assert "invalid matching" in failure(lapcheck.solve, partial=True)


@pytest.mark.parametrize(
    ("domain", "error", "cause"),
    [
        ({"size": 3}, TypeError, "size"),
        ({"max_size": -1}, ValueError, "max_size"),
        ({"min_size": 9, "max_size": 3}, ValueError, "least size"),
        ({"dtype": "float128"}, ValueError, "dtype"),
    ],
)
def test_a_bad_domain_is_an_error_and_no_verdict(domain, error, cause):
    with pytest.raises(error, match=cause):
        lapcheck.assert_correct(linear_sum_assignment, **domain)


def auction(costs, forgets_gamma=False):
    n = len(costs)
    trace, prices = lapcheck.Recorder(n, n, rising=True), [Fraction(0)] * n
    epsilon, holders, waiting = Fraction(1, n + 1), {}, list(range(n))
    trace.phase(epsilon)
    while waiting:
        person = waiting.pop()
        ranked = sorted((int(weight) + price, col) for col, (weight, price) in enumerate(zip(costs[person], prices)))
        (best, wanted), (second, _) = ranked[0], ranked[:2][-1]
        prices[wanted] += epsilon if forgets_gamma else second - best + epsilon
        trace.bid(person, wanted).price(wanted, prices[wanted])
        waiting += [holders[wanted]] if wanted in holders else []
        holders[wanted] = person
    return trace


def test_an_auction_is_audited_bid_by_bid_through_its_recorder():
    domain = {"square": True, "complete": True, "min_weight": 0, "max_weight": 9}
    assert lapcheck.assert_correct(auction, **SMALL, **domain).details["audited"] == 300
    assert "illegal trace" in failure(lambda costs: auction(costs, True), **domain)
    assert "another answer" in failure(lambda costs: (range(len(costs)), auction(costs)), **domain)
    assert "bid u1 -> v0" in str(auction(np.array([[0, 1], [0, 2]])))


def test_a_recorder_raises_where_a_run_can_be_no_trace(capfd):
    trace = lapcheck.Recorder(2, 2).phase(np.float32(0.5))
    for call in [lambda: trace.phase(np.nan), lambda: trace.bid(-1, 0), lambda: lapcheck.Recorder(1, 1, scale=0)]:
        with pytest.raises(ValueError):
            call()
    with pytest.raises(ValueError, match="circle"):
        for turn in range(5000):
            trace.bid(turn % 2, 0).price(0, 0.0)
    assert capfd.readouterr().err == ""


def test_a_survey_maps_a_local_function_and_its_domain_holds():
    def solver(costs):
        return linear_sum_assignment(np.abs(costs))

    report = lapcheck.survey(solver, cases=20, max_size=8)
    assert not report and report.verdict == "fails" and "negative" in str(report)
    assert [rung.name for rung in report.rungs if rung.verdict == "fails"] == ["negatives"]
    assert lapcheck.assert_correct(solver, cases=200, **report.domain)


def tracker(costs, cost_limit, slack=0):
    rows, cols = linear_sum_assignment(np.where(costs > cost_limit, cost_limit + slack, costs))
    kept = costs[rows, cols] <= cost_limit
    free = [np.setdiff1d(range(side), ends[kept]) for side, ends in zip(costs.shape, (rows, cols))]
    return np.stack([rows, cols], 1)[kept], *free


@pytest.mark.parametrize("limit", [1.0, -1, 0.8])
def test_a_gated_survey_has_weights_to_tell_right_from_nearly_right(limit):
    report = lapcheck.survey(tracker, cost_limit=limit)
    assert report and report.domain["cost_limit"] == limit
    lapcheck.assert_correct(tracker, cases=100, **report.domain)
    assert lapcheck.survey(lambda costs: tracker(costs, limit, 0.01), cost_limit=limit).verdict == "fails"


def test_a_path_object_on_the_search_path_does_no_harm(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.path", [*sys.path, tmp_path])
    assert lapcheck.assert_correct("scipy.optimize:linear_sum_assignment", cases=50, cost_limit=np.inf)


@pytest.mark.parametrize(
    "domain",
    [
        {"cost_limit": 10**6},
        {"cost_limit": 10**9, "dtype": "float32"},
        {"cost_limit": 10**9, "min_weight": 0, "max_weight": 1},
    ],
)
def test_rounding_at_a_large_limit_is_no_fault(domain):
    def shifted(costs, cost_limit):
        rows, cols = linear_sum_assignment(np.minimum(costs - cost_limit, 0))
        kept = costs[rows, cols] < cost_limit
        return rows[kept], cols[kept]

    assert lapcheck.assert_correct(shifted, fractional=True, max_size=6, cases=1500, **domain)


@pytest.mark.parametrize(("limit", "dtype"), [(1, "int16"), (200, "uint8")])
def test_a_gated_survey_keeps_to_an_integer_dtype(limit, dtype):
    assert lapcheck.survey(tracker, cost_limit=limit, dtype=dtype, cases=60).domain["complete"]


def test_a_gated_survey_finds_a_zero_that_is_taken_for_a_gap():
    report = lapcheck.survey(lambda costs: tracker(np.where(costs == 0, np.inf, costs), 0.8), cost_limit=0.8)
    assert [rung.name for rung in report.rungs if rung.verdict == "fails"] == ["mixed-cost-limit"]


def test_the_form_of_a_function_is_learnt_at_a_size_that_it_takes():
    def small(costs):
        assert max(costs.shape) <= 2
        return [tuple(side) for side in linear_sum_assignment(costs)]

    assert lapcheck.assert_correct(small, complete=True, max_size=2, cases=60)


def test_what_else_a_function_returns_does_not_crowd_out_its_assignment():
    def chatty(costs):
        return {"history": [[0.5] * 300] * 1500, "file": "\udc80", "assignment": linear_sum_assignment(costs)}

    assert lapcheck.assert_correct(chatty, complete=True, min_size=3, max_size=3, cases=3)
