"""What the calls other than `solve` and `best_response` return.

Python refuses to print an integer of more than 4,300 digits, so no `repr` here shows a fraction.
Times differ from run to run, so `==` leaves out whatever holds one.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import overload

from . import _html, _native
from ._files import check_output
from ._numbers import shortened
from ._solution import Solution

# The most equilibria that a list shows.
MOST_SHOWN = 20


@dataclass(frozen=True, kw_only=True)
class _Printed:
    """A result that shows as the program prints it."""

    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return _html.preformatted(str(self))


@dataclass(frozen=True, kw_only=True)
class Verification(_Printed):
    """What a solution's strategies really achieve, in exact arithmetic."""

    passed: bool
    """Whether all that the solution states is true, which does not make it an equilibrium."""
    failures: tuple[str, ...]
    is_equilibrium: bool
    subgame_perfect: bool | None
    """Whether they are an equilibrium of every subgame, or `None` if that could not be checked."""
    values: tuple[float, ...]
    exact_values: tuple[Fraction, ...] = field(repr=False)
    best_responses: tuple[float, ...]
    """What each player would earn by a best response to the others."""
    exact_best_responses: tuple[Fraction, ...] = field(repr=False)
    nash_conv: float
    exact_nash_conv: Fraction = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Correlated(_Printed):
    """A correlated equilibrium of the greatest total payoff."""

    values: tuple[float, ...]
    exact_values: tuple[Fraction, ...] = field(repr=False)
    distribution: dict[tuple[int, ...], Fraction] = field(repr=False)
    """The probability of each draw: for each player, a pure strategy's index from 0."""


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One solver's part in a `Comparison`."""

    values: tuple[float, ...]
    exact_values: tuple[Fraction, ...] | None = field(repr=False)
    """The same as fractions, or `None` unless the solver is exact."""
    nash_conv: float
    is_equilibrium: bool
    iterations: int
    seconds: float = field(compare=False)
    stop: str | None
    curve: tuple[tuple[int, float, float], ...] = field(repr=False, compare=False)
    """An iterative solver's iterations, seconds and NashConv at each measurement."""


@dataclass(frozen=True, kw_only=True)
class Comparison(_Printed):
    """How solvers did on one game."""

    exact_value: Fraction | None = field(repr=False)
    """The first player's value, if the game has one and an exact solver found it."""
    trials: dict[str, Trial]
    """By the name of each solver that gave an answer."""
    skipped: dict[str, str]
    """Why each of the others gave none."""
    svg: str = field(repr=False, compare=False)
    """A plot of NashConv against time and against iterations."""

    def _repr_html_(self) -> str:
        return f"<div>{super()._repr_html_()}{self.svg}</div>"


@dataclass(frozen=True, kw_only=True)
class Page:
    """A page on which to click through a solution. It needs no network."""

    html: str = field(repr=False)
    _inputs: tuple[str, ...] = field(repr=False, compare=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it to a file, for a browser to open. The files it was made from are refused."""
        check_output(path, self._inputs)
        _native.save_text(path, self.html)

    def _repr_html_(self) -> str:
        return _html.frame(self.html)


@dataclass(frozen=True, kw_only=True)
class Equilibria(Sequence[Solution]):
    """A list of exact equilibria, each a `Solution`."""

    _solutions: tuple[Solution, ...] = field(repr=False)
    _summary: str = field(repr=False)
    is_complete: bool
    """False if a limit ended the search."""
    stop: str | None
    """Which limit that was: `max-equilibria`, `time-limit` or `memory-limit`."""
    components: tuple[int | None, ...]
    """Each one's connected component, from 0, or `None` in a list of pure equilibria."""

    def __len__(self) -> int:
        return len(self._solutions)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | Sequence[Solution]:
        return self._solutions[index]

    def __str__(self) -> str:
        parts = [f"{heading}\n{native.table()}" for heading, native in self._shown()]
        return "\n".join([*parts, self._ending()])

    def _repr_html_(self) -> str:
        parts = [
            _html.paragraph(heading) + _html.table(native.rows(1_000))
            for heading, native in self._shown()
        ]
        return f"<div>{''.join(parts)}{_html.preformatted(self._ending())}</div>"

    def _shown(self) -> list[tuple[str, _native.Solution]]:
        shown = []
        for number, solution in enumerate(self[:MOST_SHOWN], start=1):
            values = ", ".join(map(shortened, solution.exact_values or ()))
            shown.append((f"Equilibrium {number}, with the values {values}", solution._native))
        return shown

    def _ending(self) -> str:
        cut = f"The first {MOST_SHOWN} are shown.\n" if len(self) > MOST_SHOWN else ""
        return cut + self._summary.rstrip()
