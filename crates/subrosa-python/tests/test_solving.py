"""`solve` and its keywords, and the other calls, on games of known values."""

import datetime
import math
import pickle
import traceback
from fractions import Fraction
from pathlib import Path

import pytest
from games import Counting, kuhn_with

import subrosa

ENTRY = """EFG 2 R "Entry" { "Entrant" "Incumbent" }
p "" 1 1 "at the door" { "stay out" "enter" } 0  t "" 1 "" { 3 4 }
p "" 2 1 "" { "fight" "share" } 0  t "" 2 "" { -1 -1 }  t "" 3 "" { 2 2 }"""


@pytest.mark.parametrize("solver", [None, "lp", "lemke", "normal-form-lp"])
def test_exact_solvers_give_fractions(solver):
    solution = subrosa.solve(subrosa.load("kuhn"), solver=solver)
    assert solution.exact_values == (Fraction(-1, 18), Fraction(1, 18))
    assert solution.values == (-1 / 18, 1 / 18)
    assert (solution.nash_conv, solution.is_equilibrium) == (0, True)
    assert solution.solver == (solver or "lp")


@pytest.mark.parametrize("solver", ["lp-float", "logit", "cfr+", "dcfr", "mccfr-external"])
def test_other_solvers_give_floats(solver):
    solution = subrosa.solve("kuhn", solver=solver)
    assert solution.exact_values is None
    assert solution.values[0] == pytest.approx(-1 / 18, abs=solution.nash_conv + 1e-12)
    assert solution.nash_conv < 0.02


def test_cfr_stops_by_each_rule():
    counted = subrosa.solve("kuhn", solver="cfr", iterations=1e1)
    assert (counted.iterations, counted.stop) == (10, "iterations")
    # Twice the exploitability that OpenSpiel reports.
    assert counted.nash_conv == pytest.approx(2 * 0.0686987938172)
    assert subrosa.solve("kuhn", solver="cfr+", target=1e-3).stop == "target"
    for limit in (0.01, "10ms", datetime.timedelta(milliseconds=10)):
        timed = subrosa.solve("leduc", solver="cfr", iterations=10**12, time_limit=limit)
        assert timed.stop == "time-limit"


def test_the_settings_of_cfr_change_its_answer():
    def strategy(**options):
        return subrosa.solve("kuhn", iterations=20, **options).strategy(0)

    plain = strategy(solver="cfr+")
    assert strategy(solver="cfr+", threads=1, updates="alternating") == plain
    assert strategy(solver="cfr+", updates="simultaneous") != plain
    assert strategy(solver="cfr+", averaging_delay=10) != plain
    assert strategy(solver="cfr+", start=subrosa.solve("kuhn")) != plain
    assert strategy(solver="mccfr-outcome", seed=1) == strategy(solver="mccfr-outcome", seed=1)
    assert strategy(solver="mccfr-outcome", seed=1) != strategy(solver="mccfr-outcome", seed=2)


def test_a_checkpoint_resumes():
    subrosa.solve("kuhn", solver="cfr+", iterations=30, checkpoint="run", checkpoint_every=60)
    resumed = subrosa.solve("kuhn", solver="cfr+", iterations=50, checkpoint=Path("run"))
    assert resumed.strategy(0) == subrosa.solve("kuhn", solver="cfr+", iterations=50).strategy(0)
    with pytest.raises(subrosa.SolutionError, match="another game"):
        subrosa.solve("leduc", solver="cfr+", checkpoint="run")


def test_choosing_among_equilibria():
    Path("entry.efg").write_text(ENTRY)
    for refine in ("subgame-perfect", "quasi-perfect"):
        refined = subrosa.solve(Path("entry.efg"), refine=refine)
        assert refined.strategy("Incumbent") == {"1": {"share": 1}}
        assert refined.strategy("Entrant") == {"at the door": {"stay out": 1}}
    chosen = subrosa.solve("kuhn", against="UNIFORM")
    assert (chosen.exact_values_against[0], chosen.values_against[0]) == (Fraction(1, 6), 1 / 6)
    assert subrosa.solve("kuhn", lambda_=0).probabilities(0, "J") == pytest.approx((0.5, 0.5))
    honest = subrosa.Solution.from_strategies({0: {"J": {"pass": 1}, "K": {"bet": 1.0}}})
    rest = subrosa.solve("kuhn", fix=honest, fold=False)
    assert rest.strategy(1)["Queen after bet"] == {"pass": 1}


def test_a_best_response_earns_what_verify_says_that_one_would():
    for name in ("kuhn", "kuhn:players=3"):
        game = subrosa.load(name)
        rough = subrosa.solve(game, solver="cfr", iterations=3)
        found = subrosa.verify(game, rough)
        assert found.passed and not found.is_equilibrium
        assert found.exact_nash_conv == sum(found.exact_best_responses) - sum(found.exact_values)
        for index, player in enumerate(game.players):
            reply = subrosa.best_response(game, rough, player)
            assert reply.exact_values[index] == found.exact_best_responses[index]
            assert reply.values[index] == found.best_responses[index]
            assert all(list(actions.values()) == [1] for actions in reply.strategy(index).values())
            assert subrosa.verify(game, reply).passed
    assert subrosa.best_response("kuhn", "Uniform", 1).exact_values[1] == Fraction(5, 12)


def test_verify_finds_a_false_claim():
    subrosa.solve("kuhn").save("kuhn.json")
    Path("kuhn.json").write_text(Path("kuhn.json").read_text().replace("-1/18", "-1/19"))
    found = subrosa.verify("kuhn", "kuhn.json")
    assert not found.passed and "-1/19" in found.failures[0]


def test_a_list_says_whether_it_is_complete():
    coordination = subrosa.from_matrices([[2, 0], [0, 1]], [[1, 0], [0, 2]])
    listed = subrosa.equilibria(coordination)
    assert (len(listed), listed.is_complete, listed.components) == (3, True, (0, 1, 2))
    assert "3 extreme equilibria" in str(listed)
    pure = subrosa.equilibria(coordination, pure=True)
    assert {found.exact_values for found in pure} == {(2, 1), (1, 2)}
    cut = subrosa.equilibria(coordination, max_equilibria=1)
    assert (len(cut), cut.is_complete, cut.stop, listed.stop) == (1, False, "max-equilibria", None)


def test_the_best_correlated_equilibrium_of_chicken():
    best = subrosa.correlated_equilibrium(subrosa.from_matrices([[6, 2], [7, 0]], [[6, 7], [2, 0]]))
    assert best.distribution == {(0, 0): 0.5, (0, 1): 0.25, (1, 0): 0.25}


def test_a_comparison_has_each_solvers_trial_or_its_reason():
    found = subrosa.compare("leduc", solvers=["lp", "cfr+", "normal-form-lp"], target=1e-2)
    assert float(found.exact_value) == pytest.approx(-0.0856064)
    assert (list(found.trials), list(found.skipped)) == (["lp", "cfr+"], ["normal-form-lp"])
    trial = found.trials["cfr+"]
    assert trial.stop == "target" and trial.curve[-1][2] == trial.nash_conv <= 1e-2
    assert found.svg.startswith("<svg")


def test_a_page_shows_the_solution_that_it_is_given():
    assert "solved exactly by lp" in subrosa.explore("kuhn").html
    page = subrosa.explore("kuhn", subrosa.solve("kuhn", solver="dcfr"))
    page.save("kuhn.html")
    assert "solved by dcfr" in Path("kuhn.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"solver": "cfrplus"}, subrosa.OptionError, 'did you mean "cfr\\+"'),
        ({"solver": 3}, TypeError, "solver must be a name, not 3"),
        ({"refine": "perfect"}, subrosa.OptionError, "refinement"),
        ({"iterations": 5}, subrosa.OptionError, "iterations has no effect on the solver lp"),
        ({"iterations": -1}, subrosa.OptionError, "iterations must be a whole number"),
        ({"iterations": 2.5}, subrosa.OptionError, "not 2.5"),
        ({"iterations": True}, TypeError, "not True"),
        ({"seed": 2**64}, subrosa.OptionError, "seed must be"),
        ({"target": float("nan")}, subrosa.OptionError, "target must be a NashConv above 0"),
        ({"target": 0}, subrosa.OptionError, "target must be"),
        ({"time_limit": -1}, subrosa.OptionError, "time_limit must be"),
        ({"lambda_": -1}, subrosa.OptionError, "lambda_ must be"),
        ({"updates": "both"}, subrosa.OptionError, "updates must be"),
        ({"fold": "no"}, TypeError, "fold must be True or False"),
        ({"progress": "yes"}, TypeError, "progress must be"),
        ({"max_memory": "lots"}, subrosa.OptionError, "max_memory must be"),
        ({"checkpoint_every": 1}, subrosa.OptionError, "needs a checkpoint"),
        ({"refine": "quasi-perfect", "against": "uniform"}, subrosa.OptionError, "combined"),
        ({"iterations": "5"}, TypeError, "iterations must be"),
        ({"target": [1]}, TypeError, "target must be"),
        ({"lambda_": 1j}, TypeError, "lambda_ must be"),
        ({"time_limit": [1]}, TypeError, "time_limit must be"),
        ({"time_limit": "soon"}, subrosa.OptionError, "time_limit must be"),
        ({"updates": 1}, TypeError, "updates must be"),
        ({"max_memory": [1]}, TypeError, "max_memory must be"),
        ({"checkpoint": 1}, TypeError, "checkpoint must be a path"),
        ({"against": Path("uniform")}, FileNotFoundError, "uniform"),
        ({"iteration": 5}, TypeError, 'did you mean "iterations"'),
        ({"fix": {}}, TypeError, "from_strategies"),
        ({"fix": "missing.json"}, FileNotFoundError, "missing.json"),
        ({"max_nodes": 100}, subrosa.TooLargeError, "max_nodes= raises the limit"),
        ({"max_memory": "1KiB"}, subrosa.TooLargeError, "max_memory= raises the limit"),
        ({"solver": "normal-form-lp"}, subrosa.TooLargeError, "max_cells= raises the limit"),
        ({"solver": "lemke", "max_pivots": 1}, subrosa.SolverError, "budget of 1 pivots"),
        ({"time_limit": 0}, subrosa.SolverError, "time limit"),
        ({"solver": "cfr", "checkpoint": "no/folder"}, subrosa.FileError, "no/folder"),
    ],
)
def test_bad_keywords_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        subrosa.solve("leduc", **options)


def test_bad_games_are_refused():
    with pytest.raises(subrosa.GameError, match='did you mean "leduc"'):
        subrosa.load("ledduc")
    for missing in ("missing.efg", Path("kuhn")):
        with pytest.raises(FileNotFoundError) as caught:
            subrosa.load(missing)
        assert isinstance(caught.value, subrosa.FileError)
    Path("cut.efg").write_text(ENTRY[:-10])
    with pytest.raises(subrosa.GameError, match=r"cut\.efg: line 3"):
        subrosa.load("cut.efg")
    with pytest.raises(TypeError, match="from_matrices"):
        subrosa.solve([[1, 2], [3, 4]])
    with pytest.raises(subrosa.SolverError, match="two-player"):
        subrosa.solve("kuhn:players=3", solver="lp")
    with pytest.raises(subrosa.TooLargeError, match="by sampling"):
        subrosa.solve("avalon", solver="cfr")


def test_what_a_reader_assumes_is_a_warning():
    Path("thirds.efg").write_text(
        'EFG 2 R "" { "A" } c "" 1 "" { "a" 0.333 "b" 0.333 "c" 0.333 } 0 '
        't "" 1 "" { 1 } t "" 0 t "" 0'
    )
    with pytest.warns(subrosa.GameWarning, match="rounded"):
        game = subrosa.load("thirds.efg")
    assert subrosa.verify(game, subrosa.Solution.from_strategies({})).exact_values == (
        Fraction(1, 3),
    )
    with pytest.raises(subrosa.GameError, match="sum to"):
        subrosa.load("thirds.efg", strict=True)


def test_legacy_rounding_reads_a_file_as_the_first_release_did(tmp_path):
    path = tmp_path / "cut-off.efg"
    path.write_text('EFG 2 R "" { "Ann" } c "" 1 "" { "" 0.166 "" 0.833 } 0 t "" 1 "" { 1 } t "" 0')
    for legacy, value in [(False, Fraction(166, 999)), (True, Fraction(1, 6))]:
        with pytest.warns(subrosa.GameWarning, match="rounded"):
            game = subrosa.load(path, legacy_rounding=legacy)
        assert subrosa.verify(game, subrosa.Solution.from_strategies({})).exact_values == (value,)


def test_every_limit_on_size_is_too_large():
    with pytest.raises(subrosa.TooLargeError, match="ways to report"):
        subrosa.load("avalon-mediated:players=10")
    methods = {
        "num_players": lambda _: 2,
        "turn": lambda self, state: subrosa.TERMINAL if state[1] or state[0] == self.depth else 0,
    }
    centipede = type("Centipede", (Counting,), methods)(depth=12_000, width=2)
    with pytest.raises(subrosa.TooLargeError, match="quasi-perfect"):
        subrosa.solve(centipede, refine="quasi-perfect", max_depth=1e5, time_limit=30)
    diagonal = [[int(row == column) for column in range(101)] for row in range(101)]
    with pytest.raises(subrosa.TooLargeError, match="correlated equilibrium"):
        subrosa.correlated_equilibrium(subrosa.from_matrices(diagonal, diagonal), time_limit=30)
    tiny = Fraction(1, 10**60)
    long = subrosa.Solution.from_strategies({1: {"1": {"1": tiny, "2": 1 - tiny}}})
    with pytest.raises(subrosa.TooLargeError, match="max_digits="):
        subrosa.best_response(subrosa.from_matrices([[1, 0], [0, 1]]), long, 0, max_digits=30)


@pytest.mark.parametrize(
    ("game", "name"),
    [
        ("missing.efg", "MissingFileError"),
        (kuhn_with(infoset=lambda _, state: "nothing"), "GameError"),
    ],
)
def test_a_traceback_shows_a_public_name(game, name):
    with pytest.raises(subrosa.Error) as caught:
        subrosa.solve(game)
    assert traceback.format_exception_only(caught.value)[0].startswith(f"subrosa.{name}: ")
    assert type(pickle.loads(pickle.dumps(caught.value))) is getattr(subrosa, name)


def test_every_exception_is_exported():
    classes = [subrosa.Error, subrosa.GameWarning]
    for each in classes:
        assert each.__module__ == "subrosa" and each.__name__ in subrosa.__all__
        classes += [child for child in each.__subclasses__() if child not in classes]


def test_an_argument_of_the_wrong_kind_is_a_type_error():
    for solvers in ("lp", 3, range(10**12)):
        with pytest.raises(TypeError, match="solvers must be a list of names"):
            subrosa.compare("kuhn", solvers=solvers)
    with pytest.raises(subrosa.OptionError, match="one name or more"):
        subrosa.compare("kuhn", solvers=[])
    for player in (0.5, None, True):
        with pytest.raises(TypeError, match="player must be"):
            subrosa.best_response("kuhn", "uniform", player)
    for call in (subrosa.load, subrosa.from_rules, subrosa.Solution.from_strategies):
        with pytest.raises(TypeError, match="not int"):
            call(3)


def test_a_best_response_holds_the_others_fixed():
    reply = subrosa.best_response("kuhn", "uniform", 0)
    assert reply.is_equilibrium and subrosa.verify("kuhn", reply).is_equilibrium
    whole = subrosa.Solution.from_strategies({player: reply.strategy(player) for player in (0, 1)})
    assert not subrosa.verify("kuhn", whole).is_equilibrium


def test_verify_tells_a_threat_from_a_subgame_perfect_equilibrium():
    Path("entry.efg").write_text(ENTRY)
    for answer, is_perfect in (("fight", False), ("share", True)):
        strategies = {0: {"1": {"stay out": 1}}, 1: {"1": {answer: 1}}}
        found = subrosa.verify("entry.efg", subrosa.Solution.from_strategies(strategies))
        assert (found.is_equilibrium, found.subgame_perfect) == (True, is_perfect)


@pytest.mark.parametrize(
    ("exact", "rounded"), [(Fraction(1, 3), 1 / 3), (10**5000, math.inf)], ids=["short", "long"]
)
def test_every_result_has_floats_and_fractions_and_a_repr(exact, rounded):
    game = subrosa.from_matrices([[exact]])
    solution = subrosa.solve(game)
    comparison = subrosa.compare(game, solvers=["lp"])
    listed = subrosa.equilibria(game)
    for result in (
        solution,
        listed[0],
        comparison.trials["lp"],
        subrosa.verify(game, solution),
        subrosa.correlated_equilibrium(game),
    ):
        assert result.exact_values == (exact, -exact)
        assert result.values == (rounded, -rounded)
        assert type(result.values[0]) is type(getattr(result, "nash_conv", 0.0)) is float
        assert str(rounded) in repr(result) and str(result)
    assert repr(comparison) and repr(listed)


def test_equality_leaves_out_the_time():
    game = subrosa.from_matrices([[3, -1], [-2, 1]])
    for call in (
        subrosa.solve,
        subrosa.equilibria,
        subrosa.correlated_equilibrium,
        subrosa.explore,
        lambda game: subrosa.best_response(game, "uniform", 0),
        lambda game: subrosa.compare(game, solvers=["lp", "cfr"], iterations=5),
    ):
        assert call(game) == call(game)
    assert subrosa.solve("kuhn") == subrosa.solve("kuhn") != subrosa.solve("kuhn", solver="cfr")


def test_a_player_with_a_blank_name_goes_by_the_number_in_the_table(tmp_path):
    path = tmp_path / "blank.nfg"
    path.write_text('NFG 1 R "" { "" "" } { 2 2 } 1 -1 0 0 0 0 3 -3')
    solution = subrosa.solve(path)
    assert "Player 2" in str(solution)
    assert solution.strategy("Player 2") == solution.strategy(1)
