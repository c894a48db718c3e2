"""Writes one of OpenSpiel's games as an .efg file: export.py 'blotto(coins=8,fields=3)' blotto.efg"""

import argparse
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import pyspiel

LARGEST_DENOMINATOR = 10**6

Item = TypeVar("Item")


@dataclass(frozen=True)
class Infoset:
    player: int
    index: int
    actions: list[int]


@cache
def fraction(number: float) -> Fraction:
    """The simple fraction that OpenSpiel rounded to this float."""
    return Fraction(number).limit_denominator(LARGEST_DENOMINATOR)


def load(name: str) -> Any:
    """The game, with simultaneous moves made in turn and unseen."""
    game = pyspiel.load_game(name)
    if game.get_type().dynamics == pyspiel.GameType.Dynamics.SIMULTANEOUS:
        return pyspiel.convert_to_turn_based(game)
    return game


class Tree:
    """A game's nodes in prefix order. A seed shuffles the sets' numbers, and the branches of every node."""

    def __init__(self, game: Any, seed: int | None) -> None:
        self.players: int = game.num_players()
        self.luck = None if seed is None else random.Random(seed)
        self.infosets: list[dict[str, Infoset]] = [{} for _ in range(self.players)]
        self.outcomes: dict[tuple[float, ...], str] = {}
        self.chance_nodes = 0
        # A decision's line waits for its set's number.
        self.nodes: list[str | Infoset] = []
        self.visit(game.new_initial_state())

    def shuffled(self, items: list[Item]) -> list[Item]:
        if self.luck:
            self.luck.shuffle(items)
        return items

    def visit(self, state: Any) -> None:
        if state.is_terminal():
            self.add_leaf(tuple(state.returns()))
            return
        actions = self.add_chance(state) if state.is_chance_node() else self.add_decision(state)
        for action in actions:
            self.visit(state.child(action))

    def add_leaf(self, payoffs: tuple[float, ...]) -> None:
        if payoffs not in self.outcomes:
            numbers = " ".join(str(fraction(payoff)) for payoff in payoffs)
            self.outcomes[payoffs] = f't "" {len(self.outcomes) + 1} "" {{ {numbers} }}'
        self.nodes.append(self.outcomes[payoffs])

    def add_chance(self, state: Any) -> list[int]:
        outcomes = self.shuffled([(action, fraction(chance)) for action, chance in state.chance_outcomes()])
        if sum(chance for _, chance in outcomes) != 1:
            raise ValueError(f"the probabilities after {state.history()} are not simple fractions")
        self.chance_nodes += 1
        branches = " ".join(f'"{action}" {chance}' for action, chance in outcomes)
        self.nodes.append(f'c "" {self.chance_nodes} "" {{ {branches} }} 0')
        return [action for action, _ in outcomes]

    def add_decision(self, state: Any) -> list[int]:
        player = state.current_player()
        known: dict[str, Infoset] = self.infosets[player]
        key = state.information_state_string(player)
        if key not in known:
            known[key] = Infoset(player, len(known), self.shuffled(state.legal_actions()))
        self.nodes.append(known[key])
        return known[key].actions

    def text(self, title: str) -> str:
        decisions = []
        for player, known in enumerate(self.infosets, start=1):
            numbers = self.shuffled(list(range(1, len(known) + 1)))
            labels = (" ".join(f'"{action}"' for action in infoset.actions) for infoset in known.values())
            pairs = zip(numbers, labels, strict=True)
            decisions.append([f'p "" {player} {number} "" {{ {actions} }} 0' for number, actions in pairs])
        names = " ".join(f'"Player {player + 1}"' for player in range(self.players))
        lines = (node if isinstance(node, str) else decisions[node.player][node.index] for node in self.nodes)
        return "\n".join([f'EFG 2 R "{title}" {{ {names} }}', *lines, ""])


def write_whole(path: Path, text: str) -> None:
    """Writes by rename, so that an interrupted run leaves no half of a file to be used again."""
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(text)
    partial.replace(path)


def export(name: str, path: Path, seed: int | None = None) -> Tree:
    tree = Tree(load(name), seed)
    write_whole(path, tree.text(name))
    return tree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("game", help="as OpenSpiel's load_game takes it")
    parser.add_argument("out", type=Path)
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="shuffle the sets and their actions")
    arguments = parser.parse_args()
    tree = export(arguments.game, arguments.out, arguments.shuffle)
    print(f"{len(tree.nodes)} nodes, information sets {[len(known) for known in tree.infosets]}")


if __name__ == "__main__":
    main()
