"""Video that is sharp only around the gaze, and so compresses better (2003, discussion)."""

import av
import cv2
import numpy as np

from avatar_gaze.attention.bumps import Point
from avatar_gaze.common.files import PathLike
from avatar_gaze.config import Config
from avatar_gaze.saliency.features import split_planes
from avatar_gaze.saliency.foveation import BLURRIEST_SCALE, Retina, widths_per_degree

_PAPER_S_WIDTH = 640  # `fovea.falloff` counts the pixels of a picture this long


class Foveator:
    """Blurs pictures of one `size` at their own resolution, and makes both sides even, as a video needs."""

    def __init__(self, size: tuple[int, int], config: Config) -> None:
        self.size = size[0] + size[0] % 2, size[1] + size[1] % 2
        cell = 2**BLURRIEST_SCALE
        rows, columns = -(-size[1] // cell), -(-size[0] // cell)
        self._retina = Retina(0, (rows, columns))
        self._colours = np.empty((3, rows * cell, columns * cell), np.float32)
        self._source_size, self._shown = size, (size[0] / (columns * cell), size[1] / (rows * cell))
        per_degree = widths_per_degree(config.engine.fov) * self._shown[0]
        self._radius = config.fovea.diameter / 2 * per_degree
        self._falloff = config.fovea.falloff * per_degree * _PAPER_S_WIDTH / max(size)

    def __call__(self, picture: np.ndarray, gaze: Point) -> tuple[np.ndarray, np.ndarray]:
        """The RGB picture sharp, and blurred away from `gaze`."""
        (width, height), (_, rows, columns) = self._source_size, self._colours.shape
        if picture.shape[:2] != (height, width):
            picture = cv2.resize(picture, (width, height), interpolation=cv2.INTER_AREA)
        padded = cv2.copyMakeBorder(picture, 0, rows - height, 0, columns - width, cv2.BORDER_REPLICATE)
        split_planes(padded, self._colours)
        centre = gaze[0] * self._shown[0], gaze[1] * self._shown[1]
        self._retina.foveate(self._colours, centre, self._radius, self._falloff)
        blurred = cv2.merge([cv2.convertScaleAbs(plane) for plane in self._colours])
        return padded[: self.size[1], : self.size[0]], blurred[: self.size[1], : self.size[0]]


def picture_bytes(video: PathLike) -> int:
    """The size of a video's pictures, without its sound and its container."""
    with av.open(f"file:{video}") as container:
        return sum(packet.size for packet in container.demux(video=0))
