"""The ear: a shell with a rolled rim, an inner ridge, a bowl, a tragus and a lobe."""

import numpy as np

from avatar_gaze.geometry import rotation_matrix
from tools.head.fields import carve, ellipsoid, path, tube, union, within

CANAL = np.array([64.8, -14.0, -62.0])
TURN = rotation_matrix(17, 13, -4)
SCALE = 0.84

# In the ear's own frame, from the canal: x stands out from the head, y is up, z is forward. Then a radius.
RIM = [(-1, 4, -7, 1.2), (2, 9, 1, 1.9), (3.5, 19, 2, 2.2), (5, 28, -4, 2.3), (6, 29.5, -14, 2.3),
       (6.5, 21, -23, 2.2), (6.5, 7, -25, 2.0), (5.5, -6, -21, 2.0), (4, -16, -13, 2.4)]  # fmt: skip
RIDGE = [
    (3, 23, -7, 1.4),
    (5, 16, -13, 2.1),
    (6.2, 6, -16.5, 2.2),
    (5.6, -4, -14.5, 2.0),
    (5, -8.5, -7.5, 2.3),
]
FORK = [(3, 14.5, -2, 1.1), (4.6, 12.5, -9, 1.5), (5.5, 7, -16, 1.7)]


def add_ears(head: np.ndarray, points: np.ndarray) -> np.ndarray:
    near = within(points, (45, -55, -110), (100, 30, -46))
    local = (points[near] - CANAL) @ TURN / SCALE
    shell = ellipsoid(local, (1.6, 8, -11), (3.0, 23, 15.5))
    shell = union(shell, ellipsoid(local, (-5, 1, -8), (8, 15, 11)), 4)
    ear = union(shell, tube(local, path(RIM, 25)), 2)
    ear = union(ear, ellipsoid(local, (3, -17, -6.5), (3.2, 8, 7.5)), 4)
    ear = union(union(head[near], ear, 3), np.minimum(tube(local, path(RIDGE, 12)), tube(local, FORK)), 2.5)
    ear = carve(ear, ellipsoid(local, (4.5, 1, -7), (7.5, 8, 7)), 2.5)
    head = head.copy()
    head[near] = union(ear, ellipsoid(local, (2.8, -1, 1), (2.4, 5, 3.6)), 4)
    return head
