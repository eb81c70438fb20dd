"""What the functions return. Each prints as the command does, and works out its fields when they are first read."""

from __future__ import annotations

import json
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ._native import Outcome
from ._numbers import Exact, exact, written

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def in_python(text: str) -> str:
    """Names the keyword where a message names a flag."""
    text = re.sub(r"--(precision|returns) (f32|f64|x-y|rows-cols)\b", r'\1="\2"', text)
    return re.sub(r"(?<![\w-])--([a-z][a-z-]*)(?: <[A-Z]+>)?", lambda flag: flag[1].replace("-", "_"), text)


class Verdict:
    """A result that is true if it holds, so `assert verdict, verdict` is a whole test."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @property
    def holds(self) -> bool:
        """Whether the command would exit with 0."""
        return self._outcome.holds

    @cached_property
    def details(self) -> dict[str, Any]:
        """The fields of the result, under the keys that they have in the command's --json."""
        return dict(json.loads(self._outcome.json(), parse_int=exact))

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return in_python(self._outcome.text)

    def __repr__(self) -> str:
        first, _, _ = str(self).partition("\n")
        return f"<{type(self).__name__}: {first}>"


class Solution(Verdict):
    """An optimum whose certificate has been checked. It holds unless the instance is infeasible."""

    @cached_property
    def _fields(self) -> dict[str, Any]:
        fields = Verdict(self._outcome).details
        return dict(fields.get("reference", fields))

    @property
    def status(self) -> str:
        """One of "optimal", "partial" and "infeasible"."""
        return str(self._fields["status"])

    @cached_property
    def assignment(self) -> list[int | None] | None:
        """Each row's column, with None for an unmatched row. None if the instance is infeasible."""
        return self._outcome.assignment()

    @property
    def rows(self) -> NDArray[np.int64]:
        """The matched rows, in rising order."""
        return self._outcome.pairs()[0]

    @property
    def cols(self) -> NDArray[np.int64]:
        """The column of each of those rows."""
        return self._outcome.pairs()[1]

    @cached_property
    def cost(self) -> Exact | None:
        """The exact sum of the pairs' own weights: an int, or else a Fraction. None if the instance is infeasible."""
        cost = self._outcome.cost()
        return None if cost is None else exact(cost)

    @property
    def cost_f64(self) -> float | None:
        """The float nearest to the cost."""
        cost = self._outcome.cost()
        return None if cost is None else float(cost)

    @cached_property
    def certificate(self) -> dict[str, Any]:
        """The proof, with its "kind". Prices are exact numbers."""

        def number(key: str, value: Any) -> Any:
            if key in ("rows", "cols"):
                return [exact(price) for price in value]
            return exact(value) if key in ("level", "limit") else value

        return {key: number(key, value) for key, value in self._fields["certificate"].items()}

    def lapcheck_reply(self) -> dict[str, Any]:
        """Itself as a reply of the solver protocol, so that a function under test may return it."""
        cost = self.cost
        if cost is None:
            return {"status": "infeasible"}
        return {"status": self.status, "assignment": self.assignment, "cost": written(cost, "the cost")}


class Judgement(Verdict):
    """The verdict of `check`."""

    @property
    def outcome(self) -> str:
        """One of "exact", "within_rounding" and "wrong"."""
        return str(self.details["outcome"])

    @property
    def kind(self) -> str | None:
        """The kind of flaw, such as "suboptimal" or "used_twice". None if it holds."""
        return None if self.holds else str(self.details["flaw"]["kind"])

    @property
    def witness(self) -> str | None:
        """What is wrong, in a sentence that can be checked by hand. None if it holds."""
        return None if self.holds else str(self.details["flaw"]["witness"])

    @property
    def explanation(self) -> str | None:
        """A common mistake that would account for the flaw, such as "dropped_after_solving"."""
        return self.details.get("explanation")

    @property
    def loss(self) -> Exact | None:
        """By how much a valid matching of a right size trails the optimum."""
        return exact(self.details["loss"]) if "loss" in self.details else None

    @property
    def reference(self) -> Solution:
        """A right answer, with its proof."""
        return _Found(self._outcome)


class _Found(Solution):
    """The solution inside another result."""

    @property
    def holds(self) -> bool:
        return self.assignment is not None

    def __str__(self) -> str:
        return self.status if self.cost is None else f"{self.status}, cost {self.cost_f64}"


class Verification(Verdict):
    """The verdict of `verify`."""

    @property
    def phases(self) -> int:
        """The phases that the two algorithms ran in lockstep."""
        return int(self.details["phases"])

    @property
    def steps(self) -> int:
        """The steps in which they were found equal."""
        return int(self.details["steps"])

    @property
    def witness(self) -> str | None:
        """The first check that failed. None if it holds."""
        return None if self.holds else str(self.details["violation"]["message"])

    @property
    def solution(self) -> Solution | None:
        """The proved result, unless something failed before there was one."""
        return _Found(self._outcome) if "status" in self.details else None


class Report(Verdict):
    """The result of a campaign."""

    @property
    def findings(self) -> list[dict[str, Any]]:
        """One for each way in which the solver failed, with its "kind", "witness" and shrunk "instance"."""
        return list(self.details["findings"])


class Rung(NamedTuple):
    """One line of a survey. Its verdict is "holds", "fails", "refuses" or "undecided"."""

    name: str
    verdict: str
    findings: list[dict[str, Any]]


class SurveyReport(Report):
    """The result of `survey`. It holds if no rung fails and some rung holds."""

    def __init__(self, outcome: Outcome, given: dict[str, Any]) -> None:
        super().__init__(outcome)
        self._given = given

    @property
    def verdict(self) -> str:
        """One of "holds", "fails" and "undecided"."""
        fails = any(rung.verdict == "fails" for rung in self.rungs)
        return "fails" if fails else "holds" if self.holds else "undecided"

    @property
    def rungs(self) -> list[Rung]:
        """From the plainest up."""
        return [Rung(rung["name"], rung["verdict"], rung["findings"]) for rung in self.details["rungs"]]

    @property
    def domain(self) -> dict[str, Any] | None:
        """The widest domain that held, with the survey's own settings, as keywords of `assert_correct`."""
        domain = self.details["domain"]
        if domain is None:
            return None
        return {key: exact(value) if isinstance(value, str) else value for key, value in domain.items()} | self._given


Result = TypeVar("Result", bound=Verdict)


class Batch(list[Result]):
    """One result for each matrix of a batch. It is true if it has some, and all hold."""

    def __init__(self, keys: list[Any], results: list[Result]) -> None:
        super().__init__(results)
        self._keys = keys

    @property
    def holds(self) -> bool:
        """Whether it has results, and each holds."""
        return len(self) > 0 and not self.failed

    @property
    def failed(self) -> list[Any]:
        """The index, or the key, of each matrix whose result does not hold."""
        return [key for key, result in zip(self._keys, self) if not result.holds]

    @property
    def by_key(self) -> dict[Any, Result]:
        """Each result under the index, or the key, of its matrix."""
        return dict(zip(self._keys, self))

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        failures = [f"{key}: {result}" for key, result in zip(self._keys, self) if not result.holds]
        return "\n".join([f"{len(self) - len(failures)} of {len(self)} hold", *failures])
