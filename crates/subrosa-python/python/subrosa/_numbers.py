"""Fractions of any length, as floats and as text."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction


def to_float(number: Fraction) -> float:
    """The nearest float, or an infinity past their range."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def to_floats(numbers: Iterable[Fraction]) -> tuple[float, ...]:
    return tuple(map(to_float, numbers))


def in_full(numerator: int, denominator: int) -> str:
    """A fraction as text. A `Decimal` prints any number of digits, and an `int` does not."""
    return f"{Decimal(numerator)}/{Decimal(denominator)}"


def shortened(number: Fraction) -> str:
    """A long fraction as a decimal. Python refuses to print the longest at all."""
    if max(abs(number.numerator), number.denominator) < 10**12:
        return str(number)
    return f"{Decimal(number.numerator) / number.denominator:.7g}"
