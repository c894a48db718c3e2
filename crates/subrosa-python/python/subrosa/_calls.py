"""The program's commands as functions."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from . import _native
from ._files import Path, files_among
from ._game import Game
from ._inputs import as_game, for_inputs
from ._numbers import to_float, to_floats
from ._options import Options, keywords
from ._results import Comparison, Correlated, Equilibria, Page, Trial, Verification
from ._rules import Rules
from ._solution import Solution, player_index

if TYPE_CHECKING:
    from datetime import timedelta

    from typing_extensions import Unpack


def solve(
    game: Game | Rules | Path,
    *,
    solver: str | None = None,
    refine: Literal["subgame-perfect", "quasi-perfect"] | None = None,
    against: Solution | Path | None = None,
    fix: Solution | Path | None = None,
    start: Solution | Path | None = None,
    lambda_: float | None = None,
    fold: bool = True,
    iterations: int | None = None,
    target: float | None = None,
    time_limit: float | str | timedelta | None = None,
    seed: int | None = None,
    checkpoint: Path | None = None,
    checkpoint_every: float | str | timedelta | None = None,
    updates: Literal["alternating", "simultaneous"] | None = None,
    averaging_delay: int | None = None,
    max_pivots: int | None = None,
    max_cells: int | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Finds an equilibrium, which with two players is exact unless `solver` says otherwise.

    The keywords are the flags of `subrosa solve`. One that the solver would ignore is refused.

    Args:
        game: A `Game`, or what `load` or `from_rules` takes.
        solver: `lp`, `lp-float`, `normal-form-lp`, `lemke`, `logit`, `cfr`, `cfr+`, `linear-cfr`,
            `dcfr`, `pcfr+`, `mccfr-chance`, `mccfr-external` or `mccfr-outcome`. By default it is
            one that suits the game.
        refine: Also play well after mistakes.
        against: Two players and a constant sum: of the optimal strategies, take those that earn
            most against this solution, or against `"uniform"` play.
        fix: Hold the information sets that this solution lists, and solve the rest.
        start: CFR: start from these strategies.
        lambda_: Stop the logit path at the quantal response equilibrium of this precision.
        fold: Merge the game's symmetries first.
        iterations: CFR: stop at this many, counting those in a checkpoint.
        target: CFR: stop at this NashConv.
        time_limit: Stop after these seconds. CFR then gives its answer so far, and others raise.
        seed: Monte Carlo CFR: the seed, which is 0 by default.
        checkpoint: CFR: resume from this file, and save to it now and then, at the end and on
            Ctrl-C.
        checkpoint_every: The seconds between checkpoints, which are 30 by default.
        updates: Full-width CFR: the order in which players learn.
        averaging_delay: Full-width CFR: leave this many iterations out of the average.
        max_pivots: Lemke's algorithm: give up after this many.
        max_cells: The normal-form LP: refuse a larger matrix.
    """
    game = as_game(game, options)
    with keywords(
        options,
        solver=solver,
        refine=refine,
        against=None if against is None else _opponents(against, options),
        fix=None if fix is None else _stored(fix, options),
        start=None if start is None else _stored(start, options),
        lambda_=lambda_,
        fold=fold,
        iterations=iterations,
        target=target,
        time_limit=time_limit,
        seed=seed,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        updates=updates,
        averaging_delay=averaging_delay,
        max_pivots=max_pivots,
        max_cells=max_cells,
    ) as given:
        found = _native.solve(game._native, game._source, given)
    inputs = files_among(fix, start, checkpoint, None if _is_uniform(against) else against)
    return Solution._of(found, game, inputs)


def best_response(
    game: Game | Rules | Path,
    against: Solution | Path,
    player: int | str,
    **options: Unpack[Options],
) -> Solution:
    """The pure strategy that earns `player` most against the others', exactly.

    The result holds the others' strategies too, and `exact_values` is what everyone then earns.
    Those strategies count as held fixed, so its `nash_conv` is 0 and `is_equilibrium` is `True`,
    even if the others could gain by deviating. `verify` holds them too. To score the whole
    profile, verify a copy from `Solution.from_strategies`.

    Args:
        against: A solution, or `"uniform"`. A player of whom it lists nothing picks uniformly.
        player: An index from 0, or a name.
    """
    game = as_game(game, options)
    index = player_index(game.players, player)
    opponents = _opponents(against, options)
    with keywords(options) as given:
        found = _native.best_response(game._native, game._source, opponents, index, given)
    return Solution._of(found, game, () if _is_uniform(against) else files_among(against))


def verify(
    game: Game | Rules | Path, solution: Solution | Path, **options: Unpack[Options]
) -> Verification:
    """Scores a solution's strategies by exact best response, and checks what it states."""
    game = as_game(game, options)
    with keywords(options) as given:
        found = _native.verify(game._native, _stored(solution, options), given)
    return Verification(
        _text=found["text"],
        passed=found["passed"],
        failures=tuple(found["failures"]),
        is_equilibrium=found["is_equilibrium"],
        subgame_perfect=found["subgame_perfect"],
        values=to_floats(found["values"]),
        exact_values=tuple(found["values"]),
        best_responses=to_floats(found["best_responses"]),
        exact_best_responses=tuple(found["best_responses"]),
        nash_conv=to_float(found["nash_conv"]),
        exact_nash_conv=found["nash_conv"],
    )


def equilibria(
    game: Game | Rules | Path,
    *,
    pure: bool = False,
    max_equilibria: int | None = None,
    time_limit: float | str | timedelta | None = None,
    max_cells: int | None = None,
    **options: Unpack[Options],
) -> Equilibria:
    """Lists all the extreme equilibria of a small game of two players.

    Args:
        pure: List the pure equilibria instead, for any number of players.
        max_equilibria: End the list at this length, which is 100,000 by default.
        time_limit: End the list after these seconds.
        max_cells: Refuse a reduced normal form of more cells. The default is a million.
    """
    game = as_game(game, options)
    with keywords(
        options,
        pure=pure,
        max_equilibria=max_equilibria,
        time_limit=time_limit,
        max_cells=max_cells,
    ) as given:
        found = _native.equilibria(game._native, game._source, given)
    return Equilibria(
        _solutions=tuple(Solution._of(solution, game) for solution in found["solutions"]),
        _summary=found["summary"],
        is_complete=found["is_complete"],
        stop=found["stop"],
        components=tuple(found["components"]),
    )


def correlated_equilibrium(
    game: Game | Rules | Path,
    *,
    time_limit: float | str | timedelta | None = None,
    max_cells: int | None = None,
    **options: Unpack[Options],
) -> Correlated:
    """A small game's correlated equilibrium of the greatest total payoff, for any players."""
    game = as_game(game, options)
    with keywords(options, time_limit=time_limit, max_cells=max_cells) as given:
        found = _native.correlated(game._native, given)
    return Correlated(
        _text=found["text"],
        values=to_floats(found["exact_values"]),
        exact_values=tuple(found["exact_values"]),
        distribution={tuple(draw): probability for draw, probability in found["distribution"]},
    )


def compare(
    game: Game | Rules | Path,
    *,
    solvers: Sequence[str] | None = None,
    iterations: int | None = None,
    target: float | None = None,
    time_limit: float | str | timedelta | None = None,
    seed: int | None = None,
    fold: bool = True,
    **options: Unpack[Options],
) -> Comparison:
    """Runs solvers side by side: those named in `solvers`, or all that apply.

    Without `iterations`, each kind of CFR runs to a NashConv of 1e-6 or for two seconds.
    `time_limit` is for each solver, and the other keywords are as for `solve`.
    """
    game = as_game(game, options)
    with keywords(
        options,
        solvers=solvers,
        iterations=iterations,
        target=target,
        time_limit=time_limit,
        seed=seed,
        fold=fold,
    ) as given:
        found = _native.compare(game._native, game._title, given)
    trials = {
        trial["solver"]: Trial(
            values=tuple(trial["values"]),
            exact_values=None if trial["exact_values"] is None else tuple(trial["exact_values"]),
            nash_conv=trial["nash_conv"],
            is_equilibrium=trial["is_equilibrium"],
            iterations=trial["iterations"],
            seconds=trial["seconds"],
            stop=trial["stop"],
            curve=tuple(trial["curve"]),
        )
        for trial in found["trials"]
    }
    return Comparison(
        _text=found["text"],
        exact_value=found["exact_value"],
        trials=trials,
        skipped=dict(found["skipped"]),
        svg=found["svg"],
    )


def explore(
    game: Game | Rules | Path, solution: Solution | Path | None = None, **options: Unpack[Options]
) -> Page:
    """A page on which to click through `solution`, or the game's own solution if none is given."""
    game = as_game(game, options)
    stored = None if solution is None else _stored(solution, options)
    with keywords(options) as given:
        html = _native.explore(game._native, game._title, stored, given)
    return Page(html=html, _inputs=game._files + files_among(solution))


def _stored(solution: Solution | Path, options: Options) -> _native.Solution:
    if isinstance(solution, Solution):
        return solution._native
    if isinstance(solution, str | os.PathLike):
        return Solution.load(solution, **for_inputs(options))._native
    raise TypeError(
        f"expected a Solution or its path, not {type(solution).__name__}; "
        "Solution.from_strategies makes one from a dict"
    )


def _opponents(against: Solution | Path, options: Options) -> _native.Solution:
    # A solution that lists nothing stands for uniform play.
    return _stored(Solution.from_strategies({}) if _is_uniform(against) else against, options)


def _is_uniform(against: object) -> bool:
    return isinstance(against, str) and against.lower() == "uniform"
