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


def axes_of(transform: np.ndarray) -> np.ndarray:
    """The nearest rotation or reflection: a transform without its scale and shear."""
    left, _, right = np.linalg.svd(transform[:3, :3])
    return left @ right


def unit(vectors: np.ndarray) -> np.ndarray:
    """A zero vector stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)
