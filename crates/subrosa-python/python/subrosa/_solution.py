"""Strategies and their values."""

from __future__ import annotations

import numbers
import operator
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, SupportsFloat, TypeVar

from . import _html, _native
from ._errors import OptionError, SolutionError
from ._files import Path, check_output, files_among
from ._game import Game
from ._inputs import as_game
from ._labels import by_action, by_title, by_title_or_label, in_order
from ._native import Solution as NativeSolution
from ._numbers import in_full, to_floats
from ._openspiel import as_openspiel_game
from ._options import Options, keywords
from ._rules import Rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._native import _Action as NativeAction

# The most rows of a notebook's table.
MOST_ROWS = 200

Item = TypeVar("Item")


class Solution:
    """A strategy for each player, by the game's own names, and what the strategies earn.

    Exact solvers give probabilities as `Fraction`s, and the others as floats. A solution that was
    loaded states what its file does, which `subrosa.verify` checks. `==` compares all but the
    time that was taken.
    """

    _native: NativeSolution
    _game: Game | None
    # The files that `save` must not replace.
    _inputs: tuple[str, ...]
    # By player, the sets that `probabilities` looks in.
    _lookups: dict[int, dict[str, tuple[str, str, list[NativeAction]]]]

    def __init__(self, *_: NoReturn, **__: NoReturn) -> None:
        raise TypeError("a Solution comes from solve, Solution.load or Solution.from_strategies")

    @classmethod
    def _of(
        cls, native: NativeSolution, game: Game | None = None, inputs: tuple[str, ...] = ()
    ) -> Solution:
        solution = cls.__new__(cls)
        solution._native = native
        solution._game = game
        solution._inputs = inputs if game is None else inputs + game._files
        solution._lookups = {}
        return solution

    @classmethod
    def load(
        cls, path: Path, game: Game | Rules | Path | None = None, **options: Unpack[Options]
    ) -> Solution:
        """Reads a file from `save`, or from the program.

        `game` is as for `solve`. It supplies the actions that are never played, which a file leaves
        out and `probabilities` needs.
        """
        with keywords(options) as given:
            native = _native.Solution.open(path, given)
        inputs: tuple[str, ...] = ()
        if named := native.game_file:
            # As in the program, the game's file may have moved together with the solution.
            folder = os.path.dirname(path)
            beside = [os.path.join(folder, name) for name in (named, os.path.basename(named))]
            inputs = files_among(named, *beside)
        return cls._of(native, None if game is None else as_game(game, options), inputs)

    @classmethod
    def from_strategies(
        cls, strategies: Mapping[int, Mapping[str, Mapping[Any, SupportsFloat]]]
    ) -> Solution:
        """Strategies of your own: by a player's index, what `strategy` would give.

        An action goes by its label, or by its index from 0 in its information set. The strategies
        are checked when they meet their game, in `verify`, `best_response` or `solve`.
        """
        import json

        if not isinstance(strategies, Mapping):
            raise TypeError(f"strategies must be a dict, not {type(strategies).__name__}")
        try:
            entries = [
                {"player": operator.index(player), "infoset": infoset, "actions": _stored(actions)}
                for player, strategy in strategies.items()
                for infoset, actions in strategy.items()
            ]
            document = {"format": "subrosa-solution", "version": 1, "strategy": entries}
            text = json.dumps(document, allow_nan=False)
        except (AttributeError, TypeError, ValueError) as error:
            shape = "{player's index: {information set: {action: probability}}}"
            raise SolutionError(f"strategies must be {shape}: {error}") from error
        return cls._of(_native.Solution.parse(text.encode()))

    def save(self, path: Path) -> None:
        """Writes a solution file, or a table for spreadsheets if the name ends in `.csv`.

        Raises:
            FileError: `path` cannot be written, or is the game's file, or one that the call which
                found this solution was given.
        """
        check_output(path, self._inputs)
        self._native.save(path)

    @property
    def players(self) -> tuple[str, ...]:
        """The players' names."""
        return tuple(self._native.players)

    @property
    def values(self) -> tuple[float, ...] | None:
        """What each player earns, or `None` if that was not measured.

        A value past a float's range is an infinity.
        """
        exact = self.exact_values
        return _tuple(self._native.values) if exact is None else to_floats(exact)

    @property
    def exact_values(self) -> tuple[Fraction, ...] | None:
        """The same as fractions, or `None` unless the solver is exact."""
        return _tuple(self._native.exact_values)

    @property
    def values_against(self) -> tuple[float, ...] | None:
        """After `solve(..., against=...)`, what each player's strategy earns from that opponent."""
        exact = self.exact_values_against
        return None if exact is None else to_floats(exact)

    @property
    def exact_values_against(self) -> tuple[Fraction, ...] | None:
        """The same as fractions."""
        return _tuple(self._native.exact_values_against)

    @property
    def nash_conv(self) -> float | None:
        """What all the players together would gain by their best responses."""
        return self._native.nash_conv

    @property
    def is_equilibrium(self) -> bool | None:
        """Whether NashConv is within the target, or else a millionth of the payoffs' range.

        NashConv counts no gain at a set that was held fixed: by `fix`, or as an opponent's in
        `best_response`.
        """
        return self._native.is_equilibrium

    @property
    def solver(self) -> str:
        """The name of the solver that found it."""
        return self._native.solver

    @property
    def iterations(self) -> int | None:
        """The solver's iterations or pivots."""
        return self._native.iterations

    @property
    def stop(self) -> str | None:
        """Why an iterative solver stopped, such as `target` or `time-limit`."""
        return self._native.stop

    def strategy(self, player: int | str) -> dict[str, dict[str | int, Fraction | float]]:
        """At each of a player's information sets, the actions of positive probability.

        `player` is an index from 0, or a name. A set goes by its name if it has one of its own, and
        otherwise by its label. An action goes by its label, or by its index from 0 if the label is
        blank or another action there has it too. A solution that was loaded without its game knows
        only of the actions that it plays.
        """
        index = self._index(player)
        game = self._game
        # A built-in game repeats no label, and may be too large to walk.
        if game is not None and game._native.is_built_in:
            game = None
        strategy = {}
        for title, (label, played) in by_title(self._native.entries(index)).items():
            offered = None if game is None else game._offered(self._native, index, title, label)
            strategy[title] = by_action(played, offered)
        return strategy

    def probabilities(
        self, player: int | str, infoset: str | None = None
    ) -> tuple[Fraction | float, ...]:
        """The probability of every action at one information set, in the game's order.

        `infoset` is a name or a label. It may be left out if the player has only one set, as in a
        matrix game. The first call walks the game's whole tree, within the limits of the call that
        gave this solution.
        """
        if not isinstance(infoset, str | None):
            raise TypeError(f"infoset must be a name or a label, not {type(infoset).__name__}")
        if self._game is None:
            raise SolutionError("this needs the game: use Solution.load(path, game)")
        index = self._index(player)
        if index not in self._lookups:
            self._lookups[index] = by_title_or_label(self._native.entries(index))
        sets = self._lookups[index]
        if infoset is None and len({label for _, label, _ in sets.values()}) == 1:
            infoset = next(iter(sets))
        if infoset is None or infoset not in sets:
            raise OptionError(f"infoset must be a key of strategy({player!r}), not {infoset!r}")
        title, label, played = sets[infoset]
        # A game and its exported file share their sets' names, but not their labels.
        offered = self._game._offered(self._native, index, title, label)
        probabilities = None if offered is None else in_order(played, offered)
        if probabilities is None:
            raise SolutionError(f"the solution does not fit the game at information set {label!r}")
        return probabilities

    def to_openspiel(self, game: Any) -> Any:
        """All the players' strategies as a `TabularPolicy`, for the game that `from_openspiel` had.

        OpenSpiel's functions take it, both those in `open_spiel.python` and those in `pyspiel`.
        For a simultaneous game, `game` may also be its `convert_to_turn_based`.
        """
        game = as_openspiel_game(game)
        from ._policy import SolvedPolicy

        return SolvedPolicy(game, self._native)

    def _index(self, player: int | str) -> int:
        names = self.players if self._game is None else self._game.players
        # Strategies that were written by hand name no players.
        if not names and isinstance(player, int) and player >= 0:
            return player
        return player_index(names, player)

    def __str__(self) -> str:
        count = self._native.num_listed
        if count > _native.Solution.MAX_SHOWN_INFOSETS:
            return f"{self._native.summary()}\n{self._how_to_see_all()}"
        return (self._native.summary() + (f"\n{self._native.table()}" if count else "")).rstrip()

    def __repr__(self) -> str:
        return f"<subrosa.Solution values={self.values} nash_conv={self.nash_conv}>"

    def _repr_html_(self) -> str:
        markup = _html.preformatted(self._native.summary())
        if self._native.num_listed:
            headings, *rows = self._native.rows(MOST_ROWS + 1)
            markup += _html.table([headings, *rows[:MOST_ROWS]])
            if len(rows) > MOST_ROWS:
                markup += _html.paragraph(self._how_to_see_all())
        return f"<div>{markup}</div>"

    def _how_to_see_all(self) -> str:
        count = f"{self._native.num_listed:,}"
        return f"strategy(player) and save('name.csv') give all {count} information sets."

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and self._native == other._native

    def __copy__(self) -> Solution:
        return self

    def __deepcopy__(self, memo: object) -> Solution:
        return self

    def __getstate__(self) -> tuple[bytes, Game | None, tuple[str, ...]]:
        return self._native.to_json(), self._game, self._inputs

    def __setstate__(self, state: tuple[bytes, Game | None, tuple[str, ...]]) -> None:
        json, self._game, self._inputs = state
        self._native = _native.Solution.parse(json)
        self._lookups = {}


def player_index(names: Sequence[str], player: int | str) -> int:
    if isinstance(player, bool) or not isinstance(player, str | numbers.Integral):
        raise TypeError(f"player must be a name or an index, not {type(player).__name__}")
    if isinstance(player, str) and names.count(player) == 1:
        return names.index(player)
    # Tables number the players whose names are blank.
    for index, name in enumerate(names):
        if not name.strip() and player == f"Player {index + 1}":
            return index
    if isinstance(player, numbers.Integral) and 0 <= int(player) < len(names):
        return int(player)
    raise OptionError(f"player must be one of {list(names)} or its index from 0, not {player!r}")


def _tuple(items: list[Item] | None) -> tuple[Item, ...] | None:
    return None if items is None else tuple(items)


def _stored(actions: Mapping[str | int, SupportsFloat]) -> list[dict[str, object]]:
    """Actions as a file has them."""
    stored = []
    for action, probability in actions.items():
        entry: dict[str, object] = {"probability": _stored_number(probability)}
        if isinstance(action, str):
            entry["label"] = action
        else:
            entry["index"] = operator.index(action)
        stored.append(entry)
    return stored


def _stored_number(number: SupportsFloat | str) -> str | float:
    """An exact probability is a string, and any other a number."""
    if isinstance(number, numbers.Rational):
        return in_full(int(number.numerator), int(number.denominator))
    return number if isinstance(number, str) else float(number)
