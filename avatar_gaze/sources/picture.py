"""A picture kept as the device or decoder gave it, and turned into RGB only at the size that is read."""

from abc import ABC, abstractmethod

import cv2
import numpy as np

Size = tuple[int, int]
"""Width and height."""


class Picture(ABC):
    """Two threads may make the same result at once, which wastes a little work and harms nothing."""

    def __init__(self, size: Size) -> None:
        self.size = size
        self._made: dict[Size, np.ndarray] = {}

    @property
    def pixels(self) -> np.ndarray:
        return self.small(0)

    def small(self, longest: int) -> np.ndarray:
        size = fitted(self.size, longest) if longest else self.size
        if size not in self._made:
            self._made[size] = self._rgb(size)
        return self._made[size]

    @abstractmethod
    def _rgb(self, size: Size) -> np.ndarray: ...


class ArrayPicture(Picture):
    """`stored` is RGB, or is made so by `conversion`, one of OpenCV's codes. It is stretched to `size`."""

    def __init__(self, stored: np.ndarray, conversion: int | None = None, size: Size | None = None) -> None:
        super().__init__(size or np.shape(stored)[1::-1])
        self.stored, self._conversion = stored, conversion

    def _rgb(self, size: Size) -> np.ndarray:
        pixels = shrunk(self.stored, size)
        return pixels if self._conversion is None else cv2.cvtColor(pixels, self._conversion)


def fitted(size: Size, longest: int) -> Size:
    """`size` with its longer side at most `longest`."""
    zoom = min(longest / max(size), 1)
    return max(round(size[0] * zoom), 1), max(round(size[1] * zoom), 1)


def shrunk(pixels: np.ndarray, size: Size) -> np.ndarray:
    """Each pixel is the mean of four places spread over its area, so the cost follows `size` alone."""
    width, height = size
    if np.shape(pixels)[1::-1] == size:
        return pixels
    if pixels.shape[1] > 2 * width:
        pixels = cv2.resize(pixels, (2 * width, 2 * height), interpolation=cv2.INTER_NEAREST_EXACT)
    return cv2.resize(pixels, size, interpolation=cv2.INTER_LINEAR)
