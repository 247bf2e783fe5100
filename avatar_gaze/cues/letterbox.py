"""Black bars around a picture, whose long straight edges would otherwise be the most salient thing in it."""

import cv2
import numpy as np

from avatar_gaze.config.parameters import Region

_BLACK = 24  # grey levels
_WIDEST_BAR = 0.38  # an upright phone clip in a wide frame has bars of 0.34


def bar_sizes(grey: np.ndarray) -> tuple[int, int]:
    """The pixels of bar above and below, and to the left and right."""
    if min(max(grey[0].tobytes()), max(grey[:, 0].tobytes())) > _BLACK:
        return 0, 0
    is_lit = grey > _BLACK
    rows = _bar(is_lit)
    return rows, _bar(is_lit[rows : len(grey) - rows].T)


def _bar(is_lit: np.ndarray) -> int:
    """Bars come in equal pairs, and end at a line that is mostly lit. Dark scenery seldom does both."""
    lit_lines = np.flatnonzero(is_lit.any(axis=1))
    if len(lit_lines) < 5:
        return 0
    first, last = int(lit_lines[0]), int(lit_lines[-1])
    is_pair = 0 < first < _WIDEST_BAR * len(is_lit) and abs(len(is_lit) - 1 - last - first) <= 2
    # One more line goes with the bar, since reducing the picture mixed the two there.
    return (
        max(first, len(is_lit) - 1 - last) + 1
        if is_pair and is_lit[[first + 1, last - 1]].mean() > 0.4
        else 0
    )


def bar_regions(sizes: tuple[int, int], shape: tuple[int, ...]) -> tuple[Region, ...]:
    tall, wide = sizes[0] / shape[0], sizes[1] / shape[1]
    bars = (0, 0, 1, tall), (0, 1 - tall, 1, tall), (0, 0, wide, 1), (1 - wide, 0, wide, 1)
    return tuple(bar for bar in bars if bar[2] and bar[3])


def without_bars(picture: np.ndarray, bars: tuple[Region, ...]) -> np.ndarray:
    """`picture`, with its edges drawn out over the bars."""
    height, width = picture.shape[:2]
    rows = max((round(down * height) for _, _, _, down in bars if down < 1), default=0)
    columns = max((round(across * width) for _, _, across, _ in bars if across < 1), default=0)
    inside = picture[rows : height - rows, columns : width - columns]
    return cv2.copyMakeBorder(inside, rows, rows, columns, columns, cv2.BORDER_REPLICATE) if bars else picture
