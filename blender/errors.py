"""The one error that the extension shows to its user."""


class GazeError(Exception):
    """The message names the cause, and what to do."""
