"""Where points went between two frames, and how the camera moved."""

from dataclasses import dataclass

import cv2
import numpy as np

STILL_CAMERA = np.eye(2, 3)

_WINDOW = 11  # pixels
_WORST_MATCH = 20  # mean grey levels between a point's two windows
_PROBES = (np.mgrid[0:7, 0:7].reshape(2, -1).T + 0.5) / 7
_FEWEST_AGREEING = 14  # of the probes: fewer are a thing that moves on a plain background
_AGREEMENT = 0.4  # pixels


@dataclass(frozen=True)
class Flow:
    """Two small grey pictures, `seconds` apart. Points and shifts are (n, 2), in fractions of the picture."""

    before: np.ndarray
    now: np.ndarray
    seconds: float

    @property
    def _size(self) -> tuple[int, ...]:
        return self.now.shape[::-1]

    def shifts(self, points: np.ndarray) -> np.ndarray:
        """How far each point moved (Lucas-Kanade); NaN where there is nothing to hold on to."""
        starts = (points * self._size - 0.5).astype(np.float32)
        ends, found, mismatch = cv2.calcOpticalFlowPyrLK(
            self.before, self.now, starts, starts.copy(), winSize=(_WINDOW, _WINDOW), maxLevel=2
        )
        return np.where((found > 0) & (mismatch < _WORST_MATCH), (ends - starts) / self._size, np.nan)

    def common_shift(self, points: np.ndarray) -> np.ndarray:
        """The median shift of the points that could be followed, or none."""
        shifts = self.shifts(points)
        followed = np.sort(shifts[~np.isnan(shifts[:, 0])], axis=0)
        return followed[len(followed) // 2] if len(followed) else np.zeros(2)

    def camera(self) -> np.ndarray:
        """The pan, roll and zoom that most of the picture agrees on, as a 2x3 matrix on pixels."""
        shifts = self.shifts(_PROBES)
        followed = ~np.isnan(shifts[:, 0])
        if followed.sum() < _FEWEST_AGREEING:
            return STILL_CAMERA
        starts, ends = (points[followed] * self._size - 0.5 for points in (_PROBES, _PROBES + shifts))
        matrix, agreeing = cv2.estimateAffinePartial2D(
            starts, ends, ransacReprojThreshold=_AGREEMENT, maxIters=60
        )
        return matrix if matrix is not None and agreeing.sum() >= _FEWEST_AGREEING else STILL_CAMERA

    def pan(self, camera: np.ndarray) -> float:
        """How fast the camera turns to the right, in picture widths a second."""
        width, height = self._size
        return float(width / 2 - camera[0] @ (width / 2, height / 2, 1)) / width / self.seconds
