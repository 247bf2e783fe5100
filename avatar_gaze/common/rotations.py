"""Rotation matrices and quaternions (x, y, z, w), for turns of any size."""

from math import copysign, hypot

import numpy as np
from numpy.typing import ArrayLike


def matrices_of(quaternions: np.ndarray) -> np.ndarray:
    """(..., 4) unit quaternions as (..., 3, 3) matrices."""
    x, y, z, w = np.moveaxis(quaternions, -1, 0)
    cells = [
        [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
        [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
        [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
    ]
    return np.moveaxis(np.array(cells), (0, 1), (-2, -1))


def quaternion_of(matrix: np.ndarray) -> np.ndarray:
    """With w positive. (n, 3, 3) matrices give (n, 4)."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = (
        matrix.tolist() if matrix.ndim == 2 else np.moveaxis(matrix, 0, -1)
    )
    rows = [  # each is the quaternion times one of its own components; the longest is the most exact
        (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
        (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
        (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
        (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
    ]
    diagonal = [rows[0][0], rows[1][1], rows[2][2], rows[3][3]]
    if matrix.ndim > 2:
        best = np.array(rows)[np.argmax(diagonal, axis=0), :, np.arange(len(matrix))]
        return best / np.copysign(np.linalg.norm(best, axis=1), best[:, 3])[:, None]
    x, y, z, w = rows[diagonal.index(max(diagonal))]  # NumPy is ten times as slow for one
    length = copysign(hypot(x, y, z, w), w)
    return np.array((x / length, y / length, z / length, w / length))


def matrices_of_angles(yaw: ArrayLike, pitch: ArrayLike, roll: ArrayLike = 0) -> np.ndarray:
    """`geometry.rotation_matrix` for arrays of angles: (..., 3, 3)."""
    turns = []
    for axis, degrees in ((1, np.negative(yaw)), (0, np.negative(pitch)), (2, roll)):
        half = np.radians(degrees)[..., None] / 2
        turns.append(matrices_of(np.sin(half) * np.eye(4)[axis] + np.cos(half) * np.eye(4)[3]))
    return turns[0] @ turns[1] @ turns[2]


def about(axis: np.ndarray, angle: float) -> np.ndarray:
    """The matrix of a turn by `angle` radians. A zero axis gives no turn."""
    return matrices_of(np.append(unit(axis) * np.sin(angle / 2), np.cos(angle / 2)))


def between(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The shortest turn from one unit vector to another."""
    axis = np.cross(start, end)
    angle = np.arctan2(np.linalg.norm(axis), start @ end)
    return about(axis if axis.any() else np.cross(start, np.roll(start, 1) * (1, -2, 3)), angle)


def partly(matrix: np.ndarray, share: float) -> np.ndarray:
    """A share of a turn, about the same axis."""
    quaternion = quaternion_of(matrix)
    return about(quaternion[:3], 2 * share * np.arctan2(np.linalg.norm(quaternion[:3]), quaternion[3]))


def axes_of(transform: np.ndarray) -> np.ndarray:
    """The nearest rotation or reflection: a transform without its scale and shear."""
    left, _, right = np.linalg.svd(transform[:3, :3])
    return left @ right


def unit(vectors: np.ndarray) -> np.ndarray:
    """A zero vector stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
