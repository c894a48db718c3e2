"""The exceptions. The native half raises these too."""


class Error(Exception):
    """The base of every exception of Subrosa's."""


class GameError(Error, ValueError):
    """There is no such game, or it is malformed, lacks perfect recall or cannot be converted."""

    # `from_openspiel` answers this fault by trying other labels.
    _lacks_recall = False


class TooLargeError(Error):
    """The game is past a limit. The message names the keyword that raises it, if one does."""


class OptionError(Error, ValueError):
    """An argument has a bad value, would have no effect, or conflicts with another."""


class SolutionError(Error, ValueError):
    """A solution or a checkpoint is malformed, or does not fit the game."""


class SolverError(Error):
    """The solver does not take the game, or stopped short of an answer, as at a time limit."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """The `FileError` for a file or folder that does not exist."""


class InternalError(Error):
    """A bug in Subrosa."""


class GameWarning(UserWarning):
    """Something had to be assumed about a game, or looks like a slip."""


# A traceback should show each by the name that the package exports.
for _class in (Error, *Error.__subclasses__(), MissingFileError, GameWarning):
    _class.__module__ = "subrosa"
