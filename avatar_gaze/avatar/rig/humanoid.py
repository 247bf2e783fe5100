"""How a pose turns a humanoid's joints. Joints have their VRM names; space is that of `geometry`."""

from typing import Any

import numpy as np

from avatar_gaze.avatar.matching.shapes import OPENINGS
from avatar_gaze.avatar.rig.amounts import BREATH_LEAN, NECK_SHARE
from avatar_gaze.common.quaternions import Quaternion, as_array, inverse, product, turn
from avatar_gaze.common.rotations import matrices_of
from avatar_gaze.pose import Pose

EYES = ("leftEye", "rightEye")
ARMS = {"leftUpperArm": "leftLowerArm", "rightUpperArm": "rightLowerArm"}
SHOULDERS = {"leftShoulder": "leftUpperArm", "rightShoulder": "rightUpperArm"}


def spine_turns(pose: Pose, yaw: Any, pitch: Any, chest: bool) -> dict[str, Quaternion]:
    """Neck and head, each relative to its parent, that point the head at `yaw` and `pitch`.

    With `chest`, that joint turns and breathes too, and the neck and head make only what remains.
    The pose's curves may be arrays.
    """
    chest_yaw, lean = (pose.chest_yaw, BREATH_LEAN * pose.breath) if chest else (0, 0)
    below = neck = turn(
        NECK_SHARE * (yaw - chest_yaw), NECK_SHARE * (pitch - lean), NECK_SHARE * pose.head_roll
    )
    turns = {}
    if chest:
        turns["chest"] = turn(chest_yaw, lean)
        below = product(turns["chest"], neck)
    return turns | {"neck": neck, "head": product(inverse(below), turn(yaw, pitch, pose.head_roll))}


def joint_rotations(pose: Pose, chest: bool = False) -> dict[str, np.ndarray]:
    """`spine_turns` for the pose's head angles, and the eyes, as matrices or arrays of them."""
    turns = spine_turns(pose, pose.head_yaw, pose.head_pitch, chest)
    matrices = {joint: matrices_of(as_array(each)) for joint, each in turns.items()}
    return matrices | dict.fromkeys(EYES, matrices_of(as_array(turn(pose.eye_yaw, pose.eye_pitch))))


def vowel_weights(pose: Pose) -> dict[str, float]:
    """By VRM's names."""
    return {vowel: getattr(pose, f"mouth_{vowel}") for vowel in OPENINGS}


def mouth_opening(pose: Pose) -> float:
    """0 is shut, and 1 a full "ah"."""
    return np.minimum(sum(OPENINGS[vowel] * weight for vowel, weight in vowel_weights(pose).items()), 1.0)
