"""Closed lips with the hint of a smile, as a relief on the face."""

import numpy as np

from tools.head.fields import bell, curve, ramp, spot, within

HALF_WIDTH = 24.5

# Heights, by distance from the midline.
UPPER_BORDER = curve(
    {0: -55.0, 2.2: -54.5, 5.2: -53.8, 11: -54.7, 18: -56.6, 24.5: -58.2, 34: -56.5}, even=True
)
PARTING = curve({0: -61.6, 3: -61.4, 7: -60.9, 13: -60.7, 19: -60.0, 24.5: -58.4, 34: -56.6}, even=True)
LOWER_BORDER = curve({0: -71.0, 7: -70.5, 14: -68.2, 20: -64.0, 24.5: -58.9, 34: -56.8}, even=True)

# The lips' profiles, by distance from the parting: 1 is the border of the red.
UPPER_PROFILE = curve(
    {0: 0.42, 0.25: 0.72, 0.55: 0.95, 0.9: 1.0, 1.25: 0.84, 1.8: 0.55, 2.6: 0.25, 3.6: 0.05, 5: 0}
)
LOWER_PROFILE = curve(
    {0: 0.42, 0.2: 0.76, 0.45: 0.93, 0.75: 0.82, 1.05: 0.5, 1.45: 0.12, 1.9: -0.02, 2.8: 0, 3.5: 0}
)
FULLNESS = 5.9


def mouth_relief(points: np.ndarray) -> np.ndarray:
    """How far the mouth brings the face forward."""
    near = within(points, (-1, -105, -10), (45, -25, 50))
    x, y, _ = points[near].T
    above = y - PARTING(x)
    # Rounded at the parting, and more so past the corners, where the groove fades into the cheek.
    rounding = 0.6 + 3 * ramp(x, 20, 30)
    away = np.hypot(above, rounding) - 0.6
    upper = UPPER_PROFILE(away / np.hypot(UPPER_BORDER(x) - PARTING(x), 0.17 * x))
    lower = LOWER_PROFILE(away / np.hypot(PARTING(x) - LOWER_BORDER(x), 0.17 * x))
    lips = (
        FULLNESS
        * (lower + (upper - lower) * ramp(above, -rounding, rounding))
        * bell(x * np.hypot(x, 16), 560)
    )
    philtrum = (0.3 * bell(x - 5, 3) + 0.3 * bell(x + 5, 3) - 0.55 * bell(x, 3.2)) * bell(y + 50.5, 5)
    corner = -1.7 * spot(points[near], (HALF_WIDTH + 0.3, -58.0), (4.4, 4.2))
    relief = np.zeros(len(points))
    relief[near] = lips + philtrum + corner
    return relief


def lip_masks(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The red of the lips, and the dark line between them."""
    red = (
        ramp(y - UPPER_BORDER(x), 0.7, -0.8)
        * ramp(y - LOWER_BORDER(x), -0.8, 2.2)
        * ramp(x, HALF_WIDTH + 0.5, 19.5)
    )
    line = bell(y - PARTING(x), 0.42 + 0.3 * bell(x - 22.5, 3)) * ramp(x, HALF_WIDTH + 1.5, HALF_WIDTH - 1.5)
    return np.stack([red, line])
