"""Lists extreme equilibria beside lrsnash, of Debian's lrslib, and times both, as Markdown tables.

It ends the run if the two lists differ. A time is the processor's, for the whole process.
"""

import argparse
import json
import random
import shutil
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from measure import unit, with_cpu_time

Matrix = list[list[Fraction]]
# Each player's probabilities, followed by their own payoff.
Equilibrium = tuple[tuple[Fraction, ...], ...]

# The rows, the columns, and how many values a payoff can take. Few values make a game degenerate.
TIMED = [(10, 10, 1000), (15, 15, 1000), (15, 15, 10**6), (15, 15, 10), (15, 15, 2), (6, 40, 1000)]
SMALL_GAMES = 400


@dataclass(frozen=True)
class Game:
    first: Matrix
    second: Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.first), len(self.first[0])

    def as_nfg(self) -> str:
        rows, columns = self.shape
        cells = (f"{self.first[i][j]} {self.second[i][j]}" for j in range(columns) for i in range(rows))
        return "\n".join([f'NFG 1 R "" {{ "Row" "Column" }} {{ {rows} {columns} }}', *cells])

    def for_lrsnash(self) -> str:
        """Payoffs are raised to be positive, as lrsnash needs."""
        lines = (" ".join(str(payoff + self.shift) for payoff in row) for row in self.first + self.second)
        return "\n".join(["{} {}".format(*self.shape), *lines, ""])

    @property
    def shift(self) -> Fraction:
        return 1 - min(map(min, self.first + self.second))


def random_game(luck: random.Random, rows: int, columns: int, values: int) -> Game:
    def matrix() -> Matrix:
        return [[Fraction(luck.randrange(values)) for _ in range(columns)] for _ in range(rows)]

    return Game(matrix(), matrix())


@dataclass(frozen=True)
class Bench:
    program: str
    folder: Path
    seeds: int

    def subrosa(self, game: Game) -> tuple[list[Equilibrium], float]:
        path = self.folder / "game.nfg"
        path.write_text(game.as_nfg())
        text, seconds = with_cpu_time(self.program, "equilibria", path, "--json", "--threads", 1)
        equilibria = []
        for entry in json.loads(text)["equilibria"]:
            players = []
            for count, played, value in zip(
                game.shape, entry["strategy"], entry["exact_values"], strict=True
            ):
                weights = {action["index"]: action["probability"] for action in played["actions"]}
                players.append(
                    (*(Fraction(weights.get(index, 0)) for index in range(count)), Fraction(value))
                )
            equilibria.append(tuple(players))
        return equilibria, seconds

    def lrsnash(self, game: Game) -> tuple[list[Equilibrium], float]:
        """It prints some of player 2's strategies, and then the one of player 1 that meets them all.

        A line has the player, the probabilities, and the other player's payoff.
        """
        path = self.folder / "game.txt"
        path.write_text(game.for_lrsnash())
        text, seconds = with_cpu_time("lrsnash", path)
        equilibria: list[Equilibrium] = []
        waiting: list[list[Fraction]] = []
        for line in text.splitlines():
            if line.startswith("2 "):
                waiting.append([Fraction(word) for word in line.split()[1:]])
            elif line.startswith("1 "):
                *rows, second_value = map(Fraction, line.split()[1:])
                for *columns, first_value in waiting:
                    equilibria.append(
                        ((*rows, first_value - game.shift), (*columns, second_value - game.shift))
                    )
                waiting = []
        return equilibria, seconds

    def both(self, game: Game) -> tuple[int, float, float]:
        """The number of equilibria, and Subrosa's and lrsnash's seconds."""
        ours, our_seconds = self.subrosa(game)
        theirs, their_seconds = self.lrsnash(game)
        if sorted(ours) != sorted(set(theirs)):
            raise SystemExit(f"Subrosa lists {len(ours)} and lrsnash {len(theirs)} in\n{game.as_nfg()}")
        return len(ours), our_seconds, their_seconds


def agreement(bench: Bench) -> None:
    luck = random.Random(0)
    total = 0
    for _ in range(SMALL_GAMES):
        game = random_game(luck, luck.randint(2, 8), luck.randint(2, 8), luck.choice([2, 3, 5, 1000]))
        if luck.random() < 0.2:
            game = Game(game.first, [[-payoff for payoff in row] for row in game.first])
        total += bench.both(game)[0]
    print(f"\nBoth list the same {total:,} equilibria in {SMALL_GAMES} games of up to 8 by 8.")


def speed(bench: Bench) -> None:
    print(f"\nMeans over {bench.seeds} random games\n")
    print("| Game | Payoffs | Equilibria | Subrosa | lrsnash | Ratio |")
    print("|---|---|--:|--:|--:|--:|")
    for rows, columns, values in TIMED:
        games = (random_game(random.Random(seed), rows, columns, values) for seed in range(bench.seeds))
        count, ours, theirs = map(statistics.mean, zip(*map(bench.both, games), strict=True))
        print(
            f"| {rows} by {columns} | 0 to {values - 1:,} | {count:,.0f} "
            f"| {unit(ours)} | {unit(theirs)} | {theirs / ours:.0f} |",
            flush=True,
        )


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {"agreement": agreement, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subrosa", required=True, help="the program")
    parser.add_argument("--seeds", type=int, default=3, help="the games of each kind that are timed")
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    if not shutil.which("lrsnash"):
        parser.error("lrsnash is not on the PATH; Debian has it in the package lrslib")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.subrosa, Path(folder), arguments.seeds)
        for name in arguments.parts or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
