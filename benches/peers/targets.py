"""The exact solvers beside CFR, HiGHS and each other, and the program's memory, as Markdown tables.

Unless a table says otherwise, a time is one thread's on a game that is already compiled or read.
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from games import BUILT_IN, open_spiel_files, random_matrix
from measure import Subrosa, run, timed, unit

CFR_TARGET = 1e-6
# Work is run again until it has had this many runs or seconds, and its best time counts.
MOST_RUNS = 5
REPEAT_SECONDS = 1.0
# The second has ten times the nodes of the first.
GROWING_GAMES = ["leduc:ranks=13", "leduc:ranks=28"]
KIB_IN_MIB = 1024


def best(measure: Callable[[], float]) -> float:
    start = time.perf_counter()
    times = [measure()]
    while len(times) < MOST_RUNS and time.perf_counter() - start < REPEAT_SECONDS:
        times.append(measure())
    return min(times)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---|" + "--:|" * (len(columns) - 1))


def label(game: str) -> str:
    return f"`{Path(game).name}`"


@dataclass(frozen=True)
class Bench(Subrosa):
    games: Path
    # The seconds after which a solver is stopped. Its time is then infinite.
    cap: float
    baseline: str | None

    def exact(self, game: str, solver: str) -> tuple[float, float | None]:
        """An exact solver's seconds, and the first player's value."""
        value = None

        def once() -> float:
            nonlocal value
            try:
                result = self.solve(game, "--solver", solver, "--time-limit", f"{self.cap}s")
            except subprocess.CalledProcessError as failure:
                if "time limit" not in failure.stderr:
                    raise SystemExit(f"{solver} fails on {game}: {failure.stderr}") from failure
                return math.inf
            value = result["values"][0]
            return float(result["seconds"]["solve"])

        return best(once), value

    def unfolded_cfr(self, game: str) -> float:
        flags = ["--solver", "pcfr+", "--no-fold", "--target", CFR_TARGET, "--time-limit", f"{self.cap}s"]
        result = self.solve(game, *flags)
        return result["seconds"]["solve"] if result["stop"] == "target" else math.inf

    def time(self, seconds: float) -> str:
        return f"over {unit(self.cap)}" if math.isinf(seconds) else unit(seconds)

    def ratio(self, above: float, below: float) -> str:
        """One time over another, or the bound that the cap gives."""
        if math.isinf(below):
            return "" if math.isinf(above) else f"under {above / self.cap:.2f}"
        return f"over {self.cap / below:.1f}" if math.isinf(above) else f"{above / below:.1f}"


def lp_table(bench: Bench, kind: str, games: Iterable[object]) -> None:
    title = f"`lp` on {kind}, beside `pcfr+ --no-fold` to a NashConv of {CFR_TARGET:g} and HiGHS"
    heading(title, "Game", "Nodes", "`lp`", "`pcfr+`", "Ratio", "HiGHS", "Ratio")
    for game in map(str, games):
        ours, value = bench.exact(game, "lp")
        cells = [label(game), f"{count_nodes(bench, game):,}", bench.time(ours)]
        for peer in (partial(bench.unfolded_cfr, game), partial(bench.highs, game, value, bench.cap)):
            theirs = best(peer)
            cells += [bench.time(theirs), bench.ratio(theirs, ours)]
        row(*cells)


def count_nodes(bench: Bench, game: str) -> int:
    return int(json.loads(run(bench.program, "info", game, "--json"))["nodes"])


def built_in(bench: Bench) -> None:
    lp_table(bench, "built-in games", BUILT_IN)


def exported(bench: Bench) -> None:
    lp_table(bench, "OpenSpiel's games", open_spiel_files(bench.games, shuffled=False))


def shuffled(bench: Bench) -> None:
    lp_table(bench, "shuffled copies", open_spiel_files(bench.games, shuffled=True))


def dense(bench: Bench) -> None:
    heading("`lp` on dense 400 by 400 games", "Seed", "`lp`", "HiGHS", "`lp` over HiGHS")
    for seed in (1, 2, 3):
        game = str(random_matrix(bench.games, 400, seed, constant_sum=True))
        ours, value = bench.exact(game, "lp")
        theirs = best(partial(bench.highs, game, value, bench.cap))
        row(seed, bench.time(ours), bench.time(theirs), bench.ratio(ours, theirs))


def lemke(bench: Bench) -> None:
    heading("`lemke` beside `lp`", "Game", "`lemke`", "`lp`", "`lemke` over `lp`")
    for game in ["leduc", "liars-dice", *(f"resistance:players={players}" for players in range(5, 11))]:
        by_lemke, _ = bench.exact(game, "lemke")
        by_lp, _ = bench.exact(game, "lp")
        row(label(game), bench.time(by_lemke), bench.time(by_lp), bench.ratio(by_lemke, by_lp))


def bimatrix(bench: Bench) -> None:
    heading("`lemke` on random 100 by 100 games of a general sum", "Games", "Median", "Worst")
    games = [random_matrix(bench.games, 100, seed, constant_sum=False) for seed in range(1, 21)]
    times = [bench.exact(str(game), "lemke")[0] for game in games]
    row(len(times), bench.time(statistics.median(times)), bench.time(max(times)))


def process(bench: Bench) -> None:
    title = "Our whole process on two threads, beside HiGHS's solve alone"
    heading(title, "Game", "Subrosa", "HiGHS", "Ratio")
    game = "resistance:players=8"
    solve = partial(bench.solve, game, threads=2)
    ours = best(partial(timed, solve))
    theirs = bench.highs(game, solve()["values"][0])
    row(label(game), unit(ours), unit(theirs), bench.ratio(theirs, ours))


def footprint(bench: Bench, program: str, game: str, flags: list[str]) -> list[str]:
    """A whole process's time and peak memory. GNU time measures that, since a child of this process
    would inherit its peak."""
    report = bench.folder / "memory"
    words = [program, "solve", game, "--threads", 2, *flags]
    seconds = timed(partial(run, "/usr/bin/time", "--format", "%M", "--output", report, *words))
    return [unit(seconds), f"{int(report.read_text()) / KIB_IN_MIB:.0f} MiB"]


def memory(bench: Bench) -> None:
    heading("Whole processes on two threads", "Game", "Nodes", "Solver", "Time", "Peak memory")
    ten_players = "resistance:players=10"
    solvers = {"lp": [], "pcfr+": ["--iterations", "100"]}
    for game in [ten_players, *GROWING_GAMES]:
        nodes = f"{count_nodes(bench, game):,}"
        for solver, stop in solvers.items():
            flags = ["--solver", solver, *stop]
            row(label(game), nodes, f"`{solver}`", *footprint(bench, bench.program, game, flags))
            if bench.baseline and game == ten_players:
                cells = footprint(bench, bench.baseline, game, flags)
                row(label(game), nodes, f"The baseline's `{solver}`", *cells)


def main() -> None:
    tables = [built_in, exported, shuffled, dense, lemke, bimatrix, process, memory]
    parts = {table.__name__.replace("_", "-"): table for table in tables}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subrosa", required=True, help="the program")
    parser.add_argument("--games", required=True, type=Path, help="the folder that keeps the games' files")
    parser.add_argument("--cap", type=float, default=10, help="the seconds after which a solver is stopped")
    parser.add_argument("--baseline", help="an older program, to compare memory with")
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    arguments.games.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.subrosa, Path(folder), arguments.games, arguments.cap, arguments.baseline)
        for name in arguments.parts or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
