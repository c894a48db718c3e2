"""Whole Python scripts, from import to answer: Subrosa's beside OpenSpiel's and Nashpy's.

Each script runs on one thread, and prints a number on which both sides must agree.
"""

import argparse
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from measure import unit, with_cpu_time
from targets import heading, row

# A script is run again until it has had this many runs or seconds, and its best time counts.
MOST_RUNS = 3
REPEAT_SECONDS = 3.0
# A value is within NashConv of the exact one, and both sides stop at this NashConv.
TARGET = 1e-4

OURS_ON_OPEN_SPIEL = """
import pyspiel, subrosa
game = pyspiel.load_game("{game}")
solution = subrosa.solve(subrosa.from_openspiel(game), threads=1, {options})
{then}
print(solution.values[0])
"""
# This is OpenSpiel's C++ solver. It measures seldom, so that nearly all its time goes to iterations.
THEIR_CFR = """
import pyspiel
game = pyspiel.load_game("{game}")
solver = pyspiel.CFRPlusSolver(game)
while pyspiel.nash_conv(game, solver.average_policy()) > {target}:
    for _ in range(50):
        solver.evaluate_and_update_policy()
print(pyspiel.expected_returns(game.new_initial_state(), solver.average_policy(), -1, True)[0])
"""
THEIR_LP = """
import pyspiel
from open_spiel.python.algorithms import sequence_form_lp
print(sequence_form_lp.solve_zero_sum_game(pyspiel.load_game("{game}"))[0])
"""
MATRICES = """
import numpy, {package}
a, b = numpy.random.default_rng(1).{draw}
"""


@dataclass(frozen=True)
class Race:
    work: str
    ours: str
    peer: str
    theirs: str


def open_spiel() -> Iterator[Race]:
    def ours(game: str, options: str = "", then: str = "") -> str:
        return OURS_ON_OPEN_SPIEL.format(game=game, options=options, then=then)

    by_cfr = f'solver="cfr+", target={TARGET}'
    their_cfr = THEIR_CFR.format(game="leduc_poker", target=TARGET)
    with_policy = ours("leduc_poker", by_cfr, "solution.to_openspiel(game)")
    yield Race("Leduc, `cfr+` to 1e-4", ours("leduc_poker", by_cfr), "CFR+", their_cfr)
    yield Race("The same, and `to_openspiel`", with_policy, "CFR+", their_cfr)
    yield Race("Leduc, exactly", ours("leduc_poker"), "CFR+ to 1e-4", their_cfr)
    for name, game in [("Kuhn", "kuhn_poker"), ("Leduc", "leduc_poker")]:
        yield Race(f"{name}, exactly", ours(game), "Sequence-form LP", THEIR_LP.format(game=game))


def nashpy() -> Iterator[Race]:
    def race(work: str, draw: str, ours: str, peer: str, theirs: str) -> Race:
        our_start, their_start = (MATRICES.format(package=name, draw=draw) for name in ("subrosa", "nashpy"))
        return Race(work, f"{our_start}print({ours})", f"`{peer}`", f"{their_start}print({theirs})")

    value = "subrosa.solve(subrosa.from_matrices(a), threads=1).values[0]"
    their_value = "(lambda x, y: x @ a @ y)(*nashpy.Game(a).linear_program())"
    for size in (10, 100, 300):
        shape = (2, size, size)
        for kind, draw in [("integers", f"integers(1000, size={shape})"), ("floats", f"random({shape})")]:
            yield race(f"Zero sum, {size} by {size} {kind}", draw, value, "linear_program", their_value)

    count = "len(subrosa.equilibria(subrosa.from_matrices(a, b), threads=1))"
    their_count = "len(list(nashpy.Game(a, b).vertex_enumeration()))"
    for size in (6, 10):
        work = f"All equilibria, {size} by {size} floats"
        yield race(work, f"random({(2, size, size)})", count, "vertex_enumeration", their_count)


def measure(script: str, cap: int) -> tuple[float, float]:
    """The number that `script` prints and its best CPU time, which is infinite past `cap` seconds."""
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_CPU, ({cap}, {cap}))\n"
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < REPEAT_SECONDS:
        try:
            printed, seconds = with_cpu_time(sys.executable, "-c", limit + script)
        except subprocess.CalledProcessError as failure:
            if failure.returncode > 0:
                raise SystemExit(failure.stderr) from failure
            return math.nan, math.inf
        times.append(seconds)
    return float(printed), min(times)


def table(title: str, races: Iterator[Race], cap: int) -> None:
    heading(title, "Work", "Subrosa", "Peer", "Its time", "Ratio")
    measured: dict[str, tuple[float, float]] = {}
    for race in races:
        for script in (race.ours, race.theirs):
            if script not in measured:
                measured[script] = measure(script, cap)
        our_answer, ours = measured[race.ours]
        their_answer, theirs = measured[race.theirs]
        if abs(our_answer - their_answer) > 2 * TARGET * max(1, abs(our_answer)):
            raise SystemExit(f"{race.work}: Subrosa prints {our_answer}, and the peer {their_answer}")
        over = "over " if theirs > cap else ""
        theirs = min(theirs, cap)
        row(race.work, unit(ours), race.peer, over + unit(theirs), f"{over}{theirs / ours:.1f}")


def main() -> None:
    parts = {"open-spiel": ("Beside OpenSpiel", open_spiel), "nashpy": ("Beside Nashpy", nashpy)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=int, default=120, help="the CPU seconds at which a script is stopped")
    parser.add_argument("parts", nargs="*", metavar=" | ".join(parts))
    arguments = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    for name in arguments.parts or parts:
        if name not in parts:
            parser.error(f"unknown part: {name}")
        title, races = parts[name]
        table(title, races(), arguments.cap)


if __name__ == "__main__":
    main()
