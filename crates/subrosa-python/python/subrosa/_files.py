"""Keeps a result from being saved over a file that it was made from."""

from __future__ import annotations

import os
from collections.abc import Iterable

from ._errors import FileError

Path = str | os.PathLike[str]


def files_among(*arguments: object) -> tuple[str, ...]:
    """The arguments that are paths, in a form that outlasts a change of the working folder."""
    return tuple(
        os.path.realpath(path) for path in arguments if isinstance(path, str | os.PathLike)
    )


def check_output(path: Path, inputs: Iterable[str]) -> None:
    output = os.fspath(path)
    if not os.path.isfile(output):
        return
    if any(os.path.isfile(file) and os.path.samefile(output, file) for file in inputs):
        raise FileError(f"{output}: this result was made from that file, and will not overwrite it")
