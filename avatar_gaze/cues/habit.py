"""In a crowd, people do not chase whatever is best just now. They keep to where the action has been."""

from math import exp

import numpy as np

from avatar_gaze.attention.bumps import blurred
from avatar_gaze.common.ramp import ramp
from avatar_gaze.saliency.pyramid import Shape

WINDOW_CROWD, FULL_CROWD = 0.3, 0.5
"""Values of `crowd`: the most for one window (with 0, a log would never get a look), and a real crowd's."""

# Seconds remembered, and blurs in picture widths. All did best of a few tried on recorded gaze.
_MEMORIES = 2.0, 6.0, 3.5  # of the area, the subject and the action
_AREA, _SUBJECT, _ACTION = 0.12, 0.05, 0.18
_NEW_SUBJECT, _NO_ACTION = 0.06, 0.3  # of the peak: what has no past can still win
_ASTIR = 0.1  # of the most action
_WINDOW, _SCENE = 0.4, 0.6  # of the picture astir; a scrolling window must not become a habit
_TINY = 1e-18  # keeps denormals out


class Habit:
    """For one shot: make another after a cut."""

    def __init__(self, grid: Shape) -> None:
        self._means = np.zeros((len(_MEMORIES), *grid), np.float32)

    def step(self, shares: np.ndarray, speed: np.ndarray, seconds: float) -> None:
        """`shares` of the looks are expected in each cell, and it moves at `speed` against the scene."""
        for mean, now, memory in zip(self._means, (shares, shares, speed), _MEMORIES, strict=True):
            mean += (1 - exp(-seconds / memory)) * (now - mean) + _TINY

    def weights(self, crowding: float, crowd: float) -> np.ndarray:
        """`crowding` says that no mover stands out; `crowd`, that they fill much of the picture too."""
        area, subject, action = self._means
        extent = np.count_nonzero(action > _ASTIR * action.max()) / action.size
        power = min(crowd * ramp(extent, _WINDOW, _SCENE) / FULL_CROWD, 1)
        weights = blurred(area, _AREA) ** min(crowding, FULL_CROWD)
        if power:
            subject, action = blurred(subject, _SUBJECT), blurred(action, _ACTION)
            weights *= (
                (subject / subject.max() + _NEW_SUBJECT) * (action / action.max() + _NO_ACTION)
            ) ** power
        return weights
