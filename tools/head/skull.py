"""The big forms: cranium, brow, eye sockets, cheeks, jaw and chin."""

import numpy as np

from tools.head.fields import curve, intersect, ramp, spot

# The head is a stack of rounded slices. These give, by height, each slice's size and shape.
HALF_WIDTH = curve({60: 71, 35: 69.5, 10: 66.5, -15: 65, -40: 60.5, -62: 53, -85: 40.5, -110: 22})
FRONT = curve({70: 21, 45: 22.5, 20: 22, 0: 19.5, -20: 19, -42: 22, -60: 23, -78: 20, -92: 17, -110: 10})
BACK = curve({60: -155, 25: -154, 0: -149, -25: -136, -50: -113, -75: -90, -115: -65})
WIDEST_AT = curve({60: -74, 20: -66, -20: -56, -60: -56, -115: -56})
SQUARENESS = curve({70: 2.3, 20: 2.45, -18: 2.42, -60: 2.05, -90: 2.0, -115: 2.0})

DOME_BASE, CROWN = 20.0, 106.0
# The height of the jaw's lower edge, by z.
JAW_LINE = curve({30: -102, 10: -101.5, -15: -95, -38: -84, -53: -74, -69: -52, -92: -44, -130: -60})

# Seen from the front: centre, radii, and how far the surface comes forward.
RELIEFS = {
    "eye socket": ((30, 1), (19, 12), -7.2),
    "inner corner of the socket": ((17, 1), (8, 10), -2.5),
    "outer rim of the socket": ((50, 0), (9, 11), -3.0),
    "brow ridge": ((33, 18), (20, 8), 1.3),
    "cheekbone": ((50, -19), (15, 13), 2.0),
    "cheek": ((34, -27), (17, 16), 4.0),
    "beside the mouth": ((31, -49), (8, 12), 1.5),
    "hollow of the cheek": ((49, -50), (12, 16), -2.2),
    "chin": ((0, -89), (15, 10), 2.2),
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
    return intersect(stack, under_jaw, 22)
