"""What the comparisons share: running Subrosa's program and HiGHS, and timing them."""

import json
import math
import resource
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy

# HiGHS holds its constraints to 1e-7, and its value is about as near.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Subrosa:
    program: str
    # For files that are needed only during the run.
    folder: Path

    def solve(self, game: str, *flags: object, threads: int = 1) -> Any:
        return json.loads(run(self.program, "solve", game, "--json", "--threads", threads, *flags))

    def export(self, game: str, extension: str) -> Path:
        path = self.folder / f"game.{extension}"
        run(self.program, "export", game, "--out", path)
        return path

    def highs(self, game: str, value: float | None, cap: float = math.inf) -> float:
        """HiGHS's seconds on the game's whole LP once it is read, or infinity past `cap`.

        It ends the run if HiGHS finds another `value` for the first player.
        """
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(self.export(game, "lp")))
        highs.setOptionValue("time_limit", cap)
        seconds = timed(highs.run)
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            return math.inf
        if status != highspy.HighsModelStatus.kOptimal:
            raise SystemExit(f"HiGHS fails on {game}: {highs.modelStatusToString(status)}")
        if value is not None and abs(highs.getObjectiveValue() - value) > TOLERANCE:
            raise SystemExit(f"HiGHS finds {highs.getObjectiveValue()} for {game}, and Subrosa {value}")
        return seconds


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


def with_cpu_time(*words: object) -> tuple[str, float]:
    """What the command prints, and the processor's seconds for its whole process."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    return run(*words), spent() - before


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def unit(seconds: float) -> str:
    scale, name = (1.0, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {name}"
