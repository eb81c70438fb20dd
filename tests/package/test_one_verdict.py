"""The table of tests/commands/one_verdict.rs, through Python's check."""

import csv
import json
import pathlib
from decimal import Decimal

import numpy as np
import pytest

import lapcheck

with (pathlib.Path(__file__).parents[2] / "fixtures/verdicts/table.tsv").open() as table:
    ROWS = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def posed(row):
    costs = json.loads(row["costs"], parse_float=Decimal if row["type"] == "text" else float)
    costs = costs if row["type"] == "text" else np.array(costs, dtype=row["type"].replace("f", "float"))
    name, _, value = row["settings"].replace("limit", "cost_limit").partition("=")
    answer = json.loads(row["answer"])
    if isinstance(answer.get("cost"), str):
        answer["cost"] = float(answer["cost"])
    return costs, answer, {name: Decimal(value) if value else True} if name else {}


@pytest.mark.parametrize("policy", ["exact", "usual"])
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["what"])
def test_check_gives_each_verdict(row, policy):
    costs, answer, settings = posed(row)
    if row["type"] == "text" and "." in row["costs"]:
        answer["cost"] = Decimal(str(answer["cost"]))
    verdict = lapcheck.check(costs, answer, precision="exact" if policy == "exact" else None, **settings)
    assert (verdict.kind or verdict.outcome) == row[policy], verdict


def test_a_function_is_judged_on_the_floats_that_it_was_handed():
    for dtype in ["float64", "float32", "list"]:
        domain = {"fractional": True, "min_weight": 0, "max_weight": 2, "max_size": 6, "cases": 600, "dtype": dtype}
        assert lapcheck.assert_correct(lambda costs: lapcheck.solve(costs), precision="exact", **domain)
    gated = lambda costs, cost_limit: lapcheck.solve(costs, cost_limit=cost_limit)
    assert lapcheck.assert_correct(gated, precision="exact", cost_limit=0.7, max_size=6, cases=600)
