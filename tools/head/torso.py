"""The neck, collar bones and shoulders."""

import numpy as np

from tools.head.fields import ellipsoid, tube, union


def torso(points: np.ndarray) -> np.ndarray:
    neck = tube(points, [(0, -20, -85, 48), (0, -85, -77, 44), (0, -165, -90, 47)])
    neck_muscle = tube(points, [(40, -42, -86, 12), (27, -105, -62, 13), (11, -168, -42, 6)])
    chest = ellipsoid(points, (0, -285, -88), (155, 140, 92))
    trapezius = tube(points, [(10, -135, -108, 24), (70, -176, -106, 26), (150, -200, -100, 24)])
    arm = tube(points, [(148, -220, -96, 43), (170, -340, -98, 40)])
    collar_bone = tube(points, [(18, -175, -43, 5), (65, -175, -56, 5), (130, -183, -85, 5)])
    body = union(union(chest, trapezius, 45), arm, 35)
    body = union(body, union(neck, neck_muscle, 14), 30)
    return union(body, collar_bone, 16)
