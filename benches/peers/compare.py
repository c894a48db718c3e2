"""Subrosa beside its peers, on the same games, in one run. `run` installs the peers and calls this."""

import argparse
import contextlib
import io
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import LiteEFG
import pyspiel
from LiteEFG.baselines import CFRplus

from measure import Subrosa, run, timed, unit

OPEN_SPIEL_NAMES = {"kuhn": "kuhn_poker", "leduc": "leduc_poker", "liars-dice": "liars_dice"}


@dataclass(frozen=True)
class Programs(Subrosa):
    cfr: str

    def cfr_program(self, path: Path, method: str, iterations: int) -> str:
        return run(self.cfr, "-i", path, "-m", method, "-d", "cfr-plus", "-p", 1, "-t", iterations)


def best_in_turn(rounds: int, *works: Callable[[], object]) -> list[float]:
    return [
        min(times) for times in zip(*([timed(work) for work in works] for _ in range(rounds)), strict=True)
    ]


def each_step(step: Callable[[], object]) -> float:
    """The median seconds of a step, over about two seconds."""
    times = [timed(step) for _ in range(3)]
    while sum(times) < 2:
        times.append(timed(step))
    return statistics.median(times)


def show(what: str, peer: str, ours: float, theirs: float) -> None:
    print(f"| {what} | {peer} | {unit(ours)} | {unit(theirs)} | {theirs / ours:.1f} |", flush=True)


def lite_efg_step(game: Any) -> Callable[[], None]:
    with contextlib.redirect_stdout(io.StringIO()):
        graph = CFRplus.graph()
        environment = LiteEFG.OpenSpielEnv(game, traverse_type="Enumerate", regenerate=True)
        environment.set_graph(graph)

    def step() -> None:
        graph.update_graph(environment)
        environment.update_strategy(graph.current_strategy())

    return step


def full_width(programs: Programs) -> None:
    for name, iterations in [("leduc", 10_000), ("liars-dice", 300), ("resistance", 5_000)]:
        what, path = f"A CFR+ iteration, {name}", programs.export(name, "efg")
        runs = (programs.solve(name, "--solver", "cfr+", "--iterations", 20_000) for _ in range(3))
        ours = min(result["seconds"]["solve"] for result in runs) / 20_000
        if name in OPEN_SPIEL_NAMES:
            game = pyspiel.load_game(OPEN_SPIEL_NAMES[name])
            show(what, "LiteEFG", ours, each_step(lite_efg_step(game)))
        else:
            game = pyspiel.load_efg_game(path.read_text())
        show(what, "OpenSpiel", ours, each_step(pyspiel.CFRPlusSolver(game).evaluate_and_update_policy))
        works = (partial(programs.cfr_program, path, "full", count) for count in (1, iterations + 1))
        short, long = best_in_turn(3, *works)
        show(what, "`cfr`", ours, (long - short) / iterations)


def sampling(programs: Programs) -> None:
    game = pyspiel.load_game("leduc_poker")
    kinds = [
        ("external", pyspiel.ExternalSamplingMCCFRSolver, 20_000),
        ("outcome", pyspiel.OutcomeSamplingMCCFRSolver, 100_000),
    ]
    for kind, make, iterations in kinds:
        ours, theirs = [], []
        for seed in range(10):
            result = programs.solve(
                "leduc", "--solver", f"mccfr-{kind}", "--iterations", iterations, "--seed", seed
            )
            ours.append((result["seconds"]["solve"], result["nash_conv"]))
            solver, start = make(game, seed=seed), time.perf_counter()
            for _ in range(iterations):
                solver.run_iteration()
            theirs.append(
                (time.perf_counter() - start, pyspiel.nash_conv(game, solver.average_policy(), True))
            )
        times = (statistics.median(seconds for seconds, _ in runs) / iterations for runs in (ours, theirs))
        show(f"An {kind}-sampling iteration, leduc", "OpenSpiel", *times)
        gaps = [statistics.mean(gap for _, gap in runs) for runs in (ours, theirs)]
        print(f"| Its mean NashConv after {iterations:,} | OpenSpiel | {gaps[0]:.3f} | {gaps[1]:.3f} | |")


def exact(programs: Programs) -> None:
    for players in (8, 9):
        game = f"resistance:players={players}"
        (ours,) = best_in_turn(3, partial(programs.solve, game))
        theirs = programs.highs(game, programs.solve(game)["values"][0])
        show(f"Solving {players} players: our whole process, its solve alone", "HiGHS", ours, theirs)
    if shutil.which("glpsol"):
        glpk = partial(run, "glpsol", "--xcheck", "--lp", programs.export("leduc", "lp"))
        show(
            "Solving leduc exactly, whole process",
            "GLPK",
            *best_in_turn(10, partial(programs.solve, "leduc"), glpk),
        )
    else:
        print("| Solving leduc exactly | GLPK is not installed | | | |")


def loading(programs: Programs) -> None:
    path = programs.export("liars-dice", "efg")
    ours = partial(run, programs.program, "info", path)
    times = best_in_turn(5, ours, partial(programs.cfr_program, path, "external", 1))
    show("Loading liars-dice: our `info`, its one sampled iteration", "`cfr`", *times)


def search(programs: Programs) -> None:
    """Each plays the first seat of Leduc against random moves, with random rollouts and the same constant."""
    game, games, iterations = pyspiel.load_game("leduc_poker"), 40, 10_000
    bot = pyspiel.ISMCTSBot(0, pyspiel.RandomRolloutEvaluator(1, 0), 26.0, iterations)

    def theirs() -> float:
        luck, searches, start = random.Random(0), 0, time.perf_counter()
        for _ in range(games):
            state = game.new_initial_state()
            while not state.is_terminal():
                is_own = state.current_player() == 0
                searches += is_own
                state.apply_action(bot.step(state) if is_own else luck.choice(state.legal_actions()))
        return (time.perf_counter() - start) / searches / iterations

    def ours(name: str) -> float:
        path = programs.folder / "games.jsonl"
        path.unlink(missing_ok=True)
        flags = ["--seat", f"1={name}:iterations={iterations}", "--seat", "2=random", "--out", path]
        work = partial(run, programs.program, "arena", "leduc", *flags, "--games", games, "--threads", 1)
        return timed(work) / path.read_text().count('"1: ') / iterations

    names = ["so-ismcts", "mo-ismcts", "mt-ismcts"]
    rounds = [[theirs(), *map(ours, names)] for _ in range(5)]
    peer, *times = (min(column) for column in zip(*rounds, strict=True))
    for name, seconds in zip(names, times, strict=True):
        show(f"A `{name}` iteration, leduc", "OpenSpiel", seconds, peer)


def main() -> None:
    parts = {"cfr": full_width, "sampling": sampling, "exact": exact, "loading": loading, "search": search}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subrosa", required=True)
    parser.add_argument("--cfr", required=True)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    print("| Work | Peer | Subrosa | The peer | Ratio |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            parts[name](Programs(arguments.subrosa, Path(folder), arguments.cfr))


if __name__ == "__main__":
    main()
