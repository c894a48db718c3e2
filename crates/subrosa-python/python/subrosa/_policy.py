"""A solution as one of OpenSpiel's policies. Importing this imports OpenSpiel and NumPy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import pyspiel
from open_spiel.python import policy

from . import _native
from ._errors import GameError, SolutionError
from ._openspiel import Labeller, OpenSpielRules, labellers
from ._rules import CHANCE, TERMINAL

# An information set's player, one of its states, and its actions' probabilities.
Matched = tuple[int, Any, dict[int, float]]


class SolvedPolicy(policy.TabularPolicy, pyspiel.TabularPolicy):  # type: ignore[misc]
    """A tabular policy for both halves of OpenSpiel, the Python one and the C++ one.

    The C++ half has its own copy of the table, which does not follow changes to the array.
    """

    def __init__(self, game: Any, solution: _native.Solution) -> None:
        self._infoset, sets = _first_match(game, solution)
        self._solution = solution
        owners = Counter(self._infoset(state, player) for player, state, _ in sets)
        self._shared_labels = {label for label, count in owners.items() if count > 1}
        # One state of each information set is enough, and spares OpenSpiel a walk of its own.
        states = {state.history_str(): state for _, state, _ in sets}
        policy.TabularPolicy.__init__(self, game, states=states or {"": game.new_initial_state()})
        table = {}
        for player, state, probabilities in sets:
            key = self._state_key(state, player)
            table[key] = list(probabilities.items())
            self.policy_for_key(key)[list(probabilities)] = list(probabilities.values())
        pyspiel.TabularPolicy.__init__(self, table)

    def _state_key(self, state: Any, player: int | None) -> str:
        if player is None:
            player = state.current_player()
        label = self._infoset(state, player)
        # The table is one for all players, who in a few games have the same strings.
        return f"Player {player}: {label}" if label in self._shared_labels else label

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.game, self._solution.to_json(), self.action_probability_array)


def _unpickle(game: Any, json: bytes, probabilities: Any) -> SolvedPolicy:
    restored = SolvedPolicy(game, _native.Solution.parse(json))
    restored.action_probability_array = probabilities
    return restored


def _first_match(game: Any, solution: _native.Solution) -> tuple[Labeller, list[Matched]]:
    """The labeller for the policy's table, and the game's sets as the solution lists them."""
    # Each choice is a labeller for the table, and one for the solution.
    choices = [(labeller, labeller) for labeller in labellers(game)]
    if game.get_type().short_name == "turn_based_simultaneous_game":
        choices.append((choices[0][0], _simultaneous_label))
    mismatches = []
    for for_table, for_solution in choices:
        try:
            return for_table, list(_match(game, for_solution, solution))
        except SolutionError as mismatch:
            mismatches.append(mismatch)
    raise mismatches[0]


def _simultaneous_label(state: Any, player: int) -> str:
    """A set's label before `convert_to_turn_based`, which adds a line that names the mover."""
    label: str = state.information_state_string(player)
    return label.partition("\n")[2]


def _match(game: Any, labeller: Labeller, solution: _native.Solution) -> Iterator[Matched]:
    """Walks only as far as a set that the solution lacks, so a wrong game is refused at once."""
    rules = OpenSpielRules(game, labeller)
    unmatched = {
        (player, label): actions
        for player in range(game.num_players())
        for label, _, actions in solution.entries(player)
    }
    listed = set(unmatched)
    stack = [rules.root()]
    while stack:
        node = stack.pop()
        state, player, label, _ = node
        if player is TERMINAL:
            continue
        if player is CHANCE:
            stack += [rules.apply(node, outcome) for outcome, _ in rules.outcomes(node)]
            continue
        place = f"information set {label!r} of player index {player}"
        if (player, label) not in listed:
            raise _wrong_game(game, f"it lacks {place}")
        moves = rules.actions(node)
        if (played := unmatched.pop((player, label), None)) is not None:
            probabilities = _probabilities(moves, played)
            if probabilities is None:
                raise _wrong_game(game, f"it has other actions or probabilities at {place}")
            # OpenSpiel would write past the end of its mask of legal actions.
            if max(probabilities) >= game.num_distinct_actions():
                raise GameError(f"{game} has more actions than its num_distinct_actions()")
            yield player, state, probabilities
        # The first move goes on top, so that sets are met, and labelled, as in `from_openspiel`.
        stack += [rules.apply(node, move) for move in reversed(moves)]
    if unmatched or len(listed) != solution.num_listed:
        raise _wrong_game(game, "it has information sets that the game lacks")


def _probabilities(
    moves: Sequence[tuple[int, str]], played: Sequence[_native._Action]
) -> dict[int, float] | None:
    """By OpenSpiel's number for each of `moves`, or `None` if `played` is no mixture of them."""
    labels = [label for _, label in moves]
    probabilities = {number: 0.0 for number, _ in moves}
    for index, label, probability in played:
        if index is None and label in labels:
            index = labels.index(label)
        if index is None or index >= len(moves) or probability < 0:
            return None
        probabilities[moves[index][0]] = float(probability)
    return probabilities if abs(sum(probabilities.values()) - 1) <= 1e-6 else None


def _wrong_game(game: Any, reason: str) -> SolutionError:
    return SolutionError(f"the solution is not for from_openspiel({game}): {reason}")
