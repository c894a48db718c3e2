"""The native half, which `src/lib.rs` builds."""

import os
from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar, TypeAlias, TypedDict, final, type_check_only

from ._rules import Methods

__all__ = [
    "VERSION",
    "Game",
    "Solution",
    "best_response",
    "check_cells",
    "compare",
    "correlated",
    "equilibria",
    "explore",
    "flatten",
    "from_matrices",
    "load",
    "read",
    "record",
    "save_text",
    "solve",
    "unflatten",
    "verify",
]

_Keywords: TypeAlias = dict[str, object]
_Path: TypeAlias = str | os.PathLike[str]
_Rows: TypeAlias = Sequence[Sequence[object]]
# An action's index, label and probability.
_Action: TypeAlias = tuple[int | None, str, Fraction | float]
# An information set's label, name and played actions.
_Entry: TypeAlias = tuple[str, str | None, list[_Action]]
# An information set's label, name and actions' labels.
_Infoset: TypeAlias = tuple[str, str | None, list[str]]

VERSION: str

@final
class Game:
    @property
    def players(self) -> list[str]: ...
    @property
    def is_built_in(self) -> bool: ...
    @property
    def warnings(self) -> list[str]: ...
    def infosets(self, solution: Solution) -> list[list[_Infoset]]: ...

@final
class Solution:
    MAX_SHOWN_INFOSETS: ClassVar[int]
    @staticmethod
    def open(path: _Path, keywords: _Keywords) -> Solution: ...
    @staticmethod
    def parse(json: bytes) -> Solution: ...
    def to_json(self) -> bytes: ...
    def save(self, path: _Path) -> None: ...
    @property
    def game_file(self) -> str | None: ...
    @property
    def players(self) -> list[str]: ...
    @property
    def values(self) -> list[float] | None: ...
    @property
    def exact_values(self) -> list[Fraction] | None: ...
    @property
    def exact_values_against(self) -> list[Fraction] | None: ...
    @property
    def nash_conv(self) -> float | None: ...
    @property
    def is_equilibrium(self) -> bool | None: ...
    @property
    def solver(self) -> str: ...
    @property
    def iterations(self) -> int | None: ...
    @property
    def stop(self) -> str | None: ...
    @property
    def num_listed(self) -> int: ...
    def entries(self, player: int) -> list[_Entry]: ...
    def summary(self) -> str: ...
    def table(self) -> str: ...
    def rows(self, most: int) -> list[list[str]]: ...
    def __eq__(self, other: object, /) -> bool: ...

@type_check_only
class _Verified(TypedDict):
    passed: bool
    failures: list[str]
    is_equilibrium: bool
    subgame_perfect: bool | None
    values: list[Fraction]
    best_responses: list[Fraction]
    nash_conv: Fraction
    text: str

@type_check_only
class _Enumerated(TypedDict):
    solutions: list[Solution]
    components: list[int | None]
    is_complete: bool
    stop: str | None
    summary: str

@type_check_only
class _Mediated(TypedDict):
    exact_values: list[Fraction]
    distribution: list[tuple[list[int], Fraction]]
    text: str

@type_check_only
class _Tried(TypedDict):
    solver: str
    values: list[float]
    exact_values: list[Fraction] | None
    nash_conv: float
    is_equilibrium: bool
    iterations: int
    seconds: float
    stop: str | None
    curve: list[tuple[int, float, float]]

@type_check_only
class _Compared(TypedDict):
    exact_value: Fraction | None
    trials: list[_Tried]
    skipped: list[tuple[str, str]]
    text: str
    svg: str

def load(name: str, keywords: _Keywords) -> Game: ...
def read(path: _Path, keywords: _Keywords) -> Game: ...
def check_cells(cells: float, keywords: _Keywords) -> None: ...
def from_matrices(a: _Rows, b: _Rows | None, keywords: _Keywords) -> Game: ...
def record(methods: Methods, keywords: _Keywords) -> Game: ...
def flatten(game: Game) -> object: ...
def unflatten(flat: object) -> Game: ...
def solve(game: Game, name: str, keywords: _Keywords) -> Solution: ...
def best_response(
    game: Game, name: str, opponents: Solution, player: int, keywords: _Keywords
) -> Solution: ...
def verify(game: Game, solution: Solution, keywords: _Keywords) -> _Verified: ...
def equilibria(game: Game, name: str, keywords: _Keywords) -> _Enumerated: ...
def correlated(game: Game, keywords: _Keywords) -> _Mediated: ...
def compare(game: Game, title: str, keywords: _Keywords) -> _Compared: ...
def explore(game: Game, title: str, solution: Solution | None, keywords: _Keywords) -> str: ...
def save_text(path: _Path, text: str) -> None: ...
