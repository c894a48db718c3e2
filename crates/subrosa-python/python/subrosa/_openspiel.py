"""OpenSpiel's games as rules that Subrosa can walk.

At a simultaneous node the players pick in turn, and nobody's information set shows those picks.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import GameError, GameWarning, TooLargeError
from ._game import Game
from ._options import Options
from ._rules import CHANCE, TERMINAL, Rules, Turn, methods_of, record

if TYPE_CHECKING:
    from typing_extensions import Unpack

# OpenSpiel's numbers for turns that are no one player's.
CHANCE_ID = -1
SIMULTANEOUS_ID = -2
TERMINAL_ID = -4
# What OpenSpiel takes at a simultaneous node from a player who has no legal action.
NO_ACTION = 0

# From a state and a player to the label of that player's information set.
Labeller = Callable[[Any, int], str]
# An action's number in OpenSpiel, and its label.
Move = tuple[int, str]
# For each of a player's information sets, the legal actions at its first node, and their moves.
Offers = dict[str, tuple[list[int], list[Move]]]
# OpenSpiel's state, whose turn it is, the mover's information set, and the picks so far at a
# simultaneous node. A plain tuple is the quickest record to make.
Node = tuple[Any, int | Turn, str, tuple[int, ...] | None]


def from_openspiel(game: Any, **options: Unpack[Options]) -> Game:
    """Walks a `pyspiel.Game` once, and keeps its tree. `game` may also be a name for `load_game`.

    Information sets are labelled by OpenSpiel's information-state strings, and actions by its
    `action_to_string`. Probabilities and payoffs become the fractions that their floats stand for.

    Raises:
        GameError: The game samples its chance, is mean-field, or lacks perfect recall.
        TooLargeError: Its tree is past a limit.
    """
    game = as_openspiel_game(game)
    try:
        native = _record(game, labellers(game), options)
    except (GameError, TooLargeError) as error:
        raise type(error)(f"{game}: {error}") from error.__cause__
    return Game._of(native, str(game))


def _record(game: Any, choices: list[Labeller], options: Options) -> _native.Game:
    """The game by the first of these labellers that gives it perfect recall."""
    utility = import_pyspiel().GameType.Utility
    constant_sum = game.get_type().utility in (utility.ZERO_SUM, utility.CONSTANT_SUM)
    methods = methods_of(OpenSpielRules(game, choices[0]))
    # These are read from each node, and need no frame of Python's.
    methods = methods._replace(turn=itemgetter(1), infoset=itemgetter(2))
    try:
        return record(methods, constant_sum, options)
    except GameError as error:
        if not error._lacks_recall or len(choices) == 1:
            raise
    warnings.warn(
        f"{game}: its information-state strings lack perfect recall, but its information is "
        "perfect, so its information sets are taken to be its histories",
        GameWarning,
        stacklevel=3,
    )
    return _record(game, choices[1:], options)


def import_pyspiel() -> Any:
    try:
        import pyspiel
    except ImportError as error:
        raise ImportError("this needs OpenSpiel: pip install open-spiel", name="pyspiel") from error
    return pyspiel


def as_openspiel_game(game: Any) -> Any:
    pyspiel = import_pyspiel()
    if isinstance(game, pyspiel.Game):
        return game
    if not isinstance(game, str):
        raise TypeError(f"expected a pyspiel.Game or its name, not {type(game).__name__}")
    try:
        return pyspiel.load_game(game)
    except (pyspiel.SpielError, LookupError, ValueError) as error:
        reason = str(error).partition("\n")[0].removesuffix(" Available games are:")
        raise GameError(f"OpenSpiel cannot load {game!r}: {reason}") from error


def labellers(game: Any) -> list[Labeller]:
    """The ways to label the game's information sets, best first, if it can be walked at all."""
    types = import_pyspiel().GameType
    kind = game.get_type()
    if kind.dynamics == types.Dynamics.MEAN_FIELD:
        raise GameError("a mean-field game has no finite tree, and Subrosa does not solve it")
    if kind.chance_mode == types.ChanceMode.SAMPLED_STOCHASTIC:
        raise GameError(
            "the game samples its chance, and does not list the outcomes with their "
            "probabilities, which the solvers need"
        )
    choices: list[Labeller] = []
    if kind.provides_information_state_string:
        choices.append(lambda state, player: state.information_state_string(player))
    if kind.information == types.Information.PERFECT_INFORMATION:
        choices.append(lambda state, player: state.history_str())
    if not choices and not kind.provides_observation_string:
        raise GameError(
            "the game hides information, but has neither information-state nor observation strings"
        )
    return choices or [_observations]


def _observations(state: Any, player: int) -> str:
    """All that `player` has observed and done on the way to `state`."""
    past = state.get_game().new_initial_state()
    moves = state.history()
    seen = [past.observation_string(player)]
    while moves:
        if past.is_simultaneous_node():
            picks = moves[: past.num_players()]
            seen.append(f"played {picks[player]}")
            past.apply_actions(picks)
        else:
            picks = moves[:1]
            if past.current_player() == player:
                seen.append(f"played {picks[0]}")
            past.apply_action(picks[0])
        del moves[: len(picks)]
        seen.append(past.observation_string(player))
    return "\n".join(seen)


class OpenSpielRules(Rules):
    def __init__(self, game: Any, labeller: Labeller) -> None:
        self._game = game
        self._players: int = game.num_players()
        self._infoset = labeller
        self._offers: list[Offers] = [{} for _ in range(self._players)]

    def num_players(self) -> int:
        return self._players

    def root(self) -> Node:
        return self._node(self._game.new_initial_state())

    def turn(self, state: Node) -> int | Turn:
        return state[1]

    def infoset(self, state: Node) -> str:
        return state[2]

    def actions(self, state: Any) -> list[Move]:
        theirs, player, infoset, _ = state
        legal = theirs.legal_actions(player)
        # A label may mention what is hidden, so one node's labels serve for its whole set.
        offers: Offers = self._offers[player]
        known = offers.get(infoset)
        if known is None or known[0] != legal:
            known = legal, [(action, theirs.action_to_string(player, action)) for action in legal]
            offers[infoset] = known
        return known[1]

    def outcomes(self, state: Node) -> list[tuple[Move, float]]:
        theirs = state[0]
        return [
            ((outcome, theirs.action_to_string(CHANCE_ID, outcome)), probability)
            for outcome, probability in theirs.chance_outcomes()
        ]

    def apply(self, state: Node, action: Move) -> Node:
        theirs, _, _, picks = state
        if picks is None:
            return self._node(theirs.child(action[0]))
        return self._after_picks(theirs, (*picks, action[0]))

    def payoff(self, state: Node, player: int) -> float:
        # Returns are the totals of all the rewards on the way.
        payoff: float = state[0].player_return(player)
        return payoff

    def action_label(self, action: Move) -> str:
        return action[1]

    def _node(self, theirs: Any) -> Node:
        player = theirs.current_player()
        if player == TERMINAL_ID or theirs.is_terminal():
            return theirs, TERMINAL, "", None
        if player == CHANCE_ID:
            return theirs, CHANCE, "", None
        if player == SIMULTANEOUS_ID:
            return self._after_picks(theirs, ())
        return theirs, player, self._infoset(theirs, player), None

    def _after_picks(self, theirs: Any, picks: tuple[int, ...]) -> Node:
        """The node at which the first players of a simultaneous one have made these picks."""
        for player in range(len(picks), self._players):
            if theirs.legal_actions(player):
                return theirs, player, self._infoset(theirs, player), picks
            picks += (NO_ACTION,)
        after = theirs.clone()
        after.apply_actions(list(picks))
        return self._node(after)
