"""Games that are ready to solve: by name, from a file, or from matrices."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import GameError, GameWarning
from ._options import Options, keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Game:
    """A game that the solvers take. It never changes, and threads can share it.

    `load`, `from_matrices`, `from_rules` and `from_openspiel` make one.
    """

    def __init__(self, native: _native.Game, title: str, source: str = "") -> None:
        self._native = native
        self._title = title
        # What `load` takes to make this game again, if anything does.
        self._source = source
        for warning in native.warnings:
            warnings.warn(f"{title}: {warning}", GameWarning, stacklevel=3)

    @property
    def players(self) -> tuple[str, ...]:
        """The players' names."""
        return tuple(self._native.players)

    def __repr__(self) -> str:
        return f"<subrosa.Game {self._title!r}, for {', '.join(self.players)}>"


def load(
    game: str | os.PathLike[str],
    *,
    strict: bool = False,
    constant_sum: bool = False,
    **options: Unpack[Options],
) -> Game:
    """A built-in game such as `"leduc:ranks=5"`, or the one in an `.efg`, `.nfg` or `.csv` file.

    Args:
        strict: Refuse a file whose probabilities are rounded.
        constant_sum: Make the sum of a file's payoffs exact, if only rounding keeps it from that.
    """
    if not isinstance(game, str | os.PathLike):
        raise TypeError(f"expected a game's name or a path, not {type(game).__name__}")
    # A path's bytes that are not UTF-8 are shown as question marks.
    source = os.fsdecode(game).encode(errors="replace").decode()
    is_path = source != game
    with keywords(options, strict=strict, constant_sum=constant_sum) as given:
        native = _native.read(game, given) if is_path else _native.load(source, given)
    # A page may be passed on, so its title leaves out the folders.
    return Game(native, os.path.basename(source), source)


def from_matrices(
    a: Any, b: Any = None, *, constant_sum: bool = False, **options: Unpack[Options]
) -> Game:
    """The game in which one player picks a row, and the other at the same time a column.

    A matrix is a list of rows or an array. Its entries are integers, fractions, decimals, floats or
    texts such as `"1/3"`. A float stands for the simple fraction or short decimal that it rounds,
    if there is one. Rows and columns are named `"1"`, `"2"` and so on.

    Args:
        a: The row player's payoffs.
        b: The column player's. Without it the game is zero-sum.
        constant_sum: Make `a + b` exactly constant, if only rounding keeps it from that.
    """
    with keywords(options, constant_sum=constant_sum) as given:
        _native.check_cells(max(_cells(a), _cells(b)), given)
        rows = _rows(a, "a")
        native = _native.from_matrices(rows, None if b is None else _rows(b, "b"), given)
    return Game(native, f"{len(rows)} by {len(rows[0])} matrix game")


def _cells(matrix: Any) -> float:
    """The size of a matrix, before it is listed. What is no matrix is refused later."""
    try:
        shape = matrix.shape if hasattr(matrix, "shape") else (len(matrix), len(matrix[0]))
        return float(math.prod(shape))
    except OverflowError:
        return math.inf
    except (LookupError, TypeError):
        return 0


def _rows(matrix: object, name: str) -> list[Sequence[object]]:
    rows = _listed(matrix, name, "a list of rows")
    return [_listed(row, f"{name}[{index}]", "a row of numbers") for index, row in enumerate(rows)]


def _listed(value: Any, place: str, expected: str) -> Sequence[object]:
    """The items of a sequence, or of anything that NumPy takes for an array."""
    if hasattr(value, "__array__"):
        import numpy

        array = numpy.asanyarray(value)
        # Python's floats would show a narrower float's rounding error as digits.
        is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
        value = (array.astype(str) if is_narrow else array).tolist()
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        raise GameError(f"{place} must be {expected}, not {type(value).__name__}")
    return value
