"""A game in any of the forms that the calls take."""

from __future__ import annotations

import os

from ._files import Path
from ._game import Game, load
from ._options import Options
from ._rules import Rules, from_rules


def as_game(game: Game | Rules | Path, options: Options) -> Game:
    if isinstance(game, Game):
        return game
    if isinstance(game, str | os.PathLike):
        return load(game, **for_inputs(options))
    if hasattr(game, "root") or hasattr(game, "turn"):
        return from_rules(game, **for_inputs(options))
    raise TypeError(
        f"expected a game, not {type(game).__name__}; load, from_matrices, from_rules and "
        "from_openspiel make one"
    )


def for_inputs(options: Options) -> Options:
    """Leaves out unknown keywords, for the call itself to refuse beside a list of its own."""
    known = options.copy()
    for name in options.keys() - Options.__optional_keys__:
        del known[name]  # type: ignore[misc]
    return known
