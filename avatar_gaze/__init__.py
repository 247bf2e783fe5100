"""Eyes for a virtual character: frames in, eye and head poses out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from avatar_gaze.config import Config
    from avatar_gaze.engine import GazeEngine
    from avatar_gaze.errors import AvatarGazeError
    from avatar_gaze.pose import Pose, Take

__version__ = "0.1.0"
__all__ = ["AvatarGazeError", "Config", "GazeEngine", "Pose", "Take"]

# Loaded on first use, so that `--help` does not wait for numba.
_HOMES = {
    "AvatarGazeError": "errors",
    "Config": "config",
    "GazeEngine": "engine",
    "Pose": "pose",
    "Take": "pose",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
