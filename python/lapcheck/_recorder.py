"""Lets a Python program record its own auction."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, SupportsIndex

from ._native import Trace
from ._numbers import Number


class Recorder:
    """Records an auction as a trace, in the program's own numbers. It follows the matching, so evictions need no call.

    Return it, or (answer, recorder), from a function under test, and each bid is audited. It prints as one line a step.

    By default prices start at 0 and fall, indices start at 0, and the persons are the rows, or the columns if there are
    fewer of those. rising: a bid raises a price. scale: prices and epsilon are so many times the instance's units.
    padded, doubled: a rectangle was made square so. transposed: the persons are the columns.

    A call raises ValueError if the run can be no trace: on NaN, on a thousand bids in a row that change no price, and
    past `limit` events. An endless auction then fails its test and fills no memory.
    """

    def __init__(
        self,
        rows: int,
        cols: int,
        *,
        rising: bool = False,
        scale: Number = 1,
        first_person: int = 0,
        first_object: int = 0,
        padded: bool = False,
        doubled: bool = False,
        transposed: bool = False,
        name: str = "auction",
        limit: int = 4_000_000,
    ) -> None:
        if padded and doubled or not 0 <= limit < 2**32:
            raise ValueError("a rectangle is padded or doubled, not both, and the limit is from 0 to 2**32 - 1")
        given = {"rising": rising, "padded": padded, "doubled": doubled, "transposed": transposed}
        conventions = [convention for convention, holds in given.items() if holds]
        self._trace = Trace((rows, cols), name, scale, (first_person, first_object), conventions, limit)

    def phase(self, epsilon: Number, *, keep: bool = False) -> Recorder:
        """A phase begins, with no pair matched unless it keeps them."""
        self._trace.phase(epsilon, keep)
        return self

    def bid(self, person: SupportsIndex, object: SupportsIndex) -> Recorder:
        """A free person takes an object, from its holder if it has one. `price` comes next."""
        self._trace.bid(person, object)
        return self

    def reverse_bid(self, person: SupportsIndex, object: SupportsIndex) -> Recorder:
        """A free object takes a person, who leaves the object that they have. `price` comes next."""
        self._trace.reverse_bid(person, object)
        return self

    def price(self, object: SupportsIndex, value: Number) -> Recorder:
        """The object's new price, which ends a bid. It may be infinite."""
        self._trace.price(object, value)
        return self

    def prices(self, values: Iterable[Number]) -> Recorder:
        """Every object's price at once: a warm start, or a refinement."""
        self._trace.prices(list(values))
        return self

    def shift(self, by: Number) -> Recorder:
        """Adds an amount to every price."""
        self._trace.shift(by)
        return self

    def round(self) -> Recorder:
        """The bids up to the next round or phase are all computed from the prices as they are now."""
        self._trace.round()
        return self

    def cost(self, total: Number) -> Recorder:
        """The total that the program reports, in the instance's own units and sign."""
        self._trace.cost(total)
        return self

    def infeasible(self) -> Recorder:
        """The program gives up, and says that no full matching exists."""
        self._trace.infeasible()
        return self

    @property
    def assignment(self) -> list[int | None] | None:
        """Each row's column, from 0, as the bids so far leave it. None after `infeasible`."""
        return self._trace.assignment()

    def json_lines(self) -> str:
        """The trace as `lapcheck audit` and `lapcheck diff` read it."""
        return self._trace.json_lines()

    def lapcheck_reply(self) -> dict[str, Any]:
        """Itself as a reply of the solver protocol."""
        # A value keeps all its digits as a string.
        trace = [json.loads(line, parse_float=str) for line in self.json_lines().splitlines()]
        assignment = self.assignment
        return {"trace": trace, **({"status": "infeasible"} if assignment is None else {"assignment": assignment})}

    def __str__(self) -> str:
        return self._trace.text()
