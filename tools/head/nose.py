"""The nose: bridge, tip, wings and nostrils."""

import numpy as np

from avatar_gaze.geometry import rotation_matrix
from tools.head.fields import carve, curve, ellipsoid, intersect, ramp, tube, union, within

# By height: how far forward the ridge is, how round it is, and how fast its sides spread toward the cheeks.
RIDGE = curve({25: 18, 14: 20, 5: 20.3, -5: 23, -16: 29, -26: 35.3, -33: 38, -45: 36})
RIDGE_RADIUS = curve({25: 14, 5: 11, -12: 9.5, -28: 10, -45: 10})
SPREAD = curve({25: 0.8, 5: 0.62, -15: 0.52, -30: 0.54, -45: 0.5})

NOSTRIL = np.array([6.7, -40.6, 28.2])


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
    bridge = intersect(bridge, -37 + 0.3 * (z - 28) - y, 8)
    bridge = bridge + 6 * ramp(y, 14, 36)
    tip = ellipsoid(points, (0, -31.3, 31.6), (7.0, 6.2, 7.4))
    columella = tube(points, [(0, -34.4, 32.5, 3.6), (0, -38, 24, 3.6)])
    wing = ellipsoid(points, (9.2, -35.2, 22.6), (5.4, 5.4, 8.4), rotation_matrix(28, 8))
    nose = union(union(union(bridge, tip, 5), columella, 5), wing, 5)
    face = union(face, nose, 3 + 8 * ramp(y, -36, -20))
    nostril = ellipsoid(points, NOSTRIL, (2.6, 3.0, 4.6), rotation_matrix(35, 15))
    return carve(face, nostril, 2.6)
