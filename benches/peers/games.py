"""The games that the exact solvers are measured on. Files are written once, and then kept."""

import random
from collections.abc import Iterator
from pathlib import Path

from export import export, write_whole

BUILT_IN = [
    "leduc",
    "leduc:ranks=5",
    "leduc:ranks=9",
    "leduc:ranks=13",
    "leduc:suits=3,raises=4",
    "liars-dice",
    "liars-dice:dice=2,sides=3",
    "goofspiel:cards=5",
    "goofspiel:cards=6",
    "goofspiel:order=random",
    "battleship:ships=2-1,values=4-1",
    "battleship:width=3,values=4",
    "battleship:width=3,ships=2-1,values=4-1,shots=2",
    "resistance:players=7",
]


def battleship(width: int, sizes: str, values: str, repeats: bool = False) -> str:
    """OpenSpiel's name for a game of two rows and three shots."""
    return (
        f"battleship(board_width={width},board_height=2,ship_sizes=[{sizes}],ship_values=[{values}],"
        f"num_shots=3,allow_repeated_shots={repeats})"
    )


def goofspiel(cards: int, order: str, returns: str = "win_loss") -> str:
    return f"goofspiel(num_cards={cards},imp_info=True,points_order={order},returns_type={returns})"


# OpenSpiel's names, by the names of their files.
EXPORTED = {
    "battleship-2x2-repeated-shots3": battleship(2, "2", "4", repeats=True),
    "blotto-20-3": "blotto(coins=20,fields=3)",
    "blotto-10-4": "blotto(coins=10,fields=4)",
    "blotto-15-4": "blotto(coins=15,fields=4)",
    "goofspiel-5-desc-diff": goofspiel(5, "descending", "point_difference"),
    "oshi-zumo-8": "oshi_zumo(coins=8,size=2,min_bid=1,horizon=20)",
    "tic-tac-toe": "tic_tac_toe",
}
SHUFFLED = {
    "battleship-3x2": battleship(3, "2", "4"),
    "battleship-2x2-two-ships-shots3": battleship(2, "2;1", "4;1"),
    "blotto-10-4": EXPORTED["blotto-10-4"],
    "goofspiel-5-desc": goofspiel(5, "descending"),
    "leduc": "leduc_poker",
    "liars-dice-5": "liars_dice(dice_sides=5)",
}
SHUFFLE_SEED = 1
# A random matrix's payoffs are whole numbers of millionths.
MILLION = 10**6


def open_spiel_files(folder: Path, shuffled: bool) -> Iterator[Path]:
    for name, game in (SHUFFLED if shuffled else EXPORTED).items():
        path = folder / (f"{name}-shuffled.efg" if shuffled else f"{name}.efg")
        if not path.exists():
            export(game, path, SHUFFLE_SEED if shuffled else None)
        yield path


def random_matrix(folder: Path, size: int, seed: int, constant_sum: bool) -> Path:
    """A square game whose payoffs are uniform between 0 and 1."""
    path = folder / f"{'constant' if constant_sum else 'general'}-sum-{size}-seed-{seed}.nfg"
    if path.exists():
        return path
    luck = random.Random(seed)
    lines = [f'NFG 1 R "{path.stem}" {{ "Row" "Column" }} {{ {size} {size} }}']
    for _ in range(size**2):
        first = luck.randrange(MILLION)
        second = MILLION - first if constant_sum else luck.randrange(MILLION)
        lines.append(f"{first / MILLION:.6f} {second / MILLION:.6f}")
    write_whole(path, "\n".join(lines))
    return path
