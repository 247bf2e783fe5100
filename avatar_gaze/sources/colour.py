"""From a video's luma and chroma to RGB, for each matrix of ITU-T H.273, by its number there."""

from functools import cache

import numpy as np

KNOWN_TO_FFMPEG = frozenset({0, 1, 2, 4, 5, 6, 7, 9})


def _weighted(red: float, blue: float) -> np.ndarray:
    """The usual kind, in which luma has these shares of red and blue."""
    luma = np.array([red, 1 - red - blue, blue])
    return np.linalg.inv([luma, ([0, 0, 1] - luma) / (2 - 2 * blue), ([1, 0, 0] - luma) / (2 - 2 * red)])


_BT601, _BT709, _BT2020 = _weighted(0.299, 0.114), _weighted(0.2126, 0.0722), _weighted(0.2627, 0.0593)
_YCGCO = np.array([[1, -1, 1], [1, 1, 0], [1, -1, -1]])
_RGB_TO_LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
_LMS_TO_ICTCP = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096

# Constant luminance and ICtCp mix linear light. As plain matrices they keep greys, and shift hues a little.
_MATRICES = {
    1: _BT709,
    4: _weighted(0.30, 0.11),
    7: _weighted(0.212, 0.087),
    8: _YCGCO,
    9: _BT2020,
    10: _BT2020,
    11: np.array([[1, 0, 2], [1, 0, 0], [1, 2, 0]]),  # SMPTE ST 2085, with X, Y and Z as red, green and blue
    14: np.linalg.inv(_LMS_TO_ICTCP @ _RGB_TO_LMS),
    16: _YCGCO * (4, 2, 2),  # stored with two bits to spare
    17: _YCGCO * (2, 1, 1),  # with one
}
_FROM_PRIMARIES = (12, 13)
_BY_PRIMARIES = {5: _BT601, 6: _BT601, 9: _BT2020}


@cache
def to_rgb(matrix: int, primaries: int, full_range: bool) -> np.ndarray:
    """The 3x4 transform from 8-bit (Y, U, V, 1) to RGB. An unknown matrix is BT.601, as FFmpeg takes it."""
    mix = _BY_PRIMARIES.get(primaries, _BT709) if matrix in _FROM_PRIMARIES else _MATRICES.get(matrix, _BT601)
    if not full_range:
        mix = mix * (255 / 219, 255 / 224, 255 / 224)
    return np.column_stack([mix, -mix @ (0 if full_range else 16, 128, 128)])
