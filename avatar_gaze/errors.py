"""The errors that a user can cause. Each message names the cause and the way out."""

from collections.abc import Iterable
from difflib import get_close_matches


class AvatarGazeError(Exception):
    """The base of every error that the command line shows as one plain message."""


class ConfigError(AvatarGazeError, ValueError):
    """An unknown preset or parameter, or a value that it cannot take."""


class InputError(AvatarGazeError, ValueError):
    """A file, frame or argument that cannot be used."""


class SourceError(AvatarGazeError):
    """A camera, screen, video or stream that cannot be read."""


class AvatarError(AvatarGazeError):
    """An avatar or rig mapping that cannot be read."""


class OutputError(AvatarGazeError):
    """A file or live target that cannot be written."""


class GraphicsError(AvatarGazeError):
    """No window, or no OpenGL 3.3."""


def suggest(mistyped: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or else lists them."""
    names = list(valid)
    if nearest := get_close_matches(mistyped, names, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}."
