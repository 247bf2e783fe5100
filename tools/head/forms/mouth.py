"""Closed lips with the hint of a smile, as a relief on the face."""

import numpy as np

from tools.head.forms.fields import bell, curve, ramp, spot, within

HEIGHT = -57.0
HALF_WIDTH = 24.0

# Heights above the middle of the mouth, by distance from the midline.
UPPER_BORDER = curve({0: 5.6, 2.2: 6.1, 5.2: 6.8, 11: 5.7, 18: 3.6, HALF_WIDTH: 2.8, 34: 4.6}, even=True)
PARTING = curve({0: -0.8, 3: -0.6, 7: -0.1, 13: 0.1, 19: 1.0, HALF_WIDTH: 2.6, 34: 4.5}, even=True)
LOWER_BORDER = curve({0: -10.4, 7: -9.8, 14: -7.2, 20: -2.5, HALF_WIDTH: 2.1, 34: 4.3}, even=True)

# The lips' profiles, by distance from the parting: 1 is the border of the red.
UPPER_PROFILE = curve(
    {0: 0.42, 0.25: 0.72, 0.55: 0.95, 0.9: 1, 1.25: 0.84, 1.8: 0.55, 2.6: 0.25, 3.6: 0.05, 5: 0}
)
LOWER_PROFILE = curve({0: 0.42, 0.2: 0.76, 0.45: 0.93, 0.75: 0.82, 1.05: 0.5, 1.45: 0.12, 1.9: -0.02, 2.8: 0})
FULLNESS = 6.5


def mouth_relief(points: np.ndarray) -> np.ndarray:
    """How far the mouth brings the face forward."""
    near = within(points, (-1, -105, -10), (45, -20, 50))
    local = points[near] - (0, HEIGHT, 0)
    x, y, _ = local.T
    above = y - PARTING(x)
    # Rounded at the parting, and more so past the corners, where the groove fades into the cheek.
    rounding = 0.6 + 3 * ramp(x, 20, 30)
    away = np.hypot(above, rounding) - 0.6
    upper = UPPER_PROFILE(away / np.hypot(UPPER_BORDER(x) - PARTING(x), 0.17 * x))
    lower = LOWER_PROFILE(away / np.hypot(PARTING(x) - LOWER_BORDER(x), 0.17 * x))
    taper = bell(x * np.hypot(x, 16), 560)
    lips = FULLNESS * taper * (lower + (upper - lower) * ramp(above, -rounding, rounding))
    philtrum = (0.35 * bell(x - 5, 3) + 0.35 * bell(x + 5, 3) - 0.7 * bell(x, 3.2)) * bell(y - 10, 5)
    corner = -1.5 * spot(local, (HALF_WIDTH + 0.3, 3.0), (4.2, 4.2))
    relief = np.zeros(len(points))
    relief[near] = lips + philtrum + corner
    return relief


def lip_masks(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The red of the lips, their moist inner part, and the dark line between them."""
    y = y - HEIGHT
    red = ramp(y - UPPER_BORDER(x), 0.8, -0.9) * ramp(y - LOWER_BORDER(x), -0.8, 2.4)
    line = bell(y - PARTING(x), 0.45 + 0.15 * bell(x - 22, 3)) * ramp(x, HALF_WIDTH + 1.2, HALF_WIDTH - 3)
    return np.stack([red * ramp(x, HALF_WIDTH + 1, 18.5), bell(y - PARTING(x), 3.2), line])
