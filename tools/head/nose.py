"""The nose: bridge, tip, wings and nostrils."""

import numpy as np

from avatar_gaze.geometry import rotation_matrix
from tools.head.fields import carve, curve, ellipsoid, intersect, ramp, tube, union, within

# By height: how far forward the ridge is, how round it is, and how fast its sides spread toward the cheeks.
RIDGE = curve({25: 19, 14: 21, 5: 21, -5: 24.5, -16: 31.5, -27: 38.5, -34: 40.5, -45: 38})
RIDGE_RADIUS = curve({25: 9, 5: 5.5, -12: 4.6, -28: 4.8, -45: 5})
SPREAD = curve({25: 0.6, 5: 0.42, -15: 0.40, -30: 0.36, -45: 0.3})

NOSTRIL = np.array([7.2, -43.6, 28.5])


def add_nose(face: np.ndarray, points: np.ndarray) -> np.ndarray:
    near = within(points, (-1, -60, -5), (38, 40, 70))
    face = face.copy()
    face[near] = _blend(face[near], points[near])
    return face


def _blend(face: np.ndarray, points: np.ndarray) -> np.ndarray:
    x, y, z = points.T
    radius, spread = RIDGE_RADIUS(y), SPREAD(y)
    section = np.hypot(x, radius * spread) - radius * spread
    bridge = (section + spread * (z - RIDGE(y))) / np.hypot(1, spread)
    bridge = intersect(bridge, -38 + 0.25 * (z - 28) - y, 6)
    bridge = bridge + 6 * ramp(y, 14, 36)
    tip = ellipsoid(points, (0, -33.2, 34.5), (8.2, 7.2, 8.2))
    columella = tube(points, [(0, -37.5, 36, 3.2), (0, -41.5, 26, 3.0)])
    wing = ellipsoid(points, (10.3, -37.6, 24), (5.8, 5.9, 9.2), rotation_matrix(22, 12))
    nose = union(union(bridge, tip, 5), columella, 4)
    face = union(face, nose, 3.5 + 6 * ramp(y, -40, -22))
    face = union(face, wing, 2.2 + 3.5 * ramp(z, 21, 31))
    nostril = ellipsoid(points, NOSTRIL, (2.7, 4.2, 5.0), rotation_matrix(30, 15))
    return carve(face, nostril, 2.6)
