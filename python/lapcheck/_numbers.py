"""Python's numbers as exact text, and back."""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, Union

Exact = Union[int, Fraction]
"""A cost or a price. It compares with a float by the float's exact value."""

Number = SupportsFloat
"""An int, a float, a Fraction, a Decimal or a scalar of NumPy."""


def ratio(value: Any, name: str) -> tuple[int, int]:
    value = value.item() if getattr(value, "ndim", None) == 0 else value
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if not hasattr(value, "as_integer_ratio"):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    # The ratio of such a decimal could fill the memory.
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) > 10_000:
        raise ValueError(f"{name} has an exponent past the limit of 5000")
    try:
        above, below = value.as_integer_ratio()
    except (OverflowError, ValueError):
        raise ValueError(f"{name} must be finite, not {value}") from None
    return int(above), int(below)


def written(value: Any, name: str) -> str:
    """Every digit of a number."""
    above, below = ratio(value, name)
    if max(above.bit_length(), below.bit_length()) > 40_000:
        raise ValueError(f"{name} has more than 5000 digits")
    places = max((below & -below).bit_length() - 1, next(k for k in range(below.bit_length()) if below % 5 ** (k + 1)))
    units, rest = divmod(above * 10**places, below)
    if rest:
        raise ValueError(f"{name} is {above}/{below}, which no decimal writes; scale the weights, or pass floats")
    # Unlike an int, a Decimal prints however many digits it has.
    return f"{Decimal(units):f}e-{places}"


def traced(value: Any) -> float | str:
    """A value of a trace: a float as it is, and else a fraction."""
    value = value.item() if getattr(value, "ndim", None) == 0 else value
    return value if isinstance(value, float) else "{}/{}".format(*ratio(value, "a value of a trace"))


def exact(text: str) -> Exact:
    value = Fraction(Decimal(text))
    return value.numerator if value.denominator == 1 else value
