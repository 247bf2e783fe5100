"""The big forms: cranium, brow, eye sockets, cheeks, jaw and chin."""

import numpy as np

from tools.head.fields import curve, intersect, ramp, spot

# The head is a stack of rounded slices. These give, by height, each slice's size and shape.
HALF_WIDTH = curve({60: 72, 35: 70.5, 10: 67.5, -15: 66, -40: 61, -65: 53.5, -90: 43, -115: 30})
FRONT = curve(
    {70: 23, 45: 23.5, 20: 23.5, 0: 20.5, -20: 20, -42: 22.5, -62: 23, -80: 20.5, -96: 19, -115: 14}
)
BACK = curve({60: -163, 25: -161, 0: -155, -25: -138, -50: -105, -75: -80, -115: -65})
WIDEST_AT = curve({60: -78, 20: -68, -20: -56, -60: -50, -115: -45})
SQUARENESS = curve({70: 2.35, 20: 2.55, -20: 2.38, -60: 2.0, -90: 1.9, -115: 1.9})

DOME_BASE, CROWN = 20.0, 106.0
JAW_LINE = curve({30: -109, 10: -107, -15: -100, -40: -88, -58: -76, -72: -55, -85: -40, -120: -40})  # y by z

# Seen from the front: centre, radii, and how far the surface comes forward.
RELIEFS = {
    "eye socket": ((30, 1), (19, 12.5), -8.5),
    "inner corner of the socket": ((17, 1), (8, 10), -3.5),
    "outer rim of the socket": ((50, 0), (9, 11), -3.0),
    "brow ridge": ((33, 18), (20, 8), 1.3),
    "cheek": ((37, -27), (18, 16), 3.2),
    "hollow of the cheek": ((48, -55), (13, 17), -2.0),
    "chin": ((0, -95), (17, 11), 2.6),
}


def skull(points: np.ndarray) -> np.ndarray:
    x, y, z = points.T
    in_front = ramp(z, -45, -5)
    for (centre_x, centre_y), radii, height in RELIEFS.values():
        both_sides = spot(points, (centre_x, centre_y), radii) + spot(points, (-centre_x, centre_y), radii)
        z = z - height * in_front * both_sides
    middle = WIDEST_AT(y)
    is_face = z > middle
    depth = np.where(is_face, FRONT(y), BACK(y)) - middle
    power = np.where(is_face, SQUARENESS(y), 2.15)
    across = ((x / HALF_WIDTH(y)) ** power + np.abs((z - middle) / depth) ** power) ** (1 / power)
    dome = np.maximum(y - DOME_BASE, 0) / (CROWN - DOME_BASE)
    stack = 70 * ((across**2.3 + dome**2.3) ** (1 / 2.3) - 1)
    under_jaw = 0.85 * (JAW_LINE(z) - y - 9 * ramp(x, 50, 0) * ramp(z, 10, -45))
    return intersect(stack, under_jaw, 16)
