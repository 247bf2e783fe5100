"""VRM Animation: neck and head as bones, the eyes as a look-at direction, lids and brows as expressions."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from avatar_gaze.avatar import Avatar
from avatar_gaze.avatar.rig.humanoid import joint_rotations
from avatar_gaze.common.rotations import quaternion_of
from avatar_gaze.outputs.files.gltf_writer import GlbWriter
from avatar_gaze.outputs.skeleton import rest_offsets
from avatar_gaze.pose import Take

_EXTENSION = "VRMC_vrm_animation"

# The format requires a whole T-pose, though only the neck and head move: each bone's parent and offset.
_TRUNK = {"hips": ("", (0, 0.95, 0)), "spine": ("hips", (0, 0.1, 0)), "chest": ("spine", (0, 0.17, 0))}
_LEFT_LIMBS = {
    "UpperArm": ("chest", (0.18, 0.16, 0)),
    "LowerArm": ("UpperArm", (0.28, 0, 0)),
    "Hand": ("LowerArm", (0.25, 0, 0)),
    "UpperLeg": ("hips", (0.09, -0.05, 0)),
    "LowerLeg": ("UpperLeg", (0, -0.42, 0)),
    "Foot": ("LowerLeg", (0, -0.41, 0)),
}

# VRM has no preset for the brows. Models made for face tracking carry ARKit's, in either spelling.
_BROWS = ("browInnerUp", "browOuterUpLeft", "browOuterUpRight")
_BROWS_CAPITALISED = ("BrowInnerUp", "BrowOuterUpLeft", "BrowOuterUpRight")


def write_vrma(take: Take, path: Path, avatar: Avatar | None) -> None:
    offsets = rest_offsets(avatar)
    writer = GlbWriter({"asset": {"version": "2.0", "generator": "avatar-gaze"}})
    bones = _add_skeleton(writer, offsets)
    loose = {
        name: writer.add("nodes", {"name": name})
        for name in ("lookAt", "blink", *_BROWS, *_BROWS_CAPITALISED)
    }
    eye_centre = (offsets["leftEye"] + offsets["rightEye"]) / 2
    extension = {
        "specVersion": "1.0",
        "humanoid": {"humanBones": {name: {"node": node} for name, node in bones.items()}},
        "expressions": {
            "preset": {"blink": {"node": loose["blink"]}},
            "custom": {name: {"node": loose[name]} for name in (*_BROWS, *_BROWS_CAPITALISED)},
        },
        "lookAt": {"node": loose["lookAt"], "offsetFromHeadBone": eye_centre.tolist()},
    }
    writer.document |= {
        "scene": 0,
        "scenes": [{"nodes": [bones["hips"], *loose.values()]}],
        "extensionsUsed": [_EXTENSION],
        "extensions": {_EXTENSION: extension},
    }

    turned = {"neck": bones["neck"], "head": bones["head"], "leftEye": loose["lookAt"]}
    tracks = {(node, "rotation"): np.empty((len(take), 4)) for node in turned.values()}
    for index, pose in enumerate(take):
        rotations = joint_rotations(pose)
        for joint, node in turned.items():
            tracks[node, "rotation"][index] = quaternion_of(rotations[joint])
    tracks[loose["blink"], "translation"] = _as_x(take.curve("blink"))
    brow = _as_x(take.curve("brow"))
    tracks |= {(loose[name], "translation"): brow for name in (*_BROWS, *_BROWS_CAPITALISED)}
    writer.animate(take, tracks)
    writer.write(path)


def _add_skeleton(writer: GlbWriter, offsets: dict[str, np.ndarray]) -> dict[str, int]:
    """Each bone's node."""
    layout: dict[str, tuple[str, Iterable[float]]] = {
        **_TRUNK,
        "neck": ("chest", offsets["neck"]),
        "head": ("neck", offsets["head"]),
    }
    for side, sign in (("left", 1), ("right", -1)):
        for limb, (parent, (x, y, z)) in _LEFT_LIMBS.items():
            layout[side + limb] = (parent if parent in _TRUNK else side + parent, (sign * x, y, z))
    nodes: dict[str, int] = {}
    for bone, (parent, offset) in layout.items():
        nodes[bone] = writer.add("nodes", {"name": bone, "translation": [float(value) for value in offset]})
        if parent:
            writer.document["nodes"][nodes[parent]].setdefault("children", []).append(nodes[bone])
    return nodes


def _as_x(weights: list[float]) -> np.ndarray:
    """An expression's weight is its node's X translation."""
    return np.outer(weights, (1, 0, 0))
