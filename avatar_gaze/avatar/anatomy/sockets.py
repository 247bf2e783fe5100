"""How far a pupil can go before the face hides it."""

from collections.abc import Mapping

import numpy as np

from avatar_gaze.avatar.anatomy.figure import Figure
from avatar_gaze.avatar.reading.materials import Material


def steps_in_sight(
    path: np.ndarray, figure: Figure, eye_nodes: np.ndarray, materials: Mapping[int | None, Material]
) -> int:
    """How many points from the start of a path are seen from the front. The masked nodes hide nothing."""
    hidden = np.zeros(len(path), bool)
    low, high = path.min(axis=0), path.max(axis=0)
    for part, points, owners in zip(figure.parts, figure.points, figure.owners, strict=True):
        if materials[part.material].alpha_mode == "BLEND":
            continue
        sides = np.column_stack([points[:, :2] > high[:2], points < low, eye_nodes[owners]])
        beyond = np.bitwise_and.reduce(np.packbits(sides, axis=1)[part.triangles, 0], axis=1)
        corners = points[part.triangles[beyond == 0]]  # those that are not wholly to one side of the path
        hidden |= [_covers(corners, point) for point in path]
    return int(np.argmax(hidden)) if hidden.any() else len(path)


def _covers(corners: np.ndarray, point: np.ndarray) -> bool:
    x, y, z = np.moveaxis(corners - point, -1, 0)
    areas = np.roll(x, 1, axis=1) * np.roll(y, 2, axis=1) - np.roll(y, 1, axis=1) * np.roll(x, 2, axis=1)
    shares = areas * np.sign(areas.sum(axis=1, keepdims=True))  # barycentric, but for their sum
    return bool(((shares >= 0).all(axis=1) & ((shares * z).sum(axis=1) > 0)).any())
