"""Where the humanoid joints that BVH, VRMA and VMC carry are at rest.

Joints have their VRM names. Space is that of `geometry`, in metres, and every rest rotation is the identity.
"""

import numpy as np

from avatar_gaze.avatar import Avatar

# Each joint's offset from its parent, for an adult of 1.7 m.
_STANDARD_OFFSETS = {
    "chest": (0.0, 0.12, 0.0),
    "neck": (0.0, 0.22, -0.01),
    "head": (0.0, 0.09, 0.015),
    "leftEye": (0.032, 0.055, 0.075),
    "rightEye": (-0.032, 0.055, 0.075),
}
_NECK_PLACE = 0.7  # of the way from chest to head


def rest_offsets(avatar: Avatar | None) -> dict[str, np.ndarray]:
    """All five joints: the avatar's own, and stand-ins for those that it lacks."""
    own = avatar.rest_offsets() if avatar else {}
    if lacks_neck(avatar):
        own |= {"neck": _NECK_PLACE * own["head"], "head": (1 - _NECK_PLACE) * own["head"]}
    return {joint: own.get(joint, np.array(offset)) for joint, offset in _STANDARD_OFFSETS.items()}


def lacks_neck(avatar: Avatar | None) -> bool:
    """Whether its head sits straight on its chest, as VRM allows."""
    own = avatar.rest_offsets() if avatar else {}
    return "head" in own and "neck" not in own
