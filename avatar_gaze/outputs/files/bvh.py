"""BVH: a chest, neck, head and two eyes. The joints' names are fixed, whatever the avatar calls its own."""

from collections.abc import Iterable, Iterator
from math import atan2, degrees, hypot
from pathlib import Path

import numpy as np

from avatar_gaze.avatar import Avatar
from avatar_gaze.avatar.rig.humanoid import joint_rotations
from avatar_gaze.outputs.skeleton import rest_offsets
from avatar_gaze.pose import Take

_ROTATIONS = "Yrotation Xrotation Zrotation"
_CHILDREN = {"neck": ("head",), "head": ("leftEye", "rightEye"), "leftEye": (), "rightEye": ()}
_LINE_OF_SIGHT = (0.0, 0.0, 0.05)  # Blender needs a leaf's End Site to have some length


def write_bvh(take: Take, path: Path, avatar: Avatar | None) -> None:
    with path.open("w", encoding="ascii", newline="\n") as file:
        chest = [
            "OFFSET 0 0 0",
            f"CHANNELS 6 Xposition Yposition Zposition {_ROTATIONS}",
            *_joint("neck", rest_offsets(avatar)),
        ]
        motion = ["MOTION", f"Frames: {len(take)}", f"Frame Time: {1 / take.fps:.10f}"]
        file.writelines(f"{line}\n" for line in ["HIERARCHY", *_block("ROOT Chest", chest), *motion])
        for pose in take:
            rotations = joint_rotations(pose)
            angles = (angle for joint in _CHILDREN for angle in _euler_yxz(rotations[joint]))
            file.write(f"0 0 0 0 0 0 {_numbers(angles)}\n")


def _joint(joint: str, offsets: dict[str, np.ndarray]) -> Iterator[str]:
    lines = [f"OFFSET {_numbers(offsets[joint])}", f"CHANNELS 3 {_ROTATIONS}"]
    for child in _CHILDREN[joint]:
        lines += _joint(child, offsets)
    if not _CHILDREN[joint]:
        lines += _block("End Site", [f"OFFSET {_numbers(_LINE_OF_SIGHT)}"])
    return _block(f"JOINT {joint[0].upper()}{joint[1:]}", lines)


def _block(title: str, lines: Iterable[str]) -> Iterator[str]:
    yield from (title, "{", *(f"\t{line}" for line in lines), "}")


def _euler_yxz(matrix: np.ndarray) -> tuple[float, float, float]:
    """The degrees y, x and z for which `matrix` is Ry(y) Rx(x) Rz(z)."""
    (_, _, xz), (yx, yy, yz), (_, _, zz) = matrix.tolist()
    return degrees(atan2(xz, zz)), degrees(atan2(-yz, hypot(yx, yy))), degrees(atan2(yx, yy))


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:z.4f}" for value in values)
