"""Follows the logit path beside Gambit, and times both, as a Markdown table.

A time is the processor's: Subrosa's for its whole process, and Gambit's for the call alone, on a game that it
has already read. It ends the run if Subrosa misses the precision. The sample games are included if
SUBROSA_SAMPLE_GAMES names their folder.
"""

import argparse
import csv
import json
import math
import multiprocessing
import os
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pygambit

from measure import Subrosa, unit, with_cpu_time

# The share of the payoffs' range that Subrosa's NashConv may be, and Gambit's largest regret.
PRECISION = 1e-9
# Two answers count as one if no player's payoffs differ by more than this share of the range.
SAME = 1e-5
# The quantal response equilibria are compared at this lambda, over the payoffs' range.
LAMBDA = 10

# The players, the actions of each, and how many values a payoff can take. Few values make ties.
RANDOM = [(3, 2, 1000), (3, 4, 1000), (4, 3, 1000), (4, 4, 1000), (4, 4, 3)]


@dataclass(frozen=True)
class Answer:
    payoffs: list[float]
    seconds: float


@dataclass(frozen=True)
class Trial:
    ours: Answer
    # None if Gambit fails, or passes the cap.
    theirs: Answer | None
    same_end: bool
    same_on_the_way: bool


def read(path: Path) -> Any:
    return (pygambit.read_nfg if path.suffix == ".nfg" else pygambit.read_efg)(str(path))


def ask_gambit(path: Path, precision: float | None) -> Answer | None:
    """The end of the path, or the point at lambda = `precision`."""
    game = read(path)
    start = time.process_time()
    if precision is None:
        result = pygambit.nash.logit_solve(game, maxregret=PRECISION)
        profile = result.equilibrium if result.success else None
    else:
        points = pygambit.qre.logit_solve_lambda(game, precision)
        profile = points[0].profile if points else None
    seconds = time.process_time() - start
    if profile is None:
        return None
    return Answer([float(profile.payoffs[player]) for player in game.players], seconds)


@dataclass(frozen=True)
class Bench:
    subrosa: Subrosa
    cap: float

    def gambit(self, path: Path, precision: float | None = None) -> Answer | None:
        # Gambit cannot be interrupted, so it runs in a process of its own.
        with multiprocessing.Pool(1) as pool:
            try:
                return pool.apply_async(ask_gambit, (path, precision)).get(self.cap)
            except multiprocessing.TimeoutError:
                return None

    def trial(self, path: Path) -> Trial:
        game = read(path)
        span = float(game.max_payoff - game.min_payoff) or 1.0

        def agree(payoffs: list[float], theirs: Answer | None) -> bool:
            return theirs is not None and all(
                abs(a - b) <= SAME * span for a, b in zip(payoffs, theirs.payoffs, strict=True)
            )

        flags = ["--solver", "logit", "--json", "--threads", 1]
        text, seconds = with_cpu_time(self.subrosa.program, "solve", path, *flags)
        found = json.loads(text)
        if found["nash_conv"] > PRECISION * span:
            raise SystemExit(f"Subrosa's NashConv is {found['nash_conv']} in {path}")
        theirs = self.gambit(path)
        on_the_way = self.subrosa.solve(str(path), "--lambda", LAMBDA / span)["values"]
        return Trial(
            ours=Answer(found["values"], seconds),
            theirs=theirs,
            same_end=agree(found["values"], theirs),
            same_on_the_way=agree(on_the_way, self.gambit(path, LAMBDA / span)),
        )

    def row(self, name: str, paths: Iterator[Path]) -> None:
        trials = [self.trial(path) for path in paths]
        ours = [trial.ours.seconds for trial in trials]
        theirs = [trial.theirs.seconds for trial in trials if trial.theirs]
        cells = [
            name,
            len(trials),
            *median_and_worst(ours),
            len(theirs),
            *median_and_worst(theirs),
            sum(trial.same_end for trial in trials),
            sum(trial.same_on_the_way for trial in trials),
        ]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def median_and_worst(seconds: list[float]) -> list[str]:
    return [unit(statistics.median(seconds)), unit(max(seconds))] if seconds else ["", ""]


def samples(folder: Path) -> Iterator[Path]:
    with (folder / "expected.tsv").open() as listing:
        for game in csv.DictReader(listing, delimiter="\t"):
            if int(game["players"]) > 2 and game["perfect_recall"] == "yes":
                yield folder / game["file"]


def random_games(path: Path, actions: list[int], values: int, seeds: int) -> Iterator[Path]:
    """Writes each game to `path` in turn."""
    names = " ".join(f'"{player + 1}"' for player in range(len(actions)))
    header = f'NFG 1 R "" {{ {names} }} {{ {" ".join(map(str, actions))} }}'
    for seed in range(seeds):
        luck = random.Random(seed)
        payoffs = (luck.randrange(values) for _ in range(len(actions) * math.prod(actions)))
        path.write_text(f"{header}\n{' '.join(map(str, payoffs))}\n")
        yield path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subrosa", required=True, help="the program")
    parser.add_argument("--seeds", type=int, default=20, help="the random games of each kind")
    parser.add_argument("--cap", type=float, default=30, help="the seconds that Gambit has for a game")
    arguments = parser.parse_args()
    print("| Games | Count | Median | Worst | Gambit solves | Median | Worst | Same end | Same on the way |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bench = Bench(Subrosa(arguments.subrosa, folder), arguments.cap)
        if sample_games := os.environ.get("SUBROSA_SAMPLE_GAMES"):
            bench.row("Sample games", samples(Path(sample_games) / "public"))
        bench.row("`kuhn:players=3`", iter([bench.subrosa.export("kuhn:players=3", "efg")]))
        for players, actions, values in RANDOM:
            games = random_games(folder / "game.nfg", [actions] * players, values, arguments.seeds)
            bench.row(f"{players} players, {actions} actions, payoffs 0 to {values - 1}", games)


if __name__ == "__main__":
    main()
