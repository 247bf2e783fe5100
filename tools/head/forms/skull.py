"""The big forms: cranium, brow, eye sockets, cheeks, jaw and chin."""

import numpy as np

from tools.head.forms.fields import curve, intersect, ramp, spot

# The head is a stack of rounded slices. These give, by height, each slice's size and shape.
HALF_WIDTH = curve({60: 71, 35: 69.5, 10: 66.5, -15: 65.5, -38: 61, -58: 53.5, -80: 40, -104: 20})
FRONT = curve({70: 18, 45: 21.5, 20: 22, 0: 19, -20: 18.5, -40: 21, -57: 22, -73: 18.5, -86: 15, -104: 6})
BACK = curve({60: -155, 25: -154, 0: -149, -25: -136, -50: -113, -75: -90, -115: -65})
WIDEST_AT = curve({60: -74, 20: -66, -20: -56, -60: -54, -115: -52})
SQUARENESS = curve({70: 2.3, 20: 2.5, -18: 2.42, -56: 2.12, -85: 1.95, -115: 1.95})

DOME_BASE, CROWN = 20.0, 104.0
# The height of the jaw's lower edge, by z.
JAW_LINE = curve({30: -97, 10: -96.5, -15: -88.5, -38: -75.5, -53: -63.5, -69: -46, -92: -43, -130: -60})

# Seen from the front: centre, radii, and how far the surface comes forward.
RELIEFS = {
    "eye socket": ((30, 0), (19, 12.5), -7.0),
    "inner corner of the socket": ((16, 0), (8, 10), -3.4),
    "outer rim of the socket": ((50, 0), (9, 11), -2.6),
    "brow ridge": ((40, 17), (17, 9), 3.0),
    "cheekbone": ((51, -18), (15, 13), 3.0),
    "cheek": ((35, -27), (17, 15), 5.4),
    "beside the mouth": ((31, -46), (10, 13), 2.0),
    "hollow of the cheek": ((48, -49), (12, 15), -1.0),
    "chin": ((0, -84), (14, 9), 2.0),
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
    under_jaw = 0.85 * (JAW_LINE(z) - y - 11 * ramp(x, 50, 0) * ramp(z, 10, -45))
    return intersect(stack, under_jaw, 24)
