"""Sources that must be asked for each picture, and are asked less often while nothing changes."""

import time
from collections.abc import Callable, Iterator

import cv2
import numpy as np

from avatar_gaze.common.pixels import same_pixels
from avatar_gaze.sources.base import DEFAULT_FPS, Frame, Source
from avatar_gaze.sources.picture import ArrayPicture, Picture

SLOWEST_RATE = 4.0  # looks a second at a picture that stands still

_DRAFT_SIDE = 640  # a draft keeps only as many rows as a picture this long has

Look = tuple[Picture, tuple[float, float] | None]
"""A picture, the very same object if it has not changed, and the pointer on it."""


class PolledSource(Source):
    is_live = True
    fastest_rate = DEFAULT_FPS

    def __init__(self, name: str) -> None:
        self.name = name
        self._opened = time.perf_counter()
        self._picture: ArrayPicture | None = None

    def _picture_of(self, bgra: np.ndarray, is_borrowed: bool = False) -> Picture:
        """The last picture again if nothing has changed. Borrowed pixels are copied."""
        size, last = bgra.shape[1::-1], self._picture
        step = min(max(max(size) // _DRAFT_SIDE, 1), size[1]) if self.draft else 1
        rows = bgra[step // 2 :: step]
        if last is None or last.size != size or not same_pixels(rows, last.stored):
            last = self._picture = ArrayPicture(
                rows.copy() if is_borrowed else rows, cv2.COLOR_BGRA2RGB, size
            )
        return last

    def _poll(self, look: Callable[[], Look]) -> Iterator[Frame]:
        last, changed = None, 0.0
        due = time.perf_counter()
        while True:
            now = time.perf_counter()
            seen = look()
            if seen != last:
                last, changed = seen, now
            self.size = seen[0].size
            yield Frame(seen[0], now - self._opened, seen[1])
            period = 1 / min(self.max_rate or self.fps, self.fps, self.fastest_rate)
            rest = max(period, min((now - changed) / 2, 1 / SLOWEST_RATE))
            now = time.perf_counter()
            due = max(due + rest, now)
            time.sleep(due - now)
