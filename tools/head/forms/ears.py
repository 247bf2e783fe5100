"""The ear: a shell with a rolled rim, an inner ridge, a bowl, a tragus and a lobe."""

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix
from tools.head.forms.fields import carve, ellipsoid, folded, length, path, ramp, tube, union, within

CANAL = np.array([64.8, -14.0, -62.0])
TURN = rotation_matrix(12, 13, -4)
SCALE = 0.84

# In the ear's own frame, from the canal: x stands out from the head, y is up, z is forward. Then a radius.
RIM = [(0, 4, -7, 1.2), (2.8, 9, 1, 1.9), (4.8, 19, 2, 2.3), (6.6, 28, -4, 2.5), (7.6, 29.5, -14, 2.5),
       (7.8, 21, -22.5, 2.4), (7.4, 7, -24, 2.2), (6, -6, -20, 2.1), (4, -15, -12.5, 2.4)]  # fmt: skip
RIDGE = [(4, 23, -7, 1.4), (6.2, 16, -13, 2.1), (7.6, 6, -16, 2.2), (6.8, -4, -14, 2), (5.6, -8.5, -7.5, 2.3)]
FORK = [(4.4, 14.5, -2, 1.1), (6, 12.5, -9, 1.5), (6.8, 7, -16, 1.7)]


def near_ear(points: np.ndarray) -> np.ndarray:
    """1 on the ears, fading to 0 around them."""
    return ramp(length((folded(points) - CANAL - (4, 4, -10)) / (20, 30, 21)), 1.25, 0.9)


def add_ears(head: np.ndarray, points: np.ndarray) -> np.ndarray:
    near = within(points, (45, -55, -110), (100, 30, -46))
    local = (points[near] - CANAL) @ TURN / SCALE
    shell = ellipsoid(local, (1.6, 8, -11), (3.6, 23.5, 15.5))
    shell = union(shell, ellipsoid(local, (-5, 1, -8), (8, 15, 11)), 4)
    rim = path(RIM, 25)
    behind_rim = rim * (1, 0.96, 0.96, 1) - (3, 0, 0, 0)
    ear = union(shell, union(tube(local, rim), tube(local, behind_rim), 1), 2)
    ear = union(ear, ellipsoid(local, (3, -16, -6.5), (3.6, 7.5, 7.5)), 4)
    ear = union(union(head[near], ear, 3), np.minimum(tube(local, path(RIDGE, 12)), tube(local, FORK)), 2.5)
    ear = carve(ear, ellipsoid(local, (4.5, 1, -7), (7.5, 8, 7)), 2.5)
    head = head.copy()
    head[near] = union(ear, ellipsoid(local, (3.4, -1, 0.4), (2.4, 4.6, 3.8)), 4)
    return head
