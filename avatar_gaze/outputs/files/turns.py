"""A take's angles as rotations, a whole curve at a time: `geometry` and `humanoid` over arrays.

Angles are degrees, and rotations are (samples, 3, 3) matrices. The Blender extension carries this file, so it
imports only NumPy.
"""

import numpy as np

Angle = np.ndarray | float


def turn(yaw: Angle, pitch: Angle, roll: Angle = 0.0) -> np.ndarray:
    """Ry(-yaw) Rx(-pitch) Rz(roll)."""
    return _about(1, -yaw) @ _about(0, -pitch) @ _about(2, roll)


def undone(rotations: np.ndarray) -> np.ndarray:
    return np.swapaxes(rotations, -1, -2)


def angles_along(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The yaw and pitch that point along each direction."""
    x, y, z = directions.T
    return np.degrees(np.arctan2(-x, z)), np.degrees(np.arctan2(y, np.hypot(x, z)))


def spine_turns(
    head: tuple[Angle, Angle, Angle], chest: tuple[Angle, Angle], neck_share: float
) -> dict[str, np.ndarray]:
    """Chest, neck and head, each relative to the one below. Together they make the head's angles."""
    below = turn(*chest)
    neck = turn(*(neck_share * (whole - done) for whole, done in zip(head, (*chest, 0), strict=True)))
    return {"chest": below, "neck": neck, "head": undone(below @ neck) @ turn(*head)}


def quaternions_of(rotations: np.ndarray) -> np.ndarray:
    """Rows of x, y, z, w, with w positive."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(rotations, 0, -1)
    multiples = np.array(  # each is the quaternion times one of its components; the longest is the most exact
        [
            (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
            (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
            (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
            (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
        ]
    )
    best = multiples[np.diagonal(multiples).argmax(axis=1), :, np.arange(len(rotations))]
    return best / np.copysign(np.linalg.norm(best, axis=1), best[:, 3])[:, None]


def _about(axis: int, degrees: Angle) -> np.ndarray:
    angle = np.radians(degrees)
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrices = np.zeros((*np.shape(angle), 3, 3))
    matrices[..., axis, axis] = 1
    matrices[..., first, first] = matrices[..., second, second] = np.cos(angle)
    matrices[..., second, first], matrices[..., first, second] = np.sin(angle), -np.sin(angle)
    return matrices
