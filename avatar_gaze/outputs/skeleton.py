"""The humanoid joints that BVH, VRMA and VMC carry: where they rest, and how a pose turns them.

Joints have their VRM names. Space is that of `geometry`, in metres, and every rest rotation is the identity.
"""

from typing import TYPE_CHECKING

import numpy as np

from avatar_gaze.geometry import rotation_matrix
from avatar_gaze.pose import Pose

if TYPE_CHECKING:
    from avatar_gaze.avatar import Avatar

NECK_SHARE = 0.35

# Each joint's offset from its parent, for an adult of 1.7 m.
STANDARD_OFFSETS = {
    "neck": (0.0, 0.22, -0.01),
    "head": (0.0, 0.09, 0.015),
    "leftEye": (0.032, 0.055, 0.075),
    "rightEye": (-0.032, 0.055, 0.075),
}


def rest_offsets(avatar: "Avatar | None") -> dict[str, np.ndarray]:
    return {joint: np.array(offset) for joint, offset in STANDARD_OFFSETS.items()}


def joint_rotations(pose: Pose) -> dict[str, np.ndarray]:
    """Each joint's rotation matrix, relative to its parent. Neck then head make the pose's head angles."""
    angles = (pose.head_yaw, pose.head_pitch, pose.head_roll)
    neck = rotation_matrix(*(NECK_SHARE * angle for angle in angles))
    eye = rotation_matrix(pose.eye_yaw, pose.eye_pitch)
    return {"neck": neck, "head": neck.T @ rotation_matrix(*angles), "leftEye": eye, "rightEye": eye}


def quaternion(matrix: np.ndarray) -> np.ndarray:
    """x, y, z, w of a rotation of less than half a turn."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrix.tolist()
    scaled = np.array([zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz])
    return scaled / np.linalg.norm(scaled)
