"""How fast the thing at the priority map's peak is moving, for pursuit to take on."""

from collections import deque

import numpy as np

from avatar_gaze.cues.flow import Flow
from avatar_gaze.percept import Mover

_AROUND = np.mgrid[-1:2, -1:2].reshape(2, -1).T * 1.2  # cells
_CROWD_DOUBT = 0.8


class PeakTracker:
    def __init__(self) -> None:
        self._mover = Mover((0.5, 0.5), (0.0, 0.0))
        self._recent: deque[np.ndarray] = deque([np.zeros(2)] * 3, maxlen=3)

    def __call__(self, guidance: np.ndarray, flow: Flow, crowding: float) -> Mover:
        """In a crowd the peak is a place that things pass through, and following them leads away from it."""
        row, column = divmod(int(guidance.argmax()), guidance.shape[1])
        cell, cells = np.array([column + 0.5, row + 0.5]), guidance.shape[::-1]
        point = tuple((cell / cells).tolist())
        if not self._mover.is_near(point):
            self._recent.extend([np.zeros(2)] * 2)
        self._recent.append(flow.common_shift((cell + _AROUND) / cells) / flow.seconds)
        # The median of three frames: a jump, which lasts for one, is no velocity.
        velocity = np.sort(self._recent, axis=0)[1] * (1 - _CROWD_DOUBT * crowding)
        self._mover = Mover(point, tuple(velocity.tolist()))
        return self._mover
