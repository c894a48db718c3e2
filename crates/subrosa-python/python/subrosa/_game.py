"""Games that are ready to solve: by name, from a file, or from matrices."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from . import _native
from ._errors import GameError, GameWarning
from ._files import files_among
from ._labels import by_title_or_label
from ._native import Game as NativeGame
from ._native import Solution as NativeSolution
from ._options import Options, keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Game:
    """A game that the solvers take. It never changes, threads can share it, and it pickles.

    `load`, `from_matrices`, `from_rules` and `from_openspiel` make one.
    """

    _native: NativeGame
    _title: str
    # What `load` takes to make this game again, if anything does.
    _source: str
    # The file that it was read from, if any.
    _files: tuple[str, ...]
    # Each player's information sets, once a solution has needed them.
    _infosets: list[dict[str, tuple[str, str, list[str]]]] | None = None

    def __init__(self, *_: NoReturn, **__: NoReturn) -> None:
        raise TypeError("a Game comes from load, from_matrices, from_rules or from_openspiel")

    @classmethod
    def _of(
        cls, native: NativeGame, title: str, source: str = "", files: tuple[str, ...] = ()
    ) -> Game:
        game = cls.__new__(cls)
        game._native = native
        game._title = title
        game._source = source
        game._files = files
        for warning in native.warnings:
            warnings.warn(f"{title}: {warning}", GameWarning, stacklevel=3)
        return game

    @property
    def players(self) -> tuple[str, ...]:
        """The players' names."""
        return tuple(self._native.players)

    def _offered(self, solution: NativeSolution, player: int, *keys: str) -> list[str] | None:
        """The actions' labels at the first of these names or labels that is a set of `player`'s."""
        if self._infosets is None:
            self._infosets = [by_title_or_label(own) for own in self._native.infosets(solution)]
        sets = self._infosets[player] if player < len(self._infosets) else {}
        return next((sets[key][2] for key in keys if key in sets), None)

    def __repr__(self) -> str:
        return f"<subrosa.Game {self._title!r}, for {', '.join(self.players)}>"

    def __copy__(self) -> Game:
        return self

    def __deepcopy__(self, memo: object) -> Game:
        return self

    def __getstate__(self) -> tuple[object, str, str, tuple[str, ...]]:
        # A file may have changed by the time the pickle is read, so its tree goes and not its path.
        tree = None if self._native.is_built_in else _native.flatten(self._native)
        return tree, self._title, self._source, self._files

    def __setstate__(self, state: tuple[object, str, str, tuple[str, ...]]) -> None:
        tree, self._title, self._source, self._files = state
        self._native = _native.load(self._source, {}) if tree is None else _native.unflatten(tree)


def load(
    game: str | os.PathLike[str],
    *,
    strict: bool = False,
    legacy_rounding: bool = False,
    constant_sum: bool = False,
    **options: Unpack[Options],
) -> Game:
    """A built-in game such as `"leduc:ranks=5"`, or the one in an `.efg`, `.nfg` or `.csv` file.

    Args:
        strict: Refuse a file whose probabilities are rounded.
        legacy_rounding: Repair rounded probabilities as release 0.1.0 did, so that the game fits
            the solutions and checkpoints which that release stored.
        constant_sum: Make the sum of a file's payoffs exact, if only rounding keeps it from that.
    """
    if not isinstance(game, str | os.PathLike):
        raise TypeError(f"expected a game's name or a path, not {type(game).__name__}")
    # A path's bytes that are not UTF-8 are shown as question marks.
    source = os.fsdecode(game).encode(errors="replace").decode()
    is_path = source != game
    with keywords(
        options, strict=strict, legacy_rounding=legacy_rounding, constant_sum=constant_sum
    ) as given:
        native = _native.read(game, given) if is_path else _native.load(source, given)
    # A page may be passed on, so its title leaves out the folders.
    title = os.path.basename(source)
    return Game._of(native, title, source, () if native.is_built_in else files_among(game))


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
        rows = _rows(a, "a", given)
        native = _native.from_matrices(rows, None if b is None else _rows(b, "b", given), given)
    return Game._of(native, f"{len(rows)} by {len(rows[0])} matrix game")


def _rows(matrix: object, name: str, given: dict[str, object]) -> list[Sequence[object]]:
    # A range or an array's view can be vast and take no memory, so each is measured first.
    _native.check_cells(_size(matrix), given)
    rows = _listed(matrix)
    if rows is None:
        raise TypeError(f"{name} must be a list of rows, not {type(matrix).__name__}")
    _native.check_cells(sum(map(_size, rows)), given)
    listed = []
    for index, row in enumerate(rows):
        cells = _listed(row)
        if cells is None:
            raise GameError(f"{name}[{index}] must be a row of numbers, not {type(row).__name__}")
        listed.append(cells)
    return listed


def _size(value: Any) -> float:
    """The items that listing `value` would make. What is no sequence is refused later."""
    try:
        shape = value.shape if hasattr(value, "shape") else (len(value),)
        # Empty rows take memory too.
        return float(math.prod(max(length, 1) for length in shape))
    except OverflowError:
        return math.inf
    except TypeError:
        return 0


def _listed(value: Any) -> Sequence[object] | None:
    """The items of a sequence, or of anything that NumPy takes for an array."""
    if hasattr(value, "__array__"):
        import numpy

        array = numpy.asanyarray(value)
        # Python's floats would show a narrower float's rounding error as digits.
        is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
        value = (array.astype(str) if is_narrow else array).tolist()
    return value if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None
