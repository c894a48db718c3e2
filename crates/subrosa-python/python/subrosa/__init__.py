"""Solve games of hidden information: exact equilibria, and fast CFR.

>>> import subrosa
>>> subrosa.solve(subrosa.load("resistance:rounds=3")).exact_values
(Fraction(2, 5), Fraction(3, 5))

A game comes from `load`, `from_matrices`, `from_rules` or `from_openspiel`. Every call that can run
for long releases the GIL, stops on Ctrl-C, and takes the keywords in `Options`.
"""

from ._calls import (
    best_response,
    compare,
    correlated_equilibrium,
    equilibria,
    explore,
    solve,
    verify,
)
from ._errors import (
    Error,
    FileError,
    GameError,
    GameWarning,
    InternalError,
    MissingFileError,
    OptionError,
    SolutionError,
    SolverError,
    TooLargeError,
)
from ._game import Game, from_matrices, load
from ._native import VERSION as __version__
from ._openspiel import from_openspiel
from ._options import Options, Progress
from ._results import Comparison, Correlated, Equilibria, Page, Trial, Verification
from ._rules import CHANCE, TERMINAL, Rules, Turn, from_rules
from ._solution import Solution

__all__ = [
    "CHANCE",
    "TERMINAL",
    "Comparison",
    "Correlated",
    "Equilibria",
    "Error",
    "FileError",
    "Game",
    "GameError",
    "GameWarning",
    "InternalError",
    "MissingFileError",
    "OptionError",
    "Options",
    "Page",
    "Progress",
    "Rules",
    "Solution",
    "SolutionError",
    "SolverError",
    "TooLargeError",
    "Trial",
    "Turn",
    "Verification",
    "__version__",
    "best_response",
    "compare",
    "correlated_equilibrium",
    "equilibria",
    "explore",
    "from_matrices",
    "from_openspiel",
    "from_rules",
    "load",
    "solve",
    "verify",
]
