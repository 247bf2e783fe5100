"""Finding a rig by the names that Mixamo, Ready Player Me, ARKit, VRoid, Character Creator and others use."""

import re
from dataclasses import replace

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry
from avatar_gaze.avatar.reading.nodes import Nodes
from avatar_gaze.avatar.rig.humanoid import ARMS, EYES
from avatar_gaze.avatar.rig.rig import Expression, MorphBind, Rig
from avatar_gaze.avatar.rig.shapes import Shapes
from avatar_gaze.common.geometry import angles_of, rotation_matrix

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[左右]|[^\x00-\x7f]+")
_FILLER = {
    "adj",
    "armature",
    "base",
    "bip",
    "bone",
    "c",
    "cc",
    "def",
    "facial",
    "j",
    "jnt",
    "joint",
    "mixamorig",
}
_SIDES = {"l": "left", "left": "left", "左": "left", "r": "right", "right": "right", "右": "right"}

# Each list is in order of preference.
_BONE_NAMES = {
    "head": ["head", "頭"],
    "neck": ["neck", "necktwist", "necklower", "首"],
    "Eye": ["eye", "faceeye", "eyeball", "目"],
    "UpperArm": ["upperarm", "arm", "uparm", "shldrbend", "腕"],
    "LowerArm": ["lowerarm", "forearm", "forearmbend", "elbow", "ひじ"],
}
# The shapes of one family move together. Only the first family found is used, or a blink would add up twice.
_SHAPE_FAMILIES = {
    "blink": [
        "eyeblinkleft eyeblinkright eyeblinkl eyeblinkr",
        "eyesclosed",
        "eyeblink",
        "blink",
        "eyeclose",
        "blinkleft blinkright blinkl blinkr leftblink rightblink",
        "eyeclosel eyecloser eyeclosedl eyeclosedr eyesclosedl eyesclosedr leyeclose reyeclose",
        "まばたき",
    ],
    "brow": [
        "browinnerup browinnerupl browinnerupr browouterupleft browouterupright browouterupl browouterupr",
        "browraiseinnerl browraiseinnerr browraiseouterl browraiseouterr",
        "browraiseinnerleft browraiseinnerright browraiseouterleft browraiseouterright",
        "browsupleft browsupright browraisel browraiser",
        "lbrowup rbrowup llbrowup rrbrowup",
        "browsup browup",
        "brwsurprised",
    ],
    "lookLeft": ["eyelookoutleft eyelookinright eyelookoutl eyelookinr", "eyellookl eyerlookl", "lookleft"],
    "lookRight": ["eyelookinleft eyelookoutright eyelookinl eyelookoutr", "eyellookr eyerlookr", "lookright"],
    "lookUp": [
        "eyelookupleft eyelookupright eyelookupl eyelookupr",
        "eyellookup eyerlookup",
        "eyeslookup",
        "lookup",
        "leyeopen reyeopen",
    ],
    "lookDown": [
        "eyelookdownleft eyelookdownright eyelookdownl eyelookdownr",
        "eyellookdown eyerlookdown",
        "eyeslookdown",
        "lookdown",
    ],
}
_LID_DROP = 0.35  # of a blink, when looking fully down


def rig_by_names(root: Entry, nodes: Nodes, shapes: Shapes) -> Rig:
    bones, expressions = _find_bones(root, nodes), _find_expressions(shapes)
    rig = Rig(bones, expressions, upright=_facing(bones, nodes))
    if rig.has_eye_bones and "blink" in expressions and "lookDown" not in expressions:
        lowered = tuple(replace(bind, weight=_LID_DROP) for bind in expressions["blink"].morphs)
        expressions["lookDown"] = Expression(lowered)
    if "blink" in expressions:
        expressions["blink"] = named_blink(expressions["blink"].morphs)
    return rig


def named_blink(morphs: tuple[MorphBind, ...]) -> Expression:
    """It fades the look shapes out: lids that follow the gaze would not meet otherwise."""
    return Expression(morphs, overrides={"look": "blend"})


def _find_bones(root: Entry, nodes: Nodes) -> dict[str, int]:
    joints = {joint for skin in root.children("skins") for joint in skin.indices("joints", len(nodes))}
    named: dict[tuple[str, str], list[int]] = {}
    for node in np.flatnonzero(nodes.below(*nodes.roots)).tolist():
        if "skin" not in nodes.entries[node] or node in joints:  # a skinned mesh ignores its node's transform
            named.setdefault(_side_and_name(nodes.names[node]), []).append(node)

    def best(side: str, part: str, allowed: np.ndarray) -> list[int]:
        """Joints come before empty nodes, and those before meshes; then the nearest to the root."""
        found = [
            (node not in joints, "mesh" in nodes.entries[node], rank, len(nodes.ancestors(node)), node)
            for rank, name in enumerate(_BONE_NAMES[part])
            for node in named.get((side, name), ())
            if allowed[node]
        ]
        return [min(found)[-1]] if found else []

    anywhere = np.ones(len(nodes), bool)
    bones: dict[str, int] = {}
    for head in best("", "head", anywhere):
        necks = best("", "neck", np.isin(np.arange(len(nodes)), nodes.ancestors(head)))
        # A lone mesh is one piece of a statue, and would leave its hair and eyes behind.
        if necks or nodes.children[head] or "mesh" not in nodes.entries[head]:
            bones |= {"head": head} | ({"neck": necks[0]} if necks else {})
    face = nodes.below(bones["head"]) if "head" in bones else anywhere
    for side in ("left", "right"):
        bones |= {f"{side}Eye": eye for eye in best(side, "Eye", face)}
        for arm in best(side, "UpperArm", anywhere):
            for elbow in best(side, "LowerArm", nodes.below(arm)):
                bones |= {f"{side}UpperArm": arm, f"{side}LowerArm": elbow}
    return bones


def _side_and_name(name: str) -> tuple[str, str]:
    """'CC_Base_L_Eye' and 'mixamorig:LeftEye' both give ('left', 'eye')."""
    words = [word.lower() for word in _WORD.findall(re.split("[:|]", name)[-1])]
    side = next((_SIDES[word] for word in words if word in _SIDES), "")
    return side, "".join(word for word in words if word not in _SIDES and word not in _FILLER)


def _find_expressions(shapes: Shapes) -> dict[str, Expression]:
    named: dict[str, list[MorphBind]] = {}
    for name, bind in shapes:
        named.setdefault(_plain_shape_name(name), []).append(bind)
    expressions = {}
    for expression, families in _SHAPE_FAMILIES.items():
        found = (
            tuple(bind for name in family.split() for bind in named.get(name, ())) for family in families
        )
        if binds := next(filter(None, found), None):
            expressions[expression] = Expression(binds)
    return expressions


def _plain_shape_name(name: str) -> str:
    """Without a prefix such as 'blendShape1.', 'Fcl_', 'vrc_' or 'A14_', VALID's '_h', or punctuation."""
    return re.sub(r"^(.*(\.(?=...)|fcl_|vrc_)|a\d\d_)|_h$|[\W_]", "", name.lower())


def _facing(bones: dict[str, int], nodes: Nodes) -> np.ndarray:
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
