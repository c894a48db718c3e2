"""A solution's strategies, files and display."""

import csv
import itertools
import json
import pickle
import sys
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest
from games import Kuhn, kuhn_with

import subrosa

PENNIES = "1,-1\n-1,1\n"
MARKUP = "</td></pre><script>alert('&')</script>\"><img src=x>"


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags = []
        self.attributes = {}
        self.text = ""
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(attrs)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("solver", ["lp", "cfr+"])
def test_it_comes_back_from_a_file_a_pickle_and_its_strategies(solver):
    game = subrosa.load("kuhn")
    solution = subrosa.solve(game, solver=solver)
    solution.save(Path("kuhn.json"))
    stored = json.loads(Path("kuhn.json").read_text())
    assert (stored["format"], stored["game"]) == ("subrosa-solution", "kuhn")
    loaded = subrosa.Solution.load("kuhn.json", game)
    assert loaded == solution == pickle.loads(pickle.dumps(solution))
    assert loaded.probabilities(1, "J bet") == solution.probabilities(1, "J bet")
    own = subrosa.Solution.from_strategies({player: solution.strategy(player) for player in (0, 1)})
    assert own.strategy(1) == solution.strategy(1)
    assert subrosa.verify(game, own).values == subrosa.verify(game, solution).values


def test_a_csv_has_a_row_for_each_played_action():
    solution = subrosa.solve("kuhn")
    solution.save("kuhn.CSV")
    rows = list(csv.reader(Path("kuhn.CSV").read_text().splitlines()))
    played = [actions for player in (0, 1) for actions in solution.strategy(player).values()]
    assert len(rows) == 1 + sum(map(len, played))


def test_probabilities_include_the_actions_that_are_not_played():
    solution = subrosa.solve("kuhn")
    assert solution.strategy("Player 2")["King after bet"] == {"bet": 1}
    assert solution.probabilities(1, "King after bet") == (0, 1)
    assert solution.probabilities(1, "J pass") == (Fraction(2, 3), Fraction(1, 3))


def test_names_that_repeat_do_not_hide_a_set_or_an_action():
    game = kuhn_with(infoset_name=lambda *_: "the same", action_label=lambda *_: "move")
    strategy = subrosa.solve(game).strategy(1)
    assert len(strategy) == 6
    assert strategy["Jp"] == {0: Fraction(2, 3), 1: Fraction(1, 3)}


def test_bad_requests_are_refused():
    solution = subrosa.solve("kuhn")
    for player in (2, -1, "Nobody"):
        with pytest.raises(subrosa.OptionError, match="Player 1"):
            solution.strategy(player)
    for infoset in (None, "A"):
        with pytest.raises(subrosa.OptionError, match="infoset"):
            solution.probabilities(0, infoset)
    with pytest.raises(TypeError, match="infoset"):
        solution.probabilities(0, 1)
    with pytest.raises(subrosa.FileError, match="no/folder"):
        solution.save("no/folder.json")
    with pytest.raises(subrosa.SolutionError, match="another game"):
        subrosa.verify("leduc", solution)
    Path("bad.json").write_text("{")
    with pytest.raises(subrosa.SolutionError, match=r"bad\.json"):
        subrosa.Solution.load("bad.json")


@pytest.mark.parametrize(
    ("strategies", "message"),
    [
        ({0: [1]}, "strategies must be"),
        ({"Ann": {"J": {"bet": 1}}}, "strategies must be"),
        ({0: {"J": {"bet": float("nan")}}}, "strategies must be"),
        ({0: {"J": {"bet": 0.5}}}, "sum to 0.5"),
        ({0: {"J": {"raise": 1}}}, 'no action "raise"'),
        ({0: {"J": {2: 1}}}, "no action index 2"),
        ({0: {"J": {0.5: 1}}}, "strategies must be"),
        ({0: {"A": {"bet": 1}}}, "not in the game"),
    ],
)
def test_bad_strategies_are_refused(strategies, message):
    with pytest.raises(subrosa.SolutionError, match=message):
        subrosa.solve("kuhn", fix=subrosa.Solution.from_strategies(strategies))


def test_it_shows_as_a_table_that_a_large_game_cuts_short():
    small = subrosa.solve("kuhn")
    assert "-1/18" in str(small) and "King after bet" in str(small)
    assert "King after bet" in Parsed(small._repr_html_()).text
    large = subrosa.solve("leduc")
    assert "all 936 information sets" in str(large)
    shown = Parsed(large._repr_html_())
    assert shown.tags.count("tr") == 201 and "all 936 information sets" in shown.text


def test_a_games_words_stay_text_in_a_notebook():
    methods = {
        "player_name": lambda _, player: f"{MARKUP}{player}",
        "action_label": lambda _, action: MARKUP + action,
        "infoset_label": lambda _, infoset: MARKUP + infoset,
    }
    game = subrosa.from_rules(type(MARKUP, (Kuhn,), methods)())
    solution = subrosa.solve(game)
    for result in (
        solution,
        subrosa.verify(game, solution),
        subrosa.equilibria(game),
        subrosa.correlated_equilibrium(game),
        subrosa.compare(game, iterations=5),
    ):
        shown = Parsed(result._repr_html_())
        assert not {"script", "img"} & set(shown.tags)
        assert MARKUP in shown.text
    page = subrosa.explore(game)
    frame = Parsed(page._repr_html_())
    assert frame.tags == ["iframe"] and frame.attributes["srcdoc"] == page.html
    assert "img" not in Parsed(page.html).tags


def test_nothing_is_written_over_the_games_file(monkeypatch):
    file = Path("mine.csv").resolve()
    file.write_text(PENNIES)
    Path("link.csv").symlink_to(file)
    game = subrosa.load("mine.csv")
    solution = subrosa.solve("mine.csv")
    solution.save("mine.json")
    results = [
        solution,
        subrosa.Solution.load("mine.json"),
        subrosa.best_response(game, "uniform", 0),
        subrosa.equilibria(game)[0],
        subrosa.explore(game),
    ]
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    for result in [*results, subrosa.Solution.load("../mine.json")]:
        for path in (file, "../mine.csv", "../link.csv"):
            with pytest.raises(subrosa.FileError, match="will not overwrite"):
                result.save(path)
    solution.save("mine.csv")
    with pytest.raises(subrosa.SolutionError, match="not a Subrosa checkpoint"):
        subrosa.solve(game, solver="cfr", checkpoint=file)
    assert file.read_text() == PENNIES


def test_nothing_is_written_over_a_calls_other_files():
    subrosa.solve("kuhn").save("given.json")
    for result in (
        subrosa.solve("kuhn", fix="given.json"),
        subrosa.solve("kuhn", against="given.json"),
        subrosa.solve("kuhn", solver="cfr", start="given.json"),
        subrosa.best_response("kuhn", "given.json", 0),
        subrosa.explore("kuhn", "given.json"),
    ):
        with pytest.raises(subrosa.FileError, match="will not overwrite"):
            result.save("given.json")
    with pytest.raises(subrosa.FileError, match="will not overwrite"):
        subrosa.solve("kuhn", solver="cfr", checkpoint="run").save("run")
    loaded = subrosa.Solution.load("given.json")
    subrosa.solve("kuhn", solver="cfr", start=loaded).save("given.json")
    loaded.save("given.json")


def test_load_takes_a_game_as_the_other_calls_do():
    Path("pennies.csv").write_text(PENNIES)
    for game, infoset in (("kuhn", "J"), (Kuhn(), "J"), (Path("pennies.csv"), None)):
        solution = subrosa.solve(game)
        solution.save("stored.json")
        loaded = subrosa.Solution.load("stored.json", game)
        assert loaded.probabilities(0, infoset) == solution.probabilities(0, infoset)
    with pytest.raises(TypeError, match="expected a game"):
        subrosa.Solution.load("stored.json", 3)


def test_the_classes_name_what_makes_them():
    with pytest.raises(TypeError, match=r"Solution\.load"):
        subrosa.Solution("kuhn.json")
    with pytest.raises(TypeError, match="from load"):
        subrosa.Game("kuhn")


@pytest.mark.parametrize(
    ("labels", "key"),
    [('"a" "a" "b"', 1), ('"" "" ""', 1), ('"a" " " "b"', 1), ('"a" "#1" "a"', "#1")],
)
def test_strategies_come_back_whatever_the_labels(labels, key):
    Path("labels.efg").write_text(
        f'EFG 2 R "" {{ "A" "B" }} p "" 1 1 "s" {{ {labels} }} 0 t "" 0 t "" 1 "" {{ 1 -1 }} t "" 0'
    )
    strategy = subrosa.solve("labels.efg").strategy(0)
    assert strategy == {"s": {key: 1}}
    own = subrosa.Solution.from_strategies({0: strategy})
    assert own.strategy(0) == strategy
    assert subrosa.verify("labels.efg", own).exact_values == (1, -1)
    own.save("own.json")
    assert subrosa.Solution.load("own.json", "labels.efg").probabilities("A") == (0, 1, 0)


def test_strategies_come_back_whatever_their_digits():
    game = subrosa.from_matrices([[10**4400, 0], [0, 1]])
    solution = subrosa.solve(game)
    own = subrosa.Solution.from_strategies({player: solution.strategy(player) for player in (0, 1)})
    assert own.strategy(0) == solution.strategy(0)


def test_probabilities_list_the_sets_and_walk_the_game_once():
    game = subrosa.load("kuhn")
    solutions = [subrosa.solve(game), subrosa.solve(game, solver="cfr")]
    titles = list(solutions[0].strategy(0))
    calls = []
    sys.setprofile(lambda _, event, called: event == "c_call" and calls.append(called.__name__))
    try:
        for solution, title in itertools.product(solutions, titles):
            assert sum(solution.probabilities(0, title)) == pytest.approx(1)
    finally:
        sys.setprofile(None)
    assert (calls.count("infosets"), calls.count("entries")) == (1, len(solutions))
