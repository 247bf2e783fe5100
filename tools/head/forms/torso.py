"""The neck, collar bones and shoulders."""

import numpy as np

from tools.head.forms.fields import ellipsoid, folded, intersect, tube, union

BASE = -370.0  # where the bust is cut off


def torso(points: np.ndarray) -> np.ndarray:
    points = folded(points)
    neck_muscle = tube(points, [(36, -38, -80, 11), (25, -92, -62, 12), (11, -152, -50, 5.5)])
    collar_bone = tube(points, [(20, -158, -47, 3.5), (54, -157, -61, 3.5), (105, -174, -88, 2)])
    return union(union(broad_forms(points), neck_muscle, 12), collar_bone, 12)


def broad_forms(points: np.ndarray) -> np.ndarray:
    """All that shows through cloth."""
    points = folded(points)
    neck = tube(points, [(0, -20, -72, 43), (0, -160, -88, 41)])
    chest = ellipsoid(points, (0, -300, -86), (140, 160, 92))
    trapezius = tube(points, [(0, -138, -99, 22), (62, -168, -100, 27), (130, -195, -96, 31)])
    arm = tube(points, [(130, -213, -94, 40), (146, -400, -96, 39)])
    body = union(union(chest, trapezius, 60), arm, 34)
    return intersect(union(body, neck, 36), BASE - points[:, 1], 12)
