"""How a pose turns a humanoid's joints. Joints have their VRM names; space is that of `geometry`."""

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.pose import Pose

NECK_SHARE = 0.35
EYES = ("leftEye", "rightEye")
ARMS = {"leftUpperArm": "leftLowerArm", "rightUpperArm": "rightLowerArm"}


def joint_rotations(pose: Pose) -> dict[str, np.ndarray]:
    """Each joint's rotation matrix, relative to its parent. Neck then head make the pose's head angles."""
    angles = (pose.head_yaw, pose.head_pitch, pose.head_roll)
    neck = rotation_matrix(*(NECK_SHARE * angle for angle in angles))
    eye = rotation_matrix(pose.eye_yaw, pose.eye_pitch)
    return {"neck": neck, "head": neck.T @ rotation_matrix(*angles), "leftEye": eye, "rightEye": eye}
