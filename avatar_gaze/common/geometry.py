"""Angles, rotations and picture points, in the one convention that the whole project uses.

Angles are degrees; yaw is positive toward the picture's right and pitch is positive up. Space is glTF's:
Y up, the face looks along +Z, the avatar's left is +X. A rotation is Ry(-yaw) Rx(-pitch) Rz(roll).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import atan2, cos, degrees, hypot, radians, sin, tan

import numpy as np

Vector = tuple[float, float, float]
Rows = tuple[Vector, Vector, Vector]


def direction(yaw: float, pitch: float) -> Vector:
    """Where a joint with these angles points."""
    yaw, pitch = radians(yaw), radians(pitch)
    level = cos(pitch)
    return -sin(yaw) * level, sin(pitch), cos(yaw) * level


def angles_of(vector: Sequence[float] | np.ndarray) -> tuple[float, float]:
    """The yaw and pitch that point along `vector`."""
    x, y, z = vector
    return degrees(atan2(-x, z)) + 0.0, degrees(atan2(y, hypot(x, z))) + 0.0  # + 0.0 turns -0.0 into 0.0


def rotation_matrix(yaw: float, pitch: float, roll: float = 0.0) -> np.ndarray:
    """Ry(-yaw) Rx(-pitch) Rz(roll), to be applied to column vectors."""
    return np.array(rotation_rows(yaw, pitch, roll))


def rotation_rows(yaw: float, pitch: float, roll: float) -> Rows:
    """The same in plain numbers, which turn a single vector sooner than NumPy does."""
    y, x, z = radians(-yaw), radians(-pitch), radians(roll)
    cy, sy, cx, sx, cz, sz = cos(y), sin(y), cos(x), sin(x), cos(z), sin(z)
    return (
        (cy * cz + sy * sx * sz, sy * sx * cz - cy * sz, sy * cx),
        (cx * sz, cx * cz, -sx),
        (cy * sx * sz - sy * cz, sy * sz + cy * sx * cz, cy * cx),
    )


def turned(rows: Rows, vector: Vector) -> Vector:
    (a, b, c), (d, e, f), (g, h, i), (x, y, z) = *rows, vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def turned_back(rows: Rows, vector: Vector) -> Vector:
    (a, b, c), (d, e, f), (g, h, i), (x, y, z) = *rows, vector
    return a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z


@dataclass(frozen=True)
class Pinhole:
    """The picture as a pinhole view. Points are fractions of its width and height from the top left."""

    fov: float  # degrees across the width
    aspect: float  # width over height
    seat: tuple[float, float] = (0.5, 0.5)  # the point that is straight ahead

    @cached_property
    def _width(self) -> float:
        """The picture's width at a distance of 1."""
        return 2 * tan(radians(self.fov / 2))

    @cached_property
    def inner_angles(self) -> tuple[float, float, float, float]:
        """The left and right yaw, and the lower and upper pitch, between which all is on the picture."""
        columns = 0.0, min(max(self.seat[0], 0.0), 1.0), 1.0  # an edge's pitch is extreme at one of these
        lower, upper = ([self.angles_at(x, y)[1] for x in columns] for y in (1.0, 0.0))
        return self.angles_at(0.0, 0.0)[0], self.angles_at(1.0, 0.0)[0], max(lower), min(upper)

    def angles_at(self, x: float, y: float) -> tuple[float, float]:
        seat_x, seat_y = self.seat
        return angles_of(((seat_x - x) * self._width, (seat_y - y) * self._width / self.aspect, 1.0))

    def point_at(self, yaw: float, pitch: float) -> tuple[float, float]:
        """The point looked at; outside 0..1 for a direction that misses the picture."""
        return self.point_along(direction(yaw, pitch))

    def point_along(self, unit: Vector) -> tuple[float, float]:
        x, y, z = unit
        depth = max(z, 1e-3) * self._width
        return self.seat[0] - x / depth, self.seat[1] - y * self.aspect / depth
