"""How fast the thing at the priority map's peak is moving, for pursuit to take on."""

from math import exp

import numpy as np

from avatar_gaze.cues.flow import Flow
from avatar_gaze.percept import Mover

_AROUND = np.mgrid[-1:2, -1:2].reshape(2, -1).T * 1.2  # cells
_SMOOTHING = 0.06  # seconds


def track_peak(guidance: np.ndarray, flow: Flow, last: Mover | None) -> Mover:
    row, column = divmod(int(guidance.argmax()), guidance.shape[1])
    cell, cells = np.array([column + 0.5, row + 0.5]), guidance.shape[::-1]
    point = tuple((cell / cells).tolist())
    velocity = flow.common_shift((cell + _AROUND) / cells) / flow.seconds
    if last and last.is_near(point):
        velocity += (last.velocity - velocity) * exp(-flow.seconds / _SMOOTHING)
    return Mover(point, tuple(velocity.tolist()))
