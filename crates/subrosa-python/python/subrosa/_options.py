"""The keywords that every long call takes, and the display of progress."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypedDict


@dataclass(frozen=True)
class Progress:
    """How far a call has come."""

    phase: str
    """`reading`, `recording`, `compiling`, a solver's name, and so on."""
    done: int
    unit: str
    """What `done` counts: `nodes`, `pivots` or `iterations`. It is empty until something is."""
    total: int | None
    """The count by which the phase will end, if that is known."""
    nash_conv: float | None
    """An iterative solver's latest measurement."""

    def __str__(self) -> str:
        text = self.phase
        if self.unit:
            total = "" if self.total is None else f" of {self.total:,}"
            text += f": {self.done:,}{total} {self.unit}"
        if self.nash_conv is not None:
            text += f", NashConv {self.nash_conv:.2e}"
        return text


class Options(TypedDict, total=False):
    """The keywords that every long call takes. None of them changes an answer."""

    progress: bool | Callable[[Progress], object] | None
    """`True` for a line on standard error, or a function to call about 20 times a second."""
    threads: int | None
    """The most threads to use. The default is all cores."""
    max_nodes: float | None
    """Refuse a larger tree. The default is 200 million, or 10 million if Python walks it."""
    max_depth: float | None
    """Refuse a longer play. The default is a million moves, or 10,000 if Python walks it."""
    max_memory: int | str | None
    """The most bytes for a game's tables, such as `"8GiB"`. The default is 2 GiB."""
    max_digits: float | None
    """Refuse longer exact numbers. The default is 10,000."""


class _Line:
    """Progress as one line of standard error, which is written over as it changes."""

    def __init__(self) -> None:
        self._shown = ""

    def __call__(self, progress: Progress) -> None:
        text = str(progress)
        if text != self._shown:
            print("\r" + text.ljust(len(self._shown)), end="", file=sys.stderr, flush=True)
            self._shown = text

    def end(self) -> None:
        if self._shown:
            print(file=sys.stderr, flush=True)


@contextmanager
def keywords(options: Mapping[str, object], **own: object) -> Iterator[dict[str, object]]:
    """A call's keywords as the native half takes them, for as long as the call runs."""
    line = _Line()
    given = options.get("progress")
    report = line if given is True else given
    if callable(report):
        own["progress"] = lambda *status: report(Progress(*status))
    elif report is None or report is False:
        own["progress"] = None
    else:
        raise TypeError(f"progress must be True, False or a function, not {given!r}")
    try:
        yield {**options, **own}
    finally:
        line.end()
