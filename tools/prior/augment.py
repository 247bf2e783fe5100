"""A lesson as the student sees it: cropped, turned and recoloured, so that no place or colour is special."""

import cv2
import numpy as np

from avatar_gaze.prior.layers import GREY_RANGE, MID_GREY, STRIDE
from tools.prior.teacher import Lesson

_WIDTHS = 210, 420  # in the student's pixels, of a picture that is 400 wide
_STRETCH, _TURN = 0.12, 0.07  # standard deviations: of the aspect's logarithm, and in radians
_OVERHANG = 0.15  # crops that would hang over an edge are pushed back in, so that edges are seen often


def glimpse(lesson: Lesson, size: tuple[int, int], random: np.random.Generator) -> tuple[np.ndarray, ...]:
    """The picture, its maps and its concepts, for a crop of `size` (width, height)."""
    whole = np.array(lesson.still.pixels.shape[1::-1], float)
    zoom = np.exp(random.uniform(*np.log(_WIDTHS)) + random.normal(0, _STRETCH / 2, 2)) / 400
    zoom *= max(1, *(size / zoom / whole))
    span = size / zoom
    middle = span / 2 + (whole - span) * random.uniform(-_OVERHANG, 1 + _OVERHANG, 2).clip(0, 1)
    angle = random.normal(0, _TURN) * (lesson.still.kind != "drawn")
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * span
    axes[:, 0] *= random.choice([-1, 1])

    def cut(values: np.ndarray, stride: int) -> np.ndarray:
        cells, per_pixel = np.array(size) // stride, values.shape[1::-1] / whole
        linear = per_pixel[:, np.newaxis] * axes / cells
        matrix = np.column_stack([linear, middle * per_pixel - 0.5 - linear @ (cells - 1) / 2])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpAffine(values, matrix, cells.tolist(), flags=flags, borderMode=cv2.BORDER_REPLICATE)

    maps = cut(lesson.maps, STRIDE)
    maps[..., 0] *= lesson.maps[..., 0].size / maps[..., 0].size * np.prod(span / whole)
    maps[..., 3] += np.log(zoom[0])
    return _recoloured(cut(lesson.still.pixels, 1), random), maps, cut(lesson.concepts, 2 * STRIDE)


def _recoloured(pixels: np.ndarray, random: np.random.Generator) -> np.ndarray:
    if random.random() < 0.3:
        pixels = cv2.GaussianBlur(pixels, (5, 3), random.uniform(0.4, 1.3), sigmaY=0.6)
    saturation = random.lognormal(0, 0.3) * (random.random() > 0.05)
    mixing = saturation * np.eye(3) + (1 - saturation) / 3 + random.normal(0, 0.03, (3, 3))
    gain, lift = random.lognormal(-0.05, 0.22), random.normal(0, 12)
    pixels = cv2.transform(pixels, np.column_stack([gain * mixing, np.full(3, lift)]))
    curve = 255 * np.linspace(0, 1, 256) ** random.lognormal(0, 0.2)
    return cv2.LUT(pixels, ((curve - MID_GREY) / GREY_RANGE).astype(np.float32))
