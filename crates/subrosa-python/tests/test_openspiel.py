"""OpenSpiel's games, judged by OpenSpiel's own algorithms."""

import pickle
import subprocess
import sys
from fractions import Fraction

import open_spiel.python.games  # noqa: F401 (it registers the games that are written in Python)
import pyspiel
import pytest
from open_spiel.python import policy
from open_spiel.python.algorithms import expected_game_score, exploitability

import subrosa

GOOFSPIEL = "goofspiel(num_cards=3,imp_info=true)"


def returns(game, profile):
    is_simultaneous = game.get_type().dynamics == pyspiel.GameType.Dynamics.SIMULTANEOUS
    profiles = profile if is_simultaneous else [profile] * game.num_players()
    return expected_game_score.policy_value(game.new_initial_state(), profiles).tolist()


@pytest.mark.parametrize(
    "name",
    [
        "kuhn_poker",
        "kuhn_poker(players=3)",
        "python_kuhn_poker",
        "leduc_poker(suit_isomorphism=true)",
        "liars_dice(dice_sides=3)",
        "dark_hex(num_rows=2,num_cols=2)",
        "nim(pile_sizes=1;2;3)",
        "sheriff(max_bribe=1,max_items=1,num_rounds=1)",
        "first_sealed_auction(max_value=4)",
        "tiny_hanabi",
        "lewis_signaling",
        "matrix_brps",
        "matrix_shapleys_game",
        "matching_pennies_3p",
        "blotto(coins=5,fields=3)",
        "oshi_zumo(coins=4,size=1,horizon=3)",
        GOOFSPIEL,
        f"turn_based_simultaneous_game(game={GOOFSPIEL})",
        "misere(game=kuhn_poker())",
    ],
)
def test_openspiel_agrees_that_a_solution_is_an_equilibrium_with_its_values(name):
    theirs = pyspiel.load_game(name)
    solution = subrosa.solve(subrosa.from_openspiel(theirs))
    profile = solution.to_openspiel(theirs)
    assert solution.is_equilibrium
    assert exploitability.nash_conv(theirs, profile) == pytest.approx(solution.nash_conv, abs=1e-9)
    assert returns(theirs, profile) == pytest.approx(solution.values)


@pytest.mark.parametrize(
    "name",
    [
        "pig(winscore=3,diceoutcomes=3,horizon=5)",
        "catch(rows=4,columns=3)",
        "markov_soccer(horizon=1)",
        "markov_soccer(horizon=3)",
        "coop_box_pushing(horizon=1)",
        "hanabi(players=2,colors=1,ranks=2,hand_size=1,max_information_tokens=1)",
        "cliff_walking(height=3,width=3,horizon=4)",
        "repeated_game(stage_game=matrix_pd(),num_repetitions=2)",
        "python_iterated_prisoners_dilemma(max_game_length=2)",
    ],
)
def test_games_with_rewards_on_the_way_or_without_strings_for_their_sets(name):
    theirs = pyspiel.load_game(name)
    solution = subrosa.solve(subrosa.from_openspiel(theirs), solver="cfr", iterations=3)
    assert returns(theirs, solution.to_openspiel(theirs)) == pytest.approx(solution.values)


def test_a_game_of_perfect_information_whose_strings_forget_goes_by_its_histories():
    theirs = pyspiel.load_game("goofspiel(num_cards=4,points_order=descending)")
    with pytest.warns(subrosa.GameWarning, match="histories"):
        solution = subrosa.solve(subrosa.from_openspiel(theirs))
    # The game is symmetric.
    assert solution.exact_values == (0, 0)
    assert exploitability.nash_conv(theirs, solution.to_openspiel(theirs)) < 1e-9


@pytest.mark.parametrize("name", ["matrix_brps", GOOFSPIEL, "oshi_zumo(coins=4,size=1,horizon=3)"])
def test_a_simultaneous_games_solution_fits_its_turn_based_form(name):
    solution = subrosa.solve(subrosa.from_openspiel(name), solver="cfr", iterations=5)
    in_turn = pyspiel.convert_to_turn_based(pyspiel.load_game(name))
    gap = pyspiel.nash_conv(in_turn, solution.to_openspiel(in_turn))
    assert gap == pytest.approx(solution.nash_conv)


def test_the_odds_are_recovered_exactly():
    solution = subrosa.solve(subrosa.from_openspiel("leduc_poker"))
    known = Fraction(-1454920850547486749701863871533, 16995463438839962469905132501930)
    assert solution.exact_values == (known, -known)


def test_a_stored_solution_becomes_a_policy_for_both_halves_of_openspiel():
    theirs = pyspiel.load_game("kuhn_poker")
    solution = subrosa.solve(subrosa.from_openspiel(theirs), solver="cfr", iterations=10)
    assert list(solution.strategy(1)["2b"]) == ["Pass", "Bet"]
    profile = pickle.loads(pickle.dumps(solution)).to_openspiel(theirs)
    assert isinstance(profile, policy.TabularPolicy)
    assert profile.state_lookup.keys() == policy.TabularPolicy(theirs).state_lookup.keys()
    assert pyspiel.nash_conv(theirs, profile) == pytest.approx(solution.nash_conv)
    in_cpp = exploitability.nash_conv(theirs, profile, use_cpp_br=True)
    assert in_cpp == pytest.approx(solution.nash_conv)
    copied = pickle.loads(pickle.dumps(profile))
    assert exploitability.nash_conv(theirs, copied) == pytest.approx(solution.nash_conv)


def test_a_best_response_earns_what_openspiels_does():
    theirs = pyspiel.load_game("kuhn_poker(players=3)")
    game = subrosa.from_openspiel(theirs)
    rough = subrosa.solve(game, solver="cfr", iterations=2)
    expected = exploitability.best_response(theirs, rough.to_openspiel(theirs), 2)
    reply = subrosa.best_response(game, rough, 2)
    assert reply.values[2] == pytest.approx(expected["best_response_value"])


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("chess", subrosa.TooLargeError, r"chess\(\): .* max_nodes="),
        ("goofspiel", subrosa.TooLargeError, "more nodes than the limit"),
        ("phantom_ttt", subrosa.TooLargeError, "by sampling"),
        ("negotiation", subrosa.GameError, "samples its chance"),
        ("mfg_crowd_modelling", subrosa.GameError, "mean-field"),
        ("liars_dice_ir", subrosa.GameError, "(?s)lacks perfect recall.*one history"),
        ("kuhn", subrosa.GameError, "Unknown game"),
        ("kuhn_poker(cards=4)", subrosa.GameError, "cards"),
        (3, TypeError, "pyspiel.Game"),
    ],
)
def test_refusals(name, error, message):
    with pytest.raises(error, match=message):
        subrosa.from_openspiel(name)


@pytest.mark.parametrize("name", ["leduc_poker", "kuhn_poker(players=3)", "chess", "matrix_rps"])
def test_a_solution_of_another_game_is_refused(name):
    solution = subrosa.solve(subrosa.from_openspiel("kuhn_poker"))
    with pytest.raises(subrosa.SolutionError, match="is not for"):
        solution.to_openspiel(pyspiel.load_game(name))


def test_openspiel_and_numpy_are_optional():
    script = """
import sys
sys.modules.update(numpy=None, pyspiel=None, open_spiel=None, typing_extensions=None)
import subrosa
print(subrosa.solve(subrosa.from_matrices([[1, 0], [0, 1]])).values)
subrosa.from_openspiel("kuhn_poker")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "(0.5, -0.5)\n"
    assert result.stderr.endswith("pip install open-spiel\n")
