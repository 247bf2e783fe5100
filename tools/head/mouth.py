"""Closed lips with the hint of a smile, as a relief on the face."""

import numpy as np

from tools.head.fields import bell, curve, ramp, spot, within

HALF_WIDTH = 25.0


def _symmetric(knots: dict[float, float]):  # noqa: ANN202
    return curve(knots | {-x: y for x, y in knots.items()})


# Heights, by distance from the midline.
UPPER_BORDER = _symmetric({0: -57.8, 2.2: -57.3, 5.2: -56.6, 11: -57.8, 18: -60.3, 25: -62.6, 34: -62})
PARTING = _symmetric({0: -64.5, 3: -64.3, 7: -63.7, 13: -63.9, 19: -63.7, 25: -62.8, 34: -62.1})
LOWER_BORDER = _symmetric({0: -74.0, 7: -73.6, 14: -71.5, 20: -67.6, 25: -63.2, 34: -62.4})

# The lips' profiles, by distance from the parting: 1 is the border of the red.
UPPER_PROFILE = curve(
    {0: 0.35, 0.2: 0.66, 0.5: 0.92, 0.85: 1.0, 1.15: 0.88, 1.7: 0.52, 2.6: 0.16, 3.6: 0.02, 4.5: 0}
)
LOWER_PROFILE = curve(
    {0: 0.35, 0.15: 0.68, 0.45: 0.98, 0.75: 0.88, 1.05: 0.52, 1.45: 0.1, 1.9: -0.04, 2.8: 0, 3.5: 0}
)
FULLNESS = 6.2


def mouth_relief(points: np.ndarray) -> np.ndarray:
    """How far the mouth brings the face forward."""
    near = within(points, (-1, -105, -10), (45, -30, 50))
    relief = np.zeros(len(points))
    x, y, _ = points[near].T
    above = y - PARTING(x)
    upper = UPPER_PROFILE(above / np.hypot(UPPER_BORDER(x) - PARTING(x), 2.5))
    lower = LOWER_PROFILE(-above / np.hypot(PARTING(x) - LOWER_BORDER(x), 2.5))
    lips = FULLNESS * np.where(above > 0, upper, lower) * ramp(x, HALF_WIDTH + 3, -2) ** 0.8
    philtrum = (0.5 * bell(x - 5, 2.6) - 0.7 * bell(x, 3)) * bell(y + 53, 5.5)
    corner = -1.5 * spot(points[near], (HALF_WIDTH + 0.3, -62.7), (3.6, 3.2))
    relief[near] = lips + philtrum + corner
    return relief
