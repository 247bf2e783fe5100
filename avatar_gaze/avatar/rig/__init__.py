"""Finding the parts of an avatar that a pose moves, and moving them. Offers `Rig` and its pieces."""

from avatar_gaze.avatar.rig.rig import (
    FULL_PITCH,
    FULL_YAW,
    LOOKS,
    UNSTATED,
    Expression,
    MaterialBind,
    MorphBind,
    Range,
    Ranges,
    Rig,
)

__all__ = [
    "FULL_PITCH",
    "FULL_YAW",
    "LOOKS",
    "UNSTATED",
    "Expression",
    "MaterialBind",
    "MorphBind",
    "Range",
    "Ranges",
    "Rig",
]
