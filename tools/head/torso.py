"""The neck, collar bones and shoulders."""

import numpy as np

from tools.head.fields import ellipsoid, folded, tube, union


def torso(points: np.ndarray) -> np.ndarray:
    points = folded(points)
    neck = tube(points, [(0, -20, -76, 44), (0, -170, -85, 42)])
    neck_muscle = tube(points, [(36, -42, -80, 11), (24, -100, -61, 12), (12, -160, -48, 6)])
    chest = ellipsoid(points, (0, -290, -86), (145, 146, 92))
    trapezius = tube(points, [(10, -138, -100, 22), (68, -172, -100, 26), (132, -196, -96, 28)])
    arm = tube(points, [(136, -219, -93, 43), (152, -350, -96, 40)])
    collar_bone = tube(points, [(19, -168, -45, 4), (58, -168, -55, 4), (115, -184, -84, 3)])
    body = union(union(chest, trapezius, 45), arm, 35)
    body = union(body, union(neck, neck_muscle, 12), 26)
    return union(body, collar_bone, 14)
