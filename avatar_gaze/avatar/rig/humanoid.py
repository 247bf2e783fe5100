"""How a pose turns a humanoid's joints. Joints have their VRM names; space is that of `geometry`."""

from collections.abc import Callable

import numpy as np

from avatar_gaze.avatar.matching.shapes import OPENINGS
from avatar_gaze.avatar.rig.amounts import BREATH_LEAN, NECK_SHARE
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import matrices_of_angles
from avatar_gaze.pose import Pose

EYES = ("leftEye", "rightEye")
ARMS = {"leftUpperArm": "leftLowerArm", "rightUpperArm": "rightLowerArm"}
SHOULDERS = {"leftShoulder": "leftUpperArm", "rightShoulder": "rightUpperArm"}


def joint_rotations(pose: Pose, chest: bool = False) -> dict[str, np.ndarray]:
    """Each joint's rotation matrix, relative to its parent. Neck then head make the pose's head angles.

    With `chest`, that joint turns and breathes too, and the neck and head make only what remains.
    A pose whose curves are arrays gives arrays of matrices.
    """
    turn: Callable[..., np.ndarray] = (
        matrices_of_angles if isinstance(pose.head_yaw, np.ndarray) else rotation_matrix
    )
    yaw, pitch = (pose.chest_yaw, BREATH_LEAN * pose.breath) if chest else (0, 0)
    below = turn(yaw, pitch)
    remaining = (pose.head_yaw - yaw, pose.head_pitch - pitch, pose.head_roll)
    neck = turn(*(NECK_SHARE * angle for angle in remaining))
    head = (below @ neck).mT @ turn(pose.head_yaw, pose.head_pitch, pose.head_roll)
    eye = turn(pose.eye_yaw, pose.eye_pitch)
    return ({"chest": below} if chest else {}) | {"neck": neck, "head": head, "leftEye": eye, "rightEye": eye}


def vowel_weights(pose: Pose) -> dict[str, float]:
    """By VRM's names."""
    return {vowel: getattr(pose, f"mouth_{vowel}") for vowel in OPENINGS}


def mouth_opening(pose: Pose) -> float:
    """0 is shut, and 1 a full "ah"."""
    return min(sum(OPENINGS[vowel] * weight for vowel, weight in vowel_weights(pose).items()), 1.0)
