"""Games as Python classes, sound and faulty."""

import enum
import itertools
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace

import pytest
from games import Counting, Kuhn, kuhn_with

import subrosa

KUHNS_VALUE = Fraction(-1, 18)


def value(rules):
    return subrosa.solve(rules).exact_values[0]


def test_a_class_is_walked_once_however_often_it_is_solved():
    asked = []

    def turn(self, state):
        asked.append(state)
        return Kuhn.turn(self, state)

    game = subrosa.from_rules(kuhn_with(turn=turn))
    assert value(game) == KUHNS_VALUE
    assert subrosa.solve(game, solver="mccfr-external").nash_conv < 0.05
    assert len(asked) == len(set(asked)) == 55


def test_a_class_need_not_inherit():
    names = ["root", "turn", "actions", "outcomes", "apply", "infoset", "payoff"]
    rules = SimpleNamespace(num_players=2, **{name: getattr(Kuhn(), name) for name in names})
    assert value(rules) == KUHNS_VALUE


@dataclass(frozen=True)
class Key:
    text: str


@pytest.mark.parametrize(
    "methods",
    [
        {"outcomes": lambda *given: [(deal, 1 / 6) for deal, _ in Kuhn.outcomes(*given)]},
        {"outcomes": lambda *given: dict(Kuhn.outcomes(*given))},
        {"outcomes": lambda *given: [*Kuhn.outcomes(*given), ("JJ", 0)]},
        {"actions": lambda *_: (action for action in "pb")},
        {"infoset": lambda *given: Key(Kuhn.infoset(*given))},
        {"infoset": lambda *given: tuple(Kuhn.infoset(*given))},
        {"payoff": lambda *given: float(Kuhn.payoff(*given))},
    ],
)
def test_other_ways_to_write_the_same_game(methods):
    assert value(kuhn_with(**methods)) == KUHNS_VALUE


def test_moves_that_compare_equal_keep_their_own_labels():
    size = enum.IntEnum("Size", ["SMALL"])

    class Three(Counting):
        def actions(self, state):
            return [[1], [True], [size.SMALL]][state[0]]

    strategy = subrosa.solve(Three(3)).strategy(0)
    assert [list(actions) for actions in strategy.values()] == [["1"], ["True"], ["SMALL"]]


def test_a_games_own_names_are_used():
    rules = kuhn_with(
        player_name=lambda _, player: ["Ann", "Bob"][player],
        action_label=lambda _, action: {"p": "pass", "b": "bet"}.get(action, action),
        infoset_name=lambda _, player, key: "the king, facing a bet" if key == "Kb" else None,
    )
    assert subrosa.solve(rules).strategy("Bob")["the king, facing a bet"] == {"bet": 1}


def test_a_methods_exception_is_the_cause_and_the_moves_are_the_place():
    def payoff(self, state, player):
        return {}["gone"] if state == ("QK", "pbb") else Kuhn.payoff(self, state, player)

    with pytest.raises(subrosa.GameError) as caught:
        subrosa.from_rules(kuhn_with(payoff=payoff))
    assert str(caught.value) == (
        "payoff() raised KeyError: 'gone'\n"
        "  after: chance: QK > Player 1: p > Player 2: b > Player 1: b"
    )
    assert isinstance(caught.value.__cause__, KeyError)


METHODS = [name for name in vars(subrosa.Rules) if not name.startswith("_")]


@pytest.mark.parametrize("method", METHODS)
def test_any_method_may_raise(method):
    with pytest.raises(subrosa.GameError, match=rf"{method}\(\) raised ZeroDivisionError"):
        subrosa.from_rules(kuhn_with(**{method: lambda *_: 1 / 0}))

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        subrosa.from_rules(kuhn_with(**{method: interrupt}))


@pytest.mark.parametrize(
    ("method", "returned", "message"),
    [
        ("num_players", 0, "from 1 to 1000 players"),
        ("num_players", 10**12, "from 1 to 1000 players"),
        ("num_players", "two", "num_players"),
        ("turn", 2, r"turn\(\) returned 2; it must return a player's index from 0 to 1"),
        ("turn", -1, "subrosa.CHANCE"),
        ("turn", None, "returned None"),
        ("turn", True, "returned True"),
        ("actions", [], "dead end"),
        ("actions", None, "no list"),
        ("actions", [["p"]], r"\['p'\], which cannot be hashed"),
        ("actions", ["p", "b", "p"], '"p" is offered twice'),
        ("outcomes", [], "dead end"),
        ("outcomes", ["JQ"], "not a pair"),
        ("outcomes", [("JQ", Fraction(1, 2))], "sum to 1/2"),
        ("outcomes", [("JQ", 0.9)], "sum to 0.9"),
        ("outcomes", [("JQ", 2), ("QJ", -1)], "negative probability"),
        ("outcomes", [("JQ", float("nan"))], "outcome 'JQ' is nan"),
        ("apply", None, "must return a new state"),
        ("infoset", [], "cannot be hashed"),
        ("infoset", object(), "no repr of its value"),
        ("infoset", "nothing", "lacks perfect recall"),
        ("payoff", None, "player index 0 is None"),
        ("payoff", (1, -1), "not a real number"),
        ("payoff", float("inf"), "not finite"),
        ("action_label", 1, "not a string"),
        ("infoset_label", "the same", "share the label"),
    ],
)
def test_a_bad_answer_is_refused(method, returned, message):
    with pytest.raises(subrosa.GameError, match=message):
        subrosa.from_rules(kuhn_with(**{method: lambda *_: returned}))


def test_a_set_must_offer_the_same_moves_throughout():
    rules = kuhn_with(actions=lambda _, state: "pb" if state[0] < "K" else "bp")
    with pytest.raises(subrosa.GameError, match=r"(?s)different actions.*one history"):
        subrosa.from_rules(rules)


def test_what_is_no_game_is_refused():
    with pytest.raises(TypeError, match=r"Kuhn\(\)"):
        subrosa.solve(Kuhn)
    with pytest.raises(subrosa.GameError, match="lacks the methods num_players, turn"):
        subrosa.solve(SimpleNamespace(root=list))


class Appending(Counting):
    def root(self):
        return {"moves": []}

    def turn(self, state):
        return subrosa.TERMINAL if len(state["moves"]) >= self.depth else 0

    def infoset(self, state):
        return tuple(state["moves"])

    def payoff(self, state, player):
        return sum(state["moves"])


@pytest.mark.parametrize("result", [lambda state: state, lambda state: None, dict])
def test_a_state_that_is_changed_in_place_is_noticed(result):
    class InPlace(Appending):
        def apply(self, state, action):
            state["moves"].append(action)
            return result(state)

    with pytest.raises(subrosa.GameError, match=r"apply\(\) must return a new state"):
        subrosa.from_rules(InPlace(depth=2, width=2))


def test_a_game_without_end_is_refused():
    with pytest.raises(subrosa.TooLargeError, match="max_depth="):
        subrosa.from_rules(Counting(depth=-1))
    with pytest.raises(subrosa.TooLargeError, match="max_nodes="):
        subrosa.from_rules(kuhn_with(actions=lambda *_: itertools.count()), max_nodes=1000)


def test_a_vast_game_is_refused_after_a_few_moves():
    made = itertools.count()

    class Counted(Counting):
        def apply(self, state, action):
            next(made)
            return super().apply(state, action)

    for depth in (12, 100, -1):
        with pytest.raises(subrosa.TooLargeError, match="max_nodes="):
            subrosa.from_rules(Counted(depth, width=10))
    assert next(made) < 1000


def test_a_deep_game_needs_no_stack():
    game = subrosa.from_rules(Counting(depth=100_000), max_depth=100_000)
    assert subrosa.best_response(game, "uniform", 0).exact_values == (100_000,)
