"""The joints, and how the skin is shared between them."""

import numpy as np

from tools.head.forms.fields import ramp
from tools.head.parts import MIRROR, Part

EYE_CENTRE = np.array([31.3, 0.0, -1.9])

# Each joint's parent and place. The head turns on the top of the spine, just below and behind the ear canals.
JOINTS = {
    "Chest": (None, np.array([0.0, -240.0, -90.0])),
    "Neck": ("Chest", np.array([0.0, -120.0, -90.0])),
    "Head": ("Neck", np.array([0.0, -38.0, -73.0])),
    "LeftEye": ("Head", EYE_CENTRE),
    "RightEye": ("Head", EYE_CENTRE * MIRROR),
}


def joint_weights(part: Part) -> np.ndarray:
    """Each vertex's share of each joint, shape (vertices, joints)."""
    names = list(JOINTS)
    weights = np.zeros((len(part.positions), len(names)))
    if part.joint:
        weights[:, names.index(part.joint)] = 1
        return weights
    _, y, z = part.positions.T
    # Both borders slope: the jaw is lower than the back of the skull, the collar bones than the nape.
    head = ramp(y + 0.5 * (z + 60), -128, -72)
    above_chest = ramp(y + 0.4 * (z + 80), -144, -98)
    weights[:, names.index("Head")] = head
    weights[:, names.index("Neck")] = (1 - head) * above_chest
    weights[:, names.index("Chest")] = (1 - head) * (1 - above_chest)
    return weights
