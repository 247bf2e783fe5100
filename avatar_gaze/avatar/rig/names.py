"""The rig that an avatar's names suggest."""

from dataclasses import replace

import numpy as np

from avatar_gaze.avatar.matching.bones import match_bones
from avatar_gaze.avatar.matching.shapes import match_shapes, shuts_an_eye
from avatar_gaze.avatar.reading.entries import Entry
from avatar_gaze.avatar.reading.nodes import Nodes
from avatar_gaze.avatar.rig.humanoid import ARMS, EYES
from avatar_gaze.avatar.rig.rig import Expression, MorphBind, Rig
from avatar_gaze.avatar.rig.shapes import Shapes
from avatar_gaze.common.geometry import angles_of, rotation_matrix


def rig_by_names(root: Entry, nodes: Nodes, shapes: Shapes) -> Rig:
    bones, expressions = _find_bones(root, nodes), _find_expressions(shapes)
    if "blink" in expressions:
        expressions["blink"] = named_blink(expressions["blink"].morphs)
    saved_blinks = tuple(bind for name, bind in shapes if shapes.saved_weight(bind) and shuts_an_eye(name))
    chest = bones.pop("chest", None)
    return Rig(bones, expressions, upright=facing(bones, nodes), chest=chest, stilled=saved_blinks)


def named_blink(morphs: tuple[MorphBind, ...]) -> Expression:
    """It fades the look shapes out: lids that follow the gaze would not meet otherwise."""
    return Expression(morphs, overrides={"look": "blend"})


def _find_bones(root: Entry, nodes: Nodes) -> dict[str, int]:
    joints = {joint for skin in root.children("skins") for joint in skin.indices("joints", len(nodes))}
    in_scene = nodes.below(*nodes.roots)
    # A skinned mesh ignores its node's transform.
    names = [
        name if in_scene[node] and ("skin" not in nodes.entries[node] or node in joints) else ""
        for node, name in enumerate(nodes.names)
    ]
    # Joints come before empty nodes, and those before meshes.
    ranks = [2 * (node not in joints) + ("mesh" in entry) for node, entry in enumerate(nodes.entries)]
    return match_bones(names, nodes.parents.tolist(), ranks)


def _find_expressions(shapes: Shapes) -> dict[str, Expression]:
    named = list(shapes)
    return {
        name: Expression(tuple(replace(named[index][1], weight=weight) for index, weight in weights.items()))
        for name, weights in match_shapes([name for name, _ in named]).items()
    }


def facing(bones: dict[str, int], nodes: Nodes) -> np.ndarray:
    """glTF faces +Z, but exporters do not check. The eyes lie ahead, and the left arm to the left."""
    places = {bone: nodes.rest[node, :3, 3] * (1, 0, 1) for bone, node in bones.items()}
    forward = np.array([0.0, 0, 1])
    if places.keys() >= ARMS.keys():
        forward = np.cross(places["leftUpperArm"] - places["rightUpperArm"], (0, 1, 0))
    if places.keys() >= {"head", *EYES}:
        ahead = (places["leftEye"] + places["rightEye"]) / 2 - places["head"]
        if np.linalg.norm(ahead) > np.linalg.norm(places["leftEye"] - places["rightEye"]) / 4:
            forward = ahead
    upright = np.eye(4)
    upright[:3, :3] = rotation_matrix(-90 * round(angles_of(forward)[0] / 90), 0).round()
    return upright
