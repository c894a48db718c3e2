"""Games as Python classes, for the tests."""

from fractions import Fraction
from itertools import permutations

import subrosa


class Kuhn(subrosa.Rules):
    """A state is the deal, and the betting so far."""

    def num_players(self):
        return 2

    def root(self):
        return "", ""

    def turn(self, state):
        deal, bets = state
        if not deal:
            return subrosa.CHANCE
        return len(bets) % 2 if bets in ("", "p", "b", "pb") else subrosa.TERMINAL

    def outcomes(self, state):
        return [("".join(deal), Fraction(1, 6)) for deal in permutations("JQK", 2)]

    def actions(self, state):
        return ["p", "b"]

    def apply(self, state, action):
        deal, bets = state
        return (deal, bets + action) if deal else (action, "")

    def infoset(self, state):
        deal, bets = state
        return deal[len(bets) % 2] + bets

    def payoff(self, state, player):
        deal, bets = state
        showdown = 1 if "JQK".index(deal[0]) > "JQK".index(deal[1]) else -1
        first = {"pp": showdown, "bp": 1, "pbp": -1}.get(bets, 2 * showdown)
        return first if player == 0 else -first


def kuhn_with(**methods):
    """Kuhn poker, with these functions of `self` and a state in place of its methods."""
    return type("Changed", (Kuhn,), methods)()


class Counting(subrosa.Rules):
    """One player picks among `width` moves, `depth` times. A state is the depth and the path."""

    def __init__(self, depth, width=1):
        self.depth = depth
        self.width = width

    def num_players(self):
        return 1

    def root(self):
        return 0, 0

    def turn(self, state):
        return subrosa.TERMINAL if state[0] == self.depth else 0

    def actions(self, state):
        return range(self.width)

    def apply(self, state, action):
        return state[0] + 1, state[1] * self.width + action

    def infoset(self, state):
        return state

    def payoff(self, state, player):
        return state[0]
