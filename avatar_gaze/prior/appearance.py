"""What a picture's content says: where people would look in it, and where the faces are."""

import cv2
import numpy as np

from avatar_gaze.prior.layers import APPEARANCE, FACE_BIAS, GREY_RANGE, MID_GREY, STRIDE, USUAL_FACE
from avatar_gaze.prior.network import Network, shipped
from avatar_gaze.saliency.pyramid import Shape, resize_picture

LOOKS, FACES, FACE_WIDTHS, DETAIL = range(4)
"""The planes of an appearance: the logarithm of the looks that a cell draws, over the mean cell's; how like
a face it is, from 0 to 1; that face's width, in picture widths; and 0 where the picture is plain, else 1."""

_MOST_CELLS = 900  # the network's work grows with these; they are all of a 16:9 picture 320 pixels wide
_LEVELS = ((np.arange(256) - MID_GREY) / GREY_RANGE).astype(np.float32)
_PLAIN, _DETAILED = 3, 10  # grey levels of range in and around a cell
_NEIGHBOURS = np.ones((3, 3), np.uint8)
_LEAST_FACE, _SURE_FACE = 0.3, 0.7


class AppearanceModel:
    """Gives (rows, columns, 4) on `grid`, for pictures of about its proportions."""

    def __init__(self, grid: Shape) -> None:
        zoom = min((_MOST_CELLS / (grid[0] * grid[1])) ** 0.5, 1)
        self._grid, self._shape = grid, (STRIDE * round(zoom * grid[0]), STRIDE * round(zoom * grid[1]))
        self._network = Network(APPEARANCE, shipped("appearance"), (*self._shape, 3))

    def __call__(self, picture: np.ndarray) -> np.ndarray:
        picture = resize_picture(picture, self._shape)
        looks, faces, widths = np.moveaxis(self._network(cv2.LUT(picture, _LEVELS))[..., :3], 2, 0)
        looks = looks - looks.max()
        planes = [
            looks - np.log(np.exp(looks).mean()),
            0.5 + 0.5 * np.tanh((faces + FACE_BIAS) / 2),
            USUAL_FACE / self._shape[1] * np.exp(widths.clip(-2, 2)),
            _detail(picture, looks.shape),
        ]
        return cv2.resize(cv2.merge(planes), self._grid[::-1])


def _detail(picture: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The network gives even a blank picture a best place. This says that there is nothing there."""
    small = resize_picture(picture, (2 * shape[0], 2 * shape[1]))
    red, green, blue = cv2.split(cv2.morphologyEx(small, cv2.MORPH_GRADIENT, _NEIGHBOURS))
    ranges = cv2.resize(np.maximum(np.maximum(red, green), blue).astype(np.float32), shape[::-1])
    return ((cv2.dilate(ranges, _NEIGHBOURS) - _PLAIN) / (_DETAILED - _PLAIN)).clip(0, 1)


def spotted_faces(appearance: np.ndarray, size: tuple[int, int]) -> list[tuple[float, float, float, float]]:
    """Each face's centre x and y and its width, in a picture of `size` pixels, and a confidence."""
    heat = np.pad(appearance[..., FACES], 1)
    rows, columns = appearance.shape[:2]
    faces = []
    for row, column in np.argwhere((heat > _LEAST_FACE) & (heat == cv2.dilate(heat, _NEIGHBOURS))).tolist():
        around = heat[row - 1 : row + 2, column - 1 : column + 2] ** 2
        right, down = (
            float(side[2] - side[0]) / float(side.sum()) for side in (around.sum(0), around.sum(1))
        )
        _, likeness, width, _ = appearance[row - 1, column - 1].tolist()
        x, y = (column - 0.5 + right) / columns, (row - 0.5 + down) / rows
        faces.append((x * size[0], y * size[1], width * size[0], min(likeness / _SURE_FACE, 1.0)))
    return faces
