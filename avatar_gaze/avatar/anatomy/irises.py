"""Look shapes that slide a flat iris over the face, made longer where they hardly show.

The weights stay as they are, so this is only in our own picture. The figures are by eye.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from avatar_gaze.avatar.anatomy.figure import Figure
from avatar_gaze.avatar.anatomy.sockets import Socket
from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.reading.parts import Part
from avatar_gaze.avatar.rig.rig import Expression, Rig

# In widths of the iris.
_TRAVELS = {"lookLeft": 0.5, "lookRight": 0.5, "lookUp": 0.35, "lookDown": 0.35}
_LIFTS = (0.03, 0.06, 0.1, 0.15)  # toward the viewer, or it would sink into a curved face

_LONGEST = 2.5  # times the file's own
_MOST_HIDDEN = 0.15  # of the iris; more means that it has lids, which a lift would take it through
_MOST_PROBES = 100


def with_longer_looks(rig: Rig, figure: Figure, materials: Mapping[int | None, Material]) -> list[Part]:
    parts = list(figure.parts)
    if rig.has_eye_bones or rig.keeps_ranges:
        return parts
    for look in _TRAVELS.keys() & rig.expressions.keys() - rig.stated:
        gain, rise = _lengthening(rig.expressions[look], _TRAVELS[look], figure, materials)
        for bind in rig.expressions[look].morphs if gain > 1 else ():
            for index, part in enumerate(parts):
                if part.node == bind.node and bind.target in part.morphs:
                    morph = part.morphs[bind.target].copy()
                    ahead = np.linalg.norm(morph[:, 0], axis=1, keepdims=True) * figure.forwards(part)
                    morph[:, 0] = gain * morph[:, 0] + rise * ahead
                    parts[index] = replace(part, morphs=part.morphs | {bind.target: morph})
    return parts


def _lengthening(
    look: Expression, travel: float, figure: Figure, materials: Mapping[int | None, Material]
) -> tuple[float, float]:
    """What to multiply each shift by, and how much of its length to add toward the viewer."""
    points, shifts = figure.shifted(look)
    if len(points) < 3:
        return 1, 0
    across = np.sort(points[:, 0])
    gap = np.diff(across).max()
    width = (np.ptp(across) - gap) / 2 if gap > np.ptp(across) / 5 else np.ptp(across)  # of one of a pair
    moved = np.linalg.norm(shifts[:, :2], axis=1).max()
    if not 0 < moved < travel * width or np.ptp(points[:, 2]) > width / 2:
        return 1, 0
    gain = min(travel * width / moved, _LONGEST)
    socket = Socket(figure, materials, [np.abs(shift).max(axis=1) > 0 for shift in figure.shifts(look)])
    points, shifts = (values[:: len(values) // _MOST_PROBES + 1] for values in (points, shifts))
    ahead = np.linalg.norm(shifts, axis=1, keepdims=True) * (0, 0, 1)
    hidden = socket.hides(np.array([points, points + shifts])).mean(axis=1)
    for lift in _LIFTS if hidden.max() < _MOST_HIDDEN else ():
        rise = lift * width / ahead.max()
        path = points + np.linspace(0.5, 1, 5)[:, None, None] * (gain * shifts + rise * ahead)
        if socket.hides(path).mean(axis=1).max() <= hidden.min():
            return gain, rise
    return 1, 0
