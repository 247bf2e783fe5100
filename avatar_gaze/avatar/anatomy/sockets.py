"""How far an iris can go before the face hides it."""

from collections.abc import Mapping, Sequence

import numpy as np

from avatar_gaze.avatar.anatomy.figure import Figure
from avatar_gaze.avatar.reading.materials import Material


class Socket:
    """The solid triangles of a figure but for an eye's own, whose vertices `eye` marks in each part."""

    def __init__(
        self, figure: Figure, materials: Mapping[int | None, Material], eye: Sequence[np.ndarray]
    ) -> None:
        self._solids = [
            (points, part.triangles, own)
            for part, points, own in zip(figure.parts, figure.points, eye, strict=True)
            if not materials[part.material].is_blended
        ]

    def hides(self, places: np.ndarray) -> np.ndarray:
        """Which of these places, (..., 3), cannot be seen from the front."""
        flat = places.reshape(-1, 3)
        hidden, low, high = np.zeros(len(flat), bool), flat.min(axis=0), flat.max(axis=0)
        for points, triangles, own in self._solids:
            sides = np.packbits(np.column_stack([points[:, :2] > high[:2], points < low, own]), axis=1)
            # Only those that are not wholly to one side of the places.
            corners = points[triangles[np.bitwise_and.reduce(sides[triangles, 0], axis=1) == 0]]
            if len(corners):
                hidden |= [_covers(corners, place) for place in flat]
        return hidden.reshape(places.shape[:-1])


def _covers(corners: np.ndarray, place: np.ndarray) -> bool:
    x, y, z = (corners - place).T
    areas = x[[1, 2, 0]] * y[[2, 0, 1]] - y[[1, 2, 0]] * x[[2, 0, 1]]
    shares = areas * np.sign(areas.sum(axis=0))  # barycentric, but for their sum
    return bool(((shares >= 0).all(axis=0) & ((shares * z).sum(axis=0) > 0)).any())
