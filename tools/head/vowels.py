"""How the jaw and the lips move for each vowel. The amounts are by eye."""

from dataclasses import dataclass

import numpy as np

from tools.head.forms.fields import bell, ramp
from tools.head.forms.mouth import HEIGHT, PARTING
from tools.head.lips import SLIT_HALF_WIDTH

HINGE = np.array([0.0, -24.0, -64.0])  # just before the ear canals


@dataclass(frozen=True)
class Vowel:
    jaw: float  # degrees
    spread: float  # the share by which the mouth widens
    pout: float  # forward
    upper: float  # the upper lip's lift
    lower: float  # the lower lip's drop, beyond the jaw's
    pursing: float = 1.0  # above 1, the lips stay together near the corners


VOWELS = {
    "mouth_aa": Vowel(jaw=8.5, spread=-0.07, pout=0.5, upper=2.2, lower=0.6, pursing=1.2),
    "mouth_ih": Vowel(jaw=2.0, spread=0.15, pout=-0.8, upper=2.2, lower=2.2, pursing=1.1),
    "mouth_ou": Vowel(jaw=3.4, spread=-0.38, pout=5.0, upper=0.7, lower=0.2, pursing=3.2),
    "mouth_ee": Vowel(jaw=5.0, spread=0.07, pout=-0.3, upper=2.2, lower=1.6),
    "mouth_oh": Vowel(jaw=6.5, spread=-0.3, pout=3.5, upper=1.4, lower=0.2, pursing=1.5),
}


def jaw_shift(points: np.ndarray, vowel: Vowel) -> np.ndarray:
    """The displacement of what is fixed to the jaw."""
    cos, sin = np.cos(np.radians(vowel.jaw)), np.sin(np.radians(vowel.jaw))
    arm = points - HINGE
    return arm @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]) - arm


def flesh_shift(points: np.ndarray, vowel: Vowel) -> np.ndarray:
    """The displacement of lips, cheeks and chin, on the left."""
    x, y, z = points.T
    above = y - HEIGHT - PARTING(x)
    side = _side(x, above, vowel.pursing)
    on_jaw = (0.4 - 0.5 * side + 0.1 * side**2) * ramp(z, -66, -22) * ramp(y + 0.6 * z, -132, -100)
    shift = on_jaw[:, None] * jaw_shift(points, vowel)

    in_front = ramp(z, -30, -5)
    around, on_lips = (in_front * bell(x, wide) * bell(above, high) for wide, high in ((42, 22), (27, 12)))
    shift[:, 0] += vowel.spread * x * around
    shift[:, 1] += on_lips * side * np.where(side > 0, vowel.upper, vowel.lower)
    # The corners slide along the arch of the teeth, and rise a little as they widen.
    at_corners = around * (x / SLIT_HALF_WIDTH) ** 2 * bell(x, 50)
    shift[:, 1] += 6 * vowel.spread * at_corners
    shift[:, 2] += vowel.pout * on_lips - 11 * vowel.spread * at_corners
    return shift


def _side(x: np.ndarray, above: np.ndarray, pursing: float) -> np.ndarray:
    """From -1 below the mouth to 1 above it, jumping across the slit and smooth everywhere else.

    In elliptic coordinates whose foci are the mouth's corners, the angle's sine does just that.
    """
    sine = np.sin(np.arccosh((x + 1j * np.abs(above)) / SLIT_HALF_WIDTH).imag)
    return np.sign(above) * (1 - (1 - sine**pursing) * bell(above, 17))
