"""How a pose turns a humanoid's joints. Joints have their VRM names; space is that of `geometry`."""

from typing import Any

import numpy as np

from avatar_gaze.avatar.matching.shapes import OPENINGS
from avatar_gaze.avatar.rig.amounts import BREATH_LEAN, NECK_SHARE
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import matrices_of_angles
from avatar_gaze.pose import Pose

EYES = ("leftEye", "rightEye")
ARMS = {"leftUpperArm": "leftLowerArm", "rightUpperArm": "rightLowerArm"}
SHOULDERS = {"leftShoulder": "leftUpperArm", "rightShoulder": "rightUpperArm"}


def turn(yaw: Any, pitch: Any, roll: Any = 0.0) -> np.ndarray:
    """`rotation_matrix`, for single angles or arrays of them."""
    is_many = isinstance(yaw + pitch + roll, np.ndarray)
    return matrices_of_angles(yaw, pitch, roll) if is_many else rotation_matrix(yaw, pitch, roll)


def joint_rotations(pose: Pose, chest: bool = False) -> dict[str, np.ndarray]:
    """Each joint's rotation matrix, relative to its parent. Neck then head make the pose's head angles.

    With `chest`, that joint turns and breathes too, and the neck and head make only what remains.
    A pose whose curves are arrays gives arrays of matrices.
    """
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
    return np.minimum(sum(OPENINGS[vowel] * weight for vowel, weight in vowel_weights(pose).items()), 1.0)
