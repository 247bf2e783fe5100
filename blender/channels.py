"""Turns and weights as the sparse curves of a bone, in its own axes and rotation mode, or of a shape key."""

from math import radians

import bpy
import numpy as np
from mathutils import Euler, Quaternion

from .character import Character
from .layers import Channel, rotation_path
from .shared.keyframes import fit_spline
from .shared.rotations import quaternion_of

# Degrees. From chest to eye they add up, to less than 0.3.
DEGREES = {"chest": 0.02, "neck": 0.04, "head": 0.07, "leftEye": 0.16, "rightEye": 0.16, "jaw": 0.28}
_WEIGHT = 0.025
_CHANNELS_PER_RADIAN = 0.5  # so far a quaternion moves. Euler angles move at least as far


def joint_channel(
    character: Character,
    joint: str,
    turns: np.ndarray,
    under: np.ndarray,
    frames: np.ndarray,
    required: np.ndarray,
) -> Channel:
    """`under` is the bone's own rotation, to which the turns are added: one row, or one for each sample."""
    bone, axes, tolerance = character.bone(joint), np.array(character.axes(joint)), radians(DEGREES[joint])
    local = axes @ turns @ axes.T
    if character.is_aim_control(joint):
        eye = np.array(bone.bone.matrix_local.inverted() @ character.pivot(joint).bone.head_local)
        path, values, tolerance = "location", eye - local @ eye, tolerance * np.linalg.norm(eye)
    else:
        path, values, tolerance = (
            rotation_path(bone),
            np.roll(quaternion_of(local), 1, axis=1),
            tolerance * _CHANNELS_PER_RADIAN,
        )
        if bone.rotation_mode != "QUATERNION":
            values = _as_offsets(
                values, np.broadcast_to(under, (len(values), under.shape[-1])), bone.rotation_mode
            )
    return Channel(bone.path_from_id(path), bone.name, fit_spline(frames, values, tolerance, required))


def shape_channels(
    keys: list[bpy.types.Key], name: str, weights: np.ndarray, frames: np.ndarray, required: np.ndarray
) -> dict[bpy.types.Key, Channel]:
    """For each mesh's keys that have this shape."""
    spline = fit_spline(frames, weights[:, None], _WEIGHT, required)
    blocks = {key: key.key_blocks[name] for key in keys if name in key.key_blocks}
    return {key: Channel(block.path_from_id("value"), "", spline) for key, block in blocks.items()}


def _as_offsets(turns: np.ndarray, under: np.ndarray, mode: str) -> np.ndarray:
    """The NLA composes quaternions, but only adds other modes' numbers: find the numbers that compose."""
    totals = []
    for turn, own in zip(map(Quaternion, turns), under, strict=True):
        if mode == "AXIS_ANGLE":
            axis, angle = (Quaternion(own[1:], own[0]) @ turn).to_axis_angle()
            totals.append((angle, *(axis * max(angle, 1e-3))))  # a unit axis would spin wildly near rest
        else:
            euler = Euler(own, mode)
            totals.append(tuple((euler.to_quaternion() @ turn).to_euler(mode, euler)))
    return np.array(totals) - under
