"""Games that are written as Python classes."""

from __future__ import annotations

import enum
import operator
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Final, NamedTuple, SupportsFloat

from . import _native
from ._errors import Error, GameError
from ._game import Game
from ._options import Options, keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

MOST_PLAYERS = 1_000
REQUIRED = ("num_players", "root", "turn", "actions", "apply", "infoset", "payoff")
DEFAULT_REPR = re.compile(r" object at 0x[0-9a-fA-F]+>")


class Turn(enum.Enum):
    """Whose turn it is, when it is no player's."""

    CHANCE = enum.auto()
    TERMINAL = enum.auto()


CHANCE: Final = Turn.CHANCE
TERMINAL: Final = Turn.TERMINAL


class Rules(ABC):
    """A finite game in extensive form, with perfect recall.

    A state is any value but `None`, and is never changed. Moves and information sets are hashable,
    and are compared with `==`. Every method must depend on its arguments alone. Moves that are made
    at the same time are moves in turn that the later movers' information sets leave out.
    """

    @abstractmethod
    def num_players(self) -> int:
        """The number of players, chance not counted."""

    @abstractmethod
    def root(self) -> Any:
        """The state before any move or deal."""

    @abstractmethod
    def turn(self, state: Any) -> int | Turn:
        """The index of the player to move, from 0, or `CHANCE` or `TERMINAL`."""

    @abstractmethod
    def actions(self, state: Any) -> Iterable[Hashable]:
        """On a player's turn, the legal moves, in one order throughout an information set."""

    def outcomes(self, state: Any) -> Iterable[tuple[Any, SupportsFloat]] | dict[Any, Any]:
        """On chance's turn, each outcome with its probability, as pairs or as a `dict`."""
        raise NotImplementedError("a game with chance must define it")

    @abstractmethod
    def apply(self, state: Any, action: Any) -> Any:
        """A new state, after an action or outcome that was offered in `state`."""

    @abstractmethod
    def infoset(self, state: Any) -> Hashable:
        """On a player's turn, all that the player knows, their own earlier moves included."""

    @abstractmethod
    def payoff(self, state: Any, player: int) -> SupportsFloat:
        """In a terminal state, what `player` receives."""

    def player_name(self, player: int) -> str:
        """A player's name, for display."""
        return f"Player {player + 1}"

    def action_label(self, action: Any) -> str:
        """An action or outcome as text."""
        return action.name if isinstance(action, enum.Enum) and action.name else str(action)

    def infoset_label(self, infoset: Any) -> str:
        """An information set as text. No two sets of one player may share a label."""
        if isinstance(infoset, str):
            return infoset
        label = repr(infoset)
        if DEFAULT_REPR.search(label):
            # Such an object is most likely compared by identity, which would hide nothing.
            raise TypeError(f"{label} has no repr of its value; use strings, tuples or dataclasses")
        return label

    def infoset_name(self, player: int, infoset: Any) -> str | None:
        """A name for an information set, where people need more than its label."""
        return None


class Methods(NamedTuple):
    """All that the native walk needs of a game."""

    players: list[str]
    root: object
    turn: Callable[..., object]
    actions: Callable[..., object]
    outcomes: Callable[..., object]
    apply: Callable[..., object]
    infoset: Callable[..., object]
    payoff: Callable[..., object]
    action_label: Callable[..., object]
    infoset_label: Callable[..., object]
    infoset_name: Callable[..., object]
    chance: Turn = CHANCE
    terminal: Turn = TERMINAL


def from_rules(rules: Rules, *, constant_sum: bool = False, **options: Unpack[Options]) -> Game:
    """Walks a game's tree once, and keeps it. No method of `rules` is called after that.

    `rules` has the methods of `Rules`, and need not inherit from it. An exception in one of them
    becomes the cause of a `GameError`, which gives the moves that led there.

    Args:
        constant_sum: Make the sum of the payoffs exact, if only rounding keeps it from that.
    """
    methods = methods_of(rules)
    root = _fingerprint(methods.root)
    try:
        native = record(methods, constant_sum, options)
    except Error:
        # A state that was changed in place explains most other faults.
        _check_unchanged(methods.root, root)
        raise
    _check_unchanged(methods.root, root)
    return Game._of(native, type(rules).__name__)


def record(methods: Methods, constant_sum: bool, options: Mapping[str, object]) -> _native.Game:
    with keywords(options, constant_sum=constant_sum) as given:
        return _native.record(methods, given)


def methods_of(rules: Any) -> Methods:
    if isinstance(rules, type):
        raise TypeError(f"expected an instance, such as {rules.__name__}(), and not the class")
    missing = [name for name in REQUIRED if not hasattr(rules, name)]
    if len(missing) == len(REQUIRED):
        raise TypeError(f"expected an object with the methods of Rules, not {type(rules).__name__}")
    if missing:
        raise GameError(f"{type(rules).__name__} lacks the methods {', '.join(missing)}")

    def method(name: str) -> Any:
        return getattr(rules, name, None) or getattr(Rules, name).__get__(rules)

    with _blaming("num_players"):
        count = rules.num_players
        count = operator.index(count() if callable(count) else count)
    if not 1 <= count <= MOST_PLAYERS:
        raise GameError(f"a game needs from 1 to {MOST_PLAYERS} players, not {count}")
    with _blaming("player_name"):
        names = [str(method("player_name")(player)) for player in range(count)]
        players = [name.encode(errors="replace").decode() for name in names]
    with _blaming("root"):
        root = rules.root()
    functions = [name for name in Methods._fields if hasattr(Rules, name) and name != "root"]
    return Methods(players, root, **{name: method(name) for name in functions})


@contextmanager
def _blaming(method: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise GameError(f"{method}() raised {type(error).__name__}: {error}") from error


def _fingerprint(state: object) -> str:
    """A text that differs once `state`, or a list or `dict` inside it, has been changed."""
    try:
        is_opaque = type(state).__repr__ is object.__repr__
        return repr(vars(state) if is_opaque else state)
    except Exception:
        # This is only a safeguard, and a state owes nobody a `repr`.
        return ""


def _check_unchanged(root: object, before: str) -> None:
    if _fingerprint(root) != before:
        raise GameError(
            "the root state was changed during the walk; apply() must return a new state, "
            "and copy every list or dict in it that it changes"
        )
