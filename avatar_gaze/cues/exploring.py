"""What the gaze does where nothing happens: it tires of each thing in turn, and then calms down."""

from math import dist, exp
from random import Random

import numpy as np

from avatar_gaze.attention.bumps import Point, bump
from avatar_gaze.saliency.pyramid import Shape

_CALMING = 8.0  # seconds of stillness over which interest falls to a third
_STILL_AFTER = 1.0  # seconds
_TIRING, _RECOVERY = 0.8, 10.0  # seconds
_WHIM = 0.5  # the sigma of the logarithm of both, from visit to visit: without it the gaze goes round a loop
_DISTRACTION = 2.0  # seconds in which watching something happen makes the still things new again
_IDLE_PACE = 0.1  # of the pace of exploring at full interest
_REACH = 0.15  # of the picture's width
_SPOT, _SEEN, _FORGETTING = 0.06, 0.3, 40.0  # picture widths; a share of its appeal; seconds


class Exploring:
    def __init__(self, grid: Shape, random: Random | None = None) -> None:
        self._random = random or Random(0)
        self.boredom = np.zeros(grid, np.float32)
        self.seen = np.zeros(grid, np.float32)  # spots that were left, so that the next visit lands elsewhere
        self.interest = 1.0
        self._recovery = np.full(grid, _RECOVERY, np.float32)
        self._stir, self._tiring = 0.0, _TIRING
        self._focus: Point = 0.5, 0.5

    def step(self, activity: float, focus: Point, seconds: float, news: np.ndarray | None = None) -> None:
        """`activity` runs from 0 in a still picture to 1 where anything new moves.

        `news` is 1 where something happens that is worth watching. What happens elsewhere holds no gaze here.
        """
        # A flat disc, so that a lone thing stays the best place and its peak does not move.
        attended = bump(self.boredom.shape, focus, _REACH) > exp(-0.5)
        here = activity**4 if news is None else float((news * attended).max())
        self.interest = max(self.interest * exp(-seconds / _CALMING), activity)
        self._stir = max(self._stir * exp(-seconds / _STILL_AFTER), here)
        pace = max(self.interest, _IDLE_PACE) * seconds
        stillness = max(1 - 2 * self._stir, 0.0)
        if dist(focus, self._focus) > _REACH:
            self._leave(stillness, attended)
        self._focus = focus
        self.boredom += attended * (1 - self.boredom) * (1 - exp(-stillness * pace / self._tiring))
        self.boredom *= np.exp(-pace / self._recovery - (1 - stillness) * seconds / _DISTRACTION)
        self.seen *= exp(-seconds / _FORGETTING)

    def _leave(self, stillness: float, next_place: np.ndarray) -> None:
        self.seen += stillness * (_SEEN - self.seen) * bump(self.seen.shape, self._focus, _SPOT)
        self._tiring = _TIRING * self._random.lognormvariate(0, _WHIM)
        self._recovery[next_place] = _RECOVERY * self._random.lognormvariate(0, _WHIM)
