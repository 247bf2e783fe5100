"""The nose: bridge, tip, wings and nostrils."""

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix
from tools.head.forms.fields import carve, curve, ellipsoid, intersect, ramp, tube, union, within

# By height: how far forward the ridge is, how round it is, and how fast its sides spread toward the cheeks.
RIDGE = curve({25: 17.5, 14: 19.6, 5: 19.9, -5: 23.1, -15: 28.9, -24: 34.5, -31: 36.8, -43: 35})
RIDGE_RADIUS = curve({25: 14, 5: 10, -12: 8.5, -26: 9, -43: 9})
SPREAD = curve({25: 0.8, 5: 0.6, -15: 0.47, -28: 0.45, -43: 0.45})

NOSTRIL = np.array([6.1, -37.8, 26.4])


def add_nose(face: np.ndarray, points: np.ndarray) -> np.ndarray:
    near = within(points, (-1, -60, -5), (42, 48, 70))
    face = face.copy()
    face[near] = _blend(face[near], points[near])
    return face


def _blend(face: np.ndarray, points: np.ndarray) -> np.ndarray:
    x, y, z = points.T
    radius, spread = RIDGE_RADIUS(y), SPREAD(y)
    section = np.hypot(x, radius * spread) - radius * spread
    bridge = (section + spread * (z - RIDGE(y))) / np.hypot(1, spread)
    bridge = intersect(bridge, -35 + 0.3 * (z - 28) - y, 8)
    bridge = bridge + 14 * ramp(y, 12, 46)
    tip = ellipsoid(points, (0, -29.4, 30.2), (7.0, 6.3, 7.4))
    columella = tube(points, [(0, -33, 31.5, 3.4), (0, -37, 23, 3.4)])
    wing = ellipsoid(points, (8.5, -32.6, 22.4), (5.0, 5.0, 8.0), rotation_matrix(28, 8))
    nose = union(union(union(bridge, tip, 6), columella, 4), wing, 6)
    face = union(face, nose, 3 + 9 * ramp(y, -31, -17) + 3 * ramp(x, 8, 2))
    nostril = ellipsoid(points, NOSTRIL, (2.2, 3.8, 4.4), rotation_matrix(35, 15))
    return carve(face, nostril, 2.8)
