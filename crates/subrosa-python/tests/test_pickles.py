"""Games and results in pickles, copies and other processes."""

import copy
import multiprocessing
import pickle
from pathlib import Path

import pytest
from games import Counting, Kuhn, kuhn_with

import subrosa

ODD_LABELS = r"""EFG 2 R "" { "Chance" "" }
c "" 1 "" { "" 1/3 "" 2/3 } 1 "" { 1 -1 }
p "" 1 7 "a  \"name\"" { "a" "a" "" } 0  t "" 0  t "" 2 "" { 1/7 0 }  t "" 0
p "" 2 3 "" { " é " "b" } 0  t "" 3 "" { 0 5 }  t "" 0"""


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def from_a_file_that_is_gone(text):
    Path("game.efg").write_text(text, encoding="utf-8")
    game = subrosa.load("game.efg")
    Path("game.efg").unlink()
    return game


@pytest.mark.parametrize(
    "make",
    [
        lambda: subrosa.load("resistance:rounds=3"),
        lambda: from_a_file_that_is_gone(ODD_LABELS),
        lambda: subrosa.from_matrices([[3, "-1/3"], [-2, 10**50]], [[0, 1], [1, 0]]),
        lambda: subrosa.from_rules(kuhn_with(infoset_name=lambda *_: "the same")),
        lambda: subrosa.from_rules(Counting(depth=0)),
        lambda: subrosa.from_openspiel("kuhn_poker"),
    ],
)
def test_a_game_comes_back_with_its_labels_and_solutions(make):
    game = make()
    restored = pickled(game)
    solution = subrosa.solve(game)
    assert repr(restored) == repr(game)
    assert subrosa.solve(restored) == solution
    assert subrosa.verify(restored, solution).passed


def test_a_built_in_game_goes_by_name_however_large():
    assert len(pickle.dumps(subrosa.load("avalon"))) < 200


def test_a_game_meets_its_limits_and_warns_only_once():
    pickled(subrosa.from_matrices([[10**11_000]], max_digits=20_000))
    with pytest.warns(subrosa.GameWarning):
        game = subrosa.from_matrices([[2**0.5, 3**0.5]], [[10 - 2**0.5, 10 - 3**0.5]])
    pickled(game)


def test_a_file_without_perfect_recall_is_refused_before_it_is_sent():
    node = 'p "" 1 1 "" { "on" "off" } 0 '
    game = from_a_file_that_is_gone(f'EFG 2 R "" {{ "A" }} {node * 2} t "" 0 t "" 0 t "" 0')
    with pytest.raises(subrosa.GameError, match="perfect recall"):
        pickle.dumps(game)


@pytest.mark.parametrize("duplicate", [pickled, copy.copy, copy.deepcopy])
def test_a_solution_keeps_its_game(duplicate):
    Path("mine.csv").write_text("3,-1\n-2,1\n")
    solution = subrosa.solve("mine.csv")
    for restored in (duplicate(solution), duplicate(subrosa.equilibria("mine.csv"))[0]):
        assert restored.probabilities(0) == solution.probabilities(0)
        with pytest.raises(subrosa.FileError, match="will not overwrite"):
            restored.save("mine.csv")


def test_a_new_process_solves_games_that_it_is_sent():
    games = [subrosa.load("kuhn"), subrosa.from_rules(Kuhn())]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        solutions = pool.map_async(subrosa.solve, games).get(timeout=120)
    for game, solution in zip(games, solutions, strict=True):
        assert solution.probabilities(0, "J") == subrosa.solve(game).probabilities(0, "J")


def test_a_panic_is_an_internal_error():
    # Only Subrosa writes these trees, so the native half asserts that one is whole.
    players, kinds, order = subrosa._native.flatten(subrosa.from_matrices([[1]])._native)
    with pytest.raises(subrosa.InternalError, match="has a node; this is a bug in Subrosa"):
        subrosa._native.unflatten((players, kinds, order[:-1]))
