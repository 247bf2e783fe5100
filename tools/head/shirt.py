"""A plain top with a ribbed neckband."""

import numpy as np

from tools.head.fields import crossing, curve, gradient, ramp, unit
from tools.head.parts import Material, Part, linear, rgb, sheet
from tools.head.torso import torso

COLOUR = rgb("#4f7482")
CENTRE = np.array([0.0, -290.0, -86.0])
COLUMNS = 64

# Degrees from straight up, seen from the centre, by degrees around from the front.
NECKLINE = curve({0: 29, 30: 28, 60: 25.5, 90: 23.5, 135: 20, 180: 18.5}, even=True)
# For each ring: degrees past the neckline, millimetres above the skin, and shade.
NECKBAND = [(0.9, -1.5, 0.3), (0, 0.8, 0.6), (0.15, 2.6, 0.85), (0.9, 3.3, 0.85), (3.4, 3.1, 0.8), (3.9, 2.0, 0.5),
            (4.5, 2.6, 0.95)]  # fmt: skip
BODY_DEGREES = [36, 40, 45, 50, 54, 58, 62, 65, 68, 71, 75, 80, 88, 100, 112, 125, 179.9]


def shirt() -> Part:
    around = np.linspace(-180, 180, COLUMNS, endpoint=False)
    around += 13 * np.sin(np.radians(2 * around))  # closer together over the shoulders
    past, lift, shade = np.array(NECKBAND).T[..., None]
    body = np.array(BODY_DEGREES)[:, None] + (NECKLINE(around) - 27.5) * ramp(BODY_DEGREES, 70, 30)[:, None]
    down = np.radians(np.concatenate([NECKLINE(around) + past, body]))
    turn = np.radians(around)
    outward = np.stack([np.sin(down) * np.sin(turn), np.cos(down), np.sin(down) * np.cos(turn)], axis=-1)
    on_skin = crossing(torso, CENTRE, CENTRE + 300 * outward)
    normals = unit(gradient(torso, on_skin.reshape(-1, 3), step=3)).reshape(on_skin.shape)

    plain = np.ones((len(BODY_DEGREES), 1))
    grid = on_skin + normals * np.concatenate([lift, 2.6 * plain])[..., None]
    tint = (np.concatenate([shade, plain]) * np.ones(COLUMNS))[..., None] * linear(COLOUR)
    return sheet(
        grid[::-1], closed=True, tint=tint[::-1].reshape(-1, 3), material=Material("Top", roughness=0.9)
    )


def past_neckline(points: np.ndarray) -> np.ndarray:
    """Degrees by which each point is under the top."""
    x, y, z = (points - CENTRE).T
    return np.degrees(np.arctan2(np.hypot(x, z), y)) - NECKLINE(np.degrees(np.arctan2(x, z)))
