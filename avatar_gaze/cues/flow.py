"""Where points went between two frames."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

_WINDOW = 11  # pixels
_WORST_MATCH = 20  # mean grey levels between a point's two windows
_SLACK, _LEAST_SLACK = 0.4, 0.002  # of a shift, and of the picture


@dataclass(frozen=True)
class Flow:
    """Two small grey pictures, `seconds` apart. Points and shifts are (n, 2), in fractions of the picture."""

    before: np.ndarray
    now: np.ndarray
    seconds: float

    @property
    def size(self) -> tuple[int, ...]:
        return self.now.shape[::-1]

    @cached_property
    def _before_as_bright(self) -> np.ndarray:
        """Lucas-Kanade would take a change of exposure for motion."""
        return cv2.convertScaleAbs(
            self.before, alpha=(cv2.mean(self.now)[0] + 1) / (cv2.mean(self.before)[0] + 1)
        )

    def shifts(self, points: np.ndarray) -> np.ndarray:
        """How far each point moved (Lucas-Kanade); NaN where there is nothing to hold on to."""
        starts = (points * self.size - 0.5).astype(np.float32)
        ends, found, mismatch = cv2.calcOpticalFlowPyrLK(
            self._before_as_bright, self.now, starts, starts.copy(), winSize=(_WINDOW, _WINDOW), maxLevel=2
        )
        return np.where((found > 0) & (mismatch < _WORST_MATCH), (ends - starts) / self.size, np.nan)

    def common_shift(self, points: np.ndarray) -> np.ndarray:
        """The shift that most of the points agree on. A flash or a burst has none, and gives zero."""
        shifts = self.shifts(points)
        followed = shifts[~np.isnan(shifts[:, 0])]
        if len(followed) < 2:
            return np.zeros(2)
        median = np.sort(followed, axis=0)[len(followed) // 2]
        agrees = np.hypot(*(followed - median).T) < _SLACK * np.hypot(*median) + _LEAST_SLACK
        return followed[agrees].mean(axis=0) if 2 * agrees.sum() > len(followed) else np.zeros(2)
