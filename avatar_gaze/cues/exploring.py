"""What the gaze does when nothing happens: it tires of each thing in turn, and then calms down."""

from math import exp

import numpy as np

from avatar_gaze.attention.bumps import Point, bump
from avatar_gaze.saliency.pyramid import Shape

_CALMING = 8.0  # seconds of stillness over which interest falls to a third
_STILL_AFTER = 1.0  # seconds
_TIRING, _RECOVERY = 0.8, 10.0  # seconds
_IDLE_PACE = 0.12  # of the pace of exploring at full interest
_REACH = 0.13  # of the picture's width


class Exploring:
    def __init__(self, grid: Shape) -> None:
        self.boredom = np.zeros(grid, np.float32)
        self.interest = 1.0
        self._stir = 0.0

    def step(self, activity: float, focus: Point, seconds: float) -> None:
        """`activity` runs from 0 in a still picture to 1 where anything moves."""
        self.interest = max(self.interest * exp(-seconds / _CALMING), activity)
        # A mere fidget must not count, or it would keep the gaze from tiring of anything else.
        self._stir = max(self._stir * exp(-seconds / _STILL_AFTER), activity**4)
        pace = max(self.interest, _IDLE_PACE) * seconds
        stillness = max(1 - 2 * self._stir, 0.0)
        # A flat disc, so that a lone thing stays the best place and its peak does not move.
        attended = bump(self.boredom.shape, focus, _REACH) > exp(-0.5)
        self.boredom += attended * (1 - self.boredom) * np.float32(1 - exp(-stillness * pace / _TIRING))
        self.boredom *= exp(-pace / _RECOVERY - (1 - stillness) * seconds / _STILL_AFTER)
