"""Rotation matrices and quaternions (x, y, z, w), for turns of any size."""

import numpy as np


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
    """Each row below is the quaternion times one of its own components; the longest is the most exact."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrix.tolist()
    rows = [
        (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
        (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
        (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
        (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
    ]
    best = np.array(rows[max(range(4), key=lambda index: rows[index][index])])
    return best / np.copysign(np.linalg.norm(best), best[3])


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
