"""How the brows lift the skin."""

import numpy as np

from tools.head.fields import bell, ramp


def brow_morphs(positions: np.ndarray, normals: np.ndarray) -> dict[str, np.ndarray]:
    """The skin slides up over the bone: most at the brow, not at all at the lashes or the hair."""
    x, y, z = positions.T
    band = ramp(y, 6, 17) * ramp(y, 66, 24) * ramp(z, -30, -5)
    up_the_skin = np.array([0, 1, 0]) - 0.6 * normals * normals[:, 1:2] * ramp(y, 12, 20)[:, None]
    lifts = {
        "browInnerUp": 4.5 * (bell(x - 14, 15) + bell(x + 14, 15)),
        "browOuterUpLeft": 4.5 * bell(x - 43, 17),
        "browOuterUpRight": 4.5 * bell(x + 43, 17),
    }
    return {name: (lift * band)[:, None] * up_the_skin for name, lift in lifts.items()}
